//! The rows of a profile's tables. Every field is optional, because a row states only what it
//! changes in the row of the same name that it inherits.

use glverdict_pixels::{Channel, Codec, Encoding, Kind};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Number, Patch, Symbol};
use crate::tables::{
    Compression, ErrorCode, OnProxy, Rule, Set, Severity, Shape, SignedRule, Topic, ValueKind,
};

/// The types that go with each format.
pub type Pairs = IndexMap<Symbol, Vec<Symbol>>;

row! {
    /// A texture target.
    pub struct TargetRow {
        pub shape: Option<Shape>,
        /// Which face of a cube map it names.
        pub face: Option<u8>,
        pub proxy: Option<bool>,
        /// The limit on its width, and on its other sizes that shrink with the level.
        pub size_limit: Option<Symbol>,
        pub layer_limit: Option<Symbol>,
        /// The name under which `glGetIntegerv` tells the bound texture.
        pub binding: Option<Symbol>,
        /// Whether it takes depth and stencil formats. True unless stated.
        pub depth: Option<bool>,
        /// Whether `glCopyTexImage*` takes it. True unless stated.
        pub copy: Option<bool>,
    }
}

row! {
    /// A pixel format.
    pub struct FormatRow {
        #[cfg_attr(test, schemars(with = "Option<Vec<String>>"))]
        pub channels: Option<Vec<Channel>>,
        pub integer: Option<bool>,
        /// Whether uploads take it. True unless stated.
        pub image: Option<bool>,
        /// Whether `glGetTexImage` takes it. As `image` unless stated.
        pub get: Option<bool>,
        /// Whether `glReadPixels` takes it. True unless stated.
        pub read: Option<bool>,
    }
}

row! {
    /// A pixel type.
    pub struct TypeRow {
        #[cfg_attr(test, schemars(with = "serde_json::Value"))]
        pub encoding: Option<Encoding>,
        /// For a packed type, the formats that it goes with.
        pub formats: Vec<Symbol>,
        /// What an offset into a pixel buffer must be a multiple of. Its datum unless stated.
        pub alignment: Option<u8>,
        /// Whether uploads take it. True unless stated.
        pub image: Option<bool>,
        /// Whether `glGetTexImage` and `glReadPixels` take it. True unless stated.
        pub read: Option<bool>,
    }
}

row! {
    /// An internal format.
    pub struct InternalFormatRow {
        pub base: Option<Symbol>,
        #[cfg_attr(test, schemars(with = "Option<String>"))]
        pub kind: Option<Kind>,
        pub red: Option<u8>,
        pub green: Option<u8>,
        pub blue: Option<u8>,
        pub alpha: Option<u8>,
        pub luminance: Option<u8>,
        pub intensity: Option<u8>,
        pub depth: Option<u8>,
        pub stencil: Option<u8>,
        pub shared: Option<u8>,
        pub srgb: Option<bool>,
        /// For an unsized or generic format, the format that it becomes.
        pub stored_as: Option<Symbol>,
        /// Pixel types that make it become another one.
        pub stored_by_type: IndexMap<Symbol, Symbol>,
        pub compressed: Option<Compression>,
        #[cfg_attr(test, schemars(with = "serde_json::Value"))]
        pub codec: Option<Codec>,
        /// In place of a codec, how its images are measured.
        pub undecoded: Option<crate::tables::Undecoded>,
        /// Whether the codec decodes every block that the profile allows. True unless stated.
        pub decoded: Option<bool>,
        /// The shapes that a specific compressed format can be stored in.
        pub shapes: Vec<Shape>,
        /// Shapes that the text neither gives nor refuses it.
        pub unsettled_shapes: Vec<Shape>,
        /// Whether uncompressed pixels can be written into it. True unless stated.
        pub copyable: Option<bool>,
        /// Whether part of an image can be replaced. True unless stated.
        pub sub_image: Option<bool>,
        /// Whether an image must be made of whole blocks.
        pub whole_blocks: Option<bool>,
        /// Whether it is only what another format is stored as, so that no call takes its name
        /// unless the row says so.
        pub implicit: Option<bool>,
        /// Whether `glTexImage*` takes it.
        pub image: Option<bool>,
        /// Whether `glCopyTexImage*` takes it. As `image` unless stated.
        pub copy: Option<bool>,
        /// Whether `glTexStorage*` takes it.
        pub storage: Option<bool>,
        /// Whether `glRenderbufferStorage` takes it.
        pub renderbuffer: Option<bool>,
        pub renderable: Option<bool>,
        pub filterable: Option<bool>,
        /// Whether `glGenerateMipmap` takes it, where the profile restricts that.
        pub mipmaps: Option<bool>,
        /// Whether the text leaves open that it is accepted.
        pub unsettled: Option<bool>,
        /// Further pairs that `glReadPixels` must take from it.
        pub read: Pairs,
    }
}

