//! The extensions that a page has enabled, by asking or by implication.

/// The extensions that each one enables too, where the browser has them.
const IMPLIED: [(&str, &[&str]); 8] = [
    ("OES_texture_float", &["WEBGL_color_buffer_float", "EXT_float_blend"]),
    ("OES_texture_half_float", &["EXT_color_buffer_half_float"]),
    ("EXT_color_buffer_float", &["EXT_float_blend"]),
    ("WEBGL_color_buffer_float", &["EXT_float_blend"]),
    ("WEBGL_multi_draw", &["ANGLE_instanced_arrays"]),
    ("WEBGL_multi_draw_instanced_base_vertex_base_instance", &["WEBGL_multi_draw"]),
    ("WEBGL_draw_instanced_base_vertex_base_instance", &["WEBGL_multi_draw"]),
    ("WEBGL_shader_pixel_local_storage", &["OES_draw_buffers_indexed"]),
];

/// The extensions that a shader knows by another name.
const IN_SHADERS: [(&str, &str); 6] = [
    ("WEBGL_blend_func_extended", "GL_EXT_blend_func_extended"),
    ("WEBGL_clip_cull_distance", "GL_ANGLE_clip_cull_distance"),
    ("WEBGL_draw_instanced_base_vertex_base_instance", "GL_ANGLE_base_vertex_base_instance"),
    ("WEBGL_multi_draw", "GL_ANGLE_multi_draw"),
    ("WEBGL_multi_draw_instanced_base_vertex_base_instance", "GL_ANGLE_base_vertex_base_instance"),
    ("WEBGL_shader_pixel_local_storage", "GL_ANGLE_shader_pixel_local_storage"),
];

/// The names, as profiles and shaders spell them, of what `getExtension(asked)` has enabled.
pub fn enabled_by(asked: &str, supported: &[String]) -> Vec<String> {
    let asked = asked.to_ascii_uppercase();
    let asked = asked.trim_start_matches("WEBKIT_").trim_start_matches("MOZ_");
    let asked =
        supported.iter().find(|own| own.eq_ignore_ascii_case(asked)).map_or(asked, String::as_str);
    let implied = IMPLIED.iter().filter(|own| own.0 == asked).flat_map(|own| own.1);
    let implied = implied.copied().filter(|own| supported.iter().any(|it| it == own));
    let spelled = |name: &str| {
        let known = glverdict::Profile::extension_named(name).map(|own| own.0.to_owned());
        let other = IN_SHADERS.iter().find(|own| own.0 == name).map(|own| own.1.into());
        [known.unwrap_or_else(|| format!("GL_{name}"))].into_iter().chain(other)
    };
    [asked].into_iter().chain(implied).flat_map(spelled).collect()
}
