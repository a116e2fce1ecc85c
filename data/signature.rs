//! Reads the table of the registry's functions.

use crate::{COMMANDS, CType};

/// The C signature of a GL function, as the registry declares it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Signature {
    /// Its name, such as `glTexImage2D`.
    pub name: &'static str,
    /// The C type of its result, as it is spelt.
    pub returns: &'static str,
    /// The function that the registry says it is another name for.
    pub alias: Option<&'static str>,
    parameters: &'static str,
}

/// The declaration of one parameter.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its C type as it is spelt, such as `const void *`.
    pub spelling: &'static str,
    /// Its name.
    pub name: &'static str,
    /// The kind of object that it names, such as `texture`.
    pub object: Option<&'static str>,
    /// For a pointer, the registry's expression for its number of elements.
    pub length: Option<&'static str>,
}

/// Every function of the registry, sorted by name. A function's position here is its index.
pub fn signatures() -> impl Iterator<Item = Signature> {
    COMMANDS.lines().map(Signature::parse)
}

fn known_type(spelling: &str) -> CType {
    CType::of(spelling).expect("a test reads every type of the registry")
}

impl Signature {
    /// Reads one line of [`COMMANDS`].
    pub fn parse(line: &'static str) -> Self {
        let mut fields = line.splitn(4, '\t');
        let mut next = || fields.next().unwrap_or_default();
        Self {
            name: next(),
            returns: next(),
            alias: Some(next()).filter(|alias| *alias != "-"),
            parameters: next(),
        }
    }

    /// How its result is passed.
    pub fn result_type(&self) -> CType {
        known_type(self.returns)
    }

    /// Its parameters, in order.
    pub fn parameters(&self) -> impl Iterator<Item = Declaration> + use<> {
        self.parameters.split_terminator('\t').map(|text| {
            let mut fields = text.split('|');
            let mut next = || fields.next().filter(|field| !field.is_empty());
            Declaration {
                spelling: next().unwrap_or_default(),
                name: next().unwrap_or_default(),
                object: next(),
                length: next(),
            }
        })
    }
}

impl Declaration {
    /// How it is passed.
    pub fn c_type(&self) -> CType {
        known_type(self.spelling)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_of_the_registry_is_known() {
        for signature in signatures() {
            let parameters = signature.parameters().map(|parameter| parameter.spelling);
            for spelling in parameters.chain([signature.returns]) {
                assert!(CType::of(spelling).is_some(), "{spelling} in {}", signature.name);
            }
        }
    }

    #[test]
    fn a_signature_is_read_as_the_registry_declares_it() {
        let source = signatures().find(|one| one.name == "glShaderSourceARB").unwrap();
        assert_eq!(source.alias, Some("glShaderSource"));
        let types: Vec<_> = source.parameters().map(|parameter| parameter.c_type()).collect();
        assert_eq!(types, [CType::U32, CType::I32, CType::Pointer, CType::Pointer]);
        let finish = signatures().find(|one| one.name == "glFinish").unwrap();
        assert_eq!((finish.parameters().count(), finish.result_type()), (0, CType::Void));
    }
}
