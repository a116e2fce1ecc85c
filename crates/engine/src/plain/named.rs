//! The calls that take the name of what they set or ask for: hints, and the parameters of points,
//! patches, fog, lights, materials and texture environments. `[state]` says what each name takes.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{StateVariable, ValueKind};

use crate::call::{Element, FIXED_ONE};
use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{OutOfMemory, State};
use crate::violation::rules::*;

/// Each of these belongs to a target of `glTexEnv` of its own.
const ENVIRONMENTS: [(u32, u32); 2] =
    [(TEXTURE_FILTER_CONTROL, TEXTURE_LOD_BIAS), (POINT_SPRITE, COORD_REPLACE)];

fn variable<'a>(call: &mut Checker<'a>) -> Option<&'a StateVariable> {
    let (target, name) = (call.valid(Param::target), call.valid(Param::pname)?);
    let is_misplaced =
        |&(own, parameter): &(u32, u32)| (target == Some(own)) != (name == parameter);
    if call.has(Param::target) && target.is_some() && ENVIRONMENTS.iter().any(is_misplaced) {
        call.report(Param::pname, ParameterOfOtherTarget);
    }
    // The state of texture coordinates exists for fewer units than that of texture images.
    if call.has(Param::coord) || name == COORD_REPLACE {
        crate::plain::capabilities::check_coordinate_unit(call);
    }
    call.tables.state.get(name).or_else(|| call.skip())
}

/// The keys of the stand-ins that a call is about: the state, its light, face or coordinate, and its unit.
fn keys(call: &Checker, name: u32) -> Vec<[u32; 3]> {
    let has_unit = call.has(Param::target) || call.has(Param::coord);
    let unit = if has_unit { call.state.local.active_unit as u32 } else { 0 };
    let owner = [Param::light, Param::face, Param::coord].into_iter().find_map(|own| call.get(own));
    let each = |own: u32| match own {
        AMBIENT_AND_DIFFUSE => vec![AMBIENT, DIFFUSE],
        FRONT_AND_BACK => vec![FRONT, BACK],
        _ => vec![own],
    };
    let owners = each(owner.unwrap_or(0) as u32);
    each(name)
        .into_iter()
        .flat_map(|name| owners.iter().map(move |own| [name, *own, unit]))
        .collect()
}

pub(super) enum SetNamed {
    /// The state, and its new value.
    Kept(u32, [f64; 4]),
    /// The stand-ins that get a value.
    StandIns(Vec<[u32; 3]>, [f64; 4]),
}

impl Plan for SetNamed {
    fn check(call: &mut Checker) -> Option<Self> {
        let variable = variable(call)?;
        let is_vector = call.parameter(Param::param)?.is_pointer();
        let values: [f64; 4] = if is_vector {
            let numbers = call.numbers(Param::param, variable.count as u64)?;
            std::array::from_fn(
                |index| if index < numbers.count { numbers.get(index) } else { 0.0 },
            )
        } else if call.report_if(variable.count > 1, Param::pname, ParameterNotScalar) {
            return None;
        } else {
            [call.unscaled(Param::param), 0.0, 0.0, 0.0]
        };
        // A `GLfixed` that holds an enum or a boolean is not scaled.
        let is_scaled = call.element() == Element::Fixed
            && matches!(variable.kind, ValueKind::Float | ValueKind::Color)
            && variable.name != COORD_REPLACE;
        let values = values.map(|value| if is_scaled { value / FIXED_ONE } else { value });
        call.remember(values);
        check_value(call, variable, values[0]);
        let is_integer_color = variable.kind == ValueKind::Color
            && !is_scaled
            && !call.parameter(Param::param)?.is_float();
        let values = values.map(|value| match variable.kind {
            _ if is_integer_color => value / f64::from(i32::MAX),
            ValueKind::Boolean => u8::from(value != 0.0).into(),
            _ => value,
        });
        Some(match variable.initial {
            Some(_) => Self::Kept(variable.name, values),
            None if call.keeps_stand_ins() => Self::StandIns(keys(call, variable.name), values),
            None => Self::StandIns(Vec::new(), values),
        })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        match self {
            Self::Kept(name, value) => state.local.plain.set(name, None, value),
            Self::StandIns(keys, value) => {
                keys.into_iter().for_each(|key| state.local.stand_ins.set(key, value));
            }
        }
        Ok(())
    }
}

fn check_value(call: &mut Checker, variable: &StateVariable, value: f64) {
    let StateVariable { least, most, values, kind, .. } = variable;
    let is_listed = values.iter().any(|own| f64::from(*own) == value);
    let given = value as i64 as u32;
    if least.is_some() || most.is_some() {
        let (min, max) = (least.unwrap_or(f64::MIN), most.unwrap_or(f64::MAX));
        let range = ValueOutOfRange { min: min as i64, max: max.min(i32::MAX.into()) as i64 };
        call.report_if((value < min || value > max) && !is_listed, Param::param, range);
    } else if !values.is_empty() && *kind == ValueKind::Integer {
        // Of the enums that some version takes, this one may lack some.
        let exists = given < NEVER || call.tables.functions.has_enum(given);
        // Only the first two coordinates can come from a sphere, and the fourth from no vector.
        let suits = match call.uint(Param::coord) {
            R => given != SPHERE_MAP,
            Q => !matches!(given, SPHERE_MAP | NORMAL_MAP | REFLECTION_MAP),
            _ => true,
        };
        call.report_if(
            !(is_listed && exists && suits),
            Param::param,
            ParameterValueInvalid { given },
        );
    } else if !values.is_empty() {
        call.report_if(!is_listed, Param::param, ValueNotListed);
    }
}

/// The fixed-function pipeline's own queries, which get only stand-ins.
pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    let variable = variable(call)?;
    let kept = call.state.local.stand_ins.get(keys(call, variable.name)[0]);
    let stand_in =
        kept.unwrap_or_else(|| variable.stand_in.clone()).into_iter().take(variable.count);
    Some(Reply::unknown(variable.count).or_stand_in(stand_in).of_kind(variable.kind))
}
