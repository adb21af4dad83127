//! The generator's front end, its options and what it does to a folder.

use std::fs;
use std::path::PathBuf;

use end_to_end::refusal;
use expressgen::{Diagram, Error, Generator, Package};
use proptest::prelude::*;
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    fn schema(&self, content: impl AsRef<[u8]>) -> Generator {
        Generator::new().schema(self.file("s.exp", content))
    }

    /// The errors, or else the warnings, as a user sees them.
    fn report(&self, generator: Generator) -> String {
        let text = match generator.check() {
            Ok(report) => report
                .warnings
                .iter()
                .map(|warning| format!("{warning}\n\n"))
                .collect(),
            Err(error) => error.to_string(),
        };
        text.replace(&*self.path("").to_string_lossy(), "")
    }
}

fn report(schema: &str) -> String {
    let folder = Folder::new();
    folder.report(folder.schema(schema))
}

/// All generated files of the schemas' modules, joined.
fn code(generator: Generator) -> String {
    let output = generator
        .generate(&Package::new("test", "unwritten"))
        .unwrap();
    output
        .files()
        .filter(|(path, _)| path.starts_with("src/"))
        .map(|(_, text)| text)
        .collect()
}

const SMALL: &str = "SCHEMA s;\n-- Größe\u{a0}in €\nENTITY a;\n  x : REAL;\nWHERE\n  w : x >\n 0;\nEND_ENTITY;\nEND_SCHEMA;\n";

#[test]
fn syntax_errors_come_several_at_a_time() {
    insta::assert_snapshot!(report(
        "SCHEMA s;\nENTITY a;\n  x : REAL\n  y : REAL;\nEND_ENTITY;\nENTITY b;\n  x : OPTINAL REAL;\nEND_ENTITY;\nTYPE select = REAL; END_TYPE;\n\
         ENTITY c;\nWHERE\n  w : 1 + ;\nEND_ENTITY;\nFUNCTION f : REAL;\n  IF TRUE THEN RETURN (1);\nEND_FUNCTION;\nENTITY d;\nEND_ENTTY;\nEND_SCHEMA;"
    ));
}

#[test]
fn names_are_checked_with_near_misses() {
    insta::assert_snapshot!(report(
        "SCHEMA s;\nENTITY wall SUBTYPE OF (element);\n  height : lenght;\n  Height : REAL;\nINVERSE\n  hosts : SET OF door FOR hosst;\nWHERE\n  \
         tall : heigth > SIZEOFF(hosts) + half(1, 2);\nEND_ENTITY;\nENTITY element SUBTYPE OF (wall); END_ENTITY;\nENTITY door; host : wall; END_ENTITY;\n\
         TYPE Door = REAL; END_TYPE;\nTYPE length = length; END_TYPE;\nFUNCTION half (x : REAL) : REAL; ESCAPE; RETURN (SELF); END_FUNCTION;\nEND_SCHEMA;"
    ));
}

#[test]
fn rules_that_cannot_do_what_they_say_get_warnings() {
    insta::assert_snapshot!(report(
        "SCHEMA s;\nTYPE side = ENUMERATION OF (near, far); END_TYPE;\nTYPE tone = ENUMERATION OF (dark); END_TYPE;\n\
         ENTITY disk; name : STRING; at : side; next : disk;\nWHERE\n  a : 'S.DISC' IN TYPEOF(SELF);\n  b : 'OTHER.DISK' IN TYPEOF(SELF);\n  \
         c : SIZEOF(USEDIN(SELF, 'S.DISK.NXT')) = 0;\n  d : name = 1;\n  e : at <> tone.dark;\n  f : SIZEOF(name) > 0;\nEND_ENTITY;\nEND_SCHEMA;"
    ));
}

