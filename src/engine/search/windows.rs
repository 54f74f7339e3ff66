//! Marks the candidates in one window after another, with the filter that the strategy chooses.

use super::cut::{Barriers, Cut};
use super::iter::MatchIter;
use crate::analysis::{ByteSet, Shape};
use crate::backtrack::GaveUp;
use crate::dfa::ReverseDfa;
use crate::prefilter::{Candidates, Cycles, Narrow, Window, WindowEnd};
use crate::simd::{Vector, is_ascii};
use crate::strategy::{Counter, Filter, Goal, Proof, Task, WindowChoice};
use crate::unicode::Unit;

pub(super) struct Windows {
    pub choice: WindowChoice,
    candidates: Candidates,
    proof: Proof,
    narrow: Narrow,
    barriers: Barriers,
}

impl Windows {
    pub fn new() -> Windows {
        let (candidates, narrow, barriers) = Default::default();
        Windows { choice: WindowChoice::new(), candidates, proof: Proof::None, narrow, barriers }
    }

    #[inline(always)]
    pub fn begin_text(&mut self) {
        self.candidates.end = 0;
        self.barriers.begin_text();
    }

    #[inline(always)]
    pub fn covers(&self, position: usize) -> bool {
        position < self.candidates.end
    }

    /// Has the candidates tried, and tells the strategy what that wasted.
    pub fn follow<V: Vector>(&mut self, v: V, task: &Task, iter: &mut MatchIter) -> Result<(), GaveUp> {
        let (from, max_waste) =
            (iter.at, WindowChoice::max_waste(self.proof, self.candidates.end - self.candidates.base));
        iter.at = from.max(self.candidates.base);
        iter.verifier.wasted = 0;
        iter.follow(v, task, &self.candidates, self.proof, max_waste)?;
        if iter.verifier.wasted > max_waste {
            self.candidates.end = 0;
        }
        self.choice.record_waste(task, iter.at, iter.at - from, iter.verifier.wasted);
        Ok(())
    }

    /// Marks a window that starts where `iter` is, and need not go beyond `until`.
    pub fn mark<V: Vector>(&mut self, v: V, task: &Task, iter: &mut MatchIter, until: usize) {
        let mut failed = Vec::new();
        loop {
            let filter = self.choice.choose(task, iter.at, iter.postponed_to, &failed);
            let target = WindowChoice::target(task, filter, iter.at, iter.progress()).min(until).min(iter.stop);
            let proof = match filter {
                Filter::FirstBytes | Filter::SubjectStarts => {
                    Some(self.mark_first_bytes(v, task, iter, filter, target))
                }
                Filter::Streams | Filter::ReverseDfa => self.mark_window(v, task, iter, filter, target),
                Filter::FromEnd => self.mark_from_end(task, iter),
            };
            match proof {
                Some(proof) => return self.proof = proof,
                None => failed.push(filter),
            }
        }
    }

    fn mark_first_bytes<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        iter: &mut MatchIter,
        filter: Filter,
        end: usize,
    ) -> Proof {
        iter.verifier.counters.add(Counter::FirstByteBytes, end - iter.at);
        v.run(
            #[inline(always)]
            || iter.first_bytes.scan(v, task.text, iter.at..end, filter == Filter::SubjectStarts, &mut self.candidates),
        );
        Proof::None
    }

    /// `None` if the filter could not.
    fn mark_window<V: Vector>(
        &mut self,
        v: V,
        task: &Task,
        iter: &mut MatchIter,
        filter: Filter,
        target: usize,
    ) -> Option<Proof> {
        let (accelerators, counters) = (task.accelerators?, &mut iter.verifier.counters);
        let loose = &accelerators.loose;
        let cut = Cut::new(task, loose, &mut self.barriers, iter.at..target, self.choice.slack(task, loose));
        let bytes = &task.text[cut.range.clone()];
        counters.add(Counter::BarrierBytes, std::mem::take(&mut self.barriers.searched));
        counters
            .add(if filter == Filter::Streams { Counter::StreamBytes } else { Counter::ReverseDfaBytes }, bytes.len());
        let is_ascii = v.run(
            #[inline(always)]
            || is_ascii(v, bytes),
        );
        let alphabet = if loose.unit == Unit::Utf8 && !is_ascii { Some(accelerators.alphabet()?) } else { None };
        let text = alphabet.map_or(bytes, |alphabet| self.narrow.rewrite(v, alphabet, bytes));
        self.choice.narrowing_cost = alphabet.map_or(0, |_| Narrow::cost(task.matchers.instructions()));
        let window = Window { text, is_ascii, starts_subject: cut.starts_subject, end: cut.end };
        let (outcome, is_exact) = if filter == Filter::Streams {
            let sets = |set: usize| {
                alphabet
                    .map_or_else(|| ByteSet::whole_chars(&loose.sets[set], loose.unit), |alphabet| alphabet.sets[set])
            };
            let streams = self.choice.streams()?;
            (streams.mark(v, window, &sets, &mut self.candidates), loose.is_exact() && streams.program.exact)
        } else {
            let dfa = self.choice.dfa()?;
            let outcome = dfa.scan(v, window, &mut self.candidates);
            let cost = dfa.take_cost() + ReverseDfa::COST * text.len() as Cycles / 1024;
            (outcome.map(|()| cost).map_err(|_| cost), dfa.is_exact())
        };
        self.choice.record_scan(task, iter.at, bytes.len(), outcome);
        outcome.ok()?;
        if alphabet.is_some() {
            self.narrow.widen(v, &mut self.candidates, matches!(task.matchers.plan.shape, Shape::Run { .. }));
        }
        self.candidates.cover(cut.range.start, cut.end_of_starts());
        Some(match alphabet {
            _ if !is_exact || cut.end == WindowEnd::Open => Proof::None,
            Some(_) => Proof::Start,
            None => Proof::NarrowStart,
        })
    }

    /// `None` if the DFA's cache overflowed.
    fn mark_from_end(&mut self, task: &Task, iter: &mut MatchIter) -> Option<Proof> {
        let (alphabet, dfa) = (task.accelerators?.alphabet()?, self.choice.dfa()?);
        let (is_exact, wants_any) = (dfa.is_exact(), task.goal == Goal::Subjects);
        let scanned = dfa.scan_from_end(alphabet, task.text, iter.at, is_exact && wants_any, &mut self.candidates);
        let bytes = scanned.as_ref().map_or(0, |scanned| scanned.bytes);
        let cost = dfa.take_cost() + ReverseDfa::COST_FROM_END * bytes as Cycles / 1024;
        iter.verifier.counters.add(Counter::FromEndBytes, bytes);
        self.choice.record_scan(task, iter.at, bytes, if scanned.is_ok() { Ok(cost) } else { Err(cost) });
        if scanned.is_ok() && self.candidates.words.iter().all(|&word| word == 0) {
            iter.at = iter.stop;
        }
        Some(match scanned.ok()?.is_narrow {
            _ if !is_exact => Proof::None,
            true => Proof::NarrowStart,
            // Taking runs from the candidates needs a bit for each byte of a character.
            false if !wants_any && matches!(task.matchers.plan.shape, Shape::Run { .. }) => Proof::None,
            false => Proof::Start,
        })
    }
}
