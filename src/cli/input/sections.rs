//! Which section each line of a block is in, and which subjects lie in the wanted sections and ranges.
//!
//! That depends on all earlier blocks, but little of the work does. An [`Annotator`] first finds a block's headers and
//! the ends of its ranges, side by side with other threads. Then, in the block's turn, it plays those few lines on
//! the [`Outline`] that the earlier blocks left.

use std::collections::VecDeque;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;
use std::sync::Arc;

use pyre_engine::block::{GaveUp, Query, Separator};

use super::blocks::{Annotations, Block, Fault, Layout, Section, SourceBlock};
use super::observations::Observations;
use super::render::{Header, Placed};
use crate::matching::Scanners;

/// Of sections that are never closed, the outermost are forgotten past this depth, so that memory stays bounded.
const DEEPEST: usize = 256;

#[derive(Default)]
pub struct Options {
    /// Whether rows show their section.
    pub shows_sections: bool,
    /// Matches the headers, in place of those of the services.
    pub section_start: Option<Query>,
    /// Finds the titles of the wanted sections.
    pub section: Option<Query>,
    pub from: Option<Query>,
    pub until: Option<Query>,
}

impl Options {
    pub fn needs_sections(&self) -> bool {
        self.shows_sections || self.section.is_some() || self.section_start.is_some()
    }

    /// Whether there is only a range from the start of the input, which cannot open again.
    pub fn has_one_range(&self) -> bool {
        self.from.is_none() && self.until.is_some()
    }

    pub fn has_range(&self) -> bool {
        self.from.is_some() || self.until.is_some()
    }
}

/// Where an input stands after some of its blocks.
#[derive(Default)]
pub struct Outline {
    current: Option<Arc<Section>>,
    /// The sections that were opened by a marker, the innermost last.
    open: VecDeque<Nesting>,
    /// The last JOB and STEP columns of `gh`.
    columns: Box<[u8]>,
    /// Whether a range has opened and not closed or, with only an end to look for, whether that has been passed.
    has_crossed: bool,
}

struct Nesting {
    section: Arc<Section>,
    enclosing: Option<Arc<Section>>,
}

impl Outline {
    fn follow(&mut self, header: Header<Arc<Section>>) {
        match header {
            Header::Start(section) => self.current = Some(section),
            Header::Open(section) => {
                if self.open.len() == DEEPEST {
                    self.open.pop_front();
                }
                let enclosing = self.current.replace(Arc::clone(&section));
                self.open.push_back(Nesting { section, enclosing });
            }
            Header::Close(name) => {
                if let Some(depth) = self.open.iter().rposition(|nesting| nesting.section.title == name) {
                    self.current = self.open.drain(depth..).next().and_then(|nesting| nesting.enclosing);
                }
            }
            Header::Step { columns, .. } if columns == self.columns => {}
            Header::Step { columns, title } => (self.columns, self.current) = (columns, title),
        }
    }
}

/// One thread's means to annotate blocks.
pub struct Annotator<'a> {
    options: &'a Options,
    section_start: Option<Scanners<'a>>,
    section: Option<Scanners<'a>>,
    from: Option<Scanners<'a>>,
    until: Option<Scanners<'a>>,
    headers: Vec<Placed<Header<Arc<Section>>>>,
    /// The subjects in which `from` and `until` are found, with their line ends.
    starts: Vec<Range<usize>>,
    ends: Vec<Range<usize>>,
    annotations: Annotations,
}

