use std::rc::Rc;
use std::sync::Arc;

use flow_ir::Runtime;
use flow_source::nesting::{MAX_NESTING, too_deep};
use flow_source::{Diagnostic, Location, Source, Span};
use flow_value::{Bytes, Fault, Result, meter};

use super::origin::File;
use super::tokens::{self, Token, Tokens};
use crate::names::{is_name_part, is_name_start};
use crate::scanning::{is_one_of, is_space, is_word, line_length, lossy, run_of};
use crate::{AutoGen, quoted, scheme, shell};

pub enum Context<'a> {
    Running(&'a mut dyn Runtime),
    /// Only the syntax matters: computed values are empty, and nothing is included.
    Checking(&'a mut AutoGen),
}

pub fn tokens(context: Context<'_>, source: &Arc<Source>) -> Result<Tokens> {
    let mut reading = Reading { context, tokens: Tokens::default(), depth: 0, open_conditions: 0 };
    Lexer::read(&mut reading, &File::new(source.clone()))?;
    Ok(reading.tokens)
}

/// What the lexers of a file and of its includes share.
pub(super) struct Reading<'a> {
    pub context: Context<'a>,
    tokens: Tokens,
    /// Open braces and includes.
    depth: usize,
    pub open_conditions: usize,
}

pub(super) struct Lexer<'a, 'r> {
    pub reading: &'a mut Reading<'r>,
    pub file: &'a Rc<File>,
    pub text: &'a [u8],
    pub at: usize,
}

impl<'a, 'r> Lexer<'a, 'r> {
    fn read(reading: &'a mut Reading<'r>, file: &'a Rc<File>) -> Result<()> {
        reading.tokens.read_from(file);
        let mut lexer = Self { reading, file, text: file.source.bytes(), at: 0 };
        loop {
            let plain = lexer.plain_tokens();
            lexer.skip_blanks()?;
            let start = lexer.at;
            let Some(&first) = lexer.text.get(start) else { return Ok(()) };
            meter::work(plain + 1).and_then(|()| lexer.token(first)).map_err(|mut fault| {
                fault.location.get_or_insert_with(|| lexer.since(start));
                fault
            })?;
        }
    }

    /// Reads on while the tokens are the most common ones, which cannot fail. Gives their number.
    fn plain_tokens(&mut self) -> u64 {
        const BYTES_BETWEEN_STEPS: usize = 4096;
        let pause = self.at + BYTES_BETWEEN_STEPS;
        let (text, tokens, mut at) = (self.text, &mut self.reading.tokens, self.at);
        let before = tokens.kinds.len();
        while let Some(&first) = text.get(at).filter(|_| at < pause) {
            let (token, length) = match first {
                _ if is_space(first) => {
                    at += 1;
                    continue;
                }
                b'=' | b';' | b',' | b'[' | b']' => (Token::Mark(first), 1),
                b'#' | b'\\' | b'/' => break,
                _ if let Some(word) = bare_word(&text[at..]) => word,
                _ => break,
            };
            tokens.push(token, Span::new(at, at + length), None);
            at += length;
        }
        self.at = at;
        (tokens.kinds.len() - before) as u64
    }

