//! buildingSMART's concept templates, its documentation pages, and its figure of a concept.

use std::collections::BTreeSet;
use std::fs;

use anyhow::Result;
use expressgen::{Diagram, Generator};

use super::Suite;
use crate::cargo;

pub fn run(suite: &mut Suite) -> Result<()> {
    let official = Generator::new().schema(suite.official("IFC4X3_ADD2"));
    let with_concepts = official.clone().concepts(suite.corpus("concepts"));
    let (report, total) = (with_concepts.check()?, suite.files("concepts")?.len());
    let faulty: BTreeSet<_> = report
        .warnings
        .iter()
        .filter(|it| it.message.starts_with("the concept"))
        .map(|it| &it.path)
        .collect();
    let compiled = report.schemas[0].concepts;
    let claim = format!(
        "all {total} templates parse: {compiled} compile, and {} get a diagnostic at a faulty edge",
        faulty.len()
    );
    suite.check(claim, (compiled + faulty.len() != total).then_some("some did neither"));

    let folder = cargo::generate(
        "ifc-concepts",
        &with_concepts.docs(suite.corpus("docs")).only(["IfcMaterialSelect"]),
    )?;
    cargo::run_cleanly(&mut cargo::cargo("check", &folder))?;
    let own = |name: &str| crate::root().join(format!("schema/{name}.exp"));
    for (name, pages) in [("docs-today", suite.corpus("docs")), ("docs-older", suite.dir.join("spec"))] {
        let folder = cargo::generate(name, &Generator::new().schema(own("ifc4x3_add2")).docs(pages))?;
        cargo::run_cleanly(cargo::cargo("doc", &folder).arg("--no-deps"))?;
        let layer = fs::read_to_string(folder.join("src/ifc4x3_add2/entities/ifc_material_layer.rs"))?;
        let lacking =
            ["[`IfcMaterialLayerSet`]", "air exchange"].into_iter().filter(|text| !layer.contains(text));
        let left =
            ["\\X\\", "\\S\\", "''", "{ .", "<!--", " _Ifc"].into_iter().filter(|text| layer.contains(text));
        suite.check(
            format!("{name}: the pages are clean, linked, and build with no warning"),
            lacking.chain(left),
        );
    }

    let svg = Diagram::of_concept(&official, suite.dir.join("spec/material-layer-set-usage.md"))?.to_svg();
    let ours = svg
        .split("<g ")
        .skip(1)
        .flat_map(|group| group.split('<'))
        .filter_map(|element| Some(element.strip_prefix("text ")?.split_once('>')?.1));
    let figure = fs::read_to_string(suite.dir.join("spec/material-layer-set-usage-diagram.txt"))?;
    let (ours, theirs) =
        (rows(ours), rows(figure.lines().skip_while(|line| line.trim() != "G").map(str::trim)));
    let differences = ours.symmetric_difference(&theirs).map(|row| format!("{row:?}"));
    suite.check(
        format!("the diagram has the {} boxes and rows of the standard's figure", theirs.len()),
        differences.chain(theirs.is_empty().then(|| "none".into())),
    );
    Ok(())
}

/// From the words of a picture: each box's title, with each of its rows and that row's cardinality.
fn rows<'a>(words: impl Iterator<Item = &'a str>) -> BTreeSet<[&'a str; 3]> {
    let (mut rows, mut title, mut labels) = (BTreeSet::new(), "", Vec::new());
    for word in words.filter(|word| !word.is_empty() && !word.contains("->")) {
        if word.starts_with('[') {
            rows.insert([title, labels.pop().unwrap_or_default(), word]);
            labels.clear();
        } else if word.starts_with("Ifc") {
            title = word.split('_').next().unwrap_or(word);
            rows.insert([title, "", ""]);
        } else {
            labels.push(word);
        }
    }
    rows
}
