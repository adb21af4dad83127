//! Reading elements' properties, places and classes.

use end_to_end::{file, fixture};
use ifc_materials::view::building::PropertyContent;
use ifc_materials::view::*;
use ifc_materials::{AnyModel, Ref};

/// `@` stands for a GlobalId and an unset owner history.
fn parse(schema: &str, records: &str) -> AnyModel {
    let whole = records.replace('@', "'0000000000000000000000',$");
    AnyModel::parse(file(schema, &whole)).unwrap()
}

fn object(model: &AnyModel, id: u64) -> IfcObjectDefinition<'_> {
    model.entity(Ref::<()>::new(id)).unwrap().cast().unwrap()
}

fn ids<'m>(views: impl IntoIterator<Item = impl View<'m>>) -> Vec<u64> {
    views.into_iter().map(|it| it.any().id()).collect()
}

const PROPERTIES: &str = "
#1=IFCPROJECT(@,'P',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
#10=IFCWALL(@,$,$,$,$,$,$,$);#11=IFCWALLTYPE(@,$,$,$,(#20,#24),$,$,$,.SHEAR.);
#12=IFCRELDEFINESBYTYPE(@,$,$,(#10),#11);
#20=IFCPROPERTYSET(@,'Common',$,(#21,#22));
#21=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('of type'),$);
#22=IFCPROPERTYSINGLEVALUE('Span',$,IFCLENGTHMEASURE(2000.),$);
#24=IFCDOORLININGPROPERTIES(@,'Lining',$,50.,$,$,$,$,$,$,$,$,$,$,$,$);
#30=IFCPROPERTYSET(@,'Common',$,(#31,#32,#33,#35,#36,#37,#38,#39));
#31=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('own'),$);
#32=IFCPROPERTYSINGLEVALUE('Gap',$,IFCLENGTHMEASURE(5.),#4);
#33=IFCPROPERTYENUMERATEDVALUE('Size',$,(IFCLENGTHMEASURE(30.)),#34);
#34=IFCPROPERTYENUMERATION('Sizes',(IFCLENGTHMEASURE(30.)),#4);
#35=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCLENGTHMEASURE(9000.),$,$,$);
#36=IFCPROPERTYLISTVALUE('Steps',$,(IFCINTEGER(1),IFCINTEGER(2)),$);
#37=IFCPROPERTYTABLEVALUE('Table',$,(IFCLENGTHMEASURE(100.)),(IFCLENGTHMEASURE(100.)),$,#4,$,$);
#38=IFCCOMPLEXPROPERTY('Loop',$,'u',(#38,#31));
#39=IFCPROPERTYREFERENCEVALUE('Facing',$,$,#45);
#40=IFCELEMENTQUANTITY(@,'Sizes',$,$,(#41));#41=IFCQUANTITYLENGTH('Span',*,*,3000.,$);
#42=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),IFCPROPERTYSETDEFINITIONSET((#30,#40)));
#45=IFCMATERIAL('Oak',$,$);";

#[test]
fn an_element_s_own_property_overrides_its_type_s() {
    let model = parse("IFC4", PROPERTIES);
    let wall = object(&model, 10);
    let text = |it: IfcObjectDefinition| {
        it.property_in("Common", "Rating")
            .unwrap()
            .value()
            .unwrap()
            .to_string()
    };
    assert_eq!([text(wall), text(object(&model, 11))], ["own", "of type"]);
    assert_eq!(
        wall.properties()
            .iter()
            .filter(|it| it.name() == "Rating")
            .count(),
        1
    );
    assert_eq!(wall.property_sets().len(), 4);

    assert_eq!(wall.property_in("Common", "Span").unwrap().si(), Some(2.0));
    assert_eq!(wall.property("Span").unwrap().si(), Some(3.0));
    assert_eq!(wall.property_in("Sizes", "Rating"), None);
}

