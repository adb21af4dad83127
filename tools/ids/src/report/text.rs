//! The report for a terminal.

use super::{Report, Row, tally};

const MOST_LISTED: usize = 10;

impl Report<'_> {
    pub(super) fn text(&self) -> String {
        let remarks = self.ids.all_remarks();
        let mut lines = Vec::from_iter(remarks.map(|it| format!("{}: {it}", self.ids_name)));
        if !self.models.is_empty() {
            for row in self.rows() {
                lines.extend(self.lines_of(&row));
            }
        }
        for model in self.models {
            let findings = model
                .findings
                .iter()
                .map(|it| vec![format!("{}: {it}", model.model)]);
            lines.extend(self.first_few(findings, model.findings.len()));
        }
        lines.push(self.summary());
        // A name must not be able to move the cursor, or to start a line of its own.
        let safe = lines
            .iter()
            .map(|it| it.replace(char::is_control, "\u{fffd}") + "\n");
        safe.collect()
    }

    fn lines_of(&self, row: &Row) -> Vec<String> {
        let failed = row.failed().unwrap_or(0);
        let status = row.status().to_string().to_uppercase();
        let name = &row.specification.name;
        let mut lines = vec![format!(
            "{status}  {name}: {}",
            tally(row.applicable(), failed)
        )];
        lines.extend(row.notes().iter().map(|it| format!("      {it}")));
        let failures = row.failures().map(|(model, failure)| {
            let heading = match self.models {
                [_] => format!("      {}", failure.element),
                _ => format!("      {}: {}", model.model, failure.element),
            };
            let reasons = failure.reasons.iter().map(|it| format!("        {it}"));
            [heading].into_iter().chain(reasons).collect()
        });
        lines.extend(self.first_few(failures, failed));
        lines
    }

    fn first_few(&self, items: impl Iterator<Item = Vec<String>>, count: usize) -> Vec<String> {
        let shown = if self.lists_all {
            count
        } else {
            count.min(MOST_LISTED)
        };
        let mut lines = Vec::from_iter(items.take(shown).flatten());
        if shown < count {
            lines.push(format!(
                "      and {} more, which --all lists",
                count - shown
            ));
        }
        lines
    }
}
