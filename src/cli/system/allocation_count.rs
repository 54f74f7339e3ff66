//! Counts the bytes that the allocator hands out, for the report of `--debug`.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64};

static IS_ON: AtomicBool = AtomicBool::new(false);
/// It falls below 0 if what was allocated before the count began is freed.
static HELD: AtomicI64 = AtomicI64::new(0);
static MOST_HELD: AtomicI64 = AtomicI64::new(0);
static IN_ALL: AtomicI64 = AtomicI64::new(0);

pub fn start() {
    IS_ON.store(true, Relaxed);
}

/// Notes that an allocation has gone from one size to another. A new one comes from 0, and a freed one goes to 0.
#[inline]
pub fn note(old_size: usize, new_size: usize) {
    if IS_ON.load(Relaxed) {
        let growth = new_size as i64 - old_size as i64;
        MOST_HELD.fetch_max(HELD.fetch_add(growth, Relaxed) + growth, Relaxed);
        IN_ALL.fetch_add(growth.max(0), Relaxed);
    }
}

/// `None` unless the count was started.
pub fn report() -> Option<String> {
    let (most_held, in_all) = (MOST_HELD.load(Relaxed), IN_ALL.load(Relaxed));
    IS_ON.load(Relaxed).then(|| format!("bytes allocated for the input: {most_held} at the peak, {in_all} in all"))
}
