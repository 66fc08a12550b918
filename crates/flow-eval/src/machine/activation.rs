//! Runs a stack of frames, and makes the calls that the instruction loop cannot make by itself.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use flow_ir::BuiltinValue;
use flow_value::{Arguments, Fault, Result, Text, Value, meter};
use smallvec::SmallVec;

use super::Machine;
use super::binding::bind;
use super::closure::{Closure, Generator, Unit};
use super::frame::Frame;
use super::instructions::align_code;
use super::interpreter::{CallOp, Transfer};
use super::unwinding::{Handler, Marks};
use crate::code::{FunctionCode, NOWHERE};

#[derive(Default)]
pub(super) struct Activation {
    /// Those past the last frame's are unset, and so ready for the next call.
    pub registers: Vec<Value>,
    pub frames: Vec<Frame>,
    pub handlers: Vec<Handler>,
}

/// How an activation stopped without a fault.
pub(super) enum Outcome {
    Returned(Value),
    Yielded(Value),
}

/// The registers of a call that start at `base`, with its cells in place.
fn prepare<'a>(
    all: &'a mut Vec<Value>,
    closure: &Closure,
    function: &FunctionCode,
    base: usize,
) -> &'a mut [Value] {
    if all.len() < base + function.registers {
        // With room to spare, the next calls of a recursion are plain.
        all.resize_with(base + base / 2 + function.registers, Value::default);
    }
    let fresh = &mut all[base..];
    closure.place_cells(fresh);
    fresh
}

impl Activation {
    /// Makes a call the first frame.
    fn begin(&mut self, closure: &Closure, arguments: Arguments<'_>) -> Result<()> {
        let function = closure.code();
        self.frames.push(Frame::of(closure, function, None, NOWHERE));
        bind(function, arguments, prepare(&mut self.registers, closure, function, 0))
    }

    /// Starts a frame whose registers are prepared, if its arguments were `bound` and there is room.
    #[inline(always)]
    fn enter(&mut self, frame: Frame, bound: Result<()>, tail: bool) -> Result<()> {
        if let Err(fault) = bound.and_then(|()| meter::enter()) {
            self.unset(frame.base..frame.end);
            return Err(fault);
        }
        match self.frames.last_mut() {
            Some(caller) if tail => caller.replace_by(frame, &mut self.registers[caller.base..]),
            _ => self.frames.push(frame),
        }
        Ok(())
    }

    #[inline(always)]
    fn unset(&mut self, registers: Range<usize>) {
        self.registers[registers].iter_mut().for_each(Value::clear);
    }

    /// Ends all but the first `depth` frames.
    pub fn keep_frames(&mut self, depth: usize) {
        if let (Some(first), Some(last)) = (self.frames.get(depth), self.frames.last()) {
            self.unset(first.base..last.end);
            self.frames.truncate(depth);
        }
    }

    fn clear(&mut self) {
        self.keep_frames(0);
        self.handlers.clear();
    }
}

