//! A block, and what is known of the input that it comes from.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use pyre_engine::block::{Separator, Subject};

use super::annotations::Annotations;
use crate::input::decode::{Changes, Encoder, Spelling};
use crate::input::unpack::Compression;
use crate::input::walk::Original;

/// The input that a block is cut from.
pub struct Origin {
    pub name: Vec<u8>,
    /// The name as rows of text and CSV have it, where its control characters may be escaped.
    pub shown_name: Vec<u8>,
    /// The job whose log it is, if it is a member of GitHub's zip.
    pub job: Option<Box<[u8]>>,
    /// Whether it is standard input, without a `--label`.
    pub anonymous: bool,
    /// Whether the run has, or may have, other inputs.
    pub one_of_several: bool,
    /// What ends its lines. For a pipe whose unfinished lines are taken, its reader sets this before it gives out a CR or an LF.
    pub known_separator: OnceLock<Separator>,
    /// Whether it has a NUL byte near its start.
    pub binary: bool,
    pub compression: Option<Compression>,
    /// The NULs before its text. They count in the offsets that are printed, and in no others.
    pub hole: u64,
    /// How it starts, and how that changes.
    pub spelling: Spelling,
    pub changes: Option<Arc<Changes>>,
    /// The file, in a run that edits.
    pub original: Option<Box<Original>>,
    pub first_line_end: FirstLineEnd,
}

/// What ends the lines of a text, in which a CR by itself does or does not.
pub fn newline_separator(has_lone_returns: bool) -> Separator {
    if has_lone_returns { Separator::AnyNewline } else { Separator::LfOrCrLf }
}

/// How the first line of an input ends, which the reader of its first block tells the others.
#[derive(Default)]
pub struct FirstLineEnd(OnceLock<&'static [u8]>);

impl FirstLineEnd {
    /// Only the first call counts.
    pub fn learn(&self, first: &Block) {
        let line = Block { layout: Layout::Lines, ..*first }.subject_at(0);
        _ = self.0.set(match &first.text[line.end..line.next] {
            [b'\r', b'\r', ..] => b"\r\r\n",
            b"\r\n" => b"\r\n",
            b"\r" => b"\r",
            _ => b"\n",
        });
    }

    /// For a whole input, whose first line may be unfinished when the first piece is dealt with.
    pub fn if_known(&self) -> Option<&'static [u8]> {
        self.0.get().copied()
    }

    /// LF, if the input has no line end.
    pub fn get(&self) -> &'static [u8] {
        self.0.wait()
    }
}

impl Origin {
    /// What ends its lines. While that is not known, the text so far has no line end of any kind.
    #[inline]
    pub fn separator(&self) -> Separator {
        self.known_separator.get().copied().unwrap_or(Separator::LfOrCrLf)
    }

    pub fn display(&self) -> impl std::fmt::Display {
        bstr::BStr::new(&self.shown_name)
    }

    /// What ends a row that has no line end of its own.
    pub fn row_end(&self) -> u8 {
        if self.separator() == Separator::Nul { 0 } else { b'\n' }
    }

    /// The path that JSON rows give.
    pub fn path(&self) -> Option<&[u8]> {
        (!self.anonymous).then_some(&self.name)
    }
}

/// Whole subjects, with their line ends.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub origin: &'a Origin,
    pub text: &'a [u8],
    pub layout: Layout<'a>,
    /// The bytes of text before it. Where that is rendered, this is exact only for a command that has asked for offsets.
    pub offset: u64,
    /// The number of its first line. It means nothing to a command that has not asked for line numbers.
    pub line: u64,
    /// Whether the input ends with it.
    pub last: bool,
    pub annotations: &'a Annotations,
    /// Whether it may have a line that ends in several CRs and an LF, as a terminal makes of a CRLF.
    pub doubled_returns: bool,
}

/// What the subjects of a block are.
#[derive(Clone, Copy)]
pub enum Layout<'a> {
    Lines,
    Records(&'a [Subject]),
    /// One record, with its line end.
    Record,
    /// A whole input.
    Whole,
}

