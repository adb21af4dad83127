//! Builds a small model with the generated types, and prints what is wrong with it.

include!(concat!(env!("OUT_DIR"), "/expressgen/mod.rs"));

use lending::{Book, Loan, Model};

fn overdue_loan() -> Model {
    let mut model = Model::new();
    let atlas = model.insert(Book::new("An Atlas of Rivers", "GEO-12"));
    model.insert(Loan {
        renewals: Some(3),
        ..Loan::new("A-1042", vec![atlas], 28)
    });
    model
}

fn main() -> expressgen_runtime::Result<()> {
    let model = overdue_loan();
    model.write(std::io::stdout())?;
    model
        .validate()
        .iter()
        .for_each(|finding| println!("{finding}"));
    Ok(())
}

#[test]
fn three_renewals_pass_the_limit() {
    let rules: Vec<_> = overdue_loan()
        .validate()
        .into_iter()
        .filter_map(|finding| finding.rule)
        .collect();
    assert_eq!(rules, ["loan.within_limit"]);
}
