//! Takes more probes when the text turns out to give many misses.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicUsize};

use super::probe::COUNTS;
use crate::prefilter::Cycles;

/// The loss that shows a further probe to be worth its cost: about 25 misses more than it would have paid for.
const MAX_LOSS: Cycles = 750;

/// How many probes are in use. Only one thread uses it: the atomics just keep a search `Sync`.
pub(super) struct ProbeCount {
    count: AtomicUsize,
    /// More than these would only repeat some.
    distinct: usize,
    /// The work of one probe for 1,024 bytes.
    probe_cost: Cycles,
    /// What the recent misses cost, less what a further probe would have.
    loss: AtomicI64,
}

impl ProbeCount {
    pub fn new(count: usize, distinct: usize, probe_cost: Cycles) -> ProbeCount {
        ProbeCount { count: count.into(), distinct, probe_cost, loss: 0.into() }
    }

    #[inline(always)]
    pub fn get(&self) -> usize {
        self.count.load(Relaxed)
    }

    /// Records that `bytes` were probed, and what their misses wasted.
    #[inline(always)]
    pub fn record(&self, bytes: usize, wasted: Cycles) {
        let loss = self.loss.load(Relaxed) + wasted - ((self.probe_cost * bytes as Cycles) >> 10);
        self.loss.store(loss.max(0), Relaxed);
        if loss > MAX_LOSS {
            self.raise();
        }
    }

    #[cold]
    fn raise(&self) {
        let count = self.get();
        let higher = COUNTS.into_iter().find(|&higher| higher > count && count < self.distinct);
        self.count.store(higher.unwrap_or(count), Relaxed);
        self.loss.store(0, Relaxed);
    }
}
