//! What is known of a block's lines besides their text: their sections, their times, and which of them count.

use std::ops::Range;
use std::sync::Arc;

use crate::input::render::{Placed, Time};

pub struct Section {
    pub title: Box<[u8]>,
    /// Whether its subjects count, under `--section`.
    pub is_wanted: bool,
}

#[derive(Clone, Default)]
pub struct Annotations {
    /// The offset in the input from which the positions below count.
    pub base: u64,
    /// Each runs to the next.
    pub sections: Vec<Placed<Option<Arc<Section>>>>,
    /// The time of a line holds for the positions in the range.
    pub times: Vec<(Range<usize>, Time)>,
    /// The runs of whole subjects that count, in order, if not all do.
    pub scope: Option<Vec<Range<usize>>>,
    /// Where the only range of a lone `--until` ends, if it has closed: nothing counts from there to the input's end.
    pub range_end: Option<usize>,
}

impl Annotations {
    pub const NONE: &Annotations =
        &Annotations { base: 0, sections: Vec::new(), times: Vec::new(), scope: None, range_end: None };

    /// The title of the section that holds an offset in the input.
    pub fn title_at(&self, offset: u64) -> Option<&[u8]> {
        Some(&self.sections[self.section_index(offset)?].item.as_ref()?.title)
    }

    pub fn time_at(&self, offset: u64) -> Option<&[u8]> {
        let at = (offset - self.base) as usize;
        let (line, time) = self.times.get(self.times.partition_point(|(line, _)| line.end < at))?;
        (line.start <= at).then(|| time.text())
    }

    /// The sections of a range of offsets, for text that outlives its block.
    pub fn sections_of(&self, offsets: Range<u64>) -> Annotations {
        let first = self.section_index(offsets.start).unwrap_or(0);
        let end = self.section_index(offsets.end).map_or(0, |last| last + 1);
        Annotations { base: self.base, sections: self.sections[first..end].to_vec(), ..Annotations::default() }
    }

    fn section_index(&self, offset: u64) -> Option<usize> {
        self.sections.partition_point(|section| self.base + section.at as u64 <= offset).checked_sub(1)
    }
}
