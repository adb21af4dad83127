//! Each feature of EXPRESS: its schema's output is snapshotted, compiled by the build script, and run here.

use end_to_end::{NONE, brief, faults, features, model, refusal, text};
use expressgen::{Generator, Package};
use expressgen_runtime::Logical::{False, True, Unknown};
use expressgen_runtime::{Data, Ref, ValidateOptions};

#[test]
fn output_is_as_snapshotted() {
    for name in [
        "aggregates",
        "algorithms",
        "builtins",
        "imports",
        "inheritance",
        "logic",
        "names",
        "rules",
        "types",
    ] {
        let generator = Generator::new()
            .schema(format!("fixtures/features/{name}.exp"))
            .include("fixtures/features/modules");
        let output = generator
            .generate(&Package::new("fixture", "unwritten"))
            .unwrap();
        assert_eq!(output.warnings(), []);
        let files = output
            .files()
            .filter(|(path, _)| path.starts_with(&format!("src/{name}/")));
        insta::assert_snapshot!(
            name,
            files.map(|(_, text)| text).collect::<Vec<_>>().join("\n")
        );
    }
}

mod logic {
    use features::logic::*;

    use super::*;

    #[test]
    fn and_binds_tighter_than_or() {
        let model = Model::new();
        assert_eq!(binds(&model, true, false, false), Some(True));
        assert_eq!(binds(&model, Unknown, true, false), Some(Unknown));
        assert_eq!(
            [either(&model, true, false), either(&model, true, Unknown)],
            [Some(True), Some(Unknown)]
        );
    }

    #[test]
    fn unknown_takes_the_else_and_leaves_a_query() {
        let model = Model::new();
        assert_eq!(branch(&model, Unknown).unwrap(), "else");
        assert_eq!(branch(&model, false).unwrap(), "then");
        assert_eq!(kept(&model, vec![True, Unknown, False]), Some(1));
    }

    #[test]
    fn the_indeterminate_value_flows_through() {
        assert_eq!(
            with_nothing(&Model::new()).unwrap(),
            [False, False, Unknown, Unknown, True, True, False]
        );
    }

    /// IfcOpenShell counts this as a violation.
    #[test]
    fn an_index_out_of_range_leaves_a_rule_undecided() {
        let model: Model = model("#1=POINT((1.,2.),$);#2=SAMPLE(#1,#1,(),$);");
        assert_eq!(brief(&model.validate()), NONE);
        assert_eq!(
            brief(
                &model
                    .validate_with(&ValidateOptions::default().undecided(true))
                    .unwrap()
            ),
            ["#2 sample.flat"]
        );
    }

    /// IfcOpenShell compares values for `:=:` too.
    #[test]
    fn equal_instances_are_not_the_same_even_in_a_cycle() {
        let records = "#1=POINT((1.,2.,0.),#2);#2=POINT((1.,2.,0.),#1);#3=SAMPLE(#1,#2,$,$);";
        let rules: Vec<_> = model::<LogicSchema>(records)
            .validate()
            .into_iter()
            .filter_map(|finding| finding.rule)
            .collect();
        assert_eq!(rules, ["sample.same_point"]);
        assert!(
            faults::<LogicSchema>(&records.replacen("2.,0.", "3.,0.", 1))
                .contains(&"#3 sample.equal_point".to_owned())
        );
    }

    /// IfcOpenShell leaves selects out of TYPEOF.
    #[test]
    fn typeof_holds_the_selects_that_contain_a_value() {
        assert_eq!(
            faults::<LogicSchema>("#1=PAINT();#2=PAINT();#3=SAMPLE($,$,(#1,#2),$);"),
            ["#3 sample.one_colour"]
        );
    }

    /// A SET has no order, so validators differ.
    #[test]
    fn a_set_is_indexed_in_the_order_of_the_file() {
        assert_eq!(
            faults::<LogicSchema>("#1=PALETTE((0,9));#2=PALETTE((9,0));"),
            ["#2 palette.starts_dark"]
        );
    }

