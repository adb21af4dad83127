//! What each facet takes, and what it says of an element that it does not.

use ifc_ids::Status::{Fail, Pass};
use ifc_materials::support::{Source, read_with, tables_of};

use super::{WALL, checked, entity, file, ids, of_wall, parameter, specification};

const MILLIMETRES: &str =
    "#90=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#91=IFCUNITASSIGNMENT((#90));
    #92=IFCPROJECT('p',$,$,$,$,$,$,$,#91);";

/// The wall's type, with a set of properties, a material and a classification.
const TYPE: &str = "#10=IFCWALLTYPE('t',$,'T',$,$,(#12),$,$,'Firewall',.USERDEFINED.);
    #11=IFCRELDEFINESBYTYPE('r',$,$,$,(#1),#10);
    #12=IFCPROPERTYSET('s',$,'Fire',$,(#13));#13=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('F90'),$);
    #14=IFCMATERIAL('Brick',$,'masonry');#15=IFCMATERIALLAYER(#14,1.,$,'Core',$,$,$);
    #16=IFCMATERIALLAYERSET((#15),'Solid',$);#17=IFCRELASSOCIATESMATERIAL('m',$,$,$,(#10),#16);
    #18=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$);#19=IFCCLASSIFICATIONREFERENCE($,'EF',$,#18,$,$);
    #20=IFCCLASSIFICATIONREFERENCE($,'EF_25',$,#19,$,$);
    #21=IFCRELASSOCIATESCLASSIFICATION('c',$,$,$,(#10),#20);";

fn property(attributes: &str, set: &str, name: &str, value: Option<&str>) -> String {
    let value = value.map(|it| parameter("value", it)).unwrap_or_default();
    let [set, name] =
        [("propertySet", set), ("baseName", name)].map(|(tag, it)| parameter(tag, it));
    format!("<property {attributes}>{set}{name}{value}</property>")
}

/// Gives the wall a set of this name with one property.
fn own_set(name: &str, property: &str) -> String {
    format!(
        "#2=IFCPROPERTYSET('a',$,'{name}',$,(#3));#3={property};#4=IFCRELDEFINESBYPROPERTIES('b',$,$,$,(#1),#2);"
    )
}

fn material(attributes: &str, value: &str) -> String {
    format!(
        "<material {attributes}>{}</material>",
        parameter("value", value)
    )
}

fn found(requirement: &str, records: &str) -> String {
    of_wall(requirement, records).failures[0].reasons[0]
        .found
        .to_string()
}

fn requirements_of_the_type() -> String {
    let sort = parameter("name", "IFCWALL") + &parameter("predefinedType", "Firewall");
    let entry = parameter("value", "EF") + &parameter("system", "Uniclass");
    let materials = ["Brick", "masonry", "Core", "Solid"]
        .map(|it| material("", it))
        .concat();
    let rating = property("dataType='IFCLABEL'", "Fire", "Rating", Some("F90"));
    format!("<entity>{sort}</entity><classification>{entry}</classification>{materials}{rating}")
}

#[test]
fn an_element_has_what_its_type_has() {
    assert_eq!(of_wall(&requirements_of_the_type(), TYPE).status, Pass);
    assert_eq!(
        of_wall(&requirements_of_the_type(), "").failures[0]
            .reasons
            .len(),
        7
    );
}

#[test]
fn so_it_has_in_the_model_of_a_crate_with_no_preset() {
    let tables =
        tables_of(include_str!("../../../../generated/src/ifc4/whole/catalogue.txt").to_owned());
    let text = file("IFC4", &format!("{WALL}{TYPE}"));
    let model = read_with(
        Source::new(text.into(), &Default::default()).unwrap(),
        tables,
    );
    let ids = ids(&specification(
        &entity("IFCWALL"),
        &requirements_of_the_type(),
    ));
    assert!(ids.check(&model, "a.ifc").passes());
}

#[test]
fn its_own_overrides_its_type_s() {
    let own = own_set(
        "Fire",
        "IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('F30'),$)",
    ) + "#5=IFCMATERIAL('Timber',$,$);#6=IFCRELASSOCIATESMATERIAL('n',$,$,$,(#1),#5);"
        + TYPE;
    assert_eq!(
        found(&property("", "Fire", "Rating", Some("F90")), &own),
        "Fire.Rating is \"F30\""
    );
    assert_eq!(found(&material("", "Brick"), &own), "it has \"Timber\"");
}

#[test]
fn a_failure_names_the_element_and_the_nearest_property() {
    let outcome = of_wall(&property("", "Pset_WallCommon", "FireRating", None), TYPE);
    let failure = &outcome.failures[0];
    assert_eq!(
        format!("{}: {}", failure.element, failure.reasons[0]),
        "#1 IfcWall \"North\", 0123456789abcdefghijkl, line 2: must have a property \"FireRating\" in \
         a set \"Pset_WallCommon\", but it has no such set; nearest: Fire.Rating is \"F90\""
    );
}

