//! Gives each character one byte, such that a loose pattern cannot tell two characters with the same byte apart.
//!
//! An ASCII character is its own byte. The others fall into classes by the sets that hold them: for `\w+é` these
//! are `é`, the other word characters, and the rest.

use rustc_hash::FxHashMap;

use crate::analysis::{ByteSet, LoosePattern};
use crate::unicode::{CharSet, Unit};

const FIRST_WIDE: u32 = 0x80;
/// The characters of up to three bytes.
const PLANE: usize = 0x1_0000;

pub(crate) struct Alphabet {
    /// Each set of the loose pattern, as narrow bytes.
    pub sets: Vec<ByteSet>,
    /// The first character and the byte of each stretch of non-ASCII characters.
    stretches: Vec<(u32, u8)>,
    plane: Box<[u8; PLANE]>,
    /// The byte for a character of one or two bytes, by its first byte and the low six bits of the byte after that.
    pairs: Box<[u8; 1 << 14]>,
}

impl Alphabet {
    /// `None` if the loose pattern tells more than 128 kinds of non-ASCII character apart.
    pub fn new(loose: &LoosePattern) -> Option<Alphabet> {
        let mut sets: Vec<ByteSet> = loose.sets.iter().map(|set| ByteSet::whole_chars(set, loose.unit)).collect();
        let wide_sets = if loose.unit == Unit::Utf8 { &loose.sets[..] } else { &[] };
        let mut edges: Vec<(u32, u32)> = wide_sets.iter().zip(0..).flat_map(|(set, id)| edges(set, id)).collect();
        edges.push((FIRST_WIDE, u32::MAX));
        edges.sort();

        let (mut inside, mut stretches) = (Vec::new(), Vec::new());
        let mut bytes: FxHashMap<Vec<u32>, u8> = FxHashMap::default();
        for together in edges.chunk_by(|one, other| one.0 == other.0) {
            for &(_, id) in together.iter().filter(|edge| edge.1 != u32::MAX) {
                match inside.binary_search(&id) {
                    Ok(index) => drop(inside.remove(index)),
                    Err(index) => inside.insert(index, id),
                }
            }
            if !bytes.contains_key(&inside) {
                let byte = u8::try_from(FIRST_WIDE as usize + bytes.len()).ok()?;
                inside.iter().for_each(|&id| sets[id as usize].insert(byte));
                bytes.insert(inside.clone(), byte);
            }
            stretches.push((together[0].0, bytes[&inside]));
        }

        let mut plane: Vec<u8> = (0..FIRST_WIDE as u8).collect();
        for (index, &(_, byte)) in stretches.iter().enumerate() {
            plane.resize(stretches.get(index + 1).map_or(PLANE, |next| PLANE.min(next.0 as usize)), byte);
        }
        let mut pairs = vec![0; 1 << 14];
        pairs.chunks_mut(64).zip(0..FIRST_WIDE as u8).for_each(|(row, byte)| row.fill(byte));
        pairs[0xC0 << 6..][..0x800].copy_from_slice(&plane[..0x800]);
        Some(Alphabet { sets, stretches, plane: plane.try_into().ok()?, pairs: pairs.try_into().ok()? })
    }

    /// The bytes that it gives to characters beyond ASCII.
    pub fn wide_kinds(&self) -> ByteSet {
        self.stretches.iter().map(|stretch| stretch.1).collect()
    }

    #[inline(always)]
    pub fn byte(&self, character: u32) -> u8 {
        match self.plane.get(character as usize) {
            Some(&byte) => byte,
            None => self.stretches[self.stretches.partition_point(|stretch| stretch.0 <= character) - 1].1,
        }
    }

    /// The byte for an ASCII character, whatever follows it, or for a valid character of two bytes.
    #[inline(always)]
    pub fn byte_of_pair(&self, first: u8, second: u8) -> u8 {
        self.pairs[usize::from(first) << 6 | usize::from(second & 0x3F)]
    }
}

/// The non-ASCII characters at which membership in `set` changes.
fn edges(set: &CharSet, id: u32) -> impl Iterator<Item = (u32, u32)> {
    let wide = set.ranges().iter().filter(|range| range.1 >= FIRST_WIDE);
    wide.flat_map(move |&(first, last)| [(first.max(FIRST_WIDE), id), (last + 1, id)])
}
