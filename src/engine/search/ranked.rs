//! Searches for ranked rules, with the answers of a loop over them.
//!
//! Only the subjects with a hit are looked at, and in each only the rules that hit, in the order of their rank. A rule is
//! tried at the starts that its hits allow, or else gets a [`Searcher`] of its own for the subject. The rules that have no
//! literal share automata, which tell in which subjects they are worth trying.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::rule::{Rules, Scene};
use super::searcher::Searcher;
use crate::analysis::{Separator, Subject};
use crate::backtrack::{Bounds, GaveUp, UNSET};
use crate::prefilter::{SetCache, SetHit, SetPrefilter};
use crate::strategy::{Counter, Counters, Goal, SetMatchers, SetRevision};
use crate::unicode::utf8;

/// The position of a hit that stands for all of its subject.
const ANYWHERE: usize = usize::MAX;
/// A subject keeps this many hits, and one more for so many of its bytes. Beyond that, its rules search all of it.
const MAX_HITS: usize = 1 << 16;
const BYTES_PER_HIT: usize = 16;

/// Takes a match with its subject, and says whether to go on. The last slot is the rule.
pub(crate) type RankedConsumer<'a> = &'a mut dyn FnMut(Subject, &[usize]) -> ControlFlow<()>;

/// One thread's state for searching with a set of rules.
pub(crate) struct RankedSearcher {
    hits: Hits,
    /// One for each shared automaton.
    automata: Vec<Searcher>,
    /// Where in this text a subject starts in which an automaton matches, and which it is. The first is last.
    flagged: Vec<(usize, usize)>,
    /// Those of the current subject.
    candidates: Vec<SetHit>,
    trials: Trials,
    separator: Separator,
    subjects: u64,
}

/// The hits of a text, found a window at a time.
struct Hits {
    revision: SetRevision,
    cache: SetCache,
    window: Vec<SetHit>,
    taken: usize,
    searched_to: usize,
    counters: Counters,
}

/// Tries rules in one subject, and keeps their matches.
struct Trials {
    set: Arc<SetMatchers>,
    rules: Rules,
    searchers: Vec<Option<Box<Searcher>>>,
    slots: Vec<usize>,
    /// Where in `slots` each match is.
    matches: Vec<Range<usize>>,
}

impl RankedSearcher {
    pub fn new(set: Arc<SetMatchers>, separator: Separator) -> RankedSearcher {
        let automata =
            set.automata.iter().map(|shared| Searcher::new(Arc::clone(&shared.matchers), separator)).collect();
        let (cache, window, counters, flagged, candidates, slots, matches) = Default::default();
        let hits = Hits { revision: SetRevision::new(&set), cache, window, taken: 0, searched_to: 0, counters };
        let (rules, searchers) = (Rules::new(&set), (0..set.len()).map(|_| None).collect());
        let trials = Trials { set, rules, searchers, slots, matches };
        RankedSearcher { hits, automata, flagged, candidates, trials, separator, subjects: 0 }
    }

    pub fn set(&self) -> &SetMatchers {
        &self.trials.set
    }

    /// What it has done in all texts.
    pub fn counters(&self) -> Counters {
        let mut counters = self.hits.counters.clone();
        counters.add(Counter::SetRevisions, self.hits.revision.revisions);
        self.trials.rules.add_counters_to(&mut counters);
        let own = self.trials.searchers.iter().flatten().map(|searcher| &**searcher);
        self.automata.iter().chain(own).for_each(|searcher| counters += &searcher.counters());
        counters
    }

