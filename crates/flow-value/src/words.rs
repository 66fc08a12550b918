//! Moves and clones a value as its two words.
//!
//! A value is made by two 8-byte stores, but the compiler copies it with one 16-byte load, which the
//! processor cannot serve until both stores have finished. That stall was the largest single cost of calling
//! a builtin. Volatile accesses are the one way to keep the loads apart.
#![expect(unsafe_code)]

use std::marker::PhantomData;
use std::mem::{ManuallyDrop, MaybeUninit, forget, transmute};

use crate::{Result, Value};

/// It keeps a pointer's provenance, and may hold the padding of a small payload.
type Word = MaybeUninit<u64>;

impl Value {
    /// A bit-for-bit copy.
    ///
    /// # Safety
    ///
    /// What the value owns now has two owners. The caller must forget one, or count the second.
    #[inline(always)]
    unsafe fn read_words(&self) -> Self {
        let words = std::ptr::from_ref(self).cast::<Word>();
        // SAFETY: a value is two aligned words (`repr(u64)`, and `transmute` checks the size), any bytes are a
        // valid `Word`, and the same bytes are the same valid value.
        unsafe { transmute::<[Word; 2], Self>([words.read_volatile(), words.add(1).read_volatile()]) }
    }

    /// Assigns, without the call to drop the old value when that owns no memory.
    #[inline(always)]
    pub fn store(&mut self, value: Self) {
        // SAFETY: any bytes are valid `Word`s, and `value` is consumed.
        let [tag, payload] = unsafe { transmute::<Self, [Word; 2]>(value) };
        // SAFETY: these are the words of that value. An immediate owns nothing, so it may be overwritten.
        unsafe {
            if self.is_immediate() {
                self.write_words(tag, payload)
            } else {
                self.replace_owner(tag, payload)
            }
        }
    }

    /// # Safety
    ///
    /// The words must be those of a value, which is consumed. The old value is forgotten.
    #[inline(always)]
    unsafe fn write_words(&mut self, tag: Word, payload: Word) {
        let words = std::ptr::from_mut(self).cast::<Word>();
        // SAFETY: the layout is as in `read_words`.
        unsafe {
            words.write_volatile(tag);
            words.add(1).write_volatile(payload);
        }
    }

    /// Does all of a `store`, so that its caller has nothing to keep across the call.
    ///
    /// # Safety
    ///
    /// The words must be those of a value, which is consumed.
    #[inline(never)]
    unsafe fn replace_owner(&mut self, tag: Word, payload: Word) {
        // SAFETY: the old value is forgotten here, and so has one owner again.
        unsafe {
            let old = self.read_words();
            self.write_words(tag, payload);
            old.discard();
        }
    }

    /// Leaves `Unset`.
    #[inline(always)]
    pub fn clear(&mut self) {
        if self.is_immediate() { forget(std::mem::take(self)) } else { self.release() }
    }

    #[inline(never)]
    fn release(&mut self) {
        self.take().discard();
    }

    /// Drops in line, where the compiler's own drop is a call.
    #[inline(always)]
    fn discard(self) {
        match self {
            Self::Unset | Self::None | Self::Bool(_) | Self::Int(_) | Self::Float(_) | Self::Char(_) => {
                forget(self)
            }
            Self::BigInt(big) => drop(big),
            Self::Text(text) => drop(text),
            Self::Bytes(bytes) => drop(bytes),
            Self::List(list) => drop(list),
            Self::Tuple(tuple) => drop(tuple),
            Self::Map(map) => drop(map),
            Self::Object(handle) => drop(handle),
        }
    }

    /// Moves the value out, and leaves `Unset`.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        // SAFETY: the original is forgotten on the next line.
        let value = unsafe { self.read_words() };
        forget(std::mem::take(self));
        value
    }

    /// The same value, for when it has just been returned through memory.
    #[inline(always)]
    pub fn reloaded(self) -> Self {
        // SAFETY: these are the words of a value, which is consumed.
        unsafe { transmute::<[Word; 2], Self>(self.into_words(|word| word.read_volatile())) }
    }

    /// Hands what the value owns to the caller.
    #[inline(always)]
    fn into_words(self, read: impl Fn(*const Word) -> Word) -> [Word; 2] {
        let value = ManuallyDrop::new(self);
        let words = std::ptr::from_ref(&*value).cast::<Word>();
        match *value {
            // One byte was stored, so one must be loaded. Widening it keeps the next copy to whole words.
            Self::Bool(truth) => {
                [read(words), Word::new(u64::from_ne_bytes([truth.into(), 0, 0, 0, 0, 0, 0, 0]))]
            }
            _ => [read(words), read(words.wrapping_add(1))],
        }
    }
}

/// A `Result<Value>` in a form that a function returns in registers rather than through memory.
// The invariant: these are the words of one `Result<Value>`. Dropping them would leak it.
#[must_use]
pub struct Returned(Word, Word, PhantomData<Result<Value>>);

impl From<Result<Value>> for Returned {
    #[inline(always)]
    fn from(result: Result<Value>) -> Self {
        // SAFETY: `into_words` reads within its value, and the words of a value make that value. Any bytes are
        // valid `Word`s, and `transmute` checks the size.
        let [first, second] = unsafe {
            let widen = |value: Value| transmute::<[Word; 2], Value>(value.into_words(|word| word.read()));
            transmute::<Result<Value>, [Word; 2]>(result.map(widen))
        };
        Self(first, second, PhantomData)
    }
}

impl Returned {
    #[inline(always)]
    pub fn into_result(self) -> Result<Value> {
        // SAFETY: the invariant.
        unsafe { transmute::<[Word; 2], Result<Value>>([self.0, self.1]) }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        // SAFETY: an owner is counted below, if there is anything to own.
        let copy = unsafe { self.read_words() };
        // Asking the copy keeps this a comparison, apart from the jump table of the match.
        if copy.is_immediate() {
            return copy;
        }
        match self {
            Self::Unset | Self::None | Self::Bool(_) | Self::Int(_) | Self::Float(_) | Self::Char(_) => {}
            Self::BigInt(big) => forget(big.clone()),
            Self::Text(text) => forget(text.clone()),
            Self::Bytes(bytes) => forget(bytes.clone()),
            Self::List(list) => forget(list.clone()),
            Self::Tuple(tuple) => forget(tuple.clone()),
            Self::Map(map) => forget(map.clone()),
            Self::Object(handle) => forget(handle.clone()),
        }
        copy
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;

    #[test]
    fn owners_are_counted_exactly() {
        let big = Rc::new(crate::IBig::ONE << 100);
        let mut first = Value::BigInt(big.clone());
        let copies = [first.clone(), first.take().reloaded()];
        assert_eq!((Rc::strong_count(&big), first.is_set()), (3, false));
        drop(copies);
        assert_eq!(Rc::strong_count(&big), 1);
    }

    #[test]
    fn a_result_comes_back_as_it_was_returned() {
        let round_trip = |result: Result<Value>| Returned::from(result).into_result();
        assert!(matches!(round_trip(Ok(true.into())), Ok(Value::Bool(true))));
        assert_eq!(round_trip(Ok("more than a word".into())).unwrap().as_str(), Some("more than a word"));
        assert_eq!(round_trip(Err(crate::Fault::error("no"))).unwrap_err().message, "no");
    }

    #[test]
    fn a_flag_survives_widening() {
        assert!(matches!(
            [true, false].map(|flag| Value::Bool(flag).reloaded()),
            [Value::Bool(true), Value::Bool(false)]
        ));
    }
}
