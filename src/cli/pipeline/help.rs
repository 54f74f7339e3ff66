//! Tells the thread that has opened an input when other threads would speed up the run.
//!
//! A plain file is worth sharing as soon as it has more than one block. A compressed one may not be: threads that take
//! turns at a decoder move its window from one core's cache to another's, which costs more than a quick search does.

use std::time::{Duration, Instant};

use super::shared_input::SharedInput;

#[derive(Clone, Copy, PartialEq)]
pub enum Help {
    NotNeeded,
    /// The run is large, so the other threads should start, and take other inputs.
    WithTheRun,
    /// They should also take blocks of this input. This is asked only once.
    WithThisInput,
}

/// Decides on help with one input.
pub struct HelpPolicy {
    block_size: u64,
    is_one_of_several: bool,
    may_share: bool,
    /// For a compressed input.
    balance: Option<Balance>,
}

impl HelpPolicy {
    /// If the command `stops_early`, a live input is not shared, since another thread could be left waiting for it.
    pub fn new<M>(input: &SharedInput<M>, block_size: usize, stops_early: bool) -> HelpPolicy {
        HelpPolicy {
            block_size: block_size as u64,
            is_one_of_several: input.origin.one_of_several,
            may_share: !(input.live && stops_early),
            balance: input.origin.compression.map(|_| Balance::new(Instant::now())),
        }
    }

    /// `size` is that of all the text that the thread has read or knows of. The input `has_more` blocks, or not.
    pub fn after_reading(&mut self, size: u64, has_more: bool) -> Help {
        let pays = self.balance.as_mut().is_none_or(|balance| balance.end_decoding(Instant::now()));
        match () {
            () if size <= self.block_size || !(has_more || self.is_one_of_several) => Help::NotNeeded,
            () if has_more && pays && std::mem::take(&mut self.may_share) => Help::WithThisInput,
            () => Help::WithTheRun,
        }
    }

    pub fn after_searching(&mut self) {
        self.balance.iter_mut().for_each(|balance| balance.end_searching(Instant::now()));
    }
}

/// Searching must take over one part in this many of the time of decoding.
const DECODING_PER_SEARCHING: u32 = 3;
/// The first block's search also builds the matchers, so less time than this tells nothing.
const LEAST_SEARCHING: Duration = Duration::from_millis(2);

/// The time that one thread has spent on each half of its work.
struct Balance {
    decoding: Duration,
    searching: Duration,
    since: Instant,
}

impl Balance {
    fn new(now: Instant) -> Balance {
        Balance { decoding: Duration::ZERO, searching: Duration::ZERO, since: now }
    }

    /// Says whether to share the input.
    fn end_decoding(&mut self, now: Instant) -> bool {
        self.decoding += now - std::mem::replace(&mut self.since, now);
        self.searching > LEAST_SEARCHING && self.searching * DECODING_PER_SEARCHING > self.decoding
    }

    fn end_searching(&mut self, now: Instant) {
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