    /// Gives `each` the matches in `text`, which is one subject unless `pos` is 0. For [`Goal::Subjects`], it gives one
    /// for each subject, of which only the rule is known.
    pub fn drain(
        &mut self,
        text: &[u8],
        goal: Goal,
        pos: usize,
        each: RankedConsumer,
    ) -> Result<ControlFlow<()>, GaveUp> {
        debug_assert!(pos == 0 || self.separator == Separator::None);
        let options = &self.trials.set.options;
        let (is_anchored, most) = (options.is_anchored(), options.matches_per_subject());
        if most == 0 || pos > text.len() {
            return Ok(ControlFlow::Continue(()));
        }
        let wants_first_rule = goal == Goal::Subjects || options.function.finds_one();
        self.hits.begin_text(&self.trials.set, text);
        self.flag_subjects(text, pos);
        while let Some(subject) = self.next_subject(text) {
            self.subjects += 1;
            let bounds = Bounds { subject, search_start: subject.start + pos, must_advance: false };
            let (scene, trials) = (&Scene { text, bounds, goal, serial: self.subjects, is_anchored }, &mut self.trials);
            trials.slots.clear();
            trials.matches.clear();
            for hits in self.candidates.chunk_by(|one, next| one.rule == next.rule) {
                let most = if wants_first_rule { 1 } else { most };
                trials
                    .try_rule(&self.hits.revision.prefilter, scene, hits, most)
                    .map_err(|gave_up| gave_up.in_rule(hits[0].rule))?;
                if wants_first_rule && !trials.matches.is_empty() {
                    break;
                }
            }
            // The sort is stable, so ties stay in the order of rank.
            trials.matches.sort_by_key(|slots| trials.slots[slots.start]);
            if trials.matches.iter().take(most).any(|slots| each(subject, &trials.slots[slots.clone()]).is_break()) {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Lists the subjects in which a shared automaton matches. Where one gives up, its rules are left to do so by name.
    fn flag_subjects(&mut self, text: &[u8], pos: usize) {
        let (flagged, separator) = (&mut self.flagged, self.separator);
        flagged.clear();
        for (index, (searcher, shared)) in self.automata.iter_mut().zip(&self.trials.set.automata).enumerate() {
            if separator == Separator::None && shared.rules.len() == 1 {
                flagged.push((0, index));
                continue;
            }
            let mut from = pos;
            while from <= text.len()
                && let Err(gave_up) = searcher.drain(text, Goal::Subjects, from..usize::MAX, &mut |batch| {
                    flagged.extend(batch.as_chunks().0.iter().map(|&[start, _, _]| (start, index)));
                    ControlFlow::Continue(())
                })
            {
                let subject = separator.subject_at(text, gave_up.offset());
                flagged.push((subject.start, index));
                from = subject.after();
            }
        }
        flagged.sort_unstable_by(|one, other| other.cmp(one));
    }

    /// The next subject in which a rule could match. Its hits are left in `candidates`, by rule and then by position.
    fn next_subject(&mut self, text: &[u8]) -> Option<Subject> {
        let (set, candidates) = (&*self.trials.set, &mut self.candidates);
        let next_hit = self.hits.peek(set, text).map(|hit| hit.at);
        let at = next_hit.into_iter().chain(self.flagged.last().map(|&(start, _)| start)).min()?;
        let subject = self.separator.subject_at(text, at);
        candidates.clear();
        while let Some(hit) = self.hits.peek(set, text).filter(|hit| hit.at < subject.after()) {
            self.hits.taken += 1;
            // Otherwise its literal holds a separator.
            candidates.extend((hit.at >= subject.start).then_some(hit));
            if candidates.len() > MAX_HITS + set.len() + subject.end / BYTES_PER_HIT {
                candidates.iter_mut().for_each(|hit| hit.at = ANYWHERE);
                candidates.sort_unstable();
                candidates.dedup();
            }
        }
        while let Some((_, index)) = self.flagged.pop_if(|(start, _)| *start < subject.after()) {
            candidates.extend(set.automata[index].rules.iter().map(|&rule| SetHit { rule, at: ANYWHERE }));
        }
        candidates.sort_unstable();
        Some(subject)
    }
}

impl Hits {
    fn begin_text(&mut self, set: &SetMatchers, text: &[u8]) {
        self.revision.begin_text(set, text, &mut self.cache);
        self.window.clear();
        (self.taken, self.searched_to) = (0, 0);
    }

    #[inline]
    fn peek(&mut self, set: &SetMatchers, text: &[u8]) -> Option<SetHit> {
        while self.taken == self.window.len() && self.searched_to < text.len() {
            self.search_window(set, text);
        }
        self.window.get(self.taken).copied()
    }

    fn search_window(&mut self, set: &SetMatchers, text: &[u8]) {
        let (from, target) = (self.searched_to, self.searched_to + set.window);
        (self.taken, self.searched_to) =
            (0, if target < text.len() { utf8::char_start(text, target) } else { text.len() });
        self.window.clear();
        self.revision.prefilter.find(set.instructions, text, from..self.searched_to, &mut self.cache, &mut self.window);
        self.counters.add(Counter::SetBytes, self.searched_to - from);
        self.counters.add(Counter::SetHits, self.window.len());
    }
}

impl Trials {
    /// Keeps up to `most` matches of the rule that has these hits.
    fn try_rule(
        &mut self,
        prefilter: &SetPrefilter,
        scene: &Scene,
        hits: &[SetHit],
        mut most: usize,
    ) -> Result<(), GaveUp> {
        let index = hits[0].rule;
        if hits[hits.len() - 1].at == ANYWHERE || !prefilter.tells_starts(index) {
            return self.search_subject(scene, index, most);
        }
        let (rule, mut at) = (self.rules.get(&self.set, index), scene.bounds.search_start);
        if !rule.matchers.plan.is_memoryless() {
            return self.search_subject(scene, index, most);
        }
        for &hit in hits {
            let starts = if rule.is_anchored(scene) { at..at + 1 } else { prefilter.starts(scene.text, at, hit) };
            while let Some(start) = rule.next_start(scene, starts.start.max(at)..starts.end) {
                let Some(end) = rule.attempt(scene, start)? else {
                    at = rule.after_failure(scene, start, starts.end);
                    continue;
                };
                let first_slot = self.slots.len();
                self.slots.extend([start, end]);
                self.slots.extend(rule.other_slots().split_last().map_or(&[][..], |(_, others)| others));
                self.slots.push(index as usize);
                self.matches.push(first_slot..self.slots.len());
                (at, most) = (end, most - 1);
                if most == 0 {
                    return Ok(());
                }
            }
            at = at.max(starts.end);
        }
        Ok(())
    }

    /// The same, with the rule's own prefilters on all of the subject.
    fn search_subject(&mut self, scene: &Scene, index: u32, most: usize) -> Result<(), GaveUp> {
        let Trials { set, searchers, slots, matches, .. } = self;
        let new_searcher = || Box::new(Searcher::new(Arc::clone(set.rule(index)), Separator::None));
        let searcher = searchers[index as usize].get_or_insert_with(new_searcher);
        let Subject { start, end, .. } = scene.bounds.subject;
        let (text, pos) = (&scene.text[start..end], scene.bounds.search_start - start);
        let mut keep = |spans: &[[usize; 2]], lastindex: Option<usize>| {
            let first_slot = slots.len();
            slots.extend(spans.as_flattened().iter().map(|slot| slot.saturating_add(start)));
            slots.extend([lastindex.unwrap_or(UNSET), index as usize]);
            matches.push(first_slot..slots.len());
        };
        let shifted = |gave_up: GaveUp| gave_up.shifted(start);
        if scene.goal == Goal::Subjects {
            if searcher.is_match(text, pos).map_err(shifted)? {
                keep(&[[0, 0]], None);
            }
            return Ok(());
        }
        let most = if searcher.begin(text, Goal::Matches, pos..usize::MAX) { most } else { 0 };
        for _ in 0..most {
            let Some(found) = searcher.next(text).map_err(shifted)? else { break };
            keep(found.spans(), found.lastindex());
        }
        Ok(())
    }
}
