//! How a block is cut into subjects.

/// What ends a subject in a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// Nothing: the block is one subject, even if it is empty.
    None,
    /// A line feed.
    Lf,
    /// A line feed, with the carriage return before it if there is one.
    LfOrCrLf,
    /// A line feed, a carriage return, or the two together.
    AnyNewline,
    /// A NUL byte.
    Nul,
}

/// Where a subject lies in its block, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Subject {
    /// Its first byte.
    pub start: usize,
    /// Its end, before the separator.
    pub end: usize,
    /// Its end, after the separator: where the next subject starts.
    pub next: usize,
}

impl Subject {
    /// The first position at which no match of this subject can start.
    #[inline(always)]
    pub(crate) fn after(self) -> usize {
        self.next.max(self.end + 1)
    }
}

impl Separator {
    pub(crate) const COUNT: usize = 5;

    /// The bytes that no subject holds. Both are the same if there is only one.
    #[inline(always)]
    pub(crate) fn bytes(self) -> Option<[u8; 2]> {
        // In the order of the variants. A `match` would become a jump in the hottest loops.
        static BYTES: [[u8; 2]; Separator::COUNT] = [[0; 2], *b"\n\n", *b"\n\n", *b"\n\r", [0; 2]];
        if self == Separator::None { None } else { Some(BYTES[self as usize]) }
    }

    /// The bytes that can be part of a separator.
    pub(crate) fn all_bytes(self) -> impl Iterator<Item = u8> {
        self.bytes().into_iter().flatten().chain(self.joins_crlf().then_some(b'\r'))
    }

    /// Whether a carriage return and a line feed together are one separator.
    #[inline(always)]
    pub(crate) fn joins_crlf(self) -> bool {
        matches!(self, Separator::LfOrCrLf | Separator::AnyNewline)
    }

    /// The subject from `start` on, given the first of [`Self::bytes`] after it.
    #[inline(always)]
    pub(crate) fn subject_until(self, block: &[u8], start: usize, stop: Option<usize>) -> Subject {
        let Some(stop) = stop else { return Subject { start, end: block.len(), next: block.len() } };
        if self.joins_crlf() && stop > 0 && block[stop - 1] == b'\r' && block[stop] == b'\n' {
            return Subject { start: start.min(stop - 1), end: stop - 1, next: stop + 1 };
        }
        let is_crlf = self == Separator::AnyNewline && block[stop..].starts_with(b"\r\n");
        Subject { start, end: stop, next: stop + 1 + usize::from(is_crlf) }
    }

    /// The first of [`Self::bytes`] at or after `at`.
    #[inline(never)]
    pub(crate) fn find(self, block: &[u8], at: usize) -> Option<usize> {
        let [one, other] = self.bytes()?;
        let rest = block.get(at..)?;
        let found = if one == other { memchr::memchr(one, rest) } else { memchr::memchr2(one, other, rest) };
        found.map(|offset| at + offset)
    }

    /// The position after the last of [`Self::bytes`] in `text`, or 0.
    #[inline]
    pub(crate) fn last_start(self, text: &[u8]) -> usize {
        let Some([one, other]) = self.bytes() else { return 0 };
        let found = if one == other { memchr::memrchr(one, text) } else { memchr::memrchr2(one, other, text) };
        found.map_or(0, |at| at + 1)
    }

    /// The subject that holds the position `at`, or whose separator does.
    #[inline]
    pub fn subject_at(self, block: &[u8], at: usize) -> Subject {
        let at = at.min(block.len());
        let subject = self.subject_until(block, at, self.find(block, at));
        Subject { start: self.last_start(&block[..subject.start]), ..subject }
    }

    /// The subjects of a block. No empty one follows a final separator.
    pub fn subjects(self, block: &[u8]) -> impl Iterator<Item = Subject> {
        let mut start = (self == Separator::None || !block.is_empty()).then_some(0);
        std::iter::from_fn(move || {
            let subject = self.subject_until(block, start?, self.find(block, start?));
            start = (subject.next < block.len()).then_some(subject.next);
            Some(subject)
        })
    }

    /// The number of separators in a block.
    pub fn count(self, block: &[u8]) -> usize {
        let Some([byte, _]) = self.bytes() else { return 0 };
        let is_lone = |&at: &usize| block.get(at + 1) != Some(&b'\n');
        let lone_returns = match self {
            Separator::AnyNewline => memchr::memchr_iter(b'\r', block).filter(is_lone).count(),
            _ => 0,
        };
        bytecount::count(block, byte) + lone_returns
    }

    /// The position after the last one at which a match can start.
    #[inline(always)]
    pub(crate) fn end_of_starts(self, block: &[u8]) -> usize {
        let is_open = self.bytes().is_none_or(|bytes| block.last().is_some_and(|last| !bytes.contains(last)));
        block.len() + usize::from(is_open)
    }
}
