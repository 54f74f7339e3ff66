use bstr::ByteSlice;
use pyre_engine::block::Separator;
use unicode_width::UnicodeWidthStr;

use super::line_ends::LineEnds;
use super::pass::Pass;
use super::*;

fn rendered(escapes: Escapes, text: &[u8], separator: Separator) -> Vec<u8> {
    Renderer::new(&Options { escapes, ..Options::default() }).render(text, separator, b"").text.to_vec()
}

/// What a terminal does, one piece at a time, with no code in common with the renderer.
#[derive(Default)]
struct Reference {
    line: String,
    returned: bool,
    hidden: bool,
    /// The columns of a move to the right that came last.
    gap: usize,
}

type Piece = (&'static str, fn(&mut Reference, &str));

const PIECES: [Piece; 23] = {
    let show: fn(&mut Reference, &str) = |screen, text| {
        if !screen.hidden {
            if std::mem::take(&mut screen.returned) {
                screen.line.clear();
            }
            screen.line += &(" ".repeat(screen.gap) + text);
        }
    };
    let nothing: fn(&mut Reference, &str) = |_, _| ();
    [
        ("a", show),
        ("\t", show),
        ("©曛", show),
        ("^[x #0 \\u", show),
        ("a stretch of clean text that is longer than one step of the search for codes", show),
        ("\r", |screen, _| screen.returned = true),
        ("\x1b[1G", |screen, _| screen.returned = true),
        ("\x1b[K", |screen, _| screen.line.truncate(if screen.returned { 0 } else { screen.line.len() })),
        ("#033[2K", |screen, _| screen.line.clear()),
        ("\x08", |screen, _| _ = (!screen.returned && !screen.hidden).then(|| screen.line.pop())),
        ("\x1b[1;8m", |screen, _| screen.hidden = true),
        ("^[[m", |screen, _| screen.hidden = false),
        ("\u{9b}28m", |screen, _| screen.hidden = false),
        ("\x1b[38;2;8;0;8m", nothing),
        ("\x1b[2A", nothing),
        ("\x1b[3C", nothing),
        ("\x1b[3D", |screen, _| screen.returned |= screen.line.replace('\t', "12345678").width() <= 3),
        ("\x1b[9999D", |screen, _| screen.returned = true),
        ("\x1b]0;title\x07", nothing),
        ("\x1b(B", nothing),
        ("\u{feff}", nothing),
        ("\u{85}", nothing),
        ("\0", nothing),
    ]
};

#[test]
fn random_lines_come_out_as_on_a_plain_model_of_a_terminal() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (mut text, mut expected) = (String::new(), String::new());
        for _ in 0..rng.usize(..5) {
            let mut screen = Reference::default();
            for _ in 0..rng.usize(..9) {
                let (piece, effect) = PIECES[rng.usize(..PIECES.len())];
                text += piece;
                effect(&mut screen, piece);
                screen.gap = if piece == "\x1b[3C" { 3 } else { 0 };
            }
            text += "\n";
            expected += &(screen.line + "\n");
        }
        for escapes in [Escapes::Rendered, Escapes::RenderedAsCi] {
            assert_eq!(rendered(escapes, text.as_bytes(), Separator::LfOrCrLf).as_bstr(), expected, "{text:?}");
        }
    }
}

#[test]
fn any_bytes_keep_their_lines_and_render_the_same_line_by_line() {
    let (mut rng, likely) = (fastrand::Rng::with_seed(7), b"\x1b\x1b\x1b[]\\(m1;8Kk\x07\x08\n\r\0\xc2\x9b\x9d");
    for _ in 0..3000 {
        let byte =
            |rng: &mut fastrand::Rng| if rng.u8(..4) == 0 { rng.u8(..) } else { likely[rng.usize(..likely.len())] };
        let text: Vec<u8> = (0..rng.usize(..150)).map(|_| byte(&mut rng)).collect();
        for separator in [Separator::LfOrCrLf, Separator::AnyNewline, Separator::Nul] {
            for escapes in [Escapes::Stripped, Escapes::Rendered, Escapes::RenderedAsCi] {
                let whole = rendered(escapes, &text, separator);
                if escapes == Escapes::Stripped {
                    assert_eq!(separator.count(&whole), separator.count(&text), "{text:?}");
                } else {
                    assert_eq!(separator.subjects(&whole).count(), separator.subjects(&text).count(), "{text:?}");
                    let line =
                        |line: pyre_engine::block::Subject| rendered(escapes, &text[line.start..line.next], separator);
                    assert_eq!(separator.subjects(&text).flat_map(line).collect::<Vec<_>>(), whole, "{text:?}");
                }
            }
        }
    }
}

#[test]
fn clean_text_is_not_copied() {
    let text = "plain é text\twith ^ and #\n".repeat(9).into_bytes();
    for escapes in [Escapes::Stripped, Escapes::Rendered] {
        let options = Options { escapes, ..Options::default() };
        assert!(std::ptr::eq(Renderer::new(&options).render(&text, Separator::Lf, b"").text, &text[..]));
    }
}

