//! Takes from one profile's statements all that another profile refuses.

use super::rows::narrow_rows;
use crate::Profile;
use crate::consts::{COLOR_ATTACHMENT0, MAX_COLOR_ATTACHMENTS};
use crate::registry::Function;
use crate::schema::{Layer, Pairs, Patch, Remove, RuleRow, Symbol};
use crate::tables::{
    Availability, InternalFormat, OnProxy, Pair, Rule, RuleSpec, Set, Severity, Tables, Topic,
};

/// The statements of `own`, which stay as they are if `other` accepts all that it does.
pub(super) fn narrow(own: &Profile, other: &Profile) -> Layer {
    let mut layer = own.statements().clone();
    let (mine, theirs) = (own.tables(), other.tables());
    layer.take_away(&missing(own, other));
    layer.other_extensions.retain(|name| other.statements().other_extensions.contains(name));
    for (limit, value) in &mut layer.limits {
        let both = mine.all_limits.get(limit.0).zip(theirs.all_limits.get(limit.0));
        *value = both.map_or(*value, |(own, other)| own.worse(other));
    }
    if theirs.max_border < mine.max_border {
        layer.behaviour.max_border = Some(theirs.max_border);
    }
    narrow_targets(&mut layer, mine, theirs);
    narrow_pixels(&mut layer, mine, theirs);
    for format in mine.internal_formats.rows() {
        narrow_internal_format(&mut layer, format, theirs);
    }
    narrow_parameters(&mut layer, theirs);
    narrow_rules(&mut layer, own, other);
    narrow_rows(&mut layer, own, other);
    layer
}

/// Turns a flag off where it is on for one profile and not for the other.
fn both(flag: &mut Option<bool>, mine: bool, theirs: bool) {
    if mine && !theirs {
        *flag = Some(false);
    }
}

/// What `own` has and `other` lacks altogether.
pub(super) fn missing(own: &Profile, other: &Profile) -> Remove {
    let (mine, theirs) = (own.statements(), other.statements());
    macro_rules! lacking {
        ($table:ident) => {
            mine.$table.keys().filter(|name| !theirs.$table.contains_key(*name)).copied().collect()
        };
    }
    let mut remove = Remove {
        buffer_targets: lacking!(buffer_targets),
        targets: lacking!(targets),
        formats: lacking!(formats),
        types: lacking!(types),
        texture_parameters: lacking!(texture_parameters),
        state: lacking!(state),
        internal_formats: lacking!(internal_formats),
        ..Remove::default()
    };
    // What another format is stored as stays, though no call takes its name.
    let stored = mine
        .internal_formats
        .values()
        .flat_map(|row| row.stored_as.iter().chain(row.stored_by_type.values()));
    stored.for_each(|stored| remove.internal_formats.retain(|name| name != stored));
    // These two sets say what formats can do, which the formats' own rows are narrowed for.
    for (set, names) in &mine.accepts {
        let lacking = names.iter().filter(|name| !accepts(other.tables(), *set, name.0));
        // A set of this profile's own rows means nothing to a profile without them.
        let is_shared = set.is_built_in() || theirs.accepts.contains_key(set);
        if is_shared
            && !matches!(
                *set,
                Set::RenderableBases | Set::OptionalRenderable | Set::UnsettledRenderable
            )
        {
            remove.accepts.insert(*set, lacking.copied().collect());
        }
    }
    let is_own = |function: &Function| {
        own.tables().functions.availability(*function) == Availability::Named
            && !other.tables().functions.has(*function)
    };
    remove.functions = Function::all().filter(is_own).map(|own| own.name().into()).collect();
    remove
}

/// A profile with several colour attachments counts them in place of listing them.
fn accepts(tables: &Tables, set: Set, name: u32) -> bool {
    tables.set(set).contains(&name)
        || (set, name) == (Set::Attachments, COLOR_ATTACHMENT0)
            && tables.limit(MAX_COLOR_ATTACHMENTS).is_some()
}

fn narrow_targets(layer: &mut Layer, mine: &Tables, theirs: &Tables) {
    for (name, row) in &mut layer.targets {
        let Some((own, other)) = mine.targets.get(name.0).zip(theirs.targets.get(name.0)) else {
            continue;
        };
        both(&mut row.depth, own.depth, other.depth);
        both(&mut row.copy, own.copy, other.copy);
    }
}

fn narrow_pixels(layer: &mut Layer, mine: &Tables, theirs: &Tables) {
    for (name, row) in &mut layer.formats {
        let Some((own, other)) = mine.formats.get(name.0).zip(theirs.formats.get(name.0)) else {
            continue;
        };
        both(&mut row.image, own.image, other.image);
        both(&mut row.get, own.get, other.get);
        both(&mut row.read, own.read, other.read);
    }
    for (name, row) in &mut layer.types {
        let Some((own, other)) = mine.types.get(name.0).zip(theirs.types.get(name.0)) else {
            continue;
        };
        both(&mut row.image, own.image, other.image);
        both(&mut row.read, own.read, other.read);
        if theirs.rules.get(Topic::TexImage, Rule::PackedTypeMismatch).is_some()
            && !other.formats.is_empty()
        {
            row.formats.retain(|format| other.formats.contains(&format.0));
        }
    }
    for (kind, pairs) in &mut layer.readable {
        let mut formats =
            theirs.internal_formats.rows().iter().filter(|row| row.texel.kind == *kind);
        let format = formats.find(|row| row.renderable);
        retain_pairs(pairs, |pair| is_readable(theirs, format, pair));
    }
}

