//! An expression that is printed and parsed again is the same expression.

use std::path::Path;

use proptest::prelude::*;

use crate::diagnostic::Notes;
use crate::ir::{BinaryOp, Expr, ExprKind, Printer, Schema};
use crate::load::Library;
use crate::source::Sources;

fn compile(expression: &str) -> Schema {
    let mut sources = Sources::default();
    let mut notes = Notes::default();
    let mut library = Library::default();
    let text = format!(
        "SCHEMA s; ENTITY a; x : GENERIC; y : a; DERIVE d : GENERIC := {expression}; END_ENTITY; END_SCHEMA;"
    );
    library.add_file(sources.add(Path::new("s.exp"), text), &sources, &mut notes);
    let schema = library
        .schemas
        .first()
        .map(|_| crate::resolve::resolve(&library, 0, &sources, &mut notes));
    notes.finish(&sources).unwrap();
    schema.unwrap()
}

fn derived(schema: &Schema) -> &Expr {
    let crate::ir::Role::Derived { expr, .. } = &schema.entities[0].attributes[2].role else {
        unreachable!()
    };
    expr
}

/// The tree, told without the printer.
fn shape(expr: &Expr) -> String {
    let node = match &expr.kind {
        ExprKind::Literal(literal) => format!("{literal:?}"),
        ExprKind::Unary(op, _) => format!("{op:?}"),
        ExprKind::Binary(op, ..) => format!("{op:?}"),
        ExprKind::Attribute(_, id) => format!("{id:?}"),
        ExprKind::Interval(_, includes) => format!("{includes:?}"),
        other => format!("{:?}", std::mem::discriminant(other)),
    };
    format!(
        "{node}({})",
        expr.children()
            .into_iter()
            .map(shape)
            .collect::<Vec<_>>()
            .join(",")
    )
}

/// With brackets around everything.
fn expression() -> impl Strategy<Value = String> {
    let leaves = [
        "x", "y.y.x", "1", "2.5", "1.E-9", "1.E300", "'it''s'", "%01", "?", "TRUE", "UNKNOWN", "[]",
    ];
    prop::sample::select(leaves.to_vec())
        .prop_map(String::from)
        .prop_recursive(5, 40, 3, |inner| {
            let forms = [
                "NOT (A)",
                "-(A)",
                "(A)[B]",
                "(A)[B:C]",
                "[A : B, C]",
                "{(A) < (B) <= (C)}",
                "QUERY(q <* (A) | B)",
                "NVL(A, B)",
            ];
            let forms: Vec<_> = forms
                .map(String::from)
                .into_iter()
                .chain(
                    BinaryOp::ALL
                        .iter()
                        .map(|op| format!("(A) {} (B)", op.symbol())),
                )
                .collect();
            (
                prop::sample::select(forms),
                [inner.clone(), inner.clone(), inner],
            )
                .prop_map(|(form, parts)| {
                    let words = form.split_inclusive(|c: char| !c.is_alphabetic());
                    let fill = |word: &str| match word.as_bytes() {
                        [letter @ b'A'..=b'C', after] if !after.is_ascii_alphabetic() => {
                            parts[usize::from(letter - b'A')].clone() + &word[1..]
                        }
                        _ => word.to_owned(),
                    };
                    words.map(fill).collect()
                })
        })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(10303), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn printed_and_parsed_again(written in expression()) {
        let first = compile(&written);
        let printed = Printer::new(&first).expr(derived(&first));
        prop_assert_eq!(shape(derived(&compile(&printed))), shape(derived(&first)), "{}", printed);
    }
}
