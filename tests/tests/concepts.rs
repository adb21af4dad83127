//! Concept queries with constraints and sub-templates, compiled by the build script.

use end_to_end::features::shop::*;
use end_to_end::model;

const RECORDS: &str = "#1=BOLT(8);#2=NUT('M8');#3=BOLT(10);
    #10=BIN('open',(#1,#2));#11=BIN('locked',(#3));#12=BIN('open',());#20=RACK('A',(#10,#11,#12));#21=RACK('B',(#11));";

#[test]
fn constraints_filter_and_sub_templates_add_their_bindings() {
    let rows = OpenBins::query(&model(RECORDS)).unwrap();
    let found: Vec<_> = rows
        .iter()
        .map(|row| (row.instance.id(), row.diameter, row.thread.as_deref()))
        .collect();
    assert_eq!(found, [(20, Some(8), None), (20, None, Some("M8"))]);
}
