//! How instructions name registers and constants: by their offsets in bytes, which the machine need not scale.

use flow_value::Value;

const STRIDE: u32 = size_of::<Value>() as u32;

/// A function has fewer registers than this, and a module fewer constants.
pub(crate) const MOST_VALUES: u32 = i32::MAX as u32 / STRIDE;

/// The invariant: a multiple of the size of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reg(u32);

/// As a destination: drop the result.
pub(crate) const NOWHERE: Reg = Reg(u32::MAX / STRIDE * STRIDE);

impl Reg {
    /// An index that is too high gives a register that no function has.
    pub fn at(index: u32) -> Self {
        Self(index.min(MOST_VALUES) * STRIDE)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 / STRIDE) as usize
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Add<u32> for Reg {
    type Output = Self;

    fn add(self, count: u32) -> Self {
        Self::at(self.0 / STRIDE + count)
    }
}

/// A register or a constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Operand(u32);

impl Operand {
    const CONSTANT: u32 = 1 << 31;

    pub fn register(register: Reg) -> Self {
        Self(register.0)
    }

    pub fn constant(index: u32) -> Self {
        Self(Reg::at(index).0 | Self::CONSTANT)
    }

    #[inline(always)]
    pub fn as_register(self) -> Option<Reg> {
        (self.0 & Self::CONSTANT == 0).then_some(Reg(self.0))
    }

    /// The register, if this is one from `first` on. Taken as signed, every constant is below them.
    #[inline(always)]
    pub fn as_register_from(self, first: Reg) -> Option<Reg> {
        (self.0.cast_signed() >= first.0.cast_signed()).then_some(Reg(self.0))
    }

    /// Where it is among the constants, or else among the registers.
    #[inline(always)]
    pub fn position(self) -> Reg {
        Reg(self.0 & !Self::CONSTANT)
    }
}
