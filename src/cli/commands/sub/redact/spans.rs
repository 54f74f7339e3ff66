//! Makes the spans to hide in one input out of the findings of its two views.
//!
//! A hit counts if its rule needs no keyword, or either view has seen one by the end of its match. Hits that overlap become
//! one span, which is given out once both views have decided all text up to its end.

use std::ops::Range;

use super::view::{Findings, Hit};
use crate::input::render::Stripping;
use crate::job::{Redact, Role};

pub struct SecretSpans<'a> {
    job: &'a Redact,
    /// The hits whose spans have not been given out.
    hits: Vec<Hit>,
    /// For each pattern that is a keyword, the offset at which its first match ends.
    first_ends: Vec<Option<u64>>,
    /// The offset before which each view has decided all text, by its [`Stripping`].
    decided: [u64; 2],
    /// The less of those, when the hits were last gone through.
    searched: u64,
    /// The offset before which all spans have been given out.
    released: u64,
}

impl<'a> SecretSpans<'a> {
    pub fn new(job: &'a Redact) -> SecretSpans<'a> {
        let first_ends = vec![None; job.secrets.roles.len()];
        SecretSpans { job, hits: Vec::new(), first_ends, decided: [0; 2], searched: 0, released: 0 }
    }

    pub fn add(&mut self, view: Stripping, findings: Findings) {
        self.hits.extend(findings.hits);
        for (keyword, end) in findings.keywords {
            let first = self.first_ends[keyword].get_or_insert(end);
            *first = end.min(*first);
        }
        self.decided[view as usize] = findings.decided;
    }

    /// The offset before which all spans have been given out.
    pub fn released(&self) -> u64 {
        self.released
    }

    /// Calls `each` with the spans that have become decided, in order.
    pub fn release(&mut self, each: impl FnMut(Range<u64>)) {
        let searched = self.decided[0].min(self.decided[1]);
        if searched > self.searched {
            self.searched = searched;
            self.release_searched(each);
        }
    }

    fn has_keyword(&self, hit: &Hit) -> bool {
        let Role::Secret { keywords, .. } = &self.job.secrets.roles[hit.pattern] else {
            unreachable!("only secrets are hits")
        };
        keywords.is_empty() || keywords.iter().any(|&one| self.first_ends[one].is_some_and(|end| end <= hit.match_end))
    }

    fn release_searched(&mut self, mut each: impl FnMut(Range<u64>)) {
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
