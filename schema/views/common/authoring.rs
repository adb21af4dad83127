//! The common edits, each in one call and for any version.

use expressgen_runtime::{AttributeKind, Data, Error, Ref, Result, UntypedModel};

use super::super::{
    AnyEntity, IfcMaterial, IfcMaterialLayerSet, IfcObjectDefinition, IfcRelAssociatesMaterial,
    IfcSiPrefix, List, View,
};
use super::properties::PropertyKind;
use super::units::Units;
use super::{merge, project, set_property};

/// Edits for a model of any version. Sizes are in SI, and are stored in the model's own units.
///
/// In IFC2X3, what needs an owner history gets the model's first, or a new one that names nobody.
pub trait Authoring {
    /// Adds a project whose lengths are in metres with this prefix. Its other units are SI's own.
    fn add_project(&mut self, name: &str, length_prefix: Option<IfcSiPrefix>) -> Result<Ref>;

    /// Adds a material.
    fn add_material(&mut self, name: &str) -> Result<Ref>;

    /// Adds an element or a type, such as an `IfcWallType`, with a new GlobalId. If it needs a
    /// predefined type, that is `NOTDEFINED`.
    fn add_object(&mut self, entity: &str, name: &str) -> Result<Ref>;

    /// Adds a set of layers, each of a material and a thickness in metres.
    fn add_layer_set(&mut self, name: &str, layers: &[(Ref, f64)]) -> Result<Ref>;

    /// Adds a layer at the end of a set, and gives the layer.
    fn add_layer(&mut self, set: Ref, material: Ref, metres: f64) -> Result<Ref>;

    /// Gives elements or types a material, in any of its forms, in place of what they had. An
    /// association or a usage that this leaves with no element is removed. Gives the association.
    fn assign_material(&mut self, material: Ref, subjects: &[Ref]) -> Result<Ref>;

    /// Sets or adds a property of a material. In IFC2X3, one that has a typed entity goes there.
    fn set_material_property(&mut self, material: Ref, kind: PropertyKind, si: f64) -> Result<()>;

    /// Makes all that used `duplicate` use `kept`, and removes `duplicate`. Of a property or a look
    /// that both have, that of `kept` stays.
    fn merge_materials(&mut self, kept: Ref, duplicate: Ref) -> Result<()>;
}

impl Authoring for UntypedModel {
    fn add_project(&mut self, name: &str, length_prefix: Option<IfcSiPrefix>) -> Result<Ref> {
        project::add(self, name, length_prefix)
    }

    fn add_material(&mut self, name: &str) -> Result<Ref> {
        self.insert_named("IfcMaterial", &[("Name", &name)])
    }

    fn add_object(&mut self, entity: &str, name: &str) -> Result<Ref> {
        let description = self.describe(entity)?;
        if !description.supertypes.contains(&"IfcObjectDefinition") {
            return Err(Error::Refused(format!("{entity} is no element or type")));
        }
        let object = project::add_root(self, entity)?;
        self.set_attribute(object, "Name", name)?;
        for attribute in description.attributes {
            if ["PredefinedType", "ShapeType"].contains(&attribute.name)
                && attribute.kind == AttributeKind::Required
            {
                self.set_attribute(object, attribute.name, Data::Item("NOTDEFINED".into()))?;
            }
        }
        Ok(object)
    }

    fn add_layer_set(&mut self, name: &str, layers: &[(Ref, f64)]) -> Result<Ref> {
        if layers.is_empty() {
            return Err(Error::Refused("a set needs at least one layer".to_owned()));
        }
        let mut checked = Vec::new();
        for &(material, metres) in layers {
            checked.push(NewLayer::new(self, material, metres)?);
        }
        let added = checked
            .iter()
            .map(|layer| layer.insert(self))
            .collect::<Result<Vec<_>>>()?;
        self.insert_named(
            "IfcMaterialLayerSet",
            &[("LayerSetName", &name), ("MaterialLayers", &added)],
        )
    }

    fn add_layer(&mut self, set: Ref, material: Ref, metres: f64) -> Result<Ref> {
        require::<IfcMaterialLayerSet>(self, set)?;
        let mut layers: Vec<Ref> = self.attribute(set, "MaterialLayers")?;
        let layer = NewLayer::new(self, material, metres)?.insert(self)?;
        layers.push(layer);
        self.set_attribute(set, "MaterialLayers", layers)?;
        Ok(layer)
    }

