//! An attribute as one kind of instance has it, after every redeclaration.

use super::{
    Aggregate, AggregateKind, Attribute, Derive, EntityId, NameId, Role, Tables, Type, TypeId,
    is_same_name,
};

#[derive(Clone)]
pub struct Member {
    /// The entity and name of the first declaration, which identify the attribute.
    pub origin: (EntityId, NameId),
    pub name: NameId,
    /// The first declared type, which decides how a value is written.
    pub declared: &'static Type,
    /// The types of explicit redeclarations, which a value must fit too.
    pub narrowed: Vec<&'static Type>,
    /// The first declaration, and each later one.
    pub declarations: Vec<&'static Attribute>,
    pub ty: &'static Type,
    pub role: Role,
    /// Whether records have a place for it. One redeclared as derived keeps its place.
    pub is_written: bool,
    pub slot: Option<usize>,
    /// Whether its numbers are written as reals, and a redeclaration makes them integers.
    pub is_narrowed_to_integers: bool,
    /// Whether a stored value says less than its declaration: that above, or a bound that depends
    /// on the instance.
    pub needs_conforming: bool,
    pub access: Access,
    /// The defined type that its values take on.
    pub defined_type: Option<TypeId>,
}

/// The short way to an attribute's value, where there is one.
#[derive(Clone, Copy)]
pub enum Access {
    /// A place in the record, and the aggregate that it should hold, if any.
    Slot(usize, Option<&'static Aggregate>),
    /// An inverse attribute that is this aggregate.
    Inverse(Wanted, &'static Aggregate),
    /// An expression that needs no budget, and whose result is not worth keeping. If it is the size
    /// of an aggregate in the record, the place of that follows.
    Direct(Derive, Option<u16>),
    Other,
}

/// The users that one question asks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wanted {
    pub entity: EntityId,
    pub attribute: (EntityId, NameId),
    /// Whether a user counts once for each of its references.
    pub with_repeats: bool,
}

impl Wanted {
    /// Those of an attribute with this role and this type, if it is an inverse one.
    pub fn by(role: Role, ty: &Type) -> Option<Self> {
        let Role::Inverse(owner, name) = role else {
            return None;
        };
        let (entity, with_repeats) = match *ty {
            Type::Entity(entity) => (entity, false),
            Type::Aggregate(&Aggregate {
                kind,
                element: Type::Entity(entity),
                ..
            }) => (entity, kind == AggregateKind::Bag),
            _ => return None,
        };
        Some(Self {
            entity,
            attribute: (owner, name),
            with_repeats,
        })
    }
}

impl Member {
    /// `next_slot` is the place that it gets if it is written.
    pub(super) fn new(owner: EntityId, attribute: &'static Attribute, next_slot: usize) -> Self {
        let is_written = matches!(attribute.role, Role::Explicit { .. });
        Self {
            origin: (owner, attribute.name),
            name: attribute.name,
            declared: &attribute.ty,
            narrowed: Vec::new(),
            declarations: vec![attribute],
            ty: &attribute.ty,
            role: attribute.role,
            is_written,
            slot: is_written.then_some(next_slot),
            is_narrowed_to_integers: false,
            needs_conforming: false,
            access: Access::Other,
            defined_type: None,
        }
    }

    /// The one that has this name, or had it before a subtype renamed it. Of namesakes,
    /// `entity.name` means the one that the entity declares.
    #[inline]
    pub fn among<'a>(members: &'a [Self], tables: &Tables, name: &str) -> Option<&'a Self> {
        let usual = members
            .iter()
            .find(|it| is_same_name(tables.name(it.name), name));
        usual.or_else(|| Self::by_any_declaration(members, tables, name))
    }

    /// [`Self::among`], once no member has proved to have this name now.
    pub(super) fn by_any_declaration<'a>(
        members: &'a [Self],
        tables: &Tables,
        path: &str,
    ) -> Option<&'a Self> {
        let (owner, name) = path.split_once('.').unwrap_or(("", path));
        let is_called = |member: &&Self| {
            // Views often ask for what only another version has, and its present name was tried.
            let may_be = path != name || member.declarations.len() > 1;
            let mut declarations = member.declarations.iter();
            may_be && declarations.any(|it| is_same_name(tables.name(it.name), name))
        };
        let mut namesakes = members.iter().filter(is_called).peekable();
        let first = *namesakes.peek()?;
        let owned = namesakes.find(|it| is_same_name(tables.entity(it.origin.0).name, owner));
        // In another version of the schema, another entity may declare it.
        Some(owned.unwrap_or(first))
    }

    pub(super) fn redeclare(&mut self, attribute: &'static Attribute) {
        self.name = attribute.name;
        self.ty = &attribute.ty;
        self.declarations.push(attribute);
        let is_explicit = matches!(attribute.role, Role::Explicit { .. });
        if is_explicit {
            self.narrowed.push(&attribute.ty);
        }
        // Across a diamond, derived wins over explicit and required over optional.
        let wins = matches!(
            self.role,
            Role::Derived(_) | Role::Explicit { optional: false }
        );
        if !(is_explicit && wins) {
            self.role = attribute.role;
        }
    }

    /// Works out what follows from all of its declarations.
    pub(super) fn settle(&mut self, tables: &Tables) {
        let holds_integers = |ty| tables.levels(ty).any(|it| matches!(it, Type::Integer));
        self.is_narrowed_to_integers =
            self.narrowed.iter().copied().any(holds_integers) && !holds_integers(self.declared);
        let is_computed = |ty: &Type| matches!(ty, Type::Aggregate(it) if it.has_computed_bound());
        self.needs_conforming =
            self.is_narrowed_to_integers || tables.levels(self.ty).any(is_computed);
        if let Type::Defined(id) = self.ty
            && !tables.is_select(self.ty)
        {
            self.defined_type = Some(*id);
        }
        self.access = match (self.role, self.slot, tables.underlying(self.ty)) {
            _ if self.needs_conforming => Access::Other,
            (Role::Explicit { .. }, Some(slot), Type::Aggregate(it)) => {
                Access::Slot(slot, Some(it))
            }
            (Role::Explicit { .. }, Some(slot), _) => Access::Slot(slot, None),
            (Role::Inverse(..), _, Type::Aggregate(it)) => {
                let wanted = Wanted::by(self.role, self.ty);
                wanted.map_or(Access::Other, |wanted| Access::Inverse(wanted, it))
            }
            (Role::Derived(derive), ..) if self.derivation().is_some_and(|it| it.is_direct) => {
                Access::Direct(derive, None)
            }
            _ => Access::Other,
        };
    }

    /// The declaration that says how it is derived.
    pub fn derivation(&self) -> Option<&'static Attribute> {
        let mut declarations = self.declarations.iter().copied();
        declarations.rfind(|it| matches!(it.role, Role::Derived(_)))
    }
}
