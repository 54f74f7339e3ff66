//! What is known of a block's lines besides their text: their jobs, sections and times, and which of them count.

use std::ops::Range;
use std::sync::Arc;

use crate::input::render::{Placed, Time};

/// The title of a section, or the name of a job. It has no control characters.
#[derive(PartialEq, Eq, Hash)]
pub struct Name {
    pub text: Box<[u8]>,
    /// Whether `--section` or `--job` finds it. Without that option, every name is wanted.
    pub is_wanted: bool,
}

/// What holds for a run of lines.
#[derive(Clone)]
pub struct Stretch {
    pub section: Option<Arc<Name>>,
    pub job: Option<Arc<Name>>,
    /// Whether the lines are a script that GitHub echoes.
    pub is_script: bool,
    /// Whether the section starts or resumes here, even if the one before has the same title.
    pub is_first: bool,
}

#[derive(Clone, Default)]
pub struct Annotations {
    /// The offset in the input from which the positions below count.
    pub base: u64,
    /// Each runs to the next.
    pub stretches: Vec<Placed<Stretch>>,
    /// The time of a line holds for the positions in the range.
    pub times: Vec<(Range<usize>, Time)>,
    /// The end of each line that was joined from pieces, once for each piece after the first. Line numbers skip there.
    pub joins: Vec<usize>,
    /// The runs of whole subjects that count, in order, if not all do.
    pub scope: Option<Vec<Range<usize>>>,
    /// Where the only range of a lone `--until` ends, if it has closed: nothing counts from there to the input's end.
    pub range_end: Option<usize>,
}

impl Annotations {
    pub const NONE: &Annotations = &Annotations {
        base: 0,
        stretches: Vec::new(),
        times: Vec::new(),
        joins: Vec::new(),
        scope: None,
        range_end: None,
    };

    /// The title of the section that holds an offset in the input.
    pub fn title_at(&self, offset: u64) -> Option<&[u8]> {
        Some(&self.stretches[self.stretch_index(offset)?].item.section.as_ref()?.text)
    }

    pub fn job_at(&self, offset: u64) -> Option<&Arc<Name>> {
        self.stretches[self.stretch_index(offset)?].item.job.as_ref()
    }

    /// The times of the lines that start in a range of positions.
    pub fn times_in(&self, range: Range<usize>) -> &[(Range<usize>, Time)] {
        let index = |position| self.times.partition_point(|(line, _)| line.start < position);
        &self.times[index(range.start)..index(range.end)]
    }

    pub fn time_at(&self, offset: u64) -> Option<&[u8]> {
        let at = self.position(offset);
        let (line, time) = self.times.get(self.times.partition_point(|(line, _)| line.end < at))?;
        (line.start <= at).then(|| time.text())
    }

    /// The stretches with their positions, in a block of this `length`.
    pub fn each_stretch(&self, length: usize) -> impl Iterator<Item = (Range<usize>, &Stretch)> {
        let ends = self.stretches.iter().skip(1).map(|next| next.at).chain([length]);
        self.stretches.iter().zip(ends).map(|(Placed { at, item }, end)| (*at..end, item))
    }

    /// All but the scope, for a range of offsets whose text outlives its block.
    pub fn sections_of(&self, offsets: Range<u64>) -> Annotations {
        let first = self.stretch_index(offsets.start).unwrap_or(0);
        let last = self.stretch_index(offsets.end).map_or(0, |last| last + 1);
        let (start, end) = (self.position(offsets.start), self.position(offsets.end));
        let times = self.times[self.times.partition_point(|(line, _)| line.end < start)..].iter();
        Annotations {
            base: self.base,
            stretches: self.stretches[first..last].to_vec(),
            times: times.take_while(|(line, _)| line.start <= end).cloned().collect(),
            joins: self.joins_from(start).iter().copied().take_while(|&join| join <= end).collect(),
            ..Annotations::default()
        }
    }

    /// Adds all but the scope that `other` has for a range of offsets, whose text stands here from the position `at` on.
    pub(super) fn append(&mut self, other: &Annotations, offsets: Range<u64>, at: usize) {
        if offsets.is_empty() {
            return;
        }
        let start = other.position(offsets.start);
        let moved = |position: usize| at + position.saturating_sub(start);
        let Annotations { stretches, times, joins, .. } = other.sections_of(offsets.start..offsets.end - 1);
        self.stretches.extend(stretches.into_iter().map(|stretch| Placed { at: moved(stretch.at), ..stretch }));
        self.times.extend(times.into_iter().map(|(line, time)| (moved(line.start)..moved(line.end), time)));
        self.joins.extend(joins.into_iter().map(moved));
    }

    /// The position of an offset in the input.
    pub fn position(&self, offset: u64) -> usize {
        (offset - self.base) as usize
    }

    pub(super) fn joins_from(&self, position: usize) -> &[usize] {
        &self.joins[self.joins.partition_point(|&join| join < position)..]
    }

    fn stretch_index(&self, offset: u64) -> Option<usize> {
        self.stretches.partition_point(|stretch| self.base + stretch.at as u64 <= offset).checked_sub(1)
    }
}
