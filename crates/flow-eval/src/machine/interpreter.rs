//! The instruction loop. Its arms hold the common cases and call out for the rest.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use flow_ir::{BuiltinValue, TextKind};
use flow_value::{Fault, Result, Stop, Value, meter};

use super::Machine;
use super::activation::Activation;
use super::big;
use super::closure::{Closure, Shared, Unit};
use super::instructions::{Instructions, keep_apart};
use super::plain::{division, item, member, order, store_item, truth};
use super::registers::Registers;
use super::sequences::key_of_pass;
use super::unwinding::{Handler, Marks};
use crate::code::{Op, Operand, Reg};

/// Why a frame stopped running.
pub(super) enum Transfer {
    /// Another frame is now the newest, whose code may be of another unit.
    Switch,
    Call(CallOp),
    Apply(CallOp),
    /// From the first frame.
    Return(Value),
    Yield(Value),
}

#[derive(Clone, Copy)]
pub(super) struct CallOp {
    pub dst: Reg,
    pub callee: Operand,
    pub site: u32,
    pub tail: bool,
}

impl Machine<'_> {
    /// Runs the newest frame, which is of `unit`, and the plain calls and returns that stay within that unit.
    /// A frame is left just past the instruction that stopped it.
    #[inline(always)]
    pub(super) fn interpret(
        &mut self,
        unit: &Rc<Unit>,
        activation: &mut Activation,
        entry: Marks,
    ) -> Result<Transfer> {
        let Activation { registers, frames, handlers } = activation;
        let Some(mut frame) = frames.last_mut() else { return Ok(Transfer::Return(Value::None)) };
        let code = &*unit.code;
        let mut regs = frame.registers(registers, unit);
        let mut ops = Instructions::new(&code.ops, frame.pc);
        let mut op;

        macro_rules! stop {
            ($result:expr) => {{
                frame.pc = ops.pc();
                return $result;
            }};
        }
        macro_rules! switch_to {
            ($newest:expr) => {{
                frame = $newest;
                if !Rc::ptr_eq(&frame.unit, unit) {
                    return Ok(Transfer::Switch);
                }
                regs = frame.registers(registers, unit);
                ops.jump(frame.pc);
            }};
        }
        macro_rules! check {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(fault) => stop!(Err(fault)),
                }
            };
        }
        // Runs what may take long or ask where it is.
        macro_rules! call_out {
            ($result:expr) => {{
                self.settings.monitor.reach(ops.place());
                check!($result)
            }};
        }
        macro_rules! take_slow_path {
            () => {{
                std::hint::cold_path();
                ops.jump(code.origins[ops.pc() - 1].slow_path as usize)
            }};
        }
        macro_rules! shortcut {
            ($dst:expr, $variant:ident, $result:expr) => {
                shortcut!($dst, $variant, $result, take_slow_path!())
            };
            ($dst:expr, $variant:ident, $result:expr, $otherwise:expr) => {
                match $result {
                    Some(result) => {
                        regs.set($dst, Value::$variant(result));
                        keep_apart::<{ line!() }>();
                    }
                    None => $otherwise,
                }
            };
        }
        macro_rules! try_big {
            () => {{
                std::hint::cold_path();
                if !call_out!(big::compute(op, regs.lent())) {
                    take_slow_path!()
                }
            }};
        }
        macro_rules! integer {
            ($dst:expr, $result:expr) => {
                shortcut!($dst, Int, $result, try_big!())
            };
        }
        macro_rules! arithmetic {
            ($dst:expr, $a:expr, $b:expr, $checked:ident, $operator:tt) => {
                match (regs.get($a), regs.get($b)) {
                    (&Value::Int(a), &Value::Int(b)) => shortcut!($dst, Int, a.$checked(b)),
                    (&Value::Float(a), &Value::Float(b)) => {
                        shortcut!($dst, Float, Some(a $operator b).filter(|result| result.is_finite()))
                    }
                    (Value::BigInt(_), _) | (_, Value::BigInt(_)) => try_big!(),
                    _ => take_slow_path!(),
                }
            };
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    ops.jump($target as usize);
                    // Also keeps this a branch. A conditional move would hide it from the branch predictor.
                    keep_apart::<{ line!() }>();
                }
            };
        }
        macro_rules! test_int {
            ($src:expr, $test:expr, $when:expr, $target:expr) => {
                match regs.get($src).as_int().map($test) {
                    Some(truth) => jump_if!(truth == $when, $target),
                    None => take_slow_path!(),
                }
            };
        }

        loop {
            op = ops.fetch();
            match *op {
                Op::Move { dst, src } => {
                    let value = regs.take(src);
                    regs.set(dst, value);
                }
                Op::Copy { dst, src } => regs.set(dst, regs.get(src).clone()),
                Op::Clear { dst } => regs.get_mut(dst).clear(),
                Op::MakeCell { cell } => {
                    let value = std::mem::take(regs.get_mut(cell));
                    regs.set(cell, Value::object(Shared(RefCell::new(value))));
                }
                Op::Check { src, target } => jump_if!(!regs.get(src).is_set(), target),
                Op::GetCell { dst, cell, target } => match Shared::of(regs.get(cell)).get() {
                    Value::Unset => ops.jump(target as usize),
                    value => regs.set(dst, value),
                },
                Op::GetGlobal { dst, global, target } => match self.global(unit, global) {
                    Value::Unset => ops.jump(target as usize),
                    value => regs.set(dst, value.clone()),
                },
                Op::SetCell { cell, src } => {
                    let value = regs.take(src);
                    Shared::of(regs.get(cell)).0.borrow_mut().store(value);
                }
                Op::SetGlobal { global, src } => self.global(unit, global).store(regs.take(src)),
                Op::Unbound { name } => {
                    stop!(Err(code.semantics.unbound(self, regs.read(name).as_str().unwrap_or_default())))
                }

                Op::Add { dst, a, b } => arithmetic!(dst, a, b, checked_add, +),
                Op::Subtract { dst, a, b } => arithmetic!(dst, a, b, checked_sub, -),
                Op::Multiply { dst, a, b } => arithmetic!(dst, a, b, checked_mul, *),
                Op::FloorDivide { dst, a, b } => {
                    integer!(dst, division(regs.get(a), regs.get(b), i64::div_euclid))
                }
                Op::FloorModulo { dst, a, b } => {
                    integer!(dst, division(regs.get(a), regs.get(b), i64::rem_euclid))
                }
                Op::Remainder { dst, a, b } => {
                    shortcut!(dst, Int, division(regs.get(a), regs.get(b), i64::wrapping_rem))
                }
                Op::AddInt { dst, a, b } => {
                    integer!(dst, regs.get(a).as_int().and_then(|a| a.checked_add(b.into())))
                }
                Op::MultiplyInt { dst, a, b } => {
                    integer!(dst, regs.get(a).as_int().and_then(|a| a.checked_mul(b.into())))
                }
                Op::FloorDivideInt { dst, a, b } => {
                    integer!(dst, regs.get(a).as_int().map(|a| a.div_euclid(b.into())))
                }
                Op::FloorModuloInt { dst, a, b } => {
                    integer!(dst, regs.get(a).as_int().map(|a| a.rem_euclid(b.into())))
                }
                Op::RemainderInt { dst, a, b } => {
                    shortcut!(dst, Int, regs.get(a).as_int().map(|a| a % i64::from(b)))
                }
                Op::ShiftRight { dst, a, bits } => {
                    integer!(dst, regs.get(a).as_int().map(|a| a >> bits))
                }
                Op::Mask { dst, a, mask } => {
                    integer!(dst, regs.get(a).as_int().map(|a| a & i64::from(mask)))
                }
                Op::Identity { dst, a } => match *regs.get(a) {
                    Value::Int(int) => regs.set(dst, Value::Int(int)),
                    Value::Float(float) => regs.set(dst, Value::Float(float)),
                    Value::Bool(flag) => regs.set(dst, Value::Bool(flag)),
                    _ => take_slow_path!(),
                },
                Op::DataIdentity { dst, a } => match *regs.get(a) {
                    Value::Int(int) => shortcut!(dst, Int, Some(int)),
                    Value::Object(_) => take_slow_path!(),
                    _ => {
                        let value = regs.take(Operand::register(a));
                        regs.set(dst, value);
                    }
                },
                Op::Member { dst, map, name } => {
                    match member(regs.get(map), &code.member_names[name as usize]) {
                        Some(member) => {
                            regs.release(Operand::register(map));
                            regs.set(dst, member);
                        }
                        None => take_slow_path!(),
                    }
                }
                Op::Item { dst, list, index } => match item(regs.read(list), regs.get(index)) {
                    Some(item) => {
                        regs.release(list);
                        regs.set(dst, item);
                    }
                    None => take_slow_path!(),
                },
                Op::StoreItem { list, index, src } => {
                    match store_item(regs.get(list), regs.get(index), regs.read(src)) {
                        Some(()) => regs.release(src),
                        None => take_slow_path!(),
                    }
                }
                Op::Compare { dst, a, b, outcomes } => {
                    shortcut!(
                        dst,
                        Bool,
                        order(unit, regs.get(a), regs.get(b)).map(|order| outcomes.include(order))
                    )
                }
                Op::CompareInt { dst, a, b, outcomes } => {
                    shortcut!(dst, Bool, regs.get(a).as_int().map(|a| outcomes.include(a.cmp(&b.into()))))
                }
                Op::JumpIf { a, b, outcomes, target } => match order(unit, regs.get(a), regs.get(b)) {
                    Some(order) => jump_if!(outcomes.include(order), target),
                    None => take_slow_path!(),
                },
                Op::JumpIfLessInt { a, b, when, target } => test_int!(a, |a| a < b.into(), when, target),
                Op::JumpIfEqualInt { a, b, when, target } => test_int!(a, |a| a == b.into(), when, target),
                Op::JumpIfAnyBit { a, mask, when, target } => {
                    test_int!(a, |a| a & i64::from(mask) != 0, when, target)
                }

                Op::Jump { target } => ops.jump(target as usize),
                Op::Branch { src, when, keep, target } => match *regs.get(src) {
                    Value::Bool(flag) => jump_if!(flag == when, target),
                    Value::Int(int) if unit.zero_is_false => jump_if!((int != 0) == when, target),
                    ref value => {
                        jump_if!(truth(unit, value) == when, target);
                        if !keep {
                            regs.release(Operand::register(src));
                        }
                    }
                },

                Op::StartCount { state } => call_out!(self.start_count(code, regs.loop_state(state))),
                Op::StartRange { state, inclusive } => {
                    call_out!(self.start_range(code, regs.loop_state(state), inclusive))
                }
                Op::StartEach { state } => call_out!(self.start_each(code, regs.loop_state(state))),
                Op::StartIndexed { state } => check!(Self::start_indexed(regs.loop_state(state))),
                Op::Next { state, item, target } => {
                    let next = match regs.loop_state(state) {
                        [Value::Int(passes), Value::Int(count), Value::Int(next), Value::Int(step)] => {
                            if *passes < *count {
                                *passes += 1;
                                let int = std::mem::replace(next, next.wrapping_add(*step));
                                regs.set(item, Value::Int(int));
                                check!(meter::tick());
                                ops.jump(target as usize);
                            }
                            continue;
                        }
                        [Value::Int(passes), Value::List(list), ..] => {
                            if let Some(next) = list.get(*passes as usize) {
                                *passes += 1;
                                list.prefetch(*passes as usize);
                                regs.set(item, next);
                                check!(meter::tick());
                                ops.jump(target as usize);
                            }
                            continue;
                        }
                        state => call_out!(self.advance(state)),
                    };
                    if let Some(next) = next {
                        regs.set(item, next);
                        check!(meter::tick());
                        ops.jump(target as usize);
                    }
                }
                Op::Repeat { state, target } => {
                    check!(meter::tick());
                    if let Value::Int(passes) = regs.get_mut(state) {
                        *passes += 1;
                    }
                    ops.jump(target as usize);
                }
                Op::Key { dst, state, keys } => {
                    let key = key_of_pass(regs.loop_state(state), keys);
                    regs.set(dst, key);
                }
                Op::EnterLoop { label } => self.loops.enter(regs.take(label)),
                Op::RecordPass { state, item, keys } => {
                    let item = regs.get(item).clone();
                    check!(self.loops.record_pass(regs.loop_state(state), item, keys));
                }
                Op::LeaveLoop => self.loops.leave(),
                Op::HideLoops => self.loops.hide(),
                Op::RevealLoops => self.loops.reveal(),
                Op::LoopInfo { dst, query } => regs.deliver(dst, self.loops.answer(query, None)),
                Op::LabelledLoopInfo { dst, query, label } => {
                    let label = regs.take(label);
                    regs.deliver(dst, self.loops.answer(query, Some(&label)));
                }
                Op::AllLoopKeys { dst } => regs.deliver(dst, self.loops.all_keys()),
                Op::SetLoopKey { src } => self.loops.set_key(regs.take(src)),
                Op::CheckLevels { src, most } => check!(super::loop_state::check_levels(regs.get(src), most)),

                Op::PushHandler { fault, exits, target } => {
                    let marks = self.marks().since(entry);
                    let (depth, pushed_at) = (frame.depth, ops.pc() - 1);
                    handlers.push(Handler { depth, pushed_at, target, fault, exits, marks });
                }
                Op::PopHandler => _ = handlers.pop(),
                Op::Raise { src } => stop!(Err(caught_fault(&regs.take(src)))),
                Op::Visit { link, target } => {
                    regs.set(link, Value::Int(ops.pc() as i64));
                    ops.jump(target as usize);
                }
                Op::Resume { link } => {
                    let back = regs.get(link).as_int().map(|back| back as usize);
                    ops.jump(back.filter(|back| frame.code().holds(*back)).expect("`Visit` sets the link"));
                }

                Op::EmitText { text } => {
                    self.world.output.push_fixed(&code.texts[text as usize]);
                    check!(self.world.after_write());
                }
                Op::Emit { src } => {
                    match regs.read(src) {
                        Value::Int(int) => self.world.output.push_int(*int),
                        Value::Text(text) => self.world.output.push_text(text),
                        Value::Bytes(bytes) if unit.emits_bytes_raw => self.world.output.push(bytes),
                        value => call_out!(code.semantics.emit(self, value)),
                    }
                    regs.release(src);
                    check!(self.world.after_write());
                }
                Op::BeginCapture => self.world.output.begin_capture(),
                Op::EndCapture { dst, kind } => {
                    regs.deliver(dst, self.world.output.end_capture(|bytes| captured(bytes, kind)));
                }

                Op::List { dst, site } => {
                    let items = take_all(&mut regs, unit, site);
                    regs.deliver(dst, Value::list(items));
                }
                Op::Append { list, item } => {
                    let item = regs.take(item);
                    match regs.read(list) {
                        Value::List(list) => list.push(item),
                        other => stop!(Err(internal(format!("an item was appended to {other:?}")))),
                    }
                    regs.release(list);
                }
                Op::Builtin1 { ref dst, builtin, ref a } => {
                    self.settings.monitor.reach(ops.place());
                    let value = check!(code.builtins[usize::from(builtin)].call(self, &[regs.read(*a)]));
                    regs.release(*a);
                    regs.deliver(*dst, value);
                }
                Op::Builtin2 { ref dst, builtin, ref a, ref b } => {
                    self.settings.monitor.reach(ops.place());
                    let value = check!(
                        code.builtins[usize::from(builtin)].call(self, &[regs.read(*a), regs.read(*b)])
                    );
                    regs.release(*a);
                    regs.release(*b);
                    regs.deliver(*dst, value);
                }
                Op::Builtin { dst, builtin, site } => {
                    let operands = &code.sites[site as usize].operands;
                    call_out!(self.call_builtin(
                        code.builtins[usize::from(builtin)],
                        &mut regs,
                        operands,
                        dst
                    ));
                }
                Op::Update { dst, updater, place, site } => {
                    let mut variable = ManuallyDrop::new(regs.get_mut(place).take());
                    let result = self.update(unit, &mut regs, updater, site, &mut variable, ops.place());
                    regs.set(place, variable.take());
                    regs.deliver(dst, check!(result));
                }
                Op::UpdateCell { dst, updater, cell, site } => {
                    let mut variable = Shared::of(regs.get(cell)).0.take();
                    let result = self.update(unit, &mut regs, updater, site, &mut variable, ops.place());
                    Shared::of(regs.get(cell)).0.borrow_mut().store(variable);
                    regs.deliver(dst, check!(result));
                }
                Op::UpdateGlobal { dst, updater, global, site } => {
                    let mut variable = self.global(unit, global).take();
                    let result = self.update(unit, &mut regs, updater, site, &mut variable, ops.place());
                    self.global(unit, global).store(variable);
                    regs.deliver(dst, check!(result));
                }
                Op::Closure { dst, function, site } => {
                    let cells = take_all(&mut regs, unit, site).into();
                    regs.deliver(dst, Value::object(Closure { unit: Rc::clone(unit), function, cells }));
                }
                Op::Call { dst, callee, site, tail } => {
                    self.settings.monitor.reach(ops.place());
                    let (target, operands) = (regs.read(callee), code.positional_only(site));
                    if let (Some(closure), Some(operands)) = (target.downcast::<Closure>(), operands)
                        && let Some(next) = frame.plain_call(closure, operands.len(), regs.values.len(), dst)
                    {
                        let (own, captures) = (frame.size(), !closure.cells.is_empty());
                        check!(meter::enter());
                        frame.pc = ops.pc();
                        if tail {
                            regs.pass(callee, operands, own, captures);
                            frame.replace_by(next, regs.values);
                        } else {
                            // Pushed first, so that it need not be kept while the arguments are copied.
                            frame = frames.push_mut(next);
                            regs.pass(callee, operands, own, captures);
                        }
                        switch_to!(frame);
                        continue;
                    }
                    // A builtin needs no frame, and can borrow its arguments where they are.
                    let (Some(&BuiltinValue(builtin)), Some(operands)) = (target.downcast(), operands) else {
                        stop!(Ok(Transfer::Call(CallOp { dst, callee, site, tail })))
                    };
                    regs.release(callee);
                    check!(self.call_builtin(builtin, &mut regs, operands, dst));
                }
                Op::Apply { dst, callee, site, tail } => {
                    self.settings.monitor.reach(ops.place());
                    stop!(Ok(Transfer::Apply(CallOp { dst, callee, site, tail })))
                }
                Op::Return { src } => {
                    let (value, result) = (regs.take(src), frame.result);
                    regs.values[..frame.size()].iter_mut().for_each(Value::clear);
                    frames.pop();
                    let Some(caller) = frames.last_mut() else { return Ok(Transfer::Return(value)) };
                    meter::leave(1);
                    caller.deliver(registers, result, value);
                    switch_to!(caller);
                }
                Op::Yield { src } => stop!(Ok(Transfer::Yield(regs.take(src)))),
                Op::Trace { event, src } => {
                    check!(self.trace(unit, regs.values, ops.pc() - 1, event, regs.read(src)))
                }
                Op::End => stop!(Err(internal("a function ran past its end".into()))),
            }
        }
    }

    #[inline(always)]
    pub(super) fn global(&mut self, unit: &Unit, global: u32) -> &mut Value {
        &mut self.globals.values_mut()[unit.globals[global as usize]]
    }
}

#[inline(always)]
fn take_all(regs: &mut Registers<'_>, unit: &Unit, site: u32) -> Vec<Value> {
    let operands = &unit.code.sites[site as usize].operands;
    let mut values = Vec::with_capacity(operands.len());
    for operand in operands {
        values.push(regs.take(*operand));
    }
    values
}

fn captured(bytes: &[u8], kind: TextKind) -> Value {
    match kind {
        TextKind::Bytes => Value::bytes(bytes),
        TextKind::Text => match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => String::from_utf8_lossy(bytes).into_owned().into(),
        },
    }
}

fn caught_fault(value: &Value) -> Fault {
    value
        .downcast::<Fault>()
        .cloned()
        .unwrap_or_else(|| internal(format!("{value:?} was raised, which is no fault")))
}

/// A mistake of a front end that the verifier cannot see.
pub(super) fn internal(mistake: String) -> Fault {
    Fault::stop(Stop::Internal, format!("internal error: {mistake}"))
}
