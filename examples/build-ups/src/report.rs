//! Grouping build-ups that are alike, and printing them.

use std::collections::HashMap;

use crate::physics::{self, Total};
use crate::read::{BuildUp, Layer, Source};

/// Those that print the same, in the order in which each first appears.
pub fn group(build_ups: &[BuildUp]) -> Vec<Vec<&BuildUp>> {
    let mut positions = HashMap::new();
    let mut groups: Vec<Vec<&BuildUp>> = Vec::new();
    for build_up in build_ups {
        let position = *positions
            .entry(description(build_up))
            .or_insert(groups.len());
        match groups.get_mut(position) {
            Some(group) => group.push(build_up),
            None => groups.push(vec![build_up]),
        }
    }
    groups
}

/// Text from a model, made safe for a terminal and for XML.
fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
        " ",
    )
}

/// Without trailing zeros.
fn number(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        short => short.to_owned(),
    }
}

pub fn millimetres(metres: impl Into<Option<f64>>) -> String {
    metres
        .into()
        .map_or("?".to_owned(), |it| number(it * 1000.0, 2))
}

pub fn title(build_up: &BuildUp) -> String {
    let total: Option<f64> = build_up.layers.iter().map(|layer| layer.thickness).sum();
    let name = printable(build_up.set_name.as_deref().unwrap_or("Unnamed"));
    let origin = match build_up.source {
        Source::Quantities => ", widths taken from quantities",
        _ => "",
    };
    format!("{name}, {} mm{origin}", millimetres(total))
}

/// An air gap that names a material keeps it in view, since that is a contradiction to look into.
pub fn label(layer: &Layer) -> String {
    let material = layer.material.as_ref().map(|it| &it.name);
    let name = match &layer.name {
        Some(name) if Some(name) != material => format!("{name}: "),
        _ => String::new(),
    };
    printable(&match (material, layer.is_air_gap) {
        (Some(material), true) => format!("{name}{material} (marked as an air gap)"),
        (Some(material), false) => format!("{name}{material}"),
        (None, true) => format!("{name}air gap"),
        (None, false) => format!("{name}no material"),
    })
}

fn row(layer: &Layer) -> String {
    let span = match layer.span {
        Some((start, end)) => format!("{:>8} to {:<8}", millimetres(start), millimetres(end)),
        None => String::new(),
    };
    format!(
        "  {:>8} mm {span} {}\n",
        millimetres(layer.thickness),
        label(layer)
    )
}

fn total(sum: Total, unit: &str, needed: &str) -> String {
    match sum {
        Ok(value) => format!("{} {unit}", number(value, 2)),
        Err(missing) => {
            let positions: Vec<_> = missing.iter().map(usize::to_string).collect();
            let noun = if missing.len() == 1 {
                "layer"
            } else {
                "layers"
            };
            format!(
                "needs a {needed} and a thickness for {noun} {}",
                positions.join(", ")
            )
        }
    }
}

fn description(build_up: &BuildUp) -> String {
    let layers = &build_up.layers;
    format!(
        "{}\n{}  thermal resistance: {}\n  mass: {}\n",
        title(build_up),
        layers.iter().map(row).collect::<String>(),
        total(physics::thermal_resistance(layers), "m²K/W", "conductivity"),
        total(physics::mass_per_area(layers), "kg/m²", "density"),
    )
}

fn user(build_up: &BuildUp) -> String {
    let name = match &build_up.name {
        Some(name) => format!(" '{}'", printable(name)),
        None => String::new(),
    };
    let note = match build_up.source {
        Source::ItsType => ", from its type",
        Source::UnusedType => ", a type that no element takes its layers from",
        Source::Occurrence | Source::Quantities => "",
    };
    format!(
        "    {} {}{name}{note}\n",
        build_up.instance, build_up.entity
    )
}

pub fn text(groups: &[Vec<&BuildUp>]) -> String {
    if groups.is_empty() {
        return "No element or type has layers.\n".to_owned();
    }
    let mut paragraphs = Vec::new();
    for group in groups {
        let users: String = group.iter().map(|it| user(it)).collect();
        paragraphs.push(format!("{}  used by:\n{users}", description(group[0])));
    }
    paragraphs.join("\n")
}

/// What the table's column `source` says. The table has only the true layers of products.
pub fn source_in_table(build_up: &BuildUp) -> Option<&'static str> {
    match build_up.source {
        Source::Occurrence => Some("occurrence"),
        Source::ItsType => Some("type"),
        Source::UnusedType | Source::Quantities => None,
    }
}

pub fn tsv(build_ups: &[BuildUp]) -> String {
    let field = |metres: Option<f64>| metres.map(|it| number(it, 9)).unwrap_or_default();
    let mut table =
        "element\tposition\tlayer\tsource\tthickness_m\tstart_m\tend_m\tair_gap\n".to_owned();
    for build_up in build_ups {
        let Some(source) = source_in_table(build_up) else {
            continue;
        };
        for (position, layer) in (1..).zip(&build_up.layers) {
            let (start, end) = layer.span.unzip();
            table += &format!(
                "{}\t{position}\t{}\t{source}\t{}\t{}\t{}\t{}\n",
                build_up.instance.id(),
                layer.id,
                field(layer.thickness),
                field(start),
                field(end),
                if layer.is_air_gap { "yes" } else { "no" },
            );
        }
    }
    table
}
