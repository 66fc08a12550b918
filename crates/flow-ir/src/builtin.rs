use flow_value::{Arguments, Object, Result, Returned, Value};

use crate::Runtime;

/// A builtin's two ways in. Nearly all calls name no argument, and are quicker for not having to ask.
#[derive(Clone, Copy)]
pub struct CallEntries {
    pub positional: fn(&mut dyn Runtime, &[&Value]) -> Returned,
    pub named: fn(&mut dyn Runtime, &Arguments<'_>) -> Returned,
}

pub type UpdateFn = fn(&mut dyn Runtime, &mut Value, &[&Value]) -> Returned;

/// An operation that a dialect supplies. Declare one with [`builtin!`](crate::builtin).
pub struct Builtin<F = CallEntries> {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// One line for the manual, the REPL and `flowc doc`.
    pub help: &'static str,
    pub shortcut: Option<Shortcut>,
    /// Whether programs use it to get out of a loop: it raises, exits, calls, or fails when the input ends.
    pub is_way_out: bool,
    pub run: F,
}

/// A builtin that changes a variable in place. Declare one with [`updater!`](crate::updater).
pub type Updater = Builtin<UpdateFn>;

impl<F: Copy> Builtin<F> {
    pub const fn with_shortcut(self, shortcut: Shortcut) -> Self {
        Self { shortcut: Some(shortcut), ..self }
    }

    /// Tells [`lint`](crate::lint) that a loop which calls this can end.
    pub const fn way_out(self) -> Self {
        Self { is_way_out: true, ..self }
    }
}

impl Builtin {
    #[inline(always)]
    pub fn call(&self, rt: &mut dyn Runtime, arguments: &[&Value]) -> Result<Value> {
        (self.run.positional)(rt, arguments).into_result()
    }

    #[inline]
    pub fn call_with(&self, rt: &mut dyn Runtime, arguments: Arguments<'_>) -> Result<Value> {
        match arguments.names() {
            [] => self.call(rt, arguments.values()),
            _ => (self.run.named)(rt, &arguments).into_result(),
        }
    }
}

/// A promise about what a builtin does to plain operands, which lets the evaluator do it in line.
///
/// The builtin must still handle every case itself: it is called for other operands, on overflow, for a
/// float result that is not finite, and always when the optimiser is off. For an updater, the variable is
/// the first operand and receives the result, and the updater must never unset it.
///
/// In a dialect that has `BigInt`s, sums, differences, products and floor divisions are promised for them too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    /// Of two `Int`s or two `Float`s, as are `Subtract` and `Multiply`.
    Add,
    Subtract,
    Multiply,
    /// Of two `Int`s, the second positive: the quotient rounded down.
    FloorDivide,
    /// Of two `Int`s, the second positive: a result that is not negative.
    FloorModulo,
    /// Of two `Int`s, the second positive: a result with the sign of the first.
    Remainder,
    /// Of two `Int`s or two `Float`s, giving a `Bool`, as are the other comparisons. Also of two `Text`s, if
    /// [`Semantics::orders_text`](crate::Semantics::orders_text) says so.
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    /// Of one `Int`: plus 1.
    Successor,
    /// Of one `Int`: minus 1.
    Predecessor,
    /// Of one number or `Bool`: the operand itself.
    Identity,
    /// Of any one value but an `Object`: the operand itself.
    DataIdentity,
    /// Of a `Map` and a constant with a [name](crate::ConstantObject::name): the value of that name, if there is one and
    /// it is no `Object`.
    Member,
    /// Of a `List` and an `Int` from 0 to below its length: that item.
    Item,
    /// Of such a `List` and `Int`, and any value: stores the value there. Used where the result is dropped.
    StoreItem,
}

