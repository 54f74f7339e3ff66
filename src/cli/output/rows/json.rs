//! Rows as lines of JSON.

use std::ops::Range;

use bstr::ByteSlice;
use pyre_engine::block::Found;

use super::columns::{Column, Value};
use super::json_string::{quoted, string, string_or_null};
use crate::matching::{Patterns, Ruler, Units, group_names};
use crate::output::out::{Out, Snippet};
use crate::system::controls;

/// The text that is the same in every row, made once.
pub struct Json {
    /// The `,"name":` of each [`Column`].
    keys: Box<[Snippet; Column::ALL.len()]>,
    /// One for each of the [distinguished](Patterns::distinguished) patterns.
    shapes: Vec<Shape>,
}

struct Shape {
    /// The number of each named group, with its `"name":`.
    keys: Vec<(usize, Snippet)>,
    /// How a row ends, for each `lastindex`. There is one for each group, after the one for none.
    endings: Vec<Snippet>,
}

impl Shape {
    fn new(names: Vec<Option<String>>) -> Shape {
        let names = || names.iter().map(|name| name.as_ref().map(|name| quoted(name.as_bytes()))).enumerate();
        let key = |(number, name): (usize, Option<Vec<u8>>)| Some((number, Snippet::new(&[&name?[..], b":"].concat())));
        let ending = |(number, name): (usize, Option<Vec<u8>>)| {
            let number = if number == 0 { "null".to_owned() } else { number.to_string() };
            let name = name.as_deref().unwrap_or(b"null");
            Snippet::new(&[b"},\"lastindex\":", number.as_bytes(), b",\"lastgroup\":", name, b"}\n"].concat())
        };
        Shape { keys: names().filter_map(key).collect(), endings: names().map(ending).collect() }
    }
}

impl Json {
    pub(super) fn new(patterns: &Patterns) -> Json {
        Json {
            keys: Column::ALL.map(|column| Snippet::new(format!(",\"{}\":", column.name()).as_bytes())).into(),
            shapes: patterns.distinguished().iter().map(group_names).map(Shape::new).collect(),
        }
    }

    #[inline(always)]
    pub(super) fn column(&self, out: &mut Out, column: Column, value: Value, subject_units: Units) {
        out.snippet(&self.keys[column as usize]);
        let units = if column == Column::Text { subject_units } else { Units::Characters };
        match value {
            Value::Number(number) => out.number(number),
            Value::Text(Some(text)) => string(out, text, 0..text.len(), units),
            Value::Name(name) => string(out, name.as_bytes(), 0..name.len(), Units::Characters),
            Value::Text(None) | Value::Absent => out.push(b"null"),
        }
    }

    /// Ends a row with all that there is to say of a match in `text`.
    #[inline]
    pub(super) fn found(&self, out: &mut Out, found: &Found, text: &[u8], ruler: &mut Ruler, units: Units) {
        ruler.enter(found.span().start);
        let Shape { keys, endings } = &self.shapes[found.pattern()];
        let group = |out: &mut Out, number| string_or_null(out, text, found.group(number), units);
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

/// Standard input has no `path`.
pub fn open_row(out: &mut Out, path: Option<&[u8]>) {
    out.push(b"{\"path\":");
    let Some(path) = path else { return out.push(b"null") };
    if path.iter().all(|&byte| byte < 0x7f) {
        return string(out, path, 0..path.len(), Units::Characters);
    }
    // JSON itself lets DEL and the controls beyond ASCII stand.
    for character in quoted(path).chars() {
        match controls::is_control(character) {
            true => out.push(format!(r"\u{:04x}", u32::from(character)).as_bytes()),
            false => out.push(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}

/// What stands around the fields of a subject, with which a row ends.
pub const FIELDS_START: &[u8] = b",\"fields\":[";
pub const FIELDS_END: &[u8] = b"]}\n";

/// Ends a row with what `re.subn` returns.
pub fn replaced(out: &mut Out, text: &[u8], count: u64, units: Units) {
    out.push(b",\"text\":");
    string(out, text, 0..text.len(), units);
    out.push(b",\"count\":");
    out.number(count);
    out.push(b"}\n");
}
