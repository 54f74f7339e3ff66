//! One sequence of matches in a stream, and the attempts that it still has to make.

use std::collections::VecDeque;
use std::ops::Range;

use crate::analysis::{First, Function, Options, Plan, Reach, Rewriting, Separator, Subject, Tuning};
use crate::backtrack::{Backtracker, Bounds, Compiling, GaveUp, Input, Layout, Limits, Outcome, Programs, Style};
use crate::strategy::{Counter, Counters, limits};
use crate::syntax::tree::{Iteration, SharedTree, items};
use crate::unicode::{Unit, utf8};

/// The `finditer` of one rule, or of all the patterns of a query that is not ranked.
pub(super) struct Lane {
    trees: Vec<SharedTree>,
    /// That of the patterns' heads, if each has one.
    pub reach: Option<Reach>,
    /// Whether a match of its head is a match of its own.
    pub has_exact_head: bool,
    pub cursor: Cursor,
    /// The starts to try, in order. While an attempt is suspended, it is that at the first of them.
    candidates: VecDeque<Range<usize>>,
    /// Made for the first attempt, since most rules of a set never get one.
    matcher: Option<Box<Matcher>>,
}

/// Where a search stands, by Python's rules for going from one match to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// No later match starts before this position.
    pub at: usize,
    /// The end of the last match, or else where the search began.
    search_start: usize,
    last_match: Option<LastMatch>,
}

#[derive(Clone, Copy, PartialEq)]
enum LastMatch {
    Empty,
    NotEmpty,
}

struct Matcher {
    plan: Plan,
    programs: Programs,
    first: First,
    backtracker: Backtracker,
    /// Whether the backtracker has been told of the present text. If not, all that it remembers is out of date.
    knows_text: bool,
    /// The last match.
    slots: Vec<usize>,
    counters: Counters,
}

impl Cursor {
    pub fn starting_at(at: usize) -> Cursor {
        Cursor { at, search_start: at, last_match: None }
    }

    /// Moves past a match. False if it does not count, because it is an empty match that has been reported already, or
    /// one that an old Python leaves out.
    pub fn pass(&mut self, span: Range<usize>, iteration: Iteration, function: Function) -> bool {
        let (is_empty, is_old) = (span.is_empty(), iteration == Iteration::SkipAfterEmpty);
        self.at = span.end + usize::from(is_empty && is_old);
        let touched = self.last_match.filter(|_| span.end == self.search_start);
        let is_left_out = is_old && (function == Function::Split || function == Function::Sub && touched.is_some());
        if is_empty && (touched == Some(LastMatch::Empty) || is_left_out) {
            return false;
        }
        (self.search_start, self.last_match) =
            (span.end, Some(if is_empty { LastMatch::Empty } else { LastMatch::NotEmpty }));
        true
    }
}

impl Lane {
    pub fn new(trees: Vec<SharedTree>, reach: Option<Reach>, has_exact_head: bool) -> Lane {
        Lane { trees, reach, has_exact_head, cursor: Cursor::default(), candidates: VecDeque::new(), matcher: None }
    }

    pub fn iteration(&self) -> Iteration {
        self.trees.first().map_or(Iteration::Current, |tree| tree.iteration)
    }

    /// Forgets the text. The search begins anew at `at`.
    pub fn restart(&mut self, at: usize) {
        self.cursor = Cursor::starting_at(at);
        self.candidates.clear();
        self.matcher.iter_mut().for_each(|matcher| matcher.knows_text = false);
    }

    /// The first `count` bytes of the text have gone. A suspended attempt begins again, since it holds old positions.
    pub fn shift(&mut self, count: usize) {
        for position in [&mut self.cursor.at, &mut self.cursor.search_start] {
            // A position in the text that has gone becomes 0, which is before any that an attempt gets to.
            *position = position.saturating_sub(count);
        }
        self.candidates.iter_mut().for_each(|starts| *starts = starts.start - count..starts.end - count);
        self.matcher.iter_mut().for_each(|matcher| matcher.knows_text = false);
    }

    /// Adds starts that come after all earlier ones.
    pub fn add_candidates(&mut self, starts: Range<usize>) {
        let starts = starts.start.max(self.cursor.at)..starts.end;
        match self.candidates.back_mut() {
            _ if starts.is_empty() => {}
            Some(last) if last.end >= starts.start => last.end = last.end.max(starts.end),
            _ => self.candidates.push_back(starts),
        }
    }

