//! The common edits, in every version.

use std::collections::BTreeSet;

use end_to_end::{file, refusal};
use ifc_materials::view::*;
use ifc_materials::{AnyModel, Ref};

/// Runs `edit` on a project in millimetres, which must be sound afterwards.
fn in_every_version(edit: impl Fn(&mut AnyModel)) {
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        let mut model = AnyModel::parse(file(schema, "")).unwrap();
        model
            .add_project("Project", Some(IfcSiPrefix::Milli))
            .unwrap();
        edit(&mut model);
        let mut text = Vec::new();
        model.write(&mut text).unwrap();
        assert_eq!(AnyModel::parse(text).unwrap().validate(), [], "{schema}");
    }
}

fn view<'m, V: View<'m>>(model: &'m AnyModel, instance: Ref) -> V {
    model.entity(instance).unwrap().cast().unwrap()
}

#[test]
fn global_ids_are_well_formed_and_differ() {
    let ids: BTreeSet<_> = (0..10_000).map(|_| new_global_id()).collect();
    assert_eq!(ids.len(), 10_000);
    assert!(
        ids.iter()
            .all(|it| it.len() == 22 && it.starts_with(['0', '1', '2', '3']))
    );
}

#[test]
fn layers_are_given_in_metres_and_stored_in_the_project_s_unit() {
    in_every_version(|model| {
        let brick = model.add_material("Brick").unwrap();
        let set = model.add_layer_set("Wall", &[(brick, 0.25)]).unwrap();
        let layer = model.add_layer(set, brick, 0.125).unwrap();
        assert_eq!(
            view::<IfcMaterialLayerSet>(model, set).total_thickness(),
            Some(375.0)
        );
        assert_eq!(
            view::<IfcMaterialLayer>(model, layer).thickness_in_metres(),
            Ok(0.125)
        );
    });
}

#[test]
fn a_new_material_takes_the_place_of_the_old() {
    in_every_version(|model| {
        let [oak, pine] = ["Oak", "Pine"].map(|it| model.add_material(it).unwrap());
        let [beam, roof] = ["IfcBeam", "IfcRoof"].map(|it| model.add_object(it, "Part").unwrap());
        model.assign_material(oak, &[beam, roof]).unwrap();
        model.assign_material(pine, &[beam]).unwrap();
        let names = |it| {
            Vec::from_iter(
                view::<IfcElement>(model, it)
                    .materials()
                    .filter_map(|it| it.name()),
            )
        };
        assert_eq!([names(beam), names(roof)], [["Pine"], ["Oak"]]);
        model.assign_material(pine, &[roof]).unwrap();
        assert_eq!(model.iter::<IfcRelAssociatesMaterial>().count(), 2);
    });
}

#[test]
fn a_property_is_set_once_in_the_model_s_unit() {
    let cover = PropertyKind {
        set: "Own",
        name: "Cover",
        measure: "IfcLengthMeasure",
    };
    in_every_version(|model| {
        let concrete = model.add_material("Concrete").unwrap();
        for density in [2300.0, 2400.0] {
            model
                .set_material_property(concrete, PropertyKind::DENSITY, density)
                .unwrap();
            model.set_material_property(concrete, cover, 0.03).unwrap();
        }
        let material: IfcMaterial = view(model, concrete);
        assert_eq!(
            (material.density(), material.properties().len()),
            (Some(2400.0), 2)
        );
        assert_eq!(
            material
                .property("Cover")
                .unwrap()
                .value()
                .unwrap()
                .number(),
            Some(30.0)
        );
    });
}

#[test]
fn merging_keeps_the_first_s_properties_and_adds_the_second_s_others() {
    in_every_version(|model| {
        let [kept, duplicate] = ["Oak", "oak"].map(|it| model.add_material(it).unwrap());
        model
            .set_material_property(duplicate, PropertyKind::DENSITY, 1.0)
            .unwrap();
        model
            .set_material_property(duplicate, PropertyKind::CONDUCTIVITY, 2.0)
            .unwrap();
        model
            .set_material_property(duplicate, PropertyKind::HEAT_CAPACITY, 3.0)
            .unwrap();
        model
            .set_material_property(kept, PropertyKind::DENSITY, 4.0)
            .unwrap();
        model
            .set_material_property(kept, PropertyKind::CONDUCTIVITY, 5.0)
            .unwrap();
        let set = model.add_layer_set("Boards", &[(duplicate, 0.02)]).unwrap();
        model.merge_materials(kept, duplicate).unwrap();

        let oak = view::<IfcMaterialLayerSet>(model, set)
            .material_layers()
            .first()
            .unwrap()
            .material()
            .unwrap();
        assert_eq!(
            [oak.density(), oak.conductivity(), oak.heat_capacity()],
            [4.0, 5.0, 3.0].map(Some)
        );
        assert_eq!(
            (oak.instance(), model.iter::<IfcMaterial>().count()),
            (kept, 1)
        );
    });
}

#[test]
fn a_refused_edit_changes_nothing() {
    in_every_version(|model| {
        let oak = model.add_material("Oak").unwrap();
        let wall = model.add_object("IfcWall", "Wall").unwrap();
        let unknown = PropertyKind {
            set: "Own",
            name: "Odd",
            measure: "IfcNoMeasure",
        };
        let count = model.len();
        for (message, part) in [
            (
                refusal(model.add_project("Second", None)),
                "has a project already",
            ),
            (
                refusal(model.add_layer_set("Set", &[(oak, 0.1), (wall, 0.1)])),
                "is no IfcMaterial",
            ),
            (
                refusal(model.add_layer_set("Set", &[(oak, f64::NAN)])),
                "cannot hold",
            ),
            (
                refusal(model.assign_material(wall, &[wall])),
                "is no material",
            ),
            (
                refusal(model.assign_material(oak, &[oak])),
                "is no IfcObjectDefinition",
            ),
            (
                refusal(model.set_material_property(oak, unknown, 1.0)),
                "Odd cannot be",
            ),
            (refusal(model.merge_materials(oak, oak)), "with itself"),
        ] {
            assert!(message.contains(part), "{message}");
        }
        assert_eq!(model.len(), count);
    });
}
