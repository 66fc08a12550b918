use flow_value::{Arguments, Fault, Result, Value};

use crate::Runtime;

/// What the evaluator must ask a dialect about the values of a module.
///
/// The evaluator handles the common cases in line, as each method says, and calls these for the rest.
pub trait Semantics: Send + Sync {
    /// Whether a value is true as a condition. It must give a `Bool` its own value, agree with
    /// [`Self::zero_is_false`] on every `Int`, and find every `BigInt` true.
    fn truth(&self, value: &Value) -> bool;

    /// Whether the `Int` 0 is false. All other `Int`s are true.
    fn zero_is_false(&self) -> bool {
        true
    }

    /// Whether the comparisons among the [`Shortcut`](crate::Shortcut)s also hold of two `Text`s, by code point.
    fn orders_text(&self) -> bool {
        false
    }

    /// Writes a value for `Emit`. It must write an `Int` in decimal and `Text` as it is. `Bytes` are
    /// written as they are if [`Self::emits_bytes_raw`] says so.
    fn emit(&self, rt: &mut dyn Runtime, value: &Value) -> Result<()>;

    fn emits_bytes_raw(&self) -> bool {
        true
    }

    /// The passes of an `Each` loop over anything but a list, a tuple or a generator.
    fn iterate(&self, _rt: &mut dyn Runtime, value: &Value) -> Result<Sequence> {
        Err(Fault::type_error(format!("cannot loop over {}", self.describe(value))))
    }

    /// The passes of a `Count` loop whose count is not an `Int`.
    fn count(&self, _rt: &mut dyn Runtime, count: &Value) -> Result<Sequence> {
        Err(Fault::type_error(format!("a loop cannot run {} times", self.describe(count))))
    }

    /// The passes of a `Range` loop whose bounds are not all `Int`s, whose step is zero, or which has no end.
    fn range(&self, _rt: &mut dyn Runtime, _bounds: Bounds<'_>) -> Result<Sequence> {
        Err(Fault::type_error("a range needs integers, and a step that is not zero"))
    }

    /// Calls a value that is neither a closure nor a builtin.
    fn call(&self, _rt: &mut dyn Runtime, callee: &Value, arguments: Arguments<'_>) -> Result<Value> {
        match callee {
            Value::Object(object) => object.call(arguments),
            _ => Err(Fault::type_error(format!("{} cannot be called", self.describe(callee)))),
        }
    }

    /// The error for reading a variable that has no value.
    fn unbound(&self, _rt: &mut dyn Runtime, name: &str) -> Fault {
        Fault::new("NameError", format!("`{name}` has no value"))
    }

    /// Finishes an error that nothing caught. This is the place for costly work, such as "did you mean".
    fn explain(&self, _rt: &mut dyn Runtime, _fault: &mut Fault) {}

    /// A value as the language would spell it, for messages, traces and the REPL. The caller shortens it.
    fn describe(&self, value: &Value) -> String {
        format!("{value:?}")
    }
}

/// The operands of a `Range` loop.
#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub from: &'a Value,
    pub to: Option<&'a Value>,
    /// `None` stands for [`Step::Toward`](crate::Step::Toward).
    pub by: Option<&'a Value>,
    pub inclusive: bool,
}

/// The passes of a loop.
pub enum Sequence {
    /// A list, a tuple or a generator.
    Items(Value),
    /// `count` integers, all of which must fit an `Int`. None if `count` is below 1.
    Range {
        start: i64,
        step: i64,
        count: i64,
    },
    Cursor(Box<dyn Cursor>),
}

impl Sequence {
    pub fn cursor(cursor: impl Cursor + 'static) -> Self {
        Self::Cursor(Box::new(cursor))
    }

    /// The items of a Rust iterator, made as they are needed.
    pub fn lazy(items: impl Iterator<Item = Value> + 'static) -> Self {
        Self::cursor(Lazy(items))
    }
}

/// Makes the passes of a loop one at a time.
pub trait Cursor {
    /// The item of the next pass.
    fn next(&mut self, rt: &mut dyn Runtime) -> Result<Option<Value>>;

    /// The key of the current pass, if it is not the one that the loop's driver would give.
    fn key(&self) -> Option<Value> {
        None
    }

    /// Whether the current pass is known to be the last.
    fn is_last(&self) -> bool {
        false
    }

    /// Whether the current pass has an entry, rather than a gap.
    fn is_found(&self) -> bool {
        true
    }
}

struct Lazy<I>(I);

impl<I: Iterator<Item = Value>> Cursor for Lazy<I> {
    fn next(&mut self, _rt: &mut dyn Runtime) -> Result<Option<Value>> {
        Ok(self.0.next())
    }
}
