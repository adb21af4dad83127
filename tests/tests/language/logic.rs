//! Three-valued logic, comparisons, and the precedence of operators.

use features::logic::*;

use super::*;

#[test]
fn and_binds_tighter_than_or() {
    let model = Model::new();
    assert_eq!(binds(&model, true, false, false), Some(True));
    assert_eq!(binds(&model, Unknown, true, false), Some(Unknown));
    assert_eq!(
        [either(&model, true, false), either(&model, true, Unknown)],
        [Some(True), Some(Unknown)]
    );
}

#[test]
fn unknown_takes_the_else_and_leaves_a_query() {
    let model = Model::new();
    assert_eq!(branch(&model, Unknown).unwrap(), "else");
    assert_eq!(branch(&model, false).unwrap(), "then");
    assert_eq!(kept(&model, vec![True, Unknown, False]), Some(1));
}

#[test]
fn the_indeterminate_value_flows_through() {
    assert_eq!(
        with_nothing(&Model::new()).unwrap(),
        [False, False, Unknown, Unknown, True, True, False]
    );
}

/// IfcOpenShell counts this as a violation.
#[test]
fn an_index_out_of_range_leaves_a_rule_undecided() {
    let model: Model = model("#1=POINT((1.,2.),$);#2=SAMPLE(#1,#1,(),$);");
    assert_eq!(brief(&model.validate()), NONE);
    assert_eq!(
        brief(
            &model
                .validate_with(&ValidateOptions::default().undecided(true))
                .unwrap()
        ),
        ["#2 sample.flat"]
    );
}

/// IfcOpenShell compares values for `:=:` too.
#[test]
fn equal_instances_are_not_the_same_even_in_a_cycle() {
    let records = "#1=POINT((1.,2.,0.),#2);#2=POINT((1.,2.,0.),#1);#3=SAMPLE(#1,#2,$,$);";
    let rules: Vec<_> = model::<LogicSchema>(records)
        .validate()
        .into_iter()
        .filter_map(|finding| finding.rule)
        .collect();
    assert_eq!(rules, ["sample.same_point"]);
    assert!(
        faults::<LogicSchema>(&records.replacen("2.,0.", "3.,0.", 1))
            .contains(&"#3 sample.equal_point".to_owned())
    );
}

/// IfcOpenShell leaves selects out of TYPEOF.
#[test]
fn typeof_holds_the_selects_that_contain_a_value() {
    assert_eq!(
        faults::<LogicSchema>("#1=PAINT();#2=PAINT();#3=SAMPLE($,$,(#1,#2),$);"),
        ["#3 sample.one_colour"]
    );
}

/// A SET has no order, so validators differ.
#[test]
fn a_set_is_indexed_in_the_order_of_the_file() {
    assert_eq!(
        faults::<LogicSchema>("#1=PALETTE((0,9));#2=PALETTE((9,0));"),
        ["#2 palette.starts_dark"]
    );
}

/// IfcOpenShell compares the names of the types too.
#[test]
fn numbers_of_different_defined_types_compare_by_value() {
    assert_eq!(
        faults::<LogicSchema>("#1=CHOICE(MASS(2.));#2=OFFER(#1,(SPAN(2.)));"),
        NONE
    );
    assert_eq!(
        faults::<LogicSchema>("#1=CHOICE(MASS(2.));#2=OFFER(#1,(SPAN(3.)));"),
        ["#1 choice.offered"]
    );
}

/// IfcOpenShell reads one of the two.
#[test]
fn a_single_inverse_with_two_referrers_is_one_fault_and_decides_no_rule() {
    assert_eq!(
        faults::<LogicSchema>("#1=CHOICE(MASS(2.));#2=OFFER(#1,());#3=OFFER(#1,());"),
        ["#1 source needs exactly 1 offer.chosen to refer to it, and has #2, #3"]
    );
}

/// IfcOpenShell ignores letter case here.
#[test]
fn strings_compare_with_their_letter_case() {
    assert_eq!(
        faults::<LogicSchema>("#1=SAMPLE($,$,$,'CENTER');#2=SAMPLE($,$,$,'center');"),
        ["#1 alignment.known"]
    );
}
