//! What a pattern sees of a block.
//!
//! Lines are scanned where they lie, all in one call. A record or a whole input is scanned by itself, and reads as a
//! file does in Python: each line end is a plain `\n`. That takes a copy, but only if it has a CR. So do lines that end
//! in several CRs, and text in which an edit keeps track of the code that a character was spelt with.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use anyhow::Result;
use bstr::ByteVec;
use memchr::memchr;
use pyre_engine::block::{Batch, Found, GaveUp, Separator, Subject};

use crate::input::blocks::{Block, Layout, Origin};
use crate::input::render::scan::{self, STEP, Scan};
use crate::matching::Scanners;
use crate::pipeline::Stop;

/// Text for one call of a scanner.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub text: &'a [u8],
    /// What separates its subjects; `None` if it is one.
    pub separator: Separator,
    /// Where it starts in the block.
    start: usize,
    shortened: &'a [Shortening],
}

/// A character of a [`Part`] that is longer in the block.
#[derive(Clone, Copy)]
struct Shortening {
    /// Its position in the part.
    at: usize,
    /// The bytes by which it and all before it are longer.
    total: usize,
}

impl<'a> Part<'a> {
    /// Text that is scanned just as it is.
    pub fn verbatim(text: &'a [u8], separator: Separator) -> Part<'a> {
        Part { text, separator, start: 0, shortened: &[] }
    }

    /// The same as one subject, which is at `start` in the block.
    pub(super) fn verbatim_at(text: &'a [u8], start: usize) -> Part<'a> {
        Part { start, ..Part::verbatim(text, Separator::None) }
    }

    /// Whether it is `block` itself, so that positions are the same in both.
    pub fn is_all_of(&self, block: &[u8]) -> bool {
        std::ptr::eq(self.text, block)
    }

    /// Where the position `at` is in the block.
    #[inline]
    pub fn in_block(&self, at: usize) -> usize {
        let earlier = &self.shortened[..self.shortened.partition_point(|shortening| shortening.at < at)];
        self.start + at + earlier.last().map_or(0, |shortening| shortening.total)
    }

    #[inline]
    pub fn range_in_block(&self, range: Range<usize>) -> Range<usize> {
        self.in_block(range.start)..self.in_block(range.end)
    }

    /// Does the work of [`in_block`](Self::in_block) for many positions, and is faster where each is near the one before.
    pub fn locator(&self) -> impl FnMut(usize) -> usize + use<'a> {
        /// So many lines after the last position are tried before all are searched.
        const NEAR: usize = 16;

        let (Part { start, shortened, .. }, mut earlier) = (*self, 0);
        #[inline(always)]
        move |at| {
            let is_before = |shortening: &Shortening| shortening.at < at;
            if let Some(near) = shortened[earlier..].first_chunk::<NEAR>().filter(|near| is_before(&near[0])) {
                earlier += near.iter().filter(|one| is_before(one)).count();
            }
            if shortened.get(earlier).is_some_and(is_before) || !shortened[..earlier].last().is_none_or(is_before) {
                earlier = shortened.partition_point(is_before);
            }
            start + at + shortened[..earlier].last().map_or(0, |last| last.total)
        }
    }

    #[cold]
    fn subject_in_block(&self, Subject { start, end, next }: Subject) -> Subject {
        Subject { start: self.in_block(start), end: self.in_block(end), next: self.in_block(next) }
    }

    pub fn gave_up(&self, error: GaveUp) -> Stop {
        Stop::GaveUp { at: self.in_block(error.offset()), error }
    }

    /// Calls `each` for every match.
    #[inline]
    pub fn matches(
        &self,
        scanners: &mut Scanners,
        mut each: impl FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        self.match_batches(scanners, |mut batch| batch.try_for_each(&mut each))
    }

    #[inline]
    pub fn match_batches(
        &self,
        scanners: &mut Scanners,
        mut each: impl FnMut(Batch<'_>) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        scanners.match_batches(self.text, self.separator, &mut each).map_err(|error| {
            let skipped = scanners.stream().map_or(0, |state| state.skipped);
            Stop::GaveUp { at: self.in_block(skipped + error.offset()), error }
        })
    }

