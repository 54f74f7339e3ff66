//! `pyre explain`.

use anyhow::{Result, anyhow, bail};

use crate::job::Explain;
use crate::system::{Stdout, report};

/// Prints a report on each pattern. Gives false if there is a text, and none of them matches it.
pub fn explain(job: &Explain) -> Result<bool> {
    if job.patterns.is_empty() {
        bail!("there is no pattern to explain: the list is empty");
    }
    if job.against.as_ref().is_some_and(|text| text.ends_with(b"\r")) {
        report::warning(r"the text ends in \r, which the other commands take as part of the line end and do not match");
    }
    let (mut stdout, mut any_matched) = (Stdout::default(), false);
    for (pattern, number) in job.patterns.iter().zip(1..) {
        let (matched, account) = match &job.against {
            Some(text) => pattern.explain_against(text, job.extent).map_err(|error| anyhow!(report::gave_up(error)))?,
            None => (true, pattern.explain(job.extent)),
        };
        any_matched |= matched;
        if job.patterns.len() > 1 {
            let gap = if number > 1 { "\n" } else { "" };
            stdout.write(format!("{gap}Pattern {number} of {}\n", job.patterns.len()).as_bytes());
        }
        stdout.write(account.as_bytes());
        stdout.flush();
    }
    Ok(any_matched)
}
