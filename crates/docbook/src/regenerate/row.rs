//! One internal format: read from a page's table or from an erratum, and written as TOML.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Deserialize;

use crate::facts::constants_in;
use crate::problem::Fault;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Row {
    pub base: String,
    kind: Option<Kind>,
    red: Option<u8>,
    green: Option<u8>,
    blue: Option<u8>,
    alpha: Option<u8>,
    shared: Option<u8>,
    depth: Option<u8>,
    stencil: Option<u8>,
    #[serde(default)]
    srgb: bool,
    compressed: Option<Compression>,
    renderable: Option<bool>,
    filterable: Option<bool>,
    /// The types that go with each format of pixel data.
    #[serde(default)]
    pub combinations: BTreeMap<String, Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Unorm,
    Snorm,
    Float,
    Uint,
    Int,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Compression {
    Generic,
    Specific,
}

/// A table's row, with its cells found by their lower-case headings.
pub(super) struct Cells<'a> {
    pub headings: &'a [String],
    pub cells: &'a [String],
}

impl Cells<'_> {
    fn get(&self, heading: &str) -> Option<&str> {
        let column = self.headings.iter().position(|found| found == heading)?;
        self.cells.get(column).map(String::as_str)
    }

    fn constant(&self, heading: &str) -> Result<Option<&str>, Fault> {
        self.get(heading).map(one_constant).transpose()
    }

    fn flag(&self, heading: &str) -> Result<Option<bool>, Fault> {
        let flag = |cell| match cell {
            "Y" | "✔" | "✓" => Ok(true),
            "" | "N" | "-" => Ok(false),
            _ => Err(Fault::malformed(format!("`{cell}` under {heading} is neither Y nor blank"))),
        };
        self.get(heading).map(flag).transpose()
    }

    /// Reads a size such as `8`, `s8` or `ui10`.
    fn bits(&self, component: &str) -> Result<Option<(Kind, u8)>, Fault> {
        let Some(cell) = self.get(&format!("{component} bits")).filter(|cell| !cell.is_empty())
        else {
            return Ok(None);
        };
        let prefixes = [
            ("", Kind::Unorm),
            ("s", Kind::Snorm),
            ("f", Kind::Float),
            ("ui", Kind::Uint),
            ("i", Kind::Int),
        ];
        let size = prefixes
            .into_iter()
            .find_map(|(prefix, kind)| Some((kind, cell.strip_prefix(prefix)?.parse().ok()?)));
        size.map(Some).ok_or_else(|| {
            Fault::malformed(format!("`{cell}` is not a number of {component} bits"))
        })
    }
}

pub(super) fn one_constant(cell: &str) -> Result<&str, Fault> {
    let constant = constants_in(cell).map(|(_, name)| name).find(|name| *name == cell);
    constant.ok_or_else(|| Fault::malformed(format!("`{cell}` is not one constant")))
}

impl Row {
    pub(super) fn read(name: &str, cells: &Cells<'_>) -> Result<Self, Fault> {
        let format = cells.constant("format")?;
        let base =
            cells.constant("base internal format")?.or(cells.constant("base format")?).or(format);
        let base = base.ok_or_else(|| Fault::malformed("no column gives its base format"))?;
        let mut row = Row {
            base: base.trim_end_matches("_INTEGER").to_owned(),
            srgb: name.contains("SRGB"),
            renderable: cells.flag("color renderable")?,
            filterable: cells.flag("texture filterable")?,
            ..Row::default()
        };
        row.read_sizes(cells)?;
        if cells.get("compressed internal format").is_some() {
            row.compressed = Some(match cells.get("type") {
                Some("Generic") => Compression::Generic,
                Some("Specific") | None => Compression::Specific,
                Some(other) => {
                    return Err(Fault::malformed(format!(
                        "`{other}` is neither Generic nor Specific"
                    )));
                }
            });
        } else if let (Some(format), Some(types)) = (format, cells.get("type")) {
            let types = types.split([',', ' ']).filter(|word| !matches!(*word, "" | "or"));
            let types = types.map(|word| one_constant(word).map(str::to_owned));
            row.combinations.insert(format.to_owned(), types.collect::<Result<_, _>>()?);
        }
        Ok(row)
    }

