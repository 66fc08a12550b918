//! Making, cutting, joining and comparing strings.

use std::cmp::Ordering;
use std::ops::Range;

use flow_ir::{Rest, Runtime, builtin};
use flow_value::{Bytes, Fault, Result, Value, meter};

use super::characters::{Char, character};
use super::procedure;
use crate::scheme::Group;
use crate::scheme::common::{capitalize_runs, substitute};
use crate::scheme::value::{
    Count, Items, Str, Symbol, bounds, list, mutate, out_of_range, push_char, stored,
};

macro_rules! comparison {
    ($name:literal, $fold:path, $is_right:ident, $help:literal) => {
        procedure!($name, |texts: Rest| -> Result<bool> { ordered(texts, $fold, Ordering::$is_right) }, $help)
    };
}

pub static PROCEDURES: Group = Group::new(
    "Strings",
    &[
        procedure!(
            "string?",
            |value: &Value| -> bool { Str::of(value).is_some() },
            "Whether the value is a string."
        ),
        procedure!("string-null?", |text: Str| -> bool { text.is_empty() }, "Whether the string is empty."),
        procedure!("string-length", |text: Str| -> usize { text.len() }, "How many bytes the string has."),
        procedure!(
            "string",
            |characters: Rest| -> Result<Vec<u8>> { of_characters(characters.0.iter().copied()) },
            "The string of these characters."
        ),
        procedure!(
            "list->string",
            |characters: Items| -> Result<Vec<u8>> { of_characters(&characters.0) },
            "The string of a list's characters."
        ),
        procedure!(
            "reverse-list->string",
            |characters: Items| -> Result<Vec<u8>> { of_characters(characters.0.iter().rev()) },
            "The string of a list's characters, from the last."
        ),
        builtin!("make-string", make(length, fill), "A string of one character, repeated."),
        builtin!(
            "string-tabulate",
            tabulate(rt; procedure, length),
            "The string of the characters that a procedure gives for each index."
        ),
        builtin!("string->list", to_list(text, start, end), "The list of a string's characters."),
        builtin!("string-ref", character_at(text, index), "The character at an index, counted from 0."),
        builtin!("string-set!", set(text, index, character), "Changes the character at an index."),
        builtin!("string-fill!", fill(text, character, start, end), "Changes all characters to one."),
        builtin!(
            "string-copy!",
            copy_into(target, at, text, start, end),
            "Copies a text over part of the target."
        ),
        builtin!(
            "substring",
            substring(text, start, end),
            "The part from `start` up to `end`, or to the end."
        ),
        builtin!("substring/copy", substring(text, start, end), "The same as `substring`."),
        builtin!("substring/read-only", substring(text, start, end), "The same as `substring`."),
        builtin!("string-copy", part(text, start, end), "A new string with the same characters."),
        procedure!(
            "string-take",
            |text: Str, count: Count| -> Result<Bytes> { part(text, None, Some(count)) },
            "The first characters."
        ),
        procedure!(
            "string-drop",
            |text: Str, count: Count| -> Result<Bytes> { part(text, Some(count), None) },
            "All but the first characters."
        ),
        procedure!(
            "string-take-right",
            |text: Str, count: Count| -> Result<Bytes> {
                part(text.clone(), Some(from_end(&text, count)?), None)
            },
            "The last characters."
        ),
        procedure!(
            "string-drop-right",
            |text: Str, count: Count| -> Result<Bytes> {
                part(text.clone(), None, Some(from_end(&text, count)?))
            },
            "All but the last characters."
        ),
        builtin!(
            "string-pad",
            pad_left(text, width, fill),
            "The text in a width, padded or cut on the left."
        ),
        builtin!(
            "string-pad-right",
            pad_right(text, width, fill),
            "The text in a width, padded or cut on the right."
        ),
        procedure!(
            "string-append",
            |texts: Rest| -> Result<Vec<u8>> { concatenate(texts.0.iter().copied()) },
            "The strings as one."
        ),
        procedure!(
            "string-append/shared",
            |texts: Rest| -> Result<Vec<u8>> { concatenate(texts.0.iter().copied()) },
            "The same as `string-append`."
        ),
        procedure!(
            "string-concatenate",
            |texts: Items| -> Result<Vec<u8>> { concatenate(&texts.0) },
            "A list's strings as one."
        ),
        procedure!(
            "string-concatenate-reverse",
            |texts: Items| -> Result<Vec<u8>> { concatenate(texts.0.iter().rev()) },
            "A list's strings as one, from the last."
        ),
        builtin!(
            "string-join",
            join(texts, separator, grammar),
            "A list's strings with a separator, or a space: `'infix`, `'prefix` or `'suffix`."
        ),
        builtin!("string-reverse", reverse(text, start, end), "The string backwards."),
        procedure!(
            "string-reverse!",
            |text: &Value| -> Result<()> {
                mutate(text, |bytes| {
                    bytes.reverse();
                    Ok(())
                })
                .map(drop)
            },
            "Turns the string itself backwards."
        ),
        builtin!(
            "string-titlecase",
            title_case(text),
            "The text with only the first letter of each run of letters in upper case."
        ),
        builtin!(
            "string-replace",
            replace(text, insert, start, end),
            "The text with another in place of a part."
        ),
        procedure!(
            "string-replace-substring",
            |text: Str, from: Str, to: Str| -> Result<Vec<u8>> { substitute(&text, &from, &to) },
            "The text with each `from` replaced by `to`."
        ),
        builtin!(
            "string-map",
            map(rt; procedure, text, start, end),
            "The string of what a procedure gives for each character."
        ),
        builtin!(
            "string-for-each",
            for_each(rt; procedure, text, start, end),
            "Calls a procedure with each character."
        ),
        procedure!(
            "string-for-each-index",
            |rt, procedure: &Value, text: Str| -> Result<()> {
                (0..text.len()).try_for_each(|index| rt.call(procedure, &[&index.into()]).map(drop))
            },
            "Calls a procedure with each index."
        ),
        procedure!(
            "string-fold",
            |rt, procedure: &Value, first: &Value, text: Str| -> Result<Value> {
                fold(rt, procedure, first, text.iter())
            },
            "Calls a procedure with each character and its own last result."
        ),
        procedure!(
            "string-fold-right",
            |rt, procedure: &Value, first: &Value, text: Str| -> Result<Value> {
                fold(rt, procedure, first, text.iter().rev())
            },
            "As `string-fold`, from the last character."
        ),
        comparison!("string=?", u8::clone, is_eq, "Whether the strings are the same."),
        comparison!("string<?", u8::clone, is_lt, "Whether each sorts before the next."),
        comparison!("string>?", u8::clone, is_gt, "Whether each sorts after the next."),
        comparison!("string<=?", u8::clone, is_le, "Whether none sorts after the next."),
        comparison!("string>=?", u8::clone, is_ge, "Whether none sorts before the next."),
        comparison!("string-ci=?", u8::to_ascii_lowercase, is_eq, "As `string=?`, in any case."),
        comparison!("string-ci<?", u8::to_ascii_lowercase, is_lt, "As `string<?`, in any case."),
        comparison!("string-ci>?", u8::to_ascii_lowercase, is_gt, "As `string>?`, in any case."),
        comparison!("string-ci<=?", u8::to_ascii_lowercase, is_le, "As `string<=?`, in any case."),
        comparison!("string-ci>=?", u8::to_ascii_lowercase, is_ge, "As `string>=?`, in any case."),
        comparison!("string=", u8::clone, is_eq, "The same as `string=?`."),
        comparison!("string<", u8::clone, is_lt, "The same as `string<?`."),
        comparison!("string>", u8::clone, is_gt, "The same as `string>?`."),
        comparison!("string<=", u8::clone, is_le, "The same as `string<=?`."),
        comparison!("string>=", u8::clone, is_ge, "The same as `string>=?`."),
        comparison!("string<>", u8::clone, is_ne, "Whether each differs from the next."),
        comparison!("string-ci=", u8::to_ascii_lowercase, is_eq, "The same as `string-ci=?`."),
    ],
);

