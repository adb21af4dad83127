//! The items of an enumeration.

use super::change::{breaks, may_break, safe};
use super::entry::{Entry, Scope, Verdicts};
use super::kind::ChangeKind;
use super::pairing::{Pairing, name_likeness};
use super::sides::Pair;
use crate::ir::{BinaryOp, Expr, ExprKind, Head, Schema, Type, TypeId};

/// How alike two spellings must be for a rename.
const LIKENESS_NEEDED: f64 = 0.8;

/// `id` is the enumeration's in `schema`, which is the new one.
pub fn compare(schema: &Schema, id: TypeId, items: Pair<&[Head]>) -> Vec<Entry> {
    let owner = &schema[id].head.name;
    let names = |pair: Pair<usize>| items.zip(pair, |all, at| all[at].name.as_str());
    let pairing = Pairing::by_name(items, |it| &it.name).with_renames(|pair| {
        let likeness = name_likeness(names(pair));
        (likeness >= LIKENESS_NEEDED).then_some(likeness)
    });
    let entry = |kind, item: &str, description: &str| {
        Entry::new(kind, format!("{owner}.{item}"), description)
            .touching(Scope::values(owner, Some(item)))
    };
    let invalid = breaks("the item is not valid");
    let one_more = Verdicts::new(safe("files do not have the item"), invalid.clone());

    let mut entries = Vec::new();
    for &at in &pairing.added {
        let added = entry(ChangeKind::ItemAdded, &items.new[at].name, "new item");
        entries.push(
            added
                .files(one_more.clone())
                .api(breaks("a `match` with no `_` lacks the variant")),
        );
    }
    for &at in &pairing.removed {
        let removed = entry(ChangeKind::ItemRemoved, &items.old[at].name, "item removed");
        entries.push(
            removed
                .files(one_more.clone().reversed())
                .api(breaks("the variant is gone")),
        );
    }
    for &pair in &pairing.renamed {
        let Pair { old, new } = names(pair);
        let renamed = entry(
            ChangeKind::ItemRenamed,
            new,
            &format!("likely renamed from {old}"),
        )
        .files(Verdicts::both(invalid.clone()))
        .api(breaks("the variant has another name"))
        .renamed_from(format!("{owner}.{old}"));
        entries.push(renamed);
    }
    if !pairing.both.is_sorted_by_key(|pair| pair.new) && is_ordered_by_rules(schema, id) {
        let reordered = Entry::new(
            ChangeKind::ItemsReordered,
            owner,
            "its items are in another order",
        )
        .files(Verdicts::both(may_break(
            "rules compare its items by order",
        )))
        .api(safe("the variants are the same"))
        .touching(Scope::values(owner, None));
        entries.push(reordered);
    }
    entries
}

fn is_ordered_by_rules(schema: &Schema, id: TypeId) -> bool {
    use BinaryOp::{AtLeast, AtMost, Greater, Less};

    let is_it = |ty: &Type| schema.as_enumeration(ty).is_some_and(|(own, _)| own == id);
    let may_be_item = |it: &Expr| match schema.as_select(&it.ty) {
        Some(select) => {
            let mut members = schema.leaves(select).types.into_iter();
            members.any(|member| is_it(&Type::Defined(member)))
        }
        None => is_it(&it.ty) || matches!(it.ty, Type::Any),
    };
    let orders_items = |expr: &Expr| match expr.kind {
        ExprKind::Interval(..) | ExprKind::Binary(Less | Greater | AtMost | AtLeast, ..) => {
            expr.children().into_iter().all(may_be_item)
        }
        _ => false,
    };
    schema.all_exprs().any(|expr| expr.any(&orders_items))
}
