//! The code of a repeat of one class: taking it, and moving its end when what follows fails.

use super::code::{Code, VECTOR_LIMIT};
use crate::analysis::ByteSet;
use crate::backtrack::class::Wide;
use crate::backtrack::native::encode::Condition::*;
use crate::backtrack::native::encode::Operand::Number;
use crate::backtrack::native::encode::Register::{self, A, At, B, Bound, End, Steps};
use crate::backtrack::native::encode::{Direction, Label};
use crate::backtrack::native::state::Request;
use crate::backtrack::program::Pc;
use crate::backtrack::run::{Run, UNBOUNDED};
use crate::syntax::tree::Greed;

/// Up to so many characters are tested one by one, which is done sooner than a vector is.
/// An exact count, such as `{8}`, is tested so up to twice this number.
const MAX_UNROLLED: usize = 4;
/// A class with up to so many members, such as `\d` or `[\w.-]`, usually matches a word. Testing that byte by byte takes
/// less time than the processor needs to load a vector and count in it, which is about 25 cycles.
const MAX_WORD_MEMBERS: usize = 90;
const WORD_BYTES: usize = 12;
/// The ASCII members of `\s`.
const SPACES: &[u8] = b" \t\n\r\x0B\x0C\x1C\x1D\x1E\x1F";

/// Whether it seldom takes more than a character or two, as `\d{1,2}`, `\s+` and `-*` do.
fn is_usually_short(run: &Run) -> bool {
    run.max <= MAX_UNROLLED || run.class.bytes.len() == 1 || run.class.bytes.iter().all(|byte| SPACES.contains(&byte))
}

/// Whether it can take characters beyond ASCII as bytes: all of them are members, it has no maximum, and its minimum is
/// at most 1.
fn takes_wide_as_bytes(run: &Run) -> bool {
    matches!(run.class.wide, Wide::All) && run.taken_at_once == UNBOUNDED && run.min <= 1 && !is_usually_short(run)
}

impl Code {
    pub(super) fn run(&mut self, run: &Run, pc: Pc) {
        let wide_bytes = if run.class.has_wide_members() { !ByteSet::ASCII } else { ByteSet::EMPTY };
        let keeps_all = run.greed == Greed::Possessive
            || run.never_gives_back_bytes && wide_bytes.is_empty()
            || ((run.class.bytes | wide_bytes) & run.follow.bytes & !self.absent).is_empty();
        if run.greed == Greed::Lazy {
            self.take(run, pc, None);
            self.lengthen(run, pc);
        } else if keeps_all {
            self.take(run, pc, None);
        } else if run.never_gives_back_bytes && !takes_wide_as_bytes(run) {
            let done = self.label();
            let after_wide = self.rare_path(|code| {
                code.shorten(run, pc);
                code.jump(done);
            });
            self.take(run, pc, Some(after_wide));
            self.bind(done);
            self.on_failure = None;
        } else {
            self.take(run, pc, None);
            self.shorten(run, pc);
        }
    }

    /// Takes as many characters as the run takes at once, or fails. If their number can vary, `Bound` is then where the
    /// mandatory ones end. If it has had to decode one, it goes on at `after_wide`.
    fn take(&mut self, run: &Run, pc: Pc, after_wide: Option<Label>) {
        let most = run.taken_at_once;
        if most == 0 {
            return;
        }
        let (stopped, done, failure) = (self.label(), self.label(), self.failure());
        let (members, wide) = if takes_wide_as_bytes(run) {
            (run.class.bytes | !ByteSet::ASCII, None)
        } else {
            (run.class.bytes, self.wide_path(&run.class, Request::TakeRun, pc, after_wide.unwrap_or(done)))
        };
        self.set(Bound, At.into());
        if run.min == most && most <= 2 * MAX_UNROLLED {
            self.add(At, Number(most as i32));
            self.fail_if(At, Above, End.into());
            (-(most as i32)..0).for_each(|offset| self.test_byte(&run.class, offset, failure, wide));
            return self.bind(done);
        }
        if most <= MAX_UNROLLED {
            for index in 0..most {
                self.test_neighbour(
                    &run.class,
                    Direction::Forward,
                    if index < run.min { failure } else { stopped },
                    wide,
                );
                self.add(At, Number(1));
            }
        } else {
            if most != UNBOUNDED {
                self.set(B, Bound.into());
                self.add(B, Number(most as i32));
                self.limit_to_end(B);
            }
            let singles = if is_usually_short(run) {
                MAX_UNROLLED
            } else if members.len() <= MAX_WORD_MEMBERS {
                WORD_BYTES
            } else {
                0
            };
            self.scan_forward(!members, if most == UNBOUNDED { End } else { B }, singles);
            if let Some(wide) = wide {
                self.jump_if(At, AtLeast, End.into(), stopped);
                self.load_byte(0);
                self.jump_if(A, AtLeast, Number(0x80), wide);
            }
        }
        self.bind(stopped);
        if run.min > 0 {
            self.add(Bound, Number(run.min as i32));
            self.fail_if(At, Below, Bound.into());
        }
        self.bind(done);
    }

