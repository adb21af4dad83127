//! Moving models between schemas.

use std::fs;

use end_to_end::features::{depot1, depot2};
use end_to_end::{brief, file, model, refusal, text, zipped};
use expressgen::Generator;
use ifc_materials::migrate::{Action, Options, Outcome};
use ifc_materials::view::IfcMaterial;
use ifc_materials::{AnyModel, Model, Schema};

fn upgrade(records: &str, lossy: bool) -> Outcome<depot2::Model> {
    let source: depot1::Model = model(records);
    depot2::Model::migrate_from(&source, &Options::default().lossy(lossy)).unwrap()
}

/// The text of the DATA section.
fn records_of<S: Schema>(model: &Model<S>) -> String {
    let whole = text(model);
    let (_, data) = whole.split_once("DATA;\n").unwrap();
    data.split_once("ENDSEC;").unwrap().0.trim().to_owned()
}

/// The subject and the instances of each entry of one kind.
fn listed<M>(outcome: &Outcome<M>, action: Action) -> Vec<String> {
    let entries = outcome
        .report
        .entries
        .iter()
        .filter(|it| it.action == action);
    entries
        .map(|it| format!("{} {:?}", it.subject, it.instances))
        .collect()
}

#[track_caller]
fn assert_clean(before: &str, after: &str) {
    let Outcome { model, report, .. } = upgrade(before, false);
    assert!(report.is_clean(), "{report}");
    assert_eq!(records_of(&model.unwrap()), after);
}

#[test]
fn what_needs_no_change_keeps_its_bytes() {
    let records = "#7 = part ( 'b\\X2\\00F6\\X0\\' ) ; /* kept */\n#9=CRATE((#7),$);";
    assert_clean(records, records);
    assert_clean(
        "#1=PAINTED('\\X2\\00F6\\X0\\',.RED.);",
        "#1=PAINTED('\\X2\\00F6\\X0\\',.RED.,$);",
    );
    assert_eq!(upgrade(records, false).report.entries, []);
}

#[test]
fn values_move_by_name_and_take_the_form_of_their_new_types() {
    assert_clean("#1=ORDER('a','b',$,$);", "#1=ORDER('b','a');");
    assert_clean("#1=SIZED('s',2.5,3.);", "#1=SIZED('s',SIZE(2.5),3);");
    assert_clean(
        "#1=(PAINTED(.RED.)PART('c')SIZED(1.,2));",
        "#1=(PAINTED(.RED.,$)PART('c')SIZED(SIZE(1.),2));",
    );
}

#[test]
fn maps_replace_entities_and_inline_instances() {
    assert_clean("#1=ODD_PART('other');", "");
    assert_clean(
        "#1=OLD_PART('a');\n#2=ODD_PART('known');",
        "#1=PART('a');\n#2=PART('known');",
    );
    assert_clean(
        "#1=PART('a');\n#2=PART('b');\n#3=BUNDLE((#1,#2));\n#4=CRATE((#3,#1),$);",
        "#1=PART('a');\n#2=PART('b');\n#4=CRATE((#1,#2),$);",
    );
}

#[test]
fn what_is_withdrawn_is_dropped_and_listed_with_all_that_needed_it() {
    let records = "#1=STICKER('a');\n#2=PART('b');\n#3=CRATE((#1,#2),#1);\n#4=CRATE((#1),$);\n#5=ORDER('a','b','fax',$);";
    assert_clean(
        records,
        "#2=PART('b');\n#3=CRATE((#2),$);\n#5=ORDER('b','a');",
    );
    assert_eq!(
        listed(&upgrade(records, false), Action::Dropped),
        [
            "crate.contents [#3]",
            "crate.contents [#4]",
            "crate.label [#3]",
            "order.fax [#5]",
            "sticker [#1]"
        ]
    );
}

#[test]
fn anything_else_with_no_place_stops_the_run_unless_it_is_lossy() {
    for (records, lost, left) in [
        (
            "#1=PAINTED('p',.MAUVE.);",
            "painted.shade [#1]",
            "#1=PAINTED('p',$,$);",
        ),
        ("#1=SIZED('s',1.,2.5);", "sized.pieces [#1]", ""),
    ] {
        let stopped = upgrade(records, false);
        assert!(stopped.model.is_none());
        assert_eq!(listed(&stopped, Action::Lost), [lost]);
        assert_eq!(records_of(&upgrade(records, true).model.unwrap()), left);
    }
}

#[test]
fn an_entity_or_an_attribute_with_no_counterpart_is_lost() {
    let newer: depot2::Model = model("#1=NEW_PART('a');#2=PAINTED('b',$,.T.);");
    let outcome = depot1::Model::migrate_from(&newer, &Options::default()).unwrap();
    assert_eq!(
        listed(&outcome, Action::Lost),
        ["new_part [#1]", "painted.gloss [#2]"]
    );
}

#[test]
fn faults_are_carried_over_and_only_new_errors_are_reported() {
    assert_clean("#1=PAINTED(12,.GREEN.);", "#1=PAINTED(12,.GREEN.,$);");
    let broken = "#1=PART($);\n#2=UNKNOWN(#1);\n#3=PAINTED('short');\n#4=CRATE((#99),$);";
    assert_clean(broken, broken);
    assert_eq!(
        brief(&upgrade("#1=STOCK(0);", false).report.new_errors),
        ["#1 stock.in_range"]
    );
}

