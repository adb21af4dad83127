//! Giving an element or a material a code in a classification.

use std::collections::HashSet;

use expressgen_runtime::{NewInstance, Ref, UntypedModel};

use super::checks::{require, require_any};
use super::error::Result;
use super::project::is_ifc2x3;
use super::relations::{CLASSIFICATION, EXTERNAL_REFERENCE, MATERIAL_CLASSIFICATION};
use super::view::{IfcClassification, IfcClassificationReference, IfcProject};

pub(crate) fn add(
    model: &mut UntypedModel,
    subject: Ref,
    system_name: &str,
    code: &str,
) -> Result<Ref> {
    let is_material =
        require_any(model, subject, &["IfcObjectDefinition", "IfcMaterial"])?.is_a("IfcMaterial");
    let system = system(model, system_name)?;
    let entry = match find_entry(model, system, code)? {
        Some(entry) => entry,
        None => add_entry(model, system, code)?,
    };
    match (is_material, is_ifc2x3(model)) {
        (false, _) => CLASSIFICATION.join(model, entry, subject)?,
        (true, false) => EXTERNAL_REFERENCE.join(model, entry, subject)?,
        (true, true) => MATERIAL_CLASSIFICATION.join(model, subject, entry)?,
    }
    Ok(entry)
}

fn system(model: &mut UntypedModel, name: &str) -> Result<Ref> {
    let known = model
        .iter::<IfcClassification>()
        .find(|it| it.name() == Some(name));
    if let Some(system) = known {
        return Ok(system.instance());
    }
    let new = NewInstance::of("IfcClassification").with("Name", name);
    if is_ifc2x3(model) {
        return Ok(model.add(new.with("Source", "Unknown").with("Edition", "Unknown"))?);
    }
    let system = model.add(new)?;
    // Since IFC4, a project names the systems that it uses.
    let project = model.iter::<IfcProject>().next().map(|it| it.instance());
    if let Some(project) = project {
        CLASSIFICATION.add(model, system, project)?;
    }
    Ok(system)
}

/// At any depth below the system.
fn find_entry(model: &UntypedModel, system: Ref, code: &str) -> Result<Option<Ref>> {
    let mut seen = HashSet::new();
    let top = require::<IfcClassification>(model, system)?.referrers();
    let mut pending: Vec<IfcClassificationReference> = top.collect();
    while let Some(entry) = pending.pop() {
        if entry.code() == Some(code) {
            return Ok(Some(entry.instance()));
        }
        if seen.insert(entry.instance()) {
            pending.extend(entry.referrers::<IfcClassificationReference>());
        }
    }
    Ok(None)
}

fn add_entry(model: &mut UntypedModel, system: Ref, code: &str) -> Result<Ref> {
    let attribute = if is_ifc2x3(model) {
        "ItemReference"
    } else {
        "Identification"
    };
    let entry = NewInstance::of("IfcClassificationReference").with(attribute, code);
    Ok(model.add(entry.with("ReferencedSource", system))?)
}
