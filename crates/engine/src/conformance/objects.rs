//! Which arguments and answers stand for objects, or for places in them. A tool that replays calls
//! needs this for every function of the registry, whether it has a row or not.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{self, CType, Function, Named, Param};
use glverdict_profile::tables::Description;

use crate::call::Call;

/// What a function hands out as its result, where a driver may choose another value than a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Handle {
    /// The name of a program or a shader, which share their names.
    Program,
    /// A sync object.
    Sync,
    /// The location of a uniform.
    Location,
}

impl Handle {
    /// What a call returns, if it is one of these.
    pub fn returned_by(call: &Call) -> Option<Self> {
        use Function as F;
        match call.function().alias().unwrap_or(call.function()) {
            F::CreateProgram | F::CreateShader | F::CreateShaderProgramv => Some(Self::Program),
            F::FenceSync => Some(Self::Sync),
            F::GetUniformLocation => Some(Self::Location),
            _ => None,
        }
    }

    /// What the argument at `position` is, or lists, if it is one of these.
    pub fn taken_by(call: &Call, position: usize) -> Option<Self> {
        let parameter = call.command().parameters.get(position)?;
        match (parameter.object, parameter.name) {
            (Some("program" | "shader"), _) => Some(Self::Program),
            _ if parameter.c_type == "GLsync" => Some(Self::Sync),
            (_, "location") if !call.name().contains("Subroutine") => Some(Self::Location),
            _ => None,
        }
    }

    /// What a query's answer is, if it is one of these.
    pub fn answered_by(query: &Call) -> Option<Self> {
        let name = query.argument("pname").and_then(|own| own.as_int()).map(|own| own as u32);
        let names_program = match query.function() {
            Function::GetAttachedShaders => true,
            Function::GetProgramPipelineiv => !matches!(name?, VALIDATE_STATUS | INFO_LOG_LENGTH),
            Function::GetBooleanv => false,
            _ => name == Some(CURRENT_PROGRAM),
        };
        names_program.then_some(Self::Program)
    }
}

/// The registry's word for the kind of object that an argument names, if such names are written
/// through a pointer when they are generated. The others are [`Handle`]s, or display lists.
pub fn object_kind(call: &Call, position: usize) -> Option<&'static str> {
    let parameter = call.command().parameters.get(position)?;
    match (parameter.object, parameter.name) {
        (Some("program" | "shader" | "display list" | "sync"), _) => None,
        (_, "srcName" | "dstName") => {
            let target = call.arguments().get(position + 1)?.as_int()?;
            Some(if target == RENDERBUFFER.into() { "renderbuffer" } else { "texture" })
        }
        (None, kind @ ("texture" | "buffer" | "framebuffer" | "renderbuffer")) => {
            (parameter.c_type == "GLuint").then_some(kind)
        }
        (kind, _) => kind,
    }
}

/// Like [`object_kind`], but only for a pointer to which the call writes new names.
pub fn generated_kind(call: &Call, position: usize) -> Option<&'static str> {
    let generates = ["glGen", "glCreate"].iter().any(|verb| call.name().starts_with(verb));
    let is_output = call.command().parameters.get(position)?.is_output();
    object_kind(call, position).filter(|_| generates && is_output)
}

/// The kind of object whose name a query has just given. Where that depends on another query, `ask`
/// makes it and gives its answer.
pub fn queried_kind(query: &Call, ask: impl FnOnce(&Call) -> Option<i64>) -> Option<&'static str> {
    let position = query.command().position("pname").or(query.command().position("target"))?;
    let name = query.arguments()[position].as_int()? as u32;
    if name != FRAMEBUFFER_ATTACHMENT_OBJECT_NAME {
        // glGetBooleanv says only whether something is bound.
        return bound_kind(name).filter(|_| !query.name().contains("Boolean"));
    }
    let mut for_type = query.clone();
    for_type.arguments_mut()[position] = FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE.into();
    Some(if ask(&for_type)? == TEXTURE.into() { "texture" } else { "renderbuffer" })
}

