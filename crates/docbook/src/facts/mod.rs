//! What a reference page states. These types are also the JSON of `glverdict import`.

mod errors;
mod parameters;
mod prose;
mod sections;
mod table;
mod versions;

use serde::Serialize;

pub(crate) use prose::constants_in;
pub(crate) use sections::page;

use crate::problem::Problem;

/// The facts of one reference page.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Page {
    /// Its title, such as `glTexImage2D`.
    #[serde(rename = "page")]
    pub name: String,
    /// Its file within the imported folder, such as `gl4/glTexImage2D.xml`.
    pub file: String,
    /// The functions that it declares.
    pub prototypes: Vec<Prototype>,
    /// The entries of its Parameters sections, one for each name.
    pub parameters: Vec<Parameter>,
    /// The entries of its Errors section that name an error.
    pub errors: Vec<ErrorEntry>,
    /// Its tables, but for the one on version support.
    pub tables: Vec<Table>,
    /// The entries of its Notes section, then those of its Errors section that name no error.
    pub notes: Vec<Passage>,
    /// The sentences, in any section, that ask for a least version.
    pub version_notes: Vec<VersionNote>,
    /// The rows of its version-support table.
    pub versions: Vec<Support>,
    /// The includes and entities that were missing. The other facts lack what those hold.
    pub problems: Vec<Problem>,
}

/// A function's declaration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Prototype {
    /// The function's name.
    pub name: String,
    /// Its return type.
    pub returns: String,
    /// Its parameters, in order.
    pub parameters: Vec<Argument>,
}

/// A parameter as a [`Prototype`] declares it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Argument {
    /// Its name.
    pub name: String,
    /// Its type, such as `const void *`.
    #[serde(rename = "type")]
    pub type_name: String,
}

/// A parameter as a Parameters section describes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// The constants given as its values, without those named in a condition or as a bound.
    pub accepted: Vec<String>,
    /// The [`Table::number`] of each table that the description refers to.
    pub tables: Vec<usize>,
    /// The description.
    #[serde(flatten)]
    pub passage: Passage,
}

/// A stretch of a page's prose, and what it names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Passage {
    /// The plain text on one line, with formulas written out, as in `log_2(max)`.
    pub text: String,
    /// The parameters named, each once, in order.
    pub parameters: Vec<String>,
    /// The constants named, each once, in order.
    pub constants: Vec<String>,
    /// Every naming of a parameter, constant or function, in order.
    pub mentions: Vec<Mention>,
}

/// One naming in a [`Passage`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mention {
    /// What sort of thing is named.
    pub kind: MentionKind,
    /// The name.
    pub name: String,
    /// Where the name starts in [`Passage::text`], in UTF-8 bytes.
    pub offset: usize,
}

/// What a [`Mention`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MentionKind {
    /// A parameter, marked up as one.
    Parameter,
    /// A word that starts with `GL_`, `GLU_` or `GLX_`, marked up or not.
    Constant,
    /// A function or another page, marked up as one.
    Function,
}

/// One entry of an Errors section.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ErrorEntry {
    /// The error, such as `GL_INVALID_ENUM`.
    pub code: String,
    /// Whether the error is generated, or only may be.
    pub certainty: Certainty,
    /// The line where the entry's paragraph starts.
    pub line: usize,
    /// The entry. Its constants and mentions leave out `code`.
    #[serde(flatten)]
    pub passage: Passage,
}

/// How firmly an [`ErrorEntry`] promises its error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Certainty {
    /// The error is generated.
    Is,
    /// The error may be generated.
    May,
}

/// A table, or one part of a table whose parts have columns of their own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The N by which the prose says "Table N". An informal table has none.
    pub number: Option<usize>,
    /// Its title.
    pub title: Option<String>,
    /// The heading of each column, with stacked headings joined from the top.
    pub columns: Vec<String>,
    /// The text of each cell. A spanning cell repeats in every place that it covers.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// Whether its first column is of internal formats.
    pub(crate) fn has_formats(&self) -> bool {
        self.columns.first().is_some_and(|first| first.to_lowercase().ends_with("internal format"))
    }
}

/// A sentence such as "X is available only if the GL version is 4.4 or higher".
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct VersionNote {
    /// `GL`, `GLES`, `GLU` or `GLX`.
    pub api: String,
    /// The least version, such as `4.4`.
    pub version: String,
    /// The sentence.
    #[serde(flatten)]
    pub passage: Passage,
}

/// A row of the version-support table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Support {
    /// The function or feature.
    pub name: String,
    /// The versions that have it.
    pub versions: Vec<String>,
}
