//! Marks the possible starts in a window, by the cheapest filter that is earning its keep.

use std::sync::Arc;

use super::iter::{Goal, MatchIter, Proof};
use super::ledger::{Ledger, prorated};
use super::windows::Cut;
use super::{Filters, Task};
use crate::analysis::{ByteSet, LoosePattern, Separator, Shape, Tuning};
use crate::backtrack::GaveUp;
use crate::dfa::{Dfa, Nfa};
use crate::prefilter::{Alphabet, Candidates, Cycles, Narrow, StreamProgram, Streams, Window, WindowEnd};
use crate::simd::{ByteTable, LANES, Vector, is_ascii};
use crate::unicode::Unit;

/// The streams of a window this long fit the fastest cache.
const STREAM_WINDOW: usize = 8 << 10;
const DFA_WINDOW: usize = 16 << 10;
const DFA_CACHE: usize = 4 << 20;
/// The most that a window grows to end at a barrier: normally, and once open windows have wasted that much work.
const SLACK: usize = 32 << 10;
const MAX_SLACK: usize = 1 << 30;
/// The most that streams may cost for 1,024 bytes if the backtracker has to follow them anyway.
const CHEAP_STREAMS: Cycles = 1100;
/// The assumed costs for 1,024 bytes of streams not yet compiled, and of having no filter.
const USUAL_COST: Cycles = 500;
const UNFILTERED_COST: Cycles = 16_000;
/// The work that must have been wasted before the DFA is built: for any loose pattern, and for each of its sets and branches.
const DFA_SETUP: Cycles = 400_000;
const DFA_SETUP_PER_BRANCH: Cycles = 1500;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Filter {
    /// Every position whose byte can begin a match.
    #[default]
    FirstBytes,
    SubjectStarts,
    Streams,
    Dfa,
}

pub(super) struct Dense {
    candidates: Candidates,
    marked_by: Filter,
    proof: Proof,
    narrow: Narrow,
    first_bytes: Option<ByteTable>,
    /// For the goal that they were compiled for.
    streams: Option<(Goal, Option<Streams>)>,
    dfa: Option<Option<(Dfa, bool)>>,
    ledgers: [Ledger; 4],
    /// The backtracker's wasted work that no better filter has been bought with yet.
    debt: Cycles,
    /// The time at which the last subject ends whose memoizing is counted in the debt.
    troubled_until: u64,
}

impl Default for Dense {
    fn default() -> Dense {
        let (candidates, marked_by, narrow, first_bytes, streams, dfa, debt) = Default::default();
        let ledgers = [1, 1, 4, 4096].map(Ledger::scaled);
        Dense {
            candidates,
            marked_by,
            proof: Proof::None,
            narrow,
            first_bytes,
            streams,
            dfa,
            ledgers,
            debt,
            troubled_until: 0,
        }
    }
}

impl Filters {
    fn alphabet(&self) -> Option<&Alphabet> {
        self.alphabet.get_or_init(|| Alphabet::new(&self.loose)).as_ref()
    }

    pub(super) fn stream_program(&self, goal: Goal, shape: &Shape) -> Option<StreamProgram> {
        let can_prove = self.loose.exact && (goal == Goal::Subjects || !matches!(shape, Shape::Other));
        let exact =
            can_prove.then(|| StreamProgram::new(&self.loose, Dfa::COST)).flatten().filter(|program| program.exact);
        exact
            .or_else(|| StreamProgram::new(&self.loose, CHEAP_STREAMS))
            .or_else(|| StreamProgram::new(&self.loose, Dfa::COST))
    }
}

impl Dense {
    pub fn begin(&mut self) {
        self.candidates.end = 0;
    }

    pub fn covers(&self, position: usize) -> bool {
        position < self.candidates.end
    }

    /// The work for 1,024 bytes.
    pub fn cost(&self) -> Cycles {
        match &self.streams {
            None => USUAL_COST,
            Some((_, Some(streams))) if self.marked_by != Filter::Dfa => streams.program.cost,
            _ if self.marked_by == Filter::FirstBytes => UNFILTERED_COST,
            _ => Dfa::COST,
        }
    }

