//! The rarer forms of ISO 10303-21.

use end_to_end::features::domains::*;
use end_to_end::{NONE, brief, file, model, text};
use expressgen_runtime::{Ref, Severity};

use crate::domains::faults;

const SCOPES: &str = "#1=&SCOPE\n#2=NOTE('a');\n#3=&SCOPE #4=NOTE('b'); ENDSCOPE LINK(#4);\nENDSCOPE /#2,#3/ LINK(#2);";

fn errors(model: &Model) -> Vec<String> {
    let mut findings = model.validate();
    findings.retain(|it| it.severity == Severity::Error);
    brief(&findings)
}

fn normalized(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write_normalized(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn print_directives_are_no_part_of_any_value() {
    let model: Model = model(r"#1=NOTE('a\N\b');\F\#2=NOTE(\N\'a\\N\\b');#3=GIVEN(1\N\);");
    assert_eq!(model.validate(), []);
    let texts = [1, 2].map(|id| model.get(Ref::<Note>::new(id)).unwrap().text);
    assert_eq!(texts, ["ab", r"a\N\b"]);
}

#[test]
fn a_user_defined_entity_is_kept_with_a_warning() {
    let model: Model = model("#1=!MINE(1,#2);\n#2=NOTE('a');");
    assert_eq!(errors(&model), NONE);
    assert_eq!(
        brief(&model.validate()),
        ["#1 a user-defined entity is kept, and is not checked"]
    );
    assert!(normalized(&model).contains("#1=!MINE(1,#2);"));
}

#[test]
fn the_instances_of_scopes_are_read_and_copied() {
    let model: Model = model(SCOPES);
    assert_eq!(errors(&model), NONE);
    let targets = [1, 3].map(|id| model.get(Ref::<Link>::new(id)).unwrap().target);
    assert_eq!(targets, [Ref::new(2), Ref::new(4)]);
    assert_eq!(text(&model), file("domains", SCOPES));
}

#[test]
fn a_changed_file_has_the_same_instances_without_scopes() {
    let mut model: Model = model(SCOPES);
    model
        .update(Ref::<Link>::new(3), |link| link.target = Ref::new(2))
        .unwrap();
    let flat = "\n#2=NOTE('a');\n #4=NOTE('b'); #3=LINK(#2);\n#1= LINK(#2);";
    assert_eq!(text(&model), file("domains", flat));
    assert!(normalized(&model).contains("#3=LINK(#2);\n#1=LINK(#2);"));
}

#[test]
fn a_scope_may_be_longer_than_what_one_thread_reads() {
    let notes: String = (2..40_000)
        .map(|id| format!("#{id}=NOTE('a');\n"))
        .collect();
    let model: Model = model(&format!("#1=&SCOPE\n{notes}ENDSCOPE LINK(#2);"));
    assert_eq!(model.get(Ref::<Link>::new(1)).unwrap().target, Ref::new(2));
}

#[test]
fn half_of_a_scope_is_an_error() {
    assert_eq!(
        errors(&model("#1=&SCOPE #2=NOTE('a');")),
        ["this scope has no ENDSCOPE"]
    );
    assert_eq!(
        errors(&model("ENDSCOPE NOTE('a');")),
        ["this ENDSCOPE closes nothing"]
    );
}

#[test]
fn the_parts_of_a_complex_instance_go_in_ascending_order() {
    assert_eq!(faults("#1=(MEASURED()PLATE(1.)STRIP());"), NONE);
    assert_eq!(
        faults("#1=(PLATE(1.)STRIP()MEASURED());"),
        ["#1 its parts must be in ascending order: MEASURED, PLATE, STRIP"]
    );
}

#[test]
fn a_section_of_another_schema_is_kept_apart() {
    let records = "#1=NOTE('a');\nENDSEC;\nDATA('b',('OTHER'));\n#2=NOTE(1,2);\n#3=THING(#1);";
    let mut model: Model = model(records);
    assert_eq!(
        brief(&model.validate()),
        ["this DATA section is of the schema OTHER; its records are kept, and are not checked"]
    );
    assert_eq!(model.all::<Note>().count(), 1);

    let added = model.insert(Note::new("c"));
    for written in [text(&model), normalized(&model)] {
        let again = Model::parse(written).unwrap();
        assert_eq!(Vec::from_iter(again.all::<Note>()), [Ref::new(1), added]);
        assert_eq!(again.values(Ref::<Note>::new(2)).unwrap().len(), 2);
    }
}

#[test]
fn references_to_values_and_constants_are_refused_by_name() {
    for token in ["@12", "#ORIGIN"] {
        assert_eq!(
            faults(&format!("#1=LINK({token});")),
            [format!(
                "#1 `{token}` is not a valid value here: references to values and to constants, \
                 from Part 21's third edition, are not supported"
            )]
        );
    }
}

#[test]
fn short_names_are_refused_by_name() {
    let warning = "the file seems to use the short names of entities, which are not supported";
    let short = faults("#1=CRTPNT();#2=DRCTN();#3=A2PL3D();#4=VCTR();#5=EDGCRV();#6=NOTE('a');");
    assert_eq!(short[0], warning);
    assert_eq!(faults("#1=NOET('a');"), ["#1 domains has no entity NOET"]);
}

#[test]
fn large_numbers_and_long_lists_survive_an_edit() {
    let members = ["1."; 300].join(",");
    let mut model: Model = model(&format!(
        "#268435455=AMOUNT(1.,$,({members}));#9000000000000000000=NOTE('a');"
    ));
    let amount = Ref::<Amount>::new(268_435_455);
    model.update(amount, |it| it.all.truncate(255)).unwrap();
    let added = model.insert(Link::new(Ref::<Note>::new(9_000_000_000_000_000_000)));
    let again = Model::parse(text(&model)).unwrap();
    assert_eq!(again.get(amount).unwrap().all.len(), 255);
    assert_eq!(added.id(), 9_000_000_000_000_000_001);
    assert_eq!(
        again.get(added).unwrap().target.id(),
        9_000_000_000_000_000_000
    );
}
