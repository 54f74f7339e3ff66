//! The environment's 8-bit code page, for `--locale` and `(?L)`.

use encoding_rs::{Encoding, KOI8_R, KOI8_U};
use pyre_engine::Locale;

/// The code page that the locale's name ends in, as in `de_DE.ISO-8859-1`. Any other locale is like C's.
pub fn from_environment() -> Option<Locale> {
    let value = |variable| std::env::var(variable).ok().filter(|name| !name.is_empty());
    let name = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(value)?;
    let label = name.split_once('.')?.1.split('@').next()?;
    let encoding = match label.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
        // To the web, and so to `Encoding`, these two name windows-1252.
        "iso88591" | "latin1" => return Some(Locale::from_fn(|byte| Some(char::from(byte)))),
        "ascii" | "usascii" => return None,
        "koi8r" => KOI8_R,
        "koi8u" => KOI8_U,
        plain => [label, plain].into_iter().find_map(|label| Encoding::for_label(label.as_bytes()))?,
    };
    encoding.is_single_byte().then(|| {
        Locale::from_fn(|byte| encoding.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next())
    })
}
