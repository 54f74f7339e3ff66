//! A seeded text that reads like a log: a few forms of line, some much rarer than others, in stretches that differ.

use fastrand::Rng;

/// `%w` is a word, `%n` a number, `%h` hex digits, `%t` a time, and `%l` a long run of words. The first are the commonest.
const FORMS: &[&str] = &[
    "%t INFO [%w-%n] %w.%w: %w %w %w",
    r#"10.%n.%n.%n - %w [%t] "GET /%w/%w?id=%h HTTP/1.1" 200 %n"#,
    "%t DEBUG %w=%n %w=%w took=%n.%nms",
    "test %w::%w_%w ... ok",
    "",
    "\tat org.%w.%w(%w.java:%n)",
    "%w %w, %w %w %w. %w %w!",
    "%t WARN  %w@%w.example retry %n/%n  ",
    r#"{"%w": "%w", "%w": [%n, %n], "sha": "%h"}"#,
    "src/%w.rs:%n:%n: error[E%n]: `%w` <%w>",
    "%t ERROR %w failed (%w: %w)",
    "====================",
    "%l",
];
const WORDS: &str = "the the a to of user request cache Worker session build Error timeout disk key token KEY skip \
    task tasks connection_reset aaa abab x I getUser v2 null";
/// Some have another length in bytes in the other case, or are digits and spaces outside ASCII.
const OTHER_WORDS: &str = "café Éclair straße ſkip \u{212a}ey İd ошибка Ошибка σοφός 错误 ٣٤ 🙂 a\u{a0}b e\u{301}";

/// About `size` bytes of whole lines.
pub fn sample_log(seed: u64, size: usize, is_ascii: bool) -> String {
    let mut rng = Rng::with_seed(seed);
    let (mut words, mut forms): (Vec<_>, _) = (WORDS.split(' ').collect(), FORMS.to_vec());
    if !is_ascii {
        words.extend(OTHER_WORDS.split(' '));
    }
    let mut text = String::new();
    while text.len() < size {
        if rng.u32(..400) == 0 {
            rng.shuffle(&mut forms[..FORMS.len() - 1]);
        }
        let mut pieces = skewed_choice(&mut rng, &forms).split('%');
        text.extend(pieces.next());
        for (kind, rest) in pieces.map(|piece| piece.split_at(1)) {
            text += &match kind {
                "w" => skewed_choice(&mut rng, &words).to_owned(),
                "n" => (rng.u32(..100_000) >> rng.u32(..16)).to_string(),
                "h" => format!("{:x}", rng.u64(..)),
                "t" => {
                    format!("2025-03-{:02} {:02}:{:02}:{:02}", rng.u8(1..4), rng.u8(..24), rng.u8(..60), rng.u8(..60))
                }
                _ => (0..rng.u32(20..200)).map(|_| skewed_choice(&mut rng, &words)).collect::<Vec<_>>().join(" "),
            };
            text += rest;
        }
        text.push('\n');
    }
    text
}

/// The earlier a choice, the likelier.
fn skewed_choice<'c>(rng: &mut Rng, choices: &[&'c str]) -> &'c str {
    choices[rng.usize(..choices.len()).min(rng.usize(..choices.len()))]
}
