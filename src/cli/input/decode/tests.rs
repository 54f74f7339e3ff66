use std::io::{self, Cursor, Read};

use super::*;
use crate::input::stream::HEAD;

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
    let mut speller = Speller::new(&form.spelling.charset, form.changes.as_deref(), 0..u64::MAX);
    speller.spell(0, text, text, &mut bytes).unwrap();
    speller.spell(text.len(), b"", b"", &mut bytes).unwrap();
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
