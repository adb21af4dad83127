//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  expressgen check IFC4.exp
  expressgen generate IFC2X3.exp IFC4.exp --out ifc --name ifc
  expressgen diff IFC2X3.exp IFC4.exp --only 'IfcMaterial*'
  expressgen diagram IFC4.exp --entity IfcMaterialLayer --out layer.svg

Exit codes: 0 clean, 1 errors found in the input, 2 could not run";

/// Compiles EXPRESS schemas, with all their rules, to Rust
#[derive(Parser)]
#[command(name = "expressgen", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check the names and types of schemas, and warn of rules that cannot do what they say
    #[command(after_help = "Example:\n  expressgen check module.exp --include modules/")]
    Check(Check),
    /// Format EXPRESS files in place
    #[command(after_help = "Example:\n  expressgen fmt --check schema/")]
    Fmt(Fmt),
    /// Write a crate with a module for each schema, and a validator
    #[command(
        after_help = "Example:\n  expressgen generate IFC4.exp --out ifc --name ifc\n  \
        cargo run --release --manifest-path ifc/Cargo.toml --features cli -- validate model.ifc"
    )]
    Generate(Generate),
    /// Show what changed between two schemas, and what it breaks
    #[command(
        after_help = "Example:\n  expressgen diff IFC2X3.exp IFC4.exp --model house.ifc --fail-on upgrade"
    )]
    Diff(Diff),
    /// Draw an entity's neighbourhood or a concept template
    #[command(
        after_help = "Example:\n  expressgen diagram IFC4.exp --concept material-single.md --out single.svg"
    )]
    Diagram(Diagram),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(expressgen completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Input {
    /// EXPRESS files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// A folder in which to look for imported schemas
    #[arg(long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// An EXPRESS file of further functions and rules, compiled against each schema
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// A folder of Markdown pages to put in the rustdoc
    #[arg(long, value_name = "DIR")]
    pub docs: Vec<PathBuf>,
    /// A concept template, or a folder of them, to make typed queries of
    #[arg(long, value_name = "PATH")]
    pub concepts: Vec<PathBuf>,
    /// A file of maps that migrate models between the schemas, or a folder of them
    #[arg(long, value_name = "PATH")]
    pub maps: Vec<PathBuf>,
    /// Add the usage rules, errata, maps and concepts for a family of schemas: ifc or step
    #[arg(long, value_name = "NAME")]
    pub preset: Vec<String>,
}

#[derive(Args)]
pub struct Warnings {
    /// Fail if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// Print only what makes the command fail
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// Only parse, and resolve no names
    #[arg(long)]
    pub syntax_only: bool,
    #[command(flatten)]
    pub warnings: Warnings,
    /// How to print
    #[arg(long, value_enum, default_value_t = CheckFormat::Text)]
    pub format: CheckFormat,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum CheckFormat {
    Text,
    Json,
}

#[derive(Args)]
pub struct Fmt {
    /// EXPRESS files, or folders of .exp files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write nothing, list the files that are not formatted, and exit with 1 if there is one
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub warnings: Warnings,
    /// The crate's folder. Files in it that expressgen did not write are left alone
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// The name of the crate and of its program
    #[arg(long, value_name = "CRATE")]
    pub name: String,
    /// Emit Rust types only for these entities and what they need
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Take the runtime from a path, a git URL or a version [default: a copy inside the crate]
    #[arg(long, value_name = "WHERE")]
    pub runtime: Option<String>,
    /// Make the crate a member of the workspace around it
    #[arg(long)]
    pub workspace_member: bool,
    /// Add what `pip install` needs, with type stubs
    #[arg(long)]
    pub python: bool,
    /// The crate's version
    #[arg(long, value_name = "VERSION", default_value = "0.1.0")]
    pub crate_version: String,
    /// The crate's description [default: a list of its schemas]
    #[arg(long, value_name = "TEXT")]
    pub description: Option<String>,
    /// The crate's licence, as an SPDX expression
    #[arg(long, value_name = "SPDX", alias = "licence")]
    pub license: Option<String>,
    /// The URL of the crate's repository
    #[arg(long, value_name = "URL")]
    pub repository: Option<String>,
}

#[derive(Args)]
pub struct Diff {
    /// The old schema's file
    pub old: PathBuf,
    /// The new schema's file
    pub new: PathBuf,
    /// How to print
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// Keep the changes to what matches this pattern, such as 'IfcMaterial*'
    #[arg(long, value_name = "PATTERN", value_delimiter = ',')]
    pub only: Vec<String>,
    /// Keep the changes that touch this model, and count its instances
    #[arg(long, value_name = "FILE")]
    pub model: Option<PathBuf>,
    /// Exit with 1 if a change breaks, or may break, this
    #[arg(long, value_enum, value_delimiter = ',')]
    pub fail_on: Vec<FailOn>,
    /// The mildest verdict that --fail-on counts
    #[arg(long, value_enum, default_value_t = FailAt::MayBreak, requires = "fail_on")]
    pub fail_at: FailAt,
    /// A file of changes that --fail-on lets pass, as `--format accepted` prints it
    #[arg(long, value_name = "FILE")]
    pub accept: Option<PathBuf>,
    /// Leave out the verdict on Rust
    #[arg(long)]
    pub no_api: bool,
    /// A folder in which to look for imported schemas
    #[arg(long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Markdown,
    Json,
    Html,
    /// Markdown that fits in a comment
    Summary,
    /// Annotations for GitHub Actions
    Github,
    /// A file for --accept
    Accepted,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FailAt {
    MayBreak,
    Breaks,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FailOn {
    /// Old files under the new schema
    Upgrade,
    /// New files under the old schema
    Downgrade,
    /// Rust written against the old generated crate
    Api,
    /// Any of the three
    Any,
}

#[derive(Args)]
pub struct Diagram {
    /// The schema's file
    pub file: PathBuf,
    /// The entity to draw
    #[arg(
        long,
        value_name = "NAME",
        required_unless_present = "concept",
        conflicts_with = "concept"
    )]
    pub entity: Option<String>,
    /// The Markdown page of the concept template to draw
    #[arg(long, value_name = "FILE")]
    pub concept: Option<PathBuf>,
    /// The picture to write: a .svg file, or a .dot file for Graphviz
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// A folder in which to look for imported schemas
    #[arg(long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
}
