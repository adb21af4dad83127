//! `expressgen check`, and what it shares with `generate`: the inputs, and what becomes of warnings.

use std::process::ExitCode;

use serde_json::{Value, json};

use super::arguments::{Check, CheckFormat, Input, Warnings};
use super::terminal::{counted, print, report, tell};
use crate::diagnostics::to_json;
use crate::{Diagnostic, Error, Generator, Result, Summary};

pub fn generator(input: &Input) -> Generator {
    let mut generator = Generator::new();
    generator = input.files.iter().fold(generator, Generator::schema);
    generator = input.include.iter().fold(generator, Generator::include);
    generator = input.rules.iter().fold(generator, Generator::rules);
    generator = input.docs.iter().fold(generator, Generator::docs);
    generator = input.concepts.iter().fold(generator, Generator::concepts);
    generator = input.maps.iter().fold(generator, Generator::maps);
    input.preset.iter().fold(generator, Generator::preset)
}

pub fn run(arguments: &Check) -> Result<ExitCode> {
    let generator = generator(&arguments.input);
    let outcome = if arguments.syntax_only {
        generator.check_syntax().map(|()| (Vec::new(), Vec::new()))
    } else {
        generator.check().map(|it| (it.schemas, it.warnings))
    };
    if arguments.format == CheckFormat::Json {
        return match outcome {
            Ok((schemas, warnings)) => as_json(&schemas, &warnings, &arguments.warnings),
            Err(Error::Invalid(all)) => as_json(&[], &all, &arguments.warnings),
            Err(other) => Err(other),
        };
    }
    let (schemas, warnings) = outcome?;
    if !arguments.warnings.allow(&warnings) {
        return Ok(ExitCode::FAILURE);
    }
    if arguments.warnings.quiet {
        return Ok(ExitCode::SUCCESS);
    }
    if arguments.syntax_only {
        let files = counted(arguments.input.files.len(), "file", "files");
        print(&format!("{files} with no syntax errors\n"))?;
    }
    for schema in &schemas {
        let has_concepts = !arguments.input.concepts.is_empty() || schema.concepts > 0;
        print(&summary_line(schema, has_concepts))?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Warnings {
    /// Prints the warnings as the flags say, and gives whether the command may go on.
    pub fn allow(&self, warnings: &[Diagnostic]) -> bool {
        let is_denied = self.deny_warnings && !warnings.is_empty();
        if is_denied || !self.quiet {
            report(warnings);
        }
        if is_denied {
            let count = counted(warnings.len(), "warning", "warnings");
            tell(&format!("error: {count}, and --deny-warnings allows none"));
        }
        !is_denied
    }
}

fn as_json(schemas: &[Summary], all: &[Diagnostic], flags: &Warnings) -> Result<ExitCode> {
    let fails = |it: &&Diagnostic| it.is_error || flags.deny_warnings;
    let shown = all.iter().filter(|it| fails(it) || !flags.quiet);
    let summaries = schemas.iter().map(|it| {
        json!({
            "name": it.name,
            "entities": it.entities,
            "types": it.types,
            "where_rules": it.where_rules,
            "functions": it.functions,
            "global_rules": it.global_rules,
            "concepts": it.concepts,
        })
    });
    let output = json!({
        "schemas": Value::from_iter(summaries),
        "diagnostics": Value::from_iter(shown.map(to_json)),
    });
    print(&format!("{output:#}\n"))?;
    Ok(ExitCode::from(u8::from(all.iter().any(|it| fails(&it)))))
}

fn summary_line(schema: &Summary, has_concepts: bool) -> String {
    let mut counts = vec![
        counted(schema.entities, "entity", "entities"),
        counted(schema.types, "type", "types"),
        counted(schema.where_rules, "WHERE rule", "WHERE rules"),
        counted(schema.functions, "function", "functions"),
        counted(schema.global_rules, "global rule", "global rules"),
    ];
    if has_concepts {
        counts.push(counted(schema.concepts, "concept", "concepts"));
    }
    format!("{}: {}\n", schema.name, counts.join(", "))
}
