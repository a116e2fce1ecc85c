//! What to use in place of a function or a parameter that a profile lacks.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Rule, Topic};

use super::versions::is_usable;
use super::wording::Wording;

/// The start of a missing function's name, the function that stands in for it, and how.
/// The first row whose stand-in the profile has is the advice.
#[rustfmt::skip]
const STAND_INS: [(&str, &str, &str); 27] = [
    ("glClearDepth", "glClearDepthf", "call glClearDepthf"),
    ("glClearDepth", "glClearDepth", "call glClearDepth"),
    ("glClearBuffer", "glClear", "set the clear value, and call glClear"),
    ("glCreateTextures", "glGenTextures", "call glGenTextures, and bind the texture once"),
    ("glCreateBuffers", "glGenBuffers", "call glGenBuffers, and bind the buffer once"),
    ("glCreateFramebuffers", "glGenFramebuffers", "call glGenFramebuffers, and bind the framebuffer once"),
    ("glCreateRenderbuffers", "glGenRenderbuffers", "call glGenRenderbuffers, and bind the renderbuffer once"),
    ("glCreateSamplers", "glGenSamplers", "call glGenSamplers"),
    ("glBindTexture", "glActiveTexture", "call glActiveTexture and glBindTexture for each unit"),
    ("glDrawBuffer", "glDrawBuffers", "call glDrawBuffers with a list of one"),
    ("glMap", "glMapBufferRange", "bind the buffer, and call glMapBufferRange"),
    ("glMap", "glBufferSubData", "write the data with glBufferSubData"),
    ("glGetBufferSubData", "glMapBufferRange", "read it through glMapBufferRange with GL_MAP_READ_BIT"),
    ("glBufferStorage", "glBufferData", "call glBufferData"),
    ("glGetnTexImage", "glGetTexImage", "call glGetTexImage"),
    ("glGetTexImage", "glFramebufferTexture2D", "attach the texture to a framebuffer, and call glReadPixels"),
    ("glReadnPixels", "glReadPixels", "call glReadPixels"),
    ("glGetTexLevelParameter", "glTexImage2D", "remember each image's size and format when you define it"),
    ("glTexImage1D", "glTexImage2D", "use glTexImage2D with a height of 1"),
    ("glTexSubImage1D", "glTexSubImage2D", "use a 2D texture with a height of 1"),
    ("glTexImage2DMultisample", "glTexStorage2DMultisample", "call glTexStorage2DMultisample"),
    ("glTexStorage2DMultisample", "glTexImage2DMultisample", "call glTexImage2DMultisample"),
    ("glTexStorage3DMultisample", "glTexImage3DMultisample", "call glTexImage3DMultisample"),
    ("glTexStorage", "glTexImage2D", "define each level with glTexImage* and a null pointer"),
    ("glGenerateMipmap", "glTexImage2D", "compute the levels yourself, and upload each"),
    ("glFramebufferTexture", "glFramebufferTextureLayer", "call glFramebufferTexture2D or glFramebufferTextureLayer"),
    ("glPixelTransfer", "glTexImage2D", "change the pixels before the upload, or in a shader"),
];

const WITHOUT: &str = "do without it";

pub(super) fn stand_in(wording: &Wording) -> String {
    let functions = &wording.tables().functions;
    let has = |name: &str| Function::named(name).is_some_and(|function| functions.has(function));
    let (name, description) = (wording.record.name(), wording.call().description);
    let core = |own: Function| own.alias().unwrap_or(own);
    let mut forms = Function::all().filter(|own| core(*own) == core(description.function));
    if let Some(form) = forms.find(|own| is_usable(wording.profile, *own)) {
        return format!("call {}", form.name());
    }
    if description.topic.is_none() {
        return WITHOUT.into();
    }
    let by_target = name.replace("Named", "").replace("TextureMipmap", "Mipmap");
    let by_target = match description.by_name {
        true if has(&by_target) => by_target,
        true => by_target.replace("Texture", "Tex"),
        false => name.into(),
    };
    if by_target != name && has(&by_target) {
        return format!("bind the object, and call {by_target}");
    }
    let suits = |(start, other, _): &&(&str, &str, &str)| {
        let keeps_samples = by_target.contains("Multisample") == other.contains("Multisample");
        by_target.starts_with(start) && keeps_samples && has(other)
    };
    let row = STAND_INS.iter().find(suits);
    row.map_or(WITHOUT, |row| row.2).into()
}

/// What to do without a pixel-store or texture parameter that other versions have.
pub(super) fn enum_stand_in(wording: &Wording) -> Option<String> {
    let is_unknown = matches!(wording.violation.rule, Rule::EnumInvalid | Rule::ParameterInvalid);
    let name = Some(wording.call().uint(Param::pname)).filter(|_| is_unknown)?;
    let has = |function| wording.tables().functions.has(function);
    let has_swizzle = wording.tables().parameters.get(TEXTURE_SWIZZLE_R).is_some();
    let advice = match (wording.record.topic?, name) {
        (Topic::PixelStore, UNPACK_ROW_LENGTH | UNPACK_SKIP_ROWS | UNPACK_SKIP_PIXELS) => {
            "copy the rows into memory of their own first, or upload them one at a time"
        }
        (Topic::PixelStore, PACK_ROW_LENGTH | PACK_SKIP_ROWS | PACK_SKIP_PIXELS) => {
            "read into memory of its own, and copy the rows from there"
        }
        (Topic::PixelStore, UNPACK_SWAP_BYTES | PACK_SWAP_BYTES) => "swap the bytes yourself",
        (Topic::TexParameter, GENERATE_MIPMAP) if has(Function::GenerateMipmap) => {
            "call glGenerateMipmap after each change to the base level"
        }
        (Topic::TexParameter, TEXTURE_BASE_LEVEL | TEXTURE_MAX_LEVEL) => {
            "define every level down to one texel, or use a filter without mipmaps"
        }
        (Topic::TexParameter, TEXTURE_BORDER_COLOR) => {
            "put a border of that colour into the image, or test the coordinates in the shader"
        }
        (Topic::TexParameter, TEXTURE_SWIZZLE_RGBA) if has_swizzle => {
            "set GL_TEXTURE_SWIZZLE_R, _G, _B and _A one at a time"
        }
        (Topic::TexParameter, TEXTURE_SWIZZLE_R..=TEXTURE_SWIZZLE_RGBA | DEPTH_TEXTURE_MODE) => {
            "choose the channels in the shader"
        }
        _ => return None,
    };
    Some(advice.into())
}
