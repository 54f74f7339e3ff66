//! Facts about a tree from which a caller can warn of a likely mistake.

use super::tree::{Assertion, Kind, Node, Tree, with_stack_for};
use super::width;
use crate::unicode::CharSet;
use crate::{Dialect, Error};

/// Whether no subject that lacks `character` can match.
pub(crate) fn needs(tree: &Tree, character: u32) -> bool {
    fn visit(node: &Node, character: u32) -> bool {
        let needs = |node| visit(node, character);
        match &node.kind {
            Kind::Char(own) => *own == character,
            Kind::Set(set) => set.ranges() == [(character, character)],
            Kind::Sequence(items) => items.iter().any(needs),
            Kind::Group(_, body) | Kind::Atomic(body) => needs(body),
            Kind::Alternation(nodes) => nodes.iter().all(needs),
            Kind::Repeat(repeat) => repeat.min > 0 && needs(&repeat.body),
            Kind::Look(look) => !look.negated && look.bodies().all(needs),
            Kind::Conditional(conditional) => needs(&conditional.yes) && needs(&conditional.no),
            _ => false,
        }
    }
    with_stack_for(tree.depth, || visit(&tree.root, character))
}

/// Whether the pattern tells one character beyond ASCII from another, so that a subject's encoding matters.
pub(crate) fn involves_non_ascii(tree: &Tree) -> bool {
    // `(?i)k` also matches the Kelvin sign, which is no reason to doubt the encoding.
    const CASES_OF_ASCII: [(u32, u32); 3] = [(0x130, 0x131), (0x17F, 0x17F), (0x212A, 0x212A)];
    let beyond_ascii = |set: &CharSet| {
        let is_excused =
            |&(first, last): &(u32, u32)| CASES_OF_ASCII.iter().any(|&(low, high)| low <= first && last <= high);
        set.ranges().iter().any(|range| range.1 >= 0x80 && !is_excused(range))
    };
    tree.root.descendants().any(|node| match &node.kind {
        Kind::Char(character) => *character >= 0x80,
        Kind::Set(set) | Kind::Assertion(Assertion::WordBoundary(set) | Assertion::NotWordBoundary(set)) => {
            beyond_ascii(set) && beyond_ascii(&set.complement())
        }
        Kind::Grapheme => true,
        _ => false,
    })
}

/// Python 3.5 refuses to split on a pattern that matches only empty text.
pub(crate) fn check_split(tree: &Tree, dialect: Dialect) -> Result<(), Error> {
    if dialect == Dialect::Python35 && width::is_always_empty(tree) {
        return Err(Error::new("Python 3.5 cannot split on a pattern that matches only empty text"));
    }
    Ok(())
}
