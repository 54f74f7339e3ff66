//! The longer texts of `--help` and the manual page.

pub const ABOUT: &str = "Python's re module as a grep- and sed-style command";

pub const RULE: &str = "\
Python's re module as a grep- and sed-style command.

pyre cuts its input into subjects (lines, by default) and applies the Python
function of the same name to each. A pattern that works here works the same in
a Python script, and the other way round.";

pub const OVERVIEW: &str = r"Examples:
  pyre search -n 'ERROR|FATAL' build.log
  pyre search --ci --show job,section '^##\[error\]' logs.zip
  pyre findall --tally '(\w+Exception)' logs/
  pyre sub '(\d+)-(\d+)-(\d+)' '\3/\2/\1' < in > out

Exit status: 0 if something matched, 1 if nothing did, 2 after an error.
`pyre COMMAND -h` gives a command's main options, and --help all of them.
The manual is `pyre man`, and docs/ in the source: start with docs/guide.md.";

pub const MORE: &str = "--help lists every option, with examples.";

pub const MORE_OF_REDACT: &str = "\
SECRETS are one or more of --env, --values, -e and --rules; each is repeatable.
--help lists every option, with examples.";

pub const BEST: &str = "\
Print one result for each input. Of the patterns or rules that match anywhere in
it, take the first in their list, and print the last line that it matches";

pub const GLOB: &str = "\
In a directory, read only the files that match GLOB, such as '*.py'. With !GLOB,
skip the files and directories that match. Repeatable";

pub const CSV: &str = "\
Print CSV. A cell that a spreadsheet would run as a formula gets a leading ',
unless MODE is `exact`";

pub const CI: &str = "\
Read a CI log as the service's page shows it: --render and --archives, without
the timestamps of GitHub, GitLab, Azure, Jenkins, Docker and Kubernetes, and
with their steps as sections";

pub const STRICT: &str = "\
Exit with 2 if nothing is selected, but that may be wrong: an input had no text,
something was not read or not decoded, or a pattern could not match";

pub const SEARCH: &str = r"Examples:
  Errors, with line numbers and two lines of context:
    pyre search -n -C2 'ERROR|FATAL' build.log
  Whole log entries that mention a timeout, stack traces included:
    pyre search --record-start '\d{4}-\d\d-\d\d' -i timeout app.log
  The files with a warning, in logs that were written in colour:
    pyre search -l --strip-ansi '^warning:' logs/
  The errors in the logs of a GitHub run, each with its job and step:
    pyre search --ci --show job,section '^##\[error\]' logs.zip
  A gate, which succeeds only if the log was read and has no such line:
    pyre search --ci --forbid --strict '^##\[error\]' logs.zip

The manual is `pyre man`, and the pages under docs/ in the source.";

pub const MATCH: &str = r"Examples:
  Lines that start with a date:
    pyre match '\d{4}-\d\d-\d\d' app.log
  Compiler errors as a table:
    pyre match --csv '(?P<file>[^:]+):(?P<line>\d+):\d+: error: (?P<text>.*)' log";

pub const FULLMATCH: &str = r"Examples:
  Lines that are not a version number:
    pyre fullmatch -v '\d+\.\d+\.\d+' versions.txt";

pub const FINDALL: &str = r"Examples:
  Every key and value, one pair a row:
    pyre findall '(\w+)=(\S+)' app.log
  The commonest exceptions:
    pyre findall --tally '\w+Exception' logs/
  A match that spans lines:
    pyre findall --whole 'FAILED (\S+)\n(.*)' test.log";

pub const FINDITER: &str = r"Examples:
  Where each number is in its line:
    pyre finditer -n '\d+' app.log
  Everything about each match, for a script to read:
    pyre finditer --json '(?P<key>\w+)=(?P<value>\S+)' app.log";

pub const SPLIT: &str = r"Examples:
  The first and last word of each line:
    pyre split --fields 1,-1 '\s+' app.log
  From one delimiter to CSV:
    pyre split --csv '\s*\|\s*' table.txt";

pub const SUB: &str = r"Examples:
  Reorder a date:
    pyre sub '(\d{4})-(\d\d)-(\d\d)' '\3/\2/\1' < in > out
  See a rename across a tree, then make it:
    pyre sub --diff -w old_name new_name src/
    pyre sub --in-place -w old_name new_name src/
  Compute each replacement:
    pyre sub --exec '@(\d+)' 'date -u -d @$1' app.log";

pub const SECTIONS: &str = r"Each row is SECONDS, LINE, JOB and TITLE, with tabs. A terminal gets bars.

Examples:
  The slowest steps of a GitHub run:
    gh run view --log | pyre sections | sort -rn | head
  The steps of one job in a downloaded zip, for a script to read:
    pyre sections --json --job 'test \(mac' logs.zip";

pub const SHOW: &str = "\
Add where each row is from: any of job, section and time, with commas. In CSV
and JSON, text adds the whole subject. With --best, job gives a result for each job";

pub const FORMAT: &str = r"Print a template, with \1 and \g<name> for groups, and with \g<@path>, \g<@line>,
\g<@job>, \g<@section>, \g<@time> and \g<@rule>";

pub const REDACT: &str = r"A value is also found in base64, in a URL and in JSON, and any secret across
lines, colours and the prefixes of CI services. All other bytes stay as they are.

Examples:
  Keep a token, and what gitleaks' rules match, out of a running job's log:
    ./deploy.sh 2>&1 | pyre redact --env API_TOKEN --rules gitleaks.toml
  Clean a folder before it is shared:
    pyre redact --in-place -e 'password=(?P<secret>\S+)' logs/";

pub const ESCAPE: &str = r#"Examples:
  Put a variable's text into a pattern:
    pyre search "^$(pyre escape -- "$name"): \d+" app.log"#;

pub const EXPLAIN: &str = r"Examples:
  What a pattern means, and what it can cost:
    pyre explain '(\w+)=(\d+)'
  Why a line does not match:
    pyre explain '(\w+)=(\d+)' --against 'retries=three'";

pub const COMPLETIONS: &str = "Examples:
  pyre completions bash > ~/.local/share/bash-completion/completions/pyre
  pyre completions fish > ~/.config/fish/completions/pyre.fish";

pub const MAN: &str = "Examples:
  pyre man | man -l -";

pub const EXIT_STATUS: &str = "\
0 if something matched, 1 if nothing did, and 2 after an error. sub and split
give 0 either way, unless --exit-status is given. --forbid swaps 0 and 1. A closed
pipe ends the run silently, with 0 unless the run is a gate.";

pub const EXEC: &str = "\
Run REPL as a shell command for each match. It gets the match on its standard
input and the groups as $1, $2 and so on. Its output, less one final newline, is
the replacement. A command that fails stops the run";
