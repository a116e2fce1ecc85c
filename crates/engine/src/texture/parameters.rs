//! `glTexParameter*`, `glSamplerParameter*` and their queries.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Parameter, Rule, Set, Shape, Target, ValueKind};

use super::target::TargetTexture;
use crate::call::{Arguments, Element, FIXED_ONE};
use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{Id, OutOfMemory, State, Texture};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// What a signed integer is divided by to become a colour.
const INT_RANGE: f64 = i32::MAX as f64;

/// The object whose parameter a call sets or asks for.
#[derive(Clone, Copy)]
enum Object {
    Texture(TargetTexture),
    Sampler(Id),
}

fn check_object_and_name<'a>(call: &mut Checker<'a>) -> (Option<Object>, Option<&'a Parameter>) {
    let samplers = &call.state.samplers;
    let object = match call.has(Param::sampler) {
        true => call.valid(Param::sampler).and_then(|own| samplers.find(own)).map(Object::Sampler),
        false => TargetTexture::find(call).map(Object::Texture),
    };
    (object, call.valid(Param::pname).and_then(|name| call.tables.parameters.get(name)))
}

/// The `Iiv` and `Iuiv` forms leave only a border colour as it is, and normalise a priority.
fn element(call: &Arguments, row: &Parameter) -> Element {
    match call.element() {
        Element::PureInt | Element::PureUint if row.kind == ValueKind::Color && row.count == 1 => {
            Element::Int
        }
        element => element,
    }
}

pub(super) struct SetParameter {
    object: Object,
    name: u32,
    values: [f64; 4],
}

impl Plan for SetParameter {
    const CHANGES: &'static [Dependency] = &[Dependency::Sampling];

    fn check(call: &mut Checker) -> Option<Self> {
        let (object, row) = check_object_and_name(call);
        let values = check_values(call, row?);
        if let Object::Texture(texture) = object? {
            let first = values.map(|values| values[0] as i64 as u32);
            check_for_shape(call, &texture.target, row?, first);
            if call.is_on(Rule::FoveationUndone) {
                let own = &call.state.textures[texture.id];
                super::foveation::check_parameter(call, own, row?.name, values?[0]);
            }
        }
        Some(Self { object: object?, name: row?.name, values: values? })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        match self.object {
            Object::Texture(texture) => {
                state.textures[texture.id].parameters.set(self.name, self.values)
            }
            Object::Sampler(id) => state.samplers[id].set(self.name, self.values),
        }
        Ok(())
    }
}

/// The values that a call gives, converted to what the parameter holds, if they are of its kind.
fn check_values(call: &mut Checker, row: &Parameter) -> Option<[f64; 4]> {
    let is_vector = call.parameter(Param::param)?.is_pointer();
    let values: [f64; 4] = if is_vector {
        let numbers = call.numbers(Param::param, row.count as u64)?;
        std::array::from_fn(|index| if index < row.count { numbers.get(index) } else { 0.0 })
    } else if call.report_if(row.count > 1, Param::pname, ParameterNotScalar) {
        return None;
    } else {
        [call.unscaled(Param::param), 0.0, 0.0, 0.0]
    };
    call.remember(values);

    let values = values.map(|value| match (row.kind, element(call, row)) {
        (ValueKind::Integer, _) => value.round().clamp(i32::MIN.into(), u32::MAX.into()),
        (ValueKind::Boolean, _) => f64::from(value != 0.0),
        (_, Element::Fixed) => value / FIXED_ONE,
        (ValueKind::Color, Element::Int) if is_vector => (value / INT_RANGE).max(-1.0),
        _ => value,
    });
    let unlisted = |value: &&f64| {
        !row.values.is_empty() && !row.values.iter().any(|&own| f64::from(own) == **value)
    };
    if let Some(&value) = values[..row.count].iter().find(unlisted) {
        call.report(Param::param, ParameterValueInvalid { given: value as i64 as u32 });
        return None;
    }
    if row.least.is_some_and(|own| values[0] < own) || row.most.is_some_and(|own| values[0] > own) {
        let min = row.least.map_or(i32::MIN.into(), |own| own as i64);
        call.report(
            Param::param,
            ValueOutOfRange { min, max: row.most.map_or(i32::MAX.into(), |own| own as i64) },
        );
    }
    Some(values)
}

