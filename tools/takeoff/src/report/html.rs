//! One page to send to a client. Maud escapes every text that goes into it.

use std::collections::{BTreeMap, HashMap};

use maud::{Markup, html};

use super::Report;
use super::tables::{Cell, Table};
use crate::element::{Element, Layer};
use crate::totals::{AIR_GAP, Key, Total};

/// The chart gives so many materials a colour of their own, and one grey to the rest.
const COLOURS: usize = 10;

/// The class that colours each material.
struct Palette(HashMap<String, String>);

/// The elements that have the same layers.
struct BuildUp<'a> {
    first: &'a Element,
    count: usize,
}

impl Report<'_> {
    pub(super) fn html(&self) -> String {
        let mut materials = self.takeoff.totals(&[Key::Material]);
        materials.retain(|it| it.keys[0] != AIR_GAP && it.volume.known.is_some());
        materials.sort_by(|left, right| volume(right).total_cmp(&volume(left)));
        let palette = Palette::new(&materials);
        let models = self.takeoff.models.join(", ");
        let gaps = self.gap_table();
        let content = html! {
            (self.headline())
            div.pair {
                section { h2 { "Volume by material" } (material_chart(&materials, &palette)) }
                section {
                    h2 { "Volume by storey" } (self.storey_chart(&materials, &palette))
                    h2 { "What is missing" }
                    ul { @for line in self.summary() { li { (line) } } }
                }
            }
            h2 { "Totals" }
            (table(&self.total_table().compact(), !self.keys.is_empty()))
            p.quiet { "* A partial total: some of its parts have no such figure. A click on a heading sorts its table." }
            (self.build_ups(&palette))
            @if !gaps.rows.is_empty() {
                details open[gaps.rows.len() <= 20] {
                    summary { "Elements to look into (" (gaps.rows.len()) ")" }
                    (table(&gaps, false))
                }
            }
            details { summary { "Every element's parts" } (table(&self.row_table().compact(), false)) }
        };
        ifc_page::page(
            "Material take-off",
            &models,
            include_str!("page.css"),
            content,
        )
    }

    fn headline(&self) -> Markup {
        let all = self.takeoff.totals(&[]).pop().unwrap_or_default();
        let figures = [
            ("Volume with air gaps", all.volume, 1.0, "m³"),
            ("Mass", all.mass, 1e3, "t"),
            ("Carbon", all.carbon, 1e3, "t CO₂e"),
        ];
        html! {
            div.figures {
                div { span { "Elements" } b { (all.elements) } }
                @for (name, sum, divisor, unit) in figures {
                    div {
                        span { (name) @if sum.is_partial() { ", partial" } }
                        b { (sum.known.map_or("unknown".to_owned(), |it| format!("{} {unit}", brief(it / divisor)))) }
                    }
                }
            }
        }
    }

    fn storey_chart(&self, materials: &[Total], palette: &Palette) -> Markup {
        let ranks: HashMap<_, _> = materials
            .iter()
            .enumerate()
            .map(|(rank, it)| (&it.keys[0], rank))
            .collect();
        let mut totals = self.takeoff.totals(&[Key::Storey, Key::Material]);
        totals.retain(|it| it.keys[1] != AIR_GAP);
        totals.sort_by_key(|it| (it.keys[0].clone(), ranks.get(&it.keys[1]).copied()));
        let storeys: Vec<_> = totals
            .chunk_by(|left, right| left.keys[0] == right.keys[0])
            .collect();
        let most = storeys
            .iter()
            .map(|it| it.iter().map(volume).sum())
            .fold(0.0, f64::max);
        html! { div.chart { @for storey in storeys { (bar(&storey[0].keys[0], storey, most, palette)) } } }
    }

    /// All are drawn to one scale.
    fn build_ups(&self, palette: &Palette) -> Markup {
        let mut found = BTreeMap::new();
        for element in self
            .takeoff
            .elements
            .iter()
            .filter(|it| !it.layers.is_empty())
        {
            let labels: Vec<_> = element.layers.iter().map(layer_label).collect();
            found
                .entry(labels)
                .or_insert(BuildUp {
                    first: element,
                    count: 0,
                })
                .count += 1;
        }
        let thickness = |it: &BuildUp| {
            it.first
                .layers
                .iter()
                .filter_map(|it| it.thickness)
                .sum::<f64>()
        };
        let thickest = found.values().map(thickness).fold(0.0, f64::max);
        html! {
            @if !found.is_empty() { h2 { "Build-ups" } }
            div.build-ups {
                @for (labels, build_up) in &found {
                    @let element = build_up.first;
                    figure {
                        figcaption {
                            b { (element.type_name.as_ref().or(element.name.as_ref()).unwrap_or(&element.entity)) }
                            span.quiet { (millimetres(thickness(build_up))) " · elements: " (build_up.count) }
                        }
                        div.section {
                            @for (layer, label) in element.layers.iter().zip(labels) {
                                i class=(palette.of_layer(layer)) style=(width(layer.thickness.unwrap_or(0.0), thickest)) title=(label) {}
                            }
                        }
                        @for (layer, label) in element.layers.iter().zip(labels) {
                            div { i class={ "key " (palette.of_layer(layer)) } {} (label) }
                        }
                    }
                }
            }
        }
    }
}

