//! The nodes of a loose pattern: a regular expression with lookaround, and no groups.

use super::precision::Exact;

/// An index into [`LoosePattern::sets`](super::LoosePattern::sets).
pub(crate) type SetId = u32;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Set(SetId),
    Sequence(Vec<Piece>),
    Alternation(Vec<Piece>),
    Repeat {
        body: Box<Piece>,
        min: u32,
        max: Option<u32>,
        is_lazy: bool,
    },
    SubjectStart,
    SubjectEnd,
    /// The next character is a line feed, and the subject's last.
    FinalNewline,
    Boundary {
        word: SetId,
        negated: bool,
    },
    Ahead(Condition),
    /// The condition applies to the text from `width` characters back.
    Behind {
        condition: Condition,
        width: u32,
    },
    /// Each of the next `length` characters equals, in any case, the one `distance` before it, which is part of the match.
    /// A matcher may ignore this.
    SameAsEarlier {
        distance: u8,
        length: u8,
    },
}

/// What a lookaround asks of its body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    Matches(Box<Piece>),
    Fails(Exact<Box<Piece>>),
}

impl Condition {
    pub fn body(&self) -> &Piece {
        match self {
            Condition::Matches(body) => body,
            Condition::Fails(body) => body,
        }
    }

    pub fn is_negated(&self) -> bool {
        matches!(self, Condition::Fails(_))
    }

    /// The set, if the body is nothing else.
    pub fn single_set(&self) -> Option<SetId> {
        self.body().as_set()
    }
}

impl Piece {
    pub(super) const EMPTY: Piece = Piece::Sequence(Vec::new());

    pub(super) fn sequence(pieces: impl IntoIterator<Item = Piece>) -> Piece {
        let pieces = pieces.into_iter();
        let mut items = Vec::with_capacity(pieces.size_hint().0);
        for piece in pieces {
            match piece {
                Piece::Sequence(inner) => items.extend(inner),
                _ => items.push(piece),
            }
        }
        if items.len() == 1 { items.remove(0) } else { Piece::Sequence(items) }
    }

    pub fn greedy(body: Piece, min: u32, max: Option<u32>) -> Piece {
        Piece::Repeat { body: Box::new(body), min, max, is_lazy: false }
    }

    pub fn as_set(&self) -> Option<SetId> {
        if let Piece::Set(set) = *self { Some(set) } else { None }
    }

    /// The items of a sequence, or the piece alone.
    pub fn items(&self) -> &[Piece] {
        match self {
            Piece::Sequence(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether it is made of assertions alone, as a multi-line `^` is.
    pub fn consumes_nothing(&self) -> bool {
        match self {
            Piece::Sequence(pieces) | Piece::Alternation(pieces) => pieces.iter().all(Piece::consumes_nothing),
            Piece::Set(_) | Piece::Repeat { .. } => false,
            _ => true,
        }
    }

    /// Whether matching can consume, or look beyond, a character of a set for which `holds` is true.
    pub(super) fn crosses(&self, holds: &impl Fn(SetId) -> bool) -> bool {
        match self {
            Piece::Set(set) => holds(*set),
            Piece::Sequence(pieces) | Piece::Alternation(pieces) => pieces.iter().any(|piece| piece.crosses(holds)),
            Piece::Repeat { body, .. } => body.crosses(holds),
            Piece::Ahead(condition) | Piece::Behind { condition, .. } => {
                condition.single_set().is_none() && condition.body().crosses(holds)
            }
            _ => false,
        }
    }

    /// Whether it is one set, with nothing else but assertions.
    pub fn is_one_char(&self) -> bool {
        let mut consuming = self.items().iter().filter(|item| !item.consumes_nothing());
        matches!((consuming.next(), consuming.next()), (Some(Piece::Set(_)), None))
    }

    pub fn can_be_empty(&self) -> bool {
        match self {
            Piece::Set(_) => false,
            Piece::Sequence(items) => items.iter().all(Piece::can_be_empty),
            Piece::Alternation(branches) => branches.iter().any(Piece::can_be_empty),
            Piece::Repeat { body, min, .. } => *min == 0 || body.can_be_empty(),
            _ => true,
        }
    }

    pub(super) fn starts_at_subject_start(&self) -> bool {
        match self {
            Piece::SubjectStart => true,
            Piece::Sequence(items) => items.first().is_some_and(Piece::starts_at_subject_start),
            Piece::Alternation(branches) => branches.iter().all(Piece::starts_at_subject_start),
            _ => false,
        }
    }

    /// Whether every match ends at the subject's end, or one character before it.
    pub(super) fn ends_at_subject_end(&self) -> bool {
        match self {
            Piece::SubjectEnd | Piece::FinalNewline => true,
            Piece::Sequence(items) => items.last().is_some_and(Piece::ends_at_subject_end),
            Piece::Alternation(branches) => branches.iter().all(Piece::ends_at_subject_end),
            _ => false,
        }
    }
}
