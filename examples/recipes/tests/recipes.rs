//! Each recipe, run as a user runs it.

use std::process::Command;

const HOUSE: &str = "../house.ifc";

/// The lines that a recipe prints after its header.
fn rows(program: &str, arguments: &[&str]) -> Vec<String> {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
    let text = String::from_utf8(output.stdout).unwrap();
    text.lines().skip(1).map(str::to_owned).collect()
}

#[test]
fn elements_lists_those_with_a_type_s_material_too() {
    let found = rows(env!("CARGO_BIN_EXE_elements"), &[HOUSE]);
    assert_eq!(found.len(), 5);
    assert_eq!(
        found[2],
        "45\tIfcWall\t0HouseSample0000000045\tBrick | Plaster"
    );
}

#[test]
fn profiles_names_the_shape() {
    let found = rows(env!("CARGO_BIN_EXE_profiles"), &[HOUSE]);
    assert_eq!(
        found,
        ["64\t1\tIfcRectangleProfileDef\t100 x 150\tSteel S235\t2"]
    );
}

#[test]
fn widths_are_in_metres() {
    let file = "../../tests/fixtures/models/constituent-widths.ifc";
    assert_eq!(
        rows(env!("CARGO_BIN_EXE_widths"), &[file]),
        ["20\t12\t0.1", "20\t13\t0.05"]
    );
}

#[test]
fn a_library_is_written_and_then_edited_in_every_version() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("library.ifc");
    let file = path.to_str().unwrap();
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        rows(env!("CARGO_BIN_EXE_material-library"), &[schema, file]);
        rows(env!("CARGO_BIN_EXE_insulate"), &[file, file]);
        let found = rows(env!("CARGO_BIN_EXE_properties"), &[file]);
        let values: Vec<_> = found
            .iter()
            .filter_map(|it| it.rsplit('\t').next())
            .collect();
        assert_eq!(
            values,
            ["1800", "0.8", "30", "0.04", "160", "0.04"],
            "{schema}"
        );
        assert_eq!(ifc_materials::AnyModel::open(file).unwrap().validate(), []);
    }
}

#[test]
fn a_new_building_is_reported_on_and_compared_in_every_version() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["library.ifc", "old.ifc", "new.ifc"].map(|it| folder.path().join(it));
    let [library, old, new] = [0, 1, 2].map(|it| paths[it].to_str().unwrap());
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        rows(env!("CARGO_BIN_EXE_material-library"), &[schema, library]);
        rows(env!("CARGO_BIN_EXE_new-building"), &[library, old]);

        // 1 / (0.17 + 0.24 / 0.8 + 0.12 / 0.04)
        assert_eq!(
            rows(env!("CARGO_BIN_EXE_envelope"), &[old]),
            [
                "North\tFirst floor\t0.280\t0.288\t",
                "South\tFirst floor\tunknown\t0.288\t"
            ]
        );
        let storeys = rows(env!("CARGO_BIN_EXE_storeys"), &[old]);
        assert!(storeys.len() == 2 && storeys.iter().all(|it| it.ends_with("\tEXT-1")));
        let properties = rows(env!("CARGO_BIN_EXE_element-properties"), &[old]);
        let values: Vec<_> = properties
            .iter()
            .filter_map(|it| it.rsplit('\t').next())
            .collect();
        assert_eq!(values, ["true", "0.28", "8", "true"]);

        rows(env!("CARGO_BIN_EXE_insulate"), &[old, new]);
        assert!(rows(env!("CARGO_BIN_EXE_revisions"), &[old, old]).is_empty());
        let changes = rows(env!("CARGO_BIN_EXE_revisions"), &[old, new]);
        assert_eq!(changes.len(), 2);
        assert!(changes[0].contains(
            "changed\tBrick 240.0 | Mineral wool 120.0\tBrick 240.0 | Mineral wool 120.0 | "
        ));
    }
}
