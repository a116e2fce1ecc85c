//! The rules between a draw and its framebuffer: blending, stencil state and the shader's outputs.

use glverdict_glsl::Scalar;
use glverdict_pixels::{Channel, Kind};
use glverdict_profile::consts::*;
use glverdict_profile::registry::{self, Named};
use glverdict_profile::tables::Rule;

use crate::declared::Checker;
use crate::state::{Definition, Executable, Framebuffer, Id, Resource};
use crate::violation::rules::*;

pub(super) fn check(call: &mut Checker, id: Id) {
    let (tables, state, plain) = (call.tables, call.state, &call.state.local.plain);
    let framebuffer = &state.local.framebuffers[id];
    let shader = state.stage_program(FRAGMENT_SHADER).map(|(_, own)| own);
    let definition_at =
        |point| Some(&state.image(framebuffer.attachment(point)?.owner)?.definition);
    for (index, &point) in (0..).zip(&framebuffer.draw_buffers) {
        let Some(definition) = definition_at(point) else { continue };
        if plain.is_on(tables, BLEND, index) {
            check_blending(call, framebuffer, (index, definition), shader);
        }
        let is_written =
            || plain.get(tables, COLOR_WRITEMASK, index).is_none_or(|mask| mask != [0.0; 4]);
        if let Some(shader) =
            shader.filter(|_| is_written() && !plain.is_on(tables, RASTERIZER_DISCARD, 0))
        {
            check_output(call, shader, index, definition);
        }
    }
    if call.is_on(Rule::StencilFacesDiffer) && plain.is_on(tables, STENCIL_TEST, 0) {
        let bits =
            definition_at(STENCIL_ATTACHMENT).map_or(0, |own| own.texel.bits_of(Channel::Stencil));
        let (most, value) = ((1i64 << bits) - 1, |name| plain.number(tables, name, 0) as i64);
        let masks = [
            (STENCIL_WRITEMASK, STENCIL_BACK_WRITEMASK),
            (STENCIL_VALUE_MASK, STENCIL_BACK_VALUE_MASK),
        ];
        let mask =
            masks.into_iter().find(|(front, back)| value(*front) & most != value(*back) & most);
        let references_differ =
            value(STENCIL_REF).clamp(0, most) != value(STENCIL_BACK_REF).clamp(0, most);
        if let Some((front, back)) =
            mask.or(references_differ.then_some((STENCIL_REF, STENCIL_BACK_REF)))
        {
            call.report(None, StencilFacesDiffer { front, back });
        }
    }
}

fn check_blending(
    call: &mut Checker,
    framebuffer: &Framebuffer,
    (index, definition): (u32, &Definition),
    shader: Option<&Executable>,
) {
    let (tables, plain) = (call.tables, &call.state.local.plain);
    let value = |name| plain.number(tables, name, index) as u32;
    let drawn_from =
        |first: u32| framebuffer.draw_buffers.iter().skip(first as usize).any(|own| *own != NONE);
    let is_float32 = definition.texel.kind == Kind::Float && definition.components().contains(&32);
    call.report_if(is_float32, None, BlendFloat32 { buffer_format: definition.stored_format });

    if let Some(limit) =
        tables.limit(MAX_DUAL_SOURCE_DRAW_BUFFERS).filter(|limit| drawn_from(*limit))
    {
        let factors = [BLEND_SRC_RGB, BLEND_DST_RGB, BLEND_SRC_ALPHA, BLEND_DST_ALPHA].map(value);
        let is_dual = factors
            .iter()
            .any(|own| matches!(*own, SRC1_ALPHA | SRC1_COLOR..=ONE_MINUS_SRC1_ALPHA));
        call.report_if(
            is_dual && !call.has_reported(Rule::DualSourceDrawBuffers),
            None,
            DualSourceDrawBuffers { limit: limit.into() },
        );
    }
    let equation = value(BLEND_EQUATION_RGB);
    if !(MULTIPLY..=HSL_LUMINOSITY).contains(&equation)
        || call.has_reported(Rule::AdvancedBlendDrawBuffers)
    {
        return;
    }
    call.report_if(drawn_from(1), None, AdvancedBlendDrawBuffers { equation });
    let name =
        registry::enum_name(equation).map_or_else(|| Named(equation).to_string(), str::to_owned);
    let word = format!(
        "blend_support{}",
        name.trim_start_matches("GL").trim_end_matches("_KHR").to_lowercase()
    );
    match shader.map(|own| own.interface.layout(FRAGMENT_SHADER)) {
        Some(Some(layout))
            if layout.number(&word).or(layout.number("blend_support_all_equations")).is_none() =>
        {
            let layout = call.keep(word);
            call.report(None, AdvancedBlendUndeclared { equation, layout });
        }
        Some(None) => call.compiler_decides(Rule::AdvancedBlendUndeclared),
        _ => {}
    }
}

/// Holds the output for one draw buffer against that buffer's format.
fn check_output(call: &mut Checker, shader: &Executable, index: u32, definition: &Definition) {
    let (interface, buffer_format) = (&shader.interface, definition.stored_format);
    let outputs = interface.list(PROGRAM_OUTPUT);
    let first = |own: &Resource| {
        shader.number_of(PROGRAM_OUTPUT, own).or((outputs.len() == 1).then_some(0))
    };
    if !interface.is_complete || outputs.iter().any(|own| first(own).is_none()) {
        return call.compiler_decides(Rule::OutputTypeMismatch);
    }
    let output = outputs.iter().find(|own| {
        first(own)
            .and_then(|first| index.checked_sub(first))
            .is_some_and(|steps| steps < own.elements())
    });
    let written = match output {
        Some(own) => own.basic_type.map(|own| own.scalar),
        None => interface.writes_built_in_color.then_some(Scalar::Float),
    };
    let held = match definition.texel.kind {
        Kind::Int => Scalar::Int,
        Kind::Uint => Scalar::Uint,
        _ => Scalar::Float,
    };
    match written {
        None => _ = call.report(None, OutputMissing { draw_buffer: index.into() }),
        Some(written) if written != held => {
            let variable = call.keep(output.map_or("gl_FragColor", |own| &own.name));
            call.report(
                None,
                OutputTypeMismatch { variable, draw_buffer: index.into(), buffer_format },
            );
        }
        // Which draw buffers a built-in output reaches depends on an extension and on an index.
        Some(_) if output.is_none() && index > 0 || output.is_some_and(|own| !own.is_used) => {
            call.compiler_decides(Rule::OutputMissing)
        }
        Some(_) => {}
    }
}
