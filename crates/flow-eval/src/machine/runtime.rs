//! The machine as builtins see it.

use std::path::Path;
use std::sync::Arc;

use flow_ir::{Dialect, Globals, LoopFrame, Module, Outside, Runtime, States};
use flow_source::{Diagnostic, Location, Source, nesting};
use flow_value::{Arguments, Fault, Result, Value};

use super::Machine;
use super::closure::Closure;

impl Runtime for Machine<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.world.write(bytes)
    }

    fn divert(&mut self, buffer: Vec<u8>) {
        self.world.output.divert(buffer);
    }

    fn end_diversion(&mut self) -> Option<Vec<u8>> {
        self.world.output.end_diversion()
    }

    fn diversion(&mut self, age: usize) -> Option<&mut Vec<u8>> {
        self.world.output.diversion(age)
    }

    fn write_undiverted(&mut self, bytes: &[u8]) -> Result<()> {
        self.world.output.undelivered().extend_from_slice(bytes);
        self.world.attend_to_output()
    }

    fn call_with(&mut self, callee: &Value, arguments: Arguments<'_>) -> Result<Value> {
        self.call_value(callee, arguments)
    }

    fn closure_name(&self, value: &Value) -> Option<Arc<str>> {
        value.downcast::<Closure>().map(|closure| closure.code().name.clone())
    }

    fn resume(&mut self, generator: &Value) -> Result<Option<Value>> {
        match generator.downcast() {
            Some(generator) => self.resume_generator(generator),
            None => {
                Err(Fault::type_error(format!("a value of type {} is not a generator", generator.kind())))
            }
        }
    }

    fn load(&mut self, module: Module) -> Result<Value> {
        let options = self.settings.options;
        let code = nesting::with_deep_stack(move || crate::compile(&module, options))?;
        Ok(self.link(code))
    }

    fn read_source(&mut self, path: &Path) -> Result<Arc<Source>> {
        let saved = Source::file(path, self.world.read_file(path)?);
        Ok(self.dialect.decode(saved, self.settings.encoding)?)
    }

    fn loops(&self) -> &[LoopFrame] {
        self.loops.visible()
    }

    fn globals(&mut self) -> &mut Globals {
        &mut self.globals
    }

    fn data(&self) -> &[Value] {
        &self.data
    }

    fn states(&mut self) -> &mut States {
        &mut self.states
    }

    fn states_and_loops(&mut self) -> (&mut States, &[LoopFrame]) {
        (&mut self.states, self.loops.visible())
    }

    fn dialect(&self) -> &Arc<dyn Dialect> {
        &self.dialect
    }

    fn outside(&mut self) -> &mut dyn Outside {
        &mut self.world
    }

    fn location(&self) -> Option<Location> {
        self.current.as_ref()?.code.location_of(self.settings.monitor.place())
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.world.host.warn(&warning);
    }
}
