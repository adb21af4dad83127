//! What a build-up resists and weighs.

use crate::read::{Layer, Material};

/// A sum over all layers, or else the positions, from 1, of those that lack the data for it.
pub type Total = Result<f64, Vec<usize>>;

/// In m²·K/W, without the surfaces' own. An air gap's depends on more than the model says.
pub fn thermal_resistance(layers: &[Layer]) -> Total {
    sum(layers, |layer, thickness| {
        Some(thickness / usable(layer, |it| it.conductivity)?)
    })
}

/// In kg/m². An air gap weighs nothing.
pub fn mass_per_area(layers: &[Layer]) -> Total {
    sum(layers, |layer, thickness| match layer.material {
        None if layer.is_air_gap => Some(0.0),
        _ => Some(thickness * usable(layer, |it| it.density)?),
    })
}

/// Programs write 0 for a property that nobody filled in.
fn usable(layer: &Layer, property: fn(&Material) -> Option<f64>) -> Option<f64> {
    property(layer.material.as_ref()?).filter(|&value| value > 0.0)
}

fn sum(layers: &[Layer], share: fn(&Layer, f64) -> Option<f64>) -> Total {
    let mut total = 0.0;
    let mut missing = Vec::new();
    for (position, layer) in (1..).zip(layers) {
        let own = match layer.thickness {
            Some(0.0) => Some(0.0),
            thickness => thickness.and_then(|it| share(layer, it)),
        };
        match own {
            Some(own) => total += own,
            None => missing.push(position),
        }
    }
    if missing.is_empty() {
        Ok(total)
    } else {
        Err(missing)
    }
}
