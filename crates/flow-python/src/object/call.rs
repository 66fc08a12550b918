use flow_ir::{Builtin, BuiltinValue, Runtime};
use flow_value::{Arguments, Fault, Result, Value};
use smallvec::SmallVec;

use super::as_object;
use super::singleton::Singleton;
use crate::{Class, PyObject, classes, downcast, identical, type_name};

/// Calls a value that is neither a closure nor a builtin, which the evaluator calls by itself.
pub fn call_value(rt: &mut dyn Runtime, callee: &Value, arguments: Arguments<'_>) -> Result<Value> {
    match (as_object(callee), callee) {
        (Some(object), _) => object.call(rt, arguments),
        (None, Value::Object(foreign)) if foreign.is_callable() => foreign.call(arguments),
        _ => Err(not_callable(type_name(callee))),
    }
}

pub fn is_callable(rt: &mut dyn Runtime, value: &Value) -> bool {
    match value {
        Value::Object(object) => object.is_callable() || rt.closure_name(value).is_some(),
        _ => false,
    }
}

/// Whether a value is a function or a method. Classes, and instances that can be called, are not.
#[inline]
pub fn is_routine(rt: &mut dyn Runtime, value: &Value) -> bool {
    matches!(value, Value::Object(_))
        && as_object(value).map_or_else(|| is_callable(rt, value), PyObject::is_routine)
}

#[cold]
pub(super) fn not_callable(type_name: &str) -> Fault {
    Fault::type_error(format!("'{type_name}' object is not callable"))
}

pub(super) fn with_receiver(
    rt: &mut dyn Runtime,
    method: &Builtin,
    receiver: &Value,
    arguments: Arguments<'_>,
) -> Result<Value> {
    let values: SmallVec<[&Value; 6]> =
        [receiver].into_iter().chain(arguments.values().iter().copied()).collect();
    run_method(rt, method, receiver, Arguments::with_names(&values, arguments.names()))
}

/// `receiver` is also the first of `arguments`.
#[inline]
pub(super) fn run_method(
    rt: &mut dyn Runtime,
    method: &Builtin,
    receiver: &Value,
    arguments: Arguments<'_>,
) -> Result<Value> {
    /// The other methods of the plain types take their arguments by position only.
    const WITH_KEYWORDS: [&str; 12] = [
        "decode",
        "encode",
        "expandtabs",
        "format",
        "hex",
        "rsplit",
        "sort",
        "split",
        "splitlines",
        "to_bytes",
        "translate",
        "update",
    ];
    if !arguments.names().is_empty()
        && !matches!(receiver, Value::Object(_))
        && !WITH_KEYWORDS.contains(&method.name)
    {
        return Err(Fault::type_error(format!(
            "{}.{}() takes no keyword arguments",
            type_name(receiver),
            method.name
        )));
    }
    method.call_with(rt, arguments)
}

/// Whether two values are the same class, built-in function or singleton, of which each mention makes a new value.
pub(crate) fn same_definition(left: &Value, right: &Value) -> bool {
    match (left.downcast::<BuiltinValue>(), right.downcast::<BuiltinValue>()) {
        (Some(left), Some(right)) => std::ptr::eq(left.0, right.0),
        _ if downcast::<Singleton>(left).is_some() => crate::class_of(left) == crate::class_of(right),
        _ => crate::as_class(left).is_some_and(|class| crate::as_class(right) == Some(class)),
    }
}

pub(super) struct BoundMethod {
    pub receiver: Value,
    pub method: &'static Builtin,
}

impl PyObject for BoundMethod {
    fn class(&self) -> &'static Class {
        &classes::BUILTIN_FUNCTION
    }

    fn repr(&self) -> Result<String> {
        Ok(format!("<built-in method {} of {} object>", self.method.name, type_name(&self.receiver)))
    }

    fn attribute(&self, _rt: &mut dyn Runtime, _this: &Value, name: &str) -> Result<Option<Value>> {
        Ok((name == "__name__").then(|| self.method.name.into()))
    }

    fn is_routine(&self) -> bool {
        true
    }

    fn call(&self, rt: &mut dyn Runtime, arguments: Arguments<'_>) -> Result<Value> {
        with_receiver(rt, self.method, &self.receiver, arguments)
    }

    fn equals(&self, other: &Value) -> Result<bool> {
        Ok(downcast::<Self>(other).is_some_and(|other| {
            std::ptr::eq(self.method, other.method) && identical(&self.receiver, &other.receiver)
        }))
    }
}
