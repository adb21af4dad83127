//! Edits that are whole or not at all, and files that read back as they were saved.

use std::panic::{AssertUnwindSafe, catch_unwind};

use end_to_end::{bytes, file, fixture, refusal};
use ifc_materials::view::*;
use ifc_materials::{AnyModel, Data, Error, Ref, ifc4};

fn nested(levels: usize) -> Data {
    (0..levels).fold(Data::Integer(1), |inner, _| Data::List(vec![inner]))
}

#[test]
fn a_transaction_that_fails_is_undone_with_its_header_and_its_numbers() {
    let mut model = fixture("edits/merge-two-sets.ifc");
    let before = bytes(&model);
    let mut added = None;
    let outcome = model.transaction(|model| {
        added = Some(model.add_material("Oak")?);
        model.merge_materials(Ref::new(20), Ref::new(50))?;
        model.set_header_value("FILE_NAME", 0, "other.ifc")?;
        model.remove(Ref::<()>::new(3))
    });
    assert!(matches!(outcome, Err(Error::StillReferenced { .. })));
    assert_eq!(bytes(&model), before);
    assert_eq!(
        model.referrers(Ref::<()>::new(50)).unwrap(),
        [52, 55].map(Ref::new)
    );
    assert_eq!(model.iter::<IfcMaterial>().count(), 2);
    assert_eq!(model.add_material("Pine").ok(), added);
}

#[test]
fn transactions_nest_and_a_panic_undoes_them() {
    let mut model = ifc4::Model::new();
    let names = |model: &ifc4::Model| {
        Vec::from_iter(
            model
                .iter::<IfcMaterial>()
                .map(|it| it.name().unwrap().to_owned()),
        )
    };
    let outcome = model.transaction(|model| {
        model.insert(ifc4::IfcMaterial::new("Oak"));
        let inner =
            model.transaction(|model| Err::<(), _>(model.insert(ifc4::IfcMaterial::new("Elm"))));
        assert!(inner.is_err());
        model.add_material("Ash")
    });
    assert!(outcome.is_ok());
    let panics = AssertUnwindSafe(|| {
        model.transaction(|model| -> Result<(), Error> {
            model.add_material("Yew")?;
            panic!("the caller's own fault")
        })
    });
    assert!(catch_unwind(panics).is_err());
    assert_eq!(names(&model), ["Oak", "Ash"]);
}

#[test]
fn a_long_set_is_edited_in_place_and_can_be_undone() {
    let mut model = fixture("edits/project-metres.ifc");
    let oak = model.add_material("Oak").unwrap();
    let walls = Vec::from_iter((0..600).map(|_| model.add_object("IfcWall", "Wall").unwrap()));
    let link = model.assign_material(oak, &walls[..300]).unwrap();
    let members = |model: &AnyModel| {
        let mut members: Vec<Ref> = model.attribute(link, "RelatedObjects").unwrap();
        members.sort();
        members
    };
    let edit = |model: &mut ifc_materials::UntypedModel| {
        for &wall in &walls {
            model.add_to(link, "RelatedObjects", wall).unwrap();
        }
        for (gone, &wall) in walls[..500].iter().enumerate() {
            assert_eq!(
                model.remove_from(link, "RelatedObjects", wall).unwrap(),
                599 - gone
            );
        }
    };
    model.remove_from(link, "RelatedObjects", walls[7]).unwrap();
    let before = bytes(&model);
    let undone = model.transaction(|model| {
        edit(model);
        Err::<(), _>(())
    });
    assert!(undone.is_err());
    assert_eq!(bytes(&model), before);
    assert_eq!(model.referrers(walls[0]).unwrap(), [link]);
    edit(&mut model);
    assert_eq!(members(&model), walls[500..]);
    assert_eq!(model.referrers(walls[0]).unwrap(), []);
}

#[test]
fn a_new_record_goes_before_a_comment_that_is_left_open() {
    let mut model = fixture("edits/ends-in-comment.ifc");
    let oak = model.add_material("Oak").unwrap();
    let again = AnyModel::parse(bytes(&model)).unwrap();
    assert_eq!(again.attribute::<String>(oak, "Name").unwrap(), "Oak");
}

#[test]
fn what_would_not_read_back_is_not_saved() {
    let mut last = fixture("edits/last-number.ifc");
    let upgrade = last.migrate("IFC4", &Default::default());
    assert!(refusal(upgrade).contains("past the limit of 18446744069414584319"));
    last.add_material("Oak").unwrap();
    assert!(refusal(last.write(Vec::new())).contains("past the limit"));

    let mut twice =
        AnyModel::parse(file("IFC2X3", "#1=IFCMATERIAL('A');\n#1=IFCMATERIAL('B');")).unwrap();
    twice.remove(Ref::<()>::new(1)).unwrap();
    assert!(refusal(twice.write(Vec::new())).contains("would make #1 read back differently"));
    assert!(refusal(twice.set_header("ENDSEC", Vec::new())).contains("cannot name"));
}

#[test]
fn nesting_is_held_to_the_reader_s_limit() {
    let mut model = ifc4::Model::new();
    let deepest = model.insert_record("DEEP", vec![nested(128)]).unwrap();
    let again = AnyModel::parse(bytes(&model)).unwrap();
    assert_eq!(again.values(deepest).unwrap(), [nested(128)]);
    for levels in [129, 200_000] {
        for message in [
            refusal(model.insert_record("DEEP", vec![nested(levels)])),
            refusal(model.set_value(deepest, 0, nested(levels))),
            refusal(model.set_header("DEEP", vec![nested(levels)])),
        ] {
            assert_eq!(message, "the value is nested past the limit of 128");
        }
    }
}

#[test]
fn the_limits_on_names_and_numbers_are_as_stated() {
    let records: String = (1..=20_001).map(|it| format!("#{it}=E{it}();\n")).collect();
    let model = AnyModel::parse(file("IFC4", &(records + "#18446744069414584320=E1();"))).unwrap();
    let messages = Vec::from_iter(model.problems().into_iter().map(|it| it.message));
    assert_eq!(
        messages,
        [
            "the file is past the limit of 20000 different entities",
            "the instance's number is past the limit of 18446744069414584319"
        ]
    );
}