    /// Reads another file in place of the directive at `start`.
    pub fn include(&mut self, file: &Rc<File>, start: usize) -> Result<()> {
        self.descend(start)?;
        meter::nested(|| Lexer::read(self.reading, file))?;
        self.reading.tokens.read_from(self.file);
        self.ascend();
        Ok(())
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub fn since(&self, start: usize) -> Location {
        self.file.source.at(start..self.at.max(start + 1))
    }

    pub fn error(&self, start: usize, message: impl Into<String>) -> Fault {
        Diagnostic::error(self.since(start), message).into()
    }

    fn descend(&mut self, start: usize) -> Result<()> {
        self.reading.depth += 1;
        if self.reading.depth > MAX_NESTING {
            return Err(too_deep(&self.file.source, self.since(start).span).into());
        }
        Ok(())
    }

    fn ascend(&mut self) {
        self.reading.depth = self.reading.depth.saturating_sub(1);
    }

    #[inline(always)]
    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            match self.text.get(self.at) {
                Some(&byte) if is_space(byte) => self.at += 1,
                Some(b'/') if self.skip_comment()? => {}
                _ => return Ok(()),
            }
        }
    }

    fn skip_comment(&mut self) -> Result<bool> {
        self.at += match self.rest() {
            [b'/', b'/', ..] => line_length(self.rest()),
            [b'/', b'*', comment @ ..] => match memchr::memmem::find(comment, b"*/") {
                Some(length) => length + 4,
                None => return Err(self.error(self.at, "this comment has no `*/`")),
            },
            _ => return Ok(false),
        };
        Ok(true)
    }

    #[inline(always)]
    fn push(&mut self, token: Token, start: usize, text: Option<Bytes>) {
        self.reading.tokens.push(token, Span::new(start, self.at), text);
    }

    fn token(&mut self, first: u8) -> Result<()> {
        let start = self.at;
        let text = match first {
            b'#' => return self.directive(),
            b'=' | b';' | b',' | b'[' | b']' | b'{' | b'}' => return self.mark(first),
            b'\\' if self.rest().starts_with(b"\\'(") => return self.association_list(),
            b'"' | b'\'' => self.adjacent_strings()?,
            b'<' if self.rest().starts_with(b"<<") => self.here_string()?,
            b'`' | b'(' => self.computed()?,
            _ => return self.bare_word(),
        };
        let text = quoted::until_nul(text);
        let is_as_written = tokens::unquoted(&self.text[start..self.at]) == text;
        self.push(Token::Text, start, (!is_as_written).then(|| text.into()));
        Ok(())
    }

    fn mark(&mut self, mark: u8) -> Result<()> {
        let start = self.at;
        self.at += 1;
        self.push(Token::Mark(mark), start, None);
        match mark {
            b'{' => self.descend(start)?,
            b'}' => self.ascend(),
            _ => {}
        }
        Ok(())
    }

    fn bare_word(&mut self) -> Result<()> {
        let (start, rest) = (self.at, self.rest());
        let Some((token, length)) = bare_word(rest) else {
            let found = lossy(&rest[..rest.len().min(4)]).chars().next().unwrap_or_default();
            let fault = self.error(start, format!("did not expect `{found}` here"));
            return Err(fault.with_hint("put a value that holds this character in quotes"));
        };
        self.at += length;
        self.push(token, start, None);
        Ok(())
    }

    fn string(&mut self) -> Result<Vec<u8>> {
        let string = quoted::read(self.rest());
        if !string.closed {
            return Err(self.error(self.at, "this string has no closing quote"));
        }
        self.at += string.length;
        Ok(string.text)
    }

    fn adjacent_strings(&mut self) -> Result<Vec<u8>> {
        let mut text = self.string()?;
        loop {
            let end = self.at;
            self.skip_blanks()?;
            if !matches!(self.rest(), [b'"' | b'\'', ..]) {
                self.at = end;
                return Ok(text);
            }
            text.extend(self.string()?);
        }
    }

    fn here_string(&mut self) -> Result<Vec<u8>> {
        let start = self.at;
        let strips_tabs = self.rest().starts_with(b"<<-");
        self.at += 2 + usize::from(strips_tabs);
        self.at += run_of(self.rest(), |byte| matches!(byte, b' ' | b'\t'));
        let marker = &self.rest()[..run_of(self.rest(), is_word)];
        self.at += marker.len();
        if marker.is_empty() {
            return Err(self.error(start, "`<<` needs a word that marks the end of the text"));
        }
        let mut lines = Vec::new();
        let mut next = self.at + line_length(self.rest()) + 1;
        while let Some(rest) = self.text.get(next..) {
            let whole = &rest[..line_length(rest)];
            let indent = if strips_tabs { run_of(whole, |byte| byte == b'\t') } else { 0 };
            let line = &whole[indent..];
            if line[..run_of(line, is_word)] == *marker {
                self.at = next + indent + marker.len();
                return Ok(lines.join(&b'\n'));
            }
            lines.push(if strips_tabs && matches!(line, [b'\\', b' ' | b'\t', ..]) {
                &line[1..]
            } else {
                line
            });
            next += whole.len() + 1;
        }
        Err(self.error(start, format!("no line starts with `{}` to end this text", lossy(marker))))
    }

    /// The result of the back-quoted command or the Scheme form that comes next.
    fn computed(&mut self) -> Result<Vec<u8>> {
        if self.rest().starts_with(b"`") {
            let command = self.string()?;
            return self.shell(&command);
        }
        let form = self.form()?;
        self.scheme(form)
    }

    fn form(&mut self) -> Result<Span> {
        let start = self.at;
        self.at += scheme::form_end(self.rest())
            .ok_or_else(|| self.error(start, "this Scheme form is not closed"))?;
        Ok(Span::new(start, self.at))
    }

    pub fn shell(&mut self, command: &[u8]) -> Result<Vec<u8>> {
        match &mut self.reading.context {
            Context::Running(rt) => shell::run(*rt, command),
            Context::Checking(_) => Ok(Vec::new()),
        }
    }

    pub fn scheme(&mut self, forms: Span) -> Result<Vec<u8>> {
        let Context::Running(rt) = &mut self.reading.context else { return Ok(Vec::new()) };
        let mut builder = flow_ir::Builder::new(self.file.source.clone(), scheme::SEMANTICS);
        let body = flow_source::nesting::with_deep_stack(|| scheme::lower(&mut builder, rt.states(), forms))?;
        let code = rt.load(builder.finish(body))?;
        Ok(scheme::macro_text(&rt.call(&code, &[])?)?.to_vec())
    }

    /// `\'((name value) …)`, which stands for `name = value; …`.
    fn association_list(&mut self) -> Result<()> {
        self.at += 3;
        while !self.take(b')') {
            if !self.take(b'(') {
                return Err(self.error(self.at, "expected `(name value)` or `)`"));
            }
            let start = self.at;
            self.bare_word()?;
            self.push(Token::Mark(b'='), start, None);
            let form = self.form()?;
            let value = self.scheme(form)?;
            self.push(Token::Text, start, Some(value.into()));
            self.push(Token::Mark(b';'), start, None);
            if !self.take(b')') {
                return Err(self.error(self.at, "expected `)` after the value"));
            }
        }
        Ok(())
    }

    fn take(&mut self, wanted: u8) -> bool {
        self.at += run_of(self.rest(), is_space);
        let found = self.rest().first() == Some(&wanted);
        self.at += usize::from(found);
        found
    }
}

