//! Hands a stream's matches to the caller, in the order and the number that the query asks for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow::{self, Break, Continue};

use crate::analysis::Options;
use crate::api::block::Batch;
use crate::backtrack::UNSET;

/// Takes matches, and says whether to go on.
pub(super) type Consumer<'a> = &'a mut dyn FnMut(Batch<'_>) -> ControlFlow<()>;

pub(super) struct Order {
    /// The matches that may still be handed over.
    left: usize,
    /// Whether only the first match of the first rule that has any is wanted.
    wants_best: bool,
    /// The matches of rules that a match of another rule may yet have to precede.
    waiting: BinaryHeap<Reverse<RankedMatch>>,
    best: Option<RankedMatch>,
    /// The room of matches that have been handed over, which spares later ones an allocation each.
    spare_slots: Vec<Vec<usize>>,
}

/// They are ordered by start, then by rank, and then by end.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RankedMatch {
    start: usize,
    rank: usize,
    slots: Vec<usize>,
}

impl RankedMatch {
    fn positions(&mut self) -> impl Iterator<Item = &mut usize> {
        let spans = self.slots.len() - 2;
        self.slots[..spans]
            .as_chunks_mut::<2>()
            .0
            .iter_mut()
            .filter(|[_, end]| *end != UNSET)
            .flatten()
            .chain([&mut self.start])
    }
}

impl Order {
    pub fn new(options: &Options, is_ranked: bool) -> Order {
        let wants_best = is_ranked && options.function.finds_one();
        Order {
            left: options.matches_per_subject(),
            wants_best,
            waiting: BinaryHeap::new(),
            best: None,
            spare_slots: Vec::new(),
        }
    }

    pub fn wants_more(&self) -> bool {
        self.left > 0
    }

    /// Hands over matches of `stride` slots each, which no other can precede.
    pub fn deliver(&mut self, slots: &[usize], stride: usize, each: Consumer) -> ControlFlow<()> {
        let count = self.left.min(slots.len() / stride);
        if self.left != usize::MAX {
            self.left -= count;
        }
        if count > 0 {
            each(Batch::new(&slots[..count * stride], stride))?;
        }
        if self.wants_more() { Continue(()) } else { Break(()) }
    }

    /// Keeps a rule's match until [`Order::release`]. Its positions count from `offset`.
    pub fn hold(&mut self, rank: usize, slots: &[usize], offset: usize) {
        if self.wants_best && self.best.as_ref().is_some_and(|best| best.rank <= rank) {
            return;
        }
        // A match without groups has no slots for `lastindex` and the rule.
        let (spans, lastindex) = if let [spans @ .., lastindex, _] = slots
            && !spans.is_empty()
        {
            (spans, *lastindex)
        } else {
            (slots, UNSET)
        };
        let mut found = RankedMatch { start: slots[0], rank, slots: self.spare_slots.pop().unwrap_or_default() };
        found.slots.clear();
        found.slots.extend(spans.iter().chain(&[lastindex, rank]));
        found.positions().for_each(|position| *position += offset);
        if self.wants_best {
            self.best = Some(found);
        } else {
            self.waiting.push(Reverse(found));
        }
    }

    /// Hands over what is held and comes before any match that is still to be found.
    /// `next` is the lowest start and rank that such a match can have, and `top_rank` the lowest rank.
    pub fn release(&mut self, next: (usize, usize), top_rank: usize, each: Consumer) -> ControlFlow<()> {
        if let Some(best) = self.best.take_if(|best| best.rank <= top_rank) {
            self.deliver(&best.slots, best.slots.len(), each)?;
        }
        while self.waiting.peek().is_some_and(|Reverse(first)| (first.start, first.rank) <= next)
            && let Some(Reverse(first)) = self.waiting.pop()
        {
            self.deliver(&first.slots, first.slots.len(), each)?;
            self.spare_slots.push(first.slots);
        }
        Continue(())
    }

    /// The start of the first match that is held.
    pub fn first_start(&self) -> Option<usize> {
        self.best.as_ref().or(self.waiting.peek().map(|first| &first.0)).map(|first| first.start)
    }

    /// The first position in any match that is held. A group may lie before its match.
    pub fn first_position(&self) -> Option<usize> {
        let held = self.best.iter().chain(self.waiting.iter().map(|one| &one.0));
        held.flat_map(|one| &one.slots[..one.slots.len() - 2]).copied().min()
    }

    /// The first `count` bytes of the text have gone.
    pub fn shift(&mut self, count: usize) {
        let mut waiting = std::mem::take(&mut self.waiting).into_vec();
        let held = self.best.iter_mut().chain(waiting.iter_mut().map(|one| &mut one.0));
        held.flat_map(RankedMatch::positions).for_each(|position| *position -= count);
        self.waiting = waiting.into();
    }
}
