use std::rc::Rc;

use crate::keys::Keys;
use crate::{Table, Text, Value};

/// How many lists of keys are remembered.
const RECENT: usize = 64;

/// Builds the tables of a data file, so that those with the same names in the same order share their keys.
///
/// Records nest: an inner one begins after the last entry of the one around it, and is finished first.
pub struct Records {
    /// The entries of the records that are open.
    names: Vec<Text>,
    values: Vec<Value>,
    recent: [Option<Rc<Keys>>; RECENT],
}

/// Where the entries of an open record start.
#[derive(Clone, Copy)]
pub struct OpenRecord(usize);

impl Default for Records {
    fn default() -> Self {
        Self { names: Vec::new(), values: Vec::new(), recent: [const { None }; RECENT] }
    }
}

impl Records {
    #[inline]
    pub fn begin(&self) -> OpenRecord {
        OpenRecord(self.names.len())
    }

    /// Adds to the innermost open record. If a name comes twice, the later value wins.
    #[inline(always)]
    pub fn push(&mut self, name: Text, value: Value) {
        self.names.push(name);
        self.values.push_mut(Value::Unset).store(value);
    }

    /// As [`Self::push`], with the value to follow.
    #[inline(always)]
    pub fn push_name(&mut self, name: Text) {
        self.names.push(name);
        self.values.push(Value::None);
    }

    /// Gives the newest name of the innermost open record its value.
    #[inline(always)]
    pub fn set_newest(&mut self, value: Value) {
        if let Some(newest) = self.values.last_mut() {
            newest.store(value);
        }
    }

    /// The names and values of the innermost open record.
    #[inline]
    pub fn entries(&mut self, OpenRecord(start): OpenRecord) -> (&[Text], &mut [Value]) {
        (&self.names[start..], &mut self.values[start..])
    }

    #[inline]
    pub fn finish(&mut self, OpenRecord(start): OpenRecord) -> Table {
        let names = &self.names[start..];
        let (Some(first), Some(last)) = (names.first(), names.last()) else { return Table::new() };
        let recent = &mut self.recent[((first.hash() >> 8 ^ last.hash()) as usize ^ names.len()) % RECENT];
        let is_named =
            |((_, key), name): (&(u64, Value), &Text)| matches!(key, Value::Text(key) if key == name);
        if let Some(keys) = recent
            && keys.places().len() == names.len()
            && keys.places().iter().zip(names).all(is_named)
        {
            self.names.truncate(start);
            return Table { keys: Some(keys.clone()), values: self.values.split_off(start).into() };
        }
        let table = Table::from_names(self.names.drain(start..).zip(self.values.drain(start..)));
        recent.clone_from(&table.keys);
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Result;

    fn record(records: &mut Records, names: &[&str], first: i64) -> Table {
        let open = records.begin();
        names.iter().zip(first..).for_each(|(name, int)| records.push((*name).into(), int.into()));
        records.finish(open)
    }

    fn shown(table: &Table) -> String {
        table.iter().map(|(key, value)| format!("{}={value:?} ", key.as_str().unwrap())).collect()
    }

    #[test]
    fn records_share_their_keys_until_one_changes() -> Result<()> {
        let records = &mut Records::default();
        let [first, mut second, mut third] = [0, 2, 4].map(|int| record(records, &["a", "a long name"], int));
        assert!(Rc::ptr_eq(first.keys.as_ref().unwrap(), third.keys.as_ref().unwrap()));
        second.insert_name("b".into(), 9.into());
        third.remove(&"a".into())?;
        assert_eq!(
            [&first, &second, &third].map(shown),
            ["a=0 a long name=1 ", "a=2 a long name=3 b=9 ", "a long name=5 "]
        );
        Ok(())
    }

    #[test]
    fn only_the_same_names_in_the_same_order_are_shared() {
        let records = &mut Records::default();
        for (names, expected) in [
            (["a", "b", "c", "z"], "a=0 b=1 c=2 z=3 "),
            (["a", "c", "b", "z"], "a=0 c=1 b=2 z=3 "),
            (["a", "c", "c", "z"], "a=0 c=2 z=3 "),
            (["a", "c", "c", "z"], "a=0 c=2 z=3 "),
        ] {
            assert_eq!(shown(&record(records, &names, 0)), expected);
        }
    }
}
