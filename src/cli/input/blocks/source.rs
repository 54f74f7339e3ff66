//! An input that is being cut, and a thread's means to take the next block of it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use pyre_engine::block::{Scanner, Subject};

use super::annotations::Annotations;
use super::bounds::{Extent, Fault, Rules};
use super::cutting::{Cutting, Mapping, Subjects};
use super::file::{Bookmark, Chunks};
use super::map::{LARGE_PAGE, Map};
use super::stream::Stream;
use super::window::Window;
use super::{Block, Head, Layout, Origin, records, whole};
use crate::input::render::{self, Header, Placed, Rendered, Renderer, Time};
use crate::matching::Scanners;

/// An open input, from which threads take blocks.
pub struct Source {
    kind: Kind,
    /// Whether no more blocks are to be taken.
    closed: AtomicBool,
}

enum Kind {
    File(Chunks),
    Mapped(Map),
    /// All of a file, and where its text starts.
    Held(Head, usize),
    Stream(Mutex<Streaming>),
}

struct Streaming {
    stream: Stream,
    next_index: u64,
    next_line: u64,
}

/// A block as it is taken from its source.
pub struct Cut<'a> {
    /// Its place among the input's blocks.
    pub index: u64,
    pub block: Block<'a>,
    /// Whether `block.line` is filled in. That is free in a stream, but a file's blocks are read out of order.
    pub numbered: bool,
    /// What is wrong right after the block. It ends the input.
    pub fault: Option<Fault>,
    /// The offsets of its bytes in the source, before they were rendered.
    pub source_range: Range<u64>,
    /// What rendering has noted of its lines.
    pub headers: &'a [Placed<Header>],
    pub times: &'a [Placed<Time>],
    pub has_record_start: bool,
}

impl Source {
    /// A regular file, whose text starts at `start` and is to be read as it is.
    pub fn file(mut file: File, start: u64, size: u64, cutting: &Cutting) -> io::Result<Source> {
        if !matches!(cutting.subjects, Subjects::Whole) {
            return Ok(Source::new(Kind::File(Chunks::new(file, start).mapped(size, cutting.mapping))));
        }
        if cutting.mapping != Mapping::Never
            && let Ok(map) = Map::new(&file, start)
        {
            return Ok(Source::new(Kind::Mapped(map)));
        }
        file.seek(SeekFrom::Start(start))?;
        Ok(Source::stream(Box::new(file), false))
    }

    /// A file that has been read in full, whose text starts at `start`.
    pub fn held(head: Head, start: usize) -> Source {
        Source::new(Kind::Held(head, start))
    }

    /// Text that can only be read in order. It is `live` if a read may wait for a writer.
    pub fn stream(reader: Box<dyn Read + Send>, live: bool) -> Source {
        Source::new(Kind::Stream(Mutex::new(Streaming {
            stream: Stream::new(reader, live),
            next_index: 0,
            next_line: 1,
        })))
    }

    fn new(kind: Kind) -> Source {
        Source { kind, closed: AtomicBool::new(false) }
    }

    /// Whether threads can read it at the same time.
    pub fn is_parallel(&self) -> bool {
        matches!(self.kind, Kind::File(_))
    }

    /// Whether it is a whole input that is known to be UTF-8 without a CR.
    pub fn is_clean(&self, threads: impl FnOnce() -> usize) -> bool {
        matches!(&self.kind, Kind::Mapped(map) if whole::is_clean(map, if map.len() > LARGE_PAGE { threads() } else { 1 }))
    }

    pub fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }

    pub fn close(&self) {
        self.closed.store(true, Relaxed);
    }

    /// The number of the first line of a block that came without one. This reads all before it again.
    pub fn recount(&self, cut: &Cut) -> u64 {
        match &self.kind {
            Kind::File(file) => file.line_at(cut.source_range.start, cut.block.origin.separator),
            _ => cut.block.line,
        }
    }

    /// The place `offset` in the text, if it is that of a file.
    pub fn bookmark(&self, offset: u64) -> Option<Bookmark> {
        if let Kind::File(file) = &self.kind { file.bookmark(offset) } else { None }
    }
}

