//! Small changes to a schema, most of them of the sorts that look harmless.

use fastrand::Rng;

use super::design::{self, Attribute, Design, Entity, TYPES, entity_name, pick};
use super::rule;

/// One of each pair may take the other's place.
const SWAPS: &[[&str; 2]] = &[
    ["INTEGER", "REAL"],
    ["LIST", "BAG"],
    ["SET", "BAG"],
    ["SET", "LIST"],
    ["n0", "n1"],
    ["n0", "INTEGER"],
    ["k0", "k1"],
    ["s0", "s1"],
    ["e0", "e1"],
    ["e1", "s0"],
    ["0", "1"],
    ["1", "2"],
    ["2", "3"],
    ["3", "?"],
    ["<=", "<"],
];

/// One or two changes. The result need not compile.
pub fn mutate(original: &Design, dice: &mut Rng) -> Design {
    let mut design = original.clone();
    for _ in 0..pick(dice, &[1, 1, 1, 2]) {
        let position = dice.usize(..design.entities.len());
        match dice.u32(..16) {
            0..4 => swap_word(&mut design, dice),
            4..6 => {
                let replaced = dice.usize(..design.others.len());
                design.others[replaced] = design::other(dice, replaced);
            }
            6 | 7 => rename(&mut design, dice),
            8 => move_up(&mut design, position, dice),
            9 => insert_supertype(&mut design, position),
            10 => rule::add_clause(&mut design, position, dice),
            11 => redeclare(&mut design, position, dice),
            _ => change_entity(&mut design.entities[position], dice),
        }
    }
    design
}

fn swap_word(design: &mut Design, dice: &mut Rng) {
    let mut pair = pick(dice, SWAPS);
    dice.shuffle(&mut pair);
    let lines = design.lines().into_iter().filter(|it| it.contains(pair[0]));
    if let Some(line) = dice.choice(Vec::from_iter(lines)) {
        let places = Vec::from_iter(line.match_indices(pair[0]).map(|(at, _)| at));
        let start = pick(dice, &places);
        line.replace_range(start..start + pair[0].len(), pair[1]);
    }
}

/// Strings keep the old name, more often than not.
fn rename(design: &mut Design, dice: &mut Rng) {
    let names = [
        entity_name(dice),
        format!("a{}", dice.u32(..6)),
        pick(dice, &TYPES).to_owned(),
        pick(dice, &["d0", "users", "w0"]).to_owned(),
    ];
    let old = pick(dice, &names);
    let new = format!("{old}_");
    let renames_strings = dice.u32(..3) == 0;
    for line in design.lines() {
        *line = line.replace(&old, &new);
        if renames_strings {
            *line = line.replace(&old.to_uppercase(), &new.to_uppercase());
        }
    }
    for entity in &mut design.entities {
        let attributes = entity.attributes.iter_mut().map(|it| &mut it.name);
        for name in attributes
            .chain(&mut entity.supertypes)
            .chain([&mut entity.name])
        {
            *name = name.replace(&old, &new);
        }
    }
}

fn move_up(design: &mut Design, position: usize, dice: &mut Rng) {
    let parent = design.entities[position].supertypes.first();
    let above = design
        .entities
        .iter()
        .position(|it| Some(&it.name) == parent);
    let Some(Ok([own, parent])) = above.map(|it| design.entities.get_disjoint_mut([position, it]))
    else {
        return;
    };
    match dice.u32(..3) {
        0 => parent.derived.extend(own.derived.pop()),
        1 => parent.rules.extend(own.rules.pop()),
        _ => parent.attributes.extend(own.attributes.pop()),
    }
}

fn insert_supertype(design: &mut Design, position: usize) {
    let name = format!("e{}", design.entities.len());
    let supertypes = std::mem::replace(
        &mut design.entities[position].supertypes,
        vec![name.clone()],
    );
    design.entities.push(Entity {
        name,
        is_abstract: true,
        supertypes,
        constraint: Some("ONEOF"),
        ..Entity::default()
    });
}

fn redeclare(design: &mut Design, position: usize, dice: &mut Rng) {
    let mut inherited = Vec::new();
    for owner in &design.lineage(position)[1..] {
        inherited.extend(owner.attributes.iter().map(|it| Attribute {
            name: format!("SELF\\{}.{}", owner.name, it.name),
            ty: pick(dice, &[&*it.ty, "n1", "INTEGER", "e3"]).to_owned(),
            ..it.clone()
        }));
    }
    design.entities[position]
        .attributes
        .extend(dice.choice(inherited));
}

fn change_entity(entity: &mut Entity, dice: &mut Rng) {
    let attribute = dice.choice(Vec::from_iter(&mut entity.attributes));
    match (dice.u32(..10), attribute) {
        (0, _) => entity.is_abstract ^= true,
        (1, _) => entity.constraint = pick(dice, &[None, Some("ONEOF"), Some("AND")]),
        (2, _) => entity.supertypes.push(entity_name(dice)),
        (3, _) => drop(entity.supertypes.pop()),
        (4, _) => drop(entity.derived.pop()),
        (5, _) => drop(entity.inverses.pop()),
        (6, Some(attribute)) => attribute.is_optional ^= true,
        (7 | 8, Some(attribute)) => attribute.ty = design::any_type(dice),
        _ => drop(entity.rules.pop()),
    }
}
