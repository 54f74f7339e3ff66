//! Text as it really comes: marks, encodings, line ends and terminal escapes.

use crate::support::{Dir, Run, pyre};

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// `text` in each Unicode encoding that needs no option.
fn recognisable_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf32 = |unit: fn(u32) -> [u8; 4]| marked.chars().map(u32::from).flat_map(unit).collect();
    let mut forms = vec![marked.clone().into_bytes(), utf32(u32::to_le_bytes), utf32(u32::to_be_bytes)];
    forms.extend(
        [text, &marked].into_iter().flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]),
    );
    forms
}

/// Runs on a pipe, on a small file and on a file of many blocks, which must all give the same.
#[track_caller]
pub fn everywhere(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let (dir, piped) = (Dir::new().with("in", &input), pyre(arguments, &input));
    for more in [&["in"][..], &["in", "--block-size", "7", "-j3"]] {
        let run = dir.pyre(&[arguments, more].concat());
        assert_eq!(Run { stderr: run.stderr.replace(" in: ", " (standard input): "), ..run }, piped, "{more:?}");
    }
    piped
}

#[test]
fn unicode_encodings_read_as_utf8_does() {
    for form in recognisable_forms("ERROR: café 🙂\r\nfine\r\nERROR: 2\r\n") {
        everywhere(&["findall", "-nb", r"^ERROR: (.*)$"], &form).prints("1:0:café 🙂\n3:25:2\n");
    }
}

#[test]
fn sub_writes_the_encoding_and_the_mark_back() {
    for (old, new) in
        recognisable_forms("log a1\r\nb2\r\nend").iter().zip(recognisable_forms("log aé\r\n\r\nbé\r\n\r\nend"))
    {
        everywhere(&["sub", r"\d$", r"é\n"], old).prints(&new);
        let dir = Dir::new().with("log", old);
        dir.pyre(&["sub", "--in-place", r"\d$", r"é\n", "."]).prints("");
        assert_eq!(dir.read("log"), new);
    }
    pyre(&["sub", "--json", "a", "b"], b"\xff\xfea\0")
        .prints("{\"path\":null,\"line\":1,\"text\":\"b\",\"count\":1}\n");
}

#[test]
fn an_encoding_is_known_by_its_python_or_its_whatwg_name() {
    let cases: [(&str, &[u8], &str); 15] = [
        ("cp1252 windows-1252 Windows_1252", b"\x80\xe9", "€é"),
        ("latin-1 latin_1 ISO-8859-1 iso8859_1 l1", b"\x80\xe9", "\u{80}é"),
        ("latin-1", b"\xff\xfe", "ÿþ"),
        ("iso8859_9 latin5", b"\x80\xfd", "\u{80}ı"),
        ("iso8859_15 latin9", b"\xa4", "€"),
        ("koi8_r KOI8-R", b"\xd6", "ж"),
        ("mac_roman macintosh", b"\x8e", "é"),
        ("cp437 IBM850", b"\x82\xc4", "é─"),
        ("gbk cp936 gb2312", b"\xd6\xd0", "中"),
        ("gb18030", b"\x94\x39\xfc\x36", "😀"),
        ("shift_jis sjis cp932", b"\x95\x5c\xb1", "表ｱ"),
        ("euc_jp", b"\x8f\xab\xb1\xc6\xfc", "é日"),
        ("euc_kr cp949", b"\xc7\xd1", "한"),
        ("big5 cp950", b"\xa4\xa4", "中"),
        ("utf-16 utf_16_le UTF-16LE", b"\x2d\x4e", "中"),
    ];
    for (names, bytes, text) in cases {
        for name in names.split(' ') {
            pyre(&["search", "--encoding", name, text], bytes).prints(format!("{text}\n"));
            pyre(&["sub", "--encoding", name, text, &text.repeat(2)], bytes).prints(bytes.repeat(2));
        }
    }
    pyre(&["search", "--encoding", "utf-16", "."], b"\xfe\xff\x4e\x2d").prints("中\n");
    pyre(&["search", "--encoding", "iso2022_jp", "."], b"\x1b$BF|\x1b(B\n").prints("日\n");
    pyre(&["sub", "--encoding", "iso2022_jp", "a", "b"], "").fails("iconv");
    pyre(&["search", "--encoding", "klingon", "a"], "").fails("klingon").says("cp1252");
    pyre(&["search", "--encoding", "gbk", "--bytes", "a"], "").fails("--bytes");
}

