//! What a repository's configuration says of ignoring files. Git itself is never run.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::config::{Setting, read_text, settings};
use super::glob::{Case, Glob};

/// How deep includes may nest, as in git.
const MAX_INCLUDE_DEPTH: usize = 10;

/// Files that include each other twice over would otherwise be read for ever.
const MAX_CONFIG_FILES: usize = 1000;

pub struct Repository {
    /// The files of rules that hold in all of it, the weakest first.
    pub exclude_files: Vec<PathBuf>,
    pub case: Case,
}

impl Repository {
    /// The one whose work tree starts at `top`.
    pub fn at(top: &Path) -> Repository {
        // In a submodule or a linked work tree, `.git` is a file that says where the real one is.
        let own = follow(top, ".git", "gitdir:").unwrap_or_else(|| top.join(".git"));
        let common = follow(&own, "commondir", "").unwrap_or_else(|| own.clone());
        let mut config = Config::read(&own, &common, Vec::new());
        if config.asks_for_remotes {
            config = Config::read(&own, &common, config.remote_urls);
        }
        let users = config.excludes_file.or_else(|| Some(config_home()?.join("git/ignore"))).map(|path| top.join(path));
        Repository {
            exclude_files: users.into_iter().chain([common.join("info/exclude")]).collect(),
            case: config.case,
        }
    }
}

/// The settings so far. A later one overrules an earlier.
#[derive(Default)]
struct Config {
    git_directory: PathBuf,
    excludes_file: Option<PathBuf>,
    case: Case,
    has_worktree_config: bool,
    remote_urls: Vec<Vec<u8>>,
    /// Whether an include depends on the remotes, which may be set after it.
    asks_for_remotes: bool,
    files_read: usize,
}

impl Config {
    fn read(own: &Path, common: &Path, remote_urls: Vec<Vec<u8>>) -> Config {
        let mut config = Config { git_directory: own.to_owned(), remote_urls, ..Config::default() };
        for file in system_files().into_iter().chain(users_files()).chain([common.join("config")]) {
            config.add_file(&file, 0);
        }
        if config.has_worktree_config {
            config.add_file(&own.join("config.worktree"), 0);
        }
        for setting in settings_from_environment() {
            config.add(&setting, Path::new(""), 0);
        }
        config
    }

    fn add_file(&mut self, file: &Path, depth: usize) {
        self.files_read += 1;
        if depth <= MAX_INCLUDE_DEPTH
            && self.files_read <= MAX_CONFIG_FILES
            && let Some(text) = read_text(file)
        {
            settings(&text).for_each(|setting| self.add(&setting, file.parent().unwrap_or(file), depth));
        }
    }

    /// `folder` holds the file that the setting is from.
    fn add(&mut self, Setting { key, value }: &Setting, folder: &Path, depth: usize) {
        let subsection =
            |section: &str, name: &str| key.strip_prefix(section.as_bytes())?.strip_suffix(name.as_bytes());
        match (&key[..], value.as_deref()) {
            (b"core.excludesfile", Some(path)) => self.excludes_file = Some(expand_home(path)),
            (b"core.ignorecase", value) => self.case = if is_true(value) { Case::Ignored } else { Case::Exact },
            (b"extensions.worktreeconfig", value) => self.has_worktree_config = is_true(value),
            (_, Some(url)) if subsection("remote.", ".url").is_some() => self.remote_urls.push(url.to_vec()),
            (_, Some(path))
                if key == b"include.path"
                    || subsection("includeif.", ".path").is_some_and(|condition| self.holds(condition, folder)) =>
            {
                self.add_file(&folder.join(expand_home(path)), depth + 1);
            }
            _ => {}
        }
    }

    /// Whether the condition of an `includeIf` holds.
    fn holds(&mut self, condition: &[u8], folder: &Path) -> bool {
        match condition.split_once_str(":") {
            Some((b"gitdir", glob)) => self.is_in(glob, folder, Case::Exact),
            Some((b"gitdir/i", glob)) => self.is_in(glob, folder, Case::Ignored),
            Some((b"onbranch", glob)) => read_text(&self.git_directory.join("HEAD")).is_some_and(|head| {
                let branch = head.trim_ascii().strip_prefix(b"ref: refs/heads/");
                branch.is_some_and(|branch| matches(&open_ended(glob.to_vec()), branch, Case::Exact))
            }),
            Some((b"hasconfig", rest)) => rest.strip_prefix(b"remote.*.url:").is_some_and(|glob| {
                self.asks_for_remotes = true;
                self.remote_urls.iter().any(|url| matches(glob, url, Case::Exact))
            }),
            _ => false,
        }
    }