impl<'a> Annotator<'a> {
    /// None, if there is nothing to annotate.
    pub fn new(options: &'a Options) -> Option<Annotator<'a>> {
        let scanners = |query: &'a Option<Query>| query.as_ref().map(Scanners::new);
        (options.needs_sections() || options.has_range()).then(|| Annotator {
            options,
            section_start: scanners(&options.section_start),
            section: scanners(&options.section),
            from: scanners(&options.from),
            until: scanners(&options.until),
            headers: Vec::new(),
            starts: Vec::new(),
            ends: Vec::new(),
            annotations: Annotations::default(),
        })
    }

    /// Does all that needs no earlier block, and says which patterns matched. If one gives up, the block is cut short.
    pub fn prepare(&mut self, taken: &mut SourceBlock) -> Observations {
        loop {
            match self.scan(taken) {
                Ok(observed) => return observed,
                Err((at, error)) => taken.end_at(taken.block.subject_at(at).start, Fault::GaveUp(error)),
            }
        }
    }

    fn scan(&mut self, taken: &SourceBlock) -> Result<Observations, (usize, GaveUp)> {
        let (block, mut observed) = (&taken.block, Observations::empty());
        let (text, separator) = (block.text, block.origin.separator);
        let placed = |error: GaveUp| (error.offset(), error);
        let own_headers =
            self.section_start.as_mut().map(|scanners| own_headers(scanners, block)).transpose().map_err(placed)?;
        observed.set(Observations::SECTION_START, own_headers.as_ref().is_some_and(|headers| !headers.is_empty()));
        self.headers.clear();
        for Placed { at, item } in own_headers.unwrap_or_else(|| taken.headers.to_vec()) {
            if at >= text.len() {
                break;
            }
            let mut result = Ok(());
            let item = item.map(|title| {
                let mut is_wanted = false;
                if let Some(scanners) = &mut self.section {
                    result = scanners.get(Separator::None).matching_subjects(&title, |_| {
                        is_wanted = true;
                        Break(())
                    });
                }
                observed |= if is_wanted { Observations::SECTION } else { Observations::empty() };
                Arc::new(Section { title, is_wanted })
            });
            result.map_err(|error| (at, error))?;
            self.headers.push(Placed { at, item });
        }
        find_subjects(self.from.as_mut(), block, &mut self.starts).map_err(placed)?;
        find_subjects(self.until.as_mut(), block, &mut self.ends).map_err(placed)?;
        observed.set(Observations::FROM, !self.starts.is_empty());
        let times = taken.times.iter().take_while(|time| time.at < text.len());
        self.annotations.times.clear();
        self.annotations
            .times
            .extend(times.map(|time| (time.at..time.at + separator.subject_at(&text[time.at..], 0).end, time.item)));
        Ok(observed)
    }

    /// Takes the `outline` past the block that was last prepared.
    pub fn advance(&mut self, outline: &mut Outline, block: &Block) {
        let sections = &mut self.annotations.sections;
        sections.clear();
        sections.push(Placed { at: 0, item: outline.current.clone() });
        for Placed { at, item } in self.headers.drain(..) {
            outline.follow(item);
            // A line with several markers is in the section that is open at its end.
            sections.pop_if(|last| last.at == at);
            sections.push(Placed { at, item: outline.current.clone() });
        }
        let ranges = self.options.has_range().then(|| self.ranges(&mut outline.has_crossed, block.text.len()));
        let wanted = self.options.section.as_ref().map(|_| self.wanted_sections(block));
        self.annotations.base = block.offset;
        self.annotations.range_end = (ranges.as_ref())
            .filter(|_| self.options.has_one_range() && outline.has_crossed)
            .map(|ranges| ranges.last().map_or(0, |range| range.end));
        self.annotations.scope = match (ranges, wanted) {
            (Some(ranges), Some(wanted)) => Some(intersection(&ranges, &wanted)),
            (ranges, wanted) => ranges.or(wanted),
        };
    }

    /// Those of the block that was last advanced over.
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// As in sed, the subject that opens a range cannot also close it.
    fn ranges(&self, has_crossed: &mut bool, length: usize) -> Vec<Range<usize>> {
        let first_from = |subjects: &[Range<usize>], at| {
            subjects.get(subjects.partition_point(|subject| subject.start < at)).cloned()
        };
        let (mut ranges, mut at) = (Vec::new(), 0);
        let has_start = self.options.from.is_some();
        loop {
            let mut start = at;
            if *has_crossed != has_start {
                let Some(opening) = first_from(&self.starts, at) else { return ranges };
                (start, at, *has_crossed) = (opening.start, opening.end, true);
            }
            let closing = first_from(&self.ends, at);
            at = closing.as_ref().map_or(length, |closing| closing.end);
            join(&mut ranges, start..at);
            if closing.is_none() {
                return ranges;
            }
            *has_crossed = !has_start;
        }
    }

    /// A record is in the section of its first line.
    fn wanted_sections(&self, block: &Block) -> Vec<Range<usize>> {
        let boundary = |at: usize| match block.layout {
            Layout::Records(records) => records
                .get(records.partition_point(|record| record.start < at))
                .map_or(block.text.len(), |record| record.start),
            _ => at,
        };
        let (sections, mut ranges) = (&self.annotations.sections, Vec::new());
        let ends = sections[1..].iter().map(|next| next.at).chain([block.text.len()]);
        for (section, end) in sections.iter().zip(ends) {
            if section.item.as_ref().is_some_and(|section| section.is_wanted) {
                join(&mut ranges, boundary(section.at)..boundary(end));
            }
        }
        ranges
    }
}

/// The lines that the user's own pattern matches. The title is group 1, or else the line.
fn own_headers(scanners: &mut Scanners, block: &Block) -> Result<Vec<Placed<Header>>, GaveUp> {
    let (text, separator, mut headers) = (block.text, block.origin.separator, Vec::new());
    scanners.get(separator).matches(text, |found| {
        let line = separator.subject_at(text, found.span().start);
        let title = &text[found.group(1).unwrap_or(line.start..line.end)];
        headers.push(Placed { at: line.start, item: Header::Start(title.into()) });
        Continue(())
    })?;
    Ok(headers)
}

/// Lists the lines in which a pattern is found or, in a block of records, the records that have such a line.
fn find_subjects(
    scanners: Option<&mut Scanners>,
    block: &Block,
    subjects: &mut Vec<Range<usize>>,
) -> Result<(), GaveUp> {
    subjects.clear();
    let Some(scanners) = scanners else { return Ok(()) };
    scanners.get(block.origin.separator).matching_subjects(block.text, |line| {
        let subject = if let Layout::Records(_) = block.layout { block.subject_at(line.start) } else { line };
        subjects.push(subject.start..subject.next);
        Continue(())
    })
}

/// Adds a range after the others, as part of the last if the two touch.
fn join(ranges: &mut Vec<Range<usize>>, range: Range<usize>) {
    match ranges.last_mut() {
        Some(last) if last.end == range.start => last.end = range.end,
        _ if range.is_empty() => {}
        _ => ranges.push(range),
    }
}

fn intersection(mut one: &[Range<usize>], mut other: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut common = Vec::new();
    while let (Some(a), Some(b)) = (one.first(), other.first()) {
        join(&mut common, a.start.max(b.start)..a.end.min(b.end).max(a.start.max(b.start)));
        if a.end <= b.end { one = &one[1..] } else { other = &other[1..] }
    }
    common
}
