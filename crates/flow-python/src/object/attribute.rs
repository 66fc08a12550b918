use std::fmt;

use flow_ir::{Builtin, Constant, ConstantObject, FromValue, Runtime, wrong_type};
use flow_source::did_you_mean;
use flow_value::{Arguments, Fault, Object, Result, Text, Value};

use super::call::{BoundMethod, run_method, with_receiver};
use super::class::named;
use super::special::{special_attribute, special_method};
use super::{as_object, base_of};
use crate::{as_class, class_of, classes, modules, object, type_name};

/// The name of an attribute, with the methods of that name of the most used types already found.
pub struct Attribute {
    name: Text,
    of_str: Option<&'static Builtin>,
    of_list: Option<&'static Builtin>,
    of_dict: Option<&'static Builtin>,
}

impl Attribute {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            of_str: classes::STR.method(name),
            of_list: classes::LIST.method(name),
            of_dict: classes::DICT.method(name),
        }
    }

    pub fn constant(name: &str) -> Constant {
        Constant::object(AttributeLiteral(name.into()))
    }

    #[inline]
    pub fn name(&self) -> &Text {
        &self.name
    }

    /// The method of this name of the value's class. It takes the value as its first argument.
    #[inline]
    pub fn method(&self, receiver: &Value) -> Option<&'static Builtin> {
        let known = match receiver {
            Value::Text(_) => self.of_str,
            Value::List(_) => self.of_list,
            Value::Map(_) => self.of_dict,
            _ => None,
        };
        known.or_else(|| method_of(receiver, &self.name))
    }

    pub fn find(&self, rt: &mut dyn Runtime, value: &Value) -> Result<Option<Value>> {
        find_attribute(rt, value, &self.name)
    }

    /// Calls this attribute of the first argument with the other arguments.
    #[inline]
    pub fn call(&self, rt: &mut dyn Runtime, arguments: Arguments<'_>) -> Result<Value> {
        let Some(receiver) = arguments.positional().first() else {
            return Err(Fault::type_error(format!("unbound method {}() needs an argument", self.name)));
        };
        match self.method(receiver) {
            Some(method) => run_method(rt, method, receiver, arguments),
            None => {
                let callee = get_attribute(rt, receiver, &self.name)?;
                rt.call_with(&callee, arguments.skip(1))
            }
        }
    }
}

impl Object for Attribute {
    fn type_name(&self) -> &str {
        "attribute"
    }
}

impl<'a> FromValue<'a> for &'a Attribute {
    #[inline]
    fn from_value(value: &'a Value) -> Result<Self> {
        value.downcast().ok_or_else(|| wrong_type("the name of an attribute", type_name(value)))
    }
}

struct AttributeLiteral(Box<str>);

impl ConstantObject for AttributeLiteral {
    fn to_value(&self) -> Value {
        Value::object(Attribute::new(&self.0))
    }

    fn name(&self) -> Option<&str> {
        Some(&self.0)
    }
}

impl fmt::Display for AttributeLiteral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ".{}", self.0)
    }
}

fn method_of(receiver: &Value, name: &str) -> Option<&'static Builtin> {
    // The methods of a built-in base must be given the base itself, which `find_attribute` sees to.
    let built_in_base = base_of(receiver).map(|base| class_of(&base));
    (class_of(receiver).lineage())
        .take_while(|class| Some(*class) != built_in_base)
        .find_map(|class| named(class.methods, name))
}

pub fn find_attribute(rt: &mut dyn Runtime, value: &Value, name: &str) -> Result<Option<Value>> {
    let bind = |method| object(BoundMethod { receiver: value.clone(), method });
    if let Some(method) = method_of(value, name) {
        return Ok(Some(bind(method)));
    }
    let own = match (as_object(value), value) {
        (Some(object), _) => object.attribute(rt, value, name)?,
        (None, Value::Object(foreign)) => foreign.member(name),
        (None, _) => None,
    };
    let found = own
        .or_else(|| class_of(value).shared_member(name))
        .or_else(|| special_attribute(rt, value, name))
        .or_else(|| special_method(value, name).map(bind));
    match base_of(value) {
        Some(base) if found.is_none() => find_attribute(rt, &base, name),
        _ => Ok(found),
    }
}

pub fn get_attribute(rt: &mut dyn Runtime, value: &Value, name: &str) -> Result<Value> {
    find_attribute(rt, value, name)?.ok_or_else(|| no_attribute(value, name))
}

pub fn set_attribute(rt: &mut dyn Runtime, target: &Value, name: &str, value: Value) -> Result<()> {
    match as_object(target) {
        Some(object) if object.set_attribute(rt, name, value)? => Ok(()),
        _ if find_attribute(rt, target, name)?.is_some() => Err(Fault::new(
            "AttributeError",
            format!("'{}' object attribute '{name}' is read-only", type_name(target)),
        )),
        _ => Err(no_attribute(target, name)),
    }
}

/// The sorted names of a value's methods and other attributes.
pub fn attribute_names(value: &Value) -> Vec<String> {
    let mut names = as_object(value).map(|object| object.attribute_names()).unwrap_or_default();
    names.extend(class_of(value).member_names().map(String::from));
    names.sort();
    names.dedup();
    names
}

pub fn call_method(
    rt: &mut dyn Runtime,
    receiver: &Value,
    name: &str,
    arguments: Arguments<'_>,
) -> Result<Value> {
    match method_of(receiver, name) {
        Some(method) => with_receiver(rt, method, receiver, arguments),
        None => {
            let callee = get_attribute(rt, receiver, name)?;
            rt.call_with(&callee, arguments)
        }
    }
}

#[cold]
fn no_attribute(value: &Value, name: &str) -> Fault {
    let message = match as_class(value) {
        Some(class) => format!("type object '{class}' has no attribute '{name}'"),
        None if let Some(module) = modules::name_of(value) => {
            format!("module '{module}' has no attribute '{name}'")
        }
        None => format!("'{}' object has no attribute '{name}'", type_name(value)),
    };
    let mut fault = Fault::new("AttributeError", message);
    fault.hints.extend(did_you_mean(name, attribute_names(value)));
    fault
}
