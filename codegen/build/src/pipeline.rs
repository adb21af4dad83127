//! From input files to checked schemas: load, parse, resolve. The generator, the diff and the
//! diagrams all start here.

use std::path::{Path, PathBuf};

use crate::concept::{self, Query, Template};
use crate::diagnostic::Notes;
use crate::ir::Schema;
use crate::load::Library;
use crate::migration::{self, Lowered};
use crate::parse::ast;
use crate::preset::{Extension, Preset};
use crate::source::{self, Sources};
use crate::{Diagnostic, Error, Result, catalogue, docs, parse, resolve, typing};

/// The files and folders of one run.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub schemas: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    pub rules: Vec<PathBuf>,
    pub docs: Vec<PathBuf>,
    pub concepts: Vec<PathBuf>,
    pub maps: Vec<PathBuf>,
    pub presets: Vec<String>,
    /// The entities and types to emit, with what they need. Empty for all.
    pub only: Vec<String>,
}

/// Everything that the emitter needs.
pub struct Compiled {
    pub schemas: Vec<Schema>,
    /// For each schema, the whole of which it is a part. There are none unless a preset has them all.
    pub wholes: Vec<Schema>,
    /// For each schema.
    pub queries: Vec<Vec<Query>>,
    /// Those of the presets that fit.
    pub extensions: Vec<Extension>,
    pub warnings: Vec<Diagnostic>,
    pub sources: Sources,
}

impl Inputs {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let lists = [
            &self.schemas,
            &self.includes,
            &self.rules,
            &self.docs,
            &self.concepts,
            &self.maps,
        ];
        lists.into_iter().flatten()
    }

    pub fn check_syntax(&self) -> Result<()> {
        let mut sources = Sources::default();
        let mut notes = Notes::default();
        self.parse(&mut sources, &mut notes)?;
        notes.finish(&sources)?;
        Ok(())
    }

    /// It recurses as deeply as the input nests, so callers run it [`on_deep_stack`].
    pub fn compile(&self) -> Result<Compiled> {
        let mut sources = Sources::default();
        let mut notes = Notes::default();
        let mut library = self.parse(&mut sources, &mut notes)?;
        if !notes.has_errors() {
            library.add_imports(&self.includes, &mut sources, &mut notes)?;
        }
        let mut templates = concept::read(&self.concepts, &mut sources, &mut notes)?;
        let mut presets = Vec::new();
        for name in &self.presets {
            let preset = Preset::load(name, &mut sources)?;
            add_preset(&preset, &mut library, &mut templates, &sources, &mut notes);
            presets.push(preset);
        }
        notes.stop_at_errors(&sources)?;
        // Maps go with the whole schemas, where there are any.
        let mut of_wholes = self.catalogued(&presets, &library, &mut sources, &mut notes)?;
        let maps = self.add_maps(
            &presets,
            of_wholes.as_mut().unwrap_or(&mut library),
            &mut sources,
            &mut notes,
        )?;
        notes.stop_at_errors(&sources)?;

        let mut resolve_all = |library: &Library| {
            Vec::from_iter(
                (0..library.given)
                    .map(|root| resolve::resolve(library, root, &sources, &mut notes)),
            )
        };
        let mut schemas = resolve_all(&library);
        let mut wholes = of_wholes.as_ref().map(resolve_all).unwrap_or_default();
        notes.stop_at_errors(&sources)?;
        let map_files = Vec::from_iter(maps.iter().map(|it| it.map.source.span.file));
        for schema in &schemas {
            typing::check(schema, &map_files, &mut notes);
        }

        migration::link(
            &maps,
            if wholes.is_empty() {
                &mut schemas
            } else {
                &mut wholes
            },
            &mut notes,
        );
        warn_of_idle_presets(&presets, &schemas, &mut notes);
        docs::attach(&self.docs, &mut schemas, &mut sources, &mut notes)?;
        let queries: Vec<_> = schemas
            .iter()
            .map(|schema| concept::compile(&templates, schema, &mut notes))
            .collect();
        concept::insist_on_named_pages(&self.concepts, &queries, &sources, &mut notes);
        presets.retain(|preset| schemas.iter().any(|schema| fits(preset, schema)));
        let extensions = self.usable_extensions(presets, &schemas, &mut notes);
        Ok(Compiled {
            schemas,
            wholes,
            queries,
            extensions,
            warnings: notes.finish(&sources)?,
            sources,
        })
    }

    /// The whole schemas, if all the given ones are partial and a preset's catalogue has them.
    fn catalogued(
        &self,
        presets: &[Preset],
        given: &Library,
        sources: &mut Sources,
        notes: &mut Notes,
    ) -> Result<Option<Library>> {
        let text_of = |schema: &ast::Schema| {
            let mut catalogues = presets.iter().filter_map(|it| it.catalogue);
            let text = catalogues.find_map(|it| catalogue::schema_text(it, &schema.name.text));
            text.filter(|_| schema.remark.has_tag("partial"))
        };
        let Some(texts) = given.schemas[..given.given]
            .iter()
            .map(text_of)
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let mut library = Library::default();
        for text in texts {
            library.add_file(
                sources.add(Path::new("<preset>/catalogue"), text),
                sources,
                notes,
            );
        }
        library.given = library.schemas.len();
        // Maps may call the functions of rule files.
        for path in &self.rules {
            library.add_rules(sources.read(path)?, &[], sources, notes);
        }
        for preset in presets {
            for &file in &preset.rules {
                library.add_rules(file, &preset.requires, sources, notes);
            }
        }
        Ok(Some(library))
    }

    /// Handwritten code counts on every method of the views that it uses.
    fn usable_extensions(
        &self,
        presets: Vec<Preset>,
        schemas: &[Schema],
        notes: &mut Notes,
    ) -> Vec<Extension> {
        let mut usable = Vec::new();
        for preset in presets {
            for extension in preset.extensions {
                let is_missing =
                    |name: &&&str| schemas.iter().all(|it| it.find_entity(name).is_none());
                let reason = match extension.needs.iter().find(is_missing) {
                    Some(missing) => format!("no schema has {missing}"),
                    None if !self.only.is_empty() => {
                        "`--only` may leave out types that they need".to_owned()
                    }
                    None => {
                        usable.push(extension);
                        continue;
                    }
                };
                let message = format!(
                    "the preset `{}` leaves out its handwritten methods `{}`, since {reason}",
                    preset.name, extension.name
                );
                notes.warning(schemas[0].head.span, message);
            }
        }
        usable
    }

    /// The user's come last, and so override a preset's.
    fn add_maps(
        &self,
        presets: &[Preset],
        library: &mut Library,
        sources: &mut Sources,
        notes: &mut Notes,
    ) -> Result<Vec<Lowered>> {
        let mut files: Vec<_> = presets.iter().flat_map(|it| it.maps.clone()).collect();
        let of_presets = files.len();
        for path in &self.maps {
            let paths = if path.is_dir() {
                source::files_under(path, &["xpx"])?
            } else {
                vec![path.clone()]
            };
            for own in paths {
                files.push(sources.read(&own)?);
            }
        }
        let mut lowered = Vec::new();
        for (position, file) in files.into_iter().enumerate() {
            for map in parse::parse_maps(file, &sources.files[file].text, notes) {
                lowered.extend(migration::lower(map, position < of_presets, library, notes));
            }
        }
        Ok(lowered)
    }

    fn parse(&self, sources: &mut Sources, notes: &mut Notes) -> Result<Library> {
        if self.schemas.is_empty() {
            return Err(Error::Usage("no schema was given".into()));
        }
        let mut library = Library::default();
        for path in &self.schemas {
            library.add_file(sources.read(path)?, sources, notes);
        }
        for path in &self.rules {
            library.add_rules(sources.read(path)?, &[], sources, notes);
        }
        Ok(library)
    }
}

