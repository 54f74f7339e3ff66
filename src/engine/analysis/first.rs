//! What the next byte must be for the rest of a pattern to match.

use super::{ByteSet, Spelling};
use crate::syntax::tree::{Assertion, Kind, Node, Side};
use crate::unicode::{CharSet, MAX_CHAR, Unit};

/// How many optional items, and how many levels, are looked through before the answer is "anything".
/// This keeps compiling linear in the pattern.
const HORIZON: usize = 8;

/// A necessary condition for the rest of a pattern to match at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct First {
    pub bytes: ByteSet,
    /// It may match at the subject's end.
    pub at_end: bool,
    /// It never matches between two ASCII word characters.
    pub splits_no_word: bool,
    /// It matches at every position, so nothing before it is ever retried.
    pub certain: bool,
}

impl First {
    pub const ANYTHING: First = First { bytes: ByteSet::ALL, at_end: true, splits_no_word: false, certain: false };
    pub const NOTHING: First = First { bytes: ByteSet::EMPTY, at_end: false, splits_no_word: true, certain: false };
    /// The end of a pattern, or of a lookaround or atomic group.
    pub const DONE: First = First { certain: true, ..First::ANYTHING };

    fn consuming(bytes: ByteSet) -> First {
        First { bytes, splits_no_word: (bytes & ByteSet::WORD).is_empty(), ..First::NOTHING }
    }

    pub fn or(self, other: First) -> First {
        First {
            bytes: self.bytes | other.bytes,
            at_end: self.at_end || other.at_end,
            splits_no_word: self.splits_no_word && other.splits_no_word,
            certain: self.certain || other.certain,
        }
    }

    fn and(self, other: First) -> First {
        let bytes = self.bytes & other.bytes;
        First {
            bytes,
            at_end: self.at_end && other.at_end,
            splits_no_word: self.splits_no_word || other.splits_no_word || (bytes & ByteSet::WORD).is_empty(),
            certain: false,
        }
    }

    pub fn uncertain(self) -> First {
        First { certain: false, ..self }
    }

    /// Whether it may match before `next`, which is `None` at the subject's end.
    #[inline(always)]
    pub fn allows(&self, next: Option<u8>) -> bool {
        next.map_or(self.at_end, |byte| self.bytes.contains(byte))
    }
}

/// Works out the [`First`] of a part of a pattern.
pub(super) struct Reader {
    pub unit: Unit,
}

impl Reader {
    pub fn first(&self, items: &[Node], then: First) -> First {
        self.sequence(items, then, HORIZON)
    }

    fn sequence(&self, items: &[Node], then: First, levels: usize) -> First {
        let consumes = |item: &Node| match &item.kind {
            Kind::Repeat(repeat) => repeat.min > 0 && matches!(repeat.body.kind, Kind::Char(_) | Kind::Set(_)),
            kind => matches!(kind, Kind::Char(_) | Kind::Set(_)),
        };
        let seen = items.iter().take(HORIZON).position(consumes).map_or(items.len().min(HORIZON), |index| index + 1);
        let then = if seen < items.len() { First::ANYTHING } else { then };
        items[..seen].iter().rfold(then, |then, item| self.node(item, then, levels))
    }

    fn node(&self, node: &Node, then: First, levels: usize) -> First {
        let Some(levels) = levels.checked_sub(1) else { return First::ANYTHING };
        match &node.kind {
            Kind::Empty | Kind::ResetStart | Kind::PatternEnd(_) => then,
            Kind::Char(character) => First::consuming(match Spelling::of(*character, self.unit) {
                Some(spelling) => ByteSet::single(spelling.bytes()[0]),
                None => ByteSet::leads(&CharSet::single(*character), self.unit),
            }),
            Kind::Set(set) => First::consuming(ByteSet::leads(set, self.unit)),
            Kind::AnyByte | Kind::Grapheme => First::consuming(ByteSet::ALL),
            Kind::Sequence(items) => self.sequence(items, then, levels),
            Kind::Alternation(branches) => {
                branches.iter().fold(First::NOTHING, |any, branch| any.or(self.node(branch, then, levels)))
            }
            Kind::Group(_, body) => self.node(body, then, levels),
            Kind::Atomic(body) => self.node(body, then, levels).uncertain(),
            Kind::Repeat(repeat) => {
                // Empty turns only add tests, so the first byte is that of one turn or of what follows.
                let turn = self.node(&repeat.body, then, levels).uncertain();
                if repeat.min == 0 { turn.or(then) } else { turn }
            }
            Kind::Assertion(assertion) => then.and(match assertion {
                Assertion::SubjectEnd => First { at_end: true, ..First::NOTHING },
                Assertion::SubjectEndOrFinalNewline | Assertion::LineEnd => {
                    First { at_end: true, ..First::consuming(ByteSet::single(b'\n')) }
                }
                Assertion::WordBoundary(_) => First { splits_no_word: true, ..First::ANYTHING },
                _ => First::ANYTHING,
            }),
            Kind::Look(look) => then.and(match (&look.side, look.negated) {
                (Side::Ahead(body), false) => self.node(body, First::ANYTHING, levels),
                (Side::Ahead(Node { kind: Kind::Set(set), .. }), true) => {
                    let holds_all_wide = matches!(set.ranges().last(), Some(&(0..=0x80, MAX_CHAR)));
                    let others = !ByteSet::whole_chars(set, self.unit)
                        & if holds_all_wide { ByteSet::ASCII } else { ByteSet::ALL };
                    First { at_end: true, ..First::consuming(others) }
                }
                _ => First::ANYTHING,
            }),
            Kind::Backreference(..) | Kind::Conditional(_) | Kind::Call(_) | Kind::Skip => First::ANYTHING,
        }
    }
}
