//! Puts the strategy's choices into words, by asking the same questions that a search asks.

use std::fmt;

use super::counters::{Counter, Counters};
use super::matchers::SetMatchers;
use super::skip_choice::SkipChoice;
use super::task::{Proof, Task};
use super::verifier::{FirstMatcher, Verifier};
use super::window_choice::{Filter, WindowChoice};
use crate::analysis::{ByteSet, Literal, Shape, Widths};
use crate::prefilter::{Search, Skipper};

/// A larger set of characters beyond ASCII is shown as its bytes.
const MAX_SPELLED_CHARS: usize = 8;
/// A longer list of literals is cut.
const MAX_LITERALS: usize = 12;

/// The choices for a text, as they stand.
pub(crate) struct Report {
    /// Each in quotes, with a set of bytes in brackets.
    pub literals: Vec<String>,
    /// In the order in which text passes through them.
    pub stages: Vec<Stage>,
    pub outside_promise: Option<&'static str>,
    instructions: String,
}

pub(crate) struct Stage {
    pub name: &'static str,
    reason: String,
}

/// What the scanners of one query have chosen and done.
#[derive(Default)]
pub(crate) struct Trace {
    /// Each choice that some scanner made, once.
    choices: Vec<String>,
    counters: Counters,
}

fn stage(name: &'static str, reason: impl Into<String>) -> Stage {
    Stage { name, reason: reason.into() }
}

impl Report {
    pub fn new(task: &Task, skips: &mut SkipChoice, windows: &mut WindowChoice, verifier: &mut Verifier) -> Report {
        let (mut literals, mut stages, end) = (Vec::new(), Vec::new(), task.text.len());
        let (mut is_proven, is_active) = (false, skips.active(task, end).is_some());
        if let Some((skipper, _)) =
            skips.skipper(task, Widths::Shortest, 0, 0).filter(|_| !windows.starts_from_end(task, end))
        {
            literals = spell_all(skipper);
            stages.push(skip_stage(skipper, &literals, is_active));
            is_proven = is_active && !Verifier::is_needed(task, SkipChoice::proof(task, skipper, 0));
        }
        if !is_proven {
            let filter = windows.choose(task, end, 0, &[]);
            let (stage, proof) = window_stage(task, filter, windows);
            stages.push(stage);
            let is_run = proof != Proof::None && matches!(task.matchers.plan.shape, Shape::Run { .. });
            if Verifier::is_needed(task, proof) && !is_run {
                stages.extend(matcher_stages(task, verifier));
            }
        }
        let (outside_promise, instructions) =
            (task.matchers.plan.outside_promise(), task.matchers.instructions().description());
        Report { literals, stages, outside_promise, instructions }
    }

    pub fn of_set(set: &SetMatchers) -> Report {
        let (rules, unfiltered) = (set.len(), set.prefilter.unfiltered.len());
        let reason = format!("it finds the literals of {} of {rules} patterns in one pass", rules - unfiltered);
        let shared =
            (unfiltered > 0).then(|| stage("a search of all text", format!("{unfiltered} patterns have no literal")));
        let own = stage("each pattern's own matcher", "it is compiled when its literal first turns up");
        let stages = [stage("a set prefilter", reason)].into_iter().chain(shared).chain([own]).collect();
        let mut literals = Report::literals_of_rules(set).concat();
        if literals.len() > MAX_LITERALS {
            let more = literals.drain(MAX_LITERALS..).count();
            literals.push(format!("{more} more"));
        }
        Report { literals, stages, outside_promise: None, instructions: set.instructions.description() }
    }

    /// For each rule, as [`Report::literals`] has them.
    pub fn literals_of_rules(set: &SetMatchers) -> Vec<Vec<String>> {
        set.prefilter.literals().iter().map(|literals| spell_list(literals)).collect()
    }

    /// All that has been counted.
    pub fn counters(skips: &SkipChoice, windows: &WindowChoice, verifier: &Verifier) -> Counters {
        let mut counters = verifier.counters.clone();
        counters.add(
            Counter::Pauses,
            windows.effectiveness.iter().chain([&skips.effectiveness]).map(|each| each.pauses).sum(),
        );
        counters.add(Counter::MemoizedRuns, verifier.memoized_runs() as usize);
        counters.add(Counter::FieldRows, verifier.rows_of_fields() as usize);
        counters
    }
}

fn skip_stage(skipper: &Skipper, literals: &[String], is_active: bool) -> Stage {
    let tells = match skipper.offset {
        _ if !is_active => "paused, since it cost more than it saved",
        _ if skipper.is_complete => "a hit is a match",
        Some(_) => "a hit tells where a match would start",
        None => "the start is looked for before each hit",
    };
    match skipper.search {
        Search::Literals(_) => {
            let wider = if skipper.absent.set.is_empty() { "" } else { ", or a form of it with wider characters" };
            stage("a literal prefilter", format!("every match holds {}{wider}; {tells}", literals.join(" or ")))
        }
        Search::Keywords(_) => {
            stage("a keyword prefilter", format!("matches begin in too many ways for literals; {tells}"))
        }
    }
}

