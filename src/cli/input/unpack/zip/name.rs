//! A member's name in UTF-8.

use flate2::Crc;
use rawzip::extra_fields::{ExtraFieldId, ExtraFields};

use crate::input::decode::CP437;

/// A name is in code page 437 unless a flag says UTF-8. Many writers use UTF-8 without the flag, and code page 437 is
/// seldom valid as that, so the bytes decide. A writer with another code page may add the name in an extra field.
pub fn decode(name: &[u8], mut extra: ExtraFields) -> Vec<u8> {
    let field = extra.find(|&(id, _)| id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
    if let Some(unicode) = field.and_then(|(_, field)| unicode_path(field, name)) {
        return unicode.to_vec();
    }
    if str::from_utf8(name).is_ok() {
        return name.to_vec();
    }
    let upper_half: Vec<char> = CP437.chars().collect();
    let letter = |&byte: &u8| if byte.is_ascii() { char::from(byte) } else { upper_half[usize::from(byte - 0x80)] };
    name.iter().map(letter).collect::<String>().into_bytes()
}

/// The field has a version, and the checksum of the name that it stands for, which a later tool may have changed.
fn unicode_path<'f>(field: &'f [u8], name: &[u8]) -> Option<&'f [u8]> {
    let mut crc = Crc::new();
    crc.update(name);
    field.strip_prefix(&[1])?.strip_prefix(&crc.sum().to_le_bytes()).filter(|unicode| !unicode.is_empty())
}
