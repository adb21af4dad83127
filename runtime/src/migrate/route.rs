//! Which schemas a migration passes through.

use std::collections::VecDeque;

use crate::schema::Tables;

/// The schemas after `source`, up to `target`: the fewest steps that all have maps, or else one
/// step by names alone. There are none if the two are the same.
pub fn between(
    source: &'static Tables,
    target: &'static Tables,
    known: &[&'static Tables],
) -> Vec<&'static Tables> {
    let mut seen = vec![source.name];
    let mut routes = VecDeque::from([Vec::new()]);
    while let Some(route) = routes.pop_front() {
        let last = route.last().copied().unwrap_or(source);
        if last.name == target.name {
            return route;
        }
        for &next in known {
            if !seen.contains(&next.name) && last.maps.iter().any(|it| it.target == next.name) {
                seen.push(next.name);
                routes.push_back([&route[..], &[next]].concat());
            }
        }
    }
    vec![target]
}