/// The stage, and what it proves of its candidates in ASCII text.
fn window_stage(task: &Task, filter: Filter, windows: &mut WindowChoice) -> (Stage, Proof) {
    let is_exact = task.accelerators.is_some_and(|accelerators| accelerators.loose.is_exact())
        && match filter {
            Filter::FirstBytes | Filter::SubjectStarts => false,
            Filter::Streams => windows.streams().is_some_and(|streams| streams.program.exact),
            Filter::ReverseDfa | Filter::FromEnd => windows.dfa().is_some_and(|dfa| dfa.is_exact()),
        };
    let (name, reason) = match filter {
        Filter::FirstBytes if task.accelerators.is_none() => {
            ("a first-byte prefilter", "the text is short, or the pattern allows no other")
        }
        Filter::FirstBytes => {
            ("a first-byte prefilter", "bit streams do not apply, and too little is wasted to pay for a DFA")
        }
        Filter::SubjectStarts => ("the start of each subject", "the pattern is tied to it"),
        Filter::Streams => ("bit streams", "they test the pattern at every position for less than a DFA"),
        Filter::ReverseDfa => {
            ("the reverse DFA", "other prefilters do not apply, or let too many false candidates through")
        }
        Filter::FromEnd => ("the reverse DFA, from the end", "the pattern is tied to the end, or the subject is short"),
    };
    let (candidates, proof) =
        if is_exact { ("are matches", Proof::NarrowStart) } else { ("must be checked", Proof::None) };
    (stage(name, format!("{reason}; the candidates {candidates}")), proof)
}

fn matcher_stages(task: &Task, verifier: &mut Verifier) -> impl Iterator<Item = Stage> {
    let first = match verifier.first_matcher(task, Proof::None, task.text.len()) {
        FirstMatcher::None => None,
        FirstMatcher::OnePass(_) => {
            Some(stage("the one-pass matcher", "the pattern is small, and has few choices to retry"))
        }
        FirstMatcher::Dfa(_) => Some(stage("the forward DFA", "it does less work than the other matchers")),
    };
    first.into_iter().chain([stage("the backtracker", "it decides whatever the others cannot")])
}

impl Trace {
    pub fn record(&mut self, report: &Report, counters: &Counters) {
        let promise = report.outside_promise.map(|reason| format!("a work budget: the pattern has {reason}"));
        let stages = report.stages.iter().map(|stage| format!("{}: {}", stage.name, stage.reason));
        for line in [format!("vector instructions: {}", report.instructions)].into_iter().chain(stages).chain(promise) {
            if !self.choices.contains(&line) {
                self.choices.push(line);
            }
        }
        self.add(counters);
    }

    pub fn add(&mut self, counters: &Counters) {
        self.counters += counters;
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.choices.iter().try_for_each(|choice| writeln!(formatter, "{choice}"))?;
        self.counters.labelled().try_for_each(|(label, count)| writeln!(formatter, "{count:>14} {label}"))
    }
}

fn spell_all(skipper: &Skipper) -> Vec<String> {
    let Search::Literals(search) = &skipper.search else { return Vec::new() };
    spell_list(&search.literals.literals)
}

fn spell_list(literals: &[Literal]) -> Vec<String> {
    let possible: Vec<&Literal> = literals.iter().filter(|literal| !literal.contains(&ByteSet::EMPTY)).collect();
    let more = (possible.len() > MAX_LITERALS).then(|| format!("{} more", possible.len() - MAX_LITERALS));
    possible.iter().take(MAX_LITERALS).map(|literal| format!("\"{}\"", spell(literal))).chain(more).collect()
}

fn spell(literal: &Literal) -> String {
    let (mut text, mut rest) = (String::new(), &literal[..]);
    while let Some(set) = rest.first() {
        let length = set.iter().next().map_or(1, |lead| lead.leading_ones().max(1) as usize);
        let (spelled, length) = match rest.get(..length).filter(|_| length > 1).and_then(wide_chars) {
            Some(characters) if characters.chars().count() == 1 => (characters, length),
            Some(characters) => (format!("[{characters}]"), length),
            None if *set == ByteSet::single(b'[') => (r"\[".to_owned(), 1),
            None => match set.iter().collect::<Vec<_>>()[..] {
                [byte @ b' '..=b'~'] => (char::from(byte).to_string(), 1),
                [byte] => (byte.escape_ascii().to_string(), 1),
                _ => (format!("[{}]", spell_set(set)), 1),
            },
        };
        text += &spelled;
        rest = &rest[length..];
    }
    text
}

/// The characters that a byte from each of `sets` makes, if they are few.
fn wide_chars(sets: &[ByteSet]) -> Option<String> {
    (sets.iter().map(ByteSet::len).product::<usize>() <= MAX_SPELLED_CHARS).then_some(())?;
    let extended = |heads: Vec<Vec<u8>>, set: &ByteSet| -> Vec<Vec<u8>> {
        heads.iter().flat_map(|head| set.iter().map(move |byte| [&head[..], &[byte]].concat())).collect()
    };
    String::from_utf8(sets.iter().fold(vec![Vec::new()], extended).concat()).ok()
}

fn spell_set(set: &ByteSet) -> String {
    let members: Vec<u8> = set.iter().collect();
    let range = |run: &[u8]| match run {
        [first, _, .., last] => format!("{}-{}", first.escape_ascii(), last.escape_ascii()),
        _ => run.escape_ascii().to_string(),
    };
    members.chunk_by(|one, next| one + 1 == *next).map(range).collect()
}
