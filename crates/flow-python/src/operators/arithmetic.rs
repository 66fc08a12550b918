//! Chooses what an arithmetic operator does by the types of its operands.

use flow_ir::Runtime;
use flow_value::{Bytes, Fault, Map, Result, Text, Value, meter};

use super::{Operator, Side, Unary};
use crate::collections::{joined, list, repeated};
use crate::exceptions::instance::zero_division;
use crate::number::{self, Number, integer};
use crate::object::{as_object, base_of};
use crate::text::{bytes, repeat_text};
use crate::{Set, dict_update, downcast, is_integer, percent_format, to_index, type_name};

macro_rules! named_operators {
    ($($function:ident $operator:ident,)*) => {$(
        #[inline]
        pub fn $function(left: &Value, right: &Value) -> Result<Value> {
            binary(Operator::$operator, left, right)
        }
    )*};
}

named_operators! {
    add Add, subtract Subtract, multiply Multiply, divide Divide, floor_divide FloorDivide, modulo Modulo,
    power Power, shift_left ShiftLeft, shift_right ShiftRight, bit_and BitAnd, bit_or BitOr, bit_xor BitXor,
}

#[inline]
pub fn binary(operator: Operator, left: &Value, right: &Value) -> Result<Value> {
    if let (Value::Int(left), Value::Int(right)) = (left, right)
        && let Some(result) = integer::small(operator, *left, *right)
    {
        return Ok(Value::Int(result));
    }
    try_binary(operator, left, right)?.ok_or_else(|| unsupported(operator, "", left, right))
}

/// `None` if the types do not support the operator.
fn try_binary(operator: Operator, left: &Value, right: &Value) -> Result<Option<Value>> {
    use Operator::{Add, BitAnd, BitOr, BitXor, Modulo, Multiply};
    use Value::{Bool, List, Tuple};
    Ok(Some(match (operator, left, right) {
        (BitAnd, Bool(left), Bool(right)) => Bool(left & right),
        (BitOr, Bool(left), Bool(right)) => Bool(left | right),
        (BitXor, Bool(left), Bool(right)) => Bool(left ^ right),
        (Add, Value::Text(left), Value::Text(right)) => {
            meter::reserve(left.len() + right.len())?;
            Text::joined(left, right).into()
        }
        (Add, Value::Bytes(left), Value::Bytes(right)) => {
            meter::reserve(left.len() + right.len())?;
            Bytes::joined(left, right).into()
        }
        (Add, List(left), List(right)) => Value::list(joined(&left.borrow(), &right.borrow())?),
        (Add, Tuple(left), Tuple(right)) => Value::tuple(joined(left, right)?),
        (Multiply, sequence, count) | (Multiply, count, sequence)
            if is_sequence(sequence) && is_integer(count) =>
        {
            repeat(sequence, repetitions(count)?)?
        }
        (Modulo, Value::Text(template), values) => percent_format(template, values)?.into(),
        (Modulo, Value::Bytes(template), values) => bytes::percent_format(template, values)?.into(),
        (BitOr, Value::Map(left), Value::Map(right)) => {
            let mut merged = left.borrow().clone();
            for (key, value) in right.borrow().iter() {
                meter::tick()?;
                merged.insert(key.clone(), value.clone())?;
            }
            Map::new(merged).into()
        }
        _ => {
            return match (Number::of(left), Number::of(right)) {
                (Some(left), Some(right)) => number::operate(operator, left, right),
                _ => operate_on_objects(operator, left, right),
            };
        }
    }))
}

fn operate_on_objects(operator: Operator, left: &Value, right: &Value) -> Result<Option<Value>> {
    for (operand, other, side) in [(left, right, Side::Left), (right, left, Side::Right)] {
        if let Some(object) = as_object(operand)
            && let Some(result) = object.operate(operator, other, side)?
        {
            return Ok(Some(result));
        }
    }
    match (base_of(left), base_of(right)) {
        (None, None) => Ok(None),
        (left_base, right_base) => {
            try_binary(operator, left_base.as_ref().unwrap_or(left), right_base.as_ref().unwrap_or(right))
        }
    }
}

fn is_sequence(value: &Value) -> bool {
    matches!(value, Value::Text(_) | Value::Bytes(_) | Value::List(_) | Value::Tuple(_))
}

fn repetitions(count: &Value) -> Result<usize> {
    let count =
        to_index(count).map_err(|_| crate::overflow_error("cannot fit 'int' into an index-sized integer"))?;
    Ok(usize::try_from(count).unwrap_or(0))
}

