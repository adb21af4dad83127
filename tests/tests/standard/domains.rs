//! Clauses 8, 9 and 11: which values a type, a redeclaration or an import allows.

use end_to_end::features::domains::*;
use end_to_end::{NONE, model, text};
use expressgen_runtime::Ref;
use expressgen_runtime::view::View;

pub fn faults(records: &str) -> Vec<String> {
    end_to_end::faults::<DomainsSchema>(records)
}

#[test]
fn a_value_keeps_the_rules_of_the_branch_that_it_names() {
    assert_eq!(
        faults("#1=ROD(LONG_SIZE(SPAN(20.)),$);#2=ROD(SHORT_SIZE(SPAN(1.)),$);"),
        NONE
    );
    assert_eq!(
        faults("#1=ROD(LONG_SIZE(SPAN(1.)),$);"),
        ["#1 long_size.is_long"]
    );
}

#[test]
fn a_value_that_names_no_branch_keeps_the_rules_of_any_one() {
    assert_eq!(faults("#1=ROD($,SPAN(20.));#2=ROD($,SPAN(1.));"), NONE);
    assert_eq!(faults("#1=ROD($,SPAN(7.));"), ["#1 big.is_big"]);
}

#[test]
fn a_derived_value_lies_in_its_type() {
    assert_eq!(
        faults("#1=ITEM(-1);"),
        [
            "#1 positive.above_zero",
            "#1 pair needs exactly 2 members, and has 1",
            "#1 code needs a length of at most 2, and has 4",
            "#1 half needs INTEGER, and is derived as -0.5",
        ]
    );
    assert_eq!(
        faults("#1=ADAPTER();"),
        ["#1 outlet needs earthed_socket, and is derived as SOCKET()"]
    );
}

#[test]
fn a_derived_array_may_leave_its_last_members_open() {
    assert_eq!(
        faults("#1=ROW(2);#2=ROW(3);#3=ROW(4);"),
        ["#3 cells needs exactly 3 members, and has 4"]
    );
}

#[test]
fn a_faulty_value_is_not_reported_again_for_what_is_derived_from_it() {
    assert_eq!(faults("#1=ITEM(-1.5);"), ["#1 a needs INTEGER, found -1.5"]);
}

#[test]
fn an_explicit_attribute_may_become_derived_and_be_derived_anew() {
    assert_eq!(
        faults("#1=WORKED(*,-1);#2=WORKED(*,1);"),
        ["#1 positive.above_zero"]
    );
    let model: Model = model("#1=DOUBLED(*,2);");
    assert_eq!(Worked::v(&model, Ref::<Doubled>::new(1)), Some(Positive(4)));
}

#[test]
fn a_real_that_is_redeclared_as_an_integer_is_still_written_as_a_real() {
    let mut built = Model::new();
    let instance = built.insert(Whole::new(3, 4, vec![5]));
    assert!(text(&built).contains("#1=WHOLE(3.,4.,(5.));"));

    let read = Model::parse(text(&built)).unwrap();
    assert_eq!(read.validate(), []);
    assert_eq!(read.get(instance).unwrap(), Whole::new(3, 4, vec![5]));
    assert_eq!(read.get(instance.upcast::<Amount>()).unwrap().n, 3.0);
    assert_eq!(read.attribute::<i64>(instance, "r").unwrap(), 4);
    assert_eq!(
        read.view(instance)
            .unwrap()
            .any()
            .attribute("n")
            .unwrap()
            .get::<i64>(),
        Some(3)
    );
}

#[test]
fn a_redeclaration_narrows_values_bounds_and_presence() {
    assert_eq!(
        faults("#1=WHOLE(3.,3.5,());#2=WHOLE(3.,$,());#3=WHOLE(3.,3.,(1.,2.));"),
        [
            "#1 r needs INTEGER, found 3.5",
            "#2 r is required, and is unset ($)",
            "#3 all needs at most 1 members, and has 2",
        ]
    );
    assert_eq!(
        faults("#1=SOCKET();#2=EARTHED_PLUG(#1);"),
        ["#2 into needs earthed_socket, found #1 socket"]
    );
}

#[test]
fn a_redeclared_inverse_keeps_its_first_bounds() {
    assert_eq!(faults("#1=EARTHED_SOCKET();#2=EARTHED_PLUG(#1);"), NONE);
    assert_eq!(
        faults("#1=EARTHED_SOCKET();#2=PLUG(#1);#3=PLUG(#1);"),
        ["#1 plugs needs at most 1 plug.into to refer to it, and has #2, #3"]
    );
}

#[test]
fn a_name_from_one_side_of_a_diamond_is_inherited() {
    assert_eq!(faults("#1=BAND(2.);#2=BAND(-2.);"), ["#2 band.is_wide"]);
    let model: Model = model("#1=BAND(2.);");
    assert_eq!(
        model
            .attribute::<f64>(Ref::<Band>::new(1), "width")
            .unwrap(),
        2.0
    );
}

#[test]
fn an_imported_entity_has_its_names_in_both_schemas() {
    let model: Model = model("#1=SITE(#2,$);#2=PLACE();#3=RING(#2);");
    let site = Ref::<Site>::new(1);
    assert_eq!(
        Site::kinds(&model, site).unwrap(),
        ["PARTS.SPOT", "DOMAINS.PLACE"]
    );
    assert_eq!(
        Site::roles(&model, site).unwrap(),
        [
            "DOMAINS.SITE.CENTRE",
            "PARTS.RING.CENTRE",
            "DOMAINS.RING.CENTRE"
        ]
    );
}

#[test]
fn only_what_is_declared_or_used_stands_alone() {
    assert_eq!(
        faults("#1=SITE(#2,#3);#2=PLACE();#3=HELPER();#4=LEAF();"),
        NONE
    );
    let reason = "nothing refers to it, and it cannot stand alone: domains does not declare or USE";
    assert_eq!(
        faults("#1=HELPER();#2=ROOT();"),
        [format!("#1 {reason} helper"), format!("#2 {reason} root")]
    );
}
