//! Each external wall, with its declared U-value and the one that its layers give: `envelope FILE`.

use anyhow::{Context, Result, bail, ensure};
use ifc_materials::{AnyModel, view::*};

/// The air films on both faces of a wall, in m²·K/W, after ISO 6946.
const SURFACES: f64 = 0.13 + 0.04;

/// A still cavity in a wall by that standard: its width in metres, and its resistance.
const STILL_AIR: [(f64, f64); 7] = [
    (0.0, 0.0),
    (0.005, 0.11),
    (0.007, 0.13),
    (0.010, 0.15),
    (0.015, 0.17),
    (0.025, 0.18),
    (0.300, 0.18),
];

fn main() -> Result<()> {
    let model = AnyModel::open(std::env::args().nth(1).unwrap_or_default())?;
    println!("wall\tstorey\tdeclared\tcomputed\tnote");
    let mut undecided = 0;
    for wall in model.iter::<IfcWall>() {
        let is_external = wall.property("IsExternal").and_then(|it| it.value()?.get());
        match is_external {
            Some(true) => print_row(wall),
            Some(false) => {}
            None => undecided += 1,
        }
    }
    if undecided > 0 {
        eprintln!("warning: walls that do not say whether they are external: {undecided}");
    }
    Ok(())
}

fn print_row(wall: IfcWall) {
    let declared = wall.property("ThermalTransmittance").and_then(|it| it.si());
    let (computed, note) = match u_value(wall) {
        Ok(value) => (Some(value), String::new()),
        Err(reason) => (None, reason.to_string()),
    };
    let shown = |value: Option<f64>| value.map_or("unknown".to_owned(), |it| format!("{it:.3}"));
    println!(
        "{}\t{}\t{}\t{}\t{note}",
        wall.name().unwrap_or("-"),
        wall.storey().and_then(|it| it.name()).unwrap_or("-"),
        shown(declared.filter(|&it| it > 0.0)),
        shown(computed),
    );
}

/// In W/(m²·K), with no thermal bridges.
fn u_value(wall: IfcWall) -> Result<f64> {
    ensure!(!wall.layers().is_empty(), "it has no layers");
    let layers = wall.layers().map(resistance).sum::<Result<f64>>()?;
    Ok(1.0 / (SURFACES + layers))
}

fn resistance(layer: IfcMaterialLayer) -> Result<f64> {
    let metres = layer.thickness_in_metres()?;
    if metres == 0.0 {
        return Ok(0.0);
    }
    if layer.is_cavity() {
        return still_air(metres);
    }
    let conductivity = layer.material().and_then(|it| it.conductivity());
    let name = layer.label().unwrap_or("a layer");
    Ok(metres / conductivity.with_context(|| format!("{name} has no conductivity"))?)
}

fn still_air(metres: f64) -> Result<f64> {
    for pair in STILL_AIR.windows(2) {
        let ((narrow, low), (wide, high)) = (pair[0], pair[1]);
        if (narrow..=wide).contains(&metres) {
            return Ok(low + (high - low) * (metres - narrow) / (wide - narrow));
        }
    }
    bail!("a cavity of {metres} m is outside the method")
}
