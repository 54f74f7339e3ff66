//! The search of a `--whole` subject that comes in pieces: it prints what is decided, and lets go of the text.

use std::ops::ControlFlow::{Break, Continue};

use anyhow::Result;
use memchr::memrchr;
use pyre_engine::block::{Function, Query};
use pyre_engine::stream::More;

use super::history::step_back;
use super::printer::{Admits, HeldPart, column_units};
use super::printing::Printing;
use super::whole::TouchedLines;
use crate::commands::common::{Decided, StreamSearch};
use crate::input::blocks::{Block, HeldText, Layout, Origin};
use crate::job::{Find, MatchRows, Report};
use crate::output::Out;
use crate::output::rows::{Column, Format, Heading, Text};
use crate::pipeline::{Piece, Stop};

/// What a job wants of a subject.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// Only whether it is selected.
    Selection,
    /// All of it, if it has no match: `-v`.
    Unmatched,
    CountOfMatches,
    RowsOfMatches,
    TouchedLines,
}

impl Wanted {
    /// `None` if the job needs all of a subject at once.
    pub fn of(job: &Find, one_is_enough: bool) -> Option<Wanted> {
        let wanted = match job.report {
            _ if job.best => return None,
            _ if one_is_enough => Wanted::Selection,
            Report::Count if job.function == Function::FindAll && !job.invert => Wanted::CountOfMatches,
            Report::Matches(_) | Report::Lines if job.invert => Wanted::Unmatched,
            Report::Matches(_) if job.table.shows(Column::Text) => return None,
            Report::Matches(_) => Wanted::RowsOfMatches,
            Report::Lines => Wanted::TouchedLines,
            _ => Wanted::Selection,
        };
        // What has gone into a tally, or has changed the heading in the midst of a search, cannot be taken back.
        let is_final = job.table.totalling.is_some() || wanted == Wanted::RowsOfMatches && job.table.headings.is_some();
        (!(wanted.is_for_first_rule(job) && is_final)).then_some(wanted)
    }

    /// Whether only the first rule with a match in the subject is printed, which a later match may still change.
    fn is_for_first_rule(self, job: &Find) -> bool {
        let prints_all_rules = match (self, &job.report) {
            (Wanted::RowsOfMatches, Report::Matches(rows)) => rows.like_grep_o,
            (Wanted::TouchedLines, _) => matches!(job.table.format, Format::Text(Text { line_per_match: true, .. })),
            _ => true,
        };
        job.patterns.is_ranked && job.function == Function::Search && !prints_all_rules
    }
}

pub struct StreamedSubject {
    wanted: Wanted,
    is_for_first_rule: bool,
    held: HeldText,
    search: StreamSearch,
    state: State,
}

/// What is known of the subject so far.
#[derive(Default)]
struct State {
    /// The rule of the first match, or of a later one that outranks it if only the first rule is printed.
    rule: Option<usize>,
    has_match: bool,
    /// Whether it has been found to be selected or not.
    is_judged: bool,
    /// The output for `rule`, while a later match may still outrank that.
    provisional: Vec<u8>,
    /// The units before the search's part, in the subject and in its line.
    span_offset: usize,
    column_offset: usize,
    lines: TouchedLines,
    /// The held text from `lines.printed` to this position has no line end.
    searched_for_line_end: usize,
    undecided: usize,
}

impl StreamedSubject {
    pub fn new(job: &Find, wanted: Wanted, selects: &Query, reports: &Query) -> Result<StreamedSubject> {
        let is_for_first_rule = wanted.is_for_first_rule(job);
        let only_selects = matches!(wanted, Wanted::Selection | Wanted::Unmatched);
        let search = match () {
            // The first rule's first match is known only at the end, and a stream would hold the text from there on.
            () if job.patterns.is_ranked && job.function == Function::Search && wanted != Wanted::TouchedLines => {
                StreamSearch::new(&job.patterns.query(Function::FindAll, !only_selects)?, &job.patterns)
            }
            () => StreamSearch::new(if only_selects { selects } else { reports }, &job.patterns),
        };
        Ok(StreamedSubject { wanted, is_for_first_rule, held: HeldText::default(), search, state: State::default() })
    }

