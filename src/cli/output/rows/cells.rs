//! Which parts of a match a row shows.

use anyhow::Result;
use pyre_engine::{Pattern, Template};

use super::columns::Column;
use crate::matching::{NO_GROUP, Patterns, group_names};

/// What a row shows of a match. There is an entry for each of the [distinguished](Patterns::distinguished) patterns.
pub enum Cells {
    Groups {
        by_pattern: Vec<Vec<usize>>,
        /// The header of a CSV table.
        titles: Vec<String>,
    },
    Template(Vec<TemplatePart>),
    /// The columns are all that is counted. Only a tally has such rows.
    None,
}

/// A part of the template of `--format`.
pub enum TemplatePart {
    /// Text and groups, for each of the patterns.
    Groups(Vec<Template>),
    Path,
    Column(Column),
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
        let (mut by_pattern, mut titles) = (vec![Vec::new(); patterns.distinguished().len()], Vec::new());
        for group in wanted {
            let numbers = patterns.group_numbers(group)?;
            let first = patterns.list.iter().zip(&numbers).find(|&(_, &number)| number != NO_GROUP);
            titles.push(
                first
                    .and_then(|(pattern, &number)| group_names(pattern).swap_remove(number))
                    .unwrap_or_else(|| group.clone()),
            );
            by_pattern.iter_mut().zip(numbers).for_each(|(groups, number)| groups.push(number));
        }
        Ok(Cells::Groups { by_pattern, titles })
    }

    /// Whether they show any group but the match.
    pub fn use_groups(&self) -> bool {
        match self {
            Cells::Groups { by_pattern, .. } => by_pattern.iter().flatten().any(|&group| group > 0),
            Cells::Template(parts) => parts.iter().any(
                |part| matches!(part, TemplatePart::Groups(templates) if templates.iter().any(Template::uses_groups)),
            ),
            Cells::None => false,
        }
    }
}