    pub fn has_match(&self, scanners: &mut Scanners) -> Result<bool, Stop> {
        let mut matched = false;
        let result = scanners.get(self.separator).matching_subjects(self.text, |_| {
            matched = true;
            Break(())
        });
        result.map(|()| matched).map_err(|error| self.gave_up(error))
    }

    /// How much of the text a scan with this result has dealt with: all, or up to the subject on which it gave up.
    pub fn finished_until(&self, result: &Result<(), Stop>) -> usize {
        match result {
            Err(Stop::GaveUp { error, .. }) => self.separator.subject_at(self.text, error.offset()).start,
            _ => self.text.len(),
        }
    }
}

/// Room for the copy of a text whose line ends are rewritten.
#[derive(Default)]
pub struct Viewer {
    copy: Vec<u8>,
    shortened: Vec<Shortening>,
}

impl Viewer {
    /// `block[range]` as one subject, with a plain `\n` for each line end of the kind `line_ends`.
    pub fn view<'a>(
        &'a mut self,
        block: &'a [u8],
        range: Range<usize>,
        line_ends: Separator,
        origin: &Origin,
    ) -> Part<'a> {
        let (text, start) = (&block[range.clone()], range.start);
        if !Viewer::needs_copy(text, line_ends, origin) {
            return Part::verbatim_at(text, start);
        }
        self.clear();
        self.append(text, line_ends, origin);
        self.copied(start)
    }

    /// Whether a pattern sees `text` other than as it is.
    pub(super) fn needs_copy(text: &[u8], line_ends: Separator, origin: &Origin) -> bool {
        origin.spelling.charset.variants(text).next().is_some()
            || has_returns(line_ends) && memchr(b'\r', text).is_some()
    }

    /// The copy as one subject, whose original is at `start` in the block.
    pub(super) fn copied(&self, start: usize) -> Part<'_> {
        Part { text: &self.copy, separator: Separator::None, start, shortened: &self.shortened }
    }

    pub(super) fn clear(&mut self) {
        self.copy.clear();
        self.shortened.clear();
    }

    /// Drops the first `count` bytes of the copy.
    pub(super) fn drop_start(&mut self, count: usize) {
        self.copy.drain(..count);
        let dropped = self.shortened.partition_point(|shortening| shortening.at < count);
        let total = self.shortened.drain(..dropped).next_back().map_or(0, |last| last.total);
        self.shortened.iter_mut().for_each(|one| *one = Shortening { at: one.at - count, total: one.total - total });
    }

    /// Adds to the copy. `text` must not end with a CR if more is to follow it.
    pub(super) fn append(&mut self, text: &[u8], line_ends: Separator, origin: &Origin) {
        self.copy.reserve(text.len());
        let mut done = 0;
        for (escape, character) in origin.spelling.charset.variants(text) {
            self.add_lines(&text[done..escape.start], line_ends);
            self.shorten_next(escape.len() - character.len_utf8());
            self.copy.push_char(character);
            done = escape.end;
        }
        self.add_lines(&text[done..], line_ends);
    }

    /// Notes that the next character of the copy has so many more bytes in the block.
    #[inline]
    fn shorten_next(&mut self, bytes: usize) {
        let total = self.shortened.last().map_or(0, |last| last.total) + bytes;
        self.shortened.push(Shortening { at: self.copy.len(), total });
    }

    fn add_lines(&mut self, text: &[u8], line_ends: Separator) {
        if has_returns(line_ends) {
            scan::run(LineCopy { viewer: self, text, line_ends });
        } else {
            self.copy.extend_from_slice(text);
        }
    }

    /// Deals with the CR with which `text` starts, and gives what is left of that.
    fn add_returns<'t>(&mut self, text: &'t [u8], line_ends: Separator) -> &'t [u8] {
        let most = if line_ends == Separator::AnyNewline { 1 } else { usize::MAX };
        let (returns, rest) = text.split_at(text.iter().take(most).take_while(|&&byte| byte == b'\r').count());
        match rest.first() {
            Some(b'\n') => self.shorten_next(returns.len()),
            _ if line_ends == Separator::AnyNewline => self.copy.push(b'\n'),
            _ => self.copy.extend_from_slice(returns),
        }
        rest
    }

    /// All of a block of lines.
    #[inline]
    pub fn lines<'a>(&'a mut self, block: &Block<'a>) -> Part<'a> {
        let Block { text, origin, .. } = *block;
        if !block.doubled_returns && origin.spelling.charset.variants(text).next().is_none() {
            return Part::verbatim(text, origin.separator());
        }
        let separator = if has_returns(origin.separator()) { Separator::Lf } else { origin.separator() };
        Part { separator, ..self.view(text, 0..text.len(), origin.separator(), origin) }
    }

    /// Calls `each` for the parts that make up `block`, until one fails.
    #[inline]
    pub fn each_part(&mut self, block: &Block, mut each: impl FnMut(Part) -> Result<(), Stop>) -> Result<(), Stop> {
        let line_ends = block.origin.separator();
        let mut subjects = block.subjects();
        // One call site, so that `each` is compiled once.
        loop {
            let part = match block.layout {
                Layout::Lines => self.lines(block),
                _ => match subjects.next() {
                    Some(subject) => self.view(block.text, subject.start..subject.end, line_ends, block.origin),
                    None => return Ok(()),
                },
            };
            each(part)?;
            if let Layout::Lines = block.layout {
                return Ok(());
            }
        }
    }

    /// Calls `each` with a position in every subject that a rule matches, and with its first such rule, until it breaks.
    /// The scanners are those of a function that finds one match.
    #[inline]
    pub fn first_rules(
        &mut self,
        scanners: &mut Scanners,
        block: &Block,
        mut each: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        let mut flow = Continue(());
        self.each_part(block, |part| match flow {
            Break(()) => Ok(()),
            Continue(()) => part.matches(scanners, |found| {
                flow = each(part.in_block(found.span().start), found.pattern());
                flow
            }),
        })
    }

    /// Calls `each` for the subjects that have a match, until it breaks.
    #[inline]
    pub fn matching_subjects(
        &mut self,
        scanners: &mut Scanners,
        block: &Block,
        mut each: impl FnMut(Subject) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        let line_ends = block.origin.separator();
        if let Layout::Lines = block.layout {
            let part = self.lines(block);
            let result = scanners.get(part.separator).matching_subjects(part.text, |mut line| {
                if !part.shortened.is_empty() {
                    line = part.subject_in_block(line);
                }
                each(line)
            });
            return result.map_err(|error| part.gave_up(error));
        }
        for subject in block.subjects() {
            if self.view(block.text, subject.start..subject.end, line_ends, block.origin).has_match(scanners)?
                && each(subject).is_break()
            {
                break;
            }
        }
        Ok(())
    }
}

