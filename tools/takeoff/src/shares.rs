//! Which share of an element each of its materials is.

use std::collections::{HashMap, HashSet};

use ifc_materials::view::{
    AnyEntity, IfcMaterial, IfcMaterialConstituent, IfcMaterialLayer, IfcMaterialProfile,
    IfcObjectDefinition, List, View,
};

use crate::element::Sharing;
use crate::geometry::{Body, Piece, Reader};
use crate::stated::Stated;

/// Fractions may add up to this much more or less than 1, for the rounding of programs.
const ROUNDING: f64 = 0.005;

/// An element, and what is known of it so far.
pub struct Subject<'m, 'a> {
    pub element: IfcObjectDefinition<'m>,
    pub body: Option<&'a Body>,
    pub reader: &'a Reader,
    pub stated: &'a Stated,
    /// The model's unit of length.
    pub metres: Option<f64>,
}

pub struct Shares<'m> {
    pub sharing: Sharing,
    /// Their fractions add up to 1.
    pub parts: Vec<Share<'m>>,
    pub notes: Vec<String>,
    /// The layers that they stand for, if they do.
    pub layers: Vec<IfcMaterialLayer<'m>>,
}

#[derive(Clone, Copy)]
pub struct Share<'m> {
    pub material: Option<IfcMaterial<'m>>,
    pub fraction: f64,
    pub is_air_gap: bool,
    /// Times the element's volume, these give the part's area or its length.
    pub area_per_volume: Option<f64>,
    pub length_per_volume: Option<f64>,
}

/// A constituent, or a member of a list of materials.
struct Named<'m> {
    name: Option<&'m str>,
    material: Option<IfcMaterial<'m>>,
}

impl<'m> Share<'m> {
    pub fn of(material: Option<IfcMaterial<'m>>, fraction: f64) -> Self {
        Self {
            material,
            fraction,
            is_air_gap: false,
            area_per_volume: None,
            length_per_volume: None,
        }
    }
}

impl<'m> Shares<'m> {
    pub fn new(sharing: Sharing, parts: Vec<Share<'m>>) -> Self {
        Self {
            sharing,
            parts,
            notes: Vec::new(),
            layers: Vec::new(),
        }
    }

    pub fn whole(material: Option<IfcMaterial<'m>>) -> Self {
        let sharing = if material.is_some() {
            Sharing::Whole
        } else {
            Sharing::None
        };
        Self::new(sharing, vec![Share::of(material, 1.0)])
    }

    pub fn none(reason: &str) -> Self {
        Self::whole(None).noting(reason)
    }

    fn noting(mut self, note: &str) -> Self {
        self.notes.push(note.to_owned());
        self
    }

