//! Chooses a set's literals again, by a sample of the text, since some that are usually rare may be common in it.
//!
//! A thread samples the text that it meets. It first revises once it has searched for about as long as revising takes, and
//! again whenever it has met 16 times as much text, so revising is a shrinking share of its time.

use std::sync::Arc;

use super::matchers::SetMatchers;
use super::policy::Use;
use crate::prefilter::{GramCounts, SetPrefilter};

/// The bytes before the sample begins, so that a small input costs nothing.
const SAMPLE_FROM: usize = 128 << 10;
/// The first revision comes after `BYTES_PER_PART` for each part and gram of the rules, but not before `MIN_BYTES`.
const MIN_BYTES: usize = 512 << 10;
const BYTES_PER_PART: usize = 64;
/// Each later one comes once the text so far has grown by this factor.
const GROWTH: usize = 16;
/// Before each revision the sample gains about so many pieces, each of so many bytes. They hold about 200 lines of a log.
const PIECES: usize = 256;
const PIECE: usize = 96;

/// One thread's prefilter for a set.
pub(crate) struct SetRevision {
    prefilter: Arc<SetPrefilter>,
    revisions: usize,
    sample: Option<GramCounts>,
    /// The bytes of all texts so far, and the places among them of the sample's next piece and of the next revision.
    seen: usize,
    next_piece: usize,
    next_revision: usize,
}

impl SetRevision {
    pub fn new(set: &SetMatchers) -> SetRevision {
        SetRevision {
            prefilter: Arc::clone(&set.prefilter),
            revisions: 0,
            sample: None,
            seen: 0,
            next_piece: SAMPLE_FROM,
            next_revision: MIN_BYTES.max(BYTES_PER_PART * set.prefilter.size),
        }
    }

    #[inline]
    pub fn prefilter(&self) -> &SetPrefilter {
        &self.prefilter
    }

    pub fn revisions(&self) -> usize {
        self.revisions
    }

    /// The prefilter changes only here, since all of one text must be searched for the same literals.
    pub fn begin_text(&mut self, set: &SetMatchers, text: &[u8]) {
        match set.revising {
            Use::Never => return,
            Use::IfEffective => {}
            Use::Always => (self.next_piece, self.next_revision) = (self.seen, self.seen),
        }
        let start = self.seen;
        self.seen = start.saturating_add(text.len());
        while self.next_piece < self.seen {
            let piece = &text[self.next_piece - start..];
            self.sample.get_or_insert_with(GramCounts::new).add_text(&piece[..piece.len().min(PIECE)]);
            self.next_piece = self.next_piece.saturating_add(PIECE.max(self.next_revision.max(self.seen) / PIECES));
        }
        if let Some(sample) = self.sample.as_ref().filter(|_| self.seen > self.next_revision) {
            (self.revisions, self.next_revision) = (self.revisions + 1, self.seen.saturating_mul(GROWTH));
            set.prefilter.revised(sample).into_iter().for_each(|revised| self.prefilter = Arc::new(revised));
        }
    }
}
