//! The STEP application protocols that the corpus has files of.

use std::path::Path;

pub struct Protocol {
    /// In corpus/schemas/step, without its extension.
    pub file: &'static str,
    pub name: &'static str,
}

const AP203_SECOND_EDITION: Protocol = Protocol {
    file: "ap203e2",
    name: "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim_lf",
};

pub const PROTOCOLS: [Protocol; 4] = [
    Protocol {
        file: "ap203",
        name: "config_control_design",
    },
    AP203_SECOND_EDITION,
    Protocol {
        file: "ap214e3",
        name: "automotive_design",
    },
    Protocol {
        file: "ap242",
        name: "ap242_managed_model_based_3d_engineering_mim_lf",
    },
];

/// What a program needs to be told to read a file of the corpus. One names a draft's schema.
pub fn flags_for(file: &Path) -> Vec<&'static str> {
    if file.ends_with("caxif-as1-theorem-ap203e2.stp") {
        vec!["--schema", AP203_SECOND_EDITION.name]
    } else {
        Vec::new()
    }
}
