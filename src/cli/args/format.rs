//! The template of `--format`: Python's, with fields such as `\g<@line>`. No name of a group starts with `@`.

use std::ops::Range;

use anyhow::{Result, bail};
use bstr::ByteSlice;

use super::diagnose;
use crate::matching::Patterns;
use crate::output::rows::{Cells, Column, TemplatePart};

const FIELD_START: &[u8] = br"\g<@";

const COLUMNS: [Column; 5] = [Column::Line, Column::Job, Column::Section, Column::Time, Column::Rule];

pub struct FormatText<'a> {
    text: &'a [u8],
    /// Where each field is in the text, and its column. The path is none.
    fields: Vec<(Range<usize>, Option<Column>)>,
}

impl<'a> FormatText<'a> {
    pub fn read(text: &'a [u8]) -> Result<FormatText<'a>> {
        let (mut fields, mut at) = (Vec::new(), 0);
        while let Some(start) = text.get(at..).and_then(|rest| rest.find_byte(b'\\')).map(|found| at + found) {
            at = start + 2;
            let Some((name, _)) = text[start..].strip_prefix(FIELD_START).and_then(|rest| rest.split_once_str(">"))
            else {
                continue;
            };
            let column = COLUMNS.into_iter().find(|column| column.name().as_bytes() == name);
            if column.is_none() && name != b"path" {
                let known = COLUMNS.map(Column::name).join(", @");
                bail!("bad --format: there is no field @{}; the fields are @path, @{known}", name.as_bstr());
            }
            at = start + FIELD_START.len() + name.len() + 1;
            fields.push((start..at, column));
        }
        Ok(FormatText { text, fields })
    }

    /// Those that its fields name.
    pub fn columns(&self) -> Vec<Column> {
        self.fields.iter().filter_map(|&(_, column)| column).collect()
    }

    pub fn has_path(&self) -> bool {
        self.fields.iter().any(|(_, column)| column.is_none())
    }

    pub fn cells(&self, patterns: &Patterns) -> Result<Cells> {
        let (mut parts, mut start) = (Vec::new(), 0);
        let groups = |range| diagnose::templates(patterns, self.text, range, "--format").map(TemplatePart::Groups);
        for (place, column) in &self.fields {
            parts.push(groups(start..place.start)?);
            parts.push(column.map_or(TemplatePart::Path, TemplatePart::Column));
            start = place.end;
        }
        parts.push(groups(start..self.text.len())?);
        Ok(Cells::Template(parts))
    }
}
