//! The output buffer, and the captures and diversions stacked on it.

use flow_value::{Text, short_decimal};

use crate::code::FixedText;

const BUFFER_SIZE: usize = 64 << 10;
/// How many emptied capture buffers are kept for reuse.
const SPARE_BUFFERS: usize = 8;

pub(crate) struct Output {
    /// Where writes go now.
    buffer: Vec<u8>,
    /// The length at which the buffer needs attention. One comparison covers flushing and the output limit.
    attention_at: usize,
    /// The buffers under the current one; the first is the real output's.
    below: Vec<Covered>,
    /// A diversion is output that waits, so it may not outgrow the output limit.
    longest_diversion: usize,
    captures: usize,
    spare: Vec<Vec<u8>>,
}

struct Covered {
    buffer: Vec<u8>,
    by_capture: bool,
    attention_at: usize,
}

impl Output {
    pub fn new(longest_diversion: usize) -> Self {
        Self {
            buffer: Vec::new(),
            attention_at: 0,
            below: Vec::new(),
            longest_diversion,
            captures: 0,
            spare: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    #[inline(always)]
    pub fn push_fixed(&mut self, text: &FixedText) {
        match text {
            FixedText::Short(padded, length) => self.push_padded(padded, usize::from(*length)),
            FixedText::Long(bytes) => self.push(bytes),
        }
    }

    #[inline(always)]
    pub fn push_int(&mut self, int: i64) {
        match short_decimal(int) {
            Some((digits, length)) => self.push_padded(&digits, length),
            None => self.push(itoa::Buffer::new().format(int).as_bytes()),
        }
    }

    #[inline(always)]
    pub fn push_text(&mut self, text: &Text) {
        match text.padded() {
            Some((bytes, length)) => self.push_padded(&bytes, length),
            None => self.push(text.as_bytes()),
        }
    }

    #[inline(always)]
    fn push_padded<const N: usize>(&mut self, padded: &[u8; N], length: usize) {
        let end = self.buffer.len() + length;
        self.buffer.extend_from_slice(padded);
        self.buffer.truncate(end);
    }

    #[inline(always)]
    pub fn needs_attention(&self) -> bool {
        self.buffer.len() >= self.attention_at
    }

    /// Asks for attention after `bytes` more of real output, or when its buffer is full.
    pub fn attend_after(&mut self, bytes: usize) {
        self.attention_at = match self.below.last() {
            None => self.buffer.len().saturating_add(bytes).min(BUFFER_SIZE),
            Some(Covered { by_capture: true, .. }) => usize::MAX,
            Some(_) => self.longest_diversion.saturating_add(1),
        };
    }

    pub fn has_overlong_diversion(&self) -> bool {
        !self.below.is_empty() && self.needs_attention()
    }

    /// The real output that has not reached the host.
    pub fn undelivered(&mut self) -> &mut Vec<u8> {
        let Some(real) = self.below.first_mut() else { return &mut self.buffer };
        // Whoever asks may change it, or use up some of the output limit.
        real.attention_at = 0;
        &mut real.buffer
    }

    pub fn is_full(&mut self) -> bool {
        self.undelivered().len() >= BUFFER_SIZE
    }

    pub fn captures(&self) -> usize {
        self.captures
    }

    pub fn divert(&mut self, buffer: Vec<u8>) {
        self.cover(buffer, false);
    }

    /// A diversion cannot end across a capture that began inside it.
    pub fn end_diversion(&mut self) -> Option<Vec<u8>> {
        self.below.last().is_some_and(|covered| !covered.by_capture).then(|| self.uncover())
    }

    pub fn diversion(&mut self, age: usize) -> Option<&mut Vec<u8>> {
        let level = self.below.len().checked_sub(age).filter(|level| *level > 0)?;
        Some(self.below.get_mut(level).map_or(&mut self.buffer, |covered| &mut covered.buffer))
    }

    pub fn begin_capture(&mut self) {
        let buffer = self.spare.pop().unwrap_or_default();
        self.captures += 1;
        self.cover(buffer, true);
    }

    /// Ends the newest capture, and any diversions left open inside it.
    pub fn end_capture<T>(&mut self, read: impl FnOnce(&[u8]) -> T) -> T {
        while self.end_diversion().is_some() {}
        self.captures -= 1;
        let mut captured = self.uncover();
        let result = read(&captured);
        if self.spare.len() < SPARE_BUFFERS && captured.capacity() <= BUFFER_SIZE {
            captured.clear();
            self.spare.push(captured);
        }
        result
    }

    fn cover(&mut self, buffer: Vec<u8>, by_capture: bool) {
        self.below.push(Covered {
            buffer: std::mem::replace(&mut self.buffer, buffer),
            by_capture,
            attention_at: self.attention_at,
        });
        self.attend_after(0);
    }

    fn uncover(&mut self) -> Vec<u8> {
        let Some(covered) = self.below.pop() else { return Vec::new() };
        self.attention_at = covered.attention_at;
        std::mem::replace(&mut self.buffer, covered.buffer)
    }
}
