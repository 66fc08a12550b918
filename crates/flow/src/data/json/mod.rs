//! JSON, in two stages: text to events, and events to values. Values cannot cross threads, but events can, so a large
//! text is read on one core while its values are built on another.

mod events;
mod values;

use std::sync::{Arc, mpsc};
use std::thread;

use flow_source::{Diagnostic, Source};
use flow_value::Value;
use jiter::{JiterError, JiterErrorType};

use events::Failure;
use values::Builder;

/// Below this many bytes, a second thread would save too little.
const LARGE: usize = 1 << 20;
/// How many batches of events may wait for the builder.
const BACKLOG: usize = 2;

pub(super) fn parse(source: &Arc<Source>, text: &str) -> Result<Value, Diagnostic> {
    let mut builder = Builder::default();
    let outcome = (text.len() >= LARGE)
        .then(|| read_on_another_thread(text, &mut builder))
        .flatten()
        .unwrap_or_else(|| events::read(text, &mut |batch| builder.add(&batch)));
    outcome.map(|()| builder.finish()).map_err(|failure| match failure {
        Failure::TooDeep(at) => super::too_deep(source.at(at..at + 1)),
        Failure::Invalid(JiterError { error_type, index }) => {
            let message = match error_type {
                JiterErrorType::JsonError(cause) => format!("invalid JSON: {cause}"),
                JiterErrorType::WrongType { .. } => "invalid JSON: expected a value".to_owned(),
            };
            Diagnostic::error(source.at(index..index + 1), message)
        }
    })
}

/// `None` if no thread could be started.
fn read_on_another_thread(text: &str, builder: &mut Builder) -> Option<Result<(), Failure>> {
    let (sender, receiver) = mpsc::sync_channel(BACKLOG);
    thread::scope(|scope| {
        let read = move || events::read(text, &mut |batch| _ = sender.send(batch));
        let reader = thread::Builder::new().spawn_scoped(scope, read).ok()?;
        receiver.into_iter().for_each(|batch| builder.add(&batch));
        Some(reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
