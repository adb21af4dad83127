//! Measuring each sort of shape.

use std::f64::consts::PI;

use ifc_takeoff::Unmeasured;

use crate::{assert_near, product, takeoff};

/// That of a wall whose one item is #10.
fn measured(records: &str) -> Result<f64, Unmeasured> {
    let wall = product(100, "IFCWALL", "$", "#10");
    takeoff(&(wall + records)).elements.remove(0).measured
}

fn extruded(profile: &str) -> f64 {
    measured(&format!("#10=IFCEXTRUDEDAREASOLID(#11,$,#5,1.);{profile}")).unwrap()
}

const CUBE: &str = "#11=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(2.,0.,0.),(2.,2.,0.),(0.,2.,0.),(0.,0.,2.),(2.,0.,2.),(2.,2.,2.),(0.,2.,2.)));
    #12=IFCINDEXEDPOLYGONALFACE((4,3,2,1));#13=IFCINDEXEDPOLYGONALFACE((5,6,7,8));#14=IFCINDEXEDPOLYGONALFACE((1,2,6,5));
    #15=IFCINDEXEDPOLYGONALFACE((2,3,7,6));#16=IFCINDEXEDPOLYGONALFACE((3,4,8,7));#17=IFCINDEXEDPOLYGONALFACE((4,1,5,8));";

#[test]
fn primitives_and_sweeps_have_the_volumes_of_their_formulas() {
    let circle = "#20=IFCCIRCLE(#2,3.);#21=IFCTRIMMEDCURVE(#20,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(1.)),.T.,.PARAMETER.);";
    let bent = "#20=IFCCARTESIANPOINT((4.,0.,0.));#21=IFCCARTESIANPOINT((4.,3.,0.));#22=IFCPOLYLINE((#1,#20,#21));";
    let cases = [
        ("#10=IFCBLOCK(#2,1.,2.,3.);".to_owned(), 6.0, 1e-12),
        ("#10=IFCRECTANGULARPYRAMID(#2,1.,2.,3.);".to_owned(), 2.0, 1e-12),
        ("#10=IFCRIGHTCIRCULARCYLINDER(#2,2.,3.);".to_owned(), 18.0 * PI, 1e-12),
        ("#10=IFCRIGHTCIRCULARCONE(#2,2.,3.);".to_owned(), 6.0 * PI, 1e-12),
        ("#10=IFCCSGSOLID(#11);#11=IFCSPHERE(#2,3.);".to_owned(), 36.0 * PI, 1e-4),
        ("#10=IFCEXTRUDEDAREASOLID(#6,$,#11,5.);#11=IFCDIRECTION((3.,0.,-4.));".to_owned(), 16.0, 1e-12),
        ("#10=IFCEXTRUDEDAREASOLIDTAPERED(#6,$,#5,3.,#11);#11=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.);".to_owned(), 7.0, 1e-12),
        ("#10=IFCREVOLVEDAREASOLID(#6,$,#11,1.5);#11=IFCAXIS1PLACEMENT(#12,#4);#12=IFCCARTESIANPOINT((5.,0.,0.));".to_owned(), 30.0, 1e-12),
        (format!("#10=IFCSWEPTDISKSOLID(#22,0.2,0.1,$,$);{bent}"), 0.21 * PI, 1e-12),
        (format!("#10=IFCSWEPTDISKSOLID(#22,0.1,$,0.5,2.);{bent}"), 0.05 * PI, 1e-12),
        (format!("#10=IFCSWEPTDISKSOLID(#22,0.1,$,0.,1.);{bent}"), 0.07 * PI, 1e-12),
        (format!("#10=IFCSWEPTDISKSOLID(#21,0.1,$,$,$);{circle}"), 0.03 * PI, 1e-3),
        (format!("#10=IFCFIXEDREFERENCESWEPTAREASOLID(#6,$,#21,$,$,#5);{circle}"), 12.0, 1e-3),
    ];
    for (records, expected, tolerance) in cases {
        assert_near(measured(&records).unwrap(), expected, tolerance);
    }
}

