//! Random patterns and texts, on every path through the engine.
//!
//! `PYRE_SEEDS=FIRST..LAST` runs other seeds than the usual few.

use super::comparison::{Case, cut};
use super::generator::{Generator, seeds};
use super::paths::{check_every_path, check_paths, runs_native_code};
use crate::analysis::{Accelerator, Extent, Function, Options, Separator, Tuning};
use crate::api::block::Query;
use crate::strategy::Counter;
use crate::{Builder, Dialect};

pub fn random_case(seed: u64, dialect: Dialect) -> Option<Case> {
    let mut random = Generator::new(seed, dialect == Dialect::Pcre);
    let is_bytes = random.rng.u8(..8) == 0;
    let compile = |text: String| {
        let (builder, text) = (Builder::new().dialect(dialect), text.as_bytes());
        let pattern = if is_bytes { builder.bytes(text) } else { builder.utf8(text) };
        pattern.ok()
    };
    let patterns =
        (0..random.pick(&[1, 1, 1, 1, 1, 2, 3])).map(|_| compile(random.pattern())).collect::<Option<_>>()?;
    const SEPARATORS: [(Separator, &[&[u8]]); 6] = [
        (Separator::None, &[b"\n"]),
        (Separator::Lf, &[b"\n"]),
        (Separator::LfOrCrLf, &[b"\n", b"\r\n"]),
        (Separator::LfOrCrLf, &[b"\r\n"]),
        (Separator::AnyNewline, &[b"\n", b"\r\n", b"\r"]),
        (Separator::Nul, &[b"\0", b"\n"]),
    ];
    let (separator, ends) = random.pick(&SEPARATORS);
    use Function::{FindAll, FullMatch, Match, Search, Split, Sub};
    let mut options =
        Options::new(random.pick(&[Search, Match, FullMatch, FindAll, FindAll, FindAll, Split, Sub]), separator);
    options.groups = random.rng.u8(..4) > 0;
    options.pattern_index = random.rng.bool();
    options.extent = random.pick(&[[Extent::Words, Extent::Lines].as_slice(), &[Extent::Any; 10]].concat());
    options.limit = (random.rng.u8(..8) == 0).then(|| random.rng.usize(1..4));
    options.pos = if random.rng.u8(..16) == 0 { random.rng.usize(..6) } else { 0 };
    options.endpos = (random.rng.u8(..16) == 0).then(|| random.rng.usize(..20));
    let blocks = (0..random.rng.usize(1..=2)).map(|_| random.text(ends)).collect();
    Some(Case { patterns, options, blocks })
}

#[test]
fn python_patterns_match_alike_on_every_path() {
    check_every_path(seeds(1500).filter_map(|seed| random_case(seed, Dialect::Python)));
}

#[test]
fn pcre_patterns_match_alike_on_every_path() {
    check_every_path(seeds(1000).filter_map(|seed| random_case(seed, Dialect::Pcre)));
}

#[test]
fn old_iteration_rules_hold_on_every_path() {
    check_every_path(seeds(400).filter_map(|seed| random_case(seed, Dialect::Python27)));
}

#[test]
fn lists_of_words_match_alike_as_keywords() {
    let case = |seed: u64| {
        let mut random = Generator::new(seed, false);
        let pattern = format!("{}{}", random.pick(&["", "", "(?i)"]), random.word_list());
        let case = Case {
            patterns: vec![Builder::new().utf8(pattern.as_bytes()).ok()?],
            ..random_case(seed, Dialect::Python)?
        };
        Some(Case { blocks: vec![random.text(&[b"\n", b"\r\n"])], ..case })
    };
    let paths =
        [Tuning::Literals, Tuning::Portable, Tuning::Adaptive].map(|tuning| (tuning, Counter::KeywordBytes, 10));
    check_paths(seeds(400).filter_map(case), &paths);
}

#[test]
fn changing_choices_within_a_large_block_changes_no_answer() {
    let case = |seed: u64| {
        let mut case = random_case(seed, Dialect::Python).filter(|case| case.options.separator != Separator::None)?;
        // Stretches of unlike text, so that prefilters are paused and resumed.
        for part in 0..120 {
            let mut random = Generator::new(seed * (part % 3) + part / 40, false);
            case.blocks[0].extend((0..4).flat_map(|_| random.text(&[b"\n", b"\r\n\0"])));
        }
        Some(case)
    };
    let adaptive = [Counter::Pauses, Counter::StreamBytes, Counter::LiteralBytes, Counter::NativeAttempts];
    let forced = [(Tuning::Literals, Counter::LiteralBytes, 10), (Tuning::Dfa, Counter::ReverseDfaBytes, 40)];
    check_paths(
        seeds(100).filter_map(case),
        &[&adaptive.map(|counter| (Tuning::Adaptive, counter, 3))[..], &forced].concat(),
    );
}