fn bound_kind(binding: u32) -> Option<&'static str> {
    // The names of these bindings do not show that they hold buffers.
    const BUFFERS: [u32; 4] =
        [COPY_READ_BUFFER, COPY_WRITE_BUFFER, TEXTURE_BUFFER, TEXTURE_BUFFER_DATA_STORE_BINDING];
    const BY_NAME: [(&str, &str); 11] = [
        ("CURRENT_QUERY", "query"),
        ("VERTEX_BINDING_BUFFER", "buffer"),
        ("TEXTURE_BINDING_", "texture"),
        ("IMAGE_BINDING_NAME", "texture"),
        ("FRAMEBUFFER_BINDING", "framebuffer"),
        ("RENDERBUFFER_BINDING", "renderbuffer"),
        ("_BUFFER_BINDING", "buffer"),
        ("SAMPLER_BINDING", "sampler"),
        ("VERTEX_ARRAY_BINDING", "vertex array"),
        ("TRANSFORM_FEEDBACK_BINDING", "transform feedback"),
        ("PROGRAM_PIPELINE_BINDING", "program pipeline"),
    ];
    if BUFFERS.contains(&binding) {
        return Some("buffer");
    }
    let name = registry::enum_name(binding).filter(|name| !name.starts_with("GL_MAX_"))?;
    BY_NAME.into_iter().find(|(part, _)| name.contains(part)).map(|(_, kind)| kind)
}

/// The buffer target whose binding makes the pointer at `position` an offset. A function without a
/// row is taken to move pixels if it takes a size or a level, and bytes as its last argument.
pub fn offset_target(description: &Description, position: usize) -> Option<u32> {
    let argument = description.arguments.get(position)?;
    let is_named = |part| description.command.name.contains(part);
    let takes_box =
        [Param::width, Param::level, Param::lod].into_iter().any(|own| description.has(own));
    let takes_bytes = matches!(argument.parameter.pointee()?, CType::Void | CType::U8);
    let is_guessed = description.topic.is_none() && takes_box && takes_bytes;
    let moves_pixels = is_guessed || is_named("PixelMap") || is_named("PolygonStipple");
    argument.offset_into.or(match argument.parameter.is_output() {
        _ if position + 1 < description.arguments.len() => None,
        true if is_named("QueryObject") => Some(QUERY_BUFFER),
        true => moves_pixels.then_some(PIXEL_PACK_BUFFER),
        false => moves_pixels.then_some(PIXEL_UNPACK_BUFFER),
    })
}

/// What to ask `glGetIntegerv` for, to learn whether the pointer at `position` is an offset into a
/// buffer. `None` if it never is one.
pub fn offset_binding(description: &Description, position: usize) -> Option<u32> {
    let name = format!("{}_BINDING", Named(offset_target(description, position)?));
    registry::enum_value(&name).map(|value| value as u32)
}

#[cfg(test)]
mod tests {
    use glverdict_profile::tables::Descriptions;

    use super::*;

    #[test]
    fn only_bindings_are_names() {
        assert_eq!(bound_kind(READ_FRAMEBUFFER_BINDING), Some("framebuffer"));
        assert_eq!(bound_kind(TEXTURE_BINDING_BUFFER), Some("texture"));
        assert_eq!(bound_kind(PIXEL_PACK_BUFFER_BINDING), Some("buffer"));
        assert_eq!(bound_kind(MAX_UNIFORM_BUFFER_BINDINGS), None);
    }

    #[test]
    fn pixels_may_be_offsets_with_or_without_a_row() {
        let binding = |function, at| offset_binding(Descriptions::built_in().get(function), at);
        assert_eq!(binding(Function::ReadPixels, 6), Some(PIXEL_PACK_BUFFER_BINDING));
        assert_eq!(binding(Function::DrawPixels, 4), Some(PIXEL_UNPACK_BUFFER_BINDING));
        assert_eq!(binding(Function::BufferSubData, 3), None);
    }
}
