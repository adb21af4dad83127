//! The versions of IFC that `ifc-materials` has.

use std::path::PathBuf;

use crate::root;

pub struct Version {
    /// The name of its file in schema/, and of its module.
    pub own: &'static str,
    /// The name of buildingSMART's file.
    pub official: &'static str,
    /// How many the standard has.
    pub where_rules: usize,
}

pub const VERSIONS: [Version; 3] = [
    Version {
        own: "ifc2x3",
        official: "IFC2X3_TC1",
        where_rules: 363,
    },
    Version {
        own: "ifc4",
        official: "IFC4_ADD2_TC1",
        where_rules: 677,
    },
    Version {
        own: "ifc4x3_add2",
        official: "IFC4X3_ADD2",
        where_rules: 777,
    },
];

impl Version {
    /// `ifc4x3` will do for `ifc4x3_add2`.
    pub fn called(name: &str) -> Option<&'static Self> {
        VERSIONS.iter().find(|version| {
            let short = version.own.trim_end_matches("_add2");
            name.eq_ignore_ascii_case(version.own) || name.eq_ignore_ascii_case(short)
        })
    }

    pub fn own_schema(&self) -> PathBuf {
        root().join(format!("schema/{}.exp", self.own))
    }
}
