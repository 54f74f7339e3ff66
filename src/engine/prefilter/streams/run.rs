//! Runs a stream program on a window.

use std::ops::Range;

use super::{BASE_COST, Formula, Op, Register, StreamProgram};
use crate::analysis::ByteSet;
use crate::prefilter::{Candidates, Cycles, Window, WindowEnd};
use crate::simd::{ByteTable, Instructions, Vector, Vector64, with_vector};

/// Streams are whole groups of this many words, which is one vector.
const GROUP: usize = 4;
/// A loop that needs more turns than this is better left to the DFA.
const MAX_TURNS: usize = 48;
const CACHE_LINE: usize = 64;

/// How the members of a set are told from other bytes.
enum Test {
    /// The byte, with the first or-ed in, equals the second.
    Equal(u8, u8),
    Ascii(ByteTable),
    Any(ByteTable),
}

/// One thread's memory for running the programs of one loose pattern.
#[derive(Default)]
pub(crate) struct Streams {
    /// For each set of the loose pattern, in windows that are ASCII and in those that are not. Made when first needed.
    tests: [Vec<Option<Test>>; 2],
    reversed: Vec<u8>,
    /// The streams, one after another. Each has a group before it and one after it, which shifts read a word of.
    arena: Vec<u64>,
    /// The words in each stream of the last window.
    words: usize,
    /// A buffer for [`Streams::extend_over_runs`].
    members: Vec<u64>,
}

/// The state of one run.
struct Machine<'a> {
    instructions: Instructions,
    window: Window<'a>,
    sets: &'a dyn Fn(usize) -> ByteSet,
    tests: &'a mut Vec<Option<Test>>,
    reversed: &'a [u8],
    arena: &'a mut [u64],
    words: usize,
    /// The positions at and after the window's end.
    beyond: [u64; GROUP],
    /// The positions about which nothing is known, so that every stream must hold them: those of an open window, from its last character on.
    unknown: [u64; GROUP + 1],
    cost: Cycles,
}

/// A loop needed more turns than the streams are worth.
pub(crate) struct TooManyTurns;

impl Streams {
    /// The work of starting an operation, as the number of positions that cost the same.
    pub const SETUP_BYTES: usize = 768;

    /// Sets a bit in `candidates` for each position of the window, and its end, at which a match may start. `sets` gives each
    /// set of the loose pattern in the window's bytes. Returns the work done.
    pub fn mark(
        &mut self,
        instructions: Instructions,
        program: &StreamProgram,
        window: Window,
        sets: &dyn Fn(usize) -> ByteSet,
        candidates: &mut Candidates,
    ) -> Result<Cycles, TooManyTurns> {
        let length = window.text.len();
        let words = (length / 64 + 1).next_multiple_of(GROUP);
        self.words = words;
        self.reversed.resize(self.reversed.len().max(words * 64 + CACHE_LINE), 0);
        self.arena.resize(self.arena.len().max(program.registers * (words + 2 * GROUP) + CACHE_LINE / 8), 0);
        let low_bits = |count: usize, word: usize| {
            u64::MAX.checked_shr(64 - count.saturating_sub(64 * word).min(64) as u32).unwrap_or(0)
        };
        let padding = words * 64 - length;
        let unknown = if window.end == WindowEnd::Open { padding + 1 } else { 0 };
        let (beyond, unknown) =
            (std::array::from_fn(|word| low_bits(padding, word)), std::array::from_fn(|word| low_bits(unknown, word)));
        let Streams { tests, reversed, arena, .. } = self;
        let (tests, reversed) = (&mut tests[usize::from(!window.is_ascii)], &mut aligned(reversed)[..words * 64]);
        with_vector!(instructions, v => v.run(
            #[inline(always)]
            || {
                let (w, (chunks, _)) = (v.by_64(), window.text.as_chunks());
                let (tail, whole) = reversed.as_chunks_mut().0.split_at_mut(words - chunks.len());
                for (out, chunk) in whole.iter_mut().rev().zip(chunks) {
                    *out = w.to_array(w.reverse(w.load(chunk)));
                }
                tail[tail.len() - 1] = w.to_array(w.reverse(w.load_at(window.text, chunks.len() * 64)));
            },
        ));
        let (arena, cost) = (aligned(arena), BASE_COST);
        let mut machine = Machine { instructions, window, sets, tests, reversed, arena, words, beyond, unknown, cost };
        machine.run(&program.ops)?;
        in_text_order(instructions, &machine.arena[place(words, program.result)], &mut candidates.words);
        Ok(machine.cost * (length + Streams::SETUP_BYTES) as Cycles / 1024)
    }

