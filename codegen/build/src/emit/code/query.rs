//! QUERY: its condition as a closure, with what is the same for every member worked out once.

use proc_macro2::TokenStream;
use quote::quote;

use super::fragment::{Form, Fragment};
use super::{Binding, Translator, Wrapper};
use crate::emit::file::parameter;
use crate::emit::names::ident;
use crate::ir::{BinaryOp, Builtin, Expr, ExprKind, Printer, Role, VariableId};

/// A condition whose tokens print longer than this gets a name, and a statement of its own.
const LONGEST_INLINE_CONDITION: usize = 70;

impl Translator<'_> {
    /// A method of a QUERY's source that takes its condition.
    pub fn query(&mut self, query: &Expr, form: Form, method: &str) -> Fragment {
        let (source, condition) = self.query_parts(query, "matches");
        source.method(form, method, condition)
    }

    /// That `QUERY(x <* list | x.dim <> list[1].dim)` is empty, if `query` has that form.
    pub fn agreement(&mut self, query: &Expr) -> Option<Fragment> {
        let ExprKind::Query(member, source, condition) = &query.kind else {
            return None;
        };
        let ExprKind::Binary(BinaryOp::NotEqual, left, right) = &condition.kind else {
            return None;
        };
        let (ExprKind::Attribute(own, id), ExprKind::Attribute(first, other_id)) =
            (&left.kind, &right.kind)
        else {
            return None;
        };
        let ExprKind::Index(list, index) = &first.kind else {
            return None;
        };
        let print = |it| Printer::brief(self.schema).expr(it);
        let has_the_form = own.is_variable(*member)
            && id == other_id
            && index.as_integer() == Some(1)
            && !list.mentions(*member)
            && print(list) == print(source);
        let has_namesakes = self.file.module.namesakes.has(*id, self.schema.is_partial);
        if !has_the_form || !self.is_count(*id) || has_namesakes || self.has_wrappers(query) {
            return None;
        }
        let name = self.file.name_id(&self.schema[*id].head.name);
        Some(self.expr(source).method(Form::Logical, "share_count", name))
    }

    /// The source and the condition. `verb` says what a member does that meets the condition.
    pub fn query_parts(&mut self, query: &Expr, verb: &str) -> (Fragment, TokenStream) {
        let ExprKind::Query(variable, source, condition) = &query.kind else {
            unreachable!("callers pass a QUERY")
        };
        let source = self.expr(source);
        let mut invariants = Vec::new();
        self.find_invariants(condition, &mut vec![*variable], &mut invariants);

        let outer = self.scope.clone();
        let name = self.bind(*variable, Binding::Shared);
        let (prelude, holds) = self.with_own_prelude(|this| this.holds(condition, true));
        self.scope = outer;

        for (address, cell) in invariants {
            // An idiom may have been translated as a whole, without its parts.
            if self.wrappers.remove(&address).is_none() {
                let cell = ident(&cell);
                self.prelude
                    .extend(quote!(let #cell = support::Once::default();));
            }
        }
        let body = if prelude.is_empty() {
            quote!(#holds)
        } else {
            quote!({ #prelude #holds })
        };
        let member = parameter(&name, &body);
        if body.to_string().len() <= LONGEST_INLINE_CONDITION {
            return (source, quote!(|#member| #body));
        }
        let closure = ident(&self.fresh_name(&format!("{name}_{verb}")));
        self.prelude
            .extend(quote!(let #closure = |#member: &Value<'m>| #body;));
        (source, quote!(#closure))
    }

    /// Names a cell for each largest costly expression that reads none of the `varying`, and adds
    /// its address and that name to `found`.
    fn find_invariants(
        &mut self,
        expr: &Expr,
        varying: &mut Vec<VariableId>,
        found: &mut Vec<(usize, String)>,
    ) {
        match self.wrappers.get(&expr.address()) {
            Some(Wrapper::Once(_)) => return,
            None if !varying.iter().any(|&it| expr.mentions(it)) && !is_idiom(expr) => {
                if let Some(work) = self.costly_work(expr) {
                    let cell = self.fresh_name(&format!("same_{work}"));
                    self.wrappers
                        .insert(expr.address(), Wrapper::Once(cell.clone()));
                    found.push((expr.address(), cell));
                }
                return;
            }
            _ => {}
        }
        if let ExprKind::Query(variable, ..) = expr.kind {
            varying.push(variable);
        }
        for child in expr.children() {
            self.find_invariants(child, varying, found);
        }
    }

    /// The name of the outermost thing in `expr` that takes more than reading a record.
    fn costly_work(&self, expr: &Expr) -> Option<String> {
        let schema = self.schema;
        match &expr.kind {
            ExprKind::Call(id, _) => Some(schema[*id].head.name.clone()),
            ExprKind::Attribute(_, id) if !matches!(schema[*id].role, Role::Explicit { .. }) => {
                Some(schema[*id].head.name.clone())
            }
            ExprKind::Builtin(Builtin::Usedin, _) => Some("users".to_owned()),
            ExprKind::Builtin(Builtin::Rolesof, _) => Some("roles".to_owned()),
            ExprKind::Query(..) => Some("matches".to_owned()),
            ExprKind::Population(_) => Some("instances".to_owned()),
            _ => expr
                .children()
                .into_iter()
                .find_map(|it| self.costly_work(it)),
        }
    }

    pub fn once(&mut self, expr: &Expr, cell: &str) -> Fragment {
        let cell = ident(cell);
        let value = self.expr(expr).owned();
        Fragment::temporary(quote!(#cell.get(|| #value)))
    }
}

/// What is translated together with the expression around it.
fn is_idiom(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Builtin(Builtin::Typeof, _) | ExprKind::Aggregate(_)
    )
}
