//! How a harness that races regex engines calls this library: with the calls that its documentation advises.
//!
//! It is no Cargo target. The harness includes it as a module, and supplies `Job`, `Measure`, `Model` and `over_subjects`.

use std::ops::ControlFlow;

use pyre_engine::block::{Function, Options, Query, Separator};
use pyre_engine::{Builder, Captures, Dialect, Flags, Pattern};

use crate::{Job, Measure, Model, over_subjects};

pub fn compile(job: &Job) -> Measure {
    let flags = if job.ignore_case { Flags::IGNORECASE } else { Flags::empty() };
    let builder = Builder::new().dialect(Dialect::Pcre).flags(flags);
    let make = if job.unicode { Builder::utf8 } else { Builder::bytes };
    let mut patterns: Vec<_> = job.patterns.iter().map(|text| make(&builder, text.as_bytes()).unwrap()).collect();
    match patterns.len() {
        1 => with_pattern(patterns.remove(0), job.model),
        _ => with_query(&patterns, job.model),
    }
}

fn with_pattern(pattern: Pattern<[u8]>, model: Model) -> Measure {
    let mut captures = Captures::new();
    match model {
        Model::Grep => over_subjects(model, move |subject| pattern.is_match(subject).unwrap().into()),
        Model::Count => over_subjects(model, move |subject| pattern.spans(subject).map(Result::unwrap).count()),
        Model::CountSpans => {
            over_subjects(model, move |subject| pattern.spans(subject).map(|span| span.unwrap().len()).sum())
        }
        Model::CountCaptures | Model::GrepCaptures => over_subjects(model, move |subject| {
            let (mut matches, mut groups) = (pattern.finditer(subject), 0);
            while matches.next_into(&mut captures).unwrap() {
                groups += captures.iter().flatten().count();
            }
            groups
        }),
    }
}

fn with_query(patterns: &[Pattern<[u8]>], model: Model) -> Measure {
    let mut options = Options::new(Function::FindAll, Separator::None);
    options.groups = matches!(model, Model::CountCaptures | Model::GrepCaptures);
    options.pattern_index = options.groups;
    let mut scanner = Query::new(patterns, &options).unwrap().scanner();
    if model == Model::Grep {
        return over_subjects(model, move |subject| scanner.count_matching_subjects(subject).unwrap());
    }
    let groups: Vec<usize> = patterns.iter().map(Pattern::groups).collect();
    over_subjects(model, move |subject| {
        let mut total = 0;
        let outcome = scanner.matches(subject, |found| {
            total += match model {
                Model::CountSpans => found.span().len(),
                Model::Count => 1,
                _ => (0..=groups[found.pattern()]).filter(|&group| found.group(group).is_some()).count(),
            };
            ControlFlow::Continue(())
        });
        outcome.map(|()| total).unwrap()
    })
}
