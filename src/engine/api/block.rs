//! Matching many subjects at once: the interface for tools like grep and sed.
//!
//! A *block* is a slice of bytes that a [`Separator`] cuts into subjects. The answers are those of applying a pattern to
//! each subject in turn, but the block is scanned as a whole, and most subjects are never looked at.
//!
//! ```
//! use std::ops::ControlFlow;
//! use pyre_engine::Builder;
//! use pyre_engine::block::{Function, Options, Query, Separator};
//!
//! let pattern = Builder::new().utf8(br"(\d+) ms$")?;
//! let query = Query::new(&[pattern], &Options::new(Function::Search, Separator::LfOrCrLf))?;
//! let block = b"build 120 ms\r\nskipped\r\ntest 45 ms\r\n";
//! let mut times = Vec::new();
//! query.scanner().matches(block, |found| {
//!     times.extend(found.group(1).map(|span| &block[span]));
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(times, [&b"120"[..], b"45"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::Pattern;
use super::clip::Clip;
#[doc(hidden)]
pub use crate::analysis::{Accelerator, Tuning};
pub use crate::analysis::{Extent, Function, Options, Separator, Subject};
pub use crate::backtrack::GaveUp;
use crate::backtrack::UNSET;
pub use crate::search::Found;
use crate::search::{Consumer, RankedSearcher, Searcher, drain_all};
use crate::strategy::{Counters, Goal, Matchers, Report, SetMatchers, Trace};
use crate::syntax::Error;
use crate::syntax::tree::SharedTree;
use crate::unicode::Unit;

/// Patterns and what to do with them. It is cheap to clone, and compiles its matchers when they are first needed.
#[derive(Clone)]
pub struct Query {
    shared: Arc<Shared>,
    separator: Separator,
    clip: Option<Clip>,
}

struct Shared {
    trees: Vec<SharedTree>,
    options: Options,
    compiled: Compiled,
    trace: Arc<Mutex<Trace>>,
}

/// Each has an entry for lines, and one for NUL-ended records, in which [`Extent::Lines`] means something else.
enum Compiled {
    Alternation([OnceLock<Arc<Matchers>>; 2]),
    Ranked([OnceLock<Arc<SetMatchers>>; 2]),
}

enum AnySearcher {
    Alternation(Box<Searcher>),
    Ranked(Box<RankedSearcher>),
}

/// One thread's means of running a [`Query`]. Reuse it: it holds the caches, and learns what suits the text.
pub struct Scanner {
    searcher: AnySearcher,
    query: Query,
    /// The part of the searcher's counters that the query's trace has.
    traced: Counters,
}

/// Matches that follow each other.
#[derive(Clone, Debug)]
pub struct Batch<'a> {
    slots: &'a [usize],
    stride: usize,
}

impl<'a> Batch<'a> {
    pub(super) fn new(slots: &'a [usize], stride: usize) -> Batch<'a> {
        Batch { slots, stride }
    }
}

impl<'a> Iterator for Batch<'a> {
    type Item = Found<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Found<'a>> {
        self.slots.split_off(..self.stride).map(Found::new)
    }
}

impl Query {
    /// Any of the patterns may match, and the earliest wins a tie. Each keeps its own flags and group numbers.
    ///
    /// # Errors
    /// If text and bytes patterns are mixed, or the dialect cannot `split` by one of them.
    pub fn new(patterns: &[Pattern<[u8]>], options: &Options) -> Result<Query, Error> {
        if options.function == Function::Split {
            patterns.iter().try_for_each(Pattern::check_split)?;
        }
        Query::with(patterns, options, Compiled::Alternation(Default::default()))
    }

    /// The answers of a loop over `rules`, as in a [`PatternSet`](crate::PatternSet), in about one pass.
    ///
    /// A function that finds one match gives that of the first rule that has any in the subject. The others give every
    /// rule's own matches, by their starts and then by rank, so those may overlap. [`Found::pattern`] is the rule.
    ///
    /// # Errors
    /// If text and bytes patterns are mixed, or the function is `split`.
    pub fn ranked(rules: &[Pattern<[u8]>], options: &Options) -> Result<Query, Error> {
        if options.function == Function::Split {
            return Err(Error::new("ranked rules cannot split, since their matches may overlap"));
        }
        Query::with(rules, options, Compiled::Ranked(Default::default()))
    }

    fn with(patterns: &[Pattern<[u8]>], options: &Options, compiled: Compiled) -> Result<Query, Error> {
        let trees: Vec<SharedTree> = patterns.iter().map(|pattern| pattern.tree().clone()).collect();
        let unit = trees.first().map_or(Unit::Byte, |tree| tree.unit);
        if trees.iter().any(|tree| tree.unit != unit) {
            return Err(Error::new("text patterns and bytes patterns cannot share a query"));
        }
        let clip = Clip::of(options, unit);
        let options = Options {
            step_limit: options.step_limit.or_else(|| patterns.iter().filter_map(Pattern::step_limit).min()),
            threads: match options.threads {
                0 => std::thread::available_parallelism().map_or(1, usize::from),
                threads => threads,
            },
            ..options.clone()
        };
        let separator = options.separator;
        let shared = Arc::new(Shared { trees, options, compiled, trace: Arc::default() });
        Ok(Query { shared, separator, clip })
    }

    /// The same query for blocks with another separator. The two share what they can.
    pub fn with_separator(&self, separator: Separator) -> Query {
        Query { separator, ..self.clone() }
    }

    /// A query of the same kind for one subject, whose work goes into this one's trace.
    pub(super) fn derived(&self, trees: Vec<SharedTree>, options: Options) -> Query {
        let compiled = if self.is_ranked() {
            Compiled::Ranked(Default::default())
        } else {
            Compiled::Alternation(Default::default())
        };
        let shared = Arc::new(Shared { trees, options, compiled, trace: Arc::clone(&self.shared.trace) });
        Query { shared, separator: Separator::None, clip: None }
    }

    pub(super) fn trees(&self) -> &[SharedTree] {
        &self.shared.trees
    }

    pub(super) fn options(&self) -> &Options {
        &self.shared.options
    }

    pub(super) fn is_ranked(&self) -> bool {
        matches!(self.shared.compiled, Compiled::Ranked(_))
    }

    pub(super) fn add_to_trace(&self, counters: &Counters) {
        self.shared.trace.lock().unwrap_or_else(PoisonError::into_inner).add(counters);
    }

    /// A new scanner for this query.
    pub fn scanner(&self) -> Scanner {
        let (Shared { trees, options, compiled, .. }, separator) = (&*self.shared, self.separator);
        // A lone subject is one of those that the query was made for.
        let cut_by = if separator == Separator::None { options.separator } else { separator };
        let frames_records = options.extent == Extent::Lines && cut_by == Separator::Nul;
        let (options, entry) = (&Options { separator: cut_by, ..options.clone() }, usize::from(frames_records));
        let separator = if self.clip.is_some() { Separator::None } else { separator };
        let searcher = match compiled {
            Compiled::Alternation(matchers) => {
                let matchers = matchers[entry].get_or_init(|| Arc::new(Matchers::new(trees, options)));
                AnySearcher::Alternation(Box::new(Searcher::new(Arc::clone(matchers), separator)))
            }
            Compiled::Ranked(sets) => {
                let set = sets[entry].get_or_init(|| Arc::new(SetMatchers::ranked(trees, options)));
                AnySearcher::Ranked(Box::new(RankedSearcher::new(Arc::clone(set), separator)))
            }
        };
        Scanner { searcher, query: self.clone(), traced: Counters::default() }
    }

    /// With [`Options::trace`]: the matchers that its scanners have chosen so far and why, and the work that each did.
    /// The text is for people, and its form may change.
    pub fn report(&self) -> String {
        self.shared.trace.lock().unwrap_or_else(PoisonError::into_inner).to_string()
    }
}

impl Scanner {
    /// Calls `each` with every subject that has a match, in order. This is faster than finding the matches.
    ///
    /// # Errors
    /// If the search gives up on a subject. The subjects before it have been reported.
    #[inline]
    pub fn matching_subjects(
        &mut self,
        block: &[u8],
        mut each: impl FnMut(Subject) -> ControlFlow<()>,
    ) -> Result<(), GaveUp> {
        self.batches(block, Goal::Subjects, &mut |batch| {
            batch.as_chunks().0.iter().try_for_each(|&[start, end, next]| each(Subject { start, end, next }))
        })
    }

    /// The number of subjects that have a match. This is faster than listing them.
    ///
    /// # Errors
    /// If the search gives up on a subject.
    pub fn count_matching_subjects(&mut self, block: &[u8]) -> Result<usize, GaveUp> {
        let mut count = 0;
        self.report_starts(false);
        let result = self.matching_subjects(block, |_| {
            count += 1;
            ControlFlow::Continue(())
        });
        self.report_starts(true);
        result.map(|()| count)
    }

    /// Calls `each` with every match, in order.
    ///
    /// # Errors
    /// If the search gives up on a subject. The matches before that point have been reported.
    #[inline]
    pub fn matches(&mut self, block: &[u8], mut each: impl FnMut(Found<'_>) -> ControlFlow<()>) -> Result<(), GaveUp> {
        self.match_batches(block, |mut batch| batch.try_for_each(&mut each))
    }

    /// Calls `each` with all the matches, in order, some hundreds at a time. A tight loop over a batch can keep its
    /// state in registers.
    ///
    /// # Errors
    /// As for [`Scanner::matches`].
    #[inline]
    pub fn match_batches(
        &mut self,
        block: &[u8],
        mut each: impl FnMut(Batch<'_>) -> ControlFlow<()>,
    ) -> Result<(), GaveUp> {
        let stride = self.searcher.stride();
        self.batches(block, Goal::Matches, &mut |slots| each(Batch { slots, stride: stride.unwrap_or(slots.len()) }))
    }

    /// Gives `each` the slots of the matches that start in `starts`, and the number of slots for one match.
    /// The text is one subject, and the query is not ranked.
    pub(super) fn matches_in(
        &mut self,
        text: &[u8],
        starts: Range<usize>,
        mut each: impl FnMut(&[usize], usize) -> ControlFlow<()>,
    ) -> Result<(), GaveUp> {
        let AnySearcher::Alternation(searcher) = &mut self.searcher else {
            unreachable!("rules have no common starts")
        };
        let stride = searcher.stride();
        let outcome = drain_all(searcher, text, Goal::Matches, starts, &mut |slots| each(slots, stride));
        if self.query.shared.options.trace {
            self.trace(text);
        }
        outcome
    }

    fn report_starts(&mut self, wanted: bool) {
        if let AnySearcher::Alternation(searcher) = &mut self.searcher {
            searcher.report_starts(wanted);
        }
    }

    fn batches(&mut self, block: &[u8], goal: Goal, each: Consumer) -> Result<(), GaveUp> {
        let outcome = match (&mut self.searcher, self.query.clip) {
            (searcher, Some(clip)) => searcher.drain_clipped(block, clip, self.query.separator, goal, each),
            (AnySearcher::Alternation(searcher), None) => drain_all(searcher, block, goal, 0..usize::MAX, each),
            (AnySearcher::Ranked(searcher), None) => searcher.drain(block, goal, 0, each).map(drop),
        };
        if self.query.shared.options.trace {
            self.trace(block);
        }
        outcome
    }

    #[cold]
    fn trace(&mut self, block: &[u8]) {
        let report = match &mut self.searcher {
            AnySearcher::Alternation(searcher) => searcher.report(block, 0),
            AnySearcher::Ranked(searcher) => Report::of_set(searcher.set()),
        };
        let counters = self.counters();
        let mut trace = self.query.shared.trace.lock().unwrap_or_else(PoisonError::into_inner);
        trace.record(&report, &counters.since(&self.traced));
        self.traced = counters;
    }

    pub(crate) fn counters(&self) -> Counters {
        match &self.searcher {
            AnySearcher::Alternation(searcher) => searcher.counters(),
            AnySearcher::Ranked(searcher) => searcher.counters(),
        }
    }
}

impl AnySearcher {
    /// The slots of each match in a batch. The match of a rule comes alone, with as many slots as it has groups.
    fn stride(&self) -> Option<usize> {
        if let AnySearcher::Alternation(searcher) = self { Some(searcher.stride()) } else { None }
    }

    /// Searches what `clip` leaves of each subject, as a text of its own.
    fn drain_clipped(
        &mut self,
        block: &[u8],
        clip: Clip,
        separator: Separator,
        goal: Goal,
        each: Consumer,
    ) -> Result<(), GaveUp> {
        let (stride, mut shifted) = (self.stride(), Vec::new());
        for subject in separator.subjects(block) {
            let (text, pos) = clip.apply(&block[subject.start..subject.end]);
            let each = &mut |batch: &[usize]| {
                if goal == Goal::Subjects {
                    return each(&[subject.start, subject.end, subject.next]);
                }
                batch.clone_into(&mut shifted);
                let stride = stride.unwrap_or(batch.len());
                let spans = shifted.chunks_exact_mut(stride).flat_map(|slots| &mut slots[..(stride - 2).max(2)]);
                spans.filter(|slot| **slot != UNSET).for_each(|slot| *slot += subject.start);
                each(&shifted)
            };
            let flow = match self {
                AnySearcher::Alternation(searcher) => searcher.drain(text, goal, pos..usize::MAX, each),
                AnySearcher::Ranked(searcher) => searcher.drain(text, goal, pos, each),
            };
            if flow.map_err(|gave_up| gave_up.shifted(subject.start))?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// The number of characters in `text` as a text pattern counts them: a byte that is not valid UTF-8 is one.
#[doc(hidden)]
#[inline]
pub fn count_chars(text: &[u8]) -> usize {
    if text.is_ascii() {
        return text.len();
    }
    text.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
}