#[test]
fn profiles_have_the_areas_of_their_formulas() {
    let closed = "#11=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#12);";
    let half_disk = "#12=IFCINDEXEDPOLYCURVE(#13,(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),$);
        #13=IFCCARTESIANPOINTLIST2D(((-2.,0.),(0.,2.),(2.,0.)));";
    let three_quarters = "#12=IFCCOMPOSITECURVE((#13,#14),.F.);#13=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#15);
        #14=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.F.,#17);#15=IFCTRIMMEDCURVE(#16,(#18),(#19),.F.,.CARTESIAN.);
        #16=IFCCIRCLE(#2,2.);#17=IFCPOLYLINE((#18,#1,#19));#18=IFCCARTESIANPOINT((2.,0.));#19=IFCCARTESIANPOINT((0.,2.));";
    let parabola = "#12=IFCBSPLINECURVEWITHKNOTS(2,(#1,#13,#14),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.);
        #13=IFCCARTESIANPOINT((1.,3.));#14=IFCCARTESIANPOINT((2.,0.));";
    assert_near(extruded(&format!("{closed}{half_disk}")), 2.0 * PI, 1e-12);
    assert_near(
        extruded(&format!("{closed}{three_quarters}")),
        3.0 * PI,
        1e-12,
    );
    assert_near(extruded(&format!("{closed}{parabola}")), 2.0, 1e-3);
    let cases = [
        (
            "#11=IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,#12,(#13));#12=IFCELLIPSE(#2,3.,2.);#13=IFCCIRCLE(#2,1.);",
            5.0 * PI,
        ),
        ("#11=IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,2.,1.);", 3.0 * PI),
        (
            "#11=IFCCOMPOSITEPROFILEDEF(.AREA.,$,(#6,#12),$);#12=IFCMIRROREDPROFILEDEF(.AREA.,$,#6,*,$);",
            8.0,
        ),
        (
            "#11=IFCDERIVEDPROFILEDEF(.AREA.,$,#6,#12,$);#12=IFCCARTESIANTRANSFORMATIONOPERATOR2DNONUNIFORM($,$,#1,2.,3.);",
            24.0,
        ),
        (
            "#11=IFCCENTERLINEPROFILEDEF(.AREA.,$,#12,0.1);#12=IFCINDEXEDPOLYCURVE(#13,$,$);#13=IFCCARTESIANPOINTLIST2D(((0.,0.),(2.,0.),(2.,3.)));",
            0.5,
        ),
    ];
    for (profile, area) in cases {
        assert_near(extruded(profile), area, 1e-12);
    }
}

#[test]
fn faces_that_point_both_ways_are_oriented_and_an_open_mesh_is_not_measured() {
    let set = |faces| format!("#10=IFCPOLYGONALFACESET(#11,$,({faces}),$);{CUBE}");
    let closed = set("#12,#13,#14,#15,#16,#17");
    assert_eq!(measured(&closed), Ok(8.0));
    assert_eq!(
        measured(
            &closed
                .replace("4,3,2,1", "1,2,3,4")
                .replace("2,3,7,6", "6,7,3,2")
        ),
        Ok(8.0)
    );
    assert!(matches!(
        measured(&set("#12,#13,#14,#15,#16")),
        Err(Unmeasured::Open(_))
    ));
    assert!(matches!(
        measured(&set("#12,#13,#14,#15,#16,#17,#999")),
        Err(Unmeasured::IllFormed { .. })
    ));
    assert!(matches!(
        measured(&closed.replace("5,6,7,8", "5,6,7,9")),
        Err(Unmeasured::IllFormed { .. })
    ));
}

#[test]
fn booleans_clippings_and_mapped_items() {
    let of_two = |operator| {
        measured(&format!(
            "#10=IFCBOOLEANRESULT(.{operator}.,#7,#11);#11=IFCBLOCK(#2,3.,1.,1.);"
        ))
        .unwrap()
    };
    for (operator, expected) in [("UNION", 10.0), ("DIFFERENCE", 7.0), ("INTERSECTION", 1.0)] {
        assert_near(of_two(operator), expected, 1e-12);
    }

    let clipped = "#10=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#7,#11);#12=IFCPLANE(#13);
        #13=IFCAXIS2PLACEMENT3D(#14,$,$);#14=IFCCARTESIANPOINT((50.,0.,1.5));";
    let bounded =
        "#11=IFCPOLYGONALBOUNDEDHALFSPACE(#12,.F.,#2,#15);#15=IFCINDEXEDPOLYCURVE(#16,$,$);
        #16=IFCCARTESIANPOINTLIST2D(((0.,0.),(5.,0.),(5.,5.),(0.,5.),(0.,0.)));";
    for (half, expected) in [
        ("#11=IFCHALFSPACESOLID(#12,.F.);", 6.0),
        ("#11=IFCHALFSPACESOLID(#12,.T.);", 2.0),
        (bounded, 7.5),
    ] {
        assert_near(
            measured(&format!("{clipped}{half}")).unwrap(),
            expected,
            1e-12,
        );
    }

    let mirrored_and_scaled = "#10=IFCMAPPEDITEM(#11,#13);#11=IFCREPRESENTATIONMAP(#2,#12);#12=IFCSHAPEREPRESENTATION($,$,$,(#7));
        #13=IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM(#4,#3,#1,2.,#5,3.,0.5);";
    assert_near(measured(mirrored_and_scaled).unwrap(), 24.0, 1e-12);
}

