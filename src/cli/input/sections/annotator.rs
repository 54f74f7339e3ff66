//! Makes a block's [`Annotations`] of what rendering has noted, and of what the user's own patterns find.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;
use std::sync::Arc;

use pyre_engine::block::GaveUp;

use super::names::Names;
use super::options::Options;
use super::outline::{Change, Outline};
use super::ranges::{self, Ranges};
use crate::input::blocks::{Annotations, Block, Fault, Layout, Name, SourceBlock, Stretch};
use crate::input::observations::Observations;
use crate::input::render::{self, Event, Placed, Script};
use crate::matching::Scanners;

/// One thread's means to annotate blocks.
pub struct Annotator<'a> {
    options: &'a Options,
    section_start: Option<Scanners<'a>>,
    titles: Names<'a>,
    jobs: Names<'a>,
    ranges: Ranges<'a>,
    /// What the last block to be prepared does to an outline.
    events: Vec<Placed<Event<Arc<Name>>>>,
    member_job: Option<Arc<Name>>,
    annotations: Annotations,
}

impl<'a> Annotator<'a> {
    /// None, if there is nothing to annotate.
    pub fn new(options: &'a Options, rendering: &render::Options) -> Option<Annotator<'a>> {
        (options.needs_outline() || rendering.is_ci()).then(|| Annotator {
            options,
            section_start: options.section_start.as_ref().map(Scanners::new),
            titles: Names::new(options.section.as_ref()),
            jobs: Names::new(options.job.as_ref()),
            ranges: Ranges::new(options),
            events: Vec::new(),
            member_job: None,
            annotations: Annotations::default(),
        })
    }

    /// Whether [`advance`](Self::advance) must get the outline that the earlier blocks left, and not just any.
    pub fn needs_outline(&self) -> bool {
        self.options.needs_outline()
    }

    /// Does all that needs no earlier block, and says which patterns matched. If one gives up, the block is cut short.
    pub fn prepare(&mut self, taken: &mut SourceBlock) -> Observations {
        loop {
            match self.scan(taken) {
                Ok(seen) => return seen,
                Err(Placed { at, item }) => taken.end_at(taken.block.subject_at(at).start, Fault::GaveUp(item)),
            }
        }
    }

    fn scan(&mut self, taken: &SourceBlock) -> Result<Observations, Placed<GaveUp>> {
        let (block, notes, mut seen) = (&taken.block, taken.notes, Observations::empty());
        let (text, separator) = (block.text, block.origin.separator());
        let member_job = block.origin.job.as_ref().filter(|_| taken.index == 0 && self.needs_outline());
        self.member_job =
            member_job.map(|job| self.jobs.make(job)).transpose().map_err(|item| Placed { at: 0, item })?;

        self.events.clear();
        self.find_own_headers(block)?;
        let own_headers = self.events.len();
        seen.set(Observations::SECTION_START, own_headers > 0);
        for &Placed { at, ref item } in notes.events.iter().take_while(|event| event.at < text.len()) {
            let item = item.try_map(|title| self.titles.make(title), |job| self.jobs.make(job));
            self.events.push(Placed { at, item: item.map_err(|item| Placed { at, item })? });
        }
        if own_headers > 0 && own_headers < self.events.len() {
            self.events.sort_by_key(|event| event.at);
        }
        self.ranges.scan(block).map_err(|item| Placed { at: item.offset(), item })?;

        let line_end = |start: usize| start + separator.subject_at(&text[start..], 0).end;
        let Annotations { times, joins, .. } = &mut self.annotations;
        times.clear();
        times.extend(
            (notes.times.iter().take_while(|time| time.at < text.len()))
                .map(|time| (time.at..line_end(time.at), time.item)),
        );
        joins.clear();
        for join in notes.joins.iter().take_while(|join| join.at < text.len()) {
            joins.extend(std::iter::repeat_n(line_end(join.at), join.item));
        }
        Ok(seen)
    }

    /// The lines that the user's own pattern matches. The title is group 1, or else the line.
    fn find_own_headers(&mut self, block: &Block) -> Result<(), Placed<GaveUp>> {
        let Some(scanners) = &mut self.section_start else { return Ok(()) };
        let (text, separator, mut result) = (block.text, block.origin.separator(), Ok(()));
        let scanned = scanners.get(separator).matches(text, |found| {
            let line = separator.subject_at(text, found.span().start);
            result = (self.titles.make(&text[found.group(1).unwrap_or(line.start..line.end)]))
                .map(|title| self.events.push(Placed { at: line.start, item: Event::Start(title) }))
                .map_err(|item| Placed { at: line.start, item });
            if result.is_ok() { Continue(()) } else { Break(()) }
        });
        result.and(scanned.map_err(|item| Placed { at: item.offset(), item }))
    }

    /// Takes the `outline` past the block that was last prepared, and says what was seen of the wanted jobs and sections.
    pub fn advance(&mut self, outline: &mut Outline, block: &Block) -> Observations {
        let mut seen = self.find_stretches(outline, block);
        let is_wanted = |name: &Option<Arc<Name>>| name.as_ref().is_some_and(|name| name.is_wanted);
        for Placed { item: Stretch { section, job, .. }, .. } in &self.annotations.stretches {
            seen |= if is_wanted(section) { Observations::SECTION } else { Observations::empty() };
            seen |= if is_wanted(job) { Observations::JOB } else { Observations::empty() };
        }
        let options = self.options;
        let is_kept = |stretch: &Stretch| {
            (options.job.is_none() || is_wanted(&stretch.job)) && !(options.omits_scripts && stretch.is_script)
        };
        // Another job's line, or a script's, is no end of a range. A line of another section may be.
        if options.has_range() && (options.job.is_some() || options.omits_scripts) {
            self.ranges.keep_within(&self.runs_of(block, is_kept));
        }
        seen.set(Observations::FROM, self.ranges.has_opening());
        let ranges = options.has_range().then(|| self.ranges.in_block(block, &mut outline.has_crossed));
        let wanted = (options.selects_stretches() || options.separates_jobs).then(|| {
            self.runs_of(block, |stretch| {
                is_kept(stretch) && (options.section.is_none() || is_wanted(&stretch.section))
            })
        });
        self.annotations.base = block.offset;
        self.annotations.range_end = (ranges.as_ref())
            .filter(|_| options.has_one_range() && outline.has_crossed)
            .map(|ranges| ranges.last().map_or(0, |range| range.end));
        let mut scope = match (ranges, wanted) {
            (Some(ranges), Some(wanted)) => Some(ranges::intersection(&ranges, &wanted)),
            (ranges, wanted) => ranges.or(wanted),
        };
        if let Some(scope) = scope.as_mut().filter(|_| options.separates_jobs) {
            let changes = self.annotations.stretches.windows(2).filter(|pair| pair[0].item.job != pair[1].item.job);
            *scope = ranges::cut_at(scope, changes.map(|pair| subject_start_from(block, pair[1].at)));
        }
        self.annotations.scope = scope;
        seen
    }

    fn find_stretches(&mut self, outline: &mut Outline, block: &Block) -> Observations {
        let (stretches, mut seen) = (&mut self.annotations.stretches, Observations::empty());
        outline.member_job = self.member_job.take().or(outline.member_job.take());
        stretches.clear();
        stretches.push(Placed { at: 0, item: outline.stretch(false) });
        for Placed { mut at, item } in self.events.drain(..) {
            let script = if let Event::Script(script) = item { Some(script) } else { None };
            if script == Some(Script::Last) {
                // It is the last event of its line, and the line is still in the script.
                at += block.origin.separator().subject_at(&block.text[at..], 0).next;
            }
            let was_script = outline.is_script;
            let change = outline.follow(item, self.section_start.is_some());
            if was_script && script.map_or(!outline.is_script, |script| script != Script::Last) {
                seen |= Observations::UNENDED_SCRIPT;
            }
            seen |= if change == Change::WantedBranchMissed { Observations::BRANCH } else { Observations::empty() };
            // A line with several markers is in the section that is open at its end.
            let was_first = stretches.pop_if(|last| last.at == at).is_some_and(|last| last.item.is_first);
            if at < block.text.len() {
                stretches.push(Placed { at, item: outline.stretch(was_first || change == Change::Begun) });
            }
        }
        if block.last && outline.is_script {
            seen |= Observations::UNENDED_SCRIPT;
        }
        seen.set(
            Observations::UNENDED_ACTION,
            outline.had_unended_action || (block.last && outline.action_hides_header()),
        );
        seen
    }

    /// Those of the block that was last advanced over.
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// The subjects in the stretches that `count`. A record is in the stretch of its first line.
    fn runs_of(&self, block: &Block, count: impl Fn(&Stretch) -> bool) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        for (range, _) in self.annotations.each_stretch(block.text.len()).filter(|(_, stretch)| count(stretch)) {
            ranges::join(&mut runs, subject_start_from(block, range.start)..subject_start_from(block, range.end));
        }
        runs
    }
}

/// Where the first line or record starts that does not start before the line `at`.
fn subject_start_from(block: &Block, at: usize) -> usize {
    let Layout::Records(records) = block.layout else { return at };
    records.get(records.partition_point(|record| record.start < at)).map_or(block.text.len(), |record| record.start)
}
