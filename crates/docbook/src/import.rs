//! Finds the pages under a path and reads them one by one.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use crate::facts::{self, Page};
use crate::problem::{Fault, Problem};
use crate::tree::Tree;
use crate::xml::Loader;

/// Reads the reference page in a file, or all those below a folder, in the order of their paths.
///
/// Includes and entities may name only files inside the folder, or for a single file, inside the
/// folder that holds it.
///
/// # Errors
///
/// Where `path` is not there. A fault in one file is an item of the iterator, which goes on.
pub fn import(path: impl AsRef<Path>) -> Result<Import, Problem> {
    let path = path.as_ref();
    let whole_tree = path.metadata().map_err(|error| Problem::io(path, error))?.is_dir();
    let (tree, files, problems) = if whole_tree {
        let tree = Tree::open(path)?;
        let (files, problems) = tree.files();
        (tree, files, problems)
    } else {
        let (tree, file) = Tree::around(path)?;
        (tree, vec![file], Vec::new())
    };
    let ready = problems.into_iter().map(Err).collect();
    Ok(Import { loader: Loader::new(tree), files: files.into_iter(), ready, whole_tree })
}

/// The pages of an [`import`]. An `Err` stands for a file that gave no page.
pub struct Import {
    loader: Loader,
    files: std::vec::IntoIter<PathBuf>,
    ready: VecDeque<Result<Page, Problem>>,
    whole_tree: bool,
}

impl Import {
    fn pages(&mut self, file: &Path) -> Result<Vec<Page>, Problem> {
        if self.whole_tree && !self.may_hold_pages(file) {
            return Ok(Vec::new());
        }
        read_pages(&mut self.loader, file, !self.whole_tree)
    }

    fn may_hold_pages(&mut self, file: &Path) -> bool {
        match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("xml" | "dbk" | "docbook") => true,
            Some("txt") => {
                self.loader.tree.read(file).is_ok_and(|text| text.contains("</refentry>"))
            }
            _ => false,
        }
    }
}

impl Iterator for Import {
    type Item = Result<Page, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let file = self.files.next()?;
            match self.pages(&file) {
                Ok(pages) => self.ready.extend(pages.into_iter().map(Ok)),
                Err(problem) => self.ready.push_back(Err(problem)),
            }
        }
        self.ready.pop_front()
    }
}

/// The pages in `file`. One that the user `named` must give some, so a bare table counts as a page;
/// in a tree, that is a part for pages to include.
pub(crate) fn read_pages(
    loader: &mut Loader,
    file: &Path,
    named: bool,
) -> Result<Vec<Page>, Problem> {
    let mut document = loader.load(file)?;
    let (root, shown) = (&document.root, loader.tree.shown(file));
    let mut entries = root.outermost("refentry");
    if entries.is_empty() && named {
        if !root.walk().any(|element| element.name == "tgroup") {
            let message = format!("not a reference page: <{}> holds no <refentry>", root.name);
            return Err(Fault::malformed(message).at(&shown, root.line));
        }
        entries.push(root);
    }
    let pages = entries.into_iter().map(|entry| {
        facts::page(entry, file, std::mem::take(&mut document.problems))
            .map_err(|fault| fault.within(&shown))
    });
    pages.collect()
}
