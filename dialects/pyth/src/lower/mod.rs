//! From the syntax tree to IR.
//!
//! Lambdas cannot escape in Pyth, so nearly all become loops in line, with their variables as locals.

mod assignments;
mod calls;
mod definitions;
mod drivers;
mod lambdas;
mod literals;
mod reductions;
mod sharing;
mod statements;
mod survey;

use flow_ir::{Builder, Builtin, Constant, Expr, Lowering, Module, Purpose, Var};
use flow_python::lower::InnerScopes;
use flow_source::{Diagnostic, Span};
use foldhash::HashMap;

use self::definitions::Memo;
use self::survey::Survey;
use crate::intrinsics::{Settled, variables};
use crate::layout::Code;
use crate::semantics::PythSemantics;
use crate::syntax::lexer::Token;
use crate::syntax::tree::Program;
use crate::{Pyth, syntax, vocabulary};

/// Lowers a program or a REPL entry.
pub fn program(code: &Code, options: &Pyth, lowering: &mut Lowering<'_>) -> Result<Module, Vec<Diagnostic>> {
    let is_entry = lowering.purpose == Purpose::Entry;
    let before = if is_entry { lowering.states.get::<Settled>().clone() } else { Settled::default() };
    let program = syntax::parse_program(code, options.edition, before.history)?;
    let mut lowerer = Lowerer::new(code, options, Survey::of(&program, before.redefined, is_entry));
    let body = lowerer.statements(&program.statements);
    let after = Settled { history: program.history, redefined: lowerer.survey.redefined.clone() };
    let mut nodes = lowerer.prologue(&program, is_entry);
    if is_entry && lowerer.errors.is_empty() {
        *lowering.states.get() = after;
    } else if lowerer.survey.is_open {
        let settled = Expr::constant(Constant::object(after), Span::default());
        nodes.push(Expr::builtin(&variables::SETTLE, [settled], Span::default()));
    }
    nodes.extend(body);
    nodes.push(Expr::none(Span::default()));
    lowering.warnings.append(&mut lowerer.warnings);
    lowerer.finish(Expr::block(nodes, Span::default()))
}

/// Lowers the text that `.v` evaluates. The module's entry gives the value.
pub fn evaluated(code: &Code, options: &Pyth, settled: &mut Settled) -> Result<Module, Vec<Diagnostic>> {
    let program = syntax::parse_expression(code, settled.history)?;
    settled.history = program.history;
    let mut lowerer = Lowerer::new(code, options, Survey::of(&program, settled.redefined.clone(), true));
    lowerer.refuses_python = true;
    let values: Vec<_> = program.values().map(|value| lowerer.value(value)).collect();
    lowerer.finish(Expr::block(values, Span::default()))
}

