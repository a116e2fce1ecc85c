//! `sources.toml`: where the facts come from.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use sha2::{Digest, Sha256};

use super::read_toml;
use super::registry::Registry;
use crate::problem::{Fault, Problem};
use crate::tree::{Tree, portable};

pub(super) const FILE: &str = "sources.toml";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Sources {
    /// The commit of each repository.
    #[serde(default)]
    upstream: BTreeMap<String, String>,
    /// The page behind each file of `formats/`, both without their endings.
    pub formats: BTreeMap<String, String>,
    #[serde(default, rename = "sha256")]
    _checksums: IgnoredAny,
}

impl Sources {
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let (sources, _) = read_toml::<Self>(path)?;
        for (name, page) in &sources.formats {
            if !is_plain(name) || !page.split('/').all(is_plain) {
                let message = format!(
                    "{name:?} = {page:?} must be a plain file name and a page such as gl4/glTexImage2D"
                );
                return Err(Fault::malformed(message).within(path));
            }
        }
        Ok(sources)
    }

    /// The file again, with the checksums of the registry and of all that was read in `refpages`.
    pub fn to_toml(&self, registry: &Registry, refpages: &mut Tree) -> Result<String, Problem> {
        let mut pages = BTreeMap::new();
        for file in refpages.files_read().clone() {
            let text =
                refpages.read(&file).map_err(|fault| fault.within(&refpages.shown(&file)))?;
            pages.insert(portable(&file), checksum(&text));
        }
        let registry = BTreeMap::from([("gl.xml".to_owned(), registry.checksum.clone())]);
        Ok([
            "# `glverdict regenerate` keeps the values of [upstream] and [formats], and rewrites the rest.\n",
            &table("upstream", &self.upstream),
            &table("formats", &self.formats),
            &table("sha256.registry", &registry),
            &table("sha256.refpages", &pages),
        ]
        .join("\n"))
    }
}

/// Taken of the decoded text, so that a checkout with CRLF line endings gives the same.
pub(super) fn checksum(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
}

fn table(name: &str, entries: &BTreeMap<String, String>) -> String {
    let quoted = |text: &String| toml::Value::from(text.as_str());
    let lines = entries.iter().map(|(key, value)| format!("{} = {}\n", quoted(key), quoted(value)));
    format!("[{name}]\n{}", lines.collect::<String>())
}
