//! Makes the titles of sections and the names of jobs, and tells which are wanted.

use std::ops::ControlFlow::Break;
use std::sync::Arc;

use pyre_engine::block::{GaveUp, Query, Separator};

use crate::input::blocks::Name;
use crate::input::render::without_codes;
use crate::matching::Scanners;
use crate::system::controls;

/// One thread's means to make names of one kind.
pub struct Names<'a> {
    /// Finds the wanted ones. Without it, all are.
    wanted: Option<Scanners<'a>>,
    /// A run of equal names shares one, so that a file of nothing but short headers takes little memory.
    last: Option<Arc<Name>>,
}

impl<'a> Names<'a> {
    pub fn new(wanted: Option<&'a Query>) -> Names<'a> {
        Names { wanted: wanted.map(Scanners::new), last: None }
    }

    /// Every name that is printed comes from here, and so has no control characters.
    pub fn make(&mut self, text: &[u8]) -> Result<Arc<Name>, GaveUp> {
        if let Some(last) = self.last.as_ref().filter(|last| *last.text == *text) {
            return Ok(Arc::clone(last));
        }
        let (text, mut is_wanted) = (Box::<[u8]>::from(controls::escaped(&without_codes(text))), self.wanted.is_none());
        if let Some(scanners) = &mut self.wanted {
            scanners.get(Separator::None).matching_subjects(&text, |_| {
                is_wanted = true;
                Break(())
            })?;
        }
        Ok(Arc::clone(self.last.insert(Arc::new(Name { text, is_wanted }))))
    }
}