fn check_for_shape(call: &mut Checker, target: &Target, row: &Parameter, value: Option<u32>) {
    let (shape, own_target) = (target.shape, target.name);
    if shape.is_multisample() && row.sampler {
        match call.description.by_name {
            true => call.report(Param::pname, MultisampleTextureSamplerState { own_target }),
            false => call.report(Param::pname, MultisampleSamplerState { own_target }),
        };
    }
    let Some(given) = value else { return };
    let moves_base = row.name == TEXTURE_BASE_LEVEL && given != 0 && !shape.has_mipmaps();
    call.report_if(moves_base, Param::param, BaseLevelNotZero { own_target });
    let repeats = matches!(given, REPEAT | MIRRORED_REPEAT | MIRROR_CLAMP_TO_EDGE);
    let is_unsuited = match row.name {
        TEXTURE_WRAP_S | TEXTURE_WRAP_T => repeats,
        name => name == TEXTURE_MIN_FILTER && !matches!(given, NEAREST | LINEAR),
    };
    if shape == Shape::Rectangle {
        call.report_if(is_unsuited, Param::param, RectangleSampling { given });
        let wraps_depth = repeats && row.name == TEXTURE_WRAP_R;
        call.report_if(wraps_depth, Param::param, RectangleThirdWrap { given });
    } else if shape == Shape::External {
        let is_unsuited = match row.name {
            TEXTURE_WRAP_S | TEXTURE_WRAP_T => {
                !call.tables.set(Set::ExternalWrapModes).contains(&given)
            }
            GENERATE_MIPMAP => given != 0,
            _ => is_unsuited,
        };
        call.report_if(is_unsuited, Param::param, ExternalSampling { given });
    }
}

/// `glGetTexParameter*` and `glGetSamplerParameter*`.
pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    let (object, row) = check_object_and_name(call);
    let (state, row) = (call.state, row.filter(|_| !call.is_refused())?);
    let parameters = match object? {
        Object::Sampler(id) => &state.samplers[id],
        Object::Texture(texture) if state.is_texture_unknown(texture.id) => {
            return call.state_unknown();
        }
        // Only the driver knows what it can do.
        _ if matches!(
            row.name,
            TEXTURE_FOVEATED_FEATURE_QUERY_QCOM | TEXTURE_FOVEATED_NUM_FOCAL_POINTS_QUERY_QCOM
        ) =>
        {
            return Some(Reply::unknown(1));
        }
        // An EGL image in planes may take up to three units.
        Object::Texture(own)
            if row.name == REQUIRED_TEXTURE_IMAGE_UNITS_OES
                && own.target.shape == Shape::External =>
        {
            return Some(Reply::unknown(1).or_stand_in([1]));
        }
        Object::Texture(TargetTexture { target, id }) => {
            match derived(&state.textures[id], &target, row.name) {
                Some(value) => return Some(Reply::of(value)),
                None => &state.textures[id].parameters,
            }
        }
    };
    let values =
        parameters.get(call.tables, row.name).unwrap_or_default().into_iter().take(row.count);
    Some(match element(call, row) {
        Element::PureUint => Reply::list(values.map(|value| value.round() as i64 as u32)),
        Element::PureInt => Reply::list(values),
        _ => Reply::list(values).of_kind(row.kind),
    })
}

/// The parameters that follow from a texture's storage.
fn derived(texture: &Texture, target: &Target, name: u32) -> Option<u32> {
    Some(match name {
        TEXTURE_IMMUTABLE_FORMAT => texture.immutable_levels.is_some().into(),
        // A view keeps the count of the texture that it was made from.
        TEXTURE_IMMUTABLE_LEVELS if texture.parameters.stated(name).is_some() => return None,
        TEXTURE_IMMUTABLE_LEVELS | TEXTURE_VIEW_NUM_LEVELS => texture.immutable_levels.unwrap_or(0),
        TEXTURE_VIEW_NUM_LAYERS => texture.immutable_levels.map_or(0, |_| texture.layers()),
        TEXTURE_TARGET => target.name,
        _ => return None,
    })
}
