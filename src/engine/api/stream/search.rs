//! The search of a stream, in rounds.
//!
//! Take `BEGIN(?s:.*?)END|\d+` and the text `12 BEGIN a END 3 BEGIN b`, of which more may come.
//!
//! 1. The pattern's [`Reach`] tells before which start no attempt can look at the end of the text. If that covers most of
//!    the text, the ordinary search finds the matches there. Here it does not, since `(?s:.*?)` can cross anything.
//! 2. So the ordinary search looks for the pattern's [`Head`], `BEGIN|\d+`. Its matches, and the few starts near the end
//!    at which even the head is undecided, become the *candidates*.
//! 3. A [`Lane`] tries the candidates with a backtracker that is suspended where it would look at the end. Three
//!    attempts match, and that at the second `BEGIN` is suspended. Everything before it is decided.
//!
//! When more text comes, the suspended attempt goes on where it stopped, and no round begins until it has ended. Each
//! round settles at least half of the text that it reads, so the work is linear however the text is cut.
//!
//! Ranked rules have a lane each, and skip step 1. The head of most rules is the whole rule, so that step 2 gives their
//! matches, for all rules in one pass.

use std::ops::ControlFlow::{self, Break, Continue};

use super::lane::Lane;
use super::order::{Consumer, Order};
use crate::analysis::{Extent, Function, Head, Options, Reach, Tuning, is_restartable};
use crate::api::block::{Found, GaveUp, Query, Scanner};
use crate::strategy::{Counter, Counters};
use crate::syntax::tree::SharedTree;
use crate::unicode::{Unit, utf8};

/// The most bytes in which one round looks for candidates, which bounds the memory for them.
const WINDOW: usize = 256 << 10;
/// The same when a test forces a path, so that its few bytes make several rounds.
const TINY_WINDOW: usize = 24;

/// Whether text may follow that which a [`Stream`](super::Stream) is given, and how soon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum More {
    /// The caller is about to bring more. It is faster to leave the last part of the text for then, decided or not.
    Ready,
    /// More may come, but the caller would have to wait for it, or has failed to read it. All that can be decided is.
    Pending,
    /// The subject ends here.
    Never,
}

type Flow = Result<ControlFlow<()>, GaveUp>;

pub(super) struct Search {
    query: Query,
    lanes: Vec<Lane>,
    /// `None` for ranked rules, and for patterns whose search cannot be restarted.
    ordinary: Option<Ordinary>,
    heads: Vec<SharedTree>,
    head_scanner: Option<Scanner>,
    /// The bytes before a start that its attempt may look at.
    context: usize,
    /// Every start before this position has been tried, or is a candidate of the lanes that need it.
    next_start: usize,
    order: Order,
    counters: Counters,
}

/// The ordinary search for the patterns themselves.
struct Ordinary {
    reach: Reach,
    scanner: Option<Scanner>,
    /// The length of the text when the reach was last found to go back too far.
    refused_at: usize,
}

impl Search {
    pub fn new(query: &Query, context: usize) -> Search {
        let (trees, options) = (query.trees(), query.options());
        let heads: Vec<Head> = trees.iter().map(Head::of).collect();
        let head_trees = heads.iter().map(|head| head.tree.clone()).collect();
        let (lanes, ordinary) = if query.is_ranked() {
            let lane = |(tree, head): (&SharedTree, Head)| {
                Lane::new(vec![tree.clone()], head.reach, head.is_exact && options.extent == Extent::Any)
            };
            (trees.iter().zip(heads).map(lane).collect(), None)
        } else {
            let reaches: Option<Vec<Reach>> = heads.into_iter().map(|head| head.reach).collect();
            let lane = Lane::new(trees.to_vec(), reaches.map(Reach::any), false);
            let ordinary = trees.iter().all(|tree| is_restartable(tree)).then(|| {
                let reach = Reach::any(trees.iter().map(|tree| Reach::of(tree)));
                Ordinary { reach, scanner: None, refused_at: 0 }
            });
            (vec![lane], ordinary)
        };
        Search {
            order: Order::new(options, query.is_ranked()),
            query: query.clone(),
            lanes,
            ordinary,
            heads: head_trees,
            head_scanner: None,
            context,
            next_start: 0,
            counters: Counters::default(),
        }
    }

    pub fn options(&self) -> &Options {
        self.query.options()
    }

    /// Starts on a new subject, at the position `pos`.
    pub fn restart(&mut self, pos: usize) {
        let is_anchored = self.options().is_anchored();
        for lane in &mut self.lanes {
            lane.restart(pos);
            lane.add_candidates(pos..pos + usize::from(is_anchored));
        }
        self.ordinary.iter_mut().for_each(|ordinary| ordinary.refused_at = 0);
        (self.next_start, self.order) = (pos, Order::new(self.options(), self.query.is_ranked()));
    }

