//! The manual says what the product does. Its Rust examples are doctests of this crate.

use std::fs;

/// A file's text, whatever line ends the checkout gave it.
fn read(path: &str) -> String {
    fs::read_to_string(format!("../{path}"))
        .unwrap()
        .replace("\r\n", "\n")
}

#[test]
fn the_manual_quotes_the_schema_and_the_generated_code() {
    let page = read("docs/mapping.md");
    let quotes = [
        ("express", "schema/ifc4.exp"),
        ("rs", "generated/src/ifc4/entities/ifc_material_layer.rs"),
    ];
    for (language, path) in quotes {
        let source = read(path);
        let (_, quoted) = page.split_once(&format!("```{language}\n")).unwrap();
        for line in quoted.lines().take_while(|line| *line != "```") {
            assert!(
                line.ends_with("...") || source.contains(line),
                "{path} has no line {line:?}"
            );
        }
    }
}

#[test]
fn every_kind_of_change_is_listed() {
    let page = read("docs/diff.md");
    for kind in expressgen::ChangeKind::ALL {
        assert!(page.contains(&format!("`{kind}`")), "{kind}");
    }
}
