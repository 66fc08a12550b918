//! Turns a parsed file into groups of arrays.

use flow_value::{Bytes, OpenRecord, Records, Result, Table, Text, Value, meter};
use foldhash::HashMap;

use super::Origins;
use super::grammar::File;
use super::tokens::{Token, Tokens};
use crate::names::{add_entry, add_to_member, fold, new_member};
use crate::scanning::{integer, lossy};

/// The tokens of `AutoGen Definitions template;`.
const IDENTIFICATION: usize = 4;
/// A group with more names than this is too slow to search in a line, and is hardly one of many alike.
const LARGEST_RECORD: usize = 16;

/// Groups whose keys are folded names.
pub fn for_templates(file: &File<'_>, origins: &mut Origins) -> Result<Table> {
    let key_of = &mut |name: &str| fold(name).into();
    let group = Groups::new(file, key_of, origins).group()?;
    origins.keep(&group);
    Ok(group)
}

/// Groups whose keys other languages can spell: each name as it was first written, with `_` between words.
pub fn for_data(file: &File<'_>) -> Result<Table> {
    let mut spellings = HashMap::<String, Text>::default();
    let key_of = &mut |name: &str| {
        spellings.entry(fold(name)).or_insert_with(|| name.replace(['-', '^'], "_").into()).clone()
    };
    Groups::new(file, key_of, &mut Origins::default()).group()
}

/// Walks tokens that the grammar has accepted, and so takes their order for granted.
struct Groups<'a> {
    tokens: &'a Tokens,
    next: usize,
    /// By spelling, so that all uses of a name share one key.
    keys: HashMap<&'a [u8], Text>,
    key_of: &'a mut dyn FnMut(&str) -> Text,
    records: Records,
    origins: &'a mut Origins,
}

enum OpenGroup {
    Small(OpenRecord),
    Large(Table),
}

impl<'a> Groups<'a> {
    fn new(file: &File<'a>, key_of: &'a mut dyn FnMut(&str) -> Text, origins: &'a mut Origins) -> Self {
        Self {
            tokens: file.tokens,
            next: 0,
            keys: HashMap::default(),
            key_of,
            records: Records::default(),
            origins,
        }
    }

    /// The definitions up to a `}` or the end.
    fn group(&mut self) -> Result<Table> {
        let mut group = OpenGroup::Small(self.records.begin());
        while self.next < self.tokens.kinds.len() && !self.take(b'}') {
            match self.tokens.kinds[self.next] {
                Token::AutoGen => self.next += IDENTIFICATION,
                _ => self.definition(&mut group)?,
            }
        }
        Ok(match group {
            OpenGroup::Small(record) => self.records.finish(record),
            OpenGroup::Large(table) => table,
        })
    }

    fn definition(&mut self, group: &mut OpenGroup) -> Result<()> {
        let tokens = self.tokens;
        let name = tokens.written(self.advance());
        let key = self.keys.entry(name).or_insert_with(|| (self.key_of)(&lossy(name))).clone();
        let mut index = None;
        if self.take(b'[') {
            // AutoGen ignores an index that is a name, though its manual says that a `#define` can give one.
            index = integer(tokens.written(self.advance()));
            self.take(b']');
        }
        loop {
            let value = self.entry()?;
            self.add(group, &key, index.take(), value);
            if self.take(b';') {
                return Ok(());
            }
        }
    }

    /// The value after the next `=` or `,`, whose line AutoGen reports as the value's own. Before a `;` it is empty.
    #[inline(always)]
    fn entry(&mut self) -> Result<Value> {
        let (file, mark) = self.tokens.place(self.next);
        let mut is_here_string = false;
        let value: Value = if !(self.take(b'=') || self.take(b',')) {
            Bytes::default().into()
        } else if self.take(b'{') {
            meter::nested(|| self.group())?.into()
        } else {
            let written = self.tokens.written(self.next);
            is_here_string = written.starts_with(b"<<");
            self.tokens.text(self.advance(), written).into()
        };
        self.origins.record(&value, file, mark.start, is_here_string);
        Ok(value)
    }

    #[inline(always)]
    fn add(&mut self, group: &mut OpenGroup, key: &Text, index: Option<i64>, value: Value) {
        let record = match group {
            OpenGroup::Small(record) => *record,
            OpenGroup::Large(table) => return add_entry(table, key, index, value),
        };
        let (names, members) = self.records.entries(record);
        if let Some(at) = names.iter().position(|name| name == key) {
            return add_to_member(&mut members[at], index, value);
        }
        let is_full = names.len() == LARGEST_RECORD;
        self.records.push(key.clone(), new_member(index, value));
        if is_full {
            *group = OpenGroup::Large(self.records.finish(record));
        }
    }

    #[inline(always)]
    fn advance(&mut self) -> usize {
        self.next += 1;
        self.next - 1
    }

    #[inline(always)]
    fn take(&mut self, mark: u8) -> bool {
        let is_next = self.tokens.kinds[self.next] == Token::Mark(mark);
        self.next += usize::from(is_next);
        is_next
    }
}
