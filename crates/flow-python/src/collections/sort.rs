//! Stable sorting with comparisons that can fail, and that need not be consistent.

use flow_ir::Runtime;
use flow_value::{Arguments, Fault, Result, Value, meter};

use crate::object::parameters::allow_keywords;
use crate::{less, truth};

/// Below this length CPython sorts by insertion alone, and so do we: even values that are in no total order,
/// such as sets and NaNs, then end up in the same places.
const SHORT: usize = 64;

pub fn sort(items: &mut Vec<Value>) -> Result<()> {
    charge(items.len())?;
    if items.iter().all(|item| matches!(item, Value::Int(_))) {
        items.sort_unstable_by_key(Value::as_int);
    } else if items.iter().all(|item| matches!(item, Value::Text(_))) {
        items.sort_unstable_by(|left, right| match (left, right) {
            (Value::Text(left), Value::Text(right)) if let Some(order) = left.order_if_short(right) => order,
            _ => left.as_str().cmp(&right.as_str()),
        });
    } else {
        let order = order_of(items, false)?;
        *items = arrange(std::mem::take(items), &order);
    }
    Ok(())
}

/// Sorts items by the keys at the same places. Equal keys keep their order, also in reverse.
pub fn sort_by_keys(items: Vec<Value>, keys: &[Value], reverse: bool) -> Result<Vec<Value>> {
    charge(keys.len())?;
    Ok(arrange(items, &order_of(keys, reverse)?))
}

/// `sorted(items, **options)`.
pub(crate) fn sorted_with(
    rt: &mut dyn Runtime,
    mut items: Vec<Value>,
    options: Arguments<'_>,
) -> Result<Vec<Value>> {
    allow_keywords("sort", options, &["key", "reverse"])?;
    if !options.positional().is_empty() {
        return Err(
            Fault::type_error("sort() takes no positional arguments").with_hint("write `key=` or `reverse=`")
        );
    }
    let key = options.get_named("key").filter(|key| !key.is_none());
    let reverse = options.get_named("reverse").is_some_and(truth);
    let keys = match key {
        Some(key) => items.iter().map(|item| rt.call(key, &[item])).collect::<Result<_>>()?,
        None if reverse => items.clone(),
        None => return sort(&mut items).map(|()| items),
    };
    sort_by_keys(items, &keys, reverse)
}

fn charge(count: usize) -> Result<()> {
    meter::work(count as u64 * u64::from(count.max(1).ilog2()))
}

fn arrange(mut items: Vec<Value>, order: &[usize]) -> Vec<Value> {
    order.iter().filter_map(|&at| items.get_mut(at).map(std::mem::take)).collect()
}

/// The places of the keys, in sorted order.
fn order_of(keys: &[Value], reverse: bool) -> Result<Vec<usize>> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    if reverse {
        order.reverse();
    }
    merge_sort(&mut order, &|left, right| less(&keys[left], &keys[right]))?;
    if reverse {
        order.reverse();
    }
    Ok(order)
}

fn merge_sort(order: &mut [usize], precedes: &impl Fn(usize, usize) -> Result<bool>) -> Result<()> {
    if order.len() < SHORT {
        return insertion_sort(order, precedes);
    }
    let middle = order.len() / 2;
    merge_sort(&mut order[..middle], precedes)?;
    merge_sort(&mut order[middle..], precedes)?;
    if !precedes(order[middle], order[middle - 1])? {
        return Ok(());
    }
    let (lefts, mut filled, mut right) = (order[..middle].to_vec(), 0, middle);
    for left in lefts {
        meter::tick()?;
        while right < order.len() && precedes(order[right], left)? {
            order[filled] = order[right];
            (filled, right) = (filled + 1, right + 1);
        }
        order[filled] = left;
        filled += 1;
    }
    Ok(())
}

/// Takes the run at the start as it is, or reversed if it falls, and inserts the rest by bisection.
fn insertion_sort(order: &mut [usize], precedes: &impl Fn(usize, usize) -> Result<bool>) -> Result<()> {
    let [first, second, ..] = *order else { return Ok(()) };
    let (falls, mut run) = (precedes(second, first)?, 2);
    while run < order.len() && precedes(order[run], order[run - 1])? == falls {
        run += 1;
    }
    if falls {
        order[..run].reverse();
    }
    for next in run..order.len() {
        let (mut low, mut high) = (0, next);
        while low < high {
            let middle = low.midpoint(high);
            if precedes(order[next], order[middle])? { high = middle } else { low = middle + 1 }
        }
        order[low..=next].rotate_right(1);
    }
    Ok(())
}