    /// IfcOpenShell compares the names of the types too.
    #[test]
    fn numbers_of_different_defined_types_compare_by_value() {
        assert_eq!(
            faults::<LogicSchema>("#1=CHOICE(MASS(2.));#2=OFFER(#1,(SPAN(2.)));"),
            NONE
        );
        assert_eq!(
            faults::<LogicSchema>("#1=CHOICE(MASS(2.));#2=OFFER(#1,(SPAN(3.)));"),
            ["#1 choice.offered"]
        );
    }

    /// IfcOpenShell reads one of the two.
    #[test]
    fn a_single_inverse_with_two_referrers_is_one_fault_and_decides_no_rule() {
        assert_eq!(
            faults::<LogicSchema>("#1=CHOICE(MASS(2.));#2=OFFER(#1,());#3=OFFER(#1,());"),
            ["#1 source needs exactly 1 offer.chosen to refer to it, and has #2, #3"]
        );
    }

    /// IfcOpenShell ignores letter case here.
    #[test]
    fn strings_compare_with_their_letter_case() {
        assert_eq!(
            faults::<LogicSchema>("#1=SAMPLE($,$,$,'CENTER');#2=SAMPLE($,$,$,'center');"),
            ["#1 alignment.known"]
        );
    }
}

mod aggregates {
    use features::aggregates::*;

    use super::*;

    #[test]
    fn operators_follow_the_declared_kind() {
        let model = Model::new();
        assert_eq!(sizes(&model).unwrap(), [2, 4, 2, 3, 2, 3, 1, 3]);
        assert_eq!(around(&model, vec![4, 5]).unwrap(), [0, 4, 5, 9]);
        assert_eq!(
            [
                is_within(&model, vec![2, 1], vec![1, 2, 3]),
                is_within(&model, vec![1, 1], vec![1, 2])
            ],
            [Some(True), Some(False)]
        );
    }

    #[test]
    fn an_array_starts_at_its_lower_bound() {
        let model: Model = model("#1=MESH(2,(0.5,$,1.),(7,8,9),(),());");
        assert_eq!(brief(&model.validate()), NONE);
        let mesh = Ref::<Mesh>::new(1);
        assert_eq!(
            (
                Mesh::first_weight(&model, mesh),
                Mesh::first_corner(&model, mesh)
            ),
            (Some(0.5), Some(7))
        );
        assert_eq!(
            model.get(mesh).unwrap().weights,
            [Some(0.5), None, Some(1.0)]
        );
        assert_eq!(model.get(mesh).unwrap().triangle, [7, 8, 9]);
        assert_eq!(squares(&model, -1, 4).unwrap(), [-1, 4, 16]);
    }

    #[test]
    fn bounds_widths_and_repeats_are_checked() {
        let records = "#1=MESH(1,(1.),(7,8,$),('a','b','c','d'),((1),(1)));\n#2=MESH(0,($),(1,2,3),('long'),(()));";
        let expected = [
            "#1 weights needs exactly 2 members, and has 1",
            "#1 triangle needs INTEGER, found $",
            "#1 labels needs at most 3 members, and has 4",
            "#1 rows must not repeat a member, and repeats (1)",
            "#2 labels needs a length of at most 3, and has 4",
            "#2 rows needs at least 1 members, and has 0",
        ];
        assert_eq!(faults::<AggregatesSchema>(records), expected);
    }

    /// Copying the set on each turn would pass the budget of steps long before the end.
    #[test]
    fn a_large_set_is_filled_within_the_budget() {
        assert_eq!(
            distinct(
                &Model::new(),
                (0..200_000).map(|number| number / 2).collect()
            ),
            Some(100_000)
        );
    }
}

mod inheritance {
    use features::inheritance::*;

    use super::*;

    #[test]
    fn a_diamond_inherits_once_and_keeps_namesakes_apart() {
        let mut model = Model::new();
        let product = model.insert(Product::new("nail", 7, "abc"));
        assert!(text(&model).contains("#1=PRODUCT('nail',$,7,'abc');"));
        assert_eq!(model.get(product).unwrap().stocked_code, "abc");
        assert_eq!(model.get(product.upcast::<Stocked>()).unwrap().code, "abc");
        assert_eq!(brief(&model.validate()), ["#1 stocked.coded"]);
    }

