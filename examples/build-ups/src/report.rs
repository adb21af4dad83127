//! Grouping elements by build-up, and printing them.

use std::collections::HashMap;

use crate::read::{Element, Layer};

/// Elements whose layers are alike in name, material, thickness and position.
pub fn group(elements: &[Element]) -> Vec<Vec<&Element>> {
    let mut positions = HashMap::new();
    let mut groups: Vec<Vec<&Element>> = Vec::new();
    for element in elements {
        let key = (
            title(element),
            element.layers.iter().map(row).collect::<Vec<_>>(),
        );
        let position = *positions.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(element);
    }
    groups
}

/// Text from a model, made safe for a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Without trailing zeros.
fn number(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0" } else { text }.to_owned()
}

pub fn millimetres(metres: f64) -> String {
    number(metres * 1000.0, 2)
}

pub fn title(element: &Element) -> String {
    let total = element.layers.iter().map(|layer| layer.thickness).sum();
    format!(
        "{}, {} mm",
        printable(element.set_name.as_deref().unwrap_or("Unnamed")),
        millimetres(total)
    )
}

/// An air gap that names a material keeps it in view, since that is a contradiction to look into.
pub fn label(layer: &Layer) -> String {
    let name = layer
        .name
        .as_ref()
        .filter(|_| layer.name != layer.material)
        .map(|name| format!("{name}: "))
        .unwrap_or_default();
    printable(&match (&layer.material, layer.is_air_gap) {
        (Some(material), true) => format!("{name}{material} (marked as an air gap)"),
        (Some(material), false) => format!("{name}{material}"),
        (None, true) => format!("{name}air gap"),
        (None, false) => format!("{name}no material"),
    })
}

fn row(layer: &Layer) -> String {
    let span = layer
        .span
        .map(|(start, end)| format!("{:>8} to {:<8}", millimetres(start), millimetres(end)))
        .unwrap_or_default();
    format!(
        "  {:>8} mm {span} {}\n",
        millimetres(layer.thickness),
        label(layer)
    )
}

pub fn text(groups: &[Vec<&Element>]) -> String {
    let user = |element: &&Element| {
        let name = element
            .name
            .as_deref()
            .map(|name| format!(" '{}'", printable(name)))
            .unwrap_or_default();
        format!(
            "    {} {}{name}{}\n",
            element.instance,
            element.entity,
            if element.is_from_type {
                ", from its type"
            } else {
                ""
            }
        )
    };
    let one = |users: &Vec<&Element>| {
        let layers: String = users[0].layers.iter().map(row).collect();
        format!(
            "{}\n{layers}  used by:\n{}",
            title(users[0]),
            users.iter().map(user).collect::<String>()
        )
    };
    if groups.is_empty() {
        "No element has layers.\n".to_owned()
    } else {
        groups.iter().map(one).collect::<Vec<_>>().join("\n")
    }
}

pub fn tsv(elements: &[Element]) -> String {
    let mut table =
        "element\tposition\tlayer\tsource\tthickness_m\tstart_m\tend_m\tair_gap\n".to_owned();
    for element in elements {
        for (position, layer) in (1..).zip(&element.layers) {
            let (start, end) = layer
                .span
                .map(|(start, end)| (number(start, 9), number(end, 9)))
                .unwrap_or_default();
            let source = if element.is_from_type {
                "type"
            } else {
                "occurrence"
            };
            let air_gap = if layer.is_air_gap { "yes" } else { "no" };
            let element = element.instance.id();
            let thickness = number(layer.thickness, 9);
            let layer = layer.instance.id();
            table += &format!(
                "{element}\t{position}\t{layer}\t{source}\t{thickness}\t{start}\t{end}\t{air_gap}\n"
            );
        }
    }
    table
}
