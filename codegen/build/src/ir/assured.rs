//! Whether an expression can only give values of some type. Validation checks each derived
//! attribute for which that cannot be shown.
//!
//! What a model holds is taken to fit its own type, since it is checked where it is.

use super::{
    AggregateKind, AlgorithmId, AttributeId, BinaryOp, Bound, Builtin, Code, Expr, ExprKind,
    Literal, Printer, Role, Schema, Statement, Type, TypeBody, VariableId,
};

/// A defined type may be an aggregate of itself, so a descent into members needs an end.
const DEEPEST_NESTING: usize = 8;

impl Schema {
    /// Whether a derived attribute's value may lie outside of its type, or of the one it redeclares.
    pub fn needs_checking(&self, id: AttributeId) -> bool {
        let Role::Derived { expr, .. } = &self[id].role else {
            return false;
        };
        [id].into_iter()
            .chain(self[id].redeclares)
            .any(|declaration| {
                !Proof::new(self, &self[declaration].ty).gives(expr, &Code::default())
            })
    }
}

struct Proof<'a> {
    schema: &'a Schema,
    wanted: &'a Type,
    /// These are being looked into, or have been. If one does not fit, the proof fails there.
    functions: Vec<AlgorithmId>,
    variables: Vec<VariableId>,
}

impl<'a> Proof<'a> {
    fn new(schema: &'a Schema, wanted: &'a Type) -> Self {
        Self {
            schema,
            wanted,
            functions: Vec::new(),
            variables: Vec::new(),
        }
    }

    /// `code` is that of the function which `expr` stands in.
    fn gives(&mut self, expr: &Expr, code: &Code) -> bool {
        if self.is_implied(&expr.ty, self.wanted, 0) {
            return true;
        }
        match &expr.kind {
            ExprKind::Literal(Literal::Indeterminate) => true,
            ExprKind::Builtin(Builtin::Nvl, choices) => {
                choices.iter().all(|it| self.gives(it, code))
            }
            ExprKind::Call(id, _) => self.function_gives(*id),
            ExprKind::Variable(id) => self.variable_holds(*id, code),
            ExprKind::Aggregate(members) => self.members_fit(members, code),
            _ if is_attribute(expr) => self.is_within(&expr.ty),
            _ => self
                .range_of(expr)
                .is_some_and(|ends| ends.iter().all(|&it| self.allows(it))),
        }
    }

    fn function_gives(&mut self, id: AlgorithmId) -> bool {
        if self.functions.contains(&id) {
            return true;
        }
        self.functions.push(id);
        let code = &self.schema[id].code;
        Statement::all_in(&code.body)
            .into_iter()
            .all(|it| match it {
                Statement::Return(Some(value)) => self.gives(value, code),
                _ => true,
            })
    }

    fn variable_holds(&mut self, id: VariableId, code: &Code) -> bool {
        if self.variables.contains(&id) {
            return true;
        }
        self.variables.push(id);
        let Some((_, initial)) = code.locals.iter().find(|(local, _)| *local == id) else {
            return false;
        };
        let schema = self.schema;
        let mut changes = Statement::all_in(&code.body);
        changes.retain(|it| it.assigned(schema).contains(&id));
        // An aggregate changes as it takes on the variable's kind.
        schema.as_aggregate(&schema[id].ty).is_none()
            && initial.iter().all(|it| self.gives(it, code))
            && changes.into_iter().all(|it| match it {
                Statement::Assign(target, value)
                    if matches!(target.kind, ExprKind::Variable(_)) =>
                {
                    self.gives(value, code)
                }
                _ => false,
            })
    }

    fn members_fit(&self, members: &[(Expr, Option<Expr>)], code: &Code) -> bool {
        let Type::Aggregate(wanted) = self.wanted else {
            return false;
        };
        let (fewest, most) = wanted.size();
        let count = members.len() as i64;
        let has_room = most.map_or(matches!(wanted.upper, Bound::Open), |most| count <= most);
        let member_fits = |(member, repeats): &(Expr, Option<Expr>)| {
            let mut proof = Proof::new(self.schema, &wanted.element);
            repeats.is_none() && proof.gives(member, code)
        };
        fewest.is_some_and(|fewest| fewest <= count)
            && has_room
            && !wanted.unique
            && wanted.kind != AggregateKind::Set
            && members.iter().all(member_fits)
    }

