//! `gl.xml` into the three tables of `specs/registry/`.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use super::sources::checksum;
use crate::problem::{Fault, Problem};
use crate::tree::Tree;
use crate::xml::{Element, Loader};

pub(super) struct Registry {
    root: Element,
    values: BTreeMap<String, i128>,
    /// The name to show for each value that stands for itself alone.
    usual: HashMap<i128, String>,
    pub checksum: String,
}

impl Registry {
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let (mut tree, file) = Tree::around(path)?;
        let checksum = checksum(&tree.read(&file).map_err(|fault| fault.within(path))?);
        let document = Loader::new(tree).load(&file)?;
        if let Some(problem) = document.problems.into_iter().next() {
            return Err(problem);
        }
        let root = document.root;
        if root.name != "registry" {
            let message = format!("not the OpenGL registry: its root is <{}>", root.name);
            return Err(Fault::malformed(message).at(path, root.line));
        }
        let mut registry = Self { root, values: BTreeMap::new(), usual: HashMap::new(), checksum };
        registry.read_enums(path)?;
        Ok(registry)
    }

    pub fn has_enum(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    pub fn files(&self) -> Vec<(String, String)> {
        let tables =
            [("enums", self.enums()), ("commands", self.commands()), ("features", self.features())];
        let file = |(name, rows): (&str, Vec<String>)| {
            (format!("registry/{name}.tsv"), rows.join("\n") + "\n")
        };
        tables.into_iter().map(file).collect()
    }

    fn read_enums(&mut self, path: &Path) -> Result<(), Problem> {
        let required =
            self.root.children("feature").flat_map(|feature| feature.children("require"));
        let core: HashSet<_> = required.flat_map(|list| names(list, "enum")).collect();
        for block in self.root.children("enums") {
            for item in block.children("enum") {
                let (Some(name), Some(value)) =
                    (given(item, "name"), given(item, "value").and_then(number))
                else {
                    return Err(Fault::malformed("an enum needs a name and a whole number")
                        .at(path, item.line));
                };
                if self.has_enum(name) {
                    continue;
                }
                self.values.insert(name.to_owned(), value);
                // Bits, small numbers and huge ones mean different things in different places.
                let unique =
                    given(block, "type") != Some("bitmask") && (0x100..=0xF_FFFF).contains(&value);
                let is_shared = |name: &str| {
                    ["_ARB", "_KHR", "_OES", "_EXT"].iter().any(|end| name.ends_with(end))
                };
                let better = |usual: &String| {
                    !core.contains(usual.as_str())
                        && (core.contains(name)
                            || is_shared(name) && !is_shared(usual) && !name.starts_with(usual))
                };
                if unique && self.usual.get(&value).is_none_or(better) {
                    self.usual.insert(value, name.to_owned());
                }
            }
        }
        Ok(())
    }

    fn enums(&self) -> Vec<String> {
        let row = |(name, value): (&String, &i128)| {
            let role = if self.usual.get(value) == Some(name) { "usual" } else { "other" };
            let value = if *value < 0 { value.to_string() } else { format!("0x{value:04X}") };
            format!("{name}\t{value}\t{role}")
        };
        self.values.iter().map(row).collect()
    }

    fn commands(&self) -> Vec<String> {
        let commands = self.root.children("commands").flat_map(|list| list.children("command"));
        let mut rows: Vec<_> = commands.filter_map(command).collect();
        rows.sort();
        rows
    }

    fn features(&self) -> Vec<String> {
        let extensions =
            self.root.children("extensions").flat_map(|list| list.children("extension"));
        let mut features: Vec<_> = self.root.children("feature").chain(extensions).collect();
        features.sort_by_key(|feature| given(feature, "name"));
        features.into_iter().flat_map(feature_rows).collect()
    }
}

fn command(command: &Element) -> Option<String> {
    let name =
        |declaration: &Element| declaration.child("name").map(Element::text).unwrap_or_default();
    let prototype = command.child("proto")?;
    let alias = names(command, "alias").next().unwrap_or("-");
    let mut fields = vec![name(prototype), prototype.type_before("name"), alias.to_owned()];
    fields.extend(command.children("param").map(|parameter| {
        let [class, length] = ["class", "len"].map(|key| given(parameter, key).unwrap_or_default());
        format!("{}|{}|{class}|{length}", parameter.type_before("name"), name(parameter))
    }));
    Some(fields.join("\t"))
}

/// A row for each list of commands or enums that a version or extension requires or removes.
fn feature_rows(feature: &Element) -> Vec<String> {
    let name = given(feature, "name").unwrap_or("-");
    let apis = given(feature, "api").or(given(feature, "supported")).unwrap_or("-");
    let mut rows = Vec::new();
    for list in feature.elements().filter(|list| matches!(&*list.name, "require" | "remove")) {
        let apis = match given(list, "api") {
            // Only the extension as a whole says whether core profiles can have it.
            Some("gl") if apis.split('|').any(|own| own == "glcore") => "gl|glcore",
            own => own.unwrap_or(apis),
        };
        let profile = given(list, "profile").unwrap_or("-");
        for kind in ["command", "enum"] {
            let members = names(list, kind).collect::<Vec<_>>().join(" ");
            if !members.is_empty() {
                rows.push([name, apis, profile, &list.name, kind, &members].join("\t"));
            }
        }
    }
    if rows.is_empty() {
        rows.push([name, apis, "-", "require", "enum", "-"].join("\t"));
    }
    rows
}

fn names<'a>(parent: &'a Element, kind: &'a str) -> impl Iterator<Item = &'a str> {
    parent.children(kind).filter_map(|item| given(item, "name"))
}

fn given<'a>(element: &'a Element, attribute: &str) -> Option<&'a str> {
    element.attribute(attribute).filter(|value| !value.is_empty())
}

fn number(text: &str) -> Option<i128> {
    text.strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| i128::from_str_radix(digits, 16))
        .ok()
}
