//! Loads files and puts what each `xi:include` names in its place.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::parse::{Dtds, parse};
use super::{DEEPEST_REFERENCE, Document, Element, Node, check_depth, xpointer};
use crate::problem::{Fault, Problem, ProblemKind};
use crate::tree::{Tree, locate, portable};

/// The name of the element left where a whole included file is missing. No XML name has a space.
pub(crate) const MISSING_FILE: &str = "missing file";

/// How much one page may include. Each include counts all of the file that it selects from.
const LARGEST_INCLUSION: usize = 32 << 20;
/// About what a node takes in memory beside its text.
const NODE_COST: usize = 32;

pub(crate) struct Loader {
    pub tree: Tree,
    dtds: Dtds,
    included: HashMap<PathBuf, Rc<Included>>,
    /// The chain of files from the page to the one being read.
    open: Vec<PathBuf>,
    weight: usize,
    problems: Vec<Problem>,
}

struct Included {
    root: Element,
    weight: usize,
    /// Whether later pages may share it: it is small, lacks nothing and includes nothing.
    reusable: bool,
}

/// Why an include gave nothing.
enum Failed {
    /// The include itself is at fault.
    Here(Fault),
    /// The included file is.
    Inside(Problem),
}

impl From<Fault> for Failed {
    fn from(fault: Fault) -> Self {
        Self::Here(fault)
    }
}

impl Loader {
    pub fn new(tree: Tree) -> Self {
        let (dtds, included) = (Dtds::new(), HashMap::new());
        Self { tree, dtds, included, open: Vec::new(), weight: 0, problems: Vec::new() }
    }

    /// The document in `file`, complete but for what its `problems` name.
    pub fn load(&mut self, file: &Path) -> Result<Document, Problem> {
        let text = self.tree.read(file).map_err(|fault| fault.within(&self.tree.shown(file)))?;
        let crowded = self.included.len() > 64;
        self.included.retain(|_, included| included.reusable && !crowded);
        self.open.clear();
        self.problems.clear();
        self.weight = 0;
        let root = self.root(&text, file, 0)?;
        Ok(Document { root, problems: std::mem::take(&mut self.problems) })
    }

    fn root(&mut self, text: &str, file: &Path, depth: usize) -> Result<Element, Problem> {
        let mut document = parse(text, file, &mut self.tree, &mut self.dtds)?;
        self.problems.append(&mut document.problems);
        self.open.push(file.to_owned());
        // The root can be an include too.
        let mut holder =
            Element { nodes: vec![Node::Element(document.root)], ..Element::default() };
        self.expand(&mut holder, file, depth)?;
        self.open.pop();
        match holder.nodes.pop() {
            Some(Node::Element(root)) if holder.nodes.is_empty() => Ok(root),
            _ => Err(Fault::malformed("the include at the root must give one element")
                .at(&self.tree.shown(file), 1)),
        }
    }

    fn expand(&mut self, parent: &mut Element, file: &Path, depth: usize) -> Result<(), Problem> {
        check_depth(depth).map_err(|fault| fault.at(&self.tree.shown(file), parent.line))?;
        for node in std::mem::take(&mut parent.nodes) {
            match node {
                Node::Element(include) if include.name == "include" => {
                    parent.nodes.extend(self.replacement(include, file, depth)?);
                }
                Node::Element(mut element) => {
                    self.expand(&mut element, file, depth + 1)?;
                    parent.nodes.push(Node::Element(element));
                }
                text => parent.nodes.push(text),
            }
        }
        Ok(())
    }

    fn replacement(
        &mut self,
        include: Element,
        file: &Path,
        depth: usize,
    ) -> Result<Vec<Node>, Problem> {
        let fault = match self.included_nodes(&include, file, depth) {
            Ok(nodes) => return Ok(nodes),
            Err(Failed::Inside(problem)) => return Err(problem),
            Err(Failed::Here(fault)) => fault,
        };
        let subject = format!("include {}", include.attribute("href").unwrap_or("without href"));
        let problem = fault.about(subject).at(&self.tree.shown(file), include.line);
        if problem.kind != ProblemKind::Missing {
            return Err(problem);
        }
        if let Some(mut fallback) = include.child("fallback").cloned() {
            self.expand(&mut fallback, file, depth + 1)?;
            return Ok(fallback.nodes);
        }
        self.problems.push(problem);
        let whole =
            include.attribute("xpointer").is_none() && include.attribute("parse") != Some("text");
        let marker = Element { name: MISSING_FILE.to_owned(), ..Element::default() };
        Ok(whole.then_some(Node::Element(marker)).into_iter().collect())
    }

    fn included_nodes(
        &mut self,
        include: &Element,
        from: &Path,
        depth: usize,
    ) -> Result<Vec<Node>, Failed> {
        let href = include.attribute("href").filter(|href| !href.is_empty());
        let file =
            locate(from, href.ok_or_else(|| Fault::malformed("it must name another file"))?)?;
        if include.attribute("parse") == Some("text") {
            let text = self.tree.read(&file)?;
            self.charge(text.len())?;
            return Ok(vec![Node::Text(text)]);
        }
        let included = self.included_file(file, depth)?;
        let Included { root, weight, .. } = &*included;
        self.charge(*weight)?;
        let selected = match include.attribute("xpointer") {
            Some(pointer) => xpointer::select(root, pointer)?,
            None => vec![root],
        };
        let mut nodes = Vec::new();
        for element in selected {
            check_depth(depth + height(element))?;
            self.charge(self::weight(element))?;
            nodes.push(Node::Element(element.clone()));
        }
        Ok(nodes)
    }

    fn included_file(&mut self, file: PathBuf, depth: usize) -> Result<Rc<Included>, Failed> {
        if let Some(included) = self.included.get(&file) {
            return Ok(Rc::clone(included));
        }
        if self.open.contains(&file) {
            let chain: Vec<_> =
                self.open.iter().chain([&file]).map(|file| portable(file)).collect();
            let message = format!("include cycle: {}", chain.join(" -> "));
            return Err(Fault::new(ProblemKind::Cycle, message).into());
        }
        if self.open.len() > DEEPEST_REFERENCE {
            return Err(
                Fault::limit(format!("includes nest more than {DEEPEST_REFERENCE} deep")).into()
            );
        }
        let text = self.tree.read(&file)?;
        let before = (self.weight, self.problems.len());
        let root = self.root(&text, &file, depth).map_err(Failed::Inside)?;
        let weight = weight(&root);
        let reusable = weight < 1 << 20 && before == (self.weight, self.problems.len());
        Ok(Rc::clone(self.included.entry(file).or_insert(Rc::new(Included {
            root,
            weight,
            reusable,
        }))))
    }

    fn charge(&mut self, weight: usize) -> Result<(), Fault> {
        self.weight += weight;
        if self.weight > LARGEST_INCLUSION {
            let limit = LARGEST_INCLUSION >> 20;
            return Err(Fault::limit(format!("the page's includes expand past {limit} MiB")));
        }
        Ok(())
    }
}

fn height(element: &Element) -> usize {
    1 + element.elements().map(height).max().unwrap_or(0)
}

fn weight(element: &Element) -> usize {
    let attributes =
        element.attributes.iter().map(|(name, value)| NODE_COST + name.len() + value.len());
    let nodes = element.nodes.iter().map(|node| match node {
        Node::Element(child) => weight(child),
        Node::Text(text) => NODE_COST + text.len(),
    });
    NODE_COST + element.name.len() + attributes.chain(nodes).sum::<usize>()
}
