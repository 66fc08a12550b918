//! Replacing, adding and removing elements. `a`, `X` and `:` change a list, a set or a dict in place.

use flow_ir::{Builtin, Runtime, Shortcut, builtin};
use flow_python as py;
use flow_value::{Result, Value, meter};

use super::arithmetic::{concatenate, negate, plus};
use super::{ranges, strings};
use crate::values::Shape::{Dict, Int, List, Set, Str, Tuple};
use crate::values::{
    Members, as_key, col, count_of, holds, is_str, item_at, items, join, length, like, list_of, mapped_pair,
    misfit, num, position, seq, shape, slice, string_if, wrapped,
};

#[rustfmt::skip]
pub static FUNCTIONS: &[Builtin] = &[
    builtin!("a", append(a, b), "Append or distance: adds `b` to a list or set, in place; the distance between nums."),
    builtin!("X", store(a, b, c), "Store or translate: `c` at an index or key, in place; adds `c` onto the entry `a` of a list or dict `b`; inserts in a str `b`; translates from `b` to `c`.").with_shortcut(Shortcut::StoreItem),
    builtin!(":", slice_or_replace(rt; a, b, c), "Slice, replace or range: from `b` to `c`; replaces the regex `b`, or with 0 to 4 tests, finds, keeps group 1, splits, lists groups; from `a` to `b` by `c`; stores `c` at the indices `b`."),
    builtin!(".D", divide_or_delete(a, b), "Divmod or delete: the quotient and remainder of nums; a seq without the index or indices `b`."),
    builtin!(".-", remove_each(a, b), "Remove: a col without one occurrence of each element of `b`."),
    builtin!(".r", rotate_elements(a, b), "Rotate elements: each element of a col becomes the one after it in the seq `b`."),
    builtin!(".s", strip(a, b), "Strip: a seq without what is in `b`, or equals it, at either end."),
    builtin!(".[", pad(a, b, c), "Pad: to a multiple of the int. Last: `a` on the right with `b`. In the middle: `c` on the left with `a`. First: `b` on both sides with `c`."),
];

fn append(a: &Value, b: &Value) -> Result<Value> {
    match (shape(a), shape(b)) {
        (List(list), _) => list.push(b.clone()),
        (Set(set), List(_) | Set(_) | Dict(_)) => set.insert(Value::tuple(items(b)?.into_vec()))?,
        (Set(set), _) => set.insert(b.clone())?,
        (num!(), num!()) => return py::absolute(&py::subtract(a, b)?),
        _ => return mapped_pair("a", (a, b), append),
    }
    Ok(a.clone())
}

#[inline]
fn store(a: &Value, b: &Value, c: Option<&Value>) -> Result<Value> {
    let c = c.unwrap_or(&Value::None);
    let (Value::List(list), Value::Int(_) | Value::Bool(_) | Value::BigInt(_)) = (a, b) else {
        return store_in_other_ways(a, b, c);
    };
    list.set(wrapped(b, list.len())?, c);
    Ok(a.clone())
}

fn store_in_other_ways(a: &Value, b: &Value, c: &Value) -> Result<Value> {
    match (shape(a), shape(b)) {
        (Dict(dict), _) => py::dict_insert(dict, as_key(b), c.clone()).map(|()| a.clone()),
        (Str(_) | Tuple, Int(_)) => {
            let index = wrapped(b, length(a))? as i64;
            let middle = if is_str(a) { py::to_str(c)?.into() } else { Value::tuple(vec![c.clone()]) };
            py::add(&py::add(&slice(a, 0..index)?, &middle)?, &slice(a, index + 1..i64::MAX)?)
        }
        (seq!(), seq!()) if c.is_none() => translate(a, b, &negate(b)?),
        (seq!(), seq!()) if matches!(shape(c), seq!()) => translate(a, b, c),
        (Int(_), List(list)) => {
            let sum = plus(&list.get(wrapped(a, list.len())?).unwrap_or_default(), c)?;
            store(b, a, Some(&sum))
        }
        (_, Dict(dict)) => {
            let key = as_key(a);
            let sum = py::dict_get(dict, &key)?.map_or_else(|| Ok(c.clone()), |old| plus(&old, c))?;
            py::dict_insert(dict, key, sum).map(|()| b.clone())
        }
        (Int(at), Str(_)) => join(&[slice(b, 0..at)?, py::to_str(c)?.into(), slice(b, at..i64::MAX)?]),
        _ => Err(misfit("X", &[a, b, c])),
    }
}

fn translate(sequence: &Value, from: &Value, to: &Value) -> Result<Value> {
    string_if(is_str(sequence) && is_str(to), replaced(sequence, from, to, 0)?)
}

/// Each element that is in `from` becomes what `to` has `shift` places after that index.
fn replaced(collection: &Value, from: &Value, to: &Value, shift: usize) -> Result<Vec<Value>> {
    let replace = |item: &Value| match position(from, item)? {
        Some(index) => Ok(item_at(to, wrapped(&(index + shift).into(), length(to))?).unwrap_or(Value::None)),
        None => Ok(item.clone()),
    };
    items(collection)?.iter().map(replace).collect()
}