    /// Gives `each` the matches that are decided. It breaks if no other can follow them.
    pub fn run(&mut self, text: &[u8], more: More, each: Consumer) -> Flow {
        let mut is_last_round = false;
        while self.order.wants_more() && self.try_candidates(text, more, each)?.is_continue() {
            let is_suspended = self.lanes.iter().any(|lane| lane.first_candidate().is_some());
            if !is_suspended {
                self.next_start = self.next_start.max(self.lanes.iter().map(|lane| lane.cursor.at).min().unwrap_or(0));
            }
            let has_no_more_starts =
                self.options().is_anchored() || more == More::Never && self.next_start > text.len();
            if self.release(has_no_more_starts, each).is_break() || has_no_more_starts && !is_suspended {
                break;
            }
            if is_suspended || is_last_round || self.next_start > text.len() {
                return Ok(Continue(()));
            }
            is_last_round = match self.end_of_ordinary_starts(text, more) {
                Some(end) if self.search_ordinarily(text, end, each)?.is_break() => break,
                Some(_) => more == More::Ready,
                None => self.find_candidates(text, more),
            };
        }
        Ok(Break(()))
    }

    fn try_candidates(&mut self, text: &[u8], more: More, each: Consumer) -> Flow {
        let (options, is_ranked) = (&lane_options(&self.query), self.query.is_ranked());
        for (rank, lane) in self.lanes.iter_mut().enumerate() {
            let name_rule = |gave_up: GaveUp| if is_ranked { gave_up.in_rule(rank as u32) } else { gave_up };
            while let Some(slots) = lane.next_match(options, text, more != More::Never).map_err(name_rule)? {
                if is_ranked {
                    self.order.hold(rank, slots, 0);
                } else if self.order.deliver(slots, slots.len(), each).is_break() {
                    return Ok(Break(()));
                }
            }
        }
        Ok(Continue(()))
    }

    /// Hands over the matches of rules that no other can precede any more.
    fn release(&mut self, has_no_more_starts: bool, each: Consumer) -> ControlFlow<()> {
        let unfinished = || {
            let next_start = |lane: &Lane| (!has_no_more_starts).then(|| self.next_start.max(lane.cursor.at));
            let starts = self.lanes.iter().map(move |lane| lane.first_candidate().or(next_start(lane)));
            starts.enumerate().filter_map(|(rank, start)| Some((start?, rank)))
        };
        let top_rank = unfinished().next().map_or(usize::MAX, |(_, rank)| rank);
        let next = unfinished().min().unwrap_or((usize::MAX, 0));
        self.order.release(next, top_rank, each)
    }

    /// The position before which the ordinary search is to try all starts, if that is at least half of those that are left.
    fn end_of_ordinary_starts(&mut self, text: &[u8], more: More) -> Option<usize> {
        let (ordinary, start) = (self.ordinary.as_mut()?, self.next_start);
        if more == More::Never {
            return Some(text.len() + 1);
        }
        // After a refusal, the reach reads the same text again only together with as much new text.
        if text.len() - ordinary.refused_at < ordinary.refused_at.saturating_sub(start) {
            return None;
        }
        let end = utf8::char_start(text, ordinary.reach.first_undecided(text, start));
        self.counters.add(Counter::ReachBytes, text.len() - end);
        let is_enough = end > start && end - start >= text.len() - end;
        if !is_enough {
            ordinary.refused_at = text.len();
        }
        is_enough.then_some(end)
    }

    fn search_ordinarily(&mut self, text: &[u8], end: usize, each: Consumer) -> Flow {
        let Search { query, ordinary: Some(ordinary), lanes, order, .. } = self else {
            unreachable!("only an ordinary search has an end")
        };
        let (lane, function, mut flow) = (&mut lanes[0], query.options().function, Continue(()));
        let scanner = ordinary.scanner.get_or_insert_with(|| {
            let function = if function.finds_one() { Function::FindAll } else { function };
            query.derived(query.trees().to_vec(), Options { function, ..whole_text(query.options()) }).scanner()
        });
        let is_inside_char = |at: usize| {
            query.trees().iter().take(1).any(|tree| tree.unit == Unit::Utf8) && utf8::char_start(text, at) != at
        };
        let (iteration, start) =
            (lane.iteration(), (self.next_start..end).find(|&at| !is_inside_char(at)).unwrap_or(end));
        scanner.matches_in(text, start..end, |slots, stride| {
            // The scanner begins afresh, so only its first match can be one that the last of an earlier round rules out.
            let mut matches = slots.chunks_exact(stride).map(|one| one[0]..one[1]);
            let skips_first = matches.next().is_some_and(|first| !lane.cursor.pass(first, iteration, function));
            matches.next_back().map(|last| lane.cursor.pass(last, iteration, function));
            flow = order.deliver(&slots[stride * usize::from(skips_first)..], stride, each);
            flow
        })?;
        self.counters.add(Counter::OrdinaryBytes, end - self.next_start);
        self.next_start = end;
        Ok(flow)
    }

