//! `=`, `~`, `A`, `J` and `K`. Each stores a deep copy in a global, unless no program could tell.

use flow_ir::{Expr, Kind};
use flow_python::ops;
use flow_source::{Diagnostic, Span};

use super::{Lowerer, failure, on_variables};
use crate::intrinsics::variables;
use crate::syntax::tree::{Form, Node};
use crate::vocabulary::{Literal, Operator};
use crate::{Edition, syntax};

impl Lowerer<'_> {
    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, node: &Node) -> Expr {
        let span = self.span(&node.token);
        let lowered = match (node.form, &*node.operands) {
            (Form::Operator(Operator::Assign), [target, value]) => self.addition_in_place(target, value),
            (Form::Operator(Operator::Exchange), [target, value])
                if self.options.edition != Edition::Current =>
            {
                self.classic_addition(target, value, span).inspect(|_| self.warn_of_classic_addition(node))
            }
            _ => None,
        };
        lowered.unwrap_or_else(|| self.value(node))
    }

    pub(super) fn assignment(&mut self, target: &Node, value: &Node, span: Span) -> Expr {
        match target.variable() {
            Some(name) => match self.addition_in_place(target, value) {
                Some(update) => Expr::block([update, Expr::get(self.global(name), span)], span),
                None => self.store(name, value, span),
            },
            None if is_pair_of_targets(target) => self.unpacking(&target.operands, value, span),
            None => self.bad_target("=", target, value),
        }
    }

    pub(super) fn store(&mut self, name: &'static str, value: &Node, span: Span) -> Expr {
        let copy = self.copy_of(value, span);
        Expr::set(self.global(name), copy, span)
    }

    pub(super) fn exchange(&mut self, target: &Node, value: &Node, span: Span) -> Expr {
        let Some(name) = target.variable() else { return self.bad_target("~", target, value) };
        let global = self.global(name);
        if self.options.edition == Edition::Classic
            && let Some(update) = self.classic_addition(target, value, span)
        {
            return Expr::block([update, Expr::get(global, span)], span);
        }
        let mut steps = Vec::new();
        let copy = self.copy_of(value, span);
        let new = self.keep(copy, &mut steps);
        let old = self.keep(Expr::get(global, span), &mut steps);
        steps.extend([Expr::set(global, Expr::get(new, span), span), Expr::get(old, span)]);
        Expr::block(steps, span)
    }

    /// Code that runs once always copies, which costs little and keeps the order of a set read from input.
    fn needs_copies(&self) -> bool {
        self.survey.copies_show || self.runs_once()
    }

    fn runs_once(&self) -> bool {
        !(self.place.in_loop || self.place.in_lambda || self.place.in_function)
    }

    fn copy_of(&mut self, node: &Node, span: Span) -> Expr {
        let is_fresh = matches!(node.form, Form::Literal(kind) if kind != Literal::Python)
            || matches!(self.plain_call(node), Some("!" | "`" | "/" | "l" | "n" | "q" | "U" | "w"));
        let value = self.value(node);
        match value.kind {
            _ if is_fresh || !self.needs_copies() => value,
            Kind::Builtin(..) => Expr::builtin(&variables::COPY_RESULT, [value], span),
            _ => Expr::builtin(&variables::COPY, [value], span),
        }
    }

    /// `=+Yx`, which need not build a new string or list.
    fn addition_in_place(&mut self, target: &Node, sum: &Node) -> Option<Expr> {
        let name = target.variable().filter(|name| self.local(name).is_none())?;
        let addend = self.addend(sum, name).filter(|addend| !self.survey.may_assign(addend, name))?;
        let updater = match (self.needs_copies(), self.runs_once() || self.survey.copies_show_inside(name)) {
            (false, _) => &variables::ADD,
            (true, false) => &variables::ADD_COPY,
            (true, true) => &variables::ADD_AND_COPY,
        };
        Some(Expr::update(self.global(name), updater, [self.value(addend)], self.span(&sum.token)))
    }

    /// The `x` of a node that is `+`, the variable `name`, and `x`.
    pub(super) fn addend<'n>(&self, sum: &'n Node, name: &str) -> Option<&'n Node> {
        match (self.plain_call(sum), &*sum.operands) {
            (Some("+"), [first, second]) if first.variable() == Some(name) => Some(second),
            _ => None,
        }
    }

    /// The chapter's `~`, if the variable is written out.
    fn classic_addition(&mut self, target: &Node, value: &Node, span: Span) -> Option<Expr> {
        let name = target.variable().filter(|_| !target.token.implicit)?;
        Some(Expr::update(self.global(name), &variables::CLASSIC_ADD, [self.value(value)], span))
    }

    fn warn_of_classic_addition(&mut self, node: &Node) {
        if self.options.edition == Edition::Default && self.warnings.len() < syntax::MOST_ERRORS {
            let message = "this `~` adds, as in the Control Flow chapter; in today's Pyth it assigns";
            let hint = "write `=+` to add or `=` to assign, or choose with `--edition classic` or `--edition current`";
            self.warnings.push(Diagnostic::warning(self.code.at(node.token.span), message).with_hint(hint));
        }
    }

    fn unpacking(&mut self, targets: &[Node], value: &Node, span: Span) -> Expr {
        let mut steps = Vec::new();
        let value = self.value(value);
        let mut pair = self.keep(Expr::builtin(&variables::PAIR, [value], span), &mut steps);
        if self.needs_copies() {
            pair = self.keep(on_variables(&variables::COPY_EACH, [pair], span), &mut steps);
        }
        for (index, name) in
            (0..).zip(targets).filter_map(|(index, target)| Some((index, target.variable()?)))
        {
            let part = Expr::builtin(&ops::GET_ITEM, [Expr::get(pair, span), Expr::int(index, span)], span);
            steps.push(Expr::set(self.global(name), part, span));
        }
        steps.push(Expr::get(pair, span));
        Expr::block(steps, span)
    }

    fn bad_target(&mut self, operator: &str, target: &Node, value: &Node) -> Expr {
        let message = match target.form {
            Form::FirstUse => {
                format!("`{operator}` cannot assign `{}` before its first use", target.token.name)
            }
            _ => format!("`{operator}` cannot assign to this"),
        };
        failure(message, vec![self.value(value)], self.span(&target.token))
    }
}

/// A digit in place of a variable drops that element.
fn is_pair_of_targets(target: &Node) -> bool {
    let is_digit = |part: &Node| {
        matches!(part.form, Form::Literal(Literal::Number)) && part.token.span.range().len() == 1
    };
    matches!(target.form, Form::Operator(Operator::Pair))
        && target.operands.iter().all(|part| part.variable().is_some() || is_digit(part))
}
