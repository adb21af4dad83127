//! Walks the spatial tree of a model of any version, with the properties and the geometry items of
//! each product in it. `tree.py` does the same with IfcOpenShell.

use ifc::{AnyModel, view::*};

fn main() -> ifc::Result<()> {
    for path in std::env::args().skip(1) {
        println!("file\t{path}");
        let model = AnyModel::open(path)?;
        let mut pending: Vec<_> = model
            .iter::<IfcProject>()
            .filter_map(|it| it.cast())
            .collect();
        while let Some(parent) = pending.pop() {
            for child in children(parent) {
                println!("child\t{}\t{}\t{}", parent.id(), child.id(), child.entity());
                if let Some(product) = child.cast() {
                    print_properties(product);
                    print_items(product);
                }
                pending.push(child);
            }
        }
    }
    Ok(())
}

fn children(parent: IfcObjectDefinition) -> Vec<IfcObjectDefinition> {
    let aggregations = parent
        .is_decomposed_by()
        .filter_map(|it| it.cast::<IfcRelAggregates>());
    let mut children: Vec<_> = aggregations.flat_map(|it| it.related_objects()).collect();
    if let Some(place) = parent.cast::<IfcSpatialStructureElement>() {
        let contents = place
            .contains_elements()
            .flat_map(|it| it.related_elements());
        children.extend(contents.filter_map(|it| it.cast::<IfcObjectDefinition>()));
    }
    children
}

fn print_properties(product: IfcProduct) {
    let links = product
        .is_defined_by()
        .filter_map(|it| it.cast::<IfcRelDefinesByProperties>());
    for set in links.filter_map(|it| it.relating_property_definition()?.cast::<IfcPropertySet>()) {
        for property in set
            .has_properties()
            .filter_map(|it| it.cast::<IfcPropertySingleValue>())
        {
            if let Some(value) = property.nominal_value() {
                let size = value
                    .number()
                    .or(value.text().map(|it| it.chars().count() as f64));
                let kind = value.type_name();
                println!(
                    "value\t{}\t{}\t{kind}\t{:.6}",
                    product.id(),
                    property.id(),
                    size.unwrap_or(0.0)
                );
            }
        }
    }
}

fn print_items(product: IfcProduct) {
    let shapes = product
        .representation()
        .into_iter()
        .flat_map(|it| it.representations());
    for item in shapes.flat_map(|it| it.items()) {
        let what = match item.subtype() {
            Some(IfcRepresentationItemSubtype::IfcMappedItem(mapped)) => {
                format!("mapped {}", mapped.mapping_source().map_or(0, |it| it.id()))
            }
            Some(IfcRepresentationItemSubtype::IfcGeometricRepresentationItem(geometry)) => {
                match geometry
                    .cast::<IfcExtrudedAreaSolid>()
                    .and_then(|it| it.depth())
                {
                    Some(depth) => format!("extruded {depth:.6}"),
                    None => "geometric".to_owned(),
                }
            }
            _ => "other".to_owned(),
        };
        println!("item\t{}\t{}\t{what}", product.id(), item.id());
    }
}
