//! Setting and reading uniforms, and binding blocks. Of the values, rules read only the units of
//! samplers and images. The others are stand-ins.

use glverdict_glsl::{Opaque, Scalar, Type};
use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Function, Param};
use glverdict_profile::tables::Rule;

use super::resources::check_index;
use super::{PROGRAMS, linked, named_program};
use crate::call::Numbers;
use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{Executable, Id, Located, OutOfMemory, Outcome, Resource, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// The values that a function such as `glUniformMatrix2x3fv` passes for one element.
#[derive(Clone, Copy, PartialEq)]
struct Passed {
    scalar: Scalar,
    columns: u8,
    rows: u8,
}

const ONE_INTEGER: Passed = Passed { scalar: Scalar::Int, columns: 1, rows: 1 };

impl Passed {
    #[inline]
    fn by(function: &str) -> Option<Self> {
        let name = function.as_bytes();
        let (start, end) = name.split_at(name.iter().position(u8::is_ascii_digit)?);
        let (columns, rows, suffix) = match *end {
            [columns, b'x', rows, suffix, ..] => (columns, rows, suffix),
            [both, suffix, ..] if start.ends_with(b"Matrix") => (both, both, suffix),
            [rows, suffix, ..] => (b'1', rows, suffix),
            _ => return None,
        };
        let scalar = match suffix {
            b'f' => Scalar::Float,
            b'd' => Scalar::Double,
            b'i' => Scalar::Int,
            _ => Scalar::Uint,
        };
        Some(Self { scalar, columns: columns - b'0', rows: rows - b'0' })
    }

    fn suits(self, declared: Type) -> bool {
        let is_flag = declared.scalar == Scalar::Bool && self.scalar != Scalar::Double;
        match declared.opaque {
            Some(_) => self == ONE_INTEGER,
            None => {
                (self.columns, self.rows) == (declared.columns, declared.rows)
                    && (is_flag || self.scalar == declared.scalar)
            }
        }
    }
}

/// The type of uniform that a function sets, if it sets one.
pub(crate) fn passed_type(function: Function) -> Option<Type> {
    let Passed { scalar, columns, rows } =
        Passed::by(function.name()).filter(|_| function.name().contains("Uniform"))?;
    let mut own = Type::named("float")?;
    (own.scalar, own.columns, own.rows) = (scalar, columns, rows);
    Some(own)
}

/// The program that a call sets a uniform of: the one that it names, or else the one in use.
#[inline]
fn target<'a>(call: &mut Checker<'a>) -> Option<(Id, &'a Executable)> {
    let (state, local) = (call.state, &call.state.local);
    if call.has(Param::program) {
        let id = named_program(call)?;
        return Some((id, linked(call, id)?));
    }
    let id = local.program.or_else(|| local.pipeline_in_use()?.active);
    call.report_if(id.is_none(), None, NoProgramInUse);
    let program = &state.programs[id?];
    let name = state.programs.name_of(id?).into();
    call.report_if(program.linked == Outcome::Failed, None, RelinkFailed { name });
    Some((id?, program.executable.as_ref()?))
}

/// The uniform at the call's location: its position, itself and the element. `may_be` tells which
/// uniforms the call would suit, for a location that nothing has been seen to hand out.
#[inline]
fn locate<'a>(
    call: &mut Checker,
    executable: &'a Executable,
    may_be: impl Fn(&Resource) -> bool,
) -> Option<(usize, &'a Resource, u32)> {
    let uniforms = executable.interface.list(UNIFORM);
    let is_candidate = |own: &Resource| Executable::has_locations(own) && may_be(own);
    match executable.locate(call.int(Param::location)) {
        Located::Uniform(position, element) => {
            return Some((position, &uniforms[position], element));
        }
        Located::Unread => call.compiler_decides(Rule::UniformTypeMismatch),
        Located::Unknown
            if !executable.interface.is_complete || uniforms.iter().any(is_candidate) =>
        {
            call.compiler_decides(Rule::UniformLocationInvalid);
        }
        _ => _ = call.report(Param::location, UniformLocationInvalid),
    }
    None
}

