//! The entities that a DOCTYPE declares. Its other declarations are passed over.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{DEEPEST_REFERENCE, characters};
use crate::problem::{Fault, ProblemKind};
use crate::tree::{Tree, locate, portable};

/// How much text the entities of one file may expand to.
const LARGEST_EXPANSION: usize = 4 << 20;
/// What a reference costs beyond its text, so that empty entities cannot multiply for free.
const REFERENCE_COST: usize = 64;

#[derive(Clone)]
pub(super) enum Entity {
    Text(String),
    File { href: String, declared_in: PathBuf },
}

impl Entity {
    /// The replacement text, and the file that it came from, if it has one of its own.
    pub fn content(&self, tree: &mut Tree) -> Result<(String, Option<PathBuf>), Fault> {
        match self {
            Entity::Text(text) => Ok((text.clone(), None)),
            Entity::File { href, declared_in } => locate(declared_in, href)
                .and_then(|file| Ok((tree.read(&file)?, Some(file))))
                .map_err(|fault| fault.about(href)),
        }
    }
}

/// The entities now being expanded, and how much they have come to.
#[derive(Default)]
pub(super) struct Expansion {
    open: Vec<String>,
    size: usize,
}

impl Expansion {
    pub fn enter(&mut self, name: &str, text: &str) -> Result<(), Fault> {
        if self.open.iter().any(|open| open == name) {
            let chain = self.open.join(" -> ");
            return Err(Fault::new(ProblemKind::Cycle, format!("entity cycle: {chain} -> {name}")));
        }
        self.open.push(name.to_owned());
        self.size += text.len() + REFERENCE_COST;
        let excess = if self.open.len() > DEEPEST_REFERENCE {
            format!("nests more than {DEEPEST_REFERENCE} deep")
        } else if self.size > LARGEST_EXPANSION {
            format!("takes the file's entities past {} MiB", LARGEST_EXPANSION >> 20)
        } else {
            return Ok(());
        };
        Err(Fault::limit(format!("runaway entity expansion: {} {excess}", self.open[0])))
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Dtd {
    pub entities: HashMap<String, Entity>,
    /// A part of the DTD that could not be read, and might declare more.
    pub unread: Option<String>,
}

impl Dtd {
    /// Reads the text between `<!DOCTYPE` and its `>`, as it stands in `file`.
    pub fn read(doctype: &str, file: &Path, tree: &mut Tree) -> Result<Self, Fault> {
        let mut reader = DtdReader {
            tree,
            dtd: Dtd::default(),
            parameters: HashMap::new(),
            expansion: Expansion::default(),
        };
        let (head, subset) = split_unquoted(doctype, '[').unwrap_or((doctype, "]"));
        let subset = subset.trim_end().strip_suffix(']');
        reader.declarations(
            subset.ok_or_else(|| Fault::malformed("the DOCTYPE lacks its ]"))?,
            file,
        )?;
        if let Some(href) = literals(head).last() {
            // Every DocBook 4 page names a DTD on the web. It is not needed, so it is no fault.
            match locate(file, href).and_then(|dtd| Ok((reader.tree.read(&dtd)?, dtd))) {
                Ok((text, dtd)) => reader.declarations(&text, &dtd)?,
                Err(_) => reader.dtd.unread = Some((*href).to_owned()),
            }
        }
        Ok(reader.dtd)
    }
}

struct DtdReader<'a> {
    tree: &'a mut Tree,
    dtd: Dtd,
    parameters: HashMap<String, Entity>,
    expansion: Expansion,
}

impl DtdReader<'_> {
    fn declarations(&mut self, text: &str, file: &Path) -> Result<(), Fault> {
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let after = self.declaration(rest, file)?.ok_or_else(|| {
                let start: String = rest.chars().take_while(|&c| c != '\n').take(40).collect();
                Fault::malformed(format!("malformed DTD in {} at {start:?}", portable(file)))
            })?;
            rest = after.trim_start();
        }
        Ok(())
    }

    /// Takes one item from the start of `text`, and gives what follows it.
    fn declaration<'t>(&mut self, text: &'t str, file: &Path) -> Result<Option<&'t str>, Fault> {
        let passed_over = [("<!--", "-->"), ("<?", "?>"), ("<![", "]]>")];
        if let Some((_, end)) = passed_over.iter().find(|(start, _)| text.starts_with(start)) {
            return Ok(text.split_once(end).map(|(_, rest)| rest));
        }
        if let Some((name, rest)) = text.strip_prefix('%').and_then(|text| text.split_once(';')) {
            if let Some((text, from)) = self.enter_parameter(name)? {
                self.declarations(&text, from.as_deref().unwrap_or(file))?;
                self.expansion.leave();
            }
            return Ok(Some(rest));
        }
        let Some((body, rest)) = text.strip_prefix("<!").and_then(|t| split_unquoted(t, '>'))
        else {
            return Ok(None);
        };
        match body.strip_prefix("ENTITY") {
            Some(body) => Ok(self.entity(body.trim_start(), file)?.map(|()| rest)),
            None => Ok(Some(rest)),
        }
    }

    fn entity(&mut self, body: &str, file: &Path) -> Result<Option<()>, Fault> {
        let named = body.trim_start_matches('%').trim_start().split_once(char::is_whitespace);
        let Some((name, definition)) = named else { return Ok(None) };
        let Some(literal) = literals(definition).pop() else { return Ok(None) };
        let entity = if definition.trim_start().starts_with(['"', '\'']) {
            Entity::Text(self.replacement_text(literal)?)
        } else {
            Entity::File { href: literal.to_owned(), declared_in: file.to_owned() }
        };
        let table =
            if body.starts_with('%') { &mut self.parameters } else { &mut self.dtd.entities };
        // In XML the first declaration of a name is the one that counts.
        table.entry(name.to_owned()).or_insert(entity);
        Ok(Some(()))
    }

    /// Character references and parameter entities expand at the declaration, the rest on use.
    fn replacement_text(&mut self, literal: &str) -> Result<String, Fault> {
        let mut text = String::new();
        for piece in literal.split_inclusive(';') {
            let start = piece.rfind(['&', '%']).filter(|_| piece.ends_with(';'));
            let (before, reference) = piece.split_at(start.unwrap_or(piece.len()));
            text.push_str(before);
            let name = reference.trim_matches(['&', '%', ';']);
            if let Some(character) = characters::numbered(name) {
                text.push(character);
            } else if !reference.starts_with('%') {
                text.push_str(reference);
            } else if let Some((content, _)) = self.enter_parameter(name)? {
                text.push_str(&content);
                self.expansion.leave();
            }
        }
        Ok(text)
    }

    /// Starts to expand `%name;`, unless its declaration or its file is not there.
    fn enter_parameter(&mut self, name: &str) -> Result<Option<(String, Option<PathBuf>)>, Fault> {
        let reference = format!("%{name};");
        match self.parameters.get(name).map(|entity| entity.content(self.tree)) {
            Some(Ok(content)) => {
                self.expansion.enter(&reference, &content.0).map(|()| Some(content))
            }
            Some(Err(fault)) if fault.kind != ProblemKind::Missing => {
                Err(fault.about(format!("entity {reference}")))
            }
            _ => {
                self.dtd.unread = Some(match self.parameters.get(name) {
                    Some(Entity::File { href, .. }) => href.clone(),
                    _ => reference,
                });
                Ok(None)
            }
        }
    }
}

/// Splits at the first `separator` that is outside quotes.
fn split_unquoted(text: &str, separator: char) -> Option<(&str, &str)> {
    let mut quote = None;
    text.split_once(|c| {
        match quote {
            None if matches!(c, '"' | '\'') => quote = Some(c),
            Some(open) if open == c => quote = None,
            _ => {}
        }
        quote.is_none() && c == separator
    })
}

/// The quoted strings of `text`.
fn literals(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(start) = text.find(['"', '\'']) {
        let Some((literal, rest)) = text[start + 1..].split_once(&text[start..=start]) else {
            break;
        };
        found.push(literal);
        text = rest;
    }
    found
}
