//! Definitions files.
//!
//! The lexer obeys directives and runs back quotes and Scheme as it meets them, so the grammar sees plain
//! tokens from any number of files. What it accepts becomes groups for templates, or data for other dialects.

mod data;
mod directives;
mod grammar;
mod groups;
mod lexer;
mod origin;
mod tokens;

use std::sync::Arc;

use flow_ir::Runtime;
use flow_source::{Diagnostic, Location, Source};
use flow_value::{Object, Result, Table, Value};

pub use data::definitions_of_run;
use lexer::Context;
pub use origin::Origins;

use crate::AutoGen;

const UNIDENTIFIED: &str = "definitions must start with `AutoGen Definitions TEMPLATE;`";

/// A definitions file that has been read.
pub struct Definitions {
    pub source: Arc<Source>,
    /// The template that it names, and where.
    pub template: (Vec<u8>, Location),
    pub group: Table,
}

impl Object for Definitions {
    fn type_name(&self) -> &str {
        "definitions"
    }
}

/// Reads definitions for a template.
pub fn read(rt: &mut dyn Runtime, source: &Arc<Source>) -> Result<Definitions> {
    let tokens = lexer::tokens(Context::Running(rt), source)?;
    let file = grammar::parse(&tokens)?;
    let name = file.template.ok_or_else(|| Diagnostic::error(tokens.location(0), UNIDENTIFIED))?;
    let group = groups::for_templates(&file, rt.state())?;
    let template = (tokens.text(name, tokens.written(name)).to_vec(), tokens.location(name));
    Ok(Definitions { source: source.clone(), template, group })
}

/// Reads definitions as a map of text, lists and maps.
pub fn read_as_data(rt: &mut dyn Runtime, source: &Arc<Source>) -> Result<Value> {
    let tokens = lexer::tokens(Context::Running(rt), source)?;
    let group = groups::for_data(&grammar::parse(&tokens)?)?;
    data::plain_map(&group)
}

/// Checks the syntax of one file, and gives its warnings. Nothing is run, and no other file is read.
pub fn check(options: &AutoGen, source: &Arc<Source>) -> Result<Vec<Diagnostic>, Diagnostic> {
    let tokens =
        lexer::tokens(Context::Checking(&mut options.clone()), source).map_err(|mut fault| Diagnostic {
            location: fault.location.take(),
            hints: std::mem::take(&mut fault.hints),
            ..Diagnostic::unplaced(fault.message.clone())
        })?;
    let is_identified = grammar::parse(&tokens)?.template.is_some();
    let warning = || {
        Diagnostic::warning(tokens.location(0), UNIDENTIFIED).with_hint("a file for `#include` needs none")
    };
    Ok(Vec::from_iter((!is_identified).then(warning)))
}
