//! Lowers simple statements and assignment to targets.

use flow_ir::{Expr, Kind, Var};
use flow_source::Span;

use super::calls::attribute;
use super::expressions::each;
use super::{Embedding, expression, not_implemented, scopes, sequence, stored};
use crate::operators::deferred;
use crate::syntax::{Action, Expression, Form, Import, Name, Statement, Target};
use crate::{Operator, modules, ops};

pub fn statement(dialect: &mut dyn Embedding, statement: &Statement) -> Expr {
    let span = statement.span;
    match &statement.action {
        Action::Evaluate(value) => expression(dialect, value),
        Action::Assign(targets, value) => assignment(dialect, targets, value, span),
        Action::Augment(target, operator, value) => augment(dialect, target, *operator, value, span),
        Action::Delete(targets) => delete_all(dialect, targets, span),
        Action::Import(imports) => sequence(imports.iter().map(|one| import(dialect, one)).collect(), span),
        Action::Assert(test, message) => {
            let failed = Expr::not(expression(dialect, test), test.span);
            Expr::when(failed, Expr::builtin(&ops::ASSERTION_FAILED, each(dialect, message), span), span)
        }
        Action::Raise(exception) => Expr::builtin(&ops::RAISE, [expression(dialect, exception)], span),
        Action::Pass => Expr::none(span),
    }
}

/// Evaluates `value`, and then assigns it to `target`.
pub fn assign(dialect: &mut dyn Embedding, target: &Target, value: Expr) -> Expr {
    let (span, mut steps) = (target.span(), Vec::new());
    match target {
        Target::Name(name) => return assign_variable(scopes::variable(dialect, name), value, span),
        Target::Member(object, name) => {
            let value = stored(dialect, value, &mut steps);
            let operands = [expression(dialect, object), attribute(name), value];
            steps.push(Expr::builtin(&ops::SET_ATTRIBUTE, operands, span));
        }
        Target::Item(parts, _) => {
            let value = stored(dialect, value, &mut steps);
            let [container, key] = parts.each_ref().map(|part| expression(dialect, part));
            steps.push(Expr::builtin(&ops::SET_ITEM, [container, key, value], span));
        }
        Target::Sequence { items, starred, .. } => {
            let unpacked = stored(dialect, unpack(value, items, *starred, span), &mut steps);
            for (index, item) in (0..).zip(items) {
                let value = Expr::builtin(&ops::GET_ITEM, [unpacked.clone(), Expr::int(index, span)], span);
                steps.push(assign(dialect, item, value));
            }
        }
    }
    sequence(steps, span)
}

fn assign_variable(variable: Var, mut value: Expr, span: Span) -> Expr {
    if !defer_sum(variable, &mut value) {
        return Expr::set(variable, value, span);
    }
    let joined = Expr::builtin(&deferred::JOIN, [Expr::get(variable, span)], span);
    Expr::block([Expr::set(variable, value, span), Expr::set(variable, joined, span)], span)
}

/// Makes a sum [`deferred`] if its first term is the variable, and tells whether it did.
fn defer_sum(variable: Var, sum: &mut Expr) -> bool {
    let Kind::Builtin(operator, terms) = &mut sum.kind else { return false };
    let extends = std::ptr::eq(*operator, Operator::Add.builtin())
        && (defer_sum(variable, &mut terms[0]) || reads(&terms[0], variable));
    if extends {
        *operator = &deferred::ADD;
    }
    extends
}

/// A dialect may pass a variable through a builtin as it reads it.
fn reads(term: &Expr, variable: Var) -> bool {
    match &term.kind {
        Kind::Get(read) | Kind::GetOr(read, _) => *read == variable,
        Kind::Builtin(_, operands) => matches!(&operands[..], [only] if reads(only, variable)),
        _ => false,
    }
}

/// A list or a tuple with one value for each of `targets`.
fn unpack(value: Expr, targets: &[Target], starred: Option<usize>, span: Span) -> Expr {
    let count = |count: usize| Expr::int(count as i64, span);
    if let Some(at) = starred {
        return Expr::builtin(&ops::UNPACK_STARRED, [value, count(at), count(targets.len() - at - 1)], span);
    }
    let unpacked = Expr::builtin(&ops::UNPACK, [value, count(targets.len())], span);
    // Assigning an item could change the very list that is being unpacked.
    match targets.iter().any(|target| matches!(target, Target::Item(..))) {
        true => Expr::builtin(&ops::TO_TUPLE, [unpacked], span),
        false => unpacked,
    }
}

