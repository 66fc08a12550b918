use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

use crate::key::hash_bytes;
use crate::keys::Keys;
use crate::release::release;
use crate::{HashedName, Result, Text, Value, key_hash, same_key};

/// A shared [`Table`] that can change in place. Its borrows follow the rule of [`List`](crate::List).
#[derive(Clone, Default)]
pub struct Map(Rc<RefCell<Table>>);

impl Map {
    pub fn new(table: Table) -> Self {
        Self(Rc::new(RefCell::new(table)))
    }

    #[inline]
    pub fn borrow(&self) -> Ref<'_, Table> {
        self.0.borrow()
    }

    #[inline]
    pub fn borrow_mut(&self) -> RefMut<'_, Table> {
        self.0.borrow_mut()
    }

    /// Whether no other value shares this map.
    pub fn is_unique(&self) -> bool {
        Rc::strong_count(&self.0) == 1
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

/// Keys and values in order of insertion. Keys compare by [`same_key`].
///
/// `indexmap` does not serve here: comparing keys can fail, removal must keep the order in constant time,
/// and the many [`Records`](crate::Records) of a data file should share their keys.
#[derive(Clone, Default)]
pub struct Table {
    /// Copied before they change, if another table has them too.
    pub(crate) keys: Option<Rc<Keys>>,
    /// At the places of their keys. Any beyond those are unset, and are room to grow.
    pub(crate) values: Box<[Value]>,
}

impl Table {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_capacity(capacity: usize) -> Self {
        Self { keys: None, values: std::iter::repeat_with(Value::default).take(capacity).collect() }
    }

    pub fn from_names<N: Into<Text>>(pairs: impl IntoIterator<Item = (N, Value)>) -> Self {
        let pairs = pairs.into_iter();
        let mut table = Self::with_capacity(pairs.size_hint().0);
        for (name, value) in pairs {
            table.insert_name(name.into(), value);
        }
        table
    }

    pub fn len(&self) -> usize {
        self.keys.as_ref().map_or(0, |keys| keys.live())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Result<Option<&Value>> {
        Ok(self.find_key(key_hash(key)?, key)?.map(|at| &self.values[at]))
    }

    pub fn get_mut(&mut self, key: &Value) -> Result<Option<&mut Value>> {
        Ok(self.find_key(key_hash(key)?, key)?.map(|at| &mut self.values[at]))
    }

    #[inline(always)]
    pub fn get_name(&self, name: &Text) -> Option<&Value> {
        self.find_text(name).map(|at| &self.values[at])
    }

    pub fn get_str(&self, name: &str) -> Option<&Value> {
        self.find(hash_bytes(name.as_bytes()), |key| key.as_str() == Some(name)).map(|at| &self.values[at])
    }

    #[inline]
    pub fn get_name_mut(&mut self, name: &Text) -> Option<&mut Value> {
        self.find_text(name).map(|at| &mut self.values[at])
    }

    #[inline(always)]
    pub fn get_hashed(&self, name: &HashedName) -> Option<&Value> {
        self.find(name.hash, |key| name.is(key)).map(|at| &self.values[at])
    }

    /// Stores a value and returns the former one. A key that is already there keeps its place.
    pub fn insert(&mut self, key: Value, value: Value) -> Result<Option<Value>> {
        let hash = key_hash(&key)?;
        let found = self.find_key(hash, &key)?;
        Ok(self.put(found, hash, key, value))
    }

    pub fn insert_name(&mut self, name: Text, value: Value) -> Option<Value> {
        let found = self.find_text(&name);
        self.put(found, name.hash(), name.into(), value)
    }

    pub fn remove(&mut self, key: &Value) -> Result<Option<Value>> {
        Ok(self.find_key(key_hash(key)?, key)?.and_then(|at| Some(self.remove_at(at)?.1)))
    }

    /// Removes the newest entry.
    pub fn pop(&mut self) -> Option<(Value, Value)> {
        self.places().len().checked_sub(1).and_then(|last| self.remove_at(last))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> + Clone {
        self.places().iter().map(|(_, key)| key).zip(&self.values).filter(|(key, _)| key.is_set())
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> + Clone {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + Clone {
        self.iter().map(|(_, value)| value)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let places = self.keys.as_ref().map_or(&[][..], |keys| keys.places());
        places.iter().zip(&mut self.values).filter(|((_, key), _)| key.is_set()).map(|(_, value)| value)
    }

    /// The first entry at or after `position`, which moves past it. Walks a table without holding a borrow.
    pub fn next_entry(&self, position: &mut usize) -> Option<(&Value, &Value)> {
        let skipped = self.places().get(*position..)?.iter().position(|(_, key)| key.is_set())?;
        *position += skipped + 1;
        Some((&self.places()[*position - 1].1, &self.values[*position - 1]))
    }

    fn places(&self) -> &[(u64, Value)] {
        self.keys.as_ref().map_or(&[], |keys| keys.places())
    }

    #[inline(always)]
    fn find(&self, hash: u64, is_key: impl FnMut(&Value) -> bool) -> Option<usize> {
        self.keys.as_ref()?.find(hash, is_key)
    }

    #[inline(always)]
    fn find_text(&self, name: &Text) -> Option<usize> {
        self.find(name.hash(), |key| matches!(key, Value::Text(key) if key == name))
    }

    #[inline]
    fn find_key(&self, hash: u64, wanted: &Value) -> Result<Option<usize>> {
        let mut failure = None;
        let found = self.find(hash, |key| {
            same_key(key, wanted).unwrap_or_else(|fault| {
                failure = Some(fault);
                true
            })
        });
        failure.map_or(Ok(found), Err)
    }

    #[inline(always)]
    fn put(&mut self, found: Option<usize>, hash: u64, key: Value, value: Value) -> Option<Value> {
        if let Some(at) = found {
            return Some(std::mem::replace(&mut self.values[at], value));
        }
        let at = Rc::make_mut(self.keys.get_or_insert_default()).push(hash, key);
        if at == self.values.len() {
            self.grow();
        }
        self.values[at].store(value);
        None
    }

    #[inline(never)]
    fn grow(&mut self) {
        const LEAST_ROOM: usize = 4;
        let mut values = Vec::from(std::mem::take(&mut self.values));
        let room = (2 * values.len()).max(LEAST_ROOM);
        values.reserve_exact(room - values.len());
        values.resize_with(room, Value::default);
        self.values = values.into();
    }

    fn remove_at(&mut self, at: usize) -> Option<(Value, Value)> {
        let keys = Rc::make_mut(self.keys.as_mut()?);
        let removed = (keys.remove(at), self.values[at].take());
        if keys.live() * 2 < keys.places().len() {
            keys.compact(&mut self.values);
        }
        Some(removed)
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        release((self.keys.take(), std::mem::take(&mut self.values)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_numbers_are_one_key() -> Result<()> {
        let mut table = Table::new();
        for key in [Value::Int(1), Value::Float(1.0), Value::Bool(true), Value::Float(1.5)] {
            table.insert(key.clone(), key)?;
        }
        assert_eq!(format!("{:?}", table.iter().collect::<Vec<_>>()), "[(1, true), (1.5, 1.5)]");
        Ok(())
    }

    #[test]
    fn removal_keeps_the_order_and_the_index() -> Result<()> {
        let mut table = Table::new();
        for key in 0..100 {
            table.insert(key.into(), (key * 2).into())?;
        }
        for key in (0..100).filter(|key| key % 10 != 0) {
            assert!(table.remove(&key.into())?.is_some());
        }
        table.insert(5.into(), Value::None)?;
        let keys: Vec<_> = table.keys().filter_map(Value::as_int).collect();
        assert_eq!(keys, [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 5]);
        assert_eq!(table.get(&70.into())?.and_then(Value::as_int), Some(140));
        Ok(())
    }
}
