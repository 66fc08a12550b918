//! `D` and `R`: functions, their locals, and their memory of results.

use flow_ir::{Constant, Expr, Kind, Signature, Var};
use flow_source::Span;

use super::{Lowerer, Place};
use crate::intrinsics::memo;
use crate::syntax::lexer::Token;
use crate::syntax::tree::{Block, Form, Head, Node, Statement};
use crate::vocabulary;

/// Where a call of a memoised function stores its result.
#[derive(Clone)]
pub struct Memo {
    table: Expr,
    slot: Var,
}

impl Lowerer<'_> {
    pub(super) fn definition(&mut self, block: &Block, head: &Node) -> Expr {
        let span = self.span(&block.token);
        let name = head.token.name;
        let Some(parameters) = self.parameter_names(head) else { return Expr::none(span) };
        let mut steps = Vec::new();
        let table = self.options.memoization.then(|| self.memo_table(name, &mut steps, span));

        let outer = (self.place, self.locals.len());
        self.builder.begin_function(&format!("`{}`", vocabulary::visible(name)), span);
        let mut names = parameters.clone();
        bound_names(&block.body, &mut names);
        let locals: Vec<_> = names.into_iter().map(|name| (name, self.builder.local(name))).collect();
        let parameters: Vec<_> = locals[..parameters.len()].iter().map(|(_, var)| *var).collect();
        self.locals.extend(locals);
        let memo = table.map(|table| Memo { table, slot: self.builder.temporary() });
        self.place = Place { in_function: true, ..Place::default() };
        let mut body = memo
            .as_ref()
            .map_or_else(Vec::new, |memo| recall(memo, &parameters, self.builder.temporary(), span));
        let outer_memo = std::mem::replace(&mut self.memo, memo);
        body.extend(self.statements(&block.body));
        if !matches!(block.body.last(), Some(Statement::Return(..))) {
            body.push(self.remembered(Expr::none(span), span));
        }
        let closure = self.builder.end_function(Signature::of(parameters), Expr::block(body, span));
        (self.place, self.memo) = (outer.0, outer_memo);
        self.locals.truncate(outer.1);

        let function = self.local(name).unwrap_or_else(|| self.builder.global(name));
        steps.push(Expr::set(function, closure, span));
        Expr::block(steps, span)
    }

    /// Each time that a definition runs, its function starts with an empty table.
    fn memo_table(&mut self, name: &'static str, steps: &mut Vec<Expr>, span: Span) -> Expr {
        if let Some(table) =
            self.only_memo(name, span).filter(|_| !(self.place.in_loop || self.place.in_function))
        {
            return table;
        }
        let table = self.builder.temporary();
        steps.push(Expr::new(Kind::Renew(table), span));
        steps.push(Expr::set(table, Expr::builtin(&memo::NEW, [], span), span));
        Expr::get(table, span)
    }

    /// The table of a global function that has one definition. It stays empty if that can run more than once.
    fn only_memo(&mut self, name: &'static str, span: Span) -> Option<Expr> {
        let survey = &self.survey;
        let has_one = survey.redefined.contains(&name) && !survey.defined_again.contains(&name);
        (has_one && self.options.memoization && !survey.is_open).then(|| {
            let table = self.only_memos.entry(name).or_insert_with(|| Constant::object(memo::OnlyMemo));
            Expr::constant(table.clone(), span)
        })
    }

    /// Most calls of a memoised recursion have been made before, and need no frame to learn that.
    pub(super) fn call_unless_known(
        &mut self,
        name: &'static str,
        callee: Expr,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let Some(table) = self.only_memo(name, span).filter(|_| arguments.len() == 1) else {
            return Expr::call(callee, arguments, span);
        };
        let mut steps = Vec::new();
        let argument = match arguments.remove(0) {
            variable @ Expr { kind: Kind::Get(_), .. } => variable,
            computed => Expr::get(self.keep(computed, &mut steps), span),
        };
        let known = Expr::builtin(&memo::PEEK, [table, argument.clone()], span);
        steps.push(Expr::new(Kind::Or(vec![known, Expr::call(callee, [argument], span)]), span));
        Expr::block(steps, span)
    }

    fn parameter_names(&mut self, head: &Node) -> Option<Vec<&'static str>> {
        if !matches!(head.form, Form::Call(function) if function.name != " ") {
            self.refuse(&head.token, "`D` needs a function here, such as `y` or `g`");
            return None;
        }
        let mut names = Vec::new();
        for parameter in &head.operands {
            let Some(name) = parameter.variable().filter(|name| !names.contains(name)) else {
                self.refuse(&parameter.token, "each parameter of `D` must be a different variable");
                return None;
            };
            names.push(name);
        }
        Some(names)
    }

    pub(super) fn leave_function(&mut self, token: &Token, value: &Node) -> Expr {
        if !self.place.in_function {
            return self.refuse(token, "`R` is outside any function");
        }
        let (value, span) = (self.value(value), self.span(token));
        Expr::returning(self.remembered(value, span), span)
    }

    fn remembered(&self, result: Expr, span: Span) -> Expr {
        match &self.memo {
            Some(Memo { table, slot }) => {
                Expr::builtin(&memo::STORE, [result, table.clone(), Expr::get(*slot, span)], span)
            }
            None => result,
        }
    }
}

/// Returns at once if the result for these arguments is known.
fn recall(&Memo { ref table, slot }: &Memo, parameters: &[Var], known: Var, span: Span) -> Vec<Expr> {
    let key: Vec<_> =
        [table.clone()].into_iter().chain(parameters.iter().map(|var| Expr::get(*var, span))).collect();
    let is_known = Expr::not(Expr::new(Kind::IsSet(slot), span), span);
    let asked = vec![
        Expr::set(known, Expr::update(slot, &memo::RECALL, key, span), span),
        Expr::when(is_known, Expr::returning(Expr::get(known, span), span), span),
    ];
    let [only] = *parameters else { return asked };
    let peeked = Expr::builtin(&memo::PEEK, [table.clone(), Expr::get(only, span)], span);
    let (is_no_gap, as_slot) =
        (Expr::new(Kind::IsSet(known), span), Expr::set(slot, Expr::get(only, span), span));
    vec![Expr::set(known, peeked, span), Expr::if_else(is_no_gap, Expr::block(asked, span), as_slot, span)]
}

/// Adds the loop variables and the functions that a body binds. As in Python, they are local to all of it.
fn bound_names(statements: &[Statement], names: &mut Vec<&'static str>) {
    for statement in statements {
        let Statement::Block(block) = statement else { continue };
        let mut bind = |name| names.extend((!names.contains(&name)).then_some(name));
        match &block.head {
            Head::Define(head) => {
                bind(head.token.name);
                continue;
            }
            Head::For { target, .. } => {
                target.walk(&mut |part| part.variable().into_iter().for_each(&mut bind))
            }
            Head::CountFrom(_) => bind("b"),
            _ => {}
        }
        bound_names(&block.body, names);
    }
}
