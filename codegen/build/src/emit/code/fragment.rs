//! A Rust expression that knows its type and precedence, so that it is borrowed, converted and
//! bracketed only where it must be.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::emit::names::ident;

/// The Rust type of a fragment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A `Value` that nothing else holds.
    Temporary,
    /// A variable of type `Value`.
    Local,
    /// A variable of type `&Value`.
    Borrowed,
    /// A number, a string or an item id.
    Plain,
    Logical,
    Bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
pub struct Fragment {
    tokens: TokenStream,
    pub form: Form,
    precedence: Precedence,
}

impl ToTokens for Fragment {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

impl Fragment {
    pub fn atom(form: Form, tokens: TokenStream) -> Self {
        Self {
            tokens,
            form,
            precedence: Precedence::Atom,
        }
    }

    pub fn temporary(tokens: TokenStream) -> Self {
        Self::atom(Form::Temporary, tokens)
    }

    /// `?`
    pub fn unset() -> Self {
        Self::temporary(quote!(Value::UNSET))
    }

    /// A call of a method of the context.
    pub fn of_context(method: &str, arguments: TokenStream) -> Self {
        Self::temporary(quote!(cx)).then(Form::Temporary, method, arguments)
    }

    pub fn prefix(self, form: Form, operator: TokenStream) -> Self {
        let operand = self.at_least(Precedence::Prefix);
        Self {
            tokens: quote!(#operator #operand),
            form,
            precedence: Precedence::Prefix,
        }
    }

    pub fn infix(
        self,
        form: Form,
        precedence: Precedence,
        operator: TokenStream,
        right: Self,
    ) -> Self {
        let is_associative = precedence <= Precedence::And;
        let right = if right.precedence > precedence
            || (is_associative && right.precedence == precedence)
        {
            right.tokens
        } else {
            quote!((#right))
        };
        let left =
            if self.precedence == Precedence::Comparison && precedence == Precedence::Comparison {
                quote!((#self))
            } else {
                self.at_least(precedence)
            };
        Self {
            tokens: quote!(#left #operator #right),
            form,
            precedence,
        }
    }

    fn at_least(self, precedence: Precedence) -> TokenStream {
        if self.precedence < precedence {
            quote!((#self))
        } else {
            self.tokens
        }
    }

    /// A method call on this as it is.
    pub fn then(self, form: Form, method: &str, arguments: TokenStream) -> Self {
        let receiver = self.at_least(Precedence::Atom);
        let method = ident(method);
        Self::atom(form, quote!(#receiver.#method(#arguments)))
    }

    /// A call of a method of `Value`.
    pub fn method(self, form: Form, method: &str, arguments: TokenStream) -> Self {
        self.value().then(form, method, arguments)
    }

    /// As something that has `Value`'s methods.
    pub fn value(self) -> Self {
        match self.form {
            Form::Plain | Form::Logical | Form::Bool => Self::temporary(quote!(Value::from(#self))),
            _ => self,
        }
    }

    /// As an `impl Into<Value>`.
    pub fn argument(self) -> Self {
        if self.form == Form::Local {
            self.reference()
        } else {
            self
        }
    }

    /// As a `&Value`.
    pub fn reference(self) -> Self {
        if self.form == Form::Borrowed {
            self
        } else {
            self.value().prefix(Form::Borrowed, quote!(&))
        }
    }

    /// As a `Value` of its own.
    pub fn owned(self) -> Self {
        match self.form {
            Form::Local | Form::Borrowed => self.then(Form::Temporary, "clone", quote!()),
            _ => self.value(),
        }
    }

    /// As a `Logical` or a `bool`.
    pub fn truth(self) -> Self {
        if matches!(self.form, Form::Logical | Form::Bool) {
            self
        } else {
            self.method(Form::Logical, "truth", quote!())
        }
    }

    pub fn logical(self) -> Self {
        if self.form == Form::Bool {
            Self::atom(Form::Logical, quote!(Logical::from(#self)))
        } else {
            self.truth()
        }
    }

    pub fn negated(self) -> Self {
        let truth = self.truth();
        let form = truth.form;
        truth.prefix(form, quote!(!))
    }
}
