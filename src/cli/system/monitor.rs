//! A lock with a condition, on which a waiting thread spins and then parks.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a thread spins. Most waits are for part of one block, and waking takes longer.
const SPIN_TIME: Duration = Duration::from_micros(300);

/// A value behind a lock, for whose changes threads can wait.
pub struct Monitor<T> {
    value: Mutex<T>,
    changed: Condvar,
    /// Both change only under the lock.
    changes: AtomicUsize,
    sleepers: AtomicUsize,
}

impl<T> Monitor<T> {
    pub fn new(value: T) -> Monitor<T> {
        Monitor {
            value: Mutex::new(value),
            changed: Condvar::new(),
            changes: AtomicUsize::new(0),
            sleepers: AtomicUsize::new(0),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        match self.value.try_lock() {
            Ok(guard) => guard,
            Err(_) => self.lock_contended(),
        }
    }

    #[cold]
    fn lock_contended(&self) -> MutexGuard<'_, T> {
        let started = Instant::now();
        while started.elapsed() < SPIN_TIME {
            pause();
            if let Ok(guard) = self.value.try_lock() {
                return guard;
            }
        }
        self.value.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the lock once `ready` holds.
    pub fn lock_when(&self, ready: impl Fn(&T) -> bool) -> MutexGuard<'_, T> {
        let (mut guard, mut started) = (self.lock(), None);
        while !ready(&guard) {
            let started = *started.get_or_insert_with(Instant::now);
            if started.elapsed() < SPIN_TIME {
                let seen = self.changes.load(Relaxed);
                drop(guard);
                while self.changes.load(Relaxed) == seen && started.elapsed() < SPIN_TIME {
                    pause();
                }
                guard = self.lock();
            } else {
                self.sleepers.fetch_add(1, Relaxed);
                guard = self.changed.wait(guard).unwrap_or_else(PoisonError::into_inner);
                self.sleepers.fetch_sub(1, Relaxed);
            }
        }
        guard
    }

    /// Lets go of the lock after a change that others may be waiting for.
    pub fn announce(&self, guard: MutexGuard<'_, T>) {
        self.changes.fetch_add(1, Relaxed);
        let has_sleepers = self.sleepers.load(Relaxed) > 0;
        drop(guard);
        if has_sleepers {
            self.changed.notify_all();
        }
    }
}

/// Yields too, since the thread that we wait for may need this very core.
fn pause() {
    (0..16).for_each(|_| std::hint::spin_loop());
    std::thread::yield_now();
}
