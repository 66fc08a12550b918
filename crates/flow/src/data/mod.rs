//! The data of a run, from files, from Rust values, and from the embedding program's functions.

mod json;
mod serialize;
mod toml;
mod yaml;

use std::sync::Arc;

use flow_eval::Machine;
use flow_ir::Dialect;
use flow_source::nesting::{self, MAX_NESTING};
use flow_source::{Diagnostic, Encoding, Location, Source};
use flow_value::{Arguments, Fault, Object, Table, Value};
use serde::Serialize;

use crate::{Error, ErrorKind};

/// Named values for a template, in layers of which the later wins. Data is never read as code.
///
/// A template may change the lists and maps that it is given, so a clone copies them.
///
/// ```
/// use flow::{Data, Engine, Fault, RunOptions, Value};
///
/// let data = Data::new().with_value("n", 21).with_function("double", |arguments| match arguments.positional() {
///     [Value::Int(n)] => Ok(Value::from(i128::from(*n) * 2)),
///     _ => Err(Fault::type_error("`double` takes one integer")),
/// });
/// let mut output = Vec::new();
/// Engine::new().compile("cheetah", "t", "$double($n)")?.write_to(&mut output, data, &RunOptions::default())?;
/// assert_eq!(output, b"42");
/// # Ok::<(), flow::Error>(())
/// ```
#[derive(Default)]
pub struct Data {
    layers: Vec<Layer>,
}

enum Layer {
    Map(Value),
    /// Read by its dialect when the run starts, since it may include files or call the shell.
    OfDialect(Arc<dyn Dialect>, Arc<Source>),
}

impl Data {
    pub fn new() -> Self {
        Self::default()
    }

    /// The fields of a struct or the entries of a map. `()` is no data.
    pub fn from_serialize(value: &impl Serialize) -> Result<Self, Error> {
        let invalid = |message: String| Error::new(ErrorKind::Data, Diagnostic::unplaced(message));
        match serialize::to_value(value).map_err(invalid)? {
            Value::None => Ok(Self::new()),
            map @ Value::Map(_) => Ok(Self { layers: vec![Layer::Map(map)] }),
            other => Err(invalid(not_a_map(&other))),
        }
    }

    /// Lays other data over this.
    pub fn with(mut self, later: Self) -> Self {
        self.layers.extend(later.layers);
        self
    }

    /// Sets one name. [`Value::object`] makes a value of the embedding program's own [`Object`].
    pub fn with_value(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.layers.push(Layer::Map(Table::from_names([(name, value.into())]).into()));
        self
    }

    /// Gives templates a function of the embedding program.
    pub fn with_function(
        self,
        name: &str,
        function: impl Fn(Arguments<'_>) -> Result<Value, Fault> + 'static,
    ) -> Self {
        self.with_value(name, Value::object(Function(function)))
    }

    pub(crate) fn of_dialect(owner: Arc<dyn Dialect>, source: Arc<Source>) -> Self {
        Self { layers: vec![Layer::OfDialect(owner, source)] }
    }

    pub(crate) fn parse(format: &str, saved: Arc<Source>, fallback: Option<Encoding>) -> Result<Self, Error> {
        let parse = match format {
            "json" => json::parse,
            "yaml" | "yml" => yaml::parse,
            "toml" => toml::parse,
            _ => {
                let hint = "a data file's name ends in .json, .yaml, .yml, .toml or .def";
                return Err(Error::usage(format!("cannot tell the format of {}", saved.name()), hint));
            }
        };
        let layer = nesting::with_deep_stack(|| {
            let is_text = |source: &Arc<Source>| fallback.is_none() || str::from_utf8(source.bytes()).is_ok();
            let source = match flow_source::decode(saved.clone(), None) {
                Ok(source) if is_text(&source) => source,
                _ => flow_source::decode(saved, fallback)?,
            };
            match parse(&source, flow_source::require_utf8(&source)?)? {
                map @ Value::Map(_) => Ok(Layer::Map(map)),
                other => Err(Diagnostic::error(source.at(0..1), not_a_map(&other))),
            }
        });
        Ok(Self { layers: vec![layer.map_err(|error| Error::new(ErrorKind::Data, error))?] })
    }

    pub(crate) fn install(self, machine: &mut Machine<'_>) -> Result<(), Fault> {
        for layer in self.layers {
            let layer = match layer {
                Layer::Map(map) => map,
                Layer::OfDialect(owner, source) => owner.read_data(machine, &source)?,
            };
            machine.add_data(layer);
        }
        Ok(())
    }
}

impl Clone for Data {
    fn clone(&self) -> Self {
        let layers = self.layers.iter().map(|layer| match layer {
            Layer::Map(map) => Layer::Map(copy(map, 0)),
            Layer::OfDialect(owner, source) => Layer::OfDialect(owner.clone(), source.clone()),
        });
        Self { layers: layers.collect() }
    }
}

/// Only the embedding program can build a value that is deeper than the limit. What lies below it stays shared.
fn copy(value: &Value, depth: usize) -> Value {
    let inner = |value: &Value| nesting::with_spare_stack(|| copy(value, depth + 1));
    match value {
        Value::List(list) if depth <= MAX_NESTING => Value::list(list.borrow().iter().map(inner).collect()),
        Value::Map(map) if depth <= MAX_NESTING => {
            let mut table = map.borrow().clone();
            table.values_mut().for_each(|value| *value = inner(value));
            table.into()
        }
        _ => value.clone(),
    }
}

struct Function<F>(F);

impl<F: Fn(Arguments<'_>) -> Result<Value, Fault> + 'static> Object for Function<F> {
    fn type_name(&self) -> &str {
        "function"
    }

    fn is_callable(&self) -> bool {
        true
    }

    fn call(&self, arguments: Arguments<'_>) -> Result<Value, Fault> {
        (self.0)(arguments)
    }
}

fn not_a_map(value: &Value) -> String {
    format!("data must be a map of names to values, but this is of type {}", value.kind())
}

fn too_deep(location: Location) -> Diagnostic {
    Diagnostic::error(location, "this data is nested too deeply")
        .with_hint(format!("flowc allows {MAX_NESTING} levels"))
}

/// Digits with an optional sign, of any length.
fn integer(digits: &str, radix: u32) -> Option<Value> {
    match i64::from_str_radix(digits, radix) {
        Ok(int) => Some(Value::Int(int)),
        Err(_) => flow_value::IBig::from_str_radix(digits, radix).ok().map(Value::from),
    }
}
