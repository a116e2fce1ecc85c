//! Makes `profiles/schema.json` from the types that read a profile file.

use std::borrow::Cow;
use std::{env, fs};

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Value, json};

use super::{FunctionRow, Layer, LimitValue, Number, Symbol};
use crate::registry::Function;
use crate::tables::{Rule, Set, Topic};

/// The types that read themselves.
macro_rules! described {
    ($($name:ident: $schema:tt,)*) => {$(
        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    )*};
}

described! {
    Symbol: { "description": "A GL enum: its name, or its number.", "type": ["string", "integer"] },
    Number: { "description": "A number, or the name of an enum.", "type": ["number", "string", "boolean"] },
    LimitValue: { "type": ["number", "array"], "items": { "type": "number" }, "minItems": 1, "maxItems": 3 },
    Rule: { "type": "string", "enum": Vec::from_iter(Rule::all().map(Rule::id)) },
    Function: { "description": "The name of a GL function.", "type": "string", "pattern": "^gl" },
    Set: { "description": "A set under [accepts].", "type": "string" },
    Topic: { "description": "A topic under [sections].", "type": "string" },
}

/// TOML has no null, and a default would only repeat that a key may be left out.
fn tidy(value: &mut Value) {
    match value {
        Value::Array(items) => {
            items.retain(|own| {
                !own.is_null() && *own != "null" && *own != json!({ "type": "null" })
            });
            items.iter_mut().for_each(tidy);
        }
        Value::Object(fields) => {
            fields.retain(|key, own| key != "default" && (key != "format" || !own.is_string()));
            fields.values_mut().for_each(tidy);
        }
        _ => {}
    }
}

#[test]
fn the_json_schema_is_that_of_the_types() {
    let mut generator = SchemaSettings::draft07().into_generator();
    let row = generator.subschema_for::<FunctionRow>();
    let mut schema = generator.root_schema_for::<Layer>().to_value();
    schema["title"] = "A profile of glverdict".into();
    schema["description"] = "docs/profiles.md explains the keys.".into();
    schema["patternProperties"] = json!({ "^gl": row });
    // Its own reader takes every key as optional.
    schema["definitions"]["FunctionRow"]["required"] = json!([]);
    tidy(&mut schema);

    let (path, text) = (
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../profiles/schema.json"),
        format!("{schema:#}\n"),
    );
    if env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, &text).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == text,
        "profiles/schema.json is out of date: run this test with UPDATE_DOCS=1"
    );
}