#[test]
fn every_sort_of_property_is_read_in_its_own_unit() {
    let model = parse("IFC4", PROPERTIES);
    let property = |name| object(&model, 10).property(name).unwrap();
    assert_eq!(property("Gap").si(), Some(0.05));
    assert_eq!(property("Size").si(), Some(0.3));
    assert_eq!(property("LiningDepth").si(), Some(0.05));
    assert_eq!(property("Rating").try_si(), Err(UnitError::NoNumber));
    assert!(matches!(property("Range").content(),
        PropertyContent::Bounded { lower: None, upper: Some(it), .. } if it.try_si() == Ok(9.0)));
    assert!(matches!(property("Steps").content(), PropertyContent::List(it) if it.len() == 2));
    assert!(
        matches!(property("Table").content(), PropertyContent::Table { defining, defined }
        if [defining[0].try_si(), defined[0].try_si()] == [Ok(1.0), Ok(0.1)])
    );
    assert!(
        matches!(property("Loop").content(), PropertyContent::Complex(it) if it[1].name() == "Rating")
    );
    assert!(
        matches!(property("Facing").content(), PropertyContent::Reference(Some(it)) if it.id() == 45)
    );
}

#[test]
fn no_list_of_a_wall_is_partial() {
    let model = fixture("edits/wall-with-properties.ifc");
    let wall = model.iter::<IfcWall>().next().unwrap();
    assert_eq!(ids(wall.is_defined_by()), [7, 16]);
    assert_eq!(ids(wall.has_associations()), [11, 13]);
    assert_eq!(ids(model.instances_of("IfcRelDefines").unwrap()), [7, 16]);
    let layer = wall.layers().next().unwrap();
    assert_eq!((layer.is_air_gap(), layer.is_cavity()), (Some(true), false));
}

const PLACES: &str = "
#1=IFCPROJECT(@,$,$,$,$,$,$,$);#2=IFCBUILDINGSTOREY(@,$,$,$,$,$,$,.ELEMENT.,$);
#3=IFCSPACE(@,$,$,$,$,$,$,.ELEMENT.,$,$);#4=IFCWALL(@,$,$,$,$,$,$);#5=IFCBUILDINGELEMENTPART(@,$,$,$,$,$,$);
#6=IFCOPENINGELEMENT(@,$,$,$,$,$,$);#7=IFCDOOR(@,$,$,$,$,$,$,$,$);#8=IFCSYSTEM(@,$,$,$);#9=IFCMATERIAL('Oak');
#20=IFCRELAGGREGATES(@,$,$,#1,(#2));#21=IFCRELAGGREGATES(@,$,$,#2,(#3));
#22=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#4),#3);#23=IFCRELNESTS(@,$,$,#4,(#5));
#24=IFCRELVOIDSELEMENT(@,$,$,#4,#6);#25=IFCRELFILLSELEMENT(@,$,$,#6,#7);
#26=IFCRELASSIGNSTOGROUP(@,$,$,(#4),$,#8);#27=IFCRELASSOCIATESMATERIAL(@,$,$,(#5),#9);";

#[test]
fn places_parts_openings_and_groups_are_found_in_every_version() {
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        let model = parse(schema, PLACES);
        let [project, storey, wall, part, opening, door, system] =
            [1, 2, 4, 5, 6, 7, 8].map(|it| object(&model, it));
        for element in [wall, part, door] {
            assert_eq!(
                (ids(element.storey()), ids(element.container())),
                (vec![2], vec![3]),
                "{schema}"
            );
        }
        assert_eq!(storey.storey(), None);
        assert_eq!(ids(project.descendants()), [2, 3, 4, 5]);
        assert_eq!((wall.parts(), part.whole()), (vec![part], Some(wall)));
        assert_eq!(
            (wall.openings(), opening.fillings()),
            (vec![opening], vec![door])
        );
        assert_eq!((door.host(), opening.host()), (Some(opening), Some(wall)));
        assert_eq!(
            (wall.groups(), system.group_members()),
            (vec![system], vec![wall])
        );
        assert!(wall.materials().is_empty());
        assert_eq!(ids(wall.materials_with_parts()), [9]);
    }
}

