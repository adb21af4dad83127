//! Lists, sets, bags and arrays.

use features::aggregates::*;

use super::*;

#[test]
fn operators_follow_the_declared_kind() {
    let model = Model::new();
    assert_eq!(sizes(&model).unwrap(), [2, 4, 2, 3, 2, 3, 1, 3]);
    assert_eq!(around(&model, vec![4, 5]).unwrap(), [0, 4, 5, 9]);
    assert_eq!(
        [
            is_within(&model, vec![2, 1], vec![1, 2, 3]),
            is_within(&model, vec![1, 1], vec![1, 2])
        ],
        [Some(True), Some(False)]
    );
}

#[test]
fn an_array_starts_at_its_lower_bound() {
    let model: Model = model("#1=MESH(2,(0.5,$,1.),(7,8,9),(),());");
    assert_eq!(brief(&model.validate()), NONE);
    let mesh = Ref::<Mesh>::new(1);
    assert_eq!(
        (
            Mesh::first_weight(&model, mesh),
            Mesh::first_corner(&model, mesh)
        ),
        (Some(0.5), Some(7))
    );
    assert_eq!(
        model.get(mesh).unwrap().weights,
        [Some(0.5), None, Some(1.0)]
    );
    assert_eq!(model.get(mesh).unwrap().triangle, [7, 8, 9]);
    assert_eq!(squares(&model, -1, 4).unwrap(), [-1, 4, 16]);
}

#[test]
fn bounds_widths_and_repeats_are_checked() {
    let records = "#1=MESH(1,(1.),(7,8,$),('a','b','c','d'),((1),(1)));\n#2=MESH(0,($),(1,2,3),('long'),(()));";
    let expected = [
        "#1 weights needs exactly 2 members, and has 1",
        "#1 triangle needs INTEGER, found $",
        "#1 labels needs at most 3 members, and has 4",
        "#1 rows must not repeat a member, and repeats (1)",
        "#2 labels needs a length of at most 3, and has 4",
        "#2 rows needs at least 1 members, and has 0",
    ];
    assert_eq!(faults::<AggregatesSchema>(records), expected);
}

/// Copying the set on each turn would pass the budget of steps long before the end.
#[test]
fn a_large_set_is_filled_within_the_budget() {
    assert_eq!(
        distinct(
            &Model::new(),
            (0..200_000).map(|number| number / 2).collect()
        ),
        Some(100_000)
    );
}
