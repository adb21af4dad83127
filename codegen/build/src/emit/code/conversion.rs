//! What a value takes on as it goes into a declared place: the kind and the indices of an
//! aggregate, and, where something may ask for them, its bounds and the name of its type.

use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment};
use crate::emit::names::ident;
use crate::ir::{Aggregate, AggregateKind, Bound, Expr, ExprKind, Type, VariableId};

/// A type may be an aggregate of itself, so a descent into members needs an end.
const DEEPEST_MEMBER: usize = 8;

impl<'a> Translator<'a> {
    /// `expr` as a variable of type `target` holds it.
    pub fn converted(&mut self, expr: &Expr, target: &Type) -> Fragment {
        let value = self.labelled_for(expr, target);
        match &expr.kind {
            ExprKind::Literal(_) => value,
            ExprKind::Aggregate(members) if members.is_empty() => {
                self.outermost(value, &expr.ty, target)
            }
            _ => self.reshaped(value, &expr.ty, target),
        }
    }

    /// `expr` as an argument. Indices that depend on other arguments are left to the callee.
    pub fn passed(&mut self, expr: &Expr, parameter: VariableId) -> Fragment {
        let declared = &self.schema[parameter];
        let mut value = if declared.is_inspected {
            self.typed(expr)
        } else {
            self.labelled_for(expr, &declared.ty)
        };
        if !self.has_computed_index(&declared.ty) && !matches!(expr.kind, ExprKind::Literal(_)) {
            value = self.reshaped(value, &expr.ty, &declared.ty);
        }
        match self.declared_bounds(expr) {
            Some(own) if declared.is_inspected && !own.has_no_bounds() => {
                let lower = self.bound(&own.lower);
                let upper = self.bound(&own.upper);
                value.method(Form::Temporary, "bounded", quote!(#lower, #upper))
            }
            _ => value,
        }
    }

    pub fn has_computed_index(&self, ty: &Type) -> bool {
        let is_computed =
            |it: &Aggregate| it.kind == AggregateKind::Array && it.lower.expr().is_some();
        let outer = self.schema.as_aggregate(ty);
        outer.is_some_and(|outer| self.schema.nesting(outer).any(is_computed))
    }

    /// The type of an aggregate whose bounds only its declaration has, and can be evaluated here.
    /// An array, an attribute and a parameter that states no bounds carry their own.
    pub fn declared_bounds<'e>(&self, aggregate: &'e Expr) -> Option<&'e Aggregate>
    where
        'a: 'e,
    {
        let declared = self.schema.as_aggregate(&aggregate.ty)?;
        let mut holder = aggregate;
        while let ExprKind::Index(base, _) = &holder.kind {
            holder = base;
        }
        let is_fixed = declared.lower.expr().is_none() && declared.upper.expr().is_none();
        let is_known = match holder.kind {
            _ if matches!(declared.kind, AggregateKind::Array | AggregateKind::Any) => false,
            ExprKind::Variable(id) if self.schema[id].is_local => true,
            ExprKind::Variable(_) => !declared.has_no_bounds() && !reads_self(declared),
            ExprKind::Call(..) => is_fixed,
            _ => false,
        };
        is_known.then_some(declared)
    }

    /// `expr`, with the name of its type if `target` would not say it.
    pub fn labelled_for(&mut self, expr: &Expr, target: &Type) -> Fragment {
        let innermost = self.innermost(target);
        if matches!(innermost, Type::Any) || self.schema.as_select(innermost).is_some() {
            self.typed(expr)
        } else {
            self.expr(expr)
        }
    }

    fn innermost<'t>(&self, ty: &'t Type) -> &'t Type
    where
        'a: 't,
    {
        let outer = self.schema.as_aggregate(ty);
        let last = outer.and_then(|outer| self.schema.nesting(outer).last());
        last.map_or(ty, |last| &last.element)
    }

    /// A value from the model knows its defined type. Any other gets it from its declaration.
    pub fn typed(&mut self, expr: &Expr) -> Fragment {
        let value = self.expr(expr);
        if is_of_model(expr) {
            return value;
        }
        self.labelled(value, &expr.ty)
    }

