//! What Python's codecs have that the WHATWG's tables, in `encoding_rs`, lack or have otherwise.
//!
//! A code is written as one number, with its first byte highest. An opt-in test compares every code with Python's.

use encoding_rs::{self as web, Encoding};

/// A table of the WHATWG's, with amendments.
pub struct Table {
    pub base: &'static Encoding,
    /// Codes that are read otherwise.
    pub readings: &'static [&'static [Run]],
    /// Characters that are written otherwise: they have two codes, or borrow that of a character that looks alike.
    pub writings: &'static [(char, u32)],
    pub choice: Choice,
}

/// A code, and the characters of that code and of those that follow it.
pub type Run = (u32, &'static str);

/// Which code is written for a character that has several.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    AsOnTheWeb,
    Lowest,
    /// One of JIS X 0212, which has three bytes, before one of a vendor's.
    Longest,
}

impl Table {
    pub const fn of(base: &'static Encoding) -> Table {
        Table { base, readings: &[], writings: &[], choice: Choice::AsOnTheWeb }
    }
}

/// The box corners that the WHATWG gives to Belarusian letters.
pub static KOI8_U: Table = Table { readings: &[&[(0xae, "\u{255d}"), (0xbe, "\u{256c}")]], ..Table::of(web::KOI8_U) };

pub static GB2312: Table = Table { readings: &[&[(0xa1a4, "\u{30fb}"), (0xa1aa, "\u{2015}")]], ..Table::of(web::GBK) };

/// The edition of 2000. Later ones moved these characters out of the private-use area.
pub static GB18030: Table = Table {
    readings: &[&[
        (0xa3a0, "\u{e5e5}"),
        (0xa6d9, "\u{e78d}\u{e78e}\u{e78f}\u{e790}\u{e791}\u{e792}\u{e793}"),
        (0xa6ec, "\u{e794}\u{e795}"),
        (0xa6f3, "\u{e796}"),
        (0xa8bc, "\u{e7c7}"),
        (0xfe59, "\u{e81e}"),
        (0xfe61, "\u{e826}"),
        (0xfe66, "\u{e82b}\u{e82c}"),
        (0xfe6d, "\u{e832}"),
        (0xfe7e, "\u{e843}"),
        (0xfe90, "\u{e854}"),
        (0xfea0, "\u{e864}"),
        (0x8135f437, "ḿ"),
        (0x82359037, "龴龵龶"),
        (0x82359130, "龷龸龹龺龻"),
        (0x84318236, "\u{fe10}\u{fe11}\u{fe12}\u{fe13}"),
        (0x84318330, "\u{fe14}\u{fe15}\u{fe16}\u{fe17}\u{fe18}\u{fe19}"),
    ]],
    ..Table::of(web::GB18030)
};

pub static BIG5: Table = Table { readings: &[BIG5_SIGNS, BIG5_KANA], writings: BIG5_REPEATED, ..Table::of(web::BIG5) };

pub static CP950: Table = Table {
    readings: &[BIG5_KANA, &[(0xf9fe, "\u{2593}")]],
    writings: &[
        ('\u{a2}', 0xa246),
        ('\u{a3}', 0xa247),
        ('\u{a5}', 0xa244),
        ('\u{2022}', 0xa145),
        ('\u{203e}', 0xa1c2),
        ('\u{223c}', 0xa1e3),
        ('\u{2609}', 0xa1f3),
        ('\u{2641}', 0xa1f2),
        ('\u{ff64}', 0xa14e),
        ('\u{2550}', 0xa2a4),
        ('\u{255e}', 0xa2a5),
        ('\u{2561}', 0xa2a7),
        ('\u{256a}', 0xa2a6),
    ],
    ..Table::of(web::BIG5)
};

pub static BIG5HKSCS: Table = Table {
    readings: &[BIG5_SIGNS],
    writings: &[
        ('\u{96b6}', 0x90c4),
        ('\u{701e}', 0x96ee),
        ('\u{732a}', 0x9975),
        ('\u{975d}', 0x9ce4),
        ('\u{5605}', 0x9def),
        ('\u{5ed0}', 0x9dfb),
        ('\u{936e}', 0xa05f),
        ('\u{89a9}', 0xa0d4),
        ('\u{60a4}', 0xa0dc),
        ('\u{4edd}', 0xc969),
        ('\u{5ef4}', 0xfbfd),
        ('\u{65e0}', 0xfcd3),
        ('\u{7676}', 0xfec1),
        ('\u{ff0f}', 0xa241),
        ('\u{ff3c}', 0xa242),
        ('\u{256d}', 0xf9fa),
        ('\u{256e}', 0xf9fb),
        ('\u{256f}', 0xf9fd),
        ('\u{2570}', 0xf9fc),
    ],
    ..Table::of(web::BIG5)
};

