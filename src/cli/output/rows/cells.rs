//! Which parts of a match a row shows.

use anyhow::{Result, bail};
use pyre_engine::{Pattern, Template};

use crate::matching::{Patterns, group_names};

/// A group number that no pattern has: its cell is empty.
const NO_GROUP: usize = usize::MAX;

/// What a row shows of a match. There is an entry for each of the [distinguished](Patterns::distinguished) patterns.
pub enum Cells {
    Groups {
        by_pattern: Vec<Vec<usize>>,
        /// The header of a CSV table.
        titles: Vec<String>,
    },
    Template(Vec<Template>),
}

impl Cells {
    fn untitled(patterns: &Patterns, groups: impl Fn(&Pattern<[u8]>) -> Vec<usize>) -> Cells {
        Cells::Groups { by_pattern: patterns.distinguished().iter().map(groups).collect(), titles: Vec::new() }
    }

    pub fn whole_match(patterns: &Patterns) -> Cells {
        Cells::Groups { by_pattern: vec![vec![0]; patterns.distinguished().len()], titles: vec!["0".to_owned()] }
    }

    pub fn all_groups(patterns: &Patterns) -> Cells {
        Cells::untitled(patterns, |pattern| (1..=pattern.groups()).collect())
    }

    /// The groups or, of a pattern that has none, the match.
    pub fn as_findall(patterns: &Patterns) -> Cells {
        Cells::untitled(patterns, |pattern| (pattern.groups().min(1)..=pattern.groups()).collect())
    }

    /// What `findall` gives, in columns that all patterns share: one for each name, or number of a group without one.
    pub fn by_name(patterns: &Patterns) -> Cells {
        let mut columns = foldhash::HashMap::default();
        let (mut by_pattern, mut titles) = (Vec::new(), Vec::new());
        for pattern in patterns.distinguished() {
            let mut groups = Vec::new();
            for (number, name) in group_names(pattern).into_iter().enumerate().skip(pattern.groups().min(1)) {
                let column = *columns.entry(name.unwrap_or_else(|| number.to_string())).or_insert_with_key(|title| {
                    titles.push(title.clone());
                    titles.len() - 1
                });
                groups.resize(groups.len().max(column + 1), NO_GROUP);
                groups[column] = number;
            }
            by_pattern.push(groups);
        }
        by_pattern.iter_mut().for_each(|groups| groups.resize(titles.len(), NO_GROUP));
        Cells::Groups { by_pattern, titles }
    }

    /// The groups of `--group`, each of which some pattern must have.
    pub fn listed(wanted: &[String], patterns: &Patterns) -> Result<Cells> {
        let names: Vec<_> = patterns.distinguished().iter().map(group_names).collect();
        let find = |names: &[Option<String>], group: &String| match group.parse::<usize>() {
            Ok(number) => (number < names.len()).then_some(number),
            Err(_) => names.iter().position(|name| name.as_ref() == Some(group)),
        };
        let mut titles = Vec::new();
        for group in wanted {
            match names.iter().find_map(|names| Some(&names[find(names, group)?])) {
                Some(name) => titles.push(name.as_ref().unwrap_or(group).clone()),
                None => bail!("--group {group}: there is no such group; {}", describe_groups(&names)),
            }
        }
        let groups = |names: &Vec<_>| wanted.iter().map(|group| find(names, group).unwrap_or(NO_GROUP)).collect();
        Ok(Cells::Groups { by_pattern: names.iter().map(groups).collect(), titles })
    }

    /// Whether they show any group but the match.
    pub fn use_groups(&self) -> bool {
        match self {
            Cells::Groups { by_pattern, .. } => by_pattern.iter().flatten().any(|&group| group > 0),
            Cells::Template(templates) => templates.iter().any(Template::uses_groups),
        }
    }
}

fn describe_groups(names: &[Vec<Option<String>>]) -> String {
    let named: Vec<_> = names.iter().flatten().flatten().map(String::as_str).collect();
    match names.iter().map(|names| names.len() - 1).max().unwrap_or(0) {
        0 => "there is only 0, the whole match".to_owned(),
        last if named.is_empty() => format!("the numbers run from 0 to {last}"),
        last => format!("the numbers run from 0 to {last}, and the names are {}", named.join(", ")),
    }
}
