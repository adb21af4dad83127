//! From a model of any version to plain values.

use std::collections::BTreeSet;

use ifc_materials::{AnyModel, Finding, Ref};

#[derive(Default)]
pub struct Survey {
    pub elements: Vec<Element>,
    pub problems: Vec<Finding>,
    pub warnings: Vec<String>,
}

/// A product that has layers.
pub struct Element {
    pub instance: Ref,
    pub entity: String,
    pub name: Option<String>,
    /// Whether the layers are its type's, and not its own.
    pub is_from_type: bool,
    pub set_name: Option<String>,
    pub layers: Vec<Layer>,
}

/// Lengths are in metres.
pub struct Layer {
    pub instance: Ref,
    pub name: Option<String>,
    pub material: Option<String>,
    pub thickness: f64,
    /// Its start and its end, if a usage places it.
    pub span: Option<(f64, f64)>,
    pub is_air_gap: bool,
}

/// The three modules have the same names, so one body serves them all.
macro_rules! survey {
    ($version:ident, $model:expr) => {{
        use ifc_materials::$version::*;
        let model: &Model = $model;
        let mut survey = Survey { problems: model.problems(), ..Survey::default() };
        let text = |instance: Ref, attribute| {
            model.attribute::<String>(instance, attribute).ok().filter(|it| !it.is_empty())
        };
        let metres = model
            .all::<IfcProject>()
            .find_map(|project| in_metres(model, project, 1.0))
            .unwrap_or_else(|| {
                survey
                    .warnings
                    .push("the project has no unit of length, so lengths are taken as metres".to_owned());
                1.0
            });
        let direct = subjects(model, model.all().collect()).unwrap_or_default();
        let typed = direct
            .iter()
            .flat_map(|&subject| occurrences(model, subject).unwrap_or_default())
            .map(Ref::upcast);
        for element in typed.chain(direct.iter().copied()).collect::<BTreeSet<Ref<IfcObjectDefinition>>>() {
            let entity = model.entity_name(element)?.to_owned();
            // A type with no occurrences is foreign to the partial schema, and only its name gives it away.
            let is_type = is_element_type(model, element) == Some(true)
                || entity.ends_with("TYPE")
                || entity.ends_with("STYLE");
            let Some(set) = element_layer_set(model, element).filter(|_| !is_type) else { continue };
            let usage = element_layer_usage(model, element);
            let read_layer = |(position, layer): (i64, Ref<IfcMaterialLayer>)| {
                let span = usage.and_then(|usage| {
                    layer_start(model, usage, position).zip(layer_end(model, usage, position))
                });
                Ok(Layer {
                    instance: layer.erase(),
                    name: text(layer.erase(), "Name"),
                    material: model
                        .attribute::<Option<Ref>>(layer, "Material")?
                        .and_then(|material| text(material, "Name")),
                    thickness: model.attribute::<f64>(layer, "LayerThickness")? * metres,
                    span: span.map(|(start, end)| (*start * metres, *end * metres)),
                    is_air_gap: is_air_gap(model, layer) == Some(true),
                })
            };
            let layers = model.attribute::<Vec<_>>(set, "MaterialLayers");
            match layers
                .and_then(|layers| (1..).zip(layers).map(read_layer).collect::<ifc_materials::Result<_>>())
            {
                Ok(layers) => survey.elements.push(Element {
                    instance: element.erase(),
                    entity,
                    name: text(element.erase(), "Name"),
                    is_from_type: element_material_source(model, element)
                        == Some(MaterialSource::ElementType),
                    set_name: text(set.erase(), "LayerSetName"),
                    layers,
                }),
                Err(error) => survey.warnings.push(format!("{element} is left out: {error}")),
            }
        }
        survey
    }};
}

pub fn survey(model: &AnyModel) -> Result<Survey, Box<dyn std::error::Error>> {
    Ok(match model {
        AnyModel::Ifc2x3(model) => survey!(ifc2x3, model),
        AnyModel::Ifc4(model) => survey!(ifc4, model),
        AnyModel::Ifc4x3Add2(model) => survey!(ifc4x3_add2, model),
        _ => return Err("this program does not know the model's version of IFC".into()),
    })
}
