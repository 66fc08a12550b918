//! Code that leaves other code early: break, continue, return, and the handling of errors.

use flow_ir::{Catch, Constant, Expr, Levels, Try};
use flow_source::Span;

use super::{Compiler, Dest};
use crate::code::{Event, NOWHERE, Op, Operand, Reg, Slot, Target};

#[derive(Clone, Copy)]
pub(super) enum Enclosure {
    Loop {
        on_break: Target,
        on_continue: Target,
    },
    /// Something that a jump must end with this instruction on its way out.
    EndedBy(Op),
}

#[derive(Clone, Copy)]
pub(super) enum Jump {
    Break,
    Continue,
}

impl Compiler<'_> {
    pub(super) fn enclosed<T>(&mut self, enclosure: Enclosure, compile: impl FnOnce(&mut Self) -> T) -> T {
        self.enclosures.push(enclosure);
        let result = compile(self);
        self.enclosures.pop();
        result
    }

    pub(super) fn jump(&mut self, jump: Jump, levels: &Levels, span: Span) {
        let count = match levels {
            Levels::Constant(count) => self.asm.constant(&Constant::Int((*count).into())),
            Levels::Computed(count) => {
                let src = self.pending_register();
                self.expr(count, Dest::Register(src));
                let most =
                    self.enclosures.iter().filter(|each| matches!(each, Enclosure::Loop { .. })).count();
                self.asm.emit(Op::CheckLevels { src, most: most as u32 }, span);
                Operand::register(src)
            }
        };
        if self.options.trace {
            let event = match jump {
                Jump::Break => Event::Break,
                Jump::Continue => Event::Continue,
            };
            self.asm.emit(Op::Trace { event, src: count }, span);
        }
        let mut level = 0;
        for enclosure in self.enclosures.iter().rev() {
            let target = match (*enclosure, jump) {
                (Enclosure::EndedBy(op), _) => {
                    self.asm.emit(op, span);
                    continue;
                }
                (Enclosure::Loop { on_break, .. }, Jump::Break) => on_break,
                (Enclosure::Loop { on_continue, .. }, Jump::Continue) => on_continue,
            };
            level += 1;
            match (levels, count.as_register()) {
                (Levels::Constant(count), _) if *count == level => {
                    return self.asm.emit(Op::Jump { target }, span);
                }
                (_, Some(a)) => {
                    self.asm.emit(Op::JumpIfEqualInt { a, b: level as i32, when: true, target }, span);
                }
                _ => {}
            }
        }
    }

    pub(super) fn return_value(&mut self, value: &Expr, span: Span) {
        let ending = |enclosure: &Enclosure| match enclosure {
            Enclosure::EndedBy(op) => Some(*op),
            Enclosure::Loop { .. } => None,
        };
        let endings: Vec<Op> = self.enclosures.iter().rev().filter_map(ending).collect();
        if endings.is_empty() {
            return self.expr(value, Dest::Return);
        }
        let result = self.pending_register();
        self.expr(value, Dest::Register(result));
        endings.into_iter().for_each(|op| self.asm.emit(op, span));
        self.asm.emit(Op::Return { src: Operand::register(result) }, span);
    }

    /// Where a jump keeps its operand while `finally` blocks run: beside the link of the outermost, whose
    /// temporaries and those of the blocks inside it all lie higher.
    fn pending_register(&mut self) -> Reg {
        let outermost = self.enclosures.iter().find_map(|enclosure| match enclosure {
            Enclosure::EndedBy(Op::Visit { link, .. }) => Some(*link + 1),
            _ => None,
        });
        outermost.unwrap_or_else(|| self.temporary())
    }

    pub(super) fn attempt(&mut self, attempt: &Try, dest: Dest, span: Span) {
        let result = self.temporary();
        let inner = if matches!(dest, Dest::Discard) { dest } else { Dest::Register(result) };
        let guarded = |this: &mut Self| match &attempt.catch {
            Some(catch) => this.catch(&attempt.body, catch, inner, span),
            None => this.expr(&attempt.body, inner),
        };
        match &attempt.finally {
            Some(finally) => self.finally(guarded, finally, span),
            None => guarded(self),
        }
        if !matches!(dest, Dest::Discard) {
            self.deliver(Operand::register(result), dest, span);
        }
    }

    fn catch(&mut self, body: &Expr, catch: &Catch, dest: Dest, span: Span) {
        let (caught, end) = (self.asm.label(), self.asm.label());
        let fault = match catch.fault.map(|var| self.slot(var)) {
            None => NOWHERE,
            Some(Slot::Register(register)) => register,
            Some(_) => self.temporary(),
        };
        self.asm.emit(Op::PushHandler { fault, exits: catch.exits, target: caught }, span);
        self.enclosed(Enclosure::EndedBy(Op::PopHandler), |this| this.branch(|this| this.expr(body, dest)));
        self.asm.emit(Op::PopHandler, span);
        self.asm.emit(Op::Jump { target: end }, span);
        self.asm.place(caught);
        self.branch(|this| {
            if let Some(var) = catch.fault {
                this.store(var, Operand::register(fault), span);
            }
            this.expr(&catch.handler, dest);
        });
        self.asm.place(end);
    }

    fn finally(&mut self, guarded: impl FnOnce(&mut Self), finally: &Expr, span: Span) {
        let (failed, block, end) = (self.asm.label(), self.asm.label(), self.asm.label());
        let (link, fault) = (self.temporaries(2), self.temporary());
        let visit = Op::Visit { link, target: block };
        self.asm.emit(Op::PushHandler { fault, exits: true, target: failed }, span);
        self.enclosed(Enclosure::EndedBy(visit), |this| {
            this.enclosed(Enclosure::EndedBy(Op::PopHandler), |this| this.branch(guarded));
        });
        for op in [Op::PopHandler, visit, Op::Jump { target: end }] {
            self.asm.emit(op, span);
        }
        self.asm.place(failed);
        self.asm.emit(visit, span);
        self.asm.emit(Op::Raise { src: Operand::register(fault) }, span);
        self.asm.place(block);
        // A jump inside the block must not disturb the operand of the jump that led to it.
        let (pending, saved) =
            (self.enclosed(Enclosure::EndedBy(visit), Self::pending_register), self.temporary());
        self.asm.emit(Op::Copy { dst: saved, src: pending }, span);
        self.branch(|this| this.expr(finally, Dest::Discard));
        self.asm.emit(Op::Move { dst: pending, src: Operand::register(saved) }, span);
        self.asm.emit(Op::Resume { link }, span);
        self.asm.place(end);
    }
}
