//! Whether a space stands between two tokens on one line.

use crate::parse::token::Token;

/// Keywords that are written like a call.
const TIGHT: [&str; 4] = ["QUERY", "STRING", "BINARY", "REAL"];
const AGGREGATES: [&str; 4] = ["ARRAY", "BAG", "LIST", "SET"];
const LABELLED: [&str; 3] = ["AGGREGATE", "GENERIC", "GENERIC_ENTITY"];
/// After these, a name with brackets is no call.
const HEADS: [&str; 3] = ["FUNCTION", "PROCEDURE", "FROM"];

/// `earlier` are the tokens before `next`, and `bracket` the position among them of the innermost
/// open bracket.
pub fn has_space(earlier: &[Token], next: Token, bracket: Option<usize>) -> bool {
    let [rest @ .., last] = earlier else {
        return false;
    };
    let before_last = |test: &dyn Fn(Token) -> bool| rest.last().is_some_and(|&it| test(it));
    let is_in_range = || bracket.is_some_and(|it| opens_range(&earlier[..=it]));
    match (last.text, next.text) {
        // Together they would start a remark.
        ("-", "-") => true,
        ("(" | "[" | "{" | "." | "\\", _) | (_, ")" | "]" | "}" | "," | ";" | "\\") => false,
        // A whole number and a point would make a real.
        (_, ".") => last.text.bytes().all(|it| it.is_ascii_digit()),
        ("-" | "+", _) => before_last(&|it| it.ends_operand()),
        (_, ":") => !is_in_range() && !last.is_any(&LABELLED),
        (":", _) => !is_in_range() && !before_last(&|it| it.is_any(&LABELLED)),
        (_, "(") if last.is_name() => before_last(&|it| it.is_any(&HEADS)),
        (_, "(") => !last.is_any(&TIGHT),
        (_, "[") => !last.ends_operand(),
        _ => true,
    }
}

/// Whether the last token opens bounds or an index, and not a list of values.
fn opens_range(tokens: &[Token]) -> bool {
    matches!(tokens, [.., before, last] if last.text == "[" && (before.ends_operand() || before.is_any(&AGGREGATES)))
}
