//! Many patterns in ranked order, applied in one pass.

use std::borrow::Cow;
use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, OnceLock};

use super::match_object::Match;
use super::pattern::Pattern;
use super::pool::Pool;
use super::template::Template;
use super::text::Text;
use crate::analysis::{Function, Options, Separator};
use crate::search::{Found, RankedSearcher};
use crate::strategy::{Goal, Report, SetMatchers};
use crate::syntax::Error;
use crate::syntax::tree::SharedTree;

/// A list of patterns, its *rules*, that gives the answers of a loop over them at about the cost of one.
///
/// A rule's *rank* is its index. It is compiled when a subject first has one of its literals. Clones share all that.
/// [`Query::ranked`](crate::block::Query::ranked) does the same for many subjects at once.
///
/// ```
/// use pyre_engine::{Pattern, PatternSet};
///
/// let set = PatternSet::new([Pattern::new(r"killed (?P<pid>\d+)")?, Pattern::new(r"error: \w+")?])?;
/// let first = set.search("error: killed 7")?.unwrap();
/// assert_eq!((first.rule, &first.found["pid"]), (0, "7"));
/// assert_eq!(set.matching_rules("error: killed 7")?, [0, 1]);
/// assert_eq!(set.sub("*", "an error: killed 7 jobs")?, "an * jobs");
/// # Ok::<(), pyre_engine::Error>(())
/// ```
///
/// A method fails as those of a [`Pattern`] do, if a rule runs out of its work budget. The message names its rank.
pub struct PatternSet<S: ?Sized + Text = str> {
    rules: Arc<[Pattern<S>]>,
    /// For each of `search`, `match`, `fullmatch` and `findall`.
    pools: Arc<[OnceLock<Pool<SetMatchers, RankedSearcher>>; FUNCTIONS]>,
}

const FUNCTIONS: usize = Function::FindAll as usize + 1;

/// The match of one rule of a [`PatternSet`].
#[derive(Debug)]
#[non_exhaustive]
pub struct RuleMatch<'s, S: ?Sized + Text = str> {
    /// The rule's rank.
    pub rule: usize,
    /// Its match.
    pub found: Match<'s, S>,
}

impl<S: ?Sized + Text> PatternSet<S> {
    /// Each rule keeps its own flags, dialect and group numbers. The work budget is the lowest that any was built with.
    ///
    /// # Errors
    /// If text and bytes patterns are mixed.
    pub fn new(rules: impl IntoIterator<Item = Pattern<S>>) -> Result<PatternSet<S>, Error> {
        let rules: Arc<[Pattern<S>]> = rules.into_iter().collect();
        if rules.iter().any(|rule| rule.tree().unit != rules[0].tree().unit) {
            return Err(Error::new("text patterns and bytes patterns cannot share a set"));
        }
        Ok(PatternSet { rules, pools: Arc::default() })
    }

    /// The patterns, by rank.
    pub fn rules(&self) -> &[Pattern<S>] {
        &self.rules
    }

    /// The first match of the first rule that has any, wherever that lies.
    pub fn search<'s>(&self, subject: &'s S) -> Result<Option<RuleMatch<'s, S>>, Error> {
        Ok(self.all(Function::Search, subject)?.pop())
    }

    /// The match of the first rule that matches at the subject's start.
    pub fn r#match<'s>(&self, subject: &'s S) -> Result<Option<RuleMatch<'s, S>>, Error> {
        Ok(self.all(Function::Match, subject)?.pop())
    }

    /// The match of the first rule that matches the whole subject.
    pub fn fullmatch<'s>(&self, subject: &'s S) -> Result<Option<RuleMatch<'s, S>>, Error> {
        Ok(self.all(Function::FullMatch, subject)?.pop())
    }

    /// Every rule's own matches, by their starts and then by rank. Those of different rules may overlap.
    pub fn findall<'s>(&self, subject: &'s S) -> Result<Vec<RuleMatch<'s, S>>, Error> {
        self.all(Function::FindAll, subject)
    }

    /// The ranks of all the rules that match anywhere, in order.
    pub fn matching_rules(&self, subject: &S) -> Result<Vec<usize>, Error> {
        let mut ranks = Vec::new();
        self.each(Function::FindAll, subject, |found| ranks.push(found.pattern()))?;
        ranks.sort_unstable();
        ranks.dedup();
        Ok(ranks)
    }

    /// Replaces the matches of [`findall`](PatternSet::findall) that are not empty. Those that overlap become one span,
    /// so that no part of any is left, and the template is expanded from the first of them.
    pub fn sub<'s>(&self, template: &S, subject: &'s S) -> Result<Cow<'s, S>, Error> {
        let (text, mut new_text, mut done) = (subject.as_ref(), Vec::new(), 0);
        for RuleMatch { rule, found } in self.findall(subject)? {
            let Range { start, end } = found.span();
            if start >= done && start < end {
                new_text.extend_from_slice(&text[done..start]);
                let template = Template::new(&self.rules[rule], template)?;
                template.append(&mut new_text, |number| found.group(number).map(S::as_ref))?;
            }
            done = if start < end { done.max(end) } else { done };
        }
        if done == 0 {
            return Ok(Cow::Borrowed(subject));
        }
        new_text.extend_from_slice(&text[done..]);
        Ok(Cow::Owned(S::from_vec(new_text)))
    }

    /// For each rule, the literals by which it is found. One that has none is searched for in all text, which is slower.
    /// They are written for people, and their form may change.
    pub fn literals(&self) -> Vec<Vec<String>> {
        Report::literals_of_rules(&self.pool(Function::Search).matchers)
    }

    fn all<'s>(&self, function: Function, subject: &'s S) -> Result<Vec<RuleMatch<'s, S>>, Error> {
        let (mut all, window) = (Vec::new(), 0..subject.as_ref().len());
        self.each(function, subject, |found| {
            let rule = found.pattern();
            all.push(RuleMatch { rule, found: Match::new(&self.rules[rule], subject, window.clone(), found) });
        })?;
        Ok(all)
    }

    fn each(&self, function: Function, subject: &S, mut each: impl FnMut(Found)) -> Result<(), Error> {
        let each = &mut |slots: &[usize]| {
            each(Found::new(slots));
            ControlFlow::Continue(())
        };
        let outcome = self.pool(function).with(|searcher| searcher.drain(subject.as_ref(), Goal::Matches, 0, each));
        Ok(outcome.map(drop)?)
    }

    fn pool(&self, function: Function) -> &Pool<SetMatchers, RankedSearcher> {
        self.pools[function as usize].get_or_init(|| {
            let trees: Vec<SharedTree> = self.rules.iter().map(|rule| rule.tree().clone()).collect();
            let step_limit = self.rules.iter().filter_map(Pattern::step_limit).min();
            let options = Options { step_limit, ..Options::new(function, Separator::None) };
            Pool::new(SetMatchers::ranked(&trees, &options), RankedSearcher::new)
        })
    }
}

impl<S: ?Sized + Text> Clone for PatternSet<S> {
    fn clone(&self) -> PatternSet<S> {
        PatternSet { rules: Arc::clone(&self.rules), pools: Arc::clone(&self.pools) }
    }
}

impl<S: ?Sized + Text> fmt::Debug for PatternSet<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("PatternSet").field(&self.rules).finish()
    }
}
