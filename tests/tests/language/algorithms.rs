//! Functions, procedures and their statements.

use features::algorithms::*;

use super::*;

#[test]
fn procedures_change_their_var_arguments() {
    let [one, two, three] = [1, 2, 3].map(Data::Integer);
    assert_eq!(
        shuffled(&Model::new(), vec![one.clone(), two.clone(), three.clone()]).unwrap(),
        [one, three, two]
    );
}

#[test]
fn nested_algorithms_share_variables_and_loops_obey_their_controls() {
    let model = Model::new();
    assert_eq!(
        scaled_sum(&model, vec![5, 0, 2, -1, 1], 10),
        Some(30),
        "SKIP still tests UNTIL"
    );
    assert_eq!(scaled_sum(&model, vec![5, 100, 2], 10), Some(20));
    assert_eq!(
        [0.0, 2.0, 2.5].map(|amount| sort_of(&model, amount).unwrap()),
        ["none", "few", "many"]
    );
}

#[test]
fn functions_change_copies_and_never_the_model() {
    let mut model = Model::new();
    let original = model.insert(Vector::new("v", vec![1.0, 2.0]));
    let copy = flipped(&model, original).unwrap();
    assert_eq!(
        (copy.instance(), copy.get(&model).unwrap()),
        (None, Vector::new("v", vec![-1.0, 2.0]))
    );
    assert_eq!(model.get(original).unwrap().parts, [1.0, 2.0]);
    assert_eq!(
        unit(&model).unwrap().get::<Vector>(&model).unwrap(),
        Vector::new("unit", vec![1.0, 0.0])
    );
}

#[test]
fn a_cycle_or_an_endless_loop_is_not_evaluated_and_never_passed() {
    let findings = model::<AlgorithmsSchema>("#1=LINK(#1);\n#2=SPINNER();").validate();
    let outcomes: Vec<_> = findings
        .iter()
        .map(|finding| (finding.not_evaluated, finding.message.as_str()))
        .collect();
    let expected = [
        (
            true,
            "not evaluated: recursion passed its limit of 1000 calls; references may form a cycle or a very long chain",
        ),
        (false, "next leads back to this instance, in a cycle: #1"),
        (
            true,
            "not evaluated: loops and calls passed their limit of steps",
        ),
    ];
    assert_eq!(outcomes, expected);
}
