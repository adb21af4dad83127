//! Matching what two schemas have by name, and guessing at renames among the rest.

use std::collections::HashMap;

/// Positions in the old and the new list.
#[derive(Default)]
pub struct Pairing {
    pub both: Vec<(usize, usize)>,
    pub renamed: Vec<(usize, usize)>,
    pub removed: Vec<usize>,
    pub added: Vec<usize>,
}

impl Pairing {
    /// Names ignore letter case. Namesakes pair up in their order.
    pub fn by_name<'a>(
        old: impl IntoIterator<Item = &'a str>,
        new: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let mut waiting = HashMap::<String, Vec<usize>>::new();
        new.into_iter()
            .enumerate()
            .for_each(|(at, name)| waiting.entry(name.to_ascii_uppercase()).or_default().insert(0, at));
        let mut pairing = Self::default();
        for (at, name) in old.into_iter().enumerate() {
            match waiting.get_mut(&name.to_ascii_uppercase()).and_then(Vec::pop) {
                Some(other) => pairing.both.push((at, other)),
                None => pairing.removed.push(at),
            }
        }
        pairing.added = waiting.into_values().flatten().collect();
        pairing.added.sort_unstable();
        pairing
    }

    /// Pairs what was removed with what was added, best `likeness` first. `None` rules a pair out.
    pub fn with_renames(mut self, likeness: impl Fn(usize, usize) -> Option<f64>) -> Self {
        let pairs = self.removed.iter().flat_map(|&old| self.added.iter().map(move |&new| (old, new)));
        let mut candidates: Vec<_> =
            pairs.filter_map(|(old, new)| Some((likeness(old, new)?, old, new))).collect();
        candidates.sort_by(|left, right| right.0.total_cmp(&left.0));
        for (_, old, new) in candidates {
            if self.removed.contains(&old) && self.added.contains(&new) {
                self.removed.retain(|&at| at != old);
                self.added.retain(|&at| at != new);
                self.renamed.push((old, new));
            }
        }
        self
    }
}

/// From 0 to 1.
pub fn name_likeness(old: &str, new: &str) -> f64 {
    strsim::normalized_damerau_levenshtein(&old.to_ascii_uppercase(), &new.to_ascii_uppercase())
}
