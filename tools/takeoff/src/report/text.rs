//! The report for a terminal.

use unicode_width::UnicodeWidthStr;

use super::Report;
use super::tables::{Cell, Table};

/// How many elements with gaps are listed without the rows.
const MOST_GAPS: usize = 10;

impl Report<'_> {
    pub(super) fn text(&self) -> String {
        let mut blocks = Vec::new();
        if self.lists_rows {
            blocks.push(aligned(&self.row_table().compact()));
        }
        let totals = self.total_table().compact();
        blocks.push(aligned(&totals));
        if totals.rows.iter().flatten().any(|it| {
            matches!(
                it,
                Cell::Figure {
                    is_partial: true,
                    ..
                }
            )
        }) {
            blocks.push("* A partial total: some of its parts have no such figure.\n".to_owned());
        }
        blocks.push(
            self.summary()
                .iter()
                .map(|it| printable(it) + "\n")
                .collect(),
        );
        let mut gaps = self.gap_table();
        let unlisted = gaps.rows.len().saturating_sub(MOST_GAPS);
        gaps.rows.truncate(MOST_GAPS);
        if !self.lists_rows && !gaps.rows.is_empty() {
            let more = (unlisted > 0).then(|| format!("and {unlisted} more, which --rows lists\n"));
            blocks.push(aligned(&gaps) + &more.unwrap_or_default());
        }
        blocks.join("\n")
    }
}

fn aligned(table: &Table) -> String {
    let shown = |row: &Vec<Cell>| row.iter().map(|it| printable(&it.shown())).collect();
    let lines: Vec<Vec<String>> = [table.heading.clone()]
        .into_iter()
        .chain(table.rows.iter().map(shown))
        .collect();
    let columns = 0..table.heading.len();
    let widths: Vec<_> = columns
        .clone()
        .map(|at| lines.iter().map(|it| it[at].width()).max().unwrap_or(0))
        .collect();
    let are_numeric: Vec<_> = columns.map(|it| table.is_numeric(it)).collect();
    let mut text = String::new();
    for line in &lines {
        let padded = line.iter().enumerate().map(|(at, cell)| {
            let padding = " ".repeat(widths[at] - cell.width());
            if are_numeric[at] {
                padding + cell
            } else {
                cell.clone() + &padding
            }
        });
        text += Vec::from_iter(padded).join("  ").trim_end();
        text.push('\n');
    }
    text
}

/// A model's text must not steer the terminal, nor turn the line around.
fn printable(text: &str) -> String {
    let steers = |it: char| {
        it.is_control() || matches!(it, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(steers, "\u{fffd}")
}
