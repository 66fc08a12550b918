use chumsky::extra::ParserExtra;
use chumsky::label::LabelError;
use chumsky::prelude::*;
use flow_source::{Diagnostic, syntax_error};

use super::tokens::{Token, Tokens};
use crate::scanning::lossy;

/// Tokens that are known to follow the grammar. They are their own syntax tree, which would be twice their size.
pub struct File<'t> {
    pub tokens: &'t Tokens,
    /// The token that names the template. A file that is included, or that another dialect reads, need not have one.
    pub template: Option<usize>,
}

pub fn parse(tokens: &Tokens) -> Result<File<'_>, Diagnostic> {
    // Keeping account of what was expected is most of the cost, so only a faulty file pays for it.
    if let Some(template) = file::<extra::Default>().parse(&tokens.kinds).into_output() {
        return Ok(File { tokens, template });
    }
    let errors = file::<extra::Err<Rich<'_, Token>>>().parse(&tokens.kinds).into_errors();
    Err(errors
        .first()
        .map_or_else(|| Diagnostic::unplaced("invalid definitions"), |error| explain(tokens, error)))
}

trait Extra<'t>: 't + ParserExtra<'t, &'t [Token], Error: LabelError<'t, &'t [Token], &'static str>> {}
impl<'t, E: 't + ParserExtra<'t, &'t [Token], Error: LabelError<'t, &'t [Token], &'static str>>> Extra<'t>
    for E
{
}

fn file<'t, E: Extra<'t>>() -> impl Parser<'t, &'t [Token], Option<usize>, E> {
    // An included file may have an identification of its own.
    let definitions =
        recursive(|members| definition(members).or(identification().ignored()).labelled("a name").repeated());
    identification().or_not().then_ignore(definitions)
}

/// `AutoGen Definitions template;`
fn identification<'t, E: Extra<'t>>() -> impl Parser<'t, &'t [Token], usize, E> + Clone {
    let template = text().to_span().map(|span: SimpleSpan| span.start);
    just([Token::AutoGen, Token::Definitions]).ignore_then(template).then_ignore(mark(b';'))
}

/// `name;`, or `name[index] = value, value;`
fn definition<'t, E: Extra<'t>>(
    members: impl Parser<'t, &'t [Token], (), E> + Clone + 't,
) -> impl Parser<'t, &'t [Token], (), E> + Clone {
    let index = one_of([Token::Number, Token::Name]).labelled("an index");
    let value = text().or(members.delimited_by(mark(b'{'), mark(b'}'))).labelled("a value");
    let values = mark(b'=').then(value.clone()).then(mark(b',').then(value).repeated());
    just(Token::Name)
        .then(index.delimited_by(mark(b'['), mark(b']')).or_not())
        .ignore_then(values.ignore_then(mark(b';')).or(mark(b';')))
}

fn text<'t, E: Extra<'t>>() -> impl Parser<'t, &'t [Token], (), E> + Clone {
    one_of([Token::Text, Token::Name, Token::Number]).ignored().labelled("a value")
}

fn mark<'t, E: Extra<'t>>(mark: u8) -> impl Parser<'t, &'t [Token], (), E> + Clone {
    just(Token::Mark(mark)).ignored()
}

fn explain(tokens: &Tokens, error: &Rich<'_, Token>) -> Diagnostic {
    const LONGEST_QUOTE: usize = 30;
    let at = error.span().start;
    let location = tokens.location(at);
    let mut diagnostic = syntax_error(&location.source, error, |token| match token {
        Token::Mark(mark) => char::from(*mark).into(),
        Token::Definitions if error.found() != Some(token) => "Definitions".into(),
        _ if at < tokens.kinds.len() => lossy(tokens.written(at)).chars().take(LONGEST_QUOTE).collect(),
        _ => String::new(),
    });
    let is_word = |at: usize| tokens.kinds.get(at).is_some_and(|token| !matches!(token, Token::Mark(_)));
    if at > 0 && is_word(at - 1) && is_word(at) {
        diagnostic.hints.push(
            "end each definition with `;`, and put a value that is not one plain word in quotes".into(),
        );
    }
    Diagnostic { location: Some(location), ..diagnostic }
}