#[test]
fn cycles_end() {
    let model = parse(
        "IFC4",
        "#1=IFCWALL(@,$,$,$,$,$,$,$);#2=IFCWALL(@,$,$,$,$,$,$,$);#3=IFCWALLTYPE(@,$,$,$,$,$,$,$,.SHEAR.);
         #4=IFCRELAGGREGATES(@,$,$,#1,(#2));#5=IFCRELAGGREGATES(@,$,$,#2,(#1));
         #6=IFCRELDEFINESBYTYPE(@,$,$,(#1,#3),#3);#7=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#3),#8);
         #8=IFCCLASSIFICATIONREFERENCE($,'A',$,#9,$,$);#9=IFCCLASSIFICATIONREFERENCE($,'B',$,#8,$,$);",
    );
    let wall = object(&model, 1);
    assert_eq!((wall.storey(), wall.container()), (None, None));
    assert_eq!(ids(wall.descendants()), [2]);
    assert!(wall.materials_with_parts().is_empty() && wall.properties().is_empty());
    let entry = wall.classifications()[0];
    assert_eq!((ids(entry.parents()), entry.system()), (vec![9], None));
}

#[test]
fn a_type_s_class_holds_only_in_systems_where_the_element_has_none() {
    let model = parse(
        "IFC4",
        "#1=IFCWALL(@,$,$,'Screen',$,$,$,.USERDEFINED.);#2=IFCWALLTYPE(@,$,$,$,$,$,$,$,.NOTDEFINED.);
         #3=IFCRELDEFINESBYTYPE(@,$,$,(#1),#2);
         #4=IFCCLASSIFICATION($,$,$,'One',$,$,$);#5=IFCCLASSIFICATION($,$,$,'Two',$,$,$);
         #6=IFCCLASSIFICATIONREFERENCE($,'A',$,#4,$,$);#7=IFCCLASSIFICATIONREFERENCE($,'A1',$,#6,$,$);
         #8=IFCCLASSIFICATIONREFERENCE($,'B',$,#5,$,$);#10=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#1),#7);
         #11=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#2),#6);#12=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#2),#8);",
    );
    let wall = object(&model, 1);
    let entries = wall.classifications();
    assert_eq!(
        Vec::from_iter(entries.iter().filter_map(|it| it.code())),
        ["A1", "B"]
    );
    assert_eq!(entries[0].system().unwrap().name(), Some("One"));
    assert_eq!(wall.predefined_type_name(), Some("Screen"));
    assert_eq!(object(&model, 2).predefined_type_name(), None);
    assert_eq!(
        object(&parse("IFC4", PROPERTIES), 10).predefined_type_name(),
        Some("SHEAR")
    );
}

#[test]
fn a_density_of_0_is_none_and_revit_s_names_are_known() {
    let model = parse(
        "IFC4",
        "#1=IFCMATERIAL('Unknown',$,$);#2=IFCMATERIAL('Revit',$,$);
         #3=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(0.),$);
         #4=IFCPROPERTYSINGLEVALUE('Density',$,IFCMASSDENSITYMEASURE(2400.),$);
         #5=IFCPROPERTYSINGLEVALUE('SpecificHeat',$,IFCSPECIFICHEATCAPACITYMEASURE(840.),$);
         #6=IFCPROPERTYSINGLEVALUE('Density',$,IFCREAL(68.),$);
         #7=IFCMATERIALPROPERTIES('Pset_MaterialCommon',$,(#3,#6),#1);
         #8=IFCMATERIALPROPERTIES('Thermal',$,(#3,#4,#5),#2);",
    );
    let found: Vec<_> = model
        .iter::<IfcMaterial>()
        .map(|it| (it.density(), it.heat_capacity()))
        .collect();
    assert_eq!(found, [(None, None), (Some(2400.0), Some(840.0))]);
}
