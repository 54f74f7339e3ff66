//! Encodings by the names that Python and the WHATWG give them.

use std::mem::discriminant;
use std::sync::Arc;

use super::Charset;
use super::code_page::{CodePage, one_character};
use super::wide::Order::{Big, Little};

/// An encoding that the user has named.
#[derive(Clone)]
pub struct Encoding {
    pub charset: Charset,
    /// Whether the name leaves the byte order to the input.
    any_order: bool,
}

/// Python's names, without their punctuation, for which the WHATWG has another.
const ALIASES: [(&str, &[&str]); 14] = [
    ("utf-8", &["utf8sig", "u8", "utf", "cp65001"]),
    ("iso-8859-1", &["latin", "8859", "iso8859"]),
    ("iso-8859-13", &["latin7", "l7"]),
    ("iso-8859-14", &["latin8", "l8"]),
    ("iso-8859-15", &["latin9"]),
    ("iso-8859-16", &["latin10", "l10"]),
    ("windows-874", &["cp874"]),
    ("macintosh", &["macroman"]),
    ("x-mac-cyrillic", &["maccyrillic"]),
    ("shift_jis", &["shiftjis", "cp932", "932", "mskanji"]),
    ("euc-jp", &["eucjp", "ujis"]),
    ("gbk", &["cp936", "ms936", "936", "euccn"]),
    ("euc-kr", &["euckr", "cp949", "ms949", "949", "uhc"]),
    ("big5", &["cp950", "ms950", "950", "big5hkscs", "hkscs"]),
];

/// The upper halves of the code pages in which a Windows console writes. The web has no use for them.
const CONSOLE_PAGES: [(&str, &str); 3] = [
    (
        "437",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
         └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
    (
        "850",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
         └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    ),
    (
        "852",
        "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
         └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    ),
];

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        let bare = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let any_order = matches!(&*bare, "utf16" | "u16" | "utf32" | "u32");
        let charset = match &*bare {
            "utf16" | "u16" | "utf16le" => Charset::Utf16(Little),
            "utf16be" => Charset::Utf16(Big),
            "utf32" | "u32" | "utf32le" => Charset::Utf32(Little),
            "utf32be" => Charset::Utf32(Big),
            "ascii" | "usascii" | "646" | "ansix3.41968" => page(CodePage::single_byte(name, |_| None)),
            _ => match CONSOLE_PAGES.iter().find(|(number, _)| bare.trim_start_matches(char::is_alphabetic) == *number)
            {
                Some((_, half)) => page(CodePage::single_byte(name, |byte| half.chars().nth(usize::from(byte - 0x80)))),
                None => from_the_web(name, &bare)?,
            },
        };
        Some(Encoding { charset, any_order })
    }

    /// Whether an input that shows itself to be in `charset` is in this encoding.
    pub(super) fn allows(&self, charset: &Charset) -> bool {
        match (&self.charset, charset) {
            (Charset::Utf16(own), Charset::Utf16(other)) | (Charset::Utf32(own), Charset::Utf32(other)) => {
                self.any_order || own == other
            }
            (own, other) => discriminant(own) == discriminant(other),
        }
    }
}

fn from_the_web(name: &str, bare: &str) -> Option<Charset> {
    let alias = ALIASES.iter().find(|(_, others)| others.contains(&bare)).map(|&(label, _)| label.to_owned());
    let part = bare.strip_prefix("iso8859").map(|part| format!("iso-8859-{part}"));
    let labels = [name.to_owned(), name.replace('_', "-"), bare.to_owned(), bare.replace("iso2022", "iso-2022-")];
    let mut labels = alias.into_iter().chain(labels).chain(part);
    let encoding = labels.find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))?;
    Some(match encoding.name() {
        "UTF-8" => Charset::Utf8,
        "UTF-16LE" => Charset::Utf16(Little),
        "UTF-16BE" => Charset::Utf16(Big),
        "ISO-2022-JP" => Charset::Iso2022Jp,
        _ if !encoding.is_single_byte() => page(CodePage::multibyte(name, encoding)),
        actual => {
            // The web takes Latin-1, Latin-5 and Thai for the Windows pages that fill their C1 controls with letters.
            let has_controls = actual.strip_prefix("windows-").is_some_and(|number| !bare.contains(number));
            page(CodePage::single_byte(name, |byte| match byte {
                ..0xa0 if has_controls => Some(byte.into()),
                _ => one_character(encoding, &[byte]),
            }))
        }
    })
}

fn page(page: CodePage) -> Charset {
    Charset::CodePage(Arc::new(page))
}
