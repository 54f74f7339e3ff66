//! A set of positions, kept as intervals, in which a stretch of any length is passed in one step.

use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Default)]
pub(super) struct Intervals {
    /// The end of each interval, by its start. No two touch.
    ends: BTreeMap<usize, usize>,
}

impl Intervals {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Adds `range`, which may be empty. Returns it together with the intervals that it touches.
    pub fn insert(&mut self, mut range: Range<usize>) -> Range<usize> {
        while let Some((&start, end)) = self.ends.range_mut(..=range.end).next_back()
            && *end >= range.start
        {
            range.end = range.end.max(*end);
            if start <= range.start {
                *end = range.end;
                return start..range.end;
            }
            self.ends.remove(&start);
        }
        if !range.is_empty() {
            self.ends.insert(range.start, range.end);
        }
        range
    }

    /// Goes up through the parts of `range` that are not in the set. `find` looks for a position in one such gap, and all
    /// that it passes over is added. Returns the first position found.
    pub fn search_up(
        &mut self,
        range: Range<usize>,
        mut find: impl FnMut(Range<usize>) -> Option<usize>,
    ) -> Option<usize> {
        let mut bottom = self.insert(range.start..range.start).end;
        while bottom < range.end {
            let top = self.ends.range(bottom..).next().map_or(range.end, |(&start, _)| start.min(range.end));
            let found = find(bottom..top);
            bottom = self.insert(bottom..found.unwrap_or(top)).end;
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// The mirror image of [`Intervals::search_up`].
    pub fn search_down(
        &mut self,
        range: Range<usize>,
        mut find: impl FnMut(Range<usize>) -> Option<usize>,
    ) -> Option<usize> {
        let mut top = self.insert(range.end..range.end).start;
        while top > range.start {
            let bottom = self.ends.range(..top).next_back().map_or(range.start, |(_, &end)| end.max(range.start));
            let found = find(bottom..top);
            top = self.insert(found.map_or(bottom, |found| found + 1)..top).start;
            if found.is_some() {
                return found;
            }
        }
        None
    }

    pub fn forget_before(&mut self, position: usize) {
        self.ends.retain(|_, end| *end >= position);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_find_what_a_list_of_flags_would_and_look_at_no_position_twice() {
        const LENGTH: usize = 60;
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let wanted: Vec<bool> = (0..LENGTH).map(|_| rng.u8(..6) == 0).collect();
            let (mut intervals, mut added) = (Intervals::default(), [false; LENGTH]);
            for _ in 0..20 {
                let (start, is_up) = (rng.usize(..LENGTH), rng.bool());
                let range = start..rng.usize(start..=LENGTH);
                let pick = |gap: Range<usize>, added: &[bool]| {
                    let mut open = gap.filter(|&at| wanted[at] && !added[at]);
                    if is_up { open.next() } else { open.next_back() }
                };
                let find = |gap: Range<usize>| {
                    assert!(!added[gap.clone()].contains(&true));
                    pick(gap, &added)
                };
                let found = if is_up {
                    intervals.search_up(range.clone(), find)
                } else {
                    intervals.search_down(range.clone(), find)
                };
                assert_eq!(found, pick(range.clone(), &added));
                let passed = match found {
                    Some(found) if is_up => range.start..found + 1,
                    Some(found) => found..range.end,
                    None => range,
                };
                added[passed].fill(true);
                found.map(|found| intervals.insert(found..found + 1));
            }
        }
    }
}
