//! The keys of a [`Table`](crate::Table), apart from its values so that tables can share them.

use hashbrown::HashTable;

use crate::Value;

/// Up to this many keys are searched in a line, with no index to allocate.
const SMALL: usize = 8;

/// Keys in order of insertion. A removed one keeps its place, unset, until [`Self::compact`].
#[derive(Clone, Default)]
pub(crate) struct Keys {
    /// Has the [`bit_of`] every key, so that most searches of a small table for another name end at once.
    filter: u64,
    places: Vec<(u64, Value)>,
    index: Option<Box<HashTable<usize>>>,
    live: usize,
}

#[inline(always)]
fn bit_of(hash: u64) -> u64 {
    1 << (hash >> 32 & 63)
}

impl Keys {
    /// The hash and key at each place.
    #[inline(always)]
    pub fn places(&self) -> &[(u64, Value)] {
        &self.places
    }

    #[inline(always)]
    pub fn live(&self) -> usize {
        self.live
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, mut is_key: impl FnMut(&Value) -> bool) -> Option<usize> {
        match &self.index {
            _ if self.filter & bit_of(hash) == 0 => None,
            None => self.places.iter().position(|(other, key)| *other == hash && is_key(key)),
            Some(index) => self.find_indexed(index, hash, is_key),
        }
    }

    #[inline(never)]
    fn find_indexed(
        &self,
        index: &HashTable<usize>,
        hash: u64,
        mut is_key: impl FnMut(&Value) -> bool,
    ) -> Option<usize> {
        index.find(hash, |&at| self.places[at].0 == hash && is_key(&self.places[at].1)).copied()
    }

    /// Adds a key that is not there yet, and gives its place.
    #[inline(always)]
    pub fn push(&mut self, hash: u64, key: Value) -> usize {
        let at = self.places.len();
        self.places.push_mut((hash, Value::Unset)).1.store(key);
        self.filter |= bit_of(hash);
        self.live += 1;
        if self.index.is_some() || at >= SMALL {
            self.index_newest();
        }
        at
    }

    #[inline(never)]
    fn index_newest(&mut self) {
        let (hash_at, newest) = (|&at: &usize| self.places[at].0, self.places.len() - 1);
        match &mut self.index {
            Some(index) => _ = index.insert_unique(hash_at(&newest), newest, hash_at),
            None => self.build_index(),
        }
    }

    fn build_index(&mut self) {
        let mut index = HashTable::with_capacity(self.live * 2);
        for (at, (hash, _)) in self.places.iter().enumerate().filter(|(_, (_, key))| key.is_set()) {
            index.insert_unique(*hash, at, |&other| self.places[other].0);
        }
        self.index = Some(Box::new(index));
    }

    /// The last place is never left empty.
    pub fn remove(&mut self, at: usize) -> Value {
        let (hash, key) = std::mem::take(&mut self.places[at]);
        if let Some(Ok(indexed)) =
            self.index.as_mut().map(|index| index.find_entry(hash, |&other| other == at))
        {
            indexed.remove();
        }
        self.live -= 1;
        while self.places.pop_if(|(_, key)| !key.is_set()).is_some() {}
        key
    }

    /// Closes the gaps, here and in the values that lie at the same places.
    pub fn compact(&mut self, values: &mut [Value]) {
        let kept = (0..self.places.len()).filter(|at| self.places[*at].1.is_set());
        kept.enumerate().for_each(|(to, from)| values.swap(to, from));
        self.places.retain(|(_, key)| key.is_set());
        self.index = None;
        if self.live > SMALL {
            self.build_index();
        }
    }
}