    /// Gives the lanes their candidates in the next window. True if no further round is to be made in this text.
    fn find_candidates(&mut self, text: &[u8], more: More) -> bool {
        let start = self.next_start;
        let size = if self.options().tuning == Tuning::Adaptive { WINDOW } else { TINY_WINDOW };
        let size = size.max(self.context);
        let is_last = text.len() - start <= size.saturating_mul(2);
        let (window, more) =
            if is_last { (text, more) } else { (&text[..utf8::char_start(text, start + size)], More::Ready) };
        let first_undecided = |lane: &Lane| {
            let Some(reach) = &lane.reach else { return start };
            match (more, reach.first_undecided_by_length(window.len())) {
                (More::Never, _) => window.len() + 1,
                (More::Ready, Some(first)) if first > start.midpoint(window.len()) => first,
                _ => reach.first_undecided(window, start),
            }
        };
        let mut undecided: Vec<usize> = self.lanes.iter().map(first_undecided).collect();
        let earliest = undecided.iter().copied().min().unwrap_or(window.len());
        let end = if more == More::Ready { earliest.max(start.midpoint(window.len())) } else { window.len() + 1 };
        self.counters.add(Counter::ReachBytes, window.len().saturating_sub(earliest));
        undecided.iter_mut().for_each(|first| *first = end.min(*first));
        // The heads are searched with the context before them, which must not be most of what is read.
        let is_worth_searching = undecided.iter().any(|&first| first - start > start.min(self.context) / 4);
        if !is_worth_searching || self.search_heads(window, &undecided).is_err() {
            // If a head gives up, its own pattern may still have an answer. If not, it gives up too, and at the right place.
            undecided.fill(start);
        }
        self.lanes.iter_mut().zip(undecided).for_each(|(lane, first)| lane.add_candidates(first..end));
        self.next_start = end;
        is_last
    }

    /// Takes the matches of the heads that start before each lane's first `undecided` start.
    fn search_heads(&mut self, window: &[u8], undecided: &[usize]) -> Result<(), GaveUp> {
        let Search { query, lanes, heads, order, next_start, .. } = self;
        let (is_ranked, start) = (query.is_ranked(), *next_start);
        let scanner = self.head_scanner.get_or_insert_with(|| {
            let (groups, function, extent) = (is_ranked && query.options().groups, Function::FindAll, Extent::Any);
            let options =
                Options { function, extent, groups, pattern_index: false, threads: 1, ..whole_text(query.options()) };
            query.derived(heads.clone(), options).scanner()
        });
        let offset = utf8::char_start(window, start.saturating_sub(self.context));
        self.counters.add(Counter::HeadBytes, window.len() - offset);
        scanner.matches(&window[offset..], |found: Found| {
            let (rank, span) = (if is_ranked { found.pattern() } else { 0 }, found.span());
            let (lane, span) = (&mut lanes[rank], offset + span.start..offset + span.end);
            let is_next = span.start >= start.max(lane.cursor.at) && lane.first_candidate().is_none();
            if lane.has_exact_head && is_next && span.start < undecided[rank] && !span.is_empty() {
                order.hold(rank, found.slots(), offset);
                lane.cursor.pass(span, lane.iteration(), Function::FindAll);
            } else {
                // The search has passed over the starts inside this match, so any of them may be another.
                lane.add_candidates(span.start.max(start)..span.end.max(span.start + 1).min(undecided[rank]));
            }
            Continue(())
        })
    }

    /// No match that has yet to be handed over starts before this position, which may lie after the end of the text.
    pub fn decided(&self) -> usize {
        let lanes = self.lanes.iter().map(|lane| lane.first_candidate().unwrap_or(self.next_start.max(lane.cursor.at)));
        lanes.chain(self.order.first_start()).min().unwrap_or(self.next_start)
    }

    /// The first position in any match that has been found and not yet handed over.
    pub fn first_held_position(&self) -> Option<usize> {
        self.order.first_position()
    }

    /// The first `count` bytes of the text have gone.
    pub fn shift(&mut self, count: usize) {
        self.lanes.iter_mut().for_each(|lane| lane.shift(count));
        self.ordinary.iter_mut().for_each(|ordinary| ordinary.refused_at = ordinary.refused_at.saturating_sub(count));
        self.order.shift(count);
        self.next_start = self.next_start.saturating_sub(count);
    }

    /// What it has done in all subjects, but for the work of its scanners.
    pub fn counters(&self) -> Counters {
        let mut counters = self.counters.clone();
        self.lanes.iter().for_each(|lane| lane.add_counters_to(&mut counters));
        counters
    }
}

/// The options without those that a stream applies itself, since they count from the start of the subject.
fn whole_text(options: &Options) -> Options {
    Options { limit: None, pos: 0, endpos: None, ..options.clone() }
}

fn lane_options(query: &Query) -> Options {
    let options = query.options();
    // Each rule's matches are those of `finditer`, whatever is done with them.
    let is_rule_of_sub = query.is_ranked() && options.function == Function::Sub;
    Options { function: if is_rule_of_sub { Function::FindAll } else { options.function }, ..options.clone() }
}
