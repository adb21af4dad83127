//! The EXPRESS front end, with the emitter behind it.
#![no_main]

use expressgen::{Generator, Package};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    if let Err(error) = Generator::new()
        .schema(file.path())
        .generate(&Package::new("fuzzed", "unwritten").runtime("1"))
    {
        assert!(!error.to_string().is_empty());
    }
});