impl Compiled {
    /// The last schema, which in a file of several is the one that imports the others.
    pub fn into_last(mut self) -> Result<Schema> {
        let last = self.schemas.pop();
        last.ok_or_else(|| Error::Usage("the file has no schema".into()))
    }
}

fn add_preset(
    preset: &Preset,
    library: &mut Library,
    templates: &mut Vec<Template>,
    sources: &Sources,
    notes: &mut Notes,
) {
    for &file in &preset.rules {
        library.add_rules(file, &preset.requires, sources, notes);
    }
    for &file in &preset.concepts {
        for mut template in concept::page(file, &sources.files[file], notes) {
            template.requires.extend_from_slice(&preset.requires);
            templates.push(template);
        }
    }
}

fn fits(preset: &Preset, schema: &Schema) -> bool {
    let mut names = preset.requires.iter();
    names.all(|it| schema.find_named(it).is_some())
}

fn warn_of_idle_presets(presets: &[Preset], schemas: &[Schema], notes: &mut Notes) {
    for preset in presets {
        if let Some(first) = schemas.first()
            && !schemas.iter().any(|schema| fits(preset, schema))
        {
            let message = format!(
                "the preset `{}` fits none of the given schemas",
                preset.name
            );
            let help = format!(
                "it is for schemas that have {}",
                preset.requires.join(" and ")
            );
            notes.warning(first.head.span, message).help(help);
        }
    }
}

/// Runs `work`, and any parallel work inside it, on stacks that hold the deepest input that the
/// limits allow.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    const STACK_BYTES: usize = 256 << 20;
    match rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .build()
    {
        Ok(pool) => pool.install(work),
        Err(error) => Err(Error::Usage(format!("cannot start a thread: {error}"))),
    }
}