    /// For a greedy run that has been taken: tries each end, from the position down to `Bound`, at which what follows may start.
    fn shorten(&mut self, run: &Run, pc: Pc) {
        let (shorter, found, done, failure) = (self.label(), self.label(), self.label(), self.failure());
        let handler = self.choice_handler(&[At, Bound], |code| {
            code.bind(shorter);
            let may_end_anywhere = (run.class.bytes & !run.follow.bytes).is_empty();
            code.scan_backward(run.follow.bytes, run.max > MAX_UNROLLED && !may_end_anywhere, failure);
            if run.class.has_wide_members() && !(run.follow.bytes & ByteSet::CONTINUATIONS).is_empty() {
                code.load_byte(0);
                code.jump_unless_in(ByteSet::CONTINUATIONS, found);
                code.request(Request::FindCharStart, pc, shorter);
            }
            code.jump(found);
        });
        self.jump_unless_allowed(&run.follow, shorter);
        self.bind(found);
        // A short run is often at its shortest, and then needs no frame.
        if is_usually_short(run) {
            self.jump_if(At, AtMost, Bound.into(), done);
        }
        self.push(&[At.into(), Bound.into()], handler);
        self.on_failure.take_if(|_| is_usually_short(run));
        self.bind(done);
    }

    /// For a lazy run whose mandatory characters have been taken: tries each later end at which what follows may start.
    /// If the run has a maximum, `Bound` counts the characters that it may still take.
    fn lengthen(&mut self, run: &Run, pc: Pc) {
        let (seek, longer, is_counted) = (self.label(), self.label(), run.max != UNBOUNDED);
        let frame: &[Register] = if is_counted { &[At, Bound] } else { &[At] };
        let handler = self.choice_handler(frame, |code| {
            code.bind(longer);
            if is_counted {
                code.fail_if(Bound, Equal, Number(0));
                code.subtract(Bound, Number(1));
            }
            code.take_one(&run.class, pc);
            code.subtract(Steps, Number(1));
            code.jump(seek);
        });
        if is_counted {
            self.set(Bound, Number((run.max - run.min) as i32));
        }
        self.bind(seek);
        let mut follow = run.follow;
        if !is_counted {
            self.scan_forward(run.pauses.set, End, 0);
            if (run.pauses.set & !follow.bytes & !self.absent).is_empty() {
                follow.bytes = ByteSet::ALL;
            }
        } else if run.max > MAX_UNROLLED {
            // The scan pauses at each character beyond ASCII, so it passes as many characters as bytes.
            self.add(Bound, At.into());
            self.set(B, Bound.into());
            self.limit_to_end(B);
            self.scan_forward(run.pauses.set, B, 0);
            self.subtract(Bound, At.into());
        }
        self.jump_unless_allowed(&follow, longer);
        self.push(&frame.iter().map(|&register| register.into()).collect::<Vec<_>>(), handler);
    }

    fn limit_to_end(&mut self, position: Register) {
        let is_inside = self.label();
        self.jump_if(position, AtMost, End.into(), is_inside);
        self.set(position, End.into());
        self.bind(is_inside);
    }

    /// Moves on to the first byte that is in `stops`, or to `limit` if there is none before that. It tests the first `singles`
    /// bytes one by one, and the rest as vectors.
    fn scan_forward(&mut self, stops: ByteSet, limit: Register, singles: usize) {
        // Whether an absent byte is a stop makes no difference, and a set that is nearly empty or full is tested fastest.
        let stops = if stops.len() > 128 { stops | self.absent } else { stops & !self.absent };
        if stops.is_empty() {
            return self.set(At, limit.into());
        }
        let (stopped, done, width) = (self.label(), self.label(), self.vector_bytes());
        debug_assert!(singles <= width as usize);
        let at_limit = self.rare_path(|code| {
            code.set(At, limit.into());
            code.jump(done);
        });
        let near_end_of_text = self.rare_path(|code| {
            let next = code.here();
            code.jump_if(At, AtLeast, limit.into(), at_limit);
            code.load_byte(0);
            code.jump_unless_in(!stops, done);
            code.add(At, Number(1));
            code.jump(next);
        });
        if singles > 0 {
            self.jump_if(At, AtLeast, VECTOR_LIMIT, near_end_of_text);
        }
        for _ in 0..singles {
            self.load_byte(0);
            self.jump_unless_in(!stops, stopped);
            self.add(At, Number(1));
        }
        let next = self.here();
        self.jump_if(At, AtLeast, VECTOR_LIMIT, near_end_of_text);
        self.count_non_members(stops, Direction::Forward);
        self.subtract(Steps, Number(1));
        self.add(At, A.into());
        self.jump_if(At, AtLeast, limit.into(), at_limit);
        self.jump_if(A, Equal, Number(width), next);
        if singles > 0 {
            self.bind(stopped);
            self.jump_if(At, Above, limit.into(), at_limit);
        }
        self.bind(done);
    }

    /// Moves back to the last byte before the position that is in `ends`, or jumps to `none` if there is none from `Bound` on.
    fn scan_backward(&mut self, ends: ByteSet, uses_vectors: bool, none: Label) {
        let (bytewise, done, width) = (self.label(), self.label(), self.vector_bytes());
        if uses_vectors {
            let next = self.here();
            self.jump_if(At, Below, Number(width), bytewise);
            self.count_non_members(ends, Direction::Backward);
            self.subtract(Steps, Number(1));
            self.subtract(At, A.into());
            self.jump_if(At, AtMost, Bound.into(), none);
            self.jump_if(A, Equal, Number(width), next);
            self.subtract(At, Number(1));
            self.jump(done);
        }
        self.bind(bytewise);
        self.jump_if(At, AtMost, Bound.into(), none);
        self.subtract(At, Number(1));
        self.subtract(Steps, Number(1));
        self.load_byte(0);
        self.jump_unless_in(ends, bytewise);
        self.bind(done);
    }
}
