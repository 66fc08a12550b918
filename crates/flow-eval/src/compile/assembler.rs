//! Collects instructions and their tables, and resolves labels.

use std::sync::Arc;

use flow_ir::{Builtin, Constant, Module, Updater};
use flow_source::Span;
use foldhash::HashMap;

use crate::code::{Code, FixedText, FunctionCode, LoopRecord, Op, Operand, Origin, Site, Target};

pub(super) struct Assembler {
    code: Code,
    /// Where each label of the current function stands.
    labels: Vec<Target>,
    /// Instructions that rarely run. They are placed after the function, to keep the rest dense.
    asides: Vec<Aside>,
    /// Text that is not yet an instruction, so that adjacent pieces are written as one.
    pending_text: Option<(Vec<u8>, Span)>,
    builtins: HashMap<usize, u16>,
    shared_constants: HashMap<SharedConstant, Operand>,
    /// The loop whose body is being compiled.
    pub within: Option<u32>,
}

struct Aside {
    label: Target,
    within: Option<u32>,
    ops: Vec<(Op, Span)>,
}

#[derive(PartialEq, Eq, Hash)]
enum SharedConstant {
    None,
    Bool(bool),
    Int(i64),
    Text(Arc<str>),
    Bytes(Arc<[u8]>),
    /// By address.
    Object(usize),
}

const UNPLACED: Target = Target::MAX;

impl Assembler {
    pub fn new(module: &Module, globals: Vec<Arc<str>>) -> Self {
        let code = Code {
            source: module.source.clone(),
            semantics: module.semantics,
            functions: Vec::new(),
            ops: Vec::new(),
            origins: Vec::new(),
            constants: Vec::new(),
            texts: Vec::new(),
            member_names: Vec::new(),
            globals,
            builtins: Vec::new(),
            updaters: Vec::new(),
            sites: Vec::new(),
            name_lists: vec![Vec::new()],
            loops: Vec::new(),
        };
        Self {
            code,
            labels: Vec::new(),
            asides: Vec::new(),
            pending_text: None,
            builtins: HashMap::default(),
            shared_constants: HashMap::default(),
            within: None,
        }
    }

    pub fn finish(self) -> Code {
        self.code
    }

    pub fn begin_function(&mut self) -> usize {
        self.labels.clear();
        self.code.ops.len()
    }

    /// Resolves the labels of the function that began at `start`, and gives its end.
    pub fn end_function(&mut self, start: usize, span: Span) -> usize {
        for Aside { label, within, ops } in std::mem::take(&mut self.asides) {
            self.within = within;
            self.place(label);
            ops.into_iter().for_each(|(op, span)| self.emit(op, span));
        }
        self.within = None;
        let end = self.label();
        self.place(end);
        self.emit(Op::End, span);
        let Code { ops, origins, .. } = &mut self.code;
        for pc in start..ops.len() {
            let slow_path = &mut origins[pc].slow_path;
            if *slow_path == UNPLACED {
                *slow_path = end;
            }
            for target in ops[pc].target_mut().into_iter().chain([slow_path]) {
                *target = self.labels[*target as usize];
            }
        }
        // A jump to an instruction that never falls through can be that instruction.
        for pc in (start..ops.len()).rev() {
            if let Op::Jump { target } = ops[pc]
                && let Some(&next @ (Op::Jump { .. } | Op::Repeat { .. } | Op::Return { .. })) =
                    ops.get(target as usize)
            {
                (ops[pc], origins[pc]) = (next, origins[target as usize]);
            }
        }
        ops.len()
    }

    pub fn add_function(&mut self, function: FunctionCode) {
        self.code.functions.push(function);
    }

    pub fn emit(&mut self, op: Op, span: Span) {
        self.emit_with_slow_path(op, span, UNPLACED);
    }

    pub fn emit_with_slow_path(&mut self, op: Op, span: Span, slow_path: Target) {
        self.flush_text();
        self.code.ops.push(op);
        self.code.origins.push(Origin { span, within: self.within, slow_path });
    }

    pub fn emit_text(&mut self, text: &[u8], span: Span) {
        if !text.is_empty() {
            self.pending_text.get_or_insert_with(|| (Vec::new(), span)).0.extend_from_slice(text);
        }
    }

    fn flush_text(&mut self) {
        if let Some((text, span)) = self.pending_text.take() {
            let text = push(&mut self.code.texts, FixedText::new(&text));
            self.emit(Op::EmitText { text }, span);
        }
    }

    pub fn label(&mut self) -> Target {
        push(&mut self.labels, UNPLACED)
    }

    pub fn place(&mut self, label: Target) {
        self.flush_text();
        self.labels[label as usize] = self.code.ops.len() as Target;
    }

    /// Sets instructions aside, and gives their label. They must not fall through.
    pub fn aside(&mut self, ops: Vec<(Op, Span)>) -> Target {
        let label = self.label();
        self.asides.push(Aside { label, within: self.within, ops });
        label
    }

    pub fn constant(&mut self, constant: &Constant) -> Operand {
        let constants = &mut self.code.constants;
        let mut add = || Operand::constant(push(constants, constant.clone()));
        let shared = match constant {
            Constant::None => SharedConstant::None,
            Constant::Bool(flag) => SharedConstant::Bool(*flag),
            Constant::Int(int) => SharedConstant::Int(*int),
            Constant::Text(text) => SharedConstant::Text(text.clone()),
            Constant::Bytes(bytes) => SharedConstant::Bytes(bytes.clone()),
            Constant::Object(object) => SharedConstant::Object(Arc::as_ptr(object).addr()),
            _ => return add(),
        };
        *self.shared_constants.entry(shared).or_insert_with(add)
    }

    pub fn constant_of(&self, operand: Operand) -> Option<&Constant> {
        operand.as_register().is_none().then(|| &self.code.constants[operand.position().index()])
    }

    /// The name that a constant stands for, as an instruction holds it.
    pub fn member_name(&mut self, operand: Operand) -> Option<u32> {
        let Constant::Object(object) = self.constant_of(operand)? else { return None };
        let name = object.name()?.to_owned();
        Some(push(&mut self.code.member_names, name.into()))
    }

    pub fn builtin(&mut self, builtin: &'static Builtin) -> u16 {
        intern(&mut self.builtins, &mut self.code.builtins, builtin)
    }

    pub fn updater(&mut self, updater: &'static Updater) -> u16 {
        intern(&mut self.builtins, &mut self.code.updaters, updater)
    }

    pub fn site(&mut self, operands: &[Operand], names: &[Arc<str>]) -> u32 {
        let names = if names.is_empty() { 0 } else { push(&mut self.code.name_lists, names.to_vec()) };
        push(&mut self.code.sites, Site { operands: operands.into(), names })
    }

    pub fn loop_record(&mut self, record: LoopRecord) -> u32 {
        push(&mut self.code.loops, record)
    }
}

fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    table.len() as u32 - 1
}

/// Builtins are statics of the program, of which there are far fewer than an index can count.
fn intern<T>(indexes: &mut HashMap<usize, u16>, table: &mut Vec<&'static T>, entry: &'static T) -> u16 {
    *indexes.entry(std::ptr::from_ref(entry).addr()).or_insert_with(|| push(table, entry) as u16)
}
