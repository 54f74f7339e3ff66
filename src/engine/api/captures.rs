//! Reusable storage for the groups of a match.

use std::ops::Range;

use crate::search::Found;

/// The spans of one match and its groups, in storage that can be used for the next match too.
///
/// ```
/// use pyre_engine::{Captures, Pattern};
///
/// let (pattern, mut captures) = (Pattern::new(r"(\w+)=(\d+)?")?, Captures::new());
/// assert!(pattern.search_into("id=", &mut captures)?);
/// assert_eq!(captures.iter().collect::<Vec<_>>(), [Some(0..3), Some(0..2), None]);
/// # Ok::<(), pyre_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Captures {
    /// As a [`Found`] has them. Empty if there is no match.
    slots: Vec<usize>,
}

impl Captures {
    /// Storage that holds no match yet.
    pub fn new() -> Captures {
        Captures::default()
    }

    /// Where a group is, in bytes, unless it took no part or does not exist. Group 0 is the match.
    #[inline]
    pub fn get(&self, number: usize) -> Option<Range<usize>> {
        self.found()?.group(number)
    }

    /// Where each group is, from 0 on.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Range<usize>>> {
        self.found().map_or(&[][..], |found| found.spans()).iter().map(Found::span_in)
    }

    #[inline]
    fn found(&self) -> Option<Found<'_>> {
        (!self.slots.is_empty()).then(|| Found::new(&self.slots))
    }

    /// Whether there is a match.
    #[inline]
    pub(super) fn store(&mut self, found: Option<Found<'_>>) -> bool {
        self.slots.clear();
        found.map(|found| self.slots.extend_from_slice(found.slots())).is_some()
    }
}
