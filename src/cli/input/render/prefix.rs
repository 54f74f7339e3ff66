//! The prefixes that CI services and container runtimes put before each line.

use std::ops::Range;

use memchr::memchr;

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The date and time of RFC 3339, with `0` for any digit. The first part is as long as a vector.
const MINUTES: &[u8; 16] = b"0000-00-00T00:00";
const SECONDS: &[u8; 3] = b":00";
const ZONE: &[u8; 5] = b"00:00";
const MOST_DECIMALS: usize = 9;

/// Programs that stamp their own lines seldom write so many decimals, and those stamps are part of the text.
const FEWEST_DECIMALS: usize = 6;

const LONGEST_TIME: usize = MINUTES.len() + SECONDS.len() + 1 + MOST_DECIMALS + 1 + ZONE.len();

/// Positions in a line.
pub struct Prefix {
    pub length: usize,
    pub time: Range<usize>,
    /// The STEP column of `gh run view --log`, which follows the JOB column and its tab.
    pub step: Option<Range<usize>>,
}

/// The time of a prefix, as it was written.
#[derive(Clone, Copy)]
pub struct Time {
    bytes: [u8; LONGEST_TIME],
    length: u8,
}

impl Time {
    pub fn new(text: &[u8]) -> Time {
        let mut bytes = [0; LONGEST_TIME];
        bytes[..text.len()].copy_from_slice(text);
        Time { bytes, length: text.len() as u8 }
    }

    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

/// The prefix of a line, which comes without its LF.
#[inline(always)]
pub fn of(line: &[u8]) -> Option<Prefix> {
    match stamp(line, 0) {
        None => timestamper(line).or_else(|| columns_of_gh(line)),
        found => found,
    }
}

fn columns_of_gh(line: &[u8]) -> Option<Prefix> {
    let job_end = memchr(b'\t', line)?;
    let step_end = job_end + 1 + memchr(b'\t', &line[job_end + 1..])?;
    Some(Prefix { step: Some(job_end + 1..step_end), ..stamp(line, step_end + 1)? })
}

pub fn has_prefix(line: &[u8]) -> bool {
    of(line).is_some()
}

/// A time at `start`, and what GitLab or a Kubernetes node may add to it.
#[inline(always)]
fn stamp(line: &[u8], mut start: usize) -> Option<Prefix> {
    if line[start..].starts_with(BYTE_ORDER_MARK) {
        start += BYTE_ORDER_MARK.len();
    }
    let (decimals, rest) = seconds(&line[start..])?;
    let (is_utc, rest) = match rest {
        [b'Z', rest @ ..] => (true, rest),
        [b'+' | b'-', rest @ ..] => (false, after_form(rest, ZONE)?),
        _ => return None,
    };
    let time = start..line.len() - rest.len();
    let text = after_space(rest)?;
    let text = match text {
        // No program writes these words of its own accord, and a node drops a time's final zeros.
        [b's', b't', b'd', b'o', b'u', b't', b' ', b'F' | b'P', rest @ ..]
        | [b's', b't', b'd', b'e', b'r', b'r', b' ', b'F' | b'P', rest @ ..]
            if after_space(rest).is_some() =>
        {
            after_space(rest)?
        }
        _ if !is_utc || decimals < FEWEST_DECIMALS => return None,
        [high, low, b'O' | b'E', rest @ ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
            rest.strip_prefix(b"+").or(after_space(rest)).unwrap_or(text)
        }
        _ => text,
    };
    Some(Prefix { length: line.len() - text.len(), time, step: None })
}

/// Jenkins' `[2019-03-01T10:00:00.123Z] `.
fn timestamper(line: &[u8]) -> Option<Prefix> {
    let (3, rest) = seconds(line.strip_prefix(b"[")?)? else { return None };
    let text = after_space(rest.strip_prefix(b"Z]")?)?;
    Some(Prefix { length: line.len() - text.len(), time: 1..line.len() - rest.len() + 1, step: None })
}

/// Reads a time up to its zone, and gives the number of its decimals and the rest of `text`.
#[inline(always)]
fn seconds(text: &[u8]) -> Option<(usize, &[u8])> {
    let rest = after_form(after_form(text, MINUTES)?, SECONDS)?;
    let Some(fraction) = rest.strip_prefix(b".") else { return Some((0, rest)) };
    let sure = if after_form(fraction, &[b'0'; FEWEST_DECIMALS]).is_some() { FEWEST_DECIMALS } else { 0 };
    let decimals =
        sure + fraction[sure..].iter().take(MOST_DECIMALS - sure).take_while(|byte| byte.is_ascii_digit()).count();
    Some((decimals, &fraction[decimals..]))
}

#[inline(always)]
fn after_form<'a, const N: usize>(text: &'a [u8], form: &[u8; N]) -> Option<&'a [u8]> {
    let (start, rest) = text.split_first_chunk::<N>()?;
    // Without a branch for each byte, so that this becomes a few vector instructions.
    let excess =
        |(byte, &wanted): (&u8, &u8)| byte.wrapping_sub(wanted).saturating_sub(if wanted == b'0' { 9 } else { 0 });
    (start.iter().zip(form).map(excess).fold(0, |any, excess| any | excess) == 0).then_some(rest)
}

/// What follows one space, or the line's end.
#[inline(always)]
fn after_space(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b' ', rest @ ..] => Some(rest),
        [] | [b'\r', ..] => Some(text),
        _ => None,
    }
}
