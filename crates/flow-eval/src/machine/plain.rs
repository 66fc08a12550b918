//! What shortcuts do to plain operands. `None` sends an instruction to its slow path.

use std::cmp::Ordering;

use flow_value::{HashedName, Value};

use super::closure::Unit;

#[inline(always)]
pub(super) fn division(a: &Value, b: &Value, divide: impl FnOnce(i64, i64) -> i64) -> Option<i64> {
    match (a, b) {
        (&Value::Int(a), &Value::Int(b)) if b > 0 => Some(divide(a, b)),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn order(unit: &Unit, a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        // Short text owns no memory, so it may stay in its temporary.
        (Value::Text(a), Value::Text(b)) if unit.orders_text => a.order_if_short(b),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn truth(unit: &Unit, value: &Value) -> bool {
    if matches!(value, Value::Unset | Value::None) {
        unit.none_is_true
    } else {
        matches!(value, Value::BigInt(_)) || unit.code.semantics.truth(value)
    }
}

#[inline(always)]
pub(super) fn item(list: &Value, index: &Value) -> Option<Value> {
    match (list, index) {
        (Value::List(list), Value::Int(index)) => list.get(usize::try_from(*index).ok()?),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn member(map: &Value, name: &HashedName) -> Option<Value> {
    let Value::Map(map) = map else { return None };
    let table = map.borrow();
    Some(table.get_hashed(name).filter(|member| !matches!(member, Value::Object(_)))?.clone())
}

#[inline(always)]
pub(super) fn store_item(list: &Value, index: &Value, value: &Value) -> Option<()> {
    let (Value::List(list), Value::Int(index)) = (list, index) else { return None };
    list.set(usize::try_from(*index).ok()?, value)
}