#[test]
fn a_missing_schema_or_import_is_named() {
    let folder = Folder::new();
    folder.file(
        "modules/deep/other.exp",
        "SCHEMA other; ENTITY point; END_ENTITY; END_SCHEMA;",
    );
    let user = || folder.schema("SCHEMA s; USE FROM other (piont); END_SCHEMA;");
    insta::assert_snapshot!(
        folder.report(user()) + &folder.report(user().include(folder.path("modules")))
    );
}

#[test]
fn a_supertype_that_is_imported_only_by_implication_gets_a_warning() {
    let base = "SCHEMA base; ENTITY item; name : STRING; END_ENTITY; ENTITY part SUBTYPE OF (item); END_ENTITY; END_SCHEMA;";
    let user = "SCHEMA s; USE FROM base (part); ENTITY kit; main : part; WHERE w : main\\item.name <> ''; END_ENTITY; END_SCHEMA;";
    assert!(
        report(&format!("{base}\n{user}"))
            .starts_with("warning: `item` is not imported here, and is taken from `base`")
    );
}

#[test]
fn schemas_in_one_file_may_import_each_other() {
    let both = "SCHEMA a; USE FROM b; ENTITY x; held : y; END_ENTITY; END_SCHEMA; SCHEMA b; REFERENCE FROM a (x); ENTITY y; held : x; END_ENTITY; END_SCHEMA;";
    let folder = Folder::new();
    assert_eq!(
        folder
            .schema(both)
            .check()
            .unwrap()
            .schemas
            .iter()
            .map(|schema| schema.entities)
            .collect::<Vec<_>>(),
        [2, 2]
    );
}

#[test]
fn encodings_and_line_ends_give_the_same_code() {
    let folder = Folder::new();
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{SMALL}")
            .encode_utf16()
            .flat_map(to_bytes)
            .collect::<Vec<_>>()
    };
    let windows = SMALL
        .chars()
        .map(|c| if c == '€' { 0x80 } else { c as u8 })
        .collect();
    let texts = [
        SMALL.replace('\n', "\r\n"),
        SMALL.replace('\n', "\r"),
        format!("\u{feff}{SMALL}"),
        format!("{SMALL}\u{1a}"),
    ]
    .map(String::into_bytes);
    let expected = code(folder.schema(SMALL));
    assert!(expected.contains("/// Größe in €"));
    for variant in
        texts
            .into_iter()
            .chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows])
    {
        assert_eq!(code(folder.schema(variant)), expected);
    }
}

#[test]
fn deep_or_endless_input_ends_in_a_message() {
    let rule = |expression: String| {
        format!("SCHEMA s; ENTITY a; WHERE w : {expression}; END_ENTITY; END_SCHEMA;")
    };
    let chain: String = (1..2000)
        .map(|number| format!("ENTITY e{number} SUBTYPE OF (e{}); END_ENTITY;", number - 1))
        .collect();
    let cases = [
        (
            rule(format!("{}1{}", "(".repeat(100_000), ")".repeat(100_000))),
            "nesting passes the limit of 200",
        ),
        (
            rule(format!("{}TRUE", "NOT ".repeat(100_000))),
            "passes the limit of 5000 operators",
        ),
        (
            rule(format!("1{} > 0", "+1".repeat(100_000))),
            "passes the limit of 5000 operators",
        ),
        (
            format!("SCHEMA s; TYPE t = {}REAL;", "LIST OF ".repeat(100_000)),
            "nesting passes the limit",
        ),
        (
            format!("SCHEMA s; {}", "(*".repeat(100_000)),
            "this remark is never closed",
        ),
        (
            format!("SCHEMA s; ENTITY e0; END_ENTITY; {chain} END_SCHEMA;"),
            "passes the limit of 500 supertypes",
        ),
    ];
    for (schema, message) in cases {
        assert!(report(&schema).contains(message), "{message}");
    }
    assert!(
        code(Folder::new().schema(rule(format!(
            "{}TRUE{}",
            "NOT (".repeat(190),
            ")".repeat(190)
        ))))
        .contains("fn w<'m>")
    );
}

