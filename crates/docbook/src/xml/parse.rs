//! One file's text into elements, with its entities expanded.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::dtd::{Dtd, Expansion};
use super::{Document, Element, Node, characters, check_depth};
use crate::problem::{Fault, Problem, ProblemKind, line_at};
use crate::tree::Tree;

/// The DTDs read so far, by folder and DOCTYPE text: the pages of a folder share one.
pub(super) type Dtds = HashMap<(PathBuf, String), Rc<Dtd>>;

pub(super) fn parse(
    text: &str,
    file: &Path,
    tree: &mut Tree,
    dtds: &mut Dtds,
) -> Result<Document, Problem> {
    let shown = tree.shown(file);
    if let Some(offset) = text.bytes().position(|byte| byte < b' ' && !byte.is_ascii_whitespace()) {
        return Err(malformed("a control character").at(&shown, line_at(text, offset)));
    }
    let mut parser = Parser {
        file,
        tree,
        dtds,
        dtd: Rc::default(),
        expansion: Expansion::default(),
        current: Element::default(),
        ancestors: Vec::new(),
        problems: Vec::new(),
        line: 1,
    };
    parser.content(&without_timestamps(text)).map_err(|fault| fault.at(&shown, parser.line))?;
    match parser.current.nodes.pop() {
        Some(Node::Element(root)) => Ok(Document { root, problems: parser.problems }),
        _ => Err(Fault::malformed("malformed XML: there is no element").at(&shown, parser.line)),
    }
}

/// Empties the lines of a blame view that hold only a commit's time. Line numbers stay.
fn without_timestamps(text: &str) -> String {
    const SHAPE: &[u8] = b"0000-00-00 00:00:00 +00:00";
    let fits = |(byte, &shape): (u8, &u8)| match shape {
        b'0' => byte.is_ascii_digit(),
        b'+' => matches!(byte, b'+' | b'-'),
        _ => byte == shape,
    };
    let is_time = |line: &str| line.len() == SHAPE.len() && line.bytes().zip(SHAPE).all(fits);
    text.split_inclusive('\n')
        .map(|line| if is_time(line.trim_ascii()) { "\n" } else { line })
        .collect()
}

fn malformed(cause: impl std::fmt::Display) -> Fault {
    Fault::malformed(cause).about("malformed XML")
}

struct Parser<'a> {
    file: &'a Path,
    tree: &'a mut Tree,
    dtds: &'a mut Dtds,
    dtd: Rc<Dtd>,
    expansion: Expansion,
    /// The innermost open element, or a nameless holder for the root.
    current: Element,
    ancestors: Vec<Element>,
    problems: Vec<Problem>,
    /// The line being read. Inside an entity, it stays at the reference.
    line: usize,
}

