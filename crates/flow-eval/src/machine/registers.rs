//! One frame's registers and constants, as instructions see them.
//!
//! Checking each index would be a fifth of the loop's machine instructions. The invariant that replaces it: an
//! index given here comes from an instruction of the frame's own function, which `compile/bounds.rs` has
//! checked against the same lengths. Debug builds check again.
#![expect(unsafe_code)]

use flow_value::Value;
use smallvec::SmallVec;

use super::closure::Closure;
use crate::code::{LOOP_STATE_SIZE, NOWHERE, Operand, Reg};

pub(super) type LoopState = [Value; LOOP_STATE_SIZE as usize];

pub(super) struct Registers<'a> {
    /// The frame's own, and then those that are free for a call.
    pub values: &'a mut [Value],
    pub constants: &'a [Value],
    pub first_temporary: Reg,
}

/// Takes the slices apart, since passing `Registers` to a call would keep it in memory for the whole loop.
#[inline(never)]
fn read_many<'a>(
    values: &'a [Value],
    constants: &'a [Value],
    operands: &[Operand],
) -> SmallVec<[&'a Value; 8]> {
    let read = |operand: &Operand| match operand.as_register() {
        Some(register) => &values[register.index()],
        None => &constants[operand.position().index()],
    };
    operands.iter().map(read).collect()
}

#[inline(always)]
fn discard(value: Value) {
    let mut held = std::mem::ManuallyDrop::new(value);
    held.clear();
}

impl Registers<'_> {
    #[inline(always)]
    pub fn get(&self, register: Reg) -> &Value {
        debug_assert!(register.index() < self.values.len());
        // SAFETY: the invariant, and that of `Reg`.
        unsafe { &*self.values.as_ptr().byte_add(register.offset()) }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, register: Reg) -> &mut Value {
        debug_assert!(register.index() < self.values.len());
        // SAFETY: as for `get`.
        unsafe { &mut *self.values.as_mut_ptr().byte_add(register.offset()) }
    }

    #[inline(always)]
    pub fn set(&mut self, register: Reg, value: Value) {
        self.get_mut(register).store(value);
    }

    /// As `set`, but the register may be [`NOWHERE`].
    #[inline(always)]
    pub fn deliver(&mut self, register: Reg, value: Value) {
        if register == NOWHERE { discard(value) } else { self.set(register, value) }
    }

    #[inline(always)]
    pub fn loop_state(&mut self, first: Reg) -> &mut LoopState {
        debug_assert!((first + (LOOP_STATE_SIZE - 1)).index() < self.values.len());
        // SAFETY: as for `get`. The invariant covers the last register of a loop's state too.
        unsafe { &mut *self.values.as_mut_ptr().byte_add(first.offset()).cast() }
    }

    #[inline(always)]
    pub fn read(&self, operand: Operand) -> &Value {
        let among = if operand.as_register().is_some() { &*self.values } else { self.constants };
        debug_assert!(operand.position().index() < among.len());
        // SAFETY: as for `get`, since a unit has a value for each constant of its code.
        unsafe { &*among.as_ptr().byte_add(operand.position().offset()) }
    }

    /// Lends the values of any number of operands.
    #[inline(always)]
    pub fn lend<T>(&self, operands: &[Operand], borrower: impl FnOnce(&[&Value]) -> T) -> T {
        let many;
        let (read, unset) = (|operand| self.read(operand), &Value::Unset);
        let few = match *operands {
            [a] => [read(a), unset, unset, unset],
            [a, b] => [read(a), read(b), unset, unset],
            [a, b, c] => [read(a), read(b), read(c), unset],
            [a, b, c, d] => [read(a), read(b), read(c), read(d)],
            _ => [unset; 4],
        };
        borrower(match few.get(..operands.len()) {
            Some(values) => values,
            None => {
                many = read_many(self.values, self.constants, operands);
                &many
            }
        })
    }

    /// Fills the registers of a plain call of the closure `callee`, which start after the frame's `own`.
    #[inline(always)]
    pub fn pass(&mut self, callee: Operand, arguments: &[Operand], own: usize, captures: bool) {
        let (values, fresh) = self.values.split_at_mut(own);
        let mut caller =
            Registers { values, constants: self.constants, first_temporary: self.first_temporary };
        if captures && let Some(closure) = caller.read(callee).downcast::<Closure>() {
            closure.place_cells(fresh);
        }
        for (parameter, argument) in fresh.iter_mut().zip(arguments) {
            parameter.store(caller.take(*argument));
        }
        caller.release(callee);
    }

    /// The same registers, for a call that is not in line. Lending `self` would keep it in memory for the whole loop.
    #[inline(always)]
    pub fn lent(&mut self) -> Registers<'_> {
        Registers { values: self.values, constants: self.constants, first_temporary: self.first_temporary }
    }

    /// Ends the use of an operand that was read.
    #[inline(always)]
    pub fn release(&mut self, operand: Operand) {
        if let Some(register) = operand.as_register_from(self.first_temporary) {
            self.get_mut(register).clear();
        }
    }

    #[inline(always)]
    pub fn release_all(&mut self, operands: &[Operand]) {
        for operand in operands {
            self.release(*operand);
        }
    }

    /// Reads and releases.
    #[inline(always)]
    pub fn take(&mut self, operand: Operand) -> Value {
        match operand.as_register_from(self.first_temporary) {
            Some(register) => self.get_mut(register).take(),
            None => self.read(operand).clone(),
        }
    }
}
