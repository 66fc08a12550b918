use std::sync::Arc;

use flow_source::nesting::MAX_NESTING;
use flow_source::{Diagnostic, Source};
use flow_value::{List, Map, Records, Text, Value};
use jiter::{Jiter, JiterError, JiterErrorType, Peek};

/// Slots for keys that were seen lately. Records repeat their keys, which can be shared.
const RECENT: usize = 256;

pub(super) fn parse(source: &Arc<Source>, text: &str) -> Result<Value, Diagnostic> {
    let json = Jiter::new(text.as_bytes()).with_allow_inf_nan();
    let mut reader =
        Reader { json, text, keys: Recent::EMPTY, records: Records::default(), items: Vec::new() };
    reader.document().map_err(|failure| match failure {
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

enum Failure {
    Invalid(JiterError),
    TooDeep(usize),
}

impl From<JiterError> for Failure {
    fn from(error: JiterError) -> Self {
        Self::Invalid(error)
    }
}

struct Reader<'a> {
    json: Jiter<'a>,
    text: &'a str,
    keys: Recent,
    records: Records,
    /// The items of the arrays that are open, so that each list is allocated once, at its size.
    items: Vec<Value>,
}

impl Reader<'_> {
    fn document(&mut self) -> Result<Value, Failure> {
        let first = self.json.peek()?;
        let value = self.value(first, 0)?;
        self.json.finish()?;
        Ok(value)
    }

    #[inline(always)]
    fn value(&mut self, first: Peek, depth: usize) -> Result<Value, Failure> {
        Ok(match first {
            Peek::Array | Peek::Object if depth >= MAX_NESTING => {
                return Err(Failure::TooDeep(self.json.current_index()));
            }
            Peek::Null => self.json.known_null()?.into(),
            Peek::True | Peek::False => self.json.known_bool(first)?.into(),
            Peek::String => self.json.known_str()?.into(),
            Peek::Array => self.array(depth)?.into(),
            Peek::Object => self.object(depth)?.into(),
            _ => {
                let start = self.json.current_index();
                let length = self.json.next_number_bytes()?.len();
                number(&self.text[start..start + length])
            }
        })
    }

    #[inline(never)]
    fn array(&mut self, depth: usize) -> Result<List, Failure> {
        let start = self.items.len();
        let mut next = self.json.known_array()?;
        while let Some(first) = next {
            let item = self.value(first, depth + 1)?;
            self.items.push_mut(Value::Unset).store(item);
            next = self.json.array_step()?;
        }
        Ok(List::new(self.items.split_off(start)))
    }

    #[inline(never)]
    fn object(&mut self, depth: usize) -> Result<Map, Failure> {
        let record = self.records.begin();
        let mut next = self.json.known_object()?;
        while let Some(key) = next {
            let key = self.keys.share(key);
            let first = self.json.peek()?;
            let value = self.value(first, depth + 1)?;
            self.records.push(key, value);
            next = self.json.next_key()?;
        }
        Ok(Map::new(self.records.finish(record)))
    }
}

/// `written` is a number of JSON's.
#[inline(always)]
fn number(written: &str) -> Value {
    let is_whole = written.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    let number = if is_whole { super::integer(written, 10) } else { written.parse().ok().map(Value::Float) };
    number.unwrap_or(Value::Float(f64::NAN))
}

struct Recent([Option<Text>; RECENT]);

impl Recent {
    const EMPTY: Self = Self([const { None }; RECENT]);

    #[inline(always)]
    fn share(&mut self, text: &str) -> Text {
        if text.len() <= Text::LONGEST_UNALLOCATED { text.into() } else { self.share_long(text) }
    }

    fn share_long(&mut self, text: &str) -> Text {
        let word = |bytes: Option<&[u8; 8]>| bytes.map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let ends = word(text.as_bytes().first_chunk()) ^ word(text.as_bytes().last_chunk()).rotate_left(5);
        let hash = ((ends ^ text.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        match &mut self.0[hash % RECENT] {
            Some(recent) if recent.as_str() == text => recent.clone(),
            slot => slot.insert(text.into()).clone(),
        }
    }
}
