//! What `validate` prints for people: findings in groups, and a summary.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};

use crate::store::Store;
use crate::{Finding, FindingKind, HashMap, Severity};

/// Repeats of one finding that are listed, unless all are asked for.
const MOST_REPEATS: usize = 10;

/// What the findings of one group share: a rule, or an attribute of an entity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Heading<'a> {
    severity: Severity,
    kind: FindingKind,
    /// A rule or an entity. Without one, the kind is the title.
    subject: Option<&'a str>,
    attribute: Option<&'a str>,
    expression: Option<&'static str>,
    is_part: bool,
    erratum: Option<&'static str>,
}

struct Group<'a> {
    heading: Heading<'a>,
    findings: Vec<&'a Finding>,
}

pub fn write_findings(
    path: &Path,
    store: &Store,
    findings: &[Finding],
    lists_all: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let most = if lists_all { usize::MAX } else { MOST_REPEATS };
    for group in groups(findings) {
        group.write_heading(out)?;
        for finding in group.findings.iter().take(most) {
            writeln!(out, "  {}", line(path, finding))?;
        }
        if group.findings.len() > most {
            let others = group.findings.len() - most;
            writeln!(out, "  and {others} more; --all lists them")?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{}: {}", path.display(), summary(store, findings))
}

/// Errors come first. Otherwise groups are in the order of their first findings.
fn groups(findings: &[Finding]) -> Vec<Group<'_>> {
    let mut positions = HashMap::default();
    let mut groups = Vec::new();
    for finding in findings {
        let position = positions
            .entry(Heading::of(finding))
            .or_insert_with_key(|heading| {
                groups.push(Group {
                    heading: *heading,
                    findings: Vec::new(),
                });
                groups.len() - 1
            });
        groups[*position].findings.push(finding);
    }
    groups.sort_by_key(|group| group.heading.severity);
    groups
}

impl<'a> Heading<'a> {
    fn of(finding: &'a Finding) -> Self {
        let (subject, attribute) = match (finding.rule.as_deref(), finding.entity.as_deref()) {
            (Some(rule), _) => (Some(rule), None),
            (None, Some(entity)) if finding.kind != FindingKind::Syntax => {
                (Some(entity), finding.attribute.as_deref())
            }
            _ => (None, None),
        };
        Self {
            severity: finding.severity,
            kind: finding.kind,
            subject,
            attribute,
            expression: finding.shown_rule(),
            is_part: finding.part.is_some(),
            erratum: finding.erratum,
        }
    }

    fn title(&self) -> String {
        match (self.subject, self.attribute) {
            (Some(entity), Some(attribute)) => format!("{entity}.{attribute}"),
            (Some(subject), None) => subject.to_owned(),
            (None, _) => self.kind.to_string(),
        }
    }
}

impl Group<'_> {
    fn write_heading(&self, out: &mut dyn Write) -> io::Result<()> {
        let severity = self.heading.severity;
        let title = self.heading.title();
        let style = style(severity);
        write!(out, "{style}{severity}{style:#}: {title}")?;
        if self.findings.len() > 1 {
            write!(out, " ({} times)", self.findings.len())?;
        }
        writeln!(out)?;
        if let Some(expression) = self.heading.expression {
            let label = if self.heading.is_part { "part" } else { "rule" };
            writeln!(out, "  {label}: {expression}")?;
        }
        if let Some(erratum) = self.heading.erratum {
            writeln!(out, "  note: {erratum}")?;
        }
        Ok(())
    }
}

fn style(severity: Severity) -> Style {
    let is_declined = std::env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
    if is_declined || !io::stdout().is_terminal() {
        return Style::new();
    }
    let colour = match severity {
        Severity::Error => AnsiColor::Red,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Note => AnsiColor::Cyan,
    };
    colour.on_default().bold()
}

fn line(path: &Path, finding: &Finding) -> String {
    let mut line = path.display().to_string();
    if let Some(number) = finding.line {
        line += &format!(":{number}");
    }
    for part in [finding.subject(), detail(finding)] {
        if !part.is_empty() {
            line += &format!(": {part}");
        }
    }
    line
}

/// The message, less the rule's text, which the heading has already.
fn detail(finding: &Finding) -> String {
    let around_rule = finding
        .shown_rule()
        .and_then(|text| finding.message.split_once(text));
    match around_rule {
        None => finding.message.clone(),
        Some((_, after)) if finding.instance.is_some() => {
            after.trim_start_matches("; with ").to_owned()
        }
        Some((before, after)) => format!("{}{after}", before.trim_end_matches([':', ' '])),
    }
}

fn summary(store: &Store, findings: &[Finding]) -> String {
    let count = |severity| findings.iter().filter(|it| it.severity == severity).count();
    let mut parts = vec![
        store.tables.name.to_owned(),
        counted(store.len(), "instance"),
        counted(count(Severity::Error), "error"),
        counted(count(Severity::Warning), "warning"),
    ];
    if count(Severity::Note) > 0 {
        parts.push(counted(count(Severity::Note), "undecided rule"));
    }
    parts.join(", ")
}

fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
