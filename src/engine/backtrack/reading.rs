//! The instructions that only read: they make no choice and write no slot.

use super::attempt::Bounds;
use super::program::{Inst, Program, UNSET};
use super::run::WIDE_BYTES_PER_STEP;
use crate::syntax::tree::Assertion;
use crate::unicode::{Folding, Unit, utf8};

/// The bytes of a backreference that one step compares: as they are, and where case is ignored.
const COMPARED_BYTES_PER_STEP: usize = 16;
const FOLDED_BYTES_PER_STEP: usize = 2;

impl Program {
    /// The bytes that a class, an assertion or a backreference consumes at `at`, if it matches there.
    #[inline(always)]
    pub fn test(
        &self,
        inst: &Inst,
        subject: &[u8],
        bounds: &Bounds,
        slots: &[usize],
        at: usize,
        steps_left: &mut i64,
    ) -> Option<usize> {
        let class = |id: u32| &self.tables.classes[id as usize];
        let holds = match *inst {
            Inst::Class(id) => return class(id).length_at(subject, at),
            Inst::Boundary { word, negated } => {
                let before = class(word).holds_before(subject, bounds.subject.start, at);
                (before != class(word).length_at(subject, at).is_some()) != negated
            }
            Inst::Peek { class: id, behind: true, negated } => {
                class(id).holds_before(subject, bounds.subject.start, at) != negated
            }
            Inst::Peek { class: id, behind: false, negated } => class(id).length_at(subject, at).is_some() != negated,
            Inst::Assert(id) => holds(&self.tables.assertions[id as usize], subject, bounds, at),
            Inst::Backreference { group, folding } => {
                let (start, end) = (slots[2 * group as usize], slots[2 * group as usize + 1]);
                let group = (end != UNSET).then(|| &subject[start..end])?;
                let (compared, length) =
                    repeated_length(group, &subject[at..], self.unit, &self.tables.foldings[folding as usize]);
                *steps_left -= (compared / COMPARED_BYTES_PER_STEP) as i64;
                return length;
            }
            _ => unreachable!("the other instructions do more than read"),
        };
        holds.then_some(0)
    }

    /// The position up to `most` characters before `from` but not before `start`, and how many those are.
    #[inline(always)]
    pub fn step_back(
        &self,
        subject: &[u8],
        start: usize,
        from: usize,
        most: u32,
        steps_left: &mut i64,
    ) -> (usize, u32) {
        let bytes = (from - start).min(most as usize);
        if self.unit == Unit::Byte {
            return (from - bytes, bytes as u32);
        }
        let (at, count) = if subject[from - bytes..from].is_ascii() {
            (from - bytes, bytes as u32)
        } else {
            decode_back(subject, start, from, most)
        };
        *steps_left -= ((from - at) / WIDE_BYTES_PER_STEP) as i64;
        (at, count)
    }
}

fn decode_back(subject: &[u8], start: usize, mut at: usize, most: u32) -> (usize, u32) {
    let mut count = 0;
    while count < most && at > start {
        at -= utf8::decode_before(subject, at).1;
        count += 1;
    }
    (at, count)
}

#[inline(always)]
fn holds(assertion: &Assertion, subject: &[u8], bounds: &Bounds, at: usize) -> bool {
    let (is_first, end) = (at == bounds.subject.start, subject.len());
    match assertion {
        Assertion::SubjectStart => is_first,
        Assertion::SubjectEnd => at == end,
        Assertion::SubjectEndOrFinalNewline => at == end || at + 1 == end && subject[at] == b'\n',
        Assertion::LineStart => is_first || subject[at - 1] == b'\n',
        Assertion::InnerLineStart => is_first || subject[at - 1] == b'\n' && at < end,
        Assertion::LineEnd => at == end || subject[at] == b'\n',
        Assertion::SearchStart => at == bounds.search_start,
        Assertion::WordBoundary(_) | Assertion::NotWordBoundary(_) => {
            unreachable!("boundaries have their own instruction")
        }
    }
}

/// How many bytes were compared, and the length of the text at the start of `rest` that repeats `group`, if it does.
#[inline(always)]
fn repeated_length(group: &[u8], rest: &[u8], unit: Unit, folding: &Folding) -> (usize, Option<usize>) {
    // Most comparisons end here. No folding relates two ASCII characters other than the cases of one letter.
    if let (Some(one), Some(other)) = (group.first(), rest.first())
        && (one ^ other) & !0x20 != 0
        && (one | other).is_ascii()
    {
        return (0, None);
    }
    if !matches!(folding, Folding::Exact) {
        return folded_length(group, rest, unit, folding);
    }
    if group.len() > rest.len() {
        return (0, None);
    }
    let words = group.as_chunks::<8>().0.iter().zip(rest.as_chunks::<8>().0);
    let skipped = 8 * words.take_while(|(one, other)| one == other).count();
    let same = skipped + group[skipped..].iter().zip(&rest[skipped..]).take_while(|(one, other)| one == other).count();
    // The group may end in a stray byte that here is the start of a whole character.
    let is_whole = same == group.len() && (unit == Unit::Byte || utf8::char_start(rest, same) == same);
    (same, is_whole.then_some(same))
}

fn folded_length(group: &[u8], rest: &[u8], unit: Unit, folding: &Folding) -> (usize, Option<usize>) {
    let read = |text: &[u8], at: usize| if unit == Unit::Byte { (text[at].into(), 1) } else { utf8::decode(text, at) };
    let (mut in_group, mut in_rest) = (0, 0);
    while in_group < group.len() && in_rest < rest.len() {
        let (one, other) = (read(group, in_group), read(rest, in_rest));
        if !folding.same(one.0, other.0) {
            break;
        }
        (in_group, in_rest) = (in_group + one.1, in_rest + other.1);
    }
    (COMPARED_BYTES_PER_STEP / FOLDED_BYTES_PER_STEP * in_rest, (in_group == group.len()).then_some(in_rest))
}
