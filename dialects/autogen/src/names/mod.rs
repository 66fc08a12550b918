//! The names of values, and how they are looked up.
//!
//! A group of definitions is a map from folded names to arrays, whose entries are bytes or further groups.

mod array;
mod path;
mod scope;

pub use array::{Array, Entry, add_entry, add_to_member, new_member};
pub use path::{Path, fold, is_name_part, is_name_start, name, path};
pub use scope::{Scope, all_inheriting, find, first, search};
