//! GitHub Actions: a job's log, and the names in the zip of a run. Its prefix is a time alone.
//!
//! Sources: `ScriptHandler.cs` and the tests of `CompositeActionHandler.cs` in actions/runner, and for the zip
//! `pkg/cmd/run/view/logs.go` in cli/cli.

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
}
