//! Reading a catalogue: the structure of a schema as text, with none of its code.
//!
//! The generator writes it, and `docs/architecture.md` describes the format. Tables are static, so
//! what is read here is never freed. It is a few times the size of the text.

use std::collections::BTreeSet;
use std::str::SplitAsciiWhitespace;
use std::sync::OnceLock;

use super::{
    Aggregate, Attribute, Bound, EntityDef, EntityId, ItemId, NameId, Role, SchemaMap, Subtypes,
    Tables, Type, TypeBody, TypeDef, TypeId, Width,
};
use crate::eval::Value;

type Words = SplitAsciiWhitespace<'static>;

/// The whole schema of which a partial one declares a part. It is read when it is first needed.
pub struct Catalogue {
    text: &'static str,
    maps: &'static [SchemaMap],
    tables: OnceLock<Tables>,
}

impl Catalogue {
    /// `maps` go by the ids that `text` gives.
    pub const fn new(text: &'static str, maps: &'static [SchemaMap]) -> Self {
        Self {
            text,
            maps,
            tables: OnceLock::new(),
        }
    }

    #[inline]
    pub(crate) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables {
            maps: self.maps,
            ..read(self.text).expect("the generator writes sound catalogues")
        })
    }
}

/// One schema of a crate.
#[derive(Clone, Copy)]
pub struct Version {
    pub(crate) tables: &'static Tables,
    pub(crate) catalogue: Option<&'static Catalogue>,
}

impl From<&'static Tables> for Version {
    fn from(tables: &'static Tables) -> Self {
        Self {
            tables,
            catalogue: None,
        }
    }
}

/// The lines of one declaration.
struct Declaration {
    keyword: &'static str,
    name: &'static str,
    /// The rest of its first line.
    words: Words,
    members: Vec<&'static str>,
}

struct Reader {
    /// All names, and no definitions yet.
    names: Tables,
    entities: Vec<Declaration>,
    types: Vec<Declaration>,
}

/// `None` if the text is no catalogue.
pub fn read(text: &'static str) -> Option<Tables> {
    let mut declarations = declarations(text)?.into_iter();
    let mut schema = declarations.next()?;
    let (entities, types): (Vec<_>, Vec<_>) = declarations.partition(|it| it.keyword == "entity");
    let reader = Reader {
        names: names_in(&entities, &types),
        entities,
        types,
    };
    let mut defined = collect(reader.entities.iter().map(|it| reader.entity(it)))?;
    reader.exclude_subtypes(&mut defined);
    let attributes = defined.iter().flat_map(|it| it.attributes);
    let roles = attributes.filter_map(|it| match it.role {
        Role::Inverse(owner, name) => Some((owner, name)),
        _ => None,
    });
    Some(Tables {
        name: schema.name,
        partial: schema.words.any(|it| it == "partial"),
        roles: Vec::from_iter(roles).leak(),
        entities: defined.leak(),
        types: collect(reader.types.iter().map(|it| reader.defined_type(it)))?.leak(),
        ..reader.names
    })
}

fn declarations(text: &'static str) -> Option<Vec<Declaration>> {
    let mut declarations: Vec<Declaration> = Vec::new();
    for line in text
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with('#'))
    {
        if line.starts_with(' ') {
            declarations.last_mut()?.members.push(line.trim_start());
            continue;
        }
        let mut words = line.split_ascii_whitespace();
        declarations.push(Declaration {
            keyword: words.next()?,
            name: words.next()?,
            words,
            members: Vec::new(),
        });
    }
    Some(declarations)
}