    #[test]
    fn a_redeclaration_keeps_its_place_and_its_first_encoding() {
        let mut model = Model::new();
        let solid = model.insert(Solid::new("cube", -8.0));
        assert!(text(&model).contains("#1=SOLID('cube',SIZE(-8.));"));
        assert_eq!(
            model.get(solid.upcast::<Item>()).unwrap().amount,
            Some(Quantity::Size(Size(-8.0)))
        );
        assert_eq!(brief(&model.validate()), ["#1 solid.filled"]);
        assert_eq!(
            faults::<InheritanceSchema>("#1=SOLID('a',WORD('big'));\n#2=SOLID('a',$);"),
            [
                "#1 volume needs REAL, found 'big'",
                "#2 volume is required, and is unset ($)"
            ]
        );
    }

    #[test]
    fn an_attribute_redeclared_as_derived_is_a_star() {
        let mut model = Model::new();
        let sheet = model.insert(Sheet::new());
        assert!(text(&model).contains("#1=SHEET(*,$);"));
        assert_eq!(Sheet::name(&model, sheet).unwrap(), "sheet");
        assert_eq!(
            model.get(sheet.upcast::<Item>()).unwrap().name,
            Derivable::Derived
        );
        assert_eq!(
            faults::<InheritanceSchema>("#1=SHEET('x',$);"),
            ["#1 name is derived here and must be `*`, found 'x'"]
        );
    }

    #[test]
    fn a_complex_instance_is_built_written_and_read_as_each_part() {
        let mut built = Model::new();
        let parts = Complex::new(Stocked::new("any", "ab"))
            .and(Sheet::new())
            .and(Priced::new("any", 3));
        let instance = built.insert_complex(parts).unwrap();
        assert!(text(&built).contains("#1=(ITEM(*,$)PRICED(3)SHEET()STOCKED('ab'));"));

        let model = Model::parse(text(&built)).unwrap();
        assert_eq!(
            model
                .get(model.downcast::<Priced>(instance).unwrap())
                .unwrap(),
            Priced::new("sheet", 3)
        );
        assert_eq!(
            model
                .get(model.downcast::<Stocked>(instance).unwrap())
                .unwrap()
                .code,
            "ab"
        );
        assert_eq!(model.downcast::<Solid>(instance), None);
        assert_eq!(
            brief(&model.validate()),
            ["#1 priced.named"],
            "the rule sees the derived name"
        );
    }

    #[test]
    fn a_part_is_readable_when_another_part_builds_its_attribute() {
        let model: Model = model("#1=(LENGTH_UNIT()STANDARD_UNIT()UNIT(*));");
        assert_eq!(
            (
                model.get(Ref::<LengthUnit>::new(1)).unwrap().base,
                model.validate()
            ),
            (Derivable::Derived, vec![])
        );
    }

    #[test]
    fn illegal_combinations_are_refused_and_reported() {
        let mut model = Model::new();
        let mut refusal = |parts| model.insert_complex(parts).unwrap_err().to_string();
        assert_eq!(
            refusal(Complex::new(Adult::new()).and(Child::new())),
            "person does not allow adult, child together"
        );
        assert_eq!(
            refusal(Complex::new(Priced::new("a", 1)).and(Stocked::new("b", "xy"))),
            "the parts disagree on name: 'a' and 'b'"
        );

        let records = "#1=ITEM('a',$);\n#2=PRICED('a',$,1);\n#3=PERSON();\n#4=(ADULT()ITEM(*,$)PERSON()SHEET());\n#5=(ADULT());\n#6=(ADULT(1)PERSON());";
        let expected = [
            "#1 item is abstract; use one of its subtypes",
            "#2 item allows priced only together with another subtype",
            "#3 every person must also be one of adult, child",
            "#4 no supertype or subtype joins all of adult, sheet",
            "#5 the part person is missing",
            "#6 the part adult has 1 attributes, and needs 0",
        ];
        assert_eq!(faults::<InheritanceSchema>(records), expected);
    }
}

