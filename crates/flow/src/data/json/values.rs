//! Builds values from events, which are known to nest as they should.

use flow_value::{OpenRecord, Records, Text, Value};

use super::events::{Batch, Event};

/// Slots for keys that were seen lately. Records repeat their keys, which can be shared.
const RECENT: usize = 256;

#[derive(Default)]
pub(super) struct Builder {
    open: Vec<Open>,
    /// The items of the arrays that are open, so that each list is allocated once, at its size.
    items: Vec<Value>,
    records: Records,
    keys: RecentKeys,
}

#[derive(Clone, Copy)]
enum Open {
    /// Where its items start.
    Array(usize),
    Object(OpenRecord),
}

impl Builder {
    pub fn add(&mut self, batch: &Batch<'_>) {
        let mut unescaped = batch.unescaped.iter();
        let mut next_unescaped = || unescaped.next().map_or("", String::as_str);
        for event in &batch.events {
            match *event {
                Event::Null => self.put(Value::None),
                Event::Bool(flag) => self.put(Value::Bool(flag)),
                Event::Int(int) => self.put(Value::Int(int)),
                Event::Float(float) => self.put(Value::Float(float)),
                Event::Digits(digits) => self.put(crate::data::integer(digits, 10).unwrap_or(Value::None)),
                Event::Text(text) => self.put(text.into()),
                Event::EscapedText => self.put(next_unescaped().into()),
                Event::Key(key) => self.records.push_name(self.keys.share(key)),
                Event::EscapedKey => self.records.push_name(self.keys.share(next_unescaped())),
                Event::Array => self.open.push(Open::Array(self.items.len())),
                Event::Object => self.open.push(Open::Object(self.records.begin())),
                Event::End => {
                    let whole = match self.open.pop() {
                        Some(Open::Array(start)) => Value::list(self.items.split_off(start)),
                        Some(Open::Object(record)) => self.records.finish(record).into(),
                        None => continue,
                    };
                    self.put(whole);
                }
            }
        }
    }

    pub fn finish(mut self) -> Value {
        self.items.pop().unwrap_or(Value::None)
    }

    /// The document itself is the one item that is in no array.
    #[inline(always)]
    fn put(&mut self, value: Value) {
        match self.open.last() {
            Some(Open::Object(_)) => self.records.set_newest(value),
            _ => self.items.push_mut(Value::Unset).store(value),
        }
    }
}

struct RecentKeys([Option<Text>; RECENT]);

impl Default for RecentKeys {
    fn default() -> Self {
        Self([const { None }; RECENT])
    }
}

impl RecentKeys {
    #[inline(always)]
    fn share(&mut self, text: &str) -> Text {
        if text.len() <= Text::LONGEST_UNALLOCATED { text.into() } else { self.share_long(text) }
    }

    fn share_long(&mut self, text: &str) -> Text {
        let word = |bytes: Option<&[u8; 8]>| bytes.map_or(0, |bytes| u64::from_le_bytes(*bytes));
        let ends = word(text.as_bytes().first_chunk()) ^ word(text.as_bytes().last_chunk()).rotate_left(5);
        let hash = (ends ^ text.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
        match &mut self.0[hash as usize % RECENT] {
            Some(recent) if recent.as_str() == text => recent.clone(),
            slot => slot.insert(text.into()).clone(),
        }
    }
}