/// `glUniform*` and `glProgramUniform*`.
pub(super) enum SetUniform {
    /// It sets values that are not kept.
    Values,
    /// It sets stand-ins for the elements of a uniform from one of them on, each of `size` numbers.
    StandIns { program: Id, uniform: u32, first: u32, size: usize, numbers: Vec<f64> },
    /// It gives these units to the elements of a sampler or an image, from one of them on.
    Units { program: Id, uniform: usize, first: u32, units: Vec<Option<u32>> },
    /// It may give a unit to a sampler of this program.
    Unsure(Id),
}

impl Plan for SetUniform {
    const READS: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let passed = Passed::by(call.description.command.name)?;
        let target = target(call);
        let count = if call.has(Param::count) { call.natural(Param::count) } else { Some(1) };
        call.report_if(call.int(Param::transpose) != 0, Param::transpose, TransposeUnsupported);
        let (program, executable) = target.filter(|_| call.int(Param::location) != -1)?;
        let suits = |own: &Resource| own.basic_type.is_some_and(|own| passed.suits(own));
        let Some((position, declared, first)) = locate(call, executable, suits) else {
            return Some(if passed == ONE_INTEGER { Self::Unsure(program) } else { Self::Values });
        };
        let basic_type = declared.basic_type?;
        if !passed.suits(basic_type) {
            let (uniform, declared) = (call.keep(&declared.name), call.keep(basic_type));
            call.report(Param::location, UniformTypeMismatch { uniform, declared });
        }
        if count? > 1 && declared.length.is_none() {
            let uniform = call.keep(&declared.name);
            call.report(Param::count, UniformNotArray { uniform });
        }
        // The values past an array's end are not read.
        let room =
            if declared.length == Some(0) { 1 } else { declared.elements().saturating_sub(first) };
        let count = count?.min(room.into());
        let numbers = count * u64::from(passed.columns * passed.rows);
        (!call.is_refused()
            && (!call.has(Param::value) || call.has_elements(Param::value, numbers)))
        .then_some(())?;
        Some(match basic_type.opaque {
            Some(opaque) => Self::Units {
                program,
                uniform: position,
                first,
                units: check_units(call, declared, opaque, count),
            },
            None if call.keeps_stand_ins() => Self::StandIns {
                program,
                uniform: position as u32,
                first,
                size: (passed.columns * passed.rows).into(),
                numbers: passed_numbers(call, basic_type, numbers),
            },
            None => Self::Values,
        })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        match self {
            Self::Values => {}
            Self::StandIns { program, uniform, first, size, numbers } => {
                state.change_executable(program, |own| {
                    for (element, value) in (first..).zip(numbers.chunks(size)) {
                        own.values.set([uniform, element, 0], value.iter().copied());
                    }
                });
            }
            Self::Units { program, uniform, first, units } => {
                let units = (first..).zip(units).map(|(element, unit)| ((uniform, element), unit));
                state.change_executable(program, |own| own.units.extend(units));
            }
            Self::Unsure(program) => {
                state.change_executable(program, |own| _ = own.unsure.insert(UNIFORM))
            }
        }
        Ok(())
    }
}

/// The numbers that a call passes, as a uniform of this type holds them.
fn passed_numbers(call: &mut Checker, declared: Type, count: u64) -> Vec<f64> {
    let (columns, rows) = (usize::from(declared.columns), usize::from(declared.rows));
    let is_transposed = call.int(Param::transpose) != 0;
    let place = |at: usize| match at % (columns * rows) {
        within if is_transposed => at - within + within % rows * columns + within / rows,
        _ => at,
    };
    let mut numbers: Vec<f64> = match call.has(Param::value) {
        true => {
            let given = call.numbers(Param::value, count);
            given.iter().flat_map(|own| (0..own.count).map(|at| own.get(place(at)))).collect()
        }
        false => {
            let all = &call.description.arguments;
            all[all.len() - rows..].iter().map(|own| call.float(own.role)).collect()
        }
    };
    if declared.scalar == Scalar::Bool {
        numbers.iter_mut().for_each(|own| *own = u8::from(*own != 0.0).into());
    }
    numbers
}

