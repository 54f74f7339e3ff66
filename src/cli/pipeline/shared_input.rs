//! An open input, as the threads that work on it share it.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::position::Position;
use super::ticket_lock::TicketLock;
use super::whole::OpenSubject;
use crate::input::Opened;
use crate::input::blocks::{Origin, Source};
use crate::input::sections::Outline;

/// An input that is open, with what its blocks pass to each other.
pub struct SharedInput<M> {
    /// That of its first block.
    pub start: Position,
    pub origin: Arc<Origin>,
    pub source: Source,
    /// Whether a read may wait for a writer.
    pub live: bool,
    /// Whether other programs may read on from where we stop.
    pub inherited: bool,
    /// The bytes of its text, if a file's size tells.
    pub size: Option<u64>,
    pub reached: TicketLock<Reached>,
    pub first_pass: TicketLock<M>,
    pub carried: TicketLock<M>,
    pub open_subject: TicketLock<OpenSubject>,
    /// The first block known not to be in the input's encoding. Later ones need no check.
    pub first_invalid: AtomicU64,
}

/// How far the text of the earlier blocks goes. Each part is kept up only if the run needs it.
#[derive(Default)]
pub struct Reached {
    pub lines: u64,
    pub bytes: u64,
    pub outline: Outline,
}

impl<M: Default> SharedInput<M> {
    pub fn new(start: Position, opened: Opened) -> SharedInput<M> {
        let Opened { origin, source, live, inherited, size } = opened;
        SharedInput {
            start,
            origin: Arc::new(origin),
            source,
            live,
            inherited,
            size,
            reached: TicketLock::new(Reached::default()),
            first_pass: TicketLock::new(M::default()),
            carried: TicketLock::new(M::default()),
            open_subject: TicketLock::new(OpenSubject::default()),
            first_invalid: AtomicU64::new(u64::MAX),
        }
    }
}
