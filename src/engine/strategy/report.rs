//! Puts the strategy's choices into words, by asking the same questions that a search asks. It changes none of them.

use std::fmt;

use super::counters::Counters;
use super::matcher_choice::{Matcher, MatcherChoice};
use super::matchers::SetMatchers;
use super::skip_choice::SkipChoice;
use super::task::{Goal, Marked, Task};
use super::window_choice::{Filter, WindowChoice};
use crate::analysis::ByteSet;
use crate::backtrack::has_native_code;
use crate::dfa::Direction;
use crate::prefilter::{Literal, Search, Skipper};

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
    pub fn new(task: &Task, skips: &SkipChoice, windows: &WindowChoice, matchers: &MatcherChoice) -> Report {
        let (mut literals, mut stages, end) = (Vec::new(), Vec::new(), task.text.len());
        let is_active = skips.is_active(task, end);
        let finds_matches = skips.inspect(task, end, |skipper| {
            literals = spell_all(skipper);
            stages.push(skip_stage(skipper, &literals, is_active));
            is_active && SkipChoice::hits_are_matches(task, skipper)
        });
        if finds_matches != Some(true) {
            let (stage, marked) = window_stage(task, windows.clone().choose(task, end, None));
            stages.push(stage);
            stages.extend(matcher_stages(task, matchers.choose(task, marked)));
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
            let wider = if skipper.uneven_reach.is_none() { "" } else { ", or a form of it with wider characters" };
            stage("a literal prefilter", format!("every match holds {}{wider}; {tells}", literals.join(" or ")))
        }
        Search::Keywords(_) => {
            stage("a keyword prefilter", format!("matches begin in too many ways for literals; {tells}"))
        }
    }
}

/// The stage, and what its marks are in ASCII text.
fn window_stage(task: &Task, filter: Filter) -> (Stage, Marked) {
    let is_exact = task.accelerators.is_some_and(|accelerators| match filter {
        Filter::FirstBytes | Filter::SubjectStarts => false,
        Filter::Streams => accelerators.loose.is_exact() && task.streams().is_some_and(|program| program.exact),
        Filter::ReverseDfa => accelerators.nfa(Direction::Reverse).is_some_and(|nfa| nfa.is_exact),
    });
    let (name, reason) = match filter {
        Filter::FirstBytes if task.accelerators.is_none() => {
            ("a first-byte prefilter", "the text is short, or the pattern allows no other")
        }
        Filter::FirstBytes => {
            ("a first-byte prefilter", "its false starts have cost less than another prefilter would")
        }
        Filter::SubjectStarts => ("the start of each subject", "the pattern is tied to it"),
        Filter::Streams => ("bit streams", "they test the pattern at every position for less than a DFA"),
        Filter::ReverseDfa => {
            ("the reverse DFA", "other prefilters do not apply, or let too many false candidates through")
        }
    };
    let is_run = filter == Filter::Streams && task.goal == Goal::Matches && task.matchers.is_run();
    let (candidates, marked) = match (is_exact, is_run) {
        (true, true) => ("are matches", Marked::Runs { is_narrow: true }),
        (true, false) => ("are matches", Marked::Starts { is_narrow: true }),
        (false, _) => ("must be checked", Marked::PossibleStarts),
    };
    (stage(name, format!("{reason}; the candidates {candidates}")), marked)
}

fn matcher_stages(task: &Task, matcher: Matcher) -> Vec<Stage> {
    let form = if has_native_code(task.instructions()) {
        ", if possible as native code once it has run for a while"
    } else {
        ""
    };
    let last = stage("the backtracker", format!("it decides whatever the others cannot{form}"));
    match matcher {
        Matcher::None => Vec::new(),
        Matcher::Dfa(..) => vec![stage("the forward DFA", "it does less work than the backtracker"), last],
        Matcher::Backtracker => vec![last],
    }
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
    spell_list(&search.literals)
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
