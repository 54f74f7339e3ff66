//! UTF-16 and UTF-32. `encoding_rs` writes neither, and does not keep what is malformed.

use super::escaped_bytes::{Carried, FIRST_SURROGATE, Text};

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Little,
    Big,
}

impl Order {
    #[inline]
    pub fn read16(self, unit: [u8; 2]) -> u16 {
        if self == Order::Little { u16::from_le_bytes(unit) } else { u16::from_be_bytes(unit) }
    }

    #[inline]
    pub fn read32(self, unit: [u8; 4]) -> u32 {
        if self == Order::Little { u32::from_le_bytes(unit) } else { u32::from_be_bytes(unit) }
    }

    #[inline]
    fn write16(self, unit: u16) -> [u8; 2] {
        if self == Order::Little { unit.to_le_bytes() } else { unit.to_be_bytes() }
    }
}

/// Says how many bytes it has used. Those that are left are less than a character.
pub fn decode16(bytes: &[u8], order: Order, ended: bool, text: &mut Text) -> usize {
    let mut units = bytes.as_chunks::<2>().0;
    while let [first, rest @ ..] = units {
        let unit = order.read16(*first);
        if unit < 0x80
            && let Some(run) = units.first_chunk::<16>().map(|run| run.map(|unit| order.read16(unit)))
            && run.iter().fold(0, |bits, unit| bits | unit) < 0x80
        {
            text.bytes.extend_from_slice(&run.map(|unit| unit as u8));
            units = &units[run.len()..];
            continue;
        }
        if matches!(unit, 0xd800..0xdc00) && rest.is_empty() && !ended {
            break;
        }
        let decoded = char::decode_utf16(units.iter().map(|&unit| order.read16(unit))).next().and_then(Result::ok);
        let source;
        (source, units) = units.split_at(decoded.map_or(1, char::len_utf16));
        match decoded {
            Some(character) => text.character(character, source.as_flattened()),
            None => text.surrogate(unit),
        }
    }
    (bytes.len() / 2 - units.len()) * 2
}

pub fn decode32(bytes: &[u8], order: Order, text: &mut Text) -> usize {
    let units = bytes.as_chunks::<4>().0;
    for &unit in units {
        let code = order.read32(unit);
        match char::from_u32(code) {
            Some(character) => text.character(character, &unit),
            None if code <= 0xffff => text.surrogate(code as u16),
            None => text.malformed(&unit),
        }
    }
    units.len() * 4
}

#[inline]
pub fn encode16(character: char, order: Order, out: &mut Vec<u8>) {
    match Carried::by(character) {
        Some(Carried::Unit(index)) => out.extend_from_slice(&order.write16(FIRST_SURROGATE + index)),
        _ => character.encode_utf16(&mut [0; 2]).iter().for_each(|&unit| out.extend_from_slice(&order.write16(unit))),
    }
}

pub fn encode32(character: char, order: Order, out: &mut Vec<u8>) {
    let code = match Carried::by(character) {
        Some(Carried::Unit(index)) => u32::from(FIRST_SURROGATE + index),
        _ => u32::from(character),
    };
    out.extend_from_slice(&if order == Order::Little { code.to_le_bytes() } else { code.to_be_bytes() });
}
