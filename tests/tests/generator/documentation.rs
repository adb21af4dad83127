//! Rustdoc, concepts and diagrams.

use expressgen::{Diagram, Generator, Package};

use crate::Folder;

#[test]
fn pages_of_both_layouts_become_clean_rustdoc() {
    let folder = Folder::new();
    folder.file("docs/Entities/Slab.md", "# Slab\n\nA _Slab_ has _Plies_ of _Ply_ [1].\n<!-- end -->\n\n> NOTE See https://example.org/a <b>here</b>.\n\n    let code = 1;\n\n\
        ![figure](a.png)\n\n## Attributes\n\n### Plies\nFrom the top:\n* first\n* second\n\n## Formal Propositions\n\n### Few\nAt most _three_.\n");
    folder.file("docs/Ply.md", "Ply\n===\nOne ply.\n\n> HISTORY\\S\\ New\n\n{ .change-v2}\n> CHANGE It''s thicker.\n\nAttribute definitions\n---\n\
        | Attribute | Description |\n|---|---|\n| Depth | Its depth.\\X\\0D* ''Thin'' -- below 1.\\X\\0D\\X\\0D{ .change-v2}\\X\\0D> NOTE In a _Slab_. |\n");
    let schema = folder.schema("SCHEMA s; ENTITY Slab; Plies : LIST OF Ply; WHERE Few : SIZEOF(Plies) <= 3; END_ENTITY; ENTITY Ply; Depth : REAL; END_ENTITY; END_SCHEMA;");
    let output = schema
        .docs(folder.path("docs"))
        .generate(&Package::new("test", "unwritten"))
        .unwrap();
    let lines = output
        .files()
        .filter(|(path, _)| path.starts_with("src/s/entities"))
        .flat_map(|(_, text)| text.lines());
    insta::assert_snapshot!(
        lines
            .filter(|line| line.contains("///") || line.trim().starts_with("pub "))
            .collect::<Vec<_>>()
            .join("\n")
    );
}

#[test]
fn a_faulty_edge_of_a_concept_is_named() {
    let folder = Folder::new();
    let edges = [
        "IfcMaterialLayer:Materal -> IfcMaterial",
        "IfcMaterialLayer:Material -> IfcProject",
        "IfcObject:IsTypedBy -> IfcRelDefinesByType:RelatingType",
        "IfcMaterialLayer -> No_Such_Template",
        "IfcMaterialLayer:Material -> IfcMaterial\nIfcProject:Name -> IfcLabel",
        "IfcMaterialLayer:Material => IfcMaterial",
    ];
    let check = |edge| {
        folder.report(
            Generator::new()
                .schema("../schema/ifc4.exp")
                .concepts(folder.file("c.md", format!("# Faulty\n\nconcept {{\n{edge}\n}}"))),
        )
    };
    insta::assert_snapshot!(edges.map(check).concat());
}

#[test]
fn diagrams_show_numbers_inverses_and_cardinalities() {
    let own = Generator::new().schema("../schema/ifc4.exp");
    let svg = Diagram::of_entity(&own, "ifcmateriallayer")
        .unwrap()
        .to_svg();
    for text in [
        "IfcMaterialLayerWithOffsets",
        "2. LayerThickness",
        "ToMaterialLayerSet",
        "[1:?]",
        "IfcNonNegativeLengthMeasure",
    ] {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }
    insta::assert_snapshot!(
        Diagram::of_concept(&own, "../schema/concepts/material-single.md")
            .unwrap()
            .to_dot()
    );
}
