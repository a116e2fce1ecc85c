//! Holds the fixes for missing functions and enums to their effects. Each must pass on its target,
//! and a `same` one must leave desktop GL as the refused call would have.

use std::collections::BTreeSet;

use glverdict::consts::*;
use glverdict::registry::Function;
use glverdict::walk::{Stage, Walk};
use glverdict::{Answer, Call, Context, Effect, Profile};

const QUERIES: [Function; 7] = [
    Function::GetFloatv,
    Function::GetTexParameterfv,
    Function::GetTexLevelParameteriv,
    Function::GetBufferParameteriv,
    Function::GetVertexAttribiv,
    Function::GetRenderbufferParameteriv,
    Function::GetFramebufferAttachmentParameteriv,
];

/// Storage that is defined level by level stays mutable, and ends at its last level by a parameter.
const MAY_DIFFER: [u32; 5] = [
    TEXTURE_IMMUTABLE_FORMAT,
    TEXTURE_IMMUTABLE_LEVELS,
    TEXTURE_VIEW_NUM_LEVELS,
    TEXTURE_VIEW_NUM_LAYERS,
    TEXTURE_MAX_LEVEL,
];

/// Each query that can have an answer, without those about proxies, further levels and attributes.
fn queries(origin: &Profile, walk: &Walk) -> Vec<Call<'static>> {
    let mut found = std::collections::BTreeMap::new();
    for scene in QUERIES.into_iter().flat_map(|own| walk.scenes(own)) {
        let Some(mut stage) = Stage::new(origin, &scene) else { continue };
        scene.for_each_call(|call| {
            let number =
                |name| call.argument(name).and_then(|own| own.as_int()).unwrap_or(0) as u32;
            let is_plain =
                number("level") + number("index") == 0 && !MAY_DIFFER.contains(&number("pname"));
            if is_plain && !stage.judge(call).is_refused() {
                found.entry(call.to_string()).or_insert_with(|| call.clone());
            }
        });
    }
    found.into_values().collect()
}

fn after(profile: &Profile, calls: &[Call]) -> Option<(Context, Option<Answer>)> {
    let (mut gl, mut read) = (Context::new(profile), None);
    for call in calls {
        let verdict = gl.call(call);
        (!verdict.is_refused()).then_some(())?;
        read = verdict.answer().filter(|own| matches!(own, Answer::Bytes(_))).or(read);
    }
    Some((gl, read))
}

#[test]
fn replacements_pass_and_the_same_ones_leave_the_same_state() {
    let origin = Profile::named("gl-4.6-compat").unwrap();
    let walk = Walk::new(std::slice::from_ref(&origin));
    let (queries, mut compared, mut faults) =
        (queries(&origin, &walk), BTreeSet::new(), Vec::new());
    let mut answered = 0;
    for name in ["gl-2.1", "gl-3.3-core", "gles-2.0", "gles-3.0", "gles-3.2", "webgl-2"] {
        let target = Profile::named(name).unwrap();
        let lacked = walk.functions().filter(|own| !target.tables().functions.has(*own));
        for scene in lacked.flat_map(|own| walk.scenes(own).into_iter().take(4)) {
            // Such a scene gives a second object the name of the first, which no driver does.
            if scene.function().name().starts_with("glCreate") && !scene.set_up().is_empty() {
                continue;
            }
            let (Some((mut gl, _)), Some(mut stage)) =
                (after(&target, scene.set_up()), Stage::new(&origin, &scene))
            else {
                continue;
            };
            let calls = (0..scene.count())
                .step_by(scene.count().div_ceil(40).max(1))
                .map(|index| scene.call(index));
            for call in calls.filter(|call| !stage.judge(call).is_refused()).take(2) {
                let verdict = gl.call(&call);
                let fixes = verdict
                    .fixes()
                    .iter()
                    .filter(|own| own.effect() != Effect::Needs && !own.calls().is_empty());
                for fix in fixes {
                    let (fixed, meant) = (
                        [scene.set_up(), fix.calls()].concat(),
                        [scene.set_up(), std::slice::from_ref(&call)].concat(),
                    );
                    let mut fault = |what: String| {
                        faults.push(format!(
                            "{name}: {what}\n{}for\n{}",
                            fix.script(),
                            scene.case(&call)
                        ))
                    };
                    if after(&target, &fixed).is_none() {
                        fault("it is refused".into());
                    }
                    // A fix that takes other formats stores other texels, which `fixes` compares.
                    if fix.effect() != Effect::Same
                        || fix.note().contains("pass ")
                        || !compared.insert(format!("{call} {}", fix.script()))
                    {
                        continue;
                    }
                    let Some(((mut got, read), (mut wanted, bytes))) =
                        after(&origin, &fixed).zip(after(&origin, &meant))
                    else {
                        fault("desktop GL refuses it".into());
                        continue;
                    };
                    for query in &queries {
                        let answer = wanted.call(query).answer();
                        answered += usize::from(answer.is_some());
                        if got.call(query).answer() != answer {
                            fault(format!("{query} differs"));
                        }
                    }
                    if read != bytes {
                        fault("it reads other bytes".into());
                    }
                }
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(
        compared.len() > 100 && answered > 500 * compared.len(),
        "{answered} answers for {} fixes",
        compared.len()
    );
}
