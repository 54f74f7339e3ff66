//! The sets that PCRE2's `\p{..}` and `[:name:]` stand for.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use unicode_script::{Script, ScriptExtension, UnicodeScript};

use super::tables::categories::RUNS;
use super::{Alphabet, CharSet, Class, MAX_CHAR};

/// The characters whose general category starts with one of `prefixes`.
pub(super) fn categories(prefixes: &[&str]) -> CharSet {
    let lasts = RUNS.iter().skip(1).map(|&(next, _)| next - 1).chain([MAX_CHAR]);
    let wanted = |category: &[u8]| {
        prefixes.iter().any(|prefix| {
            category.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
        })
    };
    CharSet::new(RUNS.iter().zip(lasts).filter(|(run, _)| wanted(&run.1)).map(|(run, last)| (run.0, last)))
}

/// The set of `\p{name}` or, if `negated`, of `\P{name}`.
pub(crate) fn property(name: &str, negated: bool) -> Option<CharSet> {
    let name = loose(name);
    shared(format!("p{name}"), negated, || find_property(&name))
}

/// The set of `[:name:]` or, if `negated`, of `[:^name:]`.
pub(crate) fn posix_class(name: &str, negated: bool, alphabet: &Alphabet) -> Option<CharSet> {
    match alphabet {
        Alphabet::Pcre => shared(format!("u{name}"), negated, || unicode_posix_class(name)),
        _ => shared(format!("a{name}"), negated, || ascii_posix_class(name)),
    }
}

/// Builds each named set once. Only known names are kept, so the store is bounded.
fn shared(key: String, negated: bool, build: impl FnOnce() -> Option<CharSet>) -> Option<CharSet> {
    static SETS: Mutex<BTreeMap<(String, bool), CharSet>> = Mutex::new(BTreeMap::new());
    let mut sets = SETS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = (key, negated);
    if let Some(set) = sets.get(&key) {
        return Some(set.clone());
    }
    let set = if negated { build()?.complement() } else { build()? };
    sets.insert(key, set.clone());
    Some(set)
}

/// Property names are compared without case, spaces, hyphens and underscores.
fn loose(name: &str) -> String {
    name.to_ascii_lowercase().replace(|c: char| c.is_ascii_whitespace() || c == '-' || c == '_', "")
}

fn find_property(name: &str) -> Option<CharSet> {
    if let Some((kind, value)) = name.split_once([':', '=']) {
        return match kind {
            "sc" | "script" => script(value, false),
            "scx" | "scriptextensions" => script(value, true),
            _ => None,
        };
    }
    let having = |test: fn(char) -> bool| CharSet::new(assigned().filter(|&c| test(c)).map(|c| (c.into(), c.into())));
    Some(match name {
        "" => return None,
        "any" => CharSet::all(),
        "l&" | "lc" => categories(&["Lu", "Ll", "Lt"]),
        "xan" => categories(&["L", "N"]),
        "xsp" | "xps" => Alphabet::Pcre.set(Class::Space, false),
        "xwd" => Alphabet::Pcre.set(Class::Word, false),
        "xuc" => CharSet::new([(0x24, 0x24), (0x40, 0x40), (0x60, 0x60), (0xA0, 0xD7FF), (0xE000, MAX_CHAR)]),
        "ascii" => ascii_posix_class("ascii")?,
        "ahex" | "asciihexdigit" => ascii_posix_class("xdigit")?,
        "alpha" | "alphabetic" => having(char::is_alphabetic),
        "lower" | "lowercase" => having(char::is_lowercase),
        "upper" | "uppercase" => having(char::is_uppercase),
        "space" | "wspace" | "whitespace" => having(char::is_whitespace),
        _ => return Some(categories(&[name])).filter(|set| !set.is_empty()).or_else(|| script(name, true)),
    })
}

/// The characters that have a script: all but the unassigned, private and surrogate ones.
fn assigned() -> impl Iterator<Item = char> {
    let ranges = categories(&["Cn", "Co", "Cs"]).complement().ranges().to_vec();
    ranges.into_iter().flat_map(|(first, last)| first..=last).filter_map(char::from_u32)
}

/// Neighbouring characters with the same script and script extensions.
struct ScriptRun {
    range: (u32, u32),
    script: Script,
    extensions: ScriptExtension,
}

fn script(name: &str, with_extensions: bool) -> Option<CharSet> {
    static SCRIPT_RUNS: OnceLock<Vec<ScriptRun>> = OnceLock::new();
    if matches!(name, "unknown" | "zzzz") {
        return Some(categories(&["Cn", "Co", "Cs"]));
    }
    let runs = SCRIPT_RUNS.get_or_init(|| {
        let mut runs: Vec<ScriptRun> = Vec::new();
        for character in assigned() {
            let (code, script, extensions) = (character.into(), character.script(), character.script_extension());
            match runs.last_mut() {
                Some(run) if (run.range.1 + 1, run.script, run.extensions) == (code, script, extensions) => {
                    run.range.1 = code
                }
                _ => runs.push(ScriptRun { range: (code, code), script, extensions }),
            }
        }
        runs
    });
    let is_named =
        |script: &Script| [script.full_name(), script.short_name()].into_iter().any(|own| loose(own) == name);
    let wanted = runs.iter().map(|run| run.script).find(is_named)?;
    let is_member = |run: &&ScriptRun| {
        run.script == wanted || with_extensions && run.extensions.iter().any(|other| other == wanted)
    };
    Some(CharSet::new(runs.iter().filter(is_member).map(|run| run.range)))
}

fn ascii_posix_class(name: &str) -> Option<CharSet> {
    let test: fn(&u8) -> bool = match name {
        "alnum" => u8::is_ascii_alphanumeric,
        "alpha" => u8::is_ascii_alphabetic,
        "ascii" => u8::is_ascii,
        "blank" => |byte| matches!(byte, b' ' | b'\t'),
        "cntrl" => u8::is_ascii_control,
        "digit" => u8::is_ascii_digit,
        "graph" => u8::is_ascii_graphic,
        "lower" => u8::is_ascii_lowercase,
        "print" => |byte| matches!(byte, b' '..=b'~'),
        "punct" => u8::is_ascii_punctuation,
        "upper" => u8::is_ascii_uppercase,
        "xdigit" => u8::is_ascii_hexdigit,
        "space" => return Some(Alphabet::Ascii.set(Class::Space, false)),
        "word" => return Some(Alphabet::Ascii.set(Class::Word, false)),
        _ => return None,
    };
    Some(CharSet::of_bytes(|byte| test(&byte)))
}

fn unicode_posix_class(name: &str) -> Option<CharSet> {
    let visible =
        || categories(&["L", "M", "N", "P", "S", "Cf"]).difference(&CharSet::new([(0x61C, 0x61C), (0x2066, 0x2069)]));
    Some(match name {
        "alnum" => categories(&["L", "N"]),
        "alpha" => categories(&["L"]),
        "blank" => Alphabet::Pcre.set(Class::HorizontalSpace, false),
        "cntrl" => categories(&["Cc"]),
        "digit" => categories(&["Nd"]),
        "graph" => visible().difference(&CharSet::single(0x180E)),
        "lower" => categories(&["Ll"]),
        "print" => visible().union(&categories(&["Zs"])),
        "punct" => categories(&["P"]).union(&ascii_posix_class("punct")?),
        "space" => Alphabet::Pcre.set(Class::Space, false),
        "upper" => categories(&["Lu"]),
        "word" => Alphabet::Pcre.set(Class::Word, false),
        _ => return ascii_posix_class(name),
    })
}