    fn read_sizes(&mut self, cells: &Cells<'_>) -> Result<(), Fault> {
        let Self { red, green, blue, alpha, depth, kind, .. } = self;
        for (component, size) in
            [("red", red), ("green", green), ("blue", blue), ("alpha", alpha), ("depth", depth)]
        {
            let Some((found, bits)) = cells.bits(component)? else { continue };
            if *kind.get_or_insert(found) != found {
                return Err(Fault::malformed(format!(
                    "its {component} bits are of another kind than the rest"
                )));
            }
            *size = Some(bits);
        }
        // The tables give no prefix to a shared exponent's mantissas, nor to stencil indices.
        self.shared = cells.bits("shared")?.map(|(_, bits)| bits);
        self.stencil = cells.bits("stencil")?.map(|(_, bits)| bits);
        self.kind =
            self.shared.map(|_| Kind::Float).or(self.kind).or(self.stencil.map(|_| Kind::Uint));
        Ok(())
    }

    /// Its base format, sizes, two flags and combinations in words, where its table has them.
    pub fn columns(&self) -> [Option<String>; 5] {
        let bits =
            [self.red, self.green, self.blue, self.alpha, self.shared, self.depth, self.stencil];
        let pairs = self
            .combinations
            .iter()
            .flat_map(|(format, types)| types.iter().map(move |kind| format!("{format} {kind}")));
        [
            Some(self.base.clone()),
            self.kind.map(|kind| Self::sizes(&kind, bits.map(Option::unwrap_or_default))),
            self.renderable.map(Self::yes_or_no),
            self.filterable.map(Self::yes_or_no),
            Some(Self::pairs(pairs)).filter(|pairs| !pairs.is_empty()),
        ]
    }

    /// Sizes in the order of a table's columns, such as `unorm R5 G6 B5`.
    pub fn sizes(kind: &dyn fmt::Debug, bits: [u8; 7]) -> String {
        let present = "RGBAEDS".chars().zip(bits).filter(|(_, bits)| *bits > 0);
        let sizes: String = present.map(|(letter, bits)| format!(" {letter}{bits}")).collect();
        format!("{kind:?}").to_lowercase() + &sizes
    }

    pub fn yes_or_no(flag: bool) -> String {
        if flag { "yes" } else { "no" }.to_owned()
    }

    /// Pairs of a format and a type, whatever their order.
    pub fn pairs(pairs: impl Iterator<Item = String>) -> String {
        pairs.collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>().join(", ")
    }

    /// The inline table of `[internal-formats]`.
    pub fn facts(&self) -> String {
        let word = |value: &dyn fmt::Debug| format!("\"{value:?}\"").to_lowercase();
        let number = |bits: Option<u8>| bits.map(|bits| bits.to_string());
        let fields = [
            ("base", Some(format!("{:?}", self.base))),
            ("kind", self.kind.map(|kind| word(&kind))),
            ("red", number(self.red)),
            ("green", number(self.green)),
            ("blue", number(self.blue)),
            ("alpha", number(self.alpha)),
            ("shared", number(self.shared)),
            ("depth", number(self.depth)),
            ("stencil", number(self.stencil)),
            ("srgb", self.srgb.then(|| true.to_string())),
            ("compressed", self.compressed.map(|compression| word(&compression))),
            ("renderable", self.renderable.map(|flag| flag.to_string())),
            ("filterable", self.filterable.map(|flag| flag.to_string())),
        ];
        inline_table(fields.into_iter().filter_map(|(key, value)| Some((key, value?))))
    }

    /// The inline table of `[combinations]`, where the row has any.
    pub fn data(&self) -> Option<String> {
        let formats =
            self.combinations.iter().map(|(format, types)| (format.as_str(), format!("{types:?}")));
        (!self.combinations.is_empty()).then(|| inline_table(formats))
    }
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.facts())?;
        self.data().map_or(Ok(()), |data| write!(f, " with combinations {data}"))
    }
}

fn inline_table<'a>(fields: impl Iterator<Item = (&'a str, String)>) -> String {
    let fields: Vec<_> = fields.map(|(key, value)| format!("{key} = {value}")).collect();
    format!("{{ {} }}", fields.join(", "))
}
