//! The reference matcher: the rules of docs/patterns.md and docs/dialects.md, applied straight to the parsed tree.
//!
//! It shares no code with the engine's analysis or matchers. Each function takes what must match after it as a closure, so
//! returning a mismatch is backtracking.

use std::cell::Cell;
use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use crate::analysis::{Extent, Function, Options, Separator};
use crate::syntax::tree::{Assertion, EmptyTurn, Greed, Iteration, Kind, Look, Node, Repeat, Side, Test, Tree};
use crate::unicode::{CharSet, Unit};

/// It takes exponential time, and a frame of the call stack for each step. A subject that needs more is given up.
const MAX_STEPS: usize = 100_000;
const MAX_DEPTH: usize = 1500;

#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// From group 0.
    pub groups: Vec<Option<Range<usize>>>,
    pub lastindex: Option<usize>,
    pub pattern: usize,
}

#[derive(Clone)]
struct State {
    at: usize,
    start: usize,
    groups: Vec<Option<Range<usize>>>,
    /// Where each group last opened.
    opened: Vec<usize>,
    lastindex: Option<usize>,
    /// The groups being called, the innermost last.
    calls: Vec<u32>,
}

impl State {
    fn opening(&self, group: u32) -> State {
        let mut state = self.clone();
        state.opened[group as usize] = self.at;
        state
    }
}

enum Failure {
    Mismatch,
    /// Backtracking reached a `(*SKIP)` at this position, within so many calls.
    Skip {
        at: usize,
        calls: usize,
    },
    GaveUp,
}

type Outcome = Result<State, Failure>;
type Then<'a> = &'a dyn Fn(&State) -> Outcome;

struct Matcher<'a> {
    tree: &'a Tree,
    subject: &'a [u8],
    search_start: usize,
    steps: &'a Cell<usize>,
    depth: Cell<usize>,
}

/// The matches of `trees` in one subject. `None` if that takes too long.
pub fn matches(trees: &[&Tree], options: &Options, subject: &[u8]) -> Option<Vec<Answer>> {
    let starts = char_starts(subject, trees[0].unit);
    let offset = |index: usize| starts.get(index).copied().unwrap_or(subject.len());
    let (pos, subject) = (offset(options.pos), &subject[..offset(options.endpos.unwrap_or(usize::MAX))]);
    let is_anchored = matches!(options.function, Function::Match | Function::FullMatch);
    let most = if is_anchored || options.function == Function::Search { 1 } else { usize::MAX };
    let (mut answers, steps) = (Vec::new(), &Cell::new(0));
    let (mut at, mut search_start, mut must_advance) = (pos, pos, false);
    while answers.len() < most.min(options.limit.unwrap_or(most)) && at <= subject.len() && !(is_anchored && at > pos) {
        let attempt =
            trees.iter().enumerate().filter(|_| starts.binary_search(&at).is_ok()).find_map(|(pattern, tree)| {
                let matcher = Matcher { tree, subject, search_start, steps, depth: Cell::new(0) };
                match matcher.attempt(options, at, must_advance) {
                    Err(Failure::Mismatch) => None,
                    outcome => Some(outcome.map(|state| (pattern, state))),
                }
            });
        match attempt {
            Some(Ok((pattern, mut state))) => {
                let is_empty = state.start == state.at;
                let skips = is_empty && trees[0].iteration == Iteration::SkipAfterEmpty;
                let touches_last = !answers.is_empty() && state.at == search_start;
                at = state.at + usize::from(skips);
                if !(skips
                    && (options.function == Function::Split || options.function == Function::Sub && touches_last))
                {
                    (search_start, must_advance, state.groups[0]) = (state.at, is_empty, Some(state.start..state.at));
                    answers.push(Answer { groups: state.groups, lastindex: state.lastindex, pattern });
                }
            }
            Some(Err(Failure::GaveUp)) => return None,
            Some(Err(Failure::Skip { at: skip, .. })) => at = skip.max(at + 1),
            Some(Err(Failure::Mismatch)) | None => at += 1,
        }
    }
    Some(answers)
}

/// Where each character starts, and the end.
fn char_starts(subject: &[u8], unit: Unit) -> Vec<usize> {
    std::iter::successors(Some(0), |&at| Some(char_at(subject, unit, at)?.1)).collect()
}

/// The character at `at`, and where it ends.
fn char_at(subject: &[u8], unit: Unit, at: usize) -> Option<(u32, usize)> {
    let chunk = subject.get(at..subject.len().min(at + 4))?.utf8_chunks().next()?;
    Some(match chunk.valid().chars().next() {
        _ if unit == Unit::Byte => (subject[at].into(), at + 1),
        Some(character) => (character.into(), at + character.len_utf8()),
        None => (0xDC00 + u32::from(subject[at]), at + 1),
    })
}

fn require(condition: bool) -> Result<(), Failure> {
    if condition { Ok(()) } else { Err(Failure::Mismatch) }
}

/// `first`, or if that is a mismatch `second`.
fn either(first: Outcome, second: impl FnOnce() -> Outcome) -> Outcome {
    if matches!(first, Err(Failure::Mismatch)) { second() } else { first }
}

