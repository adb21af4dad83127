//! Drafts, requirements that can never hold, and bad input.

use ifc_ids::Ids;
use ifc_ids::Status::{Fail, Pass, Unchecked};

use super::{WALL, checked, document, entity, ids, parameter, specification};

fn attribute(name: &str, value: &str) -> String {
    format!(
        "<attribute>{}{}</attribute>",
        parameter("name", name),
        parameter("value", value)
    )
}

fn refusal(text: &str) -> String {
    Ids::parse(text.as_bytes()).unwrap_err().to_string()
}

#[test]
fn what_can_never_hold_is_located_and_stops_no_other_specification() {
    let wall = entity("IFCWALL");
    let typed = |name, value| {
        let names = parameter("propertySet", "S") + &parameter("baseName", "P");
        format!(
            "<property dataType='{name}'>{names}{}</property>",
            parameter("value", value)
        )
    };
    let pattern = |text: &str| attribute("Name", &format!("<xs:pattern value='{text}'/>"));
    for (applicability, requirement, status, words) in [
        (
            entity("IFCWAL"),
            String::new(),
            Fail,
            "line 2: error: this applies to nothing: IFC has no entity \"IFCWAL\"; did you mean IFCWALL?",
        ),
        (
            entity("IfcWall"),
            String::new(),
            Fail,
            "did you mean IFCWALL?",
        ),
        (
            entity("IFCELEMENT"),
            String::new(),
            Fail,
            "IFCELEMENT is abstract",
        ),
        (
            wall.clone(),
            entity("IFCSLAB"),
            Fail,
            "line 3: error: this can never hold",
        ),
        (
            wall.clone(),
            attribute("Nmae", "x"),
            Fail,
            "did you mean Name?",
        ),
        (
            wall.clone(),
            attribute("IsDefinedBy", "x"),
            Fail,
            "derived or inverse",
        ),
        (
            wall.clone(),
            attribute("PredefinedType", "shear"),
            Fail,
            "did you mean SHEAR?",
        ),
        (
            wall.clone(),
            attribute("OwnerHistory", "x"),
            Fail,
            "cannot compare",
        ),
        (
            wall.clone(),
            typed("IFCLABLE", "x"),
            Fail,
            "did you mean IFCLABEL?",
        ),
        (
            wall.clone(),
            typed("IFCBOOLEAN", "TRUE"),
            Fail,
            "in lower case",
        ),
        (
            wall.clone(),
            typed("IFCREAL", "1,5"),
            Fail,
            "write a number",
        ),
        (
            wall.clone(),
            typed(
                "IFCREAL",
                "<xs:minInclusive value='2'/><xs:maxInclusive value='1'/>",
            ),
            Fail,
            "nothing is",
        ),
        (
            wall.clone(),
            "<materal/>".to_owned(),
            Unchecked,
            "did you mean material?",
        ),
        (
            wall.clone(),
            "<material cardinalty='optional'/>".to_owned(),
            Unchecked,
            "did you mean cardinality?",
        ),
        (
            wall.clone(),
            attribute("Name", "<xs:totalDigits value='2'/>"),
            Unchecked,
            "no <totalDigits>",
        ),
        (wall.clone(), pattern("(a"), Unchecked, "unclosed group"),
        (
            wall.clone(),
            pattern("((a{999}){999}){999}"),
            Unchecked,
            "past the limit of 4 MiB",
        ),
        (
            wall.clone(),
            pattern(&format!("{}a{}", "(".repeat(999), ")".repeat(999))),
            Unchecked,
            "nested",
        ),
    ] {
        let ids = ids(&(specification(&applicability, &requirement) + &specification(&wall, "")));
        let remarks = Vec::from_iter(ids.all_remarks().map(ToString::to_string));
        assert!(
            matches!(&remarks[..], [only] if only.contains(words)),
            "{words}: {remarks:?}"
        );
        let statuses = checked(&ids, "IFC4", WALL)
            .outcomes
            .into_iter()
            .map(|it| it.status);
        assert_eq!(Vec::from_iter(statuses), [status, Pass], "{words}");
    }
}

#[test]
fn a_draft_is_read_as_far_as_it_is_clear() {
    let names = parameter("propertySet", "S") + &parameter("name", "P");
    let requirements = [
        "<material minOccurs='0' maxOccurs='0'/>".to_owned(),
        format!(
            "<property measure='IfcLabel' minOccurs='0' maxOccurs='unbounded'>{names}</property>"
        ),
        format!(
            "<partof relation='IfcRelAggregates' use='prohibited'>{}</partof>",
            entity("IFCROOF")
        ),
        attribute("PredefinedType", ".SHEAR."),
        "<classification/>".to_owned(),
        format!("<property measure='Length'>{names}</property>"),
    ];
    let ids = ids(&requirements
        .map(|it| specification(&entity("IFCWALL"), &it))
        .concat());
    assert!(matches!(&ids.remarks[..], [only] if !only.is_error && only.message.contains("draft")));
    let outcomes = checked(&ids, "IFC4", &WALL.replace("$);", ".SHEAR.);")).outcomes;
    let statuses = Vec::from_iter(outcomes.iter().map(|it| it.status));
    assert_eq!(statuses, [Pass, Pass, Pass, Pass, Fail, Unchecked]);
    assert_eq!(outcomes[5].applicable, None);
}

#[test]
fn encodings_prefixes_and_line_ends_change_nothing() {
    let plain = document(&specification(
        &entity("IFCWALL"),
        &attribute("Näme", "a &amp; &#98;"),
    ));
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(order));
    let prefixed = plain
        .replace("xs:", "q:")
        .replace(":xs", ":q")
        .replace("entity>", "i:entity>");
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{plain}");
    let read = |bytes: &[u8]| format!("{:?}", Ids::parse(bytes).unwrap());
    assert!(read(plain.as_bytes()).contains("a & b"));
    for variant in [
        format!("\u{feff}{plain}").into_bytes(),
        plain.replace('\n', "\r\n").into_bytes(),
        utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes),
        utf16(&plain, u16::to_be_bytes),
        prefixed.into_bytes(),
        latin.chars().map(|it| it as u8).collect(),
    ] {
        assert_eq!(read(&variant), read(plain.as_bytes()));
    }
}

#[test]
fn what_is_no_ids_is_refused_with_its_line() {
    let external =
        "<?xml version='1.0'?>\n<!DOCTYPE ids [<!ENTITY x SYSTEM 'other.txt'>]><ids>&x;</ids>";
    for (text, words) in [
        (external, "line 2: a DOCTYPE is refused"),
        ("<ids>\n&x;</ids>", "line 2: XML has no entity &x;"),
        (&"<ids>".repeat(100_000), "nested past the limit of 64"),
        (
            "<ids>\n<a>\n</b></ids>",
            "line 3: this is no well-formed XML",
        ),
        ("<ids><specifications>", "stops inside <specifications>"),
        ("<ids/>", "has no <specification>"),
        ("<html/>", "and this with <html>"),
        ("", "has no XML"),
    ] {
        assert!(refusal(text).contains(words), "{}", refusal(text));
    }
}
