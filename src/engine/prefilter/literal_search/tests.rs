//! The search against a plain loop, with each set of instructions that the processor has.

use fastrand::Rng;

use super::{Literal, LiteralSearch, Probes};
use crate::analysis::{ByteSet, Separator};
use crate::prefilter::{Cycles, Frequencies, HitList, Hits};
use crate::simd::{Instructions, Vector, with_vector};

/// Bytes that share nibbles or their low seven bits, and the zero with which loads pad.
const BYTES: [u8; 8] = [b'a', b'A', b'b', b'q', 0xE1, 0xD0, b'P', 0];

fn search_for(literals: Vec<Literal>, sample: &[u8]) -> LiteralSearch {
    LiteralSearch::new(literals, &Frequencies::sample(sample))
}

fn find(one: Instructions, search: &LiteralSearch, text: &[u8], range: std::ops::Range<usize>, list: HitList) -> Hits {
    with_vector!(one, v => v.run(
        #[inline(always)]
        || search.find(v, text, range, Cycles::MAX, list),
    ))
}

fn expected(literals: &[Literal], text: &[u8], mut at: usize, end: usize) -> Vec<[usize; 2]> {
    let mut spans = Vec::new();
    while at < end.min(text.len()) {
        let is_here = |one: &&Literal| {
            one.len() <= text.len() - at && one.iter().zip(&text[at..]).all(|(set, &byte)| set.contains(byte))
        };
        let length = literals.iter().find(is_here).map(Vec::len);
        spans.extend(length.map(|length| [at, at + length]));
        at += length.unwrap_or(1);
    }
    spans
}

#[test]
fn literals_are_found_as_by_a_plain_loop() {
    let (mut by_bytes, mut by_buckets, mut found, mut ruled_out) = (0, 0, 0, 0);
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let (longest, choices) = ([3, 9, 40][rng.usize(..3)], rng.usize(1..4));
        let literal = |rng: &mut Rng| -> Literal {
            let length = rng.usize(longest / 3..=longest);
            (0..length).map(|_| (0..rng.usize(1..=choices)).map(|_| BYTES[rng.usize(..8)]).collect()).collect()
        };
        let literals: Vec<Literal> = (0..[1, 1, 2, 8, 9, 64][rng.usize(..6)]).map(|_| literal(&mut rng)).collect();
        let mut text = Vec::new();
        for _ in 0..rng.usize(..8) {
            text.extend(std::iter::repeat_n(b'-', [0, 30, 400][rng.usize(..3)] * rng.usize(..10) / 9));
            let planted = &literals[rng.usize(..literals.len())];
            text.extend(planted.iter().filter_map(|set| set.iter().nth(rng.usize(..set.len()))));
            text.truncate(text.len() - usize::from(rng.u8(..4) == 0));
        }
        let (at, end) = (rng.usize(..=text.len() / 4), [text.len(), text.len() / 2][rng.usize(..2)]);
        let expected = expected(&literals, &text, at, end);
        found += expected.len();
        for one in Instructions::available() {
            let (search, label) = (one.forced(|| search_for(literals.clone(), &text)), (seed, one.name()));
            *(if matches!(search.probes, Probes::Bytes(_)) { &mut by_bytes } else { &mut by_buckets }) += 1;
            let may_occur = with_vector!(one, v => v.run(
                #[inline(always)]
                || search.may_occur(v, &text, at),
            ));
            assert!(may_occur || expected.is_empty(), "{label:?}");
            ruled_out += usize::from(!may_occur);
            let mut spans = vec![[0; 2]; text.len() + 1];
            let hits = find(one, &search, &text, at..end, HitList { spans: &mut spans, extend_to: Separator::None });
            assert_eq!(spans[..hits.count], expected, "{label:?}");
            let hits =
                find(one, &search, &text, at..end, HitList { spans: &mut spans[..1], extend_to: Separator::None });
            assert_eq!(spans[..hits.count].first(), expected.first(), "{label:?}");
            assert_eq!(hits.searched_to, expected.first().map_or(end, |span| span[1]), "{label:?}");
        }
    }
    assert!(by_bytes > 200 && by_buckets > 200 && found > 2000, "{by_bytes}, {by_buckets}, {found}");
    assert!(ruled_out > 100 || !Instructions::best().is_native(), "{ruled_out}");
}

#[test]
fn a_span_that_reaches_to_a_separator_passes_over_its_subjects_other_hits() {
    let text = [&b"-ab-ab\nab\n\n"[..], &b"ab".repeat(200), b"\n-ab"].concat();
    for one in Instructions::available() {
        let (search, mut room) = (one.forced(|| search_for(vec![b"ab".map(ByteSet::single).into()], b"")), [[0; 2]; 9]);
        let hits = find(one, &search, &text, 0..text.len(), HitList { spans: &mut room, extend_to: Separator::Lf });
        assert_eq!(room[..hits.count], [[1, 6], [7, 9], [11, 411], [413, 415]], "{}", one.name());
    }
}
