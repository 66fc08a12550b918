//! `s = s + a + b` without a copy of `s`.
//!
//! While the variable holds its old text, nothing can be appended to that in place. So the sum keeps its parts apart,
//! and joins them once it has been assigned.

use std::cell::RefCell;

use flow_ir::{Builtin, Shortcut, builtin};
use flow_value::{Object, Result, Text, Value, meter};

use super::arithmetic::add;

pub(crate) static ADD: Builtin =
    builtin!("+ deferred", add_later(left, right), "As `+`, but long text waits for `join`.")
        .with_shortcut(Shortcut::Add);
pub(crate) static JOIN: Builtin =
    builtin!("join", join(sum), "The value of a deferred sum.").with_shortcut(Shortcut::DataIdentity);

/// Shorter text is quicker to copy.
const LONG: usize = 256;

/// The long text, and what is to follow it. No program ever sees one.
struct Parts(RefCell<(Text, String)>);

impl Object for Parts {
    fn type_name(&self) -> &str {
        "str"
    }
}

fn add_later(left: &Value, right: &Value) -> Result<Value> {
    match (left, left.downcast(), right) {
        (Value::Text(head), _, Value::Text(tail)) if head.len() >= LONG => {
            meter::reserve(tail.len())?;
            Ok(Value::object(Parts(RefCell::new((head.clone(), tail.to_string())))))
        }
        (_, Some(Parts(parts)), Value::Text(more)) => {
            meter::reserve(more.len())?;
            parts.borrow_mut().1.push_str(more);
            Ok(left.clone())
        }
        (_, Some(_), _) => add(&join(left), right),
        _ => add(left, right),
    }
}

fn join(sum: &Value) -> Value {
    let Some(Parts(parts)) = sum.downcast() else { return sum.clone() };
    let (mut head, tail) = parts.replace(("".into(), String::new()));
    head.push_str(&tail);
    head.into()
}
