//! A material's colour.

use std::fmt;

use super::building::linked;
use super::view::{AnyEntity, IfcMaterial, View};

/// The colour of a surface. Each part runs from 0 to 1. It displays as `#c8745a`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceColour {
    /// Its red part.
    pub red: f64,
    /// Its green part.
    pub green: f64,
    /// Its blue part.
    pub blue: f64,
    /// 0 is opaque.
    pub transparency: f64,
}

impl IfcMaterial<'_> {
    /// The colour of the first of its surface styles that has one.
    pub fn colour(&self) -> Option<SurfaceColour> {
        self.has_representation()
            .flat_map(|it| it.representations())
            .flat_map(|it| linked(it.any(), "Items"))
            .flat_map(|it| linked(it, "Styles"))
            .flat_map(unwrap_assignment)
            .flat_map(|it| linked(it, "Styles"))
            .find_map(colour_of)
    }
}

/// Before IFC4X3, an assignment may stand between an item and its styles.
fn unwrap_assignment(style: AnyEntity<'_>) -> Vec<AnyEntity<'_>> {
    if style.is_a("IfcPresentationStyleAssignment") {
        linked(style, "Styles").collect()
    } else {
        vec![style]
    }
}

fn colour_of(shading: AnyEntity) -> Option<SurfaceColour> {
    let colour: AnyEntity = shading.get("SurfaceColour")?;
    Some(SurfaceColour {
        red: colour.get("Red")?,
        green: colour.get("Green")?,
        blue: colour.get("Blue")?,
        transparency: shading.get("Transparency").unwrap_or(0.0),
    })
}

impl fmt::Display for SurfaceColour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] =
            [self.red, self.green, self.blue].map(|part| (part * 255.0).round() as u8);
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
