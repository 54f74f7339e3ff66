//! Every accelerator, run on a whole block, must give what the plain matcher gives on each subject alone.
//!
//! `PYRE_SEEDS=FIRST..LAST` runs other seeds than the usual few.

use std::ops::Range;

use pyre_engine::block::{Extent, Function, Options, Separator, Tuning};
use pyre_engine::{Builder, Dialect};

use crate::comparison::{Case, cut};
use crate::random::Generator;

fn random_case(seed: u64, dialect: Dialect) -> Option<Case> {
    let mut random = Generator::new(seed, dialect == Dialect::Pcre);
    let is_bytes = random.rng.u8(..8) == 0;
    let compile = |text: String| {
        let (builder, text) = (Builder::new().dialect(dialect), text.as_bytes());
        let pattern = if is_bytes { builder.bytes(text) } else { builder.utf8(text) };
        pattern.ok()
    };
    let patterns = (0..random.pick(&[1, 1, 1, 1, 1, 2])).map(|_| compile(random.pattern())).collect::<Option<_>>()?;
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
    options.extent = random.pick(&[[Extent::Words, Extent::Lines].as_slice(), &[Extent::Any; 10]].concat());
    options.limit = (random.rng.u8(..8) == 0).then(|| random.rng.usize(1..4));
    options.pos = if random.rng.u8(..16) == 0 { random.rng.usize(..6) } else { 0 };
    options.endpos = (random.rng.u8(..16) == 0).then(|| random.rng.usize(..20));
    Some(Case { patterns, options, text: random.text(ends) })
}

fn seeds(usual: u64) -> Range<u64> {
    let parse =
        |range: &str| range.split_once("..").and_then(|(first, last)| Some(first.parse().ok()?..last.parse().ok()?));
    std::env::var("PYRE_SEEDS").map_or(0..usual, |range| parse(&range).expect("PYRE_SEEDS is FIRST..LAST"))
}

fn check_all(seeds: Range<u64>, check: impl Fn(u64) -> Option<bool>) {
    let compared = seeds.clone().filter(|&seed| check(seed) == Some(true)).count();
    assert!(compared > seeds.count() / 4, "only {compared} cases could be compared");
}

#[test]
fn python_patterns_match_alike_on_every_path() {
    check_all(seeds(500), |seed| Some(random_case(seed, Dialect::Python)?.check(&Tuning::ALL[..])));
}

#[test]
fn pcre_patterns_match_alike_on_every_path() {
    check_all(seeds(300), |seed| Some(random_case(seed, Dialect::Pcre)?.check(&Tuning::ALL[..])));
}

#[test]
fn old_iteration_rules_hold_on_every_path() {
    check_all(seeds(100), |seed| Some(random_case(seed, Dialect::Python27)?.check(&Tuning::ALL[..])));
}

#[test]
fn changing_filters_within_a_large_block_changes_no_answer() {
    check_all(seeds(30), |seed| {
        let mut case = random_case(seed, Dialect::Python)?;
        // Stretches of unlike text, so that filters rest and wake.
        for part in 0..60 {
            let mut random = Generator::new(seed * (part % 3) + part / 20, false);
            case.text.extend((0..4).flat_map(|_| random.text(&[b"\n", b"\r\n"])));
        }
        Some(case.check(&[Tuning::Adaptive, Tuning::Literals, Tuning::Streams, Tuning::Dfa]))
    });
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
