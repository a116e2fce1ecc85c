//! The suite against stand-in drivers: the engine itself, with faults put in.

use glverdict::conformance::shrink;
use glverdict::consts::*;
use glverdict::walk::fewest;
use glverdict::{Call, Context, Status, Value};
use glverdict_script::{Action, Reader};

use super::cause::pixel_type;
use super::*;
use crate::{Answer, NotRun, Outcome, Output};

/// Changes a call before the stand-in gets it, or answers in its place.
type Fault = fn(&mut Context, &mut Call<'static>) -> Option<Outcome>;

const NONE: Fault = |_, _| None;

fn calls(script: &str) -> Vec<Call<'static>> {
    Reader::new(script.as_bytes()).filter_map(|one| one.unwrap().call().cloned()).collect()
}

fn uint(call: &Call, parameter: &str) -> Option<u32> {
    Some(call.argument(parameter)?.as_int()? as u32)
}

fn set(call: &mut Call, parameter: &str, value: u32) {
    let position = call.command().position(parameter).unwrap();
    call.arguments_mut()[position] = value.into();
}

fn error(error: u32) -> Option<Outcome> {
    Some(Outcome::Answered(Answer { error: Some(error), result: None }))
}

fn answer(gl: &mut Context, call: &Call) -> Outcome {
    let verdict = gl.call(call);
    let is_offset = call.arguments().last().is_some_and(|last| matches!(last, Value::Int(1..)));
    if verdict.status() == Status::Undefined {
        assert!(is_offset, "the driver is handed too little memory: {call}");
        return Outcome::NotRun(NotRun::OffsetWithoutBuffer);
    }
    let result = verdict.answer().map(|answer| match answer {
        glverdict::Answer::Integers(numbers) => Output::Ints(numbers),
        glverdict::Answer::Floats(numbers) => Output::Floats(numbers),
        glverdict::Answer::Bytes(bytes) => Output::Bytes(bytes),
        other => panic!("{other:?}"),
    });
    Outcome::Answered(Answer { error: Some(verdict.error()), result })
}

/// Tests, against the profile `name`, a driver that follows it with `changes` and has a fault.
fn test(suite: &Suite, (name, changes): (&str, &str), fault: Fault, extensions: &[&str]) -> Report {
    let profile = Profile::named(name).unwrap();
    let own = Profile::from_toml(&format!("extends = {name:?}\n{changes}")).unwrap();
    test_against(suite, [&profile, &own], fault, extensions)
}

fn test_against(
    suite: &Suite,
    [profile, own]: [&Profile; 2],
    fault: Fault,
    extensions: &[&str],
) -> Report {
    let driver = |calls: &[Call<'static>], _| {
        let (mut gl, mut outcomes) = (Context::new(own), Vec::<Outcome>::new());
        for mut call in calls.iter().cloned() {
            if !outcomes.last().is_some_and(Outcome::is_fatal) {
                outcomes.push(fault(&mut gl, &mut call).unwrap_or_else(|| answer(&mut gl, &call)));
            }
        }
        outcomes.resize(calls.len(), Outcome::NotRun(NotRun::ContextLost));
        Ok(outcomes)
    };
    let allowances = Allowances::for_extensions(profile, extensions);
    suite.run_with(|| Box::new(driver), &allowances, [profile; 2], |_, _| {}).unwrap()
}

fn quick() -> Suite {
    Suite::new().sequences(20).jobs(1)
}

fn causes(report: &Report) -> Vec<&str> {
    report.departures.iter().map(|departure| departure.cause.as_str()).collect()
}

#[test]
fn a_driver_that_follows_the_profile_is_not_accused() {
    for (name, shard) in [("gles-3.0", "2/7"), ("gl-1.1", "1/5"), ("gl-4.6-core", "3/31")] {
        let report = test(&quick().shard(shard.parse().unwrap()), (name, ""), NONE, &[]);
        assert_eq!(causes(&report), [""; 0]);
        assert!(report.valid_cases > 500 && report.reads > 100, "{report:?}");
        assert!(report.rules["size-negative"] > 0);
    }
}

