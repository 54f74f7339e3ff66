//! Prints each match as a line of JSON.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyre_engine::block::{Found, Separator};

use crate::commands::common::Part;
use crate::input::blocks::{Block, LineCounter};
use crate::job::{Find, Style};
use crate::matching::{Ruler, Scanners, Units, group_names};
use crate::output::rows::json;
use crate::output::{Out, Snippet};
use crate::pipeline::Stop;

/// The text that is the same in every row of a pattern, made once for each pattern.
pub struct Shapes(Vec<Shape>);

struct Shape {
    /// The number of each named group, with its `"name":`.
    keys: Vec<(usize, Snippet)>,
    /// How a row ends, for each `lastindex`. There is one for each group, after the one for none.
    endings: Vec<Snippet>,
}

impl Shapes {
    pub fn new(job: &Find) -> Shapes {
        if job.report.style() != Some(Style::Json) {
            return Shapes(Vec::new());
        }
        let shape = |names: Vec<Option<String>>| {
            let names = || names.iter().map(|name| name.as_ref().map(|name| json::quoted(name.as_bytes()))).enumerate();
            let ending = |(number, name): (usize, Option<Vec<u8>>)| {
                let number = if number == 0 { "null".to_owned() } else { number.to_string() };
                let name = name.as_deref().unwrap_or(b"null");
                Snippet::new(&[b"},\"lastindex\":", number.as_bytes(), b",\"lastgroup\":", name, b"}\n"].concat())
            };
            Shape {
                keys: names()
                    .filter_map(|(number, name)| Some((number, Snippet::new(&[&name?[..], b":"].concat()))))
                    .collect(),
                endings: names().map(ending).collect(),
            }
        };
        Shapes(job.patterns.distinguished().iter().map(group_names).map(shape).collect())
    }
}

/// Prints the rows of one block.
pub struct JsonRows<'a> {
    shapes: &'a Shapes,
    opening: Snippet,
    offset: u64,
    skip_empty: bool,
    units: Units,
}

impl<'a> JsonRows<'a> {
    pub fn new(shapes: &'a Shapes, block: &Block, skip_empty: bool, units: Units) -> JsonRows<'a> {
        JsonRows {
            shapes,
            opening: Snippet::new(&json::row_opening(block.origin.path())),
            offset: block.offset,
            skip_empty,
            units,
        }
    }

    pub fn print(
        &self,
        scanners: &mut Scanners,
        part: &Part,
        lines: &mut LineCounter,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<(), Stop> {
        let mut ruler = Ruler::for_spans(part.text, part.separator, self.units);
        let (subjects_are_lines, mut line) = (part.separator != Separator::None, 0);
        part.matches(scanners, |one| {
            *found += 1;
            let span = one.span();
            if !(self.skip_empty && span.is_empty()) {
                let start = part.in_block(span.start);
                if ruler.enter(span.start) || !subjects_are_lines {
                    line = lines.line_at(start);
                }
                out.snippet(&self.opening);
                out.number(line);
                out.push(b",\"offset\":");
                out.number(self.offset + start as u64);
                self.describe(&one, part.text, &mut ruler, out);
            }
            Continue(())
        })
    }

    #[inline]
    fn describe(&self, found: &Found, text: &[u8], ruler: &mut Ruler, out: &mut Out) {
        let Shape { keys, endings } = &self.shapes.0[found.pattern()];
        let group = |out: &mut Out, number| json::string_or_null(out, text, found.group(number), self.units);
        let mut span = |out: &mut Out, number| match found.group(number).map(|range| ruler.span(range)) {
            Some(Range { start, end }) => {
                out.byte(b'[');
                out.number(start);
                out.byte(b',');
                out.number(end);
                out.byte(b']');
            }
            None => out.push(b"[-1,-1]"),
        };
        out.push(b",\"span\":");
        span(out, 0);
        out.push(b",\"match\":");
        group(out, 0);
        out.push(b",\"groups\":[");
        out.separated(1..endings.len(), b",", group);
        out.push(b"],\"spans\":[");
        out.separated(1..endings.len(), b",", span);
        out.push(b"],\"named\":{");
        out.separated(keys, b",", |out, (number, key)| {
            out.snippet(key);
            group(out, *number);
        });
        out.snippet(&endings[found.lastindex().unwrap_or(0)]);
    }
}
