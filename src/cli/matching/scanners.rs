//! One thread's scanners for a query.

use pyre_engine::block::{Query, Scanner, Separator};

/// Inputs differ in their line ends, and a scanner is made for one kind. Each is kept, for the sake of its caches.
pub struct Scanners<'a> {
    query: &'a Query,
    made: Vec<(Separator, Scanner)>,
}

impl<'a> Scanners<'a> {
    pub fn new(query: &'a Query) -> Scanners<'a> {
        Scanners { query, made: Vec::new() }
    }

    #[inline]
    pub fn get(&mut self, separator: Separator) -> &mut Scanner {
        let index = self.made.iter().position(|&(made_for, _)| made_for == separator).unwrap_or_else(|| {
            self.made.reserve_exact(1);
            self.made.push((separator, self.query.with_separator(separator).scanner()));
            self.made.len() - 1
        });
        &mut self.made[index].1
    }
}
