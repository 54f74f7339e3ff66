//! The lines of one `.gitignore`.

use std::path::Path;

use bstr::ByteSlice;

use super::config::read_text;
use super::glob::{Case, Glob};

pub struct Rules(Vec<Rule>);

struct Rule {
    glob: Glob,
    verdict: Verdict,
    /// Whether the glob describes the path from the file's directory on, and not only the last name.
    is_anchored: bool,
    is_for_directories: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Ignored,
    Kept,
}

impl Rules {
    /// `None` if there are none. As in git, a file that cannot be read and a line that is no glob ignore nothing.
    pub fn read(path: &Path, case: Case) -> Option<Rules> {
        let rules: Vec<_> = read_text(path)?.split_str("\n").filter_map(|line| Rule::parse(line, case)).collect();
        (!rules.is_empty()).then_some(Rules(rules))
    }

    /// What the last rule that matches says. `names` lead from the file's directory to the entry.
    pub fn verdict(&self, names: &[&[u8]], is_directory: bool) -> Option<Verdict> {
        let last = &names[names.len() - 1..];
        let mut rules = self.0.iter().rev().filter(|rule| is_directory || !rule.is_for_directories);
        rules.find(|rule| rule.glob.matches(if rule.is_anchored { names } else { last })).map(|rule| rule.verdict)
    }
}

impl Rule {
    fn parse(line: &[u8], case: Case) -> Option<Rule> {
        let (verdict, line) = match without_final_spaces(line.strip_suffix(b"\r").unwrap_or(line)) {
            [] | [b'#', ..] => return None,
            [b'!', rest @ ..] => (Verdict::Kept, rest),
            line => (Verdict::Ignored, line),
        };
        let path = line.strip_suffix(b"/").unwrap_or(line);
        let glob = Glob::new(path.strip_prefix(b"/").unwrap_or(path), case)?;
        Some(Rule { glob, verdict, is_anchored: path.contains(&b'/'), is_for_directories: path.len() < line.len() })
    }
}

/// A space after a backslash stays, and so does a tab.
fn without_final_spaces(line: &[u8]) -> &[u8] {
    let end = line.rfind_not_byteset(" ").map_or(0, |last| last + 1);
    let backslashes = line[..end].iter().rev().take_while(|&&byte| byte == b'\\').count();
    &line[..line.len().min(end + backslashes % 2)]
}
