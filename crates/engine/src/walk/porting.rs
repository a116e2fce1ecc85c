//! The cases that matter to a port although no call is refused: textures that are sampled, and
//! shaders that are compiled.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, Set};

use super::{Case, Stage};
use crate::advice::own_pixels;
use crate::call::{Call, Value};
use crate::set_up::described::Described;
use crate::set_up::steps::{self, Steps, gl};

/// The target that [`sampled_textures`] leave their texture bound to.
#[doc(hidden)]
pub const SAMPLED_TARGET: u32 = TEXTURE_2D;

/// Calls that make a texture and set how it is sampled: one for each internal format of `profile`
/// with linear filters, and one that repeats though its sizes are no powers of two. Each comes with
/// its internal format, if it is about that.
#[doc(hidden)]
pub fn sampled_textures(profile: &Profile) -> Vec<(Option<u32>, Vec<Call<'static>>)> {
    let texture = |[internal, format, pixel_type]: [u32; 3], width: u32| {
        let upload =
            gl!(TexImage2D(SAMPLED_TARGET, 0, internal, width, 4, 0, format, pixel_type, 0));
        let filter = gl!(TexParameteri(SAMPLED_TARGET, TEXTURE_MIN_FILTER, LINEAR));
        [steps::texture(SAMPLED_TARGET, 1), vec![upload, filter]].concat()
    };
    let rows = profile.tables().internal_formats.rows().iter().filter(|row| row.image);
    let each = rows.flat_map(|row| {
        // An unsized format may be stored by its type, and only some of those can be filtered.
        let pairs = if row.uploads.is_empty() {
            Vec::from_iter(own_pixels(row.name))
        } else {
            row.uploads.clone()
        };
        pairs.into_iter().map(|(format, pixel_type)| {
            (Some(row.name), texture([row.name, format, pixel_type], 4))
        })
    });
    each.chain([(None, texture(steps::RGBA_BYTES, 6))]).collect()
}

fn shader(name: u32, stage: u32, source: &str) -> Steps {
    let source = Value::List(vec![Value::Text(source.to_owned().into())]);
    vec![
        gl!(CreateShader(stage)).returning(name.into()),
        gl!(ShaderSource(name, 1, source, 0)),
        gl!(CompileShader(name)),
    ]
}

/// Draws that sample the texture of [`sampled_textures`], each with what it needs on some profiles.
#[doc(hidden)]
pub fn sampling_draws() -> Vec<Case> {
    let vertex_array = steps::object(glverdict_profile::tables::ObjectKind::VertexArray, 1);
    let sample = "#version 100\nuniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0.5)); }";
    let program = [
        shader(1, VERTEX_SHADER, "#version 100\nvoid main() { gl_Position = vec4(0.0); }"),
        shader(2, FRAGMENT_SHADER, sample),
        vec![
            gl!(CreateProgram()).returning(3),
            gl!(AttachShader(3, 1)),
            gl!(AttachShader(3, 2)),
            gl!(LinkProgram(3)),
            gl!(UseProgram(3)),
        ],
    ]
    .concat();
    let set_ups = [
        Vec::new(),
        vertex_array.clone(),
        program.clone(),
        [vertex_array, program].concat(),
        vec![gl!(Enable(SAMPLED_TARGET))],
    ];
    set_ups
        .into_iter()
        .map(|set_up| Case { set_up, call: gl!(DrawArrays(TRIANGLES, 0, 3)) })
        .collect()
}

/// For each `#version` that a profile compiles, a shader of it, and the query whether that compiled.
#[doc(hidden)]
pub fn compiled_shaders(profile: &Profile) -> Vec<(String, Case)> {
    let desktop = profile.tables().set(Set::GlslVersions).iter().map(u32::to_string);
    let embedded = profile
        .tables()
        .set(Set::GlslEsVersions)
        .iter()
        .map(|own| format!("{own}{}", if *own >= 300 { " es" } else { "" }));
    let case = |version: String| {
        let set_up = shader(
            1,
            VERTEX_SHADER,
            &format!("#version {version}\nvoid main() {{ gl_Position = vec4(0.0); }}"),
        );
        (version, Case { set_up, call: gl!(GetShaderiv(1, COMPILE_STATUS, Value::Output)) })
    };
    desktop.chain(embedded).map(case).collect()
}

impl Case {
    /// The same with as much client memory for pixels as its last call takes on `profile`. An upload
    /// without any gets some, as most have in real programs, unless it is of depth.
    pub fn with_pixels(&self, profile: &Profile) -> Option<Self> {
        let (call, stage) = (
            Described::new(profile.tables(), &self.call),
            Stage::after(profile, &self.set_up, false)?,
        );
        let last = call
            .arguments
            .len()
            .checked_sub(1)
            .filter(|_| call.has(Param::r#type) && call.has(Param::format))?;
        let is_color = call.internal_format().is_none_or(|row| row.aspects == Aspects::COLOR);
        let is_ample = matches!(self.call.arguments()[last], Value::Zeroed(_))
            || is_color && self.call.arguments()[last] == Value::Null;
        let length = Some(stage.context().client_bytes(&self.call, last))
            .filter(|length| is_ample && *length > 0)?;
        let mut case = self.clone();
        case.call.arguments_mut()[last] = Value::Zeroed(length);
        Some(case)
    }
}
