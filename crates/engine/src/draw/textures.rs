//! The textures that a draw or a dispatch samples, and the rules between them and its samplers.

use glverdict_glsl::{Opaque, Scalar};
use glverdict_pixels::Kind;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Rule, Set, Shape, Tables};

use super::programs::InUse;
use crate::declared::Checker;
use crate::program::validation::{Sampler, sampler_clash, samplers};
use crate::state::{Id, ImageOwner, State, Unit, aspects_at};
use crate::violation::rules::*;

/// A texture that is sampled through a unit.
pub(super) struct Sampled<'a> {
    pub id: Id,
    pub unit: &'a Unit,
    /// `None` where the fixed-function pipeline samples it, or nothing says what does.
    pub sampler: Option<Sampler<'a>>,
}

fn shape_of(sampler: &Sampler) -> Option<Shape> {
    let (Opaque::Sampler(which) | Opaque::ShadowSampler(which)) = sampler.basic_type.opaque? else {
        return None;
    };
    Some(match which {
        "1D" => Shape::D1,
        "2D" => Shape::D2,
        "3D" => Shape::D3,
        "Cube" => Shape::Cube,
        "2DRect" => Shape::Rectangle,
        "1DArray" => Shape::D1Array,
        "2DArray" => Shape::D2Array,
        "CubeArray" => Shape::CubeArray,
        "Buffer" => Shape::Buffer,
        "2DMS" => Shape::Multisample,
        "2DMSArray" => Shape::MultisampleArray,
        _ => return None,
    })
}

/// Of the targets that are enabled on a unit, the fixed-function pipeline samples the first.
const BY_PRIORITY: [(u32, Shape); 6] = [
    (TEXTURE_EXTERNAL_OES, Shape::External),
    (TEXTURE_CUBE_MAP, Shape::Cube),
    (TEXTURE_3D, Shape::D3),
    (TEXTURE_RECTANGLE, Shape::Rectangle),
    (TEXTURE_2D, Shape::D2),
    (TEXTURE_1D, Shape::D1),
];

/// Visits each texture that is sampled, as far as its state is known.
pub(super) fn each_sampled<'a>(
    tables: &Tables,
    state: &'a State,
    in_use: &InUse<'a>,
    mut visit: impl FnMut(Sampled<'a>),
) {
    let local = &state.local;
    let mut visit = |id, unit, sampler| {
        // The window system can give an external texture its image without a call of GL.
        if !state.is_texture_unknown(id) && state.textures[id].shape != Shape::External {
            visit(Sampled { id, unit, sampler });
        }
    };
    for executable in in_use.executables() {
        for sampler in samplers(executable) {
            if let Some((index, shape)) = sampler.unit.zip(shape_of(&sampler)) {
                let unit = local.units.get(index as usize).unwrap_or(&local.empty_unit);
                visit(unit.textures[shape as usize], unit, Some(sampler));
            }
        }
    }
    let has_shader = in_use.executables().any(|own| own.interface.may_have(FRAGMENT_SHADER));
    if !in_use.draws || has_shader || local.may_run_assembly {
        return;
    }
    if tables.set(Set::Capabilities).contains(&TEXTURE_2D) {
        let turned_on = BY_PRIORITY.map(|(target, shape)| (local.plain.turned_on(target), shape));
        for (index, unit) in (0..).zip(&local.units) {
            let enabled = turned_on.iter().find(|(units, _)| units.unbounded_shr(index) & 1 != 0);
            enabled
                .into_iter()
                .for_each(|(_, shape)| visit(unit.textures[*shape as usize], unit, None));
        }
    } else if in_use.executables().next().is_none() {
        // A script that leaves its program out may sample whatever it does not draw into.
        let drawn = &local.framebuffers[local.draw_framebuffer].attachments;
        for unit in &local.units {
            for (id, default) in unit.textures.into_iter().zip(local.empty_unit.textures) {
                let is_blank = id == default && state.textures[id].is_blank();
                if !is_blank && drawn.iter().all(|(_, own)| !own.owner.is_texture(id)) {
                    visit(id, unit, None);
                }
            }
        }
    }
}

/// `framebuffer` is the one that is drawn into, if it is complete.
pub(super) fn check(call: &mut Checker, in_use: &InUse, framebuffer: Option<Id>) {
    if in_use.executables().any(|own| !own.interface.is_complete) {
        call.compiler_decides(Rule::SamplerTypesClash);
    }
    // Most programs have samplers of one type, which cannot clash.
    let mut first = None;
    let mut is_other = |own: Sampler| *first.get_or_insert(own.basic_type) != own.basic_type;
    if in_use.executables().any(|executable| samplers(executable).any(&mut is_other)) {
        check_units(call, &Vec::from_iter(in_use.executables().flat_map(samplers)));
    }
    each_sampled(call.tables, call.state, in_use, |sampled| {
        check_format(call, &sampled);
        framebuffer.into_iter().for_each(|id| check_loop(call, &sampled, id));
    });
}

