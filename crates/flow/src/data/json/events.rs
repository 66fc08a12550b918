//! Checks JSON, and turns it into a flat series of events.

use flow_source::nesting::MAX_NESTING;
use jiter::{Jiter, JiterError, Peek};

/// Events in a batch: enough to make handing it over cheap, and few enough to stay in the cache.
const BATCH: usize = 8192;

/// The contents of an object are its keys and values in turn.
#[derive(Clone, Copy)]
pub(super) enum Event<'a> {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// An integer that does not fit an `Int`.
    Digits(&'a str),
    Text(&'a str),
    /// The next of the batch's `unescaped` strings.
    EscapedText,
    Key(&'a str),
    EscapedKey,
    Array,
    Object,
    End,
}

#[derive(Default)]
pub(super) struct Batch<'a> {
    pub events: Vec<Event<'a>>,
    pub unescaped: Vec<String>,
}

pub(super) enum Failure {
    Invalid(JiterError),
    TooDeep(usize),
}

impl From<JiterError> for Failure {
    fn from(error: JiterError) -> Self {
        Self::Invalid(error)
    }
}

/// Gives `deliver` the events of a document. If that has a mistake, they stop short.
pub(super) fn read<'a>(text: &'a str, deliver: &mut dyn FnMut(Batch<'a>)) -> Result<(), Failure> {
    let mut json = Jiter::new(text.as_bytes()).with_allow_inf_nan();
    let mut output = Output { text, batch: Batch::default(), deliver };
    let first = json.peek()?;
    value(&mut json, first, 0, &mut output)?;
    json.finish()?;
    (output.deliver)(output.batch);
    Ok(())
}

#[inline(always)]
fn value(
    json: &mut Jiter<'_>,
    first: Peek,
    depth: usize,
    output: &mut Output<'_, '_>,
) -> Result<(), Failure> {
    let event = match first {
        Peek::Array | Peek::Object if depth >= MAX_NESTING => {
            return Err(Failure::TooDeep(json.current_index()));
        }
        Peek::Array => array(json, depth, output).map(|()| Event::End)?,
        Peek::Object => object(json, depth, output).map(|()| Event::End)?,
        Peek::Null => json.known_null().map(|()| Event::Null)?,
        Peek::True | Peek::False => Event::Bool(json.known_bool(first)?),
        Peek::String => output.in_text(json.known_str()?).map_or(Event::EscapedText, Event::Text),
        _ => {
            let start = json.current_index();
            let length = json.next_number_bytes()?.len();
            number(&output.text[start..start + length])
        }
    };
    output.push(event);
    Ok(())
}

#[inline(never)]
fn array(json: &mut Jiter<'_>, depth: usize, output: &mut Output<'_, '_>) -> Result<(), Failure> {
    output.push(Event::Array);
    let mut next = json.known_array()?;
    while let Some(first) = next {
        value(json, first, depth + 1, output)?;
        next = json.array_step()?;
    }
    Ok(())
}

#[inline(never)]
fn object(json: &mut Jiter<'_>, depth: usize, output: &mut Output<'_, '_>) -> Result<(), Failure> {
    output.push(Event::Object);
    let mut next = json.known_object()?;
    while let Some(key) = next {
        let key = output.in_text(key).map_or(Event::EscapedKey, Event::Key);
        output.push(key);
        let first = json.peek()?;
        value(json, first, depth + 1, output)?;
        next = json.next_key()?;
    }
    Ok(())
}

#[inline(always)]
fn number(written: &str) -> Event<'_> {
    if written.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') {
        written.parse().map_or(Event::Digits(written), Event::Int)
    } else {
        Event::Float(written.parse().unwrap_or(f64::NAN))
    }
}

struct Output<'a, 'd> {
    text: &'a str,
    batch: Batch<'a>,
    deliver: &'d mut dyn FnMut(Batch<'a>),
}

impl<'a> Output<'a, '_> {
    #[inline(always)]
    fn push(&mut self, event: Event<'a>) {
        self.batch.events.push(event);
        if self.batch.events.len() == BATCH {
            self.flush();
        }
    }

    #[inline(never)]
    fn flush(&mut self) {
        let empty = Batch { events: Vec::with_capacity(BATCH), unescaped: Vec::new() };
        (self.deliver)(std::mem::replace(&mut self.batch, empty));
    }

    /// The same string as a part of the text. One that had escapes lies elsewhere, and is kept in the batch.
    #[inline(always)]
    fn in_text(&mut self, string: &str) -> Option<&'a str> {
        let start = string.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let part = self.text.get(start..start.wrapping_add(string.len()));
        if part.is_none() {
            self.batch.unescaped.push(string.to_owned());
        }
        part
    }
}
