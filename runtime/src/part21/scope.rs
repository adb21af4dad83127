//! The scopes of Part 21's first edition: `#1=&SCOPE #2=A(); ENDSCOPE /#2/ B(#2);`.
//!
//! Their instances are read as any others. A file that is written anew has no scopes.

use std::ops::Range;

use super::number;
use super::value::{Fault, Lexer};
use crate::Severity;
use crate::store::{Problem, Record, Store};

const END: &str = "ENDSCOPE";

/// `#1=&SCOPE`, or `ENDSCOPE` with its list of exports.
pub struct Bracket {
    pub span: Range<usize>,
    /// The number of the instance that has the scope. `None` at its end.
    pub opens: Option<u64>,
}

/// A bracket, and what stands for it in a text without scopes.
#[derive(Clone)]
pub struct Replacement {
    pub span: Range<usize>,
    pub text: String,
}

#[cold]
pub fn ends_at(text: &[u8], at: usize) -> bool {
    let word = text.get(at..at + END.len());
    word.is_some_and(|word| word.eq_ignore_ascii_case(END.as_bytes()))
}

impl Lexer<'_> {
    /// Passes `ENDSCOPE`, and any `/#2,#3/` after it.
    pub fn scope_end(&mut self) -> Result<(), Fault> {
        if !self.eat_word(END) {
            return Err(Fault::Expected("a record, such as `#1=NAME(...);`"));
        }
        if self.skip_space() != b'/' {
            return Ok(());
        }
        self.at += 1;
        loop {
            self.expect(b'#', "an instance to export")?;
            let (_, end) = number::instance_number(self.text, self.at)
                .ok_or(Fault::Expected("an instance number of at most 64 bits"))?;
            self.at = end;
            if !self.eat(b',') {
                return self.expect(b'/', "`,` or `/`");
            }
        }
    }
}

/// Gives each record that ends a scope the number from its opening.
pub fn pair(store: &mut Store, brackets: Vec<Bracket>) -> Vec<Replacement> {
    if let Some(first) = brackets.first() {
        let message =
            "the instances of a scope are read as plain ones, and a changed file has no scopes";
        let problem = Problem::syntax(Severity::Warning, first.span.start, message);
        store.problems.push(problem);
    }
    let mut open = Vec::new();
    let mut replacements = Vec::new();
    for Bracket { span, opens } in brackets {
        if let Some(id) = opens {
            open.push((id, span));
        } else if let Some((id, opening)) = open.pop() {
            renumber(store, span.start, id);
            replacements.push(Replacement {
                span: opening,
                text: String::new(),
            });
            replacements.push(Replacement {
                span,
                text: format!("#{id}="),
            });
        } else {
            report(store, span, "this ENDSCOPE closes nothing");
        }
    }
    for (_, span) in open {
        report(store, span, "this scope has no ENDSCOPE");
    }
    replacements.sort_by_key(|it| it.span.start);
    replacements
}

fn renumber(store: &mut Store, offset: usize, id: u64) {
    let Ok(index) = store
        .records
        .binary_search_by_key(&Some(offset), Record::offset)
    else {
        return;
    };
    let old = store.records[index];
    let values = store.cells_of(&old).to_vec();
    let mut new = Record::new(&mut store.arena, id, old.kind, &values, Some(offset));
    new.set_state(old.state());
    store.records[index] = new;
}

fn report(store: &mut Store, span: Range<usize>, message: &str) {
    let problem = Problem::syntax(Severity::Error, span.start, message);
    store.problems.push(problem.skipping(span));
}