/// The name, number or unquoted text that `rest` starts with, and its length.
#[inline(always)]
fn bare_word(rest: &[u8]) -> Option<(Token, usize)> {
    let name_length = run_of(rest, is_name_part);
    let word = &rest[..name_length + run_of(&rest[name_length..], is_bare)];
    let is_keyword = |keyword: &[u8]| word[0] | b' ' == keyword[0] && word.eq_ignore_ascii_case(keyword);
    Some(match word {
        [] => return None,
        [b'0', b'x' | b'X', digits @ ..] => {
            (Token::Number, 2 + run_of(digits, |byte| byte.is_ascii_hexdigit()))
        }
        [b'0'..=b'9', digits @ ..] | [b'-', digits @ ..] if word[0] != b'-' || starts_with_digit(digits) => {
            (Token::Number, 1 + run_of(digits, |byte| byte.is_ascii_digit()))
        }
        _ if is_keyword(b"autogen") => (Token::AutoGen, word.len()),
        _ if is_keyword(b"definitions") => (Token::Definitions, word.len()),
        [first, ..] if is_name_start(*first) && word.len() == name_length => (Token::Name, word.len()),
        _ => (Token::Text, word.len()),
    })
}

fn starts_with_digit(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_digit)
}

/// Whether a value that holds this character needs no quotes.
fn is_bare(byte: u8) -> bool {
    !is_one_of!(
        byte,
        0..=b' ' | 0x7f.. | b'"' | b'#' | b'\''..=b'*' | b',' | b';'..=b'>' | b'[' | b']' | b'`' | b'{' | b'}'
    )
}
