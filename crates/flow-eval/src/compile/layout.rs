//! Decides where each variable lives.

use std::sync::Arc;

use flow_ir::{Expr, FunctionId, Kind, Module, Scope, Var};
use foldhash::HashMap;

use super::Options;
use crate::code::{Reg, Slot};

pub(super) struct Layout {
    /// By variable: its slot in the function that owns it. An unused variable has none.
    slots: Vec<Option<Slot>>,
    /// By variable: whether it can lose its value.
    may_be_unset: Vec<bool>,
    is_used: Vec<bool>,
    frames: Vec<Frame>,
    globals: Vec<Var>,
}

#[derive(Default)]
struct Frame {
    registers: u32,
    /// The locals of enclosing functions that this one or those inside it use, in the order of their cells.
    captures: Vec<Var>,
    capture_registers: HashMap<Var, Reg>,
    own_cells: Vec<Reg>,
}

impl Frame {
    fn add_register(&mut self) -> Reg {
        self.registers += 1;
        Reg::at(self.registers - 1)
    }
}

impl Layout {
    pub fn of(module: &Module, options: Options) -> Self {
        let count = module.variables.len();
        let mut survey = Survey {
            module,
            layout: Self {
                slots: vec![None; count],
                may_be_unset: vec![false; count],
                is_used: vec![false; count],
                frames: module.functions.iter().map(|_| Frame::default()).collect(),
                globals: Vec::new(),
            },
            used: Vec::new(),
            is_shared: vec![false; count],
        };
        for (id, function) in module.numbered_functions() {
            for var in function.signature.variables() {
                survey.layout.slots[var.index()] =
                    Some(Slot::Register(survey.layout.frames[id.index()].add_register()));
            }
        }
        for (id, function) in module.numbered_functions() {
            survey.visit(id, &function.body);
        }
        survey.assign_slots(module.sealed && options.optimise)
    }

    /// Where a variable that `function` uses is, as seen from that function.
    pub fn slot(&self, function: FunctionId, var: Var) -> Slot {
        match self.frames[function.index()].capture_registers.get(&var) {
            Some(register) => Slot::Cell(*register),
            None => self.slots[var.index()].expect("the survey gave every used variable a slot"),
        }
    }

    pub fn may_be_unset(&self, var: Var) -> bool {
        self.may_be_unset[var.index()]
    }

    pub fn is_used(&self, var: Var) -> bool {
        self.is_used[var.index()]
    }

    pub fn register_count(&self, function: FunctionId) -> u32 {
        self.frames[function.index()].registers
    }

    pub fn captures(&self, function: FunctionId) -> &[Var] {
        &self.frames[function.index()].captures
    }

    pub fn own_cells(&self, function: FunctionId) -> impl Iterator<Item = Reg> {
        self.frames[function.index()].own_cells.iter().copied()
    }

    pub fn global_names(&self, module: &Module) -> Vec<Arc<str>> {
        self.globals.iter().map(|var| module.variable(*var).name.clone()).collect()
    }
}

struct Survey<'a> {
    module: &'a Module,
    layout: Layout,
    used: Vec<Var>,
    /// Whether a function other than its owner uses the variable. The entry counts as the owner of globals.
    is_shared: Vec<bool>,
}

impl Survey<'_> {
    fn visit(&mut self, function: FunctionId, expr: &Expr) {
        expr.variables().for_each(|var| self.note_use(function, var));
        match &expr.kind {
            Kind::Update(_, updater, _) if updater.shortcut.is_some() => {}
            Kind::Unset(var) | Kind::Renew(var) | Kind::Update(var, ..) => {
                self.layout.may_be_unset[var.index()] = true
            }
            _ => {}
        }
        expr.for_each_child(&mut |child| self.visit(function, child));
    }

    fn note_use(&mut self, function: FunctionId, var: Var) {
        if !std::mem::replace(&mut self.layout.is_used[var.index()], true) {
            self.used.push(var);
        }
        let Scope::Local(owner) = self.module.variable(var).scope else {
            self.is_shared[var.index()] |= function != FunctionId::ENTRY;
            return;
        };
        for inner in self.module.ancestry(function).take_while(|inner| *inner != owner) {
            self.is_shared[var.index()] = true;
            let frame = &mut self.layout.frames[inner.index()];
            if frame.capture_registers.contains_key(&var) {
                break;
            }
            let register = frame.add_register();
            frame.capture_registers.insert(var, register);
            frame.captures.push(var);
        }
    }

    fn assign_slots(self, promote_globals: bool) -> Layout {
        let mut layout = self.layout;
        for var in self.used {
            let is_shared = self.is_shared[var.index()];
            let owner = match self.module.variable(var).scope {
                Scope::Local(owner) => owner,
                Scope::Global if promote_globals && !is_shared => FunctionId::ENTRY,
                Scope::Global => {
                    layout.slots[var.index()] = Some(Slot::Global(layout.globals.len() as u32));
                    layout.globals.push(var);
                    continue;
                }
            };
            let frame = &mut layout.frames[owner.index()];
            let register = match layout.slots[var.index()] {
                Some(Slot::Register(parameter)) => parameter,
                _ => frame.add_register(),
            };
            if is_shared {
                frame.own_cells.push(register);
            }
            layout.slots[var.index()] =
                Some(if is_shared { Slot::Cell(register) } else { Slot::Register(register) });
        }
        layout
    }
}
