//! Pauses a prefilter while it costs more than it saves.

use crate::prefilter::Cycles;

/// The loss that a prefilter may make when it starts or resumes.
const FIRST_ALLOWANCE: Cycles = 6_000;
/// The most that past savings can make up for, since text changes character.
const MAX_SAVINGS: Cycles = 40_000;
/// The bytes of the first pause, which doubles each time up to the second.
const MIN_PAUSE: u64 = 16 << 10;
const MAX_PAUSE: u64 = 256 << 10;

/// Times are counted in bytes searched.
pub(super) struct Effectiveness {
    /// The loss that it may still make.
    pub savings: Cycles,
    paused_until: u64,
    next_pause: u64,
    /// Multiplies the amounts and the pauses, for a prefilter with a high cost of starting.
    scale: u32,
    /// How often it was paused.
    pub pauses: usize,
}

impl Effectiveness {
    pub fn new(scale: u32) -> Effectiveness {
        let savings = FIRST_ALLOWANCE * Cycles::from(scale);
        Effectiveness { savings, paused_until: 0, next_pause: MIN_PAUSE, scale, pauses: 0 }
    }

    #[inline(always)]
    pub fn is_active(&self, now: u64) -> bool {
        now >= self.paused_until
    }

    /// Records a saving, or a loss if it is negative. False if the prefilter is now paused.
    #[inline(always)]
    pub fn record(&mut self, now: u64, saving: Cycles) -> bool {
        self.savings += saving;
        if self.savings < 0 {
            self.pause(now);
            return false;
        }
        if self.savings > MAX_SAVINGS * Cycles::from(self.scale) {
            (self.savings, self.next_pause) = (MAX_SAVINGS * Cycles::from(self.scale), MIN_PAUSE);
        }
        true
    }

    /// Takes back the last pause.
    pub fn resume(&mut self) {
        (self.paused_until, self.next_pause) = (0, MIN_PAUSE.max(self.next_pause / 2));
    }

    #[cold]
    pub fn pause(&mut self, now: u64) {
        self.next_pause = MAX_PAUSE.min(self.next_pause);
        self.paused_until = now + self.next_pause * u64::from(self.scale.isqrt());
        self.next_pause *= 2;
        self.savings = FIRST_ALLOWANCE * Cycles::from(self.scale);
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
        assert!(effectiveness.record(0, -FIRST_ALLOWANCE));
        assert!(!effectiveness.record(0, -1));
        assert!(!effectiveness.is_active(MIN_PAUSE - 1) && effectiveness.is_active(MIN_PAUSE));
        assert!(!effectiveness.record(0, -FIRST_ALLOWANCE - 1));
        assert!(!effectiveness.is_active(2 * MIN_PAUSE - 1));
        assert!(effectiveness.record(0, 10 * MAX_SAVINGS));
        assert!(!effectiveness.record(0, -MAX_SAVINGS - 1));
        assert!(effectiveness.is_active(MIN_PAUSE));
    }
}