/// A builtin as a value that can be stored and called.
pub struct BuiltinValue(pub &'static Builtin);

impl Object for BuiltinValue {
    fn type_name(&self) -> &str {
        "builtin"
    }

    fn is_callable(&self) -> bool {
        true
    }
}

/// Registers a typed function as a [`Builtin`], with its name, its parameters' names and a line of help.
///
/// Each parameter's type says how its argument is taken: see [`TakeArgument`](crate::TakeArgument). An
/// argument can also be given by its parameter's name. Write `rt;` first for a function that takes the
/// [`Runtime`].
///
/// ```
/// use flow_ir::{Builtin, Runtime, builtin};
/// use flow_value::Result;
///
/// static PAD: Builtin = builtin!("pad", pad(text, width), "Pads `text` on the left to `width`.");
/// fn pad(text: &str, width: Option<i64>) -> String {
///     format!("{text:>0$}", width.unwrap_or(8).clamp(0, 80) as usize)
/// }
///
/// static SAY: Builtin = builtin!("say", say(rt; text), "Writes `text`.");
/// fn say(rt: &mut dyn Runtime, text: &str) -> Result<()> {
///     rt.write(text.as_bytes())
/// }
/// assert_eq!(PAD.parameters, ["text", "width"]);
/// ```
#[macro_export]
macro_rules! builtin {
    ($name:expr, $($function:ident)::+ (rt; $($parameter:ident),*), $help:expr $(,)?) => {
        $crate::builtin!(@[rt] $name, $help, $($function)::+ [rt] $($parameter)*)
    };
    ($name:expr, $($function:ident)::+ ($($parameter:ident),*), $help:expr $(,)?) => {
        $crate::builtin!(@[_rt] $name, $help, $($function)::+ [] $($parameter)*)
    };
    (@[$rt:ident] $name:expr, $help:expr, $($function:ident)::+ [$($passed:ident)*] $($parameter:ident)*) => {
        $crate::registration!($name, $help, [$($parameter)*], $crate::CallEntries {
            positional: |$rt, values| {
                $crate::invocation!($name, $crate::Arguments::new(values), $($function)::+ [$($passed)*] $($parameter)*)
            },
            named: |$rt, arguments| $crate::invocation!($name, *arguments, $($function)::+ [$($passed)*] $($parameter)*),
        })
    };
}

/// Registers an [`Updater`], as [`builtin!`] does a builtin. The function takes the variable as a
/// `&mut Value`, after the runtime and before the listed parameters.
#[macro_export]
macro_rules! updater {
    ($name:expr, $($function:ident)::+ (rt; $($parameter:ident),*), $help:expr $(,)?) => {
        $crate::updater!(@[rt place] $name, $help, $($function)::+ [rt place] $($parameter)*)
    };
    ($name:expr, $($function:ident)::+ ($($parameter:ident),*), $help:expr $(,)?) => {
        $crate::updater!(@[_rt place] $name, $help, $($function)::+ [place] $($parameter)*)
    };
    (@[$rt:ident $place:ident] $name:expr, $help:expr, $($function:ident)::+ [$($passed:ident)*] $($parameter:ident)*) => {
        $crate::registration!($name, $help, [$($parameter)*], {
            let run: $crate::UpdateFn = |$rt, $place, values| {
                $crate::invocation!($name, $crate::Arguments::new(values), $($function)::+ [$($passed)*] $($parameter)*)
            };
            run
        })
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! registration {
    ($name:expr, $help:expr, [$($parameter:ident)*], $run:expr) => {
        $crate::Builtin {
            name: $name,
            parameters: &[$(stringify!($parameter)),*],
            help: $help,
            shortcut: None,
            is_way_out: false,
            run: $run,
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! invocation {
    ($name:expr, $arguments:expr, $($function:ident)::+ [$($passed:ident)*] $($parameter:ident)*) => {{
        // Bound first, since a parameter may share the function's name.
        let function = $($function)::+;
        let reader = &mut $crate::ArgumentReader::new($name, $arguments);
        $(let $parameter = match $crate::TakeArgument::take(reader, stringify!($parameter)) {
            Ok(argument) => argument,
            Err(fault) => return $crate::Returned::from(Err(fault)),
        };)*
        $crate::Returned::from(match reader.finish(&[$(stringify!($parameter)),*]) {
            Ok(()) => $crate::IntoOutcome::into_outcome(function($($passed,)* $($parameter),*)),
            Err(fault) => Err(fault),
        })
    }};
}
