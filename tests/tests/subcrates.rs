//! Large schemas become crates of their own, and a program cannot tell.

use end_to_end::ScratchCrate;
use expressgen::{Generator, Package};

/// Two versions of a schema, with so many entities in each.
fn generator(scratch: &ScratchCrate, entities: usize) -> Generator {
    let declarations: String = (1..entities)
        .map(|number| format!("ENTITY filler{number}; END_ENTITY;\n"))
        .collect();
    let schema = |name| {
        format!(
            "SCHEMA {name};\nENTITY bin; size : INTEGER; WHERE fits : size < 9; END_ENTITY;\n\
             {declarations}END_SCHEMA;\n"
        )
    };
    Generator::new().schema(scratch.write("two.exp", &(schema("first") + &schema("runtime"))))
}

fn has_subcrates(generator: &Generator, package: &Package) -> bool {
    let output = generator.generate(package).unwrap();
    output.files().any(|(path, _)| path.starts_with("crates/"))
}

#[test]
fn only_a_large_crate_that_stands_alone_is_split() {
    let scratch = ScratchCrate::new(env!("CARGO_TARGET_TMPDIR"), "unsplit");
    let package = Package::new("any", "unwritten");
    assert!(!has_subcrates(&generator(&scratch, 499), &package));
    let large = generator(&scratch, 500);
    assert!(has_subcrates(&large, &package));
    assert!(!has_subcrates(&large, &package.clone().runtime("0.1")));
    assert!(!has_subcrates(&large, &package.workspace_member(true)));
}

#[test]
fn a_split_crate_has_the_same_names_and_features() {
    let scratch = ScratchCrate::new(env!("CARGO_TARGET_TMPDIR"), "split");
    scratch.generate(&generator(&scratch, 500));
    let program = r#"
        fn main() {
            let mut model = split::runtime::Model::new();
            model.insert(split::runtime::Bin::new(10));
            let sizes: Vec<_> = model.iter::<split::view::Bin>().map(|it| it.size()).collect();
            println!("{sizes:?} {:?}", model.validate()[0].rule);
        }"#;
    assert_eq!(scratch.run(program), "[Some(10)] Some(\"bin.fits\")\n");
    let narrow = scratch.cargo("check --lib --no-default-features --features first,serde");
    assert_eq!(String::from_utf8_lossy(&narrow.stderr), "");
}
