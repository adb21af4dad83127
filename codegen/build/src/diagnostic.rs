//! Errors and warnings as data, and the one place that renders them.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::source::{Sources, Span};

/// The result of a call into the generator.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the generator did nothing.
#[non_exhaustive]
pub enum Error {
    /// The input has errors. Its warnings are among them too.
    Invalid(Vec<Diagnostic>),
    /// A file could not be read or written.
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        source: io::Error,
    },
    /// The request cannot be carried out as it stands.
    Usage(String),
}

impl Error {
    #[doc(hidden)]
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        |source| Self::Io {
            path: path.to_owned(),
            source,
        }
    }

    #[doc(hidden)]
    pub fn unknown_entity<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Self {
        let mut message = format!("no entity is called `{name}`");
        if let Some(near) = nearest(name, known) {
            message += &format!("; did you mean `{near}`?");
        }
        Self::Usage(message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(all) => {
                for error in all.iter().filter(|it| it.is_error) {
                    writeln!(f, "{error}\n")?;
                }
                Ok(())
            }
            Self::Io { path, source } => write!(f, "{}: {source}", path.display()),
            Self::Usage(message) => f.write_str(message),
        }
    }
}

/// The same as `Display`, since that is what a build script's `main` prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// An error or a warning at a place in an input file. It displays with an excerpt, and in colour with `{:#}`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops generation.
    pub is_error: bool,
    /// What is wrong.
    pub message: String,
    /// A likely mend.
    pub help: Option<String>,
    /// The file.
    pub path: PathBuf,
    /// The line, from 1.
    pub line: usize,
    /// The character within the line, from 1.
    pub column: usize,
    excerpt: String,
    marked: std::ops::Range<usize>,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.to_string_lossy();
        let snippet = Snippet::source(&self.excerpt)
            .line_start(self.line)
            .path(&path);
        let level = if self.is_error {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let group = level
            .primary_title(&self.message)
            .element(snippet.annotation(AnnotationKind::Primary.span(self.marked.clone())))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if f.alternate() {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        f.write_str(&renderer.render(&[group]))
    }
}

/// A diagnostic whose place is still a span.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
pub struct Note {
    pub span: Span,
    pub is_error: bool,
    pub message: String,
    pub help: Option<String>,
}

#[doc(hidden)]
impl Note {
    pub fn help(&mut self, help: impl Into<String>) {
        self.help = Some(help.into());
    }

    /// Suggests the candidate that is nearest to `name`, if one is near.
    pub fn suggest<'a>(&mut self, name: &str, candidates: impl IntoIterator<Item = &'a str>) {
        if let Some(help) = did_you_mean(name, candidates) {
            self.help(help);
        }
    }
}

#[doc(hidden)]
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    Some(format!("did you mean `{}`?", nearest(name, candidates)?))
}

pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_ascii_lowercase();
    let limit = (name.len() / 3).clamp(1, 4);
    let candidates = candidates
        .into_iter()
        .filter(|other| other.len().abs_diff(name.len()) <= limit && name.len() < 200);
    let scored = candidates.map(|other| {
        (
            strsim::osa_distance(&name, &other.to_ascii_lowercase()),
            other,
        )
    });
    scored
        .filter(|&(distance, _)| distance <= limit)
        .min()
        .map(|(_, other)| other)
}

/// What a run has to report so far.
#[derive(Default)]
#[doc(hidden)]
pub struct Notes(pub Vec<Note>);

#[doc(hidden)]
impl Notes {
    pub fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Note {
        self.add(span, true, message.into())
    }

    pub fn warning(&mut self, span: Span, message: impl Into<String>) -> &mut Note {
        self.add(span, false, message.into())
    }

    pub fn add(&mut self, span: Span, is_error: bool, message: String) -> &mut Note {
        let at = self.0.len();
        self.0.push(Note {
            span,
            is_error,
            message,
            help: None,
        });
        &mut self.0[at]
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|note| note.is_error)
    }

    /// Fails with all notes so far, if any is an error.
    pub fn stop_at_errors(&mut self, sources: &Sources) -> Result<()> {
        if self.has_errors() {
            self.finish(sources)?;
        }
        Ok(())
    }

    /// The warnings, or everything as an error if there are errors.
    pub fn finish(&mut self, sources: &Sources) -> Result<Vec<Diagnostic>> {
        let has_errors = self.has_errors();
        let mut notes = std::mem::take(&mut self.0);
        notes.sort();
        notes.dedup();
        let mut counted = LineCount::start_of(0);
        let diagnostics = notes
            .into_iter()
            .map(|note| locate(note, sources, &mut counted))
            .collect();
        if has_errors {
            Err(Error::Invalid(diagnostics))
        } else {
            Ok(diagnostics)
        }
    }
}

/// The line of the note before, so that a file's lines are counted once.
struct LineCount {
    file: usize,
    offset: usize,
    line: usize,
}

impl LineCount {
    fn start_of(file: usize) -> Self {
        Self {
            file,
            offset: 0,
            line: 1,
        }
    }

    /// Notes come sorted, so `offset` is no less than the last one in its file.
    fn advance(&mut self, file: usize, text: &str, offset: usize) -> usize {
        if file != self.file {
            *self = Self::start_of(file);
        }
        self.line += text[self.offset..offset].matches('\n').count();
        self.offset = offset;
        self.line
    }
}

fn locate(note: Note, sources: &Sources, counted: &mut LineCount) -> Diagnostic {
    /// The most bytes of a long line to show on either side.
    const CONTEXT: usize = 200;

    let Note {
        span,
        is_error,
        message,
        help,
    } = note;
    let file = &sources.files[span.file];
    let text = file.text.as_str();
    let start = character_at(text, span.start);
    let earliest = character_at(text, start.saturating_sub(CONTEXT));
    let latest = character_at(text, start + CONTEXT);
    let first = text[earliest..start]
        .rfind('\n')
        .map_or(earliest, |at| earliest + at + 1);
    let last = text[start..latest]
        .find('\n')
        .map_or(latest, |at| start + at);
    let end = character_at(text, span.end).clamp(start, last);
    Diagnostic {
        is_error,
        message,
        help,
        path: file.path.clone(),
        line: counted.advance(span.file, text, start),
        column: 1 + text[..start]
            .chars()
            .rev()
            .take_while(|&it| it != '\n')
            .count(),
        excerpt: text[first..last].to_owned(),
        marked: start - first..end - first,
    }
}

/// Where the character starts that has this byte, or else the last one.
fn character_at(text: &str, offset: usize) -> usize {
    let offset = offset.min(text.len().saturating_sub(1));
    (0..=offset)
        .rfind(|&at| text.is_char_boundary(at))
        .unwrap_or(0)
}
