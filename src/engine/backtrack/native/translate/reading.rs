//! The code of the instructions that only read: literals, assertions and looks at one character.

use super::code::{Code, SUBJECT_START};
use crate::analysis::ByteSet;
use crate::backtrack::class::Class;
use crate::backtrack::native::encode::Condition::*;
use crate::backtrack::native::encode::Direction::{self, Backward, Forward};
use crate::backtrack::native::encode::Operand::Number;
use crate::backtrack::native::encode::Register::{A, At, End};
use crate::backtrack::native::state::Request;
use crate::backtrack::program::Pc;
use crate::syntax::tree::Assertion;
use crate::unicode::Unit;

/// A lookbehind of up to so many characters tests in its own code whether each is ASCII.
const MAX_STEP_BACK: u32 = 16;

impl Code {
    pub(super) fn literal(&mut self, bytes: &[u8], mask: &[u8]) {
        let (length, failure) = (bytes.len(), self.failure());
        self.add(At, Number(length as i32));
        self.fail_if(At, Above, End.into());
        // The last comparison may overlap the one before it.
        let width = 1 << length.min(4).ilog2();
        for from in (0..length).step_by(width).map(|from| from.min(length - width)) {
            self.jump_unless_text(
                from as i32 - length as i32,
                &bytes[from..][..width],
                &mask[from..][..width],
                failure,
            );
        }
    }

    pub(super) fn assertion(&mut self, assertion: &Assertion, pc: Pc) {
        use Assertion::*;
        let (holds, failure) = (self.label(), self.failure());
        // Each holds at one edge of the subject. Some also hold where the byte at an offset is a line feed.
        let (edge, offset) = match assertion {
            SubjectStart | LineStart | InnerLineStart => (SUBJECT_START, -1),
            SubjectEnd | SubjectEndOrFinalNewline | LineEnd => (End.into(), 0),
            SearchStart | WordBoundary(_) | NotWordBoundary(_) => return self.request(Request::Read, pc, failure),
        };
        if self.absent.contains(b'\n') || matches!(assertion, SubjectStart | SubjectEnd) {
            return self.fail_if(At, NotEqual, edge);
        }
        self.jump_if(At, Equal, edge, holds);
        self.load_byte(offset);
        self.jump_unless_in(ByteSet::single(b'\n'), failure);
        if matches!(assertion, InnerLineStart | SubjectEndOrFinalNewline) {
            self.request(Request::Read, pc, failure);
        }
        self.bind(holds);
    }

    pub(super) fn peek(&mut self, class: &Class, side: Direction, negated: bool, pc: Pc) {
        let (holds, failure) = (self.label(), self.failure());
        let wide = self.wide_path(class, Request::Read, pc, holds);
        self.test_neighbour(class, side, if negated { holds } else { failure }, wide);
        if negated {
            self.jump(failure);
        }
        self.bind(holds);
    }

    pub(super) fn boundary(&mut self, word: &Class, negated: bool, pc: Pc) {
        let (holds, follows_no_word, failure) = (self.label(), self.label(), self.failure());
        let wide = self.wide_path(word, Request::Read, pc, holds);
        let (differs, is_alike) = if negated { (failure, holds) } else { (holds, failure) };
        self.test_neighbour(word, Backward, follows_no_word, wide);
        self.test_neighbour(word, Forward, differs, wide);
        self.jump(is_alike);
        self.bind(follows_no_word);
        self.test_neighbour(word, Forward, is_alike, wide);
        if negated {
            self.jump(failure);
        }
        self.bind(holds);
    }

    /// Moves back so many characters, or fails.
    pub(super) fn step_back(&mut self, count: u32, unit: Unit, pc: Pc) {
        let (done, failure) = (self.label(), self.failure());
        self.set(A, At.into());
        self.subtract(A, SUBJECT_START);
        self.fail_if(A, Below, Number(count as i32));
        if unit == Unit::Utf8 && count > MAX_STEP_BACK {
            return self.request(Request::Read, pc, failure);
        }
        if unit == Unit::Utf8 {
            let wide = self.request_or_fail(Request::Read, pc, done);
            for distance in 1..=count as i32 {
                self.load_byte(-distance);
                self.jump_if(A, AtLeast, Number(0x80), wide);
            }
        }
        self.subtract(At, Number(count as i32));
        self.bind(done);
    }
}
