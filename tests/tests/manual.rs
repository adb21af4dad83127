//! The manual says what the product does. Its Rust examples are doctests of this crate.

use std::fs::read_to_string;

#[test]
fn the_readme_quotes_the_schema_and_the_generated_code() {
    let readme = read_to_string("../README.md").unwrap();
    for (tag, path) in
        [("express", "../schema/ifc4.exp"), ("rs", "../generated/src/ifc4/entities/ifc_material_layer.rs")]
    {
        let (source, quoted) =
            (read_to_string(path).unwrap(), readme.split(&format!("```{tag}\n")).nth(1).unwrap());
        for line in quoted.lines().take_while(|line| *line != "```").filter(|line| !line.ends_with("...")) {
            assert!(source.contains(line), "{path} has no line {line:?}");
        }
    }
}

#[test]
fn every_kind_of_change_is_listed() {
    let page = read_to_string("../docs/diff.md").unwrap();
    assert_eq!(expressgen::ChangeKind::ALL.iter().find(|kind| !page.contains(&format!("`{kind}`"))), None);
}