#[test]
fn the_wrong_encoding_gets_one_warning() {
    let run = everywhere(&["search", "café"], b"ok\ncaf\xe9\ncaf\xe9\n");
    run.ends(1, "").says("line 2 is not UTF-8").says("--encoding");
    assert_eq!(run.stderr.lines().count(), 1);
    everywhere(&["search", "--encoding", "gbk", "café"], b"ok\ncaf\xe9\n").ends(1, "").says("line 2 is not gbk");
    everywhere(&["search", "caf"], b"caf\xe9\n").prints(b"caf\xe9\n");
}

#[test]
fn a_replacement_that_the_encoding_cannot_hold_is_refused() {
    everywhere(&["sub", "--encoding", "latin-1", "b", "€"], "a\nb\nc\n").fails("latin-1 cannot hold").ends(2, "a\n");
}

#[test]
fn what_is_malformed_is_one_character_and_stays() {
    let lone_surrogate = b"\xff\xfea\0\x00\xd8b\0\n\0";
    everywhere(&["search", "^a.b$"], lone_surrogate).prints("a\u{fffd}b\n");
    everywhere(&["sub", "^a(.)b$", r"\1c"], lone_surrogate).prints(b"\xff\xfe\x00\xd8c\0\n\0");
}

#[test]
fn a_character_with_two_codes_matches_by_either_and_keeps_its_own() {
    let text = b"\xee\xe0a\xfb\xfc\r\n";
    for subjects in ["-j1", "-W", "--where=髙a髙", "--record-start=."] {
        everywhere(&["sub", subjects, "--encoding", "cp932", "(?<=髙)a(?=髙)", "b"], text)
            .prints(b"\xee\xe0b\xfb\xfc\r\n");
        everywhere(&["sub", subjects, "--encoding", "cp932", "髙", "x"], text).prints("xax\r\n");
    }
}

#[test]
fn a_name_of_pythons_means_pythons_table() {
    let cases: [(&str, &[u8], &str); 10] = [
        ("euc-jp U-JIS", b"\xa1\xc1", "\u{301c}"),
        ("x-euc-jp", b"\xa1\xc1", "\u{ff5e}"),
        ("shift_jis s_jis", b"\x81\x60", "\u{301c}"),
        ("cp932 ms_kanji windows-31j", b"\x81\x60", "\u{ff5e}"),
        ("big5 big5-tw", b"\xa1\x45\xc6\xa5", "•ぁ"),
        ("cp950 950", b"\xa1\x45\xc6\xa5", "‧ぁ"),
        ("big5hkscs", b"\x88\x62\x88\x66", "Ê\u{304}Ê"),
        ("gb2312 euc-cn", b"\xa1\xaa", "―"),
        ("gb18030-2000", b"\xa8\xbc\x81\x35\xf4\x37", "\u{e7c7}ḿ"),
        ("koi8-u", b"\xae", "╝"),
    ];
    for (names, bytes, text) in cases {
        for name in names.split(' ') {
            pyre(&["search", "--encoding", name, text], bytes).prints(format!("{text}\n"));
            pyre(&["sub", "--encoding", name, text, &text.repeat(2)], bytes).prints(bytes.repeat(2));
        }
    }
}