/// One thread's buffers for blocks.
pub struct Reader<'a> {
    cutting: &'a Cutting,
    window: Window,
    record_starts: Option<Scanners<'a>>,
    records: Vec<Subject>,
    renderer: Option<Renderer<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(cutting: &'a Cutting, rendering: &'a render::Options) -> Reader<'a> {
        let record_starts =
            if let Subjects::Records(query) = &cutting.subjects { Some(Scanners::new(query)) } else { None };
        let renderer = rendering.changes_text().then(|| Renderer::new(rendering));
        Reader { cutting, window: Window::default(), record_starts, records: Vec::new(), renderer }
    }

    /// Takes the next block that no other thread has, unless the source is closed.
    pub fn next<'r>(&'r mut self, source: &'r Source, origin: &'r Origin) -> Option<Cut<'r>> {
        let Reader { cutting, window, record_starts, records, renderer } = self;
        let mut rules = Rules {
            separator: origin.separator,
            record_starts: record_starts.as_mut().map(|scanners| scanners.get(origin.separator)),
            renderer: renderer.as_mut(),
            block_size: cutting.block_size,
            most_subject: cutting.most_subject,
        };
        let whole = matches!(cutting.subjects, Subjects::Whole);
        let (mut index, mut line, mut viewed) = (0, Some(1), None);
        let (extent, fault) = match &source.kind {
            _ if source.is_closed() => return None,
            Kind::Mapped(map) => (Extent { range: 0..map.len(), offset: 0, last: true }, None),
            Kind::Held(head, start) => (Extent { range: *start..head.text().len(), offset: 0, last: true }, None),
            Kind::File(file) => {
                index = file.claim();
                line = line.filter(|_| index == 0);
                viewed = file.view(index, &rules);
                match viewed {
                    Some((_, offset)) => (Extent { range: 0..0, offset, last: false }, None),
                    None => file.read(index, window, &mut rules),
                }
            }
            Kind::Stream(streaming) => {
                let streaming = &mut *streaming.lock().unwrap_or_else(PoisonError::into_inner);
                if source.is_closed() {
                    return None;
                }
                let stream = &mut streaming.stream;
                let (extent, fault) =
                    if whole { whole::read(stream.reader(), window, &rules) } else { stream.read(window, &mut rules) };
                (index, line) = (streaming.next_index, Some(streaming.next_line));
                if extent.last {
                    // Under the lock, so that nobody reads on past the end of what is typed at a terminal.
                    source.close();
                } else {
                    streaming.next_index += 1;
                    streaming.next_line += origin.separator.count(&window.text()[extent.range.clone()]) as u64;
                }
                (extent, fault)
            }
        };
        let text = match &source.kind {
            Kind::Mapped(map) => &map[..],
            Kind::Held(head, _) => &head.text()[extent.range],
            _ => viewed.map_or(&window.text()[extent.range], |(text, _)| text),
        };
        let layout = if whole { Layout::Whole } else { Layout::Lines };
        let (offset, annotations) = (extent.offset, Annotations::NONE);
        let block = Block { origin, text, layout, offset, line: line.unwrap_or(0), last: extent.last, annotations };
        let (numbered, source_range) = (line.is_some(), offset..offset + text.len() as u64);
        let mut cut =
            Cut { index, block, numbered, fault, source_range, headers: &[], times: &[], has_record_start: false };
        cut.enforce_limit(cutting.most_subject);
        if rules.renderer.is_some()
            && rules.record_starts.is_some()
            && let Some(start) = rules.first_long_record(cut.block.text)
        {
            cut.end_at(start, Fault::TooLong);
        }
        if let Some(renderer) = rules.renderer {
            cut.render(renderer);
        }
        if index == 0 {
            origin.first_line_end.learn(&cut.block);
        }
        if let Some(starts) = rules.record_starts {
            cut.group_into_records(starts, records);
            cut.enforce_limit(cutting.most_subject);
        }
        if cut.fault.is_some() || cut.block.last {
            cut.block.last = cut.fault.is_none();
            source.close();
        }
        Some(cut)
    }
}

impl<'a> Cut<'a> {
    /// Drops the subjects from `start` on, of which the first has the `fault`.
    pub fn end_at(&mut self, start: usize, fault: Fault) {
        self.block = Block { last: false, ..self.block.until(start) };
        self.fault = Some(fault);
    }

    fn render(&mut self, renderer: &'a mut Renderer) {
        let Rendered { text, headers, times, gave_up } = renderer.render(self.block.text, self.block.origin.separator);
        (self.block.text, self.headers, self.times) = (text, headers, times);
        if let Some(error) = gave_up {
            self.end_at(if let Layout::Whole = self.block.layout { 0 } else { text.len() }, Fault::GaveUp(error));
        }
    }

    fn enforce_limit(&mut self, most: usize) {
        // The subjects that end within `most` bytes of `start` need no look.
        let mut start = 0;
        while self.block.text.len() - start > most {
            let subject = self.block.subject_at(start + most);
            if subject.end - subject.start > most {
                return self.end_at(subject.start, Fault::TooLong);
            }
            start = subject.next;
        }
    }

    fn group_into_records(&mut self, starts: &mut Scanner, records: &'a mut Vec<Subject>) {
        match records::split(starts, self.block.origin.separator, self.block.text, records) {
            Ok(has_matched) => self.has_record_start = has_matched,
            Err(error) => self.end_at(records.last().map_or(0, |record| record.next), Fault::GaveUp(error)),
        }
        self.block.layout = Layout::Records(records);
    }
}
