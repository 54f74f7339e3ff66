//! The *lead* of a literal: what a match can hold before it, and so where that match can start.
//!
//! Before the `Holmes` of `\w+\s+Holmes` come a run of word bytes and a run of spaces. Going back from the literal over as
//! many spaces as there are, and then as many word bytes, passes every start that a match with this literal can have.

use super::ByteSet;

/// More runs than this are merged, which only moves the earliest start further back.
const MAX_RUNS: usize = 4;

/// Up to `max` bytes of a set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ByteRun {
    pub bytes: ByteSet,
    /// `usize::MAX` if there is no bound.
    pub max: usize,
}

/// Where a match starts, seen from a literal that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lead {
    /// The bytes from the start to the literal, if they are always as many. Negative for a literal in a lookbehind.
    pub offset: Option<isize>,
    /// What those bytes can be, the nearest to the literal first.
    runs: [ByteRun; MAX_RUNS],
}

impl ByteRun {
    pub(super) fn then(self, next: ByteRun) -> ByteRun {
        ByteRun { bytes: self.bytes | next.bytes, max: self.max.saturating_add(next.max) }
    }

    pub(super) fn or(self, other: ByteRun) -> ByteRun {
        ByteRun { bytes: self.bytes | other.bytes, max: self.max.max(other.max) }
    }
}

impl Lead {
    /// The literal is where the match starts.
    pub const NONE: Lead = Lead { offset: Some(0), runs: [ByteRun { bytes: ByteSet::EMPTY, max: 0 }; MAX_RUNS] };

    /// What can come before the literal, the nearest to it first.
    pub fn runs(&self) -> impl Iterator<Item = &ByteRun> {
        self.runs.iter().take_while(|run| run.max > 0)
    }

    /// The most bytes before the literal, or `usize::MAX`.
    pub fn max_bytes(&self) -> usize {
        self.runs().fold(0, |sum, run| sum.saturating_add(run.max))
    }

    /// Whether the start can be any number of lines before the literal.
    pub fn is_unbounded(&self) -> bool {
        self.runs().any(|run| run.max == usize::MAX && b"\n a".iter().all(|&byte| run.bytes.contains(byte)))
    }

    /// The lead of a literal that stands after one more run. Its offset is `offset`.
    pub(super) fn then(mut self, run: ByteRun, offset: Option<isize>) -> Lead {
        if run.max > 0 && (self.runs[0].bytes == run.bytes || run.max <= 4 && self.runs[0].max < 32) {
            // Neighbouring characters share a run, so that the few runs are left for the repeats.
            self.runs[0] = self.runs[0].then(run);
        } else if run.max > 0 {
            self.runs[MAX_RUNS - 2] = self.runs[MAX_RUNS - 2].then(self.runs[MAX_RUNS - 1]);
            self.runs.rotate_right(1);
            self.runs[0] = run;
        }
        Lead { offset, ..self }
    }

    /// A lead that holds for the literals of both.
    pub(super) fn or(self, other: Lead) -> Lead {
        let offset = self.offset.filter(|_| self.offset == other.offset);
        if self.runs == other.runs {
            return Lead { offset, ..self };
        }
        let merged = |lead: Lead| lead.runs.into_iter().fold(ByteRun::default(), ByteRun::then);
        Lead::NONE.then(merged(self).or(merged(other)), offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(bytes: &[u8], max: usize) -> ByteRun {
        ByteRun { bytes: bytes.iter().copied().collect(), max }
    }

    #[test]
    fn the_runs_furthest_from_the_literal_are_merged_first() {
        let lead = [b"a", b"b", b"c", b"d", b"e"].iter().fold(Lead::NONE, |lead, &set| lead.then(run(set, 50), None));
        let runs: Vec<ByteRun> = lead.runs().copied().collect();
        assert_eq!(runs, [run(b"e", 50), run(b"d", 50), run(b"c", 50), run(b"ab", 100)]);
    }

    #[test]
    fn unlike_leads_give_one_run_that_covers_both() {
        let one = Lead::NONE.then(run(b"a", 40), None).then(run(b"b", 40), None);
        let either = one.or(Lead::NONE.then(run(b"c", 1), Some(1)));
        assert_eq!((either.offset, either.runs().copied().collect()), (None, vec![run(b"abc", 80)]));
    }
}
