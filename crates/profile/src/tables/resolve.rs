//! Checks a merged profile and builds its tables.

use glverdict_pixels::{Channels, Kind};
use indexmap::IndexMap;

use super::*;
use crate::consts;
use crate::schema::{self, FormatRow, Layer, Pairs, ParameterRow, Symbol, TargetRow, TypeRow};
use crate::text::suggestion;

/// What is wrong with a merged profile, and the keys that lead to it in a file.
#[derive(Debug)]
pub(crate) struct Flaw {
    pub path: Vec<String>,
    pub message: String,
}

impl Flaw {
    pub fn new(path: &[&str], message: impl Into<String>) -> Self {
        Self { path: path.iter().map(|&key| key.into()).collect(), message: message.into() }
    }

    pub(super) fn in_row(table: &str, name: Symbol, problem: &str) -> Self {
        Self::new(&[table, &name.to_string()], format!("{name} {problem}"))
    }
}

impl Tables {
    pub(crate) fn resolve(layer: &Layer) -> Result<Self, Flaw> {
        let behaviour = &layer.behaviour;
        let functions = Functions::resolve(layer)?;
        check_names(layer)?;
        let all_limits = table("limits", &layer.limits, LimitNumbers::new)?;
        let counts = all_limits.rows().iter().filter_map(|own| Some((own.name(), own.as_count()?)));
        Ok(Self {
            screens: functions.descriptions().judged().map(|_| OnceLock::new()).collect(),
            functions,
            rules: Rules::resolve(layer)?,
            limits: counts.map(|(name, value)| (name, (name, value))).collect(),
            all_limits,
            state: table("state", &layer.state, StateVariable::new)?,
            targets: table("targets", &layer.targets, |name, row| target(layer, name, row))?,
            formats: table("formats", &layer.formats, |name, row| format(layer, name, row))?,
            types: table("types", &layer.types, |name, row| pixel_type(layer, name, row))?,
            internal_formats: internal_formats::resolve(layer)?,
            parameters: table("texture-parameters", &layer.texture_parameters, |name, row| {
                parameter(layer, name, row)
            })?,
            buffer_targets: table("buffer-targets", &layer.buffer_targets, |name, binding| {
                Ok(BufferTarget { name: name.0, binding: binding.0 })
            })?,
            version: layer.version.unwrap_or_default(),
            max_border: behaviour.max_border.unwrap_or(0),
            signed_rule: behaviour.signed_rule.unwrap_or_default(),
            formats_must_match: behaviour.formats_must_match.unwrap_or(false),
            clamps_reads: behaviour.clamps_reads.unwrap_or(false),
            always_encodes_srgb: behaviour.always_encodes_srgb.unwrap_or(false),
            empty_format: behaviour.empty_format.map_or(consts::RGBA, |format| format.0),
            sets: sets(layer),
            readable: readable(layer)?,
        })
    }
}

/// A topic or a set that is not built in must be named by a row, or else it is a misspelling.
fn check_names(layer: &Layer) -> Result<(), Flaw> {
    let rows = || layer.function_rows.values();
    let rules = layer.rules.iter().chain(layer.rules_in.values().flatten());
    let cited = rules.filter_map(|(rule, row)| Some((["rules", rule.id()], row.section?)));
    let stated = layer.sections.keys().map(|topic| (["sections", topic.name()], *topic));
    let varied = layer.rules_in.keys().map(|topic| (["rules-in", topic.name()], *topic));
    for (path, topic) in cited.chain(stated).chain(varied) {
        if !topic.is_built_in() && rows().all(|row| row.section != Some(topic)) {
            let hint = suggestion(topic.name(), Topic::built_in().map(Topic::name));
            let message = format!("no function's row has the section {}{hint}", topic.name());
            return Err(Flaw::new(&path, message));
        }
    }
    for set in layer.accepts.keys().copied().filter(|set| !set.is_built_in()) {
        let named = Some(schema::Enums::Set(set));
        let mut arguments = rows().flat_map(|row| row.arguments.values());
        let is_used = arguments.any(|one| one.one_of == named || one.bits_of == named)
            || layer.texture_parameters.values().any(|row| row.accepts == Some(set));
        if !is_used {
            let hint = suggestion(set.name(), Set::built_in().map(Set::name));
            let message = format!("no row takes its enums from a set called {}{hint}", set.name());
            return Err(Flaw::new(&["accepts", set.name()], message));
        }
    }
    Ok(())
}

/// The enums of each set, by its index.
fn sets(layer: &Layer) -> Vec<Option<(Set, Vec<u32>)>> {
    let count = layer.accepts.keys().map(|set| set.index() + 1).max();
    let mut sets = vec![None; count.unwrap_or(0)];
    for (set, enums) in &layer.accepts {
        sets[set.index()] = Some((*set, values(Some(enums))));
    }
    sets
}

pub(super) fn table<Row, T>(
    title: &str,
    rows: &IndexMap<Symbol, Row>,
    resolve: impl Fn(Symbol, &Row) -> Result<T, String>,
) -> Result<EnumMap<T>, Flaw> {
    let entries = rows.iter().map(|(&name, row)| match resolve(name, row) {
        Ok(entry) => Ok((name.0, entry)),
        Err(problem) => Err(Flaw::in_row(title, name, &problem)),
    });
    entries.collect()
}

