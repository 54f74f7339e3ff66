//! What a run has seen of its input that may explain a surprising result.

use bstr::ByteSlice;
use pyre_engine::block::Separator;

use super::blocks::SourceBlock;
use super::render::{self, Escapes};
use super::stream::HEAD;

/// So many lines at the start of an input are looked at for a service's prefix. Jenkins writes a few without one.
const LINES_TRIED: usize = 64;

bitflags::bitflags! {
    #[derive(Clone, Copy, Default, PartialEq)]
    pub struct Observations: u32 {
        /// Something matched.
        const FOUND = 1;
        /// An input was not read to its end, so that what is missing may have been in the rest.
        const LEFT_EARLY = 1 << 1;
        /// Escapes, or a CR inside a line.
        const TERMINAL_CODES = 1 << 2;
        const SERVICE_PREFIX = 1 << 3;

        /// The pattern of the option of this name matched.
        const RECORD_START = 1 << 4;
        const SECTION_START = 1 << 5;
        const SECTION = 1 << 6;
        const FROM = 1 << 7;

        /// A walk passed over such a file.
        const SKIPPED_IGNORED = 1 << 8;
        const SKIPPED_BINARY = 1 << 9;
        const SKIPPED_LINK = 1 << 10;
        const SKIPPED_ARCHIVE = 1 << 11;

        /// A CR that ends a line, or helps to, anywhere in an input.
        const RETURN_IN_LINE_END = 1 << 12;
        /// A byte-order mark that starts a line, and that changes no encoding.
        const MARK_AT_LINE_START = 1 << 13;

        /// An input was read.
        const INPUT = 1 << 16;
        /// It has something other than white space and control characters.
        const TEXT = 1 << 17;
        /// A subject lay in the wanted sections and ranges.
        const IN_SCOPE = 1 << 18;

        /// The pattern of `--job` was found in a job's name.
        const JOB = 1 << 24;
        /// That of `--section` was found in the title of a parallel branch, whose lines it cannot select.
        const BRANCH = 1 << 25;
        /// Most lines start with a time that is no service's prefix.
        const OTHER_TIME = 1 << 26;
        /// A script that GitHub echoes lacks its last line.
        const UNENDED_SCRIPT = 1 << 27;
        /// So does a composite action, and headers after its start were taken for its own.
        const UNENDED_ACTION = 1 << 28;
    }
}

impl Observations {
    /// Those that matter even if something has matched. The others explain only a run in which nothing did.
    const DESPITE_MATCHES: Observations = Observations::RETURN_IN_LINE_END.union(Observations::MARK_AT_LINE_START);
}

/// Looks at the blocks of one thread, for the observations that are still of use.
pub struct Observer {
    /// What some advice depends on, and has not been seen yet.
    wanted: Observations,
    escapes: Escapes,
    /// Whether it looks for escapes and prefixes in all of an input, and not only near its start.
    is_thorough: bool,
}

impl Observer {
    pub fn new(wanted: Observations, escapes: Escapes, is_thorough: bool) -> Observer {
        Observer { wanted, escapes, is_thorough }
    }

    pub fn observe(&mut self, taken: &SourceBlock, has_match: bool) -> Observations {
        let (block, mut observed) = (&taken.block, Observations::INPUT);
        if has_match {
            self.wanted &= Observations::DESPITE_MATCHES;
        }
        observed.set(Observations::FOUND, has_match);
        observed.set(Observations::RECORD_START, taken.has_record_start);
        observed.set(Observations::TEXT, block.text.iter().any(|&byte| byte > b' '));
        observed.set(Observations::IN_SCOPE, block.annotations.scope.as_ref().is_none_or(|runs| !runs.is_empty()));
        if !self.wanted.is_empty() {
            observed |= self.in_line_ends(taken) | self.in_markup(taken);
            self.wanted -= observed;
        }
        observed
    }

    fn in_line_ends(&self, taken: &SourceBlock) -> Observations {
        let (block, mut observed) = (&taken.block, Observations::empty());
        if self.wanted.contains(Observations::RETURN_IN_LINE_END) {
            let line_end = if block.origin.separator() == Separator::AnyNewline { "\r" } else { "\r\n" };
            observed.set(Observations::RETURN_IN_LINE_END, block.text.contains_str(line_end));
        }
        if self.wanted.contains(Observations::MARK_AT_LINE_START) && !(block.origin.binary || taken.is_ascii) {
            let starts_line = |at: usize| block.text[..at].last().is_none_or(|byte| b"\n\r\0".contains(byte));
            observed.set(Observations::MARK_AT_LINE_START, block.text.find_iter("\u{feff}").any(starts_line));
        }
        observed
    }

    /// The escapes and prefixes that `--ci` would remove.
    fn in_markup(&self, taken: &SourceBlock) -> Observations {
        let (block, mut observed) = (&taken.block, Observations::empty());
        let (most_bytes, most_lines) = match self.is_thorough {
            true => (usize::MAX, usize::MAX),
            false => ((HEAD as u64).saturating_sub(taken.source_range.start) as usize, LINES_TRIED),
        };
        let (text, separator) = (&block.text[..block.text.len().min(most_bytes)], block.origin.separator());
        if text.is_empty() || (block.origin.binary && !self.is_thorough) {
            return observed;
        }
        if self.wanted.contains(Observations::TERMINAL_CODES) && self.escapes < Escapes::Rendered {
            let has_codes = render::has_terminal_codes(text, separator == Separator::LfOrCrLf);
            observed.set(Observations::TERMINAL_CODES, has_codes);
        }
        let has_prefix = |line| render::prefix(line, b"").is_some();
        if self.wanted.contains(Observations::SERVICE_PREFIX) && self.escapes < Escapes::RenderedAsCi {
            let mut lines = separator.subjects(text).take(most_lines).map(|line| &text[line.start..line.end]);
            observed.set(Observations::SERVICE_PREFIX, lines.any(has_prefix));
        }
        if self.wanted.contains(Observations::OTHER_TIME) && taken.index == 0 {
            let lines =
                separator.subjects(text).map(|line| &text[line.start..line.end]).filter(|line| !line.is_empty());
            let vote = |line| if render::starts_with_time(line) && !has_prefix(line) { 1 } else { -1 };
            observed.set(Observations::OTHER_TIME, lines.take(LINES_TRIED).map(vote).sum::<i32>() > 0);
        }
        observed
    }
}