#[test]
#[ignore = "needs python3"]
fn every_code_and_every_alias_is_pythons() {
    let mut python = std::process::Command::new("python3");
    python.args([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/compare_codecs.py"), env!("CARGO_BIN_EXE_pyre")]);
    crate::support::run(python, "").prints("compared\n");
}

#[test]
fn a_sub_without_a_match_gives_back_any_input() {
    let marks: [&[u8]; 6] = [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff", b"\xff\xfe\0\0", b"\0\0\xfe\xff"];
    let encodings = "utf-8 utf-16 utf-16be utf-32 ascii latin-1 cp1252 cp1255 shift_jis euc-jp euc-kr gbk gb18030 big5";
    let options = ["-j2", "--whole", "--raw", "-z", "--record-start=a", "--where=a"];
    let named = encodings.split(' ').map(|name| format!("--encoding={name}"));
    let mut rng = fastrand::Rng::with_seed(4);
    for encoding in named.chain(std::iter::repeat_n("-s".to_owned(), 12)) {
        for option in rng.choose_multiple(options, 2) {
            let mut input = rng.choice(marks).unwrap().to_vec();
            let likely = b"\0\0\0\0a\r\n\n0\x81\x8f\xd8\xdc\xff";
            input.extend(
                (0..rng.usize(..3000)).map(|_| if rng.bool() { rng.u8(..) } else { *rng.choice(likely).unwrap() }),
            );
            everywhere(&["sub", "-s", &encoding, option, "nowhere to be found", "x"], &input).prints(&input);
        }
    }
}

#[test]
fn every_kind_of_line_end_ends_a_line_and_is_kept() {
    everywhere(&["search", r"\d$"], "a1\r\n").prints("a1\r\n");
    everywhere(&["sub", r"\d$", "x"], "a1\r\nb2\nc3").prints("ax\r\nbx\ncx");
    everywhere(&["findall", "-n", r"^\w\d$"], "a1\rb2\r\rc3").prints("1:a1\n2:b2\n4:c3\n");
    everywhere(&["sub", r"\d$", r"x\ny"], "a1\rb2\r").prints("ax\ry\rbx\ry\r");
    everywhere(&["sub", "-W", r"1\nb", "-"], "a1\r\nb2\r\n").prints("a-2\r\n");
}

#[test]
fn a_lone_return_ends_a_line_only_if_the_first_64_kib_have_no_line_feed() {
    let dir = Dir::new().with("late", "a\r".repeat(32 << 10) + "\nb\r").with("early", "a\r".repeat(30 << 10) + "\nb\r");
    dir.pyre(&["search", "-c", "a", "late", "early"]).prints("late:32768\nearly:1\n");
    pyre(&["search", "-c", "a"], dir.read("late")).prints("32768\n");
    pyre(&["search", "-c", "a"], dir.read("early")).prints("1\n");
}

#[test]
fn raw_and_bytes_leave_the_bytes_alone() {
    everywhere(&["search", "--raw", "-c", "^\u{feff}a\rb$"], "\u{feff}a\rb").prints("1\n");
    everywhere(&["search", "--raw", "ab"], b"\xff\xfea\0b\0").finds_nothing();
    everywhere(&["search", "--bytes", "-c", r"^\xff\xfea\0"], b"\xff\xfea\0").prints("1\n");
}

#[test]
fn terminal_escapes_are_removed_on_request() {
    let coloured = "\x1b[1;31mERROR\x1b[0m: x\n";
    everywhere(&["search", "^ERROR: "], coloured).ends(1, "").says("--ci");
    everywhere(&["search", "--strip-ansi", "^ERROR: "], coloured).prints("ERROR: x\n");
    everywhere(&["search", "--strip-ansi", "^E"], utf16(coloured, u16::to_le_bytes)).prints("ERROR: x\n");
    let others = "\x1b[2K\x1b[?25la\x1b]0;title\x07b\x1b]8;;file:///é\x1b\\c\x1b]8;;\x1b\\\x1b(B\x1b[m\x1b7d\n";
    everywhere(&["search", "--strip-ansi", ""], others).prints("abcd\n");
    everywhere(&["sub", "--strip-ansi", "b", "c"], "a\x1b]0;never ended\nb\x1b[1")
        .prints("a\x1b]0;never ended\nc\x1b[1");
}

#[test]
fn a_long_line_is_one_subject() {
    let line = "a".repeat(9_000_000);
    pyre(&["sub", "(?<!a)a", "b"], &line).prints(format!("b{}", &line[1..]));
}
