//! What the methods of a context return when it has no browser, as in a test under Node.

use glverdict::consts::*;
use glverdict::registry::{self, CType, Function, Parameter};
use glverdict::tables::Set;
use glverdict::{Answer, Call, ClientMemory, Value};
use serde_json::{Value as Json, json};

use crate::context::Context;
use crate::methods::{Kind, Method, Slot};
use crate::translation::ROOM;

/// The memory of a query: the room for each parameter lies at a multiple of this.
const STRIDE: usize = 16 * ROOM as usize;

/// For each parameter, the bytes that its pointer leads to.
struct Memory(Vec<Vec<u8>>);

impl Memory {
    fn address(position: usize) -> usize {
        (position + 1) * STRIDE
    }
}

impl ClientMemory for Memory {
    fn read(&self, address: usize, length: usize) -> Option<&[u8]> {
        self.0.get(address / STRIDE - 1)?.get(address % STRIDE..)?.get(..length)
    }

    fn write(&mut self, address: usize, length: usize) -> Option<&mut [u8]> {
        let own = self.0.get_mut(address / STRIDE - 1).filter(|_| length <= STRIDE)?;
        own.resize(length, 0);
        Some(own)
    }
}

pub fn has_location(engine: &glverdict::Context, call: &Call) -> bool {
    engine.clone().call(call).answer().is_some_and(|own| own != Answer::Integers(vec![-1]))
}

/// Makes a query as a program does, which gets a stand-in where the engine has no answer.
fn ask(engine: &mut glverdict::Context, call: &Call) -> (Option<i64>, Memory) {
    let mut memory = Memory(vec![Vec::new(); call.arguments().len()]);
    let word = |(position, value): (usize, &Value)| {
        match value {
            Value::Text(text) => memory.0[position] = text.bytes().chain([0]).collect(),
            Value::List(items) => {
                memory.0[position] = items
                    .iter()
                    .flat_map(|own| (own.as_int().unwrap_or(0) as u32).to_ne_bytes())
                    .collect()
            }
            _ => {}
        }
        value.as_int().unwrap_or(Memory::address(position) as i64)
    };
    let words = Vec::from_iter(call.arguments().iter().enumerate().map(word));
    (engine.call_raw(call.function(), &words, &mut memory).result, memory)
}

fn output(parameter: &Parameter, bytes: &[u8]) -> Json {
    let c_type = parameter.pointee().unwrap_or(CType::U8);
    match parameter.c_type.contains("GLchar") {
        true => String::from_utf8_lossy(bytes).trim_end_matches('\0').into(),
        false => bytes.chunks_exact(c_type.size()).map(|own| c_type.read(own)).collect(),
    }
}

/// The result of the last call. An object is `{"handle": …}`.
pub fn of_last(context: &mut Context, method: &Method) -> Json {
    if method.kind == Kind::GetsError {
        return std::mem::take(&mut context.error).into();
    }
    // One that is found has its handle by now.
    if method.kind == Kind::LocatesUniform {
        return Json::Null;
    }
    let is_refused = context.judgement(method).errors().0 != NO_ERROR;
    let Some(mut call) = context.call.clone().filter(|_| !is_refused) else {
        return if method.kind == Kind::Tests { false.into() } else { Json::Null };
    };
    let name = ["pname", "name", "target"]
        .iter()
        .find_map(|own| call.argument(own)?.as_int())
        .unwrap_or(0) as u32;
    let title = registry::enum_name(name).unwrap_or_default();
    if call.function() == Function::GetString {
        let (major, _) = context.engine.profile().version();
        return match name {
            VERSION => format!("WebGL {major}.0 (glverdict)"),
            SHADING_LANGUAGE_VERSION => format!("WebGL GLSL ES {}.00", 2 * major - 1),
            _ => "glverdict".into(),
        }
        .into();
    }
    if method.kind == Kind::GetsParameter {
        call = Call::of(Function::GetFloatv.command(), call.into_arguments())
            .expect("the queries have one form");
    }
    if method.slots.contains(&Slot::Texts) {
        return context.engine.last_verdict().answer().map(glverdict_json::values).into();
    }
    let (result, memory) = ask(&mut context.engine, &call);
    let field = |name: &str| {
        let at = call.command().position(name)?;
        Some(output(&call.command().parameters[at], &memory.0[at]))
    };
    let Some(last) = call.command().parameters.iter().rfind(|own| own.is_output()) else {
        return match call.command().returns {
            "GLboolean" => (result != Some(0)).into(),
            _ if call.function() == Function::ClientWaitSync => ALREADY_SIGNALED.into(),
            _ => result.unwrap_or(0).into(),
        };
    };
    let values = field(last.name).unwrap_or_default();
    let object = |own: &Json| {
        own.as_f64()
            .filter(|own| *own > 0.0)
            .map(|own| json!({ "handle": context.objects.handle(own as u32).to_number() }))
    };
    let is_flag = title.ends_with("_STATUS") && name != SYNC_STATUS
        || title.ends_with("_AVAILABLE")
        || context.engine.profile().tables().set(Set::Capabilities).contains(&name);
    let is_object = title.contains("_BINDING") && name != UNIFORM_BLOCK_BINDING
        || matches!(name, CURRENT_PROGRAM | CURRENT_QUERY | FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
    let is_list = method.slots.iter().any(|own| matches!(own, Slot::Numbers(_)))
        || title.ends_with("_FORMATS")
        || title.ends_with("_INDICES")
        || call.function() == Function::GetInternalformativ;
    match (field("size"), field("range"), values.as_array().map(Vec::as_slice)) {
        (Some(size), ..) => {
            json!({ "name": values, "size": size[0], "type": field("type").unwrap_or_default()[0] })
        }
        (_, Some(range), _) => {
            json!({ "rangeMin": range[0], "rangeMax": range[1], "precision": values[0] })
        }
        (.., Some(all)) if last.object.is_some() => all.iter().map(object).collect(),
        (.., Some(all)) if is_object => all.first().and_then(object).into(),
        // A status that only a compiler knows counts as a success.
        (.., Some(all)) if is_flag => all.first().is_none_or(|own| *own != 0.0).into(),
        (.., Some([])) if name == SYNC_STATUS => SIGNALED.into(),
        (.., Some([])) if !is_list => 0.into(),
        (.., Some([only])) if !is_list => only.clone(),
        _ => values,
    }
}
