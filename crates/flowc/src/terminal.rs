//! Standard output, standard error and the exit status.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::path::Path;

use flow::front_end::source::{printable, render};
use flow::host::SystemHost;
use flow::{Colour, Diagnostic, Error, ErrorKind};

/// Whether diagnostics are coloured: on a terminal that can show it, unless `NO_COLOR` is set.
pub fn colour() -> Colour {
    colour_of(&io::stderr())
}

pub fn colour_of(stream: &impl IsTerminal) -> Colour {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if !refused && stream.is_terminal() { Colour::On } else { Colour::Off }
}

/// The real system, with standard output as the output.
pub fn host() -> SystemHost<'static> {
    // The evaluator buffers by itself, so `Stdout` would only search each piece for its last line end.
    let host = match io::stdout().as_fd().try_clone_to_owned() {
        Ok(descriptor) => SystemHost::new(File::from(descriptor)),
        Err(_) => SystemHost::new(io::stdout()),
    };
    host.interactive(io::stdout().is_terminal()).colour(colour())
}

/// Writes to standard output. Unlike `print!`, it does not panic on a closed pipe.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut output = io::stdout().lock();
    let written = output.write_all(text.as_ref()).and_then(|()| output.flush());
    written.map_err(|error| Error::io("write", Path::new("the output"), &error))
}

/// Draws diagnostics on standard error.
pub fn show(diagnostics: &[Diagnostic]) {
    diagnostics.iter().for_each(|diagnostic| remark(&render(diagnostic, colour())));
}

/// Writes to standard error.
pub fn remark(text: &str) {
    // There is nowhere left to report that this failed.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Text in a style, which is the parameter of a terminal's "select graphic rendition".
pub fn paint(text: &str, style: &str, colour: Colour) -> String {
    if colour == Colour::On { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
}

/// Shows an error, unless it is a closed pipe, and gives the exit status for it.
pub fn report(error: &Error) -> u8 {
    if error.kind() == ErrorKind::ClosedPipe {
        return 0;
    }
    show(error.diagnostics());
    match error.kind() {
        ErrorKind::Usage | ErrorKind::Io => 2,
        ErrorKind::Limit | ErrorKind::Permission => 3,
        ErrorKind::Interrupted => 130,
        _ => 1,
    }
}

pub fn conclude(outcome: Result<(), Error>) -> u8 {
    outcome.map_or_else(|error| report(&error), |()| 0)
}

/// A heading with lines below it, none of which a terminal would act on.
pub fn indented(heading: &str, body: &str) -> String {
    body.lines().fold(printable(heading) + "\n", |text, line| text + "    " + &printable(line) + "\n")
}
