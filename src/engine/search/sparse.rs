//! Skips from literal to literal.

use super::iter::{MatchIter, Proof};
use super::ledger::{Ledger, prorated};
use super::windows::{barrier_after, context_bytes};
use super::{Filters, Task};
use crate::analysis::{Keywords, Lead, RequiredLiterals, Separator, Shape, Tuning, Widths};
use crate::backtrack::GaveUp;
use crate::prefilter::{Cycles, Frequencies, Hit, KeywordSearch, LiteralSearch};
use crate::simd::{ByteTable, Vector, is_ascii, last_subject_start};

/// The work of leaving the search for a hit and coming back.
const HIT_COST: Cycles = 30;
/// Literals that are expected to cost more than this for 1,024 bytes give way to keywords.
const KEYWORDS_COST: f32 = 900.0;
/// How much slower probes are without vector instructions.
const PORTABLE_FACTOR: Cycles = 16;
/// The bytes between two choices of literals, at the least.
const RETUNE_AFTER: u64 = 4 << 20;
/// The most text that is checked at once for bytes that the literals assume absent.
const STRETCH: usize = 16 << 10;

enum Method {
    Literals(Box<LiteralSearch>, ByteTable),
    Keywords,
    Nothing,
}

/// Text in which one method holds.
#[derive(Clone, Copy)]
struct Stretch {
    end: usize,
    widths: Widths,
}

#[derive(Default)]
pub(super) struct Sparse {
    /// For each of [`Widths`], once chosen.
    methods: [Option<Method>; 2],
    chosen_at: u64,
    ledger: Ledger,
    stretch: Option<Stretch>,
    /// The starts before this position are left to the dense filters.
    handed_over_to: usize,
}

impl Filters {
    pub(super) fn literal_search(&self, widths: Widths, sample: &[u8]) -> Option<LiteralSearch> {
        let choices = self.literals[widths as usize].get_or_init(|| RequiredLiterals::choices(&self.loose, widths));
        LiteralSearch::best(choices, &Frequencies::sample(sample))
    }

    /// The keywords, if they should be faster than `literals`.
    pub(super) fn keywords_instead_of(&self, literals: Option<&LiteralSearch>) -> Option<&KeywordSearch> {
        let is_better = literals.is_none_or(|literals| literals.expected_cost > KEYWORDS_COST);
        let make = || Keywords::of(&self.loose).filter(|keywords| keywords.keys.len() > 8).map(KeywordSearch::new);
        is_better.then(|| self.keywords.get_or_init(make).as_ref()).flatten()
    }
}

impl Sparse {
    pub fn begin(&mut self) {
        (self.stretch, self.handed_over_to) = (None, 0);
    }

    /// Moves the walk on, trying the starts that literals point at. Or else returns the position up to which the dense
    /// filters, which cost `dense_cost` for 1,024 bytes, must take over.
    pub fn skip<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        walk: &mut MatchIter,
        dense_cost: Cycles,
    ) -> Result<Option<usize>, GaveUp> {
        let is_forced = matches!(task.tuning(), Tuning::Literals | Tuning::Portable);
        let is_open = is_forced || task.tuning() == Tuning::Adaptive && self.ledger.is_open(task.time_at(walk.at));
        let Some(filters) = task.filters.filter(|_| is_open) else { return Ok(Some(usize::MAX)) };
        if walk.at < self.handed_over_to {
            return Ok(Some(self.handed_over_to));
        }
        let stretch = match self.stretch.filter(|stretch| walk.at < stretch.end) {
            Some(stretch) => stretch,
            None => self.next_stretch(v, task, filters, walk),
        };
        self.stretch = Some(stretch);
        self.choose(task, filters, stretch.widths, walk.at);
        let factor = if V::IS_NATIVE { 1 } else { PORTABLE_FACTOR };
        let dense_cost = if is_forced { 1 << 20 } else { dense_cost };
        let mut pursuit = Pursuit { task, filters, ledger: &mut self.ledger, end: stretch.end, dense_cost };
        let handed_over = match (&self.methods[stretch.widths as usize], filters.keywords.get()) {
            (Some(Method::Literals(search, _)), _) => {
                let RequiredLiterals { lead, complete, .. } = search.literals;
                v.run(
                    #[inline(always)]
                    || {
                        let cost = search.cost * factor;
                        pursuit.run(
                            v,
                            walk,
                            lead,
                            complete,
                            cost,
                            #[inline(always)]
                            |at, end, patience| search.find(v, task.text, at, end, patience),
                        )
                    },
                )?
            }
            (Some(Method::Keywords), Some(Some(search))) => v.run(
                #[inline(always)]
                || {
                    let cost = KeywordSearch::COST * factor;
                    pursuit.run(
                        v,
                        walk,
                        Lead::Fixed(0),
                        search.is_complete(),
                        cost,
                        #[inline(always)]
                        |at, end, _| search.find(v, task.text, at, end),
                    )
                },
            )?,
            _ => Some(stretch.end),
        };
        let now = task.time_at(walk.at);
        if !self.ledger.is_open(now) && now > self.chosen_at + RETUNE_AFTER {
            (self.methods, self.stretch) = Default::default();
        }
        self.handed_over_to = handed_over.unwrap_or(0);
        Ok(handed_over.filter(|&end| walk.at < end && walk.wants_more()))
    }

    /// Picks the literals that are rarest in the text ahead, unless that is done.
    fn choose(&mut self, task: &Task, filters: &Filters, widths: Widths, at: usize) -> &Method {
        self.methods[widths as usize].get_or_insert_with(|| {
            self.chosen_at = task.time_at(at);
            let search = filters.literal_search(widths, &task.text[at.min(task.text.len())..]);
            match (filters.keywords_instead_of(search.as_ref()), search) {
                (Some(_), _) => Method::Keywords,
                (None, Some(search)) => {
                    let absent = ByteTable::new(search.literals.absent);
                    Method::Literals(Box::new(search), absent)
                }
                (None, None) => Method::Nothing,
            }
        })
    }

    /// The lines ahead that lack the bytes that the better literals assume absent, or else some that do not.
    fn next_stretch<V: Vector>(&mut self, v: V, task: &Task, filters: &Filters, walk: &MatchIter) -> Stretch {
        let (text, barrier, at) = (task.text, filters.loose.barrier, walk.at);
        let end_near = |target: usize, slack: usize| {
            barrier_after(text, barrier, target.min(walk.stop), slack)
                .map(|end| if end == text.len() { usize::MAX } else { end })
        };
        // Lines are not worth finding if all the rest is to be searched.
        let rest =
            || if walk.stop >= text.len() { usize::MAX } else { end_near(walk.stop, STRETCH).unwrap_or(usize::MAX) };
        let absent = match self.choose(task, filters, Widths::Shortest, at) {
            Method::Literals(_, absent) if !absent.set.is_empty() => absent,
            _ => return Stretch { end: rest(), widths: Widths::Shortest },
        };
        let size = walk.progress().clamp(1024, STRETCH);
        let Some(end) = end_near(at + size, STRETCH) else { return Stretch { end: rest(), widths: Widths::All } };
        let (from, to) = (at.saturating_sub(context_bytes(&filters.loose)), end.min(text.len()));
        let found = v.run(
            #[inline(always)]
            || if is_ascii(v, &text[from..to]) { to } else { absent.find(v, text, from, to) },
        );
        if found == to {
            return Stretch { end, widths: Widths::Shortest };
        }
        match barrier.last_start(&text[from..found]) + from {
            clean_end if clean_end > at + size / 16 => Stretch { end: clean_end, widths: Widths::Shortest },
            _ => Stretch { end: end_near(found.max(at) + size / 8, STRETCH).unwrap_or(end), widths: Widths::All },
        }
    }
}

