//! Times as the services write them: RFC 3339's `2025-03-01T10:00:01.100Z`, and the seconds since 1970 of a marker.

use bstr::ByteSlice;

/// The date and time of RFC 3339, with `0` for any digit. The first part is as long as a vector.
const MINUTES: &[u8; 16] = b"0000-00-00T00:00";
const SECONDS: &[u8; 3] = b":00";
const ZONE: &[u8; 5] = b"00:00";
const MOST_DECIMALS: usize = 9;

/// Programs that stamp their own lines seldom write so many decimals, and those stamps are part of the text.
const FEWEST_DECIMALS: usize = 6;

const LONGEST: usize = MINUTES.len() + SECONDS.len() + 1 + MOST_DECIMALS + 1 + ZONE.len();

/// How `kubectl logs --prefix` starts the name that it puts before a line's time.
const POD: &[u8] = b"[pod/";

const NANOSECONDS: i128 = 1_000_000_000;

const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The form of a time in RFC 3339.
#[derive(Clone, Copy)]
pub struct Stamp {
    pub length: usize,
    pub decimals: usize,
    pub is_utc: bool,
}

impl Stamp {
    /// The time with which `text` starts, if any.
    #[inline(always)]
    pub fn read(text: &[u8]) -> Option<Stamp> {
        let rest = after_form(after_form(text, MINUTES)?, SECONDS)?;
        let (decimals, rest) = rest.strip_prefix(b".").map_or((0, rest), |fraction| {
            let sure = if after_form(fraction, &[b'0'; FEWEST_DECIMALS]).is_some() { FEWEST_DECIMALS } else { 0 };
            let more = fraction[sure..].iter().take(MOST_DECIMALS - sure).take_while(|byte| byte.is_ascii_digit());
            let decimals = sure + more.count();
            (decimals, &fraction[decimals..])
        });
        let (is_utc, rest) = match rest {
            [b'Z', rest @ ..] => (true, rest),
            [b'+' | b'-', rest @ ..] => (false, after_form(rest, ZONE)?),
            _ => return None,
        };
        Some(Stamp { length: text.len() - rest.len(), decimals, is_utc })
    }

    /// Whether `text` may be the start of a time, or all of one.
    pub fn may_start_with(text: &[u8]) -> bool {
        let fits = |(byte, wanted): (&u8, &u8)| if *wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
        let after_seconds = text.get(MINUTES.len() + SECONDS.len()..).unwrap_or_default();
        text.iter().zip(MINUTES.iter().chain(SECONDS)).all(fits)
            && after_seconds.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'Z' | b'+' | b'-' | b':'))
    }

    /// Whether the form alone shows that a service wrote it, and not the program whose output follows.
    #[inline(always)]
    pub fn is_of_a_service(self) -> bool {
        self.decimals >= if self.is_utc { FEWEST_DECIMALS } else { MOST_DECIMALS }
    }
}

#[inline(always)]
fn after_form<'a, const N: usize>(text: &'a [u8], form: &[u8; N]) -> Option<&'a [u8]> {
    let (start, rest) = text.split_first_chunk::<N>()?;
    // Without a branch for each byte, so that this becomes a few vector instructions.
    let excess =
        |(byte, &wanted): (&u8, &u8)| byte.wrapping_sub(wanted).saturating_sub(if wanted == b'0' { 9 } else { 0 });
    (start.iter().zip(form).map(excess).fold(0, |any, excess| any | excess) == 0).then_some(rest)
}

/// The time of a line, as it was written.
#[derive(Clone, Copy)]
pub struct Time {
    bytes: [u8; LONGEST],
    length: u8,
}

impl Time {
    /// None, if `text` is empty or too long to be a time.
    #[inline]
    pub fn new(text: &[u8]) -> Option<Time> {
        let mut bytes = [0; LONGEST];
        bytes.get_mut(..text.len())?.copy_from_slice(text);
        (!text.is_empty()).then_some(Time { bytes, length: text.len() as u8 })
    }

    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    pub fn is_of_marker(&self) -> bool {
        self.text().iter().all(u8::is_ascii_digit)
    }

    /// None, if `earlier` is in fact later, or if one of the two is a marker's number that is too large for a time.
    pub fn seconds_since(&self, earlier: &Time) -> Option<f64> {
        let nanoseconds = self.nanoseconds()? - earlier.nanoseconds()?;
        (nanoseconds >= 0).then(|| nanoseconds as f64 / NANOSECONDS as f64)
    }

