//! The linear-time promise, as a ratio of counted work on a subject and on one four times as long.

use std::ops::ControlFlow;

use super::generator::{Generator, seeds};
use crate::analysis::{Function, Options, Plan, Rewriting, Separator, Tuning};
use crate::api::block::Query;
use crate::strategy::Counter;
use crate::{Builder, Dialect, Pattern};

/// Between them lie all the sizes at which the engine changes its ways: a short run, a short subject, the warm-up, the
/// allowances, a window and its slack.
const LENGTHS: [usize; 6] = [40, 160, 640, 2560, 10_240, 40_960];
/// Four times the text may cost this many times the work. Quadratic work would cost 16 times.
const MAX_RATIO: u64 = 7;
/// Work may grow faster while it is within the allowances, which hold for this many steps for each byte, and at first.
const ALLOWED_PER_BYTE: u64 = 200;
const ALLOWED_AT_FIRST: u64 = 10_000;

/// The steps of all attempts, and one for each vector that a prefilter read.
fn work(pattern: &Pattern<[u8]>, tuning: Tuning, separator: Separator, subject: &str) -> u64 {
    let options = Options { tuning, ..Options::new(Function::FindAll, separator) };
    let mut scanner = Query::new(std::slice::from_ref(pattern), &options).unwrap().scanner();
    scanner.matches(subject.as_bytes(), |_| ControlFlow::Continue(())).expect("the promise has no budget");
    use Counter::*;
    let counters = scanner.counters();
    let vectors = [LiteralBytes, KeywordBytes, FirstByteBytes, BarrierBytes].map(|counter| counters[counter] / 32);
    let steps = [StreamBytes, ReverseDfaBytes, Candidates, Steps].map(|counter| counters[counter]);
    vectors.iter().chain(&steps).sum()
}

/// On `unit` repeated between `head` and `tail`, with the prefilters and without. Returns the most work for a byte.
fn assert_linear(pattern: &Pattern<[u8]>, [head, unit, tail]: [&str; 3]) -> u64 {
    let ways =
        [(Tuning::Adaptive, Separator::Lf), (Tuning::Adaptive, Separator::None), (Tuning::Native, Separator::None)];
    let most = ways.map(|(tuning, separator)| {
        let mut last = u64::MAX / MAX_RATIO;
        for length in LENGTHS {
            let work = work(pattern, tuning, separator, &[head, &unit.repeat(length / unit.len()), tail].concat());
            assert!(
                work <= (MAX_RATIO * last).max(ALLOWED_AT_FIRST + ALLOWED_PER_BYTE * length as u64),
                "{} on {head:?}, {length} bytes of {unit:?} and {tail:?} takes {work} after {last}: {tuning:?}, {separator:?}",
                String::from_utf8_lossy(pattern.pattern()),
            );
            last = work;
        }
        last / LENGTHS[LENGTHS.len() - 1] as u64
    });
    most.into_iter().max().unwrap_or(0)
}

fn pcre(pattern: &str) -> Pattern<[u8]> {
    Builder::new().dialect(Dialect::Pcre).utf8(pattern.as_bytes()).unwrap()
}

#[test]
fn each_kind_of_hostile_pattern_takes_linear_work() {
    let cases = [
        ("(x+x+)+y", ["", "x", " y"]),
        ("(?:x*)*?(?:x|xx)*y", ["y", "x", ""]),
        ("(?=(x+)+y)x|x", ["", "x", ""]),
        ("(?!(?:x|xx)*y)x", ["", "x", ""]),
        ("(?=(x*)*y)x", ["", "x", "y"]),
        ("(?>(?:x+)+y|x)+z", ["", "x", " yz"]),
        ("(?:x{1,3}){2,5}(?:x?){9}y", ["", "x", " xxy"]),
        ("(?:(?<=x)x|x)+y", ["", "x", " y"]),
        ("(.*?){6}y", ["y", "x", ""]),
        ("(?:é|éé)+y", ["", "é", " y"]),
        (r".*?\S+#", ["", "x", " #"]),
        (r".*?\w+y", ["", "ж", " y"]),
        (r".*?é*?y|é", ["", "é", ""]),
        (r".*[^x]|x", ["", "x", ""]),
        (r"\s+$|y", ["x", " ", "x"]),
        (r"\w{2,60000}\W|y", ["", "ж", ""]),
        (r"(\w){2,60000}\W|y", ["", "x", ""]),
        ("é{1,60000}y|é", ["", "é", ""]),
        ("é{2000,}?y|é", ["", "é", ""]),
        (".{0,30000}x.{0,30000}?y|x", ["", "x", ""]),
        (r"(?<=é{9000})y|é", ["", "é", ""]),
        (r"(?!\G.*y)x", ["", "x", ""]),
        (r"(?=.*(?<=\G.)y|x)x", ["", "x", ""]),
        (r"\Xy", ["", "\u{301}", " y"]),
        (r".*\Xy", ["y", "👩\u{200d}", ""]),
    ];
    for (pattern, subject) in cases {
        assert!(assert_linear(&pcre(pattern), subject) > 0, "{pattern} does not look at its subject");
    }
}

#[test]
fn a_long_subject_without_a_match_is_ruled_out_rather_than_memoized() {
    let (pattern, subject) = (pcre(r"x(?:\s*.+\s*){0,10}yz"), "x y ".repeat(50_000));
    let work = work(&pattern, Tuning::Adaptive, Separator::Lf, &subject);
    assert!(work < 20 * subject.len() as u64, "{work}");
}

#[test]
fn a_counted_run_costs_the_same_whatever_its_bounds() {
    for (form, letter) in [(".{0,N}x.{0,N}y|x", "x"), (r"\w{2,N}?\W|é", "é"), ("é{N}y|é", "é"), ("(?=é{1,N}(.))é", "é")]
    {
        let subject = letter.repeat(60_000);
        let works = ["2000", "8000", "32000"]
            .map(|bound| work(&pcre(&form.replace('N', bound)), Tuning::Native, Separator::None, &subject));
        assert!(works.iter().all(|&work| work <= 2 * works[0]), "{form} takes {works:?}");
    }
}

#[test]
fn random_patterns_inside_the_promise_take_linear_work() {
    let (mut tried, mut hard) = (0, 0);
    for seed in seeds(250) {
        let mut random = Generator::new(seed, seed % 4 == 0);
        let text = random.pattern().replace("300}", "60000}").replace("70}", "7000}");
        let builder = Builder::new().dialect(if seed % 4 == 0 { Dialect::Pcre } else { Dialect::Python });
        let Ok(pattern) = builder.utf8(text.as_bytes()) else { continue };
        let options = Options::new(Function::FindAll, Separator::None);
        if Plan::new(std::slice::from_ref(pattern.tree()), &options, Rewriting::Free).outside_promise().is_some() {
            continue;
        }
        let [head, unit, tail] = [seed as usize % 2, 1 + seed as usize % 3 / 2, 3].map(|length| random.word(length));
        tried += 1;
        hard += usize::from(assert_linear(&pattern, [&head, &unit, &tail]) > 20);
    }
    assert!(20 * hard > tried, "only {hard} of {tried} patterns took more than 20 steps for a byte");
}
