use bstr::ByteSlice;
use pyre_engine::block::Separator;

use super::*;

fn rendered(escapes: Escapes, text: &[u8], separator: Separator) -> Vec<u8> {
    Renderer::new(&Options { escapes, ..Options::default() }).render(text, separator).text.to_vec()
}

/// What a terminal does, one piece at a time, with no code in common with the renderer.
#[derive(Default)]
struct Reference {
    line: String,
    returned: bool,
    hidden: bool,
}

type Piece = (&'static str, fn(&mut Reference, &str));

const PIECES: [Piece; 20] = {
    let show: fn(&mut Reference, &str) = |screen, text| {
        if !screen.hidden {
            if std::mem::take(&mut screen.returned) {
                screen.line.clear();
            }
            screen.line += text;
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
        assert!(std::ptr::eq(Renderer::new(&options).render(&text, Separator::Lf).text, &text[..]));
    }
}
