//! `flowc cheetah fill`, which stands in for CT3's `cheetah fill`.

mod arguments;
mod jobs;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use clap::Parser;
use flow::dialects::cheetah::Cheetah;
use flow::{Data, Engine, Error, Permissions, RunOptions};

use self::arguments::{Arguments, Command, FillArguments};
use self::jobs::Job;
use crate::{input, run, supervisor, terminal};

pub fn main(arguments: Vec<OsString>) -> u8 {
    let outcome = match Arguments::parse_from(arguments).command {
        Command::Fill(arguments) => fill(&arguments),
        Command::Compile { .. } => Err(Error::usage(
            "`cheetah compile` is not implemented in flowc",
            "`fill` needs no compiled templates, and `flowc check` finds syntax errors",
        )),
        Command::Version => terminal::print(format!("{}\n", arguments::VERSION)),
    };
    // The original ends with status 1 whatever went wrong.
    match outcome.as_ref().map_err(terminal::report) {
        Ok(()) | Err(0) => 0,
        Err(1..=3) => 1,
        Err(signalled) => signalled,
    }
}

fn fill(arguments: &FillArguments) -> Result<(), Error> {
    if arguments.pickle.is_some() {
        return Err(Error::usage(
            "`--pickle` is refused, since a pickle is a Python program",
            "save the data as JSON, and pass it with `--json`",
        ));
    }
    let filler = Filler::new(arguments);
    supervisor::watch(&filler.options);
    if let [only] = arguments.files.as_slice()
        && input::is_stdin(only)
    {
        return filler.fill(only, None);
    }
    jobs::list(arguments)?.iter().try_for_each(|job| filler.run(job))
}

struct Filler<'a> {
    arguments: &'a FillArguments,
    engine: Engine,
    options: RunOptions,
}

impl<'a> Filler<'a> {
    fn new(arguments: &'a FillArguments) -> Self {
        let dialect = Cheetah { settings: arguments.settings.clone().unwrap_or_default(), strict: true };
        let mut options = RunOptions::default();
        options.permissions = Permissions::all();
        // The original finds what a template extends on Python's path.
        options.include_folders =
            std::env::var_os("PYTHONPATH").iter().flat_map(std::env::split_paths).collect();
        Self { arguments, engine: input::engine().with_dialect(dialect), options }
    }

    fn run(&self, job: &Job) -> Result<(), Error> {
        if self.arguments.stdout {
            return self.fill(&job.template, None);
        }
        let backup = job.backup().filter(|_| !self.arguments.nobackup);
        if !self.arguments.quiet {
            let note =
                backup.as_ref().map(|path| format!(" (backup {})", path.display())).unwrap_or_default();
            terminal::print(format!(
                "Filling {} -> {}{note}\n",
                job.template.display(),
                job.output.display()
            ))?;
        }
        if let Some(folder) = job.output.parent() {
            fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, &error))?;
        }
        self.fill(&job.template, Some((&job.output, backup.as_deref())))
    }

    /// Renders to standard output, or to a file and its backup. A failed run changes neither file.
    fn fill(&self, template: &Path, files: Option<(&Path, Option<&Path>)>) -> Result<(), Error> {
        let program = self.engine.compile_source("cheetah", input::read(template)?)?;
        let data = self.data()?;
        run::with_output(files.map(|(output, _)| output), |host| {
            program.run(host, data, &self.options)?;
            if let Some((output, Some(backup))) = files {
                fs::copy(output, backup).map_err(|error| Error::io("write", backup, &error))?;
            }
            Ok(())
        })
    }

    fn data(&self) -> Result<Data, Error> {
        let text = |text: OsString| text.to_string_lossy().into_owned();
        let variables = std::env::vars_os().map(|(name, value)| (text(name), text(value)));
        let data = match self.arguments.env {
            true => Data::from_serialize(&variables.collect::<BTreeMap<_, _>>())?,
            false => Data::new(),
        };
        match &self.arguments.json {
            Some(path) => Ok(data.with(self.engine.parse_data("json", Engine::read(path)?)?)),
            None => Ok(data),
        }
    }
}
