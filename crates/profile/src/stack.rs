//! Gathers the files that make a profile, in the order in which they apply, and merges them.

use std::path::Path;
use std::sync::Arc;

use crate::schema::{Include, Layer, Patch};
use crate::source::Source;
use crate::tables::Flaw;
use crate::{ProfileError, base, device, names, registry};

const DEEPEST_CHAIN: usize = 64;
const MOST_FILES: usize = 1024;

/// A file, or one of its `[[when]]` blocks.
#[derive(Clone, Debug)]
struct Part {
    source: Arc<Source>,
    block: Option<usize>,
    /// The files that it includes, each with the `include` that asks for it.
    included: Vec<(Include, Vec<Part>)>,
}

impl Part {
    fn layer(&self) -> &Layer {
        self.block.map_or(&self.source.layer, |block| &self.source.layer.when[block])
    }

    fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Part)) {
        self.included.iter().flat_map(|(_, parts)| parts).for_each(|part| part.visit(visitor));
        visitor(self);
    }
}

/// Everything that a profile is made of.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stack {
    parts: Vec<Part>,
    /// The names of the files that it descends from or includes.
    lineage: Vec<String>,
    pub extensions: Vec<String>,
    /// The extensions that were added by name, and that no file describes.
    pub other_extensions: Vec<String>,
    /// What a user should know of how its listings were read.
    pub notes: Vec<String>,
    files: usize,
}

impl Stack {
    /// Adds a profile, after all that it extends.
    pub fn add(&mut self, source: Arc<Source>) -> Result<(), ProfileError> {
        self.add_file(source, &mut Vec::new())
    }

    pub fn add_extension(&mut self, name: &str) -> Result<(), ProfileError> {
        let is_modelled = names::extension_file(name).is_some();
        if !is_modelled && let Some(registered) = names::registered_extension(name) {
            self.other_extensions.patch(&vec![registered.into()]);
            return Ok(());
        }
        let source = names::extension(name)?;
        let known = source.layer.name.clone().unwrap_or_default();
        if self.extensions.contains(&known) {
            return Ok(());
        }
        if !self.suits(&source.layer) {
            if self.is_beyond_file(&known, &source.layer) {
                self.other_extensions.patch(&vec![known]);
                return Ok(());
            }
            let reason = format!("it is written for {}", audience(&source.layer));
            return Err(ProfileError::Extension { name: known, reason });
        }
        self.extensions.push(known);
        self.add(source)
    }

