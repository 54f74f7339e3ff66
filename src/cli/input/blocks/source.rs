//! An input that is being cut, and a thread's means to take the next block of it.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use pyre_engine::block::{Scanner, Separator, Subject};

use super::annotations::Annotations;
use super::bounds::{BlockRange, Boundaries, Fault};
use super::cutting::{Cutting, Subjects};
use super::fallback::Fallback;
use super::file::{Bookmark, Chunks};
use super::read_buffer::ReadBuffer;
use super::stream::{BlockStart, StreamBlocks};
use super::{Block, Head, Layout, Origin, records};
use crate::input::decode::{Survey, Watcher};
use crate::input::render::{self, Escapes, Notes, Rendered, Renderer, continuation};
use crate::input::stream::HasPaused;
use crate::matching::Scanners;

/// An open input, from which threads take blocks.
pub struct Source {
    kind: Kind,
    /// Whether no more blocks are to be taken.
    closed: AtomicBool,
}

enum Kind {
    File(Chunks, Box<Fallback>),
    /// All of a file, and where its text starts.
    Held(Head, usize),
    Stream(Box<Mutex<StreamBlocks>>),
}

/// A block as it is taken from its source.
pub struct SourceBlock<'a> {
    /// Its place among the input's blocks.
    pub index: u64,
    pub block: Block<'a>,
    /// Whether `block.line` is filled in. That is free in a stream, but a file's blocks are read out of order.
    pub numbered: bool,
    /// Whether it is known to be ASCII.
    pub is_ascii: bool,
    /// What is wrong right after the block. It ends the input.
    pub fault: Option<Fault>,
    /// The lines between the block's end and the line at fault: those of a record that the fault has cut off.
    pub lines_before_fault: u64,
    /// The offsets of its bytes in the source, before they were rendered.
    pub source_range: Range<u64>,
    /// What rendering has noted of its lines.
    pub notes: &'a Notes,
    pub has_record_start: bool,
    /// Whether the reading of the next block has to wait for a writer. Only those of a whole input tell.
    pub is_before_wait: bool,
}

impl Source {
    /// A regular file, whose text starts at `start`. It is read as it is, for as long as the `watcher` allows.
    pub fn file(file: File, start: u64, size: u64, watcher: Option<Watcher>, cutting: &Cutting) -> Source {
        let chunks = Chunks::new(file, start).mapped(size, cutting.mapping);
        Source::new(Kind::File(chunks, Box::new(Fallback::new(watcher))))
    }

    /// A file that has been read in full, whose text starts at `start`.
    pub fn held(head: Head, start: usize) -> Source {
        Source::new(Kind::Held(head, start))
    }

    /// Text that can only be read in order. It is `live` if a read may wait for a writer.
    /// If its pipe tells whether a read would, `pauses` spares the thread that it otherwise takes to find that out.
    pub fn stream(reader: Box<dyn Read + Send>, live: bool, pauses: Option<HasPaused>) -> Source {
        let blocks = StreamBlocks::new(reader, live, BlockStart::default()).minding_pauses(pauses);
        Source::new(Kind::Stream(Box::new(Mutex::new(blocks))))
    }

    fn new(kind: Kind) -> Source {
        Source { kind, closed: AtomicBool::new(false) }
    }

    /// Whether threads can read it at the same time.
    pub fn is_parallel(&self) -> bool {
        matches!(self.kind, Kind::File(..))
    }

