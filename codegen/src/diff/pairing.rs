//! Matching what two schemas have by name, and guessing at renames among the rest.

use std::collections::{HashMap, VecDeque};

use super::sides::Pair;

/// Positions in the old and the new list.
#[derive(Default)]
pub struct Pairing {
    pub both: Vec<Pair<usize>>,
    pub renamed: Vec<Pair<usize>>,
    pub removed: Vec<usize>,
    pub added: Vec<usize>,
}

impl Pairing {
    /// Names ignore letter case. Namesakes pair up in their order.
    pub fn by_name<T>(lists: Pair<&[T]>, name: impl Fn(&T) -> &str) -> Self {
        let key = |item: &T| name(item).to_ascii_uppercase();
        let mut waiting = HashMap::<String, VecDeque<usize>>::new();
        for (position, item) in lists.new.iter().enumerate() {
            waiting.entry(key(item)).or_default().push_back(position);
        }
        let mut pairing = Self::default();
        for (old, item) in lists.old.iter().enumerate() {
            match waiting.get_mut(&key(item)).and_then(VecDeque::pop_front) {
                Some(new) => pairing.both.push(Pair { old, new }),
                None => pairing.removed.push(old),
            }
        }
        pairing.added = waiting.into_values().flatten().collect();
        pairing.added.sort_unstable();
        pairing
    }

    /// Pairs what was removed with what was added, best `likeness` first. `None` rules a pair out.
    pub fn with_renames(mut self, likeness: impl Fn(Pair<usize>) -> Option<f64>) -> Self {
        let mut candidates = Vec::new();
        for &old in &self.removed {
            for &new in &self.added {
                let pair = Pair { old, new };
                if let Some(likeness) = likeness(pair) {
                    candidates.push((likeness, pair));
                }
            }
        }
        candidates.sort_by(|(left, _), (right, _)| right.total_cmp(left));
        for (_, pair) in candidates {
            if self.removed.contains(&pair.old) && self.added.contains(&pair.new) {
                self.removed.retain(|&at| at != pair.old);
                self.added.retain(|&at| at != pair.new);
                self.renamed.push(pair);
            }
        }
        self
    }

    /// All that is on both sides, under one name or two.
    pub fn kept(&self) -> impl Iterator<Item = Pair<usize>> {
        self.both.iter().chain(&self.renamed).copied()
    }
}

/// From 0 to 1.
pub fn name_likeness(names: Pair<&str>) -> f64 {
    let upper = names.map(str::to_ascii_uppercase);
    strsim::normalized_damerau_levenshtein(&upper.old, &upper.new)
}
