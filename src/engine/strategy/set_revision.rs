//! Chooses a set's literals anew, where those that were guessed to be rare turn out to be common in this text.
//!
//! The text is seen in *periods*, each four times as long as the last. Each adds a small sample, and ends with a review. So
//! a small input pays nothing, and a large one is revised only a few times.

use std::sync::Arc;

use super::matchers::SetMatchers;
use super::policy::Use;
use crate::analysis::GramCounts;
use crate::prefilter::{SetCache, SetPrefilter};

/// The bytes before the first period, and before its end.
const FIRST_SAMPLE_AT: u64 = 128 << 10;
const FIRST_REVIEW_AT: u64 = 512 << 10;
/// The pieces that a period adds to the sample, and the bytes of each.
const PIECES: u64 = 256;
const PIECE: usize = 96;
/// One text of this many bytes for each part of the rules pays for a revision, whatever it holds.
const BYTES_PER_PART: usize = 500;

/// One thread's prefilter for a set.
pub(crate) struct SetRevision {
    pub prefilter: Arc<SetPrefilter>,
    pub revisions: usize,
    sample: Option<GramCounts>,
    /// These count the bytes of all texts.
    seen: u64,
    piece_at: u64,
    review_at: u64,
}

impl SetRevision {
    pub fn new(set: &SetMatchers) -> SetRevision {
        let prefilter = Arc::clone(&set.prefilter);
        SetRevision {
            prefilter,
            revisions: 0,
            sample: None,
            seen: 0,
            piece_at: FIRST_SAMPLE_AT,
            review_at: FIRST_REVIEW_AT,
        }
    }

    /// The prefilter changes only here, since a match must hold a literal of the one that searches all its text.
    #[inline]
    pub fn begin_text(&mut self, set: &SetMatchers, text: &[u8], cache: &mut SetCache) {
        self.seen += text.len() as u64;
        if set.revising == Use::Always {
            self.sample.get_or_insert_with(GramCounts::new).add_text(text);
            self.revise(set);
        } else if self.seen > self.piece_at {
            self.review(set, text, cache);
        }
    }

    fn review(&mut self, set: &SetMatchers, text: &[u8], cache: &mut SetCache) {
        let (sample, start) = (self.sample.get_or_insert_with(GramCounts::new), self.seen - text.len() as u64);
        while self.piece_at < self.seen {
            let piece = &text[self.piece_at.saturating_sub(start) as usize..];
            sample.add_text(&piece[..piece.len().min(PIECE)]);
            self.piece_at += self.review_at.max(self.seen) / PIECES;
        }
        if self.seen >= self.review_at {
            self.review_at = 4 * self.seen;
            // A probe that passes costs a fraction of what a part does to revise, but the next period is three times all
            // before it. Each revision gains less than the last.
            let size = self.prefilter.size;
            if (2 * cache.take_passes()) >> (3 * self.revisions).min(30) >= size
                || self.revisions == 0 && text.len() / BYTES_PER_PART >= size
            {
                self.revise(set);
            }
        }
    }

    fn revise(&mut self, set: &SetMatchers) {
        if let Some(revised) = self.sample.as_ref().and_then(|sample| set.revised_prefilter(sample)) {
            (self.prefilter, self.revisions) = (Arc::new(revised), self.revisions + 1);
        }
    }
}