row! {
    /// A parameter of textures, and perhaps of samplers.
    pub struct ParameterRow {
        pub kind: Option<ValueKind>,
        /// Its first value; four numbers make it a vector.
        pub initial: Option<Vec<Number>>,
        /// The enums that it takes, if it is an enum.
        pub values: Vec<Symbol>,
        /// A set under `[accepts]` that holds them instead.
        pub accepts: Option<Set>,
        pub least: Option<f64>,
        pub most: Option<f64>,
        pub sampler: Option<bool>,
        pub read_only: Option<bool>,
    }
}

row! {
    /// A piece of plain state, which calls set and ask for by its name.
    pub struct StateRow {
        pub kind: Option<ValueKind>,
        /// Its first value. Without one, the engine does not keep it.
        pub initial: Option<Vec<Number>>,
        /// What a program is told where the engine does not know the value. Zeros unless stated.
        pub stand_in: Option<Vec<Number>>,
        /// How many numbers it has, if no `initial` shows that. Zero is a list of any length.
        pub count: Option<u8>,
        /// The limit on its index, if it has one value for each of several things.
        pub per: Option<Symbol>,
        /// Whether only the queries with an index take it.
        pub only_indexed: Option<bool>,
        /// Whether `glGet*v` takes it. True unless stated.
        pub queried: Option<bool>,
        /// The bits of `glPushAttrib` that save it.
        pub groups: Vec<Symbol>,
        /// The enums or numbers that it can be set to, beside those of its range.
        pub values: Vec<Symbol>,
        pub least: Option<f64>,
        pub most: Option<f64>,
    }
}

/// A rule that may not hold on a device with some extension.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Lift {
    pub rules: Vec<Rule>,
    /// The topics for which that is so, or none for all.
    #[serde(default, rename = "in")]
    pub topics: Vec<Topic>,
    /// The enums of which the call or the violation must have one, or none for any call.
    #[serde(default)]
    pub with: Vec<Symbol>,
    /// The versions whose own rules already say what the extension does, so that it lifts none.
    #[serde(default)]
    pub lacks: Vec<String>,
}

/// What a profile says about a rule.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct RuleRow {
    /// What breaking it does, if it gives no error.
    pub severity: Option<Severity>,
    /// What the context records.
    pub error: Option<ErrorCode>,
    /// The other answers that an implementation may give.
    pub also: Option<Vec<ErrorCode>>,
    /// The topic whose section states the rule, if not that of the function.
    pub section: Option<Topic>,
    /// A citation in full, for a rule that another document states.
    pub cite: Option<String>,
    pub on_proxy: Option<OnProxy>,
    pub off: Option<bool>,
}

impl Patch for RuleRow {
    fn patch(&mut self, later: &Self) {
        // A new error or severity turns the rule on, and ends the old one's alternatives and source.
        if later.error.is_some() || later.severity.is_some() {
            (self.error, self.severity) = (later.error, later.severity);
            (self.also, self.cite, self.off) = (None, None, None);
        }
        self.also.patch(&later.also);
        self.section.patch(&later.section);
        self.cite.patch(&later.cite);
        self.on_proxy.patch(&later.on_proxy);
        self.off.patch(&later.off);
    }
}

row! {
    /// The differences between versions that are no table and no rule.
    pub struct Behaviour {
        pub max_border: Option<u8>,
        pub signed_rule: Option<SignedRule>,
        /// Whether `glTexImage*` takes the specific compressed formats.
        pub compresses_uploads: Option<bool>,
        /// Whether renderbuffers take unsized formats.
        pub unsized_renderbuffers: Option<bool>,
        /// Whether `glReadPixels` clamps colours from fixed-point buffers until told otherwise.
        pub clamps_reads: Option<bool>,
        /// Whether an unknown internal format or format may be refused for differing from the other.
        pub formats_must_match: Option<bool>,
        /// Whether clears encode sRGB without `GL_FRAMEBUFFER_SRGB`.
        pub always_encodes_srgb: Option<bool>,
        /// The internal format of a level that has no image.
        pub empty_format: Option<Symbol>,
    }
}