    /// What the next block is read from, if that is done in turn.
    fn in_turn(&self) -> Option<&Mutex<StreamBlocks>> {
        match &self.kind {
            Kind::Stream(stream) => Some(stream),
            Kind::File(_, fallback) => fallback.stream(),
            Kind::Held(..) => None,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }

    pub fn close(&self) {
        self.closed.store(true, Relaxed);
    }

    /// Whether it is a file that is shorter now than when it was opened.
    pub fn has_shrunk(&self) -> bool {
        matches!(&self.kind, Kind::File(file, _) if file.has_shrunk())
    }

    /// The number of the first line of a block that came without one. This reads all before it again.
    pub fn recount(&self, taken: &SourceBlock) -> u64 {
        match &self.kind {
            Kind::File(file, _) => file.line_at(taken.source_range.start, taken.block.origin.separator()),
            _ => taken.block.line,
        }
    }

    /// The place `offset` in the text, if it is that of a file.
    pub fn bookmark(&self, offset: u64) -> Option<Bookmark> {
        let Kind::File(file, _) = &self.kind else { return None };
        file.bookmark(self.in_turn().is_none().then_some(offset))
    }
}

/// One thread's buffers for blocks.
pub struct Reader<'a> {
    cutting: &'a Cutting,
    buffer: ReadBuffer,
    record_starts: Option<Scanners<'a>>,
    records: Vec<Subject>,
    renderer: Option<Renderer<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(cutting: &'a Cutting, rendering: &'a render::Options) -> Reader<'a> {
        let record_starts =
            if let Subjects::Records(query) = &cutting.subjects { Some(Scanners::new(query)) } else { None };
        let renderer = rendering.changes_text().then(|| Renderer::new(rendering));
        Reader { cutting, buffer: ReadBuffer::default(), record_starts, records: Vec::new(), renderer }
    }

    pub fn into_buffer(self) -> ReadBuffer {
        self.buffer
    }

    /// Takes the next block that no other thread has, unless the source is closed.
    pub fn next<'r>(&'r mut self, source: &'r Source, origin: &'r Origin) -> Option<SourceBlock<'r>> {
        let Reader { cutting, buffer, record_starts, records, renderer } = self;
        let mut boundaries = Boundaries {
            separator: origin.separator(),
            record_starts: record_starts.as_mut().map(|scanners| scanners.get(origin.separator())),
            renderer: renderer.as_mut(),
            block_size: cutting.block_size,
            most_subject: cutting.most_subject,
            is_whole: matches!(cutting.subjects, Subjects::Whole),
            may_cut_lines: cutting.may_cut_lines,
            columns: Vec::new(),
        };
        let mut is_before_wait = false;
        let (mut index, mut line, mut viewed, mut survey) = (0, Some(1), None, None);
        let (place, fault) = loop {
            break match (&source.kind, source.in_turn()) {
                _ if source.is_closed() => return None,
                (_, Some(stream)) => {
                    let stream = &mut *stream.lock().unwrap_or_else(PoisonError::into_inner);
                    if source.is_closed() {
                        return None;
                    }
                    (index, line) = (stream.next().index, Some(stream.next().line));
                    let (place, fault) = stream.read(buffer, &mut boundaries, origin);
                    is_before_wait = stream.is_before_wait();
                    if place.last {
                        // Under the lock, so that nobody reads on past the end of what is typed at a terminal.
                        source.close();
                    }
                    (place, fault)
                }
                // Whether a line of a CI log starts a record cannot be told without the lines around it.
                (Kind::File(file, fallback), None) if boundaries.is_ci() && boundaries.record_starts.is_some() => {
                    fallback.takes_over(file, file.claim(), 0, true, origin.separator());
                    continue;
                }
                (Kind::File(file, fallback), None) => {
                    index = file.claim();
                    let (place, fault);
                    (viewed, (place, fault)) = match file.view(index, &boundaries) {
                        Some((mapped, place)) => (Some(mapped), (place, None)),
                        None => (None, file.read(index, buffer, &mut boundaries)),
                    };
                    let text = &viewed.unwrap_or(buffer.text())[place.range.clone()];
                    let found = Survey::of(text);
                    let needs_stream = (found.other_encoding && fallback.suspects(text, place.last))
                        || (boundaries.is_ci() && !place.last && continuation::may_go_on(text, origin.separator()));
                    if (fallback.is_watching() || boundaries.is_ci())
                        && fallback.takes_over(file, index, place.offset, needs_stream, origin.separator())
                    {
                        viewed = None;
                        continue;
                    }
                    (line, survey) = (line.filter(|_| index == 0), Some(found));
                    (place, fault)
                }
                (Kind::Held(head, start), None) => {
                    (BlockRange { range: *start..head.text().len(), offset: 0, last: true }, None)
                }
                (Kind::Stream(_), None) => unreachable!("a stream is read in turn"),
            };
        };
        // Lines that were read are right whatever becomes of the file, but a whole input has been cut off.
        let is_cut_off = place.last && matches!(cutting.subjects, Subjects::Whole) && source.has_shrunk();
        let fault = fault.or_else(|| is_cut_off.then(|| io::Error::other("it shrank while it was being read").into()));
        let text = match &source.kind {
            Kind::Held(head, _) => &head.text()[place.range],
            _ => &viewed.unwrap_or(buffer.text())[place.range],
        };
        let (offset, annotations) = (place.offset, Annotations::NONE);
        let may_double_returns = origin.separator() == Separator::LfOrCrLf;
        let survey = survey.or_else(|| may_double_returns.then(|| Survey::of(text)));
        let doubled_returns = may_double_returns && survey.is_none_or(|survey| survey.doubled_returns);
        let block = Block {
            origin,
            text,
            layout: Layout::Lines,
            offset,
            line: line.unwrap_or(0),
            last: place.last,
            annotations,
            doubled_returns,
        };
        let (numbered, source_range) = (line.is_some(), offset..offset + text.len() as u64);
        let mut taken = SourceBlock {
            index,
            block,
            numbered,
            fault,
            lines_before_fault: 0,
            source_range,
            notes: Notes::NONE,
            has_record_start: false,
            is_before_wait,
            is_ascii: survey.is_some_and(|survey| !survey.beyond_ascii),
        };
        // Whether the block ends before a line that is at fault, and that may belong to its last record.
        let mut ends_at_bad_line = boundaries.is_ci() && taken.enforce_limit_on_pieces(cutting.most_subject);
        ends_at_bad_line |= taken.enforce_limit(cutting.most_subject);
        if boundaries.renderer.is_some()
            && boundaries.record_starts.is_some()
            && let Some(start) = boundaries.first_long_record(taken.block.text)
        {
            taken.end_at(start, Fault::TooLong);
            ends_at_bad_line = false;
        }
        if let Some(renderer) = boundaries.renderer {
            ends_at_bad_line |= taken.render(renderer, &boundaries.columns);
            // Moves of the cursor become spaces, so a line may have grown.
            ends_at_bad_line |= taken.enforce_limit(cutting.most_subject);
        }
        if index == 0 && !is_before_wait {
            origin.first_line_end.learn(&taken.block);
        }
        if let Some(starts) = boundaries.record_starts {
            ends_at_bad_line |= taken.group_into_records(starts, records);
            if !taken.enforce_limit(cutting.most_subject) && ends_at_bad_line {
                taken.drop_last_record();
            }
        }
        if taken.fault.is_some() || taken.block.last {
            taken.block.last = taken.fault.is_none();
            source.close();
        }
        Some(taken)
    }
}

