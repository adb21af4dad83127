//! What has been made up so far, and the dice.

use std::collections::HashSet;

use fastrand::Rng;

/// Keywords of Rust, names that generated code uses, and names that differ only before casing.
#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "a", "a_b", "ab", "all", "any", "any_entity", "args", "async", "attr", "box", "call", "cast",
    "changed", "check", "clone", "con", "crate", "cx", "data", "default", "deref", "eq", "err", "f64",
    "fields", "fmt", "fn", "foreign", "forever", "get", "given", "hash", "id", "ids", "impl", "into",
    "is", "item", "let", "lib", "loop", "main", "match", "member", "model", "move", "names", "new",
    "none", "ok", "option", "range", "ref", "result", "same_users", "selector", "some", "std", "step",
    "str", "struct", "super", "support", "tables", "this", "ty", "vec", "view", "views", "wrap", "x",
];
const ENDINGS: &[&str] = &[
    "", "", "", "", "_", "__", "1", "_1", "_subtype", "_matches", "_bound",
];

#[derive(Clone, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Logical,
    Text,
    Binary,
    /// By its position among the entities.
    Entity(usize),
    /// By its position among the defined types.
    Defined(usize),
    /// All that stands before `OF`, and the type of the members.
    Aggregate(String, Box<Type>),
}

pub struct Defined {
    pub name: String,
    pub body: Body,
}

pub enum Body {
    Alias(Type),
    Enumeration(Vec<String>),
    Select(Vec<Type>),
}

#[derive(Default)]
pub struct Entity {
    pub name: String,
    /// Its supertypes at any depth, and itself.
    pub lineage: Vec<usize>,
    /// Those that it declares first.
    pub attributes: Vec<Attribute>,
}

#[derive(Clone)]
pub struct Attribute {
    pub name: String,
    pub ty: Type,
    pub is_explicit: bool,
    pub is_redeclared: bool,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub is_assignable: bool,
}

#[derive(Clone)]
pub struct Algorithm {
    pub name: String,
    /// A VAR parameter is the assignable one.
    pub parameters: Vec<Variable>,
    /// `None` for a procedure.
    pub result: Option<Type>,
}

pub struct World {
    pub dice: Rng,
    taken: HashSet<String>,
    pub schema: String,
    pub types: Vec<Defined>,
    pub entities: Vec<Entity>,
    /// Those in scope, as are the variables.
    pub algorithms: Vec<Algorithm>,
    pub variables: Vec<Variable>,
}

impl World {
    pub fn new(seed: u64) -> Self {
        Self {
            dice: Rng::with_seed(seed),
            taken: HashSet::new(),
            schema: String::new(),
            types: Vec::new(),
            entities: Vec::new(),
            algorithms: Vec::new(),
            variables: Vec::new(),
        }
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.dice.u32(..count) == 0
    }

    pub fn any_of<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        self.dice.choice(choices).cloned()
    }

    pub fn word(&mut self, words: &[&'static str]) -> &'static str {
        words[self.dice.usize(..words.len())]
    }

    /// What `make` gives in up to `most` calls.
    pub fn several<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.dice.usize(1..=most)).map(|_| make(self)).collect()
    }

    /// A name that nothing else has.
    pub fn name(&mut self) -> String {
        let mut name = [self.word(AWKWARD), self.word(ENDINGS)].concat();
        while !self.taken.insert(name.clone()) {
            name += self.word(ENDINGS);
        }
        if self.one_in(8) {
            name.to_ascii_uppercase()
        } else {
            name
        }
    }

    /// Runs `make` in a scope whose variables and algorithms are gone afterwards.
    pub fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let variables = self.variables.clone();
        let algorithms = self.algorithms.len();
        let made = make(self);
        self.variables = variables;
        self.algorithms.truncate(algorithms);
        made
    }

    pub fn any_type(&mut self) -> Type {
        match self.dice.u32(..12) {
            0..3 => self.any_aggregate(),
            3..6 => self.any_named_type().unwrap_or(Type::Integer),
            6 => Type::Real,
            7 => Type::Logical,
            8 => Type::Text,
            9 => Type::Binary,
            _ => Type::Integer,
        }
    }

    pub fn any_aggregate(&mut self) -> Type {
        const KINDS: &[&str] = &[
            "LIST",
            "LIST [1:3]",
            "LIST [2:2]",
            "SET",
            "SET [1:?]",
            "BAG",
            "ARRAY [0:1]",
            "ARRAY [-1:1]",
        ];
        Type::Aggregate(self.word(KINDS).to_owned(), self.any_type().into())
    }

    pub fn any_named_type(&mut self) -> Option<Type> {
        let entities = (0..self.entities.len()).map(Type::Entity);
        let named: Vec<_> = entities
            .chain((0..self.types.len()).map(Type::Defined))
            .collect();
        self.any_of(&named)
    }

    pub fn spelled(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::Text => "STRING".to_owned(),
            Type::Binary => "BINARY".to_owned(),
            Type::Entity(at) => self.entities[*at].name.clone(),
            Type::Defined(at) => self.types[*at].name.clone(),
            Type::Aggregate(kind, member) => format!("{kind} OF {}", self.spelled(member)),
        }
    }

    pub fn underlying(&self, ty: &Type) -> Type {
        match ty {
            Type::Defined(at) => match &self.types[*at].body {
                Body::Alias(inner) => self.underlying(inner),
                _ => ty.clone(),
            },
            _ => ty.clone(),
        }
    }

    /// Whether a value of the type `own` can go where `wanted` is declared.
    pub fn fits(&self, own: &Type, wanted: &Type) -> bool {
        match (self.underlying(own), self.underlying(wanted)) {
            (Type::Entity(own), Type::Entity(wanted)) => {
                self.entities[own].lineage.contains(&wanted)
            }
            (Type::Integer, Type::Real) => true,
            (own, wanted) => own == wanted,
        }
    }

    /// Each attribute of an entity, with the entity that declares it.
    pub fn attributes_of(&self, entity: usize) -> Vec<(usize, Attribute)> {
        let own = |&owner: &usize| {
            let attributes = self.entities[owner].attributes.iter();
            attributes.map(move |it| (owner, it.clone()))
        };
        self.entities[entity].lineage.iter().flat_map(own).collect()
    }
}