mod types {
    use features::types::*;

    use super::*;

    #[test]
    fn extensions_join_their_base_and_selects_nest() {
        let mut model = Model::new();
        let flags = Flags([true, false, true, true].into_iter().collect());
        let content = Term::Tuple(Tuple(vec![
            Gap(1.5).into(),
            Tuple(vec![flags.into()]).into(),
        ]));
        let record = Record::new(Grade::Highest, Letter::T, content);
        let instance = model.insert(record.clone());
        assert!(
            text(&model)
                .contains("#1=RECORD(.HIGHEST.,.T.,TUPLE((GAP(1.5),TUPLE((FLAGS(\"0B\"))))));")
        );
        assert_eq!(
            Model::parse(text(&model)).unwrap().get(instance).unwrap(),
            record
        );
        assert_eq!(brief(&model.validate()), NONE);
        assert_eq!(
            ("highest".parse::<Grade>().unwrap(), Grade::Low.to_string()),
            (Grade::Highest, "LOW".to_owned())
        );
    }

    #[test]
    fn a_renamed_select_is_written_by_name_inside_another_and_read_either_way() {
        let estimate = Estimate(Gap(1.5).into());
        let mut built = Model::new();
        let survey = Survey::new(estimate.clone(), estimate);
        let instance = built.insert(survey.clone());
        assert!(text(&built).contains("#1=SURVEY(GAP(1.5),ESTIMATE(GAP(1.5)));"));
        for found in ["ESTIMATE(GAP(1.5))", "GAP(1.5)"] {
            let model: Model = model(&format!("#1=SURVEY(GAP(1.5),{found});"));
            assert_eq!(brief(&model.validate()), NONE);
            assert_eq!(model.get(instance).unwrap(), survey);
        }
        assert_eq!(
            faults::<TypesSchema>("#1=SURVEY(GAP(1.),ESTIMATE(GAP(0.)));"),
            ["#1 gap.positive"]
        );
        assert_eq!(
            faults::<TypesSchema>("#1=SURVEY(GAP(1.),ESTIMATE(DISTANCE(1.)));"),
            ["#1 found needs term, found DISTANCE(1.)"]
        );
    }

    #[test]
    fn typeof_holds_underlying_types_and_selects() {
        let model: Model = model("#1=RECORD(.HIGH.,.V.,GAP(2.));");
        let mut names = Record::types_of_content(&model, Ref::<Record>::new(1)).unwrap();
        names.sort();
        assert_eq!(
            names,
            [
                "NUMBER",
                "REAL",
                "TYPES.CLEARANCE",
                "TYPES.DISTANCE",
                "TYPES.ESTIMATE",
                "TYPES.GAP",
                "TYPES.TERM",
                "TYPES.WIDER_TERM"
            ]
        );
    }

    #[test]
    fn items_members_and_their_rules_are_checked() {
        let records = "#1=RECORD(.LOW.,.F.,TUPLE((GAP(0.))));\n#2=RECORD(.HIGH.,.U.,DISTANCE(1.));\n#3=RECORD(.HIGH.,.U.,FLAGS(\"1F\"));\n#4=RECORD(.HIGH.,.U.,1.);";
        let expected = [
            "#1 initial needs an item of letter, found .F.",
            "#1 gap.positive",
            "#1 record.above_low",
            "#2 content needs term, found DISTANCE(1.)",
            "#3 content needs a length of exactly 4, and has 3",
            "#4 content needs term, as a reference or as TYPE(value), found 1.",
        ];
        assert_eq!(faults::<TypesSchema>(records), expected);
    }
}

mod algorithms {
    use features::algorithms::*;

    use super::*;

    #[test]
    fn procedures_change_their_var_arguments() {
        let [one, two, three] = [1, 2, 3].map(Data::Integer);
        assert_eq!(
            shuffled(&Model::new(), vec![one.clone(), two.clone(), three.clone()]).unwrap(),
            [one, three, two]
        );
    }

