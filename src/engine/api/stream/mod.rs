//! Matching in one subject that comes in pieces, without holding all of it.
//!
//! A [`Stream`] gives the matches that a [`Scanner`](crate::block::Scanner) would find in the whole subject, each as soon as
//! it is *decided*: no further text could change it. The caller keeps the text, and is told how much of it may go.
//!
//! ```
//! use std::ops::ControlFlow;
//! use pyre_engine::Builder;
//! use pyre_engine::block::{Function, Options, Query, Separator};
//! use pyre_engine::stream::{More, Stream};
//!
//! let pattern = Builder::new().utf8(br"(?s)BEGIN(.*?)END")?;
//! let query = Query::new(&[pattern], &Options::new(Function::FindAll, Separator::None))?;
//! let (mut stream, mut text, mut bodies) = (Stream::new(&query), Vec::new(), Vec::new());
//! for (piece, more) in [("one BEG", More::Pending), ("IN a\nb END two", More::Pending), ("\n", More::Never)] {
//!     text.extend_from_slice(piece.as_bytes());
//!     let progress = stream.matches(&text, more, |found| {
//!         bodies.extend(found.group(1).map(|span| text[span].to_vec()));
//!         ControlFlow::Continue(())
//!     })?;
//!     text.drain(..progress.consumed);
//! }
//! assert_eq!(bodies, [b" a\nb "]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod edges;
mod lane;
mod order;
mod search;

use std::ops::ControlFlow;

use self::edges::{Countdown, whole_chars};
use self::order::Consumer;
pub use self::search::More;
use self::search::Search;
use super::block::{Batch, Found, GaveUp, Query};
use crate::analysis::context_bytes;
use crate::strategy::Counters;
use crate::syntax::tree::{Kind, Node, Side, Tree};
use crate::unicode::{Unit, utf8};

/// One thread's means of running a [`Query`] on a subject that comes in pieces. The query's separator plays no part.
///
/// The linear-time promise holds however small the pieces are. Outside it, the work budget is for each stretch of text that
/// is held at one time.
pub struct Stream {
    query: Query,
    search: Search,
    unit: Unit,
    /// The bytes before a start that its attempt may look at.
    context: usize,
    /// The bytes before a start that a group of its attempt may hold.
    group_context: usize,
    stage: Stage,
    endpos: Option<Countdown>,
    /// The part of the search's counters that the query's trace has.
    traced: Counters,
}

enum Stage {
    BeforePos(Countdown),
    Searching,
    Done,
}

/// How far a [`Stream`] has got. Positions are bytes from the start of the text that it was last given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// No later match starts before this position. One that has been reported may end after it.
    pub decided: usize,
    /// Nor does a group of any later match. It is less than `decided` only for a group in a lookbehind, or before `\K`.
    pub groups_decided: usize,
    /// The next call's text must begin with the rest of this one's, from this position on.
    ///
    /// It lies before `decided` by at least what a lookbehind needs. It is 0 as long as less than half of the text could
    /// go, so a caller that moves the rest to the front of a buffer takes linear time too.
    pub consumed: usize,
    /// No match can follow, whatever text does.
    pub is_done: bool,
}

impl Stream {
    /// A stream at the start of a subject.
    pub fn new(query: &Query) -> Stream {
        let context = query.trees().iter().map(|tree| context_bytes(tree)).max().unwrap_or(0);
        let with_early_groups = query.trees().iter().filter(|tree| may_capture_before_match(tree));
        Stream {
            query: query.clone(),
            search: Search::new(query, context),
            unit: query.trees().first().map_or(Unit::Byte, |tree| tree.unit),
            context,
            group_context: with_early_groups.map(|tree| context_bytes(tree)).max().unwrap_or(0),
            stage: Stage::BeforePos(Countdown::to_pos(query.options())),
            endpos: Countdown::to_endpos(query.options()),
            traced: Counters::default(),
        }
    }

    /// Goes to the start of another subject. What has been compiled is kept.
    pub fn reset(&mut self) {
        let options = self.query.options();
        (self.stage, self.endpos) = (Stage::BeforePos(Countdown::to_pos(options)), Countdown::to_endpos(options));
    }

