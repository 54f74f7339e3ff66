//! Remembers the states that the backtracker has been in, so that it leaves each only once.
//!
//! A state is a point of the program, a position, and the context that the outcome depends on: the counters of the loops
//! around the point, whether their turns are still empty, and the way to a `\G` nearby.
//! A state met again has failed, or the search would be over.
//!
//! Inside a lookaround or an atomic group, "over" only means that the body has matched. So there a state also remembers
//! success: where the body ended, and what it wrote to groups on the way. On `aaz`, `(?=.*z)` first walks its loop through
//! positions 0 to 2, and all three are marked with the success. At position 1 the body then takes one step.
//! This follows Fujinami and Hasuo, "Efficient Matching with Memoization for Regexes with Look-around and Atomic Grouping".

use std::ops::Range;

use foldhash::HashMap;

use crate::backtrack::budget::cost;
use crate::backtrack::program::{Point, Program, Slot};
use crate::backtrack::stack::{Frame, Stack};

const NONE: u32 = u32::MAX;
/// The entries in the cache of pages. They take 4 KiB, and so stay in the processor's fastest cache.
const RECENT: usize = 1 << 10;
/// Contexts that hold groups' spans are many, and most are never met again, so their lookups are rationed. A subject
/// starts with this many.
const FIRST_LOOKUPS: usize = 1 << 14;
/// The lookups that are added for each state that was met again, since there the memo saves work.
const LOOKUPS_PER_HIT: usize = 32;
/// When the lookups are used up, one is still made after this many were skipped, to notice when they start to hit.
const SKIPS_PER_LOOKUP: usize = 256;
/// No context with groups' spans is looked up once the memo has this many bytes. The answer does not depend on them.
const MAX_BYTES_WITH_GROUPS: usize = 128 << 20;

/// A position in a subject, with all else that a context is read from.
#[derive(Clone, Copy)]
pub(in crate::backtrack) struct Position<'a> {
    pub at: usize,
    pub slots: &'a [usize],
    pub search_start: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    point: u32,
    context: u64,
    /// The position, over 64.
    column: usize,
}

/// The states of 64 positions.
struct Page {
    key: Key,
    visited: u64,
    /// For each position, the index of a success.
    successes: Option<Box<[u32; 64]>>,
    /// The next page of this column, among those outside every scope. `None` for a page inside one.
    sibling: Option<u32>,
}

/// How a body went on to match.
pub(in crate::backtrack) struct Success {
    pub end: usize,
    writes: Range<u32>,
}

pub(in crate::backtrack) enum Seen {
    New { page: u32 },
    Failed,
    Succeeded(u32),
}

/// The lookups that are left for contexts that hold groups' spans.
struct Ration {
    lookups: usize,
    /// The lookups to skip before the next is made.
    skips: usize,
}

impl Default for Ration {
    fn default() -> Ration {
        Ration { lookups: FIRST_LOOKUPS, skips: 0 }
    }
}

#[derive(Default)]
pub(in crate::backtrack) struct StateMemo {
    pages: Vec<Page>,
    index: HashMap<Key, u32>,
    /// A cache of `index`: the pages last used, by a cheap hash of their point and context.
    recent: Vec<u32>,
    /// The first page outside every scope, for each column.
    columns: HashMap<usize, u32>,
    /// Numbers for the contexts that do not fit one word.
    contexts: HashMap<Vec<usize>, u64>,
    context: Vec<usize>,
    ration: Ration,
    successes: Vec<Success>,
    writes: Vec<(Slot, usize)>,
    pub furthest: Option<usize>,
    pub bytes: usize,
}

impl StateMemo {
    pub fn clear(&mut self) {
        // Large tables are dropped: clearing them for every later subject would cost their full size.
        let recent = std::mem::take(&mut self.recent);
        *self = StateMemo { recent, ..StateMemo::default() };
    }

