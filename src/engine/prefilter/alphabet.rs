//! Gives each character one byte, such that a loose pattern cannot tell two characters with the same byte apart.
//!
//! An ASCII character is its own byte. The others fall into classes by the sets that hold them: for `\w+é` these
//! are `é`, the other word characters, and the rest.

use foldhash::HashMap;

use crate::analysis::{ByteSet, LoosePattern};
use crate::unicode::{CharSet, Unit};

/// The first character beyond ASCII, and the first byte that such characters get.
const FIRST_WIDE: u32 = 0x80;
/// The characters of up to three bytes.
const PLANE: usize = 0x1_0000;

pub(crate) struct Alphabet {
    /// Each set of the loose pattern, as narrow bytes.
    pub sets: Vec<ByteSet>,
    /// The first character and the byte of each stretch of non-ASCII characters.
    stretches: Vec<(u32, u8)>,
    plane: Box<[u8; PLANE]>,
    /// By the low six bits of a first byte: the byte of all the characters that start with it, or [`Alphabet::MIXED`].
    pub(super) by_lead: [u8; 64],
    /// The same by the low six bits of the first byte, and then of the second.
    pub(super) by_second: Box<[[u8; 64]; 64]>,
}

impl Alphabet {
    /// Stands for characters that differ in their bytes, are not valid, or are beyond the plane.
    pub(super) const MIXED: u8 = 0;

    /// `None` if the loose pattern tells more than 128 kinds of non-ASCII character apart.
    pub fn new(loose: &LoosePattern) -> Option<Alphabet> {
        let mut sets: Vec<ByteSet> = loose.sets.iter().map(|set| ByteSet::whole_chars(set, loose.unit)).collect();
        let wide_sets = if loose.unit == Unit::Utf8 { &loose.sets[..] } else { &[] };
        let mut edges: Vec<(u32, u32)> = wide_sets.iter().zip(0..).flat_map(|(set, id)| edges(set, id)).collect();
        edges.push((FIRST_WIDE, u32::MAX));
        edges.sort();

        let (mut inside, mut stretches) = (Vec::new(), Vec::new());
        let mut bytes: HashMap<Vec<u32>, u8> = HashMap::default();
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
        let by_second = by_second(&plane);
        let by_lead = by_second.each_ref().map(|row| common_byte(row));
        Some(Alphabet { sets, stretches, plane: plane.try_into().ok()?, by_lead, by_second })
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
}

fn by_second(plane: &[u8]) -> Box<[[u8; 64]; 64]> {
    /// The rows of the first bytes of three begin here.
    const THREE_BYTES: usize = 0x20;
    let mut rows = Box::new([[Alphabet::MIXED; 64]; 64]);
    let entries = rows.as_flattened_mut();
    entries[0x80..0x800].copy_from_slice(&plane[0x80..0x800]);
    for page in (0x800 / 64..0xD800 / 64).chain(0xE000 / 64..PLANE / 64) {
        entries[THREE_BYTES * 64 + page] = common_byte(&plane[page * 64..][..64]);
    }
    rows
}

fn common_byte(bytes: &[u8]) -> u8 {
    // Without a branch for each byte, so that it becomes a few vector instructions.
    let differing = bytes.iter().fold(0, |differing, byte| differing | byte ^ bytes[0]);
    if differing == 0 { bytes[0] } else { Alphabet::MIXED }
}

/// The non-ASCII characters at which membership in `set` changes.
fn edges(set: &CharSet, id: u32) -> impl Iterator<Item = (u32, u32)> {
    let wide = set.ranges().iter().filter(|range| range.1 >= FIRST_WIDE);
    wide.flat_map(move |&(first, last)| [(first.max(FIRST_WIDE), id), (last + 1, id)])
}
