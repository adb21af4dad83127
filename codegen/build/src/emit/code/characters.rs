//! Tests of one character of a string, which rules make in a loop over all of them.

use proc_macro2::TokenStream;
use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment};
use super::statement::Surroundings;
use crate::ir::{BinaryOp, Expr, ExprKind, Printer, Repeat, Statement, Type, UnaryOp};

/// That one expression is any of some characters.
struct Class<'e> {
    subject: &'e Expr,
    patterns: Vec<TokenStream>,
}

/// A test that does nothing but compare `text[index]` with characters.
pub struct CharacterTest<'e> {
    text: &'e Expr,
    index: &'e Expr,
    patterns: Vec<TokenStream>,
}

impl Translator<'_> {
    pub fn as_character_test<'e>(&self, expr: &'e Expr) -> Option<CharacterTest<'e>> {
        let Class { subject, patterns } = self.class(expr)?;
        let ExprKind::Index(text, index) = &subject.kind else {
            return None;
        };
        let is_walked = matches!(self.schema.underlying(&text.ty), Type::String { .. })
            && (matches!(index.kind, ExprKind::Variable(_)) || index.as_integer().is_some());
        (is_walked && !self.has_wrappers(expr)).then_some(CharacterTest {
            text,
            index,
            patterns,
        })
    }

    /// The whole test is one `matches!`, which makes no value of the character.
    pub fn character_test(&mut self, test: CharacterTest) -> Fragment {
        let text = self.expr(test.text);
        let index = self.expr(test.index).reference();
        let patterns = test.patterns;
        let arguments = quote!(#index, |it| matches!(it, #(#patterns)|*));
        text.method(Form::Logical, "has_at", arguments)
    }

    /// A loop that only returns if a character passes a test, as one search of the text.
    pub fn character_search(
        &mut self,
        repeat: &Repeat,
        around: Surroundings,
    ) -> Option<TokenStream> {
        let counter = repeat.plain_counter()?;
        let [Statement::If(condition, then, otherwise)] = &repeat.body[..] else {
            return None;
        };
        let [Statement::Return(Some(result))] = &then[..] else {
            return None;
        };
        let (test, negation) = match &condition.kind {
            ExprKind::Unary(UnaryOp::Not, inner) => (self.as_character_test(inner)?, quote!(!)),
            _ => (self.as_character_test(condition)?, quote!()),
        };
        let walks_one_text = test.index.mentions(counter.variable)
            && matches!(test.text.kind, ExprKind::Variable(_));
        if !walks_one_text || !otherwise.is_empty() || result.mentions(counter.variable) {
            return None;
        }
        let first = self.expr(&counter.first).argument();
        let last = self.expr(&counter.last).argument();
        let patterns = test.patterns;
        let arguments = quote!(#first, #last, |it| #negation matches!(it, #(#patterns)|*));
        let is_found = self
            .expr(test.text)
            .method(Form::Bool, "has_any", arguments);
        let within = Surroundings {
            is_tail: false,
            ..around
        };
        let body = self.block(then, within);
        Some(quote!(if #is_found { #body }))
    }

    fn class<'e>(&self, expr: &'e Expr) -> Option<Class<'e>> {
        let (subject, patterns) = match &expr.kind {
            ExprKind::Interval(parts, [true, true]) => {
                let low = character(&parts[0])?;
                let high = character(&parts[2]).filter(|&it| it > low)?;
                (&parts[1], vec![quote!(#low..=#high)])
            }
            ExprKind::Binary(BinaryOp::Equal, subject, other) => {
                let only = character(other)?;
                (&**subject, vec![quote!(#only)])
            }
            ExprKind::Binary(BinaryOp::In, subject, choices) => (&**subject, listed(choices)?),
            ExprKind::Binary(BinaryOp::Or, left, right) => {
                let mut first = self.class(left)?;
                let second = self.class(right)?;
                let print = |it| Printer::brief(self.schema).expr(it);
                first.patterns.extend(second.patterns);
                return (print(first.subject) == print(second.subject)).then_some(first);
            }
            _ => return None,
        };
        Some(Class { subject, patterns })
    }
}

fn listed(choices: &Expr) -> Option<Vec<TokenStream>> {
    let ExprKind::Aggregate(members) = &choices.kind else {
        return None;
    };
    let mut patterns = Vec::new();
    for (member, repeats) in members {
        let choice = character(member).filter(|_| repeats.is_none())?;
        patterns.push(quote!(#choice));
    }
    (!patterns.is_empty()).then_some(patterns)
}

fn character(literal: &Expr) -> Option<char> {
    literal.as_string()?.parse().ok()
}
