//! Blocks, assignments and IF.

use proc_macro2::TokenStream;
use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment};
use crate::ir::{AttributeId, BinaryOp, Expr, ExprKind, Statement, Type, VariableId};

/// What a block needs to know of the code around it.
#[derive(Clone, Copy)]
pub struct Surroundings<'e> {
    /// The type that RETURN gives.
    pub result: &'e Type,
    /// Whether the block's value is the function's, so that its last RETURN needs no `return`.
    pub is_tail: bool,
    /// The UNTIL of the innermost loop, which SKIP must still test.
    pub until: Option<&'e Expr>,
}

/// Whether every way through `block` ends in a RETURN.
pub fn always_returns(block: &[Statement]) -> bool {
    block.iter().any(|statement| match statement {
        Statement::Return(_) => true,
        Statement::If(_, then, otherwise) => always_returns(then) && always_returns(otherwise),
        Statement::Case(_, arms, otherwise) => {
            arms.iter().all(|(_, body)| always_returns(body)) && always_returns(otherwise)
        }
        _ => false,
    })
}

impl Translator<'_> {
    pub fn block(&mut self, block: &[Statement], around: Surroundings) -> TokenStream {
        let mut tokens = TokenStream::new();
        for statement in block {
            let is_last = always_returns(std::slice::from_ref(statement));
            let around = Surroundings {
                is_tail: around.is_tail && is_last,
                ..around
            };
            // What a statement names is of no use after it, so the next may take the same names.
            tokens.extend(
                self.scoped(|this| this.after_prelude(|this| this.statement(statement, around))),
            );
            if is_last || matches!(statement, Statement::Escape | Statement::Skip) {
                break;
            }
        }
        tokens
    }

    fn statement(&mut self, statement: &Statement, around: Surroundings) -> TokenStream {
        match statement {
            Statement::Assign(target, value) => self.assignment(target, value),
            Statement::Call(procedure, arguments) => self.procedure_call(*procedure, arguments),
            Statement::Case(selector, arms, otherwise) => {
                self.case(selector, arms, otherwise, around)
            }
            Statement::If(condition, then, otherwise) => {
                self.branch(condition, then, otherwise, around)
            }
            Statement::Repeat(repeat) => self.repeat(repeat, around),
            Statement::Return(value) => self.result(value.as_ref(), around),
            Statement::Escape => quote!(break;),
            Statement::Skip => {
                let until = self.until(around.until);
                quote!(#until continue;)
            }
        }
    }

    fn branch(
        &mut self,
        condition: &Expr,
        then: &[Statement],
        otherwise: &[Statement],
        around: Surroundings,
    ) -> TokenStream {
        let leaves_early = |then| always_returns(then) && !around.is_tail;
        let condition = self.holds(condition, true);
        let body = self.block(then, around);
        if otherwise.is_empty() || leaves_early(then) {
            let rest = self.block(otherwise, around);
            return quote!(if #condition { #body } #rest);
        }
        if let [inner @ Statement::If(_, inner_then, inner_otherwise)] = otherwise
            && (inner_otherwise.is_empty() || !leaves_early(inner_then))
        {
            let rest = self.statement(inner, around);
            return quote!(if #condition { #body } else #rest);
        }
        let rest = self.block(otherwise, around);
        quote!(if #condition { #body } else { #rest })
    }

    fn result(&mut self, value: Option<&Expr>, around: Surroundings) -> TokenStream {
        let value = value.map(|value| {
            let value = self.converted(value, around.result);
            if value.form == Form::Local && around.is_tail {
                value
            } else {
                value.owned()
            }
        });
        if around.is_tail {
            quote!(#value)
        } else {
            quote!(return #value;)
        }
    }

    /// `x := x + a + b` grows `x` in place.
    fn assignment(&mut self, target: &Expr, value: &Expr) -> TokenStream {
        if let ExprKind::Variable(variable) = target.kind
            && let Some(added) = self.added_to(variable, value)
        {
            let place = self.variable(variable);
            let added = added
                .into_iter()
                .map(|it| self.operand(it, &target.ty).argument());
            return quote!(#(#place += #added;)*);
        }
        let value = self.converted(value, &target.ty);
        self.assign(target, value)
    }

    /// The terms that `sum` adds to `variable`, if it starts with that and they do not read it.
    fn added_to<'e>(&self, variable: VariableId, sum: &'e Expr) -> Option<Vec<&'e Expr>> {
        let mut first = sum;
        let mut added = Vec::new();
        while let ExprKind::Binary(BinaryOp::Add, left, right) = &first.kind {
            added.insert(0, &**right);
            first = left;
        }
        let reads = |term: &&Expr| self.schema.reads(term, variable);
        let starts_with_it = first.is_variable(variable);
        (starts_with_it && !added.is_empty() && !added.iter().any(reads)).then_some(added)
    }

    pub fn assign(&mut self, target: &Expr, value: Fragment) -> TokenStream {
        let mut steps = Vec::new();
        let variable = self.place(target, &mut steps);
        if steps.is_empty() {
            let value = value.owned();
            return quote!(#variable = #value;);
        }
        let value = if value.form == Form::Local {
            value.owned()
        } else {
            value
        };
        let call = variable.then(Form::Temporary, "assign", quote!(&[#(#steps),*], #value));
        quote!(#call;)
    }

    /// The variable that `target` is a part of. Adds the steps that lead from it to that part.
    fn place(&mut self, target: &Expr, steps: &mut Vec<TokenStream>) -> Fragment {
        let (base, step) = match &target.kind {
            ExprKind::Group(base, _) => return self.place(base, steps),
            ExprKind::Attribute(base, id) => (&**base, self.attribute_step(*id)),
            ExprKind::DynamicAttribute(base, name) => {
                let name = self.file.name_id(name);
                (&**base, quote!(Step::Attribute(#name)))
            }
            ExprKind::Part(base, id) => {
                let entity = self.file.entity_id(*id);
                (&**base, quote!(Step::Part(#entity)))
            }
            ExprKind::Slice(parts) => {
                let [base, first, last] = &**parts;
                let first = self.expr(first).argument();
                let last = self.expr(last).argument();
                (base, quote!(Step::range(#first, #last)))
            }
            ExprKind::Index(base, index) => {
                let index = self.expr(index).argument();
                (&**base, quote!(Step::at(#index)))
            }
            _ => return self.expr(target),
        };
        let variable = self.place(base, steps);
        steps.push(step);
        variable
    }

    fn attribute_step(&self, id: AttributeId) -> TokenStream {
        if self.file.module.namesakes.has(id, false) {
            let key = self.file.attribute_key(id);
            return quote!(Step::AttributeOf(#key));
        }
        let name = self.file.name_id(&self.schema[id].head.name);
        quote!(Step::Attribute(#name))
    }
}
