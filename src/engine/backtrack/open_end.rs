//! Tells when an attempt in a stream must wait for more text.
//!
//! In a program for an *open-ended* subject, an `Await` stands before each instruction that could look at the end of the
//! text. If the outcome depends on what comes next, the attempt is suspended there with its stack and its memo, and the
//! `Await` runs again when the text has grown. No other instruction ever sees the end, so nothing has to be undone.
//!
//! What was read to answer an `Await` is remembered. So each byte is read once, however small the pieces of text are.

use std::ops::Range;

use super::class::Class;
use super::program::{Inst, Pc, Program, UNSET};
use super::run::{Run, UNBOUNDED, WIDE_BYTES_PER_STEP};
use crate::simd::Vector;
use crate::syntax::tree::Assertion;
use crate::unicode::{self, Folding, Unit, utf8};

/// The most bytes in one character.
const MAX_CHAR_BYTES: usize = 4;

#[derive(Default)]
pub(super) struct OpenEnd {
    /// Whether more text may follow. The text then ends with a whole character.
    pub is_open: bool,
    /// The instruction and the position at which a suspended attempt goes on.
    pub suspended: Option<(Pc, usize)>,
    /// One for each run of the program.
    runs: Vec<RunTail>,
    comparison: Comparison,
    clusters: Clusters,
}

/// What is known about the members of one run's class near the end of the text.
#[derive(Clone, Default)]
struct RunTail {
    /// From any position before this one, the run meets a character that stops it.
    stopped_before: usize,
    /// Text after that which holds only members.
    members: Range<usize>,
    /// The text whose characters were counted last, and their number.
    counted: (Range<usize>, usize),
}

/// How far the backreference that last had to wait has got.
#[derive(Default)]
struct Comparison {
    /// Its folding, the span of its group, and its position.
    key: (u32, Range<usize>, usize),
    in_group: usize,
    in_subject: usize,
}

#[derive(Default)]
struct Clusters {
    /// The last position known to lie between two grapheme clusters, whatever text is around them.
    last_break: usize,
    searched_to: usize,
}

/// The place at which an instruction is about to run.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub subject: &'a [u8],
    pub at: usize,
    pub slots: &'a [usize],
}

impl OpenEnd {
    /// Whether more text could change what `inst` does.
    #[inline(never)]
    pub fn must_wait<V: Vector>(
        &mut self,
        v: V,
        program: &Program,
        inst: &Inst,
        place: Place,
        steps_left: &mut i64,
    ) -> bool {
        let (Place { subject, at, .. }, tables) = (place, &program.tables);
        let rest = &subject[at..];
        match *inst {
            Inst::Literal { bytes, mask, length } => {
                let wanted = bytes.to_le_bytes().into_iter().zip(mask.to_le_bytes());
                rest.len() < usize::from(length)
                    && rest.iter().zip(wanted).all(|(found, (byte, mask))| found & mask == byte)
            }
            Inst::Class(class) => rest.is_empty() && has_members(&tables.classes[class as usize]),
            Inst::AnyByte | Inst::Boundary { .. } | Inst::Peek { behind: false, .. } => rest.is_empty(),
            Inst::Assert(assertion) => match tables.assertions[assertion as usize] {
                Assertion::SubjectEnd | Assertion::LineEnd => rest.is_empty(),
                Assertion::SubjectEndOrFinalNewline => rest.is_empty() || rest == b"\n",
                Assertion::InnerLineStart => rest.is_empty() && subject.ends_with(b"\n"),
                _ => false,
            },
            Inst::Run(id) | Inst::MemoRun(id) => {
                let run = &tables.runs[id as usize];
                // In bytes, this is only a quick bound.
                rest.len() < run.taken_at_once.saturating_mul(MAX_CHAR_BYTES)
                    && self.tail(id).reaches_end(v, run, subject, at, steps_left)
                    && self.left_at_end(program, id, run.taken_at_once, subject, at, steps_left) > 0
            }
            Inst::Backreference { group, folding } => {
                self.comparison.reaches_end(program, (group, folding), place, steps_left)
            }
            Inst::Grapheme => self.clusters.last_break(subject, program.unit, steps_left) <= at,
            _ => false,
        }
    }

    /// How many more characters the run numbered `id` may take, if it may take `most` from `at`, and has taken all the text.
    pub fn left_at_end(
        &mut self,
        program: &Program,
        id: u32,
        most: usize,
        subject: &[u8],
        at: usize,
        steps_left: &mut i64,
    ) -> usize {
        match most {
            UNBOUNDED => UNBOUNDED,
            _ if program.tables.runs[id as usize].class.has_wide_members() => {
                most.saturating_sub(self.tail(id).count_chars(subject, at, steps_left))
            }
            _ => most.saturating_sub(subject.len() - at),
        }
    }