const CHANGES: &str = r#"
    [rules]
    cube-face-not-square = { off = true }
    level-negative = { error = "GL_INVALID_ENUM" }
    [remove]
    accepts = { wrap-modes = ["GL_MIRRORED_REPEAT"] }
"#;

const FAULTS: Fault = |gl, call| {
    let mut alignment = || {
        gl.call(
            &Call::new("glGetIntegerv", vec![UNPACK_ALIGNMENT.into(), glverdict::Value::Output])
                .unwrap(),
        )
        .answer()
    };
    let is_upload = call.name() == "glTexSubImage2D";
    if is_upload && alignment() == Some(glverdict::Answer::Integers(vec![8])) {
        set(call, "xoffset", 0);
    }
    if call.name() == "glActiveTexture" && uint(call, "texture") == Some(TEXTURE1) {
        set(call, "texture", TEXTURE2);
    }
    match (call.name(), uint(call, "target")) {
        ("glGenerateMipmap", Some(0x1234)) => Some(Outcome::Crashed("on purpose".into())),
        ("glFinish", _) => Some(Outcome::Hung),
        ("glBufferData", _) if uint(call, "usage") == Some(STREAM_DRAW) => error(OUT_OF_MEMORY),
        _ => None,
    }
};

#[test]
fn faults_are_found_ranked_shrunk_and_then_known() {
    let report = test(&quick(), ("gles-2.0", CHANGES), FAULTS, &[]);
    let expected = [
        "crash default-state in:errors",
        "crash target-invalid in:generate-mipmap 0x1234",
        "wrong-texels GL_UNPACK_ALIGNMENT after:framebuffer-attach after:tex-image after:tex-sub-image in:read-pixels",
        "wrong-state default-state after:active-texture in:query GL_ACTIVE_TEXTURE GL_TEXTURE1",
        "valid-refused default-state got:GL_INVALID_ENUM in:tex-parameter GL_MIRRORED_REPEAT GL_TEXTURE_WRAP_S",
        "valid-refused default-state got:GL_INVALID_ENUM in:tex-parameter GL_MIRRORED_REPEAT GL_TEXTURE_WRAP_T",
        "invalid-accepted cube-face-not-square in:copy-tex-image",
        "invalid-accepted cube-face-not-square in:tex-image",
        "other-error level-negative got:GL_INVALID_ENUM",
    ];
    assert_eq!(causes(&report), expected);
    assert!(report.not_judged["the driver ran out of memory"] > 0);
    for departure in &report.departures {
        let mut statements = Reader::new(departure.script.as_bytes()).map(Result::unwrap);
        assert_eq!(statements.next().unwrap().action(), &Action::Profile("gles-2.0".into()));
        let mut gl = Context::new(&Profile::named("gles-2.0").unwrap());
        for statement in statements {
            let error = gl.call(statement.call().unwrap()).error();
            assert!(statement.expected().unwrap_or(&[NO_ERROR]).contains(&error));
        }
        assert!(departure.script.lines().count() <= 8, "{}", departure.script);
        assert!(departure.spec.starts_with("OpenGL ES 2.0"), "{departure:?}");
    }

    let text = Baseline::of(&report).to_string();
    let lines = text.lines().filter(|line| !line.starts_with("wrong-texels"));
    let most = lines.chain(["crash in:clear"]).collect::<Vec<_>>().join("\r\n");
    let baseline = Baseline::parse(most.as_bytes()).unwrap();
    let (mut cases, mut new) = (0, Vec::new());
    for shard in ["1/2", "2/2"] {
        let suite = quick().jobs(2).shard(shard.parse().unwrap()).baseline(baseline.clone());
        let part = test(&suite, ("gles-2.0", CHANGES), FAULTS, &[]);
        cases += part.cases;
        new.extend(part.new_departures().map(|departure| departure.kind));
    }
    new.dedup();
    assert_eq!(new, [Kind::WrongTexels]);
    assert!(cases.abs_diff(report.cases) < 10, "only what follows a crash may differ");
    assert_eq!(baseline.unseen(&report), ["crash in:clear"]);
}

