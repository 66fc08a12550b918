//! Compiles IR to register code.
//!
//! The optimiser is a set of choices made on the way, not a pass: shortcuts for builtins, variables read in
//! place, checks left out for variables that are surely set, sealed globals in registers, and no state for
//! loops that nothing asks about. With it off every node takes its most general form.

mod assembler;
mod bounds;
mod calls;
mod conditions;
mod expressions;
mod jumps;
mod layout;
mod loops;
mod shortcuts;
mod variables;

use std::sync::Arc;

use flow_ir::{Builtin, FunctionId, Module};
use flow_source::{Diagnostic, Span};

use crate::code::{Code, FunctionCode, Op, Operand, ParameterCode, Reg};
use assembler::Assembler;
use jumps::Enclosure;
use layout::Layout;
use variables::SurelySet;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub optimise: bool,
    /// Report each loop pass, separator, jump and caught error to the host.
    pub trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { optimise: true, trace: false }
    }
}

/// Verifies and compiles a module. It recurses: call it inside [`flow_source::nesting::with_deep_stack`].
pub fn compile(module: &Module, options: Options) -> Result<Arc<Code>, Diagnostic> {
    flow_ir::verify(module)?;
    let layout = Layout::of(module, options);
    let mut asm = Assembler::new(module, layout.global_names(module));
    let mut surely_set = SurelySet::new(module.variables.len());
    for (id, _) in module.numbered_functions() {
        let first_temporary = layout.register_count(id);
        let compiler = Compiler {
            module,
            options,
            layout: &layout,
            function: id,
            asm: &mut asm,
            surely_set: &mut surely_set,
            enclosures: Vec::new(),
            next_temporary: first_temporary,
            registers: first_temporary,
        };
        compiler.function();
    }
    let code = asm.finish();
    if !bounds::hold(&code) {
        return Err(Diagnostic::unplaced("internal error: the compiled code reaches out of its bounds"));
    }
    Ok(Arc::new(code))
}

/// Compiles one function.
struct Compiler<'a> {
    module: &'a Module,
    options: Options,
    layout: &'a Layout,
    function: FunctionId,
    asm: &'a mut Assembler,
    surely_set: &'a mut SurelySet,
    /// What a jump from here may have to leave, the outermost first.
    enclosures: Vec<Enclosure>,
    next_temporary: u32,
    registers: u32,
}

/// What becomes of a node's value. A register is written last, so it may be one that the node reads.
#[derive(Clone, Copy)]
enum Dest {
    Discard,
    Register(Reg),
    /// The register receives what a builtin with the identity shortcut makes of the value. Arithmetic that
    /// stays on its fast path can then skip that builtin.
    Through(Reg, &'static Builtin, Span),
    /// The node is in tail position, and nothing encloses it.
    Return,
}

impl Compiler<'_> {
    fn function(mut self) {
        let function = self.module.function(self.function);
        let signature = &function.signature;
        let start = self.asm.begin_function();
        for cell in self.layout.own_cells(self.function) {
            self.asm.emit(Op::MakeCell { cell }, function.span);
        }
        self.branch(|this| {
            let optional = signature.parameters.iter().filter(|parameter| !parameter.required);
            let optional: foldhash::HashSet<_> = optional.map(|parameter| parameter.var).collect();
            signature.variables().filter(|var| !optional.contains(var)).for_each(|var| this.note_set(var));
            this.expr(&function.body, Dest::Return);
        });

        let parameters = &signature.parameters;
        let positional = parameters.len() - signature.named_only;
        let least = parameters.iter().rposition(|parameter| parameter.required).map_or(0, |last| last + 1);
        let reads_named_rest =
            signature.named_rest.is_some_and(|var| !self.options.optimise || self.layout.is_used(var));
        let collects = signature.rest.is_some() || reads_named_rest;
        let end = self.asm.end_function(start, function.span);
        self.asm.add_function(FunctionCode {
            name: function.name.clone(),
            start,
            end,
            registers: self.registers as usize,
            first_temporary: self.first_temporary(),
            parameters: (parameters.iter())
                .map(|parameter| ParameterCode {
                    name: self.module.variable(parameter.var).name.clone(),
                    required: parameter.required,
                })
                .collect(),
            positional,
            has_rest: signature.rest.is_some(),
            has_named_rest: signature.named_rest.is_some(),
            reads_named_rest,
            plain_arity: if collects || signature.generator { 0..0 } else { least..positional + 1 },
            first_cell: signature.variables().count(),
            generator: signature.generator,
        });
    }

    fn first_temporary(&self) -> Reg {
        Reg::at(self.layout.register_count(self.function))
    }

    fn temporary(&mut self) -> Reg {
        self.temporaries(1)
    }

    /// Adjacent temporaries, which last until the node being compiled is done.
    fn temporaries(&mut self, count: u32) -> Reg {
        self.next_temporary += count;
        self.registers = self.registers.max(self.next_temporary);
        Reg::at(self.next_temporary - count)
    }

    /// Frees the temporaries that `compile` takes.
    fn scoped(&mut self, compile: impl FnOnce(&mut Self)) {
        let free = self.next_temporary;
        compile(self);
        self.next_temporary = free;
    }

    /// Compiles code that may not run, so that what it assigns is not surely set afterwards.
    fn branch(&mut self, compile: impl FnOnce(&mut Self)) {
        let mark = self.surely_set.mark();
        self.scoped(compile);
        self.surely_set.forget_since(mark);
    }

    fn is_temporary(&self, operand: Operand) -> bool {
        operand.as_register_from(self.first_temporary()).is_some()
    }
}
