//! The operators and literals that need code at run time.

use flow_ir::{Builtin, Runtime, builtin};
use flow_python as py;
use flow_value::{Arguments, Result, Value};

use crate::functions::arithmetic::concatenate;
use crate::functions::unpack;
use crate::values::Shape::{Dict, List, Set};
use crate::values::{items, misfit, shape};

pub static SPREAD: Builtin =
    builtin!(".*", spread(before, elements), "The arguments of a call that ends with `.*`.");
pub static POP: Builtin = builtin!(".)", pop(rt; a), "Removes and gives an element.");
pub static POP_AT: Builtin =
    builtin!(".(", pop_at(rt; a, b), "Removes and gives the element at an index or key.");
pub static UNPACK: Builtin = builtin!(".\"", unpack(packed), "The text of a packed string.");

fn spread(before: &Value, elements: &Value) -> Result<Value> {
    concatenate(&items(before)?, &items(elements)?)
}

fn pop(rt: &mut dyn Runtime, a: &Value) -> Result<Value> {
    match shape(a) {
        List(list) => list.pop().ok_or_else(|| py::index_error("`.)` cannot take from an empty list")),
        Set(_) => py::call_method(rt, a, "pop", Arguments::default()),
        _ => Err(misfit(".)", &[a])),
    }
}

fn pop_at(rt: &mut dyn Runtime, a: &Value, b: &Value) -> Result<Value> {
    match shape(a) {
        List(_) | Dict(_) => py::call_method(rt, a, "pop", Arguments::new(&[b])),
        _ => Err(misfit(".(", &[a, b])),
    }
}
