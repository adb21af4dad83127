//! Reading through views.

use end_to_end::features::{inheritance, view as own};
use end_to_end::{file, model, refusal};
use ifc_materials::view::*;
use ifc_materials::{AnyModel, AttributeKind, Ref, ifc4};

fn house() -> AnyModel {
    AnyModel::open("../examples/house.ifc").unwrap()
}

fn parsed(schema: &str, records: &str) -> AnyModel {
    AnyModel::parse(file(schema, records)).unwrap()
}

#[test]
fn one_function_reads_every_version_and_what_a_version_lacks_is_none() {
    let read = |model: AnyModel| {
        let material = model.iter::<IfcMaterial>().next().unwrap();
        format!("{:?} {:?}", material.name(), material.category())
    };
    assert_eq!(
        read(parsed("IFC2X3", "#1=IFCMATERIAL('Oak');")),
        r#"Some("Oak") None"#
    );
    for schema in ["IFC4", "IFC4X3_ADD2"] {
        let model = parsed(schema, "#1=IFCMATERIAL('Oak',$,'Wood');");
        assert_eq!(read(model), r#"Some("Oak") Some("Wood")"#);
    }
}

#[test]
fn derived_and_inverse_attributes_and_functions_are_methods() {
    let model = house();
    let wall = model.iter::<IfcWall>().next().unwrap();
    let set = wall.layer_set().unwrap();
    assert_eq!(set.total_thickness(), Some(405.0));
    assert_eq!(
        wall.layers().first().unwrap().to_material_layer_set(),
        Some(set)
    );
    assert_eq!(wall.layer_usage().unwrap().layer_end(1), Some(-150.0));
    assert_eq!(wall.to_string(), "#31 IfcWall");
}

#[test]
fn an_ill_formed_value_spoils_no_other_and_is_told_from_an_unset_one() {
    let model = parsed("IFC4", "#1=IFCMATERIAL(12,$,'Wood');");
    let material = model.iter::<IfcMaterial>().next().unwrap();
    assert_eq!(
        [material.name(), material.description(), material.category()],
        [None, None, Some("Wood")]
    );
    let at_fault: Vec<_> = material
        .faults()
        .into_iter()
        .filter_map(|it| it.attribute)
        .collect();
    assert_eq!(at_fault, ["Name"]);
}

#[test]
fn subtypes_and_selects_are_matched() {
    let model = parsed(
        "IFC4",
        "#1=IFCMATERIAL('Oak',$,$);#2=IFCPROPERTYSINGLEVALUE('a',$,IFCLENGTHMEASURE(2.5),$);
         #3=IFCPROPERTYSINGLEVALUE('b',$,IFCLABEL('two'),$);",
    );
    let definition = model.iter::<IfcMaterialDefinition>().next().unwrap();
    assert!(
        matches!(definition.subtype(), Some(IfcMaterialDefinitionSubtype::IfcMaterial(it)) if it.id() == 1)
    );

    let values: Vec<_> = model
        .iter::<IfcPropertySingleValue>()
        .filter_map(|it| it.nominal_value())
        .collect();
    assert!(matches!(values[0], IfcValue::IfcLengthMeasure(2.5)));
    assert_eq!(
        (values[0].number(), values[0].type_name()),
        (Some(2.5), "IfcLengthMeasure")
    );
    assert_eq!(
        (values[1].text(), values[1].to_string()),
        (Some("two"), "two".to_owned())
    );
}

#[test]
fn a_renamed_entity_answers_to_both_names() {
    for schema in ["IFC4", "IFC4X3_ADD2"] {
        let model = parsed(schema, "#1=IFCWALL();#2=IFCDOOR();#3=IFCPUMP();");
        assert_eq!(model.iter::<IfcBuildingElement>().count(), 2);
        assert_eq!(model.iter::<IfcBuiltElement>().count(), 2);
    }
}

#[test]
fn an_attribute_is_found_in_any_case_by_its_owner_and_by_a_former_name() {
    let model: inheritance::Model = model("#1=SOLID('bolt',SIZE(2.));#2=PRODUCT('nut',$,8,'cd');");
    let [solid, product] = [1, 2].map(|id| model.entity(<Ref>::new(id)).unwrap());
    for name in ["volume", "VOLUME", "amount", "item.amount"] {
        assert_eq!(solid.get(name), Some(2.0), "{name}");
    }
    assert_eq!(product.get("NAME"), Some("nut"));
    assert_eq!(product.get("stocked.code"), Some("cd"));
    for near_miss in ["nome", "volume", ""] {
        assert_eq!(product.get::<&str>(near_miss), None, "{near_miss}");
    }
}

#[test]
fn referrers_are_the_same_however_often_they_are_asked_for() {
    let points = (10..2000).map(|id| format!("#{id}=IFCCARTESIANPOINT((0.,0.));"));
    let materials = "#1=IFCMATERIAL('A',$,$);#2=IFCMATERIALLIST((#1,#1));#3=IFCMATERIALLIST((#4));
        #4=IFCMATERIAL('B',$,$);#5=IFCMATERIALLIST((#4,#1));#6=IFCMATERIALLIST((#1));
        #7=IFCMATERIALLAYER(#1,1.,$,$,$,$,$);";
    let mut model = parsed("IFC4", &format!("{materials}{}", String::from_iter(points)));
    model.remove(<Ref>::new(6)).unwrap();
    // A copy has no index yet. The first answers come from a search, and later ones from an index.
    let copy = model.clone();
    let material = copy.entity(<Ref>::new(1)).unwrap();
    for _ in 0..100 {
        let lists = material.referrers::<IfcMaterialList>().map(|it| it.id());
        assert_eq!(Vec::from_iter(lists), [2, 5]);
    }
}

#[test]
fn complex_instances_and_several_supertypes_are_read() {
    let model: inheritance::Model = model(
        "#1=(ITEM('bolt',SIZE(2.))PRICED(7)SOLID()STOCKED('ab'));#2=PRODUCT('nut',$,8,'cd');",
    );
    let priced: Vec<_> = model.iter::<own::Priced>().map(|it| it.code()).collect();
    let stocked: Vec<_> = model.iter::<own::Stocked>().map(|it| it.code()).collect();
    assert_eq!(priced, [Some(7), Some(8)]);
    assert_eq!(stocked, [Some("ab"), Some("cd")]);
    let solid = model.iter::<own::Solid>().next().unwrap();
    assert_eq!(solid.volume(), Some(2.0));
    assert!(solid.is::<own::Stocked>() && !solid.is::<own::Sheet>());
}

#[test]
fn names_are_looked_up_at_run_time_with_a_hint_for_a_misspelling() {
    let model = house();
    assert_eq!(model.instances_of("ifcelement").unwrap().count(), 5);
    assert!(refusal(model.instances_of("IfcWal")).contains("IfcWall"));

    let wall = model.instances_of("IfcWall").unwrap().next().unwrap();
    assert_eq!(wall.attribute("Name").unwrap().text(), Some("North wall"));
    assert!(refusal(wall.attribute("Nmae")).contains("Name"));

    let description = model.describe("IfcWall").unwrap();
    assert_eq!(
        description.supertypes[..2],
        ["IfcBuildingElement", "IfcElement"]
    );
    assert_eq!(description.attributes[0].kind, AttributeKind::Required);
}

#[test]
fn a_view_leads_to_its_struct_and_back() {
    let mut model = ifc4::Model::open("../examples/house.ifc").unwrap();
    let wall = model.reference(model.iter::<IfcWall>().next().unwrap());
    model
        .update(wall, |it| it.name = Some("South wall".into()))
        .unwrap();
    assert_eq!(model.view(wall).unwrap().name(), Some("South wall"));
    assert_eq!(
        refusal(model.view(Ref::<ifc4::IfcSlab>::new(31))),
        "#31 IfcWall is no IfcSlab"
    );
}
