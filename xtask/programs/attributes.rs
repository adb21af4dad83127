//! `attributes FILE...` prints each answer of `ifc-materials` that is not that of the whole schemas.

use expressgen_runtime::{AttributeKind, Result, UntypedModel};

fn main() -> Result<()> {
    for path in std::env::args().skip(1) {
        let whole = ifc::AnyModel::open(&path)?;
        let ready_made = ifc_materials::AnyModel::open(&path)?;
        for entity in whole.entity_names() {
            let [expected, found] = [answers(&whole, entity)?, answers(&ready_made, entity)?];
            if expected != found {
                let first = expected
                    .iter()
                    .zip(&found)
                    .find(|(left, right)| left != right);
                println!("{path}: {entity}: {first:?}");
            }
        }
    }
    Ok(())
}

/// Every instance of the entity, and each attribute and inverse of those that are of no subtype.
fn answers(model: &UntypedModel, entity: &str) -> Result<Vec<String>> {
    let mut attributes = model.describe(entity)?.attributes;
    attributes.retain(|it| it.kind != AttributeKind::Derived);
    attributes.sort_by_key(|it| it.name);
    let mut answers = Vec::new();
    for instance in model.instances_of(entity)? {
        answers.push(instance.to_string());
        if instance.entity() == entity {
            for attribute in &attributes {
                let value = instance.attribute(attribute.name)?;
                answers.push(format!("{instance}.{} = {value:?}", attribute.name));
            }
        }
    }
    Ok(answers)
}
