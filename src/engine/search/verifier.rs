//! Tries candidates, with the matcher that the strategy chooses, and with the backtracker where that one cannot tell.

use std::sync::Arc;

use super::collector::Collector;
use super::shapes::{add_runs, after_chars};
use crate::analysis::Shape;
use crate::backtrack::{Answer, Backtracker, BoundedCache, BoundedProgram, Bounds, GaveUp, Outcome};
use crate::dfa::{ForwardDfa, Nfa, Overflow, Stop};
use crate::prefilter::{Alphabet, Candidates, Cycles};
use crate::simd::{Portable, Vector, with_vector};
use crate::strategy::{
    BACKTRACKER_COST, BOUNDED_COST, Counter, Counters, DFA_COST, Goal, LOOKUPS_PER_STEP, Marked, Matcher,
    MatcherChoice, Matchers, STEP_COST, Task,
};

pub(super) struct Verifier {
    choice: MatcherChoice,
    backtracker: Backtracker,
    bounded: BoundedCache,
    dfa: Option<Box<ForwardDfa>>,
    /// Where the search of this text began, and the DFA's lookups up to then.
    began_at: usize,
    earlier_lookups: u64,
    /// The end of the subject for which the matchers have memory, and of the last in which the backtracker began to memoize.
    subject_end: usize,
    memoized_end: usize,
    counters: Counters,
}

/// What trying candidates has cost.
#[derive(Default)]
pub(super) struct Tried {
    /// The cycles of the attempts that an exact filter would have made needless.
    pub wasted: Cycles,
    /// If the backtracker has turned to memoizing: the end of that subject.
    pub memoizing_to: Option<usize>,
}

/// The candidates to try, and the cycles that may be wasted on them.
#[derive(Clone, Copy)]
struct Work<'a> {
    task: &'a Task<'a>,
    candidates: &'a Candidates,
    max_waste: Cycles,
}

/// What one matcher has done with a row of candidates.
#[derive(Default)]
struct Round {
    attempts: usize,
    failures: usize,
    steps: i64,
    wasted: Cycles,
    /// The candidate at which it stopped, since it cannot decide it.
    undecided: Option<usize>,
}

impl Verifier {
    pub fn new(matchers: &Matchers) -> Verifier {
        let (choice, bounded, dfa, counters) = Default::default();
        let (began_at, earlier_lookups, subject_end, memoized_end) = Default::default();
        let backtracker = matchers.new_backtracker();
        Verifier { choice, backtracker, bounded, dfa, began_at, earlier_lookups, subject_end, memoized_end, counters }
    }

    /// For a new text, in which attempts start at or after `at`.
    #[inline(always)]
    pub fn begin_text(&mut self, at: usize) {
        self.bounded.begin_text(at);
        (self.began_at, self.subject_end, self.memoized_end) = (at, 0, 0);
        self.earlier_lookups = self.dfa.as_ref().map_or(0, |dfa| dfa.lookups());
    }

    /// Tries the candidates from the collector's position on, until it wants no more, over `max_waste` cycles are wasted,
    /// or the backtracker is about to memoize.
    #[inline(always)]
    pub fn try_candidates(
        &mut self,
        task: &Task,
        (candidates, marked): (&Candidates, Marked),
        max_waste: Cycles,
        collector: &mut Collector,
    ) -> Result<Tried, GaveUp> {
        let mut tried = Tried::default();
        while collector.wants_more()
            && collector.starts().start < candidates.end
            && tried.wasted <= max_waste
            && tried.memoizing_to.is_none()
        {
            let work = Work { task, candidates, max_waste: max_waste - tried.wasted };
            let round = match self.choice.choose(task, marked) {
                Matcher::None => self.accept_marked(work, marked, collector),
                Matcher::Bounded(program) => self.try_bounded(work, program, collector),
                Matcher::Dfa(nfa, alphabet) => self.try_dfa(work, nfa, alphabet, collector),
                Matcher::Backtracker => work.each(collector, 0, |_, _| (Answer::Unknown, 0)),
            };
            self.counters.add(Counter::Candidates, round.attempts);
            self.counters.add(Counter::Failures, round.failures);
            self.counters.add(Counter::Steps, round.steps as usize);
            tried.wasted += round.wasted;
            if let Some(start) = round.undecided {
                self.try_backtracker(task, start, collector, &mut tried)?;
            }
        }
        Ok(tried)
    }

