//! Arithmetic on integers of any size, rounding down as Python does.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{Sign, UBig};
use flow_value::integer::floor_remainder;
pub(crate) use flow_value::integer::{charge, floor_divmod, words};
use flow_value::{Fault, IBig, Result, Value, meter};

use super::{Number, float};
use crate::exceptions::instance::zero_division;
use crate::{Operator, is_integer, overflow_error, to_integer, value_error};

/// The result, where it is plainly an integer of 64 bits.
#[inline]
pub(crate) fn small(operator: Operator, left: i64, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::FloorDivide if right > 0 => Some(left.div_euclid(right)),
        Operator::Modulo if right > 0 => Some(left.rem_euclid(right)),
        Operator::Power => left.checked_pow(u32::try_from(right).ok()?),
        Operator::ShiftLeft if (0..63).contains(&right) => left.checked_mul(1 << right),
        Operator::ShiftRight if right >= 0 => Some(left >> right.min(63)),
        Operator::BitAnd => Some(left & right),
        Operator::BitOr => Some(left | right),
        Operator::BitXor => Some(left ^ right),
        _ => None,
    }
}

pub(crate) fn operate(operator: Operator, left: &IBig, right: &IBig) -> Result<Option<Value>> {
    charge(words(left) + words(right))?;
    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => return Ok(Some(true_divide(left, right)?.into())),
        Operator::FloorDivide if right.is_zero() => {
            return Err(zero_division("integer division or modulo by zero"));
        }
        Operator::Modulo if right.is_zero() => return Err(zero_division("integer modulo by zero")),
        Operator::FloorDivide => floor_divmod(left, right).0,
        Operator::Modulo => floor_remainder(left, right),
        Operator::Power if is_negative(right) => {
            let (base, exponent) = (Number::Big(left).complex()?.re, Number::Big(right).complex()?.re);
            return float::operate(operator, base, exponent);
        }
        Operator::Power => power(left, right)?,
        Operator::ShiftLeft | Operator::ShiftRight if is_negative(right) => {
            return Err(value_error("negative shift count"));
        }
        Operator::ShiftLeft if left.is_zero() => IBig::ZERO,
        Operator::ShiftLeft => {
            let bits = usize::try_from(right).map_err(|_| overflow_error("too many digits in integer"))?;
            charge(bits / 64)?;
            left << bits
        }
        Operator::ShiftRight => {
            left >> usize::try_from(right).unwrap_or(usize::MAX).min(64 * words(left) + 1)
        }
        Operator::BitAnd => left & right,
        Operator::BitOr => left | right,
        Operator::BitXor => left ^ right,
        Operator::MatrixMultiply => return Ok(None),
    };
    Ok(Some(result.into()))
}

pub(crate) fn is_negative(integer: &IBig) -> bool {
    integer.sign() == Sign::Negative
}

/// `exponent` must not be negative.
pub(super) fn power(base: &IBig, exponent: &IBig) -> Result<IBig> {
    let (magnitude, exponent) = (base.unsigned_abs(), exponent.unsigned_abs());
    if magnitude > UBig::ONE {
        let times = usize::try_from(&exponent).unwrap_or(usize::MAX);
        charge((magnitude.bit_len() - 1).saturating_mul(times) / 64)?;
    }
    // Squaring here, rather than in the library, lets a limit stop the work between steps.
    let mut result = IBig::ONE;
    for bit in (0..exponent.bit_len()).rev() {
        charge(2 * words(&result))?;
        result = result.pow(2);
        if exponent.bit(bit) {
            result *= base;
        }
    }
    Ok(result)
}

/// The float nearest to the exact quotient.
fn true_divide(dividend: &IBig, divisor: &IBig) -> Result<f64> {
    if divisor.is_zero() {
        return Err(zero_division("division by zero"));
    }
    let (top, bottom) = (dividend.unsigned_abs(), divisor.unsigned_abs());
    // A quotient with bits to spare, the lowest telling whether more would follow, rounds correctly.
    let scale = 66 + bottom.bit_len() as i64 - top.bit_len() as i64;
    let (quotient, remainder) = match usize::try_from(scale) {
        Ok(shift) => (top << shift).div_rem(bottom),
        Err(_) => top.div_rem(bottom << scale.unsigned_abs() as usize),
    };
    let magnitude = float::scale((quotient | UBig::from(!remainder.is_zero())).to_f64().value(), -scale);
    if magnitude.is_infinite() {
        return Err(overflow_error("integer division result too large for a float"));
    }
    Ok(if dividend.sign() == divisor.sign() { magnitude } else { -magnitude })
}

/// `pow(base, exponent, modulus)`.
pub fn modular_power(base: &Value, exponent: &Value, modulus: &Value) -> Result<Value> {
    if ![base, exponent, modulus].into_iter().all(is_integer) {
        return Err(Fault::type_error("pow() 3rd argument not allowed unless all arguments are integers"));
    }
    let (base, exponent, modulus) = (to_integer(base)?, to_integer(exponent)?, to_integer(modulus)?);
    let magnitude = (&modulus).unsigned_abs();
    if magnitude.is_zero() {
        return Err(value_error("pow() 3rd argument cannot be 0"));
    }
    if magnitude.is_one() {
        return Ok(Value::Int(0));
    }
    let ring = ConstDivisor::new(magnitude);
    let mut factor = ring.reduce(base);
    if is_negative(&exponent) {
        factor = factor.inv().ok_or_else(|| value_error("base is not invertible for the given modulus"))?;
    }
    let exponent = exponent.unsigned_abs();
    let mut result = ring.reduce(1u8);
    for bit in (0..exponent.bit_len()).rev() {
        meter::work(words(&modulus) as u64)?;
        result = result.sqr();
        if exponent.bit(bit) {
            result *= &factor;
        }
    }
    Ok(floor_remainder(&result.residue().into(), &modulus).into())
}
