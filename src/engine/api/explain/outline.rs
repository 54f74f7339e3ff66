//! The tree as rows: a piece of the pattern, and beside it its meaning, indented by depth.

use unicode_width::UnicodeWidthStr;

use super::words::{describe, is_line_break, letter_in_any_case};
use super::{quoted, shown};
use crate::syntax::Parsed;
use crate::syntax::tree::{Kind, Node, Test};

const LONGEST_SOURCE: usize = 28;
/// Deeper rows are indented no further, or a deep tree's outline would grow with the square of its depth.
const DEEPEST_INDENT: usize = 40;
const MAX_ROWS: usize = 5000;

enum Row<'t> {
    Node(&'t Node),
    /// Two or more literal characters in a row.
    Text(&'t [Node]),
    Heading(&'static str),
}

/// A literal character, and whether its case is ignored.
fn as_letter(node: &Node) -> Option<(u32, bool)> {
    match &node.kind {
        Kind::Char(character) => Some((*character, false)),
        Kind::Set(set) => letter_in_any_case(set).map(|letter| (letter, true)),
        _ => None,
    }
}

/// Whether a neighbour may join a run that ignores case, or heeds it. What has no case may join either.
fn fits(node: &Node, ignores_case: bool) -> bool {
    as_letter(node).is_some_and(|(letter, own)| {
        own == ignores_case || !own && !char::from_u32(letter).is_some_and(char::is_alphabetic)
    })
}

/// The rows for a node in a place where a sequence needs no heading.
fn rows_of(node: &Node) -> Vec<Row<'_>> {
    let Kind::Sequence(nodes) = &node.kind else { return vec![Row::Node(node)] };
    let (mut rest, mut rows) = (nodes.as_slice(), Vec::new());
    while let Some(first) = rest.first() {
        let run = |ignores_case| rest.iter().take_while(|node| fits(node, ignores_case)).count();
        let length = run(false).max(run(true)).max(1);
        rows.push(if length > 1 { Row::Text(&rest[..length]) } else { Row::Node(first) });
        rest = &rest[length..];
    }
    rows
}

/// One row for a node that is one of several choices.
fn choice(node: &Node) -> Row<'_> {
    match <[Row; 1]>::try_from(rows_of(node)) {
        Ok([only]) => only,
        Err(_) => Row::Node(node),
    }
}

/// The rows below a node's own, each with how much deeper it is.
fn rows_below(node: &Node) -> Vec<(usize, Row<'_>)> {
    let mut rows: Vec<Row> = match &node.kind {
        Kind::Sequence(_) => rows_of(node),
        Kind::Alternation(branches) => branches.iter().map(choice).collect(),
        Kind::Repeat(repeat) if is_leaf(&repeat.body) => Vec::new(),
        _ if is_leaf(node) => Vec::new(),
        Kind::Repeat(_) | Kind::Group(..) | Kind::Atomic(_) => node.children().flat_map(rows_of).collect(),
        _ => Vec::new(),
    };
    if let Some(look) = node.look() {
        for (index, body) in look.bodies().enumerate() {
            rows.extend((index > 0).then_some(Row::Heading("or")));
            rows.extend(rows_of(body));
        }
    }
    if let Kind::Conditional(conditional) = &node.kind {
        rows.extend((!matches!(conditional.test, Test::Never)).then_some(Row::Heading("then")));
        rows.extend(rows_of(&conditional.yes));
        if !matches!(conditional.no.kind, Kind::Empty) {
            rows.push(Row::Heading("otherwise"));
            rows.extend(rows_of(&conditional.no));
        }
    }
    rows.into_iter().map(|row| (usize::from(!matches!(row, Row::Heading(_))), row)).collect()
}

fn is_leaf(node: &Node) -> bool {
    node.children().next().is_none() || is_line_break(node)
}

pub(super) fn outline(parsed: &Parsed, pattern: &[u32]) -> String {
    let unit = parsed.tree.unit;
    let source = |first: &Node, last: &Node| {
        shown(&pattern[first.source.start as usize..last.source.end as usize], unit, LONGEST_SOURCE)
    };
    let words = |node| describe(node, &parsed.names, unit);
    let mut pending: Vec<(usize, Row)> = rows_of(&parsed.tree.root).into_iter().rev().map(|row| (0, row)).collect();
    let mut lines = Vec::new();
    while let Some((depth, row)) = pending.pop() {
        if lines.len() == MAX_ROWS {
            lines.push(("...".to_owned(), format!("the rest is left out after {MAX_ROWS} rows")));
            break;
        }
        let (source, meaning) = match row {
            Row::Heading(heading) => (String::new(), heading.to_owned()),
            Row::Text(nodes) => {
                let (letters, ignores_case): (Vec<u32>, Vec<bool>) = nodes.iter().filter_map(as_letter).unzip();
                let case = if ignores_case.contains(&true) { " in any case" } else { "" };
                (source(&nodes[0], &nodes[nodes.len() - 1]), quoted(&letters, unit) + case)
            }
            Row::Node(node) => {
                pending.extend(rows_below(node).into_iter().rev().map(|(deeper, row)| (depth + deeper, row)));
                match &node.kind {
                    Kind::Repeat(repeat) if is_leaf(&repeat.body) => {
                        (source(node, node), format!("{}, {}", words(&repeat.body), words(node)))
                    }
                    _ => (source(node, node), words(node)),
                }
            }
        };
        lines.push((source, "  ".repeat(depth.min(DEEPEST_INDENT)) + &meaning));
    }
    let column = lines.iter().map(|(source, _)| source.width()).max().unwrap_or(0) + 2;
    lines
        .iter()
        .map(|(source, meaning)| format!("{source}{}{meaning}\n", " ".repeat(column - source.width())))
        .collect()
}