impl<'a> SourceBlock<'a> {
    /// Drops the subjects from `start` on, of which the first has the `fault`.
    pub fn end_at(&mut self, start: usize, fault: Fault) {
        self.block = Block { last: false, ..self.block.until(start) };
        (self.fault, self.lines_before_fault) = (Some(fault), 0);
    }

    /// Says whether it has cut the block short, as the functions below do.
    fn render(&mut self, renderer: &'a mut Renderer, columns: &[u8]) -> bool {
        let (separator, keeps_returns) =
            (self.block.origin.separator(), renderer.options().escapes < Escapes::Rendered);
        let Rendered { text, notes, gave_up } = renderer.render(self.block.text, separator, columns);
        if text.len() != self.block.text.len() && separator == Separator::LfOrCrLf {
            // An escape may have stood between two CRs.
            self.block.doubled_returns = keeps_returns && Survey::of(text).doubled_returns;
        }
        (self.block.text, self.notes) = (text, notes);
        let Some(error) = gave_up else { return false };
        self.end_at(text.len(), Fault::GaveUp(error));
        true
    }

    /// A line of a CI log is as long as all its pieces, with their prefixes.
    fn enforce_limit_on_pieces(&mut self, most: usize) -> bool {
        let (text, separator) = (self.block.text, self.block.origin.separator());
        let is_too_long = |line: &Subject| line.end - line.start > most;
        let line = (text.len() > most).then(|| continuation::joined_lines(text, separator).find(is_too_long)).flatten();
        line.inspect(|line| self.end_at(line.start, Fault::TooLong)).is_some()
    }

    fn enforce_limit(&mut self, most: usize) -> bool {
        // The subjects that end within `most` bytes of `start` need no look.
        let mut start = 0;
        while self.block.text.len() - start > most {
            let subject = self.block.subject_at(start + most);
            if subject.end - subject.start > most {
                self.end_at(subject.start, Fault::TooLong);
                return true;
            }
            start = subject.next;
        }
        false
    }

    fn group_into_records(&mut self, starts: &mut Scanner, records: &'a mut Vec<Subject>) -> bool {
        let split = records::split(starts, self.block.origin.separator(), self.block.text, records);
        let gave_up = split.is_err();
        match split {
            Ok(has_matched) => self.has_record_start = has_matched,
            Err(error) => self.end_at(records.last().map_or(0, |record| record.next), Fault::GaveUp(error)),
        }
        self.block.layout = Layout::Records(records);
        gave_up
    }

    fn drop_last_record(&mut self) {
        let Layout::Records([.., last]) = self.block.layout else { return };
        let joins = self.notes.joins.iter().filter(|join| (last.start..self.block.text.len()).contains(&join.at));
        let lines = self.block.origin.separator().count(&self.block.text[last.start..]);
        self.lines_before_fault = (lines + joins.map(|join| join.item).sum::<usize>()) as u64;
        self.block = self.block.until(last.start);
    }
}
