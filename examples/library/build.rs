//! Compiles the schemas and their map whenever they change.

fn main() -> expressgen::Result<()> {
    expressgen::Generator::new()
        .schema("library.exp")
        .schema("library2.exp")
        .maps("upgrade.xpx")
        .build()
}
