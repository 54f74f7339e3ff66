//! Makes a run cost the same whatever its length and its bounds.
//!
//! On `aaaa`, `a{1,3}b` at 0 scans `0..3` and then fails at the ends 3, 2 and 1. Both facts are kept as intervals. At 1
//! the scan resumes at 3, and after the end 4 fails, one step passes over all the others. So each position is scanned
//! once for each run, and is tried as its end once for each context.

use std::ops::Range;

use foldhash::HashMap;

use super::char_index::CharIndex;
use super::intervals::Intervals;
use crate::backtrack::budget::cost;
use crate::backtrack::run::{Run, Taken, UNBOUNDED, WIDE_BYTES_PER_STEP};
use crate::simd::Vector;
use crate::unicode::{ClusterStep, Unit, cluster_step};

/// The bytes that one interval or one grapheme cluster is taken to need, with its share of the table.
const ENTRY_BYTES: usize = 40;
/// The bytes that a set of intervals needs before its first entry: one node of a B-tree, and its place in the table.
const SET_BYTES: usize = 256;

/// Names the ends of one run that have failed in one context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::backtrack) struct Ends {
    pub run: u32,
    pub context: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The text that is known to hold only members of this run's class.
    Members(u32),
    Failed(Ends),
}

pub(in crate::backtrack) struct RunMemo {
    sets: HashMap<Key, Intervals>,
    /// The number of intervals in all sets.
    intervals: usize,
    chars: CharIndex,
    /// Where the grapheme cluster ends that starts at a position.
    cluster_ends: HashMap<usize, usize>,
    /// The bytes up to which a run is scanned again instead.
    pub short_run: usize,
    pub furthest: Option<usize>,
    /// How often it was asked, in all subjects.
    pub uses: u64,
}

impl RunMemo {
    pub fn new(short_run: usize) -> RunMemo {
        let (sets, chars, cluster_ends) = Default::default();
        RunMemo { sets, intervals: 0, chars, cluster_ends, short_run, furthest: None, uses: 0 }
    }

    pub fn clear(&mut self) {
        *self = RunMemo { uses: self.uses, ..RunMemo::new(self.short_run) };
    }

    pub fn bytes(&self) -> usize {
        ENTRY_BYTES * (self.intervals + self.cluster_ends.len()) + SET_BYTES * self.sets.len() + self.chars.bytes()
    }

    pub fn begin_attempt(&mut self, floor: usize) {
        self.chars.place(floor);
    }

    pub fn forget_before(&mut self, position: usize) {
        self.sets.values_mut().for_each(|set| set.forget_before(position));
        self.sets.retain(|_, set| set.len() > 0);
        self.intervals = self.sets.values().map(Intervals::len).sum();
        self.cluster_ends.retain(|&start, _| start >= position);
    }

    fn with_set<R>(&mut self, key: Key, work: impl FnOnce(&mut Intervals) -> R) -> R {
        let set = self.sets.entry(key).or_default();
        let before = set.len();
        let result = work(set);
        (self.intervals, self.uses) = (self.intervals + set.len() - before, self.uses + 1);
        result
    }

    /// Asks the index of characters, and charges what it had to read.
    fn with_chars<R>(&mut self, steps_left: &mut i64, ask: impl FnOnce(&mut CharIndex) -> R) -> R {
        let before = self.chars.end();
        let answer = ask(&mut self.chars);
        *steps_left -= cost::RUN_LOOKUP + (self.chars.end().saturating_sub(before) / WIDE_BYTES_PER_STEP) as i64;
        (self.furthest, self.uses) = (self.furthest.max(Some(self.chars.end())), self.uses + 1);
        answer
    }

    /// As many characters as the run numbered `id` can take from `range.start`, in a subject that ends at `range.end`.
    #[inline(always)]
    pub fn take<V: Vector>(
        &mut self,
        v: V,
        (id, run): (u32, &Run),
        text: &[u8],
        Range { start, end }: Range<usize>,
        steps_left: &mut i64,
    ) -> Option<Taken> {
        let probe = run.take(v, text, start, end, run.max.min(self.short_run));
        *steps_left -= run.steps::<V>(start, probe);
        let (Ok(probed) | Err(probed)) = probe;
        if run.max <= self.short_run || probed.end - start < self.short_run {
            return probe.ok();
        }
        let floor = self.advance(run, &text[..end], start, run.min, steps_left)?;
        let limit = self.advance(run, &text[..end], start, run.max, steps_left).unwrap_or(end);
        let end = self.end_of_members(v, (id, run), text, probed.end..limit, steps_left);
        (floor <= end).then_some(Taken { end, floor, is_bytewise: !run.class.has_wide_members() })
    }

