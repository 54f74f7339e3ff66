//! Seeded random patterns and texts, made so that matches, near misses and edge cases are all common.

use std::ops::Range;

use fastrand::Rng;

const PLAIN: &[&str] = &["a", "a", "a", "b", "b", "c", "0", "1", " ", "_", "=", "ab", "abc", "key", "10"];
const EXOTIC: &[&str] =
    &["A", "K", "S", "é", "É", "ſ", "\u{212a}", "İ", "σ", "ς", "в", "ᲀ", "中", "😀", "٣", "\u{a0}", "\t", "\u{301}"];
/// Broken UTF-8, and the bytes that separate subjects.
const AWKWARD: &[&[u8]] =
    &[b"\xe9", b"\xc3", b"\xa9", b"\xe4\xb8", b"\xed\xa0\x80", b"\xc0\x80", b"\r", b"\r", b"\0", b"\n"];
const SETS: &[&str] = &[
    ".",
    ".",
    r"\d",
    r"\D",
    r"\w",
    r"\w",
    r"\W",
    r"\s",
    r"\S",
    "[ab]",
    "[^a]",
    "[a-c0-9]",
    r"[^\s=]",
    r"[^\W\d]",
    "[A-Z]",
    r"[\xe0-\xff]",
    r"\n",
    r"\r",
    r"[\r\n]",
    "[aA]",
];
const REPEATS: &[&str] = &[
    "*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{3}", "{3,40}", "{0,70}", "{9,11}", "{65}",
    "{1,300}", "{0}",
];
const ANCHORS: &[&str] = &["^", "$", r"\b", r"\b", r"\B", r"\A", r"\Z"];
const PCRE_ONLY: &[&str] =
    &[r"\K", r"\G", r"\R", r"\X", r"\C", "(*SKIP)", "(*SKIP)(*F)", r"(?<=a|bc)", r"(?<!\w{1,3})", "(?R)?"];

/// The seeds of a test: the first `usual`, or those that `PYRE_SEEDS` gives.
pub fn seeds(usual: u64) -> Range<u64> {
    let parse =
        |range: &str| range.split_once("..").and_then(|(first, last)| Some(first.parse().ok()?..last.parse().ok()?));
    std::env::var("PYRE_SEEDS").map_or(0..usual, |range| parse(&range).expect("PYRE_SEEDS is FIRST..LAST"))
}

pub struct Generator {
    pub rng: Rng,
    pcre: bool,
    letters: Vec<&'static str>,
    awkward: Vec<&'static [u8]>,
    groups: usize,
    closed: Vec<usize>,
}

impl Generator {
    pub fn new(seed: u64, pcre: bool) -> Generator {
        let mut rng = Rng::with_seed(seed);
        let (plain, exotic, awkward) =
            (rng.usize(2..=PLAIN.len()), [0, 0, 2, 6][rng.usize(..4)], [0, 0, 1, 4][rng.usize(..4)]);
        let mut letters = rng.choose_multiple(PLAIN.iter().copied(), plain);
        letters.extend(rng.choose_multiple(EXOTIC.iter().copied(), exotic));
        let awkward = rng.choose_multiple(AWKWARD.iter().copied(), awkward);
        Generator { rng, pcre, letters, awkward, groups: 0, closed: Vec::new() }
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn letter(&mut self) -> &'static str {
        self.letters[self.rng.usize(..self.letters.len())]
    }

    pub fn word(&mut self, length: usize) -> String {
        (0..length).map(|_| self.letter()).collect()
    }

    /// Forgets the groups of the last one.
    pub fn begin_pattern(&mut self) {
        (self.groups, self.closed) = (0, Vec::new());
    }

    /// It may be invalid, as a lookbehind of varying width is.
    pub fn pattern(&mut self) -> String {
        self.begin_pattern();
        let flags = self.pick(&["", "", "", "", "(?i)", "(?m)", "(?s)", "(?is)"]);
        let depth = self.rng.usize(..4);
        let body = if self.rng.u8(..12) == 0 { self.word_list() } else { self.alternation(depth) };
        format!("{flags}{body}")
    }

    pub fn word_list(&mut self) -> String {
        let (count, shortest) = (self.pick(&[3, 9, 30, 90]), self.rng.usize(1..6));
        let mut word = || {
            let length = shortest + self.rng.usize(..3);
            self.word(length)
        };
        let words: Vec<String> = (0..count).map(|_| word()).collect();
        format!("{}(?:{}){}", self.pick(&["", "", r"\b"]), words.join("|"), self.pick(&["", "", r"\b", r"(\d*)"]))
    }

    fn alternation(&mut self, depth: usize) -> String {
        let branches: Vec<String> = (0..self.pick(&[1, 1, 1, 1, 2, 2, 3, 5])).map(|_| self.sequence(depth)).collect();
        branches.join("|")
    }

