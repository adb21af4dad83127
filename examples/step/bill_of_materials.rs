//! Prints a STEP file's assembly tree, with each part's count, length unit, material and density.
//!
//! It is an example of a crate called `cad`, which docs/step.md generates.
//! Usage: `bill_of_materials FILE [SCHEMA]`.

use std::iter::once;

use cad::view::*;
use cad::{AnyModel, ReadOptions};

fn main() -> cad::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().unwrap_or_default();
    let options = arguments.fold(ReadOptions::default(), ReadOptions::schema);
    let model = AnyModel::open_with(path, &options)?;
    for problem in model.problems() {
        eprintln!("{problem}");
    }

    println!("count\tpart\tunit\tmaterial\tdensity");
    for part in model.iter::<ProductDefinition>() {
        let mut usages = part.referrers::<ProductDefinitionUsage>();
        if !usages.any(|it| it.get("related_product_definition") == Some(part) && is_of_tree(it)) {
            print_tree(part, 1, &mut Vec::new());
        }
    }
    Ok(())
}

/// `above` are the assemblies that it is in. A part that holds itself is printed once more, and ends there.
fn print_tree<'m>(
    part: ProductDefinition<'m>,
    count: usize,
    above: &mut Vec<ProductDefinition<'m>>,
) {
    let cells = [name(part), length_unit(part), material(part), density(part)];
    let text = cells.map(|it| it.unwrap_or("?".to_owned()).replace(char::is_control, " "));
    println!("{count}\t{}{}", "  ".repeat(above.len()), text.join("\t"));
    if above.contains(&part) {
        return;
    }
    above.push(part);
    for (child, count) in children(part) {
        print_tree(child, count, above);
    }
    above.pop();
}

/// Whether a usage puts a part into an assembly, or makes one from raw stock.
fn is_of_tree(usage: ProductDefinitionUsage) -> bool {
    usage.is_a("next_assembly_usage_occurrence") || usage.is_a("make_from_usage_option")
}

/// STEP has one usage for each time that an assembly holds a part.
fn children(assembly: ProductDefinition<'_>) -> Vec<(ProductDefinition<'_>, usize)> {
    let mut counted: Vec<(ProductDefinition, usize)> = Vec::new();
    for usage in assembly.referrers::<NextAssemblyUsageOccurrence>() {
        if usage.get("relating_product_definition") != Some(assembly) {
            continue;
        }
        let Some(child) = usage.get("related_product_definition") else {
            continue;
        };
        match counted.iter_mut().find(|(known, _)| *known == child) {
            Some((_, count)) => *count += 1,
            None => counted.push((child, 1)),
        }
    }
    counted
}

fn name(part: ProductDefinition) -> Option<String> {
    let product = part.formation()?.of_product()?;
    let mut names = [product.name(), product.id()].into_iter().flatten();
    names.find(|it| !it.trim().is_empty()).map(str::to_owned)
}

/// A part's shape and its other properties each have representations, which hold the values.
fn representations(part: ProductDefinition<'_>) -> impl Iterator<Item = Representation<'_>> {
    // Some programs hang a property on the part's shape, which is a property too.
    let own = part.referrers::<PropertyDefinition>();
    own.flat_map(|it| once(it).chain(it.referrers::<PropertyDefinition>()))
        .flat_map(|it| it.referrers::<PropertyDefinitionRepresentation>())
        .filter_map(|it| it.used_representation())
}

fn length_unit(part: ProductDefinition) -> Option<String> {
    let contexts = representations(part).filter_map(|it| it.context_of_items());
    let with_units = contexts.filter_map(|it| it.cast::<GlobalUnitAssignedContext>());
    let mut units = with_units.flat_map(|it| it.units());
    unit_name(units.find_map(|it| it.cast::<LengthUnit>())?.any())
}

/// Programs name a material in one of three ways.
fn material(part: ProductDefinition) -> Option<String> {
    let designated = part
        .referrers::<MaterialDesignation>()
        .find_map(|it| it.name());
    let described = || {
        let mut named = representations(part).filter(|it| is_called(it.name(), "material name"));
        named.find_map(|it| it.items().first()?.name())
    };
    let text = designated.or_else(described).map(str::to_owned);
    text.or_else(|| name(stock(part)?))
}

/// The raw stock that a part is made from.
fn stock(part: ProductDefinition<'_>) -> Option<ProductDefinition<'_>> {
    let options = part.referrers::<MakeFromUsageOption>();
    let mut related = options.filter_map(|it| it.get("related_product_definition"));
    related.find(|raw| *raw != part)
}

fn density(part: ProductDefinition) -> Option<String> {
    let described = once(part).chain(stock(part)).flat_map(representations);
    let densities = described.filter(|it| is_called(it.name(), "density"));
    let mut items = densities.flat_map(|it| it.items());
    let measure = items.find_map(|it| it.cast::<MeasureWithUnit>())?;
    let unit = measure.get("unit_component").and_then(unit_name);
    let number = measure.value_component()?.number()?;
    Some(format!("{number} {}", unit.as_deref().unwrap_or("?")))
}

fn is_called(name: Option<&str>, wanted: &str) -> bool {
    name.is_some_and(|it| it.eq_ignore_ascii_case(wanted))
}

/// Such as `millimetre`, `inch` or `kilogram metre^-3`.
fn unit_name(unit: AnyEntity) -> Option<String> {
    if let Some(derived) = unit.cast::<DerivedUnit>() {
        let factors = derived.elements().map(|factor| {
            let name = unit_name(factor.unit()?.any())?;
            let exponent = factor.exponent()?;
            Some(if exponent == 1.0 {
                name
            } else {
                format!("{name}^{exponent}")
            })
        });
        return Some(factors.collect::<Option<Vec<_>>>()?.join(" "));
    }
    let word = |attribute| unit.get::<AnyValue>(attribute)?.text();
    Some(format!("{}{}", word("prefix").unwrap_or(""), word("name")?).to_lowercase())
}
