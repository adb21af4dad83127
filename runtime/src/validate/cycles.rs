//! Cycles in chains such as "placed relative to": an attribute that leads from an entity to its
//! own sort. No EXPRESS construct forbids them, but they hang programs that follow the chain.

use super::inverse::cardinality;
use crate::error::list_some;
use crate::schema::{Bound, EntityId, NameId, Role, Tables, Type};
use crate::schema::{Kind, Member};
use crate::store::{Cell, Store};
use crate::{Finding, FindingKind, HashMap, Severity};

/// The first declaration of an attribute that makes chains.
type Link = (EntityId, NameId);

pub fn find_cycles(store: &Store) -> Vec<Finding> {
    let mut links = Vec::new();
    for kind in &store.kinds {
        let own = kind.fields().filter(|it| is_link(store.tables, kind, it));
        links.extend(own.map(|member| member.origin));
    }
    links.sort_unstable_by_key(|&(entity, name)| (entity, name.0));
    links.dedup();
    links
        .into_iter()
        .flat_map(|link| cycles_through(store, link))
        .collect()
}

fn is_link(tables: &Tables, kind: &Kind, member: &Member) -> bool {
    let Type::Entity(target) = member.declared else {
        return false;
    };
    // An inverse that allows one referrer marks a pairing, where two may well name each other.
    let marks_pairing = |other: &Member| {
        matches!(other.role, Role::Inverse(owner, name) if (owner, name) == member.origin)
            && matches!(cardinality(other.ty).1, Bound::At(1))
    };
    tables.inherits(member.origin.0, *target) && !kind.members.iter().any(marks_pairing)
}

fn cycles_through(store: &Store, link: Link) -> Vec<Finding> {
    if all_lead_one_way(store, link) {
        return Vec::new();
    }
    let mut first_reached_from = HashMap::default();
    let mut findings = Vec::new();
    let leads_on = |&start: &u32| chain(store, link, start).nth(1).is_some();
    for start in store.population(link.0).filter(leads_on) {
        for index in chain(store, link, start) {
            if let Some(&earlier_start) = first_reached_from.get(&index) {
                if earlier_start == start {
                    findings.push(cycle_finding(store, link, index));
                }
                break;
            }
            first_reached_from.insert(index, start);
        }
    }
    findings
}

/// Whether the links all lead the same way through the file, as most programs write them. Then they
/// make no cycle.
fn all_lead_one_way(store: &Store, link: Link) -> bool {
    let slots = Vec::from_iter(store.kinds.iter().map(|it| it.member_from(link)?.slot));
    let mut all_lead_back = true;
    let mut all_lead_on = true;
    for start in store.population(link.0) {
        let record = store.record(start);
        let cell = slots[usize::from(record.kind)].and_then(|it| store.cell_of(record, it));
        let next = cell.and_then(Cell::as_instance);
        all_lead_back &= next.is_none_or(|it| it < start);
        all_lead_on &= next.is_none_or(|it| it > start);
    }
    all_lead_back || all_lead_on
}

/// `start`, and all that follows it. In a cycle this never ends.
fn chain(store: &Store, link: Link, start: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(start), move |&index| {
        let slot = store.kind(index).member_from(link)?.slot?;
        store.cells(index).get(slot)?.as_instance()
    })
}

fn cycle_finding(store: &Store, link: Link, entry: u32) -> Finding {
    let others = chain(store, link, entry)
        .skip(1)
        .take_while(|&it| it != entry);
    let cycle: Vec<_> = others
        .chain([entry])
        .map(|it| store.reference(it))
        .collect();
    let name = store.tables.name(link.1);
    let message = format!(
        "{name} leads back to this instance, in a cycle: {}",
        list_some(&cycle)
    );
    let mut finding = Finding::new(Severity::Warning, FindingKind::Structure, message);
    finding.attribute = Some(name.to_owned());
    store.locate(entry, finding)
}
