//! What a thread keeps for printing, and where its rows go.

use super::printer::{Printer, Workspace};
use super::tallies::Share;
use crate::input::blocks::Origin;
use crate::job::Find;
use crate::output::Out;
use crate::output::rows::{Heading, Rows};

/// What a thread makes a [`Printer`] of.
pub struct Printing<'a> {
    pub job: &'a Find,
    pub workspace: Workspace<'a>,
    pub tally: Option<Share>,
    /// That of the input's last row, while the thread has the input's ticket.
    pub heading: Heading,
}

impl Printing<'_> {
    /// Calls `print` with a printer whose rows go to `out`, or into the thread's tally if there is one.
    pub fn with<T>(&mut self, origin: &Origin, out: &mut Out, print: impl FnOnce(&mut Printer) -> T) -> T {
        let (job, mut row, mut tally) = (self.job, Out::default(), self.tally.as_ref().map(Share::lock));
        match &mut tally {
            Some(tally) => {
                let rows = Rows::new(&job.table, &job.patterns, origin, &mut row).added_to(tally);
                print(&mut Printer::new(job, &mut self.workspace, rows))
            }
            None => print(&mut Printer::new(
                job,
                &mut self.workspace,
                Rows::new(&job.table, &job.patterns, origin, out).under(&mut self.heading),
            )),
        }
    }
}
