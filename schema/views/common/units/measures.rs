//! The kind of unit that each measure is given in, and its dimensions.

/// The powers of length, mass, time, current, temperature, amount and luminous intensity.
pub(crate) type Dimensions = [i64; 7];

/// What a measure needs of its unit.
pub(crate) struct Quantity {
    /// The `UnitType` of its unit.
    pub unit_type: String,
    /// `None` where programs disagree on them, so that they are not checked.
    pub dimensions: Option<Dimensions>,
}

/// Each measure less its `Ifc` and its `Measure`. Powers that are left off are 0.
const DIMENSIONS: &[(&str, &[i64])] = &[
    ("AbsorbedDose", &[2, 0, -2]),
    ("Acceleration", &[1, 0, -2]),
    ("AmountOfSubstance", &[0, 0, 0, 0, 0, 1]),
    ("AngularVelocity", &[0, 0, -1]),
    ("Area", &[2]),
    ("AreaDensity", &[-2, 1]),
    ("Curvature", &[-1]),
    ("DoseEquivalent", &[2, 0, -2]),
    ("DynamicViscosity", &[-1, 1, -1]),
    ("ElectricCapacitance", &[-2, -1, 4, 2]),
    ("ElectricCharge", &[0, 0, 1, 1]),
    ("ElectricConductance", &[-2, -1, 3, 2]),
    ("ElectricCurrent", &[0, 0, 0, 1]),
    ("ElectricResistance", &[2, 1, -3, -2]),
    ("ElectricVoltage", &[2, 1, -3, -1]),
    ("Energy", &[2, 1, -2]),
    ("Force", &[1, 1, -2]),
    ("Frequency", &[0, 0, -1]),
    ("HeatFluxDensity", &[0, 1, -3]),
    ("Illuminance", &[-2, 0, 0, 0, 0, 0, 1]),
    ("Inductance", &[2, 1, -2, -2]),
    ("IntegerCountRate", &[0, 0, -1]),
    ("IonConcentration", &[-3, 1]),
    ("IsothermalMoistureCapacity", &[3, -1]),
    ("KinematicViscosity", &[2, 0, -1]),
    ("Length", &[1]),
    ("LinearForce", &[0, 1, -2]),
    ("LinearMoment", &[1, 1, -2]),
    ("LinearStiffness", &[0, 1, -2]),
    ("LinearVelocity", &[1, 0, -1]),
    ("LuminousFlux", &[0, 0, 0, 0, 0, 0, 1]),
    ("LuminousIntensity", &[0, 0, 0, 0, 0, 0, 1]),
    ("MagneticFlux", &[2, 1, -2, -1]),
    ("MagneticFluxDensity", &[0, 1, -2, -1]),
    ("Mass", &[0, 1]),
    ("MassDensity", &[-3, 1]),
    ("MassFlowRate", &[0, 1, -1]),
    ("MassPerLength", &[-1, 1]),
    ("ModulusOfElasticity", &[-1, 1, -2]),
    ("ModulusOfLinearSubgradeReaction", &[-1, 1, -2]),
    ("ModulusOfRotationalSubgradeReaction", &[1, 1, -2]),
    ("ModulusOfSubgradeReaction", &[-2, 1, -2]),
    ("MolecularWeight", &[0, 1, 0, 0, 0, -1]),
    ("MomentOfInertia", &[4]),
    ("PlanarForce", &[-1, 1, -2]),
    ("PlaneAngle", &[]),
    ("Power", &[2, 1, -3]),
    ("Pressure", &[-1, 1, -2]),
    ("RadioActivity", &[0, 0, -1]),
    ("RotationalFrequency", &[0, 0, -1]),
    ("RotationalMass", &[2, 1]),
    ("RotationalStiffness", &[2, 1, -2]),
    ("SectionModulus", &[3]),
    ("SectionalAreaIntegral", &[5]),
    ("ShearModulus", &[-1, 1, -2]),
    ("SolidAngle", &[]),
    ("SpecificHeatCapacity", &[2, 0, -2, 0, -1]),
    ("TemperatureGradient", &[-1, 0, 0, 0, 1]),
    ("TemperatureRateOfChange", &[0, 0, -1, 0, 1]),
    ("ThermalAdmittance", &[0, 1, -3, 0, -1]),
    ("ThermalConductivity", &[1, 1, -3, 0, -1]),
    ("ThermalExpansionCoefficient", &[0, 0, 0, 0, -1]),
    ("ThermalResistance", &[0, -1, 3, 0, 1]),
    ("ThermalTransmittance", &[0, 1, -3, 0, -1]),
    ("ThermodynamicTemperature", &[0, 0, 0, 0, 1]),
    ("Time", &[0, 0, 1]),
    ("Torque", &[2, 1, -2]),
    ("VaporPermeability", &[0, 0, 1]),
    ("Volume", &[3]),
    ("VolumetricFlowRate", &[3, 0, -1]),
    ("WarpingConstant", &[6]),
    ("WarpingMoment", &[3, 1, -2]),
];

