//! Encodings by the names that Python and the WHATWG give them. A name that both have means Python's table.

use std::sync::Arc;

use encoding_rs as web;

use self::Codec::{Amended, Ascii, Iso, UpperHalf, Utf8, Utf16, Utf32, Web};
use super::charset::Charset;
use super::code_page::{CodePage, one_character};
use super::tables::{self, Table};
use super::wide::Order::{self, Big, Little};

/// An encoding that the user has named.
#[derive(Clone)]
pub struct Encoding {
    pub charset: Charset,
    /// Whether the name leaves the byte order to the input.
    any_order: bool,
}

/// Where an encoding's characters come from.
#[derive(Clone, Copy)]
enum Codec {
    Utf8,
    /// `None` leaves the byte order to the input.
    Utf16(Option<Order>),
    Utf32(Option<Order>),
    Ascii,
    /// The characters of the bytes from 0x80 on.
    UpperHalf(&'static str),
    /// The WHATWG's table as it is.
    Web(&'static web::Encoding),
    /// The ISO page for which the WHATWG takes this Windows page, which has letters in place of the C1 controls.
    Iso(&'static web::Encoding),
    Amended(&'static Table),
}

/// Each codec's name in Python, and its aliases there, without their punctuation.
static PYTHON_NAMES: [(&str, Codec); 55] = [
    ("ascii 646 ansix341968 ansix341986 cp367 csascii ibm367 iso646us iso646irv1991 isoir6 us usascii", Ascii),
    ("utf8 u8 utf utf8ucs2 utf8ucs4 cp65001", Utf8),
    ("utf8sig", Utf8),
    ("utf16 u16", Utf16(None)),
    ("utf16le unicodelittleunmarked", Utf16(Some(Little))),
    ("utf16be unicodebigunmarked", Utf16(Some(Big))),
    ("utf32 u32", Utf32(None)),
    ("utf32le", Utf32(Some(Little))),
    ("utf32be", Utf32(Some(Big))),
    ("latin1 8859 cp819 csisolatin1 ibm819 iso8859 iso88591 iso885911987 isoir100 l1 latin", Iso(web::WINDOWS_1252)),
    ("iso88599 csisolatin5 iso885991989 isoir148 l5 latin5", Iso(web::WINDOWS_1254)),
    ("iso885911 thai iso8859112001", Iso(web::WINDOWS_874)),
    ("tis620 tis6200 tis62025290 tis62025291 isoir166", Iso(web::WINDOWS_874)),
    ("iso88592 csisolatin2 iso885921987 isoir101 l2 latin2", Web(web::ISO_8859_2)),
    ("iso88593 csisolatin3 iso885931988 isoir109 l3 latin3", Web(web::ISO_8859_3)),
    ("iso88594 csisolatin4 iso885941988 isoir110 l4 latin4", Web(web::ISO_8859_4)),
    ("iso88595 csisolatincyrillic cyrillic iso885951988 isoir144", Web(web::ISO_8859_5)),
    ("iso88596 arabic asmo708 csisolatinarabic ecma114 iso885961987 isoir127", Web(web::ISO_8859_6)),
    ("iso88597 csisolatingreek ecma118 elot928 greek greek8 iso885971987 isoir126", Web(web::ISO_8859_7)),
    ("iso88598 csisolatinhebrew hebrew iso885981988 isoir138", Web(web::ISO_8859_8)),
    ("iso885910 csisolatin6 iso8859101992 isoir157 l6 latin6", Web(web::ISO_8859_10)),
    ("iso885913 l7 latin7", Web(web::ISO_8859_13)),
    ("iso885914 iso8859141998 isoceltic isoir199 l8 latin8", Web(web::ISO_8859_14)),
    ("iso885915 l9 latin9", Web(web::ISO_8859_15)),
    ("iso885916 iso8859162001 isoir226 l10 latin10", Web(web::ISO_8859_16)),
    ("cp874", Web(web::WINDOWS_874)),
    ("cp1250 1250 windows1250", Web(web::WINDOWS_1250)),
    ("cp1251 1251 windows1251", Web(web::WINDOWS_1251)),
    ("cp1252 1252 windows1252", Web(web::WINDOWS_1252)),
    ("cp1253 1253 windows1253", Web(web::WINDOWS_1253)),
    ("cp1254 1254 windows1254", Web(web::WINDOWS_1254)),
    ("cp1255 1255 windows1255", Web(web::WINDOWS_1255)),
    ("cp1256 1256 windows1256", Web(web::WINDOWS_1256)),
    ("cp1257 1257 windows1257", Web(web::WINDOWS_1257)),
    ("cp1258 1258 windows1258", Web(web::WINDOWS_1258)),
    ("cp437 437 cspc8codepage437 ibm437", UpperHalf(tables::CP437)),
    ("cp850 850 cspc850multilingual ibm850", UpperHalf(tables::CP850)),
    ("cp852 852 cspcp852 ibm852", UpperHalf(tables::CP852)),
    ("cp866 866 csibm866 ibm866", Web(web::IBM866)),
    ("koi8r cskoi8r", Web(web::KOI8_R)),
    ("koi8u", Amended(&tables::KOI8_U)),
    ("macroman macintosh", Web(web::MACINTOSH)),
    ("maccyrillic", Web(web::X_MAC_CYRILLIC)),
    ("gbk 936 cp936 ms936", Web(web::GBK)),
    ("euckr korean ksc5601 ksc56011987 ksx1001 xmackorean", Web(web::EUC_KR)),
    ("cp949 949 ms949 uhc", Web(web::EUC_KR)),
    ("iso2022jp csiso2022jp", Web(web::ISO_2022_JP)),
    (
        "gb2312 chinese csiso58gb231280 euccn eucgb2312cn gb23121980 gb231280 isoir58 xmacsimpchinese",
        Amended(&tables::GB2312),
    ),
    ("gb18030 gb180302000", Amended(&tables::GB18030)),
    ("big5 big5tw csbig5 xmactradchinese", Amended(&tables::BIG5)),
    ("cp950 950 ms950", Amended(&tables::CP950)),
    ("big5hkscs hkscs", Amended(&tables::BIG5HKSCS)),
    ("shiftjis csshiftjis sjis xmacjapanese", Amended(&tables::SHIFT_JIS)),
    ("cp932 932 ms932 mskanji windows31j", Amended(&tables::CP932)),
    ("eucjp ujis", Amended(&tables::EUC_JP)),
];

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        let bare: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
        let bare = bare.to_ascii_lowercase();
        let codec = by_python_name(&bare).or_else(|| by_web_label(name, &bare)).or_else(|| console_page(&bare))?;
        let page = |page| Charset::CodePage(Arc::new(page));
        let charset = match codec {
            Utf8 => Charset::Utf8,
            Utf16(order) => Charset::Utf16(order.unwrap_or(Little)),
            Utf32(order) => Charset::Utf32(order.unwrap_or(Little)),
            Ascii => page(CodePage::single_byte(name, |_| None)),
            UpperHalf(half) => page(CodePage::single_byte(name, |byte| half.chars().nth(usize::from(byte - 0x80)))),
            Iso(windows) => page(CodePage::single_byte(name, |byte| match byte {
                ..0xa0 => Some(byte.into()),
                _ => one_character(windows, &[byte]),
            })),
            Web(encoding) if encoding == web::ISO_2022_JP => Charset::Iso2022Jp,
            Web(encoding) => page(CodePage::from_table(name, &Table::of(encoding))),
            Amended(table) => page(CodePage::from_table(name, table)),
        };
        Some(Encoding { charset, any_order: matches!(codec, Utf16(None) | Utf32(None)) })
    }

    /// Whether an input that shows itself to be in `charset` is in this encoding.
    pub(super) fn allows(&self, charset: &Charset) -> bool {
        let is_same_width = matches!(
            (&self.charset, charset),
            (Charset::Utf16(_), Charset::Utf16(_)) | (Charset::Utf32(_), Charset::Utf32(_))
        );
        self.charset == *charset || (self.any_order && is_same_width)
    }
}

fn by_python_name(bare: &str) -> Option<Codec> {
    PYTHON_NAMES.iter().find(|(names, _)| names.split(' ').any(|name| name == bare)).map(|&(_, codec)| codec)
}

fn by_web_label(name: &str, bare: &str) -> Option<Codec> {
    let part = bare.strip_prefix("iso8859").map(|part| format!("iso-8859-{part}"));
    let mut labels = [name.to_owned(), name.replace('_', "-"), bare.to_owned()].into_iter().chain(part);
    let encoding = labels.find_map(|label| web::Encoding::for_label_no_replacement(label.as_bytes()))?;
    Some(match encoding.name() {
        "UTF-8" => Utf8,
        "UTF-16LE" => Utf16(Some(Little)),
        "UTF-16BE" => Utf16(Some(Big)),
        actual if actual.strip_prefix("windows-").is_some_and(|number| !bare.contains(number)) => Iso(encoding),
        _ => Web(encoding),
    })
}

/// People put all sorts of words before these numbers, as in `oem850`.
fn console_page(bare: &str) -> Option<Codec> {
    by_python_name(bare.trim_start_matches(char::is_alphabetic)).filter(|codec| matches!(codec, UpperHalf(_)))
}
