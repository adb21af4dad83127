//! Defined types, their items and their members.

use super::Comparison;
use super::change::{ChangeKind, Impact, Scope, breaks, may_break, safe};
use super::clause::{Clause, Owner, Sort};
use super::fit::{Fit, direction};
use super::pairing::{Pairing, name_likeness};
use crate::ir::{BinaryOp, Expr, ExprKind, Head, Printer, Schema, Type, TypeBody, TypeId};

fn values(ty: &str, mark: Option<&str>) -> Scope {
    Scope::Values { ty: ty.to_owned(), mark: mark.map(str::to_owned) }
}

fn body_text(mut printer: Printer, body: &TypeBody) -> String {
    let (keyword, mut names): (_, Vec<_>) = match body {
        TypeBody::Alias(ty) => return printer.ty(ty),
        TypeBody::Enumeration(items) => {
            ("ENUMERATION OF", items.iter().map(|item| item.name.to_ascii_uppercase()).collect())
        }
        TypeBody::Select(members) => ("SELECT", members.iter().map(|member| printer.ty(member)).collect()),
    };
    names.sort();
    format!("{keyword} ({})", names.join(", "))
}

/// Whether files spell out the type's name, as they do for the members of a select.
fn is_spelled(schema: &Schema, id: TypeId) -> bool {
    schema.type_ids().any(|select| {
        matches!(schema[select].body, TypeBody::Select(_)) && schema.leaves(select).types.contains(&id)
    })
}

