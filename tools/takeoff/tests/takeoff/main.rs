//! The take-off, on small models whose answers are known from formulas.

mod factors;
mod reports;
mod shapes;
mod sharing;

use ifc_materials::AnyModel;
use ifc_takeoff::{Factors, Takeoff};

/// What every test has: an origin, the three axes, and a square of 2 by 2 about the origin.
const COMMON: &str = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);
    #3=IFCDIRECTION((1.,0.,0.));#4=IFCDIRECTION((0.,1.,0.));#5=IFCDIRECTION((0.,0.,1.));
    #6=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,2.);#7=IFCEXTRUDEDAREASOLID(#6,$,#5,2.);";

/// `@` stands for a GlobalId and an unset owner history.
fn model(records: &str) -> AnyModel {
    let all = format!("{COMMON}{records}").replace('@', "'0000000000000000000000',$");
    let file = format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{all}ENDSEC;END-ISO-10303-21;"
    );
    AnyModel::parse(file).unwrap()
}

fn takeoff(records: &str) -> Takeoff {
    Takeoff::of(&model(records), "test", &Factors::default())
}

/// A product whose Body has these items. It takes the numbers from `id` to `id + 2`.
fn product(id: u64, entity: &str, placement: &str, items: &str) -> String {
    let [shape, body] = [id + 1, id + 2];
    format!(
        "#{id}={entity}(@,$,$,$,{placement},#{shape},$,$);#{shape}=IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}));
         #{body}=IFCSHAPEREPRESENTATION($,'Body',$,({items}));"
    )
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found} is not {expected}"
    );
}