impl Machine<'_> {
    /// Calls a value from native code.
    pub(super) fn call_value(&mut self, callee: &Value, arguments: Arguments<'_>) -> Result<Value> {
        let Some(closure) = callee.downcast::<Closure>() else {
            return meter::nested(|| match (callee.downcast::<BuiltinValue>(), &self.current) {
                (Some(builtin), _) => builtin.0.call_with(self, arguments),
                (None, Some(unit)) => unit.code.semantics.call(self, callee, arguments),
                (None, None) => {
                    Err(Fault::type_error(format!("a value of type {} cannot be called", callee.kind())))
                }
            });
        };
        if closure.code().generator {
            let mut suspended = Activation::default();
            suspended.begin(closure, arguments)?;
            return Ok(Value::object(Generator(RefCell::new(suspended))));
        }
        let mut activation = self.spare_activations.pop().unwrap_or_default();
        let outcome = activation.begin(closure, arguments).and_then(|()| self.activate(&mut activation));
        activation.clear();
        self.spare_activations.push(activation);
        outcome.map(|(Outcome::Returned(value) | Outcome::Yielded(value))| value)
    }

    pub(super) fn resume_generator(&mut self, generator: &Generator) -> Result<Option<Value>> {
        let Ok(mut activation) = generator.0.try_borrow_mut() else {
            return Err(Fault::new("ValueError", "generator already executing"));
        };
        match self.activate(&mut activation) {
            Ok(Outcome::Yielded(value)) => Ok(Some(value)),
            ended => {
                activation.clear();
                ended.map(|_| None)
            }
        }
    }

    /// Runs an activation, and then points the monitor back at the code that asked.
    fn activate(&mut self, activation: &mut Activation) -> Result<Outcome> {
        let (caller, place) = (self.current.clone(), self.settings.monitor.place());
        let outcome = meter::nested(|| self.run_frames(activation));
        if let Some(caller) = caller {
            self.switch_to(&caller);
            self.settings.monitor.reach(place);
        }
        outcome
    }

    #[inline(always)]
    fn switch_to(&mut self, unit: &Rc<Unit>) {
        if !self.current.as_ref().is_some_and(|current| Rc::ptr_eq(current, unit)) {
            self.settings.monitor.enter(&unit.code);
            self.current = Some(unit.clone());
        }
    }

    fn run_frames(&mut self, activation: &mut Activation) -> Result<Outcome> {
        let entry = self.marks();
        align_code();
        loop {
            let Some(frame) = activation.frames.last() else { return Ok(Outcome::Returned(Value::None)) };
            let unit = frame.unit.clone();
            self.switch_to(&unit);
            let done = match self.interpret(&unit, activation, entry) {
                Ok(Transfer::Switch) => Ok(()),
                Ok(Transfer::Call(call)) => self.call(activation, call),
                Ok(Transfer::Apply(call)) => self.apply(activation, call),
                Ok(Transfer::Yield(value)) => return Ok(Outcome::Yielded(value)),
                Ok(Transfer::Return(value)) => return Ok(Outcome::Returned(value)),
                Err(fault) => Err(fault),
            };
            if let Err(fault) = done {
                self.unwind(activation, entry, fault)?;
            }
        }
    }

    #[inline(never)]
    fn call(&mut self, activation: &mut Activation, call: CallOp) -> Result<()> {
        let Some(caller) = activation.frames.last() else { return Ok(()) };
        let mut registers = caller.registers(&mut activation.registers, &caller.unit);
        let callee = registers.take(call.callee);
        let unit = caller.unit.clone();
        let site = &unit.code.sites[call.site as usize];
        let mut values = SmallVec::<[Value; 4]>::new();
        for operand in &site.operands {
            values.push(registers.take(*operand));
        }
        self.call_in_general(activation, &callee, &values, &unit.name_lists[site.names as usize], call)
    }

    #[inline(never)]
    fn apply(&mut self, activation: &mut Activation, call: CallOp) -> Result<()> {
        let Some(caller) = activation.frames.last() else { return Ok(()) };
        let mut registers = caller.registers(&mut activation.registers, &caller.unit);
        let operands = &caller.unit.code.sites[call.site as usize].operands;
        let callee = registers.take(call.callee);
        let (values, names) = spread(&registers.take(operands[0]), &registers.take(operands[1]))?;
        self.call_in_general(activation, &callee, &values, &names, call)
    }

    #[inline(never)]
    fn call_in_general(
        &mut self,
        activation: &mut Activation,
        callee: &Value,
        values: &[Value],
        names: &[Text],
        call: CallOp,
    ) -> Result<()> {
        let Some(caller) = activation.frames.last() else { return Ok(()) };
        let values: SmallVec<[&Value; 8]> = values.iter().collect();
        let arguments = Arguments::with_names(&values, names);
        let Some(closure) = callee.downcast::<Closure>().filter(|closure| !closure.code().generator) else {
            let value = self.call_value(callee, arguments)?;
            caller.deliver(&mut activation.registers, call.dst, value);
            return Ok(());
        };
        let function = closure.code();
        let bound =
            bind(function, arguments, prepare(&mut activation.registers, closure, function, caller.end));
        activation.enter(Frame::of(closure, function, Some(caller), call.dst), bound, call.tail)
    }

    pub(super) fn marks(&self) -> Marks {
        Marks {
            loops: self.loops.len(),
            barriers: self.loops.barriers(),
            captures: self.world.output.captures(),
        }
    }
}

/// The values and names of the arguments of an `Apply`.
fn spread(positional: &Value, named: &Value) -> Result<(Vec<Value>, Vec<Text>)> {
    let mut values = match positional {
        Value::List(list) => list.to_vec(),
        Value::Tuple(tuple) => tuple.to_vec(),
        other => {
            return Err(Fault::type_error(format!(
                "cannot spread a value of type {} as arguments",
                other.kind()
            )));
        }
    };
    let mut names = Vec::new();
    match named {
        Value::None => {}
        Value::Map(map) => {
            for (name, value) in map.borrow().iter() {
                let Value::Text(name) = name else {
                    return Err(Fault::type_error("keywords must be strings"));
                };
                names.push(name.clone());
                values.push(value.clone());
            }
        }
        other => {
            return Err(Fault::type_error(format!(
                "cannot spread a value of type {} as keywords",
                other.kind()
            )));
        }
    }
    Ok((values, names))
}
