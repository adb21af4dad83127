//! Writes models, or prints all that they hold. `.ci/released` builds this against the release
//! and against the working tree, and compares what the two read from the release's files.

use std::fs;
use std::path::Path;

use end_to_end::features::{inheritance, types};
use expressgen_runtime::{Complex, Data, Logical, Model, Ref, Schema, Severity};
use ifc_materials::{ifc2x3, ifc4, ifc4x3_add2};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().collect();
    let folder = Path::new(&arguments[2]);
    if arguments[1] == "write" {
        return write_all(folder);
    }
    read::<ifc4::Ifc4Schema>(folder, "awkward-values")?;
    read::<ifc4::Ifc4Schema>(folder, "edited-house")?;
    read::<ifc4::Ifc4Schema>(folder, "utf-16")?;
    read::<ifc2x3::Ifc2x3Schema>(folder, "ifc2x3")?;
    read::<ifc4x3_add2::Ifc4x3Add2Schema>(folder, "ifc4x3")?;
    read::<types::TypesSchema>(folder, "selects")?;
    read::<inheritance::InheritanceSchema>(folder, "complex")
}

fn write_all(folder: &Path) -> Outcome {
    save(&awkward_values()?, folder, "awkward-values")?;
    save(
        &edited(fs::read("examples/house.ifc")?)?,
        folder,
        "edited-house",
    )?;

    let house = fs::read_to_string("examples/house.ifc")?.replace('\n', "\r\n");
    let utf16 = house.encode_utf16().flat_map(u16::to_le_bytes).collect();
    save(&edited(utf16)?, folder, "utf-16")?;

    let mut oldest = ifc2x3::Model::new();
    oldest.insert(ifc2x3::IfcMaterial::new("Brick"));
    save(&oldest, folder, "ifc2x3")?;

    let mut newest = ifc4x3_add2::Model::new();
    newest.insert(ifc4x3_add2::IfcMaterial::new("Brick"));
    save(&newest, folder, "ifc4x3")?;

    save(&selects(), folder, "selects")?;
    save(&complex()?, folder, "complex")
}

fn awkward_values() -> expressgen_runtime::Result<ifc4::Model> {
    let mut model = ifc4::Model::new();
    let names = [
        "",
        "it's",
        "Grès 壁 😀",
        "\u{feff}marked",
        "two\nlines",
        r"C:\N\F\S\dir\",
        r"\X2\00E4\X0\",
        r"\\X\E4",
        "\\ä\\",
        "/* no comment */ #1=X();",
    ];
    for name in names {
        model.insert(ifc4::IfcMaterial::new(name));
    }
    let values = vec![
        Data::List([0.1, -0.0, 1e300, 5e-324].map(Data::Real).into()),
        Data::List([i64::MIN, 0, i64::MAX].map(Data::Integer).into()),
        Data::Binary([true, false, true].into_iter().collect()),
        Data::Logical(Logical::Unknown),
        Data::Item("NOVEL".into()),
        Data::Typed("IFCLABEL".into(), Data::Text("typed".into()).into()),
        Data::Derived,
        Data::Unset,
    ];
    model.insert_record("IfcAnything", values)?;
    Ok(model)
}

fn edited(bytes: Vec<u8>) -> expressgen_runtime::Result<ifc4::Model> {
    let mut model = ifc4::Model::parse(bytes)?;
    let materials: Vec<_> = model.all::<ifc4::IfcMaterial>().collect();
    model.update(materials[0], |material| material.name = "Béton".into())?;
    model.insert(ifc4::IfcMaterialList::new(materials));
    Ok(model)
}

fn selects() -> types::Model {
    use types::{Estimate, Gap, Grade, Letter, Record, Survey, Tuple};

    let mut model = types::Model::new();
    let nested = Tuple(vec![Gap(1.5).into(), Tuple(vec![]).into()]);
    let record = model.insert(Record::new(Grade::High, Letter::T, nested));
    for estimate in [Estimate(Gap(2.0).into()), Estimate(record.into())] {
        model.insert(Survey::new(estimate.clone(), estimate));
    }
    model
}

fn complex() -> expressgen_runtime::Result<inheritance::Model> {
    use inheritance::{Priced, Sheet, Solid, Stocked};

    let mut model = inheritance::Model::new();
    model.insert(Solid::new("cube", 8.0));
    let parts = Complex::new(Stocked::new("any", "ab"))
        .and(Sheet::new())
        .and(Priced::new("any", 3));
    model.insert_complex(parts)?;
    Ok(model)
}

fn save<S: Schema>(model: &Model<S>, folder: &Path, name: &str) -> Outcome {
    model.save(folder.join(format!("{name}.saved")))?;
    let normalized = fs::File::create(folder.join(format!("{name}.normalized")))?;
    Ok(model.write_normalized(normalized)?)
}

fn read<S: Schema>(folder: &Path, name: &str) -> Outcome {
    for extension in ["saved", "normalized"] {
        let path = folder.join(format!("{name}.{extension}"));
        let model = Model::<S>::open(&path)?;
        println!("{name}.{extension}: {:?}", model.header());
        assert!(!model.is_empty());
        for instance in model.instances() {
            println!(
                "{instance} {} {:?}",
                model.entity_name(instance)?,
                model.values(instance)?
            );
        }
        for finding in model.validate() {
            if finding.severity == Severity::Error {
                println!(
                    "error: {:?} {:?}",
                    finding.instance.map(Ref::id),
                    finding.rule
                );
            }
        }
        let mut written = Vec::new();
        model.write(&mut written)?;
        assert_eq!(written, fs::read(&path)?, "{name} is written back whole");
    }
    Ok(())
}
