//! The numbers and names of a pattern's groups.

use std::collections::BTreeMap;

use crate::Error;

/// The names of groups. Only PCRE2's `(?J)` gives one name to several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    numbers: BTreeMap<String, Vec<u32>>,
    names: BTreeMap<u32, String>,
}

impl Names {
    /// The groups with this name, in the order in which they are written.
    pub fn numbers(&self, name: &str) -> &[u32] {
        self.numbers.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn name(&self, number: usize) -> Option<&str> {
        self.names.get(&u32::try_from(number).ok()?).map(String::as_str)
    }

    /// Each name once, with its first group, in order of number.
    pub fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        let firsts = self.names.iter().filter(|&(number, name)| self.numbers(name).first() == Some(number));
        firsts.map(|(&number, name)| (name.as_str(), number as usize))
    }

    pub(super) fn insert(&mut self, name: String, number: u32) {
        if self.names.insert(number, name.clone()).is_none() {
            self.numbers.entry(name).or_default().push(number);
        }
    }
}

/// The groups met so far.
#[derive(Default)]
pub(super) struct Groups {
    pub names: Names,
    /// The number that the latest group took, which `(?|..)` winds back.
    pub latest: u32,
    highest: u32,
    /// References to groups that had not yet opened: the number, and the position.
    awaited: Vec<(u32, usize)>,
}

impl Groups {
    pub fn count(&self) -> u32 {
        self.highest
    }

    /// The number of the group that opens now.
    pub fn open(&mut self) -> u32 {
        self.latest += 1;
        self.highest = self.highest.max(self.latest);
        self.latest
    }

    /// Notes a reference at position `at`, to a group that must exist by the pattern's end.
    pub fn expect(&mut self, number: u32, at: usize) {
        if number > self.highest {
            self.awaited.push((number, at));
        }
    }

    pub fn finish(self) -> Result<Names, Error> {
        match self.awaited.iter().find(|&&(number, _)| number > self.highest) {
            Some(&(number, at)) => Err(no_such_group(number, at)),
            None => Ok(self.names),
        }
    }
}

pub(super) fn no_such_group(number: u32, at: usize) -> Error {
    match number {
        u32::MAX => Error::at(at, "there is no group with so high a number"),
        _ => Error::at(at, format!("there is no group {number}")),
    }
}
