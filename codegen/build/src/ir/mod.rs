//! A resolved schema. Every name is an id, every expression has what static type it has, and
//! everything has a span. The emitter, the diff and the diagrams read only this.

mod assured;
mod combination;
mod compatibility;
mod cost;
mod expr;
mod migration;
mod namesakes;
mod operator;
mod print;
mod query;
mod statement;
mod types;

use std::ops::{Index, IndexMut};

pub use self::migration::{Assignment, EntityMap, Inline, Migration, Withdrawn, WithdrawnItem};
pub use self::namesakes::Namesakes;
pub use expr::{Expr, ExprKind, Literal, TypeName};
pub use operator::{BinaryOp, Builtin, Precedence, UnaryOp};
pub use print::Printer;
pub use statement::{Code, Counter, Procedure, Repeat, Statement};
pub use types::{Aggregate, AggregateKind, Bound, Type};

use crate::source::Span;

macro_rules! ids {
    ($($id:ident => $field:ident: $item:ty),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub usize);

        impl Index<$id> for Schema {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0]
            }
        }

        impl IndexMut<$id> for Schema {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0]
            }
        }
    )*};
}

ids!(
    EntityId => entities: Entity,
    TypeId => types: DefinedType,
    AlgorithmId => algorithms: Algorithm,
    VariableId => variables: Variable
);

/// An attribute where it is declared or redeclared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId {
    pub entity: EntityId,
    pub index: usize,
}

impl Index<AttributeId> for Schema {
    type Output = Attribute;

    fn index(&self, id: AttributeId) -> &Attribute {
        &self[id.entity].attributes[id.index]
    }
}

/// One schema with all that it imports. Declarations are sorted by their upper-case names.
#[derive(Debug, Default)]
pub struct Schema {
    pub head: Head,
    /// Whether files may hold entities that it does not declare.
    pub is_partial: bool,
    pub entities: Vec<Entity>,
    pub types: Vec<DefinedType>,
    pub algorithms: Vec<Algorithm>,
    pub rules: Vec<GlobalRule>,
    pub variables: Vec<Variable>,
    pub defects: Vec<Defect>,
    pub errata: Vec<Erratum>,
    /// To other schemas of the same run.
    pub migrations: Vec<Migration>,
}

/// A place where the schema's code cannot do what it says.
#[derive(Debug)]
pub struct Defect {
    pub span: Span,
    pub message: String,
    /// The entity whose name a test for a type seems to misspell.
    pub meant: Option<EntityId>,
}

/// A defect that someone has described, in a function that tells the findings which it explains.
#[derive(Debug)]
pub struct Erratum {
    /// The rule, as findings name it.
    pub rule: String,
    pub function: AlgorithmId,
    /// For a global rule, the entity whose instances each parameter is given.
    pub populations: Option<Vec<EntityId>>,
}

/// What every named thing has.
#[derive(Clone, Debug, Default)]
pub struct Head {
    pub name: String,
    /// Markdown for its documentation.
    pub doc: String,
    pub span: Span,
    /// If another schema declares it, `SCHEMA.NAME` there, and then each such name that it has here.
    pub imported_as: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Entity {
    pub head: Head,
    pub is_abstract: bool,
    /// A partial schema names it and does not declare it.
    pub is_opaque: bool,
    /// Only its name and its supertype are known. The rest of its record is not checked.
    pub is_outline: bool,
    /// An earlier edition of the schema left it foreign, and programs rely on how that looked.
    pub was_foreign: bool,
    /// The schema neither declares nor USEs it, so its instances exist only for others to refer to.
    pub is_dependent: bool,
    pub supertypes: Vec<EntityId>,
    pub subtypes: Vec<EntityId>,
    /// Its supertypes, each once and after its own, and then itself.
    pub lineage: Vec<EntityId>,
    pub constraints: Vec<Subtypes>,
    pub attributes: Vec<Attribute>,
    /// Its own and its inherited attributes, in the order of a record.
    pub members: Vec<Member>,
    pub unique: Vec<Unique>,
    pub rules: Vec<Rule>,
}

/// Which subtypes an instance may combine.
#[derive(Clone, Debug)]
pub enum Subtypes {
    Entity(EntityId),
    OneOf(Vec<Subtypes>),
    And(Vec<Subtypes>),
    AndOr(Vec<Subtypes>),
    TotalOver(Vec<EntityId>),
}

impl Subtypes {
    /// Whether this, or a term at any depth, passes `test`.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        let terms: &[Self] = match self {
            Self::OneOf(terms) | Self::And(terms) | Self::AndOr(terms) => terms,
            Self::Entity(_) | Self::TotalOver(_) => &[],
        };
        test(self) || terms.iter().any(|term| term.any(test))
    }

    /// Whether it can refuse an instance for what that is not, as AND and TOTAL_OVER can.
    pub fn needs_company(&self) -> bool {
        self.any(&|it| matches!(it, Self::And(_) | Self::TotalOver(_)))
    }

    /// Joins terms by `operator`, of which one term needs none and no term gives nothing.
    pub fn combine(operator: fn(Vec<Self>) -> Self, mut terms: Vec<Self>) -> Option<Self> {
        if terms.len() > 1 {
            Some(operator(terms))
        } else {
            terms.pop()
        }
    }
}