/// Adds `text` to a viewer's copy, with a plain `\n` for each line end.
struct LineCopy<'a> {
    viewer: &'a mut Viewer,
    text: &'a [u8],
    line_ends: Separator,
}

impl Scan for LineCopy<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, first_hit: impl Fn([u8; STEP]) -> usize) {
        let LineCopy { viewer, mut text, line_ends } = self;
        while let Some(bytes) = text.first_chunk() {
            let clean = scan::first_in_line(bytes, |byte| byte == b'\r', &first_hit);
            scan::append_line(&mut viewer.copy, bytes, 0..clean);
            text = match &text[clean..] {
                [b'\r', rest @ ..] if rest.starts_with(b"\n") => {
                    viewer.shorten_next(1);
                    rest
                }
                rest @ [b'\r', ..] => viewer.add_returns(rest, line_ends),
                rest => rest,
            };
        }
        while let Some(at) = memchr(b'\r', text) {
            viewer.copy.extend_from_slice(&text[..at]);
            text = viewer.add_returns(&text[at..], line_ends);
        }
        viewer.copy.extend_from_slice(text);
    }
}

pub(super) fn has_returns(line_ends: Separator) -> bool {
    matches!(line_ends, Separator::LfOrCrLf | Separator::AnyNewline)
}

/// Calls `each` for every match in `part`. An error from it ends the run.
#[inline]
pub fn until_error(
    scanners: &mut Scanners,
    part: &Part,
    mut each: impl FnMut(Found) -> Result<()>,
) -> Result<(), Stop> {
    let mut failure = None;
    part.matches(scanners, |found| match each(found) {
        Ok(()) => Continue(()),
        Err(error) => {
            failure = Some(Stop::Aborted { at: part.in_block(found.span().start), error });
            Break(())
        }
    })?;
    failure.map_or(Ok(()), Err)
}
