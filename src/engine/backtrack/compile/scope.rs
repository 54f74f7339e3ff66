//! Compiles what has a body that is matched once and never retried: atomic groups, lookarounds and conditions.

use super::repeat::single_set;
use super::{Compiler, Context, push};
use crate::analysis::First;
use crate::backtrack::program::{Inst, Leave, Pc};
use crate::syntax::tree::{Behind, Conditional, Look, Side, Test};

impl Compiler<'_> {
    pub(super) fn atomic(&mut self, body: impl FnOnce(&mut Self)) {
        let enter = self.scope(Leave::Atomic, body);
        self.fill(enter, Inst::Enter { otherwise: None });
        self.join();
    }

    pub(super) fn look(&mut self, look: &Look) {
        let mut bodies = look.bodies();
        if let (Some(body), None) = (bodies.next(), bodies.next())
            && let Some(set) = single_set(body).filter(|_| self.style.shortcuts)
        {
            let peek = Inst::Peek {
                class: self.class(&set),
                behind: matches!(look.side, Side::Behind(_)),
                negated: look.negated,
            };
            self.emit(peek);
            return;
        }
        let enter = self.look_scope(look, if look.negated { Leave::Undo } else { Leave::Look });
        let otherwise = look.negated.then(|| self.emit(Inst::Fail) + 1);
        self.fill(enter, Inst::Enter { otherwise });
    }

    pub(super) fn conditional(&mut self, conditional: &Conditional, then: First) {
        let Conditional { test, yes, no } = conditional;
        let (place, branches) = match test {
            // A negative test is met when its body does not match. Where it does, the groups that it set are kept.
            Test::Look(look) => (self.look_scope(look, Leave::Look), if look.negated { [no, yes] } else { [yes, no] }),
            _ => (self.reserve(), [yes, no]),
        };
        self.node(branches[0], then);
        let jump = self.reserve();
        let otherwise = self.label();
        self.node(branches[1], then);
        let end = self.join();
        self.fill(jump, Inst::Jump(end));
        let inst = match *test {
            Test::GroupIsSet(group) | Test::OpenGroupIsSet(group) => {
                self.tables.last_read = self.tables.last_read.max(Some(place));
                Inst::IfSet { group, otherwise }
            }
            Test::Look(_) => Inst::Enter { otherwise: Some(otherwise) },
            Test::InCall(routine) => Inst::IfInCall { routine, otherwise },
            Test::Never => Inst::Jump(otherwise),
        };
        self.fill(place, inst);
    }

    /// Compiles `body` and its `Leave`. Returns the place for its `Enter`.
    fn scope(&mut self, leave: Leave, body: impl FnOnce(&mut Self)) -> Pc {
        let (outer, enter, id) = (self.context, self.reserve(), push(&mut self.tables.leaves, 0));
        self.context = Context {
            in_loop: None,
            scope: Some(id),
            target: None,
            untraced: outer.untraced || leave != Leave::Atomic,
            ..outer
        };
        body(self);
        self.tables.leaves[id as usize] = self.emit(Inst::Leave(leave));
        self.context = outer;
        enter
    }

    fn look_scope(&mut self, look: &Look, leave: Leave) -> Pc {
        self.scope(leave, |compiler| match &look.side {
            Side::Ahead(body) => compiler.node(body, First::DONE),
            Side::Behind(branches) => {
                let firsts = vec![First::ANYTHING; branches.len()];
                compiler.choice(firsts, |compiler, index| compiler.behind(&branches[index]));
            }
        })
    }

    fn behind(&mut self, branch: &Behind) {
        let target = (branch.min != branch.max).then(|| self.new_slots(1));
        target.map(|slot| self.emit(Inst::Save(slot)));
        self.emit(Inst::StepBack { min: branch.min, max: branch.max });
        self.context.target = target.map(|slot| (slot, branch.max.saturating_mul(4)));
        self.node(&branch.body, First::ANYTHING);
        self.context.target = None;
        target.map(|slot| self.emit(Inst::AtSaved(slot)));
    }
}
