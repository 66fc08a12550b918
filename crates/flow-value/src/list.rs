use std::cell::{Ref, RefCell, RefMut};
use std::ops::Deref;
use std::rc::Rc;

use crate::Value;
use crate::release::release;

/// A shared list that can change in place.
///
/// A borrow must end before code that could reach the same list runs: a callback, or a read of another
/// value while this one is borrowed mutably.
#[derive(Clone, Default)]
pub struct List(Rc<RefCell<Items>>);

/// A shared sequence that never changes.
#[derive(Clone, Default)]
pub struct Tuple(Rc<Items>);

#[derive(Default)]
struct Items {
    values: Vec<Value>,
    /// How many of the first values are known to hold no others.
    flat: usize,
    /// How many of the first values are known to be immediate.
    plain: usize,
}

/// How many more values a store looks at, on the way to knowing that its place is `plain`.
const LOOK_AHEAD: usize = 16;

impl Items {
    #[inline]
    fn new(values: Vec<Value>) -> Self {
        Self { values, flat: 0, plain: 0 }
    }

    #[inline(never)]
    fn set(&mut self, index: usize, value: &Value) -> Option<()> {
        self.values.get_mut(index)?.store(value.clone());
        if value.is_immediate() {
            self.plain += self.values[self.plain..]
                .iter()
                .take(LOOK_AHEAD)
                .take_while(|value| value.is_immediate())
                .count();
        } else {
            self.plain = self.plain.min(index);
            self.flat = if is_leaf(value) { self.flat } else { self.flat.min(index) };
        }
        Some(())
    }
}

fn is_leaf(value: &Value) -> bool {
    value.is_immediate() || matches!(value, Value::BigInt(_) | Value::Text(_) | Value::Bytes(_))
}

impl Drop for Items {
    #[inline]
    fn drop(&mut self) {
        if self.values[self.plain..].iter().all(Value::is_immediate) {
            // Skips a call to drop each item.
            self.values.drain(..).for_each(std::mem::forget);
        } else {
            release(std::mem::take(&mut self.values));
        }
    }
}

impl List {
    #[inline]
    pub fn new(items: Vec<Value>) -> Self {
        Self(Rc::new(RefCell::new(Items::new(items))))
    }

    #[inline]
    pub fn borrow(&self) -> Ref<'_, Vec<Value>> {
        Ref::map(self.0.borrow(), |items| &items.values)
    }

    #[inline]
    pub fn borrow_mut(&self) -> RefMut<'_, Vec<Value>> {
        RefMut::map(self.0.borrow_mut(), |items| {
            (items.flat, items.plain) = (0, 0);
            &mut items.values
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.borrow().len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Value> {
        Some(self.borrow().get(index)?.clone())
    }

    /// Hints that this item will soon be used.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.borrow().get(index).inspect(|item| item.prefetch());
    }

    /// Replaces an item, if there is one at `index`.
    #[inline(always)]
    pub fn set(&self, index: usize, item: &Value) -> Option<()> {
        let items = &mut *self.0.borrow_mut();
        if index >= items.plain || !item.is_immediate() {
            return items.set(index, item);
        }
        // Not looking at the old item spares a long list a wait for memory.
        std::mem::forget(std::mem::replace(items.values.get_mut(index)?, item.clone()));
        Some(())
    }

    #[inline]
    pub fn push(&self, item: Value) {
        // `push` would copy the item with the wide load that `words.rs` avoids.
        self.0.borrow_mut().values.push_mut(Value::Unset).store(item);
    }

    pub fn pop(&self) -> Option<Value> {
        let Items { values, flat, plain } = &mut *self.0.borrow_mut();
        let last = values.pop();
        (*flat, *plain) = (values.len().min(*flat), values.len().min(*plain));
        last
    }

    /// Whether every item is a number, a string or the like. After a `push`, `pop` or `set`, only the new items are looked at.
    pub fn is_flat(&self) -> bool {
        let Items { values, flat, plain } = &mut *self.0.borrow_mut();
        if *plain >= *flat {
            *plain += values[*plain..].iter().take_while(|value| value.is_immediate()).count();
        }
        *flat = (*flat).max(*plain);
        *flat += values[*flat..].iter().take_while(|value| is_leaf(value)).count();
        *flat == values.len()
    }

    pub fn to_vec(&self) -> Vec<Value> {
        self.borrow().clone()
    }

    /// Whether no other value shares this list, so that a change cannot be seen elsewhere.
    #[inline]
    pub fn is_unique(&self) -> bool {
        Rc::strong_count(&self.0) == 1
    }

    #[inline]
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl Tuple {
    pub fn new(items: Vec<Value>) -> Self {
        Self(Rc::new(Items::new(items)))
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl Deref for Tuple {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0.values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_store_frees_what_it_replaces_and_the_list_frees_the_rest() {
        let big = Rc::new(crate::IBig::ONE << 100);
        let (owner, list) = (Value::BigInt(big.clone()), List::new(vec![Value::None; 40]));
        for (index, item, owners) in
            [(39, &Value::None, 2), (3, &owner, 3), (3, &1.into(), 2), (0, &1.into(), 2), (5, &owner, 3)]
        {
            assert_eq!((list.set(index, item), Rc::strong_count(&big)), (Some(()), owners));
        }
        assert!(list.is_flat() && list.set(40, &owner).is_none());
        list.set(1, &Value::list(Vec::new()));
        assert!(!list.is_flat());
        drop(list);
        assert_eq!(Rc::strong_count(&big), 2);
    }

    #[test]
    fn flatness_follows_every_change() {
        let list = List::new(vec![1.into(), "a".into()]);
        assert!(list.is_flat());
        list.borrow_mut()[0] = Value::list(Vec::new());
        assert!(!list.is_flat());
        list.borrow_mut().clear();
        assert!(list.is_flat());
        list.push(Value::tuple(Vec::new()));
        assert!(!list.is_flat());
        list.pop();
        list.push(1.into());
        assert!(list.is_flat() && list.pop().is_some());
        list.push(Value::list(Vec::new()));
        assert!(!list.is_flat());
    }
}
