//! Every format keeps a model's text as text, and says what is missing.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use ifc_takeoff::{Format, Key, Report};

use crate::{product, takeoff};

/// Two walls of one oddly named material, of which one has no volume.
fn rendered(format: Format) -> Vec<u8> {
    let records = r"#30=IFCMATERIAL('=1+1<script>\X\1B',$,$);#31=IFCRELASSOCIATESMATERIAL(@,$,$,(#100,#200),#30);#200=IFCWALL(@,$,$,$,$,$,$,$);";
    let found = takeoff(&(product(100, "IFCWALL", "$", "#7") + records));
    Report::new(&found, &[Key::Material])
        .render(format)
        .unwrap()
}

fn text(format: Format) -> String {
    String::from_utf8(rendered(format)).unwrap()
}

#[test]
fn text_and_page_mark_a_partial_total() {
    for shown in [text(Format::Text), text(Format::Html)] {
        assert!(
            shown.contains("8.000*") && shown.contains("With no volume: 1 of 2 elements."),
            "{shown}"
        );
    }
    assert!(!text(Format::Text).contains('\u{1b}'));
    let page = text(Format::Html);
    assert!(page.contains("=1+1&lt;script&gt;") && page.matches("<script").count() == 1);
    assert!(!page.contains("src=") && !page.contains("href="));
}

#[test]
fn spreadsheets_get_numbers_and_no_formula() {
    let csv = text(Format::Csv);
    assert_eq!(
        csv.lines().nth(1),
        Some("'=1+1<script>\u{1b},2,8,,,unknown,unknown,volume,1,2,2,0")
    );

    let mut book = Xlsx::new(Cursor::new(rendered(Format::Xlsx))).unwrap();
    assert_eq!(book.sheet_names(), ["Totals", "Rows", "Missing", "Gaps"]);
    let totals = book.worksheet_range("Totals").unwrap();
    assert!(matches!(&totals[(1, 0)], Data::String(name) if name.starts_with("=1+1")));
    assert_eq!(totals[(1, 2)], Data::Float(8.0));
    assert!(book.worksheet_formula("Totals").unwrap().is_empty());
}

#[test]
fn json_has_null_for_what_is_unknown() {
    let report: serde_json::Value = serde_json::from_slice(&rendered(Format::Json)).unwrap();
    let [known, unknown] = [&report["elements"][0], &report["elements"][1]];
    assert_eq!(
        [
            &known["volume"],
            &known["measured"],
            &known["parts"][0]["volume"]
        ],
        [8.0; 3]
    );
    for (holder, field) in [
        (known, "stated"),
        (&known["parts"][0], "mass"),
        (unknown, "volume"),
        (&unknown["parts"][0], "volume"),
    ] {
        assert_eq!(holder.get(field), Some(&serde_json::Value::Null), "{field}");
    }
    assert_eq!(report["totals"][0]["partial"][0], "volume");
    assert_eq!(report["missing"]["no_density"], 2);
}
