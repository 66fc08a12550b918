//! Assignment, and the values that variables start with.

use flow_ir::{Builtin, Runtime, Shortcut, Updater, builtin, updater};
use flow_python::{self as py, Operator};
use flow_value::{Fault, Result, Value};

use super::{Settled, own};
use crate::functions::{self, arithmetic};
use crate::values::{described, items, length, list_of, seq, shape};

pub static COPY: Builtin = builtin!("copy", py::deep_copy(value), "The deep copy that assignment stores.")
    .with_shortcut(Shortcut::Identity);
pub static COPY_RESULT: Builtin =
    builtin!("copy result", copy_result(result), "As `copy`, for what a function has just returned.")
        .with_shortcut(Shortcut::Identity);
pub static COPY_EACH: Builtin = builtin!("copy each", copy_each(values), "A list of separate deep copies.");
pub static PAIR: Builtin = builtin!("pair", pair(value), "The two elements of a sequence, as a list.");
pub static ADD: Updater =
    updater!("+", add(addend), "Replaces a variable by `+` of it.").with_shortcut(Shortcut::Add);
pub static ADD_COPY: Updater =
    updater!("+ a copy", add_copy(addend), "As `+ and copy`, where a list's own elements need no copy.")
        .with_shortcut(Shortcut::Add);
pub static ADD_AND_COPY: Updater =
    updater!("+ and copy", add_and_copy(addend), "Replaces a variable by a deep copy of `+` of it.")
        .with_shortcut(Shortcut::Add);
pub static CLASSIC_ADD: Updater =
    updater!("~", classic_add(rt; addend), "Python's `+=`.").with_shortcut(Shortcut::Add);
pub static READ_Q: Builtin = builtin!("read Q", read_q(rt;), "The first line of input, as a literal.");
pub static READ_Z: Builtin = builtin!("read z", read_z(rt;), "A line of input.");
pub static SETTLE: Builtin =
    builtin!("settle", settle(rt; settled), "Keeps what `.v` must know of the program.");
pub static FAIL: Builtin = builtin!("fail", fail(message), "Raises an error.");

fn copy_result(result: &Value) -> Result<Value> {
    match result {
        // No variable holds it, so it is as good as a copy.
        Value::List(list) if list.is_unique() && list.is_flat() => Ok(result.clone()),
        _ => py::deep_copy(result),
    }
}

fn copy_each(values: &Value) -> Result<Value> {
    list_of(items(values)?.iter().map(py::deep_copy))
}

fn pair(value: &Value) -> Result<Vec<Value>> {
    let found = match shape(value) {
        seq!() if length(value) == 2 => return Ok(items(value)?.into_vec()),
        seq!() => format!("one of {}", length(value)),
        _ => described(value),
    };
    Err(Fault::type_error(format!("assigning to two variables needs a sequence of 2 elements, not {found}")))
}

fn require_value(variable: &Value) -> Result<()> {
    if variable.is_set() {
        Ok(())
    } else {
        Err(Fault::new("NameError", "this adds to a variable that has no value"))
    }
}

fn add(variable: &mut Value, addend: &Value) -> Result<()> {
    require_value(variable)?;
    arithmetic::add_to(variable, addend)
}

fn add_copy(variable: &mut Value, addend: &Value) -> Result<()> {
    match variable {
        Value::List(_) => add(variable, &py::deep_copy(addend)?),
        _ => add_and_copy(variable, addend),
    }
}

fn add_and_copy(variable: &mut Value, addend: &Value) -> Result<()> {
    let is_flat = match &*variable {
        Value::List(list) => list.is_flat(),
        other => other.is_immediate() || matches!(other, Value::Text(_) | Value::BigInt(_)),
    };
    if is_flat {
        return add(variable, &py::deep_copy(addend)?);
    }
    *variable = py::deep_copy(&arithmetic::plus(variable, addend)?)?;
    Ok(())
}

fn classic_add(rt: &mut dyn Runtime, variable: &mut Value, addend: &Value) -> Result<()> {
    require_value(variable)?;
    let addend = py::deep_copy(addend)?;
    // Assignment never changes a list that something else holds.
    if matches!(variable, Value::List(list) if !list.is_unique()) {
        *variable = py::shallow_copy(variable)?;
    }
    py::update(rt, Operator::Add, variable, &addend)
}

fn read_q(rt: &mut dyn Runtime) -> Result<Value> {
    let hint = "a program starts by reading `Q` if it mentions it, or if its end leaves an argument missing";
    py::deep_copy(&functions::read_literal(rt).map_err(|fault| hint_at_end_of_input(fault, hint))?)
}

fn read_z(rt: &mut dyn Runtime) -> Result<String> {
    functions::read_text(rt)
        .map_err(|fault| hint_at_end_of_input(fault, "a program that mentions `z` starts by reading it"))
}

fn hint_at_end_of_input(fault: Fault, hint: &str) -> Fault {
    if fault.class == "EOFError" { fault.with_hint(hint) } else { fault }
}

fn settle(rt: &mut dyn Runtime, settled: &Value) -> Result<()> {
    *rt.state() = own::<Settled>(settled)?.clone();
    Ok(())
}

fn fail(message: &str) -> Result<()> {
    Err(Fault::type_error(message.to_owned()))
}