    /// In proportion to `weights`. If they are less than `total`, the rest has no material.
    fn weighted(
        sharing: Sharing,
        parts: &[Named<'m>],
        weights: &[f64],
        total: Option<f64>,
    ) -> Option<Self> {
        let sum: f64 = weights.iter().sum();
        let whole = total
            .filter(|it| (sum / it - 1.0).abs() > ROUNDING)
            .unwrap_or(sum);
        if !(sum > 0.0 && sum <= whole && whole.is_finite() && weights.iter().all(|&it| it >= 0.0))
        {
            return None;
        }
        let each = parts.iter().zip(weights);
        let mut shares: Vec<_> = each
            .map(|(part, weight)| Share::of(part.material, weight / whole))
            .collect();
        if sum < whole {
            shares.push(Share::of(None, 1.0 - sum / whole));
        }
        Some(Self::new(sharing, shares))
    }
}

impl<'m> Subject<'m, '_> {
    pub fn shares(&self) -> Shares<'m> {
        let forms: Vec<_> = self.element.material_forms().collect();
        let plain = forms.first().and_then(|it| it.value().get::<IfcMaterial>());
        match forms.len() {
            0 => self.of_its_whole(),
            1 if plain.is_some() => Shares::whole(plain),
            1 => self.of_its_own(),
            _ => self
                .of_its_own()
                .noting("it has several associations with materials, and one was used"),
        }
    }

    fn of_its_own(&self) -> Shares<'m> {
        let layers: Vec<_> = self.element.layers().collect();
        if !layers.is_empty() {
            let shares = self.share_layers(&layers);
            return Shares { layers, ..shares };
        }
        let profiles: Vec<_> = self.element.profiles().collect();
        if !profiles.is_empty() {
            return self.share_profiles(&profiles);
        }
        let materials: Vec<_> = self.element.materials().collect();
        let constituents: Vec<_> = self.element.constituents().collect();
        let found = if constituents.len() > 1 {
            self.share_constituents(&constituents)
        } else if materials.len() > 1 {
            let named = |&it: &IfcMaterial<'m>| Named {
                name: it.name(),
                material: Some(it),
            };
            let parts: Vec<_> = materials.iter().map(named).collect();
            self.by_quantities(&parts)
                .or_else(|| self.by_aspects(&parts))
        } else {
            None
        };
        found.unwrap_or_else(|| match materials[..] {
            [] | [_] => Shares::whole(materials.first().copied()),
            _ => {
                let names: Vec<_> = materials
                    .iter()
                    .map(|it| it.name().unwrap_or("?"))
                    .collect();
                Shares::none(&format!(
                    "nothing says how it is shared among {}",
                    names.join(", ")
                ))
            }
        })
    }

    /// A flight with no material is of its stair's, if that has only one.
    fn of_its_whole(&self) -> Shares<'m> {
        let materials: Vec<_> = self
            .element
            .whole()
            .into_iter()
            .flat_map(|it| it.materials())
            .collect();
        match materials[..] {
            [only] => Shares::whole(Some(only)).noting("it has the material of its whole"),
            _ => Shares::whole(None),
        }
    }

    fn share_profiles(&self, profiles: &[IfcMaterialProfile<'m>]) -> Shares<'m> {
        let area = |it: &IfcMaterialProfile| self.reader.profile_area(it.profile()?.any()).ok();
        let Some(areas) = profiles.iter().map(area).collect::<Option<Vec<_>>>() else {
            return match profiles {
                [only] => Shares::whole(only.material())
                    .noting("its profile has no area, and so no length"),
                _ => Shares::none("one of its profiles has no area"),
            };
        };
        let total: f64 = areas.iter().sum();
        let is_even = self.element.end_profiles().is_empty();
        let share = |(profile, area): (&IfcMaterialProfile<'m>, f64)| Share {
            length_per_volume: is_even.then_some(1.0 / total),
            ..Share::of(profile.material(), area / total)
        };
        let sharing = if profiles.len() == 1 {
            Sharing::Whole
        } else {
            Sharing::ProfileAreas
        };
        Shares::new(sharing, profiles.iter().zip(areas).map(share).collect())
    }

    /// What was measured comes before what is stated, and that before mere proportions.
    fn share_constituents(
        &self,
        constituents: &[IfcMaterialConstituent<'m>],
    ) -> Option<Shares<'m>> {
        let named = |it: &IfcMaterialConstituent<'m>| Named {
            name: it.name(),
            material: it.material(),
        };
        let parts: Vec<_> = constituents.iter().map(named).collect();
        let by_widths = || {
            let width = |it| self.element.width_from_quantities(it)?.ok();
            let widths: Vec<_> = constituents.iter().map(width).collect::<Option<_>>()?;
            let mut shares = Shares::weighted(Sharing::Thicknesses, &parts, &widths, None)?;
            for share in &mut shares.parts {
                share.area_per_volume = Some(1.0 / widths.iter().sum::<f64>());
            }
            Some(shares)
        };
        let by_fractions = || {
            let fractions: Vec<_> = constituents
                .iter()
                .map(|it| it.fraction().unwrap_or(0.0))
                .collect();
            let shares = Shares::weighted(Sharing::Fractions, &parts, &fractions, Some(1.0))?;
            Some(without_empty_parts(shares))
        };
        let aspects = self.by_aspects(&parts);
        let is_complete = |it: &Shares| it.parts.iter().all(|it| it.material.is_some());
        if aspects.as_ref().is_some_and(is_complete) {
            return aspects;
        }
        self.by_quantities(&parts)
            .or_else(by_widths)
            .or_else(by_fractions)
            .or(aspects)
    }

    fn by_quantities(&self, parts: &[Named<'m>]) -> Option<Shares<'m>> {
        let volumes = parts
            .iter()
            .map(|it| self.stated.of_part(self.element, it.name?));
        let known = volumes
            .collect::<Option<Vec<_>>>()
            .filter(|_| have_distinct_names(parts))?;
        Shares::weighted(Sharing::Quantities, parts, &known, None)
    }

    fn by_aspects(&self, parts: &[Named<'m>]) -> Option<Shares<'m>> {
        let body = self.body?;
        let mut positions = HashMap::new();
        for (position, part) in parts.iter().enumerate() {
            let first = *positions.entry(part.name).or_insert(position);
            // Revit repeats a constituent for each item. Namesakes of two materials cannot be told apart.
            if part.name.is_some() && parts[first].material != part.material {
                return None;
            }
        }
        let mut volumes = vec![0.0; parts.len()];
        for piece in &body.pieces {
            let mut names = aspect_names(self.element.any(), piece);
            if let Some(&position) = names.find_map(|name| positions.get(&Some(name))) {
                volumes[position] += piece.volume();
            }
        }
        Shares::weighted(Sharing::ShapeAspects, parts, &volumes, Some(body.volume()))
            .map(without_empty_parts)
    }
}

/// Nothing was said of such a part, so it is not known to be 0.
fn without_empty_parts(mut shares: Shares<'_>) -> Shares<'_> {
    let empty: Vec<_> = shares
        .parts
        .extract_if(.., |it| it.fraction == 0.0)
        .collect();
    let unshared = empty.iter().filter(|it| {
        shares
            .parts
            .iter()
            .all(|other| other.material != it.material)
    });
    let names: Vec<_> = unshared.filter_map(|it| it.material?.name()).collect();
    if names.is_empty() {
        return shares;
    }
    shares.noting(&format!("nothing gives a share to {}", names.join(", ")))
}

/// Parts of one name cannot be told apart by it.
fn have_distinct_names(parts: &[Named]) -> bool {
    let mut seen = HashSet::new();
    parts
        .iter()
        .all(|it| it.name.is_none() || seen.insert(it.name))
}

fn aspect_names<'m>(anchor: AnyEntity<'m>, piece: &Piece) -> impl Iterator<Item = &'m str> {
    let item = anchor.other_in_model(piece.item).into_iter();
    item.flat_map(|it| it.referrers_of("IfcShapeRepresentation"))
        .flat_map(|it| {
            it.get::<List<AnyEntity>>("OfShapeAspect")
                .unwrap_or_default()
        })
        .filter_map(|it| it.get("Name"))
}
