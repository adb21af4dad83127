//! The report as BCF 2.1, in which a modelling program selects the elements that fail.

use std::io::{self, Cursor, Write};
use std::time::SystemTime;

use maud::{Markup, html};
use uuid::Uuid;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Report, explanation, tally, xml_document};
use crate::words::counted;
use crate::{Checked, Status};

/// Programs show a description in a small box.
const MOST_LINES: usize = 100;
const VIEWPOINT: &str = "viewpoint.bcfv";

struct Topic<'a> {
    /// The same in each run, so that a program updates the topic and adds no second one.
    id: Uuid,
    model: Option<&'a str>,
    title: String,
    lines: Vec<String>,
    global_ids: Vec<&'a str>,
}

impl<'a> Report<'a> {
    pub(super) fn bcf(&self) -> io::Result<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |name: &str, content| {
            archive.start_file(name, SimpleFileOptions::default())?;
            archive.write_all(xml_document(content).as_bytes())
        };
        add(
            "bcf.version",
            html! { Version VersionId="2.1" { DetailedVersion { "2.1" } } },
        )?;
        let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        for topic in self.topics() {
            add(&format!("{}/markup.bcf", topic.id), topic.markup(&now))?;
            if !topic.global_ids.is_empty() {
                add(&format!("{}/{VIEWPOINT}", topic.id), topic.viewpoint())?;
            }
        }
        Ok(archive.finish()?.into_inner())
    }

    fn topics(&self) -> Vec<Topic<'a>> {
        let mut topics = Vec::new();
        let remarks = Vec::from_iter(self.ids.all_remarks().map(ToString::to_string));
        if self.ids.all_remarks().any(|it| it.is_error) {
            topics.push(self.topic(
                None,
                "ids",
                format!("{} has errors", self.ids_name),
                remarks,
            ));
        }
        for (number, model) in self.models.iter().enumerate() {
            // Namesakes must not share a topic's folder.
            let namesakes = self.models[..number]
                .iter()
                .filter(|it| it.model == model.model)
                .count();
            let results = self.ids.specifications.iter().zip(&model.outcomes);
            for (position, (specification, outcome)) in results.enumerate() {
                if outcome.status == Status::Pass {
                    continue;
                }
                let name = &specification.name;
                let title = format!(
                    "{name}: {}",
                    tally(outcome.applicable, outcome.failures.len())
                );
                let advice = specification
                    .description
                    .iter()
                    .chain(&specification.instructions);
                let lines = advice.cloned().chain(explanation(specification, outcome));
                let ids = outcome
                    .failures
                    .iter()
                    .filter_map(|it| it.element.global_id.as_deref());
                topics.push(Topic {
                    global_ids: ids.filter(|it| is_global_id(it)).collect(),
                    ..self.topic(
                        Some(model),
                        &format!("{namesakes} {position} {name}"),
                        title,
                        lines.collect(),
                    )
                });
            }
            let errors = Vec::from_iter(model.errors().map(ToString::to_string));
            if !errors.is_empty() {
                let title = format!("{} in the IFC itself", counted(errors.len(), "error"));
                topics.push(self.topic(Some(model), &format!("{namesakes} ifc"), title, errors));
            }
        }
        topics
    }

    /// `key` tells it from the model's other topics.
    fn topic(
        &self,
        checked: Option<&'a Checked>,
        key: &str,
        title: String,
        mut lines: Vec<String>,
    ) -> Topic<'a> {
        if lines.len() > MOST_LINES {
            let more = lines.split_off(MOST_LINES).len();
            lines.push(format!("and {more} more"));
        }
        let model = checked.map(|it| it.model.as_str());
        let name = [self.title(), model.unwrap_or_default(), key].join("\n");
        Topic {
            id: Uuid::new_v5(&Uuid::NAMESPACE_OID, name.as_bytes()),
            model,
            title,
            lines,
            global_ids: Vec::new(),
        }
    }
}

/// BCF allows nothing else in that place. The description still names such an element.
fn is_global_id(text: &str) -> bool {
    text.len() == 22
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
}

impl Topic<'_> {
    fn viewpoint_id(&self) -> String {
        Uuid::new_v5(&self.id, VIEWPOINT.as_bytes()).to_string()
    }

    fn markup(&self, now: &str) -> Markup {
        html! {
            Markup {
                @if let Some(model) = self.model { Header { File isExternal="true" { Filename { (model) } } } }
                Topic Guid=(self.id.to_string()) TopicType="Issue" TopicStatus="Open" {
                    Title { (self.title) }
                    CreationDate { (now) }
                    CreationAuthor { "ifc-tools" }
                    Description { (self.lines.join("\n")) }
                }
                @if !self.global_ids.is_empty() {
                    Viewpoints Guid=(self.viewpoint_id()) { Viewpoint { (VIEWPOINT) } }
                }
            }
        }
    }

    fn viewpoint(&self) -> Markup {
        html! {
            VisualizationInfo Guid=(self.viewpoint_id()) {
                Components {
                    Selection { @for id in &self.global_ids { Component IfcGuid=(id) {} } }
                    Visibility DefaultVisibility="true" {}
                }
            }
        }
    }
}
