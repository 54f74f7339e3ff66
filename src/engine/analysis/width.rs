//! How many characters a node consumes.

use crate::syntax::tree::{Kind, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Width {
    pub min: usize,
    /// `usize::MAX` if there is no bound.
    pub max: usize,
}

impl Width {
    const ZERO: Width = Width { min: 0, max: 0 };
    const UNKNOWN: Width = Width { min: 0, max: usize::MAX };

    pub fn of(node: &Node) -> Width {
        match &node.kind {
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) | Kind::ResetStart | Kind::Skip => Width::ZERO,
            Kind::PatternEnd(_) => Width::ZERO,
            Kind::Char(_) | Kind::Set(_) => Width { min: 1, max: 1 },
            Kind::AnyByte | Kind::Grapheme => Width { min: 1, max: usize::MAX },
            Kind::Backreference(..) | Kind::Call(_) => Width::UNKNOWN,
            Kind::Group(_, body) | Kind::Atomic(body) => Width::of(body),
            Kind::Sequence(items) => items.iter().map(Width::of).fold(Width::ZERO, |sum, item| Width {
                min: sum.min.saturating_add(item.min),
                max: sum.max.saturating_add(item.max),
            }),
            Kind::Alternation(branches) => branches.iter().map(Width::of).reduce(Width::or).unwrap_or(Width::ZERO),
            Kind::Conditional(conditional) => Width::of(&conditional.yes).or(Width::of(&conditional.no)),
            Kind::Repeat(repeat) => {
                let body = Width::of(&repeat.body);
                Width {
                    min: body.min.saturating_mul(repeat.min as usize),
                    max: body.max.saturating_mul(repeat.max.map_or(usize::MAX, |max| max as usize)),
                }
            }
        }
    }

    fn or(self, other: Width) -> Width {
        Width { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn fixed(self) -> Option<usize> {
        (self.min == self.max && self.max < usize::MAX).then_some(self.min)
    }
}
