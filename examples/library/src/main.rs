//! Builds a small model with the generated types, prints what is wrong with it, and moves it to
//! the schema's next version.

include!(concat!(env!("OUT_DIR"), "/expressgen/mod.rs"));

use expressgen_runtime::migrate::Options;
use lending::{Book, Loan, Model};

fn overdue_loan() -> expressgen_runtime::Result<Model> {
    let mut model = Model::new();
    let atlas = model.add(Book::new("An Atlas of Rivers", "GEO-12"))?;
    model.add(Loan {
        renewals: Some(3),
        ..Loan::new("A-1042", vec![atlas], 28)
    })?;
    Ok(model)
}

fn main() -> expressgen_runtime::Result<()> {
    let model = overdue_loan()?;
    model.write(std::io::stdout())?;
    for finding in model.validate() {
        println!("{finding}");
    }
    let upgrade = lending2::Model::migrate_from(&model, &Options::default())?;
    println!("{}", upgrade.report);
    Ok(())
}

#[test]
fn three_renewals_pass_the_limit() {
    let rules: Vec<_> = overdue_loan()
        .unwrap()
        .validate()
        .into_iter()
        .filter_map(|finding| finding.rule)
        .collect();
    assert_eq!(rules, ["loan.within_limit"]);
}

#[test]
fn the_upgrade_makes_a_member_and_adds_up_the_days() {
    let upgrade =
        lending2::Model::migrate_from(&overdue_loan().unwrap(), &Options::default()).unwrap();
    let model = upgrade.model.unwrap();
    let loan = model.iter::<view::Loan>().next().unwrap();
    assert_eq!(loan.borrower().and_then(|it| it.card()), Some("A-1042"));
    assert_eq!(loan.length_in_days(), Some(112));
    assert!(upgrade.report.is_clean());
}