/// The part of a text that optional `start` and `end` arguments select, and where it is.
pub fn select(text: &[u8], start: Option<Count>, end: Option<Count>) -> Result<(&[u8], Range<usize>)> {
    meter::work(text.len() as u64 / 4096)?;
    bounds(text.len(), start, end).map(|range| (&text[range.clone()], range))
}

fn part(text: Str, start: Option<Count>, end: Option<Count>) -> Result<Bytes> {
    Ok(text[bounds(text.len(), start, end)?].into())
}

fn substring(text: Str, start: Count, end: Option<Count>) -> Result<Bytes> {
    part(text, Some(start), end)
}

fn from_end(text: &[u8], Count(count): Count) -> Result<Count> {
    text.len().checked_sub(count).map(Count).ok_or_else(|| out_of_range(count, text.len()))
}

pub fn of_characters<'v>(characters: impl IntoIterator<Item = &'v Value>) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for value in characters {
        push_char(&mut text, Char::require(value)?.0);
    }
    Ok(text)
}

fn make(Count(length): Count, fill: Option<Char>) -> Result<Vec<u8>> {
    meter::reserve(length)?;
    Ok(vec![fill.map_or(Ok(0), Char::byte)?; length])
}

fn tabulate(rt: &mut dyn Runtime, procedure: &Value, Count(length): Count) -> Result<Vec<u8>> {
    (0..length).map(|index| Char::require(&rt.call(procedure, &[&index.into()])?)?.byte()).collect()
}

fn to_list(text: Str, start: Option<Count>, end: Option<Count>) -> Result<Value> {
    let (text, _) = select(&text, start, end)?;
    super::lists::reserve_pairs(text.len())?;
    Ok(list(text.iter().copied().map(character)))
}