    fn tail(&mut self, run: u32) -> &mut RunTail {
        self.runs.resize(self.runs.len().max(run as usize + 1), RunTail::default());
        &mut self.runs[run as usize]
    }
}

fn has_members(class: &Class) -> bool {
    !class.bytes.is_empty() || class.has_wide_members()
}

impl RunTail {
    /// Whether all the text from `at` on is members.
    fn reaches_end<V: Vector>(&mut self, v: V, run: &Run, subject: &[u8], at: usize, steps_left: &mut i64) -> bool {
        if at < self.stopped_before {
            return false;
        }
        if self.members.is_empty() {
            self.members = at..at;
        }
        let mut first_stop = |range: Range<usize>| {
            let scan = v.run(
                #[inline(always)]
                || run.take(v, subject, range.start, range.end, UNBOUNDED),
            );
            *steps_left -= run.steps::<V>(range.start, scan);
            let (Ok(taken) | Err(taken)) = scan;
            (taken.end < range.end).then_some(taken.end)
        };
        if at < self.members.start {
            if let Some(stop) = first_stop(at..self.members.start) {
                self.stopped_before = stop + 1;
                return false;
            }
            self.members.start = at;
        }
        // The text between the known members and `at` is read too, so that they stay one stretch.
        while let Some(stop) = first_stop(self.members.end..subject.len()) {
            (self.stopped_before, self.members) = (stop + 1, at..at);
            if stop >= at {
                return false;
            }
        }
        self.members.end = subject.len();
        true
    }

    /// The characters from `at` to the end. Only the difference from the last count is read.
    fn count_chars(&mut self, subject: &[u8], at: usize, steps_left: &mut i64) -> usize {
        let mut count = |range: Range<usize>| {
            *steps_left -= (range.len() / WIDE_BYTES_PER_STEP) as i64;
            utf8::chars(&subject[range]).count()
        };
        let (old, old_count) = self.counted.clone();
        let new_count = match at {
            _ if at >= old.end => count(at..subject.len()),
            _ if at >= old.start => old_count - count(old.start..at) + count(old.end..subject.len()),
            _ => old_count + count(at..old.start) + count(old.end..subject.len()),
        };
        self.counted = (at..subject.len(), new_count);
        new_count
    }
}

impl Comparison {
    /// Whether the text from the place on repeats the start of the group, and ends before it has repeated all of it.
    fn reaches_end(
        &mut self,
        program: &Program,
        (group, folding): (u32, u32),
        place: Place,
        steps_left: &mut i64,
    ) -> bool {
        let Place { subject, at, slots } = place;
        let span = slots[2 * group as usize]..slots[2 * group as usize + 1];
        let longest_repeat = match program.tables.foldings[folding as usize] {
            Folding::Exact => span.len(),
            _ => span.len().saturating_mul(MAX_CHAR_BYTES),
        };
        if span.end == UNSET || subject.len() - at >= longest_repeat {
            return false;
        }
        let key = (folding, span.clone(), at);
        if self.key != key {
            *self = Comparison { key, in_group: span.start, in_subject: at };
        }
        let read = |text: &[u8], at: usize| {
            if program.unit == Unit::Byte { (text[at].into(), 1) } else { utf8::decode(text, at) }
        };
        while self.in_group < span.end && self.in_subject < subject.len() {
            let (wanted, found) = (read(&subject[..span.end], self.in_group), read(subject, self.in_subject));
            if !program.tables.foldings[folding as usize].same(wanted.0, found.0) {
                return false;
            }
            (self.in_group, self.in_subject) = (self.in_group + wanted.1, self.in_subject + found.1);
            *steps_left -= 1;
        }
        self.in_group < span.end
    }
}

impl Clusters {
    fn last_break(&mut self, subject: &[u8], unit: Unit, steps_left: &mut i64) -> usize {
        let start_of_char_before =
            |end: usize| end - if unit == Unit::Byte { 1 } else { utf8::decode_before(subject, end).1 };
        let mut end = subject.len();
        while end > self.searched_to {
            let middle = start_of_char_before(end);
            *steps_left -= 1;
            if middle > 0 && is_sure_break(&subject[start_of_char_before(middle)..middle], &subject[middle..end], unit)
            {
                self.last_break = middle;
                break;
            }
            end = middle;
        }
        self.searched_to = subject.len();
        self.last_break
    }
}

/// Whether two characters are in different clusters wherever they stand. What follows a mark or a joiner can also be
/// joined to it by earlier text, unless it is ASCII.
fn is_sure_break(first: &[u8], second: &[u8], unit: Unit) -> bool {
    let are_apart = |first: &[u8], second: &[u8]| unicode::grapheme_len(&[first, second].concat(), unit) == first.len();
    are_apart(first, second) && (second.is_ascii() || are_apart(b"a", first))
}
