use std::any::Any;
use std::path::Path;
use std::sync::Arc;

use flow_source::{Diagnostic, Location, Source};
use flow_value::{Arguments, Result, Value};

use crate::{Dialect, Globals, LoopFrame, Module, Outside, States};

/// The running program, as a builtin sees it.
pub trait Runtime {
    /// Writes to the current output.
    fn write(&mut self, bytes: &[u8]) -> Result<()>;

    /// Sends further output to the end of `buffer`, until the matching [`Self::end_diversion`]. This is for
    /// diversions that do not nest with the code; where they do, use `Capture`.
    fn divert(&mut self, buffer: Vec<u8>);

    /// Ends the newest diversion and returns its buffer.
    fn end_diversion(&mut self) -> Option<Vec<u8>>;

    /// The buffer of a diversion or capture in progress: 0 is the newest, 1 the one before it.
    fn diversion(&mut self, age: usize) -> Option<&mut Vec<u8>>;

    /// Writes to the run's real output, whatever diversions are in progress.
    fn write_undiverted(&mut self, bytes: &[u8]) -> Result<()>;

    /// Calls a closure, a builtin, or what [`Semantics::call`](crate::Semantics::call) of the running module
    /// accepts. Where the callee is known when lowering, a `Call` node is faster.
    fn call_with(&mut self, callee: &Value, arguments: Arguments<'_>) -> Result<Value>;

    /// The name of a closure's function; `None` for any other value.
    fn closure_name(&self, value: &Value) -> Option<Arc<str>>;

    /// Runs a generator to its next `Yield`. A generator is an object whose type name is `generator`.
    fn resume(&mut self, generator: &Value) -> Result<Option<Value>>;

    /// Compiles a module that was lowered at run time, and gives its entry as a closure. Keep the closure
    /// rather than load the same text again.
    fn load(&mut self, module: Module) -> Result<Value>;

    /// Reads a file of the program, such as an include, and decodes it as the main file was.
    fn read_source(&mut self, path: &Path) -> Result<Arc<Source>>;

    /// The visible loops that are running, the outermost first.
    fn loops(&self) -> &[LoopFrame];

    fn globals(&mut self) -> &mut Globals;

    /// The data of the run, in layers of which the later wins. A layer is a map with text keys, or else
    /// what this dialect's own [`Dialect::read_data`] returned.
    fn data(&self) -> &[Value];

    fn states(&mut self) -> &mut States;

    /// Both at once, for a dialect that seeks names in each.
    fn states_and_loops(&mut self) -> (&mut States, &[LoopFrame]);

    /// The dialect of the main program, with its options.
    fn dialect(&self) -> &Arc<dyn Dialect>;

    /// Files, input, the shell, the clock and chance. Permissions are checked behind this.
    fn outside(&mut self) -> &mut dyn Outside;

    /// Where the running builtin was called.
    fn location(&self) -> Option<Location>;

    /// Shows a warning at once.
    fn warn(&mut self, warning: Diagnostic);
}

impl dyn Runtime + '_ {
    /// Calls a value with positional arguments.
    pub fn call(&mut self, callee: &Value, arguments: &[&Value]) -> Result<Value> {
        self.call_with(callee, Arguments::new(arguments))
    }

    /// A dialect's own state, which lasts for the run or the REPL session.
    #[inline]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states().get()
    }

    /// The dialect of the main program as its own type, if it is a `D`.
    pub fn dialect_as<D: Dialect>(&self) -> Option<&D> {
        (&**self.dialect() as &dyn Any).downcast_ref()
    }
}
