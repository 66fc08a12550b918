use std::rc::Rc;

use flow_source::{Location, Span};
use flow_value::Bytes;

use super::origin::File;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    AutoGen,
    Definitions,
    Name,
    Number,
    /// Any other value: quoted, computed, a here-string, or a bare word that is no name.
    Text,
    /// One of `=;,{}[]`.
    Mark(u8),
}

/// The tokens of a file and of all that it includes.
///
/// Large files are mostly tokens of a few bytes, so what few tokens have is kept aside, in order of position.
#[derive(Default)]
pub struct Tokens {
    pub kinds: Vec<Token>,
    spans: Vec<Span>,
    /// The texts that are not what was written, less its quotes.
    texts: Vec<(usize, Bytes)>,
    /// Each file, from the position at which reading it began or went on.
    files: Vec<(usize, Rc<File>)>,
}

impl Tokens {
    /// Tells which file the next tokens are from.
    pub fn read_from(&mut self, file: &Rc<File>) {
        self.files.push((self.kinds.len(), file.clone()));
    }

    #[inline]
    pub fn push(&mut self, token: Token, span: Span, text: Option<Bytes>) {
        self.texts.extend(text.map(|text| (self.kinds.len(), text)));
        self.kinds.push(token);
        self.spans.push(span);
    }

    #[inline]
    pub fn place(&self, token: usize) -> (&Rc<File>, Span) {
        let (_, file) = match &self.files[..] {
            [.., last] if last.0 <= token => last,
            files => &files[files.partition_point(|(from, _)| *from <= token) - 1],
        };
        (file, self.spans[token])
    }

    #[inline]
    pub fn written(&self, token: usize) -> &[u8] {
        let (file, span) = self.place(token);
        &file.source.bytes()[span.range()]
    }

    /// `written` is the token's own.
    #[inline]
    pub fn text(&self, token: usize, written: &[u8]) -> Bytes {
        let aside = || self.texts.binary_search_by_key(&token, |(position, _)| *position).ok();
        match (self.kinds[token] == Token::Text).then(aside).flatten() {
            Some(at) => self.texts[at].1.clone(),
            None => unquoted(written).into(),
        }
    }

    /// Past the last token, this is the place just after it.
    pub fn location(&self, token: usize) -> Location {
        let Some(last) = self.kinds.len().checked_sub(1) else { return self.files[0].1.source.at(0..0) };
        let (file, span) = self.place(token.min(last));
        file.source.at(if token > last { Span { start: span.end, ..span } } else { span })
    }
}

pub fn unquoted(written: &[u8]) -> &[u8] {
    match written {
        [b'"' | b'\'', inside @ .., _] => inside,
        bare => bare,
    }
}
