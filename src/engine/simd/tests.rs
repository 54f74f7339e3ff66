//! Every operation against its definition, with each set of instructions that the processor has.

use std::array::from_fn;

use fastrand::Rng;

use super::tables::BucketTable;
use super::{ByteTable, Instructions, LANES, Vector, Vector64, is_ascii, with_vector};
use crate::analysis::ByteSet;

fn bits(test: impl Fn(usize) -> bool) -> u64 {
    (0..64).fold(0, |bits, lane| bits | u64::from(test(lane)) << lane)
}

fn check_loads<V: Vector>(v: V, name: &str) {
    // The text is inside a larger buffer with no zeros, so a byte from outside it would show.
    let buffer: Vec<u8> = (0..400).map(|index| (index % 255 + 1) as u8).collect();
    for length in (0..100).chain(250..330) {
        let text = &buffer[20..20 + length];
        for at in 0..length + 70 {
            let expected: [u8; 64] = from_fn(|lane| text.get(at + lane).copied().unwrap_or(0));
            assert_eq!(v.to_array(v.load_at(text, at)), expected[..LANES], "{name}: {at} of {length}");
            assert_eq!(v.by_64().to_array(v.by_64().load_at(text, at)), expected, "{name}: {at} of {length}");
        }
    }
}

#[test]
fn loads_near_the_end_give_zeros_past_it() {
    Instructions::available().for_each(|one| with_vector!(one, v => check_loads(v, one.name())));
}

fn check_operations<V: Vector>(v: V, name: &str, rng: &mut Rng) {
    let w = v.by_64();
    let a: [u8; 64] = from_fn(|_| rng.u8(..));
    let b: [u8; 64] = from_fn(|lane| if rng.bool() { a[lane] } else { rng.u8(..) });
    let (x, y, kept) = (w.load(&a), w.load(&b), rng.u64(..));
    let same = w.equal(x, y);
    assert_eq!(w.bits(same), bits(|lane| a[lane] == b[lane]), "{name}");
    assert_eq!(w.bits(w.nonzero(w.xor(x, y))), bits(|lane| a[lane] != b[lane]), "{name}");
    assert_eq!(w.bits(w.either(same, w.high(x))), bits(|lane| a[lane] == b[lane] || a[lane] > 127), "{name}");
    assert_eq!(w.any(w.equal(x, w.splat(7))), a.contains(&7), "{name}");
    assert_eq!(w.to_array(w.min(x, y)), from_fn(|lane| a[lane].min(b[lane])), "{name}");
    assert_eq!(w.to_array(w.reverse(x)), from_fn(|lane| a[63 - lane]), "{name}");
    assert_eq!(w.to_array(w.lookup(&b, x)), a.map(|byte| b[usize::from(byte & 63)]), "{name}");
    let selected = from_fn(|lane| if a[lane] > 127 { b[lane] } else { a[lane] });
    assert_eq!(w.to_array(w.select(w.high(x), y, x)), selected, "{name}");

    let (mut packed, places) = ([0; 64], (0..64).filter(|lane| kept >> lane & 1 != 0));
    w.compress(x, kept, &mut packed);
    assert!(places.clone().zip(packed).all(|(lane, byte)| a[lane] == byte), "{name}");
    for bits in [kept, kept & rng.u64(..) & rng.u64(..), 0, u64::MAX] {
        let (mut written, expected) = ([0; 64], (0..64).filter(|lane| bits >> lane & 1 != 0));
        w.places(bits, 1000, &mut written);
        assert!(expected.zip(written).all(|(lane, place)| place == 1000 + lane), "{name}");
    }
    let source = rng.u64(..);
    let deposited = places.enumerate().fold(0, |all, (index, lane)| all | (source >> index & 1) << lane);
    assert_eq!(v.deposit(source, kept), deposited, "{name}");

    let sets: [ByteSet; 8] = from_fn(|bucket| (0..2 << bucket).map(|_| rng.u8(..)).collect());
    let buckets = w.to_array(w.buckets(&BucketTable::new(&sets), x));
    for (bucket, set) in sets.into_iter().enumerate() {
        let (table, members) = (ByteTable::new(set), bits(|lane| set.contains(a[lane])));
        assert_eq!(w.bits(w.members(&table.matrix, x)), members, "{name}");
        assert_eq!(w.bits(w.ascii_members(&table.matrix, x)), members & bits(|lane| a[lane] < 128), "{name}");
        assert_eq!(table.members(v, v.load_at(&a, 0)), members as u32, "{name}");
        assert_eq!(members & !bits(|lane| buckets[lane] >> bucket & 1 != 0), 0, "{name}");
    }
}

#[test]
fn operations_follow_their_definitions() {
    for one in Instructions::available() {
        (0..300).for_each(|seed| with_vector!(one, v => check_operations(v, one.name(), &mut Rng::with_seed(seed))));
    }
}

#[test]
fn a_lone_byte_is_found_wherever_it_is() {
    let table = ByteTable::new(ByteSet::single(0xE9));
    for one in Instructions::available() {
        for at in 0..=700 {
            let text: Vec<u8> = (0..700).map(|index| if index == at { 0xE9 } else { b'a' }).collect();
            assert_eq!(with_vector!(one, v => table.find(v, &text, 0, 700)), at, "{}", one.name());
            assert_eq!(with_vector!(one, v => is_ascii(v, &text)), at == 700, "{}", one.name());
        }
    }
}
