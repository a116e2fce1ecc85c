use glverdict::consts::{R8, RED, UNSIGNED_BYTE};
use glverdict::walk::{Case, Walk};
use glverdict::{Answer, Call, Context, Effect, Options, Profile, Status, Verdict};
use glverdict_compare::diff::{Diff, Entry, FunctionFilter, Kind};

use crate::{own, profile, statements};

/// The verdict on a script's last call, if the profile accepts all the others.
fn last_verdict(profile: &Profile, calls: &[Call]) -> Option<Verdict> {
    let (mut gl, (last, set_up)) = (Context::new(profile), calls.split_last()?);
    set_up.iter().all(|step| !gl.call(step).is_refused()).then(|| gl.call(last))
}

/// What `glverdict run` would show of the last call on each profile.
fn shown(diff: &Diff, kind: Kind, calls: &[Call]) -> Option<[String; 2]> {
    let [a, b] = diff.profiles().each_ref().map(|profile| {
        let verdict = last_verdict(profile, calls)?;
        Some(match (verdict.answer(), verdict.status()) {
            (Some(answer), _) if kind == Kind::Result => answer.to_text(calls.last()?),
            (_, Status::Checked) => glverdict::ErrorName(verdict.error()).to_string(),
            (_, status) => status.to_string(),
        })
    });
    Some([a?, b?])
}

/// Each entry has a fix, whose calls pass in place of the last one on the profile that refused that.
fn assert_fixes_pass(diff: &Diff, entry: &Entry, calls: &[Call]) {
    let passes = |profile: &Profile, calls: &[Call]| {
        last_verdict(profile, calls).is_some_and(|own| !own.is_refused())
    };
    let [first, second] = diff.profiles();
    let target = if passes(second, calls) && !passes(first, calls) { first } else { second };
    assert!(!entry.fixes().is_empty(), "{entry:?}");
    for fix in
        entry.fixes().iter().filter(|own| own.effect() != Effect::Needs && !own.calls().is_empty())
    {
        let text = statements(fix.script()).map(|one| one.call().unwrap().clone());
        let fixed = Vec::from_iter(calls[..calls.len() - 1].iter().cloned().chain(text));
        assert!(passes(target, &fixed), "{}: {}{}", target.name(), entry.script(), fix.script());
    }
}

/// Runs each entry's script, as text, on both profiles.
pub fn assert_scripts_show_their_entries(diff: &Diff) {
    for entry in diff.entries() {
        let script = entry.script();
        let calls: Vec<Call> = statements(&script).map(|one| one.call().unwrap().clone()).collect();
        let texts = entry.outcomes().each_ref().map(|outcome| outcome.text().to_string());
        assert_ne!(texts[0], texts[1], "{entry:?}");
        for (profile, outcome) in diff.profiles().iter().zip(entry.outcomes()) {
            assert_eq!(
                last_verdict(profile, &calls).unwrap().allowed(),
                outcome.allowed(),
                "{script}"
            );
            assert!(!outcome.spec().is_empty(), "{entry:?}");
        }
        match entry.kind() {
            Kind::Completeness => {
                let warns = |own| {
                    last_verdict(own, &calls)
                        .unwrap()
                        .iter()
                        .any(|one| Some(one.rule()) == entry.rule())
                };
                assert_eq!(
                    diff.profiles().each_ref().map(warns),
                    texts.map(|own| own == "incomplete"),
                    "{script}"
                );
            }
            Kind::Shader => {
                let status = |own| last_verdict(own, &calls).unwrap().answer();
                let [first, second] = diff.profiles().each_ref().map(status);
                assert!(first == Some(Answer::Integers(vec![1])) && first != second, "{script}");
            }
            kind if kind.is_subtle() => {}
            kind => assert_eq!(shown(diff, kind, &calls), Some(texts), "{script}"),
        }
        assert_fixes_pass(diff, entry, &calls);
    }
}

/// The first call of a sequence that ends or answers differently on two profiles, with those that both
/// accepted before it.
fn first_difference(profiles: &[Profile; 2], calls: Vec<Call<'static>>) -> Option<Case> {
    let options = Options::new().stores_texels(false);
    let mut contexts = profiles.each_ref().map(|profile| Context::with_options(profile, &options));
    let mut set_up = Vec::new();
    for call in calls {
        let [a, b] = contexts.each_mut().map(|gl| gl.call(&call));
        let is_judged = a.status() != Status::Skipped && b.status() != Status::Skipped;
        // These contexts store no texels, so of the results only numbers count.
        let numbers =
            |own: &Verdict| own.answer().filter(|answer| !matches!(answer, Answer::Bytes(_)));
        let results_differ = numbers(&a).zip(numbers(&b)).is_some_and(|(a, b)| a != b);
        if is_judged && ((a.status(), a.error()) != (b.status(), b.error()) || results_differ) {
            return Some(Case { set_up, call });
        }
        if !a.is_refused() && !b.is_refused() {
            set_up.push(call);
        }
    }
    None
}