    /// For marks that are known to be matches.
    #[inline(never)]
    fn accept_marked(&mut self, work: Work, marked: Marked, collector: &mut Collector) -> Round {
        let task = work.task;
        if let Marked::Runs { is_narrow } = marked {
            self.counters.add(Counter::RunBytes, work.candidates.end - collector.starts().start);
            collector.accept_all_before(work.candidates.end, |batch| add_runs(task, work.candidates, is_narrow, batch));
            return Round::default();
        }
        let (text, is_narrow) = (task.text, marked == Marked::Starts { is_narrow: true });
        // The end of a match does not matter if only its subject is wanted.
        let width = if let (Shape::Fixed { width }, Goal::Matches) = (&task.matchers.plan.shape, task.goal) {
            *width
        } else {
            0
        };
        let may_split_crlf = task.separator.joins_crlf() && task.matchers.plan.min_chars == 0;
        with_vector!(task.instructions(), v => v.common().run(
            #[inline(always)]
            || work.each(collector, 0, #[inline(always)] |collector, start| {
                if may_split_crlf && start > 0 && text[start - 1..].starts_with(b"\r\n") {
                    return (Answer::Failed, 0);
                }
                let end = if is_narrow { start + width } else { after_chars(text, start..text.len(), width).0 };
                collector.next_slots(2).copy_from_slice(&[start, end]);
                collector.accept_sole(v.common(), task, start..end);
                (Answer::Matched(end), 0)
            }),
        ))
    }

    #[inline(always)]
    fn try_bounded(&mut self, work: Work, program: &BoundedProgram, collector: &mut Collector) -> Round {
        let (task, cache) = (work.task, &mut self.bounded);
        let round = with_vector!(task.instructions(), v => v.run(
            #[inline(always)]
            || work.each(collector, BOUNDED_COST, #[inline(always)] |collector, start| {
                let (answer, steps) = program.attempt(v, cache, task.text, start, collector.next_slots(program.slots()));
                if let Answer::Matched(end) = answer {
                    collector.accept_sole(v, task, start..end);
                }
                (answer, steps)
            }),
        ));
        self.counters.add(Counter::BoundedAttempts, round.attempts);
        self.choice.record_attempts(
            task,
            round.attempts,
            BOUNDED_COST * round.attempts as Cycles + STEP_COST * round.steps,
        );
        round
    }

    #[inline(never)]
    fn try_dfa(&mut self, work: Work, nfa: &Arc<Nfa>, alphabet: &Alphabet, collector: &mut Collector) -> Round {
        let Verifier { dfa, backtracker, subject_end, began_at, earlier_lookups, .. } = self;
        let (task, mut has_overflowed) = (work.task, false);
        let make =
            || Box::new(ForwardDfa::new(Arc::clone(nfa), task.matchers.plan.unit, alphabet, task.matchers.dfa_cache()));
        let dfa = &mut **dfa.get_or_insert_with(make);
        let stop = if task.goal == Goal::Subjects { Stop::AtAnyMatch } else { Stop::AtPreferredMatch };
        let mut round = with_vector!(task.instructions(), v => v.common().run(
            #[inline(always)]
            || work.each(collector, DFA_COST, #[inline(always)] |collector, start| {
                let (v, lookups) = (v.common(), dfa.lookups());
                if lookups - *earlier_lookups > MatcherChoice::max_lookups(start - *began_at) {
                    return (Answer::Unknown, 0);
                }
                let Some(&Bounds { subject, .. }) = collector.enter(v, task, start) else { return (Answer::Failed, 0) };
                if std::mem::replace(subject_end, subject.after()) != subject.after() {
                    backtracker.begin_subject(start);
                    dfa.begin_subject();
                }
                let answer = match dfa.match_end(v, alphabet, task.text, subject.start..subject.end, start, stop) {
                    Ok(Some(end)) => {
                        collector.next_slots(2).copy_from_slice(&[start, end]);
                        if end > start { collector.accept_sole(v, task, start..end) } else { collector.accept(task, start..end) }
                        Answer::Matched(end)
                    }
                    Ok(None) => Answer::Failed,
                    Err(Overflow) => {
                        has_overflowed = true;
                        Answer::Unknown
                    }
                };
                (answer, ((dfa.lookups() - lookups) / LOOKUPS_PER_STEP) as i64)
            }),
        ));
        round.steps += dfa.take_cost() / STEP_COST;
        if has_overflowed {
            self.choice.record_overflow(dfa.clear());
        }
        self.counters.add(Counter::ForwardDfaAttempts, round.attempts);
        round
    }

    /// Decides any candidate, unless the attempt is postponed since it needs memoizing. The collector then stays at `start`.
    fn try_backtracker(
        &mut self,
        task: &Task,
        start: usize,
        collector: &mut Collector,
        tried: &mut Tried,
    ) -> Result<(), GaveUp> {
        let Matchers { plan, layout, .. } = task.matchers;
        collector.skip_to(start);
        let Some(bounds) = collector.enter(Portable, task, start) else {
            collector.skip_to(start + 1);
            return Ok(());
        };
        let subject_end = bounds.subject.after();
        if std::mem::replace(&mut self.subject_end, subject_end) != subject_end {
            self.backtracker.begin_subject(start);
            self.dfa.iter_mut().for_each(|dfa| dfa.begin_subject());
        }
        // Memoizing is about to begin, and the forward DFA has not taken over. The strategy may first turn to the reverse DFA.
        if self.backtracker.is_memoizing() && std::mem::replace(&mut self.memoized_end, subject_end) != subject_end {
            tried.memoizing_to = Some(subject_end);
            return Ok(());
        }
        let (outcome, steps) =
            backtrack(task.matchers, &mut self.backtracker, task.text, bounds, start, &mut self.counters)?;
        let work = BACKTRACKER_COST + STEP_COST * steps;
        self.choice.record_attempts(task, 1, work);
        if task.goal == Goal::Subjects || !matches!(outcome, Outcome::Matched(_)) {
            tried.wasted += work;
        }
        match outcome {
            Outcome::Failed => collector.skip_to(start + 1),
            Outcome::SkipTo(position) => collector.skip_to(position.max(start + 1)),
            Outcome::Matched(end) => {
                let found = &self.backtracker.slots()[..layout.reported];
                let start = if plan.uses.reset_start { found[0] } else { start };
                let slots = collector.next_slots(layout.reported);
                slots[..2].copy_from_slice(&[start, end]);
                slots[2..].iter_mut().zip(&found[2..]).for_each(|(slot, found)| *slot = *found);
                collector.accept(task, start..end);
            }
            Outcome::Postponed => self.choice.record_memoizing(),
        }
        Ok(())
    }

    pub fn choice(&self) -> &MatcherChoice {
        &self.choice
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        *counters += &self.counters;
        counters.add(Counter::MemoizedRuns, self.backtracker.memoized_runs() as usize);
        counters.add(Counter::FieldRows, self.bounded.rows_of_fields);
    }
}

