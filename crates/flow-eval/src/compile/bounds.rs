//! Proves that a function's instructions stay within its frame, its code and the tables beside it.
//!
//! The machine reads them unchecked on the strength of this. The match names every field, so that a new one
//! cannot be overlooked.

use crate::code::{Code, FunctionCode, LOOP_STATE_SIZE, NOWHERE, Op, Operand, Reg, Target};
use crate::operand::MOST_VALUES;

pub(super) fn hold(code: &Code) -> bool {
    code.functions.iter().all(|function| {
        let bounds = Bounds { code, function };
        let mut instructions = function.start..function.end;
        matches!(code.ops[instructions.clone()].last(), Some(Op::End))
            && function.registers.max(code.constants.len()) < MOST_VALUES as usize
            && instructions.all(|pc| bounds.admit(code.ops[pc]) && bounds.target(code.origins[pc].slow_path))
    })
}

struct Bounds<'a> {
    code: &'a Code,
    function: &'a FunctionCode,
}

impl Bounds<'_> {
    fn registers<const N: usize>(&self, registers: [Reg; N]) -> bool {
        registers.iter().all(|register| register.index() < self.function.registers)
    }

    fn destination(&self, dst: Reg) -> bool {
        dst == NOWHERE || self.registers([dst])
    }

    fn state(&self, first: Reg) -> bool {
        self.registers([first + (LOOP_STATE_SIZE - 1)])
    }

    fn operand(&self, operand: Operand) -> bool {
        match operand.as_register() {
            Some(register) => self.registers([register]),
            None => operand.position().index() < self.code.constants.len(),
        }
    }

    fn site(&self, site: u32) -> bool {
        self.code.sites[site as usize].operands.iter().all(|operand| self.operand(*operand))
    }

    fn target(&self, target: Target) -> bool {
        self.function.holds(target as usize)
    }

    /// A field that is ignored here is one that the machine checks as it runs.
    fn admit(&self, op: Op) -> bool {
        match op {
            Op::Clear { dst: a }
            | Op::MakeCell { cell: a }
            | Op::CheckLevels { src: a, most: _ }
            | Op::Resume { link: a } => self.registers([a]),
            Op::Copy { dst, src: a }
            | Op::AddInt { dst, a, b: _ }
            | Op::MultiplyInt { dst, a, b: _ }
            | Op::FloorDivideInt { dst, a, b: _ }
            | Op::FloorModuloInt { dst, a, b: _ }
            | Op::RemainderInt { dst, a, b: _ }
            | Op::ShiftRight { dst, a, bits: _ }
            | Op::Mask { dst, a, mask: _ }
            | Op::Identity { dst, a }
            | Op::DataIdentity { dst, a }
            | Op::Member { dst, map: a, name: _ }
            | Op::CompareInt { dst, a, b: _, outcomes: _ } => self.registers([dst, a]),
            Op::Add { dst, a, b }
            | Op::Subtract { dst, a, b }
            | Op::Multiply { dst, a, b }
            | Op::FloorDivide { dst, a, b }
            | Op::FloorModulo { dst, a, b }
            | Op::Remainder { dst, a, b }
            | Op::Compare { dst, a, b, outcomes: _ } => self.registers([dst, a, b]),
            Op::Move { dst: a, src } | Op::SetCell { cell: a, src } => {
                self.registers([a]) && self.operand(src)
            }
            Op::StoreItem { list: a, index, src } | Op::Item { dst: a, list: src, index } => {
                self.registers([a, index]) && self.operand(src)
            }

            Op::Jump { target } => self.target(target),
            Op::Check { src: a, target }
            | Op::GetGlobal { dst: a, global: _, target }
            | Op::JumpIfLessInt { a, b: _, when: _, target }
            | Op::JumpIfEqualInt { a, b: _, when: _, target }
            | Op::JumpIfAnyBit { a, mask: _, when: _, target }
            | Op::Branch { src: a, when: _, keep: _, target }
            | Op::Repeat { state: a, target }
            | Op::Visit { link: a, target } => self.registers([a]) && self.target(target),
            Op::GetCell { dst: a, cell: b, target } | Op::JumpIf { a, b, outcomes: _, target } => {
                self.registers([a, b]) && self.target(target)
            }

            Op::StartCount { state }
            | Op::StartRange { state, inclusive: _ }
            | Op::StartEach { state }
            | Op::StartIndexed { state } => self.state(state),
            Op::Next { state, item, target } => {
                self.state(state) && self.registers([item]) && self.target(target)
            }
            Op::Key { dst: a, state, keys: _ } | Op::RecordPass { state, item: a, keys: _ } => {
                self.state(state) && self.registers([a])
            }

            Op::SetGlobal { global: _, src }
            | Op::Unbound { name: src }
            | Op::EnterLoop { label: src }
            | Op::SetLoopKey { src }
            | Op::Raise { src }
            | Op::Emit { src }
            | Op::Return { src }
            | Op::Yield { src }
            | Op::Trace { event: _, src } => self.operand(src),
            Op::Append { list, item } => self.operand(list) && self.operand(item),

            Op::LoopInfo { dst, query: _ } | Op::AllLoopKeys { dst } | Op::EndCapture { dst, kind: _ } => {
                self.destination(dst)
            }
            Op::LabelledLoopInfo { dst, query: _, label: a } | Op::Builtin1 { dst, builtin: _, a } => {
                self.destination(dst) && self.operand(a)
            }
            Op::Builtin2 { dst, builtin: _, a, b } => {
                self.destination(dst) && self.operand(a) && self.operand(b)
            }
            Op::List { dst, site }
            | Op::Builtin { dst, builtin: _, site }
            | Op::UpdateGlobal { dst, updater: _, global: _, site }
            | Op::Closure { dst, function: _, site } => self.destination(dst) && self.site(site),
            Op::Update { dst, updater: _, place: a, site }
            | Op::UpdateCell { dst, updater: _, cell: a, site } => {
                self.destination(dst) && self.registers([a]) && self.site(site)
            }
            Op::Call { dst, callee, site, tail: _ } | Op::Apply { dst, callee, site, tail: _ } => {
                self.destination(dst) && self.operand(callee) && self.site(site)
            }

            Op::LeaveLoop
            | Op::HideLoops
            | Op::RevealLoops
            | Op::PushHandler { fault: _, exits: _, target: _ }
            | Op::PopHandler
            | Op::EmitText { text: _ }
            | Op::BeginCapture
            | Op::End => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use flow_ir::{Builder, Expr, Runtime, Semantics};
    use flow_source::{Source, Span};
    use flow_value::{Result, Value};

    use super::*;
    use crate::{Options, compile};

    struct Mute;

    impl Semantics for Mute {
        fn truth(&self, _value: &Value) -> bool {
            true
        }

        fn emit(&self, _rt: &mut dyn Runtime, _value: &Value) -> Result<()> {
            Ok(())
        }
    }

    /// Puts an instruction at `pc` in a function with four registers, one constant and two instructions.
    fn admits(pc: usize, op: Op) -> bool {
        let module = Builder::new(Source::new("t", ""), &Mute).finish(Expr::none(Span::default()));
        let mut code = Arc::into_inner(compile(&module, Options::default()).unwrap()).unwrap();
        code.functions[0].registers = 4;
        code.ops[pc] = op;
        hold(&code)
    }

    #[test]
    fn each_bound_holds_on_both_sides() {
        let first = Reg::at(0);
        for (past, admitted) in [(0, true), (1, false)] {
            assert_eq!(admits(0, Op::Add { dst: first, a: first, b: first + 3 + past }), admitted);
            assert_eq!(admits(0, Op::StartEach { state: first + past }), admitted);
            assert_eq!(admits(0, Op::Emit { src: Operand::constant(past) }), admitted);
            assert_eq!(admits(0, Op::AllLoopKeys { dst: first + 3 + past }), admitted);
            assert_eq!(admits(0, Op::Jump { target: 1 + past }), admitted);
            assert_eq!(admits(past as usize, Op::PopHandler), admitted);
        }
    }
}
