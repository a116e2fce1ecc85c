//! What a plan adds to a call, and what it keeps from a driver.

use glverdict::conformance::{Agreement, DriverPlan, Withheld};
use glverdict::{Answer, Profile};
use glverdict_script::Reader;

/// Adds each call of a script, and gives what became of the last.
fn add(plan: &mut DriverPlan, script: &str) -> Result<usize, Withheld> {
    let calls = Reader::new(script.as_bytes()).map(|one| one.unwrap().call().unwrap().clone());
    calls.map(|call| plan.add(0, &call)).collect::<Vec<_>>().pop().unwrap()
}

#[test]
fn the_texels_of_a_cleared_texture_are_read_back_and_compared() {
    for (name, read) in [("gl-4.6-core", "glGetTextureImage"), ("gl-4.4-core", "glGetTexImage")] {
        let mut plan = DriverPlan::new(&Profile::named(name).unwrap());
        let script = "glGenTextures(1, &1) glBindTexture(GL_TEXTURE_2D, 1)
            glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1)
            glClearTexImage(1, 0, GL_RGBA, GL_UNSIGNED_BYTE, hex(10203040))";
        let clear = add(&mut plan, script).unwrap();
        plan.observe(clear);
        assert_eq!(plan.calls()[clear + 1].name(), read);
        let compare = |red| plan.compare(clear + 1, &Answer::Bytes(vec![red, 0x20, 0x30, 0x40]));
        assert_eq!(compare(0x11), Agreement::Agrees);
        assert!(matches!(compare(0x18), Agreement::Differs { .. }));
    }
}

#[test]
fn a_users_row_says_which_calls_are_too_large_or_lack_memory() {
    let rows = r#"extends = "gl-4.6-compat"
        [glMultiDrawArrays]
        section = "drawing"
        first = { count = "drawcount" }
        count = { count = "drawcount" }
        [glDrawArrays]
        section = "drawing""#;
    let mut plan = DriverPlan::new(&Profile::from_toml(rows).unwrap());
    assert_eq!(add(&mut plan, "glDrawArrays(GL_POINTS, 0, 1 << 30)"), Err(Withheld::Large));
    let short = "glMultiDrawArrays(GL_POINTS, {0, 0}, &1, 2)";
    assert_eq!(add(&mut plan, short), Err(Withheld::ShortMemory));
    assert_eq!(add(&mut plan, "glMultiDrawArrays(GL_POINTS, {0, 0}, {1, 1}, 2)"), Ok(0));
}
