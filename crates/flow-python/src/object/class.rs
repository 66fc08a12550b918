use std::borrow::Cow;
use std::fmt;

use flow_ir::{Builtin, BuiltinValue, Constant, ConstantObject, Runtime};
use flow_value::{Arguments, Fault, Result, Value};

use crate::exceptions::BASE_EXCEPTION;
use crate::exceptions::instance::Exception;
use crate::{PyObject, classes, downcast, object};

/// A Python class. Declare each as a `static`: classes are told apart by their addresses.
pub struct Class {
    pub name: &'static str,
    /// Empty for a built-in class.
    pub module: &'static str,
    pub base: Option<&'static Class>,
    pub constructor: Option<&'static Builtin>,
    /// Each takes the receiver as its first argument.
    pub methods: &'static [Builtin],
    /// Class methods and static methods, which take no receiver.
    pub functions: &'static [Builtin],
    pub constants: &'static [ClassConstant],
}

/// The name of an attribute of a class, such as `timezone.utc`, and what makes its value.
type ClassConstant = (&'static str, fn() -> Value);

impl Class {
    pub const fn new(name: &'static str) -> Self {
        Self { name, module: "", base: None, constructor: None, methods: &[], functions: &[], constants: &[] }
    }

    pub const fn in_module(self, module: &'static str) -> Self {
        Self { module, ..self }
    }

    pub const fn extending(self, base: &'static Class) -> Self {
        Self { base: Some(base), ..self }
    }

    pub const fn constructed_by(self, constructor: &'static Builtin) -> Self {
        Self { constructor: Some(constructor), ..self }
    }

    pub const fn with_methods(self, methods: &'static [Builtin]) -> Self {
        Self { methods, ..self }
    }

    pub const fn with_functions(self, functions: &'static [Builtin]) -> Self {
        Self { functions, ..self }
    }

    pub const fn with_constants(self, constants: &'static [ClassConstant]) -> Self {
        Self { constants, ..self }
    }

    pub fn value(&'static self) -> Value {
        object(ClassObject(self))
    }

    pub fn constant(&'static self) -> Constant {
        Constant::object(ClassObject(self))
    }

    pub fn is_subclass(&self, other: &Class) -> bool {
        *other == classes::OBJECT || self.lineage().any(|class| class == other)
    }

    /// An error of this exception class.
    #[cold]
    pub fn error(&'static self, message: impl Into<Cow<'static, str>>) -> Fault {
        let message = message.into();
        let exception = Exception::new(self, vec![Value::from(&*message)]);
        Fault::new(self.name, message).with_payload(object(exception))
    }

    /// This class, and then each that it extends.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Class> {
        std::iter::successors(Some(self), |class| class.base)
    }

    pub(crate) fn method(&self, name: &str) -> Option<&'static Builtin> {
        self.lineage().find_map(|class| named(class.methods, name))
    }

    /// A function or a constant, which the class and its instances share.
    pub(crate) fn shared_member(&self, name: &str) -> Option<Value> {
        self.lineage().find_map(|class| match named(class.functions, name) {
            Some(function) => Some(Value::object(BuiltinValue(function))),
            None => class.constants.iter().find(|(known, _)| *known == name).map(|(_, make)| make()),
        })
    }

    pub(crate) fn member_names(&self) -> impl Iterator<Item = &'static str> {
        self.lineage().flat_map(|class| class.methods.iter().chain(class.functions)).map(|member| member.name)
    }
}

pub(crate) fn named(builtins: &'static [Builtin], name: &str) -> Option<&'static Builtin> {
    builtins.iter().find(|builtin| builtin.name == name)
}

impl PartialEq for Class {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The name, after that of the module unless the class is built in.
impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.module {
            "" => f.write_str(self.name),
            module => write!(f, "{module}.{}", self.name),
        }
    }
}

pub fn as_class(value: &Value) -> Option<&'static Class> {
    downcast::<ClassObject>(value).map(|class| class.0)
}

/// A class as a value.
struct ClassObject(&'static Class);

impl PyObject for ClassObject {
    fn class(&self) -> &'static Class {
        &classes::TYPE
    }

    fn repr(&self) -> Result<String> {
        Ok(self.to_string())
    }

    fn attribute(&self, _rt: &mut dyn Runtime, _this: &Value, name: &str) -> Result<Option<Value>> {
        Ok(match name {
            "__name__" | "__qualname__" => Some(self.0.name.into()),
            "__module__" => Some(if self.0.module.is_empty() { "builtins" } else { self.0.module }.into()),
            _ => {
                self.0.shared_member(name).or_else(|| Some(Value::object(BuiltinValue(self.0.method(name)?))))
            }
        })
    }

    fn attribute_names(&self) -> Vec<String> {
        self.0.member_names().map(String::from).collect()
    }

    fn is_callable(&self) -> bool {
        true
    }

    fn call(&self, rt: &mut dyn Runtime, arguments: Arguments<'_>) -> Result<Value> {
        match self.0.constructor {
            Some(constructor) => constructor.call_with(rt, arguments),
            None if self.0.is_subclass(&BASE_EXCEPTION) => Exception::construct(self.0, arguments),
            None => Err(Fault::type_error(format!("cannot create '{}' instances", self.0))),
        }
    }

    fn equals(&self, other: &Value) -> Result<bool> {
        Ok(as_class(other) == Some(self.0))
    }

    fn hash(&self) -> Result<Option<i64>> {
        crate::hash(&self.0.name.into()).map(Some)
    }
}

impl ConstantObject for ClassObject {
    fn to_value(&self) -> Value {
        self.0.value()
    }
}

impl fmt::Display for ClassObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<class '{}'>", self.0)
    }
}
