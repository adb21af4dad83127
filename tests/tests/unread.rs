//! Records and sections that cannot be read: nothing is blamed on their neighbours, and no edit
//! breaks them.

use end_to_end::features::neighbours::*;
use end_to_end::{NONE, brief, faults, file, model, refusal};
use expressgen_runtime::{Severity, ValidateOptions};

fn instances_with_findings(records: &str) -> Vec<Option<u64>> {
    let findings = model::<NeighboursSchema>(records).validate();
    findings.iter().map(|it| it.instance.map(Ref::id)).collect()
}

#[test]
fn an_unknown_entity_is_the_only_error() {
    assert_eq!(
        faults::<NeighboursSchema>("#1=SCREW('a');#2=KIT('k',(#1));"),
        ["#1 neighbours has no entity SCREW"]
    );
    assert_eq!(
        faults::<NeighboursSchema>("#1=BOLT('a');#2=BAG('k',(#1));"),
        ["#2 neighbours has no entity BAG"]
    );
}

#[test]
fn a_damaged_record_is_the_only_error() {
    let kits = [
        "#2=KIT('O'Brien',(#1));",
        "#2=KIT(@'k',(#1));",
        "#2=('k',(#1));",
        "#2=KIT(,(#1)",
    ];
    for kit in kits {
        assert_eq!(
            instances_with_findings(&format!("#1=BOLT('a');\n{kit}")),
            [Some(2)],
            "{kit}"
        );
    }
    assert_eq!(
        instances_with_findings("#1=BOLT(');\n#2=KIT('k',(#1));"),
        [Some(1)]
    );
    assert_eq!(
        instances_with_findings("#1=BOLT('a');\n#2 KIT('k',(#1));"),
        [None]
    );
    assert_eq!(
        instances_with_findings("#1=KIT('O',());\n#2=KIT('O'Brien',());"),
        [Some(2)]
    );
    assert_eq!(instances_with_findings("#1=KIT(nan.,());"), [Some(1)]);
}

#[test]
fn what_depends_on_such_a_record_is_undecided() {
    let model: Model = model("#1=BOLT('a');\n#2=BAG('k',(#1));\n#3=SCREW('b');\n#4=KIT('k',(#3));");
    let mut notes = model
        .validate_with(&ValidateOptions::default().undecided(true))
        .unwrap();
    notes.retain(|finding| finding.severity == Severity::Note);
    assert_eq!(
        brief(&notes),
        [
            "#1 owner needs exactly 1 kit.parts to refer to it, and has none; undecided, as a \
             record that was not read may be one",
            "#1 part.used",
            "#4 kit.only_bolts",
            "#4 kit.has_first",
        ]
    );
}

#[test]
fn what_does_not_depend_on_it_is_still_found() {
    let records = "#1=SCREW('a');\n#2=PART('');\n#3=KIT($,(#1,#2));\n#4=BOLT('b');\n#5=KIT(');";
    let findings = model::<NeighboursSchema>(records).validate();
    assert_eq!(
        brief(&findings)[1..5],
        [
            "#2 part.named",
            "#3 kit.only_bolts",
            "#4 owner needs exactly 1 kit.parts to refer to it, and has none",
            "#4 part.used",
        ]
    );
    assert!(
        findings[6].message.ends_with("; broken by #3"),
        "{}",
        findings[6]
    );
}

#[test]
fn edits_respect_the_numbers_in_a_damaged_record() {
    let mut model: Model = model("#1=BOLT('a');\n#2=KIT('O'Brien',(#1,#7));");
    assert_eq!(model.insert(Bolt::new("b")).id(), 8);
    assert_eq!(
        refusal(model.remove(Ref::<Bolt>::new(1))),
        "#1 is still referred to by #2"
    );
    model.remove(Ref::<Kit>::new(2)).unwrap();
    model.remove(Ref::<Bolt>::new(1)).unwrap();
}

