//! Statements.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::expr::{Binding, Translator};
use super::file::parameter;
use super::fragment::{Form, Fragment, Precedence};
use super::names::ident;
use crate::ir::{BinaryOp, Expr, ExprKind, Literal, Procedure, Repeat, Statement, Type};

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
            tokens.extend(
                self.statement(statement, Surroundings { is_tail: around.is_tail && is_last, ..around }),
            );
            if is_last || matches!(statement, Statement::Escape | Statement::Skip) {
                break;
            }
        }
        tokens
    }

    fn statement(&mut self, statement: &Statement, around: Surroundings) -> TokenStream {
        match statement {
            Statement::Assign(target, value) => self.append(target, value).unwrap_or_else(|| {
                let value = self.converted(value, &target.ty);
                self.assign(target, value)
            }),
            Statement::Call(procedure, arguments) => {
                self.scoped(|this| this.procedure_call(*procedure, arguments))
            }
            Statement::Case(selector, arms, otherwise) => {
                self.scoped(|this| this.case(selector, arms, otherwise, around))
            }
            Statement::If(condition, then, otherwise) => {
                let leaves_early = always_returns(then) && !around.is_tail;
                let (condition, then) = (self.holds(condition, true), self.block(then, around));
                let rest = self.block(otherwise, around);
                match otherwise[..] {
                    _ if leaves_early => quote!(if #condition { #then } #rest),
                    [] => quote!(if #condition { #then }),
                    [Statement::If(_, ref inner, ref after)]
                        if after.is_empty() || around.is_tail || !always_returns(inner) =>
                    {
                        quote!(if #condition { #then } else #rest)
                    }
                    _ => quote!(if #condition { #then } else { #rest }),
                }
            }
            Statement::Repeat(repeat) => self.scoped(|this| this.repeat(repeat, around)),
            Statement::Return(value) => {
                let value = value.as_ref().map(|value| self.converted(value, around.result));
                let value = value.map(|value| {
                    if value.form == Form::Local && around.is_tail { value } else { value.owned() }
                });
                if around.is_tail { quote!(#value) } else { quote!(return #value;) }
            }
            Statement::Escape => quote!(break;),
            Statement::Skip => {
                let until = self.until(around.until);
                quote!(#until continue;)
            }
        }
    }

    /// `x := x + a + b` grows `x` in place.
    fn append(&mut self, target: &Expr, value: &Expr) -> Option<TokenStream> {
        let ExprKind::Variable(variable) = target.kind else { return None };
        let (mut first, mut added) = (value, Vec::new());
        while let ExprKind::Binary(BinaryOp::Add, left, right) = &first.kind {
            added.insert(0, &**right);
            first = left;
        }
        let starts_with_target = matches!(first.kind, ExprKind::Variable(own) if own == variable);
        let is_read_by_calls = |expr: &&Expr| {
            expr.calls().into_iter().any(|id| self.schema[id].captures.iter().any(|it| it.0 == variable))
        };
        if !starts_with_target
            || added.is_empty()
            || added.iter().any(|it| it.mentions(variable) || is_read_by_calls(it))
        {
            return None;
        }
        let (place, added) =
            (self.variable(variable), added.into_iter().map(|it| self.operand(it, &target.ty).argument()));
        Some(quote!(#(#place += #added;)*))
    }

    fn assign(&mut self, target: &Expr, value: Fragment) -> TokenStream {
        let (mut base, mut steps) = (target, Vec::new());
        let variable = loop {
            let (inner, step) = match &base.kind {
                ExprKind::Attribute(inner, id) => {
                    (inner, Some(self.attribute_step(&self.schema[*id].head.name)))
                }
                ExprKind::DynamicAttribute(inner, name) => (inner, Some(self.attribute_step(name))),
                ExprKind::Group(inner, _) => (inner, None),
                ExprKind::Index(inner, index) => {
                    let index = self.expr(index).argument();
                    (inner, Some(quote!(Step::at(#index))))
                }
                _ => break self.expr(base),
            };
            steps.splice(0..0, step);
            base = inner;
        };
        if steps.is_empty() {
            let value = value.owned();
            return quote!(#variable = #value;);
        }
        let value = if value.form == Form::Local { value.owned() } else { value };
        let call = variable.then(Form::Temporary, "assign", quote!(&[#(#steps),*], #value));
        quote!(#call;)
    }

    fn attribute_step(&self, name: &str) -> TokenStream {
        let name = self.file.name_id(name);
        quote!(Step::Attribute(#name))
    }

    /// A VAR argument is passed in place if it is a whole variable that nothing else in the call reads,
    /// and otherwise as a copy that is assigned back.
    fn procedure_call(&mut self, procedure: Procedure, arguments: &[Expr]) -> TokenStream {
        let schema = self.schema;
        let (name, mut passed, captures) = match procedure {
            Procedure::Declared(id) => (self.file.algorithm(id), vec![quote!(cx)], &schema[id].captures[..]),
            Procedure::Insert => (self.file.support("insert"), Vec::new(), &[][..]),
            Procedure::Remove => (self.file.support("remove"), Vec::new(), &[][..]),
        };
        let captured = captures.iter().map(|&(id, is_written)| {
            (
                Expr { kind: ExprKind::Variable(id), ty: schema[id].ty.clone(), span: Default::default() },
                is_written,
            )
        });
        let all: Vec<_> = arguments
            .iter()
            .enumerate()
            .map(|(at, it)| (it.clone(), procedure.changes(schema, at)))
            .chain(captured)
            .collect();
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        for (position, (argument, is_changed)) in all.iter().enumerate() {
            let others = || all.iter().enumerate().filter(|&(at, _)| at != position).map(|(_, other)| other);
            let root = argument.root_variable().filter(|_| *is_changed);
            let is_alone =
                |variable| others().all(|(other, is_changed)| !is_changed || !other.mentions(variable));
            let reads_changed = others().any(|(other, is_changed)| {
                *is_changed && other.root_variable().is_some_and(|it| argument.mentions(it))
            });
            let value = match procedure {
                Procedure::Declared(id) if !is_changed && position < arguments.len() => {
                    self.passed(argument, &schema[schema[id].parameters[position]].ty)
                }
                _ => self.expr(argument),
            };
            passed.push(match root {
                Some(variable) if matches!(argument.kind, ExprKind::Variable(_)) && is_alone(variable) => {
                    quote!(&mut #value)
                }
                None if !reads_changed => value.reference().into_token_stream(),
                _ => {
                    let (copy, value) = (
                        ident(&self.fresh_name(if *is_changed { "changed" } else { "given" })),
                        value.owned(),
                    );
                    let mutability = is_changed.then(|| quote!(mut));
                    before.extend(quote!(let #mutability #copy = #value;));
                    after.extend(
                        is_changed.then(|| self.assign(argument, Fragment::temporary(quote!(#copy)))),
                    );
                    quote!(&#mutability #copy)
                }
            });
        }
        quote!(#before #name(#(#passed),*); #after)
    }

    fn case(
        &mut self,
        selector: &Expr,
        arms: &[(Vec<Expr>, Vec<Statement>)],
        otherwise: &[Statement],
        around: Surroundings,
    ) -> TokenStream {
        let sort = |label: &Expr| match label.kind {
            ExprKind::Item(_) => Some("item"),
            ExprKind::Literal(Literal::String(_)) => Some("text"),
            ExprKind::Literal(Literal::Integer(_)) => Some("integer"),
            _ => None,
        };
        let sorts: HashSet<_> = arms.iter().flat_map(|(labels, _)| labels).map(sort).collect();
        let selector = self.expr(selector);
        if let [Some(method)] = Vec::from_iter(sorts)[..] {
            let mut seen = HashSet::new();
            let arms = arms.iter().filter_map(|(labels, body)| {
                let labels: Vec<_> = labels
                    .iter()
                    .map(|it| self.expr(it))
                    .filter(|it| seen.insert(it.to_token_stream().to_string()))
                    .collect();
                let body = (!labels.is_empty()).then(|| self.block(body, around))?;
                Some(quote!(Some(#(#labels)|*) => { #body }))
            });
            let (arms, otherwise) = (arms.collect::<TokenStream>(), self.block(otherwise, around));
            let selector = selector.method(Form::Plain, method, quote!());
            return quote!(match #selector { #arms _ => { #otherwise } });
        }
        let (name, selector) = (ident(&self.fresh_name("selector")), selector.owned());
        let arms = arms.iter().map(|(labels, body)| {
            let tests = labels.iter().map(|label| {
                let label = self.expr(label).argument();
                Fragment::atom(Form::Bool, quote!(#name.equals(#label).is_true()))
            });
            let test = tests.reduce(|left, right| left.infix(Form::Bool, Precedence::Or, quote!(||), right));
            let body = self.block(body, around);
            quote!(if #test { #body })
        });
        let mut arms: Vec<_> = arms.collect();
        let otherwise = self.block(otherwise, around);
        arms.extend((!otherwise.is_empty()).then(|| quote!({ #otherwise })));
        quote!(let #name = #selector; #(#arms)else*)
    }

    fn repeat(&mut self, repeat: &Repeat, around: Surroundings) -> TokenStream {
        let (name, turns) = match &repeat.counter {
            Some(counter) => {
                let [first, last] = [&counter.first, &counter.last].map(|bound| self.expr(bound).argument());
                let step = counter
                    .step
                    .as_ref()
                    .filter(|step| step.as_integer() != Some(1))
                    .map(|step| self.expr(step).argument());
                let (range, step) = (self.file.support("range"), step.map(|step| quote!(.by(#step))));
                (Some(self.bind(counter.variable, Binding::Owned)), quote!(#range(#first, #last) #step))
            }
            None => {
                let forever = self.file.support("forever");
                (None, quote!(#forever()))
            }
        };
        let stop = repeat.while_true.as_ref().map(|condition| self.holds(condition, true).negated());
        let stop = stop.map(|stop| quote!(if #stop { break; }));
        let body =
            self.block(&repeat.body, Surroundings { is_tail: false, until: repeat.until.as_ref(), ..around });
        let until = self.until(repeat.until.as_ref());
        let body = quote!(#stop #body #until);
        let assigns = |it: &&Statement| {
            repeat
                .counter
                .as_ref()
                .is_some_and(|counter| it.assigned(self.schema).contains(&counter.variable))
        };
        let mutability = Statement::all_in(&repeat.body).iter().any(assigns).then(|| quote!(mut));
        let name = name.map_or(quote!(()), |name| parameter(&name, &body).into_token_stream());
        quote!(for #mutability #name in #turns { #body })
    }

    fn until(&mut self, until: Option<&Expr>) -> Option<TokenStream> {
        let condition = self.holds(until?, true);
        Some(quote!(if #condition { break; }))
    }
}
