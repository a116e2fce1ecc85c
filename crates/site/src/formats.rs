//! What each profile can do with each internal format, bare and with an extension.

use glverdict::Profile;
use glverdict::registry::Function;
use glverdict::registry::Named;
use glverdict::tables::InternalFormat;
use glverdict::tables::Set;
use glverdict_compare::explain::FormatSupport;
use indexmap::IndexMap;

use glverdict_compare::parallel;

/// What can be done with a format: the letter that the scripts know it by, and its name.
pub(crate) const ABILITIES: [(char, &str); 7] = [
    ('a', "available"),
    ('r', "renderable"),
    ('f', "filterable"),
    ('u', "glTexImage2D"),
    ('s', "glTexStorage2D"),
    ('c', "glCopyTexImage2D"),
    ('b', "glRenderbufferStorage"),
];

/// The kinds of format, in the matrix's order.
pub(crate) const GROUPS: [&str; 8] = [
    "Normalised",
    "Floating point",
    "Integer",
    "Depth and stencil",
    "Unsized",
    "Alpha, luminance and intensity",
    "Generic compressed",
    "Compressed",
];

pub(crate) struct Format {
    pub value: u32,
    pub name: String,
    /// Its row in the last profile that has it.
    pub row: InternalFormat,
    /// Its layout in that profile.
    pub typical: FormatSupport,
    /// One for each profile.
    pub cells: Vec<Cell>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub support: Option<FormatSupport>,
    /// The letters of its abilities.
    pub own: String,
    /// Each extension that adds abilities, with their letters.
    pub gains: Vec<(&'static str, String)>,
}

/// Renderable, although an implementation may call the framebuffer unsupported.
pub(crate) const OPTIONALLY_RENDERABLE: char = 'o';

fn abilities(support: &FormatSupport, value: u32, profile: &Profile) -> String {
    let is_optional = profile.tables().set(Set::OptionalRenderable).contains(&value);
    let is_texture = support.functions() != ["glRenderbufferStorage"];
    let has = |(letter, name): &(char, &str)| match letter {
        'a' => true,
        'r' => support.is_renderable() && !is_optional,
        'f' => support.is_filterable() && is_texture,
        _ => support.functions().contains(name),
    };
    let letters = ABILITIES.into_iter().filter(has).map(|(letter, _)| letter);
    letters
        .chain((support.is_renderable() && is_optional).then_some(OPTIONALLY_RENDERABLE))
        .collect()
}

/// Whether these abilities are those of a format that no texture can have.
pub(crate) fn is_for_renderbuffers(letters: &str) -> bool {
    letters.contains('b') && !letters.contains(['u', 's'])
}

impl Cell {
    /// The letters of the abilities that some extension adds.
    pub fn gained(&self) -> String {
        let is_gained = |letter: &char| self.gains.iter().any(|(_, own)| own.contains(*letter));
        ABILITIES.map(|(letter, _)| letter).into_iter().filter(is_gained).collect()
    }
}

impl Format {
    pub fn path(&self) -> String {
        format!("format/{}.html", self.name)
    }

    /// Its place in [`GROUPS`].
    pub fn group(&self) -> usize {
        let has =
            |channels: &[&str]| self.typical.bits().iter().any(|(own, _)| channels.contains(own));
        match self.typical.kind() {
            _ if self.row.is_specific_compressed() => 7,
            _ if self.row.compressed.is_some() => 6,
            _ if has(&["depth", "stencil"]) => 3,
            _ if !self.row.sized => 4,
            _ if !has(&["red"]) => 5,
            "float" => 1,
            "int" | "uint" => 2,
            _ => 0,
        }
    }

    /// The formats that programs use most come first: by size of channel, then number of them.
    fn order(&self) -> impl Ord + use<> {
        let sizes: Vec<u8> = self.typical.bits().iter().map(|(_, bits)| *bits).collect();
        let is_even =
            sizes.iter().all(|bits| *bits == sizes[0] && bits.is_power_of_two() && *bits >= 8);
        let plain = self.row.compressed.is_none() && self.row.sized;
        let layout = plain.then(|| {
            (!is_even, sizes[0], self.typical.kind() != "unorm", self.typical.kind(), sizes.len())
        });
        let reach = self.cells.iter().filter(|cell| cell.support.is_some()).count();
        (self.group(), layout, std::cmp::Reverse(reach), self.value)
    }
}

/// What of a row decides its abilities, so that only extensions which change it need trying.
fn essence<'a>(profile: &'a Profile, value: u32) -> Option<impl PartialEq + 'a> {
    let formats = &profile.tables().internal_formats;
    let row = formats.get(value)?;
    let stored = row.stored_as.and_then(|name| formats.get(name)).unwrap_or(row);
    let functions = [Function::TexStorage2D, Function::FramebufferTexture2D]
        .map(|own| profile.tables().functions.has(own));
    let flags =
        [row.image, row.copy, row.storage, row.renderbuffer, stored.renderable, stored.filterable];
    Some((flags, functions, row.uploads.is_empty()))
}

/// A profile's cells, with a row and a layout for each format.
fn column(profile: &Profile) -> IndexMap<u32, (InternalFormat, FormatSupport, Cell)> {
    let mut cells = IndexMap::new();
    for row in profile.tables().internal_formats.rows() {
        if let Some(support) = FormatSupport::of(row.name, profile) {
            let own = abilities(&support, row.name, profile);
            let cell = Cell { support: Some(support.clone()), own, gains: Vec::new() };
            cells.insert(row.name, (row.clone(), support, cell));
        }
    }
    let mut extensions: Vec<_> = profile.extended(|_| true).collect();
    extensions.sort_by_key(|(_, extended)| extended.extensions().count());
    for (name, extended) in extensions {
        let rows = extended.tables().internal_formats.rows().iter();
        for row in rows.filter(|row| essence(extended, row.name) != essence(profile, row.name)) {
            let Some(support) = FormatSupport::of(row.name, extended) else { continue };
            let mut added = abilities(&support, row.name, extended);
            let (.., cell) =
                cells.entry(row.name).or_insert_with(|| (row.clone(), support, Cell::default()));
            added.retain(|letter| !cell.own.contains(letter) && letter != OPTIONALLY_RENDERABLE);
            // An extension that only brings another along is not worth naming.
            let is_brought = |(other, gain): &(&str, String)| {
                *gain == added && extended.extensions().any(|own| own == *other)
            };
            if cell.gains.iter().any(is_brought) {
                continue;
            }
            cell.gains.extend((!added.is_empty()).then_some((name, added)));
        }
    }
    cells
}

/// Every format that a profile has or can get, in the matrix's order.
pub(crate) fn all(profiles: &[Profile]) -> Vec<Format> {
    let mut formats: IndexMap<u32, Format> = IndexMap::new();
    for (index, column) in parallel::map(profiles, column).into_iter().enumerate() {
        for (value, (row, typical, cell)) in column {
            let format = formats.entry(value).or_insert_with(|| Format {
                value,
                name: Named(value).to_string(),
                row: row.clone(),
                typical: typical.clone(),
                cells: vec![Cell::default(); profiles.len()],
            });
            if cell.support.is_some() {
                (format.row, format.typical) = (row, typical);
            }
            format.cells[index] = cell;
        }
    }
    let mut formats: Vec<_> = formats.into_values().collect();
    formats.sort_by_cached_key(Format::order);
    formats
}
