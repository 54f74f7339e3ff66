//! Rewrites UTF-8 with one byte for each character, so that a filter for ASCII serves every script.

use super::hits::ones;
use super::{Alphabet, Candidates, Cycles};
use crate::simd::{Instructions, Vector, Vector64, with_vector};
use crate::unicode::utf8;

/// The bytes that are rewritten at once, one for each bit of a `u64`.
const CHUNK: usize = 64;

#[derive(Default)]
pub(crate) struct Narrow {
    bytes: Vec<u8>,
    /// A bit for each byte of the original at which a character starts, and one for its end.
    starts: Vec<u64>,
    widened: Vec<u64>,
}

impl Narrow {
    /// The work of rewriting 1,024 bytes and widening their marks. Only AVX-512 packs bytes with one instruction.
    pub fn cost(instructions: Instructions) -> Cycles {
        if instructions.width() == 64 { 400 } else { 1200 }
    }

    /// The narrow form of `text`, which starts and ends between characters.
    pub fn rewrite(&mut self, instructions: Instructions, alphabet: &Alphabet, text: &[u8]) -> &[u8] {
        self.bytes.resize(self.bytes.len().max(text.len() + CHUNK), 0);
        self.starts.clear();
        let length = with_vector!(instructions, v => v.run(
            #[inline(always)]
            || self.rewrite_chunks(v, alphabet, text),
        ));
        self.starts[text.len() / CHUNK] |= 1 << (text.len() % CHUNK);
        &self.bytes[..length]
    }

    /// Returns the number of characters.
    #[inline(always)]
    fn rewrite_chunks<V: Vector>(&mut self, v: V, alphabet: &Alphabet, text: &[u8]) -> usize {
        // `at` is the next character, which is past a chunk's start if the last one spilled over.
        let (mut at, mut length) = (0, 0);
        for base in (0..=text.len()).step_by(CHUNK) {
            let out = self.bytes[length..].first_chunk_mut().expect("the buffer is a chunk longer than the text");
            let short = if V::IS_NATIVE { plane_chars(v.by_64(), alphabet, text, base, at - base, out) } else { None };
            let starts;
            (starts, at) = match short {
                Some((starts, end)) => (starts, base + end),
                None => any_chars(alphabet, text, base, at, out),
            };
            length += starts.count_ones() as usize;
            self.starts.push(starts);
        }
        length
    }

    /// The number of characters that start in the first `bytes` bytes of the original.
    pub fn index_of(&self, bytes: usize) -> usize {
        let last = self.starts[bytes / CHUNK] & ((1 << (bytes % CHUNK)) - 1);
        self.starts[..bytes / CHUNK].iter().chain([&last]).map(|starts| starts.count_ones() as usize).sum()
    }

    /// Turns marks of narrow positions into marks of the original's bytes: of each character's first, or with `fills` of all.
    pub fn widen(&mut self, instructions: Instructions, candidates: &mut Candidates, fills: bool) {
        self.widened.clear();
        with_vector!(instructions, v => v.run(
            #[inline(always)]
            || {
                let word = |index: usize| u128::from(candidates.words.get(index).copied().unwrap_or(0));
                let (mut taken, mut carry) = (0, 0);
                for &starts in &self.starts {
                    let bits = (word(taken / 64) | word(taken / 64 + 1) << 64) >> (taken % 64);
                    let (firsts, later) = (v.deposit(bits as u64, starts), if fills { !starts } else { 0 });
                    // The addition runs through the later bytes of each marked character, and clears them.
                    let wide = firsts | later & !later.wrapping_add((firsts << 1 | carry) & later);
                    self.widened.push(wide);
                    carry = wide >> 63;
                    taken += starts.count_ones() as usize;
                }
            },
        ));
        std::mem::swap(&mut candidates.words, &mut self.widened);
    }
}

