//! Copies of subjects that may be printed after their block is gone: for `-B`, and for `--best`.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use pyre_engine::block::Subject;

use crate::input::blocks::{Annotations, Block, Layout, LineCounter, Origin};

/// A copy of some subjects of a block, which follow each other.
pub struct KeptBlock {
    text: Box<[u8]>,
    layout: KeptLayout,
    offset: u64,
    line: u64,
    annotations: Annotations,
    doubled_returns: bool,
}

enum KeptLayout {
    Lines,
    Records(Vec<Subject>),
    Whole,
}

impl KeptBlock {
    pub fn of(block: &Block, range: Range<usize>) -> KeptBlock {
        let from_start = |Subject { start, end, next }| Subject {
            start: start - range.start,
            end: end - range.start,
            next: next - range.start,
        };
        let offset = block.offset + range.start as u64;
        KeptBlock {
            text: block.text[range.clone()].into(),
            layout: match block.layout {
                Layout::Lines => KeptLayout::Lines,
                Layout::Whole => KeptLayout::Whole,
                _ => KeptLayout::Records(block.subjects_in(range.clone()).map(from_start).collect()),
            },
            offset,
            line: LineCounter::new(block).line_at(range.start),
            annotations: block.annotations.sections_of(offset..offset + range.len() as u64),
            doubled_returns: block.doubled_returns,
        }
    }

    pub fn view<'a>(&'a self, origin: &'a Origin) -> Block<'a> {
        let KeptBlock { ref text, offset, line, ref annotations, doubled_returns, .. } = *self;
        let layout = match &self.layout {
            KeptLayout::Lines => Layout::Lines,
            KeptLayout::Records(records) => Layout::Records(records),
            KeptLayout::Whole => Layout::Whole,
        };
        Block { origin, text, layout, offset, line, last: false, annotations, doubled_returns }
    }
}

/// The latest subjects of an input. A clone shares their text.
#[derive(Clone, Default)]
pub struct History {
    /// Each with the number of its subjects.
    pieces: VecDeque<(Arc<KeptBlock>, usize)>,
    subjects: usize,
}

impl History {
    /// Adds the subjects in `range`, and forgets what is not among the last `most`.
    pub fn extend(&mut self, block: &Block, range: Range<usize>, most: usize) {
        let (start, missing) = step_back(block, range.clone(), most);
        if start < range.end {
            self.pieces.push_back((Arc::new(KeptBlock::of(block, start..range.end)), most - missing));
            self.subjects += most - missing;
        }
        while let Some(&(_, count)) = self.pieces.front().filter(|(_, count)| self.subjects - count >= most) {
            self.pieces.pop_front();
            self.subjects -= count;
        }
    }

    /// The last `count` subjects, as ranges in blocks.
    pub fn last<'a>(&'a self, origin: &'a Origin, count: usize) -> impl Iterator<Item = (Block<'a>, Range<usize>)> {
        let mut surplus = self.subjects.saturating_sub(count);
        self.pieces.iter().filter_map(move |(piece, subjects)| {
            let (block, mut skipped) = (piece.view(origin), surplus.min(*subjects));
            surplus -= skipped;
            let range = step_forward(&block, 0..block.text.len(), &mut skipped)..block.text.len();
            (!range.is_empty()).then_some((block, range))
        })
    }
}

/// Where the last `count` subjects of `gap` start, and how many of them it lacks.
pub fn step_back(block: &Block, gap: Range<usize>, mut count: usize) -> (usize, usize) {
    let mut start = gap.end;
    while count > 0 && start > gap.start {
        (start, count) = (block.subject_at(start - 1).start, count - 1);
    }
    (start, count)
}

/// Where the first `count` subjects of `gap` end. `count` is left at the number that it lacks.
pub fn step_forward(block: &Block, gap: Range<usize>, count: &mut usize) -> usize {
    let mut end = gap.start;
    while *count > 0 && end < gap.end {
        (end, *count) = (block.subject_at(end).next, *count - 1);
    }
    end
}
