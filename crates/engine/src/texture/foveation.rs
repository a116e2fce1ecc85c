//! The rules of `GL_QCOM_texture_foveated` and of its subsampled layout.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use crate::declared::{Checker, Reply};
use crate::state::Texture;
use crate::violation::rules::*;

/// A parameter of a texture is about to get a value.
pub(super) fn check_parameter(call: &mut Checker, texture: &Texture, name: u32, value: f64) {
    let is_subsampled = texture.is_foveated(FOVEATION_SUBSAMPLED_LAYOUT_METHOD_BIT_QCOM);
    match name {
        TEXTURE_FOVEATED_FEATURE_BITS_QCOM => {
            let is_undone = texture.is_foveated(FOVEATION_ENABLE_BIT_QCOM) && value == 0.0;
            call.report_if(is_undone, Param::param, FoveationUndone)
        }
        TEXTURE_FOVEATED_MIN_PIXEL_DENSITY_QCOM => {
            call.report_if(!(0.0..=1.0).contains(&value), Param::param, FoveationDensity)
        }
        TEXTURE_MAX_ANISOTROPY => {
            call.report_if(is_subsampled && value > 1.0, Param::param, SubsampledAnisotropy)
        }
        TEXTURE_WRAP_S | TEXTURE_WRAP_T | TEXTURE_WRAP_R => {
            let repeats = !matches!(value as u32, CLAMP_TO_EDGE | CLAMP_TO_BORDER);
            call.report_if(is_subsampled && repeats, Param::param, SubsampledUse)
        }
        _ => false,
    };
}

/// `glTextureFoveationParametersQCOM`.
pub(super) fn focal_point(call: &mut Checker) -> Option<Reply> {
    let id = call.state.textures.find(call.valid(Param::texture)?)?;
    let is_foveated = call.state.textures[id].is_foveated(FOVEATION_ENABLE_BIT_QCOM);
    call.report_if(!is_foveated, Param::texture, FoveationOff);
    // Only the driver knows how many there are beyond the first.
    if call.int(Param::focalPoint) > 0 {
        call.may_break(Rule::ValueOutOfRange);
    }
    Some(Reply::none())
}
