//! Any text, as a pattern in each dialect, is either refused at a place inside it or can be explained and run.
#![no_main]

use pyre_engine::block::Extent;
use pyre_engine::{Builder, Dialect, Flags};

const DIALECTS: [Dialect; 5] =
    [Dialect::Python, Dialect::Pcre, Dialect::Python38, Dialect::Python35, Dialect::Python27];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&settings, text)) = input.split_first() else { return };
    let flags = [Flags::IGNORECASE, Flags::VERBOSE, Flags::ASCII, Flags::MULTILINE];
    let flags =
        flags.into_iter().enumerate().filter(|(bit, _)| settings >> bit & 1 != 0).map(|(_, flag)| flag).collect();
    for (index, dialect) in DIALECTS.into_iter().enumerate() {
        let builder = Builder::new().dialect(dialect).flags(flags).step_limit(2000);
        match if settings & 16 == 0 { builder.utf8(text) } else { builder.bytes(text) } {
            Err(error) => assert!(error.pos().is_none_or(|pos| pos <= text.len()) && !error.to_string().is_empty()),
            // The dialects share all that comes after the parser, so one of them is enough for that.
            Ok(pattern) if index == usize::from(settings >> 5) => {
                assert!(!pattern.explain(Extent::Any).is_empty());
                _ = pattern.explain_against(b"ab \xC3\xA9\n1\xFF", Extent::Any);
            }
            Ok(_) => {}
        }
    }
});
