//! Cycles in chains such as "placed relative to": an attribute that leads from an entity to its own sort.
//! No EXPRESS construct forbids them, but they hang programs that follow the chain.

use super::locate;
use super::plan::cardinality;
use crate::kind::{Kind, Member};
use crate::schema::{Bound, EntityId, NameId, Role, Type};
use crate::store::Store;
use crate::{Finding, FindingKind, HashMap, Severity};

pub fn find_cycles(store: &Store) -> Vec<Finding> {
    // An inverse that allows one referrer marks a pairing, in which two instances may well name each other.
    let is_pairing = |kind: &Kind, link: &Member| {
        let is_inverse = |member: &&Member| matches!(member.role, Role::Inverse(owner, name) if (owner, name) == link.origin);
        kind.members.iter().filter(is_inverse).any(|inverse| matches!(cardinality(inverse).1, Bound::At(1)))
    };
    let is_link = |kind: &Kind, member: &Member| {
        matches!(member.declared, Type::Entity(target) if store.tables.inherits(member.origin.0, *target))
            && !is_pairing(kind, member)
    };
    let links = store.kinds.iter().flat_map(|kind| kind.fields().filter(move |member| is_link(kind, member)));
    let mut links: Vec<_> = links.map(|member| member.origin).collect();
    links.sort_unstable_by_key(|&(entity, name)| (entity, name.0));
    links.dedup();
    links.into_iter().flat_map(|link| cycles_through(store, link)).collect()
}

fn cycles_through(store: &Store, link: (EntityId, NameId)) -> Vec<Finding> {
    let next = |index: u32| store.cells(index).get(store.kind(index).member_from(link)?.slot?)?.as_instance();
    let mut first_reached_from = HashMap::default();
    let mut findings = Vec::new();
    for start in store.population(link.0) {
        let mut chain = std::iter::successors(Some(start), |&index| next(index));
        let known = chain.find(|&index| {
            first_reached_from.contains_key(&index) || {
                first_reached_from.insert(index, start);
                false
            }
        });
        if let Some(entry) = known.filter(|index| first_reached_from[index] == start) {
            let others =
                std::iter::successors(next(entry), |&index| next(index)).take_while(|&index| index != entry);
            let cycle: Vec<_> = others.chain([entry]).map(|index| store.reference(index)).collect();
            let name = store.tables.name(link.1);
            let message = format!(
                "{name} leads back to this instance, in a cycle: {}",
                crate::error::list_some(&cycle)
            );
            let finding = Finding::new(Severity::Warning, FindingKind::Structure, message);
            findings.push(locate(store, entry, Finding { attribute: Some(name.to_owned()), ..finding }));
        }
    }
    findings
}
