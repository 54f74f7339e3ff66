//! Writes the results of blocks, which it gets in order, and keeps the run's totals.

use std::io::{self, IsTerminal};

use super::Command;
use super::outcome::{Note, Outcome};
use super::position::Ending;
use crate::input::Observations;
use crate::input::decode::Charset;
use crate::output::{Buffer, Out};
use crate::system::{Doubt, Stdout, exit_status, progress, report};

/// How a run went.
#[derive(Default)]
pub struct Totals {
    pub found: u64,
    pub inputs_with_finds: u64,
    pub failed: bool,
    /// Whether the command stopped the run, having its answer.
    pub answered: bool,
    /// Whether an input was left at a subject that has no answer.
    pub unfinished: bool,
    pub observed: Observations,
}

pub struct Writer<'a, C> {
    command: &'a C,
    stdout: Stdout,
    hides_unreadable: bool,
    /// Asked only once there is something to flush.
    on_terminal: Option<bool>,
    has_begun: bool,
    has_written: bool,
    found_in_input: u64,
    observed_in_input: Observations,
    has_doubted_encoding: bool,
    output_encoding: OutputEncoding,
    totals: Totals,
}

/// The encoding of what has been written, where each input keeps its own.
enum OutputEncoding {
    Unwritten,
    One(Charset),
    Mixed,
}

impl<'a, C: Command> Writer<'a, C> {
    pub fn new(command: &'a C, hides_unreadable: bool) -> Writer<'a, C> {
        Writer {
            command,
            stdout: Stdout::default(),
            hides_unreadable,
            on_terminal: None,
            has_begun: false,
            has_written: false,
            found_in_input: 0,
            observed_in_input: Observations::empty(),
            has_doubted_encoding: false,
            output_encoding: OutputEncoding::Unwritten,
            totals: Totals::default(),
        }
    }

    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    /// Prints what comes before all input, unless that has been done.
    pub fn begin(&mut self, several_inputs: bool) {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.print_with(|command, out| command.begin_run(several_inputs, out));
        }
    }

    pub fn write(&mut self, outcome: Outcome, output: &[u8]) {
        // Before any write, which a closed pipe would make the last.
        if outcome.notes.iter().any(|note| matches!(note, Note::Unreadable(_) | Note::Error(_))) {
            self.totals.failed = true;
            exit_status::note_failure();
        }
        if outcome.found > 0 {
            exit_status::note_selection();
        }
        self.print(output);
        self.found_in_input += outcome.found;
        self.observed_in_input |= outcome.observed;
        progress::advance(outcome.length);
        if let (Some(Ending::Input), Some(origin)) = (outcome.ending, &outcome.origin) {
            let found = self.found_in_input;
            self.print_with(|command, out| command.end_input(origin, found, out));
            if self.observed_in_input & (Observations::INPUT | Observations::TEXT) == Observations::INPUT {
                Doubt::about_input(format_args!("{}: it has no text", origin.display())).only_if_strict().record();
            }
        }
        outcome.notes.into_iter().for_each(|note| self.tell(note));
        if let Some(bookmark) = outcome.bookmark {
            bookmark.place();
        }
        if let Some(ending) = outcome.ending {
            self.totals.found += self.found_in_input;
            self.totals.inputs_with_finds += u64::from(self.found_in_input > 0);
            self.totals.answered |= ending == Ending::Run;
            self.totals.unfinished |= matches!(ending, Ending::UnfinishedInput | Ending::UnfinishedRun);
            self.totals.observed |= std::mem::take(&mut self.observed_in_input);
            (self.found_in_input, self.has_doubted_encoding) = (0, false);
        }
        if self.has_written && (outcome.flush || *self.on_terminal.get_or_insert_with(|| io::stdout().is_terminal())) {
            self.flush();
        }
    }

    pub fn print(&mut self, mut output: &[u8]) {
        if !self.has_written && !output.is_empty() {
            self.has_written = true;
            output = output.strip_prefix(self.command.group_separator()).unwrap_or(output);
        }
        self.stdout.write(output);
    }

    pub fn print_with(&mut self, print: impl FnOnce(&'a C, &mut Out)) {
        let command = self.command;
        let mut drain = |output: &[u8]| self.print(output);
        let mut out = Out::draining(Buffer::default(), &mut drain);
        print(command, &mut out);
        let rest = out.finish();
        self.print(&rest);
    }

    pub fn flush(&mut self) {
        self.stdout.flush();
    }

    pub fn finish(&mut self) -> Totals {
        self.flush();
        std::mem::take(&mut self.totals)
    }

    fn tell(&mut self, note: Note) {
        match note {
            Note::Undecodable(_) if std::mem::replace(&mut self.has_doubted_encoding, true) => {}
            Note::Doubt(doubt) if !doubt.is_shown_at_once() => doubt.record(),
            Note::Doubt(doubt) | Note::Undecodable(doubt) => self.after_output(|| doubt.record()),
            Note::Written { name, charset } => {
                if let Some(warning) = self.note_encoding(&name, charset) {
                    self.after_output(|| report::remark(warning));
                }
            }
            Note::Unreadable(_) | Note::Loop(_) if self.hides_unreadable => {}
            Note::Remark(message) | Note::Loop(message) => self.after_output(|| report::remark(message)),
            Note::Unreadable(message) | Note::Error(message) => self.after_output(|| report::error(message)),
        }
    }

    /// Where both streams go to one place, a message comes after the output that led to it.
    fn after_output(&mut self, show: impl FnOnce()) {
        self.flush();
        show();
    }

    /// Gives a warning for the first input whose encoding is not that of those before it.
    fn note_encoding(&mut self, name: &str, charset: Charset) -> Option<String> {
        match &self.output_encoding {
            OutputEncoding::Unwritten => self.output_encoding = OutputEncoding::One(charset),
            OutputEncoding::One(first) if *first != charset => {
                let warning = format!(
                    "{name} is in {charset}, but the output starts in {first}, and other programs cannot read two \
                     encodings in one file; run sub on each input by itself"
                );
                self.output_encoding = OutputEncoding::Mixed;
                return Some(warning);
            }
            OutputEncoding::One(_) | OutputEncoding::Mixed => {}
        }
        None
    }
}
