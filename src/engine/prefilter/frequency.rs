//! How common each byte is in the text being searched.

use crate::analysis::ByteSet;

/// The share of the text that each byte has.
pub(crate) struct Frequencies([f32; 256]);

impl Frequencies {
    /// Counts bytes in pieces spread over `text`. A guess for logs and prose fills in for what a small sample cannot tell.
    pub fn sample(text: &[u8]) -> Frequencies {
        const PIECES: usize = 64;
        const PIECE: usize = 64;
        let mut counts: [u32; 256] = std::array::from_fn(|byte| guess(byte as u8));
        for piece in text.chunks((text.len() / PIECES).max(8 * PIECE)) {
            piece.iter().take(PIECE).for_each(|&byte| counts[usize::from(byte)] += 10);
        }
        let total = counts.iter().sum::<u32>() as f32;
        Frequencies(counts.map(|count| count as f32 / total))
    }

    pub fn of(&self, set: ByteSet) -> f32 {
        let sum = |set: ByteSet| set.iter().map(|byte| self.0[usize::from(byte)]).sum::<f32>();
        if set.len() > 128 { (1.0 - sum(!set)).max(0.0) } else { sum(set) }
    }
}

/// The chance of a byte with this share of the text, after the bytes that precede it in a literal. It is higher than the
/// share, since text is far from random.
pub(super) fn likelihood(share: f32) -> f32 {
    let root = share.sqrt();
    root * root.sqrt()
}

/// Occurrences in about 5,000 bytes.
fn guess(byte: u8) -> u32 {
    match byte {
        b' ' => 500,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 220,
        b'0' | b'1' | b'2' | b'.' | b':' | b'l' | b'd' | b'c' | b'h' | b'u' | b'm' | b'p' => 100,
        b'j' | b'q' | b'x' | b'z' => 10,
        b'a'..=b'z' | b'3'..=b'9' | b'-' | b'/' | b',' | b'_' | b'\n' => 45,
        b'A'..=b'Z' | b'=' | b'"' | b'(' | b')' | b'[' | b']' => 12,
        // One lead byte serves a whole script, and a text in which its literals are sought is likely to have some of it.
        0xC2..=0xEF => 12,
        b'!'..=b'~' | b'\t' | b'\r' => 4,
        _ => 1,
    }
}