    /// Tries the marked starts, and books what that wastes to the filter that marked them.
    pub fn follow<V: Vector>(&mut self, v: V, task: &Task, walk: &mut MatchIter) -> Result<(), GaveUp> {
        let (from, length) = (walk.at, self.candidates.end - self.candidates.base);
        // Past this, it is worth asking whether another filter would do better on the rest.
        let patience = if self.proof == Proof::None { DFA_SETUP + 32 * length as Cycles } else { Cycles::MAX };
        walk.wasted = 0;
        walk.follow(v, task, &self.candidates, self.proof, patience)?;
        if walk.wasted > patience {
            self.candidates.end = 0;
        }
        self.debt += walk.wasted;
        let (covered, now) = (walk.at - from, task.time_at(walk.at));
        let gain = match (self.marked_by, &self.streams) {
            (Filter::SubjectStarts, _) => prorated(self.cost(), covered) - walk.wasted,
            // The DFA would mark the same starts as an exact program.
            (Filter::Streams, Some((_, Some(streams)))) if !streams.program.exact => -walk.wasted,
            _ => return Ok(()),
        };
        self.ledgers[self.marked_by as usize].book(now, gain);
        Ok(())
    }

    /// Marks a window that starts at the walk's position, and need not go beyond `until`.
    pub fn mark<V: Vector>(&mut self, v: V, task: &Task, walk: &MatchIter, until: usize) {
        let (at, now, tuning) = (walk.at, task.time_at(walk.at), task.tuning());
        // Only once for a subject, since it is what pays for each window that spans the subject.
        if now >= self.troubled_until && walk.postponed_to > at {
            self.debt = self.debt.max(walk.memo_cost_from(at));
            self.troubled_until = task.time_at(walk.postponed_to);
        }
        // A caller who wants only the first match should not wait for a large window.
        let target = |size: usize| match tuning {
            Tuning::TinyStreams | Tuning::TinyDfa => at + 1 + at % 11,
            _ => until.min(walk.stop).min(at + walk.progress().clamp(size / 16, size)),
        };
        let is_open = |filter: Filter| tuning != Tuning::Adaptive || self.ledgers[filter as usize].is_open(now);
        let (tries_starts, tries_streams, tries_dfa) =
            (is_open(Filter::SubjectStarts), is_open(Filter::Streams), is_open(Filter::Dfa));
        // Where memoizing is the alternative, one false start of a loose filter would cost more than the DFA does.
        let is_troubled = tries_dfa && walk.memo_cost_from(at) > DFA_SETUP;
        let tries_starts = tries_starts && !is_troubled;
        let is_anchored = task.separator != Separator::None
            && task.filters.map_or(task.matchers.options.is_anchored(), |filters| filters.loose.anchored);
        if let Some(filters) = task
            .filters
            .filter(|_| !(is_anchored && tries_starts && matches!(tuning, Tuning::Adaptive | Tuning::Literals)))
        {
            let tries_streams = tries_streams
                && !matches!(tuning, Tuning::Dfa | Tuning::TinyDfa)
                && (V::IS_NATIVE || tuning == Tuning::Portable);

            if tries_streams
                && self.stream_program(task, filters, walk.goal).is_some_and(|program| program.exact || !is_troubled)
                && self.sketch_marks(v, task, filters, Filter::Streams, at, target(STREAM_WINDOW))
                || tries_dfa
                    && self.has_dfa(task, filters)
                    && self.sketch_marks(v, task, filters, Filter::Dfa, at, target(DFA_WINDOW))
            {
                return;
            }
        }
        self.simple_marks(v, task, is_anchored, at, target(STREAM_WINDOW).min(walk.stop));
    }

    fn stream_program(&mut self, task: &Task, filters: &Filters, goal: Goal) -> Option<&StreamProgram> {
        self.streams.take_if(|streams| streams.0 != goal);
        let make = || (goal, filters.stream_program(goal, &task.matchers.plan.shape).map(Streams::new));
        self.streams.get_or_insert_with(make).1.as_ref().map(|streams| &streams.program)
    }

    fn has_dfa(&mut self, task: &Task, filters: &Filters) -> bool {
        let loose = &filters.loose;
        if self.dfa.is_none()
            && task.tuning() == Tuning::Adaptive
            && self.debt < DFA_SETUP + DFA_SETUP_PER_BRANCH * loose.size as Cycles
        {
            return false;
        }
        let make = || {
            let sets = filters.alphabet()?.sets.clone();
            let nfa = filters.nfa.get_or_init(|| Nfa::new(loose).map(Arc::new)).clone()?;
            let capacity = if task.tuning() == Tuning::TinyDfa { 2000 } else { DFA_CACHE };
            let exact = nfa.exact;
            Some((Dfa::new(nfa, loose, sets, capacity), exact))
        };
        self.dfa.get_or_insert_with(make).is_some()
    }

