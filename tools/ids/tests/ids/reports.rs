//! Each format, with text that tries to be markup.

use std::io::{Cursor, Read};

use ifc_ids::{Format, Report};
use quick_xml::Reader;
use quick_xml::events::Event;
use serde_json::{Value, json};

use super::{WALL, checked, entity, ids, specification};

fn rendered(format: Format) -> Vec<u8> {
    let hostile = specification(&entity("IFCWALL"), "<material/>")
        .replace("Test", "&lt;/title&gt;&lt;script&gt;");
    let ids = ids(&(hostile + &specification(&entity("IFCWALL"), "")));
    let wall = WALL.replace("North", "<script>]]>\\X\\1B[2J");
    let models = [
        checked(&ids, "IFC4", &wall),
        checked(&ids, "IFC4", &format!("{wall}#2=IFCSLAB(#7);")),
    ];
    Report::new(&ids, "a.ids", &models).render(format).unwrap()
}

/// The names of the elements of a document, which must be well formed.
fn elements(xml: &str) -> Vec<String> {
    assert!(!xml.contains('\u{1b}'));
    let mut reader = Reader::from_str(xml);
    let mut names = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) => names.push(tag.name().into_inner().to_owned()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn json_adds_up_the_models() {
    let report: Value = serde_json::from_slice(&rendered(Format::Json)).unwrap();
    let brief = |it: &Value| json!([it["status"], it["applicable"], it["failed"]]);
    let specifications = report["specifications"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(specifications.iter().map(brief)),
        [json!(["fail", 2, 2]), json!(["pass", 2, 0])]
    );
    assert_eq!(
        specifications[0]["failures"][0]["global_id"],
        "0123456789abcdefghijkl"
    );
    assert_eq!(
        report["models"][1]["findings"][0]["line"], 2,
        "a damaged model says so"
    );
}

#[test]
fn text_and_html_keep_text_as_text() {
    let text = String::from_utf8(rendered(Format::Text)).unwrap();
    assert!(
        text.contains("must have a material, but it has no material") && !text.contains('\u{1b}')
    );
    assert!(text.ends_with("Passed: 1 of 2 specifications. 1 error in the IFC itself.\n"));
    let page = String::from_utf8(rendered(Format::Html)).unwrap();
    assert_eq!(page.matches("<script>").count(), 1);
}

#[test]
fn junit_has_a_test_for_each_specification_and_model() {
    let names = elements(&String::from_utf8(rendered(Format::Junit)).unwrap());
    let count = |name| names.iter().filter(|it| *it == name).count();
    assert_eq!(
        ["testsuite", "testcase", "failure", "script"].map(count),
        [2, 5, 3, 0]
    );
}

#[test]
fn bcf_selects_what_fails() {
    let mut archive = zip::ZipArchive::new(Cursor::new(rendered(Format::Bcf))).unwrap();
    let mut names = Vec::new();
    for position in 0..archive.len() {
        let mut xml = String::new();
        archive
            .by_index(position)
            .unwrap()
            .read_to_string(&mut xml)
            .unwrap();
        names.extend(elements(&xml));
    }
    let count = |name| names.iter().filter(|it| *it == name).count();
    assert_eq!(
        ["Version", "Topic", "Component", "script"].map(count),
        [1, 3, 2, 0]
    );
}
