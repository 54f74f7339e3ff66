//! Marks the candidates: in the next window of the text, or among the starts of a skipper's hit.

use std::ops::Range;
use std::sync::Arc;

use super::cut::{Barriers, Cut};
use crate::analysis::{ByteSet, Separator};
use crate::dfa::{Direction, ReverseDfa};
use crate::prefilter::{Candidates, Cycles, FirstBytes, Narrow, Streams, Window, WindowEnd};
use crate::simd::{Vector, is_ascii, with_vector};
use crate::strategy::{Counter, Counters, Filter, Marked, Matchers, Task, WindowChoice};
use crate::unicode::Unit;

pub(super) struct Windows {
    choice: WindowChoice,
    candidates: Candidates,
    marked: Marked,
    /// The filter that marked the candidates, unless they are those of a hit.
    filter: Option<Filter>,
    first_bytes: FirstBytes,
    streams: Streams,
    dfa: Option<Box<ReverseDfa>>,
    narrow: Narrow,
    barriers: Barriers,
    counters: Counters,
}

/// What the search wants of a window.
pub(super) struct Request {
    pub starts: Range<usize>,
    /// The window need not reach beyond this position.
    pub until: usize,
    /// The bytes searched so far in this text.
    pub progress: usize,
    pub wants_all_matches: bool,
}

impl Windows {
    pub fn new(matchers: &Matchers, separator: Separator) -> Windows {
        let (candidates, streams, narrow, barriers, counters) = Default::default();
        let (choice, first_bytes) = (WindowChoice::new(), FirstBytes::new(&matchers.first, separator));
        let marked = Marked::PossibleStarts;
        Windows {
            choice,
            candidates,
            marked,
            filter: None,
            first_bytes,
            streams,
            dfa: None,
            narrow,
            barriers,
            counters,
        }
    }

    #[inline(always)]
    pub fn begin_text(&mut self) {
        self.discard();
        self.barriers.begin_text();
    }

    /// Forgets the candidates.
    #[inline(always)]
    pub fn discard(&mut self) {
        self.candidates.end = 0;
    }

    #[inline(always)]
    pub fn candidates(&self) -> (&Candidates, Marked) {
        (&self.candidates, self.marked)
    }

    #[inline(always)]
    pub fn filter(&self) -> Option<Filter> {
        self.filter
    }

    /// The cycles that attempts may waste on the candidates, which `filter` has marked.
    #[inline(always)]
    pub fn max_waste(&self, task: &Task, filter: Filter) -> Cycles {
        self.choice.max_waste(task, filter, self.marked, self.candidates.base..self.candidates.end)
    }

    #[inline(always)]
    pub fn choice(&mut self) -> &mut WindowChoice {
        &mut self.choice
    }

    /// The first position from `at` on in a lone subject whose byte can begin a match, or else its end.
    #[inline(always)]
    pub fn first_start(&self, task: &Task, at: usize) -> usize {
        self.first_bytes.find(task.instructions(), task.text, at)
    }

    /// Marks those of a few `starts`, which lie in one subject, at which a match may begin.
    #[inline(always)]
    pub fn mark_hit(&mut self, task: &Task, starts: Range<usize>) {
        (self.filter, self.marked) = (None, Marked::PossibleStarts);
        // Only the first of them can be where their subject starts.
        if starts.len() == 1 || task.is_line_anchored() {
            self.candidates.mark_first(starts);
        } else {
            self.first_bytes.mark(task.instructions(), task.text, starts, false, &mut self.candidates);
        }
    }

    /// Marks a window that begins with the first of the wanted starts.
    #[inline(always)]
    pub fn mark(&mut self, task: &Task, request: Request) {
        let (Range { start: at, end: stop }, mut failed) = (request.starts.clone(), None);
        loop {
            let filter = self.choice.choose(task, at, failed);
            let end = stop.min(request.until).min(at + WindowChoice::size(task, at, request.progress));
            let marked = match filter {
                Filter::FirstBytes | Filter::SubjectStarts => {
                    self.counters.add(Counter::FirstByteBytes, end - at);
                    let at_subject_starts = filter == Filter::SubjectStarts;
                    self.first_bytes.mark(
                        task.instructions(),
                        task.text,
                        at..end,
                        at_subject_starts,
                        &mut self.candidates,
                    );
                    Ok(Marked::PossibleStarts)
                }
                Filter::Streams | Filter::ReverseDfa => self.mark_by_pattern(task, filter, at..end, &request),
            };
            match marked {
                Ok(marked) => {
                    (self.filter, self.marked) = (Some(filter), marked);
                    return debug_assert!(self.candidates.base <= at && at < self.candidates.end);
                }
                Err(work) => self.choice.record_failure(task, at, filter, work),
            }
            failed = Some(filter);
        }
    }

