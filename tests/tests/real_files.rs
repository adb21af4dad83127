//! The forms that real Part 21 files take. Each is read, and written back byte for byte.

use end_to_end::{NONE, brief, file, refusal};
use ifc_materials::ifc4::*;
use ifc_materials::{AnyModel, ReadOptions, Severity};

const CLEAN: &str = "#1=IFCMATERIAL('Brick',$,$);\n#2=IFCMATERIALLAYER(#1,0.125,.T.,$,$,$,10);\n#3=IFCMATERIALLAYERSET((#2),$,$);";

fn read(bytes: impl Into<Vec<u8>>) -> Model {
    let bytes = bytes.into();
    let model = Model::parse(bytes.clone()).unwrap();
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    assert_eq!(written, bytes);
    model
}

fn records(records: &str) -> Model {
    read(file("IFC4", records))
}

fn content(model: &Model) -> Vec<(Ref, String, Vec<Data>)> {
    model
        .instances()
        .map(|it| {
            (
                it,
                model.entity_name(it).unwrap().to_owned(),
                model.values(it).unwrap(),
            )
        })
        .collect()
}

fn errors(model: &Model) -> Vec<String> {
    brief(
        &model
            .validate()
            .into_iter()
            .filter(|finding| finding.severity == Severity::Error)
            .collect::<Vec<_>>(),
    )
}

#[track_caller]
fn assert_same_as_clean(bytes: impl Into<Vec<u8>>) {
    let model = read(bytes);
    assert_eq!(
        (content(&model), model.problems()),
        (content(&records(CLEAN)), vec![])
    );
}

/// The name of a material that is spelled so, and the number of warnings. The string after it must be unharmed.
fn name_with(spelling: &[u8], options: &ReadOptions) -> (String, usize) {
    let text = file("IFC4", "#1=IFCMATERIAL('@','next',$);");
    let (before, after) = text.split_once('@').unwrap();
    let model = Model::parse_with(
        [before.as_bytes(), spelling, after.as_bytes()].concat(),
        options,
    )
    .unwrap();
    let material = model.get(Ref::<IfcMaterial>::new(1)).unwrap();
    assert_eq!(
        (material.description, errors(&model)),
        (Some("next".into()), vec![])
    );
    (material.name.0, model.problems().len())
}

fn name(spelling: impl AsRef<[u8]>) -> (String, usize) {
    name_with(spelling.as_ref(), &ReadOptions::default())
}

#[test]
fn any_line_ends_and_any_wrapping() {
    let text = file("IFC4", CLEAN);
    for end in ["\r\n", "\r", ""] {
        assert_same_as_clean(text.replace('\n', end));
    }
    assert_eq!(
        read(text.replace('\n', "\r")).line(Ref::<IfcMaterial>::new(3)),
        Some(10)
    );
    for width in 1..40 {
        let lines: Vec<_> = CLEAN
            .replace('\n', "")
            .as_bytes()
            .chunks(width)
            .map(|line| String::from_utf8(line.to_vec()).unwrap())
            .collect();
        assert_same_as_clean(file("IFC4", &lines.join("\r\n")));
    }
    assert_eq!(name("It'\n's \\X2\\00\r\nE9\\X0\\"), ("It's é".into(), 0));
}

#[test]
fn comments_anywhere_outside_strings() {
    let comment = "/* it's (#9=IFCMATERIAL('no',$,$);\n#8=X(); */";
    let commented = ["(", ",", "=", ";", ")"]
        .iter()
        .fold(file("IFC4", CLEAN), |text, mark| {
            text.replace(mark, &format!("\0{mark}\0"))
        });
    assert_same_as_clean(format!(
        "{comment}{}",
        commented.replace("2\0;\x001", "2;1").replace('\0', comment)
    ));
    assert_eq!(name("/* kept */"), ("/* kept */".into(), 0));
}

