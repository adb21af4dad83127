//! The flags by which CI gates on `diff` and `check`, and `fmt`.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

const OLD: &str = "SCHEMA s;\nENTITY a;\n  x : REAL;\n  gone : REAL;\nEND_ENTITY;\nEND_SCHEMA;\n";
const RULED: &str = "SCHEMA s;\nENTITY a;\n  x : REAL;\n  gone : REAL;\nWHERE\n  w : x + 'a' > 0;\nEND_ENTITY;\nEND_SCHEMA;\n";
const SHORTER: &str = "SCHEMA s;\n\nENTITY a;\n  x : REAL;\nEND_ENTITY;\nEND_SCHEMA;\n";

struct Folder(TempDir);

struct Ran {
    code: i32,
    output: String,
    messages: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in [("old", OLD), ("ruled", RULED), ("shorter", SHORTER)] {
            folder.write(name, text);
        }
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_expressgen"));
        let output = command
            .current_dir(&self.0)
            .args(arguments.split(' '))
            .output()
            .unwrap();
        Ran {
            code: output.status.code().unwrap(),
            output: String::from_utf8(output.stdout).unwrap(),
            messages: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --format json")).output).unwrap()
    }

    fn formatted(&self, content: impl AsRef<[u8]>) -> Vec<u8> {
        self.write("loose", content);
        assert_eq!(self.run("fmt loose").code, 0);
        assert_eq!(
            self.run("fmt --check loose").code,
            0,
            "a second run changes it"
        );
        self.read("loose")
    }
}

#[test]
fn a_gate_can_let_pass_what_only_may_break() {
    let folder = Folder::new();
    let code = |new, flag| {
        folder
            .run(&format!("diff old {new} --fail-on upgrade{flag}"))
            .code
    };
    let strict = " --fail-at breaks";
    assert_eq!(
        [
            code("ruled", ""),
            code("ruled", strict),
            code("shorter", strict)
        ],
        [1, 0, 1]
    );
}

#[test]
fn accepted_changes_pass_and_others_do_not() {
    let folder = Folder::new();
    folder.write(
        "accepted",
        folder.run("diff old shorter --format accepted").output,
    );
    assert_eq!(
        folder
            .run("diff old shorter --fail-on any --accept accepted")
            .code,
        0
    );
    assert_eq!(
        folder.json("diff old shorter --accept accepted")["changes"][0]["accepted"],
        true
    );

    let stale = folder.run("diff old ruled --fail-on any --accept accepted");
    assert_eq!(stale.code, 1);
    assert!(
        stale.messages.contains("no such change\n --> accepted:1:1"),
        "{}",
        stale.messages
    );

    folder.write("accepted", "# Why.\natribute-removed a.gone");
    let misspelt = folder.run("diff old shorter --accept accepted");
    assert!(
        misspelt.code == 1
            && misspelt
                .messages
                .contains("did you mean `attribute-removed`?")
    );
}

#[test]
fn each_change_has_its_file_and_line() {
    let folder = Folder::new();
    let place = |new| {
        let change = &folder.json(&format!("diff old {new}"))["changes"][0];
        json!([change["file"], change["line"]])
    };
    assert_eq!(
        [place("ruled"), place("shorter")],
        [json!(["ruled", 6]), json!(["old", 4])]
    );
    let annotation = folder.run("diff old shorter --format github").output;
    assert!(
        annotation
            .starts_with("::error file=shorter,line=3,title=attribute-removed a.gone::removed;")
    );
    assert_eq!(annotation.lines().count(), 1);
}