impl Parser<'_> {
    /// Reads a file or an entity. Each must close the elements that it opens.
    fn content(&mut self, text: &str) -> Result<(), Fault> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let (depth, counts_lines) = (self.ancestors.len(), !self.expansion.is_open());
        loop {
            let start = reader.buffer_position() as usize;
            match reader.read_event() {
                Ok(Event::Eof) => break,
                Ok(event) => self.event(event)?,
                Err(error) if counts_lines => {
                    self.line = line_at(text, reader.error_position() as usize).max(self.line);
                    return Err(malformed(error));
                }
                Err(error) => return Err(malformed(error)),
            }
            if counts_lines {
                let read = text.get(start..reader.buffer_position() as usize).unwrap_or_default();
                self.line += line_at(read, read.len()) - 1;
            }
        }
        if self.ancestors.len() > depth {
            self.line = self.current.line;
            return Err(malformed(format!("<{}> is never closed", self.current.name)));
        }
        Ok(())
    }

    fn event(&mut self, event: Event<'_>) -> Result<(), Fault> {
        match event {
            Event::Start(tag) => self.open(&tag)?,
            Event::End(_) => {
                let parent = self.ancestors.pop().ok_or_else(|| malformed("a stray end tag"))?;
                let element = std::mem::replace(&mut self.current, parent);
                self.current.nodes.push(Node::Element(element));
            }
            Event::Text(text) => self.text(&text)?,
            Event::CData(text) => self.text(&text)?,
            Event::GeneralRef(name) => self.reference(&name)?,
            Event::DocType(doctype) => self.doctype(&doctype)?,
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, tag: &BytesStart<'_>) -> Result<(), Fault> {
        let name = local(tag.name().0);
        if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(malformed("a < that starts no tag; write it as &lt;"));
        }
        if self.ancestors.is_empty() && !self.current.nodes.is_empty() {
            return Err(malformed(format!("<{name}> is a second root element")));
        }
        check_depth(self.ancestors.len() + 1)?;
        let mut element = Element { name, line: self.line, ..Element::default() };
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(malformed)?;
            element
                .attributes
                .push((local(attribute.key.0), self.attribute_value(&attribute.value)?));
        }
        self.ancestors.push(std::mem::replace(&mut self.current, element));
        Ok(())
    }

    /// Expands a value as the content of a scratch element, so that the same guards hold.
    fn attribute_value(&mut self, raw: &str) -> Result<String, Fault> {
        if !raw.contains('&') {
            return Ok(raw.to_owned());
        }
        self.ancestors.push(std::mem::take(&mut self.current));
        let mut pieces = raw.split('&');
        self.text(pieces.next().unwrap_or_default())?;
        for piece in pieces {
            let (name, rest) =
                piece.split_once(';').ok_or_else(|| malformed("an & without its ;"))?;
            self.reference(name)?;
            self.text(rest)?;
        }
        let parent = self.ancestors.pop().unwrap_or_default();
        Ok(std::mem::replace(&mut self.current, parent).text())
    }

    fn text(&mut self, text: &str) -> Result<(), Fault> {
        if self.ancestors.is_empty() {
            let Some(start) = text.find(|c: char| !c.is_whitespace()) else { return Ok(()) };
            self.line += line_at(text, start) - 1;
            return Err(malformed("text outside the root element"));
        }
        match self.current.nodes.last_mut() {
            Some(Node::Text(before)) => before.push_str(text),
            _ => self.current.nodes.push(Node::Text(text.to_owned())),
        }
        Ok(())
    }

    fn reference(&mut self, name: &str) -> Result<(), Fault> {
        if let Some(text) = resolve_xml_entity(name) {
            return self.text(text);
        }
        let reference = format!("&{name};");
        if let Some(entity) = self.dtd.entities.get(name) {
            return match entity
                .content(self.tree)
                .map_err(|f| f.about(format!("entity {reference}")))
            {
                Ok((text, _)) => {
                    self.expansion.enter(&reference, &text)?;
                    self.content(&text).map(|()| self.expansion.leave())
                }
                Err(fault) if fault.kind == ProblemKind::Missing => self.missing(fault, &reference),
                Err(fault) => Err(fault),
            };
        }
        if let Some(character) = characters::numbered(name).or_else(|| characters::named(name)) {
            return self.text(character.encode_utf8(&mut [0; 4]));
        }
        match &self.dtd.unread {
            _ if name.starts_with('#') => Err(malformed(format!("{reference} is not a character"))),
            Some(unread) => {
                let message = format!("entity {reference} is unknown without {unread}");
                self.missing(Fault::new(ProblemKind::Missing, message), &reference)
            }
            None => Err(malformed(format!("entity {reference} is not declared"))),
        }
    }

    /// Notes an entity that cannot be had, and keeps its reference as text.
    fn missing(&mut self, fault: Fault, reference: &str) -> Result<(), Fault> {
        self.expansion.enter(reference, &fault.message)?;
        self.expansion.leave();
        self.problems.push(fault.at(&self.tree.shown(self.file), self.line));
        self.text(reference)
    }

    fn doctype(&mut self, doctype: &str) -> Result<(), Fault> {
        if !self.ancestors.is_empty() {
            return Err(malformed("a DOCTYPE inside an element"));
        }
        let key = (self.file.with_file_name(""), doctype.to_owned());
        self.dtd = match self.dtds.get(&key) {
            Some(dtd) => Rc::clone(dtd),
            None => Rc::new(Dtd::read(doctype, self.file, self.tree)?),
        };
        // Files come folder by folder, so a few entries serve a tree of any size.
        if self.dtds.len() > 16 {
            self.dtds.clear();
        }
        self.dtds.insert(key, Rc::clone(&self.dtd));
        Ok(())
    }
}

fn local(name: &str) -> String {
    name.rsplit(':').next().unwrap_or(name).to_owned()
}
