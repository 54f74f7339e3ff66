//! How many characters a piece of a pattern can match.

use std::collections::{HashMap, HashSet};

use super::tree::{Kind, Node, Side, Test, Tree, with_stack_for};
use crate::unicode::Unit;
use crate::{Dialect, Error};

const UNBOUNDED: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Width {
    pub min: usize,
    /// `usize::MAX` if there is no bound.
    pub max: usize,
}

impl Width {
    const ZERO: Width = Width { min: 0, max: 0 };
    const ONE: Width = Width { min: 1, max: 1 };
    const UNKNOWN: Width = Width { min: 0, max: UNBOUNDED };

    /// It takes a backreference or a call as text of any length.
    pub fn of(node: &Node) -> Width {
        Width::from_children(node, &mut Width::of)
    }

    /// The width of a node whose children have the widths that `of` gives.
    fn from_children(node: &Node, of: &mut impl FnMut(&Node) -> Width) -> Width {
        match &node.kind {
            Kind::Empty | Kind::Assertion(_) | Kind::Look(_) | Kind::ResetStart | Kind::Skip => Width::ZERO,
            Kind::PatternEnd(_) => Width::ZERO,
            Kind::Char(_) | Kind::Set(_) => Width::ONE,
            Kind::AnyByte | Kind::Grapheme => Width { min: 1, max: UNBOUNDED },
            Kind::Backreference(..) | Kind::Call(_) => Width::UNKNOWN,
            Kind::Group(_, body) | Kind::Atomic(body) => of(body),
            Kind::Sequence(items) => items.iter().map(of).fold(Width::ZERO, Width::then),
            Kind::Alternation(branches) => branches.iter().map(of).reduce(Width::or).unwrap_or(Width::ZERO),
            Kind::Conditional(conditional) => of(&conditional.yes).or(of(&conditional.no)),
            Kind::Repeat(repeat) => {
                let (body, turns) = (of(&repeat.body), repeat.max.map_or(UNBOUNDED, |max| max as usize));
                Width { min: body.min.saturating_mul(repeat.min as usize), max: body.max.saturating_mul(turns) }
            }
        }
    }

    pub fn fixed(self) -> Option<usize> {
        (self.min == self.max && self.max < UNBOUNDED).then_some(self.min)
    }

    fn then(self, next: Width) -> Width {
        Width { min: self.min.saturating_add(next.min), max: self.max.saturating_add(next.max) }
    }

    fn or(self, other: Width) -> Width {
        Width { min: self.min.min(other.min), max: self.max.max(other.max) }
    }
}

/// Measures nodes. It follows references with a list of its own, as a chain of them can be very long.
struct Measurer<'t> {
    unit: Unit,
    /// The first group with each number.
    bodies: HashMap<u32, &'t Node>,
    /// Numbers that several groups have.
    ambiguous: HashSet<u32>,
    /// A group that is being measured is `UNKNOWN`, which is what recursion makes it.
    known: HashMap<u32, Width>,
    /// Groups that the last estimate needed and did not have.
    missing: Vec<u32>,
}

impl<'t> Measurer<'t> {
    fn new(tree: &'t Tree) -> Measurer<'t> {
        let (mut bodies, mut ambiguous) = (HashMap::new(), HashSet::new());
        for node in tree.root.descendants() {
            if let Kind::Group(number, body) = &node.kind
                && !std::ptr::eq(*bodies.entry(*number).or_insert(&**body), &**body)
            {
                ambiguous.insert(*number);
            }
        }
        Measurer { unit: tree.unit, bodies, ambiguous, known: HashMap::new(), missing: Vec::new() }
    }

    fn measure(&mut self, node: &Node) -> Width {
        enum Step {
            Start(u32),
            Finish(u32),
        }
        self.estimate(node);
        let mut steps = Vec::new();
        loop {
            steps.extend(self.missing.drain(..).map(Step::Start));
            match steps.pop() {
                Some(Step::Start(number)) if self.known.contains_key(&number) => {}
                Some(Step::Start(number)) => {
                    self.known.insert(number, Width::UNKNOWN);
                    steps.push(Step::Finish(number));
                    self.estimate(self.bodies[&number]);
                }
                Some(Step::Finish(number)) => {
                    let width = self.estimate(self.bodies[&number]);
                    self.known.insert(number, width);
                }
                None => return self.estimate(node),
            }
        }
    }

    /// The width of `node`, which is right if nothing is added to `missing`.
    fn estimate(&mut self, node: &Node) -> Width {
        match &node.kind {
            Kind::AnyByte if self.unit == Unit::Byte => Width::ONE,
            Kind::AnyByte | Kind::Grapheme | Kind::Call(0) => Width::UNKNOWN,
            Kind::Group(number, body) if self.ambiguous.contains(number) => self.estimate(body),
            Kind::Backreference(number, _) if self.ambiguous.contains(number) => Width::UNKNOWN,
            Kind::Group(number, _) | Kind::Backreference(number, _) | Kind::Call(number) => {
                self.known.get(number).copied().unwrap_or_else(|| {
                    self.missing.push(*number);
                    Width::UNKNOWN
                })
            }
            Kind::Conditional(conditional) if matches!(conditional.test, Test::Never) => Width::ZERO,
            _ => Width::from_children(node, &mut |child| self.estimate(child)),
        }
    }
}

/// Fills in the width of each branch of each lookbehind, or refuses one that the dialect does not allow.
pub(super) fn measure_lookbehinds(tree: &mut Tree, dialect: Dialect) -> Result<(), Error> {
    let widths = with_stack_for(tree.depth, || {
        let mut measurer = Measurer::new(tree);
        let mut widths = Vec::new();
        for node in tree.root.descendants() {
            let Some(Side::Behind(branches)) = node.look().map(|look| &look.side) else { continue };
            for branch in branches {
                let width = measurer.measure(&branch.body);
                if let Some(fault) = lookbehind_fault(width, dialect) {
                    return Err(Error::at(node.source.start as usize, fault));
                }
                widths.push(width);
            }
        }
        Ok(widths)
    })?;
    let mut widths = widths.into_iter();
    tree.root.for_each_look_mut(|look| {
        if let Side::Behind(branches) = &mut look.side {
            for (branch, width) in branches.iter_mut().zip(&mut widths) {
                (branch.min, branch.max) = (width.min as u32, width.max as u32);
            }
        }
    });
    Ok(())
}

fn lookbehind_fault(Width { min, max }: Width, dialect: Dialect) -> Option<&'static str> {
    match dialect {
        Dialect::Pcre if max == UNBOUNDED => Some("a lookbehind must match text of a bounded length"),
        Dialect::Pcre if min != max && max > 255 => Some("a lookbehind of varying length is limited to 255 characters"),
        Dialect::Pcre if max > 65_535 => Some("a lookbehind is limited to 65,535 characters"),
        Dialect::Pcre => None,
        _ if min as u64 > u32::MAX.into() => Some("a lookbehind is limited to 4,294,967,295 characters"),
        _ if min != max => Some("a lookbehind must match text of one fixed length"),
        _ => None,
    }
}

/// Whether every match of the pattern is empty.
pub(super) fn is_always_empty(tree: &Tree) -> bool {
    with_stack_for(tree.depth, || Measurer::new(tree).measure(&tree.root).max == 0)
}