fn values(symbols: Option<&Vec<Symbol>>) -> Vec<u32> {
    symbols.into_iter().flatten().map(|symbol| symbol.0).collect()
}

/// Whether a closed list, if there is one, has `name`.
pub(super) fn listed(only: &Option<Vec<Symbol>>, name: Symbol) -> bool {
    only.as_ref().is_none_or(|only| only.contains(&name))
}

pub(super) fn defined<T>(
    rows: &IndexMap<Symbol, T>,
    name: Symbol,
    sort: &str,
) -> Result<u32, String> {
    if rows.contains_key(&name) {
        Ok(name.0)
    } else {
        Err(format!("refers to {name}, which is not one of this profile's {sort}"))
    }
}

pub(super) fn pairs(layer: &Layer, stated: &Pairs) -> Result<Vec<Pair>, String> {
    let each = stated.iter().flat_map(|(format, types)| types.iter().map(move |one| (format, one)));
    each.map(|(&format, &pixel_type)| {
        Ok((
            defined(&layer.formats, format, "formats")?,
            defined(&layer.types, pixel_type, "types")?,
        ))
    })
    .collect()
}

fn readable(layer: &Layer) -> Result<Vec<(Kind, Pair)>, Flaw> {
    let mut all = Vec::new();
    for (&kind, stated) in &layer.readable {
        let flaw = |problem| Flaw::new(&["readable"], format!("this table {problem}"));
        all.extend(pairs(layer, stated).map_err(flaw)?.into_iter().map(|pair| (kind, pair)));
    }
    Ok(all)
}

fn target(layer: &Layer, name: Symbol, row: &TargetRow) -> Result<Target, String> {
    let shape = row.shape.ok_or("needs a `shape`")?;
    if row.face.is_some_and(|face| shape != Shape::Cube || face >= shape.faces()) {
        return Err("has a `face`, which must be 0 to 5 of a cube".into());
    }
    let limit = |stated: Option<Symbol>, needed: bool, key: &str| match stated {
        Some(limit) => defined(&layer.limits, limit, "limits")
            .map(|name| Limit { name, value: layer.limits[&limit].numbers()[0] as u32 }),
        None if needed => Err(format!("needs a `{key}`")),
        None => Ok(Limit::default()),
    };
    Ok(Target {
        name: name.0,
        shape,
        face: row.face,
        proxy: row.proxy.unwrap_or(false),
        binding: row.binding.map(|binding| binding.0),
        depth: row.depth.unwrap_or(true),
        copy: row.copy.unwrap_or(true),
        size_limit: limit(row.size_limit, shape != Shape::Buffer, "size-limit")?,
        layer_limit: limit(row.layer_limit, shape.is_array(), "layer-limit")?,
    })
}

fn format(layer: &Layer, name: Symbol, row: &FormatRow) -> Result<Format, String> {
    let channels = row.channels.as_deref().and_then(Channels::new);
    let channels = channels.ok_or("needs one to four `channels`")?;
    let image = row.image.unwrap_or(true);
    Ok(Format {
        name: name.0,
        channels,
        aspects: Aspects::of(&channels),
        integer: row.integer.unwrap_or(false),
        image: image && listed(&layer.only.image_formats, name),
        get: row.get.unwrap_or(image),
        read: row.read.unwrap_or(true),
    })
}

fn pixel_type(layer: &Layer, name: Symbol, row: &TypeRow) -> Result<Type, String> {
    let encoding = row.encoding.ok_or("needs an `encoding`")?;
    encoding.check().map_err(|problem| format!("cannot be read: {problem}"))?;
    let formats = row.formats.iter().map(|&format| defined(&layer.formats, format, "formats"));
    Ok(Type {
        name: name.0,
        encoding,
        formats: formats.collect::<Result<_, _>>()?,
        alignment: row.alignment,
        image: row.image.unwrap_or(true) && listed(&layer.only.image_types, name),
        read: row.read.unwrap_or(true),
    })
}

fn parameter(layer: &Layer, name: Symbol, row: &ParameterRow) -> Result<Parameter, String> {
    let stated = row.initial.as_deref().filter(|numbers| matches!(numbers.len(), 1 | 4));
    let stated = stated.ok_or("needs an `initial` of one or four numbers")?;
    let listed = row.accepts.and_then(|set| layer.accepts.get(&set));
    if let Some(set) = row.accepts.filter(|set| listed.is_none() && !set.is_built_in()) {
        return Err(format!("refers to the set {}, which [accepts] lacks", set.name()));
    }
    Ok(Parameter {
        name: name.0,
        kind: row.kind.unwrap_or_default(),
        initial: std::array::from_fn(|index| stated.get(index).map_or(0.0, |number| number.0)),
        count: stated.len(),
        values: [values(Some(&row.values)), values(listed)].concat(),
        least: row.least,
        most: row.most,
        sampler: row.sampler.unwrap_or(false),
        read_only: row.read_only.unwrap_or(false),
    })
}
