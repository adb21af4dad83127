//! The take-off of any text, and any text as a table of factors.
#![no_main]

use ifc_materials::AnyModel;
use ifc_takeoff::{Factors, Format, Key, Report, Takeoff};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let factors = Factors::parse(bytes).unwrap_or_default();
    let Ok(model) = AnyModel::parse(bytes) else {
        return;
    };
    let takeoff = Takeoff::of(&model, "fuzzed", &factors);
    for element in &takeoff.elements {
        let parts: Option<f64> = element.parts.iter().map(|it| it.volume).sum();
        assert_eq!(parts.is_some(), element.volume().is_some());
        if let Some((sum, whole)) = parts.zip(element.volume()) {
            assert!((sum - whole).abs() <= 1e-6 * whole, "{element:?}");
        }
    }
    for format in [Format::Text, Format::Html] {
        Report::new(&takeoff, &[Key::Material])
            .render(format)
            .unwrap();
    }
});
