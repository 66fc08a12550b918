//! Runs register code.
//!
//! An [`Activation`] is a stack of frames on the heap, so calls between closures use no native stack. A
//! builtin that calls back starts another activation, and a generator is an activation set aside. Each owns
//! its registers, which is why a builtin can borrow its arguments from them while it holds the machine.

mod activation;
mod big;
mod binding;
mod builtins;
mod closure;
mod frame;
mod instructions;
mod interpreter;
mod loop_state;
mod monitor;
mod plain;
mod registers;
mod report;
mod runtime;
mod sequences;
mod unwinding;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use flow_ir::{Dialect, Globals, Runtime, States};
use flow_source::{Encoding, nesting};
use flow_value::meter::{self, Limits};
use flow_value::{Cause, Fault, Result, Value};

use crate::world::World;
use crate::{Code, Host, Options, Permissions};
use activation::Activation;
use closure::Unit;
use loop_state::RunningLoops;
pub use monitor::Monitor;
pub use report::{diagnose, spell};

/// What a machine is told before it runs anything.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub limits: Limits,
    pub permissions: Permissions,
    pub include_folders: Vec<PathBuf>,
    pub seed: Option<u64>,
    /// Of the files that the program includes.
    pub encoding: Option<Encoding>,
    /// For code that is compiled while the program runs.
    pub options: Options,
    pub monitor: Monitor,
}

/// The state of one run, or of a REPL session.
pub struct Machine<'h> {
    world: World<'h>,
    dialect: Arc<dyn Dialect>,
    settings: Settings,
    globals: Globals,
    states: States,
    data: Vec<Value>,
    loops: RunningLoops,
    /// The module whose code ran last.
    current: Option<Rc<Unit>>,
    spare_activations: Vec<Activation>,
}

impl<'h> Machine<'h> {
    pub fn new(host: &'h mut dyn Host, dialect: Arc<dyn Dialect>, settings: Settings) -> Self {
        Self {
            world: World::new(host, &settings),
            dialect,
            settings,
            globals: Globals::default(),
            states: States::default(),
            data: Vec::new(),
            loops: RunningLoops::default(),
            current: None,
            spare_activations: Vec::new(),
        }
    }

    pub fn add_data(&mut self, layer: Value) {
        self.data.push(layer);
    }

    /// Changes how code is compiled from now on.
    pub fn set_options(&mut self, options: Options) {
        self.settings.options = options;
    }

    /// Does some work under the limits, and then delivers its output.
    pub fn supervise<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (limits, monitor) = (self.settings.limits.clone(), self.settings.monitor.clone());
        let result = nesting::with_deep_stack(|| {
            meter::metered(&limits, Some(monitor.interrupt_flag()), || work(self))
        });
        if result.as_ref().is_err_and(Fault::is_error) && !self.dialect.keeps_output_on_error() {
            self.world.output.undelivered().clear();
        }
        let flushed = self.world.flush();
        self.world.reset_output_count();
        result.and_then(|value| flushed.map(|()| value))
    }

    /// Calls the entry of a module. An exit with status 0 gives `None`.
    pub fn run(&mut self, code: &Arc<Code>) -> Result<Value> {
        let entry = self.link(code.clone());
        let rt: &mut dyn Runtime = self;
        match rt.call(&entry, &[]) {
            Err(fault) if fault.cause == Cause::Exit && fault.status == Some(0) => Ok(Value::None),
            Err(mut fault) if fault.is_error() => {
                code.semantics.explain(rt, &mut fault);
                Err(fault)
            }
            result => result,
        }
    }

    /// Lets the dialect end what the program left open, given how the program ended.
    pub fn finish(&mut self, outcome: Result<Value>) -> Result<()> {
        let finished = self.dialect.clone().finish(self, outcome.as_ref().err());
        outcome.and(finished)
    }
}
