//! Turns the arguments of a call into the typed parameters of a builtin's function.

use flow_value::{Arguments, Bytes, Fault, List, Map, Result, Text, Value};

/// A type that one argument converts to. Dialects add their own, to convert as their language does.
pub trait FromValue<'a>: Sized {
    /// A [`wrong_type`] error is completed with the names of the builtin and the parameter.
    fn from_value(value: &'a Value) -> Result<Self>;
}

/// A type that a builtin's parameter can have: any [`FromValue`] type; an `Option` of one, for an argument
/// that may be left out; [`Rest`]; or [`Arguments`], for all remaining arguments, named ones included.
pub trait TakeArgument<'a>: Sized {
    fn take(reader: &mut ArgumentReader<'a>, parameter: &'static str) -> Result<Self>;
}

/// All remaining positional arguments.
#[derive(Clone, Copy)]
pub struct Rest<'a>(pub &'a [&'a Value]);

/// Marks an error that still lacks the names of its builtin and parameter.
const UNNAMED: &str = "ArgumentType";

/// The error of a [`FromValue`] conversion: `expected` is like "a string", and `found` is a type's name.
#[cold]
pub fn wrong_type(expected: &str, found: &str) -> Fault {
    Fault::new(UNNAMED, format!("must be {expected}, not {found}"))
}

/// Hands out the arguments of one call of a builtin.
pub struct ArgumentReader<'a> {
    builtin: &'static str,
    arguments: Arguments<'a>,
    unread: &'a [&'a Value],
    named_unread: usize,
}

impl<'a> ArgumentReader<'a> {
    #[inline(always)]
    pub fn new(builtin: &'static str, arguments: Arguments<'a>) -> Self {
        Self { builtin, arguments, unread: arguments.positional(), named_unread: arguments.names().len() }
    }

    #[inline(always)]
    fn next(&mut self, parameter: &str) -> Option<&'a Value> {
        if let Some(value) = self.unread.split_off_first() {
            return Some(value);
        }
        if self.named_unread == 0 {
            return None;
        }
        self.arguments.get_named(parameter).inspect(|_| self.named_unread -= 1)
    }

    #[inline(always)]
    fn convert<T: FromValue<'a>>(&self, value: &'a Value, parameter: &str) -> Result<T> {
        T::from_value(value).map_err(|fault| name_parameter(fault, self.builtin, parameter))
    }

    /// Fails if an argument was not taken.
    #[inline(always)]
    pub fn finish(&self, parameters: &[&str]) -> Result<()> {
        if self.unread.is_empty() && self.named_unread == 0 {
            Ok(())
        } else {
            Err(surplus(self.builtin, self.arguments.positional().len(), self.arguments.names(), parameters))
        }
    }
}

#[cold]
fn name_parameter(fault: Fault, builtin: &str, parameter: &str) -> Fault {
    if fault.class != UNNAMED {
        return fault;
    }
    Fault::type_error(format!("argument `{parameter}` of `{builtin}` {}", fault.message))
}

#[cold]
fn missing(builtin: &str, parameter: &str) -> Fault {
    Fault::type_error(format!("`{builtin}` is missing its argument `{parameter}`"))
}

#[cold]
fn surplus(builtin: &str, given: usize, names: &[Text], parameters: &[&str]) -> Fault {
    let most = parameters.len();
    let unfilled = parameters.get(given..).unwrap_or_default();
    // A first parameter named `this` is the receiver of a method, which its caller does not count.
    let receivers = usize::from(parameters.first() == Some(&"this"));
    let (given, most) = (given.saturating_sub(receivers), most - receivers);
    Fault::type_error(match names.iter().find(|name| !unfilled.contains(&name.as_str())) {
        Some(name) => format!("`{builtin}` got an unexpected keyword argument `{name}`"),
        None if most == 0 => format!("`{builtin}` takes no arguments, but got {given}"),
        None if most == 1 => format!("`{builtin}` takes at most 1 argument, but got {given}"),
        None => format!("`{builtin}` takes at most {most} arguments, but got {given}"),
    })
}

impl<'a, T: FromValue<'a>> TakeArgument<'a> for T {
    #[inline(always)]
    fn take(reader: &mut ArgumentReader<'a>, parameter: &'static str) -> Result<Self> {
        match reader.next(parameter) {
            Some(value) => reader.convert(value, parameter),
            None => Err(missing(reader.builtin, parameter)),
        }
    }
}

impl<'a, T: FromValue<'a>> TakeArgument<'a> for Option<T> {
    #[inline(always)]
    fn take(reader: &mut ArgumentReader<'a>, parameter: &'static str) -> Result<Self> {
        reader.next(parameter).map(|value| reader.convert(value, parameter)).transpose()
    }
}

impl<'a> TakeArgument<'a> for Rest<'a> {
    #[inline(always)]
    fn take(reader: &mut ArgumentReader<'a>, _parameter: &'static str) -> Result<Self> {
        Ok(Rest(std::mem::take(&mut reader.unread)))
    }
}

impl<'a> TakeArgument<'a> for Arguments<'a> {
    #[inline(always)]
    fn take(reader: &mut ArgumentReader<'a>, _parameter: &'static str) -> Result<Self> {
        let taken = reader.arguments.positional().len() - std::mem::take(&mut reader.unread).len();
        reader.named_unread = 0;
        Ok(reader.arguments.skip(taken))
    }
}

impl<'a> FromValue<'a> for &'a Value {
    #[inline(always)]
    fn from_value(value: &'a Value) -> Result<Self> {
        Ok(value)
    }
}

macro_rules! exact_conversions {
    ($($target:ty, $expected:literal: $pattern:pat => $result:expr;)*) => {$(
        impl<'a> FromValue<'a> for $target {
            #[inline]
            fn from_value(value: &'a Value) -> Result<Self> {
                match value {
                    $pattern => Ok($result),
                    other => Err(wrong_type($expected, other.kind())),
                }
            }
        }
    )*};
}

exact_conversions! {
    bool, "a boolean": Value::Bool(flag) => *flag;
    i64, "an integer of at most 64 bits": Value::Int(int) => *int;
    char, "a character": Value::Char(character) => *character;
    &'a str, "a string": Value::Text(text) => text.as_str();
    &'a Text, "a string": Value::Text(text) => text;
    &'a Bytes, "a string of bytes": Value::Bytes(bytes) => bytes;
    &'a List, "a list": Value::List(list) => list;
    &'a Map, "a map": Value::Map(map) => map;
}
