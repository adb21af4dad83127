//! The formats for a pull request: a short summary, annotations, and a file of accepted changes.

use std::cmp::Reverse;

use expressgen_build::internal::from_remark as escaped;

use crate::diff::change::{Change, DiffReport, Impact, Place};

/// GitHub takes 65,536 characters in a comment. This many lines of this length stay well below.
const MOST_CHANGES: usize = 40;
const MOST_WARNINGS: usize = 10;
const LONGEST_TEXT: usize = 200;

impl DiffReport {
    /// Markdown that fits in a comment: the counts, and the worst changes that are not accepted.
    pub fn to_summary(&self) -> String {
        let mut paragraphs = vec![format!("**{}**", escaped(&self.headline()))];
        if !self.changes.is_empty() {
            paragraphs.push(self.summary_table());
        }
        let open = self.open_changes();
        let changes = open.iter().map(|change| {
            let description = escaped(&cut(&change.description));
            let harm = self.harm(change);
            format!("- `{}`: {description} ({harm})", cut(&change.path))
        });
        paragraphs.extend(list(changes.collect(), MOST_CHANGES));
        let warnings = self.new_warnings.iter().map(|warning| {
            let message = escaped(&cut(&warning.message));
            format!("- New warning on line {}: {message}", warning.line)
        });
        paragraphs.extend(list(warnings.collect(), MOST_WARNINGS));
        paragraphs.join("\n\n") + "\n"
    }

    /// Commands for GitHub Actions, which shows each at its line of the new schema: an error for
    /// what breaks, and a warning for what may. Safe and accepted changes have none.
    pub fn to_github(&self) -> String {
        let mut lines = String::new();
        for change in self.open_changes() {
            let level = match self.worst(change) {
                Impact::Breaks => "error",
                _ => "warning",
            };
            let title = format!("{} {}", change.kind, change.path);
            let mut message = change.description.clone();
            for question in self.questions() {
                let verdict = (question.verdict)(change);
                message += &format!(
                    "\n{}: {}: {}",
                    question.name, verdict.impact, verdict.reason
                );
            }
            lines += &annotation(level, &change.new_place, &title, &message);
        }
        for warning in &self.new_warnings {
            let place = Place {
                file: warning.path.clone(),
                line: warning.line,
            };
            lines += &annotation("warning", &place, "new warning", &warning.message);
        }
        lines
    }

    /// A file for [`Diff::accept`](crate::Diff::accept), with every change that is not safe.
    pub fn to_accepted(&self) -> String {
        let unsafe_changes = self
            .changes
            .iter()
            .filter(|it| self.worst(it) > Impact::Safe);
        let line = |it: &Change| format!("{} {} # {}\n", it.kind, it.path, self.harm(it));
        unsafe_changes.map(line).collect()
    }

    fn worst(&self, change: &Change) -> Impact {
        let impacts = self
            .questions()
            .iter()
            .map(|it| (it.verdict)(change).impact);
        impacts.max().unwrap_or(Impact::Safe)
    }

    /// Those that are neither safe nor accepted, with the worst for old files first.
    fn open_changes(&self) -> Vec<&Change> {
        let is_open = |it: &&Change| !it.is_accepted && self.worst(it) > Impact::Safe;
        let mut open: Vec<_> = self.changes.iter().filter(is_open).collect();
        open.sort_by_key(|it| Reverse((it.upgrade.impact, self.worst(it))));
        open
    }

    /// Such as `upgrade: breaks, api: may-break`.
    fn harm(&self, change: &Change) -> String {
        let harmed = self.questions().iter().filter_map(|question| {
            let impact = (question.verdict)(change).impact;
            (impact > Impact::Safe).then(|| format!("{}: {impact}", question.name))
        });
        Vec::from_iter(harmed).join(", ")
    }
}

fn list(mut items: Vec<String>, most: usize) -> Option<String> {
    if items.len() > most {
        let more = items.split_off(most).len();
        items.push(format!("- and {more} more"));
    }
    (!items.is_empty()).then(|| items.join("\n"))
}

fn cut(text: &str) -> String {
    let line = text.replace(char::is_control, " ");
    match line.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}

fn annotation(level: &str, place: &Place, title: &str, message: &str) -> String {
    let data = |text: &str| {
        let signs = text.replace('%', "%25");
        signs.replace('\r', "%0D").replace('\n', "%0A")
    };
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    format!(
        "::{level} file={},line={},title={}::{}\n",
        property(&place.file.to_string_lossy()),
        place.line,
        property(title),
        data(message)
    )
}