    /// Goes to the start of another subject.
    pub fn reset(&mut self) {
        self.held.clear();
        self.search.reset();
        self.state = State::default();
    }

    /// The bytes that it holds because they are undecided.
    pub fn undecided(&self) -> usize {
        self.state.undecided
    }

    pub fn as_block<'a>(&'a self, origin: &'a Origin) -> Block<'a> {
        self.held.as_block(origin)
    }

    /// For a stop in the held text, the same in the `piece` that was added last.
    pub fn locate(&self, stop: Stop, piece: &Piece) -> Stop {
        stop.in_last_piece(self.held.text(), piece.block.text.len(), piece.block.origin.separator())
    }

    /// Prints what the piece decides. True, once, if the subject is selected and nothing more of it will be printed here.
    /// If it is [`Wanted::Unmatched`], all of it is then held, for the caller to print.
    pub fn add(
        &mut self,
        printing: &mut Printing,
        piece: &Piece,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<bool, Stop> {
        let (job, origin) = (printing.job, piece.block.origin);
        if self.state.is_judged {
            return Ok(false);
        }
        self.held.push(&piece.block);
        let decided = match &job.report {
            Report::Matches(rows) if self.wanted == Wanted::RowsOfMatches => {
                self.print_matches(printing, rows, piece, out, found)?
            }
            _ if self.wanted == Wanted::TouchedLines => self.print_lines(printing, piece, out, found)?,
            _ => self.count(piece, found)?,
        };
        let StreamedSubject { wanted, held, search, state, .. } = self;
        let is_end = piece.more == More::Never;
        if is_end || state.rule == Some(0) {
            out.push(&std::mem::take(&mut state.provisional));
        }
        state.is_judged = match wanted {
            Wanted::Unmatched => state.has_match || is_end,
            Wanted::TouchedLines => is_end,
            _ => decided.is_final,
        };
        if state.is_judged {
            let is_selected = state.has_match != job.invert;
            *found += u64::from(is_selected && *wanted == Wanted::Selection);
            state.undecided = 0;
            return Ok(is_selected);
        }

        let part = search.part(held.text());
        state.count_units(job, &part.text[..decided.unneeded]);
        let (first_undecided, lines) =
            (part.in_block(decided.until), Block { layout: Layout::Lines, ..held.as_block(origin) });
        let needed = match wanted {
            Wanted::Unmatched => 0,
            Wanted::TouchedLines if self.is_for_first_rule => first_of_context(job, &lines, state.lines.printed),
            Wanted::TouchedLines => state.lines.printed,
            _ => first_undecided,
        };
        state.undecided = held.text().len() - needed + state.provisional.len();
        let part_start = search.advance(held.text(), decided, decided.unneeded);
        let dropped = held.release(needed.min(part_start));
        search.shift(dropped);
        if *wanted == Wanted::TouchedLines {
            state.lines.shift(dropped);
            state.searched_for_line_end -= dropped;
        }
        Ok(false)
    }

    /// Looks for the first match, or counts all.
    fn count(&mut self, piece: &Piece, found: &mut u64) -> Result<Decided, Stop> {
        let (state, counts) = (&mut self.state, self.wanted == Wanted::CountOfMatches);
        self.search.search(self.held.text(), piece.more, piece.block.origin, |part, scanners| {
            part.match_batches(scanners, |batch| {
                state.has_match = true;
                *found += if counts { batch.count() as u64 } else { 0 };
                if counts { Continue(()) } else { Break(()) }
            })
        })
    }

    fn print_matches(
        &mut self,
        printing: &mut Printing,
        rows: &MatchRows,
        piece: &Piece,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<Decided, Stop> {
        let (StreamedSubject { held, search, state, is_for_first_rule, .. }, origin) = (self, piece.block.origin);
        let separator =
            printing.job.context.as_ref().and_then(|context| context.separator.as_deref()).unwrap_or_default();
        let (span_offset, column_offset, old_rule) = (state.span_offset, state.column_offset, state.rule);
        let sees_each = *is_for_first_rule || !(state.has_match || separator.is_empty());
        let mut admits = |rule: usize, out: &mut Out| {
            let is_new = state.rule.is_none_or(|best| *is_for_first_rule && rule < best);
            if is_new {
                state.rule = Some(rule);
                if *is_for_first_rule {
                    out.clear();
                }
                out.push(separator);
            }
            is_new || !*is_for_first_rule
        };
        let (mut count, admits) = (0, sees_each.then_some(&mut admits as Admits));
        let print = |out: &mut Out| {
            search.search(held.text(), piece.more, origin, |part, scanners| {
                let part = HeldPart {
                    part,
                    scanners,
                    span_offset,
                    column_offset,
                    admits: admits.map(|admits| admits as Admits),
                };
                printing.with(origin, out, |printer| {
                    printer.decided_matches(rows, &held.as_block(origin), part, &mut count)
                })
            })
        };
        let mut provisional = Out::default();
        let decided = if *is_for_first_rule { print(&mut provisional) } else { print(out) };
        if *is_for_first_rule && state.rule != old_rule {
            state.provisional = provisional.held().to_vec();
        }
        *found += if *is_for_first_rule { u64::from(count > 0 && !state.has_match) } else { count };
        state.has_match |= count > 0;
        decided
    }

    fn print_lines(
        &mut self,
        printing: &mut Printing,
        piece: &Piece,
        out: &mut Out,
        found: &mut u64,
    ) -> Result<Decided, Stop> {
        let (StreamedSubject { held, search, state, is_for_first_rule, .. }, origin) = (self, piece.block.origin);
        let (job, block) = (printing.job, Block { layout: Layout::Lines, ..held.as_block(origin) });
        let decided = search.search(held.text(), piece.more, origin, |part, scanners| {
            part.matches(scanners, |one| {
                if state.rule.is_none_or(|best| *is_for_first_rule && one.pattern() < best) {
                    if state.rule.replace(one.pattern()).is_some() {
                        (state.provisional, printing.heading) = (Vec::new(), Heading::default());
                        state.lines = TouchedLines::starting_at(first_of_context(job, &block, state.lines.printed));
                    }
                    *found += u64::from(!std::mem::replace(&mut state.has_match, true));
                }
                if !*is_for_first_rule || state.rule == Some(one.pattern()) {
                    state.lines.add(job, &block, part, &one);
                }
                Continue(())
            })
        })?;
        let end = match piece.more {
            More::Never => block.text.len(),
            _ => state.start_of_line(&block, search.part(block.text).in_block(decided.until)),
        };
        let rule = state.rule.filter(|_| job.patterns.is_ranked);
        let mut print =
            |out: &mut Out| printing.with(origin, out, |printer| state.lines.print_before(printer, &block, end, rule));
        if *is_for_first_rule {
            let mut provisional = Out::default();
            print(&mut provisional)?;
            state.provisional.extend_from_slice(provisional.held());
        } else {
            print(out)?;
        }
        Ok(decided)
    }
}

impl State {
    /// Counts the units of text that the search's part is about to lose, if rows show where their matches are.
    fn count_units(&mut self, job: &Find, dropped: &[u8]) {
        if matches!(job.table.format, Format::Json(_) | Format::Text(Text { spans: true, .. })) {
            self.span_offset += job.patterns.units.count(dropped);
        }
        if job.table.shows(Column::Position) {
            let (before, line) =
                memrchr(b'\n', dropped).map_or((self.column_offset, dropped), |end| (0, &dropped[end + 1..]));
            self.column_offset = before + column_units(job).count(line);
        }
    }

    /// The start of the line that holds the position `at`, but not before the lines that have been printed.
    fn start_of_line(&mut self, held: &Block, at: usize) -> usize {
        let from = self.searched_for_line_end.min(at);
        self.searched_for_line_end = self.searched_for_line_end.max(at);
        let start = held.origin.separator().subject_at(&held.text[from..at], at - from).start;
        if start == 0 { self.lines.printed } else { from + start }
    }
}

/// Where the lines start that would be shown before a touched line at the position `at`.
fn first_of_context(job: &Find, held: &Block, at: usize) -> usize {
    step_back(held, 0..at, job.context.as_ref().map_or(0, |context| context.before)).0
}