#[test]
fn each_cardinality() {
    let statuses = |cardinality: &str| {
        let attribute = format!("cardinality='{cardinality}'");
        [("Brick", TYPE), ("Steel", TYPE), ("Steel", "")]
            .map(|(name, records)| of_wall(&material(&attribute, name), records).status)
    };
    assert_eq!(statuses("required"), [Pass, Fail, Fail]);
    assert_eq!(statuses("optional"), [Pass, Fail, Pass]);
    assert_eq!(statuses("prohibited"), [Fail, Pass, Pass]);
}

#[test]
fn a_specification_may_require_or_prohibit_its_elements() {
    let statuses = |occurs: &str| {
        let text = specification(&entity("IFCWALL"), "")
            .replace("<applicability", &format!("<applicability {occurs}"));
        [WALL, ""].map(|it| checked(&ids(&text), "IFC4", it).outcomes[0].status)
    };
    assert_eq!(statuses(""), [Pass, Fail]);
    assert_eq!(
        statuses("minOccurs='0' maxOccurs='unbounded'"),
        [Pass, Pass]
    );
    assert_eq!(statuses("minOccurs='0' maxOccurs='0'"), [Fail, Pass]);
}

#[test]
fn values_are_compared_in_si_by_their_own_types() {
    let pattern = |text| format!("<xs:pattern value='{text}'/>");
    for (value, wanted, expected) in [
        ("IFCLENGTHMEASURE(300.)", "0.3", Pass),
        ("IFCLENGTHMEASURE(300.)", "300", Fail),
        (
            "IFCLENGTHMEASURE(300.)",
            "<xs:maxInclusive value='0.3'/>",
            Pass,
        ),
        (
            "IFCLENGTHMEASURE(300.)",
            "<xs:maxExclusive value='0.3'/>",
            Fail,
        ),
        ("IFCREAL(100.000101)", "100", Pass),
        ("IFCREAL(100.000102)", "100", Fail),
        ("IFCREAL(1.0000001)", "<xs:maxInclusive value='1'/>", Fail),
        ("IFCINTEGER(4)", "4", Pass),
        ("IFCINTEGER(4)", "4.0", Fail),
        ("IFCINTEGER(4)", &pattern("4"), Fail),
        ("IFCBOOLEAN(.F.)", "false", Pass),
        ("IFCBOOLEAN(.F.)", "FALSE", Fail),
        ("IFCLOGICAL(.U.)", "false", Fail),
        ("IFCLABEL('4')", "4.0", Fail),
        (
            "IFCLABEL('\\X2\\00C4\\X0\\b')",
            "<xs:length value='2'/>",
            Pass,
        ),
        ("IFCLABEL('ab')", "<xs:minLength value='3'/>", Fail),
        ("IFCLABEL('b')", &(pattern("a") + &pattern("b")), Pass),
        (
            "IFCDATE('2026-03-01')",
            "<xs:minInclusive value='2026-01-31'/>",
            Pass,
        ),
    ] {
        let records =
            own_set("S", &format!("IFCPROPERTYSINGLEVALUE('P',$,{value},$)")) + MILLIMETRES;
        let outcome = of_wall(&property("", "S", "P", Some(wanted)), &records);
        assert_eq!(outcome.status, expected, "{value} {wanted}");
    }
}

#[test]
fn patterns_are_those_of_xml_schema() {
    for (pattern, text, expected) in [
        ("Nor", "North", Fail),
        ("^North$", "North", Fail),
        ("^.*", "^up", Pass),
        ("[a-z-[aeiou]]+", "wry", Pass),
        ("[a-z-[aeiou]]+", "way", Fail),
        (r"\w+", "a_b", Fail),
        (r"\i\c*", "a_b-1", Pass),
        (r"\p{IsBasicLatin}+\P{Lu}", "Ab", Pass),
        (r"[^\d~~-]{2}", "ab", Pass),
        ("(a|aa)*(a*)*b", &"a".repeat(200), Fail),
    ] {
        let value = parameter("value", &format!("<xs:pattern value='{pattern}'/>"));
        let requirement = format!(
            "<attribute>{}{value}</attribute>",
            parameter("name", "Name")
        );
        let ids = ids(&specification(&entity("IFCWALL"), &requirement));
        let outcome = &checked(&ids, "IFC4", &WALL.replace("North", text)).outcomes[0];
        assert_eq!(outcome.status, expected, "{pattern} {text}");
    }
}

