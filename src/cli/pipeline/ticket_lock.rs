//! A lock that the blocks of an input take in their order, whichever threads have them. Its value is what each block
//! leaves for the next.

use crate::system::Monitor;

pub struct TicketLock<T>(Monitor<Slot<T>>);

struct Slot<T> {
    /// The block whose turn it is. It is past them all once the input has ended.
    holder: u64,
    value: Option<T>,
}

/// One block's claim on a [`TicketLock`].
pub struct Ticket<'a, T> {
    lock: &'a TicketLock<T>,
    block: u64,
    value: Option<T>,
}

impl<T> TicketLock<T> {
    pub fn new(value: T) -> TicketLock<T> {
        TicketLock(Monitor::new(Slot { holder: 0, value: Some(value) }))
    }

    pub fn ticket(&self, block: u64) -> Ticket<'_, T> {
        Ticket { lock: self, block, value: None }
    }
}

impl<T> Ticket<'_, T> {
    /// Waits for the earlier blocks, and gives what they left. `None` means that the input ended with one of them.
    pub fn wait(&mut self) -> Option<&mut T> {
        if self.value.is_none() {
            self.value = self.lock.0.lock_when(|slot| slot.holder >= self.block).value.take();
        }
        self.value.as_mut()
    }

    /// Hands the value to the next block, or drops it if this one is the `last`.
    pub(super) fn pass(mut self, last: bool) {
        if self.wait().is_some() {
            let value = self.value.take().filter(|_| !last);
            let mut slot = self.lock.0.lock();
            *slot = Slot { holder: if last { u64::MAX } else { self.block + 1 }, value };
            self.lock.0.announce(slot);
        }
    }
}