fn assignment(dialect: &mut dyn Embedding, targets: &[Target], value: &Expression, span: Span) -> Expr {
    let mut steps = Vec::new();
    match (targets, &value.form) {
        // `a, b = b, a` needs no tuple.
        ([Target::Sequence { items, starred: None, .. }], Form::Tuple(values))
            if items.len() == values.len()
                && !values.iter().any(|one| matches!(one.form, Form::Starred(_))) =>
        {
            let values = each(dialect, values);
            let kept: Vec<_> = values.into_iter().map(|one| stored(dialect, one, &mut steps)).collect();
            steps.extend(items.iter().zip(kept).map(|(target, one)| assign(dialect, target, one)));
        }
        ([target], _) => {
            let value = expression(dialect, value);
            steps.push(assign(dialect, target, value));
        }
        _ => {
            let value = expression(dialect, value);
            let kept = stored(dialect, value, &mut steps);
            steps.extend(targets.iter().map(|target| assign(dialect, target, kept.clone())));
        }
    }
    sequence(steps, span)
}

fn augment(
    dialect: &mut dyn Embedding,
    target: &Target,
    operator: Operator,
    value: &Expression,
    span: Span,
) -> Expr {
    let (whole, key, get, set) = match target {
        Target::Name(name) => {
            let value = expression(dialect, value);
            return Expr::update(scopes::variable(dialect, name), operator.updater(), [value], span);
        }
        Target::Member(object, name) => {
            (&**object, attribute(name), &ops::GET_ATTRIBUTE, &ops::SET_ATTRIBUTE)
        }
        Target::Item(parts, _) => (&parts[0], expression(dialect, &parts[1]), &ops::GET_ITEM, &ops::SET_ITEM),
        Target::Sequence { span, .. } => return not_implemented("updating several targets", *span),
    };
    let mut steps = Vec::new();
    let [whole, key] = [expression(dialect, whole), key].map(|operand| stored(dialect, operand, &mut steps));
    let part = dialect.builder().temporary();
    steps.push(Expr::set(part, Expr::builtin(get, [whole.clone(), key.clone()], target.span()), span));
    let operand = expression(dialect, value);
    let operand = stored(dialect, operand, &mut steps);
    if matches!((target, operator), (Target::Item(..), Operator::Add)) {
        let operands = [whole.clone(), key.clone(), Expr::get(part, span), operand.clone()];
        steps.push(Expr::builtin(&ops::LET_GO_OF_TEXT, operands, target.span()));
    }
    steps.extend([
        Expr::update(part, operator.updater(), [operand], span),
        Expr::builtin(set, [whole, key, Expr::get(part, span)], target.span()),
    ]);
    sequence(steps, span)
}

fn delete_all(dialect: &mut dyn Embedding, targets: &[Target], span: Span) -> Expr {
    sequence(targets.iter().map(|target| delete(dialect, target)).collect(), span)
}

fn delete(dialect: &mut dyn Embedding, target: &Target) -> Expr {
    let span = target.span();
    match target {
        Target::Name(name) => {
            // Reading it first raises the error for a name that has no value.
            let var = scopes::variable(dialect, name);
            Expr::block([Expr::get(var, span), Expr::new(Kind::Unset(var), span)], span)
        }
        Target::Member(..) => not_implemented("deleting an attribute", span),
        Target::Item(parts, _) => Expr::builtin(&ops::DELETE_ITEM, each(dialect, parts.iter()), span),
        Target::Sequence { items, .. } => delete_all(dialect, items, span),
    }
}

fn import(dialect: &mut dyn Embedding, import: &Import) -> Expr {
    let span = import.module.span;
    let mut bind = |import: &Import| {
        let name = Name { text: import.bound_name().into(), span };
        Expr::set(dialect.variable(&name), import_value(import), span)
    };
    if import.bound_name() != "*" {
        return bind(import);
    }
    let members = modules::member_names(&import.module.text)
        .into_iter()
        .map(|member| bind(&Import { member: Some(Name { text: member.into(), span }), ..import.clone() }));
    sequence([module(&import.module.text, span)].into_iter().chain(members).collect(), span)
}

/// The value that [`Import::bound_name`] receives. An unknown module stops the program when this runs.
pub fn import_value(import: &Import) -> Expr {
    let Name { text: dotted, span } = &import.module;
    match (&import.member, &import.alias) {
        (Some(member), _) => {
            let operands = [module(dotted, *span), Expr::constant(&*member.text, member.span)];
            Expr::builtin(&modules::IMPORT_FROM, operands, member.span)
        }
        (None, None) if modules::exists(dotted) => module(import.bound_name(), *span),
        (None, _) => module(dotted, *span),
    }
}

fn module(dotted: &str, span: Span) -> Expr {
    match modules::constant(dotted) {
        Some(module) => Expr::constant(module, span),
        None => not_implemented(&format!("the module `{dotted}`"), span),
    }
}
