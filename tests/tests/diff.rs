//! What the diff reports, and what it does not.

use std::fs;

use expressgen::{ChangeKind, Diff, DiffReport};
use serde_json::{Value, json};

fn own(old: &str, new: &str) -> Diff {
    Diff::new(
        format!("../schema/{old}.exp"),
        format!("../schema/{new}.exp"),
    )
}

fn compare(old: &str, new: &str) -> DiffReport {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = [("old", old), ("new", new)].map(|(name, body)| {
        fs::write(
            folder.path().join(name),
            format!("SCHEMA {name}; {body} END_SCHEMA;"),
        )
        .unwrap();
        folder.path().join(name)
    });
    Diff::new(old, new).run().unwrap()
}

fn brief(report: &DiffReport) -> Vec<String> {
    report
        .changes
        .iter()
        .map(|change| format!("{} {}", change.kind, change.path))
        .collect()
}

#[test]
fn spelling_makes_no_difference() {
    let old = "TYPE e = ENUMERATION OF (x, y); END_TYPE; TYPE s = SELECT (a, b); END_TYPE;
        ENTITY a SUPERTYPE OF (ONEOF (b, c)); k : e; n : LIST OF a; WHERE w : SIZEOF(QUERY(m <* n | 'OLD.B' IN TYPEOF(m))) = f(SELF.k); END_ENTITY;
        ENTITY b SUBTYPE OF (a); WHERE v : SELF\\a.k = e.x; END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;
        FUNCTION f (p : e) : INTEGER; LOCAL i : INTEGER := 1; j : REAL; END_LOCAL; j := i; RETURN (SIZEOF(USEDIN(p, 'OLD.A.N'))); END_FUNCTION;";
    let new = "function F (q : E) : integer; local Other : real; One : integer := 1; end_local; (* a remark *)
        begin Other := (One); end; return (sizeof(usedin(q, 'NEW.' + 'a.n'))); end_function;
        entity C subtype of (A); end_entity; entity B subtype of (A); where V : K = X; end_entity;
        entity A supertype of (oneof (C, B)); K : E; N : list [0:?] of A; where W : sizeof(query(it <* N | 'new.b' in typeof(it))) = F(K); end_entity;
        type S = select (B, A); end_type; type E = enumeration of (Y, X); end_type;";
    assert_eq!(brief(&compare(old, new)), [""; 0]);
}

#[test]
fn a_change_is_reported_once_with_the_subtypes_that_it_reaches() {
    let family = |attributes| {
        format!(
            "ENTITY a; {attributes} END_ENTITY; ENTITY b SUBTYPE OF (a); y : REAL; END_ENTITY; ENTITY c SUBTYPE OF (b); END_ENTITY;"
        )
    };
    let report = compare(&family(""), &family("x : STRING;"));
    assert_eq!(
        (brief(&report), &report.changes[0].reaches),
        (
            vec!["attribute-added a.x".to_owned()],
            &vec!["b".to_owned(), "c".to_owned()]
        )
    );
}

#[test]
fn a_changed_function_names_the_rules_that_it_reaches() {
    let schema = |limit| {
        format!(
            "ENTITY a; x : REAL; DERIVE d : LOGICAL := outer(x); WHERE direct : inner(x); far : d; apart : x > 0; END_ENTITY;
             FUNCTION outer (x : REAL) : LOGICAL; RETURN (inner(x)); END_FUNCTION; FUNCTION inner (x : REAL) : LOGICAL; RETURN (x < {limit}); END_FUNCTION;"
        )
    };
    let report = compare(&schema(1), &schema(2));
    assert_eq!(
        (brief(&report), report.changes[0].affects.join(" ")),
        (
            vec!["function-changed inner".to_owned()],
            "a.direct a.far".to_owned()
        )
    );
}

#[test]
fn a_rename_is_two_json_entries_that_point_to_each_other() {
    let json: Value = serde_json::from_str(
        &own("ifc4", "ifc4x3_add2")
            .only("ifcmaterial*")
            .run()
            .unwrap()
            .to_json(),
    )
    .unwrap();
    let entries: Value = json["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| {
            json!([
                it["path"],
                it["change"],
                it["renamed_to"],
                it["renamed_from"]
            ])
        })
        .collect();
    let old = "IfcMaterialRelationship.Expression";
    let new = "IfcMaterialRelationship.MaterialExpression";
    assert_eq!(
        entries,
        json!([[old, "removed", new, null], [new, "added", null, old]])
    );
}

#[test]
fn the_step_to_ifc4_in_text_and_markdown() {
    let report = own("ifc2x3", "ifc4")
        .only("IfcMaterialLayer.*")
        .only("IfcMaterialProfile")
        .run()
        .unwrap();
    insta::assert_snapshot!(report.to_text() + &report.to_markdown());
}

#[test]
fn text_from_a_schema_stays_text_in_html() {
    let page = compare(
        "ENTITY a; END_ENTITY;",
        "ENTITY a; WHERE w : '</pre><script>{title}' <> ''; END_ENTITY;",
    )
    .to_html();
    assert!(
        page.contains("&lt;/pre&gt;&lt;script&gt;{title}") && page.matches("<script>").count() == 1
    );
}

#[test]
fn a_model_keeps_the_changes_that_touch_it() {
    let folder = tempfile::tempdir().unwrap();
    let records = "#1=IFCMATERIAL('#9=IFCMATERIALLIST(\\S\\');');/* #8=IFCRELAXATION(); */#2=IFCMATERIALLAYER(#1,1.,$);#3=IFCMATERIALLAYER(#1,1.E2,.T.);";
    fs::write(
        folder.path().join("a.ifc"),
        end_to_end::file("IFC2X3", records),
    )
    .unwrap();
    let report = own("ifc2x3", "ifc4")
        .model(folder.path().join("a.ifc"))
        .run()
        .unwrap();
    let count = |path: &str, kind| {
        report
            .changes
            .iter()
            .find(|it| it.path == path && it.kind == kind)
            .and_then(|it| it.instances)
    };
    assert_eq!(
        count("IfcMaterialLayer.Priority", ChangeKind::AttributeAdded),
        Some(2)
    );
    assert_eq!(count("IfcLabel", ChangeKind::TypeTightened), Some(1));
    let touched = ["IfcLabel", "IfcMaterial", "IfcMaterialLayer"];
    assert_eq!(
        report
            .changes
            .iter()
            .find(|it| !touched.contains(&it.path.split('.').next().unwrap())),
        None
    );
}

fn pair(name: &str) -> DiffReport {
    let [old, new] = ["old", "new"].map(|side| format!("fixtures/pairs/{name}-{side}.exp"));
    Diff::new(old, new).run().unwrap()
}

#[test]
fn a_position_is_given_as_the_subtypes_have_it() {
    let report = pair("shift");
    let description = &report.changes[0].description;
    assert!(
        description.contains("on_grid") && !description.contains("at the end"),
        "{description}"
    );
}

#[test]
fn a_renamed_supertype_is_paired_by_its_subtypes() {
    let kinds: Vec<_> = pair("rename").changes.iter().map(|it| it.kind).collect();
    assert_eq!(
        kinds,
        [ChangeKind::EntityRenamed, ChangeKind::EntityMadeConcrete]
    );
}
