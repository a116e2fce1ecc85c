//! Profile files, built in or on disk: reading them, and finding a statement's line.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use glverdict_data::{FILES, PATHS};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::schema::{Layer, Symbol};
use crate::{ListedContext, ProfileError, compiled};

/// The key of [`Layer`] that holds the rows of functions.
pub(crate) const FUNCTION_ROWS: &str = "function-rows";
const FORMAT_VERSION: u32 = 1;
const LARGEST_FILE: u64 = 4 << 20;

/// A browser has no files, and counts every byte. There the texts of the built-in files are left out,
/// and the parser of TOML is linked only into a program that reads TOML text.
pub(crate) const IS_IN_BROWSER: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));

pub(crate) fn no_files(path: &Path) -> ProfileError {
    let reason = "there are no files here, so pass its text".into();
    ProfileError::Unreadable { file: path.display().to_string(), reason }
}

/// A parsed file.
#[derive(Debug)]
pub(crate) struct Source {
    /// Its path as messages show it.
    pub label: String,
    /// Where it is on disk, without links. `None` for a built-in file or plain text.
    pub path: Option<PathBuf>,
    pub layer: Layer,
    /// For a device's listing, the context whose extensions and limits it adds.
    pub device: Option<ListedContext>,
    /// What a user should know of how it was read.
    pub notes: Vec<String>,
    text: Cow<'static, str>,
    /// Finds a statement in the text.
    locate: fn(&str, &[&str]) -> Option<usize>,
}

/// The names of the built-in files directly in `folder`, without their ending.
pub(crate) fn built_in_names(folder: &str) -> impl Iterator<Item = &'static str> {
    let stems = PATHS.iter().filter_map(move |path| {
        path.strip_prefix(folder)?.strip_prefix('/')?.strip_suffix(".toml")
    });
    stems.filter(|stem| !stem.contains('/'))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, ProfileError> {
    let unreadable = |reason| ProfileError::Unreadable { file: path.display().to_string(), reason };
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(error.to_string()))?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(unreadable(format!("a profile may have at most {LARGEST_FILE} bytes")));
    }
    Ok(bytes)
}

impl Source {
    /// One that no TOML text stands behind.
    pub fn made(
        label: &str,
        layer: Layer,
        device: Option<ListedContext>,
        notes: Vec<String>,
    ) -> Self {
        let text = String::new().into();
        Self { label: label.into(), path: None, layer, device, notes, text, locate: |_, _| None }
    }

    /// The built-in file at `path` in the project, read once.
    pub fn built_in(path: &str) -> Option<Arc<Self>> {
        static READ: [OnceLock<Arc<Source>>; PATHS.len()] =
            [const { OnceLock::new() }; PATHS.len()];
        let position = PATHS.binary_search(&path).ok()?;
        let piece = compiled::file(position)?;
        let read = || {
            let bare = Self::made(path, piece.layer(), None, Vec::new());
            Arc::new(match IS_IN_BROWSER {
                true => Self { text: "".into(), ..bare },
                false => Self { text: FILES[position].1.into(), locate, ..bare },
            })
        };
        Some(READ[position].get_or_init(read).clone())
    }

    pub fn is_built_in(&self) -> bool {
        matches!(self.text, Cow::Borrowed(_))
    }

    pub fn read(path: &Path) -> Result<Arc<Self>, ProfileError> {
        if IS_IN_BROWSER {
            return Err(no_files(path));
        }
        let (label, bytes) = (path.display().to_string(), read_bytes(path)?);
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        Self::typed(label, Some(real), &bytes)
    }

    /// Parses what a person saved, perhaps with the odd blanks of a web page.
    pub fn typed(
        label: String,
        path: Option<PathBuf>,
        bytes: &[u8],
    ) -> Result<Arc<Self>, ProfileError> {
        let text = crate::text::decode(bytes).replace('\u{a0}', " ").replace('\u{200b}', "");
        let is_garbled = |line: &str| {
            line.chars().take_while(|c| *c != '#').any(|c| c == char::REPLACEMENT_CHARACTER)
        };
        if let Some(index) = text.lines().position(is_garbled) {
            let message = "this line is not UTF-8 or UTF-16; save the file as UTF-8".into();
            return Err(ProfileError::Invalid { file: label, line: index + 1, message });
        }
        Self::parse(label, path, text.into())
    }