#[test]
fn only_the_generator_s_own_files_are_replaced_or_removed() {
    let folder = Folder::new();
    let generate = |schema: &str| {
        folder
            .schema(schema)
            .generate(&Package::new("test", folder.path("out")))
    };
    assert!(generate(SMALL).unwrap().write().unwrap() > 5);
    assert_eq!(
        generate(SMALL).unwrap().write().unwrap(),
        0,
        "unchanged files are not written again"
    );

    let entity = folder.path("out/src/s/entities/a.rs");
    let copy = folder.path("out/src/s/entities/mine.rs");
    fs::copy(&entity, &copy).unwrap();
    let error = refusal(generate(&SMALL.replace("REAL", "REEL")));
    assert!(error.starts_with("error: unknown type `REEL`"), "{error}");
    assert!(entity.exists());
    let renamed = generate(&SMALL.replace("ENTITY a", "ENTITY b")).unwrap();
    assert!(renamed.stale().unwrap().contains(&entity));
    renamed.write().unwrap();
    assert_eq!((entity.exists(), copy.exists()), (false, true));

    folder.file("out/Cargo.toml", "# mine");
    assert!(
        generate(SMALL)
            .unwrap()
            .write()
            .unwrap_err()
            .to_string()
            .contains("Cargo.toml was not written by expressgen")
    );
    assert_eq!(
        (
            fs::read_to_string(folder.path("out/Cargo.toml")).unwrap(),
            entity.exists()
        ),
        ("# mine".to_owned(), false)
    );
}

