//! Any text, as a replacement, is either refused at a place inside it or expands, in the same way by either means.
#![no_main]

use std::sync::LazyLock;

use pyre_engine::{Builder, Dialect, Pattern, Template};

static PATTERNS: LazyLock<Vec<Pattern<[u8]>>> = LazyLock::new(|| {
    let dialects = [Dialect::Python, Dialect::Pcre, Dialect::Python38, Dialect::Python35, Dialect::Python27];
    let builders = dialects.map(|dialect| Builder::new().dialect(dialect));
    let text = b"(?P<n>a)(b)?(c)";
    builders.iter().flat_map(|builder| [builder.utf8(text), builder.bytes(text)]).map(Result::unwrap).collect()
});

const GROUPS: [Option<&[u8]>; 4] = [Some(b"\xC3\x9F\xFFz"), Some(b"A"), None, Some(b"")];

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    for pattern in PATTERNS.iter() {
        match Template::new(pattern, text) {
            Err(error) => assert!(error.pos().is_none_or(|pos| pos <= text.len()) && !error.to_string().is_empty()),
            Ok(template) => {
                let mut expansion = Vec::new();
                let outcome = template.append(&mut expansion, |number| GROUPS[number]);
                assert!(outcome.is_ok() || pattern.dialect() == Dialect::Python27);
                assert!(text.contains(&b'\\') || text.contains(&b'$') || expansion == text);
                if let Some((texts, groups)) = template.as_plain() {
                    let groups = groups.iter().map(|&number| GROUPS[number].unwrap_or_default()).chain([&[][..]]);
                    assert_eq!(
                        texts.iter().zip(groups).flat_map(|(&text, group)| [text, group]).collect::<Vec<_>>().concat(),
                        expansion
                    );
                }
            }
        }
    }
});
