//! What the arithmetic shortcuts do to big integers.

use std::borrow::Cow;
use std::mem::ManuallyDrop;

use flow_value::integer::{charge, floor_divmod, floor_remainder, words};
use flow_value::{IBig, Result, Value};

use super::registers::Registers;
use crate::code::{Op, Operand, Reg};

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    FloorDivide,
    FloorModulo,
}

#[derive(Clone, Copy)]
enum Second {
    Register(Reg),
    Int(i64),
}

/// Does an arithmetic instruction whose operands are integers, one of them big. Tells whether it was such.
#[inline(never)]
pub(super) fn compute(op: &Op, mut regs: Registers<'_>) -> Result<bool> {
    use Operator::{Add, FloorDivide, FloorModulo, Multiply, Subtract};
    use Second::{Int, Register};
    let (operator, dst, a, b) = match *op {
        Op::Add { dst, a, b } => (Add, dst, a, Register(b)),
        Op::Subtract { dst, a, b } => (Subtract, dst, a, Register(b)),
        Op::Multiply { dst, a, b } => (Multiply, dst, a, Register(b)),
        Op::FloorDivide { dst, a, b } => (FloorDivide, dst, a, Register(b)),
        Op::FloorModulo { dst, a, b } => (FloorModulo, dst, a, Register(b)),
        Op::AddInt { dst, a, b } => (Add, dst, a, Int(b.into())),
        Op::MultiplyInt { dst, a, b } => (Multiply, dst, a, Int(b.into())),
        Op::FloorDivideInt { dst, a, b } => (FloorDivide, dst, a, Int(b.into())),
        Op::FloorModuloInt { dst, a, b } => (FloorModulo, dst, a, Int(b.into())),
        Op::ShiftRight { dst, a, bits } => (FloorDivide, dst, a, Int(1 << bits)),
        Op::Mask { dst, a, mask } => (FloorModulo, dst, a, Int(i64::from(mask) + 1)),
        _ => return Ok(false),
    };
    let (left, right) = match b {
        Register(b) => (regs.get(a), regs.get(b)),
        Int(int) => (regs.get(a), &*ManuallyDrop::new(Value::Int(int))),
    };
    if !matches!((left, right), (Value::BigInt(_), _) | (_, Value::BigInt(_))) {
        return Ok(false);
    }
    let result = match of_two_words(operator, left, right) {
        Some(result) => result.into(),
        None => match of_any_size(operator, left, right)? {
            Some(result) => result.into(),
            None => return Ok(false),
        },
    };
    regs.release(Operand::register(a));
    if let Register(b) = b {
        regs.release(Operand::register(b));
    }
    regs.set(dst, result);
    Ok(true)
}

/// Most integers that have outgrown one word still fit two, which the processor can work on as they are.
#[inline(always)]
fn of_two_words(operator: Operator, left: &Value, right: &Value) -> Option<i128> {
    let narrow = |value: &Value| match value {
        Value::BigInt(big) => i128::try_from(&**big).ok(),
        other => other.as_int().map(i128::from),
    };
    let (left, right) = (narrow(left)?, narrow(right)?);
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::FloorDivide => (right > 0).then(|| left.div_euclid(right)),
        Operator::FloorModulo => (right > 0).then(|| left.rem_euclid(right)),
    }
}

#[inline(never)]
fn of_any_size(operator: Operator, left: &Value, right: &Value) -> Result<Option<IBig>> {
    let (Some(left), Some(right)) = (widened(left), widened(right)) else { return Ok(None) };
    let (left, right) = (&*left, &*right);
    charge(words(left) + words(right))?;
    Ok(Some(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::FloorDivide | Operator::FloorModulo if *right <= IBig::ZERO => return Ok(None),
        Operator::FloorDivide => floor_divmod(left, right).0,
        Operator::FloorModulo => floor_remainder(left, right),
    }))
}

fn widened(value: &Value) -> Option<Cow<'_, IBig>> {
    match value {
        Value::BigInt(big) => Some(Cow::Borrowed(big)),
        other => other.as_int().map(|int| Cow::Owned(int.into())),
    }
}