    fn is_in(&self, glob: &[u8], folder: &Path, case: Case) -> bool {
        let real = |path: &Path| with_slashes(&path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        let glob = match glob {
            [b'.', rest @ ..] if rest.starts_with(b"/") => [&real(folder), rest].concat(),
            [b'~', rest @ ..] if rest.starts_with(b"/") => [&real(&home().unwrap_or_default()), rest].concat(),
            _ if glob.to_path_lossy().has_root() => glob.to_vec(),
            _ => [b"**/", glob].concat(),
        };
        let (glob, as_named) = (open_ended(glob), std::path::absolute(&self.git_directory).unwrap_or_default());
        [real(&self.git_directory), with_slashes(&as_named)].iter().any(|path| matches(&glob, path, case))
    }
}

/// The path that `file` in `from` holds after `prefix`.
fn follow(from: &Path, file: &str, prefix: &str) -> Option<PathBuf> {
    Some(from.join(read_text(&from.join(file))?.strip_prefix(prefix.as_bytes())?.trim_ascii().to_path_lossy()))
}

/// Where git was installed decides which is read. Those that are not there say nothing.
fn system_files() -> Vec<PathBuf> {
    match variable("GIT_CONFIG_SYSTEM") {
        _ if variable("GIT_CONFIG_NOSYSTEM").is_some_and(|value| is_true(Some(value.as_encoded_bytes()))) => Vec::new(),
        Some(file) => vec![file.into()],
        None if cfg!(windows) => {
            Vec::from_iter(variable("ProgramFiles").map(|folder| Path::new(&folder).join("Git/etc/gitconfig")))
        }
        None if cfg!(target_os = "macos") => vec!["/etc/gitconfig".into(), "/opt/homebrew/etc/gitconfig".into()],
        None => vec!["/etc/gitconfig".into()],
    }
}

fn users_files() -> Vec<PathBuf> {
    if let Some(file) = env::var_os("GIT_CONFIG_GLOBAL") {
        return vec![file.into()];
    }
    let files = [config_home().map(|folder| folder.join("git/config")), home().map(|home| home.join(".gitconfig"))];
    files.into_iter().flatten().collect()
}

fn settings_from_environment() -> impl Iterator<Item = Setting> {
    let count = variable("GIT_CONFIG_COUNT").and_then(|count| count.to_str()?.parse().ok()).unwrap_or(0u32);
    (0..count).map_while(|index| {
        let part = |name| env::var_os(format!("GIT_CONFIG_{name}_{index}")).map(OsString::into_encoded_bytes);
        let mut key = part("KEY")?;
        let (section_end, name_start) = (key.find_byte(b'.')?, key.rfind_byte(b'.')?);
        key[..section_end].make_ascii_lowercase();
        key[name_start..].make_ascii_lowercase();
        Some(Setting { key, value: Some(part("VALUE")?) })
    })
}

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

/// Git obeys `HOME` on Windows too, if it is set.
fn home() -> Option<PathBuf> {
    variable("HOME").or_else(|| variable("USERPROFILE").filter(|_| cfg!(windows))).map(PathBuf::from)
}

fn config_home() -> Option<PathBuf> {
    variable("XDG_CONFIG_HOME").map(PathBuf::from).or_else(|| Some(home()?.join(".config")))
}

fn expand_home(path: &[u8]) -> PathBuf {
    let expanded = path.strip_prefix(b"~").and_then(|rest| match rest.split_once_str("/")? {
        (b"", rest) => Some(home()?.join(rest.to_path_lossy())),
        (user, rest) => Some(home_of(user)?.join(rest.to_path_lossy())),
    });
    expanded.unwrap_or_else(|| path.to_path_lossy().into_owned())
}

/// From the local list of users, which is all that a static binary can ask.
fn home_of(user: &[u8]) -> Option<PathBuf> {
    const HOME_FIELD: usize = 5;
    let users = read_text("/etc/passwd".as_ref())?;
    let entry = users.lines().find(|line| line.split_str(":").next() == Some(user))?;
    Some(entry.split_str(":").nth(HOME_FIELD)?.to_path_lossy().into_owned())
}

fn is_true(value: Option<&[u8]>) -> bool {
    value.is_none_or(|value| {
        matches!(&value.to_ascii_lowercase()[..], b"true" | b"yes" | b"on")
            || value.to_str_lossy().parse().is_ok_and(|number: i64| number != 0)
    })
}

/// A glob that ends in a slash stands for all below it.
fn open_ended(mut glob: Vec<u8>) -> Vec<u8> {
    if glob.ends_with(b"/") {
        glob.extend(b"**");
    }
    glob
}

fn matches(glob: &[u8], path: &[u8], case: Case) -> bool {
    Glob::new(glob, case).is_some_and(|glob| glob.matches(&Vec::from_iter(path.split_str("/"))))
}

/// The path as git spells it.
fn with_slashes(path: &Path) -> Vec<u8> {
    let path = path.as_os_str().as_encoded_bytes();
    if cfg!(windows) { path.strip_prefix(br"\\?\").unwrap_or(path).replace(r"\", "/") } else { path.to_vec() }
}
