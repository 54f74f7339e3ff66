//! The instructions of the backtracker, and the tables that they refer to.

use std::ops::Range;

use super::class::Class;
use super::run::Run;
use crate::analysis::{First, Plan};
use crate::syntax::tree::Assertion;
use crate::unicode::{Folding, Unit};

/// The value of a slot that holds nothing.
pub(crate) const UNSET: usize = usize::MAX;

/// The index of an instruction.
pub(super) type Pc = u32;
/// The index of a position or counter that backtracking restores.
pub(super) type Slot = u32;

/// The slots that describe a match: the start and end of each group from 0 on, then `lastindex`, then the pattern's index.
/// If neither groups nor the pattern are reported, there are only the first two. A group without an end may have any start.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    groups: usize,
    pub reported: usize,
}

impl Layout {
    pub fn of(plan: &Plan) -> Layout {
        let groups = plan.groups as usize;
        Layout { groups, reported: if plan.reports_groups || plan.reports_pattern { 2 * groups + 4 } else { 2 } }
    }

    pub fn lastindex(self) -> usize {
        2 * self.groups + 2
    }

    pub fn pattern(self) -> usize {
        self.lastindex() + 1
    }
}

#[derive(Clone, Debug)]
pub(super) enum Inst {
    /// Up to eight bytes, in little-endian order. Only the bits in `mask` are compared.
    Literal {
        bytes: u64,
        mask: u64,
        length: u8,
    },
    Class(u32),
    /// A repeat of one class.
    Run(u32),
    /// The same in a memoizing program. Unless its length is fixed, the next instruction is the `Memo` of its ends.
    MemoRun(u32),
    AnyByte,
    Grapheme,
    Backreference {
        group: u32,
        folding: u32,
    },

    Assert(u32),
    Boundary {
        word: u32,
        negated: bool,
    },
    /// A lookaround of one character.
    Peek {
        class: u32,
        behind: bool,
        negated: bool,
    },

    Jump(Pc),
    /// Goes on at `first`, and on failure at `second`. A way whose guard rules out the next byte is not taken.
    Split {
        first: Pc,
        second: Pc,
        guards: [u32; 2],
    },
    /// Jumps by the next byte, if it is one of the `count` from `lowest` on, to the first branch that allows it.
    Dispatch {
        table: u32,
        lowest: u8,
        count: u16,
    },

    /// Writes the position to a slot.
    Save(Slot),
    /// Ends a group. One that can be read while it is open has kept its start in `opened`.
    Close {
        group: u32,
        opened: Option<Slot>,
    },
    Pattern(u32),

    ResetLoop(u32),
    /// Decides between another turn, which starts at the next instruction, and `exit`.
    Loop {
        id: u32,
        exit: Pc,
    },
    Turn(u32),

    /// Starts a lookaround or an atomic group. If its body fails, matching goes on at `otherwise`, or fails too.
    Enter {
        otherwise: Option<Pc>,
    },
    Leave(Leave),
    /// Moves back `max` characters, and on failure fewer, down to `min`.
    StepBack {
        min: u32,
        max: u32,
    },
    /// Fails unless the position is the one in the slot.
    AtSaved(Slot),

    /// Jumps unless the group has an end, and that is not before its start. It can be before it only while the group is open.
    IfSet {
        group: u32,
        otherwise: Pc,
    },
    /// Jumps unless a call is under way, and of this routine if one is given.
    IfInCall {
        routine: Option<u32>,
        otherwise: Pc,
    },
    Call(u32),
    Return,
    Skip,

    /// Suspends the attempt if more text could change what the next instruction does. Only open-ended programs have it.
    Await,

    /// Fails, or leaps ahead, if this point has been reached before in the same state.
    Memo(u32),
    Trace {
        source: Range<u32>,
        rank: u32,
    },
    Fail,
    Accept,
}

/// What the success of a body means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Leave {
    /// Drop its choices.
    Atomic,
    /// Drop its choices, and go back to where it began.
    Look,
    /// Undo it, and go back to where it began.
    Undo,
}

/// A repeat that needs a counter, or a check for empty turns.
pub(super) struct Loop {
    /// The number of turns begun. The next slot holds where the last checked turn began.
    pub slot: Slot,
    pub min: usize,
    pub max: usize,
    /// The count at which counting stops, since nothing tells higher ones apart.
    pub ceiling: usize,
    /// The first turn, from 0, after which no other begins at the same place. `usize::MAX` if turns cannot be empty.
    pub first_checked: usize,
    pub greedy: bool,
    /// For the body and the exit.
    pub guards: [First; 2],
    /// The loop around this one, within the same lookaround or atomic group.
    pub outer: Option<u32>,
}

/// A place where paths meet, with all that the outcome from there depends on besides the position.
pub(super) struct Point {
    /// The innermost loop around it, within the same lookaround or atomic group.
    pub in_loop: Option<u32>,
    /// The lookaround or atomic group around it.
    pub scope: Option<u32>,
    /// The slot that holds where the lookbehind around it must end, and how far away that can be.
    pub target: Option<(Slot, u32)>,
    /// The earliest instruction that can follow it.
    pub reaches_back_to: Pc,
}

#[derive(Default)]
pub(super) struct Tables {
    pub classes: Vec<Class>,
    pub runs: Vec<Run>,
    pub guards: Vec<First>,
    pub jumps: Vec<Pc>,
    pub loops: Vec<Loop>,
    pub assertions: Vec<Assertion>,
    pub foldings: Vec<Folding>,
    pub points: Vec<Point>,
    /// The `Leave` of each lookaround and atomic group.
    pub leaves: Vec<Pc>,
    pub routines: Vec<Pc>,
    /// The slots that backreferences and conditions read, and the last instruction that reads one.
    pub read_slots: Vec<Slot>,
    pub last_read: Option<Pc>,
}

pub(super) struct Program {
    pub insts: Vec<Inst>,
    pub tables: Tables,
    pub unit: Unit,
    pub layout: Layout,
    pub slots: usize,
    /// The slots from 2 up to this one must be unset when an attempt begins.
    pub cleared_slots: usize,
    pub memoizes: bool,
    pub end: End,
    /// `None` if there is no `\G`.
    pub search_start: Option<Reach>,
}

/// Whether a program is for subjects whose end is known.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Known,
    /// More text may follow. No guard rules out a way at the end of the text, and the last instruction is a `Fail`.
    Open,
}

/// The most bytes that lookbehinds go back.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// Those around a `\G`.
    pub to_anchor: usize,
    pub overall: usize,
}

impl Program {
    /// Whether the outcome from `point` can depend on a group.
    #[inline(always)]
    pub fn reads_groups_after(&self, point: &Point) -> bool {
        self.tables.last_read.is_some_and(|last| last >= point.reaches_back_to)
    }

    /// Native code has two more slots for each lookaround and atomic group.
    #[inline(always)]
    pub fn slots_with_scopes(&self) -> usize {
        self.slots + 2 * self.tables.leaves.len()
    }

    /// The slot that holds the innermost call under way.
    pub fn call_slot(&self) -> usize {
        self.layout.pattern() + 1
    }
}