#[test]
fn any_value_of_a_list_a_range_or_a_table_will_do() {
    let requirement = property("dataType='IFCLENGTHMEASURE'", "S", "P", Some("2"));
    for (record, expected) in [
        (
            "IFCPROPERTYLISTVALUE('P',$,(IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.)),$)",
            Pass,
        ),
        (
            "IFCPROPERTYBOUNDEDVALUE('P',$,IFCLENGTHMEASURE(3.),IFCLENGTHMEASURE(1.),$,$)",
            Fail,
        ),
        (
            "IFCPROPERTYTABLEVALUE('P',$,(IFCLABEL('x')),(IFCLENGTHMEASURE(2.)),$,$,$,$)",
            Pass,
        ),
        (
            "IFCPROPERTYSINGLEVALUE('P',$,IFCPOSITIVELENGTHMEASURE(2.),$)",
            Fail,
        ),
        ("IFCCOMPLEXPROPERTY('P',$,'u',(#3))", Fail),
    ] {
        assert_eq!(
            of_wall(&requirement, &own_set("S", record)).status,
            expected,
            "{record}"
        );
    }
}

#[test]
fn a_value_whose_unit_is_damaged_equals_nothing() {
    let records = own_set("S", "IFCPROPERTYSINGLEVALUE('P',$,IFCLENGTHMEASURE(2.),$)")
        + &MILLIMETRES.replace("MILLI", "MILI");
    assert!(found(&property("", "S", "P", Some("2")), &records).contains("of no known size"));
}

#[test]
fn a_material_has_properties_too() {
    let ids = ids(&specification(
        &entity("IFCMATERIAL"),
        &property("", "S", "P", Some("x")),
    ));
    let shared = "#3=IFCPROPERTYSINGLEVALUE('P',$,IFCLABEL('x'),$);";
    for (schema, records) in [
        (
            "IFC4",
            "#1=IFCMATERIAL('M',$,$);#2=IFCMATERIALPROPERTIES('S',$,(#3),#1);",
        ),
        (
            "IFC2X3",
            "#1=IFCMATERIAL('M');#2=IFCEXTENDEDMATERIALPROPERTIES(#1,(#3),$,'S');",
        ),
    ] {
        assert!(
            checked(&ids, schema, &format!("{shared}{records}")).passes(),
            "{schema}"
        );
    }
}

#[test]
fn a_relation_is_followed_through_any_number_of_its_own_steps() {
    let records = "#2=IFCELEMENTASSEMBLY('a',$,$,$,$,$,$,$,$,$);#3=IFCBUILDINGSTOREY('s',$,$,$,$,$,$,$,$,$);
        #4=IFCRELAGGREGATES('r',$,$,$,#2,(#1));#5=IFCRELCONTAINEDINSPATIALSTRUCTURE('c',$,$,$,(#2),#3);
        #6=IFCRELAGGREGATES('cycle',$,$,$,#1,(#2));";
    let part_of = |relation: &str| {
        format!(
            "<partOf {relation}>{}</partOf>",
            entity("IFCBUILDINGSTOREY")
        )
    };
    assert_eq!(of_wall(&part_of(""), records).status, Pass);
    assert_eq!(
        of_wall(&part_of("relation='IFCRELAGGREGATES'"), records).status,
        Fail
    );
    assert_eq!(
        found(
            &part_of("relation='IFCRELCONTAINEDINSPATIALSTRUCTURE'"),
            records
        ),
        "it is only aggregated into an IfcElementAssembly"
    );
}

#[test]
fn in_ifc2x3_a_type_says_what_an_element_is() {
    let records = "#1=IFCFLOWTERMINAL('a',$,$,$,$,$,$,$);#2=IFCFLOWTERMINAL('b',$,$,$,$,$,$,$);
        #3=IFCAIRTERMINALTYPE('t',$,$,$,$,$,$,$,$,.GRILLE.);#4=IFCRELDEFINESBYTYPE('r',$,$,$,(#1),#3);";
    let outcome = |name| {
        checked(&ids(&specification(&entity(name), "")), "IFC2X3", records)
            .outcomes
            .remove(0)
    };
    let counts = ["IFCAIRTERMINAL", "IFCFLOWTERMINAL", "IFCLAMP"].map(|it| outcome(it).applicable);
    assert_eq!(counts, [Some(1), Some(2), Some(0)]);
    assert_eq!(
        outcome("IFCAIRTERMINAL").notes,
        ["It was written for IFC4, and is applied to IFC2X3."]
    );
}

#[test]
fn a_specification_need_not_name_an_entity() {
    let ids = ids(&specification(&material("", "Brick"), ""));
    assert_eq!(
        checked(&ids, "IFC4", &format!("{WALL}{TYPE}")).outcomes[0].applicable,
        Some(2)
    );
}
