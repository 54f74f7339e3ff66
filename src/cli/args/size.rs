//! Numbers with a unit.

/// Reads a number that may end in `K`, `M`, `G` or `T`, for a power of 1024.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"].iter().position(|&letter| {
        unit.strip_prefix(letter).is_some_and(|rest| matches!(rest, "" | "B") || (rest == "IB" && !letter.is_empty()))
    });
    let (Ok(number), Some(power)) = (digits.parse::<u64>(), power) else {
        return Err("expected a whole number, or a size such as 64M or 4G");
    };
    Ok(number.saturating_mul(1 << (10 * power)))
}
