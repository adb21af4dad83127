//! Small models whose right findings need the official schemas.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::Suite;
use super::findings::Validated;
use crate::{cargo, exchange_file};

struct Case {
    schema: &'static str,
    records: &'static str,
    /// The one error's rule.
    rule: &'static str,
    /// Words of its erratum, if the schema is at fault.
    erratum: Option<&'static str>,
}

const ERRATA: [Case; 5] = [
    Case {
        schema: "IFC2X3",
        records: "#1=IFCSIUNIT(*,.ELECTRICCAPACITANCEUNIT.,$,.FARAD.);",
        rule: "IfcNamedUnit.WR1",
        erratum: Some("the schema is at fault: IFC2X3's own exponents"),
    },
    Case {
        schema: "IFC2X3",
        records: "#1=IFCSIUNIT(*,.ELECTRICCAPACITANCEUNIT.,$,.METRE.);",
        rule: "IfcNamedUnit.WR1",
        erratum: None,
    },
    Case {
        schema: "IFC4",
        records: "#1=IFCTRANSFORMER('0000000000000000000001',$,$,$,$,$,$,$,$);
            #2=IFCTRANSFORMERTYPE('0000000000000000000002',$,'T',$,$,$,$,$,$,.CURRENT.);
            #3=IFCRELDEFINESBYTYPE('0000000000000000000003',$,$,$,(#1),#2);",
        rule: "IfcTransformer.CorrectTypeAssigned",
        erratum: Some("the schema is at fault: it tests for `IFC4.IFCTRANFORMERTYPE`"),
    },
    Case {
        schema: "IFC4",
        records: "#1=IFCTRANSFORMER('0000000000000000000001',$,$,$,$,$,$,$,$);
            #2=IFCWALLTYPE('0000000000000000000002',$,'T',$,$,$,$,$,$,.SHEAR.);
            #3=IFCRELDEFINESBYTYPE('0000000000000000000003',$,$,$,(#1),#2);",
        rule: "IfcTransformer.CorrectTypeAssigned",
        erratum: None,
    },
    Case {
        schema: "IFC4X3_ADD2",
        records: "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCCARTESIANPOINT((1.,0.,0.));
            #3=IFCPOLYLINE((#1,#2));#4=IFCSWEPTDISKSOLID(#3,0.1,$,$,$);
            #5=IFCAXIS2PLACEMENT3D(#1,$,$);#6=IFCPLANE(#5);#7=IFCHALFSPACESOLID(#6,.T.);
            #8=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#4,#7);",
        rule: "IfcBooleanClippingResult.FirstOperandType",
        erratum: Some("where it means IfcSweptDiskSolid"),
    },
];

pub fn check(suite: &mut Suite, program: &Path) -> Result<()> {
    let mut faults = Vec::new();
    for case in &ERRATA {
        faults.extend(case.fault(suite, program)?);
    }
    suite.check(
        "a finding blames the schema where the data is right, and only there",
        faults,
    );

    // Each file, with its counts of errors and of warnings.
    let counts = [
        ("unknown-entity-cascade", 1, 0),
        ("long-chain", 0, 0),
        ("globalid", 0, 2),
        ("header-order", 0, 1),
        ("x2-after-broken", 0, 1),
    ];
    let mut miscounted = Vec::new();
    for (name, errors, warnings) in counts {
        let file = format!("../cases/models/{name}.ifc");
        let found = Validated::by(program, suite, &[file], &[])?;
        if found.errors.values().flatten().count() != errors
            || found.warnings.values().flatten().count() != warnings
        {
            miscounted.push(name);
        }
    }
    suite.check(
        format!(
            "{} reported cases have just their right findings",
            counts.len()
        ),
        miscounted,
    );

    let found = Validated::by(
        program,
        suite,
        &["../cases/edits/two-contexts.ifc".to_owned()],
        &[],
    )?;
    let names_both = found
        .errors
        .values()
        .flatten()
        .any(|it| it.message.ends_with("#9, #14"));
    suite.check(
        "a global rule with no single offender names the instances that it is about",
        (!names_both).then_some("two-contexts"),
    );
    Ok(())
}

impl Case {
    fn fault(&self, suite: &Suite, program: &Path) -> Result<Option<String>> {
        let Self {
            schema,
            records,
            rule,
            ..
        } = self;
        let path = cargo::scratch("cases")?.join("case.ifc");
        fs::write(&path, exchange_file(schema, records))?;
        let found = Validated::by(program, suite, &[path.to_string_lossy().into_owned()], &[])?;
        let errors: Vec<_> = found.errors.values().flatten().collect();
        let [error] = errors[..] else {
            return Ok(Some(format!("{rule}: {} errors", errors.len())));
        };
        let is_blame_right = match (&error.erratum, self.erratum) {
            (Some(erratum), Some(words)) => erratum.contains(words),
            (erratum, words) => erratum.is_none() && words.is_none(),
        };
        let is_right = error.rule.as_deref() == Some(rule) && is_blame_right;
        Ok((!is_right).then(|| format!("{rule}: {:?} with {:?}", error.rule, error.erratum)))
    }
}
