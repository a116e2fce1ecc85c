//! `glTexParameter*`, `glSamplerParameter*` and their queries.

use glverdict_profile::consts::*;
use glverdict_profile::schema::ValueKind;
use glverdict_profile::tables::{Parameter, Shape};
use glverdict_profile::vocabulary::Rule;

use super::subject::{self, Subject};
use crate::args::{Element, Memory, Param};
use crate::judge::Judge;
use crate::state::{Parameters, State, Texture};

/// What a signed integer is divided by to become a colour.
const INT_RANGE: f64 = i32::MAX as f64;

fn parameter<'a>(
    judge: &mut Judge<'a>,
    takes: impl Fn(&Parameter) -> bool,
) -> Option<&'a Parameter> {
    let row = judge.tables.parameters.get(judge.uint(Param::Name)).filter(|row| takes(row));
    judge.found(row, Rule::ParameterInvalid, Param::Name)
}

/// The parameter that holds the values: the scalar, or the pointer of a vector form.
fn holder(judge: &Judge) -> Param {
    if judge.signature.has(Param::Value) { Param::Value } else { Param::Data }
}

/// The `Iiv` and `Iuiv` forms leave only a border colour as it is, and normalise a priority.
fn element(judge: &Judge, row: &Parameter) -> Element {
    match judge.signature.element {
        Element::PureInt | Element::PureUint if row.kind == ValueKind::Color && row.count == 1 => {
            Element::Int
        }
        element => element,
    }
}

/// The values that a call gives, converted to what the parameter holds, if they are of its kind.
fn given(judge: &mut Judge, row: &Parameter, memory: &Memory) -> Option<[f64; 4]> {
    let mut values = [judge.float(Param::Value), 0.0, 0.0, 0.0];
    if holder(judge) == Param::Data {
        values[..row.count].copy_from_slice(judge.numbers(memory, row.count as u64)?);
    } else if judge.fail_if(row.count > 1, Rule::ParameterNotScalar, Param::Name, &[]) {
        return None;
    }
    judge.record.values = values;
    let values = values.map(|value| match (row.kind, element(judge, row)) {
        (ValueKind::Integer, _) => value.round().clamp(i32::MIN.into(), u32::MAX.into()),
        (ValueKind::Boolean, _) => f64::from(value != 0.0),
        (ValueKind::Color, Element::Int) if holder(judge) == Param::Data => {
            (value / INT_RANGE).max(-1.0)
        }
        _ => value,
    });
    let unlisted = |value: &&f64| {
        !row.values.is_empty() && !row.values.iter().any(|&own| f64::from(own) == **value)
    };
    if let Some(&value) = values[..row.count].iter().find(unlisted) {
        judge.fail(Rule::ParameterValueInvalid, holder(judge), &[value as i64]);
        return None;
    }
    let too_low = row.least.filter(|least| values[0] < *least);
    let detail = [too_low.unwrap_or_default() as i64, i32::MAX.into()];
    judge.fail_if(too_low.is_some(), Rule::ValueOutOfRange, holder(judge), &detail);
    Some(values)
}

fn check_for_shape(judge: &mut Judge, subject: Subject, row: &Parameter, value: Option<u32>) {
    let shape = subject.target.shape;
    let target = [subject.target.name.into()];
    let rule = if judge.signature.direct {
        Rule::MultisampleTextureSamplerState
    } else {
        Rule::MultisampleSamplerState
    };
    judge.fail_if(shape.is_multisample() && row.sampler, rule, Param::Name, &target);
    let Some(value) = value else { return };
    let moves_base = row.name == TEXTURE_BASE_LEVEL && value != 0 && !shape.has_mipmaps();
    judge.fail_if(moves_base, Rule::BaseLevelNotZero, holder(judge), &target);
    let needs_normalised_coordinates = match row.name {
        TEXTURE_WRAP_S | TEXTURE_WRAP_T | TEXTURE_WRAP_R => {
            matches!(value, REPEAT | MIRRORED_REPEAT | MIRROR_CLAMP_TO_EDGE)
        }
        TEXTURE_MIN_FILTER => !matches!(value, NEAREST | LINEAR),
        _ => false,
    };
    judge.fail_if(
        shape == Shape::Rectangle && needs_normalised_coordinates,
        if row.name == TEXTURE_WRAP_R { Rule::RectangleThirdWrap } else { Rule::RectangleSampling },
        holder(judge),
        &[value.into()],
    );
}

pub(super) fn set_texture(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let subject = subject::find(judge, state);
    let row = parameter(judge, |row| !row.read_only)?;
    let values = given(judge, row, &memory);
    check_for_shape(judge, subject?, row, values.map(|values| values[0] as i64 as u32));
    judge.passed()?;
    state.textures[subject?.id].parameters.set(row.name, values?);
    Some(())
}

pub(super) fn get_texture(judge: &mut Judge, state: &State) -> Option<()> {
    let subject = subject::find(judge, state);
    let row = parameter(judge, |_| true);
    judge.passed()?;
    let (subject, row) = subject.zip(row)?;
    let texture = &state.textures[subject.id];
    match derived(texture, subject, row.name) {
        _ if state.is_texture_opaque(subject.id) => judge.state_unknown(),
        Some(value) => judge.answer(value)?,
        None => answer(judge, row, &texture.parameters),
    }
    Some(())
}

/// The parameters that follow from a texture's storage.
fn derived(texture: &Texture, subject: Subject, name: u32) -> Option<u32> {
    let layers = || match texture.picture(0, 0) {
        Some(first) if texture.shape.is_array() => {
            first.definition.size[texture.shape.filtered_axes()]
        }
        _ => texture.shape.faces().into(),
    };
    Some(match name {
        TEXTURE_IMMUTABLE_FORMAT => texture.immutable_levels.is_some().into(),
        TEXTURE_IMMUTABLE_LEVELS | TEXTURE_VIEW_NUM_LEVELS => texture.immutable_levels.unwrap_or(0),
        TEXTURE_VIEW_NUM_LAYERS => texture.immutable_levels.map_or(0, |_| layers()),
        TEXTURE_TARGET => subject.target.name,
        _ => return None,
    })
}

fn answer(judge: &mut Judge, row: &Parameter, parameters: &Parameters) {
    let values = parameters.get(judge.tables, row.name).unwrap_or_default();
    for value in &values[..row.count] {
        judge.answer(match (row.kind, element(judge, row)) {
            (_, Element::Float) => *value,
            (ValueKind::Color, Element::Int) => (value.clamp(-1.0, 1.0) * INT_RANGE).round(),
            (_, Element::PureUint) => (value.round() as i64 as u32).into(),
            _ => value.round().clamp(i32::MIN.into(), INT_RANGE),
        });
    }
}

/// A generated sampler name gets its object from the first call that uses it.
pub(super) fn sampler(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let name = judge.uint(Param::Sampler);
    judge.fail_if(!state.samplers.is_reserved(name), Rule::ObjectMissing, Param::Sampler, &[]);
    let row = parameter(judge, |row| row.sampler)?;
    let is_query =
        judge.signature.parameter(Param::Data).is_some_and(|pointer| pointer.is_output());
    let values = if is_query { None } else { Some(given(judge, row, &memory)?) };
    judge.passed().filter(|()| name != 0)?;
    let id = state.samplers.find_or_insert(name, Parameters::default);
    match values {
        Some(values) => state.samplers[id].set(row.name, values),
        None => answer(judge, row, &state.samplers[id]),
    }
    Some(())
}
