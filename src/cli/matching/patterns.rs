//! The patterns of a job.

use std::sync::Arc;

use anyhow::{Result, bail};
use pyre_engine::Pattern;
use pyre_engine::block::{Function, Options, Query};

use super::{Units, debug};

/// A group number that no pattern has, so that it never takes part in a match.
pub const NO_GROUP: usize = usize::MAX;

pub type RuleNames = Arc<[String]>;

/// Patterns of which any may match, or ranked rules.
#[derive(Clone)]
pub struct Patterns {
    pub list: Vec<Pattern<[u8]>>,
    /// One for each pattern, if they are rules.
    pub rule_names: Option<RuleNames>,
    /// For each rule, the group that its file says is the secret.
    pub secret_groups: Vec<Option<usize>>,
    /// Whether each is searched for by itself, and the first wins wherever its match lies. That holds for all rules.
    pub is_ranked: bool,
    /// All but the function, the separator and the need for groups, which each use sets for itself.
    pub options: Options,
    pub units: Units,
}

impl Patterns {
    pub fn query(&self, function: Function, groups: bool) -> Result<Query> {
        let mut options = self.options.clone();
        (options.function, options.groups) = (function, groups);
        // Patterns need telling apart only by their groups.
        options.pattern_index = false;
        let query =
            if self.is_ranked { Query::ranked(&self.list, &options) } else { Query::new(&self.list, &options) }?;
        if options.trace {
            debug::watch(&query, function, &self.list);
        }
        Ok(query)
    }

    pub fn are_rules(&self) -> bool {
        self.rule_names.is_some()
    }

    #[inline]
    pub fn rule_name(&self, index: usize) -> Option<&str> {
        self.rule_names.as_ref().map(|names| names[index].as_str())
    }

    /// The number of a `--group` in each of the distinguished patterns, of which some must have it.
    pub fn group_numbers(&self, group: &str) -> Result<Vec<usize>> {
        let names: Vec<_> = self.distinguished().iter().map(group_names).collect();
        let find = |names: &Vec<Option<String>>| match group.parse::<usize>() {
            Ok(number) => (number < names.len()).then_some(number),
            Err(_) => names.iter().position(|name| name.as_deref() == Some(group)),
        };
        if names.iter().find_map(find).is_none() {
            bail!("--group {group}: there is no such group; {}", describe_groups(&names));
        }
        Ok(names.iter().map(|names| find(names).unwrap_or(NO_GROUP)).collect())
    }

    /// The same for `sub`, where a rule's secret group overrules `--group`.
    pub fn replaced_groups(&self, group: &str) -> Result<Vec<usize>> {
        let mut numbers = match self.group_numbers(group) {
            Err(_) if self.secret_groups.iter().any(Option::is_some) => vec![NO_GROUP; self.list.len()],
            numbers => numbers?,
        };
        for (number, secret_group) in numbers.iter_mut().zip(&self.secret_groups) {
            *number = secret_group.unwrap_or(*number);
        }
        Ok(numbers)
    }

    /// The patterns that a match can name as its own. Where they are not ranked and none has a group, every match names
    /// the first.
    pub fn distinguished(&self) -> &[Pattern<[u8]>] {
        if self.is_ranked || self.list.iter().any(|pattern| pattern.groups() > 0) {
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

fn describe_groups(names: &[Vec<Option<String>>]) -> String {
    let mut seen = foldhash::HashSet::default();
    let named: Vec<_> =
        names.iter().flatten().flatten().map(String::as_str).filter(|name| seen.insert(*name)).collect();
    match names.iter().map(|names| names.len() - 1).max().unwrap_or(0) {
        0 => "there is only 0, the whole match".to_owned(),
        last if named.is_empty() => format!("the numbers run from 0 to {last}"),
        last => format!("the numbers run from 0 to {last}, and the names are {}", named.join(", ")),
    }
}
