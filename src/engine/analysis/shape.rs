//! Patterns so regular that a match's start tells its end, so that no matcher has to run.

use super::Width;
use crate::syntax::tree::{Assertion, Greed, Kind, Node, Side, items};
use crate::unicode::CharSet;

pub(crate) enum Shape {
    /// Every match has this many characters.
    Fixed {
        width: usize,
    },
    /// One greedy repeat of a set, as in `\d+`, `\d{1,9}` or `\b\w{12,}\b`: a match goes on to the first character outside
    /// the set, or for `max` characters. `min` is not 0.
    Run {
        min: usize,
        max: usize,
    },
    Other,
}

impl Shape {
    /// For a pattern of whose matches only the spans are reported.
    pub fn of(root: &Node) -> Shape {
        let fixed = Width::of(root).fixed().map(|width| Shape::Fixed { width });
        fixed.or_else(|| run(items(root))).unwrap_or(Shape::Other)
    }
}

fn run(items: &[Node]) -> Option<Shape> {
    let is_assertion = |item: &Node| matches!(item.kind, Kind::Assertion(_) | Kind::Look(_));
    let (item, after) = items[items.iter().position(|item| !is_assertion(item))?..].split_first()?;
    let Kind::Repeat(repeat) = &item.kind else { return None };
    let set = match &repeat.body.kind {
        Kind::Char(character) => &CharSet::single(*character),
        Kind::Set(set) => set,
        _ => return None,
    };
    // An assertion before a bounded repeat would have to be tested again where a long run is cut into several matches.
    let takes_all_it_can = match after {
        [] => repeat.max.is_none() || items.len() == 1,
        _ => after.iter().all(is_assertion) && after.iter().any(|item| ends_run(item, set)),
    };
    let (min, max) = (repeat.min as usize, repeat.max.map_or(usize::MAX, |max| max as usize));
    (takes_all_it_can && min > 0 && repeat.greed != Greed::Lazy).then_some(Shape::Run { min, max })
}

/// Whether an assertion cannot hold between two members of `set`.
fn ends_run(assertion: &Node, set: &CharSet) -> bool {
    match &assertion.kind {
        Kind::Assertion(Assertion::WordBoundary(word)) => set.difference(word).is_empty(),
        Kind::Look(look) if look.negated => {
            matches!(&look.side, Side::Ahead(Node { kind: Kind::Set(ahead), .. }) if set.difference(ahead).is_empty())
        }
        _ => false,
    }
}