    /// Whether `wanted` asks for nothing beyond what any value of the static type `own` has.
    fn is_implied(&self, own: &Type, wanted: &Type, depth: usize) -> bool {
        let schema = self.schema;
        match (schema.underlying(own), wanted) {
            _ if depth > DEEPEST_NESTING => false,
            (_, Type::Any)
            | (Type::Integer, Type::Integer)
            | (Type::Integer | Type::Real | Type::Number, Type::Real | Type::Number)
            | (Type::Boolean | Type::Logical, Type::Boolean | Type::Logical)
            | (
                Type::String { .. },
                Type::String {
                    width: Bound::Open, ..
                },
            )
            | (
                Type::Binary { .. },
                Type::Binary {
                    width: Bound::Open, ..
                },
            ) => true,
            (Type::Entity(own), Type::Entity(wanted)) => schema.inherits(*own, *wanted),
            (Type::Aggregate(own), Type::Aggregate(wanted)) => {
                wanted.has_no_bounds()
                    && !wanted.unique
                    && self.is_implied(&own.element, &wanted.element, depth + 1)
            }
            (own, Type::Defined(id)) if schema[*id].rules.is_empty() => {
                match (&schema[*id].body, own) {
                    (TypeBody::Alias(inner), _) => self.is_implied(own, inner, depth),
                    (TypeBody::Enumeration(_), Type::Defined(own)) => own == id,
                    (TypeBody::Select(_), Type::Entity(own)) => {
                        let members = schema.leaves(*id).entities;
                        members.iter().any(|&it| schema.inherits(*own, it))
                    }
                    _ => false,
                }
            }
            _ => false,
        }
    }

    /// Whether `own` is the wanted type, or is built on it.
    fn is_within(&self, own: &Type) -> bool {
        let schema = self.schema;
        let spell = |ty| Printer::canonical(schema).ty(ty);
        let base = |ty: &&'_ Type| match ty {
            Type::Defined(id) => match &schema[*id].body {
                TypeBody::Alias(inner) => Some(inner),
                _ => None,
            },
            _ => None,
        };
        self.wanted.computed_bounds().is_empty()
            && std::iter::successors(Some(own), base).any(|it| spell(it) == spell(self.wanted))
    }

    /// The least and the greatest value of an integer.
    fn range_of(&self, expr: &Expr) -> Option<[f64; 2]> {
        if let Some(value) = expr.as_integer() {
            return Some([value as f64; 2]);
        }
        let counted = expr
            .argument_of(Builtin::Sizeof)
            .or_else(|| expr.argument_of(Builtin::Hiindex))?;
        let aggregate = self.schema.as_aggregate(&counted.ty)?;
        let (fewest, most) = aggregate.size();
        let range = [fewest? as f64, most.map_or(f64::INFINITY, |it| it as f64)];
        (is_attribute(counted) && aggregate.kind != AggregateKind::Array).then_some(range)
    }

    fn allows(&self, integer: f64) -> bool {
        let mut ty = self.wanted;
        while let Type::Defined(id) = ty
            && let TypeBody::Alias(inner) = &self.schema[*id].body
            && self.schema[*id]
                .rules
                .iter()
                .all(|it| bounds_hold(&it.expr, integer) == Some(true))
        {
            ty = inner;
        }
        matches!(ty, Type::Integer | Type::Real | Type::Number)
    }
}

/// An attribute, or a member of one.
fn is_attribute(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Index(base, _) => is_attribute(base),
        kind => matches!(
            kind,
            ExprKind::Attribute(..) | ExprKind::DynamicAttribute(..)
        ),
    }
}

/// A rule's value where SELF is `this`. `None` unless it only sets bounds, so that what it allows at
/// two ends it allows between them.
fn bounds_hold(rule: &Expr, this: f64) -> Option<bool> {
    let number = |expr: &Expr| match expr.kind {
        ExprKind::This => Some(this),
        ExprKind::Literal(Literal::Integer(value)) => Some(value as f64),
        ExprKind::Literal(Literal::Real(value)) => Some(value),
        _ => None,
    };
    let is_below = |left: &Expr, right: &Expr, may_equal: bool| {
        let left = number(left)?;
        let right = number(right)?;
        Some(left < right || (may_equal && left == right))
    };
    match &rule.kind {
        ExprKind::Interval(parts, [includes_low, includes_high]) => {
            let [low, item, high] = &**parts;
            Some(is_below(low, item, *includes_low)? && is_below(item, high, *includes_high)?)
        }
        ExprKind::Binary(op, left, right) => match op {
            BinaryOp::And => Some(bounds_hold(left, this)? && bounds_hold(right, this)?),
            BinaryOp::Less | BinaryOp::AtMost => is_below(left, right, *op == BinaryOp::AtMost),
            BinaryOp::Greater | BinaryOp::AtLeast => {
                is_below(right, left, *op == BinaryOp::AtLeast)
            }
            _ => None,
        },
        _ => None,
    }
}