/// Tables that can look up each name. The declarations come sorted, as ids need them.
fn names_in(entities: &[Declaration], types: &[Declaration]) -> Tables {
    let members = entities.iter().flat_map(|it| &it.members);
    let attributes = members
        .filter_map(|it| it.split(' ').next())
        .filter(|it| *it != "!");
    let enumerations = types.iter().filter(|it| it.keyword == "items");
    let entity = |it: &Declaration| EntityDef {
        name: it.name,
        ..EntityDef::EMPTY
    };
    let defined = |it: &Declaration| TypeDef {
        name: it.name,
        body: TypeBody::Alias(Type::Any),
        rules: &[],
    };
    Tables {
        entities: Vec::from_iter(entities.iter().map(entity)).leak(),
        types: Vec::from_iter(types.iter().map(defined)).leak(),
        names: sorted(attributes.collect()),
        items: sorted(enumerations.flat_map(|it| it.words.clone()).collect()),
        ..Tables::EMPTY
    }
}

fn sorted(mut names: Vec<&'static str>) -> &'static [&'static str] {
    names.sort_by_cached_key(|it| it.to_ascii_uppercase());
    names.dedup_by(|later, earlier| later.eq_ignore_ascii_case(earlier));
    names.leak()
}

fn collect<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    items.collect()
}

impl Reader {
    fn entity(&self, declared: &Declaration) -> Option<EntityDef> {
        let supertypes = declared.words.clone().skip_while(|it| *it != "<").skip(1);
        let (constraints, attributes): (Vec<&str>, _) =
            declared.members.iter().partition(|it| it.starts_with('!'));
        let constraint =
            |line: &'static str| self.subtypes(&mut line[1..].split_ascii_whitespace());
        Some(EntityDef {
            name: declared.name,
            is_abstract: has_flag(declared, "abstract"),
            is_opaque: has_flag(declared, "opaque"),
            is_outline: has_flag(declared, "outline"),
            is_dependent: has_flag(declared, "dependent"),
            supertypes: collect(supertypes.map(|it| self.names.find_entity(it)))?.leak(),
            constraints: collect(constraints.into_iter().map(constraint))?.leak(),
            attributes: collect(attributes.into_iter().map(|it| self.attribute(it)))?.leak(),
            ..EntityDef::EMPTY
        })
    }

    fn exclude_subtypes(&self, entities: &mut [EntityDef]) {
        let mut subtypes = vec![Vec::new(); entities.len()];
        for (id, entity) in (0..).map(EntityId).zip(&*entities) {
            entity
                .supertypes
                .iter()
                .for_each(|it| subtypes[usize::from(it.0)].push(id));
        }
        for ((entity, declared), own) in entities.iter_mut().zip(&self.entities).zip(subtypes) {
            if has_flag(declared, "exclusive") {
                entity.constraints = vec![Subtypes::Exclusive(own.leak())].leak();
            }
        }
    }

    fn subtypes(&self, words: &mut Words) -> Option<Subtypes> {
        let word = words.next()?;
        let Some((operator, digits)) = word.split_once('/') else {
            return self.names.find_entity(word).map(Subtypes::Entity);
        };
        let count = digits.parse().ok()?;
        if operator == "total" {
            let entities = words.take(count).map(|it| self.names.find_entity(it));
            return Some(Subtypes::TotalOver(collect(entities)?.leak()));
        }
        let terms = collect((0..count).map(|_| self.subtypes(words)))?.leak();
        Some(match operator {
            "one" => Subtypes::OneOf(terms),
            "all" => Subtypes::And(terms),
            _ => Subtypes::AndOr(terms),
        })
    }

    fn attribute(&self, line: &'static str) -> Option<Attribute> {
        let words = &mut line.split_ascii_whitespace();
        let name = self.names.find_name(words.next()?)?;
        let attribute = match words.next()? {
            ":" => Attribute::required(name, self.ty(words)?),
            "?" => Attribute::optional(name, self.ty(words)?),
            "=" => Attribute::derived(name, self.ty(words)?, |_, _| Value::UNSET),
            _ => {
                let (owner, referring) = self.path(words.next()?)?;
                Attribute::inverse(name, self.ty(words)?, owner, referring)
            }
        };
        let Some(path) = words.nth(1) else {
            return Some(attribute);
        };
        let (owner, original) = self.path(path)?;
        Some(attribute.redeclares(owner, original))
    }

