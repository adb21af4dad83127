//! The areas of parameterized profiles, against formulas and steel tables.

use std::f64::consts::PI;

use end_to_end::file;
use ifc_materials::AnyModel;
use ifc_materials::view::IfcProfileDef;
use ifc_materials::view::building::{Section, SectionError};

/// What a fillet of radius 1 adds to a right-angled corner.
const FILLET: f64 = 1.0 - PI / 4.0;

fn section_in(schema: &str, shape: &str, dimensions: &str) -> Result<Section, SectionError> {
    let records = format!(
        "#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));
         #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#4=IFC{shape}PROFILEDEF(.AREA.,$,$,{dimensions});"
    );
    let model = AnyModel::parse(file(schema, &records)).unwrap();
    model.iter::<IfcProfileDef>().next().unwrap().section()
}

fn square_millimetres(shape: &str, dimensions: &str) -> f64 {
    section_in("IFC4", shape, dimensions).unwrap().area() * 1e6
}

fn polygon_area(points: &[[f64; 2]]) -> f64 {
    let edges = points.iter().zip(points.iter().cycle().skip(1));
    edges
        .map(|(from, to)| from[0] * to[1] - to[0] * from[1])
        .sum::<f64>()
        / 2.0
}

#[test]
fn each_shape_has_the_area_of_its_formula_and_so_have_its_polygons() {
    let of_ifc4 = [
        ("RECTANGLE", "20.,30.", 600.0),
        ("ROUNDEDRECTANGLE", "20.,30.,5.", 600.0 - 100.0 * FILLET),
        ("RECTANGLEHOLLOW", "20.,30.,2.,1.,3.", 184.0 - 32.0 * FILLET),
        ("CIRCLE", "10.", 100.0 * PI),
        ("CIRCLEHOLLOW", "10.,2.", 36.0 * PI),
        ("ELLIPSE", "10.,4.", 40.0 * PI),
        ("TRAPEZIUM", "30.,10.,8.,-5.", 160.0),
        (
            "ISHAPE",
            "100.,200.,6.,10.,12.,2.,$",
            3080.0 + 560.0 * FILLET,
        ),
        (
            "ASYMMETRICISHAPE",
            "100.,200.,6.,10.,3.,50.,20.,2.,$,$,$,$",
            3020.0 + 26.0 * FILLET,
        ),
        ("LSHAPE", "100.,50.,8.,9.,3.,$", 1136.0 + 63.0 * FILLET),
        (
            "TSHAPE",
            "100.,80.,6.,10.,5.,2.,1.,$,$",
            1340.0 + 40.0 * FILLET,
        ),
        ("USHAPE", "100.,50.,6.,10.,5.,2.,$", 1480.0 + 42.0 * FILLET),
        ("ZSHAPE", "100.,50.,6.,10.,5.,2.", 1480.0 + 42.0 * FILLET),
        ("CSHAPE", "100.,50.,2.,15.,3.", 444.0 - 64.0 * FILLET),
    ];
    let of_ifc2x3 = [
        ("ASYMMETRICISHAPE", "100.,200.,6.,10.,$,50.,$,$,$", 2580.0),
        (
            "CRANERAILFSHAPE",
            "80.,100.,5.,30.,30.,50.,20.,20.,$",
            6500.0 - 50.0 * FILLET,
        ),
        (
            "CRANERAILASHAPE",
            "80.,150.,$,60.,30.,30.,30.,100.,10.,10.,10.,$",
            4500.0,
        ),
    ];
    for (schema, cases) in [("IFC4", &of_ifc4[..]), ("IFC2X3", &of_ifc2x3[..])] {
        for &(shape, dimensions, expected) in cases {
            let section = section_in(schema, shape, dimensions).unwrap();
            assert!(
                (section.area() * 1e6 - expected).abs() < 1e-6,
                "{shape}: {}",
                section.area()
            );
            let areas: Vec<_> = section
                .polygons(0.5)
                .iter()
                .map(|it| polygon_area(it))
                .collect();
            let net = areas[0] - areas[1..].iter().sum::<f64>();
            assert!((net / section.area() - 1.0).abs() < 1e-9, "{shape}");
        }
    }
}

#[test]
fn rolled_sections_with_sloping_flanges_agree_with_steel_tables() {
    let ipn_200 = square_millimetres("ISHAPE", "90.,200.,7.5,11.3,7.5,4.5,0.1391");
    let upn_200 = square_millimetres("USHAPE", "200.,75.,8.5,11.5,11.5,6.,0.0798");
    let t_80 = square_millimetres("TSHAPE", "80.,80.,9.,9.,9.,4.5,2.,0.02,0.02");
    for (found, listed) in [(ipn_200, 3340.0), (upn_200, 3220.0), (t_80, 1360.0)] {
        assert!((found / listed - 1.0).abs() < 0.005, "{found} for {listed}");
    }
}

#[test]
fn what_has_no_area_says_why() {
    let error = |shape, dimensions| section_in("IFC4", shape, dimensions).unwrap_err();
    assert_eq!(error("RECTANGLE", "20.,$"), SectionError::Dimension("YDim"));
    assert_eq!(
        error("ISHAPE", "100.,200.,6.,10.,'x',$,$"),
        SectionError::Dimension("FilletRadius")
    );
    assert_eq!(error("CIRCLEHOLLOW", "10.,12."), SectionError::Impossible);
    assert_eq!(error("RECTANGLE", "0.,0."), SectionError::Impossible);
    assert!(matches!(
        error("CENTERLINE", "1."),
        SectionError::NotParameterized(_)
    ));
}
