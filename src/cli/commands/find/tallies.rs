//! The tallies of all threads, which are printed when the run ends or is interrupted.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::output::Out;
use crate::output::rows::{Measure, Table, Tally};
use crate::system::interrupt::{self, Interrupt};
use crate::system::{Stdout, report};

pub struct Tallies {
    table: &'static Table,
    measure: Measure,
    shares: Arc<Mutex<Vec<Share>>>,
    interrupt: Interrupt,
}

/// One thread's tally. It is locked for a block at a time, so an interrupt sees whole blocks.
#[derive(Clone)]
pub struct Share(Arc<Mutex<Tally>>);

impl Share {
    pub fn lock(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Tallies {
    /// None, unless the table adds up its rows.
    pub fn of(table: &'static Table) -> Option<Tallies> {
        let (measure, shares) = (table.totalling?.measure, Arc::default());
        let so_far = Arc::clone(&shares);
        let interrupt = interrupt::before_ending(move || {
            let mut out = Out::default();
            table.print_totals(take_all(&so_far, measure), &mut out);
            Stdout::print(out.held());
            report::remark("interrupted, so these are the totals of only what had been read");
        });
        Some(Tallies { table, measure, shares, interrupt })
    }

    pub fn share(&self) -> Share {
        let share = Share(Arc::new(Mutex::new(Tally::new(self.measure))));
        self.shares.lock().unwrap_or_else(PoisonError::into_inner).push(share.clone());
        share
    }

    pub fn print(&self, out: &mut Out) {
        // Ctrl-C also ends the writer of a pipe, and the end of input that comes of it is no real one.
        self.interrupt.disarm();
        self.table.print_totals(take_all(&self.shares, self.measure), out);
    }
}

fn take_all(shares: &Mutex<Vec<Share>>, measure: Measure) -> Tally {
    let mut total = Tally::new(measure);
    for share in shares.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        total.merge(std::mem::replace(&mut share.lock(), Tally::new(measure)));
    }
    total
}
