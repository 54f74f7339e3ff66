//! A plan that keeps within a subject by itself, so that it can run on a block without knowing where subjects end.
//!
//! The separator's bytes are taken out of every set, and anchors become looks at one character: between line feeds,
//! `^a.*$` becomes `(?<![^\n])a[^\n]*(?![^\n])`. No attempt then gets past a separator.

use super::{Plan, Separator, Shape};
use crate::syntax::tree::{Assertion, Behind, Iteration, Kind, Look, Node, Repeat, Side};
use crate::unicode::CharSet;

/// A larger tree is not worth a second copy. This also bounds the recursion.
const MAX_NODES: usize = 400;
const MAX_DEPTH: usize = 16;

impl Plan {
    /// `None` unless the plan is small and simple.
    ///
    /// Every carriage return stops it under [`Separator::LfOrCrLf`], so its answer is void if it meets a lone one.
    pub fn line_bound(&self, separator: Separator, anchored: bool) -> Option<Plan> {
        let is_small = self.depth <= MAX_DEPTH && self.root.descendants().nth(MAX_NODES).is_none();
        let has_old_rules = self.min_chars == 0 && self.iteration != Iteration::Current;
        if !is_small || has_old_rules || anchored && separator == Separator::None {
            return None;
        }
        let binder = Binder { stops: CharSet::new(separator.all_bytes().map(|byte| (byte.into(), byte.into()))) };
        let mut root = binder.node(&self.root)?;
        if anchored {
            root = Kind::Sequence(vec![binder.anchor(&Assertion::SubjectStart)?.into(), root]).into();
        }
        Some(Plan { root, routines: Vec::new(), referenced: self.referenced.clone(), shape: Shape::Other, ..*self })
    }
}

struct Binder {
    stops: CharSet,
}

impl Binder {
    fn node(&self, node: &Node) -> Option<Node> {
        let all = |nodes: &[Node]| nodes.iter().map(|node| self.node(node)).collect::<Option<_>>();
        let kind = match &node.kind {
            Kind::Char(character) if self.stops.contains(*character) => Kind::Set(CharSet::default()),
            Kind::Set(set) if self.stops.chars().any(|stop| set.contains(stop)) => {
                Kind::Set(set.difference(&self.stops))
            }
            Kind::Empty | Kind::Char(_) | Kind::Set(_) | Kind::Backreference(..) | Kind::PatternEnd(_) => {
                node.kind.clone()
            }
            Kind::Sequence(items) => Kind::Sequence(all(items)?),
            Kind::Alternation(branches) => Kind::Alternation(all(branches)?),
            Kind::Repeat(repeat) => Kind::Repeat(Box::new(Repeat { body: self.node(&repeat.body)?, ..**repeat })),
            Kind::Group(group, body) => Kind::Group(*group, Box::new(self.node(body)?)),
            Kind::Assertion(assertion) => self.anchor(assertion)?,
            Kind::Look(look) => {
                let behind = |branch: &Behind| Some(Behind { body: self.node(&branch.body)?, ..*branch });
                let side = match &look.side {
                    Side::Ahead(body) => Side::Ahead(self.node(body)?),
                    Side::Behind(branches) => Side::Behind(branches.iter().map(behind).collect::<Option<_>>()?),
                };
                Kind::Look(Box::new(Look { negated: look.negated, side }))
            }
            _ => return None,
        };
        Some(kind.into())
    }

    fn anchor(&self, assertion: &Assertion) -> Option<Kind> {
        let body = || Kind::Set(self.stops.complement()).into();
        let side = match assertion {
            Assertion::SearchStart => return None,
            Assertion::WordBoundary(_) | Assertion::NotWordBoundary(_) => {
                return Some(Kind::Assertion(assertion.clone()));
            }
            _ if self.stops.is_empty() => return Some(Kind::Assertion(assertion.clone())),
            Assertion::SubjectStart => Side::Behind(vec![Behind { body: body(), min: 1, max: 1 }]),
            Assertion::SubjectEnd => Side::Ahead(body()),
            _ if !self.stops.contains('\n'.into()) => return None,
            Assertion::LineStart | Assertion::InnerLineStart => return self.anchor(&Assertion::SubjectStart),
            Assertion::LineEnd | Assertion::SubjectEndOrFinalNewline => Side::Ahead(body()),
        };
        Some(Kind::Look(Box::new(Look { negated: true, side })))
    }
}
