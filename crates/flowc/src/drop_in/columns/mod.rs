//! `flowc columns`, which stands in for the program of that name that comes with GNU AutoGen.

mod flags;
mod layout;

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;

use flow::dialects::autogen::format_text;
use flow::{Diagnostic, Engine, Error, Severity};

use crate::terminal;
use flags::Flags;

/// The original reads a longer line as several.
const LONGEST_LINE: usize = 4095;

pub fn main(arguments: Vec<OsString>) -> u8 {
    flags::parse(arguments).map_or_else(
        |status| status,
        |flags| match run(&flags) {
            Ok(text) => terminal::conclude(terminal::print(text)),
            Err(diagnostics) => {
                terminal::show(&diagnostics);
                1
            }
        },
    )
}

fn run(flags: &Flags) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let input = read(flags.input.as_deref()).map_err(|error| error.diagnostics().to_vec())?;
    let lines = input.split_inclusive(|byte| *byte == b'\n').flat_map(|line| line.chunks(LONGEST_LINE));
    let lines = lines.map(<[u8]>::trim_ascii_end).filter(|line| flags.fill || !line.is_empty());
    let format = flags.format.as_ref().map_or(&b"%s"[..], |format| format.as_encoded_bytes());
    let entries = lines.map(|line| format_text(format, line)).collect::<Result<Vec<_>, _>>();
    let mut entries = entries.map_err(Diagnostic::unplaced)?;
    if entries.is_empty() {
        terminal::show(&[Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::unplaced("there is no input")
        }]);
        return Ok(Vec::new());
    }
    // Despite its manual, the original ignores the pattern of `--sort`, and compares separators too.
    if flags.sort.is_some() {
        entries.sort_by_cached_key(|entry| [entry, layout::bytes(&flags.separation)].concat());
    }
    Ok(layout::lay_out(entries, flags))
}

fn read(file: Option<&Path>) -> Result<Vec<u8>, Error> {
    if let Some(file) = file {
        return Ok(Engine::read(file)?.bytes().to_vec());
    }
    let mut bytes = Vec::new();
    let read = std::io::stdin().read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|error| Error::io("read", Path::new("standard input"), &error))
}
