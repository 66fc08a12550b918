//! Turns a builtin's [`Shortcut`] into one instruction, with the call of the builtin as its slow path.

use std::cmp::Ordering::{Equal, Greater, Less};

use flow_ir::{Builtin, Constant, Expr, Shortcut};
use flow_source::Span;

use super::{Compiler, Dest};
use crate::code::{NOWHERE, Op, Operand, Outcomes, Reg, Target};

/// The operands of a shortcut, in the forms that its instructions take.
#[derive(Clone, Copy)]
enum Inputs {
    One(Reg),
    Two(Reg, Reg),
    WithInt(Reg, i32),
}

impl Compiler<'_> {
    /// Compiles a call by its shortcut, if it has one that fits.
    pub(super) fn shortcut_call(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        dest: Dest,
        span: Span,
    ) -> bool {
        let Some(shortcut) = self.fitting_shortcut(builtin.shortcut, arguments.len()) else { return false };
        let (dst, then) = match dest {
            Dest::Discard if shortcut == Shortcut::StoreItem => {
                self.store_item(builtin, arguments, span);
                return true;
            }
            Dest::Discard => return false,
            _ if shortcut == Shortcut::StoreItem => return false,
            Dest::Register(dst) => (dst, None),
            // Any other result needs the check that the identity makes.
            Dest::Through(dst, then, at) if gives_number_or_flag(shortcut) => (dst, Some((then, at))),
            Dest::Through(..) | Dest::Return => {
                let dst = self.temporary();
                self.shortcut_call(builtin, arguments, Dest::Register(dst), span);
                self.deliver(Operand::register(dst), dest, span);
                return true;
            }
        };
        if matches!(shortcut, Shortcut::Identity | Shortcut::DataIdentity) {
            self.expr(&arguments[0], Dest::Through(dst, builtin, span));
            return true;
        }
        let operands = self.operands(arguments);
        if matches!(shortcut, Shortcut::Item | Shortcut::Member) {
            self.part(builtin, &operands, dst, span);
            return true;
        }
        let Some((shortcut, inputs)) = self.inputs(shortcut, &operands, span) else {
            self.general_call(builtin, &operands, dest, span);
            return true;
        };
        let general = self.builtin_op(builtin, &operands);
        let slow = match then {
            None => vec![(general(dst), span)],
            Some((then, at)) => {
                let between = self.temporary();
                vec![
                    (general(between), span),
                    (self.builtin_op(then, &[Operand::register(between)])(dst), at),
                ]
            }
        };
        self.emit_shortcut(instruction(shortcut, dst, inputs), slow, span);
        true
    }

    /// An item of a list, or a member of a map.
    fn part(&mut self, builtin: &'static Builtin, operands: &[Operand], dst: Reg, span: Span) {
        let (whole, key) = (operands[0], operands[1]);
        let fast = if builtin.shortcut == Some(Shortcut::Member) {
            whole.as_register().zip(self.asm.member_name(key)).map(|(map, name)| Op::Member {
                dst,
                map,
                name,
            })
        } else {
            matches!(self.asm.constant_of(key), None | Some(Constant::Int(0..))).then(|| Op::Item {
                dst,
                list: whole,
                index: self.in_register(key, span),
            })
        };
        let general = self.builtin_op(builtin, operands)(dst);
        match fast {
            Some(fast) => self.emit_shortcut(fast, vec![(general, span)], span),
            None => self.asm.emit(general, span),
        }
    }

    fn store_item(&mut self, builtin: &'static Builtin, arguments: &[Expr], span: Span) {
        let operands = self.operands(arguments);
        let [list, index] = [0, 1].map(|at| self.in_register(operands[at], span));
        let general = self.builtin_op(builtin, &operands)(NOWHERE);
        self.emit_shortcut(Op::StoreItem { list, index, src: operands[2] }, vec![(general, span)], span);
        self.deliver(Operand::register(list), Dest::Discard, span);
    }

    /// Compiles an update of a register by its shortcut, if that fits.
    pub(super) fn shortcut_update(
        &mut self,
        shortcut: Shortcut,
        place: Reg,
        arguments: &[Operand],
        general: impl Fn(Reg) -> Op,
        span: Span,
    ) -> bool {
        let operands = [&[Operand::register(place)], arguments].concat();
        let fast = (self.fitting_shortcut(Some(shortcut), operands.len()))
            .and_then(|shortcut| self.inputs(shortcut, &operands, span));
        let Some((shortcut, inputs)) = fast else { return false };
        self.emit_shortcut(instruction(shortcut, place, inputs), vec![(general(NOWHERE), span)], span);
        true
    }

    pub(super) fn identity(&mut self, builtin: &'static Builtin, src: Operand, dst: Reg, span: Span) {
        let general = self.builtin_op(builtin, &[src])(dst);
        match src.as_register() {
            Some(a) if builtin.shortcut == Some(Shortcut::DataIdentity) => {
                self.emit_shortcut(Op::DataIdentity { dst, a }, vec![(general, span)], span)
            }
            Some(a) => self.emit_shortcut(Op::Identity { dst, a }, vec![(general, span)], span),
            None => self.asm.emit(general, span),
        }
    }

    /// Whether the truth of a call may be had without its value.
    pub(super) fn is_test(&self, builtin: &Builtin, arguments: &[Expr]) -> bool {
        self.fitting_shortcut(builtin.shortcut, arguments.len()).is_some_and(|shortcut| {
            outcomes(shortcut).is_some()
                || shortcut == Shortcut::FloorModulo && self.module.semantics.zero_is_false()
        })
    }

    pub(super) fn jump_on_test(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
        when: bool,
        target: Target,
        span: Span,
    ) {
        let operands = self.operands(arguments);
        let src = self.temporary();
        let (call, branch) =
            (self.builtin_op(builtin, &operands)(src), Op::Branch { src, when, keep: false, target });
        let inputs = builtin.shortcut.and_then(|shortcut| self.inputs(shortcut, &operands, span));
        let Some(fast) = inputs.map(|(shortcut, inputs)| instruction(shortcut, src, inputs)) else {
            return [call, branch].into_iter().for_each(|op| self.asm.emit(op, span));
        };
        match as_jump(fast, when, target) {
            Some(jump) => self.emit_shortcut(jump, vec![(call, span), (branch, span)], span),
            None => {
                self.emit_shortcut(fast, vec![(call, span)], span);
                self.asm.emit(branch, span);
            }
        }
    }

    fn emit_shortcut(&mut self, fast: Op, mut slow: Vec<(Op, Span)>, span: Span) {
        let after = self.asm.label();
        slow.push((Op::Jump { target: after }, span));
        let slow_path = self.asm.aside(slow);
        self.asm.emit_with_slow_path(fast, span, slow_path);
        self.asm.place(after);
    }

    fn fitting_shortcut(&self, shortcut: Option<Shortcut>, operands: usize) -> Option<Shortcut> {
        let needed = match shortcut? {
            Shortcut::Successor | Shortcut::Predecessor | Shortcut::Identity | Shortcut::DataIdentity => 1,
            Shortcut::StoreItem => 3,
            _ => 2,
        };
        shortcut.filter(|_| self.options.optimise && operands == needed)
    }

    /// `None` when a constant operand rules the fast path out. The shortcut may come back mirrored.
    fn inputs(&mut self, shortcut: Shortcut, operands: &[Operand], span: Span) -> Option<(Shortcut, Inputs)> {
        let is_number = |operand| {
            matches!(self.asm.constant_of(operand), None | Some(Constant::Int(_) | Constant::Float(_)))
        };
        if operands.len() > 2 || !operands.iter().copied().all(is_number) {
            return None;
        }
        let small = |operand| match self.asm.constant_of(operand) {
            Some(Constant::Int(int)) => i32::try_from(*int).ok().filter(|int| takes_int(shortcut, *int)),
            _ => None,
        };
        let [a, b] = *operands else {
            return Some((shortcut, Inputs::One(self.in_register(operands[0], span))));
        };
        Some(match (small(a).zip(mirrored(shortcut)), small(b)) {
            (_, Some(int)) => (shortcut, Inputs::WithInt(self.in_register(a, span), int)),
            (Some((int, mirrored)), _) => (mirrored, Inputs::WithInt(self.in_register(b, span), int)),
            _ => (shortcut, Inputs::Two(self.in_register(a, span), self.in_register(b, span))),
        })
    }
}