fn slice_or_replace(rt: &mut dyn Runtime, a: &Value, b: &Value, c: Option<&Value>) -> Result<Value> {
    let c = c.unwrap_or(&Value::Int(0));
    let unfit = || misfit(":", &[a, b, c]);
    match (shape(a), shape(b), shape(c)) {
        (Str(text), Str(pattern), _) => strings::match_pattern(rt, text, pattern, c)?.ok_or_else(unfit),
        (seq!(), Int(start), Int(end)) => slice(a, start..end),
        (num!(), num!(), num!()) if py::less(&Value::Int(0), &py::absolute(c)?)? => {
            Ok(ranges::stepped(a, b, c)?.into())
        }
        (seq!() | Dict(_), col!(), _) => store_at_each(rt, a, b, c),
        _ => Err(unfit()),
    }
}

fn store_at_each(rt: &mut dyn Runtime, target: &Value, keys: &Value, values: &Value) -> Result<Value> {
    let stored =
        if matches!(shape(values), col!()) { items(values)?.into_vec() } else { vec![values.clone()] };
    let changed = if matches!(shape(target), Str(_) | Tuple) {
        items(target)?.into_vec().into()
    } else {
        target.clone()
    };
    let mut cycle = stored.iter().cycle();
    for key in items(keys)?.into_vec() {
        let value = cycle.next().ok_or_else(|| py::value_error("`:` has nothing to store"))?;
        py::set_item(
            rt,
            &changed,
            &key,
            if is_str(target) { py::to_str(value)?.into() } else { value.clone() },
        )?;
    }
    if is_str(target) { join(&items(&changed)?) } else { Ok(changed) }
}

fn divide_or_delete(a: &Value, b: &Value) -> Result<Value> {
    match (shape(a), shape(b)) {
        (num!(), num!()) => py::divmod(a, b).map(|(quotient, remainder)| vec![quotient, remainder].into()),
        (seq!(), num!()) => divide_or_delete(a, &vec![b.clone()].into()),
        (seq!(), Str(_)) if length(a) > 0 => Err(misfit(".D", &[a, b])),
        (seq!(), col!()) => {
            let deleted = Members::of(b, length(a))?;
            let mut kept = Vec::new();
            for (index, item) in items(a)?.iter().enumerate() {
                if !deleted.holds(&index.into())? {
                    kept.push(item.clone());
                }
            }
            like(a, kept)
        }
        _ => mapped_pair(".D", (a, b), divide_or_delete),
    }
}

fn remove_each(a: &Value, b: &Value) -> Result<Value> {
    let (col!(), col!()) = (shape(a), shape(b)) else { return mapped_pair(".-", (a, b), remove_each) };
    let rest = flow_value::List::new(items(a)?.into_vec());
    for unwanted in items(b)?.iter() {
        if let Some(index) = position(&rest.clone().into(), unwanted)? {
            rest.borrow_mut().remove(index);
        }
    }
    string_if(is_str(a), rest.to_vec())
}

fn rotate_elements(a: &Value, b: &Value) -> Result<Value> {
    match (shape(a), shape(b)) {
        (col!(), seq!()) => like(a, replaced(a, b, b, 1)?),
        _ => mapped_pair(".r", (a, b), rotate_elements),
    }
}

fn strip(a: &Value, b: &Value) -> Result<Value> {
    let unwanted: Value = match (shape(a), shape(b)) {
        (Str(text), Str(unwanted)) => {
            meter::work((text.len() as u64).saturating_mul(1 + unwanted.len() as u64 / 64))?;
            return Ok(text.trim_matches(|character| unwanted.contains(character)).into());
        }
        (seq!(), col!()) => items(b)?.into_vec().into(),
        (seq!(), _) => vec![b.clone()].into(),
        _ => return mapped_pair(".s", (a, b), strip),
    };
    let elements = items(a)?;
    let mut kept = &elements[..];
    while let [first, rest @ ..] = kept
        && holds(&unwanted, first)?
    {
        kept = rest;
    }
    while let [rest @ .., last] = kept
        && holds(&unwanted, last)?
    {
        kept = rest;
    }
    match shape(a) {
        List(_) => py::deep_copy(&kept.to_vec().into()),
        _ if kept.len() == elements.len() => py::deep_copy(a),
        // The reference strips by popping, which only a list can do.
        _ => Err(misfit(".s", &[a, b])),
    }
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
    Both,
}

fn pad(a: &Value, b: &Value, c: &Value) -> Result<Value> {
    let (body, filler, multiple, side) = match (shape(a), shape(b), shape(c)) {
        (seq!(), _, Int(multiple)) => (a, b, multiple, Side::Right),
        (Int(multiple), seq!(), _) => (b, c, multiple, Side::Both),
        (_, Int(multiple), seq!()) => (c, a, multiple, Side::Left),
        _ => return Err(misfit(".[", &[a, b, c])),
    };
    let missing = count_of(match (length(body) as i64, multiple) {
        (0, _) | (_, ..0 | i64::MAX) => multiple,
        (_, 0) => return Err(py::value_error("`.[` cannot pad to a multiple of zero")),
        (length, _) => (-length).rem_euclid(multiple),
    })?;
    let before = match side {
        Side::Left => missing,
        Side::Right => 0,
        Side::Both => missing / 2,
    };
    if let (Value::Text(body), Value::Text(filler)) = (body, filler) {
        meter::reserve(if filler.is_empty() { 0 } else { missing })?;
        let mut padding = filler.chars().cycle().take(missing);
        let mut padded: String = padding.by_ref().take(before).collect();
        padded += body;
        padded.extend(padding);
        meter::work(padded.len() as u64)?;
        return Ok(padded.into());
    }
    let padding = list_of(std::iter::repeat_n(filler, missing).cloned().map(Ok))?;
    let padding = items(&padding)?;
    concatenate(&[&padding[..before], &items(body)?].concat(), &padding[before..])
}