    /// Calls `each` with the matches that have become decided, in order. If it breaks, the stream is done.
    ///
    /// `text` is what the last call has not [consumed](Progress::consumed), followed by any new bytes. It may end inside a
    /// character. Positions count from its start.
    ///
    /// # Errors
    /// If the search gives up. The stream is then done.
    ///
    /// # Panics
    /// It may, if `text` is shorter than what the last call left.
    #[inline]
    pub fn matches(
        &mut self,
        text: &[u8],
        more: More,
        mut each: impl FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, GaveUp> {
        self.match_batches(text, more, |mut batch| batch.try_for_each(&mut each))
    }

    /// As [`Stream::matches`], with up to some hundreds of matches at a time.
    ///
    /// # Errors
    /// As for [`Stream::matches`].
    #[inline]
    pub fn match_batches(
        &mut self,
        text: &[u8],
        more: More,
        mut each: impl FnMut(Batch<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, GaveUp> {
        self.advance(text, more, &mut each)
    }

    fn advance(&mut self, text: &[u8], more: More, each: Consumer) -> Result<Progress, GaveUp> {
        let known = if more == More::Never { text } else { whole_chars(text, self.unit) };
        let end = self.endpos.as_mut().and_then(|endpos| endpos.advance(known, self.unit));
        if let Stage::BeforePos(pos) = &mut self.stage {
            if pos.advance(known, self.unit).is_none() && more != More::Never {
                return Ok(self.consume(known, known.len()));
            }
            self.search.restart(pos.at);
            self.stage = if end.is_some_and(|end| end < pos.at) { Stage::Done } else { Stage::Searching };
        }
        if let Stage::Searching = self.stage {
            self.stage = Stage::Done;
            let (subject, more) = end.map_or((known, more), |end| (&known[..end], More::Never));
            let flow = self.search.run(subject, more, each);
            self.trace();
            if flow?.is_continue() {
                self.stage = Stage::Searching;
                return Ok(self.consume(known, self.search.decided().min(known.len())));
            }
        }
        self.endpos = None;
        Ok(Progress { decided: text.len(), groups_decided: text.len(), consumed: text.len(), is_done: true })
    }

    /// Lets go of the text that is no longer needed, if that is at least half. An attempt that is suspended then has to begin
    /// again, and the rule makes that cost no more than the text that went.
    fn consume(&mut self, text: &[u8], decided: usize) -> Progress {
        let decided = if self.unit == Unit::Utf8 { utf8::char_start(text, decided) } else { decided };
        let mut groups_decided = decided;
        if self.group_context > 0 {
            let held = self.search.first_held_position().filter(|_| matches!(self.stage, Stage::Searching));
            groups_decided =
                utf8::char_start(text, decided.saturating_sub(self.group_context).min(held.unwrap_or(decided)));
        }
        let is_enough = |count: usize| count > 0 && count >= text.len() - count;
        let mut count = decided.saturating_sub(self.context);
        if is_enough(count) && matches!(self.stage, Stage::Searching) {
            count = count.min(self.search.first_held_position().unwrap_or(count));
        }
        let consumed = if is_enough(count) { utf8::char_start(text, count) } else { 0 };
        match &mut self.stage {
            _ if consumed == 0 => {}
            Stage::BeforePos(pos) => pos.at -= consumed,
            _ => self.search.shift(consumed),
        }
        self.endpos.iter_mut().for_each(|endpos| endpos.at = endpos.at.saturating_sub(consumed));
        Progress { decided, groups_decided, consumed, is_done: false }
    }

    fn trace(&mut self) {
        if self.query.options().trace {
            let counters = self.counters();
            self.query.add_to_trace(&counters.since(&self.traced));
            self.traced = counters;
        }
    }

    pub(crate) fn counters(&self) -> Counters {
        self.search.counters()
    }
}

/// Whether a group may start before its match does.
fn may_capture_before_match(tree: &Tree) -> bool {
    let captures = |node: &Node| matches!(node.kind, Kind::Group(..) | Kind::Call(_));
    let moves_groups = |node: &Node| match node.look() {
        Some(look) => matches!(look.side, Side::Behind(_)) && look.bodies().flat_map(Node::descendants).any(captures),
        None => matches!(node.kind, Kind::ResetStart),
    };
    tree.groups > 0 && tree.root.descendants().any(moves_groups)
}
