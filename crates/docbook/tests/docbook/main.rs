//! The importer and regeneration, on small pages written for these tests.

mod audit;
mod docs;
mod facts;
mod guards;
mod ledger;
mod reference;
mod regenerate;
mod xml;

use std::fs;
use std::path::PathBuf;

use glverdict_docbook::{Page, Problem, import};
use tempfile::TempDir;

/// A temporary folder of files.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn import(&self, name: &str) -> Vec<Result<Page, Problem>> {
        import(self.path(name)).unwrap().collect()
    }

    /// The only thing that importing `name` gives.
    fn one(&self, name: &str) -> Result<Page, Problem> {
        let [only] = self.import(name).try_into().unwrap();
        only
    }
}

/// A page on one line, with one section.
fn page(section: &str, body: &str) -> String {
    format!(
        "<refentry xml:id='glWidget'><refsect1><title>{section}</title>{body}</refsect1></refentry>"
    )
}

/// A page whose only note is `body`.
fn note(body: &str) -> String {
    page("Notes", &format!("<para>{body}</para>"))
}

fn read(text: &str) -> Result<Page, Problem> {
    Folder::with(&[("page.xml", text)]).one("page.xml")
}

/// A table of `rows`, with `|` between cells and the headings first.
fn table(rows: &[&str]) -> String {
    let row = |cells: &&str| {
        format!("<row><entry>{}</entry></row>", cells.replace('|', "</entry><entry>"))
    };
    let (head, body) = (row(&rows[0]), rows[1..].iter().map(row).collect::<String>());
    format!(
        "<table><title>Sizes</title><tgroup><thead>{head}</thead><tbody>{body}</tbody></tgroup></table>"
    )
}
