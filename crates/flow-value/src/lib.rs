//! The values that programs compute with, the faults that they raise, and the meter that limits them.
//!
//! This crate gives values no meaning: truth, operators and printing belong to the dialects.

mod arguments;
mod bytes;
mod decimal;
mod fault;
mod handle;
pub mod integer;
mod key;
mod keys;
mod list;
mod map;
pub mod meter;
mod object;
mod packed;
mod prefetch;
mod records;
mod release;
mod sparse;
mod text;
mod value;
mod words;

pub use arguments::Arguments;
pub use bytes::Bytes;
pub use dashu_int::IBig;
pub use decimal::short_decimal;
pub use fault::{Cause, Fault, FaultDetails, Result, Stop, TrailEntry, TrailStep};
pub use handle::Handle;
pub use key::{HashedName, key_hash, same_key};
pub use list::{List, Tuple};
pub use map::{Map, Table};
pub use object::Object;
pub use records::{OpenRecord, Records};
pub use sparse::SparseArray;
pub use text::Text;
pub use value::{IntoOutcome, Value};
pub use words::Returned;
