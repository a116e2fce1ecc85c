use glverdict::Profile;
use glverdict::walk::{Stage, Walk};
use glverdict_compare::intersect;

use crate::{own, profile};

fn both(profiles: &[Profile]) -> (String, Profile) {
    let text = intersect("both", &profiles[0], &profiles[1..]).unwrap();
    let loaded = Profile::from_toml(&text).unwrap_or_else(|error| panic!("{error}"));
    (text, loaded)
}

#[test]
fn devices_keep_their_common_extensions_and_lowest_limits() {
    let phone = own(
        "gles-3.1+EXT_texture_norm16+EXT_color_buffer_float",
        "other-extensions = [\"GL_A\", \"GL_B\"]\n[limits]\nGL_MAX_TEXTURE_SIZE = 4096\nGL_MAX_SAMPLES = 8",
    );
    let tablet = own(
        "gles-3.0+EXT_color_buffer_float+EXT_texture_compression_s3tc",
        "other-extensions = [\"GL_B\"]\n[limits]\nGL_MAX_TEXTURE_SIZE = 8192\nGL_MAX_SAMPLES = 6",
    );
    let (text, common) = both(&[phone.clone(), tablet.clone()]);
    assert_eq!(text, both(&[tablet, phone]).0);
    assert!(text.contains("extends = \"gles-3.0\"") && text.lines().count() < 25, "{text}");
    assert!(common.extensions().eq(["GL_EXT_color_buffer_float"]));
    assert!(text.contains("other-extensions = [\"GL_B\"]"), "{text}");
    assert_eq!(common.limit("GL_MAX_TEXTURE_SIZE"), Some(4096));
    assert_eq!(common.limit("GL_MAX_SAMPLES"), Some(6));
}

#[test]
fn it_accepts_what_all_accept_and_no_more() {
    let picky = own(
        "gles-3.0",
        "[remove]\ninternal-formats = [\"GL_RGB9_E5\"]\ntargets = [\"GL_TEXTURE_3D\"]
        [internal-formats]\nGL_RG8 = { renderable = false }
        [rules]\nsize-not-power-of-two = { error = \"GL_INVALID_VALUE\" }",
    );
    let named = [
        ["gl-4.6-core", "gles-3.2"],
        ["gl-4.5-compat", "gl-4.1-core"],
        ["gl-1.1", "gles-2.0"],
        ["gl-2.1", "gl-3.3-core"],
        ["webgl-2", "gles-3.0+EXT_texture_norm16"],
        ["gles-2.0+OES_texture_float+OES_texture_npot+EXT_texture_rg", "gles-3.0"],
    ];
    let pairs = named.into_iter().map(|names| names.map(profile));
    let mut faults = Vec::new();
    for pair in pairs.chain([[profile("gles-3.0"), picky]]) {
        let (walk, common) = (Walk::new(&pair), both(&pair).1);
        // The names that glGet* takes come from the registry, and a profile cannot narrow them.
        let mut random = walk.random(1).only(|function| function.family() != "glGet*v");
        let (mut accepted, mut lost) = (0, Vec::new());
        for case in (0..4000).map(|_| random.case()) {
            let passes = |profile: &Profile| {
                let stage = Stage::after(profile, &case.set_up, false);
                stage.is_some_and(|mut stage| !stage.judge(&case.call).is_refused())
            };
            match (passes(&common), pair.iter().all(passes)) {
                (true, false) => faults.push(format!("{pair:?} do not all accept\n{case}")),
                (false, true) => lost.push(case.to_string()),
                (all, _) => accepted += usize::from(all),
            }
        }
        // A rule of one family can reach further on the other's tables than on its own.
        if accepted < 100 || lost.len() * 100 > accepted {
            faults.push(format!(
                "{pair:?} lose {} of {accepted}\n{}",
                lost.len(),
                lost[..lost.len().min(5)].join("\n")
            ));
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}
