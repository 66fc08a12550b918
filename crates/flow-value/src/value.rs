use std::fmt;
use std::rc::Rc;

use crate::{Bytes, Handle, IBig, List, Map, Object, Result, Table, Text, Tuple};

/// A value of any dialect, in 16 bytes. Cloning shares; it never copies contents.
// The tag is a whole word for the sake of `words.rs`.
#[derive(Default)]
#[repr(u64)]
pub enum Value {
    /// The content of a variable that has no value, or a gap in a table. Programs never hold it.
    #[default]
    Unset,
    /// No value in particular: Python's `None`, Scheme's unspecified result.
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Char(char),
    /// Always outside the range of `Int`: build it with `Value::from`.
    BigInt(Rc<IBig>),
    Text(Text),
    Bytes(Bytes),
    List(List),
    Tuple(Tuple),
    Map(Map),
    /// A closure, or a type that a dialect or the embedding program defines.
    Object(Handle),
}

const _: () = assert!(size_of::<Value>() == 16);

impl Value {
    pub fn object(object: impl Object) -> Self {
        Self::Object(Handle::new(object))
    }

    pub fn list(items: Vec<Value>) -> Self {
        Self::List(List::new(items))
    }

    pub fn tuple(items: Vec<Value>) -> Self {
        Self::Tuple(Tuple::new(items))
    }

    pub fn bytes(bytes: impl Into<Bytes>) -> Self {
        Self::Bytes(bytes.into())
    }

    #[inline]
    pub fn downcast<T: Object>(&self) -> Option<&T> {
        match self {
            Self::Object(handle) => handle.downcast(),
            _ => None,
        }
    }

    /// The object, if it is a `T` and nothing else shares it. This is the basis of copy on write.
    pub fn downcast_unique<T: Object>(&mut self) -> Option<&mut T> {
        match self {
            Self::Object(handle) => handle.downcast_unique(),
            _ => None,
        }
    }

    #[inline]
    pub fn is_set(&self) -> bool {
        !matches!(self, Self::Unset)
    }

    #[inline]
    pub fn is_none(&self) -> bool {
        matches!(self, Self::None)
    }

    /// Whether the value owns no memory.
    #[inline(always)]
    pub fn is_immediate(&self) -> bool {
        matches!(
            self,
            Self::Unset | Self::None | Self::Bool(_) | Self::Int(_) | Self::Float(_) | Self::Char(_)
        )
    }

    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(int) => Some(*int),
            _ => None,
        }
    }

    /// An `Int` or a `BigInt` as a big integer.
    pub fn to_big(&self) -> Option<IBig> {
        match self {
            Self::Int(int) => Some(IBig::from(*int)),
            Self::BigInt(big) => Some(IBig::clone(big)),
            _ => None,
        }
    }

    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The contents of `Bytes`, or of `Text` as UTF-8.
    #[inline]
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Text(text) => Some(text.as_bytes()),
            Self::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// What tells one shared value from another while both live. Immediate values have none, and equal
    /// short texts have the same.
    pub fn address(&self) -> Option<usize> {
        match self {
            Self::BigInt(big) => Some(Rc::as_ptr(big).addr()),
            Self::Text(text) => Some(text.address()),
            Self::Bytes(bytes) => Some(bytes.address()),
            Self::List(list) => Some(list.address()),
            Self::Tuple(tuple) => Some(tuple.address()),
            Self::Map(map) => Some(map.address()),
            Self::Object(handle) => Some(handle.address()),
            _ => None,
        }
    }

    /// The kind of value in plain words, for messages that no dialect words.
    pub fn kind(&self) -> &str {
        match self {
            Self::Unset | Self::None => "nothing",
            Self::Bool(_) => "boolean",
            Self::Int(_) | Self::BigInt(_) => "integer",
            Self::Float(_) => "float",
            Self::Char(_) => "character",
            Self::Text(_) | Self::Bytes(_) => "string",
            Self::List(_) => "list",
            Self::Tuple(_) => "tuple",
            Self::Map(_) => "map",
            Self::Object(handle) => handle.type_name(),
        }
    }
}

/// Shows containers by size only, so it is safe on deep and cyclic values.
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Char(value) => write!(f, "{value:?}"),
            Self::BigInt(value) => write!(f, "{value}"),
            Self::Text(text) => write!(f, "{:?}", text.as_str()),
            Self::Bytes(bytes) => write!(f, "{:?}", String::from_utf8_lossy(bytes)),
            Self::List(list) => write!(f, "<list of {}>", list.len()),
            Self::Tuple(tuple) => write!(f, "<tuple of {}>", tuple.len()),
            Self::Map(map) => write!(f, "<map of {}>", map.borrow().len()),
            Self::Unset | Self::None | Self::Object(_) => write!(f, "<{}>", self.kind()),
        }
    }
}

macro_rules! conversions {
    ($($from:ty => |$value:pat_param| $body:expr,)*) => {$(
        impl From<$from> for Value {
            #[inline]
            fn from($value: $from) -> Self {
                $body
            }
        }
    )*};
}

conversions! {
    () => |()| Self::None,
    bool => |value| Self::Bool(value),
    i32 => |value| Self::Int(value.into()),
    u32 => |value| Self::Int(value.into()),
    i64 => |value| Self::Int(value),
    u64 => |value| i128::from(value).into(),
    usize => |value| (value as u64).into(),
    i128 => |value| i64::try_from(value).map_or_else(|_| Self::BigInt(Rc::new(value.into())), Self::Int),
    IBig => |value| i64::try_from(&value).map_or_else(|_| Self::BigInt(Rc::new(value)), Self::Int),
    f64 => |value| Self::Float(value),
    &str => |value| Self::Text(value.into()),
    String => |value| Self::Text(value.into()),
    Text => |value| Self::Text(value),
    Bytes => |value| Self::Bytes(value),
    Vec<u8> => |value| Self::bytes(value),
    Vec<Value> => |value| Self::list(value),
    List => |value| Self::List(value),
    Tuple => |value| Self::Tuple(value),
    Map => |value| Self::Map(value),
    Table => |value| Self::Map(Map::new(value)),
}

/// What the function of a builtin may return: anything that converts to a value, or a `Result` of it.
pub trait IntoOutcome {
    fn into_outcome(self) -> Result<Value>;
}

impl<T: Into<Value>> IntoOutcome for T {
    #[inline(always)]
    fn into_outcome(self) -> Result<Value> {
        Ok(self.into())
    }
}

impl<T: Into<Value>> IntoOutcome for Result<T> {
    #[inline(always)]
    fn into_outcome(self) -> Result<Value> {
        self.map(Into::into)
    }
}