#[test]
fn a_rename_serves_the_way_back_and_edits_come_along() {
    let mut newer = upgrade("#1=ORDER('a','b',$,$);", false).model.unwrap();
    newer.insert(depot2::Part::new("added"));
    let older = depot1::Model::migrate_from(&newer, &Options::default())
        .unwrap()
        .model
        .unwrap();
    assert_eq!(
        records_of(&older),
        "#1=ORDER('a','b',$,$);\n#2=PART('added');"
    );
}

#[test]
fn typed_material_properties_become_sets_through_two_steps() {
    let records = "#1=IFCMATERIAL('Steel');#4=IFCFUELPROPERTIES(#1,$,$,$,$);
        #3=IFCMECHANICALSTEELMATERIALPROPERTIES(#1,$,2.E11,$,$,$,3.E8,$,$,$,$,$,$);
        #5=IFCWATERPROPERTIES(#1,.T.,$,$,$,$,$,$);";
    let old = AnyModel::parse(file("IFC2X3", records)).unwrap();
    let Outcome { model, report, .. } = old.migrate("ifc4x3", &Options::default()).unwrap();
    assert!(report.is_clean(), "{report}");
    let new = model.unwrap();
    let steel = new.iter::<IfcMaterial>().next().unwrap();
    let describe = |name| {
        let property = steel.property(name).unwrap();
        format!("{} {:?}", property.set_name(), property.value())
    };
    assert_eq!(
        describe("YieldStress"),
        "Pset_MaterialSteel Some(IFCPRESSUREMEASURE(300000000.))"
    );
    assert_eq!(
        describe("IsPotable"),
        "Pset_MaterialWater Some(IFCBOOLEAN(.T.))"
    );
    assert!(describe("YoungModulus").starts_with("Pset_MaterialMechanical Some("));
}

#[test]
fn a_partial_schema_migrates_whatever_its_catalogue_has() {
    let model = AnyModel::parse(file("IFC4", "#1=IFCCARTESIANPOINT((0.,0.));")).unwrap();
    let outcome = model.migrate("IFC2X3", &Options::default()).unwrap();
    assert!(outcome.report.is_clean());
    assert_eq!(outcome.model.unwrap().len(), 1);
    assert!(refusal(model.migrate("IFC5", &Options::default())).contains("there are IFC2X3, IFC4"));
}

#[test]
fn an_archive_is_saved_with_the_new_model_and_its_other_members() {
    let archive = zipped(&[
        ("a.ifc", &file("IFC2X3", "#1=IFCMATERIAL('Oak');")),
        ("oak.png", "picture"),
    ]);
    let outcome = AnyModel::parse(archive)
        .unwrap()
        .migrate("IFC4", &Options::default());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new.ifczip");
    outcome.unwrap().model.unwrap().save(&path).unwrap();
    assert_eq!(AnyModel::open(&path).unwrap().schema_name(), "IFC4");
    assert_eq!(
        zip::ZipArchive::new(fs::File::open(path).unwrap())
            .unwrap()
            .len(),
        2
    );
}

/// What `check` says of a file with these maps between the two depots.
fn check(maps: &str) -> expressgen::Result<expressgen::Report> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("maps.xpx");
    let heading = "SCHEMA_MAP m; REFERENCE FROM depot1 AS SOURCE; REFERENCE FROM depot2 AS TARGET;";
    fs::write(&path, format!("{heading}\n{maps}\nEND_SCHEMA_MAP;")).unwrap();
    Generator::new()
        .schema("fixtures/versions/depot.exp")
        .maps(path)
        .check()
}

#[test]
fn a_mistake_in_a_map_is_a_located_error() {
    for (maps, message) in [
        (
            "MAP m AS t : prat; FROM s : part; END_MAP;",
            "depot2 has no entity `prat`",
        ),
        (
            "MAP m AS t : order; FROM s : order; SELECT t.first := s.first; END_MAP;",
            "no explicit attribute `first`",
        ),
        (
            "MAP m AS t : order; FROM s : order; SELECT u.second := s.first; END_MAP;",
            "attributes of `t`",
        ),
        (
            "MAP m AS t : order; FROM s : order; SELECT t.second := nothing; END_MAP;",
            "`nothing`",
        ),
        ("WITHDRAWN order.telex;", "no explicit attribute `telex`"),
        ("MAP m AS t : order END_MAP;", "expected"),
    ] {
        let error = refusal(check(maps));
        assert!(
            error.contains(message) && error.contains("maps.xpx:2:"),
            "{error}"
        );
    }
}

#[test]
fn each_change_that_no_map_covers_is_a_warning() {
    let warnings = check("WITHDRAWN part, bundle, order.fax, order.note;")
        .unwrap()
        .warnings;
    let shown: Vec<_> = warnings.iter().map(ToString::to_string).collect();
    assert_eq!(shown.len(), 2, "{shown:#?}");
    assert!(shown.concat().contains("`order.first` has no counterpart"));
    assert!(shown.concat().contains("`order.opening` is required"));
}

#[test]
fn in_a_map_an_item_may_stand_in_for_a_text() {
    let misfits = |substitute: &str| {
        let select = format!("SELECT t.name := NVL(s.name, {substitute});");
        let report = check(&format!(
            "MAP m AS t : painted; FROM s : painted; {select} END_MAP;"
        ));
        let warnings = report.unwrap().warnings;
        warnings
            .iter()
            .filter(|it| it.message.contains("`NVL`"))
            .count()
    };
    assert_eq!(misfits("s.shade"), 0);
    assert_eq!(misfits("1"), 1);
}
