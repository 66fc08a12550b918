//! Starts loops and makes their passes. The layout of a loop's state is described at `LOOP_STATE_SIZE`.

use std::cell::RefCell;
use std::mem::take;

use flow_ir::{Bounds, Cursor, Runtime, Sequence};
use flow_value::{Object, Result, SparseArray, Value};

use super::Machine;
use super::closure::Generator;
use super::interpreter::internal;
use super::registers::LoopState;
use crate::code::{Code, Keys};

/// A cursor in a loop's state. Nothing else can reach it, so it is never borrowed twice.
struct Walking(RefCell<Box<dyn Cursor>>);

impl Object for Walking {
    fn type_name(&self) -> &str {
        "cursor"
    }
}

impl Machine<'_> {
    pub(super) fn start_count(&mut self, code: &Code, state: &mut LoopState) -> Result<()> {
        let sequence = match take(&mut state[0]) {
            Value::Int(count) => Sequence::Range { start: 0, step: 1, count },
            other => code.semantics.count(self, &other)?,
        };
        begin(state, sequence);
        Ok(())
    }

    pub(super) fn start_range(&mut self, code: &Code, state: &mut LoopState, inclusive: bool) -> Result<()> {
        let [from, to, by, _] = &*state;
        let bounds = Bounds { from, to: to.is_set().then_some(to), by: by.is_set().then_some(by), inclusive };
        let sequence = match integer_range(bounds) {
            Some(sequence) => sequence,
            None => code.semantics.range(self, bounds)?,
        };
        begin(state, sequence);
        Ok(())
    }

    pub(super) fn start_each(&mut self, code: &Code, state: &mut LoopState) -> Result<()> {
        let sequence = match take(&mut state[0]) {
            items @ (Value::List(_) | Value::Tuple(_)) => Sequence::Items(items),
            generator if generator.downcast::<Generator>().is_some() => Sequence::Items(generator),
            other => code.semantics.iterate(self, &other)?,
        };
        begin(state, sequence);
        Ok(())
    }

    pub(super) fn start_indexed(state: &mut LoopState) -> Result<()> {
        let [array, from, to, by] = take(state);
        let is_array = array.is_none() || array.downcast::<SparseArray>().is_some();
        if !is_array || [&from, &to, &by].iter().any(|bound| !matches!(bound, Value::None | Value::Int(_))) {
            return Err(internal(format!("an indexed loop got {array:?}, {from:?}, {to:?} and {by:?}")));
        }
        let sequence = match [from, to, by].each_ref().map(Value::as_int) {
            [None, None, None] if array.is_none() => Sequence::Range { start: 0, step: 0, count: 0 },
            [None, None, None] => Sequence::Items(array),
            [from, to, by] => Sequence::cursor(Indexes::new(array, from, to, by)),
        };
        begin(state, sequence);
        Ok(())
    }

    /// The next item of a tuple, a whole sparse array, a generator or a cursor.
    #[inline(always)]
    pub(super) fn advance(&mut self, state: &mut LoopState) -> Result<Option<Value>> {
        let [Value::Int(passes), source, ..] = state else { return Ok(None) };
        let item = if let Value::Tuple(items) = source {
            items.get(*passes as usize).cloned()
        } else if let Some(array) = source.downcast::<SparseArray>() {
            array.entries().get(*passes as usize + 1).inspect(|(_, after)| after.prefetch());
            array.entries().get(*passes as usize).map(|(_, item)| item.clone())
        } else if let Some(cursor) = source.downcast::<Walking>() {
            cursor.0.borrow_mut().next(self)?
        } else {
            self.resume(source)?
        };
        *passes += i64::from(item.is_some());
        Ok(item)
    }
}

#[inline]
fn begin(state: &mut LoopState, sequence: Sequence) {
    let (source, start, step) = match sequence {
        Sequence::Items(items) => (items, 0, 0),
        Sequence::Range { start, step, count } => (Value::Int(count), start, step),
        Sequence::Cursor(cursor) => (Value::object(Walking(RefCell::new(cursor))), 0, 0),
    };
    let [passes, walked, next, by] = state;
    passes.store(Value::Int(0));
    walked.store(source);
    next.store(Value::Int(start));
    by.store(Value::Int(step));
}

