//! Expands `*` and `?` in paths, which cmd and PowerShell leave to the program.
//!
//! The crates that do this for the whole command line would also expand a pattern such as `a.*`.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use pyre_engine::{Pattern, escape};

/// Each operand that has a wildcard is replaced by its matches, in sorted order. With none it stays, as in a shell.
pub fn expand(operands: Vec<OsString>) -> Vec<OsString> {
    let expand = |operand: OsString| match matches(operand.as_ref()) {
        Some(paths) if !paths.is_empty() => paths.into_iter().map(PathBuf::into_os_string).collect(),
        _ => vec![operand],
    };
    operands.into_iter().flat_map(expand).collect()
}

/// `None` if there is no wildcard.
fn matches(operand: &Path) -> Option<Vec<PathBuf>> {
    operand.components().find_map(wild_name)?;
    let mut paths = vec![PathBuf::new()];
    for component in operand.components() {
        match wild_name(component) {
            Some(name) => {
                let pattern = compile(name)?;
                paths = paths.iter().flat_map(|directory| children(directory, &pattern)).collect();
            }
            None => paths.iter_mut().for_each(|path| path.push(component)),
        }
    }
    paths.retain(|path| path.symlink_metadata().is_ok());
    Some(paths)
}

/// No name on Windows can hold a wildcard, but many hold brackets, which are therefore plain. `\\?\` is no name.
fn wild_name(component: Component<'_>) -> Option<&str> {
    let Component::Normal(name) = component else { return None };
    name.to_str().filter(|name| name.contains(['*', '?']))
}

/// As in a shell, a wildcard does not match the dot that starts a hidden name.
fn compile(name: &str) -> Option<Pattern> {
    let spell = |character: char| match character {
        '*' => ".*".to_owned(),
        '?' => ".".to_owned(),
        _ => escape(character.to_string().as_str()),
    };
    let guard = if name.starts_with('.') { "" } else { r"(?!\.)" };
    Pattern::new(&format!("(?is){guard}{}", name.chars().map(spell).collect::<String>())).ok()
}

fn children(directory: &Path, pattern: &Pattern) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(directory)).into_iter().flatten().flatten();
    let is_match = |name: &OsString| pattern.fullmatch(&name.to_string_lossy()).is_ok_and(|found| found.is_some());
    let mut paths: Vec<_> =
        entries.map(|entry| entry.file_name()).filter(is_match).map(|name| directory.join(name)).collect();
    paths.sort();
    paths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_match_names_in_any_case_and_brackets_are_plain() {
        let root = tempfile::tempdir().unwrap();
        for name in ["a/é.log", "a/B.LOG", "a/.hidden.log", "b/[1].log", "b/1.log", "c/x.txt"] {
            fs::create_dir_all(root.path().join(name).parent().unwrap()).unwrap();
            fs::write(root.path().join(name), "").unwrap();
        }
        let cases = [
            ("a/?.log", "a/B.LOG a/é.log"),
            ("*/[1]*", "b/[1].log"),
            ("*/x.txt", "c/x.txt"),
            ("a/.*", "a/.hidden.log"),
            ("*.none", "*.none"),
        ];
        for (operand, expected) in cases {
            let found: Vec<PathBuf> =
                expand(vec![root.path().join(operand).into()]).into_iter().map(Into::into).collect();
            assert_eq!(found, expected.split(' ').map(|name| root.path().join(name)).collect::<Vec<_>>());
        }
    }
}