/// One instruction for a shortcut and a jump if the truth of its result is `when`.
fn as_jump(shortcut: Op, when: bool, target: Target) -> Option<Op> {
    Some(match shortcut {
        Op::Mask { a, mask, .. } => Op::JumpIfAnyBit { a, mask, when, target },
        Op::Compare { a, b, outcomes, .. } => {
            Op::JumpIf { a, b, outcomes: if when { outcomes } else { outcomes.negated() }, target }
        }
        Op::CompareInt { a, b, outcomes, .. } => {
            let [less, equal, greater] = [Less, Equal, Greater].map(|order| outcomes.include(order) == when);
            if less == greater {
                Op::JumpIfEqualInt { a, b, when: equal, target }
            } else {
                Op::JumpIfLessInt { a, b: b.checked_add((less == equal).into())?, when: less, target }
            }
        }
        _ => return None,
    })
}

fn gives_number_or_flag(shortcut: Shortcut) -> bool {
    !matches!(shortcut, Shortcut::Identity | Shortcut::DataIdentity | Shortcut::Item | Shortcut::Member)
}

/// Whether the shortcut has an instruction that holds this constant.
fn takes_int(shortcut: Shortcut, int: i32) -> bool {
    match shortcut {
        Shortcut::FloorDivide | Shortcut::FloorModulo | Shortcut::Remainder => int > 0,
        Shortcut::Subtract => int != i32::MIN,
        _ => true,
    }
}