fn retain_pairs(pairs: &mut Pairs, keep: impl Fn(Pair) -> bool) {
    pairs.retain(|format, types| {
        let before = types.len();
        types.retain(|own| keep((format.0, own.0)));
        before == 0 || !types.is_empty()
    });
}

fn is_readable(tables: &Tables, format: Option<&InternalFormat>, pair: Pair) -> bool {
    let is_open = tables.rules.get(Topic::ReadPixels, Rule::ReadCombination).is_none();
    let exists = tables.formats.get(pair.0).is_some() && tables.types.get(pair.1).is_some();
    exists
        && (is_open || format.is_some_and(|format| tables.readable(format).any(|own| own == pair)))
}

fn narrow_internal_format(layer: &mut Layer, own: &InternalFormat, theirs: &Tables) {
    let (name, other) = (Symbol(own.name), theirs.internal_formats.get(own.name));
    let Some(row) = layer.internal_formats.get_mut(&name) else { return };
    let is = |flag: fn(&InternalFormat) -> bool| other.is_some_and(flag);
    both(&mut row.image, own.image, is(|other| other.image));
    both(&mut row.copy, own.copy, is(|other| other.copy));
    both(&mut row.storage, own.storage, is(|other| other.storage));
    both(&mut row.renderbuffer, own.renderbuffer, is(|other| other.renderbuffer));
    retain_pairs(&mut row.read, |pair| is_readable(theirs, other, pair));
    let Some(other) = other else { return };
    both(&mut row.renderable, own.renderable, other.renderable);
    both(&mut row.filterable, own.filterable, other.filterable);
    both(&mut row.copyable, own.copyable, other.copyable);
    both(&mut row.sub_image, own.sub_image, other.sub_image);
    both(&mut row.mipmaps, own.mipmaps != Some(false), other.mipmaps != Some(false));
    if other.whole_blocks {
        row.whole_blocks = Some(true);
    }
    let has_shape =
        |shape: &_| other.shapes.contains(shape) || other.unsettled_shapes.contains(shape);
    row.shapes.retain(has_shape);
    row.unsettled_shapes.retain(has_shape);
    // Flags that follow from those just turned off must not follow them.
    if row.image == Some(false) && own.image {
        (row.copy, row.storage) =
            (Some(own.copy && other.copy), Some(own.storage && other.storage));
    }
    if theirs.rules.get(Topic::TexImage, Rule::FormatCombination).is_some()
        && let Some(pairs) = layer.combinations.get_mut(&name)
    {
        retain_pairs(pairs, |pair| other.uploads.contains(&pair));
    }
}

fn narrow_parameters(layer: &mut Layer, theirs: &Tables) {
    for (name, row) in &mut layer.texture_parameters {
        let Some(other) = theirs.parameters.get(name.0) else { continue };
        row.values.retain(|value| other.values.is_empty() || other.values.contains(&value.0));
        if other.least > row.least {
            row.least = other.least;
        }
        row.most = row.most.into_iter().chain(other.most).reduce(f64::min);
        if other.read_only {
            row.read_only = Some(true);
        }
    }
}

/// How surely a rule refuses a call: never, on all but proxies, or always.
fn strictness(spec: Option<&RuleSpec>) -> u8 {
    match spec.filter(|spec| matches!(spec.severity, Severity::Error | Severity::Incomplete)) {
        None => 0,
        Some(spec) if matches!(spec.on_proxy, OnProxy::Error | OnProxy::ErrorOrUnsupported) => 2,
        Some(_) => 1,
    }
}

/// Adds each rule that is stricter on `other`, where both have functions that it can concern.
fn narrow_rules(layer: &mut Layer, own: &Profile, other: &Profile) {
    let (mine, theirs) = (&own.tables().rules, &other.tables().rules);
    let functions = &own.tables().functions;
    let shared = functions.judged().filter(|function| other.tables().functions.has(*function));
    let mut topics = Vec::new();
    topics.patch(&shared.filter_map(|function| functions.description(function).topic).collect());
    for rule in Rule::all() {
        let stricter = |topic: &Topic| {
            let spec = theirs.get(*topic, rule)?;
            let is_error = spec.severity == Severity::Error;
            let row = RuleRow {
                severity: (!is_error).then_some(spec.severity),
                error: is_error.then_some(spec.error),
                also: Some(spec.allowed.without(spec.error).iter().collect()),
                on_proxy: Some(spec.on_proxy),
                ..RuleRow::default()
            };
            (strictness(Some(spec)) > strictness(mine.get(*topic, rule))).then_some((*topic, row))
        };
        let rows: Vec<_> = topics.iter().filter_map(stricter).collect();
        let is_varied = [own, other]
            .iter()
            .any(|it| it.statements().rules_in.values().any(|rows| rows.contains_key(&rule)));
        for (topic, mut row) in rows {
            if is_varied {
                row.cite = Some(theirs.citation(topic, rule));
                layer.rules_in.entry(topic).or_default().insert(rule, row);
            } else {
                row.cite = Some(format!("{}, rule {}", other.name(), rule.id()));
                layer.rules.insert(rule, row);
            }
        }
    }
}
