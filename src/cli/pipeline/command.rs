//! What the pipeline asks of a command.

use pyre_engine::block::{GaveUp, Separator};
use pyre_engine::stream::More;

use super::Ticket;
use crate::input::blocks::{Block, Origin};
use crate::output::Out;

/// Turns blocks into output.
pub trait Command: Sync {
    /// What one thread keeps from block to block: scanners and buffers.
    type Scratch<'t>
    where
        Self: 't;

    /// What goes from each block of an input to the next, through a [`Ticket`].
    type Carried: Default + Send;

    fn requirements(&self) -> Requirements;

    fn scratch(&self) -> Self::Scratch<'_>;

    /// Prints what comes before all input.
    fn begin_run(&self, _several_inputs: bool, _out: &mut Out) {}

    /// What is printed before each group of lines. It is dropped from the very start of the output.
    fn group_separator(&self) -> &[u8] {
        b""
    }

    /// Prints the output of one block, and adds what it matched or replaced to `found`. Blocks come in any order, and
    /// on any thread; the output of those that turn out to be past the end is dropped.
    fn process(
        &self,
        scratch: &mut Self::Scratch<'_>,
        block: &Block,
        ticket: &mut Ticket<Self::Carried>,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop>;

    /// Sees the `text` of a block before the functions above and below do, if it [asks to](Requirements::has_first_pass).
    /// The blocks of an input come in order, with a `carried` value of their own. So one thread can make this pass over a
    /// block while another is still dealing with the block before.
    fn first_pass(&self, _scratch: &mut Self::Scratch<'_>, _text: &[u8], _more: More, _carried: &mut Self::Carried) {}

    /// Whether it can take the subjects of this input in pieces, under `--whole`. If not, each is held until it ends, and
    /// then given to [`process`](Self::process), as an input of one block always is.
    fn takes_pieces(&self, _origin: &Origin) -> bool {
        false
    }

    /// Prints what the next piece of a subject decides, and says how many bytes it holds because they are undecided.
    /// The pieces of an input come in order.
    fn process_piece(
        &self,
        _scratch: &mut Self::Scratch<'_>,
        _piece: &Piece,
        _ticket: &mut Ticket<Self::Carried>,
        _out: &mut Out,
        _found: &mut u64,
    ) -> Result<usize, Stop> {
        unreachable!("only a command that takes pieces is given any")
    }

    /// Follows [`process`](Self::process) on a block after which the input has a fault. It may print what it has held back.
    fn cut_off(&self, _origin: &Origin, _ticket: &mut Ticket<Self::Carried>, _out: &mut Out, _found: &mut u64) {}

    /// Prints what follows an input's blocks.
    fn end_input(&self, _origin: &Origin, _found: u64, _out: &mut Out) {}

    /// Prints what follows all input.
    fn end_run(&self, _out: &mut Out) {}
}

/// A part of a subject under `--whole`.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    /// It may start and end inside a line, but not inside a character.
    pub block: Block<'a>,
    /// Whether the subject goes on.
    pub more: More,
    /// False for the text between subjects, which only a command gets that passes text through.
    pub is_in_scope: bool,
}

/// What a command requires of the pipeline. Each costs time, or makes threads wait for each other.
#[derive(Clone, Copy, Default)]
pub struct Requirements {
    /// It reads [`Block::line`].
    pub line_numbers: bool,
    /// It reads [`Block::offset`].
    pub offsets: bool,
    /// It gets whole blocks, and itself minds which subjects are [in scope](Block::in_scope).
    pub all_subjects: bool,
    /// It prints the subjects that are out of scope too, so the end of a range does not end the reading.
    pub passes_text_through: bool,
    /// It waits for its [`Ticket`], to get what the earlier blocks have left.
    pub carries_state: bool,
    /// It has a [`first_pass`](Command::first_pass).
    pub has_first_pass: bool,
    /// It may be done before its input is, and then no thread may be left waiting for a pipe.
    pub stops_early: bool,
    /// It runs other programs. Their effects must come in order, and output must not wait for the slow ones to come.
    pub runs_commands: bool,
}

/// Why a command goes no further in an input. `at` is a position in the block.
pub enum Stop {
    /// It has all that it wants of this input.
    Enough { at: usize },
    /// It has all that it wants of any input.
    Answered { at: usize },
    /// It has come to the end of this input, and has something to say of it.
    Finished { warning: String },
    /// A subject took more work than is allowed.
    GaveUp { at: usize, error: GaveUp },
    /// This input cannot be dealt with, but others may.
    Failed(anyhow::Error),
    /// The run cannot go on.
    Aborted { at: usize, error: anyhow::Error },
    /// A stop in text that was held from earlier blocks, so many lines before its own position.
    Earlier { lines: u64, stop: Box<Stop> },
}

impl Stop {
    /// Where in the block it is, if it is at one place.
    pub fn position(&self) -> Option<usize> {
        match *self {
            Stop::Enough { at } | Stop::Answered { at } | Stop::GaveUp { at, .. } | Stop::Aborted { at, .. } => {
                Some(at)
            }
            Stop::Finished { .. } | Stop::Failed(_) => None,
            Stop::Earlier { ref stop, .. } => stop.position(),
        }
    }

    /// For a stop in a piece of a block that starts at `start`, the same in the block.
    pub fn shifted(self, start: usize) -> Stop {
        self.moved(|at| start + at)
    }

    /// For a stop in text that is not in the block, the same at `place` in the block.
    pub fn moved_to(self, place: usize) -> Stop {
        self.moved(|_| place)
    }

    /// For a stop in `held` text, of which the last `length` bytes are a piece, the same in that piece or before it.
    pub fn in_last_piece(self, held: &[u8], length: usize, separator: Separator) -> Stop {
        let start = held.len().saturating_sub(length);
        match self.position().filter(|&at| at < start) {
            Some(at) => {
                Stop::Earlier { lines: separator.count(&held[at..start]) as u64, stop: Box::new(self.moved_to(0)) }
            }
            None => self.moved(|at| at - start),
        }
    }

    fn moved(mut self, to: impl FnOnce(usize) -> usize) -> Stop {
        if let Some(at) = self.position_mut() {
            *at = to(*at);
        }
        self
    }

    fn position_mut(&mut self) -> Option<&mut usize> {
        match self {
            Stop::Enough { at } | Stop::Answered { at } | Stop::GaveUp { at, .. } | Stop::Aborted { at, .. } => {
                Some(at)
            }
            Stop::Finished { .. } | Stop::Failed(_) => None,
            Stop::Earlier { stop, .. } => stop.position_mut(),
        }
    }
}
