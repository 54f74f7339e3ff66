//! Tries one rule of a set at the starts that its literals allow.

use std::ops::Range;
use std::sync::Arc;

use crate::analysis::{ByteSet, Plan, Separator};
use crate::backtrack::{Backtracker, Bounds, GaveUp, Input, Outcome, UNSET};
use crate::strategy::{Counter, Counters, Matchers, SetMatchers};
use crate::syntax::tree::{Kind, Node};
use crate::unicode::{Unit, utf8};

/// The subject in which rules are tried.
#[derive(Clone, Copy)]
pub(super) struct RuleSubject<'a> {
    pub text: &'a [u8],
    pub bounds: Bounds,
    /// Differs from that of every earlier subject.
    pub serial: u64,
    /// A match can start only where the search does.
    pub is_anchored: bool,
}

/// Each rule is made when it is first asked for.
pub(super) struct RuleCache {
    rules: Vec<Option<Box<Rule>>>,
    separator: Separator,
}

pub(super) struct Rule {
    pub matchers: Arc<Matchers>,
    backtracker: Backtracker,
    /// Those of its last attempt.
    slots: Vec<usize>,
    attempts: usize,
    failures: usize,
    /// If the rule begins with an unbounded run: its ASCII members. Once an attempt has failed, one from further inside that
    /// run would fail too.
    leading_run: ByteSet,
    /// These are copied from `matchers`, whose memory a hit would otherwise have to fetch.
    first_bytes: ByteSet,
    is_start_anchored: bool,
    pub is_memoryless: bool,
    reported_slots: Option<usize>,
    /// The serial number of the subject of its last attempt.
    serial: u64,
}

impl RuleCache {
    pub fn new(set: &SetMatchers, separator: Separator) -> RuleCache {
        RuleCache { rules: (0..set.len()).map(|_| None).collect(), separator }
    }

    #[inline]
    pub fn get(&mut self, set: &SetMatchers, rule: u32) -> &mut Rule {
        self.rules[rule as usize].get_or_insert_with(|| Rule::new(set.rule(rule), self.separator))
    }

    pub fn add_counters_to(&self, counters: &mut Counters) {
        for rule in self.rules.iter().flatten() {
            counters.add(Counter::Candidates, rule.attempts);
            counters.add(Counter::Failures, rule.failures);
            counters.add(Counter::CompiledRules, 1);
            counters.add_work_of(&rule.backtracker);
        }
    }
}

impl Rule {
    #[cold]
    fn new(matchers: &Arc<Matchers>, separator: Separator) -> Box<Rule> {
        Box::new(Rule {
            backtracker: matchers.new_backtracker(separator),
            slots: vec![UNSET; matchers.slots()],
            attempts: 0,
            failures: 0,
            leading_run: leading_run(&matchers.plan).unwrap_or_default(),
            first_bytes: matchers.first.bytes,
            is_start_anchored: matchers.plan.is_start_anchored,
            is_memoryless: matchers.plan.is_memoryless(),
            reported_slots: (!matchers.plan.reports_only_span()).then_some(matchers.layout.reported),
            matchers: Arc::clone(matchers),
            serial: u64::MAX,
        })
    }

    /// The first of `starts` at which an attempt could succeed.
    #[inline]
    pub fn next_start(&self, subject: &RuleSubject, starts: Range<usize>) -> Option<usize> {
        let (RuleSubject { text, bounds, .. }, plan) = (*subject, &self.matchers.plan);
        let mut starts = starts.start..starts.end.min(bounds.subject.end);
        if self.is_anchored(subject) {
            starts.end = starts.end.min(bounds.search_start + 1);
        }
        starts.find(|&start| {
            self.first_bytes.contains(text[start])
                && (text[start].is_ascii() || plan.unit == Unit::Byte || utf8::char_start(text, start) == start)
        })
    }

    /// Whether it cannot match after the start of the search.
    #[inline]
    pub fn is_anchored(&self, subject: &RuleSubject) -> bool {
        subject.is_anchored || self.is_start_anchored
    }

    /// The next start to consider, of those before `end`, after an attempt at `start` has failed.
    #[inline]
    pub fn after_failure(&self, subject: &RuleSubject, start: usize, end: usize) -> usize {
        let rest = &subject.text[start..end.min(subject.bounds.subject.end)];
        start + 1 + rest.iter().take_while(|&&byte| self.leading_run.contains(byte)).count()
    }

    /// The end of the match at `start`, if there is one. `start` must not decrease within a subject.
    pub fn attempt(&mut self, subject: &RuleSubject, start: usize) -> Result<Option<usize>, GaveUp> {
        debug_assert!(self.matchers.plan.is_memoryless());
        let Rule { matchers, backtracker, slots, .. } = self;
        let Matchers { plan, programs, .. } = &**matchers;
        if std::mem::replace(&mut self.serial, subject.serial) != subject.serial {
            backtracker.begin_subject(start);
        }
        self.attempts += 1;
        loop {
            match backtracker.backtrack(
                plan,
                programs,
                Input { text: subject.text, bounds: &subject.bounds, start, slots },
            )? {
                Outcome::Matched(end) => return Ok(Some(end)),
                Outcome::Failed | Outcome::SkipTo(_) => {
                    self.failures += 1;
                    return Ok(None);
                }
                Outcome::Postponed => {}
            }
        }
    }

    /// The slots of its last match after the span: those of the groups, `lastindex` and a pattern's index.
    #[inline]
    pub fn other_slots(&self) -> &[usize] {
        self.reported_slots.map_or(&[UNSET; 2], |reported| &self.slots[2..reported])
    }
}

fn leading_run(plan: &Plan) -> Option<ByteSet> {
    let mut node: &Node = Some(&plan.root).filter(|_| plan.referenced.is_empty() && plan.routines.is_empty())?;
    loop {
        node = match &node.kind {
            Kind::Sequence(items) => items.first()?,
            Kind::Group(_, body) => body,
            Kind::Repeat(repeat) if repeat.max.is_none() => {
                let Kind::Set(set) = &repeat.body.kind else { return None };
                return Some(ByteSet::whole_chars(set, plan.unit));
            }
            _ => return None,
        };
    }
}
