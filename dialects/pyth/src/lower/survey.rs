//! Facts about a whole program that let lowering leave out work that nothing could observe.

use super::sharing::Sharing;
use crate::syntax::tree::{Form, Head, Node, Program, Statement};
use crate::vocabulary::{Literal, Operator};

pub struct Survey {
    /// Whether other code shares the globals: that of `.v`, or other REPL entries.
    pub is_open: bool,
    /// Whether a copy can be told from its original: by a change in place, or by the order of a set.
    pub copies_show: bool,
    /// Absent if the program can tell copies apart in ways that this does not follow.
    sharing: Option<Sharing>,
    /// The functions that are defined anew at the top level.
    pub redefined: Vec<&'static str>,
    /// The functions that are defined anew anywhere.
    defined: Vec<&'static str>,
    /// Those with more than one definition.
    pub defined_again: Vec<&'static str>,
    assigned_in_functions: Vec<&'static str>,
}

impl Survey {
    pub fn of(program: &Program, redefined: Vec<&'static str>, is_open: bool) -> Self {
        let defined = redefined.clone();
        let mut survey = Self {
            is_open,
            copies_show: is_open,
            sharing: None,
            redefined,
            defined,
            defined_again: Vec::new(),
            assigned_in_functions: Vec::new(),
        };
        let (mut is_opaque, mut changes) = (is_open, false);
        for statement in &program.statements {
            statement.walk(&mut |node| {
                survey.is_open |= called(node) == Some(".v");
                is_opaque |= matches!(called(node), Some(".{" | ".v"))
                    || matches!(node.form, Form::Literal(Literal::Python));
                changes |= changes_in_place(node);
            });
        }
        survey.note_definitions(&program.statements, false);
        survey.copies_show = is_opaque || changes;
        survey.sharing = (changes && !is_opaque).then(|| Sharing::of(&program.statements, &survey.defined));
        survey
    }

    /// Whether the program could tell a copy of the elements that a variable already has from the originals.
    pub fn copies_show_inside(&self, variable: &str) -> bool {
        self.sharing.as_ref().is_none_or(|sharing| sharing.may_change_inside(variable))
    }

    fn note_definitions(&mut self, statements: &[Statement], in_function: bool) {
        for statement in statements {
            let Statement::Block(block) = statement else { continue };
            let Head::Define(head) = &block.head else {
                self.note_definitions(&block.body, in_function);
                continue;
            };
            if self.defined.contains(&head.token.name) {
                add_once(&mut self.defined_again, head.token.name);
            }
            add_once(&mut self.defined, head.token.name);
            if !in_function {
                add_once(&mut self.redefined, head.token.name);
                statement.walk(&mut |node| {
                    assigned(node).for_each(|name| add_once(&mut self.assigned_in_functions, name));
                });
            }
            self.note_definitions(&block.body, true);
        }
    }

    /// Whether evaluating `expression` could assign the global `name`.
    pub fn may_assign(&self, expression: &Node, name: &str) -> bool {
        let functions_assign = self.is_open || self.assigned_in_functions.contains(&name);
        let mut may_assign = false;
        expression.walk(&mut |node| {
            let runs_other_code =
                called(node).is_some_and(|callee| callee == ".v" || self.defined.contains(&callee));
            may_assign |=
                (functions_assign && runs_other_code) || assigned(node).any(|target| target == name);
            may_assign |= matches!(node.form, Form::Literal(Literal::Python));
        });
        may_assign
    }
}

fn add_once(names: &mut Vec<&'static str>, name: &'static str) {
    if !names.contains(&name) {
        names.push(name);
    }
}

pub fn called(node: &Node) -> Option<&'static str> {
    match node.form {
        Form::Call(function) | Form::Fold(function) => Some(function.name),
        _ => None,
    }
}

pub fn changes_in_place(node: &Node) -> bool {
    matches!(called(node), Some("a" | "X" | ":" | ".S"))
        || matches!(node.form, Form::Operator(Operator::Pop | Operator::PopAt))
}

/// The variables that this node itself assigns.
pub fn assigned(node: &Node) -> impl Iterator<Item = &'static str> {
    let target = match node.form {
        Form::Operator(Operator::Assign | Operator::Exchange) => node.operands.first(),
        _ => None,
    };
    let targets = target.into_iter().flat_map(|target| [target].into_iter().chain(&target.operands));
    targets.filter_map(Node::variable).chain(matches!(node.form, Form::FirstUse).then_some(node.token.name))
}