    #[test]
    fn nested_algorithms_share_variables_and_loops_obey_their_controls() {
        let model = Model::new();
        assert_eq!(
            scaled_sum(&model, vec![5, 0, 2, -1, 1], 10),
            Some(30),
            "SKIP still tests UNTIL"
        );
        assert_eq!(scaled_sum(&model, vec![5, 100, 2], 10), Some(20));
        assert_eq!(
            [0.0, 2.0, 2.5].map(|amount| sort_of(&model, amount).unwrap()),
            ["none", "few", "many"]
        );
    }

    #[test]
    fn functions_change_copies_and_never_the_model() {
        let mut model = Model::new();
        let original = model.insert(Vector::new("v", vec![1.0, 2.0]));
        let copy = flipped(&model, original).unwrap();
        assert_eq!(
            (copy.instance(), copy.get(&model).unwrap()),
            (None, Vector::new("v", vec![-1.0, 2.0]))
        );
        assert_eq!(model.get(original).unwrap().parts, [1.0, 2.0]);
        assert_eq!(
            unit(&model).unwrap().get::<Vector>(&model).unwrap(),
            Vector::new("unit", vec![1.0, 0.0])
        );
    }

    #[test]
    fn a_cycle_or_an_endless_loop_is_not_evaluated_and_never_passed() {
        let findings = model::<AlgorithmsSchema>("#1=LINK(#1);\n#2=SPINNER();").validate();
        let outcomes: Vec<_> = findings
            .iter()
            .map(|finding| (finding.not_evaluated, finding.message.as_str()))
            .collect();
        let expected = [
            (
                true,
                "not evaluated: recursion passed its limit of 1000 calls; references may form a cycle or a very long chain",
            ),
            (false, "next leads back to this instance, in a cycle: #1"),
            (
                true,
                "not evaluated: loops and calls passed their limit of steps",
            ),
        ];
        assert_eq!(outcomes, expected);
    }
}

mod builtins {
    use features::builtins::*;

    use super::*;

    #[test]
    fn functions_of_numbers_strings_and_aggregates() {
        let model = Model::new();
        assert_eq!(
            reals(&model).unwrap(),
            [
                2.5, 0.0, 0.0, 0.5, 1.0, 0.0, 0.0, 1.0, 1.0, 3.0, 2.0, 3.0, 3.5, 0.5, 1.5
            ]
        );
        assert_eq!(integers(&model).unwrap(), [3, 1, 1, 1024, 2, 4, 4, 12]);
        assert_eq!(
            truths(&model).unwrap(),
            [True, True, False, False, False, False, True, True]
        );
        assert_eq!(
            [middle(&model, "«né»"), middle(&model, "a")],
            [Some("né".to_owned()), None]
        );
    }

    #[test]
    fn roles_users_and_bounds() {
        let model: Model = model("#1=PART();#2=KIT(#1,(#1,#1));#3=KIT(#1,());");
        let part = Ref::<Part>::new(1);
        assert_eq!(
            Part::roles(&model, part).unwrap(),
            ["BUILTINS.KIT.MAIN", "BUILTINS.KIT.SPARES"]
        );
        assert_eq!(
            (Part::users(&model, part), Part::as_main(&model, part)),
            (Some(3), Some(2))
        );
        assert_eq!(
            Kit::limits(&model, Ref::<Kit>::new(2)).unwrap(),
            [0, 4, 1, 2]
        );
    }

    #[test]
    fn like_has_every_wildcard() {
        let model = Model::new();
        let cases = [
            ("Ab1-", "^@#?", true),
            ("ab", "^@", false),
            ("a*", "a\\*", true),
            ("ab", "a\\*", false),
            ("one two", "$ two", true),
        ];
        let more = [
            ("abc", "a&", true),
            ("abcd", "*c*", true),
            ("abcd", "*c", false),
            ("x", "!#", true),
            ("1", "!#", false),
        ];
        for (text, pattern, expected) in cases.into_iter().chain(more) {
            assert_eq!(
                matches(&model, text, pattern),
                Some(expected.into()),
                "{text} LIKE {pattern}"
            );
        }
    }

