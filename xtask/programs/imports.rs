//! `imports LIBRARY OUT` imports every type of an IFC4 model into a new project in centimetres.

use ifc::view::building::Editing;
use ifc::view::{Authoring, IfcSiPrefix};
use ifc::{AnyModel, ifc4};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().collect();
    let library = AnyModel::open(&arguments[1])?;
    let mut model = ifc4::Model::new();
    model.add_project("Imports", Some(IfcSiPrefix::Centi))?;
    for element_type in library.instances_of("IfcTypeObject")? {
        model.import(&library, element_type.instance())?;
    }
    Ok(model.save(&arguments[2])?)
}