    pub fn sequence(&mut self, depth: usize) -> String {
        (0..self.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4, 6])).map(|_| self.piece(depth)).collect()
    }

    pub fn simple(&mut self) -> String {
        if self.rng.bool() { self.letter() } else { self.pick(SETS) }.to_owned()
    }

    fn piece(&mut self, depth: usize) -> String {
        match self.rng.u8(..100) {
            0..10 => return self.pick(ANCHORS).to_owned(),
            10..16 if self.pcre => return self.pick(PCRE_ONLY).to_owned(),
            _ => {}
        }
        if self.rng.u8(..25) == 0 {
            return self.idiom();
        }
        let atom = if depth == 0 || self.rng.u8(..10) < 6 { self.simple() } else { self.compound(depth - 1) };
        if self.rng.u8(..100) < 55 {
            atom
        } else {
            format!("{atom}{}{}", self.pick(REPEATS), self.pick(&["", "", "", "?", "+"]))
        }
    }

    /// The shapes that the compilers treat specially, which chance alone would seldom make.
    fn idiom(&mut self) -> String {
        let (set, one, other) = (self.pick(SETS), self.simple(), self.simple());
        let repeat = self.pick(&["*", "*", "+", "*?", "+?", "*+"]);
        match self.rng.u8(..8) {
            // A set that a prefilter can know only loosely, in a loop and under a negation.
            5 => format!("(?:{}{set}){repeat}{other}", self.loose_test()),
            6 => format!("(?!(?:{}{set}){repeat}{other}){one}", self.loose_test()),
            7 => format!("({set}){repeat}{set}{}{one}", self.pick(&["*", "+", "*?", "{1,70}"])),
            2 => format!("(?:(?:{one}|{other}{set}){}){repeat}", self.pick(&["*", "+"])),
            0 => format!("(?:{set}|{one}{other}){repeat}"),
            1 => format!("(?:(?!{one}{other}){set}){repeat}"),
            _ => {
                self.groups += 1;
                self.closed.push(self.groups);
                let (second, between) =
                    (self.pick(&["", "", &other]), self.pick(&["", "", ".", ".*?", " ", ".*", r"\w*\b"]));
                let again = self.pick(&["", "", "+", "{2}", "{2,}"]);
                format!(r"({one}{second}){between}(?:\{}){again}", self.groups)
            }
        }
    }

    fn loose_test(&mut self) -> String {
        let (one, other) = (self.simple(), self.simple());
        match (self.rng.u8(..4), self.closed.last()) {
            (0, Some(group)) => format!(r"(?!\{group})"),
            (1, _) => format!("(?!{one}{{1,3}}+{other})"),
            (2, _) => format!("(?!{one}{{1,300}}{other})"),
            _ => format!("(?!(?>{one}{other}))"),
        }
    }

    fn compound(&mut self, depth: usize) -> String {
        let known = self.rng.choice(self.closed.iter().copied());
        // PCRE may also refer to a group that is still open, or comes later.
        let known = if self.pcre && self.rng.bool() { Some(self.rng.usize(1..=self.groups + 1)) } else { known };
        match (self.rng.u8(..100), known) {
            (0..35, _) => {
                self.groups += 1;
                let (number, body) = (self.groups, self.alternation(depth));
                self.closed.push(number);
                format!("({body})")
            }
            (35..45, _) => {
                let body: String = (0..self.rng.usize(1..4)).map(|_| self.simple()).collect();
                format!("{}{body}{})", self.pick(&["(?<=", "(?<!"]), self.pick(&["", "", r"\b", "(?=a)", "(?<!b.)"]))
            }
            (45..52, Some(number)) => format!(r"(?:\{number})"),
            (52..54, _) => {
                // A condition inside the group that it tests, in a loop that may enter the group again.
                self.groups += 1;
                let (number, head, yes, no) = (self.groups, self.simple(), self.sequence(depth), self.sequence(depth));
                self.closed.push(number);
                format!("(?:({head}(?({number}){yes}|{no})).??)+")
            }
            (54..57, Some(number)) => format!("(?({number}){}|{})", self.sequence(depth), self.sequence(depth)),
            (57..60, Some(number)) if self.pcre => format!("(?{number})"),
            (60..63, _) if self.pcre => {
                format!(
                    "(?({}{}){}|{})",
                    self.pick(&["?=", "?!"]),
                    self.sequence(depth),
                    self.sequence(depth),
                    self.sequence(depth)
                )
            }
            _ => format!(
                "{}{})",
                self.pick(&["(?:", "(?:", "(?:", "(?=", "(?!", "(?>", "(?i:", "(?s:"]),
                self.alternation(depth)
            ),
        }
    }

    /// Lines of every length from none to several vectors, with or without a final line end.
    pub fn text(&mut self, separators: &[&[u8]]) -> Vec<u8> {
        let mut text = Vec::new();
        for _ in 0..self.pick(&[1, 3, 8, 20]) {
            for _ in 0..self.pick(&[0, 1, 2, 3, 5, 8, 12, 12, 30, 70]) {
                match self.rng.u8(..100) {
                    0..8 if !self.awkward.is_empty() => {
                        text.extend(self.rng.choice(self.awkward.iter().copied()).unwrap_or_default())
                    }
                    8 => text.extend(self.letter().repeat(self.pick(&[4, 9, 33, 66])).bytes()),
                    _ => text.extend(self.letter().bytes()),
                }
            }
            text.extend(self.pick(separators));
        }
        text.truncate(text.len() - usize::from(self.rng.u8(..4) == 0));
        text
    }
}