fn integer_range(bounds: Bounds<'_>) -> Option<Sequence> {
    let (start, end) = (bounds.from.as_int()?, bounds.to?.as_int()?);
    let step = match bounds.by {
        Some(by) => by.as_int().filter(|step| *step != 0)?,
        None if start <= end => 1,
        None => -1,
    };
    let reach =
        (i128::from(end) - i128::from(start)) * i128::from(step.signum()) - i128::from(!bounds.inclusive);
    // No run lasts long enough to see a count cut to fit.
    let count = u64::try_from(reach).map_or(0, |reach| (reach / step.unsigned_abs()).saturating_add(1));
    Some(Sequence::Range { start, step, count: count.try_into().unwrap_or(i64::MAX) })
}

/// The number of the current pass, from 1.
pub(super) fn pass_number(state: &LoopState) -> i64 {
    state[0].as_int().unwrap_or_default()
}

#[inline]
pub(super) fn key_of_pass(state: &LoopState, keys: Keys) -> Value {
    if let Some((index, _)) = entries(&state[1]).get((pass_number(state) as usize).wrapping_sub(1)) {
        return Value::Int(*index);
    }
    let own = state[1].downcast::<Walking>().and_then(|cursor| cursor.0.borrow().key());
    own.unwrap_or_else(|| Value::Int(pass_number(state) - i64::from(keys == Keys::FromZero)))
}

/// Whether the current pass is the last, and whether it has an entry.
#[inline]
pub(super) fn last_and_found(state: &LoopState) -> (bool, bool) {
    let passes = pass_number(state);
    match &state[1] {
        Value::Int(count) => (passes >= *count, true),
        Value::List(items) => (passes as usize >= items.len(), true),
        Value::Tuple(items) => (passes as usize >= items.len(), true),
        array if let Some(array) = array.downcast::<SparseArray>() => {
            (passes as usize >= array.entries().len(), true)
        }
        other => other.downcast::<Walking>().map_or((false, true), |cursor| {
            let cursor = cursor.0.borrow();
            (cursor.is_last(), cursor.is_found())
        }),
    }
}

/// The passes of an `Indexed` loop.
struct Indexes {
    array: Value,
    /// Zero to visit entries only; `next` and `last` are then positions among them rather than indexes.
    step: i64,
    next: i128,
    last: i128,
    key: i64,
    found: bool,
}

impl Indexes {
    fn new(array: Value, from: Option<i64>, to: Option<i64>, by: Option<i64>) -> Self {
        let (entries, step) = (entries(&array), by.unwrap_or(0));
        let (next, last) = if step == 0 {
            let first = entries.partition_point(|(index, _)| from.is_some_and(|from| *index < from));
            let end = entries.partition_point(|(index, _)| to.is_none_or(|to| *index <= to));
            (first as i128, end as i128 - 1)
        } else {
            let [lowest, highest] =
                [entries.first(), entries.last()].map(|entry| entry.map(|(index, _)| *index));
            let (first, last) = if step > 0 { (lowest, highest) } else { (highest, lowest) };
            match (from.or(first), to.or(last)) {
                (Some(from), Some(to)) => (from.into(), to.into()),
                _ => (step.into(), 0),
            }
        };
        Self { array, step, next, last, key: 0, found: false }
    }
}

fn entries(array: &Value) -> &[(i64, Value)] {
    array.downcast().map_or(&[], SparseArray::entries)
}

impl Cursor for Indexes {
    fn next(&mut self, _rt: &mut dyn Runtime) -> Result<Option<Value>> {
        if self.is_last() {
            return Ok(None);
        }
        let entry = if self.step == 0 {
            let (index, value) = &entries(&self.array)[self.next as usize];
            (self.key, self.next) = (*index, self.next + 1);
            Some(value)
        } else {
            (self.key, self.next) = (self.next as i64, self.next + i128::from(self.step));
            self.array.downcast::<SparseArray>().and_then(|array| array.get(self.key))
        };
        self.found = entry.is_some();
        Ok(Some(entry.map_or(Value::None, Value::clone)))
    }

    fn key(&self) -> Option<Value> {
        Some(self.key.into())
    }

    fn is_last(&self) -> bool {
        if self.step < 0 { self.next < self.last } else { self.next > self.last }
    }

    fn is_found(&self) -> bool {
        self.found
    }
}