#[test]
fn every_escape_is_decoded() {
    let cases = [
        (r"a''b\\c", r"a'b\c"),
        (r"\S\D\X\e9", "Äé"),
        (r"\PE\\S\P\PA\\S\P", "аÐ"),
        (r"\X2\30b330F3\X0\", "コン"),
    ];
    let more = [
        (r"\X2\D83DDE00\X0\\X4\0001F600\X0\", "😀😀"),
        (r"a\S\'b", "a§b"),
        (r"a\S\'", "a§"),
        (r"\S\''b", "§b"),
        (r"\X2\00E9\X0\\S\'x", "é§x"),
    ];
    for (spelling, text) in cases.into_iter().chain(more) {
        assert_eq!(name(spelling), (text.into(), 0), "{spelling}");
    }
}

#[test]
fn broken_escapes_keep_their_text() {
    let cases = [
        (r"C:\temp\new", r"C:\temp\new"),
        (r"dir\", r"dir\"),
        (r"a\X2\\X0\b", r"a\X2\\X0\b"),
        (r"\X2\00E900", "é00"),
        (r"\X2\D83D\X0\", r"\X2\D83D\X0\"),
    ];
    for (spelling, text) in cases {
        assert_eq!(name(spelling), (text.into(), 1), "{spelling}");
    }
}

#[test]
fn a_broken_escape_spoils_no_other() {
    let cases = [
        (r"\X2\00E400\X0\\X2\00F6\X0\ wall", "äö wall"),
        (r"\X2\FEFF30B300\X0\\X2\FEFF30F300\X0\", "コン"),
        (r"\X4\000000E400\X0\\X\F6", "äö"),
        (r"\X2\00E4F\X0\\X2\00F6\X0\", "äFö"),
        (r"\X2\wall\X0\\X2\00F6\X0\", r"\X2\wall\X0\ö"),
        (r"\X2\00E4\X2\00F6\X0\", "äö"),
        (r"\X2\00E4\X0\X2\00F6\X0\", "äö"),
        (r"\X0\\S\v", r"\X0\ö"),
        (r"\X\\X2\00F6\X0\", r"\X\ö"),
        (r"C:\\X2\00F6\X0\", r"C:\ö"),
        (r"\X2\00E4D83D00F6\X0\", r"ä\X2\D83D\X0\ö"),
        (r"\X2\D83D\X0\\X2\DE00\X0\", "😀"),
    ];
    for (spelling, text) in cases {
        assert_eq!(name(spelling), (text.into(), 1), "{spelling}");
    }
}

#[test]
fn utf8_a_byte_order_mark_and_utf16() {
    assert_eq!(name("Béton 壁"), ("Béton 壁".into(), 0));
    let text = file("IFC4", CLEAN);
    for mark in ["\u{feff}", ""] {
        assert_same_as_clean(format!("{mark}{text}"));
        for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same_as_clean(
                format!("{mark}{text}")
                    .encode_utf16()
                    .flat_map(to_bytes)
                    .collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
fn raw_8_bit_text() {
    assert_eq!(name(b"B\xE9ton \x80"), ("Béton €".into(), 1));
    let japanese = ReadOptions::default().encoding("Shift-JIS").unwrap();
    assert_eq!(
        name_with(b"\x95\x5C\x95\xC7\x83\x5C", &japanese),
        ("表壁ソ".into(), 0),
        "a second byte that looks like a backslash"
    );
    assert_eq!(
        refusal(ReadOptions::default().encoding("klingon")),
        "`klingon` is no 8-bit encoding; try windows-1251 or shift_jis"
    );
}

#[test]
fn lower_case_and_spaces() {
    assert_same_as_clean(
        file("IFC4", CLEAN)
            .to_lowercase()
            .replace("brick", "Brick")
            .replace('=', " =\t"),
    );
}

#[test]
fn loosely_spelled_numbers() {
    for (spelling, value, warnings) in [
        ("1", 1.0, 1),
        ("1e-3", 0.001, 1),
        (".5", 0.5, 1),
        ("+2.", 2.0, 0),
        ("2.5E+1", 25.0, 0),
    ] {
        let model = records(&CLEAN.replace("0.125", spelling).replace(".T.", "$"));
        assert_eq!(
            *model
                .get(Ref::<IfcMaterialLayer>::new(2))
                .unwrap()
                .layer_thickness,
            value
        );
        assert_eq!(
            (model.validate().len(), errors(&model)),
            (warnings, vec![]),
            "{spelling}"
        );
    }
}

#[test]
fn a_number_that_is_none_keeps_its_slot() {
    for spelling in ["-1.#IND", "nan.", "inf.", "1.E999", "99999999999999999999"] {
        let model = records(&CLEAN.replace("0.125", spelling));
        let layer = Ref::<IfcMaterialLayer>::new(2);
        assert!(
            matches!(&errors(&model)[..], [error] if error.starts_with(&format!("#2 `{spelling}` is no"))),
            "{spelling}"
        );
        assert_eq!(model.attribute::<i64>(layer, "Priority").unwrap(), 10);
        assert_eq!(
            refusal(model.write_normalized(Vec::new())),
            format!(
                "normalizing would lose text that could not be read: {}",
                model.problems()[0]
            )
        );
    }
    let mut model = Model::new();
    model.insert(IfcMaterialLayer::new(f64::NAN));
    assert_eq!(
        model.write(Vec::new()).unwrap_err().to_string(),
        "#1 IfcMaterialLayer.LayerThickness: Part 21 cannot hold `NaN`"
    );
}

#[test]
fn a_decimal_comma_is_named() {
    for damaged in [
        CLEAN.replace("0.125", "0,125"),
        "#2=IFCPROPERTYSINGLEVALUE('a',$,IFCREAL(1,5),$);".to_owned(),
    ] {
        assert!(
            errors(&records(&damaged))
                .iter()
                .any(|error| error.starts_with("#2") && error.contains("decimal comma")),
            "{damaged}"
        );
    }
}

#[test]
fn large_unordered_and_forward_numbers() {
    for large in [7_713_823_082, i64::MAX as u64] {
        let mut model = records(&format!(
            "#5=IFCMATERIALLIST((#{large}));\n#{large}=IFCMATERIAL('a',$,$);"
        ));
        assert_eq!(
            (
                model.get(Ref::<IfcMaterialList>::new(5)).unwrap().materials,
                model.validate()
            ),
            (vec![Ref::new(large)], vec![])
        );
        model.insert(IfcMaterial::new("b"));
        assert_eq!(
            read(end_to_end::text(&model)).all::<IfcMaterial>().count(),
            2
        );
    }
}

#[test]
fn a_repeated_number_and_a_reference_to_nothing() {
    let model =
        records("#1=IFCMATERIAL('a',$,$);\n#1=IFCMATERIAL('b',$,$);\n#2=IFCMATERIALLIST((#1,#7));");
    let expected = [
        "#1 #1 is defined on line 8 and again on line 9; references go to the first",
        "#2 Materials refers to #7, which the model does not have",
    ];
    assert_eq!(errors(&model), expected);
}

#[test]
fn wrong_counts_and_values_stay_within_their_instance() {
    let cases = [
        (
            "$,$,$,101)",
            "$,$,$,101,$)",
            "#2 the record has 8 attributes, and needs 7",
        ),
        (
            "0.125",
            "$",
            "#2 LayerThickness is required, and is unset ($)",
        ),
        (
            "(#1,",
            "(*,",
            "#2 Material is `*`, which is only for derived attributes; an unset value is `$`",
        ),
        (
            "(#1,",
            "(#3,",
            "#2 Material needs IfcMaterial, found #3 IfcMaterialLayerSet",
        ),
    ];
    for (sound, damaged, error) in cases {
        let model = records(&CLEAN.replace(",10)", ",101)").replace(sound, damaged));
        assert_eq!(
            errors(&model),
            [error, "#2 IfcMaterialLayer.NormalizedPriority"]
        );
        assert_eq!(
            model
                .attribute::<Logical>(Ref::<IfcMaterialLayer>::new(2), "IsVentilated")
                .unwrap(),
            Logical::True
        );
    }
    assert_eq!(
        errors(&records("#1=IFCMATERIAL('a');")),
        ["#1 the record has 1 attributes, and needs 3"]
    );
    assert_eq!(
        errors(&records(&CLEAN.replace("((#2)", "(#2"))),
        ["#3 MaterialLayers needs LIST OF IfcMaterialLayer, found #2 IfcMaterialLayer"]
    );
}

#[test]
fn a_syntax_error_stays_within_its_record() {
    for damaged in ["'O'Brien',$,$);", "'open,$,$);", "'a',$,$)", "'a',($,$);"] {
        let model = records(&format!(
            "#1=IFCMATERIAL({damaged}\n#2=IFCMATERIAL('whole',$,$);\n#3=IFCMATERIALLIST((#1,#2));"
        ));
        let places: Vec<_> = model
            .validate()
            .iter()
            .map(|finding| finding.instance.map(Ref::id))
            .collect();
        assert_eq!(
            (places, model.get(Ref::<IfcMaterial>::new(2)).unwrap().name),
            (vec![Some(1)], "whole".into()),
            "{damaged}"
        );
    }
}

#[test]
fn a_careless_header_and_several_sections() {
    let text = file(
        "IFC4",
        &CLEAN.replacen('\n', "\nENDSEC;\nDATA(('more'),('IFC4'));\n", 1),
    );
    let model = read(text.replace("'','',(''),", "$,'',(),").replacen(
        "ENDSEC",
        "FILE_POPULATION('IFC4','all',$);\nENDSEC",
        1,
    ));
    let expected = [
        "FILE_NAME.name must be a string of up to 256 characters, found $",
        "FILE_NAME.author must be one or more strings of up to 256 characters, found ()",
    ];
    assert_eq!(
        (content(&model), model.header().len()),
        (content(&records(CLEAN)), 4)
    );
    assert_eq!(brief(&model.problems()), expected);
    assert_eq!(
        errors(&read(text.replace("FILE_NAME", "FILE_TITLE"))),
        ["the header has no FILE_NAME"]
    );
}

#[test]
fn header_records_out_of_order_repeated_or_invented() {
    let description = "FILE_DESCRIPTION((''),'2;1');\n";
    let text = file("IFC4", CLEAN);
    let ending_in =
        |text: &str, record: &str| text.replacen("ENDSEC", &format!("{record}ENDSEC"), 1);
    let cases = [
        (
            ending_in(&text.replace(description, ""), description),
            "FILE_DESCRIPTION must come before FILE_NAME",
        ),
        (
            text.replace("FILE_SCHEMA", "SECTION_LANGUAGE($,'de');FILE_SCHEMA"),
            "FILE_SCHEMA must come before SECTION_LANGUAGE",
        ),
        (
            ending_in(&text, "FILE_SCHEMA(('IFC2X3'));"),
            "FILE_SCHEMA is repeated, and only the first counts",
        ),
        (
            ending_in(&text, "FILE_COLOUR('red');"),
            "Part 21 has no header record FILE_COLOUR; a user's own is written !FILE_COLOUR",
        ),
    ];
    for (text, warning) in cases {
        let model = read(text);
        assert_eq!(brief(&model.problems()), [warning]);
        assert_eq!(errors(&model), NONE);
    }
    assert_same_as_clean(ending_in(&text, "!FILE_COLOUR('red');"));
}

#[test]
fn the_nearest_schema_reads_a_file_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let problems = |name: &str| {
        std::fs::write(folder.path().join("a.ifc"), file(name, "")).unwrap();
        AnyModel::open(folder.path().join("a.ifc")).map(|model| match model {
            AnyModel::Ifc2x3(model) => brief(&model.problems()),
            AnyModel::Ifc4(model) => brief(&model.problems()),
            AnyModel::Ifc4x3Add2(model) => brief(&model.problems()),
            _ => unreachable!(),
        })
    };
    let versions = [
        ("IFC4X3_ADD2", "IFC4X3 IFC4X3_ADD1 ifc4x3_tc1 IFC4X3_RC2"),
        ("IFC4", "IFC4X1 IFC4X2"),
        ("IFC2X3", "IFC2X3_FINAL IFC2X_FINAL"),
    ];
    for (nearest, names) in versions {
        for name in names.split(' ') {
            assert_eq!(
                problems(name).unwrap(),
                [format!(
                    "the file's schema is {name}; it was read as {nearest}"
                )]
            );
        }
        assert_eq!(
            problems(&format!(
                "{} {{ 1 0 10303 214 1 1 1 1 }}",
                nearest.to_lowercase()
            ))
            .unwrap(),
            NONE
        );
    }
    assert_eq!(
        refusal(problems("AUTOMOTIVE_DESIGN")),
        "the file's schema is AUTOMOTIVE_DESIGN; this reader knows IFC2X3, IFC4, IFC4X3_ADD2"
    );
}

#[test]
fn a_file_that_stops_early_is_never_a_success() {
    let text = file("IFC4", CLEAN);
    for length in text.find("#2=").unwrap()..text.len() - 1 {
        let model = read(&text[..length]);
        assert!(
            model
                .problems()
                .iter()
                .any(|problem| problem.severity == Severity::Error && problem.line.is_some()),
            "{length}"
        );
        assert_eq!(
            model.get(Ref::<IfcMaterial>::new(1)).unwrap().name,
            "Brick".into()
        );
    }
}

#[test]
fn other_formats_are_named() {
    let cases = [
        ("", "empty"),
        ("<?xml version='1.0'?><ifcXML/>", "ifcXML"),
        ("{\"header\":{}}", "IFC5"),
        ("<!DOCTYPE html><html>", "HTML"),
    ];
    for (text, word) in cases
        .into_iter()
        .chain([("version https://git-lfs.github.com/spec/v1\n", "Git LFS")])
    {
        assert!(
            Model::parse(text).unwrap_err().to_string().contains(word),
            "{word}"
        );
    }
}

#[test]
fn deep_brackets_end_in_a_message() {
    let model = records(&format!(
        "#1=X({}{});\n#2=IFCMATERIAL('a',$,$);",
        "(".repeat(100_000),
        ")".repeat(100_000)
    ));
    assert_eq!(
        (errors(&model), model.len()),
        (
            vec!["#1 brackets are nested past the limit of 128".to_owned()],
            2
        )
    );
}

/// Strings and comments full of what looks like records lie across every chunk's border.
#[test]
fn many_threads_read_and_find_what_one_does() {
    let decoy = "#7=IFCMATERIAL(''no'',$,$);\n".repeat(40);
    let record = |id: usize| {
        format!(
            "#{id}=IFCMATERIALLAYER($,{}.,$,$,'{decoy}',$,{});/*{decoy}*/\n",
            id % 3,
            id % 200
        )
    };
    let text = file(
        "IFC4",
        &(1..1200)
            .map(record)
            .chain((1200..20_000).map(|id| format!("#{id}=IFCMATERIALLIST((#{}));", id / 2)))
            .collect::<String>(),
    );
    let [one, many] = [1, 5].map(|threads| {
        let model =
            Model::parse_with(text.clone(), &ReadOptions::default().threads(threads)).unwrap();
        (
            content(&model),
            model
                .validate_with(&ifc_materials::ValidateOptions::default().threads(threads))
                .unwrap(),
        )
    });
    assert_eq!(one.0.len(), 19_999);
    assert!(one == many);
}
