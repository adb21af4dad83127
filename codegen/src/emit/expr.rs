//! Expressions that give values.

use std::collections::HashMap;
use std::f64::consts;

use proc_macro2::{Literal as Token, TokenStream};
use quote::quote;

use super::file::{File, parameter};
use super::fragment::{Form, Fragment, Precedence};
use super::names::{Scope, ident};
use crate::ir::{
    AggregateKind, AlgorithmId, AttributeId, BinaryOp, Bound, Builtin, Expr, ExprKind, Literal, Schema, Type,
    UnaryOp, VariableId,
};

/// Translates the body of one function.
pub struct Translator<'a> {
    pub file: &'a File<'a>,
    pub schema: &'a Schema,
    pub variables: HashMap<VariableId, (String, Binding)>,
    /// The schema's defects that the code so far is marked with, by their positions.
    pub marks: Vec<usize>,
    scope: Scope,
}

/// How a variable is held.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    Owned,
    Shared,
    Mutable,
}

impl<'a> Translator<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        Self {
            file,
            schema: file.schema,
            variables: HashMap::new(),
            marks: Vec::new(),
            scope: Scope::default(),
        }
    }

    /// A name that hides no function and no variable.
    pub fn fresh_name(&mut self, name: &str) -> String {
        loop {
            let claimed = self.scope.snake(name);
            if !self.file.module.names.functions.has(&claimed) {
                return claimed;
            }
        }
    }

    pub fn bind(&mut self, id: VariableId, binding: Binding) -> String {
        let name = self.fresh_name(&self.schema[id].name);
        self.variables.insert(id, (name.clone(), binding));
        name
    }

    /// Runs `translate` in a scope whose names are free again afterwards.
    pub fn scoped<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let result = translate(self);
        self.scope = outer;
        result
    }

    pub fn variable(&self, id: VariableId) -> Fragment {
        // A variable that is not bound here is one that only the bounds of a type mention.
        let Some((name, binding)) = self.variables.get(&id) else {
            return Fragment::temporary(quote!(Value::UNSET));
        };
        let name = ident(name);
        match binding {
            Binding::Owned => Fragment::atom(Form::Local, quote!(#name)),
            Binding::Shared => Fragment::atom(Form::Borrowed, quote!(#name)),
            Binding::Mutable => Fragment::atom(Form::Local, quote!(#name)).prefix(Form::Local, quote!(*)),
        }
    }

    pub fn expr(&mut self, expr: &Expr) -> Fragment {
        let earlier = self.marks.len();
        let fragment = self.unmarked(expr);
        self.with_defects(expr, earlier, fragment)
    }

    fn unmarked(&mut self, expr: &Expr) -> Fragment {
        let file = self.file;
        match &expr.kind {
            ExprKind::Literal(literal) => self::literal(literal),
            ExprKind::This => Fragment::atom(Form::Borrowed, quote!(this)),
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Population(id) => context("population", file.entity_id(*id)),
            ExprKind::Item(name) => Fragment::atom(Form::Plain, file.item_id(name)),
            ExprKind::Attribute(base, id) => self.attribute(base, *id),
            ExprKind::DynamicAttribute(base, name) => {
                let method = if self.schema.is_partial { "get_unless_foreign" } else { "get" };
                self.expr(base).method(Form::Temporary, method, file.name_id(name))
            }
            ExprKind::Group(base, id) => self.expr(base).method(Form::Temporary, "part", file.entity_id(*id)),
            ExprKind::Index(base, index) => self.apply(Form::Temporary, "at", &[base, index]),
            ExprKind::Slice(parts) => self.apply(Form::Temporary, "slice", &parts.each_ref()),
            ExprKind::Unary(UnaryOp::Not, operand) => self.not(operand),
            ExprKind::Unary(_, operand) => {
                self.expr(operand).value().argument().prefix(Form::Temporary, quote!(-))
            }
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Interval(parts, includes) => self.interval(parts, *includes),
            ExprKind::Query(..) => self.query(expr, Form::Temporary, "query"),
            ExprKind::Aggregate(members) => self.aggregate(members),
            ExprKind::Call(id, arguments) => self.call(*id, arguments),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprKind::Construct(id, arguments) => {
                let (entity, values) =
                    (file.entity_id(*id), arguments.iter().map(|it| self.expr(it).owned()));
                context("build", quote!(#entity, &[#(#values),*]))
            }
            ExprKind::TypeName(name) => self.type_name(name),
            ExprKind::Role(..) => unreachable!("only USEDIN has a role, and it reads it itself"),
        }
    }

    /// A method of the first operand, with the others as its arguments.
    pub fn apply(&mut self, form: Form, method: &str, operands: &[&Expr]) -> Fragment {
        let receiver = self.expr(operands[0]);
        let arguments = operands[1..].iter().map(|operand| self.expr(operand).argument());
        receiver.method(form, method, quote!(#(#arguments),*))
    }

    fn attribute(&mut self, base: &Expr, id: AttributeId) -> Fragment {
        let name = self.file.name_id(&self.schema[id].head.name);
        let may_be_foreign =
            self.schema.is_partial && !matches!(base.kind, ExprKind::This | ExprKind::Group(..));
        if self.file.module.has_namesake(id, may_be_foreign) {
            let owner = self.file.entity_id(id.entity);
            return self.expr(base).method(Form::Temporary, "get_as", quote!(#owner, #name));
        }
        self.expr(base).method(Form::Temporary, "get", name)
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Fragment {
        let (precedence, operator) = match op {
            BinaryOp::Add => (Precedence::Sum, quote!(+)),
            BinaryOp::Subtract => (Precedence::Sum, quote!(-)),
            BinaryOp::Multiply => (Precedence::Product, quote!(*)),
            BinaryOp::Divide => (Precedence::Product, quote!(/)),
            BinaryOp::Div => return self.apply(Form::Temporary, "quotient", &[left, right]),
            BinaryOp::Mod => return self.apply(Form::Temporary, "modulo", &[left, right]),
            BinaryOp::Power => return self.apply(Form::Temporary, "power", &[left, right]),
            BinaryOp::Join => return self.join(left, right),
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => return self.connective(op, left, right),
            _ => return self.comparison(op, left, right),
        };
        let (first, second) =
            (self.operand(left, &right.ty).value().argument(), self.operand(right, &left.ty).argument());
        first.infix(Form::Temporary, precedence, operator, second)
    }

    /// An aggregate that joins an aggregate of aggregates does so as one member.
    pub fn operand(&mut self, operand: &Expr, other: &Type) -> Fragment {
        let schema = self.schema;
        let depth = |ty| {
            std::iter::successors(schema.as_aggregate(ty), |it| schema.as_aggregate(&it.element))
                .take(16)
                .collect::<Vec<_>>()
        };
        let own = depth(&operand.ty);
        let is_known = own.last().is_some_and(|it| !matches!(it.element, Type::Any));
        if is_known && own.len() + 1 == depth(other).len() {
            let member = self.expr(operand).argument();
            return Fragment::temporary(quote!(Value::list(&[#member])));
        }
        self.expr(operand)
    }

    /// `||`. A supertype that brings no values adds nothing to its subtype.
    fn join(&mut self, left: &Expr, right: &Expr) -> Fragment {
        let built = |expr: &Expr| {
            if let (ExprKind::Construct(..) | ExprKind::Binary(BinaryOp::Join, ..), Type::Entity(id)) =
                (&expr.kind, &expr.ty)
            {
                Some(*id)
            } else {
                None
            }
        };
        let is_empty = |expr: &Expr| {
            !expr
                .any(&|it| !matches!(it.kind, ExprKind::Construct(..) | ExprKind::Binary(BinaryOp::Join, ..)))
        };
        for (part, whole) in [(left, right), (right, left)] {
            if is_empty(part)
                && built(part)
                    .zip(built(whole))
                    .is_some_and(|(part, whole)| self.schema.inherits(whole, part))
            {
                return self.expr(whole);
            }
        }
        let other = self.expr(right).reference();
        self.expr(left).method(Form::Temporary, "join", quote!(#other))
    }

    /// A method of a QUERY's source that takes its condition.
    pub fn query(&mut self, query: &Expr, form: Form, method: &str) -> Fragment {
        let (source, condition) = self.query_parts(query);
        source.method(form, method, condition)
    }

    pub fn query_parts(&mut self, query: &Expr) -> (Fragment, TokenStream) {
        let ExprKind::Query(variable, source, condition) = &query.kind else {
            unreachable!("callers pass a QUERY")
        };
        let closure = self.scoped(|this| {
            let name = this.bind(*variable, Binding::Shared);
            let holds = this.holds(condition, true);
            let name = parameter(&name, &quote!(#holds));
            quote!(|#name| #holds)
        });
        (self.expr(source), closure)
    }

    fn aggregate(&mut self, members: &[(Expr, Option<Expr>)]) -> Fragment {
        let runs =
            members.chunk_by(|left, right| left.1.is_none() && right.1.is_none()).map(|run| match run {
                [(member, Some(count))] => self.apply(Form::Temporary, "repeated", &[member, count]),
                _ => {
                    let items = self.array(run.iter().map(|(member, _)| member).collect());
                    Fragment::temporary(quote!(Value::list(#items)))
                }
            });
        let joined =
            runs.reduce(|left, right| left.infix(Form::Temporary, Precedence::Sum, quote!(+), right));
        joined.unwrap_or_else(|| Fragment::temporary(quote!(Value::empty())))
    }

    /// A Rust slice. Its members must have one type, which is `Value` unless they are alike.
    pub fn array(&mut self, members: Vec<&Expr>) -> TokenStream {
        let sort = |expr: &Expr| match &expr.kind {
            ExprKind::Literal(Literal::Integer(value)) if i32::try_from(*value).is_ok() => 1,
            ExprKind::Literal(Literal::Real(_)) => 2,
            ExprKind::Literal(Literal::String(_)) | ExprKind::TypeName(_) => 3,
            ExprKind::Item(_) => 4,
            ExprKind::Variable(_) | ExprKind::This => 5,
            _ => 0,
        };
        let are_alike = members.iter().all(|member| sort(member) != 0 && sort(member) == sort(members[0]));
        let items = members
            .iter()
            .map(|member| if are_alike { self.expr(member).argument() } else { self.expr(member).owned() });
        quote!(&[#(#items),*])
    }

    fn call(&mut self, id: AlgorithmId, arguments: &[Expr]) -> Fragment {
        let (schema, name) = (self.schema, self.file.algorithm(id));
        let arguments = arguments
            .iter()
            .zip(&schema[id].parameters)
            .map(|(argument, &to)| self.passed(argument, &schema[to].ty).reference());
        let mut arguments: Vec<_> = arguments.collect();
        arguments
            .extend(schema[id].captures.iter().map(|&(variable, _)| self.variable(variable).reference()));
        Fragment::temporary(quote!(#name(cx #(, #arguments)*)))
    }

    /// An argument. An array keeps its own indices, as the callee's bounds mean nothing here.
    pub fn passed(&mut self, argument: &Expr, parameter: &Type) -> Fragment {
        let is_array = self
            .schema
            .as_aggregate(parameter)
            .is_some_and(|it| it.kind == AggregateKind::Array && it.lower.value().is_none_or(|low| low == 0));
        if is_array { self.expr(argument) } else { self.converted(argument, parameter) }
    }

    /// `expr` as a variable of type `target` holds it: the declared kind of an aggregate counts.
    pub fn converted(&mut self, expr: &Expr, target: &Type) -> Fragment {
        let value = self.expr(expr);
        if matches!(expr.kind, ExprKind::Literal(_)) { value } else { self.reshaped(value, &expr.ty, target) }
    }

    pub fn reshaped(&mut self, value: Fragment, from: &Type, target: &Type) -> Fragment {
        let Some(wanted) = self.schema.as_aggregate(target) else { return value };
        let own = self.schema.as_aggregate(from);
        let (method, arguments) = match (wanted.kind, &wanted.lower, &wanted.upper) {
            (AggregateKind::Any, ..)
            | (AggregateKind::Array, Bound::Open, _)
            | (AggregateKind::Array, Bound::At(0), Bound::Open) => return value,
            (AggregateKind::Array, Bound::At(low), _)
                if own.is_some_and(|it| it.kind == wanted.kind && it.lower.value() == Some(*low)) =>
            {
                return value;
            }
            (AggregateKind::Array, lower, _) => ("to_array", Some(self.bound(lower))),
            (kind, ..) if own.is_some_and(|it| it.kind == kind) => return value,
            (AggregateKind::List, ..) => ("to_list", None),
            (AggregateKind::Bag, ..) => ("to_bag", None),
            (AggregateKind::Set, ..) => ("to_set", None),
        };
        value.method(Form::Temporary, method, quote!(#arguments))
    }

    pub fn bound(&mut self, bound: &Bound) -> Fragment {
        match bound {
            Bound::Open => literal(&Literal::Indeterminate),
            Bound::At(value) => literal(&Literal::Integer(*value)),
            Bound::Computed(expr) => self.expr(expr).argument(),
        }
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Fragment {
        use Builtin::*;
        let first = &arguments[0];
        let (form, method) = match builtin {
            Sizeof => return self.size(first),
            Typeof => {
                let subject = self.typed(first).reference();
                return context("type_of", quote!(#subject));
            }
            Usedin => return self.used_in(first, &arguments[1]),
            Nvl => {
                let substitute = self.expr(&arguments[1]).owned();
                return self.expr(first).method(Form::Temporary, "or_else", quote!(|| #substitute));
            }
            Lobound | Hibound => match self
                .schema
                .as_aggregate(&first.ty)
                .filter(|it| it.kind != AggregateKind::Array && it.kind != AggregateKind::Any)
            {
                Some(declared)
                    if matches!(first.kind, ExprKind::Attribute(ref base, _) if matches!(base.kind, ExprKind::This))
                        || matches!(first.kind, ExprKind::Variable(_))
                            && declared.upper.value().is_some() =>
                {
                    return self
                        .bound(if builtin == Lobound { &declared.lower } else { &declared.upper })
                        .owned();
                }
                _ => (Form::Temporary, if builtin == Lobound { "low_bound" } else { "high_bound" }),
            },
            Exists => (Form::Bool, "exists"),
            Odd => (Form::Logical, "odd"),
            ValueIn => (Form::Logical, "has_value"),
            ValueUnique => (Form::Logical, "has_unique_values"),
            Hiindex => (Form::Temporary, "high_index"),
            Loindex => (Form::Temporary, "low_index"),
            Blength | Length => (Form::Temporary, "length"),
            Rolesof => (Form::Temporary, "roles"),
            Value => (Form::Temporary, "parse_number"),
            _ => (Form::Temporary, &*builtin.symbol().to_ascii_lowercase()),
        };
        self.apply(form, method, &arguments.iter().collect::<Vec<_>>())
    }

    fn size(&mut self, aggregate: &Expr) -> Fragment {
        match &aggregate.kind {
            ExprKind::Query(..) => self.query(aggregate, Form::Temporary, "count"),
            _ => self
                .count_of_types(aggregate)
                .unwrap_or_else(|| self.apply(Form::Temporary, "size", &[aggregate])),
        }
    }

    fn used_in(&mut self, target: &Expr, role: &Expr) -> Fragment {
        match role.kind {
            ExprKind::Role(entity, attribute) => {
                let own = self.schema[entity]
                    .members
                    .iter()
                    .find(|member| member.origin == attribute)
                    .map_or(attribute, |it| it.latest);
                let (entity, name) =
                    (self.file.entity_id(entity), self.file.name_id(&self.schema[own].head.name));
                self.expr(target).method(Form::Temporary, "used_in", quote!(#entity, #name))
            }
            _ if role.as_string() == Some("") => self.apply(Form::Temporary, "used_anywhere", &[target]),
            _ => self.apply(Form::Temporary, "used_in_role", &[target, role]),
        }
    }
}

/// A method of the context.
pub fn context(method: &str, arguments: TokenStream) -> Fragment {
    Fragment::temporary(quote!(cx)).then(Form::Temporary, method, arguments)
}

pub fn literal(literal: &Literal) -> Fragment {
    let plain = |token: Token| Fragment::atom(Form::Plain, quote!(#token));
    match literal {
        Literal::Indeterminate => Fragment::temporary(quote!(Value::UNSET)),
        Literal::Logical(Some(true)) => Fragment::temporary(quote!(Value::TRUE)),
        Literal::Logical(Some(false)) => Fragment::temporary(quote!(Value::FALSE)),
        Literal::Logical(None) => Fragment::temporary(quote!(Value::UNKNOWN)),
        Literal::Integer(value) if i32::try_from(*value).is_ok() => plain(Token::i64_unsuffixed(*value)),
        Literal::Integer(value) => plain(Token::i64_suffixed(*value)),
        Literal::Real(value) if *value == consts::PI => {
            Fragment::atom(Form::Plain, quote!(std::f64::consts::PI))
        }
        Literal::Real(value) if *value == consts::E => {
            Fragment::atom(Form::Plain, quote!(std::f64::consts::E))
        }
        Literal::Real(value) => {
            plain(format!("{value:?}").parse().unwrap_or_else(|_| Token::f64_unsuffixed(*value)))
        }
        Literal::String(text) => plain(Token::string(text)),
        Literal::Binary(digits) => Fragment::temporary(quote!(Value::bits(#digits))),
    }
}