impl Palette {
    fn new(materials: &[Total]) -> Self {
        let named = materials
            .iter()
            .map(|it| &it.keys[0])
            .filter(|it| *it != "(no material)");
        Self(
            named
                .take(COLOURS)
                .enumerate()
                .map(|(rank, name)| (name.clone(), format!("c{rank}")))
                .collect(),
        )
    }

    fn of(&self, material: &str) -> &str {
        self.0.get(material).map_or("other", String::as_str)
    }

    fn of_layer(&self, layer: &Layer) -> &str {
        if layer.is_air_gap {
            "air"
        } else {
            self.of(layer.material.as_deref().unwrap_or_default())
        }
    }
}

fn material_chart(materials: &[Total], palette: &Palette) -> Markup {
    let most = materials.first().map_or(0.0, volume);
    let (largest, rest) = materials.split_at(materials.len().min(COLOURS + 1));
    html! {
        div.chart { @for total in largest { (bar(&total.keys[0], std::slice::from_ref(total), most, palette)) } }
        @if !rest.is_empty() { p.quiet { "Smaller ones are in the totals: " (rest.len()) " more." } }
    }
}

/// Each total's last key is its material.
fn bar(label: &str, totals: &[Total], most: f64, palette: &Palette) -> Markup {
    let known = totals
        .iter()
        .filter_map(|it| it.volume.known)
        .reduce(|sum, it| sum + it);
    let star = if totals.iter().any(|it| it.volume.missing > 0) {
        "*"
    } else {
        ""
    };
    html! {
        span { (label) }
        div.bar {
            @for total in totals {
                @let material = total.keys.last().map_or("", String::as_str);
                i class=(palette.of(material)) style=(width(volume(total), most)) title=(material) {}
            }
        }
        span.number { (known.map_or("unknown".to_owned(), |it| format!("{}{star} m³", brief(it)))) }
    }
}

fn table(table: &Table, has_footer: bool) -> Markup {
    let (body, footer) = table
        .rows
        .split_at(table.rows.len().saturating_sub(has_footer.into()));
    let row = |cells: &Vec<Cell>| {
        html! {
            tr {
                @for cell in cells {
                    @match cell {
                        Cell::Figure { value, .. } => td.number data-value=(value) { (cell.shown()) },
                        Cell::Unknown => td.number.quiet { (cell.shown()) },
                        _ => td { (cell.shown()) },
                    }
                }
            }
        }
    };
    html! {
        div.scroll {
            table {
                thead { tr { @for (at, name) in table.heading.iter().enumerate() { th.number[table.is_numeric(at)] { button { (name) } } } } }
                tbody { @for cells in body { (row(cells)) } }
                tfoot { @for cells in footer { (row(cells)) } }
            }
        }
    }
}

fn layer_label(layer: &Layer) -> String {
    let name = if layer.is_air_gap {
        "Air gap"
    } else {
        layer.material.as_deref().unwrap_or("No material")
    };
    format!(
        "{name}, {}",
        layer
            .thickness
            .map_or("thickness unknown".to_owned(), millimetres)
    )
}

fn millimetres(metres: f64) -> String {
    format!("{} mm", (metres * 1e4).round() / 10.0)
}

/// With at least two digits that count.
fn brief(number: f64) -> String {
    let decimals = if number == 0.0 {
        0.0
    } else {
        (1.0 - number.abs().log10().floor()).clamp(1.0, 9.0)
    };
    format!("{number:.0$}", decimals as usize)
}

fn volume(total: &Total) -> f64 {
    total.volume.known.unwrap_or(0.0)
}

fn width(size: f64, most: f64) -> String {
    format!(
        "width:{:.2}%",
        if most > 0.0 { 100.0 * size / most } else { 0.0 }
    )
}