    fn labelled(&mut self, value: Fragment, ty: &Type) -> Fragment {
        match ty {
            Type::Defined(id) if self.schema.as_select(ty).is_none() => {
                value.method(Form::Temporary, "or_typed", self.file.type_id(*id))
            }
            Type::Aggregate(it)
                if matches!(ty.innermost(), Type::Defined(_))
                    && self.schema.as_select(ty.innermost()).is_none() =>
            {
                self.each(value, |this, member| this.labelled(member, &it.element))
            }
            _ => value,
        }
    }

    pub fn reshaped(&mut self, value: Fragment, from: &Type, target: &Type) -> Fragment {
        self.reshaped_to_depth(value, from, target, DEEPEST_MEMBER)
    }

    fn reshaped_to_depth(
        &mut self,
        value: Fragment,
        from: &Type,
        target: &Type,
        depth: usize,
    ) -> Fragment {
        let schema = self.schema;
        let Some(wanted) = schema.as_aggregate(target) else {
            return value;
        };
        let own_member = schema
            .as_aggregate(from)
            .map_or(&Type::Any, |it| &it.element);
        let mut value = value;
        if self.members_change(own_member, &wanted.element, depth) {
            value = self.each(value, |this, member| {
                this.reshaped_to_depth(member, own_member, &wanted.element, depth - 1)
            });
        }
        self.outermost(value, from, target)
    }

    /// A member that nothing says otherwise of behaves as a list already.
    fn members_change(&self, own: &Type, target: &Type, depth: usize) -> bool {
        let Some(wanted) = self.schema.as_aggregate(target).filter(|_| depth > 0) else {
            return false;
        };
        let own = self.schema.as_aggregate(own);
        let is_list = wanted.kind == AggregateKind::List
            && own.is_none_or(|it| it.kind == AggregateKind::Any);
        (!is_list && !fits_as_it_is(own, wanted))
            || self.members_change(
                own.map_or(&Type::Any, |it| &it.element),
                &wanted.element,
                depth - 1,
            )
    }

    fn each(
        &mut self,
        value: Fragment,
        convert: impl FnOnce(&mut Self, Fragment) -> Fragment,
    ) -> Fragment {
        let closure = self.scoped(|this| {
            let name = ident(&this.fresh_name("member"));
            let converted = convert(this, Fragment::atom(Form::Borrowed, quote!(#name))).owned();
            quote!(|#name| #converted)
        });
        value.method(Form::Temporary, "each", closure)
    }

    /// Converts the aggregate itself, and leaves its members as they are.
    pub fn outermost(&mut self, value: Fragment, from: &Type, target: &Type) -> Fragment {
        let Some(wanted) = self.schema.as_aggregate(target) else {
            return value;
        };
        let method = match wanted.kind {
            _ if fits_as_it_is(self.schema.as_aggregate(from), wanted) => return value,
            AggregateKind::Any => return value,
            AggregateKind::Array => {
                let first_index = self.bound(&wanted.lower);
                return value.method(Form::Temporary, "to_array", quote!(#first_index));
            }
            AggregateKind::List => "to_list",
            AggregateKind::Bag => "to_bag",
            AggregateKind::Set => "to_set",
        };
        value.method(Form::Temporary, method, quote!())
    }
}

fn is_of_model(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Index(base, _) | ExprKind::Query(_, base, _) => is_of_model(base),
        kind => matches!(
            kind,
            ExprKind::This | ExprKind::Attribute(..) | ExprKind::DynamicAttribute(..)
        ),
    }
}

/// Such bounds are an attribute's, and mean nothing away from its instance.
fn reads_self(aggregate: &Aggregate) -> bool {
    let mut computed = aggregate
        .lower
        .expr()
        .into_iter()
        .chain(aggregate.upper.expr());
    computed.any(|bound| bound.any(&|it| matches!(it.kind, ExprKind::This)))
}

fn fits_as_it_is(own: Option<&Aggregate>, wanted: &Aggregate) -> bool {
    let own = own.filter(|own| own.kind == wanted.kind);
    match (wanted.kind, &wanted.lower) {
        (AggregateKind::Any, _) => true,
        // A parameter's ARRAY needs no bounds.
        (AggregateKind::Array, Bound::Open) => true,
        (AggregateKind::Array, _) if wanted.has_no_bounds() => true,
        (AggregateKind::Array, Bound::At(low)) => {
            own.is_some_and(|own| !own.has_no_bounds() && own.lower.value() == Some(*low))
        }
        (AggregateKind::Array, Bound::Computed(_)) => reads_self(wanted),
        _ => own.is_some(),
    }
}