/// A log with every kind of prefix, in runs, so that lines often continue the one before.
fn random_log(rng: &mut fastrand::Rng) -> String {
    const PREFIXES: [&[&str]; 5] = [
        &["", "@ ", "\u{feff}@ ", "[2019-03-01T10:00:00.123Z] "],
        &["@ "],
        &["j\tA\t@ ", "j\tA\t@ ", "j\tA\t", "j\tA\t", "j\tUNKNOWN STEP\t∩╗┐@ ", "j\tUNKNOWN STEP\t"],
        &["@ 01O ", "@ 01O ", "@ 01O+", "@ 01E+"],
        &["@ stdout F ", "@ stdout F ", "@ stdout P ", "@ stderr P "],
    ];
    const TEXTS: [&str; 9] = [
        "##[group]Run a",
        "##[endgroup]",
        "section_end:1:a",
        "--- a",
        "\x1b_bk;t=1\x07",
        "^[(B",
        "\x1b",
        "\u{a0}",
        "\r",
    ];
    let (mut log, mut prefixes) = (String::new(), PREFIXES[0]);
    for _ in 0..rng.usize(..40) {
        if rng.u8(..6) == 0 {
            prefixes = rng.choice(PREFIXES).unwrap();
        }
        log += &prefixes[rng.usize(..prefixes.len())].replace('@', "2025-03-01T10:00:01.100000Z");
        for _ in 0..rng.usize(..4) {
            log += match rng.u8(..6) {
                0 => rng.choice(PIECES).unwrap().0,
                1 => rng.choice(TEXTS).unwrap(),
                _ => PIECES[rng.usize(..5)].0,
            };
        }
        log += "\n";
    }
    log
}

const NOTING_ALL: Options =
    Options { escapes: Escapes::RenderedAsCi, events: Events::All, times: Times::OrOfMarkers, own_prefix: None };

/// A rendered text, with all its notes in words.
#[derive(Debug, Default, PartialEq)]
struct Summary {
    text: bstr::BString,
    notes: [Vec<(usize, String)>; 3],
}

impl Summary {
    fn with(mut self, text: &[u8], notes: &Notes) -> Summary {
        let start = self.text.len();
        self.notes[0].extend(notes.events.iter().map(|event| (start + event.at, format!("{:?}", event.item))));
        self.notes[1].extend(notes.times.iter().map(|time| (start + time.at, time.item.text().as_bstr().to_string())));
        self.notes[2].extend(notes.joins.iter().map(|join| (start + join.at, join.item.to_string())));
        self.text.extend_from_slice(text);
        self
    }
}

#[test]
fn the_fast_path_gives_what_the_general_one_does() {
    let (mut rng, options, mut fast_bytes) = (fastrand::Rng::with_seed(2), NOTING_ALL, 0);
    for _ in 0..2000 {
        let log = random_log(&mut rng);
        let (lines, ends) = (log.as_bytes(), LineEnds::of(Separator::Lf));
        let (mut out, mut joined, mut notes) = Default::default();
        let mut pass = Pass {
            options: &options,
            lines,
            ends,
            columns: b"",
            out: &mut out,
            joined: &mut joined,
            notes: &mut notes,
        };
        let mut start = 0;
        while start < lines.len() {
            start = pass.ci_line(start);
        }
        let mut renderer = Renderer::new(&options);
        let fast = renderer.render(lines, Separator::Lf, b"");
        assert_eq!(Summary::default().with(fast.text, fast.notes), Summary::default().with(&out, &notes), "{log:?}");
        fast_bytes += scan::run(fast_path::FastPath { lines, start: 0, columns: b"", out: &mut out, times: None });
    }
    assert!(fast_bytes > 50_000, "the fast path took only {fast_bytes} bytes");
}

#[test]
fn a_log_renders_the_same_wherever_it_may_be_cut() {
    let (mut rng, options, separator) = (fastrand::Rng::with_seed(3), NOTING_ALL, Separator::LfOrCrLf);
    for _ in 0..2000 {
        let log = random_log(&mut rng);
        let (lines, mut renderer) = (log.as_bytes(), Renderer::new(&options));
        let whole = renderer.render(lines, separator, b"");
        let whole = Summary::default().with(whole.text, whole.notes);
        assert_eq!(continuation::joined_lines(lines, separator).count(), separator.count(&whole.text), "{log:?}");

        let (mut parts, mut start, mut columns) = (Summary::default(), 0, &b""[..]);
        for line in separator.subjects(lines).filter(|line| line.next == lines.len() || rng.bool()) {
            let read = &lines[start..line.next];
            let settled = continuation::unfinished_start(read, separator, 0).unwrap();
            let block = if line.next == lines.len() { read } else { &read[..settled] };
            let part = renderer.render(block, separator, columns);
            parts = parts.with(part.text, part.notes);
            (start, columns) = (start + block.len(), continuation::columns_after(block, separator, columns));
        }
        assert_eq!(parts, whole, "{log:?}");
    }
}

#[test]
fn a_name_loses_its_control_characters() {
    let name = b"\x1b[2Ja\tb\r\n\x7f\xc2\x85\xc2\x07\x9bc \xc3\xa9\xc2\xa9\x1b]0;d\x07\x1b";
    assert_eq!(without_codes(name).as_bstr(), "a bc é©");
}