    fn path(&self, path: &str) -> Option<(EntityId, NameId)> {
        let (entity, attribute) = path.split_once('.')?;
        self.names
            .find_entity(entity)
            .zip(self.names.find_name(attribute))
    }

    fn ty(&self, words: &mut Words) -> Option<Type> {
        let mut parts = words.next()?.split('/');
        let name = parts.next()?;
        let (least, most) = parts
            .next()
            .and_then(|it| it.split_once(".."))
            .unwrap_or_default();
        let [lower, upper] = [least, most].map(|it| it.parse().map_or(Bound::Open, Bound::At));
        let width = match (lower, upper) {
            (_, Bound::Open) => Width::Any,
            (Bound::Open, _) => Width::AtMost(upper),
            _ => Width::Fixed(upper),
        };
        let make = match name {
            "generic" => return Some(Type::Any),
            "integer" => return Some(Type::Integer),
            "real" => return Some(Type::Real),
            "number" => return Some(Type::Number),
            "boolean" => return Some(Type::Boolean),
            "logical" => return Some(Type::Logical),
            "string" => return Some(Type::String(width)),
            "binary" => return Some(Type::Binary(width)),
            "array" => Aggregate::array,
            "list" => Aggregate::list,
            "set" => Aggregate::set,
            "bag" => Aggregate::bag,
            _ => return self.named(name),
        };
        let mut aggregate = make(lower, upper, self.ty(words)?);
        aggregate.unique |= parts.clone().any(|it| it == "unique");
        aggregate.sparse = parts.any(|it| it == "sparse");
        Some(Type::Aggregate(Box::leak(Box::new(aggregate))))
    }

    fn named(&self, name: &str) -> Option<Type> {
        let entity = self.names.find_entity(name).map(Type::Entity);
        entity.or_else(|| self.names.find_type(name).map(Type::Defined))
    }

    fn defined_type(&self, declared: &Declaration) -> Option<TypeDef> {
        let mut words = declared.words.clone();
        let body = match declared.keyword {
            "items" => {
                let items: Vec<ItemId> = collect(words.map(|it| self.names.find_item(it)))?;
                TypeBody::Enumeration(items.leak())
            }
            "choice" => self.select(words)?,
            _ => TypeBody::Alias(self.ty(&mut words)?),
        };
        Some(TypeDef {
            name: declared.name,
            body,
            rules: &[],
        })
    }

    /// The members of nested selects are flattened in.
    fn select(&self, members: Words) -> Option<TypeBody> {
        let mut entities = BTreeSet::new();
        let mut types = BTreeSet::new();
        let mut selects = BTreeSet::new();
        let mut pending = Vec::from_iter(members);
        while let Some(name) = pending.pop() {
            match self.named(name)? {
                Type::Entity(id) => drop(entities.insert(id)),
                Type::Defined(id) => match self.select_behind(id) {
                    Some(nested) if selects.insert(id) => pending.extend(nested.words.clone()),
                    Some(_) => {}
                    None => drop(types.insert(id)),
                },
                _ => return None,
            }
        }
        selects.retain(|it| self.types[usize::from(it.0)].keyword == "type");
        Some(TypeBody::Select {
            entities: Vec::from_iter(entities).leak(),
            types: Vec::from_iter(types).leak(),
            renamed: Vec::from_iter(selects).leak(),
            branches: &[],
        })
    }

    /// The select that a type is, or is another name for.
    fn select_behind(&self, id: TypeId) -> Option<&Declaration> {
        let declared = &self.types[usize::from(id.0)];
        match declared.keyword {
            "choice" => Some(declared),
            "type" => self.select_behind(self.names.find_type(declared.words.clone().next()?)?),
            _ => None,
        }
    }
}

fn has_flag(entity: &Declaration, flag: &str) -> bool {
    entity
        .words
        .clone()
        .take_while(|it| *it != "<")
        .any(|it| it == flag)
}
