//! The rows of a take-off.

use std::fmt;

use crate::geometry::Unmeasured;

/// Stated and measured volumes that are further apart than this share are pointed out.
const TOLERANCE: f64 = 0.02;

/// One element, with its volume shared out among its materials.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// The name of its model.
    pub model: String,
    /// The number after its `#`.
    pub instance: u64,
    /// Such as `IfcWall`.
    pub entity: String,
    /// Its GlobalId.
    pub global_id: Option<String>,
    /// Its name.
    pub name: Option<String>,
    /// The name of its storey.
    pub storey: Option<String>,
    /// The name of its type.
    pub type_name: Option<String>,
    /// Its codes in classifications, sorted.
    pub classifications: Vec<String>,
    /// The volume of its Body, less its openings, in m³.
    pub measured: Result<f64, Unmeasured>,
    /// The volume that the model states for it, in m³.
    pub stated: Option<f64>,
    /// How its volume was shared out.
    pub sharing: Sharing,
    /// Their volumes add up to its own.
    pub parts: Vec<Part>,
    /// Its set of layers, if it has one.
    pub layers: Vec<Layer>,
    /// What a reader should know of these figures.
    pub notes: Vec<String>,
}

/// So much of one material in one element.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The name of the material.
    pub material: Option<String>,
    /// Whether it is a cavity, which weighs nothing.
    pub is_air_gap: bool,
    /// In m³.
    pub volume: Option<f64>,
    /// For a layer, its area in m².
    pub area: Option<f64>,
    /// For a profile, its length in m.
    pub length: Option<f64>,
    /// In kg/m³, from the table of factors or else from the model.
    pub density: Option<f64>,
    /// In kg.
    pub mass: Option<f64>,
    /// In kg CO₂e.
    pub carbon: Option<f64>,
}

/// One layer of a build-up.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The name of its material.
    pub material: Option<String>,
    /// Whether it is a cavity.
    pub is_air_gap: bool,
    /// In m.
    pub thickness: Option<f64>,
}

/// How an element's volume was shared out among its materials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sharing {
    /// It is all of one material.
    Whole,
    /// Its body was cut at the faces of its layers.
    Sliced,
    /// By the volumes that the model states for its parts.
    Quantities,
    /// By the thicknesses of its layers, or the widths of its constituents.
    Thicknesses,
    /// By the fractions of its constituents.
    Fractions,
    /// By the areas of its profiles.
    ProfileAreas,
    /// By the items of its body, which the model names as it does the parts.
    ShapeAspects,
    /// It has no material, or nothing says how much of it each one is.
    None,
}

impl Element {
    /// The measured volume, or else the stated one.
    pub fn volume(&self) -> Option<f64> {
        self.measured.as_ref().ok().copied().or(self.stated)
    }

    /// Whether its stated volume is more than 2% from its measured one.
    pub fn volumes_differ(&self) -> bool {
        let both = self.measured.as_ref().ok().zip(self.stated);
        both.is_some_and(|(measured, stated)| (stated - measured).abs() > TOLERANCE * measured)
    }
}

impl fmt::Display for Sharing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Whole => "whole",
            Self::Sliced => "sliced",
            Self::Quantities => "quantities",
            Self::Thicknesses => "thicknesses",
            Self::Fractions => "fractions",
            Self::ProfileAreas => "profile areas",
            Self::ShapeAspects => "shape aspects",
            Self::None => "none",
        })
    }
}
