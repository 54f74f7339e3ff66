//! Tells what an input is from its first bytes. Each function gives `None` until it has seen enough.

use memchr::{memchr, memchr_iter, memchr2};

use super::charset::{Charset, MARKS, Spelling};
use super::detect::{Before, Detector};
use super::evidence::{Ahead, Place, is_ascii_text, is_plain, may_be_big_endian};
use super::options::{IsComing, Options};
use super::wide::Order::{self, Big, Little};
use crate::input::stream::Sample;

/// The bytes by which UTF-16 without a mark is recognised.
const UTF16_EVIDENCE: usize = 4096;
/// UTF-16 has at most one implausible code unit in this many.
const UNITS_PER_IMPLAUSIBLE: usize = 64;

pub fn spelling(sample: Sample, options: &Options) -> Option<Spelling> {
    let named = options.encoding.as_ref();
    let unmarked = |charset| Some(Spelling { mark: b"", charset });
    let default = named.map_or(Charset::Utf8, |encoding| encoding.charset.clone());
    if options.raw || options.bytes {
        return unmarked(default);
    }
    for marked in MARKS {
        if named.is_none_or(|encoding| encoding.allows(&marked.charset)) && sample.starts_with(marked.mark)? {
            return Some(marked);
        }
    }
    let may_be_utf16 = named.map_or(!options.null_data, |named| {
        [Little, Big].into_iter().all(|order| named.allows(&Charset::Utf16(order)))
    });
    let order = match () {
        () if !may_be_utf16 => None,
        () if sample.live => utf16_by_first_line(sample)?,
        () => utf16_order(&sample.bytes[..sample.bytes.len().min(UTF16_EVIDENCE)]),
    };
    let order = order.map(|likeliest| order_of_first_line(sample.bytes, likeliest));
    unmarked(order.filter(|_| named.is_some() || !starts_narrow(sample)).map_or(default, Charset::Utf16))
}

/// The first line gives the byte order if it can, since the rest may be from another writer.
fn order_of_first_line(bytes: &[u8], likeliest: Order) -> Order {
    let ahead = Ahead { bytes, ended: true };
    let fits_first_line = |&order: &Order| ahead.is_utf16_line(order, Place::LineStart, false) == Some(true);
    [likeliest, Little, Big].into_iter().find(fits_first_line).unwrap_or(likeliest)
}

/// Whether narrow text comes before the UTF-16 in the sample.
fn starts_narrow(sample: Sample) -> bool {
    let bytes = &sample.bytes[..sample.bytes.len().min(UTF16_EVIDENCE)];
    let ahead = Ahead { bytes, ended: sample.is_final && bytes.len() == sample.bytes.len() };
    let finding = Detector { named: None, binary_until: bytes.len() }.in_narrow(ahead, 0, Before::LineEnd);
    let narrow = &bytes[..finding.settled];
    let is_sure = |to: Spelling| to.charset != Charset::Utf16(Big) || !to.mark.is_empty() || !may_be_big_endian(narrow);
    !narrow.is_empty() && is_plain(narrow) && finding.change.is_some_and(is_sure)
}

/// Whether a CR by itself ends a line of the text.
pub fn lone_returns(sample: Sample, options: &Options) -> Option<bool> {
    if options.null_data || options.raw || options.ignores_lone_returns {
        Some(false)
    } else {
        has_lone_returns(sample)
    }
}

/// The same, where no option settles it.
pub fn has_lone_returns(sample: Sample) -> Option<bool> {
    let has = |byte| memchr(byte, sample.bytes).is_some();
    if has(b'\n') { Some(false) } else { sample.is_final.then(|| has(b'\r')) }
}

