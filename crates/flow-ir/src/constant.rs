use std::fmt;
use std::sync::Arc;

use flow_value::{IBig, Value};

use crate::{Builtin, BuiltinValue};

/// A literal. Unlike a [`Value`] it can be shared between threads; each run makes its own value of it, once.
#[derive(Clone)]
pub enum Constant {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Char(char),
    BigInt(Arc<IBig>),
    Text(Arc<str>),
    Bytes(Arc<[u8]>),
    Builtin(&'static Builtin),
    Object(Arc<dyn ConstantObject>),
}

/// A dialect's own literal, such as a quoted list or a name parsed ahead of time. It displays in printed IR.
///
/// The clones of one such constant in a module are one value.
pub trait ConstantObject: fmt::Display + Send + Sync {
    fn to_value(&self) -> Value;

    /// The key of a map that it stands for, if it does.
    fn name(&self) -> Option<&str> {
        None
    }
}

impl Constant {
    pub fn bytes(bytes: &[u8]) -> Self {
        Self::Bytes(bytes.into())
    }

    pub fn object(object: impl ConstantObject + 'static) -> Self {
        Self::Object(Arc::new(object))
    }

    pub fn to_value(&self) -> Value {
        match self {
            Self::None => Value::None,
            Self::Bool(value) => Value::Bool(*value),
            Self::Int(value) => Value::Int(*value),
            Self::Float(value) => Value::Float(*value),
            Self::Char(value) => Value::Char(*value),
            Self::BigInt(value) => IBig::clone(value).into(),
            Self::Text(text) => Value::from(&**text),
            Self::Bytes(bytes) => Value::bytes(&**bytes),
            Self::Builtin(builtin) => Value::object(BuiltinValue(builtin)),
            Self::Object(object) => object.to_value(),
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Builtin(builtin) => write!(f, "builtin `{}`", builtin.name),
            Self::Object(object) => object.fmt(f),
            plain => write!(f, "{:?}", plain.to_value()),
        }
    }
}

impl From<bool> for Constant {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Constant {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<f64> for Constant {
    fn from(value: f64) -> Self {
        Self::Float(value)
    }
}

impl From<IBig> for Constant {
    fn from(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::BigInt(Arc::new(value)), Self::Int)
    }
}

impl From<&str> for Constant {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}
