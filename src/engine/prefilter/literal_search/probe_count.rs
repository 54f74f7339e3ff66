//! Takes more probes while the text gives many misses.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicUsize};

use super::probe::COUNTS;
use crate::prefilter::Cycles;

/// The loss that shows a further probe to be worth its cost: about 25 misses more than it would have paid for.
const MAX_LOSS: Cycles = 750;

/// After so many bytes one probe fewer is tried again, since text changes character.
const LOWER_AFTER: usize = 128 << 10;

/// How many probes are in use. Only one thread uses it: the atomics just keep a search `Sync`.
pub(super) struct ProbeCount {
    count: AtomicUsize,
    /// The count that it started with.
    least: usize,
    /// More than these would only repeat some.
    distinct: usize,
    /// The work of one probe for 1,024 bytes.
    probe_cost: Cycles,
    /// What the recent misses cost, less what a further probe would have.
    loss: AtomicI64,
    /// The bytes probed since the count last changed.
    probed: AtomicUsize,
}

impl ProbeCount {
    pub fn new(count: usize, distinct: usize, probe_cost: Cycles) -> ProbeCount {
        ProbeCount { count: count.into(), least: count, distinct, probe_cost, loss: 0.into(), probed: 0.into() }
    }

    #[inline(always)]
    pub fn get(&self) -> usize {
        self.count.load(Relaxed)
    }

    /// Records that `bytes` were probed, and what their misses wasted.
    #[inline(always)]
    pub fn record(&self, bytes: usize, wasted: Cycles) {
        let loss = self.loss.load(Relaxed) + wasted - ((self.probe_cost * bytes as Cycles) >> 10);
        let probed = self.probed.load(Relaxed) + bytes;
        self.loss.store(loss.max(0), Relaxed);
        self.probed.store(probed, Relaxed);
        if loss > MAX_LOSS || probed > LOWER_AFTER {
            self.change(loss > MAX_LOSS);
        }
    }

    #[cold]
    fn change(&self, raises: bool) {
        let count = self.get();
        let other = match raises {
            true => COUNTS.into_iter().find(|&higher| higher > count && count < self.distinct),
            false => COUNTS.into_iter().rfind(|&lower| lower < count && lower >= self.least),
        };
        self.count.store(other.unwrap_or(count), Relaxed);
        self.loss.store(0, Relaxed);
        self.probed.store(0, Relaxed);
    }
}