/// Random calls that differ always fall under some entry.
fn assert_nothing_is_lost(diff: &Diff) {
    let walk = Walk::new(diff.profiles());
    let (mut random, mut differing) = (walk.random(7), 0);
    for round in 0..4000 {
        let Some(case) = first_difference(diff.profiles(), random.sequence(1 + round % 3)) else {
            continue;
        };
        assert!(diff.entry_for(&case).is_some(), "{:?}: no entry for\n{case}", diff.profiles());
        differing += 1;
    }
    assert!(differing > 50, "only {differing} sequences differ");
}

fn compare(a: &str, b: &str) -> Diff {
    let diff = Diff::new(&profile(a), &profile(b));
    assert_scripts_show_their_entries(&diff);
    assert_nothing_is_lost(&diff);
    diff
}

fn in_function(a: &Profile, b: &Profile, name: &str) -> Diff {
    Diff::in_functions(a, b, &FunctionFilter::new([name]).unwrap())
}

#[track_caller]
fn entry<'a>(diff: &'a Diff, words: &str) -> &'a Entry {
    let found = diff.entries().iter().find(|entry| entry.summary().contains(words));
    found.unwrap_or_else(|| panic!("nothing says {words:?} in\n{diff}"))
}

fn texts(entry: &Entry) -> [&str; 2] {
    entry.outcomes().each_ref().map(|outcome| outcome.text())
}

#[test]
fn neighbours_fit_on_a_page_and_stencil_textures_are_one_entry() {
    let diff = compare("gl-4.3", "gl-4.4").without_subtle();
    assert!(diff.to_string().lines().count() <= 100, "{diff}");
    let stencil = entry(&diff, "GL 4.4 core adds 5 internal formats (GL_STENCIL_INDEX");
    assert_eq!(stencil.kind(), Kind::OnlyB);
    assert_eq!(stencil.script().lines().count(), 1);
    assert_eq!(stencil.outcomes()[1].spec(), "OpenGL 4.4 core §8.5");
    let code =
        diff.entries().iter().find(|own| own.rule() == Some("stencil-data-mismatch")).unwrap();
    assert_eq!(texts(code), ["GL_INVALID_ENUM", "GL_INVALID_OPERATION"]);
}

#[test]
fn distant_profiles_take_a_few_pages_with_what_breaks_first() {
    let diff = compare("gl-1.1", "gles-3.2");
    assert!(diff.to_string().lines().count() <= 520, "{diff}");
    assert_eq!(diff.entries()[0].kind(), Kind::OnlyA);
    assert_eq!(entry(&diff, "has no texture borders").kind(), Kind::OnlyA);
    assert_eq!(entry(&diff, "only sizes that are powers of two").kind(), Kind::OnlyB);
    assert_eq!(entry(&diff, "GL_MAX_TEXTURE_SIZE is 64 on GL 1.1 and 2048").kind(), Kind::OnlyB);
}

#[test]
fn a_port_to_gles_has_the_common_uploads_first_each_with_its_fix() {
    let diff = compare("gl-4.6", "gles-3.0");
    let common = diff.sections()[0].1;
    for (headline, example, fix) in [
        ("has no GL_BGRA", "GL_BGRA, GL_UNSIGNED_BYTE", "GL_TEXTURE_SWIZZLE_R, GL_BLUE"),
        ("has no unsized GL_RED", "GL_RED, GL_UNSIGNED_BYTE", "GL_R8,"),
        ("has no unsized GL_DEPTH_COMPONENT", "0, GL_DEPTH_COMPONENT, 4", "GL_DEPTH_COMPONENT24,"),
        ("GL_RGBA from GL_FLOAT", "GL_FLOAT", "GL_UNSIGNED_BYTE"),
        ("has no glMapBuffer", "glMapBuffer(", "glMapBufferRange("),
        ("cannot read a texture back", "glGetTexImage(", "glReadPixels("),
    ] {
        let found = common[..40].iter().find(|own| own.headline().contains(headline));
        let found = found.unwrap_or_else(|| panic!("nothing common says {headline:?} in\n{diff}"));
        assert!(
            found.script().contains(example) && found.fixes()[0].script().contains(fix),
            "{found:?}"
        );
    }
    assert_eq!(entry(&diff, "cannot filter some formats").kind(), Kind::Completeness);
    // By table 3.2 of GLES 3.0.
    let uploads = diff.surviving_uploads();
    let pairs = |name| uploads.iter().find(|(own, _)| *own == name).map(|(_, pairs)| &pairs[..]);
    assert_eq!((pairs(R8), pairs(RED)), (Some(&[(RED, UNSIGNED_BYTE)][..]), None));
}

