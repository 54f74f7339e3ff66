//! Compiles alternations. Branches that begin alike share that beginning, so a list of words becomes a tree.

use foldhash::HashMap;

use super::Compiler;
use crate::analysis::{ByteSet, First};
use crate::backtrack::program::{Inst, Pc};
use crate::syntax::tree::{Kind, Node, items};

/// From this many branches on, a table picks the first one to try. Fewer are tested as fast one after another.
const MIN_FOR_TABLE: usize = 4;
/// The most levels at which branches are grouped by a shared beginning. Each level recurses on the call stack.
const MAX_LEVELS: usize = 12;
/// The most characters in a set that branches can share as their beginning: enough for all the cases of one letter.
const MAX_HEAD_CHARS: u32 = 4;

/// The branches that begin with the same character or set, in their order. Or else one branch.
type PrefixGroup<'a> = Vec<&'a [Node]>;

impl Compiler<'_> {
    pub(super) fn alternation(&mut self, branches: &[Node], then: First) {
        self.branches(branches.iter().map(items).collect(), then, MAX_LEVELS);
    }

    fn branches(&mut self, branches: Vec<&[Node]>, then: First, levels: usize) {
        let prefix_groups = match levels {
            1.. if self.style.shortcuts => prefix_groups(branches),
            _ => branches.into_iter().map(|branch| vec![branch]).collect(),
        };
        let firsts = prefix_groups.iter().map(|group| self.first(group[0], then)).collect();
        self.choice(firsts, |compiler, index| match &prefix_groups[index][..] {
            [branch] => compiler.sequence(branch, then),
            group => {
                let is_shared = |&at: &usize| group.iter().all(|branch| same_head(&branch[at..], &group[0][at..]));
                let shared = (0..group[0].len()).take_while(is_shared).count();
                compiler.sequence(&group[0][..shared], First::ANYTHING);
                compiler.branches(group.iter().map(|branch| &branch[shared..]).collect(), then, levels - 1);
            }
        });
    }

    /// Tries one way for each of `firsts`, in order. `way` compiles the one with an index.
    pub(super) fn choice(&mut self, firsts: Vec<First>, mut way: impl FnMut(&mut Self, usize)) {
        if firsts.len() == 1 {
            return way(self, 0);
        }
        let mut later = vec![First::NOTHING; firsts.len()];
        for index in (1..firsts.len()).rev() {
            later[index - 1] = later[index].or(firsts[index]);
        }
        let dispatch = (self.style.shortcuts && firsts.len() >= MIN_FOR_TABLE).then(|| self.reserve());
        let (mut entries, mut exits) = (Vec::new(), Vec::new());
        let (rank, mut highest_rank) = (self.rank, self.rank);
        for index in 0..firsts.len() {
            let split = (index + 1 < firsts.len()).then(|| self.reserve());
            let start = self.label();
            entries.push([split.unwrap_or(start), start]);
            self.rank = rank;
            way(self, index);
            highest_rank = highest_rank.max(self.rank);
            if let Some(split) = split {
                exits.push(self.reserve());
                let next = self.label();
                let inst = self.split([start, next], [firsts[index], later[index]]);
                self.fill(split, inst);
            }
        }
        self.rank = highest_rank;
        if let Some(place) = dispatch {
            let fail = (firsts[0].or(later[0]).bytes != ByteSet::ALL).then(|| {
                exits.push(self.reserve());
                self.emit(Inst::Fail)
            });
            let inst = self.dispatch(&firsts, &later, &entries, fail.unwrap_or(0));
            self.fill(place, inst);
        }
        let end = self.join();
        exits.into_iter().for_each(|exit| self.fill(exit, Inst::Jump(end)));
    }

    /// `entries` has each way's split and its own start. The split is passed over for a byte that no later way allows.
    fn dispatch(&mut self, firsts: &[First], later: &[First], entries: &[[Pc; 2]], fail: Pc) -> Inst {
        let mut unassigned = firsts[0].or(later[0]).bytes;
        let lowest = unassigned.iter().next().unwrap_or(0);
        let count = unassigned.iter().last().map_or(0, |highest| u16::from(highest - lowest) + 1);
        let table = self.tables.jumps.len();
        self.tables.jumps.resize(table + usize::from(count), fail);
        for ((first, later), [split, start]) in firsts.iter().zip(later).zip(entries) {
            for byte in (first.bytes & unassigned).iter() {
                self.tables.jumps[table + usize::from(byte - lowest)] =
                    if later.bytes.contains(byte) { *split } else { *start };
            }
            unassigned = unassigned & !first.bytes;
        }
        Inst::Dispatch { table: table as u32, lowest, count }
    }
}

/// Groups branches by their first item. A branch may move up past others only if they cannot begin with the same character.
fn prefix_groups(branches: Vec<&[Node]>) -> Vec<PrefixGroup<'_>> {
    let mut prefix_groups: Vec<PrefixGroup> = Vec::new();
    // For each character, the last group that can begin with it, since the last that can begin with anything.
    let mut owners: HashMap<u32, usize> = HashMap::default();
    for branch in branches {
        let Some(characters) = head_chars(branch) else {
            owners.clear();
            prefix_groups.push(vec![branch]);
            continue;
        };
        let owner = owners.get(&characters[0]).copied();
        let is_sole_owner = |owner: &usize| characters.iter().all(|character| owners.get(character) == Some(owner));
        match owner.filter(is_sole_owner).filter(|&owner| same_head(prefix_groups[owner][0], branch)) {
            Some(owner) => prefix_groups[owner].push(branch),
            None => {
                owners.extend(characters.map(|character| (character, prefix_groups.len())));
                prefix_groups.push(vec![branch]);
            }
        }
    }
    prefix_groups
}

/// The characters of a branch's first item, some repeated, if it is one character or a small set.
fn head_chars(branch: &[Node]) -> Option<[u32; MAX_HEAD_CHARS as usize]> {
    match &branch.first()?.kind {
        Kind::Char(character) => Some([*character; _]),
        Kind::Set(set) if set.ranges().len() <= MAX_HEAD_CHARS as usize && set.len() <= MAX_HEAD_CHARS => {
            let mut characters = [set.chars().next()?; _];
            characters.iter_mut().zip(set.chars()).for_each(|(place, character)| *place = character);
            Some(characters)
        }
        _ => None,
    }
}

fn same_head(one: &[Node], other: &[Node]) -> bool {
    match (one.first().map(|node| &node.kind), other.first().map(|node| &node.kind)) {
        (Some(Kind::Char(one)), Some(Kind::Char(other))) => one == other,
        (Some(Kind::Set(one)), Some(Kind::Set(other))) => one == other,
        _ => false,
    }
}
