//! The account that turns a filter off while it costs more than it saves.

use crate::prefilter::Cycles;

const OPENING_BALANCE: Cycles = 6_000;
/// Past savings excuse only so much, since text changes character.
const HIGHEST_BALANCE: Cycles = 40_000;
const SHORTEST_REST: u64 = 16 << 10;
const LONGEST_REST: u64 = 256 << 10;

/// Times are counted in bytes searched.
pub(super) struct Ledger {
    pub balance: Cycles,
    rests_until: u64,
    next_rest: u64,
    /// Multiplies the balances and the rests, for a filter with a high cost of starting.
    scale: u32,
}

impl Default for Ledger {
    fn default() -> Ledger {
        Ledger::scaled(1)
    }
}

impl Ledger {
    pub fn scaled(scale: u32) -> Ledger {
        Ledger { balance: OPENING_BALANCE * Cycles::from(scale), rests_until: 0, next_rest: SHORTEST_REST, scale }
    }

    pub fn is_open(&self, now: u64) -> bool {
        now >= self.rests_until
    }

    /// Books a gain or a loss. False if the filter must now rest.
    #[inline(always)]
    pub fn book(&mut self, now: u64, gain: Cycles) -> bool {
        self.balance += gain;
        if self.balance < 0 {
            self.rest(now);
            return false;
        }
        if self.balance > HIGHEST_BALANCE * Cycles::from(self.scale) {
            (self.balance, self.next_rest) = (HIGHEST_BALANCE * Cycles::from(self.scale), SHORTEST_REST);
        }
        true
    }

    pub fn rest(&mut self, now: u64) {
        self.rests_until = now + self.next_rest * u64::from(self.scale.isqrt());
        self.next_rest = LONGEST_REST.min(self.next_rest * 2);
        self.balance = OPENING_BALANCE * Cycles::from(self.scale);
    }
}

/// The work for `bytes`, at `cost` for each 1,024.
#[inline(always)]
pub(super) fn prorated(cost: Cycles, bytes: usize) -> Cycles {
    (cost * bytes as Cycles) >> 10
}
