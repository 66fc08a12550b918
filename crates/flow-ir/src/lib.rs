//! The control-flow IR that every dialect lowers into, and all else that a dialect must know.
//!
//! A dialect implements [`Dialect`]: it parses a source and builds a [`Module`] with a [`Builder`]. What its
//! language does differently is either lowered away, a [`Builtin`] that the IR calls, or one of the few
//! hooks of [`Semantics`]. Builtins reach the running program through [`Runtime`].

mod builder;
mod builtin;
mod constant;
mod dialect;
mod expr;
mod globals;
mod lint;
mod loops;
mod module;
mod outside;
mod parameter;
mod print;
mod runtime;
mod semantics;
mod states;
mod verify;

pub use builder::Builder;
pub use builtin::{Builtin, BuiltinValue, CallEntries, Shortcut, UpdateFn, Updater};
pub use constant::{Constant, ConstantObject};
pub use dialect::{Dialect, Highlight, Lowering, Purpose, Topic};
pub use expr::{Case, Catch, Expr, Kind, TextKind, Try};
#[doc(hidden)]
pub use flow_value::{Arguments, IntoOutcome, Returned};
pub use globals::Globals;
pub use lint::lint;
pub use loops::{Driver, Levels, Loop, LoopFrame, LoopQuery, OnError, Step, Visibility};
pub use module::{Function, FunctionId, Module, Parameter, Scope, Signature, Var, Variable};
pub use outside::{FileInfo, Outside, ShellSetup, WriteOptions};
pub use parameter::{ArgumentReader, FromValue, Rest, TakeArgument, wrong_type};
pub use runtime::Runtime;
pub use semantics::{Bounds, Cursor, Semantics, Sequence};
pub use states::States;
pub use verify::verify;
