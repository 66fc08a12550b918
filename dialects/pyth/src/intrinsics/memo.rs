//! The results that a defined function remembers, by the repr of its arguments.
//!
//! A table is a list. Most recursion is on one small int, whose result is the item at that index, where the evaluator
//! can [`PEEK`] at it in line. A gap is `None`. Item 0 holds all [`Others`], and like a gap counts as false.

use std::cell::RefCell;
use std::fmt;

use flow_ir::{Builtin, ConstantObject, Rest, Shortcut, Updater, builtin, updater};
use flow_python as py;
use flow_value::{List, Object, Result, Value};
use foldhash::HashMap;

use super::own;

pub static NEW: Builtin = builtin!("new memo", new(), "An empty table of results.");
pub static RECALL: Updater = updater!(
    "recall",
    recall(table, arguments),
    "The result for these arguments. If there is none, the variable gets the slot for it."
);
pub static PEEK: Builtin = builtin!(
    "peek",
    peek(table, argument),
    "The result for this argument if it is quickly found, or else something false."
)
.with_shortcut(Shortcut::Item);
pub static STORE: Builtin =
    builtin!("remember", store(result, table, slot), "Fills an empty slot, and gives the result.");

/// How far beyond twice the number of calls an int may be and still be an index.
const DENSE_MARGIN: usize = 1024;
/// The list grows by this much more than is needed, so that the next ints are found in line to be missing.
const ROOM_AHEAD: usize = 64;

/// A slot is an index of the list, or the complement of one of these `results`.
#[derive(Default)]
struct Slots {
    calls: usize,
    /// Unset until a call has returned.
    results: Vec<Value>,
    /// Ints need no repr to tell them apart.
    by_ints: HashMap<(i64, Option<i64>), usize>,
    by_repr: HashMap<String, usize>,
}

struct Others(RefCell<Slots>);

impl Object for Others {
    fn type_name(&self) -> &str {
        "memo"
    }

    fn is_true(&self) -> bool {
        false
    }
}

/// The table of a definition that runs only once, for a function to reach with no cell.
pub struct OnlyMemo;

impl ConstantObject for OnlyMemo {
    fn to_value(&self) -> Value {
        new()
    }
}

impl fmt::Display for OnlyMemo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("memo")
    }
}

impl Slots {
    #[inline(never)]
    fn position(&mut self, arguments: &[&Value]) -> Result<usize> {
        let unused = self.results.len();
        let position = match arguments {
            [Value::Int(only)] => *self.by_ints.entry((*only, None)).or_insert(unused),
            [Value::Int(first), Value::Int(second)] => {
                *self.by_ints.entry((*first, Some(*second))).or_insert(unused)
            }
            _ => {
                let mut key = String::new();
                arguments
                    .iter()
                    .try_for_each(|argument| py::write_repr(&mut key, argument).map(|()| key.push(',')))?;
                *self.by_repr.entry(key).or_insert(unused)
            }
        };
        if position == unused {
            self.results.push(Value::Unset);
        }
        Ok(position)
    }

    /// The index for these arguments, unless they were too far out when they first came.
    #[inline(always)]
    fn index(&self, arguments: &[&Value]) -> Option<i64> {
        let [&Value::Int(int @ 1..)] = *arguments else { return None };
        let is_near = usize::try_from(int).is_ok_and(|index| index < 2 * self.calls + DENSE_MARGIN);
        (is_near && (self.by_ints.is_empty() || !self.by_ints.contains_key(&(int, None)))).then_some(int)
    }
}

fn new() -> Value {
    Value::list(vec![Value::object(Others(RefCell::default()))])
}

#[inline(always)]
fn peek(table: &List, argument: &Value) -> Value {
    let index = argument.as_int().and_then(|int| usize::try_from(int).ok());
    index.and_then(|index| table.get(index)).unwrap_or(Value::None)
}

#[inline(always)]
fn recall(empty_slot: &mut Value, table: &List, Rest(arguments): Rest<'_>) -> Result<Value> {
    if let [argument @ Value::Int(1..)] = arguments
        && let known = peek(table, argument)
        && !known.is_none()
    {
        return Ok(known);
    }
    let items = table.borrow();
    let mut slots = own::<Others>(&items[0])?.0.borrow_mut();
    let slot = match slots.index(arguments) {
        Some(index) => index,
        None => match slots.position(arguments)? {
            position if slots.results[position].is_set() => return Ok(slots.results[position].clone()),
            position => !(position as i64),
        },
    };
    slots.calls += 1;
    empty_slot.store(Value::Int(slot));
    Ok(Value::None)
}

#[inline(always)]
fn store(result: &Value, table: &List, slot: i64) -> Result<Value> {
    let mut items = table.borrow_mut();
    if let Ok(index) = usize::try_from(slot) {
        if index + 1 >= items.len() {
            items.resize(index + ROOM_AHEAD, Value::None);
        }
        items[index].store(result.clone());
    }
    if slot < 0 || result.is_none() {
        store_among_others(result, own(&items[0])?, slot)?;
    }
    Ok(result.clone())
}

/// A result of `None` comes here whatever its slot, since in the list it would be a gap.
fn store_among_others(result: &Value, Others(slots): &Others, slot: i64) -> Result<()> {
    let mut slots = slots.borrow_mut();
    let position = if slot < 0 { !slot as usize } else { slots.position(&[&Value::Int(slot)])? };
    slots.results[position].store(result.clone());
    Ok(())
}