    /// Whether the registry gives an extension to this API, which its file does not serve at all.
    fn is_beyond_file(&self, extension: &str, file: &Layer) -> bool {
        let family = |name: &'_ String| {
            ["gles-1", "gles-", "gl-", "webgl"].iter().position(|own| name.starts_with(own))
        };
        let own = Vec::from_iter(self.lineage.iter().filter_map(family));
        let is_served = file.on.iter().filter_map(family).any(|it| own.contains(&it));
        !is_served && !own.is_empty() && {
            let merged = self.merge();
            merged.api() != crate::Api::WebGl
                && registry::requirements(extension).any(|it| merged.is_covered_by(&it))
        }
    }

    /// Adds the extensions that a device lists. One that cannot be added counts as not modelled.
    pub fn add_device_extensions<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        let mut left = Vec::from_iter(names);
        // An extension may be written for devices that have another, which is listed after it.
        for _ in 0..2 {
            left.retain(|name| {
                let suits = names::extension_file(name).is_some_and(|own| self.suits(&own.layer));
                !suits || self.add_extension(name).is_err()
            });
        }
        self.other_extensions.patch(&left.into_iter().map(String::from).collect());
    }

    fn add_file(
        &mut self,
        source: Arc<Source>,
        chain: &mut Vec<Arc<Source>>,
    ) -> Result<(), ProfileError> {
        chain.push(source.clone());
        if let Some(parent) = &source.layer.extends {
            let (found, names) = find(folder_of(&source), parent);
            let found = self.follow(found, &["extends"], chain)?;
            self.add_file(found, chain)?;
            for name in names {
                self.add_extension(name)
                    .map_err(|error| source.error(&["extends"], &error.to_string()))?;
            }
        }
        if let Some(context) = &source.device {
            self.add_device_extensions(context.extensions().iter().map(String::as_str));
            let limits = device::limits(&source.label, &self.merge(), context);
            self.parts.push(Part { source: limits, block: None, included: Vec::new() });
            self.notes.extend_from_slice(&source.notes);
        }
        let blocks = source.layer.when.iter().filter(|block| self.suits(block));
        let needed: Vec<_> = blocks.flat_map(|block| &block.extensions).collect();
        for name in source.layer.extensions.iter().chain(needed) {
            let placed =
                |error: ProfileError| source.error(&["extensions", name], &error.to_string());
            self.add_extension(name).map_err(placed)?;
        }
        let parts = self.parts_of(&source, chain)?;
        self.parts.extend(parts);
        chain.pop();
        Ok(())
    }

    fn parts_of(
        &mut self,
        source: &Arc<Source>,
        chain: &mut Vec<Arc<Source>>,
    ) -> Result<Vec<Part>, ProfileError> {
        self.lineage.extend(source.layer.name.clone());
        let blocks = (0..source.layer.when.len()).map(Some);
        let mut parts = Vec::new();
        for block in [None].into_iter().chain(blocks) {
            let mut part = Part { source: source.clone(), block, included: Vec::new() };
            if block.is_some() {
                check_block(part.layer(), source)?;
            }
            for include in part.layer().include.clone() {
                let keys = ["include", "file"];
                let found = self.follow(included(source, &include.file), &keys, chain)?;
                check_include(&include, &found, source)?;
                chain.push(found.clone());
                part.included.push((include, self.parts_of(&found, chain)?));
                chain.pop();
            }
            parts.push(part);
        }
        Ok(parts)
    }

    /// Checks a reference from the last file of `chain`, and blames that file if it is bad.
    fn follow(
        &mut self,
        found: Result<Arc<Source>, ProfileError>,
        keys: &[&str],
        chain: &[Arc<Source>],
    ) -> Result<Arc<Source>, ProfileError> {
        let blame = |message: &str| chain[chain.len() - 1].error(keys, message);
        let found = found.map_err(|error| match error {
            ProfileError::Invalid { .. } => error,
            other => blame(&other.to_string()),
        })?;
        self.files += 1;
        let same = |file: &Arc<Source>| file.path.is_some() && file.path == found.path;
        if let Some(start) = chain.iter().position(same) {
            let labels: Vec<_> =
                chain[start..].iter().chain([&found]).map(|file| &*file.label).collect();
            return Err(blame(&format!("`{}` makes a cycle: {}", keys[0], labels.join(" -> "))));
        }
        if chain.len() >= DEEPEST_CHAIN || self.files > MOST_FILES {
            let limits = format!(
                "a profile may be {DEEPEST_CHAIN} files deep, and {MOST_FILES} files in all"
            );
            return Err(blame(&limits));
        }
        Ok(found)
    }

    /// Whether an extension or a block holds here.
    pub fn suits(&self, layer: &Layer) -> bool {
        let descends = |name: &String| self.lineage.contains(name);
        let has =
            |name: &String| self.extensions.iter().any(|own| names::same_extension(own, name));
        (layer.on.is_empty() || layer.on.iter().any(descends))
            && !layer.not_on.iter().any(descends)
            && layer.with.iter().all(has)
    }

    pub fn merge(&self) -> Layer {
        let mut merged = Layer::default();
        self.merge_parts(self.parts_in_order(), &[], &mut merged);
        let registered = |name: &&String| registry::requirements(name).next().is_some();
        merged.features.patch(&self.extensions.iter().filter(registered).cloned().collect());
        merged.other_extensions.patch(&self.other_extensions);
        let mirrored = merged.other_extensions.iter().filter(|own| !own.starts_with("GL_"));
        let mirrored = mirrored.filter_map(|own| Some(names::webgl_extension(own)?.mirrors.into()));
        let mirrored = mirrored.collect();
        merged.other_extensions.patch(&mirrored);
        base::underlay(&mut merged, &self.extensions);
        merged
    }

    /// A block about other extensions waits for the last of them, and the more it names the later
    /// it comes, so that the order in which extensions are added makes no difference.
    fn parts_in_order(&self) -> Vec<&Part> {
        let last_part_of = |extension: &String| {
            self.parts.iter().rposition(|part| {
                let name = part.source.layer.name.as_ref();
                name.is_some_and(|name| names::same_extension(name, extension))
            })
        };
        let mut ordered: Vec<_> = self.parts.iter().enumerate().collect();
        ordered.sort_by_cached_key(|&(index, part)| {
            let with = &part.layer().with;
            let own = part.source.layer.name.iter().filter(|_| !with.is_empty());
            (with.iter().chain(own).filter_map(last_part_of).fold(index, usize::max), with.len())
        });
        ordered.into_iter().map(|(_, part)| part).collect()
    }

    fn merge_parts<'a>(
        &self,
        parts: impl IntoIterator<Item = &'a Part>,
        filters: &[&Include],
        merged: &mut Layer,
    ) {
        for part in
            parts.into_iter().filter(|part| part.block.is_none() || self.suits(part.layer()))
        {
            let layer = part.layer();
            if layer.remove != Default::default() {
                merged.take_away(&layer.remove);
            }
            for (include, parts) in &part.included {
                self.merge_parts(parts, &[filters, &[include]].concat(), merged);
            }
            if filters.iter().all(|include| include.only.is_none() && include.except.is_empty()) {
                merged.add(layer);
            } else {
                let mut filtered = layer.clone();
                filters.iter().for_each(|include| include.filter(&mut filtered));
                merged.add(&filtered);
            }
        }
    }

    /// Blames the last file that makes the statement at fault, or else the last file of all.
    pub fn place(&self, flaw: &Flaw) -> ProfileError {
        let keys: Vec<&str> = flaw.path.iter().map(String::as_str).collect();
        let mut sources = Vec::new();
        self.parts.iter().for_each(|part| part.visit(&mut |part| sources.push(&part.source)));
        let own = sources.iter().rev().find(|source| !source.is_built_in());
        let stating = sources.iter().rev().find(|source| source.offset_of(&keys).is_some());
        match (stating, own) {
            // What a user's file removes can break a built-in row that they never wrote.
            (Some(source), Some(own)) if source.is_built_in() => {
                own.error(&["remove"], &flaw.message)
            }
            (Some(source), _) | (None, Some(source)) => source.error(&keys, &flaw.message),
            (None, None) => ProfileError::Limit { reason: flaw.message.clone() },
        }
    }
}

