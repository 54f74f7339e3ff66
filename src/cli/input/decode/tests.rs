use std::io::{self, Cursor, Read};

use bstr::ByteSlice;

use super::*;

/// Gives its bytes in pieces of random sizes.
struct Dribble(Cursor<Vec<u8>>, fastrand::Rng);

impl Read for Dribble {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let most = room.len().min(self.1.usize(1..4));
        self.0.read(&mut room[..most])
    }
}

fn dribble(bytes: &[u8]) -> Stream {
    Box::new(Dribble(Cursor::new(bytes.to_vec()), fastrand::Rng::with_seed(1)))
}

fn text_of((form, mut stream): (Form, Stream)) -> (Form, Vec<u8>) {
    let mut text = Vec::new();
    stream.read_to_end(&mut text).unwrap();
    (form, text)
}

fn whole(bytes: &[u8], options: &Options) -> (Form, Vec<u8>) {
    text_of(open(Peeking::new(Box::new(Cursor::new(bytes.to_vec())), false), None, options))
}

fn dribbled(bytes: &[u8], options: &Options) -> (Form, Vec<u8>) {
    text_of(open(Peeking::new(dribble(bytes), true), None, options))
}

fn written_back(form: &Form, text: &[u8]) -> Vec<u8> {
    let mut bytes = [&vec![0; form.hole as usize], form.spelling.mark].concat();
    let mut encoder = Encoder::new(&form.spelling.charset, form.changes.as_deref(), 0..u64::MAX);
    encoder.spell(0, text, text, &mut bytes).unwrap();
    encoder.spell(text.len(), b"", b"", &mut bytes).unwrap();
    bytes
}

fn random_bytes(rng: &mut fastrand::Rng, likely: &[u8]) -> Vec<u8> {
    (0..rng.usize(..60)).map(|_| if rng.bool() { rng.u8(..) } else { likely[rng.usize(..likely.len())] }).collect()
}

#[test]
fn any_bytes_come_back_from_any_encoding_however_they_are_cut() {
    let names = "utf-8 utf-16le utf-16be utf-32le utf-32be ascii latin-1 cp1252 cp1255 cp437 koi8-r shift_jis euc-jp gbk \
                 gb18030 euc-kr big5";
    let mut rng = fastrand::Rng::with_seed(7);
    for name in names.split(' ') {
        let options = Options { encoding: Encoding::named(name), reversible: true, ..Options::default() };
        for _ in 0..500 {
            let bytes = random_bytes(&mut rng, b"\0\0\0\x10\n05\x81\x8f\xa1\xd8\xdb\xdc\xdf\xe3\xff");
            let (form, text) = whole(&bytes, &options);
            assert_eq!(written_back(&form, &text), bytes, "{name}");
            assert_eq!(dribbled(&bytes, &options).1, text, "{name}: {bytes:x?}");
        }
    }
}

#[test]
fn unmarked_utf16_is_told_from_text_with_nuls() {
    let options = Options::default();
    for text in ["ok", "a\n", "\r\nnext\r\n", "2024 上海 error\nmore\n", "ошибка: нет файла\r\n", "x 🙂 y\n"]
    {
        for write in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(write).collect();
            assert_eq!(whole(&bytes, &options).1, text.as_bytes(), "{text}");
            assert_eq!(dribbled(&bytes, &options).1, text.as_bytes(), "{text}");
        }
    }
    for text in
        ["a\0b\nlate error\n", "a\0b\0c\n", "ab\0c\0\n", "\0\nerror here\n", "a\0b\0\n", "\0\0\0\0", "é\0ж\n\0é\0\n"]
    {
        assert!(whole(text.as_bytes(), &options).0.spelling.charset.is_utf8(), "{text:?}");
        assert!(dribbled(text.as_bytes(), &options).0.spelling.charset.is_utf8(), "{text:?}");
    }
}

#[test]
fn whether_a_pipe_is_binary_does_not_depend_on_how_it_is_cut() {
    for (lines, near_start) in [(0, true), (1, true), (HEAD / 2 - 1, true), (HEAD / 2, false)] {
        let bytes = ["a\n".repeat(lines).as_bytes(), b"\0 and more\n"].concat();
        let cuts = || -> [Stream; 2] { [Box::new(Cursor::new(bytes.clone())), dribble(&bytes)] };
        let options = Options::default();
        assert_eq!(
            cuts().map(|input| open(Peeking::new(input, true), Some(&|| true), &options).0.binary),
            [near_start; 2]
        );
        assert_eq!(cuts().map(|input| open(Peeking::new(input, true), None, &options).0.binary), [lines == 0; 2]);
    }
}

const LINES: [&str; 8] = [
    "token=abc123 was sent",
    "2024-05-06 07:08:09 ERROR disk full",
    "\tat com.example.Main.run(Main.java:10)",
    "ошибка: нет файла",
    "error: 晚上 in 上海 failed",
    "café 🙂 is closed",
    "build ok",
    "PS C:\\Users> Get-Date",
];

#[derive(Clone, Copy, PartialEq, Debug)]
enum Writer {
    Utf8,
    Utf16Le,
    Utf16Be,
    Utf32Le,
}