#[derive(Debug)]
pub struct Attribute {
    pub head: Head,
    pub ty: Type,
    pub role: Role,
    /// The first declaration, if this is a later one.
    pub redeclares: Option<AttributeId>,
}

impl Attribute {
    /// Whether it is an inverse that limits the number of its referrers.
    pub fn has_cardinality(&self) -> bool {
        let is_unlimited = matches!(&self.ty, Type::Aggregate(it) if it.has_no_bounds());
        matches!(self.role, Role::Inverse(_)) && !is_unlimited
    }
}

#[derive(Debug)]
pub enum Role {
    Explicit {
        optional: bool,
    },
    Derived {
        expr: Expr,
        text: String,
    },
    /// The first declaration of the referring attribute.
    Inverse(AttributeId),
}

/// An attribute as one entity has it.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub origin: AttributeId,
    /// The declaration that gives its name and type.
    pub latest: AttributeId,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Required,
    Optional,
    Derived,
    Inverse,
}

#[derive(Debug)]
pub struct Unique {
    pub head: Head,
    pub attributes: Vec<AttributeId>,
}

/// A WHERE clause. One with no label is named for its position.
#[derive(Debug)]
pub struct Rule {
    pub head: Head,
    pub expr: Expr,
    /// The expression as it is written, on one line.
    pub text: String,
    /// What `text` says, if `expr` is a restatement that runs in its place.
    pub published: Option<Expr>,
}

#[derive(Debug)]
pub struct DefinedType {
    pub head: Head,
    pub body: TypeBody,
    pub rules: Vec<Rule>,
}

/// Extensions of an extensible type are already merged in.
#[derive(Debug)]
pub enum TypeBody {
    Alias(Type),
    Enumeration(Vec<Head>),
    /// Entities and defined types.
    Select(Vec<Type>),
}

/// A function, a procedure or a constant, which is a function of nothing.
#[derive(Debug)]
pub struct Algorithm {
    pub head: Head,
    pub kind: AlgorithmKind,
    pub is_nested: bool,
    /// Whether it was asked to have no public function.
    pub is_internal: bool,
    /// Whether it was asked to be left out of the documentation.
    pub is_hidden: bool,
    /// The name that it was asked to have as a method of a view.
    pub method: Option<String>,
    pub parameters: Vec<VariableId>,
    /// Variables of enclosing algorithms that it uses, and whether it assigns to each.
    pub captures: Vec<(VariableId, bool)>,
    pub result: Type,
    pub code: Code,
    pub text: String,
    pub is_recursive: bool,
    /// A function that gives the same results sooner.
    pub restatement: Option<AlgorithmId>,
    /// Whether it may give an entity that is no instance of the model.
    pub builds_entities: bool,
}

impl Algorithm {
    /// Whether it gives a value, and can be called from outside of other algorithms.
    pub fn is_callable(&self) -> bool {
        self.kind != AlgorithmKind::Procedure && !self.is_nested
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlgorithmKind {
    Function,
    Procedure,
    Constant,
}

#[derive(Debug)]
pub struct GlobalRule {
    pub head: Head,
    pub is_warning: bool,
    /// Whether it was asked to have no public function.
    pub is_internal: bool,
    /// Whether its populations take in foreign instances.
    pub sees_foreign: bool,
    /// The variables that hold all instances of an entity.
    pub populations: Vec<(VariableId, EntityId)>,
    pub code: Code,
    pub clauses: Vec<Rule>,
    pub text: String,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// A procedure's `VAR` parameter.
    pub is_var: bool,
    /// Whether a `LOCAL` block declares it.
    pub is_local: bool,
    /// Whether TYPEOF, LOBOUND or HIBOUND may ask what its value was declared as.
    pub is_inspected: bool,
}