#[test]
fn the_runtime_is_a_copy_a_path_a_url_or_a_version() {
    let folder = Folder::new();
    let dependency = |package: Package| {
        let output = folder.schema(SMALL).generate(&package)?;
        let manifest = output
            .files()
            .find(|(path, _)| *path == "Cargo.toml")
            .unwrap()
            .1;
        Ok::<_, Error>((
            manifest
                .lines()
                .find_map(|line| line.strip_prefix("expressgen-runtime = "))
                .unwrap()
                .to_owned(),
            output.files().any(|it| it.0 == "runtime/src/lib.rs"),
        ))
    };
    let package = || Package::new("test", "out");
    assert_eq!(
        dependency(package()).unwrap(),
        (
            r#"{ package = "test-runtime", path = "runtime" }"#.to_owned(),
            true
        )
    );
    let cases = [
        ("../runtime", r#"{ path = "../../runtime" }"#),
        ("file:///repo#v1", r#"{ git = "file:///repo", rev = "v1" }"#),
        ("0.1", r#"{ version = "0.1" }"#),
    ];
    for (location, expected) in cases {
        assert_eq!(
            dependency(package().runtime(location)).unwrap(),
            (expected.to_owned(), false)
        );
    }
    assert_eq!(
        refusal(dependency(package().runtime("nowhere"))),
        r#"the runtime "nowhere" is no folder with a Cargo.toml, no git URL and no version"#
    );
    let error = refusal(dependency(Package::new("My Crate", "out")));
    assert!(
        error.starts_with(r#""My Crate" cannot name a crate"#),
        "{error}"
    );
}

#[test]
fn a_manifest_says_what_it_is_given() {
    let folder = Folder::new();
    let package = Package::new("test", "unwritten")
        .version("1.2.0-rc.1")
        .description("Says \"a\"")
        .license("MIT")
        .repository("https://example.org/test");
    let output = folder.schema(SMALL).generate(&package).unwrap();
    let (_, manifest) = output
        .files()
        .find(|(path, _)| *path == "Cargo.toml")
        .unwrap();
    let lines = [
        r#"version = "1.2.0-rc.1""#,
        r#"description = 'Says "a"'"#,
        r#"license = "MIT""#,
        r#"repository = "https://example.org/test""#,
    ];
    for line in lines {
        assert!(manifest.lines().any(|own| own == line), "{manifest}");
    }
    let error = refusal(folder.schema(SMALL).generate(&package.version("1.2")));
    assert!(error.starts_with(r#""1.2" is no version"#), "{error}");
}

#[test]
fn windows_line_ends_make_no_file_stale() {
    let folder = Folder::new();
    let output = folder
        .schema(SMALL)
        .generate(&Package::new("test", folder.path("out")))
        .unwrap();
    for (path, text) in output.files() {
        assert!(!text.contains('\r'), "{path}");
        folder.file(&format!("out/{path}"), text.replace('\n', "\r\n"));
    }
    assert_eq!(output.write().unwrap(), 0);
}

#[test]
fn only_emits_what_the_named_entities_need_and_keeps_every_rule() {
    let own = || Generator::new().schema("../schema/ifc4.exp");
    let code = code(own().only(["ifcmateriallayer"]));
    let has = |name: &str| code.contains(&format!("pub struct {name} "));
    assert_eq!(
        [
            "IfcMaterialLayer",
            "IfcMaterial",
            "IfcMaterialDefinition",
            "IfcMaterialProfile"
        ]
        .map(has),
        [true, true, true, false]
    );
    assert_eq!(code.matches("::normalized_priority,").count(), 2);
    let error = own()
        .only(["IfcMaterialLayr"])
        .generate(&Package::new("test", "unwritten"))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "no entity is called `IfcMaterialLayr`; did you mean `IfcMaterialLayer`?"
    );
}

#[test]
fn added_rules_join_each_schema_with_or_without_a_schema_of_their_own() {
    let folder = Folder::new();
    let rule =
        "RULE few FOR (a); WHERE w : SIZEOF(QUERY(it <* a | 'ANY.A' IN TYPEOF(it))) < 3; END_RULE;";
    for rules in [
        rule.to_owned(),
        format!("SCHEMA firm; USE FROM s; {rule} END_SCHEMA;"),
    ] {
        let report = folder
            .schema(SMALL)
            .rules(folder.file("firm.exp", rules))
            .check()
            .unwrap();
        assert_eq!(
            (report.schemas[0].global_rules, report.warnings),
            (1, vec![])
        );
    }
}

#[test]
fn pages_of_both_layouts_become_clean_rustdoc() {
    let folder = Folder::new();
    folder.file("docs/Entities/Slab.md", "# Slab\n\nA _Slab_ has _Plies_ of _Ply_ [1].\n<!-- end -->\n\n> NOTE See https://example.org/a <b>here</b>.\n\n    let code = 1;\n\n\
        ![figure](a.png)\n\n## Attributes\n\n### Plies\nFrom the top:\n* first\n* second\n\n## Formal Propositions\n\n### Few\nAt most _three_.\n");
    folder.file("docs/Ply.md", "Ply\n===\nOne ply.\n\n> HISTORY\\S\\ New\n\n{ .change-v2}\n> CHANGE It''s thicker.\n\nAttribute definitions\n---\n\
        | Attribute | Description |\n|---|---|\n| Depth | Its depth.\\X\\0D* ''Thin'' -- below 1.\\X\\0D\\X\\0D{ .change-v2}\\X\\0D> NOTE In a _Slab_. |\n");
    let schema = folder.schema("SCHEMA s; ENTITY Slab; Plies : LIST OF Ply; WHERE Few : SIZEOF(Plies) <= 3; END_ENTITY; ENTITY Ply; Depth : REAL; END_ENTITY; END_SCHEMA;");
    let output = schema
        .docs(folder.path("docs"))
        .generate(&Package::new("test", "unwritten"))
        .unwrap();
    let lines = output
        .files()
        .filter(|(path, _)| path.starts_with("src/s/entities"))
        .flat_map(|(_, text)| text.lines());
    insta::assert_snapshot!(
        lines
            .filter(|line| line.contains("///") || line.trim().starts_with("pub "))
            .collect::<Vec<_>>()
            .join("\n")
    );
}

#[test]
fn a_faulty_edge_of_a_concept_is_named() {
    let folder = Folder::new();
    let edges = [
        "IfcMaterialLayer:Materal -> IfcMaterial",
        "IfcMaterialLayer:Material -> IfcProject",
        "IfcObject:IsTypedBy -> IfcRelDefinesByType:RelatingType",
        "IfcMaterialLayer -> No_Such_Template",
        "IfcMaterialLayer:Material -> IfcMaterial\nIfcProject:Name -> IfcLabel",
        "IfcMaterialLayer:Material => IfcMaterial",
    ];
    let check = |edge| {
        folder.report(
            Generator::new()
                .schema("../schema/ifc4.exp")
                .concepts(folder.file("c.md", format!("# Faulty\n\nconcept {{\n{edge}\n}}"))),
        )
    };
    insta::assert_snapshot!(edges.map(check).concat());
}

#[test]
fn diagrams_show_numbers_inverses_and_cardinalities() {
    let own = Generator::new().schema("../schema/ifc4.exp");
    let svg = Diagram::of_entity(&own, "ifcmateriallayer")
        .unwrap()
        .to_svg();
    for text in [
        "IfcMaterialLayerWithOffsets",
        "2. LayerThickness",
        "ToMaterialLayerSet",
        "[1:?]",
        "IfcNonNegativeLengthMeasure",
    ] {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }
    insta::assert_snapshot!(
        Diagram::of_concept(&own, "../schema/concepts/material-single.md")
            .unwrap()
            .to_dot()
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: prop::test_runner::RngSeed::Fixed(10303), failure_persistence: None, ..ProptestConfig::default() })]

    /// Swapping whole words keeps many mutants valid enough to reach the emitter.
    #[test]
    fn mutated_schemas_never_panic(name in prop::sample::select(&["algorithms", "inheritance", "types", "aggregates"]), swaps in prop::collection::vec(any::<[prop::sample::Index; 2]>(), 1..3)) {
        let text = fs::read_to_string(format!("fixtures/features/{name}.exp")).unwrap();
        let mut words: Vec<_> = text.as_bytes().chunk_by(|left, right| left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric()).collect();
        let names: Vec<_> = (0..words.len()).filter(|&at| words[at][0].is_ascii_lowercase() || words[at][0].is_ascii_digit()).collect();
        swaps.iter().for_each(|[to, from]| words[*to.get(&names)] = words[*from.get(&names)]);
        let folder = Folder::new();
        let outcome = folder.schema(words.concat()).generate(&Package::new("test", "unwritten").runtime("1"));
        prop_assert!(matches!(outcome, Ok(_) | Err(Error::Invalid(_))));
    }
}

#[test]
fn the_order_of_the_schemas_changes_no_view() {
    let views = |names: [&str; 2]| {
        let paths = names.map(|it| format!("../schema/{it}.exp"));
        let generator = paths.into_iter().fold(Generator::new(), Generator::schema);
        let output = generator
            .generate(&Package::new("ordered", "unwritten").runtime("1"))
            .unwrap();
        let files = output.files().map(|(path, text)| format!("{path:?}{text}"));
        Vec::from_iter(files.filter(|it| it.starts_with("\"src/view")))
    };
    let forward = views(["ifc2x3", "ifc4x3_add2"]);
    assert!(forward.len() > 100 && forward == views(["ifc4x3_add2", "ifc2x3"]));
}

#[test]
fn handwritten_views_are_never_left_out_in_silence() {
    let generator = Generator::new()
        .schema("../schema/ifc2x3.exp")
        .preset("ifc");
    let warnings = |generator: &Generator| {
        Vec::from_iter(
            generator
                .check()
                .unwrap()
                .warnings
                .into_iter()
                .map(|it| it.message),
        )
    };
    assert_eq!(
        warnings(&generator),
        [
            "the preset `ifc` leaves out its handwritten methods `ifc4`, since no schema has IfcMaterialConstituent"
        ]
    );
    assert!(warnings(&generator.only(["IfcWall"]))[0].contains("since `--only`"));
}
