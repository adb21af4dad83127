//! IFC's maps on small whole models, each of which stands for one kind of difference.

use end_to_end::{bytes, fixture};
use ifc_materials::migrate::{Action, Options, Report};

struct Migrated {
    text: String,
    report: Report,
}

fn migrated(name: &str) -> Migrated {
    let target = if name.ends_with("-down") {
        "IFC2X3"
    } else {
        "IFC4X3_ADD2"
    };
    let source = fixture(&format!("migration/{name}.ifc"));
    let outcome = source
        .migrate(target, &Options::default().lossy(true))
        .unwrap();
    Migrated {
        text: String::from_utf8(bytes(&outcome.model.unwrap())).unwrap(),
        report: outcome.report,
    }
}

impl Migrated {
    fn subjects(&self, action: Action) -> Vec<&str> {
        let entries = self.report.entries.iter().filter(|it| it.action == action);
        entries.map(|it| it.subject.as_str()).collect()
    }
}

#[test]
fn what_has_a_counterpart_arrives_and_nothing_is_lost() {
    let cases: [(&str, &[&str]); 14] = [
        (
            "classification-down",
            &[
                "IFCCALENDARDATE(1,3,2020)",
                "IFCMATERIALCLASSIFICATIONRELATIONSHIP((#22),#20)",
            ],
        ),
        ("cut-off", &["IFCMASSDENSITYMEASURE(1800.)"]),
        (
            "date-only",
            &[
                "'ID','2009-03-05T00:00:00'",
                "'1970-01-01T07:08:00'",
                "$,'2009-03-05',$",
            ],
        ),
        ("footing-down", &["'Footing',$,$,$,$,$,.NOTDEFINED.)"]),
        (
            "fractional-count",
            &[
                "IFCQUANTITYCOUNT('Whole',$,$,4,$)",
                "IFCQUANTITYNUMBER('Share',$,$,2.5,$)",
                "IFCNUMERICMEASURE(0.5)",
            ],
        ),
        ("grid", &["#13=IFCGRIDPLACEMENT(#10,#12,$)"]),
        ("hatching", &["IFCFILLAREASTYLEHATCHING(#4,#2,$,$,0.5)"]),
        (
            "lamp-down",
            &[
                "#20=IFCFLOWTERMINAL(",
                "#23=IFCFLOWSEGMENT(",
                "#24=IFCFURNISHINGELEMENT(",
            ],
        ),
        ("load-case", &["#1=IFCSTRUCTURALLOADCASE("]),
        ("resource-group", &["'R1','Masons'"]),
        ("space-down", &[".ELEMENT.,.NOTDEFINED.,$)"]),
        ("stiffness-up", &["('fixed',IFCBOOLEAN(.T.),"]),
        (
            "successors",
            &[".FREESTANDINGWATERCOOLER.", ".CONVECTOR.", ".ELECTRICAL."],
        ),
        (
            "window-userdefined",
            &[
                "'p',$,$,$,$,$,$,.NOTDEFINED.)",
                "'s',$,$,$,$,$,.NOTDEFINED.)",
            ],
        ),
    ];
    for (name, records) in cases {
        let result = migrated(name);
        assert!(result.report.is_clean(), "{name}: {}", result.report);
        for record in records {
            assert!(
                result.text.contains(record),
                "{name} lacks {record}:\n{}",
                result.text
            );
        }
    }
}

#[test]
fn what_goes_is_reported() {
    let cases = [
        ("date-only", Action::Dropped, "IfcCostValue.ApplicableDate"),
        (
            "item-under-text",
            Action::Dropped,
            "IfcSpaceHeaterType.PredefinedType",
        ),
        (
            "null-style",
            Action::Dropped,
            "IfcPresentationStyleAssignment",
        ),
        (
            "stiffness-down",
            Action::Lost,
            "IfcBoundaryNodeCondition.TranslationalStiffnessX",
        ),
        (
            "unreadable-value",
            Action::Lost,
            "IfcGeneralMaterialProperties.MassDensity",
        ),
        ("materials-down", Action::Lost, "IfcMaterialProfile"),
        ("view-definition", Action::Changed, "FILE_SCHEMA"),
    ];
    for (name, action, subject) in cases {
        let result = migrated(name);
        assert!(
            result.subjects(action).contains(&subject),
            "{name}: {}",
            result.report
        );
    }
    assert!(migrated("null-style").report.is_clean());
}

#[test]
fn a_loss_takes_no_more_with_it_than_it_must() {
    let materials = migrated("materials-down").text;
    assert!(materials.contains("(#25),#20)") && materials.contains("IFCMATERIALLIST((#30,#20))"));
    assert!(migrated("stiffness-down").text.contains("('fixed',-1.,0.,"));
    assert!(
        migrated("still-referred-to")
            .text
            .contains("#4=IFCPRESENTATIONSTYLEASSIGNMENT(")
    );
}
