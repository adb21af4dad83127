//! The output of `validate`.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};
use serde_json::json;

use crate::store::Store;
use crate::{Finding, HashMap, Reading, Severity};

/// Repeats of one finding that the text lists, unless all are asked for.
const MOST_REPEATS: usize = 10;

pub struct Report<'a> {
    pub path: &'a Path,
    pub store: &'a Store,
    pub findings: &'a [Finding],
}

impl Report<'_> {
    /// One object on one line. Findings are written one by one, as there may be millions.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (file, schema) = (json!(self.path.to_string_lossy()), json!(self.store.tables.name));
        write!(out, r#"{{"file":{file},"schema":{schema},"instances":{},"findings":["#, self.store.len())?;
        let map = |readings: &[Reading]| {
            readings.iter().map(|it| (it.path.clone(), json!(it.value))).collect::<serde_json::Map<_, _>>()
        };
        for (number, finding) in self.findings.iter().enumerate() {
            let object = json!({
                "severity": finding.severity.to_string(),
                "kind": finding.kind.to_string(),
                "rule": finding.rule,
                "instance": finding.instance.map(|instance| instance.id()),
                "line": finding.line,
                "message": finding.message,
                "entity": finding.entity,
                "attribute": finding.attribute,
                "identity": map(&finding.identity),
                "expression": finding.expression,
                "values": map(&finding.values),
                "not_evaluated": finding.not_evaluated,
            });
            write!(out, "{}{object}", if number == 0 { "" } else { "," })?;
        }
        writeln!(out, "]}}")
    }

    pub fn write_text(&self, out: &mut dyn Write, all: bool) -> io::Result<()> {
        let has_colour =
            io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty());
        for ((severity, title, expression), findings) in self.groups() {
            let colour = [AnsiColor::Red, AnsiColor::Yellow, AnsiColor::Cyan][severity as usize];
            let style = if has_colour { colour.on_default().bold() } else { Style::new() };
            let repeats =
                if findings.len() > 1 { format!(" ({} times)", findings.len()) } else { String::new() };
            writeln!(out, "{style}{severity}{style:#}: {title}{repeats}")?;
            expression.iter().try_for_each(|text| writeln!(out, "  rule: {text}"))?;
            let shown = if all { findings.len() } else { findings.len().min(MOST_REPEATS) };
            findings[..shown].iter().try_for_each(|finding| self.write_finding(out, finding))?;
            if shown < findings.len() {
                writeln!(out, "  and {} more; --all lists them", findings.len() - shown)?;
            }
            writeln!(out)?;
        }
        let count = |severity| self.findings.iter().filter(|finding| finding.severity == severity).count();
        let (path, schema) = (self.path.display(), self.store.tables.name);
        let counts = [
            (self.store.len(), "instance"),
            (count(Severity::Error), "error"),
            (count(Severity::Warning), "warning"),
        ];
        let notes = Some((count(Severity::Note), "undecided rule")).filter(|&(count, _)| count > 0);
        let plural = |(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        writeln!(
            out,
            "{path}: {schema}, {}",
            counts.into_iter().chain(notes).map(plural).collect::<Vec<_>>().join(", ")
        )
    }

    /// Findings of one rule, or on one attribute of one entity, with errors first.
    fn groups(&self) -> Vec<(Heading, Vec<&Finding>)> {
        let mut positions = HashMap::default();
        let mut groups: Vec<(Heading, Vec<&Finding>)> = Vec::new();
        for finding in self.findings {
            let entity = finding
                .entity
                .as_deref()
                .filter(|_| finding.rule.is_none() && finding.kind != crate::FindingKind::Syntax);
            let attribute = finding.attribute.as_deref().filter(|_| entity.is_some());
            let key = (
                finding.severity,
                finding.kind,
                finding.rule.as_deref(),
                finding.expression,
                entity,
                attribute,
            );
            let position = *positions.entry(key).or_insert_with(|| {
                let title = match (&finding.rule, entity, attribute) {
                    (Some(rule), ..) => rule.clone(),
                    (_, Some(entity), Some(attribute)) => format!("{entity}.{attribute}"),
                    (_, Some(entity), None) => entity.to_owned(),
                    _ => finding.kind.to_string(),
                };
                groups.push(((finding.severity, title, finding.expression), Vec::new()));
                groups.len() - 1
            });
            groups[position].1.push(finding);
        }
        groups.sort_by_key(|((severity, ..), _)| *severity);
        groups
    }

    fn write_finding(&self, out: &mut dyn Write, finding: &Finding) -> io::Result<()> {
        let line = finding.line.map(|line| format!(":{line}")).unwrap_or_default();
        // The heading has the rule's text already.
        let detail = match finding.expression.and_then(|text| finding.message.split_once(text)) {
            Some((_, "")) if finding.instance.is_some() => String::new(),
            Some((_, after)) if finding.instance.is_some() => after.trim_start_matches("; with ").to_owned(),
            Some((before, after)) => format!("{}{after}", before.trim_end_matches([':', ' '])),
            None => finding.message.clone(),
        };
        let parts = [format!("{}{line}", self.path.display()), finding.subject(), detail];
        writeln!(
            out,
            "  {}",
            parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
        )
    }
}

/// The severity, the title and the rule's text.
type Heading = (Severity, String, Option<&'static str>);
