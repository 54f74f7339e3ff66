//! Tells whether a compressed input is worth sharing between threads.
//!
//! Threads that take turns at a decoder move its window from one core's cache to another's. That costs more than the
//! search that they spare the first thread, unless the search is slow.

use std::time::{Duration, Instant};

/// Searching must take over one part in this many of the time of decoding.
const DECODING_PER_SEARCHING: u32 = 3;
/// The first block's search also builds the matchers, so less time than this tells nothing.
const LEAST_SEARCHING: Duration = Duration::from_millis(2);

/// The time that one thread has spent on each half of its work.
pub struct Balance {
    decoding: Duration,
    searching: Duration,
    since: Instant,
}

impl Balance {
    pub fn new(now: Instant) -> Balance {
        Balance { decoding: Duration::ZERO, searching: Duration::ZERO, since: now }
    }

    /// Says whether to share the input.
    pub fn end_decoding(&mut self, now: Instant) -> bool {
        self.decoding += now - std::mem::replace(&mut self.since, now);
        self.searching > LEAST_SEARCHING && self.searching * DECODING_PER_SEARCHING > self.decoding
    }

    pub fn end_searching(&mut self, now: Instant) {
        self.searching += now - std::mem::replace(&mut self.since, now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_is_shared_only_once_its_search_has_proved_slow() {
        // The block at which it is shared, if each takes so many microseconds.
        let shared_at = |decoding: u64, searching: u64| {
            let (mut now, mut balance) = (Instant::now(), None);
            (0..100).position(|_| {
                let balance = balance.get_or_insert(Balance::new(now));
                now += Duration::from_micros(decoding);
                let is_shared = balance.end_decoding(now);
                now += Duration::from_micros(searching);
                balance.end_searching(now);
                is_shared
            })
        };
        assert_eq!([shared_at(400, 50), shared_at(400, 300), shared_at(400, 9000)], [None, Some(7), Some(1)]);
    }
}
