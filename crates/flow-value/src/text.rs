use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Deref, Range};

use compact_str::CompactString;

use crate::key::hash_bytes;
use crate::packed::{Packed, Short, Unpacked};

/// Characters between two remembered byte offsets in text that is not ASCII.
const MARK_DISTANCE: usize = 32;

/// Shared text, indexed by code point in constant time.
// Whatever can be `Short` is, so equal texts have the same form.
#[derive(Clone)]
pub struct Text(Packed<Contents>);

struct Contents {
    text: CompactString,
    characters: usize,
    /// Zero until first needed.
    hash: Cell<u64>,
    marks: Cell<Option<Box<Marks>>>,
}

impl AsRef<str> for Contents {
    #[inline(always)]
    fn as_ref(&self) -> &str {
        &self.text
    }
}

/// The byte offset of every [`MARK_DISTANCE`]th character, found on demand. Appending keeps them true.
struct Marks(Vec<usize>);

impl Text {
    /// ASCII text up to this length needs no memory of its own.
    pub const LONGEST_UNALLOCATED: usize = Short::LONGEST;

    #[inline(always)]
    fn new(text: impl AsRef<str> + Into<CompactString>) -> Self {
        match Short::new(text.as_ref().as_bytes()) {
            Some(short) => short.into(),
            None => Self::long(text),
        }
    }

    fn long(text: impl AsRef<str> + Into<CompactString>) -> Self {
        let (characters, text) = (count_characters(text.as_ref()), text.into());
        Self(Packed::shared(Contents { text, characters, hash: Cell::new(0), marks: Cell::new(None) }))
    }

    /// The characters in the opposite order.
    #[inline]
    pub fn reversed(&self) -> Self {
        match self.0.unpack() {
            Unpacked::Short(short) => short.reversed().into(),
            Unpacked::Shared(contents) => contents.text.chars().rev().collect(),
        }
    }

    /// The text with each of its ASCII letters in upper case, or else in lower case.
    #[inline]
    pub fn in_ascii_case(&self, upper: bool) -> Self {
        let change = if upper { <[u8]>::make_ascii_uppercase } else { <[u8]>::make_ascii_lowercase };
        let short = self.padded().and_then(|(mut bytes, length)| {
            change(&mut bytes);
            Short::of_padded(bytes, length)
        });
        match short {
            Some(short) => short.into(),
            None => Self::long(if upper { self.to_ascii_uppercase() } else { self.to_ascii_lowercase() }),
        }
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    /// The bytes of short text, padded at the end, and how many there are. A copy of fixed size needs no call.
    #[inline(always)]
    pub fn padded(&self) -> Option<([u8; 8], usize)> {
        match self.0.unpack() {
            Unpacked::Short(short) => Some((short.padded(), short.len())),
            Unpacked::Shared(_) => None,
        }
    }

    /// The order by code point, if both texts are so short that it takes one comparison.
    #[inline(always)]
    pub fn order_if_short(&self, other: &Self) -> Option<Ordering> {
        match (self.0.unpack(), other.0.unpack()) {
            (Unpacked::Short(left), Unpacked::Short(right)) => Some(left.rank().cmp(&right.rank())),
            _ => None,
        }
    }

    #[inline]
    pub fn char_count(&self) -> usize {
        match self.0.unpack() {
            Unpacked::Short(short) => short.len(),
            Unpacked::Shared(contents) => contents.characters,
        }
    }

    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.char_count() == self.len()
    }

    /// Where the character at `index` starts; the length, for an index at or past the end.
    #[inline]
    pub fn byte_offset(&self, index: usize) -> usize {
        match self.0.unpack() {
            _ if index >= self.char_count() => self.len(),
            Unpacked::Shared(contents) if !self.is_ascii() => contents.marked_offset(index),
            _ => index,
        }
    }

    pub fn char_at(&self, index: usize) -> Option<char> {
        self[self.byte_offset(index)..].chars().next()
    }

    /// The characters in `range`, which is clamped to the text.
    pub fn char_slice(&self, range: Range<usize>) -> &str {
        &self[self.byte_offset(range.start)..self.byte_offset(range.end.max(range.start))]
    }

