//! `flowc autogen`, which stands in for GNU AutoGen.

mod flags;
mod presets;

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use flow::dialects::autogen::{AutoGen, Start};
use flow::{Data, Diagnostic, Engine, Error, ErrorKind, Permissions, RunOptions, Source};

use crate::{input, supervisor, terminal};

/// The original's exit statuses. The dialect gives those for faulty definitions and templates.
const BAD_OPTION: u8 = 1;
const FAILED_TEMPLATE: u8 = 2;
const UNREADABLE_DEFINITIONS: u8 = 3;
const BAD_USAGE: u8 = 64;

/// An exit status, after the reason for it has been shown.
type Status = u8;

pub fn main(arguments: Vec<OsString>) -> u8 {
    run(&arguments).err().unwrap_or(0)
}

fn run(arguments: &[OsString]) -> Result<(), Status> {
    let (mut autogen, definitions) = flags::parse(arguments)?;
    autogen.executable = std::env::current_exe().ok();
    let source = match autogen.start {
        Start::NoDefinitions => Source::new("", ""),
        _ => read_definitions(definitions.as_deref()).map_err(|error| {
            terminal::show(error.diagnostics());
            UNREADABLE_DEFINITIONS
        })?,
    };
    let mut options = RunOptions::default();
    options.permissions = Permissions::all();
    options.leak_memory = true;
    supervisor::watch(&options);
    let program = input::engine().with_dialect(autogen).compile_source("autogen", source);
    program.and_then(|program| program.run(&mut terminal::host(), Data::new(), &options)).map_err(|error| {
        match (error.kind(), error.original_status()) {
            (ErrorKind::ClosedPipe | ErrorKind::Interrupted, _) => terminal::report(&error),
            (_, status) => {
                terminal::show(error.diagnostics());
                status.unwrap_or(FAILED_TEMPLATE)
            }
        }
    })
}

fn read_definitions(path: Option<&Path>) -> Result<Arc<Source>, Error> {
    if let Some(path) = path.filter(|path| !input::is_stdin(path)) {
        return Engine::read(path);
    }
    let mut bytes = Vec::new();
    std::io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| Error::io("read", Path::new("standard input"), &error))?;
    Ok(Source::new("stdin", bytes))
}

fn refuse(status: Status, message: impl Into<String>) -> Status {
    terminal::show(&[Diagnostic::unplaced(message).with_hint("`flowc autogen --help` lists the options")]);
    status
}

/// Prints a text that ends the run.
fn answer(text: &str) -> Status {
    terminal::print(text).map_or_else(|error| terminal::report(&error), |()| 0)
}

fn version() -> String {
    format!("autogen (GNU AutoGen) {}\n", AutoGen::VERSION)
}