fn repeat(sequence: &Value, count: usize) -> Result<Value> {
    Ok(match sequence {
        Value::Text(text) => repeat_text(text, count)?.into(),
        Value::Bytes(bytes) => repeated(bytes, count)?.into(),
        Value::List(list) => Value::list(repeated(&list.borrow(), count)?),
        Value::Tuple(tuple) => Value::tuple(repeated(tuple, count)?),
        other => other.clone(),
    })
}

/// Augmented assignment. Lists, sets and dicts change in place, as does a string that nothing else shares.
pub fn update(rt: &mut dyn Runtime, operator: Operator, place: &mut Value, right: &Value) -> Result<()> {
    match (operator, &mut *place, right) {
        (_, Value::Unset, _) => {
            let message = "cannot access local variable where it is not associated with a value";
            return Err(Fault::new("UnboundLocalError", message));
        }
        (Operator::Add, Value::Text(text), Value::Text(tail)) => {
            meter::reserve(tail.len())?;
            text.push_str(tail);
        }
        (Operator::Add, Value::Bytes(bytes), Value::Bytes(tail)) => {
            meter::reserve(tail.len())?;
            bytes.extend(tail);
        }
        (Operator::Add, Value::List(list), _) => list::extend(rt, list, right)?,
        (Operator::Multiply, Value::List(list), _) if is_integer(right) => {
            let items = repeated(&list.borrow(), repetitions(right)?)?;
            *list.borrow_mut() = items;
        }
        (Operator::BitOr, Value::Map(map), _) => dict_update(rt, map, right)?,
        (_, left, _) => {
            if let (Some(set), Some(other)) = (downcast::<Set>(left), downcast::<Set>(right))
                && set.operate_in_place(operator, other)?
            {
                return Ok(());
            }
            let result = try_binary(operator, left, right)?;
            *left = result.ok_or_else(|| unsupported(operator, "=", left, right))?;
        }
    }
    Ok(())
}

#[cold]
fn unsupported(operator: Operator, suffix: &str, left: &Value, right: &Value) -> Fault {
    let (left_type, right_type) = (type_name(left), type_name(right));
    let symbol =
        if operator == Operator::Power && suffix.is_empty() { "** or pow()" } else { operator.symbol() };
    Fault::type_error(match (operator, left) {
        (Operator::Add, Value::Bytes(_)) => format!("can't concat {right_type} to bytes"),
        (Operator::Add, _) if is_sequence(left) => {
            format!("can only concatenate {left_type} (not \"{right_type}\") to {left_type}")
        }
        (Operator::Multiply, _) if is_sequence(left) || is_sequence(right) => {
            let count_type = if is_sequence(left) { right_type } else { left_type };
            format!("can't multiply sequence by non-int of type '{count_type}'")
        }
        _ => format!("unsupported operand type(s) for {symbol}{suffix}: '{left_type}' and '{right_type}'"),
    })
}

pub fn divmod(left: &Value, right: &Value) -> Result<(Value, Value)> {
    let has_float = matches!(left, Value::Float(_)) || matches!(right, Value::Float(_));
    match try_binary(Operator::FloorDivide, left, right) {
        Err(fault) if has_float && fault.class == "ZeroDivisionError" => Err(zero_division("float divmod()")),
        Err(fault) => Err(fault),
        Ok(Some(quotient)) => Ok((quotient, modulo(left, right)?)),
        Ok(None) => Err(Fault::type_error(format!(
            "unsupported operand type(s) for divmod(): '{}' and '{}'",
            type_name(left),
            type_name(right)
        ))),
    }
}

pub fn negate(operand: &Value) -> Result<Value> {
    unary(Unary::Negate, operand)
}

pub fn positive(operand: &Value) -> Result<Value> {
    unary(Unary::Positive, operand)
}

pub fn invert(operand: &Value) -> Result<Value> {
    unary(Unary::Invert, operand)
}

pub fn absolute(operand: &Value) -> Result<Value> {
    unary(Unary::Absolute, operand)
}

fn unary(operator: Unary, operand: &Value) -> Result<Value> {
    let result = match (Number::of(operand), as_object(operand)) {
        (Some(number), _) => number::unary(operator, number)?,
        (None, Some(object)) => match (object.unary(operator)?, object.base()) {
            (None, Some(base)) => return unary(operator, &base),
            (result, _) => result,
        },
        (None, None) => None,
    };
    result.ok_or_else(|| {
        let operation = match operator {
            Unary::Negate => "unary -",
            Unary::Positive => "unary +",
            Unary::Invert => "unary ~",
            Unary::Absolute => "abs()",
        };
        Fault::type_error(format!("bad operand type for {operation}: '{}'", type_name(operand)))
    })
}
