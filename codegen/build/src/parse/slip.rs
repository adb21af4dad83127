//! The common slips of people who know other languages, each with its cause and its cure.

use std::ops::Range;

use super::token::{Token, tokens};

const COMPARISONS: [&str; 10] = ["=", "<>", "<", ">", "<=", ">=", ":=:", ":<>:", "IN", "LIKE"];
/// The sections of an entity, in the order that they must have.
const SECTIONS: [&str; 4] = ["DERIVE", "INVERSE", "UNIQUE", "WHERE"];

/// What other languages write, and what EXPRESS has for it. Longer ones come first.
const FOREIGN: [(&str, &str); 9] = [
    ("!=", "write `<>` for \"is not equal to\""),
    ("/=", "write `<>` for \"is not equal to\""),
    (
        "==",
        "write `=` to compare values, or `:=:` to compare instances",
    ),
    ("&&", "write `AND`, with each comparison in brackets"),
    (
        "//",
        "a remark starts with `--`, or stands between `(*` and `*)`",
    ),
    ("/*", "a remark stands between `(*` and `*)`"),
    ("=>", "write `>=` for \"at least\""),
    ("=<", "write `<=` for \"at most\""),
    ("!", "write `NOT`"),
];

pub struct Slip {
    pub place: Range<usize>,
    pub cause: String,
    pub cure: String,
}

/// The tokens around the one at which the grammar gave up.
struct Scene<'a> {
    text: &'a str,
    folded: &'a str,
    before: &'a [Token<'a>],
    found: Token<'a>,
    after: &'a [Token<'a>],
}

/// The slip that explains a syntax error at `offset`, if it is a known one.
pub fn explain(text: &str, folded: &str, offset: usize) -> Option<Slip> {
    let all = tokens(folded);
    let position = all.partition_point(|it| it.range().end <= offset);
    let (before, [found, after @ ..]) = all.split_at(position) else {
        return None;
    };
    let scene = Scene {
        text,
        folded,
        before,
        found: *found,
        after,
    };
    let explanations = [
        Scene::double_quotes,
        Scene::foreign_symbol,
        Scene::reserved_word,
        Scene::section_out_of_order,
        Scene::missing_brackets,
        Scene::equals_for_assignment,
    ];
    explanations.iter().find_map(|it| it(&scene))
}

fn slip(place: Range<usize>, cause: impl Into<String>, cure: impl Into<String>) -> Option<Slip> {
    Some(Slip {
        place,
        cause: cause.into(),
        cure: cure.into(),
    })
}

impl Scene<'_> {
    /// The tokens since the last `;`, the nearest first.
    fn statement(&self) -> impl Iterator<Item = &Token<'_>> {
        self.before.iter().rev().take_while(|it| it.text != ";")
    }

    fn double_quotes(&self) -> Option<Slip> {
        let inner = self.found.text.strip_prefix('"')?.strip_suffix('"')?;
        if inner.len() % 8 == 0 && inner.bytes().all(|it| it.is_ascii_hexdigit()) {
            return None;
        }
        let first_line = inner.lines().next().unwrap_or_default();
        slip(
            self.found.range(),
            "double quotes hold only encoded text, with eight hexadecimal digits for each character",
            format!(
                "write it in single quotes: '{}'",
                first_line.replace('\'', "''")
            ),
        )
    }

    /// The grammar may have taken its first character for a token of its own.
    fn foreign_symbol(&self) -> Option<Slip> {
        let starts = self.before.last().into_iter().chain([&self.found]);
        for start in starts.map(|it| it.start) {
            let is_there = |symbol: &str| {
                self.folded[start..].starts_with(symbol) && start + symbol.len() > self.found.start
            };
            if let Some((symbol, cure)) = FOREIGN.iter().find(|it| is_there(it.0)) {
                let cause = format!("EXPRESS has no `{symbol}`");
                return slip(start..start + symbol.len(), cause, *cure);
            }
        }
        None
    }

    /// The grammar may have taken the word for what it is, and failed just after.
    fn reserved_word(&self) -> Option<Slip> {
        let is_declared = |before: Option<&Token>, word: Token, after: Option<&Token>| {
            let is_before = |texts| before.is_some_and(|it| it.is_any(texts));
            let is_after = |texts| after.is_some_and(|it| it.is_any(texts));
            let starts_member = is_before(&[";", ",", "(", "LOCAL"]) || is_before(&SECTIONS);
            let is_member = starts_member && is_after(&[":", ",", ")"]);
            word.is_keyword() && !word.is_any(&["OTHERWISE", "SELF"]) && is_member
        };
        let word = match self.before {
            _ if is_declared(self.before.last(), self.found, self.after.first()) => self.found,
            [.., first, last] if is_declared(Some(first), *last, Some(&self.found)) => *last,
            _ => return None,
        };
        let written = &self.text[word.range()];
        slip(
            word.range(),
            format!("`{written}` is a reserved word, and cannot be a name"),
            format!(
                "choose another, such as `the_{}`",
                written.to_ascii_lowercase()
            ),
        )
    }

    fn section_out_of_order(&self) -> Option<Slip> {
        let rank = |token: &Token| SECTIONS.iter().position(|it| *it == token.text);
        let own = rank(&self.found)?;
        let pairs = self.before.windows(2).rev();
        let in_entity =
            pairs.take_while(|it| it[1].text != "ENTITY" && !it[1].text.starts_with("END"));
        let mut sections = in_entity.filter(|it| it[0].text == ";").map(|it| it[1]);
        let earlier = sections.find(|it| rank(it) >= Some(own))?.text;
        let word = self.found.text;
        if earlier == word {
            let cause = format!("a declaration has only one {word}");
            return slip(self.found.range(), cause, "list them all after the first");
        }
        slip(
            self.found.range(),
            format!("{word} must come before {earlier}"),
            "the order is: explicit attributes, DERIVE, INVERSE, UNIQUE, WHERE",
        )
    }

    fn missing_brackets(&self) -> Option<Slip> {
        if !self.found.is_any(&COMPARISONS) {
            return None;
        }
        let mut depth = 0;
        let mut connective = None;
        for token in self.statement() {
            match token.text {
                ")" | "]" | "}" => depth += 1,
                "(" | "[" | "{" | "|" | "," if depth == 0 => return None,
                "(" | "[" | "{" => depth -= 1,
                "AND" | "OR" | "XOR" if depth == 0 => connective = Some(token.text),
                _ if depth == 0 && token.is_any(&COMPARISONS) => {
                    let Some(word) = connective else {
                        let cure =
                            "write a range as `{0 < x < 5}`, or join two comparisons with AND";
                        return slip(self.found.range(), "comparisons cannot be chained", cure);
                    };
                    return slip(
                        self.found.range(),
                        format!("{word} binds more tightly than a comparison"),
                        format!("put each comparison in brackets: `(x > 0) {word} (x < 5)`"),
                    );
                }
                _ => {}
            }
        }
        None
    }

    fn equals_for_assignment(&self) -> Option<Slip> {
        let declares_type = self.statement().any(|it| it.text == "TYPE");
        let follows_target =
            self.before.last()?.ends_operand() || self.statement().any(|it| it.text == ":");
        if self.found.text != "=" || declares_type || !follows_target {
            return None;
        }
        slip(
            self.found.range(),
            "`=` compares, and gives no value to anything",
            "write `:=`",
        )
    }
}
