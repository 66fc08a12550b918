//! Conditions, which become jumps wherever their value is not needed.

use flow_ir::{Constant, Expr, Kind};
use flow_source::Span;

use super::{Compiler, Dest};
use crate::code::{Op, Operand, Target};

impl Compiler<'_> {
    /// Runs the body of the first arm that has a true test.
    pub(super) fn choose<'e>(
        &mut self,
        arms: impl ExactSizeIterator<Item = (&'e [Expr], &'e Expr)>,
        otherwise: &Expr,
        dest: Dest,
        span: Span,
    ) {
        let end = self.asm.label();
        let does_nothing = matches!((&otherwise.kind, dest), (Kind::Const(_), Dest::Discard));
        let count = arms.len();
        self.branch(|this| {
            for (index, (tests, body)) in arms.enumerate() {
                let next = this.asm.label();
                this.jump_on_any(true, tests, false, next, span);
                this.branch(|this| this.expr(body, dest));
                if !(matches!(dest, Dest::Return) || does_nothing && index + 1 == count) {
                    this.asm.emit(Op::Jump { target: end }, span);
                }
                this.asm.place(next);
            }
            this.expr(otherwise, dest);
        });
        self.asm.place(end);
    }

    /// Jumps if the truth of `condition` is `when`.
    pub(super) fn jump_on(&mut self, condition: &Expr, when: bool, target: Target) {
        let span = condition.span;
        self.scoped(|this| match &condition.kind {
            Kind::Const(Constant::Bool(flag)) if *flag == when => this.asm.emit(Op::Jump { target }, span),
            Kind::Const(Constant::Bool(_)) => {}
            Kind::Not(operand) => this.jump_on(operand, !when, target),
            Kind::Or(operands) => this.jump_on_any(true, operands, when, target, span),
            Kind::And(operands) => this.jump_on_any(false, operands, !when, target, span),
            Kind::IsSet(var) => {
                let unset = if when { this.asm.label() } else { target };
                let value = this.read(*var, unset, span);
                this.deliver(value, Dest::Discard, span);
                if when {
                    this.asm.emit(Op::Jump { target }, span);
                    this.asm.place(unset);
                }
            }
            Kind::Builtin(builtin, arguments) if this.is_test(builtin, arguments) => {
                this.jump_on_test(builtin, arguments, when, target, span);
            }
            _ => {
                let value = this.operand(condition);
                let src = this.in_register(value, span);
                this.asm.emit(Op::Branch { src, when, keep: false, target }, span);
            }
        });
    }

    /// Jumps if "some condition has this truth" is `when`, evaluating no more conditions than it must.
    fn jump_on_any(&mut self, truth: bool, conditions: &[Expr], when: bool, target: Target, span: Span) {
        let Some((last, before)) = conditions.split_last() else {
            return self.jump_on(&Expr::constant(false, span), when, target);
        };
        if before.is_empty() {
            return self.jump_on(last, truth == when, target);
        }
        let found = if when { target } else { self.asm.label() };
        self.branch(|this| {
            before.iter().for_each(|condition| this.jump_on(condition, truth, found));
            this.jump_on(last, truth == when, target);
        });
        if !when {
            self.asm.place(found);
        }
    }

    /// The first operand with this truth, or else the last.
    pub(super) fn first_with_truth(&mut self, when: bool, operands: &[Expr], dest: Dest, span: Span) {
        let Some((last, before)) = operands.split_last() else { return };
        let (found, end) = (self.asm.label(), self.asm.label());
        // No operand can read a temporary, so one that is the destination can hold each in turn.
        let own = match dest {
            Dest::Register(dst) if self.is_temporary(Operand::register(dst)) => Some(dst),
            _ => None,
        };
        let src = own.unwrap_or_else(|| self.temporary());
        self.branch(|this| {
            for operand in before {
                if matches!(dest, Dest::Discard) {
                    this.jump_on(operand, when, end);
                } else {
                    this.expr(operand, Dest::Register(src));
                    this.asm.emit(Op::Branch { src, when, keep: true, target: found }, operand.span);
                }
            }
            this.expr(last, dest);
        });
        if own.is_some() {
            self.asm.place(found);
        } else if !matches!(dest, Dest::Discard) {
            self.asm.emit(Op::Jump { target: end }, span);
            self.asm.place(found);
            self.deliver(Operand::register(src), dest, span);
        }
        self.asm.place(end);
    }

    /// The truth of a condition as a `Bool`.
    pub(super) fn truth_value(&mut self, condition: &Expr, dest: Dest) {
        let span = condition.span;
        let (yes, no) = (Expr::constant(true, span), Expr::constant(false, span));
        self.choose([(std::slice::from_ref(condition), &yes)].into_iter(), &no, dest, span);
    }
}