/// The search through one stretch.
struct Pursuit<'a> {
    task: &'a Task<'a>,
    filters: &'a Filters,
    ledger: &'a mut Ledger,
    /// After a barrier, or `usize::MAX`.
    end: usize,
    dense_cost: Cycles,
}

impl Pursuit<'_> {
    /// `find` costs `cost` for 1,024 bytes. Returns the position up to which the dense filters must take over, if they must.
    #[inline(always)]
    fn run<V: Vector>(
        &mut self,
        v: V,
        walk: &mut MatchIter,
        lead: Lead,
        complete: bool,
        cost: Cycles,
        find: impl Fn(usize, usize, Cycles) -> Hit,
    ) -> Result<Option<usize>, GaveUp> {
        let (task, plan) = (self.task, &self.task.matchers.plan);
        let Lead::Fixed(offset) = lead else { return Ok(self.find_line(v, walk, lead, cost, find)) };
        let proof = |length: usize| match plan.shape {
            _ if !complete || plan.uses.reset_start => Proof::None,
            _ if !plan.reports_groups => Proof::Length(length),
            Shape::Fixed { width, .. } if width == length => Proof::NarrowStart,
            _ => Proof::Start,
        };
        let end = self.end.min(walk.stop);
        while walk.wants_more() && walk.at < end {
            let (from, wasted) = (walk.at, walk.wasted);
            let hit = find(from.saturating_add_signed(offset), end.saturating_add_signed(offset), self.ledger.balance);
            let start = hit.at.saturating_add_signed(-offset).clamp(from, end);
            match hit.length {
                Some(length) => walk.try_start(v, task, start, proof(length), walk.block_wide(task, proof(length)))?,
                None => walk.at = start,
            }
            // The dense filters would have had to read what a match lets us skip, too.
            let gain = prorated(self.dense_cost, walk.at - from)
                - prorated(cost, start - from)
                - hit.wasted
                - HIT_COST
                - (walk.wasted - wasted);
            walk.wasted = wasted;
            if !self.ledger.book(task.time_at(walk.at), gain) {
                break;
            }
        }
        Ok(None)
    }

    /// Moves the walk to the line of the next literal, and returns the position after the literal's start.
    #[inline(always)]
    fn find_line<V: Vector>(
        &mut self,
        v: V,
        walk: &mut MatchIter,
        lead: Lead,
        cost: Cycles,
        find: impl Fn(usize, usize, Cycles) -> Hit,
    ) -> Option<usize> {
        let (text, from) = (self.task.text, walk.at);
        let end = self.end.min(text.len());
        let hit = find(from, end, self.ledger.balance);
        let lines =
            if self.filters.loose.barrier == Separator::None { Separator::Lf } else { self.filters.loose.barrier };
        walk.at = match (hit.length, lead) {
            (None, _) if hit.at >= end => self.end.min(walk.stop),
            (_, Lead::InLine) => last_subject_start(v, lines, text, from, hit.at),
            _ => from,
        };
        // A window for one line costs about as much to set up as one of 1,024 bytes costs to read.
        let window_cost = if hit.length.is_some() { self.dense_cost.min(1024) + HIT_COST } else { 0 };
        let gain = prorated(self.dense_cost, walk.at - from)
            - prorated(cost, hit.at.saturating_sub(from))
            - hit.wasted
            - window_cost;
        self.ledger.book(self.task.time_at(walk.at), gain);
        (hit.at < end).then_some(hit.at + 1)
    }
}