/// The shortcut that gives the same result with the operands exchanged.
fn mirrored(shortcut: Shortcut) -> Option<Shortcut> {
    Some(match shortcut {
        Shortcut::Add | Shortcut::Multiply | Shortcut::Equal | Shortcut::NotEqual => shortcut,
        Shortcut::Less => Shortcut::Greater,
        Shortcut::LessOrEqual => Shortcut::GreaterOrEqual,
        Shortcut::Greater => Shortcut::Less,
        Shortcut::GreaterOrEqual => Shortcut::LessOrEqual,
        _ => return None,
    })
}

fn outcomes(shortcut: Shortcut) -> Option<Outcomes> {
    Some(match shortcut {
        Shortcut::Less => Outcomes::of(true, false, false),
        Shortcut::LessOrEqual => Outcomes::of(true, true, false),
        Shortcut::Greater => Outcomes::of(false, false, true),
        Shortcut::GreaterOrEqual => Outcomes::of(false, true, true),
        Shortcut::Equal => Outcomes::EQUAL,
        Shortcut::NotEqual => Outcomes::EQUAL.negated(),
        _ => return None,
    })
}

fn instruction(shortcut: Shortcut, dst: Reg, inputs: Inputs) -> Op {
    let comparison = outcomes(shortcut).unwrap_or(Outcomes::EQUAL);
    match inputs {
        Inputs::One(a) => match shortcut {
            Shortcut::Successor => Op::AddInt { dst, a, b: 1 },
            Shortcut::Predecessor => Op::AddInt { dst, a, b: -1 },
            _ => Op::Identity { dst, a },
        },
        Inputs::Two(a, b) => match shortcut {
            Shortcut::Add => Op::Add { dst, a, b },
            Shortcut::Subtract => Op::Subtract { dst, a, b },
            Shortcut::Multiply => Op::Multiply { dst, a, b },
            Shortcut::FloorDivide => Op::FloorDivide { dst, a, b },
            Shortcut::FloorModulo => Op::FloorModulo { dst, a, b },
            Shortcut::Remainder => Op::Remainder { dst, a, b },
            _ => Op::Compare { dst, a, b, outcomes: comparison },
        },
        Inputs::WithInt(a, int) => match (shortcut, int.unsigned_abs()) {
            (Shortcut::Add, _) => Op::AddInt { dst, a, b: int },
            (Shortcut::Subtract, _) => Op::AddInt { dst, a, b: -int },
            (Shortcut::Multiply, _) => Op::MultiplyInt { dst, a, b: int },
            (Shortcut::FloorDivide, b) if b.is_power_of_two() => Op::ShiftRight { dst, a, bits: b.ilog2() },
            (Shortcut::FloorModulo, b) if b.is_power_of_two() => Op::Mask { dst, a, mask: b - 1 },
            (Shortcut::FloorDivide, b) => Op::FloorDivideInt { dst, a, b },
            (Shortcut::FloorModulo, b) => Op::FloorModuloInt { dst, a, b },
            (Shortcut::Remainder, b) => Op::RemainderInt { dst, a, b },
            _ => Op::CompareInt { dst, a, b: int, outcomes: comparison },
        },
    }
}
