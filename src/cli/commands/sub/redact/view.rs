//! The search for secrets in one version of an input's text.

use std::mem::{replace, take};
use std::ops::ControlFlow::Continue;
use std::ops::Range;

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
    notes: Notes<'a>,
    decided: u64,
}

/// What a view has found in one more piece of text. Its places are offsets in the input.
pub struct Findings {
    pub hits: Vec<Hit>,
    /// The patterns that are keywords and have had their first match, each with the end of that.
    pub keywords: Vec<(usize, u64)>,
    /// No later hit starts before this offset.
    pub decided: u64,
}

/// A match of a secret. Its places are offsets in the input.
pub struct Hit {
    pub pattern: usize,
    /// What is to be hidden.
    pub span: Range<u64>,
    pub match_end: u64,
}

/// Turns matches into the next findings.
struct Notes<'a> {
    job: &'a Redact,
    hits: Vec<Hit>,
    keywords: Vec<(usize, u64)>,
    /// For each pattern, whether it is a keyword that has been reported.
    is_reported: Vec<bool>,
}

impl<'a> View<'a> {
    pub fn new(job: &'a Redact, query: &Query, stripping: Stripping) -> View<'a> {
        let notes =
            Notes { job, hits: Vec::new(), keywords: Vec::new(), is_reported: vec![false; job.secrets.roles.len()] };
        let (stripper, stream) = (Stripper::new(stripping), Stream::new(query));
        View { query: query.clone(), stripper, stream, guessing_stream: None, notes, decided: 0 }
    }

    /// Searches on, with the next `raw` text of the input. After [`More::Never`] it is ready for another input.
    pub fn search(&mut self, raw: &[u8], more: More) -> Result<Findings, GaveUp> {
        self.stripper.push(raw, more == More::Never);
        self.search_stripped(more)?;
        if more == More::Ready && self.stripper.pushed() - self.decided > self.notes.job.most_undecided as u64 {
            // Some of that may only have been left for later, and must not count against the limit.
            self.search_stripped(More::Pending)?;
        }
        let findings = Findings {
            hits: take(&mut self.notes.hits),
            keywords: take(&mut self.notes.keywords),
            decided: self.decided,
        };
        if more == More::Never {
            self.stripper.reset();
            self.stream.reset();
            self.notes.is_reported.fill(false);
            self.decided = 0;
        }
        Ok(findings)
    }

    fn search_stripped(&mut self, more: More) -> Result<(), GaveUp> {
        let progress = self.notes.search(&mut self.stream, &self.stripper.stripped, 0, more)?;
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
            self.notes.search(stream, &guess.stripped, self.stripper.stripped.text().len(), More::Pending)?;
        self.decided = self.decided.max(raw_decided(&guess, progress));
        Ok(())
    }
}

impl Notes<'_> {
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
            if !replace(&mut self.is_reported[pattern], true) {
                self.keywords.push((pattern, text.raw_end(found.span().end)));
            }
            return;
        };
        let span = found.group(group).unwrap_or(found.span());
        let start = span.start.max(from).min(span.end);
        // Line ends at the edges stay, so that the lines around a secret keep theirs.
        let secret = &text.text()[start..span.end];
        let is_text = |byte: &u8| !matches!(byte, b'\r' | b'\n');
        let Some((first, last)) = secret.iter().position(is_text).zip(secret.iter().rposition(is_text)) else {
            return;
        };
        let end = start + last + 1;
        let span = text.raw_range(start + first..end);
        let match_end = if end == found.span().end { span.end } else { text.raw_end(found.span().end) };
        self.hits.push(Hit { pattern, span, match_end });
    }
}

fn raw_decided(stripper: &Stripper, progress: Progress) -> u64 {
    let (text, decided) = (&stripper.stripped, progress.groups_decided);
    if decided < text.text().len() { text.raw_start(decided) } else { stripper.offset() }
}