    /// Runs a filter that tests the whole pattern, on a window for about `starts`. If it cannot, the error is the
    /// cycles that it has spent.
    #[inline(never)]
    fn mark_by_pattern(
        &mut self,
        task: &Task,
        filter: Filter,
        starts: Range<usize>,
        request: &Request,
    ) -> Result<Marked, Cycles> {
        let (accelerators, instructions, at) = (task.accelerators.ok_or(0)?, task.instructions(), starts.start);
        let loose = &accelerators.loose;
        let cut = Cut::new(task, loose, &mut self.barriers, starts, self.choice.max_growth(task, loose.barrier));
        self.counters.add(Counter::BarrierBytes, self.barriers.take_searched());
        let bytes = &task.text[cut.range.clone()];
        let is_ascii = with_vector!(instructions, v => v.run(
            #[inline(always)]
            || is_ascii(v, bytes),
        ));
        let is_narrow = is_ascii || loose.unit == Unit::Byte;
        let alphabet = if is_narrow { None } else { Some(accelerators.alphabet().ok_or(0)?) };
        let text = alphabet.map_or(bytes, |alphabet| self.narrow.rewrite(instructions, alphabet, bytes));
        let window = Window { text, is_ascii, starts_subject: cut.starts_subject, end: cut.end };
        let program = (filter == Filter::Streams).then(|| task.streams()).flatten();
        let (work, is_exact) = match program {
            Some(program) => {
                self.counters.add(Counter::StreamBytes, bytes.len());
                let sets = |set: usize| {
                    alphabet.map_or_else(
                        || ByteSet::whole_chars(&loose.sets[set], loose.unit),
                        |alphabet| alphabet.sets[set],
                    )
                };
                let work = self.streams.mark(instructions, program, window, &sets, &mut self.candidates);
                (work.map_err(|_| 0), loose.is_exact() && program.exact)
            }
            None => {
                self.counters.add(Counter::ReverseDfaBytes, bytes.len());
                let (nfa, alphabet) = accelerators.nfa(Direction::Reverse).zip(accelerators.alphabet()).ok_or(0)?;
                let make = || ReverseDfa::new(Arc::clone(nfa), task.separator, alphabet, task.matchers.dfa_cache());
                (self.dfa.get_or_insert_with(|| Box::new(make())).mark(window, &mut self.candidates), nfa.is_exact)
            }
        };
        let narrowing = if is_narrow { 0 } else { Narrow::cost(instructions) };
        self.choice.record_marking(task, at, filter, bytes.len(), work?, narrowing);

        let are_starts = is_exact && cut.end != WindowEnd::Open;
        let wants_runs =
            request.wants_all_matches && task.matchers.is_run() && cut.end_of_starts() <= request.starts.end;
        let are_runs = program.filter(|_| are_starts && wants_runs).is_some_and(|program| {
            let from = if is_narrow { at - cut.range.start } else { self.narrow.index_of(at - cut.range.start) };
            self.streams.extend_over_runs(instructions, program, from, &mut self.candidates)
        });
        if !is_narrow {
            self.narrow.widen(instructions, &mut self.candidates, are_runs);
        }
        self.candidates.cover(cut.range.start, cut.end_of_starts());
        Ok(match (are_runs, are_starts) {
            (true, _) => Marked::Runs { is_narrow },
            (false, true) => Marked::Starts { is_narrow },
            (false, false) => Marked::PossibleStarts,
        })
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        *counters += &self.counters;
        counters.add(Counter::Pauses, self.choice.pauses());
    }
}