fn character_at(text: Str, Count(index): Count) -> Result<Value> {
    text.get(index).copied().map(character).ok_or_else(|| out_of_range(index, text.len()))
}

fn set(text: &Value, index: Count, character: Char) -> Result<()> {
    fill(text, character, Some(index), Some(Count(index.0 + 1)))
}

fn fill(text: &Value, character: Char, start: Option<Count>, end: Option<Count>) -> Result<()> {
    let byte = character.byte()?;
    mutate(text, |bytes| bounds(bytes.len(), start, end).map(|range| bytes[range].fill(byte))).map(drop)
}

fn copy_into(target: &Value, at: Count, text: Str, start: Option<Count>, end: Option<Count>) -> Result<()> {
    let (text, _) = select(&text, start, end)?;
    let end = Some(Count(at.0 + text.len()));
    mutate(target, |bytes| bounds(bytes.len(), Some(at), end).map(|range| bytes[range].copy_from_slice(text)))
        .map(drop)
}

fn padding(text: &[u8], width: usize, fill: Option<Char>) -> Result<Vec<u8>> {
    make(Count(width.saturating_sub(text.len())), fill.or(Some(Char(' '))))
}

fn pad_left(text: Str, Count(width): Count, fill: Option<Char>) -> Result<Vec<u8>> {
    Ok([&padding(&text, width, fill)?, &text[text.len().saturating_sub(width)..]].concat())
}

fn pad_right(text: Str, Count(width): Count, fill: Option<Char>) -> Result<Vec<u8>> {
    Ok([&text[..width.min(text.len())], &padding(&text, width, fill)?].concat())
}

fn concatenate<'v>(texts: impl IntoIterator<Item = &'v Value>) -> Result<Vec<u8>> {
    const USUAL_LENGTH: usize = 64;
    let mut joined = Vec::with_capacity(USUAL_LENGTH);
    for text in texts {
        let text = Str::require(text)?;
        meter::reserve(text.len())?;
        joined.extend_from_slice(&text);
    }
    meter::work(joined.len() as u64 / 4096)?;
    Ok(joined)
}

fn join(Items(texts): Items, separator: Option<Str>, grammar: Option<&Symbol>) -> Result<Vec<u8>> {
    let separator = separator.map_or_else(|| Value::bytes(" "), Value::from);
    let before_each = texts.iter().flat_map(|text| [&separator, text]);
    match grammar.map_or("infix", |Symbol(name)| name) {
        "strict-infix" if texts.is_empty() => Err(Fault::error("`'strict-infix` needs at least one string")),
        "infix" | "strict-infix" => concatenate(before_each.skip(1)),
        "prefix" => concatenate(before_each),
        "suffix" => concatenate(texts.iter().flat_map(|text| [text, &separator])),
        other => Err(Fault::type_error(format!("`string-join` has no grammar `{other}`"))),
    }
}

fn reverse(text: Str, start: Option<Count>, end: Option<Count>) -> Result<Vec<u8>> {
    let mut reversed = text.to_vec();
    reversed[select(&text, start, end)?.1].reverse();
    Ok(reversed)
}

fn title_case(text: Str) -> Vec<u8> {
    let mut title = text.to_vec();
    capitalize_runs(&mut title, u8::is_ascii_alphabetic);
    title
}

fn replace(text: Str, insert: Str, start: Option<Count>, end: Option<Count>) -> Result<Vec<u8>> {
    let (_, range) = select(&text, start, end)?;
    Ok([&text[..range.start], &insert, &text[range.end..]].concat())
}

fn map(
    rt: &mut dyn Runtime,
    procedure: &Value,
    text: Str,
    start: Option<Count>,
    end: Option<Count>,
) -> Result<Vec<u8>> {
    let (text, _) = select(&text, start, end)?;
    text.iter().map(|byte| Char::require(&rt.call(procedure, &[&character(*byte)])?)?.byte()).collect()
}

fn for_each(
    rt: &mut dyn Runtime,
    procedure: &Value,
    text: Str,
    start: Option<Count>,
    end: Option<Count>,
) -> Result<()> {
    select(&text, start, end)?
        .0
        .iter()
        .try_for_each(|byte| rt.call(procedure, &[&character(*byte)]).map(drop))
}

fn fold<'t>(
    rt: &mut dyn Runtime,
    procedure: &Value,
    first: &Value,
    mut bytes: impl Iterator<Item = &'t u8>,
) -> Result<Value> {
    bytes.try_fold(first.clone(), |total, byte| rt.call(procedure, &[&character(*byte), &stored(&total)]))
}

fn ordered(texts: Rest<'_>, fold: impl Fn(&u8) -> u8, is_right: fn(Ordering) -> bool) -> Result<bool> {
    texts.0.windows(2).try_fold(true, |so_far, pair| {
        let (left, right) = (Str::require(pair[0])?, Str::require(pair[1])?);
        Ok(so_far && is_right(left.iter().map(&fold).cmp(right.iter().map(&fold))))
    })
}
