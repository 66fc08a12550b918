//! Takes a fault to its handler, noting on the way where it came from.

use flow_value::{Cause, Fault, Result, TrailEntry, TrailStep, Value, meter};

use super::Machine;
use super::activation::Activation;
use super::frame::Frame;
use crate::code::{NOWHERE, Reg, Target};

/// A trail is cut here, so that unwinding a deep recursion stays cheap.
const LONGEST_TRAIL: usize = 64;

pub(super) struct Handler {
    /// The number of frames, its own included.
    pub depth: usize,
    pub pushed_at: usize,
    pub target: Target,
    pub fault: Reg,
    pub exits: bool,
    /// Counted from the activation's entry, since a generator is resumed in changing surroundings.
    pub marks: Marks,
}

/// How much of what the machine holds outside its frames was open at some time.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub loops: usize,
    pub barriers: usize,
    pub captures: usize,
}

impl Marks {
    pub fn since(self, earlier: Self) -> Self {
        Self {
            loops: self.loops - earlier.loops,
            barriers: self.barriers - earlier.barriers,
            captures: self.captures - earlier.captures,
        }
    }
}

impl Machine<'_> {
    /// Resumes the activation at the handler of a fault, or else gives the fault back.
    #[inline(never)]
    pub(super) fn unwind(
        &mut self,
        activation: &mut Activation,
        entry: Marks,
        mut fault: Fault,
    ) -> Result<()> {
        let catches = |handler: &Handler| fault.is_error() || fault.cause == Cause::Exit && handler.exits;
        let handler = std::iter::from_fn(|| activation.handlers.pop()).find(catches);
        if self.settings.options.trace || handler.as_ref().is_none_or(|handler| handler.fault != NOWHERE) {
            self.locate(activation, handler.as_ref(), &mut fault);
        }
        let marks = handler.as_ref().map(|handler| handler.marks).unwrap_or_default();
        self.loops.unwind_to(entry.loops + marks.loops, entry.barriers + marks.barriers);
        while self.world.output.captures() > entry.captures + marks.captures {
            self.world.output.end_capture(|_| ());
        }
        let depth = handler.as_ref().map_or(1, |handler| handler.depth);
        meter::leave(activation.frames.len() - depth);
        activation.keep_frames(depth);
        let (Some(handler), Some(frame)) = (handler, activation.frames.last_mut()) else { return Err(fault) };
        frame.pc = handler.target as usize;
        assert!(frame.code().holds(frame.pc), "a handler ends before its frame does");
        if self.settings.options.trace {
            self.trace_caught(&frame.unit, handler.pushed_at, &fault)?;
        }
        if handler.fault != NOWHERE {
            frame.deliver(&mut activation.registers, handler.fault, Value::object(fault));
        }
        Ok(())
    }

    /// Adds the place of a fault, and the loops and calls between there and the handler.
    fn locate(&mut self, activation: &Activation, handler: Option<&Handler>, fault: &mut Fault) {
        let frames = &activation.frames[handler.map_or(0, |handler| handler.depth - 1)..];
        let place = |frame: &Frame| frame.unit.code.location(frame.pc.saturating_sub(1));
        let mut callee = fault.left_function.take();
        if fault.location.is_none() {
            fault.location = frames.last().and_then(place);
        }
        for (index, frame) in frames.iter().enumerate().rev() {
            if fault.trail.len() >= LONGEST_TRAIL {
                return;
            }
            if let (Some(name), Some(location)) = (callee.take(), place(frame)) {
                fault.trail.push(TrailEntry { location, step: TrailStep::Call(name) });
            }
            let code = &frame.unit.code;
            let still_running =
                handler.filter(|_| index == 0).and_then(|handler| code.origins[handler.pushed_at].within);
            let innermost = code.origins[frame.pc.saturating_sub(1)].within;
            let left = std::iter::successors(innermost, |id| code.loops[*id as usize].parent);
            for id in left.take_while(|id| Some(*id) != still_running) {
                let record = &code.loops[id as usize];
                let step = self.pass_of(&frame.unit, &activation.registers[frame.base..], record);
                fault.trail.push(TrailEntry { location: code.source.at(record.span), step });
            }
            callee = Some(frame.code().name.clone()).filter(|name| !name.is_empty());
        }
        fault.left_function = callee.filter(|_| handler.is_none());
    }
}
