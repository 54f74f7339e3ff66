//! Tries candidates, with the matcher that the strategy chooses, and with the backtracker where that one cannot tell.

use std::sync::Arc;

use super::collector::Collector;
use super::shapes::{add_runs, after_chars};
use crate::analysis::{Separator, Shape, Subject};
use crate::backtrack::{Backtracker, Bounds, GaveUp, Input, Outcome};
use crate::dfa::{ForwardDfa, Nfa, Overflow, Stop};
use crate::prefilter::{Alphabet, Candidates, Cycles};
use crate::simd::{Portable, Vector, with_vector};
use crate::strategy::{
    Counter, Counters, DFA_COST, Goal, INTERPRETER_COST, LOOKUPS_PER_STEP, Marked, Matcher, MatcherChoice, Matchers,
    NATIVE_COST, STEP_COST, Task,
};

pub(super) struct Verifier {
    choice: MatcherChoice,
    backtracker: Backtracker,
    dfa: Option<Box<ForwardDfa>>,
    /// Where the search of this text began, and the DFA's lookups up to then.
    began_at: usize,
    earlier_lookups: u64,
    /// The last subject that each matcher has met, and the last in which the backtracker began to memoize.
    backtracker_subject: LastSubject,
    dfa_subject: LastSubject,
    memoized_subject: LastSubject,
    counters: Counters,
}

/// Tells one subject of a text from the next, by the position after it.
#[derive(Default)]
struct LastSubject(usize);

impl LastSubject {
    /// Remembers `subject`, which holds `start`, and says whether it is another than the last.
    #[inline(always)]
    fn changes_to(&mut self, subject: &Subject, start: usize) -> bool {
        let has_changed = start >= self.0;
        if has_changed {
            self.0 = subject.after();
        }
        has_changed
    }
}

/// What trying candidates has cost.
#[derive(Default)]
pub(super) struct Tried {
    /// The cycles of the attempts that an exact filter would have made needless.
    pub wasted: Cycles,
    /// If the backtracker has turned to memoizing: the end of that subject.
    pub memoizing_to: Option<usize>,
    pub gave_up: Option<GaveUp>,
}

/// The candidates to try, and the cycles that may be wasted on them.
#[derive(Clone, Copy)]
struct Work<'a> {
    task: &'a Task<'a>,
    candidates: &'a Candidates,
    /// Only those before this position are tried.
    end: usize,
    max_waste: Cycles,
}

/// What a matcher says of one start.
#[derive(Clone, Copy)]
enum Answer {
    /// It has given the match to the collector.
    Matched,
    Failed,
    /// It cannot tell, or not yet.
    Unknown,
}

/// What one matcher has done with a row of candidates.
#[derive(Default)]
struct Round {
    attempts: usize,
    steps: i64,
    failures: usize,
    wasted: Cycles,
    /// The candidate at which it stopped, since it cannot decide it.
    undecided: Option<usize>,
}

impl Verifier {
    pub fn new(matchers: &Matchers, separator: Separator) -> Verifier {
        let (choice, dfa, counters) = Default::default();
        let (began_at, earlier_lookups, backtracker_subject, dfa_subject, memoized_subject) = Default::default();
        let backtracker = matchers.new_backtracker(separator);
        Verifier {
            choice,
            backtracker,
            dfa,
            began_at,
            earlier_lookups,
            backtracker_subject,
            dfa_subject,
            memoized_subject,
            counters,
        }
    }

    /// For a new text, in which attempts start at or after `at`.
    #[inline(always)]
    pub fn begin_text(&mut self, at: usize) {
        (self.backtracker_subject, self.dfa_subject, self.memoized_subject) = Default::default();
        self.began_at = at;
        self.earlier_lookups = self.dfa.as_ref().map_or(0, |dfa| dfa.lookups());
    }

