//! The elements whose build-up differs between two revisions of a model: `revisions OLD NEW`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use ifc_materials::{AnyModel, view::*};

fn main() -> Result<()> {
    let mut paths = std::env::args().skip(1);
    let old = build_ups(&paths.next().context("name the old revision")?)?;
    let new = build_ups(&paths.next().context("name the new revision")?)?;
    println!("global_id\tchange\told\tnew");
    for id in BTreeSet::from_iter(old.keys().chain(new.keys())) {
        match (old.get(id), new.get(id)) {
            (Some(before), Some(after)) if before != after => {
                println!("{id}\tchanged\t{before}\t{after}");
            }
            (Some(before), None) => println!("{id}\tremoved\t{before}\t"),
            (None, Some(after)) => println!("{id}\tadded\t\t{after}"),
            _ => {}
        }
    }
    Ok(())
}

/// By GlobalId, which is what an element keeps from one export to the next.
fn build_ups(path: &str) -> Result<BTreeMap<String, String>> {
    let model = AnyModel::open(path)?;
    let mut found = BTreeMap::new();
    for element in model.iter::<IfcElement>() {
        match element.global_id() {
            Some(id) if !found.contains_key(id) => {
                found.insert(id.to_owned(), build_up(element)?);
            }
            _ => {
                eprintln!("warning: {path}: {element} has no GlobalId of its own, and is left out")
            }
        }
    }
    Ok(found)
}

/// In millimetres, so that revisions in other units compare equal.
fn build_up(element: IfcElement) -> Result<String> {
    let mut parts = Vec::new();
    for layer in element.layers() {
        let material = layer.material().and_then(|it| it.name());
        let name = if layer.is_cavity() {
            "air"
        } else {
            material.unwrap_or("-")
        };
        parts.push(format!(
            "{name} {:.1}",
            layer.thickness_in_metres()? * 1000.0
        ));
    }
    if parts.is_empty() {
        let materials = element.materials_with_parts();
        parts.extend(
            materials
                .iter()
                .map(|it| it.name().unwrap_or("-").to_owned()),
        );
        parts.sort();
    }
    Ok(parts.join(" | "))
}
