//! The colours of a terminal's output.

use std::ops::Range;

use pyre_engine::block::Found;
use termcolor::{Ansi, Color, ColorSpec, WriteColor};

use super::Out;

/// The colours of groups 1, 2 and so on, in turn. All are mid-tones, legible on black and on white.
const GROUP_COLOURS: [u8; 8] = [33, 28, 166, 135, 30, 136, 199, 67];

/// What a piece of output is.
#[derive(Clone, Copy, PartialEq)]
pub enum Ink {
    Path,
    /// A line number, column, offset, span or count.
    Position,
    /// The text of a group. Group 0 is the match.
    Group(usize),
}

/// The escape sequences of each [`Ink`], or none where colour is off.
pub struct Palette(Option<Box<Sequences>>);

struct Sequences {
    path: Vec<u8>,
    position: Vec<u8>,
    whole_match: Vec<u8>,
    groups: [Vec<u8>; GROUP_COLOURS.len()],
    reset: Vec<u8>,
}

impl Palette {
    pub fn new(coloured: bool) -> Palette {
        let sequence = |spec: &ColorSpec| {
            let mut writer = Ansi::new(Vec::new());
            writer.set_color(spec).expect("writing to memory cannot fail");
            writer.into_inner()
        };
        let colour = |colour, bold| sequence(ColorSpec::new().set_reset(false).set_fg(Some(colour)).set_bold(bold));
        Palette(coloured.then(|| {
            Box::new(Sequences {
                path: colour(Color::Magenta, false),
                position: colour(Color::Ansi256(244), false),
                whole_match: colour(Color::Red, true),
                groups: GROUP_COLOURS.map(|number| colour(Color::Ansi256(number), true)),
                reset: sequence(&ColorSpec::new()),
            })
        }))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// The bytes of `text` without the colours of grep's prefixes and of spans.
    pub fn unpainted<'a>(&'a self, mut text: &'a [u8]) -> impl Iterator<Item = u8> + 'a {
        let own = self.0.iter().flat_map(|sequences| [&sequences.path, &sequences.position, &sequences.reset]);
        std::iter::from_fn(move || {
            while let Some(rest) = own.clone().find_map(|sequence| text.strip_prefix(&sequence[..])) {
                text = rest;
            }
            text.split_off_first().copied()
        })
    }

    /// Colours whatever `write` writes.
    #[inline(always)]
    pub fn paint(&self, out: &mut Out, ink: Ink, write: impl FnOnce(&mut Out)) {
        if let Some(sequences) = &self.0 {
            sequences.open(out, ink);
        }
        write(out);
        if let Some(sequences) = &self.0 {
            out.push(&sequences.reset);
        }
    }
}

impl Sequences {
    #[cold]
    fn open(&self, out: &mut Out, ink: Ink) {
        out.push(match ink {
            Ink::Path => &self.path,
            Ink::Position => &self.position,
            Ink::Group(0) => &self.whole_match,
            Ink::Group(number) => &self.groups[(number - 1) % self.groups.len()],
        });
    }
}

/// Cuts a match where its colour changes: each stretch goes to the last of the `groups` that covers it.
pub fn each_colour(found: &Found, groups: usize, mut each: impl FnMut(Range<usize>, usize)) {
    let Range { start: mut at, end } = found.span();
    loop {
        let (mut group, mut until) = (0, end);
        for (number, span) in (1..=groups).filter_map(|number| Some((number, found.group(number)?))) {
            if span.contains(&at) {
                (group, until) = (number, span.end.min(end));
            } else if span.start > at && !span.is_empty() {
                until = until.min(span.start);
            }
        }
        each(at..until, group);
        at = until;
        if at >= end {
            return;
        }
    }
}
