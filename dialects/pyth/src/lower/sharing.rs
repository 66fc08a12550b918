//! Finds the variables whose elements nothing changes in place, so that adding to them need not copy those.
//!
//! Assignment copies, so a variable's elements reach other names only through loops, lambdas and defined functions,
//! or through a change that mentions it. This follows names alone, and so errs toward copying.

use foldhash::{HashMap, HashSet};

use super::survey::{assigned, called, changes_in_place};
use crate::syntax::tree::{Form, Head, Node, Statement};
use crate::vocabulary::Operator;

type Names = HashSet<&'static str>;

#[derive(Default)]
pub struct Sharing {
    /// For a variable or function, the names whose values it may be given without a copy.
    sources: HashMap<&'static str, Names>,
    /// For a variable, the names that its assignments copy. A copy shows which of their elements are one.
    originals: HashMap<&'static str, Names>,
    /// What the arguments of a change in place mention.
    changed: Names,
    /// The variables that are popped, which leaves their other elements alone.
    popped: Names,
    defined: Names,
}

impl Sharing {
    pub fn of(statements: &[Statement], defined: &[&'static str]) -> Self {
        let mut sharing = Self { defined: defined.iter().copied().collect(), ..Self::default() };
        sharing.note_statements(statements);
        sharing.follow_sources();
        sharing
    }

    pub fn may_change_inside(&self, variable: &str) -> bool {
        self.changed.contains(variable) || self.sources.contains_key(variable)
    }

    /// Gives the names that they mention.
    fn note_statements(&mut self, statements: &[Statement]) -> Names {
        let mut mentioned = Names::default();
        for statement in statements {
            let block = match statement {
                Statement::Value { value, .. } | Statement::Return(_, value) => {
                    mentioned.extend(self.note(value));
                    continue;
                }
                Statement::Break(_) => continue,
                Statement::Block(block) => block,
            };
            let mut heads: Vec<Names> =
                block.head.operands().into_iter().map(|node| self.note(node)).collect();
            let body = self.note_statements(&block.body);
            match (&block.head, &mut heads[..]) {
                (Head::For { .. }, [targets, over]) => self.bind(targets.iter().copied(), over),
                // The head mentions the function and its parameters. The function stands for its arguments too.
                (Head::Define(head), [names]) => {
                    self.bind([head.token.name], &body);
                    self.bind(names.iter().copied(), &Names::from_iter([head.token.name]));
                }
                _ => {}
            }
            mentioned.extend(heads.into_iter().flatten().chain(body));
        }
        mentioned
    }

    /// Gives the variables and functions that it mentions.
    fn note(&mut self, node: &Node) -> Names {
        let mut mentioned: Names = node.operands.iter().flat_map(|operand| self.note(operand)).collect();
        assigned(node).for_each(|variable| self.originals.entry(variable).or_default().extend(&mentioned));
        match node.form {
            Form::Operator(Operator::Pop | Operator::PopAt)
                if let Some(variable) = node.operands.first().and_then(Node::variable) =>
            {
                self.popped.insert(variable);
            }
            _ if changes_in_place(node) => self.changed.extend(&mentioned),
            Form::Variable | Form::FirstUse => _ = mentioned.insert(node.token.name),
            Form::Global(name) => _ = mentioned.insert(name),
            Form::Lambda(_, variables) => self.bind(variables.iter().copied(), &mentioned),
            Form::Repeat => self.bind(["b"], &mentioned),
            _ => {}
        }
        if let Some(function) = called(node).filter(|function| self.defined.contains(function)) {
            self.bind([function], &mentioned);
            mentioned.insert(function);
        }
        mentioned
    }

    fn bind(&mut self, names: impl IntoIterator<Item = &'static str>, sources: &Names) {
        names.into_iter().for_each(|name| self.sources.entry(name).or_default().extend(sources));
    }

    /// To change or pop what a name was given is to change something inside its sources.
    fn follow_sources(&mut self) {
        let mut waiting: Vec<_> = self.changed.union(&self.popped).copied().collect();
        while let Some(name) = waiting.pop() {
            let originals = self.originals.get(name).filter(|_| self.changed.contains(name));
            let sources = self.sources.get(name).into_iter().chain(originals).flatten();
            waiting.extend(sources.filter(|source| self.changed.insert(source)));
        }
    }
}
