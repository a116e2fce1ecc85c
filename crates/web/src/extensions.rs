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

/// The names, as profiles spell them, of what `getExtension(asked)` has enabled.
pub fn enabled_by(asked: &str, supported: &[String]) -> Vec<String> {
    let asked = asked.to_ascii_uppercase();
    let asked = asked.trim_start_matches("WEBKIT_").trim_start_matches("MOZ_");
    let implied =
        IMPLIED.iter().filter(|own| own.0.eq_ignore_ascii_case(asked)).flat_map(|own| own.1);
    let implied = implied.copied().filter(|own| supported.iter().any(|it| it == own));
    let spelled =
        |name: &str| glverdict::Profile::extension_named(name).map_or(name, |own| own.0).to_owned();
    [asked].into_iter().chain(implied).map(spelled).collect()
}
