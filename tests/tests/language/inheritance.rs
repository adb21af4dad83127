//! Supertypes, redeclarations and complex instances.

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
fn a_tuple_adds_a_complex_instance_that_is_typed_as_its_first_part() {
    let mut model = Model::new();
    let parts = (
        Stocked::new("any", "ab"),
        Sheet::new(),
        Priced::new("any", 3),
    );
    let stocked: Ref<Stocked> = model.add(parts).unwrap();
    assert!(model.downcast::<Priced>(stocked).is_some());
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
