//! XML files as trees of elements, with their entities and includes in place.

mod characters;
mod dtd;
mod include;
mod parse;
mod xpointer;

pub(crate) use include::{Loader, MISSING_FILE};

use crate::problem::{Fault, Problem};

/// How deep elements may nest, includes and entities counted. It bounds every recursive walk.
const DEEPEST_ELEMENT: usize = 128;
/// How deep includes may nest, and entities.
const DEEPEST_REFERENCE: usize = 24;

pub(crate) struct Document {
    pub root: Element,
    /// What was missing from it.
    pub problems: Vec<Problem>,
}

#[derive(Clone, Debug)]
pub(crate) enum Node {
    Element(Element),
    Text(String),
}

/// An element. Names have no prefix, which makes DocBook 4 and 5 alike: `xml:id` is `id`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub nodes: Vec<Node>,
    pub line: usize,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }

    pub fn elements(&self) -> impl DoubleEndedIterator<Item = &Element> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        })
    }

    pub fn children<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.elements().filter(move |element| element.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.elements().find(|element| element.name == name)
    }

    /// This element and all below it, in document order.
    pub fn walk(&self) -> impl Iterator<Item = &Element> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let element = pending.pop()?;
            pending.extend(element.elements().rev());
            Some(element)
        })
    }

    /// The elements called `name` at or below this one, without those that lie in another such.
    pub fn outermost(&self, name: &str) -> Vec<&Element> {
        if self.name == name {
            return vec![self];
        }
        self.elements().flat_map(|element| element.outermost(name)).collect()
    }

    /// All the text below this element, as written.
    pub fn text(&self) -> String {
        self.nodes.iter().map(Node::text).collect()
    }

    /// The C type of a declaration: its text before the child `name`, with blanks tidied.
    pub fn type_before(&self, name: &str) -> String {
        let is_name = |node: &Node| matches!(node, Node::Element(child) if child.name == name);
        let text: String = self.nodes.iter().take_while(|n| !is_name(n)).map(Node::text).collect();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Node {
    fn text(&self) -> String {
        match self {
            Node::Element(element) => element.text(),
            Node::Text(text) => text.clone(),
        }
    }
}

fn check_depth(depth: usize) -> Result<(), Fault> {
    if depth > DEEPEST_ELEMENT {
        return Err(Fault::limit(format!("elements nest more than {DEEPEST_ELEMENT} deep")));
    }
    Ok(())
}