struct Lowerer<'a> {
    builder: Builder,
    code: &'a Code,
    options: &'a Pyth,
    survey: Survey,
    /// The locals in sight, the innermost last: lambda variables, parameters, and what a function's body binds.
    locals: Vec<(&'static str, Var)>,
    /// The global variables that were mentioned, and so need their starting values.
    mentioned: Vec<&'static str>,
    place: Place,
    refuses_python: bool,
    /// Of the function being lowered.
    memo: Option<Memo>,
    only_memos: HashMap<&'static str, Constant>,
    python_scopes: InnerScopes,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

/// What the code being lowered stands in.
#[derive(Clone, Copy, Default)]
struct Place {
    in_function: bool,
    in_loop: bool,
    in_lambda: bool,
}

impl<'a> Lowerer<'a> {
    fn new(code: &'a Code, options: &'a Pyth, survey: Survey) -> Self {
        Self {
            builder: Builder::new(code.source.clone(), &PythSemantics),
            code,
            options,
            survey,
            memo: None,
            only_memos: HashMap::default(),
            locals: Vec::new(),
            mentioned: Vec::new(),
            place: Place::default(),
            refuses_python: options.safe,
            python_scopes: InnerScopes::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Gives variables their starting values and reads `Q` and `z`. In the REPL, those that have a value keep it.
    fn prologue(&mut self, program: &Program, is_entry: bool) -> Vec<Expr> {
        let wanted = |name: &&str| self.survey.is_open || self.mentioned.contains(name);
        let constants =
            vocabulary::variables().filter(wanted).filter_map(|name| Some((name, starting_value(name)?)));
        let inputs = program.inputs.iter().map(|input| {
            let read = if input.name == "Q" { &variables::READ_Q } else { &variables::READ_Z };
            (input.name, Expr::builtin(read, [], self.span(input)))
        });
        let values: Vec<_> = constants.chain(inputs).collect();
        let assignments = values.into_iter().map(|(name, value)| {
            let (var, span) = (self.builder.global(name), value.span);
            Expr::set(var, if is_entry { Expr::get_or(var, value, span) } else { value }, span)
        });
        assignments.collect()
    }

    fn finish(mut self, body: Expr) -> Result<Module, Vec<Diagnostic>> {
        if !self.survey.is_open {
            self.builder.seal();
        }
        if self.errors.is_empty() { Ok(self.builder.finish(body)) } else { Err(self.errors) }
    }

    fn span(&self, token: &Token) -> Span {
        self.code.in_source(token.span)
    }

    /// Reports an error, and gives a node to go on with.
    fn refuse(&mut self, token: &Token, message: impl Into<String>) -> Expr {
        self.report(Diagnostic::error(self.code.at(token.span), message))
    }

    fn report(&mut self, error: Diagnostic) -> Expr {
        // `B`, `I` and `W` have their first argument lowered twice.
        let is_new = self.errors.iter().all(|known| known.location != error.location);
        if is_new && self.errors.len() < syntax::MOST_ERRORS {
            self.errors.push(error);
        }
        Expr::none(Span::default())
    }

    fn global(&mut self, name: &'static str) -> Var {
        if !self.mentioned.contains(&name) {
            self.mentioned.push(name);
        }
        self.builder.global(name)
    }

    fn local(&self, name: &str) -> Option<Var> {
        self.locals.iter().rev().find(|(local, _)| *local == name).map(|(_, var)| *var)
    }

    fn variable(&mut self, name: &'static str) -> Var {
        self.local(name).unwrap_or_else(|| self.global(name))
    }

    /// Adds to `steps` the storing of `value`, and gives the variable that holds it.
    fn keep(&mut self, value: Expr, steps: &mut Vec<Expr>) -> Var {
        let (var, span) = (self.builder.temporary(), value.span);
        steps.push(Expr::set(var, value, span));
        var
    }
}

fn starting_value(name: &str) -> Option<Expr> {
    let span = Span::default();
    Some(match name {
        "b" => Expr::constant("\n", span),
        "d" => Expr::constant(" ", span),
        "k" => Expr::constant("", span),
        "G" => Expr::constant("abcdefghijklmnopqrstuvwxyz", span),
        "H" => Expr::builtin(&flow_python::ops::DICT, [], span),
        "N" => Expr::constant("\"", span),
        "T" => Expr::int(10, span),
        "Y" => Expr::list([], span),
        "Z" => Expr::int(0, span),
        _ => return None,
    })
}

/// Calls a builtin on variables.
fn on_variables<const N: usize>(builtin: &'static Builtin, variables: [Var; N], span: Span) -> Expr {
    Expr::builtin(builtin, variables.map(|var| Expr::get(var, span)), span)
}

/// An error for when this place is reached, which `#` and `.x` can catch.
fn failure(message: String, operands: Vec<Expr>, span: Span) -> Expr {
    let fail = Expr::builtin(&variables::FAIL, [Expr::constant(&*message, span)], span);
    Expr::block(operands.into_iter().chain([fail]).collect::<Vec<_>>(), span)
}