#[test]
fn an_accelerator_that_is_switched_off_does_not_run() {
    let words: Vec<String> = (0..90).map(|number| format!("word{number}")).collect();
    let (words, branches) = (words.join("|"), words.join(r"\s\d|"));
    let cases = [
        (Accelerator::Skipping, "word7 ", Counter::LiteralBytes),
        (Accelerator::Keywords, &words, Counter::KeywordBytes),
        (Accelerator::Streams, r"\w+", Counter::StreamBytes),
        (Accelerator::Shapes, r"\w+", Counter::RunBytes),
        (Accelerator::ReverseDfa, r"(?:..){9}m", Counter::ReverseDfaBytes),
        (Accelerator::NativeCode, r"(\w+) ", Counter::NativeAttempts),
        (Accelerator::ForwardDfa, r"[a-z ]*\w[a-z ]*\d|\w", Counter::ForwardDfaAttempts),
        (Accelerator::Sets, &branches, Counter::SetBytes),
        (Accelerator::SetRevision, &branches, Counter::SetRevisions),
        (Accelerator::RegisterFilter, &branches, Counter::RegisterBytes),
    ];
    let text = format!("{}word7 1\n", "a few more of them\n".repeat(100)).repeat(50);
    for (accelerator, pattern, counter) in cases {
        if accelerator == Accelerator::NativeCode && !runs_native_code()
            || accelerator == Accelerator::RegisterFilter && crate::register_bytes() < 64
        {
            continue;
        }
        let [with, without] = [Tuning::Adaptive, Tuning::Without(accelerator)].map(|tuning| {
            let options = Options { tuning, ..Options::new(Function::FindAll, Separator::Lf) };
            let mut scanner =
                Query::new(&[Builder::new().utf8(pattern.as_bytes()).unwrap()], &options).unwrap().scanner();
            for _ in 0..7 {
                scanner.matches(text.as_bytes(), |_| std::ops::ControlFlow::Continue(())).unwrap();
            }
            scanner.counters()[counter]
        });
        assert!(with > 0 && without == 0, "{accelerator:?} counts {with}, and {without} when it is off");
    }
}

#[test]
fn a_call_for_each_short_subject_changes_no_answer() {
    let case = |seed: u64| {
        let (mut case, mut random) = (random_case(seed, Dialect::Python)?, Generator::new(seed, false));
        let text: Vec<u8> = (0..200).flat_map(|_| random.text(&[b"\x01", b"\n\x01"])).collect();
        case.blocks = text.split(|&byte| byte == 1).map(<[u8]>::to_vec).collect();
        case.options.separator = Separator::None;
        Some(case)
    };
    let counters = [Counter::LiteralBytes, Counter::DirectAttempts, Counter::FirstByteBytes, Counter::StreamBytes];
    check_paths(seeds(100).filter_map(case), &counters.map(|counter| (Tuning::Adaptive, counter, 10)));
}

#[test]
fn separators_cut_count_and_locate_subjects_alike() {
    for seed in seeds(200) {
        let text = Generator::new(seed, false).text(&[b"\n", b"\r\n", b"\r", b"\0"]);
        for separator in [Separator::None, Separator::Lf, Separator::LfOrCrLf, Separator::AnyNewline, Separator::Nul] {
            let subjects = cut(&text, separator);
            assert_eq!(separator.subjects(&text).collect::<Vec<_>>(), subjects);
            assert_eq!(separator.count(&text), subjects.iter().filter(|subject| subject.next > subject.end).count());
            for subject in subjects {
                for at in [subject.start, subject.end, subject.next.saturating_sub(1).max(subject.start)] {
                    assert_eq!(
                        separator.subject_at(&text, at),
                        subject,
                        "{separator:?} at {at} of {}",
                        text.escape_ascii()
                    );
                }
            }
        }
    }
}

#[test]
fn long_words_of_unlike_lengths_match_alike_as_keywords() {
    let case = |seed: u64| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (letters, shortest) = (["abk", "abK-é", "оОж中k"][rng.usize(..3)], rng.usize(3..30) >> rng.usize(..3));
        let letters: Vec<char> = letters.chars().collect();
        let word = |rng: &mut fastrand::Rng| -> String {
            (0..shortest.max(3) + rng.usize(..9)).map(|_| letters[rng.usize(..letters.len())]).collect()
        };
        // The longest lists are searched without lookups.
        let count = rng.usize(70..150) * if seed.is_multiple_of(8) { 6 } else { 1 };
        let words: Vec<String> = (0..count).map(|_| word(&mut rng)).collect();
        let mut text = String::new();
        for _ in 0..rng.usize(..20) {
            let one = if rng.u8(..4) == 0 { word(&mut rng) } else { words[rng.usize(..words.len())].clone() };
            text += ["", " ", "\n"][rng.usize(..3)];
            text += &if rng.u8(..4) == 0 { one.replacen('k', "\u{212A}", 2) } else { one };
        }
        let pattern = format!("{}{}", ["", "", "(?i)"][rng.usize(..3)], words.join("|"));
        let options = Options::new(Function::FindAll, [Separator::None, Separator::Lf][rng.usize(..2)]);
        Some(Case { patterns: vec![Builder::new().utf8(pattern.as_bytes()).ok()?], options, blocks: vec![text.into()] })
    };
    let paths = [Tuning::Literals, Tuning::Portable].map(|tuning| (tuning, Counter::KeywordBytes, 50));
    check_paths(seeds(150).filter_map(case), &paths);
}
