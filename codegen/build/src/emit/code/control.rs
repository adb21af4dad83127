//! CASE and REPEAT.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::fragment::{Form, Fragment, Precedence};
use super::statement::Surroundings;
use super::{Binding, Translator};
use crate::emit::file::parameter;
use crate::emit::names::ident;
use crate::ir::{Counter, Expr, ExprKind, Literal, Repeat, Statement};

/// The labels and the body of one arm of a CASE.
type Arm = (Vec<Expr>, Vec<Statement>);

impl Translator<'_> {
    pub fn case(
        &mut self,
        selector: &Expr,
        arms: &[Arm],
        otherwise: &[Statement],
        around: Surroundings,
    ) -> TokenStream {
        let selector = self.expr(selector);
        let Some(method) = pattern_method(arms) else {
            return self.case_by_tests(selector, arms, otherwise, around);
        };
        let mut seen = HashSet::new();
        let mut patterns = TokenStream::new();
        for (labels, body) in arms {
            let mut labels: Vec<_> = labels.iter().map(|it| self.expr(it)).collect();
            labels.retain(|it| seen.insert(it.to_token_stream().to_string()));
            if !labels.is_empty() {
                let body = self.block(body, around);
                patterns.extend(quote!(Some(#(#labels)|*) => { #body }));
            }
        }
        let otherwise = self.block(otherwise, around);
        let selector = selector.method(Form::Plain, method, quote!());
        quote!(match #selector { #patterns _ => { #otherwise } })
    }

    /// For labels that cannot be patterns.
    fn case_by_tests(
        &mut self,
        selector: Fragment,
        arms: &[Arm],
        otherwise: &[Statement],
        around: Surroundings,
    ) -> TokenStream {
        let name = ident(&self.fresh_name("selector"));
        let mut branches = Vec::new();
        for (labels, body) in arms {
            let tests = labels.iter().map(|label| {
                let label = self.expr(label).argument();
                Fragment::atom(Form::Bool, quote!(#name.equals(#label).is_true()))
            });
            let test = tests
                .reduce(|left, right| left.infix(Form::Bool, Precedence::Or, quote!(||), right));
            let body = self.block(body, around);
            branches.push(quote!(if #test { #body }));
        }
        let otherwise = self.block(otherwise, around);
        if !otherwise.is_empty() {
            branches.push(quote!({ #otherwise }));
        }
        let selector = selector.owned();
        quote!(let #name = #selector; #(#branches)else*)
    }

    pub fn repeat(&mut self, repeat: &Repeat, around: Surroundings) -> TokenStream {
        if let Some(search) = self.character_search(repeat, around) {
            return search;
        }
        let Some(counter) = &repeat.counter else {
            let forever = self.file.support("forever");
            let body = self.turn(repeat, around);
            return quote!(for () in #forever() { #body });
        };
        let range = self.range(counter);
        let name = self.bind(counter.variable, Binding::Owned);
        let body = self.turn(repeat, around);
        let name = parameter(&name, &body);
        let assigns = |it: &&Statement| it.assigned(self.schema).contains(&counter.variable);
        let is_assigned = Statement::all_in(&repeat.body).iter().any(assigns);
        let mutability = is_assigned.then(|| quote!(mut));
        quote!(for #mutability #name in #range { #body })
    }

    fn range(&mut self, counter: &Counter) -> TokenStream {
        let range = self.file.support("range");
        let first = self.expr(&counter.first).argument();
        let last = self.expr(&counter.last).argument();
        match &counter.step {
            Some(step) if step.as_integer() != Some(1) => {
                let step = self.expr(step).argument();
                quote!(#range(#first, #last).by(#step))
            }
            _ => quote!(#range(#first, #last)),
        }
    }

    /// One turn of a loop: its WHILE, its body and its UNTIL.
    fn turn(&mut self, repeat: &Repeat, around: Surroundings) -> TokenStream {
        let stop = repeat.while_true.as_ref().map(|condition| {
            self.after_prelude(|this| {
                let is_over = this.holds(condition, true).negated();
                quote!(if #is_over { break; })
            })
        });
        let until = repeat.until.as_ref();
        let body = self.block(
            &repeat.body,
            Surroundings {
                is_tail: false,
                until,
                ..around
            },
        );
        let until = self.until(until);
        quote!(#stop #body #until)
    }

    pub fn until(&mut self, until: Option<&Expr>) -> Option<TokenStream> {
        let until = until?;
        Some(self.after_prelude(|this| {
            let is_over = this.holds(until, true);
            quote!(if #is_over { break; })
        }))
    }
}

/// The method of `Value` whose result every label can be a pattern for, if there is one.
fn pattern_method(arms: &[Arm]) -> Option<&'static str> {
    let mut methods = arms
        .iter()
        .flat_map(|(labels, _)| labels)
        .map(|label| match label.kind {
            ExprKind::Item(_) => Some("item"),
            ExprKind::Literal(Literal::String(_)) => Some("text"),
            ExprKind::Literal(Literal::Integer(_)) => Some("integer"),
            _ => None,
        });
    let first = methods.next()??;
    methods.all(|it| it == Some(first)).then_some(first)
}
