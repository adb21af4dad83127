//! What code asks of its schema. Questions go by names, so that either schema can answer them.

use std::collections::BTreeSet;

use super::shape::Lens;
use crate::ir::{AttributeId, BinaryOp, Builtin, Expr, ExprKind, Literal, Schema, Type, TypeName};

/// The entities that a value is one of. `None` if it may be anything.
pub type Among = Option<BTreeSet<String>>;

/// Names in it are in upper case.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Question {
    /// Which values are of this entity or type?
    Is { name: String, among: Among },
    /// Which records play this role, and with which of their values?
    Role { entity: String, attribute: String },
    /// What does reading this attribute give? Without an `entity`, any that has the name will do.
    Attribute {
        entity: Option<String>,
        name: String,
    },
    /// What form do the values of this defined type have?
    Shape(String),
    /// What are all the names in TYPEOF?
    TypeNames(Among),
    /// What are all the roles called?
    RoleNames,
    /// What does `=` compare, down through all that these entities refer to?
    Contents(Among),
    /// Is this string the schema's name?
    SchemaName(String),
    /// Is this name an item of an enumeration?
    Item(String),
    /// Is this name a constant?
    Constant(String),
}

/// The questions of one piece of code, without those of the code that it uses.
pub struct Asked<'a> {
    schema: &'a Schema,
    pub questions: BTreeSet<Question>,
    pub lens: Lens,
}

fn upper(name: &str) -> String {
    name.to_ascii_uppercase()
}

