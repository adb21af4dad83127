//! Marking the code that cannot do what it says, so that a finding can blame the schema if its
//! rule ran that code.

use quote::quote;

use super::Translator;
use super::fragment::{Form, Fragment};
use crate::ir::{Expr, ExprKind};
use crate::source::Span;

impl Translator<'_> {
    /// Marks the translation of `expr` with a defect that lies in it, unless a part of it is
    /// marked with that already. `earlier` is how many marks there were before it was translated.
    pub fn with_defects(&mut self, expr: &Expr, earlier: usize, fragment: Fragment) -> Fragment {
        // These may stand as patterns or as places, where no call can.
        let is_simple = matches!(expr.kind, ExprKind::Literal(_))
            || matches!(fragment.form, Form::Local | Form::Borrowed | Form::Plain);
        let defects = &self.schema.defects;
        let unmarked = (0..defects.len()).find(|at| {
            expr.span.contains(defects[*at].span) && !self.marks[earlier..].contains(at)
        });
        let Some(position) = unmarked.filter(|_| !is_simple) else {
            return fragment;
        };
        self.marks.push(position);
        let note = format!("the schema may be at fault: {}", defects[position].message);
        Fragment::atom(fragment.form, quote!(support::defect(#note, #fragment)))
    }

    /// The test of `subject` for a type that does not exist, whose name stands at `span`.
    pub fn missing_type_test(&mut self, subject: Fragment, name: &str, span: Span) -> Fragment {
        for (position, defect) in self.schema.defects.iter().enumerate() {
            if let Some(meant) = defect.meant
                && defect.span == span
            {
                self.marks.push(position);
                let note = format!(
                    "the schema is at fault: it tests for `{name}`, which does not exist, where it \
                     means {}",
                    self.schema[meant].head.name
                );
                let meant = self.file.entity_id(meant);
                return subject.method(Form::Bool, "is_misspelt", quote!(#meant, #note));
            }
        }
        subject.method(Form::Bool, "is_undeclared", quote!(#name))
    }
}
