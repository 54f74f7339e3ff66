//! Azure Pipelines. Its prefix is a time alone, and each task's log starts with a header.
//!
//! Source: `StepsRunner.cs` in microsoft/azure-pipelines-agent.

use crate::input::render::notes::Event;

pub const OPENINGS: &[[u8; 3]] = &[*b"##["];

pub fn header(line: &[u8]) -> Option<Event> {
    line.strip_prefix(b"##[section]Starting: ").map(|title| Event::Start(title.into()))
}

#[cfg(test)]
mod tests {
    use super::super::cases::{check, name};
    use super::*;

    #[test]
    fn forms() {
        check(&[
            ("@ ##[section]Starting: Build\r", "##[section]Starting: Build", &[Event::Start(name("Build"))]),
            ("@ ##[section]Finishing: Build", "##[section]Finishing: Build", &[]),
        ]);
    }
}
