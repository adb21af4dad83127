//! buildingSMART's concept templates, its documentation pages, and its figure of a concept.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use expressgen::{Diagram, Generator};

use super::Suite;
use crate::{cargo, root};

pub fn run(suite: &mut Suite) -> Result<()> {
    let official = Generator::new().schema(suite.official("IFC4X3_ADD2"));
    check_templates(suite, official.clone())?;
    check_pages(suite, "docs-today", suite.corpus("docs"))?;
    check_pages(suite, "docs-older", suite.dir.join("spec"))?;
    check_figure(suite, &official)
}

fn check_templates(suite: &mut Suite, official: Generator) -> Result<()> {
    let generator = official.concepts(suite.corpus("concepts"));
    let report = generator.check()?;
    let total = suite.files("concepts")?.len();
    let compiled = report.schemas[0].concepts;
    let faulty: BTreeSet<_> = report
        .warnings
        .iter()
        .filter(|warning| warning.message.starts_with("the concept"))
        .map(|warning| &warning.path)
        .collect();
    let faulty = faulty.len();
    suite.check(
        format!("all {total} templates parse: {compiled} compile, and {faulty} get a diagnostic"),
        (compiled + faulty != total).then_some("some did neither"),
    );
    let generator = generator
        .docs(suite.corpus("docs"))
        .only(["IfcMaterialSelect"]);
    cargo::check("ifc-concepts", &generator)
}

fn check_pages(suite: &mut Suite, name: &str, pages: PathBuf) -> Result<()> {
    let generator = Generator::new()
        .schema(root().join("schema/ifc4x3_add2.exp"))
        .docs(pages);
    let folder = cargo::generate(name, &generator)?;
    cargo::run_cleanly(cargo::cargo("doc", &folder).arg("--no-deps"))?;
    let layer = fs::read_to_string(folder.join("src/ifc4x3_add2/entities/ifc_material_layer.rs"))?;
    let wanted = ["[`IfcMaterialLayerSet`]", "air exchange"];
    let litter = ["\\X\\", "\\S\\", "''", "{ .", "<!--", " _Ifc"];
    let lacking = wanted.into_iter().filter(|text| !layer.contains(text));
    let left = litter.into_iter().filter(|text| layer.contains(text));
    suite.check(
        format!("{name}: the pages are clean, linked, and build with no warning"),
        lacking.chain(left),
    );
    Ok(())
}

fn check_figure(suite: &mut Suite, official: &Generator) -> Result<()> {
    let page = suite.dir.join("spec/material-layer-set-usage.md");
    let svg = Diagram::of_concept(official, page)?.to_svg();
    let boxes = svg.split("<g ").skip(1).flat_map(|group| group.split('<'));
    let ours = rows(boxes.filter_map(|it| Some(it.strip_prefix("text ")?.split_once('>')?.1)));

    let figure = fs::read_to_string(suite.dir.join("spec/material-layer-set-usage-diagram.txt"))?;
    let theirs = rows(
        figure
            .lines()
            .map(str::trim)
            .skip_while(|line| *line != "G"),
    );
    suite.check(
        format!(
            "the diagram has the {} boxes and rows of the standard's figure",
            theirs.len()
        ),
        ours.symmetric_difference(&theirs),
    );
    Ok(())
}

/// From the words of a picture: each box's title, alone and with each of its rows.
fn rows<'a>(words: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    let mut rows = BTreeSet::new();
    let mut title = "";
    let mut label = "";
    for word in words.filter(|word| !word.is_empty() && !word.contains("->")) {
        if word.starts_with('[') {
            // A row ends with its cardinality.
            rows.insert(format!("{title} {label} {word}"));
            label = "";
        } else if word.starts_with("Ifc") {
            title = word.split('_').next().unwrap_or(word);
            rows.insert(title.to_owned());
        } else {
            label = word;
        }
    }
    rows
}
