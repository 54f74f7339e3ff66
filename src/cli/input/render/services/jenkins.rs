//! Jenkins: the Timestamper's prefix, and the lines that a pipeline prints where a block starts or ends.
//!
//! Which branch of `parallel` wrote a line is kept beside the log, and is not in its text.
//!
//! Sources: `GlobalDecorator.java` in the Timestamper plugin, and `NewNodeConsoleNote.java` in workflow-job.

use crate::input::render::notes::{Event, Key};
use crate::input::render::prefix::{Prefix, after_space};
use crate::input::render::time::Stamp;

/// Neither is the name of another service's section, since those have no spaces.
const END_OF_STAGE: &[u8] = b"// stage";
const END_OF_PARALLEL: &[u8] = b"// parallel";

pub const OPENINGS: &[[u8; 3]] = &[*b"[Pi"];

/// Reads `[2019-03-01T10:00:00.123Z] `.
#[inline(always)]
pub fn prefix(text: &[u8]) -> Option<Prefix> {
    let stamp = Stamp::read(text.strip_prefix(b"[")?).filter(|stamp| stamp.is_utc && stamp.decimals == 3)?;
    let time = 1..1 + stamp.length;
    let rest = after_space(text[time.end..].strip_prefix(b"]")?)?;
    Some(Prefix { length: text.len() - rest.len(), time, ..Prefix::default() })
}

/// Whether `text` may be the start of that prefix, and lacks its space.
pub fn is_unfinished_prefix(text: &[u8]) -> bool {
    text.strip_prefix(b"[").is_some_and(|rest| Stamp::may_start_with(rest.strip_suffix(b"]").unwrap_or(rest)))
}

pub fn header(line: &[u8]) -> Option<Event> {
    Some(match line.strip_prefix(b"[Pipeline] ")? {
        b"Start of Pipeline" => Event::Restart,
        b"parallel" => Event::StartParallel(Key::of(END_OF_PARALLEL)),
        END_OF_PARALLEL => Event::EndInner(Key::of(END_OF_PARALLEL)),
        END_OF_STAGE => Event::Close(Key::of(END_OF_STAGE)),
        block => Event::Open(block.strip_prefix(b"{ (")?.strip_suffix(b")")?.into(), Key::of(END_OF_STAGE)),
    })
}

#[cfg(test)]
mod tests {
    use super::super::cases::{check, key, name};
    use super::*;

    #[test]
    fn forms() {
        let (stage, parallel) = (key("// stage"), key("// parallel"));
        check(&[
            ("[2019-03-01T10:00:00.123Z]  x", " x", &[]),
            ("[2019-03-01T10:00:00Z] x", "[2019-03-01T10:00:00Z] x", &[]),
            ("\x1b[8mha:AA\x1b[0m[Pipeline] { (A (b))", "[Pipeline] { (A (b))", &[Event::Open(name("A (b)"), stage)]),
            ("[Pipeline] {\n[Pipeline] }", "[Pipeline] {\n[Pipeline] }", &[]),
            ("[Pipeline] // stage\r", "[Pipeline] // stage", &[Event::Close(stage)]),
            ("[Pipeline] parallel", "[Pipeline] parallel", &[Event::StartParallel(parallel)]),
            ("[Pipeline] // parallel", "[Pipeline] // parallel", &[Event::EndInner(parallel)]),
            ("[Pipeline] Start of Pipeline", "[Pipeline] Start of Pipeline", &[Event::Restart]),
        ]);
    }
}
