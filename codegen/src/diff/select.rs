//! The members of a select.

use super::change::{Impact, Verdict, breaks, safe};
use super::entry::{Entry, Scope, Verdicts};
use super::fit;
use super::kind::ChangeKind;
use super::pairing::Pairing;
use super::sides::{Pair, Sides};
use crate::ir::{Printer, Schema, Type, TypeId};

pub fn compare(sides: Sides, id: Pair<TypeId>, members: Pair<&[Type]>) -> Vec<Entry> {
    let names = sides.zip(members, |schema, all| {
        all.iter()
            .map(|it| Printer::new(schema).ty(it))
            .collect::<Vec<_>>()
    });
    let pairing = Pairing::by_name(names.as_ref().map(Vec::as_slice), String::as_str);
    let owner = &sides.new[id.new].head.name;

    let mut entries = Vec::new();
    for member in pairing.removed.iter().map(|&at| &members.old[at]) {
        let verdicts = Verdicts::new(
            if_lost(sides, member, id.new),
            safe("new files do not have it"),
        );
        let removed = entry(
            ChangeKind::MemberRemoved,
            "member removed",
            owner,
            sides.old,
            member,
        );
        entries.push(removed.files(verdicts).api(breaks("the variant is gone")));
    }
    for member in pairing.added.iter().map(|&at| &members.new[at]) {
        let verdicts = Verdicts::new(
            safe("old files do not have it"),
            if_lost(sides.reversed(), member, id.old),
        );
        let added = entry(
            ChangeKind::MemberAdded,
            "new member",
            owner,
            sides.new,
            member,
        );
        entries.push(
            added
                .files(verdicts)
                .api(breaks("a `match` with no `_` lacks the variant")),
        );
    }
    entries
}

fn entry(
    kind: ChangeKind,
    description: &str,
    owner: &str,
    schema: &Schema,
    member: &Type,
) -> Entry {
    let name = Printer::new(schema).ty(member);
    let is_spelled = matches!(member, Type::Defined(_)) && schema.as_select(member).is_none();
    let scope = Scope::values(owner, is_spelled.then_some(&name));
    Entry::new(kind, format!("{owner}.{name}"), description).touching(scope)
}

/// The verdict on the values of a member that the other side's select does not list.
fn if_lost(sides: Sides, member: &Type, select: TypeId) -> Verdict {
    let verdict = fit::as_member(sides, member, select);
    if verdict.impact == Impact::Safe {
        safe("another member covers it")
    } else {
        verdict
    }
}
