//! The check, through its public API, on small files of our own.

mod facets;
mod reading;
mod reports;

use ifc_ids::{Checked, Ids, Outcome};
use ifc_materials::AnyModel;

/// `<name>` with a simple value, or with a restriction if `value` is XML.
fn parameter(name: &str, value: &str) -> String {
    if value.starts_with('<') {
        format!("<{name}><xs:restriction>{value}</xs:restriction></{name}>")
    } else {
        format!("<{name}><simpleValue>{value}</simpleValue></{name}>")
    }
}

fn entity(name: &str) -> String {
    format!("<entity>{}</entity>", parameter("name", name))
}

fn specification(applicability: &str, requirements: &str) -> String {
    format!(
        "<specification name='Test' ifcVersion='IFC4'>\n<applicability>{applicability}</applicability>\n\
         <requirements>{requirements}</requirements></specification>"
    )
}

fn document(specifications: &str) -> String {
    format!(
        "<ids xmlns:xs='http://www.w3.org/2001/XMLSchema'><specifications>{specifications}</specifications></ids>"
    )
}

fn ids(specifications: &str) -> Ids {
    Ids::parse(document(specifications).as_bytes()).unwrap()
}

fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{records}\nENDSEC;END-ISO-10303-21;"
    )
}

fn checked(ids: &Ids, schema: &str, records: &str) -> Checked {
    ids.check(&AnyModel::parse(file(schema, records)).unwrap(), "a.ifc")
}

const WALL: &str = "#1=IFCWALL('0123456789abcdefghijkl',$,'North',$,$,$,$,$,$);";

/// How [`WALL`] fares with these further records.
fn of_wall(requirements: &str, records: &str) -> Outcome {
    let ids = ids(&specification(&entity("IFCWALL"), requirements));
    checked(&ids, "IFC4", &format!("{WALL}{records}"))
        .outcomes
        .remove(0)
}
