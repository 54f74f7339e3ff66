//! Finds the spans to hide in one input, which comes in pieces.
//!
//! Each of two [`View`]s searches its own version of the text, and reports hits by their offsets in the input. A hit
//! counts if its rule needs no keyword, or one has been seen by the end of its match. Hits that overlap become one span,
//! which is given out once both views have decided all text up to its end.

use std::ops::Range;
use std::thread;

use pyre_engine::block::{GaveUp, Query};
use pyre_engine::stream::More;

use super::view::{Hit, View};
use crate::input::render::Stripping;
use crate::job::{Redact, Role};
use crate::system::spawn_apart;

/// Less text than this is not worth starting a thread for.
const LEAST_SHARED_BYTES: usize = 64 << 10;

pub struct SecretFinder<'a> {
    job: &'a Redact,
    as_it_is: View<'a>,
    without_markup: View<'a>,
    /// The hits whose spans have not been given out.
    hits: Vec<Hit>,
    /// The offset before which both views had decided all text, when the hits were last gone through.
    searched: u64,
    /// The offset before which all spans have been given out.
    released: u64,
}

impl<'a> SecretFinder<'a> {
    pub fn new(job: &'a Redact, query: &Query) -> SecretFinder<'a> {
        let [as_it_is, without_markup] = [Stripping::LineEnds, Stripping::Markup].map(|how| View::new(job, query, how));
        SecretFinder { job, as_it_is, without_markup, hits: Vec::new(), searched: 0, released: 0 }
    }

    /// Goes to the start of another input.
    pub fn reset(&mut self) {
        self.as_it_is.reset();
        self.without_markup.reset();
        self.hits.clear();
        (self.searched, self.released) = (0, 0);
    }

    /// Takes the next `text` of the input, and calls `each` with the spans that have become decided, in order. Gives the
    /// offset before which there is no other.
    pub fn feed(&mut self, text: &[u8], more: More, each: impl FnMut(Range<u64>)) -> Result<u64, GaveUp> {
        self.search(text, more)?;
        self.hits.extend(self.as_it_is.take_hits().chain(self.without_markup.take_hits()));
        let searched = self.as_it_is.decided().min(self.without_markup.decided());
        if searched > self.searched || more == More::Never {
            self.searched = self.searched.max(searched);
            self.release(each);
        }
        Ok(self.released)
    }

    fn search(&mut self, text: &[u8], more: More) -> Result<(), GaveUp> {
        let (SecretFinder { job, as_it_is, without_markup, .. }, mut other_result) = (self, None);
        let result = thread::scope(|scope| {
            if text.len() >= LEAST_SHARED_BYTES && job.may_use_threads {
                spawn_apart(scope, || other_result = Some(as_it_is.search(text, more)));
            }
            without_markup.search(text, more)
        });
        other_result.unwrap_or_else(|| as_it_is.search(text, more)).and(result)
    }

    fn has_keyword(&self, hit: &Hit) -> bool {
        let Role::Secret { keywords, .. } = &self.job.secrets.roles[hit.pattern] else {
            unreachable!("only secrets are hits")
        };
        let is_seen = |view: &View, keyword| view.first_end_of(keyword).is_some_and(|end| end <= hit.match_end);
        keywords.is_empty()
            || keywords.iter().any(|&one| is_seen(&self.as_it_is, one) || is_seen(&self.without_markup, one))
    }

    fn release(&mut self, mut each: impl FnMut(Range<u64>)) {
        let (mut hits, mut limit) = (std::mem::take(&mut self.hits), self.searched);
        hits.retain(|hit| {
            let (counts, may_yet_count) = (self.has_keyword(hit), hit.match_end > self.searched);
            if may_yet_count && !counts {
                limit = limit.min(hit.span.start);
            }
            // A view that has guessed at an unfinished line reports its hits again once that is finished.
            (counts || may_yet_count) && hit.span.end > self.released
        });
        hits.sort_by_key(|hit| hit.span.start);
        let mut done = 0;
        while let Some(first) = hits.get(done).filter(|first| first.span.start < limit) {
            let mut span = first.span.start.max(self.released)..first.span.end;
            let mut overlapping = 1;
            while let Some(next) = hits.get(done + overlapping).filter(|next| next.span.start < span.end) {
                (span.end, overlapping) = (span.end.max(next.span.end), overlapping + 1);
            }
            if span.end > limit {
                limit = span.start;
                break;
            }
            each(span);
            done += overlapping;
        }
        hits.drain(..done);
        (self.hits, self.released) = (hits, self.released.max(limit));
    }
}
