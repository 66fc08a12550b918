//! The members that every template has.

use flow_ir::{Builtin, Runtime, builtin};
use flow_python::{Attribute, Class, Flag, PyObject, Ref, call_method, classes, modules, object};
use flow_value::{Arguments, Fault, List, Result, Table, Value};

use super::cache::refresh;
use super::includes::read_file;
use super::misses::{NOT_FOUND, missing_member, missing_name};
use super::search::{autocall, find_in_search_list, find_member};
use super::template::Template;

#[expect(non_snake_case, reason = "templates pass these arguments by the names that Cheetah gave them")]
pub static TEMPLATE_METHODS: [&Builtin; 9] = [
    &builtin!(
        "getVar",
        get_var(rt; this, varName, default, autoCall),
        "The value of a dotted name in the search list, or else the default. It does not see local variables."
    ),
    &builtin!("varExists", var_exists(rt; this, varName, autoCall), "Whether `getVar` would find a dotted name."),
    &builtin!("hasVar", var_exists(rt; this, varName, autoCall), "The same as `varExists`."),
    &SEARCH_LIST,
    &builtin!(
        "errorCatcher",
        error_catcher(this),
        "The error catcher in force. `ListErrors` has `listErrors()`."
    ),
    &builtin!("getFileContents", file_contents(rt; this, path), "The text of a file."),
    &builtin!("serverSidePath", server_side_path(rt; this, path), "The absolute form of a path."),
    &builtin!("refreshCache", refresh(this, cacheRegionId, cacheItemId), "Empties one `#cache`, or all."),
    &builtin!("i18n", untranslated(this, message, details), "The message as it is."),
];

pub static SEARCH_LIST: Builtin =
    builtin!("searchList", search_list(this), "The list of the namespaces in which placeholders are sought.");

/// These are `None` outside a web server, and hide data of the same names.
const SERVLET_ATTRIBUTES: [&str; 4] = ["application", "request", "session", "transaction"];

pub fn standard_members(template: &Value) -> Table {
    let methods =
        TEMPLATE_METHODS.map(|method| (method.name, object(Bound { template: template.clone(), method })));
    Table::from_names(methods.into_iter().chain(SERVLET_ATTRIBUTES.map(|name| (name, Value::None))))
}

struct Bound {
    template: Value,
    method: &'static Builtin,
}

impl PyObject for Bound {
    fn class(&self) -> &'static Class {
        &classes::BUILTIN_FUNCTION
    }

    fn is_routine(&self) -> bool {
        true
    }

    fn call(&self, rt: &mut dyn Runtime, arguments: Arguments<'_>) -> Result<Value> {
        let values: Vec<_> = [&self.template].into_iter().chain(arguments.values().iter().copied()).collect();
        self.method.call_with(rt, Arguments::with_names(&values, arguments.names()))
    }
}

fn get_var(
    rt: &mut dyn Runtime,
    this: Ref<'_, Template>,
    name: &str,
    default: Option<&Value>,
    autocalls: Option<Flag>,
) -> Result<Value> {
    match (dotted(rt, &this, name, autocalls), default) {
        (Err(fault), Some(default)) if is_miss(&fault) => Ok(default.clone()),
        (found, _) => found,
    }
}

fn var_exists(
    rt: &mut dyn Runtime,
    this: Ref<'_, Template>,
    name: &str,
    autocalls: Option<Flag>,
) -> Result<bool> {
    match dotted(rt, &this, name, autocalls) {
        Err(fault) if is_miss(&fault) => Ok(false),
        found => found.map(|_| true),
    }
}

fn dotted(rt: &mut dyn Runtime, template: &Template, path: &str, autocalls: Option<Flag>) -> Result<Value> {
    let path = path.replace('$', "");
    let mut value = None;
    for name in path.split('.') {
        let found = match &value {
            None => find_in_search_list(rt, template, &name.into())?,
            Some(owner) => find_member(rt, owner, &Attribute::new(name))?,
        };
        let Some(found) = found else {
            return Err(match &value {
                None => missing_name(rt, name, template, None),
                Some(owner) => missing_member(rt, name, owner, &path),
            });
        };
        value = Some(if autocalls.is_none_or(|flag| flag.0) { autocall(rt, &found)? } else { found });
    }
    Ok(value.unwrap_or(Value::None))
}

fn is_miss(fault: &Fault) -> bool {
    fault.is_error() && fault.class == NOT_FOUND.name
}

fn search_list(this: Ref<'_, Template>) -> List {
    this.search_list.clone()
}

fn error_catcher(this: Ref<'_, Template>) -> Value {
    this.catchers.borrow().0.clone()
}

fn file_contents(rt: &mut dyn Runtime, _this: &Value, path: &str) -> Result<String> {
    read_file(rt, path)
}

fn server_side_path(rt: &mut dyn Runtime, _this: &Value, path: &Value) -> Result<Value> {
    let paths = modules::module("os.path").unwrap_or(Value::None);
    call_method(rt, &paths, "abspath", Arguments::new(&[path]))
}

fn untranslated(_this: &Value, message: &Value, _details: Arguments<'_>) -> Value {
    message.clone()
}
