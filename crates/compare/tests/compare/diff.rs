use glverdict::walk::{Case, Walk};
use glverdict::{Answer, Call, Context, Options, Profile, Status, Verdict};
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
        if !entry.kind().is_subtle() {
            assert_eq!(shown(diff, entry.kind(), &calls), Some(texts), "{script}");
        }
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
    let stencil = entry(&diff, "only gl-4.4-core accepts the internal formats GL_STENCIL_INDEX8");
    assert_eq!(stencil.kind(), Kind::OnlyB);
    assert_eq!(stencil.script().lines().count(), 1);
    assert_eq!(stencil.outcomes()[1].spec(), "OpenGL 4.4 core §8.5");
    let code = entry(&diff, "GL_STENCIL_INDEX pixels cannot go into");
    assert_eq!(texts(code), ["GL_INVALID_ENUM", "GL_INVALID_OPERATION"]);
}

#[test]
fn distant_profiles_take_a_few_pages_with_what_is_refused_first() {
    let diff = compare("gl-1.1", "gles-3.2");
    assert!(diff.to_string().lines().count() <= 240, "{diff}");
    assert!(diff.entries().is_sorted_by_key(|entry| entry.kind().max(Kind::OnlyB)));
    assert_eq!(diff.entries()[0].kind(), Kind::OnlyB);
    assert_eq!(entry(&diff, "border is 1").kind(), Kind::OnlyA);
    assert_eq!(entry(&diff, "not a power of two").kind(), Kind::OnlyB);
    assert_eq!(entry(&diff, "GL_MAX_TEXTURE_SIZE is 64 on gl-1.1 and 2048").kind(), Kind::OnlyB);
}

#[test]
fn desktop_against_embedded_shows_stored_results() {
    let diff = compare("gl-4.0-compat", "gles-3.0");
    assert_eq!(entry(&diff, "depth is sampled").kind(), Kind::Texels);
    assert_eq!(entry(&diff, "cleared pixels").kind(), Kind::Result);
}

#[test]
fn webgl_against_its_base_loses_nothing() {
    compare("gles-2.0+GL_OES_texture_float", "webgl-2");
}

#[test]
fn the_change_in_signed_conversion_is_a_different_result() {
    let diff = in_function(&profile("gl-4.1"), &profile("gl-4.2"), "glGetTexImage");
    let upload = entry(&diff, "uploaded pixels are converted differently");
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
            "GL_MAX_TEXTURE_SIZE is 64 on gles-2.0 and 4096 on own",
        ),
        ("[rules]\nsize-negative = { error = \"GL_INVALID_OPERATION\" }", "another error code"),
        ("[rules]\ncube-face-not-square = { off = true }", "a cube face must be square"),
        (
            "[remove]\nfunctions = [\"glGenerateMipmap\"]",
            "only gles-2.0 has the function glGenerateMipmap",
        ),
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
