//! The one evaluator: it compiles IR to register code and runs that against a [`Host`].
//!
//! - `code`: the instructions, and the tables beside them.
//! - `compile`: IR to code, with the optimiser.
//! - `machine`: runs code; calls, loops, output and unwinding.
//! - `world`: checks each request of a program against its [`Permissions`], then asks the host.
//! - `host`: the [`Host`] trait, with one host for the real system and one in memory.

mod code;
mod compile;
mod host;
mod machine;
mod operand;
mod output;
mod permissions;
mod world;

pub use code::Code;
pub use compile::{Options, compile};
pub use host::{AtomicFile, Host, MemoryHost, SystemHost, remove_leftovers};
pub use machine::{Machine, Monitor, Settings, diagnose, spell};
pub use permissions::Permissions;
pub use world::reason;
