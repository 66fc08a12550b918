//! The results that a defined function remembers, by the repr of its arguments.
//!
//! A table is a list. Most recursion is on one small int, whose result is the item at that index, where the evaluator
//! can [`PEEK`] at it in line. A gap is unset. Item 0 holds all [`Others`], and like a gap counts as false.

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
    "The result for this argument if it is in the list, unset if that has a gap for it, or else something false."
)
.with_shortcut(Shortcut::Item);
pub static STORE: Builtin =
    builtin!("remember", store(result, table, slot), "Fills an empty slot, and gives the result.");

/// How far beyond twice the number of results an int may be and still be an index.
const DENSE_MARGIN: usize = 1024;
/// The list grows by this much more than is needed, so that the next ints are found in line to be missing.
const ROOM_AHEAD: usize = 64;

/// The slot of one positive int is that int. Any other is the complement of a position in `results`.
#[derive(Default)]
struct Slots {
    int_results: usize,
    /// The results for ints that the list does not reach.
    far: HashMap<usize, Value>,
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

    /// Gives the items that the list should now grow by.
    #[inline(never)]
    fn store_beyond(&mut self, length: usize, index: usize, result: &Value) -> Vec<Value> {
        self.far.insert(index, result.clone());
        let is_near = index < 2 * self.int_results + DENSE_MARGIN;
        (length..if is_near { index + ROOM_AHEAD } else { length })
            .map(|index| self.take_far(index))
            .collect()
    }

    fn take_far(&mut self, index: usize) -> Value {
        if self.far.is_empty() { Value::Unset } else { self.far.remove(&index).unwrap_or_default() }
    }
}

fn new() -> Value {
    Value::list(vec![Value::object(Others(RefCell::default()))])
}

fn index_of(argument: &Value) -> Option<usize> {
    argument.as_int().and_then(|int| usize::try_from(int).ok())
}

fn peek(table: &List, argument: &Value) -> Value {
    index_of(argument).and_then(|index| table.get(index)).unwrap_or(Value::None)
}

fn recall(empty_slot: &mut Value, table: &List, Rest(arguments): Rest<'_>) -> Result<Value> {
    let items = table.borrow();
    let mut slots = own::<Others>(&items[0])?.0.borrow_mut();
    let (slot, known) = match arguments {
        [only] if let Some(index @ 1..) = index_of(only) => {
            (index as i64, items.get(index).or_else(|| slots.far.get(&index)))
        }
        _ => {
            let position = slots.position(arguments)?;
            (!(position as i64), slots.results.get(position))
        }
    };
    if let Some(known) = known.filter(|known| known.is_set()) {
        return Ok(known.clone());
    }
    empty_slot.store(Value::Int(slot));
    Ok(Value::None)
}

#[inline(always)]
fn store(result: &Value, table: &List, slot: i64) -> Result<Value> {
    let mut items = table.borrow_mut();
    let (others, by_index) = items.split_at_mut(1);
    let mut slots = own::<Others>(&others[0])?.0.borrow_mut();
    let Ok(index) = usize::try_from(slot) else {
        slots.results[!slot as usize].store(result.clone());
        return Ok(result.clone());
    };
    slots.int_results += 1;
    match by_index.get_mut(index - 1) {
        Some(item) => item.store(result.clone()),
        None => {
            let more = slots.store_beyond(1 + by_index.len(), index, result);
            drop(slots);
            items.extend(more);
        }
    }
    Ok(result.clone())
}