    /// Tries the candidates from the collector's position on, until it wants no more, over `max_waste` cycles are wasted,
    /// or the backtracker gives up or is about to memoize.
    #[inline(always)]
    pub fn try_candidates(
        &mut self,
        task: &Task,
        (candidates, marked): (&Candidates, Marked),
        max_waste: Cycles,
        collector: &mut Collector,
    ) -> Tried {
        let (mut tried, mut undecided) = (Tried::default(), None::<usize>);
        while collector.wants_more()
            && collector.starts().start < candidates.end
            && tried.wasted <= max_waste
            && tried.memoizing_to.is_none()
            && tried.gave_up.is_none()
        {
            // The backtracker decides the one start that another matcher could not.
            let end = undecided.map_or(candidates.end, |start| start + 1);
            let work = Work { task, candidates, end, max_waste: max_waste - tried.wasted };
            let matcher = if undecided.is_some() { Matcher::Backtracker } else { self.choice.choose(task, marked) };
            let round = match matcher {
                Matcher::Backtracker => self.try_backtracker(work, collector, &mut tried),
                Matcher::Dfa(nfa, alphabet) => self.try_dfa(work, nfa, alphabet, collector),
                Matcher::None => self.accept_marked(work, marked, collector),
            };
            self.counters.add(Counter::Candidates, round.attempts);
            self.counters.add(Counter::Failures, round.failures);
            (tried.wasted, undecided) = (tried.wasted + round.wasted, round.undecided);
        }
        tried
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
                if collector.must_advance_at(start) {
                    return (Answer::Unknown, 0);
                }
                if may_split_crlf && start > 0 && text[start - 1..].starts_with(b"\r\n") {
                    return (Answer::Failed, 0);
                }
                let end = if is_narrow { start + width } else { after_chars(text, start..text.len(), width).0 };
                collector.next_slots(2).copy_from_slice(&[start, end]);
                collector.accept_sole(v.common(), task, start..end);
                (Answer::Matched, 0)
            }),
        ))
    }

    #[inline(never)]
    fn try_dfa(&mut self, work: Work, nfa: &Arc<Nfa>, alphabet: &Alphabet, collector: &mut Collector) -> Round {
        let Verifier { dfa, dfa_subject, began_at, earlier_lookups, .. } = self;
        let (task, mut has_overflowed, mut adjacent) = (work.task, false, 0);
        let make = || {
            Box::new(ForwardDfa::new(
                Arc::clone(nfa),
                task.instructions(),
                task.matchers.plan.unit,
                alphabet,
                task.matchers.dfa_cache(),
            ))
        };
        let dfa = &mut **dfa.get_or_insert_with(make);
        let stop = if task.goal == Goal::Subjects { Stop::AtAnyMatch } else { Stop::AtPreferredMatch };
        let mut round = with_vector!(task.instructions(), v => v.common().run(
            #[inline(always)]
            || work.each(collector, DFA_COST, #[inline(always)] |collector, start| {
                let (v, lookups) = (v.common(), dfa.lookups());
                let max_lookups = *earlier_lookups + MatcherChoice::max_lookups(nfa, start - *began_at);
                if lookups > max_lookups {
                    return (Answer::Unknown, 0);
                }
                let Some(&Bounds { subject, .. }) = collector.enter(v, task, start) else { return (Answer::Failed, 0) };
                if dfa_subject.changes_to(&subject, start) {
                    dfa.begin_subject();
                }
                let stop = if collector.must_advance_at(start) { Stop::AfterAdvancing } else { stop };
                let answer = match dfa.match_end(alphabet, task.text, subject.start..subject.end, start, stop) {
                    Ok(Some(end)) => {
                        collector.next_slots(2).copy_from_slice(&[start, end]);
                        if end > start { collector.accept_sole(v, task, start..end) } else { collector.accept(task, start..end) }
                        if end > start && collector.wants_all_matches() && collector.wants_more() && work.candidates.contains(end) {
                            let (text, starts) = ((task.text, subject.start..subject.end), collector.starts());
                            let spans = dfa.adjacent_matches(alphabet, text, (work.candidates, starts), max_lookups);
                            collector.accept_spans(task, spans);
                            adjacent += spans.len();
                        }
                        Answer::Matched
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
        (round.attempts, round.steps) = (round.attempts + adjacent, round.steps + dfa.take_cost() / STEP_COST);
        let work = DFA_COST * round.attempts as Cycles + STEP_COST * round.steps;
        self.choice.record_dfa_attempts(task, round.attempts, work);
        if has_overflowed {
            self.choice.record_overflow(dfa.clear());
        }
        self.counters.add(Counter::ForwardDfaAttempts, round.attempts);
        self.counters.add(Counter::Steps, round.steps as usize);
        round
    }

    /// Decides every candidate, but stops at one that needs memoizing, so that the strategy may first turn to a DFA.
    #[inline(always)]
    fn try_backtracker(&mut self, work: Work, collector: &mut Collector, tried: &mut Tried) -> Round {
        let (task, cost, slots) = (work.task, self.backtracker_cost(), work.task.matchers.slots());
        if !self.backtracker.is_native() {
            self.backtracker.expect_growth(task.growth_after(work.end));
        }
        let mut round = with_vector!(task.instructions(), v => v.run(
            #[inline(always)]
            || work.each(collector, cost, #[inline(always)] |collector, start| self.backtrack(v, task, slots, collector, start, tried)),
        ));
        self.choice.record_attempts(task, round.attempts, cost * round.attempts as Cycles + STEP_COST * round.steps);
        if let Some(start) = round.undecided.take() {
            collector.skip_to(start);
            self.choice.record_memoizing();
        }
        round
    }

    /// Tries the collector's position in a lone subject with the backtracker, and returns the cycles that a filter could have
    /// saved. `None` means that the position is left to [`Verifier::try_candidates`].
    #[inline(always)]
    pub fn try_position(&mut self, task: &Task, collector: &mut Collector) -> Result<Option<Cycles>, GaveUp> {
        if !matches!(self.choice.choose(task, Marked::PossibleStarts), Matcher::Backtracker) {
            return Ok(None);
        }
        let (start, mut tried) = (collector.starts().start, Tried::default());
        let (answer, steps) = self.backtrack(Portable, task, task.matchers.slots(), collector, start, &mut tried);
        let work = self.backtracker_cost() + STEP_COST * steps;
        self.choice.record_attempts(task, 1, work);
        self.counters.add(Counter::DirectAttempts, 1);
        self.counters.add(Counter::Candidates, 1);
        match answer {
            Answer::Matched => Ok(Some(if task.goal == Goal::Subjects { work } else { 0 })),
            Answer::Failed => {
                self.counters.add(Counter::Failures, 1);
                collector.skip_to(start + 1);
                Ok(Some(work))
            }
            Answer::Unknown => {
                self.choice.record_memoizing();
                tried.gave_up.map_or(Ok(None), Err)
            }
        }
    }

    #[inline(always)]
    fn backtracker_cost(&self) -> Cycles {
        if self.backtracker.is_native() { NATIVE_COST } else { INTERPRETER_COST }
    }

    /// One attempt of the backtracker, which needs so many `slots`. Returns its answer and its steps.
    #[inline(always)]
    fn backtrack<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        slots: usize,
        collector: &mut Collector,
        start: usize,
        tried: &mut Tried,
    ) -> (Answer, i64) {
        let (backtracker, Matchers { plan, programs, .. }) = (&mut self.backtracker, task.matchers);
        if collector.enter(v, task, start).is_none() {
            return (Answer::Failed, 0);
        }
        let (bounds, slots) = collector.bounds_and_next_slots(slots);
        if self.backtracker_subject.changes_to(&bounds.subject, start) {
            backtracker.begin_subject(start);
        }
        if backtracker.is_memoizing() && self.memoized_subject.changes_to(&bounds.subject, start) {
            tried.memoizing_to = Some(bounds.subject.after());
            return (Answer::Unknown, 0);
        }
        let earlier_steps = backtracker.steps();
        let answer = match backtracker.backtrack(plan, programs, Input { text: task.text, bounds, start, slots }) {
            Ok(Outcome::Matched(end)) => {
                slots[1] = end;
                let start = slots[0];
                collector.accept(task, start..end);
                Answer::Matched
            }
            Ok(Outcome::Failed) => Answer::Failed,
            Ok(Outcome::SkipTo(position)) => {
                collector.skip_to(position);
                Answer::Failed
            }
            outcome @ (Ok(Outcome::Postponed) | Err(_)) => {
                tried.gave_up = outcome.err();
                Answer::Unknown
            }
        };
        (answer, backtracker.steps() - earlier_steps)
    }

    pub fn choice(&self) -> &MatcherChoice {
        &self.choice
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        *counters += &self.counters;
        counters.add_work_of(&self.backtracker);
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
        let end = self.end.min(collector.starts().end);
        // If only subjects are wanted, an exact filter makes even the attempts that succeed needless.
        let wastes_matches = self.task.goal == Goal::Subjects;
        while collector.wants_more() && round.wasted <= self.max_waste {
            let Some(start) = marks.next(collector.starts().start).filter(|&start| start < end) else {
                collector.skip_to(self.end);
                break;
            };
            let (answer, steps) = attempt(collector, start);
            (round.attempts, round.steps) = (round.attempts + 1, round.steps + steps);
            match answer {
                Answer::Matched if !wastes_matches => continue,
                Answer::Matched => {}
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
