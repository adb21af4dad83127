//! Whole functions: those of algorithms, of global rules, and of the expressions in entities and
//! types.

use std::collections::HashSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::division::is_divisible;
use super::fragment::{Form, Fragment};
use super::holders::as_gathering;
use super::logic::emptiness_test;
use super::statement::{Surroundings, always_returns};
use super::{Binding, Translator};
use crate::emit::doc;
use crate::emit::file::{File, mentions, parameter};
use crate::emit::names::ident;
use crate::emit::page::Function;
use crate::ir::{
    AggregateKind, Algorithm, AlgorithmId, AlgorithmKind, BinaryOp, Bound, Builtin, Code, Expr,
    ExprKind, Rule, Schema, Statement, Type, VariableId,
};

/// A type may be an array of itself, so filling one with blanks needs an end.
const DEEPEST_BLANK: usize = 8;

struct Parameter {
    name: String,
    binding: Binding,
}

/// A WHERE rule, a derived attribute or a computed bound.
pub fn function_of_self(file: &File, function: &Function) -> TokenStream {
    let body = match function.result {
        Some(ty) => value_body(file, function.expr, ty),
        None => test_body(file, &function.text, function.expr),
    };
    let docs = file.docs(&[&doc::express(&function.text)]);
    let name = ident(&function.name);
    let cx = parameter("cx", &body);
    let this = parameter("this", &body);
    let result = match function.result {
        Some(_) => quote!(Value<'m>),
        None => quote!(Logical),
    };
    quote! {
        #docs
        pub fn #name<'m>(#cx: Cx<'m>, #this: &Value<'m>) -> #result { #body }
    }
}

/// The code inside the function of a WHERE rule.
pub fn rule_body(file: &File, rule: &Rule) -> TokenStream {
    test_body(file, &rule.text, &rule.expr)
}

fn test_body(file: &File, text: &str, test: &Expr) -> TokenStream {
    Translator::new(file).after_prelude(|this| {
        this.mark_parts(text, test);
        let holds = this.truth(test).logical();
        quote!(#holds)
    })
}

/// The runtime gives the value all else that its declaration says.
fn value_body(file: &File, expr: &Expr, ty: &Type) -> TokenStream {
    Translator::new(file).after_prelude(|this| {
        let value = this.labelled_for(expr, ty).owned();
        quote!(#value)
    })
}

pub fn algorithm(file: &File, id: AlgorithmId) -> TokenStream {
    let algorithm = &file.schema[id];
    let is_procedure = algorithm.kind == AlgorithmKind::Procedure;
    let mut translator = Translator::new(file);
    let parameters = translator.parameters(algorithm);
    let mut body = translator.body(algorithm, &parameters);
    if algorithm.is_recursive && is_procedure {
        body = quote!(support::nested(|| { #body }););
    } else if algorithm.is_recursive {
        let name = &algorithm.head.name;
        let arguments = parameters.iter().map(|it| ident(&it.name));
        body = quote!(cx.recursive(#name, &[#(#arguments),*], || { #body }));
    }
    if let Some(gathering) = as_gathering(file.schema, id) {
        let item = ident(&parameters[0].name);
        let role = translator.role(gathering.holder, gathering.attribute);
        let through = gathering.through.iter().map(|&it| file.entity_id(it));
        body = quote!(cx.holders(#item, #role, &[#(#through),*]).unwrap_or_else(|| #body));
    }
    if algorithm.kind == AlgorithmKind::Constant
        && algorithm.builds_entities
        && parameters.is_empty()
    {
        let name = &algorithm.head.name;
        body = quote!(cx.constant(#name, || { #body }));
    }
    if let Some(restatement) = algorithm.restatement {
        let restatement = file.algorithm(restatement);
        let arguments = parameters.iter().map(|it| ident(&it.name));
        body = quote!(support::restated(|| #restatement(cx #(, #arguments)*), || { #body }));
    }

    let docs = file.docs(&[&doc::express(&algorithm.text)]);
    let name = file.algorithm(id);
    let cx = parameter("cx", &body);
    let parameters = parameters.iter().map(|it| {
        let name = parameter(&it.name, &body);
        let mutability = (it.binding == Binding::Mutable).then(|| quote!(mut));
        quote!(#name: &#mutability Value<'m>)
    });
    let result = (!is_procedure).then(|| quote!(-> Value<'m>));
    quote! {
        #docs
        pub fn #name<'m>(#cx: Cx<'m> #(, #parameters)*) #result { #body }
    }
}

/// A closure that calls a function, so that functions of any arity have one type.
pub fn with_arguments_in_a_slice(file: &File, id: AlgorithmId) -> TokenStream {
    let schema = file.schema;
    let mut arguments = Vec::new();
    for (position, &variable) in schema[id].parameters.iter().enumerate() {
        let position = Literal::usize_unsuffixed(position);
        let mut argument = Fragment::atom(Form::Local, quote!(args[#position]));
        let ty = &schema[variable].ty;
        let mut translator = Translator::new(file);
        if !translator.has_computed_index(ty) {
            argument = translator.reshaped(argument, &Type::Any, ty);
        }
        arguments.push(argument.reference());
    }
    let args = if arguments.is_empty() {
        quote!(_)
    } else {
        quote!(args)
    };
    let algorithms = file.exported("algorithms");
    let name = ident(&file.module.names.algorithms[id.0]);
    quote!(|cx, #args| #algorithms::#name(cx #(, #arguments)*))
}

/// Names a rule's tests of types, so that the runtime can keep the answers of each.
struct TypeTests<'a> {
    rule: &'a str,
    count: usize,
}

impl TypeTests<'_> {
    fn next_name(&mut self) -> String {
        self.count += 1;
        format!("{}, test {}", self.rule, self.count)
    }
}

/// `position` is the rule's among the schema's.
pub fn global_rule(file: &File, position: usize) -> TokenStream {
    let rule = &file.schema.rules[position];
    let mut translator = Translator::new(file);
    let names: Vec<_> = rule
        .populations
        .iter()
        .map(|&(id, _)| translator.bind(id, Binding::Owned))
        .collect();
    let mut body = translator.locals(&rule.code);
    let around = Surroundings {
        result: &Type::Any,
        is_tail: false,
        until: None,
    };
    body.extend(translator.block(&rule.code.body, around));
    let mut tests = TypeTests {
        rule: &rule.head.name,
        count: 0,
    };
    for clause in &rule.clauses {
        let translate = |this: &mut Translator| this.clause(clause, &mut tests);
        body.extend(translator.scoped(|this| this.after_prelude(translate)));
    }

    let assigned = assigned_variables(file.schema, &rule.code);
    let method = match (is_divisible(file.schema, rule), rule.sees_foreign) {
        (true, true) => quote!(share_with_foreign),
        (true, false) => quote!(share_of),
        (false, true) => quote!(population_with_foreign),
        (false, false) => quote!(population),
    };
    let mut populations = TokenStream::new();
    for (name, (id, entity)) in names.iter().zip(&rule.populations) {
        if mentions(&body, name) {
            let mutability = assigned.contains(id).then(|| quote!(mut));
            let name = ident(name);
            let entity = file.entity_id(*entity);
            populations.extend(quote!(let #mutability #name = cx.#method(#entity);));
        }
    }
    let docs = file.docs(&[&doc::express(&rule.text)]);
    let name = ident(&file.module.names.rules[position]);
    quote! {
        #docs
        pub fn #name<'m>(cx: Cx<'m>) { #populations #body }
    }
}

fn assigned_variables(schema: &Schema, code: &Code) -> HashSet<VariableId> {
    let statements = Statement::all_in(&code.body).into_iter();
    statements.flat_map(|it| it.assigned(schema)).collect()
}

impl Translator<'_> {
    /// Binds an algorithm's own parameters, and then the variables that it captures.
    fn parameters(&mut self, algorithm: &Algorithm) -> Vec<Parameter> {
        let schema = self.schema;
        let assigned = assigned_variables(schema, &algorithm.code);
        let own = algorithm
            .parameters
            .iter()
            .map(|&id| (id, schema[id].is_var));
        let mut parameters = Vec::new();
        for (id, is_var) in own.chain(algorithm.captures.iter().copied()) {
            let binding = if is_var {
                Binding::Mutable
            } else if assigned.contains(&id) {
                Binding::Owned
            } else {
                Binding::Shared
            };
            parameters.push(Parameter {
                name: self.bind(id, binding),
                binding,
            });
        }
        parameters
    }

    fn body(&mut self, algorithm: &Algorithm, parameters: &[Parameter]) -> TokenStream {
        let copied = parameters
            .iter()
            .filter(|it| it.binding == Binding::Owned)
            .map(|it| ident(&it.name));
        let indexed = self.after_prelude(|this| this.index_parameters(algorithm));
        let locals = self.locals(&algorithm.code);
        let returns = always_returns(&algorithm.code.body);
        let around = Surroundings {
            result: &algorithm.result,
            is_tail: returns,
            until: None,
        };
        let statements = self.block(&algorithm.code.body, around);
        let needs_result = algorithm.kind != AlgorithmKind::Procedure && !returns;
        let fallback = needs_result.then(Fragment::unset);
        quote!(#(let mut #copied = #copied.clone();)* #indexed #locals #statements #fallback)
    }

    /// Gives the arrays among the parameters those indices that other parameters decide.
    fn index_parameters(&mut self, algorithm: &Algorithm) -> TokenStream {
        let schema = self.schema;
        let mut statements = TokenStream::new();
        for &id in &algorithm.parameters {
            if schema[id].is_var || !self.has_computed_index(&schema[id].ty) {
                continue;
            }
            let variable = self.variable(id);
            let indexed = self.reshaped(variable.clone(), &Type::Any, &schema[id].ty);
            statements.extend(match variable.form {
                Form::Local => quote!(#variable = #indexed;),
                _ => quote!(let #variable = &#indexed;),
            });
        }
        statements
    }

    fn clause(&mut self, clause: &Rule, tests: &mut TypeTests) -> TokenStream {
        if clause.published.is_none() {
            self.mark_parts(&clause.text, &clause.expr);
        }
        let verdict = self.naming_offenders(&clause.expr, tests).logical();
        quote!(cx.clause(|| #verdict);)
    }

    /// What forbids something keeps what it found, for the finding to name.
    fn naming_offenders(&mut self, expr: &Expr, tests: &mut TypeTests) -> Fragment {
        let ExprKind::Binary(op, left, right) = &expr.kind else {
            return self.truth(expr);
        };
        let (members, offends) = match (
            emptiness_test(*op, left, right),
            left.argument_of(Builtin::Sizeof),
        ) {
            (Some((query, true)), _) if self.schema.asks_only_types(query) => {
                let (members, offends) = self.query_parts(query, "offends");
                let name = tests.next_name();
                (members, quote!(cx.by_type(#name, #offends)))
            }
            (Some((query, true)), _) => self.query_parts(query, "offends"),
            (None, Some(members))
                if *op == BinaryOp::Equal
                    && right.as_integer() == Some(0)
                    && matches!(members.kind, ExprKind::Variable(_)) =>
            {
                (self.expr(members), quote!(|_| true))
            }
            _ if *op == BinaryOp::And => {
                let left = self.naming_offenders(left, tests).logical();
                let right = self.naming_offenders(right, tests);
                return left.then(Form::Logical, "and", quote!(|| #right));
            }
            _ => return self.truth(expr),
        };
        let members = members.reference();
        Fragment::atom(Form::Logical, quote!(cx.forbid(#members, #offends)))
    }

    /// A local is bound after its initial value, in which a later local is still `?`.
    fn locals(&mut self, code: &Code) -> TokenStream {
        let assigned = assigned_variables(self.schema, code);
        let mut declarations = TokenStream::new();
        for (id, initial) in &code.locals {
            let (prelude, value) = self.with_own_prelude(|this| match initial {
                Some(initial) => this.converted(initial, &this.schema[*id].ty).owned(),
                None => this.blank(*id, code),
            });
            let name = ident(&self.bind(*id, Binding::Owned));
            let mutability = assigned.contains(id).then(|| quote!(mut));
            declarations.extend(quote!(#prelude let #mutability #name = #value;));
        }
        declarations
    }

    /// An array has its indices from the start. Any other aggregate exists from the start if it is
    /// only ever filled member by member.
    fn blank(&mut self, id: VariableId, code: &Code) -> Fragment {
        let mut targets = Vec::new();
        for statement in Statement::all_in(&code.body) {
            if let Statement::Assign(target, _) = statement
                && target.root_variable() == Some(id)
            {
                targets.push(&target.kind);
            }
        }
        let is_filled =
            !targets.is_empty() && targets.iter().all(|it| matches!(it, ExprKind::Index(..)));
        if is_filled || self.is_array(&self.schema[id].ty) {
            self.empty(&self.schema[id].ty, 0)
        } else {
            Fragment::unset()
        }
    }

    fn is_array(&self, ty: &Type) -> bool {
        let declared = self.schema.as_aggregate(ty);
        declared
            .is_some_and(|it| it.kind == AggregateKind::Array && !matches!(it.upper, Bound::Open))
    }

    fn empty(&mut self, ty: &Type, depth: usize) -> Fragment {
        let Some(aggregate) = self.schema.as_aggregate(ty) else {
            return Fragment::unset();
        };
        if depth >= DEEPEST_BLANK {
            return Fragment::unset();
        }
        if aggregate.kind != AggregateKind::Array {
            return self.outermost(Fragment::temporary(quote!(Value::empty())), &Type::Any, ty);
        }
        let mut member = Fragment::unset();
        if self.is_array(&aggregate.element) {
            member = self.empty(&aggregate.element, depth + 1);
        }
        let low = self.bound(&aggregate.lower);
        let high = self.bound(&aggregate.upper);
        member.method(Form::Temporary, "array_of", quote!(#low, #high))
    }
}