impl<'a> Asked<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            questions: BTreeSet::new(),
            lens: Lens::default(),
        }
    }

    pub fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Binary(op, left, right) = &expr.kind
            && let Some(values) = self.type_test(*op, left, right)
        {
            values.into_iter().for_each(|it| self.expr(it));
            return;
        }
        self.outermost(expr);
        expr.children().into_iter().for_each(|it| self.expr(it));
    }

    /// Takes in a comparison of TYPEOF with names or with another TYPEOF, and gives the values that
    /// it is about. Any other use of TYPEOF sees all names.
    fn type_test<'e>(
        &mut self,
        op: BinaryOp,
        left: &'e Expr,
        right: &'e Expr,
    ) -> Option<Vec<&'e Expr>> {
        let (value, names) = match [left, right].map(|it| it.argument_of(Builtin::Typeof)) {
            [Some(first), Some(second)] if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) => {
                self.see_type_of(first);
                self.see_type_of(second);
                return Some(vec![first, second]);
            }
            [Some(value), None] => (value, type_names(self.schema, right)?),
            [None, Some(value)] => (value, type_names(self.schema, left)?),
            _ => return None,
        };
        self.see_type_of(value);
        for name in names {
            let among = self.among(&value.ty);
            self.questions.insert(Question::Is { name, among });
        }
        Some(vec![value])
    }

    /// The type of a value that is no entity comes from the declaration that it was read by.
    fn see_type_of(&mut self, value: &Expr) {
        if self.among(&value.ty).is_none() {
            self.lens.sees_type_names = true;
            self.lens.is_exact = true;
        }
    }

    fn outermost(&mut self, expr: &Expr) {
        let schema = self.schema;
        let question = match &expr.kind {
            ExprKind::This => return self.shapes_in(&expr.ty),
            ExprKind::Attribute(_, id) => return self.attribute(*id),
            ExprKind::Population(id) => return self.tested(&Type::Entity(*id)),
            ExprKind::Builtin(builtin, arguments) => return self.builtin(*builtin, arguments),
            ExprKind::Binary(op, left, right) => return self.binary(*op, [left, right]),
            ExprKind::Interval(parts, _) => return self.order(&parts[1].ty),
            ExprKind::Literal(Literal::String(text)) => Question::SchemaName(upper(text)),
            ExprKind::Item(name) => Question::Item(name.clone()),
            ExprKind::DynamicAttribute(_, name) => Question::Attribute {
                entity: None,
                name: name.clone(),
            },
            ExprKind::Group(base, id) | ExprKind::Part(base, id) => Question::Is {
                name: upper(&schema[*id].head.name),
                among: self.among(&base.ty),
            },
            ExprKind::Role(entity, id) => Question::Role {
                entity: upper(&schema[*entity].head.name),
                attribute: upper(&schema[*id].head.name),
            },
            ExprKind::Call(id, arguments) if arguments.is_empty() => {
                Question::Constant(upper(&schema[*id].head.name))
            }
            ExprKind::Call(..)
            | ExprKind::Construct(..)
            | ExprKind::Index(..)
            | ExprKind::Slice(_) => {
                self.lens.is_exact = true;
                return;
            }
            _ => return,
        };
        self.questions.insert(question);
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) {
        match (builtin, arguments) {
            (Builtin::Sizeof | Builtin::Exists | Builtin::Nvl | Builtin::Abs, _) => {}
            (Builtin::Usedin, [_, role])
                if matches!(role.kind, ExprKind::Role(..) | ExprKind::Literal(_)) => {}
            (Builtin::Usedin | Builtin::Rolesof, _) => {
                self.questions.insert(Question::RoleNames);
            }
            (Builtin::Typeof, [value]) => {
                self.see_type_of(value);
                self.questions
                    .insert(Question::TypeNames(self.among(&value.ty)));
            }
            (Builtin::ValueIn | Builtin::ValueUnique, [values, ..]) => self.compared(&values.ty),
            _ => {
                self.lens.is_exact = true;
                self.lens.sees_bounds |= matches!(builtin, Builtin::Lobound | Builtin::Hibound);
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, operands: [&Expr; 2]) {
        use BinaryOp::*;

        let schema = self.schema;
        let may_be_aggregate = |it: &&Expr| match schema.underlying(&it.ty) {
            Type::Any | Type::Aggregate(_) => true,
            other => schema.as_select(other).is_some() && self.among(other).is_none(),
        };
        let has_aggregate = match op {
            In => may_be_aggregate(&operands[0]),
            _ => operands.iter().any(may_be_aggregate),
        };
        self.lens.is_exact |= has_aggregate || matches!(op, Div | Mod | Power);
        let is_plain = |it: &&Expr| matches!(it.kind, ExprKind::Literal(_));
        match op {
            _ if operands.iter().any(is_plain) => {}
            Equal | NotEqual if operands.iter().all(|it| schema.holds_entities(&it.ty)) => {
                self.compared(&operands[0].ty);
            }
            Less | Greater | AtMost | AtLeast => {
                operands.iter().for_each(|it| self.order(&it.ty));
            }
            _ => {}
        }
    }

    fn order(&mut self, ty: &Type) {
        self.lens.sees_order |= matches!(self.schema.underlying(ty), Type::Any | Type::Defined(_));
    }

    /// Takes in a comparison by value.
    fn compared(&mut self, ty: &Type) {
        self.lens.is_exact = true;
        if self.schema.holds_entities(ty) {
            let among = self.among(ty.innermost());
            self.questions.insert(Question::Contents(among));
        }
    }

    /// `id` is the first declaration.
    pub fn attribute(&mut self, id: AttributeId) {
        self.questions.insert(Question::Attribute {
            entity: Some(upper(&self.schema[id.entity].head.name)),
            name: upper(&self.schema[id].head.name),
        });
    }

    /// Takes in a test of any value for a type.
    pub fn tested(&mut self, ty: &Type) {
        let name = match ty {
            Type::Entity(id) => &self.schema[*id].head.name,
            Type::Defined(id) => &self.schema[*id].head.name,
            _ => return,
        };
        self.questions.insert(Question::Is {
            name: upper(name),
            among: None,
        });
    }

    /// Takes in the defined types that the values of `ty` may have.
    pub fn shapes_in(&mut self, ty: &Type) {
        let schema = self.schema;
        let mut pending = vec![ty.innermost().clone()];
        while let Some(next) = pending.pop() {
            let Type::Defined(id) = next else {
                continue;
            };
            if !(self.questions).insert(Question::Shape(upper(&schema[id].head.name))) {
                continue;
            }
            match schema.as_select(&next) {
                Some(select) => {
                    pending.extend(schema.leaves(select).types.into_iter().map(Type::Defined));
                }
                None => pending.extend(schema.as_aggregate(&next).map(|it| it.element.clone())),
            }
        }
    }

    fn among(&self, ty: &Type) -> Among {
        let schema = self.schema;
        let select = schema.as_select(ty);
        let has_plain_values = select.is_some_and(|it| !schema.leaves(it).types.is_empty());
        let entities = schema.possible_entities(ty).into_iter();
        let names: BTreeSet<_> = entities.map(|it| upper(&schema[it].head.name)).collect();
        (!has_plain_values && !names.is_empty()).then_some(names)
    }
}

/// The declared names that `expr` gives, if it is nothing but strings that name types.
fn type_names(schema: &Schema, expr: &Expr) -> Option<Vec<String>> {
    match &expr.kind {
        ExprKind::TypeName(TypeName::Entity(id)) => Some(vec![upper(&schema[*id].head.name)]),
        ExprKind::TypeName(TypeName::Defined(id)) => Some(vec![upper(&schema[*id].head.name)]),
        // If the other schema has the name, its own copy of the code asks for it.
        ExprKind::TypeName(_) => Some(Vec::new()),
        ExprKind::Aggregate(members) => {
            let each = members.iter().map(|(it, _)| type_names(schema, it));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        }
        _ => None,
    }
}
