//! A small random schema, as lines of text that are easy to change.
//!
//! Names come from small pools, and the first letter of a type's tells its sort. Declarations are
//! in lower case and strings in upper, so that a rename can leave the strings behind.

use fastrand::Rng;

use super::rule;

/// An entity that every schema has, and nothing uses.
pub const SPARE: &str = "spare";
/// Stands for the schema's name in strings.
pub const OWN_NAME: &str = "@";

const ENTITIES: usize = 6;
pub const TYPES: [&str; 7] = ["n0", "n1", "k0", "k1", "l0", "s0", "s1"];

#[derive(Clone, PartialEq)]
pub struct Design {
    pub entities: Vec<Entity>,
    /// Whole declarations: the types in the order of [`TYPES`], and then the code.
    pub others: Vec<String>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Entity {
    pub name: String,
    pub is_abstract: bool,
    pub supertypes: Vec<String>,
    /// `ONEOF` or `AND`, over all of its subtypes.
    pub constraint: Option<&'static str>,
    pub attributes: Vec<Attribute>,
    pub derived: Vec<String>,
    pub inverses: Vec<String>,
    pub unique: Vec<String>,
    pub rules: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub struct Attribute {
    pub name: String,
    pub is_optional: bool,
    pub ty: String,
}

pub fn pick<T: Clone>(dice: &mut Rng, choices: &[T]) -> T {
    choices[dice.usize(..choices.len())].clone()
}

pub fn entity_name(dice: &mut Rng) -> String {
    format!("e{}", dice.usize(..ENTITIES))
}

pub fn any_type(dice: &mut Rng) -> String {
    let entity = entity_name(dice);
    match dice.u32(..12) {
        0..4 => entity,
        4..8 => pick(dice, &TYPES).to_owned(),
        8 => format!("{} OF {entity}", pick(dice, &["SET [0:2]", "LIST [1:?]"])),
        9 => pick(dice, &["LIST [1:3] OF INTEGER", "LIST [0:cap + 1] OF n0"]).to_owned(),
        _ => pick(dice, &["INTEGER", "REAL"]).to_owned(),
    }
}

/// The declaration at a position of [`Design::others`].
pub fn other(dice: &mut Rng, position: usize) -> String {
    let [first, second] = [entity_name(dice), entity_name(dice)];
    let number = dice.u32(..4);
    let of_select = format!(
        "WHERE w : NOT ('@.{}' IN TYPEOF(SELF));",
        second.to_uppercase()
    );
    let body = match position {
        0 => pick(dice, &["INTEGER;", "REAL;", "INTEGER; WHERE w : SELF < 3;"]).to_owned(),
        1 => pick(dice, &["n0;", "INTEGER;", "n0; WHERE w : SELF >= cap;"]).to_owned(),
        2 | 3 => format!(
            "ENUMERATION OF ({});",
            pick(dice, &["x, y", "y, x", "x, y, z", "z, x, y"])
        ),
        4 => format!(
            "{} OF INTEGER;",
            pick(
                dice,
                &["LIST [1:3]", "BAG [1:3]", "ARRAY [0:1]", "LIST [0:4]"]
            )
        ),
        5 => format!(
            "SELECT ({first}{});",
            pick(dice, &["", ", n0", ", n1", ", k0", ", e0, l0"])
        ),
        6 => format!(
            "SELECT ({first}{}); {}",
            pick(dice, &["", ", s0", ", n1", ", e1"]),
            pick(dice, &["", "", &of_select])
        ),
        7 => return format!("CONSTANT cap : INTEGER := {number}; END_CONSTANT;"),
        8 => {
            let test = pick(
                dice,
                &[
                    "v < cap",
                    "v <> 2",
                    "'INTEGER' IN TYPEOF(v)",
                    "'@.N1' IN TYPEOF(v)",
                ],
            );
            return format!(
                "FUNCTION test (v : GENERIC) : LOGICAL; RETURN ({test}); END_FUNCTION;"
            );
        }
        _ => {
            return format!(
                "RULE few FOR ({first}); WHERE w : SIZEOF({first}) <= {number} + 1; END_RULE;"
            );
        }
    };
    format!("TYPE {} = {body} END_TYPE;", TYPES[position])
}

impl Design {
    pub fn new(dice: &mut Rng) -> Self {
        let mut design = Self {
            entities: Vec::new(),
            others: (0..TYPES.len() + 3).map(|it| other(dice, it)).collect(),
        };
        let has_only_simple_instances = dice.bool();
        for position in 0..ENTITIES {
            let supertypes = (0..position).filter(|_| dice.usize(..=position) == 0);
            design.entities.push(Entity {
                name: format!("e{position}"),
                supertypes: supertypes.take(2).map(|it| format!("e{it}")).collect(),
                is_abstract: dice.u32(..4) == 0,
                constraint: match dice.u32(..8) {
                    _ if has_only_simple_instances => Some("ONEOF"),
                    0 => Some("AND"),
                    1..4 => Some("ONEOF"),
                    _ => None,
                },
                ..Entity::default()
            });
            for _ in 0..dice.u32(..3) {
                design.add_attribute(position, dice);
            }
        }
        for _ in 0..8 {
            let position = dice.usize(..ENTITIES);
            rule::add_clause(&mut design, position, dice);
        }
        design
    }

    pub fn add_attribute(&mut self, position: usize, dice: &mut Rng) {
        let count = self.entities.iter().flat_map(|it| &it.attributes).count();
        self.entities[position].attributes.push(Attribute {
            name: format!("a{count}"),
            is_optional: dice.u32(..3) == 0,
            ty: any_type(dice),
        });
    }

    /// An entity and its supertypes. A cycle ends, and the compiler then refuses the schema.
    pub fn lineage(&self, position: usize) -> Vec<&Entity> {
        let mut lineage = vec![&self.entities[position]];
        for _ in 0..self.entities.len() {
            for entity in &self.entities {
                let is_above = lineage
                    .iter()
                    .any(|it| it.supertypes.contains(&entity.name));
                if is_above && !lineage.contains(&entity) {
                    lineage.push(entity);
                }
            }
        }
        lineage
    }

    pub fn text(&self, name: &str) -> String {
        let entities = self.entities.iter().map(|it| self.declaration(it));
        let all = Vec::from_iter(self.others.iter().cloned().chain(entities)).join("\n");
        let body = all.replace(OWN_NAME, &name.to_uppercase());
        format!("SCHEMA {name};\n{body}\nENTITY {SPARE}; END_ENTITY;\nEND_SCHEMA;\n")
    }

    fn declaration(&self, entity: &Entity) -> String {
        let below = self
            .entities
            .iter()
            .filter(|it| it.supertypes.contains(&entity.name));
        let subtypes = Vec::from_iter(below.map(|it| it.name.as_str()));
        let mut text = format!("ENTITY {}", entity.name);
        if entity.is_abstract {
            text += " ABSTRACT";
        }
        match entity.constraint.filter(|_| subtypes.len() > 1) {
            Some("AND") => text += &format!(" SUPERTYPE OF ({})", subtypes.join(" AND ")),
            Some(_) => text += &format!(" SUPERTYPE OF (ONEOF ({}))", subtypes.join(", ")),
            None => {}
        }
        if !entity.supertypes.is_empty() {
            text += &format!(" SUBTYPE OF ({})", entity.supertypes.join(", "));
        }
        text += ";";
        for attribute in &entity.attributes {
            let optional = if attribute.is_optional {
                "OPTIONAL "
            } else {
                ""
            };
            text += &format!(" {} : {optional}{};", attribute.name, attribute.ty);
        }
        for (keyword, lines) in [
            ("DERIVE", &entity.derived),
            ("INVERSE", &entity.inverses),
            ("UNIQUE", &entity.unique),
            ("WHERE", &entity.rules),
        ] {
            if !lines.is_empty() {
                text += &format!(" {keyword} {};", lines.join("; "));
            }
        }
        text + " END_ENTITY;"
    }

    /// Every piece of text but the entities' own names and their supertypes.
    pub fn lines(&mut self) -> Vec<&mut String> {
        let mut lines = Vec::from_iter(&mut self.others);
        for entity in &mut self.entities {
            lines.extend(entity.attributes.iter_mut().map(|it| &mut it.ty));
            lines.extend(entity.derived.iter_mut().chain(&mut entity.inverses));
            lines.extend(entity.unique.iter_mut().chain(&mut entity.rules));
        }
        lines
    }
}
