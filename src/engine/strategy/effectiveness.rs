//! Pauses a prefilter while it costs more than it saves.
//!
//! A prefilter has a balance of cycles. The work that it saves is added, and the work that it causes is taken off. When the
//! balance falls below zero it is paused, and then starts again with a small balance. Each pause is twice as long as the last.

use crate::prefilter::Cycles;

/// The balance at first and after a pause: about 40 hits in vain, so that one dense line does not cause a pause.
const FIRST_BALANCE: Cycles = 6_000;
/// The highest balance, so that old savings do not keep a prefilter running after the text has changed.
const MAX_BALANCE: Cycles = 40_000;
/// The bytes of the first pause, and of the longest. Over that many, losing the first balance again costs a few percent.
const MIN_PAUSE: u64 = 16 << 10;
const MAX_PAUSE: u64 = 256 << 10;

/// Times are counted in bytes searched.
#[derive(Clone)]
pub(super) struct Effectiveness {
    balance: Cycles,
    paused_until: u64,
    next_pause: u64,
    /// For a prefilter with a high cost of starting, the balances are multiplied by this, and the pauses by its square root.
    scale: u32,
    pauses: usize,
}

impl Effectiveness {
    pub fn new(scale: u32) -> Effectiveness {
        let balance = FIRST_BALANCE * Cycles::from(scale);
        Effectiveness { balance, paused_until: 0, next_pause: MIN_PAUSE, scale, pauses: 0 }
    }

    #[inline(always)]
    pub fn is_active(&self, now: u64) -> bool {
        now >= self.paused_until
    }

    /// The cycles that the prefilter may still lose.
    #[inline(always)]
    pub fn balance(&self) -> Cycles {
        self.balance
    }

    /// How often it has been paused.
    pub fn pauses(&self) -> usize {
        self.pauses
    }

    /// Records a saving, or a loss if it is negative.
    #[inline(always)]
    pub fn record(&mut self, now: u64, saving: Cycles) {
        self.balance += saving;
        if self.balance < 0 {
            self.pause(now);
        } else if self.balance > MAX_BALANCE * Cycles::from(self.scale) {
            (self.balance, self.next_pause) = (MAX_BALANCE * Cycles::from(self.scale), MIN_PAUSE);
        }
    }

    #[cold]
    pub fn pause(&mut self, now: u64) {
        self.paused_until = now + self.next_pause * u64::from(self.scale.isqrt());
        self.next_pause = MAX_PAUSE.min(2 * self.next_pause);
        self.balance = FIRST_BALANCE * Cycles::from(self.scale);
        self.pauses += 1;
    }
}

/// The work for `bytes`, at `cost` for each 1,024.
#[inline(always)]
pub(super) fn prorated(cost: Cycles, bytes: usize) -> Cycles {
    (cost * bytes as Cycles) >> 10
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_double_while_losses_go_on_and_start_afresh_after_large_savings() {
        let mut effectiveness = Effectiveness::new(1);
        let mut pause_after = |saving: Cycles| {
            effectiveness.paused_until = 0;
            effectiveness.record(0, saving);
            (0..).find(|&now| effectiveness.is_active(now))
        };
        let savings = [-FIRST_BALANCE, -1, -FIRST_BALANCE - 1, 10 * MAX_BALANCE, -MAX_BALANCE - 1];
        assert_eq!(savings.map(&mut pause_after), [0, MIN_PAUSE, 2 * MIN_PAUSE, 0, MIN_PAUSE].map(Some));
    }
}