#[test]
fn edits_respect_the_numbers_in_stray_text() {
    let mut model: Model = model("#1=BOLT('a');\n#9 KIT('k',(#1));");
    assert_eq!(model.insert(Bolt::new("b")).id(), 10);
    assert_eq!(
        refusal(model.remove(Ref::<Bolt>::new(1))),
        "#1 is still referred to by unread text on line 9"
    );
}

fn with_sections(sections: &str, records: &str) -> Model {
    let text = file("NEIGHBOURS", records).replace("DATA;", &format!("{sections}\nDATA;"));
    Model::parse(text).unwrap()
}

#[test]
fn a_number_of_the_reference_section_is_neither_missing_nor_free() {
    let sections = "reference; #2=<other.stp#77>; /* #88 ENDSEC; */ #3 = <b>; @5=<c>; endsec ;";
    let mut model = with_sections(sections, "#1=KIT('k',(#2));");
    assert_eq!(
        brief(&model.validate()),
        ["the REFERENCE section is kept but not read"]
    );
    assert_eq!(
        refusal(model.get(Ref::<Kit>::new(1))),
        "#1 kit.parts (line 9): member 1 refers to #2, which is in another file"
    );
    assert_eq!(model.insert(Bolt::new("b")).id(), 6);
}

#[test]
fn what_an_anchor_names_stays() {
    let sections = "ANCHOR; <main>=#1; <both>=(#2,#9){note:'#3; ENDSEC;'}; ENDSEC;";
    let mut model = with_sections(sections, "#1=STEP($);#2=STEP($);#3=STEP($);");
    let step = Ref::<Step_>::new;
    assert_eq!(
        refusal(model.remove(step(1))),
        "#1 is still referred to by the anchor <main>"
    );
    assert_eq!(
        refusal(model.remove(step(2))),
        "#2 is still referred to by the anchor <both>"
    );
    model.remove(step(3)).unwrap();
    assert_eq!(model.insert(Step_::new()).id(), 10);
}

#[test]
fn normalizing_drops_no_section() {
    let signed = Model::parse(file("NEIGHBOURS", "") + "SIGNATURE abc ENDSEC;").unwrap();
    let cases = [
        (
            with_sections("ANCHOR; ENDSEC;", ""),
            "line 7: warning: the ANCHOR section is kept but not read",
        ),
        (
            with_sections("REFERENCE; ENDSEC;", ""),
            "line 7: warning: the REFERENCE section is kept but not read",
        ),
        (
            signed,
            "line 11: warning: text after END-ISO-10303-21; was not read",
        ),
    ];
    for (model, cause) in cases {
        assert_eq!(
            refusal(model.write_normalized(Vec::new())),
            format!("normalizing would lose text that could not be read: {cause}")
        );
    }
}

fn chain(length: u64, first: &str) -> Vec<String> {
    let links = (2..=length).map(|id| format!("#{id}=STEP(#{});", id - 1));
    [format!("#1=STEP({first});")]
        .into_iter()
        .chain(links)
        .collect()
}

#[test]
fn a_long_chain_is_evaluated_in_any_order() {
    let ascending = chain(20_000, "$");
    let descending: Vec<_> = ascending.iter().rev().cloned().collect();
    let scattered: Vec<_> = (0..20_000)
        .map(|at| ascending[at * 7919 % 20_000].clone())
        .collect();
    for records in [ascending, descending, scattered] {
        let model: Model = model(&records.concat());
        assert_eq!(brief(&model.validate()), NONE);
        assert_eq!(
            Step_::depth(&model, Ref::<Step_>::new(20_000)),
            Some(20_000)
        );
    }
}

#[test]
fn all_that_leads_into_a_cycle_is_not_evaluated_in_any_order() {
    let mut records = chain(3_000, "#2000");
    for _ in 0..2 {
        let findings = model::<NeighboursSchema>(&records.concat()).validate();
        assert_eq!(
            findings.iter().filter(|it| it.not_evaluated).count(),
            2 * 3_000
        );
        records.reverse();
    }
}