    /// Between attempts: drops what is known about positions before `position`.
    pub fn forget_before(&mut self, position: usize) {
        let pages = std::mem::take(&mut self.pages);
        self.ration.skips = 0;
        (self.index, self.columns) = Default::default();
        self.bytes = size_of_val(&self.successes[..]) + size_of_val(&self.writes[..]);
        for page in pages.into_iter().filter(|page| page.key.column >= position / 64) {
            self.add(page);
        }
    }

    fn add(&mut self, mut page: Page) -> u32 {
        let number = self.pages.len() as u32;
        if page.sibling.is_some() {
            page.sibling = self.columns.insert(page.key.column, number).or(Some(NONE));
        }
        self.bytes += 2 * size_of::<Page>()
            + 2 * size_of::<(Key, u32)>()
            + page.successes.as_ref().map_or(0, |table| size_of_val(&**table));
        self.index.insert(page.key, number);
        self.pages.push(page);
        number
    }

    /// Whether the states at `point` are to be passed without a lookup this time, by the [`Ration`].
    #[inline(always)]
    pub fn skips(&mut self, program: &Program, point: u32) -> bool {
        let skips = self.ration.skips > 0 && program.reads_groups_after(&program.tables.points[point as usize]);
        self.ration.skips -= usize::from(skips);
        skips
    }

    /// The number of the context at a point.
    #[inline]
    pub fn context(&mut self, program: &Program, id: u32, position: Position, steps_left: &mut i64) -> u64 {
        let point = &program.tables.points[id as usize];
        if program.reads_groups_after(point) {
            self.count_lookup();
        } else if let Some(context) = short_context(program, point, position) {
            return context;
        }
        let context = self.long_context(program, point, position);
        *steps_left -= cost::LONG_CONTEXT + self.context.len() as i64;
        context
    }

    /// Marks the state as visited, and tells what was known of it.
    #[inline]
    pub fn visit(&mut self, program: &Program, id: u32, position: Position, steps_left: &mut i64) -> Seen {
        let context = self.context(program, id, position, steps_left);
        let (point, at) = (&program.tables.points[id as usize], position.at);
        let key = Key { point: id, context, column: at / 64 };
        self.recent.resize(RECENT, NONE);
        let recent = (id as usize).wrapping_add((context as usize).wrapping_mul(37)) % RECENT;
        let mut number = self.recent[recent];
        if self.pages.get(number as usize).is_none_or(|page| page.key != key) {
            let sibling = point.scope.is_none().then_some(NONE);
            number = self
                .index
                .get(&key)
                .copied()
                .unwrap_or_else(|| self.add(Page { key, visited: 0, successes: None, sibling }));
            self.recent[recent] = number;
        }
        self.furthest = self.furthest.max(Some(at));
        let page = &mut self.pages[number as usize];
        if page.visited >> (at % 64) & 1 == 0 {
            page.visited |= 1 << (at % 64);
            return Seen::New { page: number };
        }
        if program.reads_groups_after(point) && self.bytes < MAX_BYTES_WITH_GROUPS {
            self.ration = Ration { lookups: self.ration.lookups + LOOKUPS_PER_HIT, skips: 0 };
        }
        match page.successes.as_ref().map(|table| table[at % 64]) {
            None | Some(NONE) => Seen::Failed,
            Some(success) => Seen::Succeeded(success),
        }
    }

    fn count_lookup(&mut self) {
        match self.ration.lookups.checked_sub(1) {
            _ if self.bytes >= MAX_BYTES_WITH_GROUPS => self.ration.skips = usize::MAX,
            Some(lookups) => self.ration.lookups = lookups,
            None => self.ration.skips = SKIPS_PER_LOOKUP,
        }
    }

    fn long_context(&mut self, program: &Program, point: &Point, position: Position) -> u64 {
        let count = self.contexts.len();
        self.context.clear();
        self.context.extend(digits(program, point, position).map(|(digit, _)| digit));
        self.context.extend(program.tables.read_slots.iter().map(|&slot| position.slots[slot as usize]));
        if let Some(&known) = self.contexts.get(&self.context) {
            return known;
        }
        self.bytes += 64 + size_of_val(&self.context[..]);
        self.contexts.insert(self.context.clone(), 1 << 63 | count as u64);
        1 << 63 | count as u64
    }