impl Writer {
    fn write(self, text: &str) -> Vec<u8> {
        match self {
            Writer::Utf8 => text.into(),
            Writer::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Writer::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Writer::Utf32Le => text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        }
    }
}

#[test]
fn text_from_several_writers_is_read_however_it_is_cut_and_comes_back() {
    let (options, mut rng) = (Options { reversible: true, ..Options::default() }, fastrand::Rng::with_seed(11));
    let mut changes_seen = 0;
    for _ in 0..800 {
        let (mut text, mut bytes, mut history) = (String::new(), Vec::new(), Vec::new());
        for _ in 0..rng.usize(1..5) {
            let writer = rng
                .choice([
                    Writer::Utf8,
                    Writer::Utf8,
                    Writer::Utf16Le,
                    Writer::Utf16Le,
                    Writer::Utf16Be,
                    Writer::Utf32Le,
                ])
                .unwrap();
            let line_end = rng.choice(["\n", "\r\n"]).unwrap();
            let lines: String =
                (0..rng.usize(1..5)).map(|_| rng.choice(LINES).unwrap().to_owned() + line_end).collect();
            // Without a mark, UTF-16 is told only from UTF-8, and from itself.
            let follows_other_wide = history.last().is_some_and(|&(last, _)| last != Writer::Utf8 && last != writer);
            let resumes_other_wide =
                history.iter().rev().find(|(last, _)| *last != Writer::Utf8).is_some_and(|&(last, _)| last != writer);
            let needs_mark =
                writer == Writer::Utf32Le || (writer != Writer::Utf8 && (follows_other_wide || resumes_other_wide));
            let changes = history.last().is_none_or(|&(last, _)| last != writer);
            let mark = if changes && (needs_mark || rng.bool()) { "\u{feff}" } else { "" };
            bytes.extend(writer.write(&[mark, &lines].concat()));
            text += &lines;
            history.push((writer, [mark, &lines].concat()));
        }
        for (form, decoded) in [whole(&bytes, &options), dribbled(&bytes, &options)] {
            assert_eq!(decoded.as_bstr(), text, "{history:?}");
            assert_eq!(written_back(&form, &decoded), bytes, "{history:?}");
            let encoder = Encoder::new(&form.spelling.charset, form.changes.as_deref(), 0..u64::MAX);
            changes_seen += usize::from(encoder.only_charset().is_none());
        }
    }
    assert!(changes_seen > 800, "{changes_seen}");
}

#[test]
fn utf16_whose_bytes_look_like_ascii_stays_utf16() {
    // Chinese, kana, Gurmukhi, Devanagari and Hangul.
    let scripts =
        ['\u{4e00}'..'\u{9fa0}', '\u{3041}'..'\u{3097}', '\u{a05}'..'\u{a4d}', '\u{905}'..'\u{94d}', '가'..'힣'];
    let mut rng = fastrand::Rng::with_seed(12);
    for script in scripts {
        let mut character = || match rng.u8(..20) {
            0 => '\n',
            1..4 => ' ',
            4 if script.start == '\u{4e00}' => '上',
            _ => rng.char(script.clone()),
        };
        let text: String = (0..60_000).map(|_| character()).chain(['\n']).collect();
        for writer in [Writer::Utf16Le, Writer::Utf16Be] {
            let decoded = whole(&writer.write(&format!("\u{feff}{text}")), &Options::default()).1;
            let wrong = decoded.lines().zip(text.lines()).find(|(found, line)| *found != line.as_bytes());
            assert!(decoded == text.as_bytes(), "{writer:?}: {:?}", wrong.map(|(_, line)| line));
        }
    }
}

#[test]
fn any_bytes_after_text_come_back_and_read_alike_however_they_are_cut() {
    let pieces: [&[u8]; 14] = [
        b"\0",
        b"\n",
        b"\r\n",
        b"a\0",
        b"a\0b\0c\0d\0",
        b"\r\0\n\0",
        b"\0a\0b\0\n",
        b"\xff\xfe",
        b"\xfe\xff",
        b"\xef\xbb\xbf",
        b"\0\0",
        b"text and more",
        b"\xd8",
        b"x",
    ];
    let (options, mut rng) = (Options { reversible: true, ..Options::default() }, fastrand::Rng::with_seed(13));
    let mut changed = 0;
    for _ in 0..3000 {
        let start = rng.choice([&b"\xef\xbb\xbfstart\n"[..], b"\xff\xfeo\0k\0\n\0", b"\xfe\xff\0k\0\n"]).unwrap();
        let bytes = [start.to_vec(), (0..rng.usize(..16)).flat_map(|_| rng.choice(pieces).unwrap()).copied().collect()]
            .concat();
        let (form, text) = whole(&bytes, &options);
        assert_eq!(written_back(&form, &text).as_bstr(), bytes.as_bstr());
        assert_eq!(dribbled(&bytes, &options).1.as_bstr(), text.as_bstr(), "{:?}", bytes.as_bstr());
        changed += usize::from(
            Encoder::new(&form.spelling.charset, form.changes.as_deref(), 0..u64::MAX).only_charset().is_none(),
        );
    }
    assert!(changed > 250, "{changed}");
}
