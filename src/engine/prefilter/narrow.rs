//! Rewrites UTF-8 with one byte for each character, so that a filter for ASCII serves every script.

use super::{Alphabet, Candidates};
use crate::simd::{LANES, Vector};
use crate::unicode::utf8;

const CHUNK: usize = 64;

#[derive(Default)]
pub(crate) struct Narrow {
    bytes: Vec<u8>,
    /// A bit for each byte of the original at which a character starts, and one for its end.
    starts: Vec<u64>,
    widened: Vec<u64>,
}

impl Narrow {
    /// The narrow form of `text`, which starts and ends between characters.
    pub fn rewrite<V: Vector>(&mut self, v: V, alphabet: &Alphabet, text: &[u8]) -> &[u8] {
        self.bytes.resize(self.bytes.len().max(text.len() + CHUNK), 0);
        self.starts.clear();
        let length = v.run(
            #[inline(always)]
            || {
                // `at` is the next character, which is past a chunk's start if the last one spilled over.
                let (mut at, mut length) = (0, 0);
                for base in (0..=text.len()).step_by(CHUNK) {
                    let out = self.bytes[length..].first_chunk_mut().expect("there is a chunk to spare");
                    let short = match text[base..].first_chunk() {
                        Some(span) => short_chars(v, alphabet, span, at - base, out),
                        None => None,
                    };
                    let starts;
                    (starts, at) = match short {
                        Some((starts, end)) => (starts, base + end),
                        None => any_chars(alphabet, text, base, at, out),
                    };
                    length += starts.count_ones() as usize;
                    self.starts.push(starts);
                }
                length
            },
        );
        self.starts[text.len() / CHUNK] |= 1 << (text.len() % CHUNK);
        &self.bytes[..length]
    }

    /// Turns marks of narrow positions into marks of the original's bytes: of each character's first, or with `fills` of all.
    pub fn widen<V: Vector>(&mut self, v: V, candidates: &mut Candidates, fills: bool) {
        self.widened.clear();
        v.run(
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
        );
        std::mem::swap(&mut candidates.words, &mut self.widened);
    }
}

/// Rewrites a chunk, from `skip` on, if it is valid and no character has more than two bytes.
/// Returns where its characters start, and where the last one ends. `span` is the chunk and one more byte.
#[inline(always)]
fn short_chars<V: Vector>(
    v: V,
    alphabet: &Alphabet,
    span: &[u8; CHUNK + 1],
    skip: usize,
    out: &mut [u8; CHUNK],
) -> Option<(u64, usize)> {
    let halves = [v.load_at(span, 0), v.load_at(span, LANES)];
    let high = u64::from(v.mask(halves[0])) | u64::from(v.mask(halves[1])) << LANES;
    if high == 0 {
        out.copy_from_slice(&span[..CHUNK]);
        return Some((u64::MAX, CHUNK));
    }
    let ahead = u64::MAX << skip;
    let continuations = masked_equal(v, halves, 0xC0, 0x80) & ahead;
    let leads = masked_equal(v, halves, 0xE0, 0xC0) & !masked_equal(v, halves, 0xFE, 0xC0);
    let spills = leads >> 63 != 0;
    if continuations | leads != high & ahead
        || continuations != leads << 1
        || spills && !utf8::is_continuation(span[CHUNK])
    {
        return None;
    }
    let starts = ahead & !continuations;
    let mut left = starts;
    // In bursts, whose number is easier to predict than that of the characters. What is written past the last is not used.
    for burst in out.as_chunks_mut::<8>().0 {
        for byte in burst {
            let at = left.trailing_zeros() as usize % CHUNK;
            *byte = alphabet.byte_of_pair(span[at], span[at + 1]);
            left &= left.wrapping_sub(1);
        }
        if left == 0 {
            break;
        }
    }
    Some((starts, CHUNK + usize::from(spills)))
}

#[inline(always)]
fn masked_equal<V: Vector>(v: V, [front, back]: [V::Bytes; 2], mask: u8, value: u8) -> u64 {
    let (mask, value) = (v.splat(mask), v.splat(value));
    u64::from(v.mask(v.equal(v.and(front, mask), value)))
        | u64::from(v.mask(v.equal(v.and(back, mask), value))) << LANES
}

/// Rewrites the characters that start from `at` on in the chunk at `base`. Returns where they start, and where the last one ends.
#[inline(always)]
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
