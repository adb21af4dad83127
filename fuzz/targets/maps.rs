//! The language of maps, with the emitter behind it.
#![no_main]

use expressgen::{Generator, Package};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::with_suffix(".xpx").unwrap();
    std::fs::write(&file, bytes).unwrap();
    let schemas = [
        "examples/library/library.exp",
        "examples/library/library2.exp",
        "tests/fixtures/versions/depot.exp",
    ];
    let generator = schemas
        .into_iter()
        .fold(Generator::new(), Generator::schema);
    let package = Package::new("fuzzed", "unwritten").runtime("1");
    if let Err(error) = generator.maps(file.path()).generate(&package) {
        assert!(!error.to_string().is_empty());
    }
});
