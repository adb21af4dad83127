//! What it does to a folder.

use std::fs;

use end_to_end::refusal;
use expressgen::{Error, Package};

use crate::{Folder, SMALL};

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