    fn parse(
        label: String,
        path: Option<PathBuf>,
        text: Cow<'static, str>,
    ) -> Result<Arc<Self>, ProfileError> {
        let mut source =
            Self { path, text, locate, ..Self::made(&label, Layer::default(), None, Vec::new()) };
        match read_layer(&source.text) {
            Ok(layer) => source.layer = layer,
            Err(error) => {
                let offset = error.span().map_or(0, |span| span.start);
                return Err(source.too_new().unwrap_or(source.error_at(offset, error.message())));
            }
        }
        let later = source.layer.format.is_some_and(|format| format > FORMAT_VERSION);
        match later.then(|| source.too_new()).flatten() {
            Some(error) => Err(error),
            None => Ok(Arc::new(source)),
        }
    }

    /// A file of a later format is better told so than told of its unknown keys.
    fn too_new(&self) -> Option<ProfileError> {
        let table: toml::Table = self.text.parse().ok()?;
        let format = table.get("format")?.as_integer()?;
        let message = format!(
            "format {format} needs a later glverdict; this one reads format {FORMAT_VERSION}"
        );
        (format > FORMAT_VERSION.into()).then(|| self.error(&["format"], &message))
    }

    fn error_at(&self, offset: usize, message: &str) -> ProfileError {
        let before = self.text.bytes().take(offset);
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        ProfileError::Invalid { file: self.label.clone(), line, message: message.into() }
    }

    /// An error at the statement that `keys` lead to, or else at the top of the file.
    pub fn error(&self, keys: &[&str], message: &str) -> ProfileError {
        self.error_at(self.offset_of(keys).unwrap_or(0), message)
    }

    /// Where the statement that `keys` lead to starts, if this file makes it.
    pub fn offset_of(&self, keys: &[&str]) -> Option<usize> {
        (self.locate)(&self.text, keys)
    }
}

fn locate(text: &str, keys: &[&str]) -> Option<usize> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    find(&root, keys).or_else(|| find(&root, &[&["when"], keys].concat()))
}

fn read_layer(text: &str) -> Result<Layer, toml::de::Error> {
    let mut root = DeTable::parse(text)?;
    gather_function_rows(root.get_mut());
    let mut layer = Layer::deserialize(toml::de::Deserializer::from(root))?;
    layer.separate_forms();
    layer.migrate();
    Ok(layer)
}

/// Moves the tables that are named for functions under one key, where serde can find them.
fn gather_function_rows(table: &mut DeTable) {
    let (rows, others): (DeTable, DeTable) =
        std::mem::take(table).into_iter().partition(|(key, _)| key.get_ref().starts_with("gl"));
    *table = others;
    if let Some(DeValue::Array(blocks)) = table.get_mut("when").map(Spanned::get_mut) {
        for block in blocks.iter_mut() {
            if let DeValue::Table(block) = block.get_mut() {
                gather_function_rows(block);
            }
        }
    }
    if let Some(span) = rows.keys().next().map(Spanned::span) {
        let key = Spanned::new(span.clone(), FUNCTION_ROWS.into());
        table.insert(key, Spanned::new(span, DeValue::Table(rows)));
    }
}

fn same_key(written: &str, wanted: &str) -> bool {
    let is_enum = |text: &str| text.starts_with("GL_") || text.starts_with("0x");
    written == wanted
        || is_enum(written) && is_enum(wanted) && Symbol::parse(written) == Symbol::parse(wanted)
}

/// Follows `keys` through tables and arrays. The last may be a string instead of a key.
fn find(value: &DeValue, keys: &[&str]) -> Option<usize> {
    let (wanted, rest) = keys.split_first()?;
    match value {
        DeValue::Table(table) => {
            let (key, inner) = table.iter().find(|(key, _)| same_key(key.get_ref(), wanted))?;
            if rest.is_empty() { Some(key.span().start) } else { find(inner.get_ref(), rest) }
        }
        DeValue::Array(items) => items.iter().find_map(|item| match item.get_ref() {
            DeValue::String(text) => same_key(text, wanted).then(|| item.span().start),
            inner => find(inner, keys),
        }),
        _ => None,
    }
}
