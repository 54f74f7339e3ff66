//! The subjects before and after those that are selected: `-A`, `-B` and `-C`.
//!
//! For each block in order: [`ContextState::enter`] gives the subjects of earlier blocks that are to be shown,
//! [`ContextState::around`] those of the block itself, and [`ContextState::leave`] keeps what the next may need.

use std::ops::Range;

use super::history::{History, step_back, step_forward};
use super::selector::Shown;
use crate::input::blocks::Block;
use crate::job::Context;
use crate::output::rows::Role;

/// What one block must know of those before it to show context.
#[derive(Default)]
pub struct ContextState {
    /// How many more subjects are to follow the last selected one.
    owed: usize,
    /// The last subjects before this block, if they were not shown and may be yet.
    unshown: History,
    /// The offset in the input at which the last shown subject ends.
    shown_until: Option<u64>,
    /// The offset at which the last block ended.
    seen_until: u64,
}

impl ContextState {
    pub fn wants_more(&self) -> bool {
        self.owed > 0
    }

    /// The subjects before the block, and how many of them its `first` selected subject needs.
    pub fn enter(&mut self, context: &Context, block: &Block, first: Option<Shown>) -> (History, usize) {
        if block.annotations.scope.is_some() && self.seen_until != block.offset {
            // Context does not reach across subjects that are out of scope.
            (self.unshown, self.owed) = (History::default(), 0);
        }
        self.seen_until = block.offset + block.text.len() as u64;
        let Some(first) = first else { return (History::default(), 0) };
        (std::mem::take(&mut self.unshown), step_back(block, 0..first.subject.start, context.before).1)
    }

    /// The subjects in `range`, as context.
    pub fn as_context(&mut self, block: &Block, range: Range<usize>) -> impl Iterator<Item = Shown> {
        in_groups(&mut self.shown_until, block.offset, context_in(block, range))
    }

    /// The `selected` subjects of a block, with their context in it.
    pub fn around(
        &mut self,
        context: &Context,
        block: &Block,
        selected: impl Iterator<Item = Shown>,
    ) -> impl Iterator<Item = Shown> {
        let (owed, mut done) = (&mut self.owed, 0);
        // Each gap between selected subjects has context at its start and at its end. The last has no selected one after it.
        let shown = selected.map(Some).chain([None]).flat_map(move |next| {
            let gap = done..next.map_or(block.text.len(), |next| next.subject.start);
            let after = gap.start..step_forward(block, gap.clone(), owed);
            let before = step_back(block, after.end..gap.end, next.map_or(0, |_| context.before)).0..gap.end;
            if let Some(next) = next {
                (done, *owed) = (next.subject.next, context.after);
            }
            context_in(block, after).chain(context_in(block, before)).chain(next)
        });
        in_groups(&mut self.shown_until, block.offset, shown)
    }

    pub fn leave(&mut self, context: &Context, block: &Block) {
        if !block.last {
            let shown = self.shown_until.map_or(0, |offset| offset.saturating_sub(block.offset));
            self.unshown.extend(block, shown as usize..block.text.len(), context.before);
        }
    }
}

fn context_in<'a>(block: &Block<'a>, range: Range<usize>) -> impl Iterator<Item = Shown> + use<'a> {
    // An empty whole input is a subject, which an empty range must not give.
    let subjects = (!range.is_empty()).then(|| block.subjects_in(range));
    subjects.into_iter().flatten().map(|subject| Shown { role: Role::Context, ..Shown::selected(subject) })
}

/// Marks the subjects that do not follow the one shown before them. Their block starts at `offset` in the input.
fn in_groups(
    shown_until: &mut Option<u64>,
    offset: u64,
    shown: impl Iterator<Item = Shown>,
) -> impl Iterator<Item = Shown> {
    shown.map(move |shown| {
        let last_end = shown_until.replace(offset + shown.subject.next as u64);
        Shown { starts_group: last_end != Some(offset + shown.subject.start as u64), ..shown }
    })
}
