//! GitHub Actions: a job's log, and the names in the zip of a run. Its prefix is a time alone.
//!
//! Sources: `ScriptHandler.cs` and the tests of `CompositeActionHandler.cs` in actions/runner, and for the zip
//! `pkg/cmd/run/view/logs.go` in cli/cli.

use bstr::ByteSlice;

use crate::input::render::notes::{Event, Key, Script};

const GROUP: &[u8] = b"##[group]";
const CLEANUP: &[u8] = b"Post job cleanup.";

pub const OPENINGS: &[[u8; 3]] = &[*b"##[", *b"Pos"];

/// The steps of a composite action have headers like any other, between a `start-action` and its `end-action`.
pub fn header(line: &[u8]) -> Option<Event> {
    if let Some(properties) = line.strip_prefix(b"##[start-action ") {
        Some(Event::StartInner(action_id(properties)))
    } else if let Some(properties) = line.strip_prefix(b"##[end-action ") {
        Some(Event::EndInner(action_id(properties)))
    } else {
        step_title(line).or((line == CLEANUP).then_some(line)).map(|title| Event::Start(title.into()))
    }
}

fn step_title(line: &[u8]) -> Option<&[u8]> {
    line.strip_prefix(GROUP).filter(|title| title.starts_with(b"Run "))
}

/// Reads `display=NAME;id=ID]`. The runner escapes `;` and `]` in the values.
fn action_id(properties: &[u8]) -> Key {
    let mut properties = properties.split(|byte| matches!(byte, b';' | b']'));
    Key::of(properties.find_map(|property| property.strip_prefix(b"id=")).unwrap_or_default())
}

/// A step's first group has its script and its inputs. Groups do not nest, so another one ends it too.
pub fn script(line: &[u8]) -> Option<Script> {
    match () {
        () if step_title(line).is_some() => Some(Script::First),
        () if line == b"##[endgroup]" => Some(Script::Last),
        () => (line.starts_with(GROUP) || line == CLEANUP).then_some(Script::Outside),
    }
}

/// What a member of a run's zip has of its job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MemberKind {
    /// `3_JOB.txt`: all of its lines. The number may be negative.
    Job,
    /// `JOB/2_STEP.txt`: the lines of one step, which the job's own member has too.
    Step,
    /// `JOB/system.txt`: how a runner was found.
    System,
}

/// The job whose lines are in the member at `path`, which may lead through inner zips.
pub fn job_of_member(path: &[u8]) -> Option<(&[u8], MemberKind)> {
    fn after_number(file: &[u8]) -> Option<&[u8]> {
        let (number, name) = file.strip_prefix(b"-").unwrap_or(file).split_once_str("_")?;
        (!number.is_empty() && number.iter().all(u8::is_ascii_digit)).then_some(name)
    }
    let path = path.rsplit_once_str(".zip/").map_or(path, |(_, inner)| inner).strip_suffix(b".txt")?;
    match path.split_once_str("/") {
        None => Some((after_number(path)?, MemberKind::Job)),
        Some((job, b"system")) => Some((job, MemberKind::System)),
        Some((job, step)) => (!after_number(step)?.contains(&b'/')).then_some((job, MemberKind::Step)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::cases::{check, key, name};
    use super::*;

    #[test]
    fn forms() {
        let [first, last, outside] = [Script::First, Script::Last, Script::Outside].map(Event::Script);
        let (start, end) = ("##[start-action display=a id=b;id=c.d]", "##[end-action id=c.d;outcome=success]");
        check(&[
            ("@  x", " x", &[]),
            ("\u{feff}@ x", "x", &[]),
            ("@\r", "", &[]),
            ("@ @ x", "2025-03-01T10:00:01.1000000Z x", &[]),
            ("@ ##[group]Run \x1b[1mmake", "##[group]Run make", &[Event::Start(name("Run make")), first]),
            ("@ ##[endgroup]\r", "##[endgroup]", &[last]),
            ("@ ##[group]Running", "##[group]Running", std::slice::from_ref(&outside)),
            ("@ Post job cleanup.", "Post job cleanup.", &[Event::Start(name("Post job cleanup.")), outside.clone()]),
            ("@ Post job cleanup. x", "Post job cleanup. x", &[]),
            (start, start, &[Event::StartInner(key("c.d"))]),
            (end, end, &[Event::EndInner(key("c.d"))]),
        ]);
    }

    #[test]
    fn members() {
        for (path, expected) in [
            ("3_test (mac).txt", Some(("test (mac)", MemberKind::Job))),
            ("-2147483648_a_b.txt", Some(("a_b", MemberKind::Job))),
            ("1_a/2_Run make.txt", Some(("1_a", MemberKind::Step))),
            ("lint/system.txt", Some(("lint", MemberKind::System))),
            ("runs/7.zip/0_lint.txt", Some(("lint", MemberKind::Job))),
            ("job/2.txt", None),
            ("a/1_b/2_c.txt", None),
            ("test_1.txt", None),
            ("1_a.log", None),
        ] {
            assert_eq!(job_of_member(path.as_bytes()), expected.map(|(job, kind)| (job.as_bytes(), kind)), "{path}");
        }
    }
}
