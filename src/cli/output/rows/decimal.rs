//! Exact sums of decimal numbers.

use anyhow::{Result, bail};
use bigdecimal::BigDecimal;
use bstr::ByteSlice;

/// The most bytes in a number, and the largest exponent. A sum has about as many digits.
const MOST_DIGITS: usize = 1000;

/// Any number with so many digits fits an `i64`, so that no input has enough of them to overflow an `i128`.
const SHORT_DIGITS: usize = 18;

/// How many characters of a cell a message shows.
const QUOTED_CHARACTERS: usize = 40;

/// As in Python's `Decimal`, a sum has as many decimal places as the term with the most.
#[derive(Default)]
pub struct Sum {
    /// The short terms that have the same number of `places` as the first, without their point.
    units: i128,
    places: Option<u8>,
    /// All other terms.
    rest: Option<Box<BigDecimal>>,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, cell: &[u8]) -> Result<()> {
        match short(cell) {
            Some((units, places)) if *self.places.get_or_insert(places) == places => self.units += i128::from(units),
            Some((units, places)) => self.add_long(BigDecimal::new(units.into(), places.into())),
            None => self.add_long(long(cell)?),
        }
        Ok(())
    }

    pub fn merge(&mut self, other: Sum) {
        self.add_long(other.total());
    }

    pub fn total(self) -> BigDecimal {
        let short = BigDecimal::new(self.units.into(), self.places.unwrap_or(0).into());
        match self.rest {
            Some(rest) => exact_sum(&short, &rest),
            None => short,
        }
    }

    fn add_long(&mut self, term: BigDecimal) {
        let rest = self.rest.get_or_insert_default();
        **rest = exact_sum(rest, &term);
    }
}

/// `+` may drop the places of a zero.
fn exact_sum(one: &BigDecimal, other: &BigDecimal) -> BigDecimal {
    (one + other).with_scale(one.fractional_digit_count().max(other.fractional_digit_count()))
}

/// A number's digits and its decimal places, if it has few and no exponent.
#[inline]
fn short(cell: &[u8]) -> Option<(i64, u8)> {
    let (sign, digits) = cell.strip_prefix(b"-").map_or((1, cell), |digits| (-1, digits));
    if digits.len() > SHORT_DIGITS || matches!(digits, b"" | b".") {
        return None;
    }
    let (mut units, mut places) = (0, None);
    for (at, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => units = units * 10 + i64::from(byte - b'0'),
            b'.' if places.is_none() => places = Some((digits.len() - at - 1) as u8),
            _ => return None,
        }
    }
    Some((sign * units, places.unwrap_or(0)))
}

/// Reads a finite number as `Decimal` does: with white space around it, a sign, an exponent and underscores.
fn long(cell: &[u8]) -> Result<BigDecimal> {
    let text = cell.to_str_lossy().trim().replace('_', "");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = |text: &str| text.strip_prefix(['+', '-']).unwrap_or(text).to_owned();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let shown: String = cell.chars().take(QUOTED_CHARACTERS).collect();
    if !(is_digits(&(unsigned(whole) + fraction)) && is_digits(&unsigned(exponent))) {
        bail!(
            "--sum adds up the last cell of each row, but {shown:?} is no number; make that cell a group, with findall or --group"
        );
    }
    match exponent.parse::<i64>() {
        Ok(exponent) if exponent.unsigned_abs().max(text.len() as u64) <= MOST_DIGITS as u64 => Ok(BigDecimal::new(
            format!("{whole}{fraction}").parse().map_err(anyhow::Error::msg)?,
            fraction.len() as i64 - exponent,
        )),
        _ => bail!("{shown:?} is over the limit of {MOST_DIGITS} digits for a number that --sum adds up"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(cells: &str) -> Result<String> {
        let mut sum = Sum::default();
        cells.split(',').try_for_each(|cell| sum.add(cell.as_bytes()))?;
        Ok(sum.total().to_plain_string())
    }

    #[test]
    fn sums_are_exact_and_keep_the_most_places() {
        for (cells, total) in [
            ("0.1,0.2", "0.3"),
            ("1.10,2", "3.10"),
            ("2,0.00", "2.00"),
            ("0.000,2.5,-2.5", "0.000"),
            ("-.5,+1., 1_000 ", "1000.5"),
            ("1e3,25E-3", "1000.025"),
            ("99999999999999999999999999999999999999999,1", "100000000000000000000000000000000000000000"),
        ] {
            assert_eq!(sum(cells).unwrap(), total, "{cells}");
        }
    }

    #[test]
    fn what_is_no_finite_number_is_refused() {
        for cell in ["", ".", "-", "1.2.3", "1e", "e1", "--1", ".-1", "1 2", "nan", "inf", "0x10", "3s"] {
            assert!(sum(cell).unwrap_err().to_string().contains("no number"), "{cell}");
        }
        assert!(sum("1e99999999999999999999").unwrap_err().to_string().contains("limit"));
    }
}
