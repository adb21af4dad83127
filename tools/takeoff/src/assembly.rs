//! Counting an element that is made of parts only once.

use foldhash::HashMap;
use ifc_materials::view::{AnyEntity, IfcElement, List};

use crate::element::Element;

/// Parts stand for a whole that has a body of its own if they fill this share of it. Less than
/// that, and they are things in it, as the bars in a concrete beam are.
const FILLED: f64 = 0.5;

/// For each of `rows`, whether it counts. `elements` are theirs, in the same order.
pub fn counted(elements: &[IfcElement], rows: &[Element]) -> Vec<bool> {
    let positions: HashMap<_, _> = elements
        .iter()
        .enumerate()
        .map(|(at, it)| (it.id(), at))
        .collect();
    let wholes: Vec<_> = elements
        .iter()
        .map(|it| positions.get(&aggregate_of(it)?.id()).copied())
        .collect();
    let order = parts_first(&wholes);

    let mut within = vec![None::<f64>; rows.len()];
    let mut has_parts = vec![false; rows.len()];
    let mut counts = vec![true; rows.len()];
    for &at in &order {
        let row = &rows[at];
        counts[at] = match (within[at], &row.measured) {
            (Some(parts), Ok(own)) => parts < FILLED * own,
            (Some(_), Err(_)) => false,
            (None, _) => row.volume().is_some() || !has_parts[at],
        };
        if let Some(whole) = wholes[at] {
            has_parts[whole] = true;
            let own = row.volume().filter(|_| counts[at]);
            within[whole] = [within[whole], within[at], own]
                .into_iter()
                .flatten()
                .reduce(|sum, it| sum + it);
        }
    }
    // A part with no volume of its own is no gap if a whole around it was counted.
    let mut is_covered = vec![false; rows.len()];
    for &at in order.iter().rev() {
        is_covered[at] = wholes[at]
            .is_some_and(|it| is_covered[it] || (counts[it] && rows[it].volume().is_some()));
        counts[at] &= !is_covered[at] || rows[at].volume().is_some();
    }
    counts
}

/// What is only nested in another element, as a port is, is no part of its volume.
fn aggregate_of<'m>(element: &IfcElement<'m>) -> Option<AnyEntity<'m>> {
    let mut links = element.get::<List<AnyEntity>>("Decomposes")?;
    links
        .find(|it| it.is_a("IfcRelAggregates"))?
        .get("RelatingObject")
}

/// Each position after those of its parts. The members of a cycle are left out, and so all count.
fn parts_first(wholes: &[Option<usize>]) -> Vec<usize> {
    let mut waiting = vec![0; wholes.len()];
    for &whole in wholes.iter().flatten() {
        waiting[whole] += 1;
    }
    let mut ready: Vec<_> = (0..wholes.len()).filter(|&it| waiting[it] == 0).collect();
    let mut order = Vec::new();
    while let Some(next) = ready.pop() {
        order.push(next);
        if let Some(whole) = wholes[next] {
            waiting[whole] -= 1;
            ready.extend((waiting[whole] == 0).then_some(whole));
        }
    }
    order
}
