//! The search for secrets in one version of an input's text.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use bstr::ByteSlice;
use pyre_engine::block::{Found, GaveUp, Query};
use pyre_engine::stream::{More, Progress, Stream};

use crate::input::render::{StrippedText, Stripper, Stripping};
use crate::job::{Redact, Role};

pub struct View<'a> {
    query: Query,
    stripper: Stripper,
    stream: Stream,
    /// Searches an unfinished line, by a guess at its prefix. It is made when first needed.
    guessing_stream: Option<Stream>,
    findings: Findings<'a>,
    decided: u64,
}

/// A match of a secret. Its places are offsets in the input.
pub struct Hit {
    pub pattern: usize,
    /// What is to be hidden.
    pub span: Range<u64>,
    pub match_end: u64,
}

struct Findings<'a> {
    job: &'a Redact,
    hits: Vec<Hit>,
    /// For each pattern that is a keyword, the offset at which its first match ends.
    first_ends: Vec<Option<u64>>,
}

impl<'a> View<'a> {
    pub fn new(job: &'a Redact, query: &Query, stripping: Stripping) -> View<'a> {
        let findings = Findings { job, hits: Vec::new(), first_ends: vec![None; job.secrets.roles.len()] };
        let (stripper, stream) = (Stripper::new(stripping), Stream::new(query));
        View { query: query.clone(), stripper, stream, guessing_stream: None, findings, decided: 0 }
    }

    /// Goes to the start of another input. What has been compiled is kept.
    pub fn reset(&mut self) {
        self.stripper.reset();
        self.stream.reset();
        self.findings.first_ends.fill(None);
        self.decided = 0;
    }

    /// The offset in the input before which no later hit starts.
    pub fn decided(&self) -> u64 {
        self.decided
    }

    pub fn take_hits(&mut self) -> impl Iterator<Item = Hit> {
        self.findings.hits.drain(..)
    }

    pub fn first_end_of(&self, keyword: usize) -> Option<u64> {
        self.findings.first_ends[keyword]
    }

    /// Searches on, with the next `raw` text of the input.
    pub fn search(&mut self, raw: &[u8], more: More) -> Result<(), GaveUp> {
        self.stripper.push(raw, more == More::Never);
        let progress = self.findings.search(&mut self.stream, &self.stripper.stripped, 0, more)?;
        // A match may be under way from the last line end on, since that is never hidden.
        let is_all_decided = self.stripper.stripped.text()[progress.decided..].iter().all(|&byte| byte == b'\n');
        self.decided = self.decided.max(raw_decided(&self.stripper, progress));
        self.stripper.stripped.drop_first(progress.consumed);
        if more == More::Pending && is_all_decided { self.search_unfinished_line() } else { Ok(()) }
    }

    /// The `20` of a countdown may start a service's time, and the `#` of a prompt an escape, but neither should wait for
    /// that. So they are searched as they seem now, and again once they are known. That hides no less: what proves to be
    /// markup has no text in this view, and no match from earlier text is under way.
    fn search_unfinished_line(&mut self) -> Result<(), GaveUp> {
        let Some(guess) = self.stripper.guess_unfinished_line() else { return Ok(()) };
        let stream = self.guessing_stream.get_or_insert_with(|| Stream::new(&self.query));
        stream.reset();
        let progress =
            self.findings.search(stream, &guess.stripped, self.stripper.stripped.text().len(), More::Pending)?;
        self.decided = self.decided.max(raw_decided(&guess, progress));
        Ok(())
    }
}

impl Findings<'_> {
    /// Notes the matches that the `stream` finds, but only their parts from the position `from` on.
    fn search(
        &mut self,
        stream: &mut Stream,
        text: &StrippedText,
        from: usize,
        more: More,
    ) -> Result<Progress, GaveUp> {
        stream.matches(text.text(), more, |found| {
            self.note(&found, text, from);
            Continue(())
        })
    }

    fn note(&mut self, found: &Found, text: &StrippedText, from: usize) {
        let pattern = found.pattern();
        let Role::Secret { group, .. } = self.job.secrets.roles[pattern] else {
            self.first_ends[pattern].get_or_insert_with(|| text.raw_end(found.span().end));
            return;
        };
        let span = found.group(group).unwrap_or(found.span());
        let start = span.start.max(from).min(span.end);
        // Line ends at the edges stay, so that the lines around a secret keep theirs.
        let secret = &text.text()[start..span.end];
        let Some((first, last)) = secret.find_not_byteset(b"\r\n").zip(secret.rfind_not_byteset(b"\r\n")) else {
            return;
        };
        let span = text.raw_start(start + first)..text.raw_end(start + last + 1);
        self.hits.push(Hit { pattern, span, match_end: text.raw_end(found.span().end) });
    }
}

fn raw_decided(stripper: &Stripper, progress: Progress) -> u64 {
    let (text, decided) = (&stripper.stripped, progress.groups_decided);
    if decided < text.text().len() { text.raw_start(decided) } else { stripper.offset() }
}
