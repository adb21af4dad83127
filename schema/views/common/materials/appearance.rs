//! A material's colour.

use std::fmt;

use super::view::{AnyEntity, IfcMaterial, List};

// A partial schema does not declare styles, so they are read by position.
const STYLED_ITEM_STYLES: usize = 1;
const ASSIGNMENT_STYLES: usize = 0;
const SURFACE_STYLE_STYLES: usize = 2;
const SHADING_COLOUR: usize = 0;
const SHADING_TRANSPARENCY: usize = 1;
const RED_GREEN_BLUE: [usize; 3] = [1, 2, 3];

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
            .flat_map(|it| it.get::<List<AnyEntity>>("Items").unwrap_or_default())
            .filter(|it| it.is_a("IfcStyledItem"))
            .flat_map(|it| members(it, STYLED_ITEM_STYLES))
            .flat_map(unwrap_assignment)
            .filter(|it| it.is_a("IfcSurfaceStyle"))
            .flat_map(|it| members(it, SURFACE_STYLE_STYLES))
            .filter(|it| it.is_a("IfcSurfaceStyleShading") || it.is_a("IfcSurfaceStyleRendering"))
            .find_map(colour_of)
    }
}

fn members(instance: AnyEntity<'_>, position: usize) -> List<'_, AnyEntity<'_>> {
    instance.value_at(position).unwrap_or_default()
}

/// Before IFC4X3, an assignment may stand between an item and its styles.
fn unwrap_assignment(style: AnyEntity<'_>) -> Vec<AnyEntity<'_>> {
    if style.is_a("IfcPresentationStyleAssignment") {
        members(style, ASSIGNMENT_STYLES).collect()
    } else {
        vec![style]
    }
}

fn colour_of(shading: AnyEntity) -> Option<SurfaceColour> {
    let colour: AnyEntity = shading.value_at(SHADING_COLOUR)?;
    let [red, green, blue] = RED_GREEN_BLUE.map(|position| colour.value_at(position));
    Some(SurfaceColour {
        red: red?,
        green: green?,
        blue: blue?,
        transparency: shading.value_at(SHADING_TRANSPARENCY).unwrap_or(0.0),
    })
}

impl fmt::Display for SurfaceColour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] =
            [self.red, self.green, self.blue].map(|part| (part * 255.0).round() as u8);
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