impl Work<'_> {
    /// Calls `attempt` with one candidate after another, until it cannot tell. `attempt` gives any match to the collector, and
    /// returns its answer and its steps. Starting it takes `cost` cycles.
    #[inline(always)]
    fn each(
        self,
        collector: &mut Collector,
        cost: Cycles,
        mut attempt: impl FnMut(&mut Collector, usize) -> (Answer, i64),
    ) -> Round {
        let (mut round, mut marks) = (Round::default(), self.candidates.marks());
        // If only subjects are wanted, an exact filter makes even the attempts that succeed needless.
        let wastes_matches = self.task.goal == Goal::Subjects;
        while collector.wants_more() && round.wasted <= self.max_waste {
            let starts = collector.starts();
            let Some(start) = marks.next(starts.start).filter(|&start| start < starts.end) else {
                collector.skip_to(self.candidates.end);
                break;
            };
            let (answer, steps) =
                if collector.must_advance_at(start) { (Answer::Unknown, 0) } else { attempt(collector, start) };
            (round.attempts, round.steps) = (round.attempts + 1, round.steps + steps);
            match answer {
                Answer::Matched(_) if !wastes_matches => continue,
                Answer::Matched(_) => {}
                Answer::Failed => {
                    round.failures += 1;
                    collector.skip_to(start + 1);
                }
                Answer::Unknown => return Round { undecided: Some(start), ..round },
            }
            round.wasted += cost + STEP_COST * steps;
        }
        round
    }
}

/// Runs the backtracker at `start`, which never decreases in one subject. Also returns its steps.
pub(super) fn backtrack(
    matchers: &Matchers,
    backtracker: &mut Backtracker,
    text: &[u8],
    bounds: &Bounds,
    start: usize,
    counters: &mut Counters,
) -> Result<(Outcome, i64), GaveUp> {
    let Matchers { plan, programs, .. } = matchers;
    if bounds.subject.end - start < plan.min_chars {
        return Ok((Outcome::Failed, 0));
    }
    counters.add(if backtracker.is_memoizing() { Counter::MemoizedAttempts } else { Counter::BacktrackerAttempts }, 1);
    let earlier_steps = backtracker.steps();
    let outcome = with_vector!(matchers.instructions(), v => backtracker.backtrack(v.common(), plan, programs, text, bounds, start));
    let steps = backtracker.steps() - earlier_steps;
    counters.add(Counter::Steps, steps as usize);
    counters.add(Counter::Failures, matches!(outcome, Ok(Outcome::Failed | Outcome::SkipTo(_))).into());
    Ok((outcome?, steps))
}
