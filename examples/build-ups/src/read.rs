//! From a model of any version to plain values.

use std::collections::BTreeSet;

use ifc_materials::view::*;
use ifc_materials::{AnyModel, Ref};

pub struct Survey {
    pub build_ups: Vec<BuildUp>,
    pub warnings: BTreeSet<String>,
}

/// The layers of one product, or of one type that no product has.
pub struct BuildUp {
    pub instance: Ref,
    pub entity: String,
    pub name: Option<String>,
    pub source: Source,
    pub set_name: Option<String>,
    pub layers: Vec<Layer>,
}

/// Where the layers come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Occurrence,
    ItsType,
    UnusedType,
    /// They are constituents, and the element's quantities have their widths.
    Quantities,
}

/// Everything is in SI.
#[derive(Default)]
pub struct Layer {
    pub id: u64,
    pub name: Option<String>,
    pub material: Option<Material>,
    pub thickness: Option<f64>,
    /// Its start and its end, if a usage places it.
    pub span: Option<(f64, f64)>,
    pub is_air_gap: bool,
}

pub struct Material {
    pub name: String,
    pub colour: Option<SurfaceColour>,
    pub density: Option<f64>,
    pub conductivity: Option<f64>,
}

pub fn survey(model: &AnyModel) -> Survey {
    let mut reader = Reader {
        units: Units::of(model),
        warnings: BTreeSet::new(),
    };
    for link in model.iter::<IfcRelAssociatesMaterial>() {
        reader.check(link);
    }
    for link in model.iter::<IfcRelDefinesByType>() {
        reader.check(link);
    }
    let subjects = model.iter::<IfcObjectDefinition>();
    let mut build_ups: Vec<_> = subjects.filter_map(|it| reader.build_up(it)).collect();
    build_ups.sort_by_key(|it| it.instance);
    Survey {
        build_ups,
        warnings: reader.warnings,
    }
}

struct Reader<'m> {
    units: Units<'m>,
    warnings: BTreeSet<String>,
}

impl<'m> Reader<'m> {
    fn build_up(&mut self, subject: IfcObjectDefinition<'m>) -> Option<BuildUp> {
        let is_type = subject.is_a("IfcTypeObject");
        if is_type
            && subject
                .occurrences()
                .any(|it| it.layer_set() == subject.layer_set())
        {
            return None;
        }
        let mut source = match subject.material_source()? {
            _ if is_type => Source::UnusedType,
            MaterialSource::Occurrence => Source::Occurrence,
            _ => Source::ItsType,
        };
        let mut set_name = subject.layer_set().and_then(|it| it.layer_set_name());
        let mut layers = self.layers(subject);
        if layers.is_empty() {
            source = Source::Quantities;
            set_name = subject
                .material_forms()
                .find_map(|it| it.cast::<IfcMaterialConstituentSet>()?.name());
            layers = self.constituents(subject)?;
        }
        let count = subject.material_forms().count();
        if count > 1 {
            self.warnings.insert(format!(
                "{subject} is given {count} materials; the first that has layers is shown"
            ));
        }
        Some(BuildUp {
            instance: subject.instance(),
            entity: subject.entity().to_owned(),
            name: text(subject.name()),
            source,
            set_name: text(set_name),
            layers,
        })
    }

    fn layers(&mut self, subject: IfcObjectDefinition<'m>) -> Vec<Layer> {
        let usage = subject.layer_usage();
        for form in subject
            .material_forms()
            .filter_map(|it| it.cast::<AnyEntity>())
        {
            self.check(form);
        }
        if let Some(set) = subject.layer_set() {
            self.check(set);
        }
        let mut layers = Vec::new();
        for (position, layer) in (1..).zip(subject.layers()) {
            self.check(layer);
            let start = self.metres(usage.and_then(|it| it.layer_start(position)));
            let end = self.metres(usage.and_then(|it| it.layer_end(position)));
            layers.push(Layer {
                id: layer.id(),
                name: text(layer.name()),
                material: layer.material().map(|it| self.material(it)),
                thickness: self.metres(layer.layer_thickness()),
                span: start.zip(end),
                is_air_gap: layer.is_air_gap() == Some(true),
            });
        }
        layers
    }

    /// `None` unless some constituent has a width, since a door's parts are no build-up.
    fn constituents(&mut self, subject: IfcObjectDefinition<'m>) -> Option<Vec<Layer>> {
        if subject
            .constituents()
            .all(|it| subject.width_from_quantities(&it).is_none())
        {
            return None;
        }
        let mut layers = Vec::new();
        for part in subject.constituents() {
            self.check(part);
            let width = subject.width_from_quantities(&part);
            if width.is_none() {
                self.warnings
                    .insert(format!("{subject} has no quantity for the width of {part}"));
            }
            layers.push(Layer {
                id: part.id(),
                name: text(part.name()),
                material: part.material().map(|it| self.material(it)),
                thickness: width.and_then(|it| self.converted(it)),
                ..Layer::default()
            });
        }
        Some(layers)
    }

    fn material(&mut self, material: IfcMaterial<'m>) -> Material {
        self.check(material);
        let used = [PropertyKind::DENSITY, PropertyKind::CONDUCTIVITY];
        for property in used.iter().filter_map(|it| material.property(it.name)) {
            if let Err(error) = property.try_si() {
                self.warnings
                    .insert(format!("{} of {material}: {error}", property.name()));
            }
        }
        Material {
            name: material.name().unwrap_or_default().to_owned(),
            colour: material.colour(),
            density: material.density(),
            conductivity: material.conductivity(),
        }
    }

    fn metres(&mut self, length: Option<f64>) -> Option<f64> {
        let metres = self.units.metres(length?);
        if !self.units.has("IfcLengthMeasure") {
            let warning = "the project has no unit of length, so lengths are taken as metres";
            self.warnings.insert(warning.to_owned());
        }
        self.converted(metres)
    }

    fn converted(&mut self, metres: Result<f64, UnitError>) -> Option<f64> {
        if let Err(error) = &metres {
            self.warnings
                .insert(format!("a length is not shown: {error}"));
        }
        metres.ok()
    }

    /// A view reads an ill-formed value as `None`, so an answer that rests on one needs a warning.
    fn check(&mut self, view: impl View<'m>) {
        let instance = view.any();
        for fault in instance.faults().into_iter().filter(|it| it.rule.is_none()) {
            let attribute = fault
                .attribute
                .map(|it| format!(".{it}"))
                .unwrap_or_default();
            self.warnings
                .insert(format!("{instance}{attribute}: {}", fault.message));
        }
    }
}

fn text(value: Option<&str>) -> Option<String> {
    value.filter(|it| !it.is_empty()).map(str::to_owned)
}