    /// Where a run ends that has got to `range.start`, and may take `most` more characters.
    #[inline(never)]
    pub fn extend<V: Vector>(
        &mut self,
        v: V,
        (id, run): (u32, &Run),
        text: &[u8],
        Range { start, end }: Range<usize>,
        most: usize,
        steps_left: &mut i64,
    ) -> usize {
        let limit = self.advance(run, &text[..end], start, most, steps_left).unwrap_or(end);
        self.end_of_members(v, (id, run), text, start..limit, steps_left)
    }

    /// The position `count` characters of a run after `start`, if the subject is long enough.
    #[inline(always)]
    fn advance(
        &mut self,
        run: &Run,
        subject: &[u8],
        start: usize,
        count: usize,
        steps_left: &mut i64,
    ) -> Option<usize> {
        match count {
            _ if count > subject.len() - start => None,
            _ if count == 0 || !run.class.has_wide_members() => Some(start + count),
            _ => self.with_chars(steps_left, |chars| chars.advance(subject, start, count)),
        }
    }

    /// The first position in `range` that holds no member of the run's class, or else the end of `range`.
    #[inline(always)]
    fn end_of_members<V: Vector>(
        &mut self,
        v: V,
        (id, run): (u32, &Run),
        text: &[u8],
        range: Range<usize>,
        steps_left: &mut i64,
    ) -> usize {
        let limit = range.end;
        *steps_left -= cost::RUN_LOOKUP;
        let stop = self.with_set(Key::Members(id), |members| {
            members.search_up(range, |gap| {
                let scan = v.run(
                    #[inline(always)]
                    || run.take(v, text, gap.start, gap.end, UNBOUNDED),
                );
                *steps_left -= cost::RUN_LOOKUP + run.steps::<V>(gap.start, scan);
                let (Ok(scanned) | Err(scanned)) = scan;
                (scanned.end < gap.end).then_some(scanned.end)
            })
        });
        let end = stop.unwrap_or(limit);
        self.furthest = self.furthest.max(Some(end));
        end
    }

    /// Records that the end `range.end` has failed. Returns the last end in `range` that has not, and that `find` allows.
    pub fn next_shorter(
        &mut self,
        ends: Ends,
        range: Range<usize>,
        find: impl FnMut(Range<usize>) -> Option<usize>,
    ) -> Option<usize> {
        self.with_set(Key::Failed(ends), |failed| {
            failed.insert(range.end..range.end + 1);
            failed.search_down(range, find)
        })
    }

    /// Records that `failed_end` has failed. Returns the first end in `range` that has not, and that `find`
    /// allows.
    pub fn next_longer(
        &mut self,
        ends: Ends,
        failed_end: Option<usize>,
        range: Range<usize>,
        find: impl FnMut(Range<usize>) -> Option<usize>,
    ) -> Option<usize> {
        self.with_set(Key::Failed(ends), |failed| {
            failed_end.map(|end| failed.insert(end..end + 1));
            failed.search_up(range, find)
        })
    }

    /// The position `count` characters of UTF-8 before `at`, if the subject has so many.
    pub fn step_back(&mut self, subject: &[u8], at: usize, count: usize, steps_left: &mut i64) -> Option<usize> {
        self.with_chars(steps_left, |chars| chars.retreat(subject, at, count))
    }

    /// Where the grapheme cluster that starts at `start` ends.
    pub fn cluster_end(&mut self, subject: &[u8], unit: Unit, start: usize, steps_left: &mut i64) -> usize {
        let (mut at, mut passed) = (start, Vec::new());
        let end = loop {
            if let Some(&end) = self.cluster_ends.get(&at) {
                break end;
            }
            let step = cluster_step(subject, unit, at);
            let (ClusterStep::Joins(next) | ClusterStep::Ends(next)) = step;
            *steps_left -= (next - at) as i64;
            match step {
                ClusterStep::Ends(end) if passed.is_empty() && end - start <= self.short_run => return end,
                ClusterStep::Ends(end) => {
                    passed.push(at);
                    break end;
                }
                ClusterStep::Joins(next) => passed.push(std::mem::replace(&mut at, next)),
            }
        };
        self.cluster_ends.extend(passed.into_iter().map(|start| (start, end)));
        (self.furthest, self.uses) = (self.furthest.max(Some(end)), self.uses + 1);
        end
    }
}
