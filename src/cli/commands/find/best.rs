//! `--best`: of each input, or of each of its jobs, the last subject that its highest-ranked rule matches.
//!
//! The best so far is kept as text, with its context, and printed only when the input has ended.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::history::{History, KeptBlock, step_forward};
use super::selector::Contender;
use crate::input::blocks::{Block, Name, Origin};
use crate::job::Context;
use crate::output::rows::Role;

#[derive(Default)]
pub struct Best {
    /// One for each job, in the order in which the jobs began. Unless it is asked for by job, no line has one.
    winners: Vec<Option<Winner>>,
    index_of_job: HashMap<Option<Arc<Name>>, usize>,
    /// That of the last subject in scope.
    current: usize,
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
    pub fn winners(&self) -> impl Iterator<Item = &Winner> {
        self.winners.iter().flatten()
    }

    /// Takes the next block of the input into account, with the `contenders` that it has `by_job` or in all.
    pub fn advance(&mut self, context: Option<&Context>, block: &Block, contenders: Vec<Contender>, by_job: bool) {
        let (most_before, most_after) = context.map_or((0, 0), |context| (context.before, context.after));
        let mut contenders = contenders.into_iter().peekable();
        for stretch in block.annotations.stretches.iter().filter(|_| by_job) {
            self.index_of(stretch.item.job.as_ref());
        }
        for (start, scope) in block.in_scope() {
            let (length, mut unkept) = (scope.text.len(), 0);
            let index = self.index_of(block.annotations.job_at(scope.offset).filter(|_| by_job));
            if block.annotations.scope.is_some() && (self.seen_until, self.current) != (scope.offset, index) {
                // Context does not reach across subjects that are out of scope, nor into another job.
                self.history = History::default();
                self.winners[self.current].iter_mut().for_each(|winner| winner.owed = 0);
            }
            (self.seen_until, self.current) = (scope.offset + length as u64, index);
            let winner = &mut self.winners[index];
            if let Some(Contender { rule, at, .. }) = contenders.next_if(|contender| contender.part == start)
                && winner.as_ref().is_none_or(|old| rule <= old.rule)
            {
                let (subject, mut before) = (scope.subject_at(at), self.history.clone());
                before.extend(&scope, 0..subject.start, most_before);
                let kept = KeptBlock::of(&scope, subject.start..subject.next);
                *winner =
                    Some(Winner { rule, subject: kept, before, most_before, after: Vec::new(), owed: most_after });
                unkept = subject.next;
            }
            if let Some(winner) = winner {
                let after = unkept..step_forward(&scope, unkept..length, &mut winner.owed);
                winner.after.extend((!after.is_empty()).then(|| KeptBlock::of(&scope, after)));
            }
            self.history.extend(&scope, 0..length, most_before);
        }
    }

    fn index_of(&mut self, job: Option<&Arc<Name>>) -> usize {
        *self.index_of_job.entry(job.cloned()).or_insert_with(|| {
            self.winners.push(None);
            self.winners.len() - 1
        })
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
