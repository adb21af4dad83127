//! EXPRESS's expressions and statements as Rust.

mod aggregate;
mod algorithm;
mod builtin;
mod call;
mod characters;
mod control;
mod conversion;
mod defect;
mod division;
mod expr;
mod fragment;
mod holders;
mod logic;
mod parts;
mod query;
mod statement;
mod type_test;

use std::collections::HashMap;

use proc_macro2::TokenStream;
use quote::quote;

pub use self::algorithm::{
    algorithm, function_of_self, global_rule, rule_body, with_arguments_in_a_slice,
};
use self::fragment::{Form, Fragment};
pub use self::parts::wording;
use super::file::File;
use super::names::{Scope, ident};
use crate::ir::{Expr, Schema, VariableId};

/// Translates the body of one function.
struct Translator<'a> {
    file: &'a File<'a>,
    schema: &'a Schema,
    variables: HashMap<VariableId, (String, Binding)>,
    /// The schema's defects that the code so far is marked with, by their positions.
    marks: Vec<usize>,
    /// The `let` of each named closure that the statement in hand uses.
    prelude: TokenStream,
    /// The expressions that are still to be wrapped in something, by their addresses.
    wrappers: HashMap<usize, Wrapper>,
    scope: Scope,
}

/// What goes around the translation of one expression.
enum Wrapper {
    /// It is the part of its rule that has this position.
    Part(usize),
    /// It is the same for every member of a QUERY, and is kept in the variable of this name.
    Once(String),
}

/// How a variable is held.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    Owned,
    Shared,
    Mutable,
}

impl<'a> Translator<'a> {
    fn new(file: &'a File<'a>) -> Self {
        Self {
            file,
            schema: file.schema,
            variables: HashMap::new(),
            marks: Vec::new(),
            prelude: TokenStream::new(),
            wrappers: HashMap::new(),
            scope: Scope::default(),
        }
    }

    /// The translation of `expr`, if it has a wrapper.
    fn wrapped(&mut self, expr: &Expr) -> Option<Fragment> {
        Some(match self.wrappers.remove(&expr.address())? {
            Wrapper::Part(position) => self.part(expr, position),
            Wrapper::Once(name) => self.once(expr, &name),
        })
    }

    /// Whether something is still to be wrapped around `expr` or a part of it.
    fn has_wrappers(&self, expr: &Expr) -> bool {
        expr.any(&|it| self.wrappers.contains_key(&it.address()))
    }

    /// A name that hides no function and no variable.
    fn fresh_name(&mut self, name: &str) -> String {
        self.scope
            .snake_beside(name, &self.file.module.names.functions)
    }

    fn bind(&mut self, id: VariableId, binding: Binding) -> String {
        let name = self.fresh_name(&self.schema[id].name);
        self.variables.insert(id, (name.clone(), binding));
        name
    }

    /// Runs `translate` in a scope whose names are free again afterwards.
    fn scoped<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let result = translate(self);
        self.scope = outer;
        result
    }

    /// Gives what `translate` does, and apart from it the closures that it named.
    fn with_own_prelude<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> (TokenStream, T) {
        let outer = std::mem::take(&mut self.prelude);
        let result = translate(self);
        (std::mem::replace(&mut self.prelude, outer), result)
    }

    /// Gives what `translate` does, after the closures that it named.
    fn after_prelude(&mut self, translate: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let (prelude, code) = self.with_own_prelude(translate);
        quote!(#prelude #code)
    }

    fn variable(&self, id: VariableId) -> Fragment {
        // A variable that is not bound here is one that only the bounds of a type mention.
        let Some((name, binding)) = self.variables.get(&id) else {
            return Fragment::unset();
        };
        let name = ident(name);
        match binding {
            Binding::Owned => Fragment::atom(Form::Local, quote!(#name)),
            Binding::Shared => Fragment::atom(Form::Borrowed, quote!(#name)),
            Binding::Mutable => {
                Fragment::atom(Form::Local, quote!(#name)).prefix(Form::Local, quote!(*))
            }
        }
    }
}
