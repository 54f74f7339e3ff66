//! The order of the output.

/// A block's place in the output.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub input: u64,
    /// From 1 in an archive that is taken for a directory, and otherwise 0.
    pub member: u64,
    pub block: u64,
}

impl Position {
    pub const PAST_ALL: Position = Position { input: u64::MAX, member: 0, block: 0 };

    pub fn start_of(input: u64) -> Position {
        Position { input, member: 0, block: 0 }
    }

    pub fn after(self, ending: Option<Ending>) -> Position {
        match ending {
            None => Position { block: self.block + 1, ..self },
            Some(Ending::Input | Ending::UnfinishedInput) if self.member == 0 => Position::start_of(self.input + 1),
            Some(Ending::Input | Ending::UnfinishedInput | Ending::Opening) => {
                Position { member: self.member + 1, block: 0, ..self }
            }
            Some(Ending::Archive) => Position::start_of(self.input + 1),
            Some(Ending::Run | Ending::UnfinishedRun) => Position::PAST_ALL,
        }
    }
}

/// What ends with a block.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// All that there is to say of an archive itself, which its members follow.
    Opening,
    /// The members of an archive.
    Archive,
    Input,
    /// The input, at a subject that has no answer. A count of it would be wrong.
    UnfinishedInput,
    Run,
    UnfinishedRun,
}
