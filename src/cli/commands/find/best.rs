//! `--best`: of each input, the last subject that its highest-ranked rule matches.
//!
//! The best so far is kept as text, with its context, and printed only when the input has ended.

use std::ops::Range;

use super::history::{History, KeptBlock, step_forward};
use super::selector::Contender;
use crate::input::blocks::{Block, Origin};
use crate::job::Context;
use crate::output::rows::Role;

#[derive(Default)]
pub struct Best {
    winner: Option<Winner>,
    /// The context that a winner at the start of the next block would have.
    history: History,
    /// The offset in the input at which the last subject in scope ended.
    seen_until: u64,
}

pub struct Winner {
    pub rule: usize,
    subject: KeptBlock,
    before: History,
    most_before: usize,
    after: Vec<KeptBlock>,
    /// How many more subjects are to follow it.
    owed: usize,
}

impl Best {
    pub fn winner(&self) -> Option<&Winner> {
        self.winner.as_ref()
    }

    /// Takes the next block of the input into account.
    pub fn advance(&mut self, context: Option<&Context>, block: &Block, contender: Option<Contender>) {
        let (most_before, most_after) = context.map_or((0, 0), |context| (context.before, context.after));
        let contender = contender.filter(|new| self.winner.as_ref().is_none_or(|old| new.rule <= old.rule));
        for (start, scope) in block.in_scope() {
            let (length, mut unkept) = (scope.text.len(), 0);
            if block.annotations.scope.is_some() && self.seen_until != scope.offset {
                // Context does not reach across subjects that are out of scope.
                self.history = History::default();
                self.winner.iter_mut().for_each(|winner| winner.owed = 0);
            }
            self.seen_until = scope.offset + length as u64;
            // An empty match may lie at the very end of the last subject.
            let is_open = start + length == block.text.len() || scope.subject_at(length - 1).end == length;
            let places = start..start + length + usize::from(is_open);
            if let Some(Contender { rule, at }) = contender.filter(|contender| places.contains(&contender.at)) {
                let (subject, mut before) = (scope.subject_at(at - start), self.history.clone());
                before.extend(&scope, 0..subject.start, most_before);
                let kept = KeptBlock::of(&scope, subject.start..subject.next);
                self.winner =
                    Some(Winner { rule, subject: kept, before, most_before, after: Vec::new(), owed: most_after });
                unkept = subject.next;
            }
            if let Some(winner) = &mut self.winner {
                let after = unkept..step_forward(&scope, unkept..length, &mut winner.owed);
                winner.after.extend((!after.is_empty()).then(|| KeptBlock::of(&scope, after)));
            }
            self.history.extend(&scope, 0..length, most_before);
        }
    }
}

impl Winner {
    pub fn subject<'a>(&'a self, origin: &'a Origin) -> Block<'a> {
        self.subject.view(origin)
    }

    /// Its context and itself, in order, as ranges in blocks.
    pub fn pieces<'a>(&'a self, origin: &'a Origin) -> impl Iterator<Item = (Block<'a>, Range<usize>, Role)> {
        let all_of = move |kept: &'a KeptBlock, role| (kept.view(origin), 0..kept.view(origin).text.len(), role);
        (self.before.last(origin, self.most_before).map(|(block, range)| (block, range, Role::Context)))
            .chain([all_of(&self.subject, Role::Selected)])
            .chain(self.after.iter().map(move |kept| all_of(kept, Role::Context)))
    }
}