    /// Appends: in place when nothing shares this text, else to a copy.
    pub fn push_str(&mut self, tail: &str) {
        match self.0.unique() {
            Some(contents) => {
                contents.text.push_str(tail);
                contents.characters += count_characters(tail);
                contents.hash.set(0);
            }
            None => *self = Self::joined(self, tail),
        }
    }

    pub fn joined(head: &str, tail: &str) -> Self {
        let mut text = CompactString::with_capacity(head.len() + tail.len());
        text.push_str(head);
        text.push_str(tail);
        Self::new(text)
    }

    #[inline(always)]
    pub(crate) fn hash(&self) -> u64 {
        match self.0.unpack() {
            Unpacked::Short(short) => short.hash(),
            Unpacked::Shared(contents) if contents.hash.get() != 0 => contents.hash.get(),
            Unpacked::Shared(contents) => contents.first_hash(),
        }
    }

    pub(crate) fn address(&self) -> usize {
        self.0.word()
    }
}

impl Contents {
    #[inline(never)]
    fn first_hash(&self) -> u64 {
        self.hash.set(hash_bytes(self.text.as_bytes()));
        self.hash.get()
    }

    fn marked_offset(&self, index: usize) -> usize {
        let advance = |from: usize, count: usize| {
            self.text[from..].char_indices().nth(count).map_or(self.text.len(), |(offset, _)| from + offset)
        };
        if index < MARK_DISTANCE {
            return advance(0, index);
        }
        let mut marks = self.marks.take().unwrap_or_else(|| Box::new(Marks(vec![0])));
        while marks.0.len() <= index / MARK_DISTANCE {
            marks.0.push(advance(marks.0[marks.0.len() - 1], MARK_DISTANCE));
        }
        let offset = advance(marks.0[index / MARK_DISTANCE], index % MARK_DISTANCE);
        self.marks.set(Some(marks));
        offset
    }
}

#[inline]
fn count_characters(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self.0.unpack(), other.0.unpack()) {
            _ if self.0.word() == other.0.word() => true,
            (Unpacked::Shared(left), Unpacked::Shared(right)) => left.text == right.text,
            _ => false,
        }
    }
}

impl Eq for Text {}

impl From<Short> for Text {
    #[inline(always)]
    fn from(short: Short) -> Self {
        Self(Packed::short(short))
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

/// In decimal.
impl From<i64> for Text {
    #[inline]
    fn from(int: i64) -> Self {
        match crate::short_decimal(int).and_then(|(digits, length)| Short::of_padded(digits, length)) {
            Some(short) => short.into(),
            None => itoa::Buffer::new().format(int).into(),
        }
    }
}

impl From<char> for Text {
    #[inline]
    fn from(character: char) -> Self {
        Self::from(&*character.encode_utf8(&mut [0; 4]))
    }
}

impl FromIterator<char> for Text {
    fn from_iter<I: IntoIterator<Item = char>>(characters: I) -> Self {
        Self::new(characters.into_iter().collect::<CompactString>())
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indexing_follows_code_points_while_the_text_grows() {
        let mut text = Text::from("");
        for (index, character) in "aé€😀".chars().cycle().take(200).enumerate() {
            text.push_str(&character.to_string());
            assert_eq!(text.char_at(index), Some(character));
        }
        assert_eq!(text.char_slice(65..68), "é€😀");
        assert_eq!(text.char_at(200), None);
    }

    #[test]
    fn reversing_goes_by_code_point() {
        for (text, reversed) in [
            ("", ""),
            ("abcdefg", "gfedcba"),
            ("abcdefgh", "hgfedcba"),
            ("abcdefghi", "ihgfedcba"),
            ("aé", "éa"),
        ] {
            assert_eq!(&*Text::from(text).reversed(), reversed);
        }
    }

    #[test]
    fn short_texts_sort_as_strings_do() {
        let texts = ["", "\0", "a", "a\0", "ab", "b", "zzz"];
        for (left, right) in texts.iter().flat_map(|left| texts.map(|right| (*left, right))) {
            assert_eq!(Text::from(left).order_if_short(&right.into()), Some(left.cmp(right)));
        }
    }

    #[test]
    fn appending_leaves_a_shared_copy_alone() {
        for start in ["a", "abcdefg", "abcdefgh"] {
            let mut text = Text::from(start);
            let copy = text.clone();
            text.push_str("b");
            assert_eq!((text, &*copy), (format!("{start}b").into(), start));
        }
    }
}
