//! Finding things in strings, and splitting and trimming by what is found.

use flow_ir::{FromValue, Runtime, builtin};
use flow_value::{Bytes, Result, Value};

use super::characters::{CharSet, character};
use super::lists::reserve_pairs;
use super::procedure;
use super::strings::select;
use crate::scanning::is_space;
use crate::scheme::Group;
use crate::scheme::value::{Count, Str, is_procedure, is_true, list, or_false, wrong_argument};

macro_rules! search {
    ($name:literal, $order:path, $wanted:literal, $help:literal) => {
        procedure!(
            $name,
            |rt, text: Str, test: Test, start: Option<Count>, end: Option<Count>| -> Result<Value> {
                test.find(rt, &text, $order(select(&text, start, end)?.1), $wanted).map(or_false)
            },
            $help
        )
    };
}

macro_rules! trim {
    ($name:literal, $sides:ident, $help:literal) => {
        procedure!(
            $name,
            |rt, text: Str, test: Option<Test>, start: Option<Count>, end: Option<Count>| -> Result<Bytes> {
                trim(rt, select(&text, start, end)?.0, test.unwrap_or(Test::Space), Sides::$sides)
            },
            $help
        )
    };
}

pub static PROCEDURES: Group = Group::new(
    "Searching strings",
    &[
        search!(
            "string-index",
            IntoIterator::into_iter,
            true,
            "The first index whose character is a given one, is in a set or passes a test; or `#f`."
        ),
        search!("string-rindex", Iterator::rev, true, "As `string-index`, from the end."),
        search!("string-index-right", Iterator::rev, true, "The same as `string-rindex`."),
        search!(
            "string-skip",
            IntoIterator::into_iter,
            false,
            "The first index whose character fails the test, or `#f`."
        ),
        search!("string-skip-right", Iterator::rev, false, "As `string-skip`, from the end."),
        trim!("string-trim", Left, "The text without leading white space, or characters that pass a test."),
        trim!("string-trim-right", Right, "As `string-trim`, at the end."),
        trim!("string-trim-both", Both, "As `string-trim`, at both ends."),
        procedure!(
            "string-contains",
            |text: Str, part: Str, start: Option<Count>| -> Result<Value> { position(&text, &part, start) },
            "The index at which a part first occurs, or `#f`."
        ),
        procedure!(
            "string-contains-ci",
            |text: Str, part: Str, start: Option<Count>| -> Result<Value> {
                position(&text.to_ascii_lowercase(), &part.to_ascii_lowercase(), start)
            },
            "As `string-contains`, in any case."
        ),
        procedure!(
            "string-prefix?",
            |prefix: Str, text: Str| -> bool { text.starts_with(&prefix) },
            "Whether the text starts with the prefix."
        ),
        procedure!(
            "string-suffix?",
            |suffix: Str, text: Str| -> bool { text.ends_with(&suffix) },
            "Whether the text ends with the suffix."
        ),
        procedure!(
            "string-prefix-ci?",
            |prefix: Str, text: Str| -> bool {
                text.to_ascii_lowercase().starts_with(&prefix.to_ascii_lowercase())
            },
            "As `string-prefix?`, in any case."
        ),
        procedure!(
            "string-suffix-ci?",
            |suffix: Str, text: Str| -> bool {
                text.to_ascii_lowercase().ends_with(&suffix.to_ascii_lowercase())
            },
            "As `string-suffix?`, in any case."
        ),
        procedure!(
            "string-prefix-length",
            |left: Str, right: Str| -> usize {
                left.iter().zip(right.iter()).take_while(|(a, b)| a == b).count()
            },
            "How many characters two strings start with in common."
        ),
        procedure!(
            "string-suffix-length",
            |left: Str, right: Str| -> usize {
                left.iter().rev().zip(right.iter().rev()).take_while(|(a, b)| a == b).count()
            },
            "How many characters two strings end with in common."
        ),
        procedure!(
            "string-count",
            |rt, text: Str, test: Test, start: Option<Count>, end: Option<Count>| -> Result<usize> {
                Ok(test.keep(rt, select(&text, start, end)?.0, true)?.len())
            },
            "How many characters pass a test."
        ),
        procedure!(
            "string-filter",
            |rt, test: Test, text: Str| -> Result<Vec<u8>> { test.keep(rt, &text, true) },
            "The characters that pass a test."
        ),
        procedure!(
            "string-delete",
            |rt, test: Test, text: Str| -> Result<Vec<u8>> { test.keep(rt, &text, false) },
            "The characters that fail a test."
        ),
        procedure!(
            "string-any",
            |rt, test: Test, text: Str| -> Result<Value> { test.until(rt, &text, true) },
            "The first true result of a test of each character, or `#f`."
        ),
        procedure!(
            "string-every",
            |rt, test: Test, text: Str| -> Result<Value> { test.until(rt, &text, false) },
            "`#f` if a character fails a test, or else the last result."
        ),
        builtin!(
            "string-split",
            split(rt; text, separator),
            "The parts between separators, which are characters that pass a test."
        ),
        builtin!(
            "string-tokenize",
            tokenize(text, set),
            "The runs of visible characters, or of those in a set."
        ),
    ],
);

