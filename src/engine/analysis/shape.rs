//! Patterns so regular that a match's start tells its end and its groups.

use std::ops::Range;

use super::Width;
use crate::syntax::tree::{Greed, Kind, Node, items};

pub(crate) enum Shape {
    /// Every match has this many characters, and its groups at the same offsets, listed in the order in which they close.
    Fixed {
        width: usize,
        groups: Vec<(u32, Range<usize>)>,
    },
    /// A greedy run of one set, such as `\d+`, of at least `min` characters. `min` is not 0.
    Run {
        min: usize,
    },
    Other,
}

impl Shape {
    pub fn of(root: &Node, reports_groups: bool) -> Shape {
        if let (Kind::Repeat(repeat), false) = (&root.kind, reports_groups)
            && matches!(repeat.body.kind, Kind::Char(_) | Kind::Set(_))
            && (repeat.min > 0 && repeat.max.is_none() && repeat.greed != Greed::Lazy)
        {
            return Shape::Run { min: repeat.min as usize };
        }
        let mut groups = Vec::new();
        fixed_end(root, 0, &mut groups).map_or(Shape::Other, |width| Shape::Fixed { width, groups })
    }
}

/// Where `node` ends if it starts at `offset`, unless that or the span of a group in it can vary.
fn fixed_end(node: &Node, mut offset: usize, groups: &mut Vec<(u32, Range<usize>)>) -> Option<usize> {
    for item in items(node) {
        offset = if let Kind::Group(number, body) = &item.kind {
            let end = fixed_end(body, offset, groups)?;
            groups.push((*number, offset..end));
            end
        } else {
            let width = Width::of(item).fixed()?;
            let hides_group =
                item.children().next().is_some() && item.descendants().any(|node| matches!(node.kind, Kind::Group(..)));
            offset.checked_add(width).filter(|_| !hides_group)?
        };
    }
    Some(offset)
}
