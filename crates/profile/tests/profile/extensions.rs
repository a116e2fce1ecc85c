use std::collections::BTreeSet;

use glverdict_profile::Profile;

/// Every statement of the resolved profile, whatever their order.
fn facts(name: &str) -> BTreeSet<String> {
    fn gather(path: &str, value: &toml::Value, facts: &mut BTreeSet<String>) {
        match value {
            toml::Value::Table(table) => {
                table.iter().for_each(|(key, value)| gather(&format!("{path}.{key}"), value, facts))
            }
            toml::Value::Array(items) => items.iter().for_each(|item| gather(path, item, facts)),
            plain => _ = facts.insert(format!("{path} = {plain}")),
        }
    }
    let profile = Profile::named(name).unwrap_or_else(|error| panic!("{name}: {error}"));
    let mut table: toml::Table = profile.to_toml().parse().unwrap();
    table.remove("name");
    let mut facts = BTreeSet::new();
    gather("", &table.into(), &mut facts);
    facts
}

#[test]
fn the_order_of_extensions_makes_no_difference() {
    for name in ["gl-1.1", "gl-2.1", "gl-3.3-core", "gles-2.0", "gles-3.1", "webgl-1", "webgl-2"] {
        let mut extensions = Profile::named(name).unwrap().available_extensions();
        let forwards = facts(&format!("{name}+{}", extensions.join("+")));
        extensions.reverse();
        let backwards = facts(&format!("{name}+{}", extensions.join("+")));
        let differing: Vec<_> = forwards.symmetric_difference(&backwards).collect();
        assert!(differing.is_empty(), "{name}: {differing:#?}");
    }
}

#[test]
fn an_extension_takes_nothing_from_a_version_that_has_it_in_core() {
    let promoted = [
        "gl-4.6-core+ARB_texture_storage+ARB_framebuffer_object+ARB_texture_rectangle",
        "gl-4.6-core+ARB_texture_rg+ARB_texture_stencil8+EXT_texture_filter_anisotropic",
        "gl-4.6-compat+ARB_ES3_compatibility+ARB_framebuffer_object+ARB_direct_state_access",
        "gles-3.2+OES_texture_3D+OES_texture_npot+OES_depth24+EXT_draw_buffers",
        "gles-3.2+EXT_color_buffer_float+NV_pixel_buffer_object+KHR_texture_compression_astc_ldr",
    ];
    for name in promoted {
        let (bare, extended) = (facts(name.split('+').next().unwrap()), facts(name));
        let lost: Vec<_> = bare.difference(&extended).collect();
        assert!(lost.is_empty(), "{name}: {lost:#?}");
    }
}

#[test]
fn an_extension_brings_those_that_it_needs_on_this_profile() {
    let extensions = |name| Profile::named(name).unwrap().extensions().count();
    assert_eq!(extensions("gles-2.0+OES_texture_float_linear"), 2);
    assert_eq!(extensions("webgl-2+OES_texture_float_linear"), 1);
}

#[test]
fn an_extension_of_another_family_is_refused() {
    for name in ["gles-3.0+EXT_abgr", "webgl-2+OES_texture_float", "gles-2.0+WEBGL_depth_texture"] {
        let message = Profile::named(name).unwrap_err().to_string();
        assert!(message.contains("it is written for"), "{message}");
    }
}

#[test]
fn an_extension_can_be_named_on_an_api_that_its_file_does_not_serve() {
    for (name, other) in [
        ("gl-1.1+EXT_blend_minmax", "GL_EXT_blend_minmax"),
        ("es1+EXT_sRGB", "GL_EXT_sRGB"),
        ("webgl2+WEBGL_multi_draw", "WEBGL_multi_draw"),
    ] {
        assert!(Profile::named(name).unwrap().other_extensions().any(|own| own == other), "{name}");
    }
}