/// An argument that picks characters.
#[derive(Clone, Copy)]
enum Test<'a> {
    Is(char),
    In(&'a CharSet),
    Passes(&'a Value),
    Space,
}

impl<'a> FromValue<'a> for Test<'a> {
    fn from_value(value: &'a Value) -> Result<Self> {
        match (value, value.downcast()) {
            (Value::Char(character), _) => Ok(Self::Is(*character)),
            (_, Some(set)) => Ok(Self::In(set)),
            _ if is_procedure(value) => Ok(Self::Passes(value)),
            _ => Err(wrong_argument("a character, a set of them or a procedure", value)),
        }
    }
}

impl Test<'_> {
    #[inline(always)]
    fn passes(self, rt: &mut dyn Runtime, byte: u8) -> Result<bool> {
        Ok(match self {
            Self::Is(wanted) => wanted == char::from(byte),
            Self::In(set) => set.has(byte),
            Self::Passes(_) => is_true(&self.result(rt, byte)?),
            Self::Space => is_space(byte),
        })
    }

    fn result(self, rt: &mut dyn Runtime, byte: u8) -> Result<Value> {
        match self {
            Self::Passes(procedure) => rt.call(procedure, &[&character(byte)]),
            _ => self.passes(rt, byte).map(Value::Bool),
        }
    }

    /// The first of the indexes at which the test comes out as wanted.
    fn find(
        self,
        rt: &mut dyn Runtime,
        text: &[u8],
        indexes: impl Iterator<Item = usize>,
        wanted: bool,
    ) -> Result<Option<usize>> {
        for index in indexes {
            if self.passes(rt, text[index])? == wanted {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    fn keep(self, rt: &mut dyn Runtime, text: &[u8], wanted: bool) -> Result<Vec<u8>> {
        let (mut indexes, mut kept) = (0..text.len(), Vec::new());
        while let Some(index) = self.find(rt, text, &mut indexes, wanted)? {
            kept.push(text[index]);
        }
        Ok(kept)
    }

    /// The first result that is as wanted, or else the last.
    fn until(self, rt: &mut dyn Runtime, text: &[u8], wanted: bool) -> Result<Value> {
        text.iter().try_fold(Value::Bool(!wanted), |last, byte| {
            if is_true(&last) == wanted { Ok(last) } else { self.result(rt, *byte) }
        })
    }
}

#[derive(PartialEq)]
enum Sides {
    Left,
    Right,
    Both,
}

fn trim(rt: &mut dyn Runtime, mut text: &[u8], test: Test<'_>, sides: Sides) -> Result<Bytes> {
    if sides != Sides::Right {
        text = &text[test.find(rt, text, 0..text.len(), false)?.unwrap_or(text.len())..];
    }
    if sides != Sides::Left {
        text = &text[..test.find(rt, text, (0..text.len()).rev(), false)?.map_or(0, |last| last + 1)];
    }
    Ok(text.into())
}

fn position(text: &[u8], part: &[u8], start: Option<Count>) -> Result<Value> {
    let (searched, range) = select(text, start, None)?;
    Ok(or_false(memchr::memmem::find(searched, part).map(|at| range.start + at)))
}

fn split(rt: &mut dyn Runtime, text: Str, separator: Test<'_>) -> Result<Value> {
    let (mut parts, mut start) = (Vec::new(), 0);
    while start <= text.len() {
        reserve_pairs(parts.len() * 2)?;
        let end = separator.find(rt, &text, start..text.len(), true)?.unwrap_or(text.len());
        parts.push(Value::bytes(&text[start..end]));
        start = end + 1;
    }
    Ok(list(parts))
}

fn tokenize(text: Str, set: Option<&CharSet>) -> Result<Value> {
    let separates = |byte: &u8| set.map_or(byte.is_ascii_control() || *byte == b' ', |set| !set.has(*byte));
    let tokens = text.split(separates).filter(|token| !token.is_empty());
    reserve_pairs(tokens.clone().count() * 2)?;
    Ok(list(tokens.map(Value::bytes)))
}
