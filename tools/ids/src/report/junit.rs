//! The report as JUnit's XML, which CI services show as tests.

use maud::{Markup, html};

use super::{Report, explanation, tally, xml_document};
use crate::words::counted;
use crate::{Checked, Status};

struct Case<'a> {
    name: &'a str,
    status: Status,
    message: String,
    lines: Vec<String>,
}

impl Report<'_> {
    pub(super) fn junit(&self) -> String {
        xml_document(html! {
            testsuites name=(self.title()) {
                @if self.models.is_empty() || self.ids.all_remarks().next().is_some() {
                    (suite(self.ids_name, &[self.audit_case()]))
                }
                @for model in self.models { (suite(&model.model, &self.cases(model))) }
            }
        })
    }

    fn audit_case(&self) -> Case<'_> {
        let errors = self.ids.all_remarks().filter(|it| it.is_error).count();
        Case {
            name: "The IDS itself",
            status: if errors == 0 {
                Status::Pass
            } else {
                Status::Fail
            },
            message: counted(errors, "error"),
            lines: self.ids.all_remarks().map(ToString::to_string).collect(),
        }
    }

    fn cases(&self, model: &Checked) -> Vec<Case<'_>> {
        let results = self.ids.specifications.iter().zip(&model.outcomes);
        let mut cases = Vec::from_iter(results.map(|(specification, outcome)| Case {
            name: &specification.name,
            status: outcome.status,
            message: tally(outcome.applicable, outcome.failures.len()),
            lines: explanation(specification, outcome),
        }));
        if !model.findings.is_empty() {
            let errors = model.errors().count();
            cases.push(Case {
                name: "The IFC itself",
                status: if errors == 0 {
                    Status::Pass
                } else {
                    Status::Fail
                },
                message: counted(errors, "error"),
                lines: model.findings.iter().map(ToString::to_string).collect(),
            });
        }
        cases
    }
}

fn suite(name: &str, cases: &[Case]) -> Markup {
    let count = |status| cases.iter().filter(|it| it.status == status).count();
    html! {
        testsuite name=(name) tests=(cases.len()) failures=(count(Status::Fail)) errors=(count(Status::Unchecked)) {
            @for case in cases {
                @let details = case.lines.join("\n");
                testcase classname=(name) name=(case.name) {
                    @match case.status {
                        Status::Fail => failure message=(case.message) { (details) },
                        Status::Unchecked => error message=(case.message) { (details) },
                        Status::Pass => @if !details.is_empty() { system-out { (details) } },
                    }
                }
            }
        }
    }
}