    /// Marks a window with streams or the DFA. False if the filter could not.
    fn sketch_marks<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        filters: &Filters,
        filter: Filter,
        at: usize,
        target: usize,
    ) -> bool {
        let (loose, now) = (&filters.loose, task.time_at(at));
        let cut = Cut::new(task, loose, at, target, self.slack(task, loose));
        let bytes = &task.text[cut.range.clone()];
        let is_ascii = v.run(
            #[inline(always)]
            || is_ascii(v, bytes),
        );
        let alphabet = match loose.unit == Unit::Utf8 && !is_ascii {
            true => match filters.alphabet() {
                None => return false,
                some => some,
            },
            false => None,
        };
        let text = alphabet.map_or(bytes, |alphabet| self.narrow.rewrite(v, alphabet, bytes));
        let window = Window { text, is_ascii, starts_subject: cut.starts_subject, end: cut.end };
        let sets = |set: usize| {
            alphabet.map_or_else(|| ByteSet::whole_chars(&loose.sets[set], loose.unit), |alphabet| alphabet.sets[set])
        };
        let (outcome, exact, next_best) = match (filter, &mut self.streams, &mut self.dfa) {
            (Filter::Streams, Some((_, Some(streams))), _) => {
                (streams.mark(v, window, &sets, &mut self.candidates), streams.program.exact, Dfa::COST)
            }
            (Filter::Dfa, _, Some(Some((dfa, exact)))) => {
                (dfa.mark(v, window, &mut self.candidates), *exact, UNFILTERED_COST)
            }
            _ => return false,
        };
        if bytes.len() > 2 * SLACK {
            let (Ok(cost) | Err(cost)) = outcome;
            self.debt = (self.debt - cost.max(bytes.len() as Cycles)).max(0);
        }
        let ledger = &mut self.ledgers[filter as usize];
        let Ok(cost) = outcome else {
            self.candidates.end = 0;
            match (filter, outcome) {
                (Filter::Dfa, Err(cost)) => drop(ledger.book(now, -cost)),
                _ => ledger.rest(now),
            }
            return false;
        };
        ledger.book(now, prorated(next_best, text.len().max(1024)) - cost);

        if alphabet.is_some() {
            self.narrow.widen(v, &mut self.candidates, matches!(task.matchers.plan.shape, Shape::Run { .. }));
        }
        self.candidates.cover(cut.range.start, cut.end_of_starts());
        self.marked_by = filter;
        self.proof = match (loose.exact && exact && cut.end != WindowEnd::Open, alphabet) {
            (false, _) => Proof::None,
            (true, Some(_)) => Proof::Start,
            (true, None) => Proof::NarrowStart,
        };
        true
    }

    fn slack(&self, task: &Task, loose: &LoosePattern) -> usize {
        let usual = if loose.barrier == Separator::None { SLACK / 32 } else { SLACK };
        match task.tuning() {
            Tuning::TinyStreams | Tuning::TinyDfa => 2,
            _ => (self.debt as usize / 4).clamp(usual, MAX_SLACK),
        }
    }

    /// Marks the subjects' starts, or else the bytes that can begin a match, in `at..end`.
    fn simple_marks<V: Vector>(&mut self, v: V, task: &Task, is_anchored: bool, at: usize, end: usize) {
        let (text, first) = (task.text, &task.matchers.first);
        let separators: ByteSet = task.separator.bytes().into_iter().flatten().collect();
        let table = self.first_bytes.get_or_insert_with(|| {
            let ends = if first.at_end && task.separator != Separator::None {
                separators | ByteSet::single(b'\r')
            } else {
                ByteSet::EMPTY
            };
            ByteTable::new(first.bytes | ends)
        });
        let (separators, words) = (is_anchored.then(|| ByteTable::new(separators)), &mut self.candidates.words);
        words.clear();
        v.run(
            #[inline(always)]
            || {
                let mut carry = u64::from(
                    at == 0 || separators.as_ref().is_some_and(|separators| separators.set.contains(text[at - 1])),
                );
                for base in (at..end).step_by(2 * LANES) {
                    let (front, back) = (v.load_at(text, base), v.load_at(text, base + LANES));
                    let mut word = u64::from(table.members(v, front)) | u64::from(table.members(v, back)) << LANES;
                    word |= u64::from(first.at_end && text.len() - base < 64) << ((text.len() - base) % 64);
                    if let Some(separators) = &separators {
                        let ends = u64::from(separators.ascii_members(v, front))
                            | u64::from(separators.ascii_members(v, back)) << LANES;
                        word &= ends << 1 | std::mem::replace(&mut carry, ends >> 63);
                    }
                    words.push(word);
                }
            },
        );
        self.candidates.cover(at, end);
        (self.marked_by, self.proof) =
            (if is_anchored { Filter::SubjectStarts } else { Filter::FirstBytes }, Proof::None);
    }
}
