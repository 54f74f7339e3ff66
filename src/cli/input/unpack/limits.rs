//! Limits on what a small input can cost.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The most past text that a stream may ask us to keep. No preset of `xz` or `zstd` needs more.
pub const MOST_WINDOW: u32 = 128 << 20;

/// The most layers of archives and compression around any text.
pub const MOST_LAYERS: usize = 8;

/// An input may expand to this size, or by this factor. Logs seldom reach a tenth of it.
const FREE_EXPANSION: u64 = 2 << 30;
const MOST_RATIO: u64 = 1000;

/// Opening a member takes about as long as expanding so many bytes, and counts as that.
pub const MEMBER_COST: u64 = 8 << 10;

/// How far one input has expanded, in all its layers and members together.
pub struct Expansion {
    packed: AtomicU64,
    unpacked: AtomicU64,
    free: u64,
}

impl Default for Expansion {
    fn default() -> Expansion {
        Expansion::free_until(FREE_EXPANSION)
    }
}

impl Expansion {
    pub fn free_until(free: u64) -> Expansion {
        Expansion { packed: AtomicU64::new(0), unpacked: AtomicU64::new(0), free }
    }

    /// Counts bytes of the input itself.
    pub fn add_packed(&self, bytes: u64) {
        self.packed.fetch_add(bytes, Relaxed);
    }

    /// Counts bytes that a layer gives.
    pub fn add_unpacked(&self, bytes: u64) {
        _ = self.unpacked.fetch_update(Relaxed, Relaxed, |so_far| Some(so_far.saturating_add(bytes)));
    }

    pub fn is_over_limit(&self) -> bool {
        self.unpacked.load(Relaxed) > self.free.max(self.packed.load(Relaxed).saturating_mul(MOST_RATIO))
    }

    /// Fails past the limit, with the name of `what` was being read and a `command` that has none.
    pub fn check(&self, what: impl Display, command: impl Display) -> io::Result<()> {
        if !self.is_over_limit() {
            return Ok(());
        }
        let reason = format!("expands past the limit of {} GiB and {MOST_RATIO} times its size", FREE_EXPANSION >> 30);
        Err(refusal(what, reason, command))
    }
}

pub fn refusal(what: impl Display, reason: String, command: impl Display) -> io::Error {
    io::Error::new(
        ErrorKind::FileTooLarge,
        format!("the {what} data {reason}; to read it anyway, pipe it in from `{command}`"),
    )
}

pub fn too_deep() -> io::Error {
    io::Error::other(format!(
        "archives and compression nest deeper than the limit of {MOST_LAYERS}; unpack the outer ones first"
    ))
}
