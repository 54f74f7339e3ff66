//! Tests a loose pattern at every position of a window at once, with one bit for each position.
//!
//! A *stream* is such a row of bits. A set of characters gives the stream of the positions that hold a member. The
//! loose pattern is worked through from its end, keeping the positions from which the rest of it matches. For `\d+ms`:
//!
//! ```text
//! text                         in 25ms or 7 ms
//! s                            ......1.......1
//! ms     m & (one earlier)     .....1.......1.
//! \d+ms  the digits before     ...11..........
//! ```
//!
//! Streams are stored last position first. "Earlier" is then a left shift, and one addition carries a bit back through a
//! run of any length, as in Parabix. Lookaround is an `and` of two streams, so it costs no more than anything else.

mod compile;
mod run;

pub(crate) use run::Streams;

use super::Cycles;
use crate::analysis::{Exact, SetId};

/// The work of preparing 1,024 positions and reading the result.
const BASE_COST: Cycles = 130;

/// The number of a stream.
type Register = u16;

/// How a stream is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Formula {
    Everywhere,
    Members(SetId),
    /// The positions of one byte. Alone among the formulas, it assumes nothing about what follows an open window.
    Byte(u8),
    /// The positions whose character may be, in any case, that of the position this many before.
    SameAsEarlier(u8),
    /// The window's first position, if a subject starts there.
    WindowStart,
    /// The position after the window, if a subject ends there.
    WindowEnd,
    And(Register, Register),
    AndNot(Register, Register),
    Or(Register, Register),
    Xor(Register, Register),
    /// The complement of a stream that is too large in an open window. There it is everywhere.
    Not(Exact<Register>),
    /// The positions in `members` that stand `by` before one in `then`. `by` is from 1 to 63.
    Step {
        members: Register,
        then: Register,
        by: u8,
    },
    /// Those of a `Step`, and those in `then`.
    OptionalStep {
        members: Register,
        then: Register,
        by: u8,
    },
    /// The positions that stand `by` after one in the stream. `by` is from 1 to 63.
    Later(Register, u8),
    /// The positions from which one or more in `members` lead to one in `then`.
    Run {
        members: Register,
        then: Register,
    },
}

#[derive(Debug)]
enum Op {
    Make(Register, Formula),
    /// Adds to `reached` until it stops growing. Each turn, `body` makes `found` from `newest`.
    Grow {
        reached: Register,
        newest: Register,
        found: Register,
        body: Vec<Op>,
    },
}

pub(crate) struct StreamProgram {
    ops: Vec<Op>,
    result: Register,
    /// The members of the first set that the pattern repeats, for [`Streams::extend_over_runs`].
    run_members: Option<Register>,
    registers: usize,
    /// It marks only where the loose pattern matches, given a window that is not open.
    pub exact: bool,
}

impl Formula {
    /// The work for 1,024 positions.
    fn cost(self) -> Cycles {
        match self {
            Formula::Members(_) => 70,
            Formula::Byte(_) | Formula::SameAsEarlier(_) | Formula::Run { .. } => 45,
            _ => 12,
        }
    }
}
