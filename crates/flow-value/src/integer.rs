//! Arithmetic on integers of any size that obeys the meter, and rounds down.

use dashu_int::ops::DivRem;

use crate::{IBig, Result, meter};

#[inline]
pub fn words(integer: &IBig) -> usize {
    integer.as_sign_words().1.len()
}

/// Meters the making of an integer of this many words.
#[inline(always)]
pub fn charge(words: usize) -> Result<()> {
    /// Far more than any machine can multiply in a useful time, and far less than aborts an allocation.
    const MOST_WORDS: usize = 1 << 30;
    if words > MOST_WORDS {
        return Err(meter::out_of_memory());
    }
    meter::reserve(words * size_of::<u64>())?;
    meter::work(words as u64 / 4)
}

/// `divisor` must not be zero.
pub fn floor_divmod(dividend: &IBig, divisor: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = dividend.div_rem(divisor);
    if !remainder.is_zero() && remainder.sign() != divisor.sign() {
        (quotient - IBig::ONE, remainder + divisor)
    } else {
        (quotient, remainder)
    }
}

/// The second half of [`floor_divmod`], with no quotient to allocate.
#[inline]
pub fn floor_remainder(dividend: &IBig, divisor: &IBig) -> IBig {
    let remainder = dividend % divisor;
    if !remainder.is_zero() && remainder.sign() != divisor.sign() { remainder + divisor } else { remainder }
}