    fn assign_material(&mut self, material: Ref, subjects: &[Ref]) -> Result<Ref> {
        let form = self.entity(material)?;
        if !MATERIAL_FORMS.iter().any(|it| form.is_a(it)) {
            return Err(Error::Refused(format!("{form} is no material")));
        }
        let mut distinct = subjects.to_vec();
        distinct.sort();
        distinct.dedup();
        if distinct.is_empty() {
            return Err(Error::Refused(
                "a material needs something to be given to".to_owned(),
            ));
        }
        let mut earlier = Vec::new();
        for &subject in &distinct {
            let links = require::<IfcObjectDefinition>(self, subject)?
                .referrers::<IfcRelAssociatesMaterial>();
            earlier.extend(links.map(|it| it.instance()));
        }
        earlier.sort();
        earlier.dedup();

        let association = project::add_root(self, "IfcRelAssociatesMaterial")?;
        self.set_attribute(association, "RelatedObjects", &distinct)?;
        self.set_attribute(association, "RelatingMaterial", material)?;
        for link in earlier {
            release(self, link, &distinct)?;
        }
        Ok(association)
    }

    fn set_material_property(&mut self, material: Ref, kind: PropertyKind, si: f64) -> Result<()> {
        set_property::set(self, material, kind, si)
    }

    fn merge_materials(&mut self, kept: Ref, duplicate: Ref) -> Result<()> {
        merge::materials(self, kept, duplicate)
    }
}

/// What an association can give: the supertypes of IFC4, and the entities of IFC2X3.
const MATERIAL_FORMS: [&str; 7] = [
    "IfcMaterialDefinition",
    "IfcMaterialUsageDefinition",
    "IfcMaterial",
    "IfcMaterialLayer",
    "IfcMaterialLayerSet",
    "IfcMaterialLayerSetUsage",
    "IfcMaterialList",
];

/// A layer that has been checked, so that a set is added whole or not at all.
struct NewLayer {
    material: Ref,
    thickness: f64,
}

impl NewLayer {
    fn new(model: &UntypedModel, material: Ref, metres: f64) -> Result<Self> {
        require::<IfcMaterial>(model, material)?;
        if metres < 0.0 {
            return Err(Error::Refused(format!(
                "a layer cannot be {metres} m thick"
            )));
        }
        let thickness = in_own_unit(model, metres, "IfcLengthMeasure")?;
        Ok(Self {
            material,
            thickness,
        })
    }

    fn insert(&self, model: &mut UntypedModel) -> Result<Ref> {
        model.insert_named(
            "IfcMaterialLayer",
            &[
                ("Material", &self.material),
                ("LayerThickness", &self.thickness),
            ],
        )
    }
}

/// Takes `subjects` out of an association, and removes what is then of no use.
fn release(model: &mut UntypedModel, association: Ref, subjects: &[Ref]) -> Result<()> {
    let link = model.entity(association)?;
    let mut remaining = references(link, "RelatedObjects");
    remaining.retain(|it| !subjects.contains(it));
    if !remaining.is_empty() {
        return model.set_attribute(association, "RelatedObjects", remaining);
    }
    let is_usage = |it: &AnyEntity| {
        it.is_a("IfcMaterialUsageDefinition") || it.is_a("IfcMaterialLayerSetUsage")
    };
    let usage = link
        .get("RelatingMaterial")
        .filter(is_usage)
        .map(|it| it.instance());
    model.remove(association)?;
    usage.map_or(Ok(()), |it| remove_if_unused(model, it))
}

pub(super) fn remove_if_unused(model: &mut UntypedModel, instance: Ref) -> Result<()> {
    if model.referrers(instance)?.is_empty() {
        model.remove(instance)?;
    }
    Ok(())
}

pub(super) fn references(instance: AnyEntity, attribute: &str) -> Vec<Ref> {
    let members: List<AnyEntity> = instance.get(attribute).unwrap_or_default();
    members.map(|it| it.instance()).collect()
}

pub(super) fn require<'m, V: View<'m>>(model: &'m UntypedModel, instance: Ref) -> Result<V> {
    let entity = model.entity(instance)?;
    entity
        .cast()
        .ok_or_else(|| Error::Refused(format!("{entity} is no {}", V::NAMES.join(" or "))))
}

pub(super) fn in_own_unit(model: &UntypedModel, si: f64, measure: &str) -> Result<f64> {
    if !si.is_finite() {
        return Err(Error::Refused(format!(
            "a file cannot hold the number {si}"
        )));
    }
    let value = Units::of(model).in_own_unit(si, measure);
    value.map_err(|error| Error::Refused(error.to_string()))
}