fn check_units(
    call: &mut Checker,
    declared: &Resource,
    opaque: Opaque,
    count: u64,
) -> Vec<Option<u32>> {
    let is_image = matches!(opaque, Opaque::Image(_));
    if is_image {
        let uniform = call.keep(&declared.name);
        call.report(Param::location, ImageUniformFixed { uniform });
    }
    let (param, given): (_, Vec<Option<i64>>) = match call.get(Param::v0) {
        Some(unit) => (Param::v0, vec![Some(unit)]),
        None => {
            let numbers =
                Numbers::new(call.read(Param::value, 4 * count), CType::I32, count as usize);
            (
                Param::value,
                (0..count as usize).map(|index| numbers.map(|own| own.get(index) as i64)).collect(),
            )
        }
    };
    let limit_name = if is_image { MAX_IMAGE_UNITS } else { MAX_COMBINED_TEXTURE_IMAGE_UNITS };
    let limit = call.tables.limit(limit_name).unwrap_or(0).into();
    if let Some(&given) = given.iter().flatten().find(|unit| !(0..limit).contains(*unit)) {
        let uniform = call.keep(&declared.name);
        call.report(param, UniformUnitInvalid { uniform, given, limit_name, limit });
    } else if given.contains(&None) {
        call.may_break(Rule::UniformUnitInvalid);
    }
    given.into_iter().map(|unit| unit?.try_into().ok()).collect()
}

/// `glGetUniform*v` and `glGetnUniform*v`.
pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    let id = named_program(call)?;
    let executable = linked(call, id)?;
    let (position, declared, element) = locate(call, executable, |_| true)?;
    let basic_type = declared.basic_type?;
    let count = usize::from(basic_type.columns * basic_type.rows);
    let needed = (count * call.parameter(Param::params)?.pointee()?.size()) as i64;
    if call.has(Param::bufSize) && call.passes(Param::bufSize) {
        call.report_if(
            call.int(Param::bufSize) < needed,
            Param::bufSize,
            QueryOutputTooSmall { needed },
        );
    }
    let unit = executable.units.get(&(position, element)).copied();
    Some(match basic_type.opaque {
        Some(_) => Reply::maybe(unit.unwrap_or(Some(declared.initial_unit(element)))),
        None => {
            let kept = executable.values.get([position as u32, element, 0]);
            Reply::unknown(count).or_stand_in(kept.unwrap_or_default())
        }
    })
}

/// `glUniformBlockBinding` and `glShaderStorageBlockBinding`: the program, the interface, and the
/// block's position there if that is known.
pub(super) struct BindBlock(Id, u32, Option<usize>);

impl Plan for BindBlock {
    const READS: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let id = named_program(call)?;
        let interface =
            if call.has(Param::uniformBlockBinding) { UNIFORM_BLOCK } else { SHADER_STORAGE_BLOCK };
        let index = call.uint(Param::index);
        check_index(call, id, interface, Param::index, index);
        Some(Self(
            id,
            interface,
            call.state.programs[id].executable.as_ref()?.position_of(interface, index),
        ))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let binding = call
            .get(Param::uniformBlockBinding)
            .unwrap_or(call.int(Param::storageBlockBinding)) as u32;
        state.change_executable(self.0, |own| match self.2 {
            Some(position) => _ = own.block_bindings.insert((self.1, position), binding),
            None => _ = own.unsure.insert(self.1),
        });
        Ok(())
    }
}