/// The first of `outcomes` that is no mismatch.
fn first(mut outcomes: impl Iterator<Item = Outcome>) -> Outcome {
    outcomes.find(|outcome| !matches!(outcome, Err(Failure::Mismatch))).unwrap_or(Err(Failure::Mismatch))
}

fn done(state: &State) -> Outcome {
    Ok(state.clone())
}

impl Matcher<'_> {
    fn attempt(&self, options: &Options, at: usize, must_advance: bool) -> Outcome {
        let is_edge = |neighbour: Option<u32>| match options.extent {
            Extent::Any => true,
            Extent::Words => neighbour.is_none_or(|character| !self.tree.word.contains(character)),
            Extent::Lines => neighbour.is_none_or(|character| character == 10 && options.separator != Separator::Nul),
        };
        require(is_edge(self.before(at).map(|before| before.0)))?;
        let groups = vec![None; self.tree.groups as usize + 1];
        let state = State { at, start: at, opened: vec![0; groups.len()], groups, lastindex: None, calls: Vec::new() };
        self.node(&self.tree.root, &state, &|state| {
            require(is_edge(self.after(state.at).map(|after| after.0)))?;
            require(options.function != Function::FullMatch || state.at == self.subject.len())?;
            require(!must_advance || state.at != self.search_start)?;
            done(state)
        })
    }

    fn after(&self, at: usize) -> Option<(u32, usize)> {
        char_at(self.subject, self.tree.unit, at)
    }

    /// The character that ends at `at`, and where it starts.
    fn before(&self, at: usize) -> Option<(u32, usize)> {
        (at.saturating_sub(4)..at).find_map(|start| {
            char_at(&self.subject[..at], self.tree.unit, start)
                .filter(|found| found.1 == at)
                .map(|found| (found.0, start))
        })
    }

    fn node(&self, node: &Node, state: &State, then: Then) -> Outcome {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > MAX_STEPS || self.depth.get() > MAX_DEPTH {
            return Err(Failure::GaveUp);
        }
        self.depth.set(self.depth.get() + 1);
        let outcome = self.kind(&node.kind, state, then);
        self.depth.set(self.depth.get() - 1);
        outcome
    }

    fn kind(&self, kind: &Kind, state: &State, then: Then) -> Outcome {
        let go_to = |end: Option<usize>| then(&State { at: end.ok_or(Failure::Mismatch)?, ..state.clone() });
        let next_if = |test: &dyn Fn(u32) -> bool| self.after(state.at).filter(|next| test(next.0)).map(|next| next.1);
        match kind {
            Kind::Empty | Kind::PatternEnd(_) => then(state),
            Kind::Char(character) => go_to(next_if(&|next| next == *character)),
            Kind::Set(set) => go_to(next_if(&|next| set.contains(next))),
            Kind::AnyByte => go_to((state.at < self.subject.len()).then_some(state.at + 1)),
            Kind::Grapheme => go_to(self.cluster_end(state.at)),
            Kind::Sequence(items) => self.sequence(items, state, then),
            Kind::Alternation(branches) => first(branches.iter().map(|branch| self.node(branch, state, then))),
            Kind::Repeat(repeat) if repeat.greed == Greed::Possessive => {
                then(&self.turns(repeat, 0, None, state, &done)?)
            }
            Kind::Repeat(repeat) => self.turns(repeat, 0, None, state, then),
            Kind::Group(number, body) => self.node(body, &state.opening(*number), &|inner| {
                let mut closed = State { lastindex: Some(*number as usize), ..inner.clone() };
                closed.groups[*number as usize] = Some(state.at..inner.at);
                then(&closed)
            }),
            Kind::Atomic(body) => then(&self.node(body, state, &done)?),
            Kind::Assertion(assertion) => go_to(self.holds(assertion, state.at).then_some(state.at)),
            Kind::Look(look) if look.negated => go_to(self.test(look, state)?.is_none().then_some(state.at)),
            Kind::Look(look) => then(&self.look(look, state)?),
            Kind::Backreference(number, folding) => {
                let Range { start: mut from, end } = state.groups[*number as usize].clone().ok_or(Failure::Mismatch)?;
                let mut at = state.at;
                while let Some((wanted, next)) = char_at(&self.subject[..end], self.tree.unit, from) {
                    (from, at) = (
                        next,
                        self.after(at).filter(|found| folding.same(wanted, found.0)).ok_or(Failure::Mismatch)?.1,
                    );
                }
                go_to(Some(at))
            }
            Kind::Conditional(conditional) => {
                let (holds, state) = match &conditional.test {
                    Test::GroupIsSet(number) => (state.groups[*number as usize].is_some(), state.clone()),
                    Test::OpenGroupIsSet(number) => {
                        let (last, opened) = (&state.groups[*number as usize], state.opened[*number as usize]);
                        (last.as_ref().is_some_and(|last| last.end >= opened), state.clone())
                    }
                    Test::InCall(group) => {
                        (state.calls.last().is_some_and(|&last| group.is_none_or(|group| group == last)), state.clone())
                    }
                    Test::Never => (false, state.clone()),
                    Test::Look(look) => {
                        self.test(look, state)?.map_or((look.negated, state.clone()), |state| (!look.negated, state))
                    }
                };
                self.node(if holds { &conditional.yes } else { &conditional.no }, &state, then)
            }
            Kind::Call(number) => self.call(*number, state, then),
            Kind::ResetStart => then(&State { start: state.at, ..state.clone() }),
            Kind::Skip => either(then(state), || Err(Failure::Skip { at: state.at, calls: state.calls.len() })),
        }
    }

    fn sequence(&self, items: &[Node], state: &State, then: Then) -> Outcome {
        let Some((item, rest)) = items.split_first() else { return then(state) };
        self.node(item, state, &|state| self.sequence(rest, state, then))
    }

    /// Goes on after `count` turns. `last_start` is where the last one began, if being empty would make it the last.
    fn turns(&self, repeat: &Repeat, count: u32, last_start: Option<usize>, state: &State, then: Then) -> Outcome {
        let is_checked = match repeat.empty_turn {
            EmptyTurn::Optional => count >= repeat.min,
            EmptyTurn::Unbounded => repeat.max.is_none() && count + 1 >= repeat.min,
        };
        let turn = || {
            self.node(&repeat.body, state, &|next| {
                self.turns(repeat, count + 1, is_checked.then_some(state.at), next, then)
            })
        };
        match repeat.greed {
            _ if count < repeat.min => turn(),
            _ if Some(count) == repeat.max || last_start == Some(state.at) => then(state),
            Greed::Lazy => either(then(state), turn),
            Greed::Greedy | Greed::Possessive => either(turn(), || then(state)),
        }
    }

    /// The state after the body has matched, back at the position where the lookaround stands.
    fn look(&self, look: &Look, state: &State) -> Outcome {
        let inner = match &look.side {
            Side::Ahead(body) => self.node(body, state, &done),
            Side::Behind(branches) => first(branches.iter().map(|branch| {
                let back = std::iter::successors(Some(state.at), |&at| Some(self.before(at)?.1));
                let starts: Vec<usize> = back.take(branch.max as usize + 1).skip(branch.min as usize).collect();
                // As in PCRE2, the end of a fixed length is not checked. It differs only after a `\C` inside a character.
                let ends_here = |inner: &State| {
                    require(inner.at == state.at || branch.min == branch.max).and_then(|()| done(inner))
                };
                first(
                    starts.iter().rev().map(|&at| self.node(&branch.body, &State { at, ..state.clone() }, &ends_here)),
                )
            })),
        };
        Ok(State { at: state.at, ..inner? })
    }

    /// As [`Matcher::look`], where a failure is an answer, and so is the end of a `(*SKIP)`.
    fn test(&self, look: &Look, state: &State) -> Result<Option<State>, Failure> {
        match self.look(look, state) {
            Err(Failure::GaveUp) => Err(Failure::GaveUp),
            outcome => Ok(outcome.ok()),
        }
    }

    fn call(&self, number: u32, state: &State, then: Then) -> Outcome {
        let body = self.tree.root.descendants().find_map(|node| match &node.kind {
            Kind::Group(own, body) if *own == number => Some(&**body),
            _ => None,
        });
        let called = State { calls: [&state.calls[..], &[number]].concat(), ..state.clone() };
        let returned = |inner: &State| then(&State { at: inner.at, start: inner.start, ..state.clone() });
        match self.node(body.unwrap_or(&self.tree.root), &called, &returned) {
            Err(Failure::Skip { calls, .. }) if calls > state.calls.len() => Err(Failure::Mismatch),
            outcome => outcome,
        }
    }

    fn holds(&self, assertion: &Assertion, at: usize) -> bool {
        let (before, after) = self.subject.split_at(at);
        let is_boundary = |word: &CharSet| {
            self.before(at).is_some_and(|before| word.contains(before.0))
                != self.after(at).is_some_and(|after| word.contains(after.0))
        };
        match assertion {
            Assertion::SubjectStart => before.is_empty(),
            Assertion::SubjectEnd => after.is_empty(),
            Assertion::SubjectEndOrFinalNewline => after.is_empty() || after == b"\n",
            Assertion::LineStart => before.is_empty() || before.ends_with(b"\n"),
            Assertion::InnerLineStart => before.is_empty() || before.ends_with(b"\n") && !after.is_empty(),
            Assertion::LineEnd => after.is_empty() || after.starts_with(b"\n"),
            Assertion::SearchStart => at == self.search_start,
            Assertion::WordBoundary(word) => is_boundary(word),
            Assertion::NotWordBoundary(word) => !is_boundary(word),
        }
    }

    fn cluster_end(&self, at: usize) -> Option<usize> {
        let text = self.subject[at..].utf8_chunks().next()?.valid();
        let length = match self.tree.unit {
            Unit::Byte => 1 + usize::from(text.starts_with("\r\n")),
            Unit::Utf8 => text.graphemes(true).next().map_or(1, str::len),
        };
        Some(at + length)
    }
}