    #[test]
    fn format_takes_symbols_and_pictures() {
        let model = Model::new();
        let symbols = [
            (10.0, "+7I", "    +10"),
            (10.0, "+07I", "+000010"),
            (123.456789, "8.2F", "  123.46"),
            (123.456789, "8.2E", "1.23E+02"),
        ];
        let pictures = [
            (7123.456, "###,###.##", "  7,123.46"),
            (7123.456, "###.###,##", "  7.123,46"),
            (-10.0, "(###)", "( 10)"),
            (10.0, "##.##", "10.00"),
        ];
        for (amount, pattern, expected) in symbols.into_iter().chain(pictures) {
            assert_eq!(formatted(&model, amount, pattern).unwrap(), expected);
        }
    }
}

mod rules {
    use features::rules::*;

    use super::*;

    const RECORDS: &str = "#1=ROOM(1,'a');\n#2=ROOM(1,'a');\n#3=ROOM(9,$);\n#4=ROOM(9,$);\n#5=BUILDING((#1,#2,#3));\n#6=BOOKING((#1,#1,#1));";

    #[test]
    fn inverses_keys_and_global_rules_are_checked() {
        let expected = [
            "#1 bookings needs at most 2 booking.nights to refer to it, and has #6",
            "#2 room.address",
            "#4 house needs exactly 1 building.rooms to refer to it, and has none",
            "low_rise",
        ];
        assert_eq!(faults::<RulesSchema>(RECORDS), expected);
    }

    #[test]
    fn each_has_a_function_of_its_own() {
        let model: Model = model(RECORDS);
        assert_eq!(
            Room::address(&model)[0].message,
            "floor = 1, door = 'a' must be unique, and #1 on line 8 has the same"
        );
        assert!(low_rise(&model)[0].message.ends_with("broken by #3, #4"));
        assert_eq!(Room::house(&model, Ref::<Room>::new(1)), Some(Ref::new(5)));
        assert_eq!(Room::bookings(&model, Ref::<Room>::new(1)).len(), 3);
    }

    #[test]
    fn a_rule_can_be_skipped_by_its_name_only() {
        let model: Model = model(RECORDS);
        let findings = model
            .validate_with(
                &ValidateOptions::default()
                    .skip("LOW_RISE")
                    .skip("room.address"),
            )
            .unwrap();
        assert_eq!(
            findings
                .iter()
                .filter_map(|finding| finding.rule.as_ref())
                .count(),
            0
        );
        assert_eq!(
            refusal(model.validate_with(&ValidateOptions::default().skip("room.adress"))),
            "no rule is called `room.adress`; name it as findings do: Entity.Label"
        );
    }
}

#[test]
fn imported_names_are_renamed_and_others_stay_out() {
    let records = "#1=LOCATION(3.,4.);\n#2=LOCATION(30.,4.);\n#3=SITE(#1);\n#4=SITE(#2);\n#5=POINT('own');\n#6=LINE((#1,#2));";
    assert_eq!(
        faults::<features::imports::ImportsSchema>(records),
        ["#4 site.near", "#6 imports has no entity LINE"]
    );
}

#[test]
fn awkward_names_get_underscores() {
    use features::names::*;
    let mut model = Model::new();
    let value = Value_ {
        order: Some(Option_::None),
        a_b_: Some(D(1.0)),
        ..Value_::new(100, -100, 0, 0)
    };
    assert_eq!(
        (
            value.match_,
            value.fn_,
            value.check_(&model),
            value.wr2(&model)
        ),
        (100, 0, False, False)
    );
    let instance = model.insert(value);
    assert_eq!(Value_::new_(&model, instance), Some(0));
    model.insert(WallType::new());
    model.insert(WallType_::new());
    assert!(text(&model).contains("#2=WALLTYPE();\n#3=WALL_TYPE();"));
}