    pub fn first_candidate(&self) -> Option<usize> {
        self.candidates.front().map(|starts| starts.start)
    }

    /// Tries candidates up to the next match, and gives its slots. `None` if none is left, or an attempt waits for text.
    pub fn next_match(&mut self, options: &Options, text: &[u8], is_open: bool) -> Result<Option<&[usize]>, GaveUp> {
        let Lane { trees, cursor, candidates, matcher, .. } = self;
        while let Some(starts) = candidates.front_mut() {
            let matcher = matcher.get_or_insert_with(|| Matcher::new(trees, options));
            let Some(start) = matcher.first_start(text, starts.start.max(cursor.at)..starts.end) else {
                candidates.pop_front();
                continue;
            };
            starts.start = start;
            match matcher.attempt(cursor, text, start, is_open)? {
                None => return Ok(None),
                Some(Outcome::Matched(_)) => {
                    if cursor.pass(matcher.slots[0]..matcher.slots[1], matcher.plan.iteration, options.function) {
                        return Ok(self.matcher.as_ref().map(|matcher| &matcher.slots[..]));
                    }
                }
                Some(Outcome::SkipTo(position)) => cursor.at = position.max(start + 1),
                Some(_) => cursor.at = start + 1,
            }
        }
        Ok(None)
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        if let Some(matcher) = &self.matcher {
            *counters += &matcher.counters;
            counters.add(Counter::Steps, matcher.backtracker.steps() as usize);
        }
    }
}

impl Matcher {
    fn new(trees: &[SharedTree], options: &Options) -> Box<Matcher> {
        let plan = Plan::new(trees, options, Rewriting::Free);
        let shortcuts = plan.allows_shortcuts() && options.tuning != Tuning::Plain;
        Box::new(Matcher {
            programs: Programs::open_ended(Style { shortcuts, memoizes: false, traces: false }),
            first: if shortcuts { plan.first(items(&plan.root), First::DONE) } else { First::ANYTHING },
            backtracker: Backtracker::new(
                &plan,
                Limits { compiling: Compiling::Never, ..limits(&plan, options) },
                Separator::None,
            ),
            knows_text: false,
            slots: Vec::new(),
            counters: Counters::default(),
            plan,
        })
    }

    /// The first of `starts` at which an attempt could succeed, or has been suspended.
    fn first_start(&self, text: &[u8], mut starts: Range<usize>) -> Option<usize> {
        if self.knows_text && self.backtracker.is_suspended() {
            return Some(starts.start);
        }
        starts.find(|&start| {
            text.get(start).is_none_or(|&byte| self.first.bytes.contains(byte))
                && (self.plan.unit == Unit::Byte || utf8::char_start(text, start) == start)
        })
    }

    /// Makes the attempt at `start`, or goes on with it. `None` if it has to wait for more text.
    fn attempt(
        &mut self,
        cursor: &Cursor,
        text: &[u8],
        start: usize,
        is_open: bool,
    ) -> Result<Option<Outcome>, GaveUp> {
        let Matcher { plan, programs, backtracker, .. } = self;
        if !std::mem::replace(&mut self.knows_text, true) {
            backtracker.begin_stream(start);
        }
        backtracker.set_open(is_open);
        let counter = if backtracker.is_suspended() { Counter::ResumedAttempts } else { Counter::BacktrackerAttempts };
        self.counters.add(counter, 1);
        let bounds = &Bounds {
            subject: Subject { start: 0, end: text.len(), next: text.len() },
            search_start: cursor.search_start,
            must_advance: cursor.last_match == Some(LastMatch::Empty),
        };
        self.slots.resize(programs.slots(plan), 0);
        loop {
            let outcome =
                backtracker.backtrack(plan, programs, Input { text, bounds, start, slots: &mut self.slots })?;
            match outcome {
                Outcome::Postponed if backtracker.is_suspended() => return Ok(None),
                Outcome::Postponed => {}
                Outcome::Matched(end) => {
                    self.slots.truncate(Layout::of(plan).reported);
                    self.slots[1] = end;
                    return Ok(Some(outcome));
                }
                Outcome::Failed | Outcome::SkipTo(_) => return Ok(Some(outcome)),
            }
        }
    }
}