/// What a name such as `gles-3.0+EXT_a` starts with, and its additions. It may start with the path
/// of a profile or of a device's listing, from `folder` on.
pub(crate) fn find<'a>(
    folder: &Path,
    name: &'a str,
) -> (Result<Arc<Source>, ProfileError>, impl Iterator<Item = &'a str> + use<'a>) {
    let name = name.trim();
    // A path may hold a `+` of its own.
    let after_toml = name.to_ascii_lowercase().rfind(".toml").unwrap_or(0);
    let ends = name.match_indices('+').map(|(at, _)| at).chain([name.len()]);
    let mut ends = ends.filter(|end| *end >= after_toml).peekable();
    let first = ends.peek().copied().unwrap_or(name.len());
    let base = name[..first].trim();
    let (found, end) = match names::profile(base) {
        _ if base.to_ascii_lowercase().ends_with(".toml") => {
            (Source::read(&folder.join(base)), first)
        }
        Ok(built_in) => (Ok(built_in), first),
        Err(unknown) => {
            match ends.find_map(|end| Some((device::split_choice(folder, &name[..end])?, end))) {
                Some(((path, choice), end)) => (device::read(&folder.join(path), choice), end),
                None if base.contains(['/', '\\'])
                    || base.ends_with(".txt")
                    || base.ends_with(".json") =>
                {
                    (device::read(&folder.join(base), None), first)
                }
                None => (Err(unknown), first),
            }
        }
    };
    (found, name[end..].split('+').skip(1))
}

fn folder_of(source: &Source) -> &Path {
    source.path.as_ref().and(Path::new(&source.label).parent()).unwrap_or(Path::new(""))
}

fn beside(source: &Source, file: &str) -> Result<Arc<Source>, ProfileError> {
    Source::read(&folder_of(source).join(file.trim()))
}

/// A user's file includes one beside it, or else a built-in one by its path in the project.
fn included(source: &Source, file: &str) -> Result<Arc<Source>, ProfileError> {
    let missing =
        || ProfileError::Unreadable { file: file.into(), reason: "it is not built in".into() };
    if source.is_built_in() {
        return Source::built_in(file).ok_or_else(missing);
    }
    beside(source, file).or_else(|error| match error {
        ProfileError::Unreadable { .. } => Source::built_in(file).ok_or(error),
        invalid => Err(invalid),
    })
}

fn check_block(block: &Layer, source: &Source) -> Result<(), ProfileError> {
    let (key, message) = match block {
        Layer { extends: Some(_), .. } => ("extends", "a [[when]] block cannot have `extends`"),
        _ if !block.when.is_empty() => ("when", "a [[when]] block cannot hold another"),
        _ if !block.with.is_empty() && !block.extensions.is_empty() => {
            ("extensions", "a [[when]] block cannot have both `with` and `extensions`")
        }
        _ => return Ok(()),
    };
    Err(source.error(&["when", key], message))
}

fn check_included(file: &Source) -> Result<(), ProfileError> {
    let mut layers = file.layer.when.iter().chain([&file.layer]);
    let key = match file.layer {
        Layer { extends: Some(_), .. } => "extends",
        _ if layers.any(|layer| !layer.extensions.is_empty()) => "extensions",
        _ => return Ok(()),
    };
    Err(file.error(&[key], &format!("an included file cannot have `{key}`")))
}

fn check_include(include: &Include, found: &Source, source: &Source) -> Result<(), ProfileError> {
    check_included(found)?;
    let mut named = include.only.iter().flatten().chain(&include.except);
    match named.find(|format| !found.layer.internal_formats.contains_key(*format)) {
        Some(format) => {
            Err(source.error(&["include"], &format!("{} has no {format}", include.file)))
        }
        None => Ok(()),
    }
}

fn audience(extension: &Layer) -> String {
    let mut text = format!("the profiles that are built on {}", extension.on.join(" or "));
    if !extension.not_on.is_empty() {
        text += &format!(", other than {}", extension.not_on.join(" and "));
    }
    text
}
