//! Compiles the schema whenever it changes.

fn main() -> expressgen::Result<()> {
    expressgen::Generator::new().schema("library.exp").build()
}
