//! `edit_loops LOOP N` makes N calls on a model of N elements and materials, and prints the seconds
//! that the calls took.

use std::time::Instant;

use ifc::migrate::Options;
use ifc::view::building::Editing;
use ifc::{AnyModel, Ref, view::*};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<_> = std::env::args().collect();
    let count: u64 = arguments[2].parse()?;
    let name = arguments[1].as_str();
    let mut model = match name {
        "lossy" => list_that_loses_its_members(count)?,
        "sets" => element_with_many_sets(count)?,
        "quantities" => set_with_many_quantities(count)?,
        "element" | "put_in" | "type" | "read" => walls_in_a_chain(count)?,
        _ => walls_and_materials(count)?,
    };
    let materials: Vec<_> = model
        .iter::<IfcMaterial>()
        .map(|it| it.instance())
        .collect();
    let walls: Vec<_> = model.iter::<IfcWall>().map(|it| it.instance()).collect();
    let start = Instant::now();
    match name {
        "lossy" => migrate(&model, "IFC2X3")?,
        "sets" | "quantities" => migrate(&model, "IFC4")?,
        "assign_all" => drop(model.assign_material(materials[0], &walls)?),
        _ => {
            // A stride that shares no factor with the count visits all, in no simple order.
            for at in (0..count).map(|it| (it * 7919 % count) as usize) {
                edit(&mut model, name, materials[0], materials[at], walls[at])?;
            }
        }
    }
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}

fn edit(model: &mut AnyModel, name: &str, first: Ref, material: Ref, wall: Ref) -> Outcome {
    match name {
        "units" => drop(Units::of(model).metres(1.0)?),
        "property" => {
            model.set_material_property(material, PropertyKind::DENSITY, 1800.0)?;
            model.set_material_property(material, PropertyKind::DENSITY, 1900.0)?;
        }
        "layer_set" => drop(model.add_layer_set("Set", &[(material, 0.1)])?),
        "assign" => drop(model.assign_material(material, &[wall])?),
        "element" => model.set_property(wall, "S", "P", true)?,
        "classify" => drop(model.classify(wall, "System", "A")?),
        "put_in" => model.put_in(Ref::new(6), &[wall])?,
        "type" => model.assign_type(Ref::new(7), &[wall])?,
        "read" => {
            let element = model.entity(wall)?.cast::<IfcWall>().ok_or("no wall")?;
            std::hint::black_box((element.storey(), element.properties()));
        }
        "merge" if material == first => {}
        "merge" => model.merge_materials(first, material)?,
        _ => return Err(format!("no loop is called {name}").into()),
    }
    Ok(())
}

fn migrate(model: &AnyModel, schema: &str) -> Outcome {
    model.migrate(schema, &Options::default().lossy(true))?;
    Ok(())
}

/// Each material has a density and a layer, and all walls share one association.
fn walls_and_materials(count: u64) -> Outcome<AnyModel> {
    let mut records = "#1=IFCPROJECT('p',$,'P',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));\
        #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);"
        .to_owned();
    for it in 1..=count {
        records += &format!(
            "#{it}0=IFCWALL('{it:022}',$,$,$,$,$,$,$,$);#{it}1=IFCMATERIAL('M{it}',$,$);\
             #{it}2=IFCPROPERTYSINGLEVALUE('MassDensity',$,IFCMASSDENSITYMEASURE(1.),$);\
             #{it}3=IFCMATERIALPROPERTIES('Pset_MaterialCommon',$,(#{it}2),#{it}1);\
             #{it}4=IFCMATERIALLAYER(#{it}1,1.,$,$,$,$,$);\n"
        );
    }
    records += &format!(
        "#4=IFCRELASSOCIATESMATERIAL('a',$,$,$,({}),#11);",
        list(count)
    );
    parse("IFC4", &records)
}

/// Each wall is a part of the next, in one cycle, and all share one set.
fn walls_in_a_chain(count: u64) -> Outcome<AnyModel> {
    let all = list(count);
    let mut records = format!(
        "#1=IFCPROPERTYSINGLEVALUE('P',$,$,$);#2=IFCPROPERTYSET('s',$,'S',$,(#1));\
         #3=IFCRELDEFINESBYPROPERTIES('r',$,$,$,({all}),#2);\
         #5=IFCBUILDINGSTOREY('a',$,$,$,$,$,$,$,$,$);#6=IFCBUILDINGSTOREY('b',$,$,$,$,$,$,$,$,$);\
         #7=IFCWALLTYPE('t',$,$,$,$,$,$,$,$,.SHEAR.);"
    );
    for it in 1..=count {
        let next = it % count + 1;
        records += &format!(
            "#{it}0=IFCWALL('{it:022}',$,$,$,$,$,$,$,$);#{it}1=IFCMATERIAL('M{it}',$,$);\
             #{it}2=IFCRELAGGREGATES('p{it}',$,$,$,#{next}0,(#{it}0));\n"
        );
    }
    parse("IFC4", &records)
}

/// Each property goes, since the constituent that it refers to does.
fn list_that_loses_its_members(count: u64) -> Outcome<AnyModel> {
    let mut records = "#1=IFCMATERIAL('M',$,$);#2=IFCMATERIALCONSTITUENT($,$,#1,$,$);".to_owned();
    for it in 1..=count {
        records += &format!("#{it}0=IFCPROPERTYREFERENCEVALUE('P{it}',$,$,#2);\n");
    }
    records += &format!("#3=IFCMATERIALPROPERTIES('S',$,({}),#1);", list(count));
    parse("IFC4", &records)
}

fn element_with_many_sets(count: u64) -> Outcome<AnyModel> {
    let mut records =
        "#1=IFCWALL('w',$,$,$,$,$,$,$);#2=IFCPROPERTYSINGLEVALUE('P',$,$,$);".to_owned();
    for it in 1..=count {
        records += &format!(
            "#{it}0=IFCPROPERTYSET('s{it}',$,'S{}',$,(#2));\
             #{it}1=IFCRELDEFINESBYPROPERTIES('r{it}',$,$,$,(#1),#{it}0);\n",
            it / 2
        );
    }
    parse("IFC2X3", &records)
}

fn set_with_many_quantities(count: u64) -> Outcome<AnyModel> {
    let mut records = format!("#1=IFCELEMENTQUANTITY('q',$,'Q',$,$,({}));", list(count));
    for it in 1..=count {
        records += &format!("#{it}0=IFCQUANTITYLENGTH('L{}',$,$,1.);\n", it / 2);
    }
    parse("IFC2X3", &records)
}

/// The records whose numbers end in 0.
fn list(count: u64) -> String {
    Vec::from_iter((1..=count).map(|it| format!("#{it}0"))).join(",")
}

fn parse(schema: &str, records: &str) -> Outcome<AnyModel> {
    Ok(AnyModel::parse(format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('{schema}'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    ))?)
}
