//! The patterns of a job.

use anyhow::Result;
use pyre_engine::Pattern;
use pyre_engine::block::{Function, Options, Query};

use super::Units;

/// Patterns of which any may match.
#[derive(Clone)]
pub struct Patterns {
    pub list: Vec<Pattern<[u8]>>,
    /// All but the function, the separator and the need for groups, which each use sets for itself.
    pub options: Options,
    pub units: Units,
}

impl Patterns {
    pub fn query(&self, function: Function, groups: bool) -> Result<Query> {
        let mut options = self.options.clone();
        (options.function, options.groups) = (function, groups);
        Ok(Query::new(&self.list, &options)?)
    }

    /// The patterns that a match can name as its own. Where none has a group, every match names the first.
    pub fn distinguished(&self) -> &[Pattern<[u8]>] {
        if self.list.iter().any(|pattern| pattern.groups() > 0) {
            &self.list
        } else {
            &self.list[..self.list.len().min(1)]
        }
    }
}

/// The name of each group of a pattern, from group 0 on.
pub fn group_names(pattern: &Pattern<[u8]>) -> Vec<Option<String>> {
    let mut names = vec![None; pattern.groups() + 1];
    for (name, number) in pattern.groupindex() {
        names[number].get_or_insert_with(|| name.to_string());
    }
    names
}