    /// After [`Streams::mark`], for a pattern that is one run of a set: drops the marks before `from`, and extends each
    /// other to the end of its run. Every stretch of marks is then a match. Says whether the program allowed that.
    pub fn extend_over_runs(
        &mut self,
        instructions: Instructions,
        program: &StreamProgram,
        from: usize,
        candidates: &mut Candidates,
    ) -> bool {
        let Some(members) = program.run_members else { return false };
        let starts = &mut candidates.words;
        starts[..from / 64].fill(0);
        starts[from / 64] &= u64::MAX << (from % 64);
        // As for `\d+`, where a match could start at every member.
        if members == program.result {
            return true;
        }
        in_text_order(instructions, &aligned(&mut self.arena)[place(self.words, members)], &mut self.members);
        let mut carry = false;
        starts.iter_mut().zip(&self.members).for_each(|(word, &members)| *word = spread(*word, members, &mut carry));
        true
    }
}

/// Adds to `bits` the `members` that follow one of them without a gap, towards the high bits.
#[inline(always)]
fn spread(bits: u64, members: u64, carry: &mut bool) -> u64 {
    // Adding a member to its run clears the members from there on.
    let (sum, over) = members.overflowing_add(bits);
    let (sum, over_again) = sum.overflowing_add(u64::from(*carry));
    *carry = over | over_again;
    bits | members & !sum
}

/// Copies a stream, first position first.
fn in_text_order(instructions: Instructions, stream: &[u64], out: &mut Vec<u64>) {
    out.resize(stream.len(), 0);
    with_vector!(instructions, v => v.run(
        #[inline(always)]
        || out.iter_mut().zip(stream.iter().rev()).for_each(|(out, word)| *out = word.reverse_bits()),
    ))
}

/// Where a stream of so many words is in the arena.
#[inline(always)]
fn place(words: usize, register: Register) -> Range<usize> {
    let start = usize::from(register) * (words + 2 * GROUP) + GROUP;
    start..start + words
}

