//! What a run has seen of its input that may explain a surprising result.

use bstr::ByteSlice;
use pyre_engine::block::Separator;

use super::blocks::Block;
use super::render::{self, Escapes};
use super::stream::HEAD;

/// So many lines at the start of an input are looked at for a service's prefix. Jenkins writes a few without one.
const LINES_TRIED: usize = 64;

bitflags::bitflags! {
    #[derive(Clone, Copy, Default, PartialEq)]
    pub struct Observations: u16 {
        /// Something matched.
        const FOUND = 1;
        /// An input was not read to its end, so that what is missing may have been in the rest.
        const LEFT_EARLY = 1 << 1;
        /// Escapes, or a CR inside a line, near the start of an input.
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
    }
}

impl Observations {
    /// Those that matter even if something has matched. The others explain only a run in which nothing did.
    pub const DESPITE_MATCHES: Observations = Observations::RETURN_IN_LINE_END.union(Observations::MARK_AT_LINE_START);

    /// Those of the `wanted` signs that a block shows. It starts `offset` bytes into its source.
    pub fn in_text(wanted: Observations, block: &Block, offset: u64, escapes: Escapes) -> Observations {
        let (separator, mut observed) = (block.origin.separator, Observations::empty());
        if wanted.contains(Observations::RETURN_IN_LINE_END) {
            let line_end = if separator == Separator::AnyNewline { "\r" } else { "\r\n" };
            observed.set(Observations::RETURN_IN_LINE_END, block.text.contains_str(line_end));
        }
        if wanted.contains(Observations::MARK_AT_LINE_START) && !block.origin.binary {
            let starts_line = |at: usize| block.text[..at].last().is_none_or(|byte| b"\n\r\0".contains(byte));
            observed.set(Observations::MARK_AT_LINE_START, block.text.find_iter("\u{feff}").any(starts_line));
        }
        let text = &block.text[..block.text.len().min((HEAD as u64).saturating_sub(offset) as usize)];
        if text.is_empty() || block.origin.binary {
            return observed;
        }
        if wanted.contains(Observations::TERMINAL_CODES) && escapes < Escapes::Rendered {
            let has_codes = render::has_terminal_codes(text, separator == Separator::LfOrCrLf);
            observed.set(Observations::TERMINAL_CODES, has_codes);
        }
        if wanted.contains(Observations::SERVICE_PREFIX) && escapes < Escapes::RenderedAsCi {
            let mut lines = separator.subjects(text).take(LINES_TRIED);
            observed
                .set(Observations::SERVICE_PREFIX, lines.any(|line| render::has_prefix(&text[line.start..line.end])));
        }
        observed
    }
}
