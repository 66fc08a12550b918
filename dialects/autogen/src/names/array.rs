use flow_value::{SparseArray, Table, Text, Value};

/// An index and its value.
pub type Entry = (i64, Value);

/// The entries of one name.
pub enum Array {
    One(Entry),
    /// A [`SparseArray`].
    Many(Value),
}

impl Array {
    /// Most names have one entry, at index 0. A group stores that bare, and all else as a [`SparseArray`].
    #[inline]
    pub fn of_member(stored: &Value) -> Self {
        Self::of_stored(stored, 0)
    }

    /// `index` is that of a bare entry.
    #[inline]
    pub fn of_stored(stored: &Value, index: i64) -> Self {
        match stored {
            Value::Object(_) => Self::Many(stored.clone()),
            only => Self::One((index, only.clone())),
        }
    }

    #[inline]
    pub fn entries(&self) -> &[Entry] {
        match self {
            Self::One(entry) => std::slice::from_ref(entry),
            Self::Many(array) => array.downcast().map_or(&[], SparseArray::entries),
        }
    }

    /// The array as a loop walks it.
    pub fn into_value(self) -> Value {
        match self {
            Self::One(entry) => Value::object(SparseArray::from_iter([entry])),
            Self::Many(array) => array,
        }
    }
}

/// Adds an entry to a group: at `index`, or else after the highest index of that name.
pub fn add_entry(group: &mut Table, name: &Text, index: Option<i64>, value: Value) {
    match group.get_name_mut(name) {
        Some(stored) => add_to_member(stored, index, value),
        None => _ = group.insert_name(name.clone(), new_member(index, value)),
    }
}

/// How a group stores the first entry of a name.
#[inline]
pub fn new_member(index: Option<i64>, value: Value) -> Value {
    match index {
        None | Some(0) => value,
        Some(index) => Array::One((index, value)).into_value(),
    }
}

pub fn add_to_member(stored: &mut Value, index: Option<i64>, value: Value) {
    if stored.downcast_unique::<SparseArray>().is_none() {
        let mut array = SparseArray::default();
        Array::of_member(stored)
            .entries()
            .iter()
            .for_each(|(index, value)| array.insert(*index, value.clone()));
        *stored = Value::object(array);
    }
    if let Some(array) = stored.downcast_unique::<SparseArray>() {
        let next = array.entries().last().map_or(0, |(highest, _)| highest.saturating_add(1));
        array.insert(index.unwrap_or(next), value);
    }
}
