//! `flowc pyth`: stands in for the reference's `pyth.py`.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use clap::Parser;
use flow::dialects::pyth::{Edition, Origin, Pyth};
use flow::front_end::ir::Dialect;
use flow::{Data, Engine, Error, ErrorKind, Permissions, RunOptions, Source};

use crate::{input, supervisor, terminal};

pub const ABOUT: &str = "Run a Pyth program as pyth.py does";

const EXAMPLES: &str = "\
Examples:
  echo 5 | flowc pyth -c 'm*dd'     the squares below the input
  flowc pyth -Dc 'sm*dd'            show how a program is read
  flowc pyth -n program.pyth        run a file that an editor saved";

#[derive(Parser)]
#[command(name = "pyth", about = ABOUT, after_help = EXAMPLES, args_override_self = true)]
#[command(allow_missing_positional = true, allow_negative_numbers = true)]
struct Flags {
    /// Take the last argument as the program, not as its file
    #[arg(short, long, conflicts_with_all = ["multiline", "line"])]
    code: bool,
    /// Drop indentation and comments, and join the lines
    #[arg(short, long)]
    multiline: bool,
    /// The reference's help names this flag, but it has no effect there
    #[arg(long = "multi", hide = true)]
    _multi: bool,
    /// Drop one final newline, which otherwise is code
    #[arg(short, long)]
    newline: bool,
    /// Run only line N, from 0, of those that are not empty and do not start with `;` or `)`
    #[arg(short, long, requires = "n")]
    line: bool,
    /// Do not memoise defined functions
    #[arg(short = 'M', long)]
    no_memoization: bool,
    /// Refuse `$`, `'` and `.w`, and let `v` read literals only
    #[arg(short, long)]
    safe: bool,
    /// Show on standard error how the program is read
    #[arg(short, long)]
    debug: bool,
    /// As --debug, but do not run the program
    #[arg(short = 'D', long)]
    only_debug: bool,
    /// Read the program from standard input
    #[arg(short = 'x', long, conflicts_with = "program")]
    execute_stdin: bool,
    /// The line for --line
    #[arg(requires = "line")]
    n: Option<isize>,
    /// The program's file, or with --code the program
    #[arg(required_unless_present = "execute_stdin")]
    program: Option<OsString>,
}

pub fn main(mut arguments: Vec<OsString>) -> u8 {
    // The last of several arguments is the program even if it starts with a minus, as Pyth programs may.
    if arguments.len() > 2 && !arguments.iter().any(|argument| argument == "--" || argument == "--help") {
        arguments.insert(arguments.len() - 1, "--".into());
    }
    match run(&Flags::parse_from(arguments)).map_err(|error| terminal::report(&error)) {
        Ok(()) => 0,
        // The reference ends with 1 whatever went wrong.
        Err(2) => 1,
        Err(status) => status,
    }
}

fn run(flags: &Flags) -> Result<(), Error> {
    let pyth = flags.dialect();
    let source = flags.source()?;
    if flags.debug || flags.only_debug {
        let outline =
            pyth.decode(source.clone(), None).map_err(Vec::from).and_then(|source| pyth.outline(&source));
        let outline = outline.map_err(|errors| Error::new(ErrorKind::Syntax, errors))?;
        io::stderr()
            .write_all(outline.as_bytes())
            .map_err(|error| Error::io("write", Path::new("the tree"), &error))?;
    }
    let program = input::engine().with_dialect(pyth).compile_source("pyth", source)?;
    terminal::show(program.warnings());
    if flags.only_debug {
        return Ok(());
    }
    let mut options = RunOptions::default();
    options.permissions = if flags.safe { Permissions::none() } else { Permissions::all() };
    supervisor::watch(&options);
    program.run(&mut terminal::host(), Data::new(), &options)
}

impl Flags {
    fn dialect(&self) -> Pyth {
        Pyth {
            edition: Edition::Current,
            multiline: self.multiline,
            newline: self.newline,
            memoization: !self.no_memoization,
            origin: if self.code && !self.execute_stdin { Origin::Argument } else { Origin::ExactFile },
            line: self.n,
            safe: self.safe,
        }
    }

    fn source(&self) -> Result<Arc<Source>, Error> {
        match &self.program {
            Some(code) if self.code => Ok(Source::new("<code>", code.as_encoded_bytes())),
            Some(file) => Engine::read(file),
            None => {
                let mut code = Vec::new();
                io::stdin()
                    .read_to_end(&mut code)
                    .map_err(|error| Error::io("read", Path::new("<stdin>"), &error))?;
                Ok(Source::new("<stdin>", code))
            }
        }
    }
}
