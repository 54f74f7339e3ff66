//! Hands a value from each block of an input to the next, whichever threads have them.

use super::gate::Gate;

pub struct Relay<T>(Gate<Baton<T>>);

struct Baton<T> {
    /// The block whose turn it is. It is past them all once the input has ended.
    holder: u64,
    value: Option<T>,
}

/// One block's claim on a [`Relay`].
pub struct Turn<'a, T> {
    relay: &'a Relay<T>,
    block: u64,
    value: Option<T>,
}

impl<T> Relay<T> {
    pub fn new(value: T) -> Relay<T> {
        Relay(Gate::new(Baton { holder: 0, value: Some(value) }))
    }

    pub fn turn(&self, block: u64) -> Turn<'_, T> {
        Turn { relay: self, block, value: None }
    }
}

impl<T> Turn<'_, T> {
    /// Waits for the earlier blocks, and gives what they left. `None` means that the input ended with one of them.
    pub fn wait(&mut self) -> Option<&mut T> {
        if self.value.is_none() {
            self.value = self.relay.0.lock_when(|baton| baton.holder >= self.block).value.take();
        }
        self.value.as_mut()
    }

    /// Hands the value to the next block, or drops it if this one is the `last`.
    pub(super) fn pass(mut self, last: bool) {
        if self.wait().is_some() {
            let value = self.value.take().filter(|_| !last);
            let mut baton = self.relay.0.lock();
            *baton = Baton { holder: if last { u64::MAX } else { self.block + 1 }, value };
            self.relay.0.announce(baton);
        }
    }
}
