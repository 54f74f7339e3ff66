//! The row of a subject that comes in pieces. Each field is written as soon as its end is decided.

use std::ops::ControlFlow::Continue;
use std::ops::RangeInclusive;

use pyre_engine::block::Query;
use pyre_engine::stream::More;

use crate::commands::common::StreamSearch;
use crate::job::{FieldRange, Split};
use crate::output::Out;
use crate::output::rows::{Field, FieldRow, Format, Place, Rows};
use crate::pipeline::{Piece, Stop};

pub struct StreamedRow {
    search: StreamSearch,
    /// It starts where the search's part does.
    held: Vec<u8>,
    row: Option<FieldRow>,
    /// The number of the current field, from 1.
    number: isize,
    /// Where in the part that field starts or goes on.
    start: usize,
    /// What it has before the part, if it is to be printed.
    head: Vec<u8>,
}

/// The numbers of the fields in a range. The last field has the highest.
fn numbers(range: &FieldRange) -> RangeInclusive<isize> {
    match *range {
        FieldRange::One(number) => number..=number,
        FieldRange::Span { first, last } => first..=if last == -1 { isize::MAX } else { last },
    }
}

impl StreamedRow {
    /// Whether the fields are printed in their order, and which of them are is known before the last.
    pub fn can_print(job: &Split) -> bool {
        let mut ranges = job.fields.iter().map(numbers);
        let is_ascending = ranges
            .try_fold(0, |last, next| (last < *next.start() && !next.is_empty()).then_some(*next.end()))
            .is_some();
        // CSV writes an empty field in another way if it turns out to be alone in its row.
        is_ascending && (job.fields.is_empty() || !matches!(job.table.format, Format::Csv(_)))
    }

    pub fn new(job: &Split, query: &Query) -> StreamedRow {
        StreamedRow {
            search: StreamSearch::new(query, &job.patterns),
            held: Vec::new(),
            row: None,
            number: 1,
            start: 0,
            head: Vec::new(),
        }
    }

    /// Prints the fields that end in the piece, and says how many bytes wait to be printed. `groups` are those of each pattern.
    pub fn add(
        &mut self,
        job: &Split,
        groups: &[usize],
        piece: &Piece,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<usize, Stop> {
        let (StreamedRow { search, held, row, number, start, head }, block) = (self, &piece.block);
        if row.is_none() && block.text.is_empty() && piece.more != More::Never {
            return Ok(0);
        }
        let mut rows = Rows::new(&job.table, &job.patterns, block.origin, out);
        // Only an empty subject has a field that is both empty and alone.
        let cells = if block.text.is_empty() { 1 } else { 2 };
        let mut open =
            row.take().unwrap_or_else(|| rows.open_fields(&Place { line: block.line, ..Place::at(block, 0) }, cells));
        let is_wanted =
            |number| job.fields.is_empty() || job.fields.iter().any(|range| numbers(range).contains(&number));
        let mut print = |number: &mut isize, head: &mut Vec<u8>, text: &[u8], field: Field| {
            if is_wanted(*number) && head.is_empty() {
                rows.add_fields(&mut open, text, &[field]);
            } else if is_wanted(*number) {
                head.extend_from_slice(&text[field.unwrap_or_default()]);
                rows.add_fields(&mut open, head, &[Some(0..head.len())]);
            }
            head.clear();
            *number += 1;
        };

        held.extend_from_slice(block.text);
        let searched = search.search(held, piece.more, block.origin, |part, scanners| {
            part.matches(scanners, |separator| {
                let span = separator.span();
                print(number, head, part.text, Some(*start..span.start.max(*start)));
                (1..=groups[separator.pattern()])
                    .for_each(|group| print(number, head, part.text, separator.group(group)));
                (*start, *found) = (span.end.max(*start), *found + 1);
                Continue(())
            })
        });
        let decided = searched.map_err(|stop| stop.in_last_piece(held, block.text.len(), block.origin.separator()))?;
        let text = search.part(held).text;
        if piece.more == More::Never {
            print(number, head, text, Some(*start..text.len()));
            // A field that is named but missing is still a cell.
            let missing = job.fields.iter().filter(|range| matches!(range, FieldRange::One(one) if one >= number));
            missing.for_each(|_| rows.add_fields(&mut open, b"", &[None]));
            rows.close_fields(open);
            search.reset();
            held.clear();
            (*number, *start) = (1, 0);
            return Ok(0);
        }
        if *start < decided.unneeded && is_wanted(*number) {
            head.extend_from_slice(&text[*start..decided.unneeded]);
        }
        *start = start.saturating_sub(decided.unneeded);
        let undecided = text.len() - decided.until;
        let dropped = search.advance(held, decided, decided.unneeded);
        search.shift(dropped);
        held.drain(..dropped);
        *row = Some(open);
        Ok(head.len() + undecided)
    }
}
