//! One call in progress.

use std::rc::Rc;

use flow_value::{Value, meter};

use super::closure::{Closure, Unit};
use super::registers::Registers;
use crate::code::{FunctionCode, NOWHERE, Reg};

/// The invariant: its activation has registers up to `end`. Whoever makes a frame sees to that.
pub(super) struct Frame {
    pub unit: Rc<Unit>,
    /// The next instruction.
    pub pc: usize,
    /// The number of frames, this one included.
    pub depth: usize,
    /// Where its registers start and end.
    pub base: usize,
    pub end: usize,
    pub function: u32,
    pub first_temporary: Reg,
    /// The caller's register for the result.
    pub result: Reg,
}

impl Frame {
    /// A call from `caller`, whose register `result` receives its value.
    #[inline(always)]
    pub fn of(closure: &Closure, function: &FunctionCode, caller: Option<&Self>, result: Reg) -> Self {
        let (depth, base) = caller.map_or((0, 0), |caller| (caller.depth, caller.end));
        Self {
            unit: closure.unit.clone(),
            pc: function.start,
            depth: depth + 1,
            base,
            end: base + function.registers,
            function: closure.function,
            first_temporary: function.first_temporary,
            result,
        }
    }

    pub fn code(&self) -> &FunctionCode {
        &self.unit.code.functions[self.function as usize]
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.end - self.base
    }

    /// Its registers, with the unset ones above them. `unit` must be its own.
    #[inline(always)]
    pub fn registers<'a>(&self, all: &'a mut [Value], unit: &'a Unit) -> Registers<'a> {
        debug_assert!(std::ptr::eq(unit, &*self.unit) && self.end <= all.len());
        Registers {
            values: &mut all[self.base..],
            constants: &unit.constants,
            first_temporary: self.first_temporary,
        }
    }

    /// Gives one of its registers a value, unless that is [`NOWHERE`].
    #[inline(always)]
    pub fn deliver(&self, all: &mut [Value], register: Reg, value: Value) {
        if register != NOWHERE {
            all[self.base + register.index()].store(value);
        }
    }

    /// The frame of a call from this one, if its arguments need only be copied and both frames fit in `room`.
    #[inline(always)]
    pub fn plain_call(&self, closure: &Closure, arguments: usize, room: usize, result: Reg) -> Option<Self> {
        let function = closure.code();
        (function.plain_arity.contains(&arguments) && self.size() + function.registers <= room)
            .then(|| Self::of(closure, function, Some(self), result))
    }

    /// Lets the callee of a tail call take the place of this frame. `registers` start with its own.
    #[inline(never)]
    pub fn replace_by(&mut self, callee: Self, registers: &mut [Value]) {
        let (distance, size) = (self.size(), callee.size());
        registers[..distance].iter_mut().for_each(Value::clear);
        for register in 0..size {
            let value = registers[distance + register].take();
            registers[register].store(value);
        }
        *self =
            Self { depth: self.depth, base: self.base, end: self.base + size, result: self.result, ..callee };
        meter::leave(1);
    }
}