/// A cube of side 2, with a flush hole of 1 by 1 through it, in a unit and at a place.
fn pierced(unit: &str, location: &str, axis: &str, hole_hangs_from: &str) -> f64 {
    let records = format!(
        "#20=IFCPROJECT(@,$,$,$,$,$,$,#21);#21=IFCUNITASSIGNMENT((#22));#22=IFCSIUNIT(*,.LENGTHUNIT.,{unit},.METRE.);
         #23=IFCLOCALPLACEMENT($,#24);#24=IFCAXIS2PLACEMENT3D(#25,#26,$);#25=IFCCARTESIANPOINT(({location}));#26=IFCDIRECTION(({axis}));
         #27=IFCLOCALPLACEMENT({hole_hangs_from});#28=IFCBLOCK(#2,1.,1.,2.);#29=IFCRELVOIDSELEMENT(@,$,$,#100,#200);{}{}",
        product(100, "IFCWALL", "#23", "#7"),
        product(200, "IFCOPENINGELEMENT", "#27", "#28")
    );
    let [only] = &takeoff(&records).elements[..] else {
        panic!("an opening does not count");
    };
    only.measured.clone().unwrap()
}

#[test]
fn neither_a_rigid_motion_nor_a_unit_nor_a_far_origin_changes_a_volume() {
    assert_near(pierced("$", "0.,0.,0.", "0.,0.,1.", "#23,#2"), 6.0, 1e-12);
    assert_near(
        pierced("$", "5.E6,7.E8,90.", "1.,2.,3.", "#23,#2"),
        6.0,
        1e-12,
    );
    assert_near(
        pierced("$", "5.E6,7.E6,90.", "1.,2.,3.", "$,#24"),
        6.0,
        1e-8,
    );
    assert_near(
        pierced(".MILLI.", "3.,2.,1.", "1.,2.,3.", "#23,#2"),
        6e-9,
        1e-9,
    );
}

#[test]
fn a_bad_shape_costs_only_its_own_volume() {
    let map = |id: u32, next: u32| {
        format!(
            "#{id}=IFCMAPPEDITEM(#{id}01,#9);#{id}01=IFCREPRESENTATIONMAP(#2,#{id}02);#{id}02=IFCSHAPEREPRESENTATION($,$,$,(#{next},#{next},#{next}));"
        )
    };
    let operator = "#9=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,$,$);";
    let tripling: String = (10..35)
        .map(|it| map(it, if it == 34 { 7 } else { it + 1 }))
        .collect();
    let cases = [
        (format!("{operator}{}", map(10, 10)), Unmeasured::TooComplex),
        (format!("{operator}{tripling}"), Unmeasured::TooComplex),
        (
            "#10=IFCBOOLEANRESULT(.UNION.,#10,#7);".to_owned(),
            Unmeasured::TooComplex,
        ),
        (
            "#10=IFCBLOCK(#2,1.E200,1.E200,1.E200);".to_owned(),
            Unmeasured::Degenerate,
        ),
        (
            "#10=IFCBOOLEANRESULT(.DIFFERENCE.,#7,#7);".to_owned(),
            Unmeasured::Degenerate,
        ),
        (
            "#10=IFCBOUNDINGBOX(#1,1.,1.,1.);".to_owned(),
            Unmeasured::Unsupported("IfcBoundingBox".to_owned()),
        ),
    ];
    for (records, reason) in cases {
        let both = takeoff(
            &(product(100, "IFCWALL", "$", "#10") + &product(200, "IFCWALL", "$", "#7") + &records),
        );
        assert_eq!(
            Vec::from_iter(both.elements.into_iter().map(|it| it.measured)),
            [Err(reason), Ok(8.0)]
        );
    }
}