fn check_units(call: &mut Checker, all: &[Sampler]) {
    let Some([first, second]) = sampler_clash(all) else {
        return all
            .iter()
            .find(|own| own.unit.is_none())
            .map_or((), |_| call.compiler_decides(Rule::SamplerTypesClash));
    };
    let [one, other] =
        [first, second].map(|own| call.keep(format!("{} {}", own.basic_type, own.uniform.name)));
    let texture_unit = first.unit.unwrap_or(0).into();
    match first.is_certain && second.is_certain {
        true => call.report(None, SamplerTypesClash { one, other, shared_unit: texture_unit }),
        false => call.report(None, SamplerTypesMayClash { one, other, shared_unit: texture_unit }),
    };
}

/// An incomplete texture samples as black whatever its format, so only a complete one can misfit.
fn check_format(call: &mut Checker, Sampled { id, unit, sampler }: &Sampled) -> Option<()> {
    let (tables, state, sampler) = (call.tables, call.state, (*sampler)?);
    let texture = &state.textures[*id];
    let in_buffer = texture.buffer.and_then(|own| tables.internal_formats.get(own.internal_format));
    let (internal_format, texel, aspects) = match in_buffer {
        Some(row) => (row.name, row.texel, row.aspects),
        None => {
            let base = &texture.image(texture.level_limits(tables).0, 0)?.definition;
            (base.stored_format, base.texel, base.aspects())
        }
    };
    let gives_stencil = aspects == Aspects::STENCIL
        || aspects == Aspects::DEPTH_STENCIL
            && texture.parameters.number(tables, DEPTH_STENCIL_TEXTURE_MODE) == Some(STENCIL_INDEX);
    let gives = match texel.kind {
        _ if gives_stencil => Scalar::Uint,
        Kind::Int if aspects == Aspects::COLOR => Scalar::Int,
        Kind::Uint if aspects == Aspects::COLOR => Scalar::Uint,
        _ => Scalar::Float,
    };
    let has_depth = aspects.has(Aspects::DEPTH) && !gives_stencil;
    let parameters = unit.sampler.map_or(&texture.parameters, |own| &state.samplers[own]);
    let compares = has_depth
        && texture.shape.has_pixels()
        && parameters.number(tables, TEXTURE_COMPARE_MODE).is_some_and(|own| own != NONE);
    let is_shadow = matches!(sampler.basic_type.opaque, Some(Opaque::ShadowSampler(_)));
    let misfits = gives != sampler.basic_type.scalar || is_shadow && !has_depth;
    ((misfits || compares != is_shadow) && state.incompleteness(tables, *id, unit).is_empty())
        .then_some(())?;

    let (uniform, declared, name) = (
        call.keep(&sampler.uniform.name),
        call.keep(sampler.basic_type),
        state.textures.name_of(*id).into(),
    );
    match misfits {
        _ if sampler.uniform.is_member && !sampler.is_certain => {
            call.compiler_decides(Rule::SamplerFormatMismatch)
        }
        true => {
            _ = call
                .report(None, SamplerFormatMismatch { uniform, declared, name, internal_format })
        }
        false => _ = call.report(None, SamplerCompareMismatch { uniform, declared, name }),
    }
    None
}

/// A draw must not sample a level that it draws into.
fn check_loop(call: &mut Checker, Sampled { id, unit, .. }: &Sampled, framebuffer: Id) {
    let (tables, state, local) = (call.tables, call.state, &call.state.local);
    let (texture, drawn) = (&state.textures[*id], &local.framebuffers[framebuffer]);
    let is_sampled = |level: u32| {
        let parameters = unit.sampler.map_or(&texture.parameters, |own| &state.samplers[own]);
        let is_mipmapped =
            !matches!(parameters.number(tables, TEXTURE_MIN_FILTER), Some(NEAREST | LINEAR));
        let levels = texture.mipmap_levels(tables);
        level == *levels.start() || is_mipmapped && levels.contains(&level)
    };
    let is_on = |name| local.plain.is_on(tables, name, 0);
    let is_written = |point: u32| match aspects_at(point) {
        Aspects::COLOR => drawn.draw_buffers.contains(&point),
        Aspects::STENCIL => is_on(STENCIL_TEST) && is_on(STENCIL_WRITEMASK),
        _ => is_on(DEPTH_TEST) && is_on(DEPTH_WRITEMASK),
    };
    let loops = drawn.attachments.iter().filter(|(_, own)| {
        matches!(own.owner, ImageOwner::Texture { id: attached, level, .. } if attached == *id && is_sampled(level))
    });
    let Some(&(point, _)) = loops.max_by_key(|(point, _)| is_written(*point)) else { return };
    let name = state.textures.name_of(*id).into();
    match is_written(point) {
        _ if call.has_reported(Rule::FeedbackLoop) => {}
        // An incomplete texture is not read, but a browser need not look so closely.
        _ if !state.incompleteness(tables, *id, unit).is_empty() => {
            call.compiler_decides(Rule::FeedbackLoop)
        }
        true => _ = call.report(None, FeedbackLoop { name, point }),
        false => _ = call.report(None, FeedbackLoopUnwritten { name, point }),
    }
}