impl Machine<'_> {
    fn run(&mut self, ops: &[Op]) -> Result<(), TooManyTurns> {
        with_vector!(self.instructions, v => v.run(
            #[inline(always)]
            || {
                for op in ops {
                    match op {
                        Op::Make(register, formula) => self.make(v.by_64(), *register, *formula),
                        Op::Grow { reached, newest, found, body } => self.grow([*reached, *newest, *found], body)?,
                    }
                }
                Ok(())
            },
        ))
    }

    #[inline(always)]
    fn grow(&mut self, registers: [Register; 3], body: &[Op]) -> Result<(), TooManyTurns> {
        /// Bounds the work of nested loops, for 1,024 positions.
        const MAX_COST: Cycles = 20_000;
        for _ in 0..MAX_TURNS {
            self.run(body)?;
            let places = registers.map(|register| place(self.words, register));
            let [reached, newest, found] = self.arena.get_disjoint_mut(places).expect("a loop has three registers");
            let mut any = 0;
            for ((reached, newest), found) in reached.iter_mut().zip(newest.iter_mut()).zip(found) {
                *newest = *found & !*reached;
                *reached |= *found;
                any |= *newest;
            }
            if any == 0 {
                return Ok(());
            }
            if self.cost > MAX_COST {
                break;
            }
        }
        Err(TooManyTurns)
    }

    #[inline(always)]
    fn make<W: Vector64>(&mut self, w: W, register: Register, formula: Formula) {
        self.cost += formula.cost();
        let (words, is_open) = (self.words, self.window.end == WindowEnd::Open);
        let (start, stride) = (place(words, register).start, words + 2 * GROUP);
        let (earlier, rest) = self.arena.split_at_mut(start - GROUP);
        let (framed, later) = rest.split_at_mut(stride);
        // A stream's words, or with a `shift` of -1 or 1 their neighbours.
        let shifted = |input: Register, shift: isize| {
            let (side, index) = if input < register { (&*earlier, input) } else { (&*later, input - register - 1) };
            &side[(usize::from(index) * stride + GROUP).wrapping_add_signed(shift)..][..words]
        };
        let stream = |input: Register| shifted(input, 0);
        let out = &mut framed[GROUP..][..words];
        match formula {
            Formula::Everywhere => out.fill(u64::MAX),
            Formula::Not(_) if is_open => out.fill(u64::MAX),
            Formula::Members(set) => {
                let set = set as usize;
                self.tests.resize_with(self.tests.len().max(set + 1), || None);
                let test = self.tests[set].get_or_insert_with(|| Test::new((self.sets)(set), self.window.is_ascii));
                test.apply(w, self.reversed, self.beyond, out);
            }
            Formula::Byte(byte) => Test::Equal(0, byte).apply(w, self.reversed, self.beyond, out),
            Formula::SameAsEarlier(distance) => {
                let (bytes, earlier) = (self.reversed.as_chunks().0, &self.reversed[usize::from(distance)..]);
                let (whole, last) = earlier.as_chunks();
                for ((word, bytes), earlier) in out.iter_mut().zip(bytes).zip(whole) {
                    *word = may_be_same(w, w.load(bytes), w.load(earlier));
                }
                out[words - 1] = may_be_same(w, w.load(&bytes[words - 1]), w.load_at(last, 0));
            }
            Formula::WindowStart => {
                out.fill(0);
                out[self.words - 1] = u64::from(self.window.starts_subject) << 63;
            }
            Formula::WindowEnd => {
                out.fill(0);
                let bit = self.words * 64 - 1 - self.window.text.len();
                out[bit / 64] = u64::from(self.window.end == WindowEnd::Text) << (bit % 64);
            }
            Formula::And(a, b) => combine(out, [stream(a), stream(b)], |[a, b]| a & b),
            Formula::AndNot(a, b) => combine(out, [stream(a), stream(b)], |[a, b]| a & !b),
            Formula::Or(a, b) => combine(out, [stream(a), stream(b)], |[a, b]| a | b),
            Formula::Xor(a, b) => combine(out, [stream(a), stream(b)], |[a, b]| a ^ b),
            Formula::Not(a) => combine(out, [stream(*a)], |[a]| !a),
            Formula::Step { members, then, by } => {
                let inputs = [stream(members), stream(then), shifted(then, -1)];
                combine(out, inputs, |[members, then, below]| members & (then << by | below >> (64 - by)));
            }
            Formula::OptionalStep { members, then, by } => {
                let inputs = [stream(members), stream(then), shifted(then, -1)];
                combine(out, inputs, |[members, then, below]| then | members & (then << by | below >> (64 - by)));
            }
            Formula::Later(a, by) => {
                combine(out, [stream(a), shifted(a, 1)], |[a, above]| a >> by | above << (64 - by))
            }
            Formula::Run { members, then } => {
                let inputs = [stream(members), stream(then), shifted(then, -1)];
                combine(out, inputs, |[members, then, below]| members & (then << 1 | below >> 63));
                let mut carry = false;
                for (last, &members) in out.iter_mut().zip(stream(members)) {
                    *last = spread(*last, members, &mut carry);
                }
            }
        }
        let assumes = is_open && !matches!(formula, Formula::Byte(_));
        if assumes {
            out.iter_mut().zip(self.unknown).for_each(|(word, unknown)| *word |= unknown);
        }
        (framed[GROUP - 1], framed[GROUP + words]) = (if assumes { u64::MAX } else { 0 }, 0);
    }
}

