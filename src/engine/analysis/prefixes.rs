//! Spells out the ways in which a match can begin: `(?:GET|PUT) /\w+` has the prefixes `GET /` and `PUT /`.

use super::byte_pattern::{BytePatterns, ClassId, Part};
use super::{ByteSet, Separator};

/// The most prefixes that alternations in a row may multiply out to. One alternation alone may have any number.
const MAX_PRODUCT: usize = 64;
/// The bytes at which a prefix is cut, and those that may be copied into every branch of a long alternation.
const MAX_LENGTH: usize = 256;
const MAX_SHARED: usize = 8;

pub(crate) struct Prefixes {
    /// In the order in which the pattern prefers them.
    pub list: Vec<Prefix>,
    /// The prefixes are the whole pattern, so finding one is finding a match.
    pub is_complete: bool,
}

#[derive(Clone)]
pub(crate) struct Prefix {
    pub classes: Vec<ClassId>,
    /// It covers all the parts so far, so the next part extends it.
    is_whole: bool,
}

impl Prefixes {
    /// Those of the first pattern in `patterns`, in subjects that `separator` ends.
    pub fn of(patterns: &BytePatterns, separator: Separator) -> Prefixes {
        let list = spell(patterns, &patterns.rules[0][0].parts);
        let separators: ByteSet = separator.all_bytes().collect();
        let stays_in_subject = |&class: &ClassId| (patterns.bytes(class) & separators).is_empty();
        let is_match = |prefix: &Prefix| prefix.is_whole && prefix.classes.iter().all(stays_in_subject);
        Prefixes { is_complete: patterns.is_exact && list.iter().all(is_match), list }
    }
}

fn spell(patterns: &BytePatterns, parts: &[Part]) -> Vec<Prefix> {
    let mut prefixes = vec![Prefix { classes: Vec::with_capacity(parts.len().min(MAX_LENGTH)), is_whole: true }];
    for part in parts {
        let longest = prefixes.iter().map(|prefix| prefix.classes.len()).max().unwrap_or(0);
        match *part {
            _ if prefixes.len() > MAX_PRODUCT || longest >= MAX_LENGTH => return cut(prefixes),
            Part::Start => {}
            Part::Byte(class) => {
                prefixes.iter_mut().filter(|prefix| prefix.is_whole).for_each(|prefix| prefix.classes.push(class))
            }
            Part::Alternation(id) => {
                let branches = patterns.alternations[id as usize].iter();
                let tails: Vec<Prefix> = branches.flat_map(|branch| spell(patterns, branch)).collect();
                if prefixes.len() * tails.len() > MAX_PRODUCT && (prefixes.len() > 1 || longest > MAX_SHARED) {
                    return cut(prefixes);
                }
                prefixes = prefixes.iter().flat_map(|head| joined(head, &tails)).collect();
            }
            Part::Run { .. } | Part::End => return cut(prefixes),
        }
    }
    prefixes
}

fn joined(head: &Prefix, tails: &[Prefix]) -> Vec<Prefix> {
    let join = |tail: &Prefix| Prefix { classes: [&head.classes[..], &tail.classes].concat(), ..*tail };
    if head.is_whole { tails.iter().map(join).collect() } else { vec![head.clone()] }
}

fn cut(mut prefixes: Vec<Prefix>) -> Vec<Prefix> {
    prefixes.iter_mut().for_each(|prefix| prefix.is_whole = false);
    prefixes
}
