//! Measures in SI.

use end_to_end::file;
use ifc_materials::view::*;
use ifc_materials::{AnyModel, Ref};

const UNITS: &str = "#10=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#11=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);
    #12=IFCDERIVEDUNITELEMENT(#11,1);#13=IFCDERIVEDUNITELEMENT(#10,-3);#14=IFCDERIVEDUNIT((#12,#13),.MASSDENSITYUNIT.,$);
    #15=IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.);#16=IFCSIUNIT(*,.VOLUMEUNIT.,.DECI.,.CUBIC_METRE.);
    #17=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);#18=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
    #19=IFCMEASUREWITHUNIT(IFCREAL(0.5555555555555556),#18);
    #20=IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'Fahrenheit',#19,-459.67);
    #21=IFCMEASUREWITHUNIT(IFCREAL(2.54),#10);#22=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'inch',#21);
    #23=IFCDERIVEDUNITELEMENT(#17,-1);#24=IFCDERIVEDUNIT((#23),.THERMALEXPANSIONCOEFFICIENTUNIT.,$);
    #25=IFCDERIVEDUNIT((#12),.MASSDENSITYUNIT.,$);#26=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
    #27=IFCMEASUREWITHUNIT(IFCREAL(2.),#28);#28=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'circle',#27);
    #29=IFCMEASUREWITHUNIT(IFCREAL(1.8),#18);
    #30=IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'Upside down',#29,-459.67);";

/// `property` is the value and the unit of a property, in a context that assigns `assigned`.
fn si(context: &str, assigned: &str, property: &str) -> Result<f64, UnitError> {
    let records = format!(
        "{UNITS}#1={context}($,$,$,$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT(({assigned}));#3=IFCMATERIAL('M',$,$);
         #4=IFCPROPERTYSINGLEVALUE('P',$,{property});#5=IFCMATERIALPROPERTIES('Own',$,(#4),#3);"
    );
    let model = AnyModel::parse(file("IFC4", &records)).unwrap();
    let material = model.iter::<IfcMaterial>().next().unwrap();
    material.property("P").unwrap().try_si()
}

#[test]
fn prefixes_products_conversions_and_offsets_are_followed() {
    for (assigned, property, expected) in [
        ("#10", "IFCPOSITIVELENGTHMEASURE(50.),$", 0.5),
        ("#10", "IFCLENGTHMEASURE(10.),#22", 0.254),
        ("#10,#26", "IFCLENGTHMEASURE(50.),$", 0.5),
        ("#11", "IFCMASSMEASURE(500.),$", 0.5),
        ("#14", "IFCMASSDENSITYMEASURE(2.4),$", 2400.0),
        ("#10", "IFCMASSDENSITYMEASURE(2400.),$", 2400.0),
        ("#15", "IFCAREAMEASURE(2.E6),$", 2.0),
        ("#16", "IFCVOLUMEMEASURE(500.),$", 0.5),
        ("#17", "IFCTHERMODYNAMICTEMPERATUREMEASURE(20.),$", 293.15),
        ("#20", "IFCTHERMODYNAMICTEMPERATUREMEASURE(212.),$", 373.15),
        (
            "#24",
            "IFCTHERMALEXPANSIONCOEFFICIENTMEASURE(1.E-5),$",
            1e-5,
        ),
        ("#10", "IFCRATIOMEASURE(0.3),$", 0.3),
    ] {
        for context in ["IFCPROJECT", "IFCPROJECTLIBRARY"] {
            let found = si(context, assigned, property).unwrap();
            assert!(
                (found / expected - 1.0).abs() < 1e-12,
                "{property} is {found}"
            );
        }
    }
}

#[test]
fn a_doubtful_unit_gives_a_reason_and_no_guess() {
    let unit = Ref::new;
    let density = "IfcMassDensityMeasure".to_owned();
    for (assigned, property, expected) in [
        (
            "#10,#22",
            "IFCLENGTHMEASURE(1.),$",
            UnitError::Ambiguous(unit(10), unit(22)),
        ),
        (
            "#25",
            "IFCMASSDENSITYMEASURE(1.),$",
            UnitError::WrongDimensions(unit(25), density),
        ),
        (
            "#28",
            "IFCLENGTHMEASURE(1.),$",
            UnitError::Unconvertible(unit(28)),
        ),
        (
            "#10",
            "IFCLENGTHMEASURE(1.),#99",
            UnitError::Unconvertible(unit(4)),
        ),
        (
            "#30",
            "IFCTHERMODYNAMICTEMPERATUREMEASURE(1.),$",
            UnitError::Unconvertible(unit(30)),
        ),
        ("#10", "IFCLABEL('1'),$", UnitError::NoNumber),
    ] {
        assert_eq!(si("IFCPROJECT", assigned, property), Err(expected));
    }
}
