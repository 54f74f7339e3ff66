//! The constructs of a plan that rule out some shortcut, or put it outside the linear-time promise.

use super::Width;
use crate::syntax::tree::{Assertion, Greed, Kind, Node, Side, Test};

/// Past this many states, counted or nested loops make "linear" too slow to promise, and the work budget applies.
const MAX_PROMISED_STATES: u64 = 10_000;

#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    /// Something needs to know where the subject starts.
    pub subject_start: bool,
    pub reset_start: bool,
    /// If there is a `\G`: the most characters that the lookbehinds around one go back.
    pub search_start: Option<usize>,
    /// The most characters that nested lookbehinds go back.
    pub lookbehind: usize,
    pub skip: bool,
    /// A `(*SKIP)` in a lookaround, an atomic group or a routine, whose effect depends on how it was reached.
    pub enclosed_skip: bool,
    pub any_byte: bool,
    pub huge_counts: bool,
}

/// What surrounds a node.
#[derive(Clone, Copy)]
struct Context {
    /// It is in a lookaround, an atomic group or a routine.
    is_enclosed: bool,
    /// The characters that the lookbehinds around it go back.
    behind: usize,
    /// The copies of it that the counters of loops make.
    copies: u64,
    /// The loops around it whose turns can be empty. Each adds a state to each copy.
    empty_loops: u64,
}

impl Uses {
    pub(super) fn of(root: &Node, routines: &[Node]) -> Uses {
        let any_byte = root.descendants().any(|node| matches!(node.kind, Kind::AnyByte));
        let mut uses = Uses { any_byte, ..Uses::default() };
        let context = Context { is_enclosed: false, behind: 0, copies: 1, empty_loops: 0 };
        uses.huge_counts = uses.visit(root, context) > MAX_PROMISED_STATES;
        for routine in routines {
            uses.visit(routine, Context { is_enclosed: true, ..context });
        }
        uses
    }

    /// Notes what `node` uses. Returns how many states the counters of loops add to it.
    fn visit(&mut self, node: &Node, mut context: Context) -> u64 {
        if matches!(node.kind, Kind::Char(_) | Kind::Set(_)) {
            return 0;
        }
        let states = |context: Context| context.copies.saturating_mul(1 + context.empty_loops) - 1;
        let mut own = if matches!(node.kind, Kind::Repeat(_) | Kind::Alternation(_)) { states(context) } else { 0 };
        match &node.kind {
            Kind::Assertion(Assertion::SubjectStart | Assertion::LineStart | Assertion::InnerLineStart) => {
                self.subject_start = true;
            }
            Kind::Assertion(Assertion::SearchStart) => {
                (self.subject_start, self.search_start) = (true, self.search_start.max(Some(context.behind)));
            }
            Kind::ResetStart => self.reset_start = true,
            Kind::AnyByte => self.any_byte = true,
            Kind::Skip => (self.skip, self.enclosed_skip) = (true, self.enclosed_skip || context.is_enclosed),
            Kind::Atomic(_) | Kind::Look(_) => context.is_enclosed = true,
            Kind::Conditional(conditional) => context.is_enclosed |= matches!(conditional.test, Test::Look(_)),
            Kind::Repeat(repeat) => {
                context.is_enclosed |= repeat.greed == Greed::Possessive;
                // A run of one set has no counter, except where `\C` rules out runs.
                if self.any_byte || !matches!(repeat.body.kind, Kind::Char(_) | Kind::Set(_)) {
                    context.copies = context.copies.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1).into());
                    context.empty_loops += u64::from(repeat.max != Some(1) && Width::of(&repeat.body).min == 0);
                    own = states(context);
                }
            }
            _ => {}
        }
        if let Some(Side::Behind(branches)) = node.look().map(|look| &look.side) {
            let widest = branches.iter().map(|branch| branch.max as usize).max().unwrap_or(0);
            context.behind = context.behind.saturating_add(widest);
            (self.subject_start, self.lookbehind) = (true, self.lookbehind.max(context.behind));
        }
        node.children().fold(own, |sum, child| sum.saturating_add(self.visit(child, context)))
    }
}
