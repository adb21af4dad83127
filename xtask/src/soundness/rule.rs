//! Random clauses that lean on the rest of their schema in every way that EXPRESS allows.

use fastrand::Rng;

use super::design::{Attribute, Design, TYPES, entity_name, pick};

// In these, `$` is an attribute, `#` a small number, `%` a type's name and `&` a role.
const OF_NUMBERS: &[&str] = &[
    "$ <= #",
    "{0 <= $ <= #}",
    "NOT EXISTS($) OR ($ > #)",
    "NOT ($ >= #) OR ($ IN [1, 3])",
    "$ DIV 2 <> 1",
    "$ <= cap",
    "test($)",
    "NOT ('INTEGER' IN TYPEOF($))",
    "'@.%' IN TYPEOF($)",
    "NOT ('@.%' IN TYPEOF($))",
];
const OF_ITEMS: &[&str] = &["$ < y", "$ <> x", "$ IN [x, y]", "'@.K0' IN TYPEOF($)"];
const OF_AGGREGATES: &[&str] = &[
    "SIZEOF($) <= #",
    "HIBOUND($) < 4",
    "EXISTS($[1])",
    "$ <> [1, 2]",
    "'LIST' IN TYPEOF($)",
    "VALUE_UNIQUE($)",
];
const OF_REFERENCES: &[&str] = &[
    "'@.%' IN TYPEOF($)",
    "NOT ('@.%' IN TYPEOF($))",
    "SIZEOF(['@.%', '@.S0'] * TYPEOF($)) = 0",
    "SIZEOF(TYPEOF($)) <= # + 1",
    "TYPEOF($) <> TYPEOF(SELF)",
    "NOT EXISTS($.d0)",
    "NVL($.a1, 0) <> 1",
    "NOT EXISTS($\\e1.a2)",
    "$ <> SELF",
    "test($)",
];
const OF_SELF: &[&str] = &[
    "SIZEOF(USEDIN(SELF, '@.&')) = 0",
    "SIZEOF(USEDIN(SELF, '@.&')) = SIZEOF(USEDIN(SELF, ''))",
    "NOT ('@.&' IN ROLESOF(SELF))",
    "NOT ('@.%' IN TYPEOF(SELF))",
    "NVL(SELF.d0, 0) < 2",
    "SIZEOF(SELF.users) = 0",
];
const DERIVED: &[&str] = &[
    "INTEGER := #",
    "n0 := #",
    "n1 := cap",
    "INTEGER := SIZEOF(USEDIN(SELF, '@.&'))",
];

/// Gives an entity a rule, a derived or inverse attribute, or a UNIQUE clause.
pub fn add_clause(design: &mut Design, position: usize, dice: &mut Rng) {
    let lineage = design.lineage(position);
    let inherited = lineage.iter().flat_map(|it| &it.attributes);
    let attribute = dice.choice(Vec::from_iter(inherited)).cloned();
    let deriver = lineage[1..]
        .iter()
        .find(|it| it.derived.iter().any(|line| line.starts_with("d0")));
    let derived_name = deriver.map_or("d0".to_owned(), |it| format!("SELF\\{}.d0", it.name));
    let (referrer, referring) = any_role(design, dice);
    let fill = |template: &str, dice: &mut Rng| {
        let named = [
            entity_name(dice),
            entity_name(dice),
            pick(dice, &TYPES).to_owned(),
        ];
        template
            .replace('$', attribute.as_ref().map_or("SELF", |it| &it.name))
            .replace('#', &dice.u32(..4).to_string())
            .replace('%', &pick(dice, &named).to_uppercase())
            .replace('&', &format!("{referrer}.{referring}").to_uppercase())
    };
    let entity = &mut design.entities[position];
    let label = format!("w{}", entity.rules.len());
    match (dice.u32(..12), &attribute) {
        (0 | 1, _) if entity.derived.is_empty() => {
            let line = fill(pick(dice, DERIVED), dice);
            entity.derived.push(format!("{derived_name} : {line}"));
        }
        (2, _) if entity.inverses.is_empty() => {
            let kind = pick(dice, &["SET [0:1]", "SET", "BAG [0:1]", "SET [0:cap + 1]"]);
            entity
                .inverses
                .push(format!("users : {kind} OF {referrer} FOR {referring}"));
        }
        (3, Some(key)) if entity.unique.is_empty() => {
            entity.unique.push(format!("u : {}", key.name))
        }
        (4..10, Some(subject)) => {
            let rule = fill(pick(dice, templates_for(subject)), dice);
            entity.rules.push(format!("{label} : {rule}"));
        }
        _ => entity
            .rules
            .push(format!("{label} : {}", fill(pick(dice, OF_SELF), dice))),
    }
}

fn templates_for(attribute: &Attribute) -> &'static [&'static str] {
    match attribute.ty.chars().next() {
        Some('e' | 's') => OF_REFERENCES,
        Some('k') => OF_ITEMS,
        Some('l' | 'L' | 'S') => OF_AGGREGATES,
        _ => OF_NUMBERS,
    }
}

/// An entity, and an attribute by which it may refer to others.
fn any_role(design: &Design, dice: &mut Rng) -> (String, String) {
    let mut roles = Vec::new();
    for (position, entity) in design.entities.iter().enumerate() {
        let attributes = design
            .lineage(position)
            .into_iter()
            .flat_map(|it| &it.attributes);
        let referring = attributes.filter(|it| it.ty.contains(['e', 's']));
        roles.extend(referring.map(|it| (entity.name.clone(), it.name.clone())));
    }
    dice.choice(roles)
        .unwrap_or(("e0".to_owned(), "a0".to_owned()))
}