    /// Since the start of 1970 in UTC.
    fn nanoseconds(&self) -> Option<i128> {
        let text = self.text();
        let number =
            |start: usize, length: usize| Some(i128::from(text[start..][..length].to_str().ok()?.parse::<u64>().ok()?));
        let Some(Stamp { decimals, is_utc, .. }) = Stamp::read(text) else {
            return Some(number(0, text.len())? * NANOSECONDS);
        };
        let minutes_at = |start| Some(number(start, 2)? * 60 + number(start + 3, 2)?);
        let zone = text.len() - ZONE.len();
        let ahead = if is_utc { 0 } else { minutes_at(zone)? * if text[zone - 1] == b'-' { -1 } else { 1 } };
        let minutes = days_since_1970(number(0, 4)?, number(5, 2)?, number(8, 2)?) * 24 * 60 + minutes_at(11)? - ahead;
        let fraction =
            if decimals == 0 { 0 } else { number(20, decimals)? * 10i128.pow((MOST_DECIMALS - decimals) as u32) };
        Some((minutes * 60 + number(17, 2)?) * NANOSECONDS + fraction)
    }
}

fn days_since_1970(year: i128, month: i128, day: i128) -> i128 {
    /// From the first of March of the year 0.
    const DAYS_TO_1970: i128 = 719_468;

    // Years are counted from March, so that a leap day is the last of its year. Each five months then have 153 days.
    let (year, month) = if month <= 2 { (year - 1, month + 9) } else { (year, month - 3) };
    year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 1 - DAYS_TO_1970
}

/// Whether a line starts with a time of day in any usual form: `10:00:01`, perhaps after a date, and perhaps in brackets
/// with a word, as in `[task 2025-03-01T10:00:01.100Z]`.
pub fn starts_with_time(line: &[u8]) -> bool {
    /// A date with its separators is no longer, in any order of its parts.
    const LONGEST_DATE: usize = 16;

    let line = line.strip_prefix(POD).and_then(|rest| rest.split_once_str("] ")).map_or(line, |(_, rest)| rest);
    let line = match line.strip_prefix(b"[") {
        Some(inside) => inside.trim_start_with(|character| character.is_ascii_alphabetic()).trim_ascii_start(),
        None => MONTHS.iter().find_map(|month| line.strip_prefix(month.as_bytes())?.strip_prefix(b" ")).unwrap_or(line),
    };
    let date = line
        .iter()
        .take(LONGEST_DATE)
        .take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'/' | b'.' | b' ' | b'T'));
    (0..date.count()).any(|at| after_form(&line[at..], b"00:00:00").is_some())
}

/// Whether a line that starts with `text` may also [start with a time](starts_with_time).
pub fn may_start_time(text: &[u8]) -> bool {
    match text {
        _ if text.starts_with(POD) => true,
        // Where a closing bracket comes before any digit, there is no time inside.
        [b'[', inside @ ..] => inside.iter().find(|byte| matches!(byte, b']' | b'0'..=b'9')) != Some(&b']'),
        [] | [b'0'..=b'9', ..] => true,
        _ => MONTHS
            .iter()
            .any(|month| month.bytes().chain([b' ']).zip(text).all(|(own, other)| own.eq_ignore_ascii_case(other))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_subtracted_across_days_zones_and_forms() {
        for (earlier, later, seconds) in [
            ("2024-02-28T23:59:59.75Z", "2024-03-01T00:00:00Z", Some(86_400.25)),
            ("2100-02-28T00:00:00Z", "2100-03-01T00:00:00Z", Some(86_400.0)),
            ("2024-12-31T23:00:00-01:30", "2025-01-01T08:30:01.500000000+08:00", Some(1.5)),
            ("1768988825", "2026-01-21T09:47:07Z", Some(2.0)),
            ("5", "4", None),
            ("5", "99999999999999999999999", None),
        ] {
            let [earlier, later] = [earlier, later].map(|text| Time::new(text.as_bytes()).unwrap());
            assert_eq!(later.seconds_since(&earlier), seconds);
        }
    }

    #[test]
    fn a_time_is_told_from_other_starts_of_a_line() {
        for line in [
            "10:00:01 x",
            "[10:00:01] x",
            "2025-03-01 10:00:01,100 x",
            "Mar  1 10:00:01 x",
            "[task 2025-03-01T10:00:01Z]",
        ] {
            assert!(starts_with_time(line.as_bytes()), "{line}");
        }
        for line in ["", "[", "done at 10:00:01", "10:00 x", "[INFO] 10:00:01", "a.c:10:12: error", "2025-03-01 x"] {
            assert!(!starts_with_time(line.as_bytes()), "{line}");
        }
    }
}
