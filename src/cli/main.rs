//! The `pyre` command.
//!
//! `args` makes a `job`; `input` turns what it names into blocks of whole subjects; the `pipeline` gives those to one
//! of the `commands`, on every core; and `output` makes rows or edits of the results. `matching` and `system` serve
//! them all.

mod args;
mod commands;
mod input;
mod job;
mod matching;
#[cfg(unix)]
mod memory;
mod output;
mod pipeline;
mod system;

use std::process::ExitCode;

use anyhow::Result;

use crate::commands::{Differ, Editor, Escaper, Finder, Redactor, SectionLister, Splitter, Stats, Substituter};
use crate::input::walk::Editing;
use crate::job::{Job, Redact, Run, Sub, Task};
use crate::pipeline::Totals;
use crate::system::exit_status::{self, Meaning, Status};
use crate::system::{Stdout, doubts, report};

// The unwinder, which only a panic's backtrace needs. Loading it as a shared library takes a tenth of a short run.
#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
#[link(name = "gcc_eh", kind = "static")]
#[allow(unsafe_code)]
unsafe extern "C" {}

fn main() -> ExitCode {
    end_on_panic();
    let status = args::parse().and_then(perform).unwrap_or_else(|error| {
        report::usage_error(report::cause(&error));
        Status::Error
    });
    matching::debug_report().iter().for_each(|line| report::line(format_args!("pyre: debug: {line}")));
    ExitCode::from(status as u8)
}

/// A panic ends the process in every kind of build. If one thread unwound, the others would wait for its block for ever.
fn end_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        #[cfg(unix)]
        memory::exit_if_a_thread_lacks_memory(panic);
        report(panic);
        std::process::abort();
    }));
}

fn perform(job: Job) -> Result<Status> {
    match job {
        // Left for the system to free, which is quicker about it than dropping 200,000 patterns one by one.
        Job::Run(run, task) => process_inputs(&run, Box::leak(task)),
        Job::Explain(job) => Ok(if commands::explain(&job)? { Status::Success } else { Status::Negative }),
        Job::Print(text) => {
            Stdout::print(&text);
            Ok(Status::Success)
        }
        Job::SelectsNothing(run) => Ok(status(&run, &Totals::default())),
    }
}

fn process_inputs(run: &Run, task: &'static Task) -> Result<Status> {
    if run.is_strict || run.status == Meaning::SuccessUnlessSelected {
        exit_status::note_gate(run.status);
    }
    let edits = Stats::default();
    let totals = match task {
        Task::Find(find) => pipeline::run(run, &Finder::new(find)?),
        Task::Split(split) => pipeline::run(run, &Splitter::new(split)?),
        Task::Sub(sub) => match run.input.editing {
            None => pipeline::run(run, &Substituter::new(sub)?),
            Some(Editing::InPlace { .. }) => pipeline::run(run, &Editor::new(sub, &edits)?),
            Some(Editing::Diff) => pipeline::run(run, &Differ::new(sub, &edits)?),
        },
        Task::Redact(redact) => pipeline::run(run, &Redactor::new(redact, run.input.editing.as_ref().map(|_| &edits))?),
        Task::Sections(contents) => pipeline::run(run, &SectionLister::new(contents, run.input.sections.job.is_some())),
        Task::Escape(escape) => pipeline::run(run, &Escaper(escape)),
    };
    if matches!(task, Task::Sub(Sub { stats: true, .. }) | Task::Redact(Redact { stats: true, .. })) {
        let (replacements, files) = match run.input.editing {
            Some(_) => (edits.replacements(), edits.changed_files()),
            None => (totals.found, totals.inputs_with_finds),
        };
        report::line(format_args!("{} in {}", counted(replacements, "replacement"), counted(files, "file")));
    }
    run.advice.iter().filter(|advice| advice.applies(totals.observed)).for_each(|advice| advice.doubt.clone().record());
    Ok(status(run, &totals))
}

/// Shows the doubts about a run that has selected nothing, too.
fn status(run: &Run, totals: &Totals) -> Status {
    let has_selected = totals.found > 0;
    let is_in_doubt = !has_selected && doubts::settle();
    // As in grep, a match under `-q` outweighs an error in another input.
    let is_excused = totals.answered && run.status == Meaning::SuccessIfSelected;
    if is_in_doubt || (totals.failed && !is_excused) { Status::Error } else { run.status.status(has_selected) }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