#[test]
fn what_an_unmodelled_extension_may_allow_is_not_judged() {
    let lenient = ("gles-2.0", "[accepts]\npixel-store = [\"GL_UNPACK_ROW_LENGTH\"]");
    let has_row_length = |report: &Report| causes(report).concat().contains("GL_UNPACK_ROW_LENGTH");
    assert!(has_row_length(&test(&quick(), lenient, NONE, &[])));
    let allowed = test(&quick(), lenient, NONE, &["GL_EXT_unpack_subimage"]);
    assert_eq!(causes(&allowed), [""; 0]);
    assert!(allowed.not_judged["GL_EXT_unpack_subimage is not modelled"] > 0);
}

#[test]
fn a_function_with_a_users_row_is_tried() {
    let row = "extends = 'gles-2.0'\n[glLineWidth]\nsection = 'lines'\nwidth = { min = 1 }";
    let profile = Profile::from_toml(row).unwrap();
    let lenient: Fault = |gl, call| {
        error(NO_ERROR).filter(|_| call.name() == "glLineWidth" && gl.judge(call).is_refused())
    };
    let report = test_against(&quick(), [&profile; 2], lenient, &[]);
    assert_eq!(causes(&report), ["invalid-accepted value-out-of-range in:lines"]);
}

#[test]
fn a_baseline_covers_only_the_functions_that_its_writer_tried() {
    let dies: Fault = |_, call| (call.name() == "glClearTexImage").then_some(Outcome::Hung);
    let has_new = |text: &str| {
        let suite = quick().shard("3/31".parse().unwrap());
        let suite = suite.baseline(Baseline::parse(text.as_bytes()).unwrap());
        test(&suite, ("gl-4.6-core", ""), dies, &[]).new_departures().count() > 0
    };
    assert!(!has_new("glverdict baseline 1") && has_new(&Baseline::default().to_string()));
}

#[test]
fn a_limit_below_the_guarantee_is_a_departure() {
    let asked = Profile::named("gles-3.0").unwrap();
    let device = asked.with_limit("GL_MAX_TEXTURE_SIZE", 1024).unwrap();
    let device = device.with_limit("GL_MAX_SAMPLES", 8).unwrap();
    let low = Writer::new("gles-3.0", &asked, &device).low_limits(&Baseline::default());
    let messages: Vec<_> = low.iter().map(|departure| &departure.message).collect();
    assert_eq!(messages, ["GL_MAX_TEXTURE_SIZE is 1024, but must be at least 2048"]);
}

#[test]
fn a_bad_baseline_or_shard_is_refused_with_the_reason() {
    let refusal = |text: &str| Baseline::parse(text.as_bytes()).unwrap_err().to_string();
    assert!(refusal("").starts_with("line 1: this version reads"));
    assert!(refusal("# note\nglverdict baseline 2\n").starts_with("line 2: this version reads"));
    assert!(
        refusal("glverdict baseline 1\n\ncrashes in:clear").starts_with("line 3: a cause starts")
    );
    let plain = "glverdict baseline 1\ncrash in:clear\n";
    let saved = "\u{FEFF} glverdict  baseline 1\r\n\r\n\tcrash  in:clear # reported\r\n";
    let saved: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Baseline::parse(&saved).unwrap().to_string(), plain);
    for shard in ["0/2", "3/2", "1", "1/0", "a/b"] {
        assert!(shard.parse::<Shard>().unwrap_err().contains("I/N"));
    }
}

#[test]
fn only_what_is_needed_stays() {
    let needed = [3, 4, 17, 40];
    let holds = |items: &[u32]| needed.iter().all(|item| items.contains(item));
    assert_eq!(fewest((0..41).collect(), holds), needed);
}

#[test]
fn arguments_that_do_not_matter_become_plain() {
    let script = calls(
        "glFlush()
             glTexImage2D(GL_TEXTURE_RECTANGLE, 0, GL_RGB5, 9, 9, 0, GL_RGBA, GL_SHORT, NULL)",
    );
    let shows = |script: &[Call]| script.last().and_then(pixel_type) == Some(SHORT);
    let plain = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_SHORT, NULL)";
    assert_eq!(shrink(&Profile::named("gl-4.6").unwrap(), script, false, shows), calls(plain));
}