impl<'a> Block<'a> {
    /// The subjects in `range`, which starts and ends between subjects.
    pub fn subjects_in(&self, range: Range<usize>) -> impl Iterator<Item = Subject> + use<'a> {
        let (block, mut start) = (*self, range.start);
        let mut empty_input = matches!(self.layout, Layout::Whole) && self.text.is_empty();
        std::iter::from_fn(move || {
            let subject = (start < range.end || std::mem::take(&mut empty_input)).then(|| block.subject_at(start))?;
            start = subject.next;
            Some(subject)
        })
    }

    pub fn subjects(&self) -> impl Iterator<Item = Subject> + use<'a> {
        self.subjects_in(0..self.text.len())
    }

    /// The subject that holds the byte at `at`, or whose line end does.
    #[inline]
    pub fn subject_at(&self, at: usize) -> Subject {
        let (separator, length) = (self.origin.separator(), self.text.len());
        let mut subject = match self.layout {
            Layout::Lines => separator.subject_at(self.text, at),
            Layout::Records(records) => records[records.partition_point(|record| record.start <= at) - 1],
            Layout::Record => Subject { start: 0, ..separator.subject_at(self.text, length - 1) },
            Layout::Whole => Subject { start: 0, end: length, next: length },
        };
        if self.doubled_returns && subject.end < subject.next {
            subject.end -=
                self.text[subject.start..subject.end].iter().rev().take_while(|&&byte| byte == b'\r').count();
        }
        subject
    }

    /// What writes its text back as the input spells it.
    pub fn encoder(&self) -> Encoder {
        // A mark at the very end of the input goes with the last block.
        let end = self.offset + self.text.len() as u64 + u64::from(self.last);
        Encoder::new(&self.origin.spelling.charset, self.origin.changes.as_deref(), self.offset..end)
    }

    pub fn count_subjects(&self) -> usize {
        match self.layout {
            Layout::Lines => self.origin.separator().count(self.text) + usize::from(self.lacks_line_end()),
            Layout::Records(records) => records.len(),
            Layout::Record | Layout::Whole => 1,
        }
    }

    /// Whether the last line is left open.
    #[inline]
    pub fn lacks_line_end(&self) -> bool {
        self.text.last().is_some_and(|&byte| match self.origin.separator() {
            Separator::Nul => byte != 0,
            Separator::AnyNewline => byte != b'\n' && byte != b'\r',
            _ => byte != b'\n',
        })
    }

    /// The subjects before `end`, which is between two of them.
    pub fn until(&self, end: usize) -> Block<'a> {
        let layout = match self.layout {
            Layout::Records(records) => {
                Layout::Records(&records[..records.partition_point(|record| record.start < end)])
            }
            // No subject is left, and an empty block of lines has none.
            Layout::Record | Layout::Whole if end < self.text.len() => Layout::Lines,
            layout => layout,
        };
        Block { text: &self.text[..end], layout, last: self.last && end == self.text.len(), ..*self }
    }

    /// The parts of it that count, each as a block with its position in this one. Of a whole input, each is a subject.
    pub fn in_scope(&self) -> impl Iterator<Item = (usize, Block<'a>)> + use<'a> {
        let (block, mut lines) = (*self, LineCounter::new(self));
        let runs = self
            .annotations
            .scope
            .iter()
            .flatten()
            .filter_map(move |run| Some(run.start..run.end.min(block.text.len())).filter(|run| !run.is_empty()));
        // The places of records count from the start of the block, so they go one by one.
        let by_record = matches!(self.layout, Layout::Records(_));
        let parts = runs.flat_map(move |run| {
            let whole_run = (!by_record).then_some(Subject { start: run.start, end: run.end, next: run.end });
            whole_run.into_iter().chain(block.subjects_in(run).take(if by_record { usize::MAX } else { 0 }))
        });
        let all = self.annotations.scope.is_none().then_some((0, block));
        all.into_iter().chain(parts.map(move |part| (part.start, block.only(part, lines.line_at(part.start)))))
    }

    /// All subjects, each with whether it counts. A whole input is cut where that changes.
    pub fn subjects_and_scope(&self) -> impl Iterator<Item = (Subject, bool)> + use<'a> {
        let (block, scope) = (*self, self.annotations.scope.as_deref());
        let next_run = move |at: usize| scope.and_then(|runs| runs.get(runs.partition_point(|run| run.end <= at)));
        let mut subjects = self.subjects();
        let mut rest = None;
        std::iter::from_fn(move || {
            let mut subject = rest.take().or_else(|| subjects.next())?;
            let run = next_run(subject.start);
            let counts = scope.is_none() || run.is_some_and(|run| run.start <= subject.start);
            let change = run.map(|run| if counts { run.end } else { run.start }).filter(|&at| at < subject.next);
            if let (Layout::Whole, Some(at)) = (block.layout, change) {
                rest = Some(Subject { start: at, ..subject });
                (subject.end, subject.next) = (at, at);
            }
            Some((subject, counts))
        })
    }

    /// One subject as a block of its own.
    #[inline]
    pub fn only(&self, subject: Subject, line: u64) -> Block<'a> {
        Block {
            origin: self.origin,
            text: &self.text[subject.start..subject.next],
            layout: if let Layout::Records(_) = self.layout { Layout::Record } else { self.layout },
            offset: self.offset + subject.start as u64,
            line,
            last: false,
            annotations: self.annotations,
            doubled_returns: self.doubled_returns,
        }
    }
}

/// Gives the line numbers of positions in a block, counting only from the one before. They are those of the file, in which
/// a line that was joined from pieces takes several.
pub struct LineCounter<'a> {
    text: &'a [u8],
    separator: Separator,
    at: usize,
    /// The number at `at`, but for the joins.
    line: u64,
    /// Those of the block's annotations from its start on, and the position there of that start.
    joins: &'a [usize],
    start: usize,
    /// The rest of the line of the last match.
    known_line: Range<usize>,
}

impl<'a> LineCounter<'a> {
    pub fn new(block: &Block<'a>) -> LineCounter<'a> {
        let (text, separator, start) = (block.text, block.origin.separator(), block.annotations.position(block.offset));
        let joins = block.annotations.joins_from(start);
        LineCounter { text, separator, at: 0, line: block.line, joins, start, known_line: 0..0 }
    }

    #[inline]
    pub fn line_at(&mut self, at: usize) -> u64 {
        if at > self.at {
            self.line += self.separator.count(&self.text[self.at..at]) as u64;
        } else if at < self.at {
            self.line -= self.separator.count(&self.text[at..self.at]) as u64;
        }
        self.at = at;
        self.number()
    }

    #[inline(always)]
    fn number(&self) -> u64 {
        self.line + self.joins.partition_point(|&join| join < self.start + self.at) as u64
    }

    /// As [`line_at`](Self::line_at), and quicker where many positions in a row are on one line.
    #[inline]
    pub fn line_of_match(&mut self, at: usize) -> u64 {
        if !self.known_line.contains(&at) {
            self.known_line = at..self.separator.subject_at(&self.text[at..], 0).end + at;
            self.line_at(at);
        }
        self.number()
    }

    /// The number of `line`, which is one line. Nothing is counted if the next to be asked for follows it.
    #[inline]
    pub fn pass_line(&mut self, line: Subject) -> u64 {
        let number = self.line_at(line.start);
        (self.at, self.line) = (line.next, self.line + u64::from(line.next > line.end));
        number
    }
}
