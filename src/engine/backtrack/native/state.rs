//! What native code and the Rust around it tell each other.

use crate::backtrack::program::Pc;

/// The registers of an attempt while its code is not running, and the values that it only reads.
#[repr(C)]
#[derive(Default)]
pub(super) struct State {
    /// These are the registers of the same names.
    pub at: usize,
    pub end: usize,
    pub bound: usize,
    pub steps: i64,
    pub text: usize,
    pub top: usize,
    pub slots: usize,
    /// The address at which the code goes on.
    pub resume: usize,
    /// The answer to the last [`Request`]: 0 for no.
    pub answer: usize,
    pub subject_start: usize,
    /// A position at which no match may end.
    pub refused_end: usize,
    /// From each position before this one, a whole vector lies inside the text.
    pub vector_limit: usize,
    /// The address of the stack's first word.
    pub stack_start: usize,
    /// Up to this address, `top` leaves room for all that is pushed before the next turn of a loop.
    pub stack_limit: usize,
}

/// Why the code has returned. It does by itself only what is common, and asks for the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Request {
    /// The match ends at the position.
    Accept,
    Fail,
    /// The steps are spent, or the stack is nearly full.
    Replenish,
    /// Run the instruction, which only reads. If it is a run, take only one character.
    Read,
    /// Take the characters of the run that began at `bound`. Leave its end in `at`, and its shortest end in `bound`.
    TakeRun,
    /// Tell whether a character starts at the position.
    FindCharStart,
}

impl Request {
    const ALL: [Request; 6] =
        [Request::Accept, Request::Fail, Request::Replenish, Request::Read, Request::TakeRun, Request::FindCharStart];

    /// What the code returns to make this request at an instruction.
    pub fn encode(self, pc: Pc) -> i32 {
        pc as i32 * Request::ALL.len() as i32 + self as i32
    }

    pub fn decode(returned: usize) -> (Request, Pc) {
        (Request::ALL[returned % Request::ALL.len()], (returned / Request::ALL.len()) as Pc)
    }
}