#[test]
fn a_headline_never_denies_a_feature_of_which_only_a_part_is_missing() {
    let diff = in_function(&profile("gl-4.2"), &profile("gl-4.1"), "glTexStorage1D");
    assert_eq!(diff.entries()[0].headline(), "GL 4.1 core has no immutable texture storage");
}

#[test]
fn desktop_against_embedded_shows_stored_results() {
    let diff = compare("gl-4.0-compat", "gles-3.0");
    assert_eq!(entry(&diff, "Depth is sampled").kind(), Kind::Texels);
    assert_eq!(entry(&diff, "Clears write").kind(), Kind::Result);
}

#[test]
fn webgl_against_its_base_loses_nothing() {
    compare("gles-2.0+GL_OES_texture_float", "webgl-2");
}

#[test]
fn the_change_in_signed_conversion_is_a_different_result() {
    let diff = in_function(&profile("gl-4.1"), &profile("gl-4.2"), "glGetTexImage");
    let upload = entry(&diff, "Uploaded pixels are converted in another way");
    assert!(upload.summary().contains("GL_BYTE") && !upload.summary().contains("GL_UNSIGNED"));
    assert_eq!(upload.kind(), Kind::Result);
}

#[test]
fn a_profile_does_not_differ_from_itself() {
    assert!(Diff::new(&profile("gles-3.0"), &own("gles-3.0", "")).entries().is_empty());
}

#[test]
fn each_change_in_a_users_profile_is_one_entry() {
    let changes = [
        (
            "[limits]\nGL_MAX_TEXTURE_SIZE = 4096",
            "GL_MAX_TEXTURE_SIZE is 64 on GLES 2.0 and 4096 on own",
        ),
        (
            "[rules]\nsize-negative = { error = \"GL_INVALID_OPERATION\" }",
            "GL_INVALID_VALUE becomes GL_INVALID_OPERATION",
        ),
        ("[rules]\ncube-face-not-square = { off = true }", "square"),
        ("[remove]\nfunctions = [\"glGenerateMipmap\"]", "own cannot generate mipmaps on demand"),
    ];
    for (change, summary) in changes {
        let diff = Diff::new(&profile("gles-2.0"), &own("gles-2.0", change));
        let causes = diff.entries().iter().filter(|one| !one.summary().contains("both refuse"));
        assert_eq!(causes.count(), 1, "{diff}");
        entry(&diff, summary);
        assert_scripts_show_their_entries(&diff);
    }
}

#[test]
fn a_filter_keeps_to_its_functions_and_suggests_names() {
    let diff = in_function(&profile("gles-3.1"), &profile("gles-3.2"), "copyteximage");
    assert!(!diff.entries().is_empty());
    assert!(diff.entries().iter().all(|entry| entry.functions() == ["glCopyTexImage2D"]));
    let error = |name| FunctionFilter::new([name]).unwrap_err().to_string();
    assert!(error("glTexImag2D").ends_with("did you mean glTexImage2D?"));
    assert!(FunctionFilter::new(["glDrawArrays"]).unwrap().has("glDrawArrays"));
}

#[test]
fn a_profiles_name_stays_text_in_markdown() {
    let odd = Profile::from_toml("name = \"<b>|_x_\"\nextends = \"gles-3.0\"").unwrap();
    let markdown = in_function(&profile("gles-2.0"), &odd, "glPixelStorei").to_markdown();
    assert!(
        markdown.contains("| \\<b\\>\\|\\_x\\_ | GL_NO_ERROR | OpenGL ES 3.0 §3.7.1 |"),
        "{markdown}"
    );
    assert!(markdown.contains("```c\nglPixelStorei(GL_"), "{markdown}");
}