    /// The body of the scope whose frame is at `scope` has matched up to `end`: so do the states on its path.
    pub fn succeed(&mut self, program: &Program, stack: &Stack, scope: usize, end: usize) {
        let first = self.writes.len();
        let mut success = NONE;
        for frame in stack.frames[scope..].iter().rev() {
            let written = match *frame {
                Frame::Restore { slot, .. } => [Some(slot), None],
                Frame::Reopen { group, .. } => [Some(2 * group + 1), Some(program.layout.lastindex() as Slot)],
                Frame::Visit { page, bit } => {
                    if success == NONE {
                        success = self.successes.len() as u32;
                        self.successes.push(Success { end, writes: first as u32..self.writes.len() as u32 });
                        self.bytes += size_of::<Success>();
                    }
                    let table = self.pages[page as usize].successes.get_or_insert_with(|| {
                        self.bytes += size_of::<[u32; 64]>();
                        Box::new([NONE; 64])
                    });
                    table[usize::from(bit)] = success;
                    continue;
                }
                _ => continue,
            };
            // The counters of the body's own loops no longer matter.
            for slot in written.into_iter().flatten().filter(|&slot| (slot as usize) < program.cleared_slots) {
                if !self.writes[first..].iter().any(|write| write.0 == slot) {
                    self.writes.push((slot, stack.slots[slot as usize]));
                    success = NONE;
                }
            }
        }
        let needed = self.successes.last().map_or(0, |success| success.writes.end as usize).max(first);
        self.writes.truncate(needed);
        self.bytes += (needed - first) * size_of::<(Slot, usize)>();
    }

    /// Where a remembered success ended, and what it wrote.
    pub fn success(&self, index: u32) -> (usize, &[(Slot, usize)]) {
        let success = &self.successes[index as usize];
        (success.end, &self.writes[success.writes.start as usize..success.writes.end as usize])
    }

    /// Forgets the states at one position that lie outside every scope.
    pub fn unvisit(&mut self, at: usize) {
        let mut number = self.columns.get(&(at / 64)).copied().unwrap_or(NONE);
        while let Some(page) = self.pages.get_mut(number as usize) {
            page.visited &= !(1 << (at % 64));
            number = page.sibling.unwrap_or(NONE);
        }
    }
}

/// The parts of a state's context, each with the number of values that it can have.
#[inline(always)]
fn digits(program: &Program, point: &Point, position: Position) -> impl Iterator<Item = (usize, usize)> {
    let (loops, Position { at, slots, search_start }) = (&program.tables.loops, position);
    let around = std::iter::successors(point.in_loop, |&id| loops[id as usize].outer).map(|id| &loops[id as usize]);
    let turns = around.map(move |each| {
        let (count, began) = (slots[each.slot as usize], slots[each.slot as usize + 1]);
        (2 * count + usize::from(began == at), 2 * each.ceiling + 2)
    });
    let target = point.target.map(|(slot, reach)| (slots[slot as usize] + reach as usize - at, 2 * reach as usize + 1));
    let to_search_start = program.search_start.map(|reach| {
        let distance = search_start.saturating_add(reach.to_anchor).saturating_add(1).saturating_sub(at);
        (distance, reach.to_anchor.saturating_add(reach.overall).saturating_add(2))
    });
    turns.chain(target).chain(to_search_start)
}

/// The context as one number, if it fits 63 bits.
#[inline(always)]
fn short_context(program: &Program, point: &Point, position: Position) -> Option<u64> {
    let (mut context, mut scale) = (0, 1i64);
    for (digit, values) in digits(program, point, position) {
        let next_scale = scale.checked_mul(values.try_into().ok()?)?;
        context += digit as u64 * scale as u64;
        scale = next_scale;
    }
    Some(context)
}
