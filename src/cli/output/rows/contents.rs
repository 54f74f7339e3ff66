//! The rows of `pyre sections`, which are about stretches of lines and not about matches.

use std::sync::Arc;

use bstr::ByteSlice;

use super::csv::{self, Formulas};
use super::table::Naming;
use super::tally::bar;
use super::{json, json_string};
use crate::input::blocks::{Name, Origin};
use crate::input::render::Time;
use crate::output::colour::{Ink, Palette};
use crate::output::out::Out;

/// What a table of contents looks like.
pub struct Contents {
    pub format: ContentsFormat,
    pub naming: Naming,
}

pub enum ContentsFormat {
    Text,
    Csv(Formulas),
    Json,
    /// For a terminal. All rows are printed at the end, since the longest stretch sets the scale.
    Bars(Palette),
}

/// A stretch of lines in one section.
pub struct ContentsRow {
    pub line: u64,
    pub job: Option<Arc<Name>>,
    pub title: Arc<Name>,
    pub time: Option<Time>,
    pub seconds: Option<f64>,
}

/// The rows of one input.
pub struct Chart {
    /// The input's name, if it is to be shown.
    pub path: Option<Vec<u8>>,
    pub rows: Vec<ContentsRow>,
}

impl ContentsRow {
    fn job(&self) -> Option<&[u8]> {
        self.job.as_ref().map(|job| &job.text[..])
    }

    fn figure(&self) -> String {
        self.seconds.map_or(String::new(), |seconds| format!("{seconds:.1}"))
    }
}

impl Contents {
    pub fn has_bars(&self) -> bool {
        matches!(self.format, ContentsFormat::Bars(_))
    }

    /// The name that rows of text give the input.
    pub fn path<'a>(&self, origin: &'a Origin) -> Option<&'a [u8]> {
        self.naming.names(origin.one_of_several).then_some(&origin.shown_name)
    }

    pub fn print_header(&self, out: &mut Out) {
        if let ContentsFormat::Csv(_) = self.format {
            out.push(b"path,line,job,section,time,seconds");
            out.push(csv::ROW_END);
        }
    }

    /// For all formats but bars.
    pub fn print_row(&self, origin: &Origin, row: &ContentsRow, out: &mut Out) {
        let (line, figure, title) = (row.line.to_string(), row.figure(), &row.title.text[..]);
        let time = row.time.as_ref().map(Time::text);
        match self.format {
            ContentsFormat::Text | ContentsFormat::Bars(_) => {
                if let Some(path) = self.path(origin) {
                    out.push(path);
                    out.byte(b':');
                }
                out.separated(
                    [figure.as_bytes(), line.as_bytes(), row.job().unwrap_or_default(), title],
                    b"\t",
                    Out::push,
                );
                out.byte(b'\n');
            }
            ContentsFormat::Csv(formulas) => {
                let path = origin.path().map(|_| &origin.shown_name[..]);
                let cells = [path, Some(line.as_bytes()), row.job(), Some(title), time, Some(figure.as_bytes())];
                out.separated(cells, b",", |out, cell| csv::cell(out, cell.unwrap_or_default(), formulas, false));
                out.push(csv::ROW_END);
            }
            ContentsFormat::Json => {
                json::open_row(out, origin.path());
                out.push(format!(r#","line":{line}"#).as_bytes());
                for (key, text) in [("job", row.job()), ("section", Some(title)), ("time", time)] {
                    out.push(format!(r#","{key}":"#).as_bytes());
                    out.push(&text.map_or(b"null".into(), json_string::quoted));
                }
                out.push(format!(",\"seconds\":{}}}\n", if figure.is_empty() { "null" } else { &figure }).as_bytes());
            }
        }
    }

    /// Prints the rows in columns, under a heading for each input and job.
    pub fn print_charts(&self, charts: &[Chart], out: &mut Out) {
        let ContentsFormat::Bars(palette) = &self.format else { return };
        let rows = || charts.iter().flat_map(|chart| chart.rows.iter().map(move |row| (chart.path.as_deref(), row)));
        let longest = rows().filter_map(|(_, row)| row.seconds).reduce(f64::max);
        let figure_width = rows().map(|(_, row)| row.figure().len()).max().unwrap_or(0);
        let line_width = rows().map(|(_, row)| row.line.to_string().len()).max().unwrap_or(0);
        let mut last_heading = None;
        for (path, row) in rows() {
            // The name of a member of GitHub's zip has its job already.
            let is_in_path = |job: &&[u8]| path.is_some_and(|path| path.ends_with(b".txt") && path.contains_str(job));
            let heading = [path, row.job().filter(|job| !is_in_path(job))];
            if last_heading != Some(heading) {
                out.push(if last_heading.replace(heading).is_some() { b"\n" } else { b"" });
                super::heading::print(heading.into_iter().flatten(), palette, out);
            }
            if let Some(longest) = longest {
                let (figure, unit) = (row.figure(), if row.seconds.is_some() { "s" } else { " " });
                out.push(format!("{figure:>figure_width$}{unit} ").as_bytes());
                let share = row.seconds.unwrap_or(0.0) / longest.max(f64::MIN_POSITIVE);
                palette.paint(out, Ink::Group(1), |out| out.push(bar(share).as_bytes()));
                out.byte(b' ');
            }
            palette.paint(out, Ink::Position, |out| out.push(format!("{:>line_width$}", row.line).as_bytes()));
            out.byte(b' ');
            out.push(&row.title.text);
            out.byte(b'\n');
        }
    }
}
