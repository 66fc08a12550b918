//! The place of the next instruction, as a pointer that is read unchecked. That spares an integer loop a tenth of
//! its machine instructions.
//!
//! The invariant, as for [registers](super::registers): it is only ever given a place inside the running
//! function, whose last instruction never falls through. `compile/bounds.rs` has checked both.
#![expect(unsafe_code)]

use crate::code::{Op, Place};

/// Fixes where the code after this lies within cache lines. Left to the linker, dispatch straddles two in one
/// build of four, and integer loops then take a third longer.
#[inline(always)]
pub(super) fn align_code() {
    // SAFETY: it adds only instructions that do nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!(".p2align 6", options(nomem, nostack, preserves_flags));
    }
}

/// Keeps the code before this from being shared with that before another `LINE`. Instructions that end alike would
/// else take one more jump, which costs integer loops a fifth.
#[inline(always)]
pub(super) fn keep_apart<const LINE: u32>() {
    // SAFETY: it adds only a comment.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    unsafe {
        std::arch::asm!("/* {} */", const LINE, options(nostack, preserves_flags));
    }
}

pub(super) struct Instructions<'a> {
    all: &'a [Op],
    next: *const Op,
}

impl<'a> Instructions<'a> {
    #[inline(always)]
    pub fn new(all: &'a [Op], pc: usize) -> Self {
        Self { all, next: all.as_ptr().wrapping_add(pc) }
    }

    #[inline(always)]
    pub fn fetch(&mut self) -> &'a Op {
        debug_assert!(self.pc() < self.all.len());
        // SAFETY: the invariant.
        let op = unsafe { &*self.next };
        self.next = self.next.wrapping_add(1);
        op
    }

    #[inline(always)]
    pub fn jump(&mut self, pc: usize) {
        *self = Self::new(self.all, pc);
    }

    /// Of the instruction that was fetched last.
    #[inline(always)]
    pub fn place(&self) -> Place {
        Place(self.next.addr())
    }

    /// The index of the next instruction.
    #[inline(always)]
    pub fn pc(&self) -> usize {
        (self.next.addr() - self.all.as_ptr().addr()) / size_of::<Op>()
    }
}
