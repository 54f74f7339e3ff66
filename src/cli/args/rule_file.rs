//! Reads the TOML of a rule file into entries, and notes all that is wrong or ignored in it.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::io;

use anyhow::{Result, anyhow, bail};
use pyre_engine::MAX_PATTERN_LEN;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::input::small_file;
use crate::matching::Units;
use crate::system::report;

/// Each is spelt in two ways.
const LIST_KEYS: [&str; 2] = ["rule", "rules"];
const NAME_KEYS: [&str; 2] = ["name", "id"];
const PATTERN_KEYS: [&str; 2] = ["pattern", "regex"];
/// These are for people, so ignoring them changes nothing.
const COMMENT_KEYS: [&str; 2] = ["description", "tags"];
/// gitleaks' key for the group that holds the secret.
const SECRET_GROUP_KEY: &str = "secretGroup";
/// Room for as much again as the patterns may take.
const MAX_FILE_BYTES: usize = 2 * MAX_PATTERN_LEN;

/// A table in a file's list of rules.
pub struct Entry {
    pub line: usize,
    pub name: Option<String>,
    /// `Ok(None)` if it has none. An error says what is wrong with the entry.
    pub pattern: Result<Option<String>, String>,
    /// Whether its pattern is under gitleaks' key, and so in RE2's syntax.
    pub is_re2: bool,
    pub secret_group: Option<usize>,
    pub keywords: Vec<String>,
    /// Whether it has gitleaks' key for the names of the files to which it applies.
    pub has_path: bool,
}

/// The entries of the file at `path`, in order. The keys that have no effect are added to `ignored`.
pub fn read(path: &OsStr, ignored: &mut BTreeSet<String>) -> Result<Vec<Entry>> {
    let bytes = read_text(path).map_err(|error| anyhow!("{}: {}", path.display(), report::cause(&error)))?;
    let line_ends: Vec<usize> = memchr::memchr_iter(b'\n', &bytes).collect();
    let line_at = |offset: usize| 1 + line_ends.partition_point(|&end| end < offset);
    let refusal = |offset: usize, what: &str| anyhow!("{}: line {}: {what}", path.display(), line_at(offset));
    let text = str::from_utf8(&bytes).map_err(|error| refusal(error.valid_up_to(), "this is not UTF-8"))?;
    let document = DeTable::parse(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let hint = match error.message().contains("escape") {
            true => "\nhint: between \"double quotes\" TOML itself reads a \\; put a pattern between 'single quotes'",
            false => "",
        };
        refusal(offset, &format!("bad TOML: {}{hint}", error.message()))
    })?;
    let mut entries = Vec::new();
    for (key, value) in document.get_ref() {
        match (LIST_KEYS.contains(&&**key.get_ref()), value.get_ref()) {
            (true, DeValue::Array(list)) => entries.extend(list.iter().map(|table| entry(table, &line_at, ignored))),
            (true, _) => bail!(refusal(key.span().start, &format!("each rule begins with [[{}]]", key.get_ref()))),
            (false, _) => ignore(key.get_ref(), ignored),
        }
    }
    entries.sort_by_key(|entry| entry.line);
    Ok(entries)
}

/// The file as UTF-8 with plain line feeds, however it is encoded.
fn read_text(path: &OsStr) -> io::Result<Vec<u8>> {
    let text = small_file::read(path, MAX_FILE_BYTES, Units::Characters)?.text;
    if text.len() > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it is over the limit of {} MiB for a rule file", MAX_FILE_BYTES >> 20)));
    }
    Ok(if text.contains(&b'\r') { bstr::ByteSlice::replace(&text[..], "\r\n", "\n") } else { text })
}

fn ignore(key: &str, ignored: &mut BTreeSet<String>) {
    if !COMMENT_KEYS.contains(&key) && !ignored.contains(key) {
        ignored.insert(key.to_owned());
    }
}

fn entry(value: &Spanned<DeValue>, line_at: &impl Fn(usize) -> usize, ignored: &mut BTreeSet<String>) -> Entry {
    let DeValue::Table(table) = value.get_ref() else {
        let pattern = Err("it must be a table, with a name and a pattern".to_owned());
        let (line, keywords) = (line_at(value.span().start), Vec::new());
        return Entry { line, name: None, pattern, is_re2: false, secret_group: None, keywords, has_path: false };
    };
    let number = table.get(SECRET_GROUP_KEY).and_then(|value| value.get_ref().as_integer());
    let secret_group = number.and_then(|number| usize::from_str_radix(number.as_str(), number.radix()).ok());
    let is_other = |key: &&str| {
        !(NAME_KEYS.contains(key) || PATTERN_KEYS.contains(key) || (*key == SECRET_GROUP_KEY && secret_group.is_some()))
    };
    table.keys().map(|key| &**key.get_ref()).filter(is_other).for_each(|key| ignore(key, ignored));
    // A file may have both a short `id` and a `name` for people.
    let name = NAME_KEYS.iter().find_map(|&key| table.get(key));
    let patterns = PATTERN_KEYS.map(|key| table.get(key));
    let text = |value: Option<&Spanned<DeValue>>| value.and_then(|value| value.get_ref().as_str()).map(str::to_owned);
    let (given, name_text) = (patterns[0].or(patterns[1]), text(name));
    let pattern = match (&name_text, text(given)) {
        _ if given.is_none() => Ok(None),
        _ if patterns.iter().all(Option::is_some) => Err("it has both a pattern and a regex; keep one"),
        (_, None) => Err("its pattern must be a string"),
        (None, _) if name.is_some() => Err("its name must be a string"),
        (None, _) => Err("it needs a name"),
        (Some(name), _) if name.contains(char::is_control) => Err("its name has a tab or another control character"),
        (_, pattern) => Ok(pattern),
    };
    let line = line_at(given.unwrap_or(value).span().start);
    // To gitleaks, 0 means that no group is named.
    let (secret_group, has_path) = (secret_group.filter(|&group| group > 0), table.contains_key("path"));
    // Keywords only narrow a rule, so it is safe to drop a list of which a part makes no sense.
    let keywords = table.get("keywords").and_then(|list| list.get_ref().as_array()).and_then(|list| {
        list.iter().map(|keyword| text(Some(keyword)).filter(|keyword| !keyword.is_empty())).collect()
    });
    let (pattern, is_re2) = (pattern.map_err(str::to_owned), patterns[1].is_some());
    Entry { line, name: name_text, pattern, is_re2, secret_group, keywords: keywords.unwrap_or_default(), has_path }
}
