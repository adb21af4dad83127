//! What `validate` prints for people: findings in groups, and a summary.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};

use crate::store::Store;
use crate::validate::Findings;
use crate::{Finding, FindingKind, HashMap, Severity};

/// Repeats of one finding that are listed, unless all are asked for.
pub const MOST_REPEATS: usize = 10;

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
    listed: Vec<&'a Finding>,
    count: usize,
}

pub fn write_findings(
    path: &Path,
    store: &Store,
    findings: &Findings,
    lists_all: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let most = if lists_all { usize::MAX } else { MOST_REPEATS };
    let groups = groups(findings);
    for group in &groups {
        group.write_heading(out)?;
        for finding in group.listed.iter().take(most) {
            writeln!(out, "  {}", line(path, finding))?;
        }
        if group.count > most {
            let others = group.count - most;
            writeln!(out, "  and {others} more; --all lists them")?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{}: {}", path.display(), summary(store, &groups))
}

/// Errors come first. Otherwise groups are in the order of their first findings.
fn groups<'a>(findings: &'a Findings) -> Vec<Group<'a>> {
    let mut positions = HashMap::default();
    let mut position_of = |finding: &'a Finding, groups: &mut Vec<Group<'a>>| {
        let heading = Heading::of(finding);
        *positions.entry(heading).or_insert_with(|| {
            groups.push(Group {
                heading,
                listed: Vec::new(),
                count: 0,
            });
            groups.len() - 1
        })
    };
    let mut groups = Vec::new();
    for finding in &findings.listed {
        let position = position_of(finding, &mut groups);
        groups[position].listed.push(finding);
        groups[position].count += 1;
    }
    for unlisted in &findings.unlisted {
        let position = position_of(&unlisted.example, &mut groups);
        groups[position].count += unlisted.count;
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
        if self.count > 1 {
            write!(out, " ({} times)", self.count)?;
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

fn summary(store: &Store, groups: &[Group]) -> String {
    let count = |severity| {
        let alike = groups.iter().filter(|it| it.heading.severity == severity);
        alike.map(|it| it.count).sum()
    };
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