/// Whether the text has a NUL near its start. A live sample has all of its first line by now.
pub fn binary(sample: Sample, options: &Options, is_coming: Option<IsComing>) -> Option<bool> {
    match is_coming {
        _ if options.null_data => Some(false),
        None if sample.live => Some(memchr2(0, b'\n', sample.bytes).is_some_and(|at| sample.bytes[at] == 0)),
        _ if memchr(0, sample.bytes).is_some() => Some(true),
        Some(is_coming) if !sample.is_final && is_coming() => None,
        _ => Some(false),
    }
}

/// Judges at the first line end that allows it, so that neither is a line held back, nor do later ones play a part.
fn utf16_by_first_line(sample: Sample) -> Option<Option<Order>> {
    let bytes = &sample.bytes[..sample.bytes.len().min(UTF16_EVIDENCE)];
    let is_final = sample.is_final || bytes.len() == UTF16_EVIDENCE;
    for at in memchr_iter(b'\n', bytes) {
        let end = (at + 1).next_multiple_of(2);
        let lines = &bytes[..end.min(bytes.len())];
        let order = utf16_order(lines);
        // With a NUL in about every other byte, it is worth a wait for one more line.
        let is_likely = memchr_iter(0, lines).count() * 3 >= lines.len();
        let lacks_last_byte = end > bytes.len() && !is_final;
        if lacks_last_byte && (is_likely || utf16_order(&[lines, b"\0"].concat()).is_some()) {
            return None;
        }
        if order.is_some() || !is_likely {
            return Some(order);
        }
    }
    is_final.then(|| utf16_order(bytes))
}

fn utf16_order(bytes: &[u8]) -> Option<Order> {
    memchr(0, bytes)?;
    // Most binary files end here: two NULs are implausible in either order.
    let units = bytes.as_chunks::<2>().0;
    if units.iter().filter(|&&unit| u16::from_ne_bytes(unit) == 0).count() * UNITS_PER_IMPLAUSIBLE > units.len() {
        return None;
    }
    let (little, big) = (Census::of(bytes, Little), Census::of(bytes, Big));
    let (order, census) = if little.ascii >= big.ascii { (Little, little) } else { (Big, big) };
    let Census { units, ascii, line_feeds, letter_pairs, implausible } = census;
    let is_clean_utf8 = bytes.iter().all(|&byte| byte == 0 || byte >= 0x80 || is_ascii_text(byte.into()))
        && std::str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none());
    // Text with stray NULs is the likelier reading, unless nearly every character comes with one.
    let is_convincing = if is_clean_utf8 {
        ascii * 8 >= units * 7
    } else {
        letter_pairs * 2 < units && (line_feeds > 0 || ascii * 2 >= units)
    };
    let is_whole = bytes.len().is_multiple_of(2) || units >= 16;
    let explains_line_feeds = line_feeds * 4 >= memchr_iter(b'\n', bytes).count();
    (ascii >= 2 && implausible * UNITS_PER_IMPLAUSIBLE <= units && is_convincing && is_whole && explains_line_feeds)
        .then_some(order)
}

/// The kinds of code units that bytes have, if they are UTF-16.
#[derive(Default)]
struct Census {
    units: usize,
    ascii: usize,
    line_feeds: usize,
    /// Both bytes are ASCII text.
    letter_pairs: usize,
    /// Control characters, noncharacters and halves of a surrogate pair.
    implausible: usize,
}

impl Census {
    fn of(bytes: &[u8], order: Order) -> Census {
        let units = bytes.as_chunks::<2>().0.iter().map(|&unit| order.read16(unit));
        let mut census = Census { units: units.len(), ..Census::default() };
        for code in char::decode_utf16(units).map(|character| character.map_or(0, u32::from)) {
            census.line_feeds += usize::from(code == 0x0a);
            match code {
                _ if is_ascii_text(code) => census.ascii += 1,
                ..0xa0 | 0xfffe | 0xffff => census.implausible += 1,
                _ => census.letter_pairs += usize::from(is_ascii_text(code >> 8) && is_ascii_text(code & 0xff)),
            }
        }
        census
    }
}