impl Comparison<'_> {
    pub(super) fn compare_types(&mut self) {
        let (old, new) = (self.old, self.new);
        let keys = |schema: &Schema| {
            schema.types.iter().map(|it| body_text(Printer::canonical(schema), &it.body)).collect::<Vec<_>>()
        };
        let (old_keys, new_keys) = (keys(old), keys(new));
        let pairing = Pairing::by_name(
            old.types.iter().map(|it| &*it.head.name),
            new.types.iter().map(|it| &*it.head.name),
        )
        .with_renames(|from, to| {
            let is_distinctive = old_keys[from].matches(',').count() >= 2;
            let likeness = (old_keys[from] == new_keys[to])
                .then(|| name_likeness(&old.types[from].head.name, &new.types[to].head.name));
            likeness.filter(|&likeness| likeness >= if is_distinctive { 0.6 } else { 0.85 })
        });
        let elsewhere = || safe("the attributes and selects that use it have changes of their own");
        for defined in pairing.added.iter().map(|&at| &new.types[at]) {
            let (name, verdicts) =
                (&defined.head.name, [elsewhere(), elsewhere(), safe("the Rust type is new")]);
            self.report(ChangeKind::TypeAdded, name, values(name, None), "new type".into(), verdicts).new =
                Some(body_text(Printer::new(new), &defined.body));
        }
        for defined in pairing.removed.iter().map(|&at| &old.types[at]) {
            let (name, verdicts) =
                (&defined.head.name, [elsewhere(), elsewhere(), breaks("the Rust type is gone")]);
            self.report(ChangeKind::TypeRemoved, name, values(name, None), "type removed".into(), verdicts)
                .old = Some(body_text(Printer::new(old), &defined.body));
        }
        for &(from, to) in &pairing.renamed {
            let (was, name) = (&old.types[from].head.name, &new.types[to].head.name);
            let verdict = |schema, id| {
                if is_spelled(schema, TypeId(id)) {
                    breaks("values in selects carry the name")
                } else {
                    safe("files do not carry the name")
                }
            };
            let verdicts = [verdict(old, from), verdict(new, to), breaks("the Rust type has another name")];
            self.report(
                ChangeKind::TypeRenamed,
                name,
                values(was, None),
                format!("likely renamed from {was}"),
                verdicts,
            )
            .renamed_from = Some(was.clone());
        }
        for &(from, to) in pairing.both.iter().chain(&pairing.renamed) {
            let (was, is) = (&old.types[from], &new.types[to]);
            match (&was.body, &is.body) {
                (TypeBody::Enumeration(before), TypeBody::Enumeration(after)) => {
                    self.compare_items(TypeId(to), before, after)
                }
                (TypeBody::Select(before), TypeBody::Select(after)) => {
                    self.compare_members([TypeId(from), TypeId(to)], [before, after])
                }
                _ if old_keys[from] != new_keys[to] => self.compare_bodies(TypeId(from), TypeId(to)),
                _ => {}
            }
            let owner = Owner {
                prefixes: [was, is].map(|it| format!("{}.", it.head.name)),
                scope: values(&is.head.name, None),
                reaches: Vec::new(),
            };
            self.compare_sort(
                Sort::Rule,
                &owner,
                [&Clause::rules(old, &was.rules), &Clause::rules(new, &is.rules)],
                [&[], &[]],
            );
        }
    }

    fn compare_bodies(&mut self, before: TypeId, after: TypeId) {
        let (old, new) = (self.old, self.new);
        let (data, is_same) = match (&old[before].body, &new[after].body) {
            (TypeBody::Alias(from), TypeBody::Alias(to)) => (
                Fit::both((old, from), (new, to)),
                Fit { from: old, to: new }.is_same_rust(old.underlying(from), new.underlying(to)),
            ),
            _ => (
                [(); 2].map(|()| {
                    may_break("it is another sort of type, whose values may be written differently")
                }),
                false,
            ),
        };
        let kind =
            [ChangeKind::TypeRelaxed, ChangeKind::TypeTightened, ChangeKind::TypeChanged][direction(&data)];
        let (from, to) =
            (body_text(Printer::new(old), &old[before].body), body_text(Printer::new(new), &new[after].body));
        let api = if is_same {
            safe("it wraps the same Rust type")
        } else {
            breaks("it is made of another Rust type")
        };
        let (name, [upgrade, downgrade]) = (&new[after].head.name, data);
        let description = format!("{} from {from} to {to}", kind.id().trim_start_matches("type-"));
        self.report(kind, name, values(name, None), description, [upgrade, downgrade, api])
            .showing(Some(from), Some(to));
    }

    fn compare_items(&mut self, id: TypeId, old: &[Head], new: &[Head]) {
        let owner = &self.new[id].head.name;
        let pairing = Pairing::by_name(old.iter().map(|it| &*it.name), new.iter().map(|it| &*it.name));
        let pairing = pairing.with_renames(|from, to| {
            Some(name_likeness(&old[from].name, &new[to].name)).filter(|&likeness| likeness >= 0.8)
        });
        let (invalid, absent) = (|| breaks("the item is not valid"), || safe("files do not have the item"));
        let mut report = |kind, item: &Head, mark: &Head, description: String, verdicts| {
            let change = self.report(
                kind,
                &format!("{owner}.{}", item.name),
                values(owner, Some(&mark.name)),
                description,
                verdicts,
            );
            change.renamed_from = (kind == ChangeKind::ItemRenamed).then(|| format!("{owner}.{}", mark.name));
        };
        for item in pairing.added.iter().map(|&at| &new[at]) {
            report(
                ChangeKind::ItemAdded,
                item,
                item,
                "new item".into(),
                [absent(), invalid(), breaks("a `match` with no `_` lacks the variant")],
            );
        }
        for item in pairing.removed.iter().map(|&at| &old[at]) {
            report(
                ChangeKind::ItemRemoved,
                item,
                item,
                "item removed".into(),
                [invalid(), absent(), breaks("the variant is gone")],
            );
        }
        for (was, is) in pairing.renamed.iter().map(|&(from, to)| (&old[from], &new[to])) {
            report(
                ChangeKind::ItemRenamed,
                is,
                was,
                format!("likely renamed from {}", was.name),
                [invalid(), invalid(), breaks("the variant has another name")],
            );
        }
        let schema = self.new;
        let orders = |expr: &Expr| {
            let is_order = matches!(
                expr.kind,
                ExprKind::Interval(..)
                    | ExprKind::Binary(
                        BinaryOp::Less | BinaryOp::Greater | BinaryOp::AtMost | BinaryOp::AtLeast,
                        ..
                    )
            );
            is_order
                && expr
                    .children()
                    .iter()
                    .any(|operand| schema.as_enumeration(&operand.ty).is_some_and(|(own, _)| own == id))
        };
        if !pairing.both.is_sorted_by_key(|&(_, to)| to)
            && super::code::all_exprs(schema).any(|expr| expr.any(&orders))
        {
            let verdicts = [
                may_break("rules compare its items by order"),
                may_break("rules compare its items by order"),
                safe("the variants are the same"),
            ];
            self.report(
                ChangeKind::ItemsReordered,
                owner,
                values(owner, None),
                "its items are in another order".into(),
                verdicts,
            );
        }
    }

    fn compare_members(&mut self, ids: [TypeId; 2], members: [&[Type]; 2]) {
        let schemas = [self.old, self.new];
        let names = [0, 1].map(|side| {
            members[side].iter().map(|member| Printer::new(schemas[side]).ty(member)).collect::<Vec<_>>()
        });
        let pairing = Pairing::by_name(names[0].iter().map(|it| &**it), names[1].iter().map(|it| &**it));
        let owner = &self.new[ids[1]].head.name;
        for (side, at) in
            pairing.removed.into_iter().map(|at| (0, at)).chain(pairing.added.into_iter().map(|at| (1, at)))
        {
            let (member, name, fit) =
                (&members[side][at], &names[side][at], Fit { from: schemas[side], to: schemas[1 - side] });
            let lost = fit.member_of(member, ids[1 - side]);
            let lost = if lost.impact == Impact::Safe { safe("another member covers it") } else { lost };
            let (kind, description, verdicts) = match side {
                0 => (
                    ChangeKind::MemberRemoved,
                    "member removed",
                    [lost, safe("new files do not have it"), breaks("the variant is gone")],
                ),
                _ => (
                    ChangeKind::MemberAdded,
                    "new member",
                    [
                        safe("old files do not have it"),
                        lost,
                        breaks("a `match` with no `_` lacks the variant"),
                    ],
                ),
            };
            let is_named = matches!(member, Type::Defined(_)) && schemas[side].as_select(member).is_none();
            self.report(
                kind,
                &format!("{owner}.{name}"),
                values(owner, Some(&**name).filter(|_| is_named)),
                description.into(),
                verdicts,
            );
        }
    }
}