impl Test {
    #[inline(always)]
    fn apply<W: Vector64>(&self, w: W, text: &[u8], beyond: [u64; GROUP], out: &mut [u64]) {
        match self {
            Test::Equal(ignored, value) => {
                let (ignored, value) = (w.splat(*ignored), w.splat(*value));
                classify(
                    w,
                    text,
                    beyond,
                    out,
                    #[inline(always)]
                    |bytes| w.equal(w.or(bytes, ignored), value),
                );
            }
            Test::Ascii(table) => {
                let matrix = table.matrix;
                classify(
                    w,
                    text,
                    beyond,
                    out,
                    #[inline(always)]
                    |bytes| w.ascii_members(&matrix, bytes),
                );
            }
            Test::Any(table) => {
                let matrix = table.matrix;
                classify(
                    w,
                    text,
                    beyond,
                    out,
                    #[inline(always)]
                    |bytes| w.members(&matrix, bytes),
                );
            }
        }
    }

    #[cold]
    fn new(set: ByteSet, for_ascii: bool) -> Test {
        let set = if for_ascii { set & ByteSet::ASCII } else { set };
        let (ignored, value) = set.differing_bits();
        if set.len() == 1 << ignored.count_ones() {
            Test::Equal(ignored, value)
        } else if set & ByteSet::ASCII == set {
            Test::Ascii(ByteTable::new(set))
        } else {
            Test::Any(ByteTable::new(set))
        }
    }
}

/// A bit for each pair of narrow bytes that could be one character in two cases. Beyond ASCII, a byte does not tell.
#[inline(always)]
fn may_be_same<W: Vector64>(w: W, one: W::Bytes, other: W::Bytes) -> u64 {
    let differing = w.and(w.xor(one, other), w.splat(!0x20));
    w.bits(w.either(w.equal(differing, w.splat(0)), w.high(w.or(one, other))))
}

/// Fills `out` with the bytes of `text` that pass `test`, less those `beyond` the window.
#[inline(always)]
fn classify<W: Vector64>(
    w: W,
    text: &[u8],
    beyond: [u64; GROUP],
    out: &mut [u64],
    test: impl Fn(W::Bytes) -> W::Flags,
) {
    for (words, bytes) in out.as_chunks_mut::<GROUP>().0.iter_mut().zip(text.as_chunks::<{ 64 * GROUP }>().0) {
        for (word, bytes) in words.iter_mut().zip(bytes.as_chunks().0) {
            *word = w.bits(test(w.load(bytes)));
        }
    }
    out.iter_mut().zip(beyond).for_each(|(word, beyond)| *word &= !beyond);
}

/// Fills `out` word by word, in groups that the compiler makes one vector each.
#[inline(always)]
fn combine<const N: usize>(out: &mut [u64], inputs: [&[u64]; N], formula: impl Fn([u64; N]) -> u64) {
    let out = out.as_chunks_mut::<GROUP>().0;
    let inputs = inputs.map(|input| &input.as_chunks::<GROUP>().0[..out.len()]);
    for (index, out) in out.iter_mut().enumerate() {
        let groups = inputs.map(|input| input[index]);
        *out = std::array::from_fn(|word| formula(groups.map(|group| group[word])));
    }
}

/// Drops the first few items, so that vectors do not straddle cache lines.
fn aligned<T>(items: &mut [T]) -> &mut [T] {
    let skipped = items.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<T>();
    &mut items[skipped..]
}