/// The measures that have a unit, on whose dimensions programs disagree.
const UNCHECKED: [&str; 8] = [
    "HeatingValue",
    "LuminousIntensityDistribution",
    "MoistureDiffusivity",
    "PH",
    "SoundPower",
    "SoundPowerLevel",
    "SoundPressure",
    "SoundPressureLevel",
];

/// The types of numbers that no project can have a unit for, less their `Ifc`.
const UNITLESS: [&str; 23] = [
    "CardinalPointReference",
    "CompoundPlaneAngleMeasure",
    "ContextDependentMeasure",
    "CountMeasure",
    "DayInMonthNumber",
    "DayInWeekNumber",
    "DaylightSavingHour",
    "DimensionCount",
    "HourInDay",
    "Integer",
    "MinuteInHour",
    "MonetaryMeasure",
    "MonthInYearNumber",
    "NormalisedRatioMeasure",
    "NumericMeasure",
    "ParameterValue",
    "PositiveInteger",
    "PositiveRatioMeasure",
    "RatioMeasure",
    "Real",
    "SecondInMinute",
    "TimeStamp",
    "YearNumber",
];

/// The types of unit that belong to no measure of one number.
const OTHER_UNIT_TYPES: [&str; 2] = ["COMPOUNDPLANEANGLEUNIT", "USERDEFINED"];

/// Whether a unit of this type is for something that the standard knows.
pub(crate) fn is_unit_type(name: &str) -> bool {
    let stem = match name {
        "SECTIONAREAINTEGRALUNIT" => Some("SectionalAreaIntegral"),
        "THERMALCONDUCTANCEUNIT" => Some("ThermalConductivity"),
        _ => name.strip_suffix("UNIT"),
    };
    OTHER_UNIT_TYPES.contains(&name) || stem.and_then(Quantity::of_stem).is_some()
}

/// A value that names no type is one of these too.
pub(crate) fn is_unitless(type_name: &str) -> bool {
    let stem = type_name.get(3..).unwrap_or_default();
    type_name.is_empty() || UNITLESS.iter().any(|it| it.eq_ignore_ascii_case(stem))
}

impl Quantity {
    /// `None` unless it is a measure that a project can have a unit for.
    pub fn of(measure: &str) -> Option<Self> {
        let upper = measure.to_ascii_uppercase();
        let stem = upper.strip_prefix("IFC")?.strip_suffix("MEASURE")?;
        Self::of_stem(
            stem.trim_start_matches("POSITIVE")
                .trim_start_matches("NONNEGATIVE"),
        )
    }

    fn of_stem(stem: &str) -> Option<Self> {
        let unit_type = match &*stem.to_ascii_uppercase() {
            "SECTIONALAREAINTEGRAL" => "SECTIONAREAINTEGRALUNIT".to_owned(),
            "THERMALCONDUCTIVITY" => "THERMALCONDUCTANCEUNIT".to_owned(),
            upper => format!("{upper}UNIT"),
        };
        let known = DIMENSIONS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(stem));
        let dimensions = known.map(|(_, powers)| padded(powers));
        let is_known = known.is_some() || UNCHECKED.iter().any(|it| it.eq_ignore_ascii_case(stem));
        is_known.then_some(Self {
            unit_type,
            dimensions,
        })
    }
}

pub(crate) fn padded(powers: &[i64]) -> Dimensions {
    std::array::from_fn(|at| powers.get(at).copied().unwrap_or(0))
}
