//! The one loop node.

use flow_ir::{Constant, Driver, Expr, Kind, Loop, LoopQuery, OnError, Step, Visibility};
use flow_source::Span;

use super::jumps::Enclosure;
use super::{Compiler, Dest};
use crate::code::{Event, Keys, LOOP_STATE_SIZE, LoopRecord, NOWHERE, Op, Operand, Reg, Slot};

/// What the parts of one loop's code share.
#[derive(Clone, Copy)]
struct Plan<'a> {
    repeated: &'a Loop,
    span: Span,
    state: Reg,
    /// Where `Next` leaves the item.
    item: Reg,
    separator: Option<Reg>,
    /// Whether the loop has a frame that others can ask about.
    tracked: bool,
}

impl Compiler<'_> {
    pub(super) fn repeat(&mut self, repeated: &Loop, span: Span) {
        let state = self.temporaries(LOOP_STATE_SIZE);
        self.start(&repeated.driver, state, span);
        let separator = repeated.separator.as_ref().map(|separator| self.evaluate(separator));
        let label = match &repeated.label {
            Some(label) => self.operand(label),
            None => self.asm.constant(&Constant::None),
        };
        let tracked = match repeated.visibility {
            Visibility::Hidden => false,
            Visibility::Lexical => !self.options.optimise || asks_about_loops(&repeated.body),
            Visibility::Exposed => true,
        };
        let item = match repeated.item.map(|var| self.slot(var)) {
            Some(Slot::Register(register)) if repeated.key.is_none() && separator.is_none() => register,
            _ => self.temporary(),
        };

        let (broken, failed, end) = (self.asm.label(), self.asm.label(), self.asm.label());
        let leaves = repeated.on_error == OnError::Leave;
        let pop_handler = leaves.then_some(Op::PopHandler);
        let release = [tracked.then_some(Op::LeaveLoop), Some(Op::Clear { dst: state + 1 })];
        let outside = self.enclosures.len();
        if tracked {
            self.asm.emit(Op::EnterLoop { label }, span);
            self.enclosures.push(Enclosure::EndedBy(Op::LeaveLoop));
        }
        if leaves {
            self.asm.emit(Op::PushHandler { fault: NOWHERE, exits: false, target: failed }, span);
            self.enclosures.push(Enclosure::EndedBy(Op::PopHandler));
        }
        self.branch(|this| this.passes(Plan { repeated, span, state, item, separator, tracked }, broken));
        self.enclosures.truncate(outside);

        if let Some(otherwise) = &repeated.otherwise {
            pop_handler.iter().chain(release.iter().flatten()).for_each(|op| self.asm.emit(*op, span));
            self.branch(|this| this.expr(otherwise, Dest::Discard));
            self.asm.emit(Op::Jump { target: end }, span);
        }
        self.asm.place(broken);
        pop_handler.iter().for_each(|op| self.asm.emit(*op, span));
        self.asm.place(failed);
        release.iter().flatten().for_each(|op| self.asm.emit(*op, span));
        self.asm.place(end);
    }

    fn start(&mut self, driver: &Driver, state: Reg, span: Span) {
        let mut load = |operands: &[Option<&Expr>]| {
            for (dst, operand) in (0..).map(|at| state + at).zip(operands) {
                match operand {
                    Some(operand) => self.expr(operand, Dest::Register(dst)),
                    None => self.asm.emit(Op::Clear { dst }, span),
                }
            }
        };
        let (op, span) = match driver {
            Driver::Forever | Driver::While(_) => {
                load(&[Some(&Expr::int(1, span))]);
                (Op::Clear { dst: state + 1 }, span)
            }
            Driver::Count(count) => {
                load(&[Some(count)]);
                (Op::StartCount { state }, count.span)
            }
            Driver::Each(sequence) => {
                load(&[Some(sequence)]);
                (Op::StartEach { state }, sequence.span)
            }
            Driver::Range { from, to, by, inclusive } => {
                let by = match by {
                    Step::By(by) => Some(by),
                    Step::Toward => None,
                };
                load(&[Some(from), to.as_ref(), by]);
                (Op::StartRange { state, inclusive: *inclusive }, span)
            }
            Driver::Indexed { array, from, to, by } => {
                load(&[array, from, to, by].map(Some));
                (Op::StartIndexed { state }, span)
            }
        };
        self.asm.emit(op, span);
    }

    /// The passes. The code falls through when the driver ends the loop.
    fn passes(&mut self, plan: Plan<'_>, on_break: u32) {
        let Plan { repeated, span, state, item, .. } = plan;
        let (top, on_continue, done) = (self.asm.label(), self.asm.label(), self.asm.label());
        let has_sequence = !matches!(repeated.driver, Driver::Forever | Driver::While(_));
        if has_sequence {
            self.asm.emit(Op::Jump { target: on_continue }, span);
        }
        self.asm.place(top);
        if let Driver::While(test) = &repeated.driver {
            self.jump_on(test, false, done);
        }
        let variables = (repeated.key.iter().chain(&repeated.item))
            .map(|var| (self.module.variable(*var).name.clone(), self.slot(*var)))
            .filter(|(name, _)| !name.is_empty())
            .collect();
        let parent = self.asm.within;
        self.asm.within = Some(self.asm.loop_record(LoopRecord { span, parent, state, variables }));
        if !has_sequence && (plan.tracked || repeated.item.is_some()) {
            self.constant(&Constant::None, Dest::Register(item), span);
        }
        self.begin_pass(plan);
        self.enclosed(Enclosure::Loop { on_break, on_continue }, |this| {
            this.expr(&repeated.body, Dest::Discard)
        });
        self.asm.place(on_continue);
        let again = if has_sequence {
            Op::Next { state, item, target: top }
        } else {
            Op::Repeat { state, target: top }
        };
        self.asm.emit(again, span);
        self.asm.within = parent;
        self.asm.place(done);
    }

    fn begin_pass(&mut self, Plan { repeated, span, state, item, separator, tracked }: Plan<'_>) {
        let keys = match repeated.driver {
            Driver::Forever if tracked => Keys::Successive,
            Driver::Forever | Driver::While(_) | Driver::Count(_) => Keys::FromOne,
            _ => Keys::FromZero,
        };
        if let Some(separator) = separator.map(Operand::register) {
            let first = self.asm.label();
            self.asm.emit(Op::JumpIfEqualInt { a: state, b: 1, when: true, target: first }, span);
            if self.options.trace {
                self.asm.emit(Op::Trace { event: Event::Separator, src: separator }, span);
            }
            let src = self.borrowed(separator, span);
            self.asm.emit(Op::Emit { src }, span);
            self.asm.place(first);
        }
        if tracked {
            self.asm.emit(Op::RecordPass { state, item, keys }, span);
        }
        if let Some(var) = repeated.key {
            let dst = self.temporary();
            let read = if tracked {
                Op::LoopInfo { dst, query: LoopQuery::Key }
            } else {
                Op::Key { dst, state, keys }
            };
            self.asm.emit(read, span);
            self.store(var, Operand::register(dst), span);
        }
        match repeated.item {
            Some(var) if self.slot(var) == Slot::Register(item) => self.note_set(var),
            Some(var) => self.store(var, Operand::register(item), span),
            None => {}
        }
        if self.options.trace {
            self.asm.emit(Op::Trace { event: Event::Pass, src: Operand::register(state) }, span);
        }
    }
}

fn asks_about_loops(expr: &Expr) -> bool {
    let mut asks = matches!(expr.kind, Kind::LoopInfo(..) | Kind::AllLoopKeys | Kind::SetLoopKey(_));
    expr.for_each_child(&mut |child| asks = asks || asks_about_loops(child));
    asks
}
