//! The search against a plain loop, with each set of instructions that the processor has.

use fastrand::Rng;

use super::{LiteralSearch, Probes};
use crate::analysis::{ByteSet, Lead, Literal, RequiredLiterals, Separator};
use crate::prefilter::{Cycles, Frequencies, Spans};
use crate::simd::{Instructions, with_vector};

/// Bytes that share nibbles or their low seven bits, and the zero with which loads pad.
const BYTES: [u8; 8] = [b'a', b'A', b'b', b'q', 0xE1, 0xD0, b'P', 0];

fn search_for(literals: Vec<Literal>, sample: &[u8]) -> LiteralSearch {
    let literals = RequiredLiterals { literals, lead: Lead::NONE, complete: true, absent: ByteSet::EMPTY };
    LiteralSearch::new(&literals, &Frequencies::sample(sample))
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
    let (mut by_bytes, mut by_buckets, mut found) = (0, 0, 0);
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
        let (at, end) = (rng.usize(..=text.len() / 4), [usize::MAX, text.len(), text.len() / 2][rng.usize(..3)]);
        let expected = expected(&literals, &text, at, end);
        found += expected.len();
        for one in Instructions::available() {
            let (search, label) = (one.forced(|| search_for(literals.clone(), &text)), (seed, one.name()));
            *(if matches!(search.probes, Probes::Bytes(_)) { &mut by_bytes } else { &mut by_buckets }) += 1;
            let mut spans = vec![[0; 2]; text.len() + 1];
            let hits = with_vector!(one, v => search.find_all(v, &text, at..end, Cycles::MAX, Spans { room: &mut spans, reach: Separator::None }));
            assert_eq!(spans[..hits.count], expected, "{label:?}");
            let hit = with_vector!(one, v => search.find(v, &text, at, end, Cycles::MAX));
            let first = expected.first().map_or((end, None), |span| (span[0], Some(span[1] - span[0])));
            assert_eq!((hit.at, hit.length), first, "{label:?}");
        }
    }
    assert!(by_bytes > 200 && by_buckets > 200 && found > 2000, "{by_bytes}, {by_buckets}, {found}");
}

#[test]
fn a_text_made_to_pass_the_probes_makes_it_take_more_for_a_while() {
    for one in Instructions::available().filter(|one| one.is_native()) {
        let search = search_for(vec![b"ZeQeee".map(ByteSet::single).into()], b"");
        assert!(search.count.get() <= 2);
        let text = b"Z-Q---".repeat(10_000);
        let hit = with_vector!(one, v => search.find(v, &text, 0, text.len(), 5_000));
        assert_eq!((hit.at, hit.length, search.count.get()), (text.len(), None, 3), "{}", one.name());
        let (least, calm) = (search_for(search.literals.literals.clone(), b"").count.get(), vec![b'-'; 200 << 10]);
        (0..2).for_each(|_| _ = with_vector!(one, v => search.find(v, &calm, 0, calm.len(), 5_000)));
        assert_eq!(search.count.get(), least, "{}", one.name());
    }
}

#[test]
fn a_span_that_reaches_to_a_separator_passes_over_its_subjects_other_hits() {
    let text = [&b"-ab-ab\nab\n\n"[..], &b"ab".repeat(200), b"\n-ab"].concat();
    for one in Instructions::available() {
        let (search, mut room) = (one.forced(|| search_for(vec![b"ab".map(ByteSet::single).into()], b"")), [[0; 2]; 9]);
        let spans = Spans { room: &mut room, reach: Separator::Lf };
        let hits = with_vector!(one, v => search.find_all(v, &text, 0..text.len(), Cycles::MAX, spans));
        assert_eq!(room[..hits.count], [[1, 6], [7, 9], [11, 411], [413, 415]], "{}", one.name());
    }
}
