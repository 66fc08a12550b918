//! Puts faults and traced events into words.

use std::sync::Arc;

use flow_ir::Semantics;
use flow_source::{Diagnostic, Related, printable};
use flow_value::meter::{self, Limits};
use flow_value::{Fault, Result, TrailEntry, TrailStep, Value};

use super::Machine;
use super::closure::{Shared, Unit};
use crate::code::{Event, LoopRecord, Slot};

/// The most calls and loop passes that a message lists.
const MOST_RELATED: usize = 12;
/// The most characters of a value that a message shows.
const LONGEST_VALUE: usize = 60;

/// A fault as the user should read it. Values in it are spelt by `semantics`, if given.
pub fn diagnose(fault: &Fault, semantics: Option<&dyn Semantics>) -> Diagnostic {
    let mut diagnostic = Diagnostic::unplaced(&*fault.message);
    diagnostic.location = fault.location.clone();
    diagnostic.hints = fault.hints.clone();
    let same_call = |a: &TrailEntry, b: &TrailEntry| {
        a.location == b.location && matches!((&a.step, &b.step), (TrailStep::Call(_), TrailStep::Call(_)))
    };
    for run in fault.trail.chunk_by(same_call).take(MOST_RELATED) {
        let message = match &run[0].step {
            TrailStep::Call(name) if run.len() > 1 => format!("in {name}, reached from here again and again"),
            TrailStep::Call(name) => format!("in {name}, reached from here"),
            TrailStep::Pass(number, variables) => {
                format!("in pass {number} of this loop{}", with_values(variables, semantics))
            }
            TrailStep::Note(note) => note.clone(),
        };
        diagnostic.related.push(Related { location: run[0].location.clone(), message });
    }
    diagnostic
}

impl Machine<'_> {
    pub(super) fn pass_of(&mut self, unit: &Unit, registers: &[Value], record: &LoopRecord) -> TrailStep {
        let mut read = |slot: Slot| match slot {
            Slot::Register(register) => registers[register.index()].clone(),
            Slot::Cell(cell) => Shared::of(&registers[cell.index()]).get(),
            Slot::Global(global) => self.global(unit, global).clone(),
        };
        let variables = record.variables.iter().map(|(name, slot)| (name.clone(), read(*slot)));
        let variables = variables.filter(|(_, value)| value.is_set()).collect();
        TrailStep::Pass(registers[record.state.index()].as_int().unwrap_or_default(), variables)
    }

    #[inline(never)]
    pub(super) fn trace(
        &mut self,
        unit: &Unit,
        registers: &[Value],
        pc: usize,
        event: Event,
        operand: &Value,
    ) -> Result<()> {
        let code = &unit.code;
        let levels = operand
            .as_int()
            .filter(|levels| *levels > 1)
            .map_or(String::new(), |levels| format!(" {levels}"));
        let text = match (event, code.origins[pc].within) {
            (Event::Pass, Some(id)) => match self.pass_of(unit, registers, &code.loops[id as usize]) {
                TrailStep::Pass(number, variables) => {
                    format!("pass {number}{}", with_values(&variables, Some(code.semantics)))
                }
                _ => return Ok(()),
            },
            (Event::Separator, _) if !operand.is_none() => {
                format!("separator {}", spell(operand, Some(code.semantics)))
            }
            (Event::Break, _) => format!("break{levels}"),
            (Event::Continue, _) => format!("continue{levels}"),
            _ => return Ok(()),
        };
        self.write_trace(unit, pc, &text)
    }

    pub(super) fn trace_caught(&mut self, unit: &Unit, pushed_at: usize, fault: &Fault) -> Result<()> {
        let mut fault = fault.clone();
        if fault.is_error() {
            unit.code.semantics.explain(self, &mut fault);
        }
        let place = fault.location.as_ref().map_or(String::new(), |location| format!(" from {location}"));
        self.write_trace(unit, pushed_at, &format!("caught an error{place}: {}", fault.message))
    }

    fn write_trace(&mut self, unit: &Unit, pc: usize, text: &str) -> Result<()> {
        // Flushed first, so that output and trace interleave truly where they share a terminal.
        self.world.flush()?;
        let place = unit.code.source.at(unit.code.origins[pc].span);
        self.world.host.write_error((printable(&format!("{place}: {text}")) + "\n").as_bytes());
        Ok(())
    }
}

fn with_values(variables: &[(Arc<str>, Value)], semantics: Option<&dyn Semantics>) -> String {
    let each: Vec<String> =
        variables.iter().map(|(name, value)| format!("`{name}` = {}", spell(value, semantics))).collect();
    if each.is_empty() { String::new() } else { format!(", with {}", each.join(" and ")) }
}

/// A value in a few words, at a small cost however large it is.
pub fn spell(value: &Value, semantics: Option<&dyn Semantics>) -> String {
    const LONGEST_INTEGER_WORDS: usize = 64;
    let mut limits = Limits::default();
    (limits.max_steps, limits.max_depth) = (Some(10_000), 100);
    let text = match (value, semantics) {
        (Value::BigInt(big), _) if big.as_sign_words().1.len() > LONGEST_INTEGER_WORDS => {
            "a huge integer".to_owned()
        }
        (_, Some(semantics)) => meter::metered(&limits, None, || semantics.describe(value)),
        (_, None) => format!("{value:?}"),
    };
    match text.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