/// Rewrites the chunk at `base`, from `skip` on, if it is valid and no character has more than three bytes.
/// Returns where its characters start, and where the last one ends.
#[inline(always)]
fn plane_chars<W: Vector64>(
    w: W,
    alphabet: &Alphabet,
    text: &[u8],
    base: usize,
    skip: usize,
    out: &mut [u8; CHUNK],
) -> Option<(u64, usize)> {
    let (bytes, present) = match text[base..].first_chunk() {
        Some(chunk) => (w.load(chunk), u64::MAX),
        None => (w.load_at(text, base), (1 << (text.len() - base)) - 1),
    };
    let high = w.bits(w.high(bytes));
    if high == 0 {
        *out = w.to_array(bytes);
        return Some((present, CHUNK));
    }
    let continuations = w.bits(w.equal(w.and(bytes, w.splat(0xC0)), w.splat(0x80)));
    let (leads, long_leads) = (high & !continuations, w.bits(w.equal(w.and(bytes, w.splat(0xE0)), w.splat(0xE0))));
    let continues =
        |index: usize| u64::from(text.get(base + CHUNK + index).is_some_and(|&byte| utf8::is_continuation(byte)));
    // The bytes of the next chunk that the last character needs.
    let spilled = leads >> 63 | long_leads >> 62;
    if continuations & u64::MAX << skip != leads << 1 | long_leads << 2
        || spilled & !(continues(0) | continues(1) << 1) != 0
    {
        return None;
    }
    // A character is known by its first byte, or else by its first two, or else it is decoded.
    let mut narrow = w.select(w.high(bytes), w.lookup(&alphabet.by_lead, bytes), bytes);
    let mut unknown = leads & w.bits(w.equal(narrow, w.splat(Alphabet::MIXED)));
    if unknown != 0 {
        let seconds = w.load_at(text, base + 1);
        while unknown != 0 {
            let lead = text[base + unknown.trailing_zeros() as usize];
            let same = w.equal(bytes, w.splat(lead));
            narrow = w.select(same, w.lookup(&alphabet.by_second[usize::from(lead & 0x3F)], seconds), narrow);
            unknown &= !w.bits(same);
        }
        unknown = leads & w.bits(w.equal(narrow, w.splat(Alphabet::MIXED)));
    }
    let starts = present & !continuations;
    w.compress(narrow, starts, out);
    for lane in ones(unknown) {
        let (character, 3) = utf8::decode(text, base + lane) else { return None };
        out[(starts & ((1 << lane) - 1)).count_ones() as usize] = alphabet.byte(character);
    }
    Some((starts, CHUNK + spilled.count_ones() as usize))
}

/// Rewrites the characters that start from `at` on in the chunk at `base`. Returns where they start, and where the last one ends.
fn any_chars(alphabet: &Alphabet, text: &[u8], base: usize, mut at: usize, out: &mut [u8; CHUNK]) -> (u64, usize) {
    let mut starts = 0;
    for byte in out {
        if at >= text.len().min(base + CHUNK) {
            break;
        }
        let (character, length) = utf8::decode(text, at);
        *byte = alphabet.byte(character);
        starts |= 1 << (at - base);
        at += length;
    }
    (starts, at)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{Function, LoosePattern, Options, Plan, Rewriting, Separator};

    #[test]
    fn each_character_gets_the_byte_that_decoding_gives() {
        const VALID: [&str; 12] = ["a", " ", "\0", "é", "ж", "Ж", "中", "文", "。", "\u{800}", "\u{D7FF}", "\u{FFFD}"];
        const RARE: [&[u8]; 7] =
            ["😀".as_bytes(), b"\x80", b"\xC0\x80", b"\xE0\x80\x80", b"\xED\xA0\x80", b"\xE4\xB8", b"\xF0\x9F\x98"];
        let pattern = crate::Pattern::new(r"\w[а-я]中é").expect("it is valid");
        let options = Options::new(Function::Search, Separator::None);
        let plan = Plan::new(std::slice::from_ref(pattern.tree()), &options, Rewriting::Free);
        let loose = LoosePattern::new(&plan, Separator::None, false).expect("it is simple");
        let alphabet = Alphabet::new(&loose).expect("it has few kinds");
        for seed in 0..1000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut piece = || if rng.u8(..80) == 0 { RARE[rng.usize(..7)] } else { VALID[rng.usize(..12)].as_bytes() };
            let text: Vec<u8> = (0..seed % 150).flat_map(|_| piece()).copied().collect();
            let (mut expected, mut at) = (Vec::new(), 0);
            while at < text.len() {
                let (character, length) = utf8::decode(&text, at);
                expected.push(alphabet.byte(character));
                at += length;
            }
            for one in Instructions::available() {
                let found = Narrow::default().rewrite(one, &alphabet, &text).to_vec();
                assert_eq!(found, expected, "{}, seed {seed}", one.name());
            }
        }
    }
}
