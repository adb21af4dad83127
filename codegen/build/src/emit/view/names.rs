//! The Rust names of views.

use std::collections::{BTreeMap, HashMap};
use std::ops::Index;

use super::{DECLARED, HANDWRITTEN, OUTLINED, RUNTIME};
use crate::emit::names::{DEVICES, PRELUDE, Scope};
use crate::view::{Key, Shape, Views};

pub struct ViewNames {
    /// The module that holds them.
    pub module: String,
    declared: BTreeMap<Key, Declared>,
    /// By the name in EXPRESS, for links in docs.
    by_spelling: HashMap<String, Key>,
}

pub struct Declared {
    pub rust: String,
    pub file: String,
    /// The enum of an entity's subtypes, if it has any.
    pub subtypes: Option<String>,
    /// The names that a renamed entity had.
    pub earlier: Vec<String>,
    /// Whether its Rust type has a lifetime.
    pub borrows: bool,
}

impl ViewNames {
    pub fn new(module: String, views: &Views) -> Self {
        let mut types = Scope::reserving(&[PRELUDE, &RUNTIME, &["Logical", "Readable"]]);
        let mut files = Scope::reserving(&[DEVICES, &[DECLARED, HANDWRITTEN, OUTLINED]]);
        let mut declared = BTreeMap::new();
        let mut by_spelling = HashMap::new();
        for key in views.entities.keys().chain(views.types.keys()) {
            let heads = views.heads(key);
            let latest = heads.last().map_or("", |it| &it.name);
            let own = Declared {
                rust: types.camel(latest),
                file: if views.is_outline(key) {
                    OUTLINED.to_owned()
                } else {
                    files.snake(latest)
                },
                subtypes: None,
                earlier: Vec::new(),
                borrows: borrows(views, key),
            };
            declared.insert(key.clone(), own);
            for head in heads {
                by_spelling
                    .entry(head.name.clone())
                    .or_insert_with(|| key.clone());
            }
        }
        // Names that no schema has come last, so that they never displace one that it does.
        for (key, own) in &mut declared {
            let mut spellings: Vec<_> =
                views.heads(key).iter().map(|it| it.name.as_str()).collect();
            spellings.dedup_by(|left, right| left.eq_ignore_ascii_case(right));
            spellings.pop();
            own.earlier = spellings.into_iter().map(|it| types.camel(it)).collect();
            if views
                .entities
                .get(key)
                .is_some_and(|it| !it.subtypes.is_empty())
            {
                own.subtypes =
                    Some(types.claim(format!("{}Subtype", own.rust.trim_end_matches('_'))));
            }
        }
        Self {
            module,
            declared,
            by_spelling,
        }
    }

    /// The Rust name for a name that is spelled just as a schema spells it.
    pub fn of_spelling(&self, name: &str) -> Option<&str> {
        Some(&self[self.by_spelling.get(name)?].rust)
    }
}

impl Index<&Key> for ViewNames {
    type Output = Declared;

    fn index(&self, key: &Key) -> &Declared {
        &self.declared[key]
    }
}

impl Declared {
    /// The public names in its file.
    pub fn exports(&self) -> impl Iterator<Item = &String> {
        [&self.rust]
            .into_iter()
            .chain(&self.subtypes)
            .chain(&self.earlier)
    }
}

fn borrows(views: &Views, key: &Key) -> bool {
    let Key::Select(_) = key else {
        return matches!(key, Key::Entity(_));
    };
    let is_owned = |shape: &Shape| {
        matches!(
            shape,
            Shape::Integer
                | Shape::Real
                | Shape::Boolean
                | Shape::Logical
                | Shape::Named(Key::Enumeration(_))
        )
    };
    let members = views.members(key);
    members.may_be_foreign
        || !members.entities.is_empty()
        || !members.values.values().all(|(_, it)| is_owned(it))
}
