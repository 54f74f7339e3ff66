//! The spans that a set of rules replaces. Those that overlap are merged, so that no part of any is left.

use std::ops::ControlFlow::Continue;
use std::ops::Range;

use pyre_engine::block::Found;

use crate::commands::common::Part;
use crate::job::Pair;
use crate::matching::Scanners;
use crate::pipeline::Stop;

#[derive(Default)]
pub struct MergedSpans {
    pub spans: Vec<Merged>,
    /// Those of each match in turn, from group 0.
    groups: Vec<Option<Range<usize>>>,
}

/// A span to replace, and the first match in it.
pub struct Merged {
    pub span: Range<usize>,
    pub rule: usize,
    /// Where its groups start. An earlier match has a lower one.
    first_group: usize,
}

impl MergedSpans {
    /// Finds those of `part`. After an error, it has those of the subjects before that.
    pub fn find(&mut self, pair: &Pair, scanners: &mut Scanners, part: &Part) -> Result<(), Stop> {
        let result = part.matches(scanners, |found| {
            self.add(pair, &found);
            Continue(())
        });
        self.spans.sort_by_key(|merged| merged.span.start);
        self.spans.dedup_by(|next, kept| {
            let overlaps = next.span.start < kept.span.end || next.span.start == kept.span.start;
            if overlaps {
                kept.span.end = kept.span.end.max(next.span.end);
                (kept.first_group, kept.rule) = (kept.first_group, kept.rule).min((next.first_group, next.rule));
            }
            overlaps
        });
        if let Some(most) = pair.most_spans {
            let (mut subject_end, mut left) = (None, 0);
            self.spans.retain(|merged| {
                if subject_end.is_none_or(|end| merged.span.start > end) {
                    (subject_end, left) = (Some(part.separator.subject_at(part.text, merged.span.start).end), most);
                }
                left.checked_sub(1).map(|fewer| left = fewer).is_some()
            });
        }
        result
    }

    fn add(&mut self, pair: &Pair, found: &Found) {
        let rule = found.pattern();
        let group = pair.groups.as_ref().and_then(|groups| found.group(groups[rule]));
        let span = group.unwrap_or(found.span());
        // A lookaround can capture text although its match is empty.
        if span.is_empty() && found.span().is_empty() {
            return;
        }
        self.spans.push(Merged { span, rule, first_group: self.groups.len() });
        self.groups.extend((0..=pair.patterns.list[rule].groups()).map(|number| found.group(number)));
    }

    /// A group of the span's first match, which its rule must have.
    pub fn group(&self, merged: &Merged, number: usize) -> Option<Range<usize>> {
        self.groups[merged.first_group + number].clone()
    }
}
