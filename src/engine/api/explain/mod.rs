//! Tells a person what a pattern means, how it will be matched, and why a subject does not match.
//!
//! `outline` lays the tree out in rows, `words` describes one node, and `attempt` reports on one subject.

mod attempt;
mod outline;
mod words;

use std::sync::Arc;

use crate::analysis::{Reach, Undecided};
use crate::block::{Extent, Function, Separator};
use crate::search::Searcher;
use crate::strategy::Goal;
use crate::syntax::{decode, excerpt};
use crate::unicode::Unit;
use crate::{Error, Flags, Match, Pattern, Text};

/// The choices that are explained are those for an input of this many bytes.
const LARGE_INPUT: u64 = 1 << 30;

impl<S: ?Sized + Text> Pattern<S> {
    /// The pattern as a tree in plain words, then its groups and flags, the literals and matchers chosen for it, and
    /// its worst-case cost. The text is for people: its form may change.
    ///
    /// ```
    /// use pyre_engine::{Pattern, block::Extent};
    ///
    /// let explanation = Pattern::new(r"id=\d+")?.explain(Extent::Any);
    /// assert!(explanation.contains("a digit, one or more times"));
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn explain(&self, extent: Extent) -> String {
        let matchers = Arc::new(self.compile(Function::Search, true, extent));
        let report = Searcher::new(matchers, Separator::Lf).report(&[], LARGE_INPUT);
        let kind = if self.tree().unit == Unit::Byte { "bytes" } else { "text" };
        let groups = (1..=self.groups()).map(|number| words::group_label(&self.parsed().names, number));
        let cost = match report.outside_promise {
            None => "linear in the subject: inside the linear-time promise".to_owned(),
            Some(reason) => format!("outside the linear-time promise ({reason}): a work budget bounds it"),
        };
        let undecided = match Reach::of(self.tree()).undecided() {
            Undecided::Bytes(most) => format!("leaves at most {} bytes undecided", most.saturating_add(1)),
            Undecided::Line => "leaves at most one line undecided".to_owned(),
            Undecided::Lines => "leaves a bounded number of lines undecided".to_owned(),
            Undecided::Unbounded => {
                "has no bound on the text that it leaves undecided, which is held in memory".to_owned()
            }
        };
        let facts = [
            ("Syntax", format!("{}, a {kind} pattern", self.dialect())),
            ("Flags", list(self.flags().iter_names().map(|(name, _)| name.to_owned()), ", ")),
            ("Groups", list(groups, ", ")),
            ("Literals", list(report.literals, ", ")),
            ("Matchers", list(report.stages.iter().map(|stage| stage.name.to_owned()), "; then ")),
            ("Cost", cost),
            ("Stream", undecided),
        ];
        let mut text = outline::outline(self.parsed(), &self.characters());
        text.extend(demand(extent).map(|demand| format!("The match must be {demand}.\n")));
        text.push('\n');
        text.extend(facts.map(|(label, value)| format!("{:10}{value}\n", format!("{label}:"))));
        text
    }

    /// Whether a search finds a match in `subject`, and a report for people: what each group matched, or how far the
    /// best attempt got, with a caret in the pattern and one in the subject.
    ///
    /// ```
    /// use pyre_engine::{Pattern, block::Extent};
    ///
    /// let (matched, report) = Pattern::new(r"id=\d+")?.explain_against("id=x", Extent::Any)?;
    /// assert!(!matched && report.contains(r#"It needed a digit, and found "x"."#));
    /// # Ok::<(), pyre_engine::Error>(())
    /// ```
    pub fn explain_against(&self, subject: &S, extent: Extent) -> Result<(bool, String), Error> {
        let mut searcher = Searcher::new(Arc::new(self.compile(Function::Search, true, extent)), Separator::None);
        searcher.begin(subject.as_ref(), Goal::Matches, 0..usize::MAX);
        if let Some(found) = searcher.next(subject.as_ref())? {
            return Ok((true, attempt::success(&Match::new(self, subject, 0..subject.as_ref().len(), found))));
        }
        let report = match (demand(extent), self.search(subject)?) {
            (Some(demand), Some(found)) => attempt::wrong_extent(&found, demand),
            _ => attempt::failure(self.parsed(), &self.characters(), subject.as_ref())? + &self.flag_advice(subject),
        };
        Ok((false, report))
    }

    /// Names a flag that is all that `subject` lacks for a match, if there is one.
    fn flag_advice(&self, subject: &S) -> String {
        const ADVICE: [(Flags, &str); 3] = [
            (Flags::IGNORECASE, "It would match if case were ignored: the flag (?i).\n"),
            (Flags::DOTALL, "It would match if . took a newline too: the flag (?s).\n"),
            (Flags::MULTILINE, "It would match if ^ and $ held at each line: the flag (?m).\n"),
        ];
        let helps = |flag| matches!(self.with_flag(flag).and_then(|pattern| pattern.search(subject)), Ok(Some(_)));
        let advice = ADVICE.iter().find(|&&(flag, _)| !self.flags().contains(flag) && helps(flag));
        advice.map_or("", |advice| advice.1).to_owned()
    }

    fn characters(&self) -> Vec<u32> {
        decode(self.pattern().as_ref(), self.tree().unit)
    }
}

fn demand(extent: Extent) -> Option<&'static str> {
    match extent {
        Extent::Any => None,
        Extent::Words => Some("a whole word"),
        Extent::Lines => Some("a whole line"),
    }
}

fn list(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().collect();
    if items.is_empty() { "none".to_owned() } else { items.join(separator) }
}

/// Text in quotes, cut if it is long.
fn quoted(characters: &[u32], unit: Unit) -> String {
    format!("\"{}\"", shown(characters, unit, 60))
}

/// Up to `most` characters on one line. Control characters and bytes that are no text are written as escapes.
fn shown(characters: &[u32], unit: Unit, most: usize) -> String {
    let spell = |&character: &u32| match crate::unicode::utf8::escaped_byte(character) {
        Some(byte) => format!(r"\x{byte:02x}"),
        None if unit == Unit::Byte && character >= 0x80 => format!(r"\x{character:02x}"),
        None => excerpt(&[character]),
    };
    characters.iter().take(most).map(spell).chain((characters.len() > most).then(|| "...".to_owned())).collect()
}
