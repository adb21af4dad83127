//! One page to send to a client. Maud escapes every text that goes into it.

use maud::{Markup, html};

use super::{Report, Row, tally};
use crate::{Checked, Remark, Status};

/// A longer table is folded.
const MOST_UNFOLDED: usize = 20;

impl Report<'_> {
    pub(super) fn html(&self) -> String {
        let rows = self.rows();
        let count = |status| rows.iter().filter(|it| it.status() == status).count();
        let content = html! {
            div.figures {
                div { span { "Specifications" } b { (rows.len()) } }
                div { span { "Passed" } b.pass { (count(Status::Pass)) } }
                div { span { "Failed" } b.fail { (count(Status::Fail)) } }
                div { span { "Not checked" } b.unchecked { (count(Status::Unchecked)) } }
            }
            p { (self.summary()) }
            (self.remarks(&self.ids.remarks))
            (overview(&rows))
            @for (position, row) in rows.iter().enumerate() { (self.details(position, row)) }
            @for model in self.models.iter().filter(|it| !it.findings.is_empty()) { (findings(model)) }
        };
        let models = self.models.iter().map(|it| it.model.as_str());
        let files = Vec::from_iter([self.ids_name].into_iter().chain(models)).join(", ");
        ifc_page::page(self.title(), &files, include_str!("page.css"), content)
    }

    fn remarks(&self, remarks: &[Remark]) -> Markup {
        html! { @for remark in remarks { p.fail[remark.is_error].unchecked[!remark.is_error] { (self.ids_name) ", " (remark.to_string()) } } }
    }

    fn details(&self, position: usize, row: &Row) -> Markup {
        let specification = row.specification;
        let failed = row.failed().unwrap_or(0);
        let status = row.status().to_string();
        html! {
            details id={ "s" (position) } open[row.status() != Status::Pass && failed <= MOST_UNFOLDED] {
                summary {
                    span class={ "mark " (status) } { (status) } " " (specification.name) " "
                    span.quiet { "(" (tally(row.applicable(), failed)) ")" }
                }
                @for text in specification.description.iter().chain(&specification.instructions) { p { (text) } }
                (self.remarks(&specification.remarks))
                @for note in row.notes() { p.quiet { (note) } }
                @if failed > 0 { (self.failures(row)) }
            }
        }
    }

    fn failures(&self, row: &Row) -> Markup {
        let has_several = self.models.len() > 1;
        html! {
            div.scroll { table {
                thead { tr {
                    @if has_several { (heading("Model")) }
                    (heading("Element")) (heading("GlobalId")) (number_heading("Line")) (heading("It")) (heading("But"))
                } }
                tbody {
                    @for (model, failure) in row.failures() { @for reason in &failure.reasons {
                        @let element = &failure.element;
                        tr {
                            @if has_several { td { (model.model) } }
                            td { (element.name.as_deref().unwrap_or_default()) " " span.quiet { (element.entity) " #" (element.instance) } }
                            td { code { (element.global_id.as_deref().unwrap_or("none")) } }
                            (number(element.line))
                            td { (reason.wanted) }
                            td { (reason.found) }
                        }
                    } }
                }
            } }
        }
    }
}

fn heading(text: &str) -> Markup {
    html! { th { button { (text) } } }
}

fn number_heading(text: &str) -> Markup {
    html! { th.number { button { (text) } } }
}

fn number(value: Option<impl ToString>) -> Markup {
    let text = value.map(|it| it.to_string());
    html! { td.number data-value=[text.as_ref()] { (text.as_deref().unwrap_or("–")) } }
}

fn overview(rows: &[Row]) -> Markup {
    html! {
        div.scroll { table {
            thead { tr { (heading("Specification")) (heading("Result")) (number_heading("Applies to")) (number_heading("Failed")) } }
            tbody {
                @for (position, row) in rows.iter().enumerate() {
                    @let status = row.status().to_string();
                    tr {
                        td { a href={ "#s" (position) } { (row.specification.name) } }
                        td { span class={ "mark " (status) } { (status) } }
                        (number(row.applicable()))
                        (number(row.failed()))
                    }
                }
            }
        } }
    }
}

fn findings(model: &Checked) -> Markup {
    html! {
        details open[model.findings.len() <= MOST_UNFOLDED] {
            summary { "The IFC itself: " (model.model) " " span.quiet { "(" (model.findings.len()) ")" } }
            ul { @for finding in &model.findings { li { (finding.to_string()) } } }
        }
    }
}
