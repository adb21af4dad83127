//! VALUE_UNIQUE. Only members that hash alike are compared, so it costs in proportion to their number.

use super::budget;
use super::value::Value;
use crate::schema::{EntityId, Kind, Member, NameId, Role};
use crate::{HashMap, HashSet, Logical};

/// How many references a hash follows. Values that differ only further on are compared in pairs.
const HASHED_DEPTH: usize = 6;

type Attributes = HashSet<(EntityId, NameId)>;

impl<'m> Value<'m> {
    /// `VALUE_UNIQUE`
    pub fn has_unique_values(&self) -> Logical {
        if self.shape().is_none() {
            return Logical::Unknown;
        }
        let members: Vec<_> = self.members().collect();
        let undecided = undecided_attributes(&members);
        let mut alike = HashMap::<u64, Vec<&Self>>::default();
        let mut unhashed = Vec::new();
        Logical::all(members.iter().enumerate(), |(position, member)| {
            if member.is_unset() {
                return Logical::Unknown;
            }
            let Some(hash) = member.hash_of_value(&|it| !undecided.contains(&it.origin), 0) else {
                unhashed.push(member);
                return member.differs_from_all(members[..position].iter());
            };
            let rivals = alike.entry(hash).or_default();
            let answer = member.differs_from_all(rivals.iter().chain(&unhashed).copied());
            rivals.push(member);
            answer
        })
    }

    fn differs_from_all<'a>(&'a self, others: impl Iterator<Item = &'a Self>) -> Logical {
        let others = others.take_while(|_| budget::spend(1));
        Logical::all(others, |other| self.differs(other))
    }

    /// Two values whose hashes differ are surely not equal. `None` if a part that counts is `?`,
    /// since such a value may equal any other.
    fn hash_of_value(&self, counts: &dyn Fn(&Member) -> bool, depth: usize) -> Option<u64> {
        if self.is_unset() || !budget::spend(1) {
            return None;
        }
        let Some((cx, kind)) = self.entity() else {
            return self.hash_of_members(counts, depth);
        };
        if kind.is_unknown || kind.is_outline {
            return None;
        }
        let mut hash = hash_of_entities(kind);
        if depth < HASHED_DEPTH {
            for member in kind.fields().filter(|it| counts(it)) {
                let own = self
                    .read(cx, member)
                    .hash_of_value(&is_required, depth + 1)?;
                // Parts of a complex instance may come in any order.
                hash = hash.wrapping_add(mixed(own, member.origin.1.0.into()));
            }
        }
        Some(hash)
    }

    fn hash_of_members(&self, counts: &dyn Fn(&Member) -> bool, depth: usize) -> Option<u64> {
        if self.shape().is_none() {
            return Some(self.identity_hash());
        }
        // A list may equal a bag, so order must not count.
        self.members().try_fold(0_u64, |hash, member| {
            let own = member.hash_of_value(counts, depth)?;
            Some(hash.wrapping_add(mixed(own, 0)))
        })
    }
}

fn is_required(member: &Member) -> bool {
    matches!(member.role, Role::Explicit { optional: false })
}

/// The optional attributes that some of `members` leave unset.
fn undecided_attributes(members: &[Value]) -> Attributes {
    let mut undecided = Attributes::default();
    for value in members {
        if let Some((cx, kind)) = value.entity() {
            let is_unset = |it: &&Member| !is_required(it) && value.read(cx, it).is_unset();
            undecided.extend(kind.fields().filter(is_unset).map(|it| it.origin));
        }
    }
    undecided
}

fn hash_of_entities(kind: &Kind) -> u64 {
    let hashes = kind.leaves.iter().map(|leaf| mixed(leaf.0.into(), 1));
    hashes.fold(0, u64::wrapping_add)
}

fn mixed(hash: u64, salt: u64) -> u64 {
    use std::hash::BuildHasher;
    foldhash::quality::FixedState::with_seed(salt).hash_one(hash)
}