#[test]
fn only_the_new_schema_s_own_warnings_are_listed() {
    let folder = Folder::new();
    folder.write("moved", RULED.replace("ENTITY a", "\n\nENTITY a"));
    let count = |pair| {
        folder.json(&format!("diff {pair}"))["new_warnings"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(
        ["old ruled", "ruled old", "ruled moved"].map(count),
        [1, 0, 0]
    );
    for format in ["text", "markdown", "html", "summary", "github"] {
        assert!(
            folder
                .run(&format!("diff old ruled --format {format}"))
                .output
                .contains("cannot take")
        );
    }
}

#[test]
fn a_summary_of_thousands_of_changes_fits_in_a_comment() {
    let folder = Folder::new();
    let entities: String = (0..3000)
        .map(|it| format!("ENTITY e{it}; END_ENTITY;"))
        .collect();
    folder.write(
        "large",
        OLD.replace("END_SCHEMA", &(entities + "END_SCHEMA")),
    );
    let summary = folder.run("diff large old --format summary").output;
    assert!(summary.len() < 65_536 && summary.ends_with("- and 2960 more\n"));
}

#[test]
fn the_verdict_on_rust_can_be_hidden() {
    let folder = Folder::new();
    folder.write("renamed", OLD.replace("gone", "here"));
    assert_eq!(folder.run("diff old renamed --fail-on any").code, 1);
    for format in ["text", "markdown", "html", "json", "summary"] {
        let ran = folder.run(&format!(
            "diff old renamed --fail-on any --no-api --format {format}"
        ));
        assert!(ran.code == 0 && !ran.output.contains("api"), "{format}");
    }
}

#[test]
fn a_name_that_neither_schema_has_is_an_error() {
    let folder = Folder::new();
    assert_eq!(folder.run("diff old old --only a.x").code, 0);
    let ran = folder.run("diff old shorter --only aa");
    assert!(ran.code == 2 && ran.messages.contains("did you mean `a`?"));
}

#[test]
fn warnings_can_be_denied_or_kept_quiet() {
    let folder = Folder::new();
    let quiet = folder.run("check ruled --quiet");
    assert_eq!(
        (quiet.code, quiet.output + &quiet.messages),
        (0, String::new())
    );
    assert_eq!(folder.run("check old --deny-warnings").code, 0);
    assert_eq!(
        folder.run("check ruled --deny-warnings --format json").code,
        1
    );
    assert_eq!(
        folder
            .run("generate ruled --out crate --name small --deny-warnings")
            .code,
        1
    );
    assert!(!folder.0.path().join("crate").exists());

    let warning = &folder.json("check ruled")["diagnostics"][0];
    assert_eq!(
        json!([
            warning["severity"],
            warning["file"],
            warning["line"],
            warning["column"]
        ]),
        json!(["warning", "ruled", 6, 7])
    );
}

#[test]
fn fmt_lays_out_code_and_keeps_remarks_where_they_are() {
    let loose = "schema s;type t=list[1:?]of real;where w:sizeof(self)>- -1;end_type;\n\n\n\
        -- Above.\nentity a; x:optional t; -- Behind.\n(* Before. *) y:string(3);end_entity;\n\
        entity b; z : t; end_entity; -- @outline\n\
        function f(p:generic:g):logical;local i:integer:=-1;end_local;\n\
        case i of 1:return('a  --b'<>'');otherwise:begin\n-- Last.\nend;end_case;\n\
        if(i in[0:2])and\n(p[1:2]=?)then i:=i-1;else return(true);end_if;end_function;end_schema;";
    let neat = "SCHEMA s;
TYPE t = LIST [1:?] OF REAL;
WHERE
  w : sizeof(SELF) > - -1;
END_TYPE;

-- Above.
ENTITY a;
  x : OPTIONAL t; -- Behind.
  (* Before. *) y : STRING(3);
END_ENTITY;

ENTITY b; z : t; END_ENTITY; -- @outline
FUNCTION f (p : GENERIC:g) : LOGICAL;
  LOCAL
    i : INTEGER := -1;
  END_LOCAL;
  CASE i OF
    1 : RETURN ('a  --b' <> '');
    OTHERWISE : BEGIN
      -- Last.
    END;
  END_CASE;
  IF (i IN [0 : 2]) AND
    (p[1:2] = ?) THEN
    i := i - 1;
  ELSE
    RETURN (true);
  END_IF;
END_FUNCTION;

END_SCHEMA;
";
    assert_eq!(
        String::from_utf8(Folder::new().formatted(loose)).unwrap(),
        neat
    );
}

#[test]
fn fmt_keeps_the_encoding_and_the_line_ends() {
    let folder = Folder::new();
    let loose = "schema s; -- Größe\u{a0}!\r\nend_schema;";
    let neat = "SCHEMA s; -- Größe\u{a0}!\r\nEND_SCHEMA;\r\n";
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
    ];
    for encode in encodings {
        assert_eq!(folder.formatted(encode(loose)), encode(neat));
    }
}

#[test]
fn fmt_leaves_a_broken_file_alone_and_goes_on() {
    let folder = Folder::new();
    folder.write("broken", "schema s; entity a end_schema;");
    let checked = folder.run("fmt --check old");
    assert_eq!(
        (checked.code, &*checked.output),
        (1, "old:6: not formatted\n")
    );
    assert_eq!(folder.read("old"), OLD.as_bytes());

    assert_eq!(folder.run("fmt broken old").code, 1);
    assert_eq!(folder.read("broken"), b"schema s; entity a end_schema;");
    assert_eq!(folder.run("fmt --check old").code, 0);
}
