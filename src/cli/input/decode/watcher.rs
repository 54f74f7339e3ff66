//! The watch for a change of encoding in a file that is read as it is, by several threads at once.

use std::sync::Arc;

use super::changes::Changes;
use super::charset::Spelling;
use super::detect::{Before, Detector};
use super::evidence::Ahead;
use super::options::Options;
use super::transcoder::Transcoder;
use crate::input::stream::Stream;

/// For an input that has been UTF-8 so far.
pub struct Watcher {
    options: Options,
    pub changes: Arc<Changes>,
}

impl Watcher {
    pub fn new(options: &Options) -> Watcher {
        Watcher { options: options.clone(), changes: Arc::default() }
    }

    /// Whether the encoding changes in these whole lines, or may prove to once more is read.
    pub fn suspects(&self, lines: &[u8], is_last: bool) -> bool {
        let detector = Detector { named: self.options.encoding.as_ref(), binary_until: 0 };
        let finding = detector.in_narrow(Ahead { bytes: lines, ended: is_last }, 0, Before::LineEnd);
        finding.change.is_some() || finding.examined < lines.len()
    }

    /// The text of `rest`, which starts a line after `offset` bytes.
    pub fn decode(&self, rest: Stream, offset: u64) -> Stream {
        Box::new(Transcoder::new(rest, &Spelling::default(), offset, Some(Arc::clone(&self.changes)), &self.options))
    }
}
