//! All that JavaScript asks for besides a call's verdict. A request and its answer are JSON.

use glverdict::{Api, Profile, registry};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::context::{Attributes, Context};
use crate::findings::MOST_FINDINGS;
use crate::methods::{Method, NO_CALLS};
use crate::objects::Handle;
use crate::page::{CLASSES, Page};
use crate::profiles::Choice;
use crate::session::Session;
use crate::{answers, extensions, questions};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
enum Request {
    Classes {},
    Configure {
        allow: Vec<String>,
        profiles: Vec<Choice>,
    },
    /// Numbers the methods that are calls of GL, and tells whether a context has them.
    Methods {
        names: Vec<String>,
        context: Option<u32>,
    },
    /// Without `constants` the context has no browser.
    Open {
        profile: Choice,
        attributes: Attributes,
        constants: Option<Vec<u32>>,
    },
    Enable {
        context: u32,
        name: String,
        supported: Vec<String>,
        constants: Vec<u32>,
    },
    Lose {
        context: u32,
    },
    SetDrawingBuffer {
        context: u32,
    },
    Close {
        context: u32,
    },
    Forget {
        context: u32,
        handle: f64,
    },
    Verdict {
        context: u32,
        method: usize,
    },
    Answer {
        context: u32,
        method: usize,
    },
    Constant {
        name: String,
    },
    Supported {
        context: u32,
    },
    Attributes {
        context: u32,
    },
    Summary {},
    Clear {},
    Profiles {},
    Explain {
        text: String,
        profiles: Vec<Choice>,
    },
    Run {
        script: String,
        profile: Option<Choice>,
    },
    Diff {
        a: Choice,
        b: Choice,
    },
}

pub fn answer(session: &mut Session, request: &str, page: &impl Page) -> String {
    let request = serde_json::from_str(request)
        .map_err(|error| format!("an option has the wrong form: {error}"));
    match request.and_then(|own| serve(session, own, page)) {
        Ok(value) => json!({ "value": value }),
        Err(error) => json!({ "error": error }),
    }
    .to_string()
}

fn load(choices: &[Choice]) -> Result<Vec<Profile>, String> {
    choices.iter().map(Choice::load).collect()
}

fn serve(session: &mut Session, request: Request, page: &impl Page) -> Result<Value, String> {
    let Session { contexts, methods, findings, .. } = session;
    Ok(match request {
        Request::Explain { .. }
        | Request::Run { .. }
        | Request::Diff { .. }
        | Request::Answer { .. }
        | Request::Open { constants: None, .. }
            if !cfg!(feature = "full") =>
        {
            return Err(needs_full("this"));
        }
        Request::Classes {} => CLASSES.iter().map(|own| own.0).collect(),
        Request::Configure { allow, profiles } => {
            let others = load(&profiles)?;
            findings.mute(allow)?;
            session.others = others;
            Value::Null
        }
        Request::Methods { names, context } => {
            let offered = context.and_then(|own| contexts.get(&own));
            let number = |name: String| {
                (!NO_CALLS.contains(&name.as_str())).then_some(())?;
                let index = methods.iter().position(|own| own.0 == name).unwrap_or_else(|| {
                    methods.push((name.clone(), Method::named(&name)));
                    methods.len() - 1
                });
                Some(
                    json!({ "index": index, "isOffered": offered.zip(methods[index].1.as_ref()).map(|(own, method)| own.offers(method)) }),
                )
            };
            names.into_iter().map(number).collect()
        }
        Request::Open { profile, attributes, constants } => {
            let mut profile = profile.load()?;
            if profile.api() != Api::WebGl {
                profile =
                    crate::profiles::Target::new(profile, &Choice::Bare("webgl-2".into()).load()?)
                        .with(&[]);
            }
            let id = session.new_owner();
            session.contexts.insert(
                id,
                Context::new(profile, attributes, session.others.clone(), id, constants),
            );
            id.into()
        }
        Request::Enable { context, name, supported, constants } => {
            session.notice_restoration(context, page);
            let enabled = extensions::enabled_by(&name, &supported);
            session.contexts.entry(context).and_modify(|own| own.enable(enabled, &constants));
            Value::Null
        }
        Request::Lose { context } => {
            contexts.get_mut(&context).map(|own| own.is_lost = true).into()
        }
        Request::SetDrawingBuffer { context } => {
            session
                .lasting_gaps
                .insert("reads, copies and blits are not judged after drawingBufferStorage".into());
            contexts.get_mut(&context).map(|own| own.is_window_unknown = true).into()
        }
        Request::Close { context } => contexts.remove(&context).map(drop).into(),
        Request::Forget { context, handle } => {
            let handle = Handle::from_number(handle);
            contexts
                .get_mut(&context)
                .filter(|own| own.objects.owner == handle.owner)
                .map(|own| own.forget(handle.name))
                .into()
        }
        Request::Verdict { context, method } => {
            let found =
                contexts.get(&context).zip(methods.get(method).and_then(|own| own.1.as_ref()));
            found.map(|(own, method)| own.judgement(method).to_json(&[])).into()
        }
        Request::Answer { context, method } => {
            let found = contexts.get_mut(&context).zip(methods[method].1.as_ref());
            found.map(|(own, method)| answers::of_last(own, method)).into()
        }
        Request::Constant { name } => registry::enum_value(&format!("GL_{name}")).into(),
        Request::Supported { context } => {
            contexts.get(&context).map(Context::supported_extensions).into()
        }
        Request::Attributes { context } => json!(contexts.get(&context).map(|own| own.attributes)),
        Request::Summary {} => {
            let dropped = (findings.dropped > 0).then(|| {
                format!(
                    "{} calls are left out, since there are {MOST_FINDINGS} findings already",
                    findings.dropped
                )
            });
            let gaps = Vec::from_iter(session.gaps().chain(dropped));
            json!({ "judged": session.judged, "notJudged": session.not_judged, "gaps": gaps })
        }
        Request::Clear {} => {
            session.clear();
            Value::Null
        }
        Request::Profiles {} => Profile::built_in_names().into(),
        Request::Explain { text, profiles } if profiles.is_empty() => {
            questions::explain(&text, Profile::built_in())?
        }
        Request::Explain { text, profiles } => questions::explain(&text, &load(&profiles)?)?,
        Request::Run { script, profile } => {
            questions::run(&script, profile.as_ref().map(Choice::load).transpose()?)?
        }
        Request::Diff { a, b } => questions::diff(&a.load()?, &b.load()?),
    })
}

pub fn needs_full(what: &str) -> String {
    format!("{what} needs the full build: import \"glverdict/full\", or load glverdict.full.js")
}