const BIG5_SIGNS: &[Run] = &[
    (0xa145, "\u{2022}"),
    (0xa14e, "\u{ff64}"),
    (0xa1c2, "\u{203e}"),
    (0xa1e3, "\u{223c}"),
    (0xa1f2, "\u{2641}\u{2609}"),
    (0xa241, "\u{ff0f}\u{ff3c}"),
    (0xa244, "\u{a5}"),
    (0xa246, "\u{a2}\u{a3}"),
];

const BIG5_REPEATED: &[(char, u32)] = &[
    ('\u{ff0f}', 0xa241),
    ('\u{ff3c}', 0xa242),
    ('\u{2550}', 0xa2a4),
    ('\u{255e}', 0xa2a5),
    ('\u{2561}', 0xa2a7),
    ('\u{256a}', 0xa2a6),
];

const BIG5_KANA: &[Run] = &[
    (0xc6a1, "ヾゝゞ々ぁあぃいぅうぇえぉおかがきぎくぐけげこごさざしじすずせぜそぞただちぢっつづてでとどなにぬ"),
    (0xc6d1, "ねのはばぱひびぴふぶぷへべぺほぼぽまみむめもゃやゅゆょよらりるれろゎわゐゑをんァアィイゥウェ"),
    (0xc740, "エォオカガキギクグケゲコゴサザシジスズセゼソゾタダチヂッツヅテデトドナニヌネノハバパヒビピフブプ"),
    (0xc770, "ヘベペホボポマミムメモャヤュユ"),
    (0xc7a1, "ョヨラリルレロヮワヰヱヲンヴヵヶДЕЁЖЗИЙКЛМУФХЦЧШЩЪЫЬЭЮЯабвгдеёжз"),
    (0xc7d1, "ийклмнопрстуфхцчшщъыьэюя①②③④⑤⑥⑦⑧⑨⑩⑴⑵⑶⑷⑸⑹⑺⑻⑼⑽"),
];

/// The codes of Big5-HKSCS that stand for a letter and an accent.
pub const BIG5_ACCENTED: [(u32, char, char); 4] =
    [(0x8862, 'Ê', '\u{304}'), (0x8864, 'Ê', '\u{30c}'), (0x88a3, 'ê', '\u{304}'), (0x88a5, 'ê', '\u{30c}')];

pub static SHIFT_JIS: Table = Table {
    readings: &[&[(0x8160, "\u{301c}\u{2016}"), (0x817c, "\u{2212}"), (0x8191, "\u{a2}\u{a3}"), (0x81ca, "\u{ac}")]],
    writings: JIS_ROMAN,
    ..Table::of(web::SHIFT_JIS)
};

pub static CP932: Table = Table {
    base: web::SHIFT_JIS,
    readings: &[&[(0xa0, "\u{f8f0}"), (0xfd, "\u{f8f1}\u{f8f2}\u{f8f3}")]],
    writings: &[
        ('\u{a2}', 0x8191),
        ('\u{a3}', 0x8192),
        ('\u{ac}', 0x81ca),
        ('\u{2016}', 0x8161),
        ('\u{2212}', 0x817c),
        ('\u{301c}', 0x8160),
    ],
    choice: Choice::Lowest,
};

pub static EUC_JP: Table = Table {
    readings: &[&[
        (0xa1c1, "\u{301c}\u{2016}"),
        (0xa1dd, "\u{2212}"),
        (0xa1f1, "\u{a2}\u{a3}"),
        (0xa2cc, "\u{ac}"),
        (0x8fa2b7, "\u{7e}"),
    ]],
    writings: JIS_ROMAN,
    base: web::EUC_JP,
    choice: Choice::Longest,
};

/// The yen sign and the overline, which Japanese fonts show for a backslash and a tilde.
const JIS_ROMAN: &[(char, u32)] = &[('\u{a5}', 0x5c), ('\u{203e}', 0x7e)];

/// The character of JIS X 0208 for which the WHATWG, after Microsoft, reads `character`.
pub fn as_in_jis(character: char) -> char {
    match character {
        '\u{ff5e}' => '\u{301c}',
        '\u{2225}' => '\u{2016}',
        '\u{ff0d}' => '\u{2212}',
        '\u{ffe0}' => '¢',
        '\u{ffe1}' => '£',
        '\u{ffe2}' => '¬',
        other => other,
    }
}

// The upper halves of the code pages in which a Windows console writes. The web has no use for them.
pub const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
pub const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
pub const CP852: &str = "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";
