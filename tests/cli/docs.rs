//! Runs the examples in the README and the manual: in a `console` block, `$ ` starts a command, and its output follows.
//! Each page gets a new directory, which holds the sample log.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Dir, run};

struct Example {
    command: String,
    output: String,
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        let mut lines = block.lines().take_while(|line| *line != "```");
        while let Some(line) = lines.next() {
            let Some(command) = line.strip_prefix("$ ") else {
                examples.last_mut().expect("a command comes first").output += &format!("{line}\n");
                continue;
            };
            let mut command = vec![command];
            if line.contains("<<'EOF'") {
                command.extend(lines.by_ref().take_while(|line| *line != "EOF").chain(["EOF"]));
            }
            examples.push(Example { command: command.join("\n"), output: String::new() });
        }
    }
    examples
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
        .collect()
}

#[test]
fn every_example_prints_what_its_page_shows() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_pyre")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let (mut count, mut wrong) = (0, String::new());
    for page in pages() {
        let dir = Dir::new().with("run.log", include_str!("../../examples/run.log"));
        for Example { command, output } in examples(&fs::read_to_string(&page).unwrap()) {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1\n{command}")]).current_dir(dir.path(""));
            shell.env("PATH", &path).env("LC_ALL", "C.UTF-8").env_remove("NO_COLOR");
            let printed = String::from_utf8_lossy(&run(shell, "").stdout).into_owned();
            if printed != output {
                wrong += &format!("{}\n$ {command}\n{printed}-- and not --\n{output}\n", page.display());
            }
            count += 1;
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
    assert!(count > 50, "only {count} examples were found");
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let link = pyre_engine::Pattern::new(r"\]\(([\w/.-]+)?(?:#([\w-]+))?\)").unwrap();
    let anchor = |heading: &str| {
        let kept = heading.chars().filter(|&character| character.is_alphanumeric() || " -".contains(character));
        kept.collect::<String>().trim().to_lowercase().replace(' ', "-")
    };
    for page in pages() {
        for groups in link.findall(&fs::read_to_string(&page).unwrap()).unwrap() {
            let target = if groups[0].is_empty() { page.clone() } else { page.with_file_name(groups[0]) };
            let text = fs::read_to_string(target).unwrap_or_else(|_| panic!("{} links to {groups:?}", page.display()));
            let mut anchors = text.lines().filter(|line| line.starts_with('#')).map(anchor);
            assert!(
                groups[1].is_empty() || anchors.any(|anchor| anchor == groups[1]),
                "{} links to {groups:?}",
                page.display()
            );
        }
    }
}

#[test]
#[ignore = "needs python3"]
fn the_pictures_are_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for arguments in [&["speed"][..], &["terminal", env!("CARGO_BIN_EXE_pyre")]] {
        let name = arguments[0];
        let drawn = Command::new(root.join(".ci/pictures")).args(arguments).output().unwrap();
        assert!(drawn.status.success(), "{}", String::from_utf8_lossy(&drawn.stderr));
        let is_current = drawn.stdout == fs::read(root.join(format!("docs/{name}.svg"))).unwrap();
        assert!(is_current, "run: .ci/pictures {name} > docs/{name}.svg");
    }
}
