//! Cheetah's name mapper: the search list, dots that reach keys, and calls that need no parentheses.

use flow_ir::{Builtin, Runtime, Shortcut, builtin};
use flow_python::{Attribute, Ref, downcast, find_attribute, get_item, is_routine};
use flow_value::{Arguments, Fault, Result, Text, Value};

use super::misses::{Surroundings, missing_member, missing_name, path_to};
use super::template::Template;

pub static SEARCH: Builtin = builtin!("search", search(rt; template, name, fallback), "A name from the search list, or else the fallback.");

#[inline(always)]
fn search(rt: &mut dyn Runtime, template: Ref<'_, Template>, name: &Text, fallback: &Value) -> Result<Value> {
    match find_in_search_list(rt, &template, name)? {
        Some(found) => Ok(found),
        None => match fallback.downcast::<Surroundings>() {
            Some(surroundings) => Err(missing_name(rt, name, &template, Some(surroundings))),
            None => Ok(fallback.clone()),
        },
    }
}

/// Only the keys of a dict count here, so data can be named `items` or `keys`.
#[inline(always)]
pub fn find_in_search_list(rt: &mut dyn Runtime, template: &Template, name: &Text) -> Result<Option<Value>> {
    for index in 0.. {
        let namespaces = template.search_list.borrow();
        let names = match namespaces.get(index) {
            None => break,
            Some(Value::Map(names)) => names.borrow(),
            Some(other) if let Some(template) = downcast::<Template>(other) => template.members.borrow(),
            Some(other) => {
                let object = other.clone();
                drop(namespaces);
                match find_in_object(rt, &object, name)? {
                    None => continue,
                    found => return Ok(found),
                }
            }
        };
        if let Some(found) = names.get_name(name) {
            return Ok(Some(found.clone()));
        }
    }
    Ok(None)
}

/// A key, or else an attribute.
#[inline]
pub fn find_member(rt: &mut dyn Runtime, owner: &Value, name: &Attribute) -> Result<Option<Value>> {
    match key_of(owner, name) {
        None => find_in_object(rt, owner, name.name()),
        found => Ok(found),
    }
}

#[inline(always)]
fn key_of(owner: &Value, name: &Attribute) -> Option<Value> {
    match owner {
        Value::Map(map) => map.borrow().get_name(name.name()).cloned(),
        _ => None,
    }
}

/// Objects that are no plain dict can have keys too, such as `os.environ` and a match's named groups.
#[inline(never)]
fn find_in_object(rt: &mut dyn Runtime, owner: &Value, name: &Text) -> Result<Option<Value>> {
    match find_attribute(rt, owner, name)? {
        None if matches!(owner, Value::Object(_)) => match get_item(rt, owner, &name.clone().into()) {
            Err(fault) if fault.is_error() => Ok(None),
            found => found.map(Some),
        },
        found => Ok(found),
    }
}

pub static AUTOCALL: Builtin =
    builtin!("autocall", autocall(rt; value), "The result of a function, or else the value.")
        .with_shortcut(Shortcut::DataIdentity);

#[inline]
pub fn autocall(rt: &mut dyn Runtime, value: &Value) -> Result<Value> {
    if is_routine(rt, value) { rt.call(value, &[]) } else { Ok(value.clone()) }
}

pub static MEMBER: Builtin = builtin!("member", member(rt; owner, name), "A key, or else an attribute.")
    .with_shortcut(Shortcut::Member);

fn member(rt: &mut dyn Runtime, owner: &Value, name: &Attribute) -> Result<Value> {
    find_member(rt, owner, name)?.ok_or_else(|| no_member(rt, owner, name))
}

pub static AUTOCALLED_MEMBER: Builtin = builtin!("autocalled member", autocalled_member(rt; owner, name), "A member, called if it is a function.").with_shortcut(Shortcut::Member);

fn autocalled_member(rt: &mut dyn Runtime, owner: &Value, name: &Attribute) -> Result<Value> {
    match key_of(owner, name) {
        Some(plain) if !matches!(plain, Value::Object(_)) => Ok(plain),
        _ => uncommon_member(rt, owner, name),
    }
}

#[inline(never)]
fn uncommon_member(rt: &mut dyn Runtime, owner: &Value, name: &Attribute) -> Result<Value> {
    let found = match key_of(owner, name) {
        Some(found) => found,
        None => match name.method(owner) {
            Some(method) => return method.call(rt, &[owner]),
            None => member(rt, owner, name)?,
        },
    };
    if is_routine(rt, &found) { rt.call(&found, &[]) } else { Ok(found) }
}

/// The two steps of `$a.b` in one, which spares a copy of `a`.
pub static MEMBER_OF_VARIABLE: Builtin = builtin!("dotted", member_of_variable(rt; owner, name), "A member; it and its owner are called if functions.").with_shortcut(Shortcut::Member);

fn member_of_variable(rt: &mut dyn Runtime, owner: &Value, name: &Attribute) -> Result<Value> {
    if is_routine(rt, owner) {
        let result = rt.call(owner, &[])?;
        return uncommon_member(rt, &result, name);
    }
    autocalled_member(rt, owner, name)
}

pub static CALL_MEMBER: Builtin = builtin!("call member", call_member(rt; name, arguments), "Calls a member of the first argument with the others.").way_out();

fn call_member(rt: &mut dyn Runtime, name: &Attribute, arguments: Arguments<'_>) -> Result<Value> {
    let owner =
        *arguments.positional().first().ok_or_else(|| Fault::type_error("a member needs an owner"))?;
    let callee = match key_of(owner, name) {
        Some(found) => found,
        None => match name.method(owner) {
            Some(method) => return method.call_with(rt, arguments),
            None => member(rt, owner, name)?,
        },
    };
    rt.call_with(&callee, arguments.skip(1))
}

#[cold]
fn no_member(rt: &mut dyn Runtime, owner: &Value, name: &Attribute) -> Fault {
    let path = path_to(rt, name.name());
    missing_member(rt, name.name(), owner, &path)
}
