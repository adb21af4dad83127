//! The three steps for each element: its volume, its parts, and their mass and carbon.

use std::collections::BTreeSet;

use foldhash::HashMap;
use ifc_materials::view::{IfcElement, IfcMaterial, IfcMaterialLayer, IfcObjectDefinition, Units};
use ifc_materials::{Ref, UntypedModel};

use crate::assembly;
use crate::element::{Element, Layer, Part};
use crate::factors::{Carbon, Factors};
use crate::geometry::Reader;
use crate::shares::{Share, Subject};
use crate::stated::Stated;

/// The elements of one or more models, each with its parts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Takeoff {
    /// The names of the models.
    pub models: Vec<String>,
    /// Those that count, in the order of their files.
    pub elements: Vec<Element>,
    /// Those that are counted through their parts, or within their whole.
    pub counted_elsewhere: Vec<Element>,
}

/// What is known of a material.
#[derive(Clone, Copy, Default)]
struct Substance {
    density: Option<f64>,
    carbon: Option<Carbon>,
}

struct Survey<'a> {
    name: &'a str,
    factors: &'a Factors,
    reader: Reader,
    stated: Stated,
    metres: Option<f64>,
    substances: HashMap<Ref, Substance>,
}

impl Takeoff {
    /// The take-off of a model, whose rows carry this name. No element can make it fail.
    pub fn of(model: &UntypedModel, name: &str, factors: &Factors) -> Self {
        Self::with_progress(model, name, factors, |_| ())
    }

    /// The same, telling `progress` after each element which share is done.
    pub fn with_progress(
        model: &UntypedModel,
        name: &str,
        factors: &Factors,
        mut progress: impl FnMut(f64),
    ) -> Self {
        let mut survey = Survey {
            name,
            factors,
            reader: Reader::new(model),
            stated: Stated::new(model),
            metres: Units::of(model).metres(1.0).ok(),
            substances: HashMap::default(),
        };
        let is_void = |it: &IfcElement| {
            it.is_a("IfcFeatureElementSubtraction") || it.is_a("IfcVirtualElement")
        };
        let elements: Vec<_> = model.iter().filter(|it| !is_void(it)).collect();
        let mut rows = Vec::with_capacity(elements.len());
        for element in &elements {
            let definition: &IfcObjectDefinition = element;
            rows.push(survey.row(*definition));
            progress(rows.len() as f64 / elements.len() as f64);
        }
        let mut counts = assembly::counted(&elements, &rows).into_iter();
        let counted_elsewhere = rows
            .extract_if(.., |_| counts.next() == Some(false))
            .collect();
        Self {
            models: vec![name.to_owned()],
            elements: rows,
            counted_elsewhere,
        }
    }

    /// Adds the rows of another model. An element that is in both counts twice, as [`gaps`](Self::gaps) says.
    pub fn append(&mut self, other: Self) {
        self.models.extend(other.models);
        self.elements.extend(other.elements);
        self.counted_elsewhere.extend(other.counted_elsewhere);
    }

    /// The names of the materials that its parts have.
    pub fn materials(&self) -> BTreeSet<&str> {
        let parts = self.elements.iter().flat_map(|it| &it.parts);
        parts.filter_map(|it| it.material.as_deref()).collect()
    }
}

impl Survey<'_> {
    fn row(&mut self, element: IfcObjectDefinition) -> Element {
        let body = self.reader.body(element);
        let subject = Subject {
            element,
            body: body.as_ref().ok(),
            reader: &self.reader,
            stated: &self.stated,
            metres: self.metres,
        };
        let mut shares = subject.shares();
        let stated = self.stated.volume(element).unwrap_or_else(|error| {
            shares
                .notes
                .push(format!("its stated volume cannot be read: {error}"));
            None
        });
        shares.notes.dedup();
        let measured = body.map(|it| it.volume());
        let volume = measured.as_ref().ok().copied().or(stated);
        let codes = element
            .classifications()
            .into_iter()
            .filter_map(|it| it.code());
        Element {
            model: self.name.to_owned(),
            instance: element.id(),
            entity: element.entity().to_owned(),
            global_id: element.global_id().map(str::to_owned),
            name: element.name().map(str::to_owned),
            storey: element.storey().map(|it| name_of(it.name(), it.instance())),
            type_name: element
                .element_type()
                .map(|it| name_of(it.name(), it.instance())),
            classifications: BTreeSet::from_iter(codes)
                .into_iter()
                .map(str::to_owned)
                .collect(),
            measured,
            stated,
            sharing: shares.sharing,
            parts: shares
                .parts
                .iter()
                .map(|it| self.part(it, volume))
                .collect(),
            layers: shares.layers.into_iter().map(layer).collect(),
            notes: shares.notes,
        }
    }

    fn part(&mut self, share: &Share, whole: Option<f64>) -> Part {
        let volume = whole.map(|it| it * share.fraction);
        let substance = match share.material {
            Some(material) => self.substance(material),
            None if share.is_air_gap => Substance {
                density: Some(0.0),
                carbon: Some(Carbon::PerCubicMetre(0.0)),
            },
            None => Substance::default(),
        };
        let mass = product(volume, substance.density);
        Part {
            material: share.material.map(material_name),
            is_air_gap: share.is_air_gap,
            volume,
            area: product(whole, share.area_per_volume),
            length: product(whole, share.length_per_volume),
            density: substance.density,
            mass,
            carbon: substance.carbon.and_then(|carbon| match carbon {
                Carbon::PerKilogram(factor) => product(mass, Some(factor)),
                Carbon::PerCubicMetre(factor) => product(volume, Some(factor)),
            }),
        }
    }

    fn substance(&mut self, material: IfcMaterial) -> Substance {
        *self
            .substances
            .entry(material.instance())
            .or_insert_with(|| {
                let row = self.factors.row_for(&material_name(material));
                Substance {
                    density: row
                        .and_then(|it| it.density)
                        .or_else(|| material.density().filter(|&it| it > 0.0)),
                    carbon: row.and_then(|it| it.carbon),
                }
            })
    }
}

fn product(first: Option<f64>, second: Option<f64>) -> Option<f64> {
    Some(first? * second?).filter(|it| it.is_finite())
}

fn layer(layer: IfcMaterialLayer) -> Layer {
    Layer {
        material: layer.material().map(material_name),
        is_air_gap: layer.is_cavity(),
        thickness: layer.thickness_in_metres().ok(),
    }
}

fn material_name(material: IfcMaterial) -> String {
    name_of(material.name(), material.instance())
}

/// What has no name goes by its number, so that it is not taken for nothing.
fn name_of(name: Option<&str>, instance: Ref) -> String {
    match name {
        Some(text) if !text.trim().is_empty() => text.to_owned(),
        _ => format!("unnamed {instance}"),
    }
}
