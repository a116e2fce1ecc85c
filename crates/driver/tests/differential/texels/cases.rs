//! The scripts that are compared, made from the profile's own tables.

use glverdict::consts::*;
use glverdict::registry::Named;
use glverdict::tables::{Aspects, Format, InternalFormat, Tables, Type};
use glverdict::{Context, Options, Pixels, Profile};
use glverdict_pixels::{Encoding, Kind};

use super::data::{self, IMAGE_BYTES};
use super::{Case, Step};
use crate::pair::calls;
use crate::random::Random;

/// How many of its formats and types each internal format is given.
const UPLOADS_OF_EACH: usize = 24;

const FLOATS: (usize, fn(&[u8]) -> f64) = (4, |b| f32::from_ne_bytes(b.try_into().unwrap()).into());
const WORDS: (usize, fn(&[u8]) -> f64) = (4, |b| u32::from_ne_bytes(b.try_into().unwrap()).into());
const BYTES: (usize, fn(&[u8]) -> f64) = (1, |b| f64::from(b[0]) / 255.0);

const OBJECTS: &str = "
glGenTextures(2, {1, 2})
glBindTexture(GL_TEXTURE_2D, 1)
glGenFramebuffers(1, &1)
glBindFramebuffer(GL_FRAMEBUFFER, 1)
glGenBuffers(1, &1)
";

type Client<'a> = (&'a Format, &'a Type);

pub struct Cases<'a> {
    profile: &'a Profile,
    tables: &'a Tables,
    random: Random,
    pub all: Vec<Case>,
}

fn attach(texture: u32, level: u32) -> String {
    format!(
        "glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, {texture}, {level})\n"
    )
}

/// Packs a target's level into a buffer, and unpacks that into a flat image of this format and size.
fn through_buffer(level: &str, image: &str, pixels: &str) -> String {
    format!(
        "glBindBuffer(GL_PIXEL_PACK_BUFFER, 1)
        glBufferData(GL_PIXEL_PACK_BUFFER, {IMAGE_BYTES}, blob({IMAGE_BYTES}), GL_STREAM_COPY)
        glGetTexImage({level}, {pixels}, 0)
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0)
        glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1)
        glTexImage2D(GL_TEXTURE_2D, 0, {image}, 0, {pixels}, 0)
        glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)\n"
    )
}

/// What Mesa 22.3 crashes on, or converts against section 8.4.4.
fn is_mishandled(format: &Format, kind: &Type) -> bool {
    match format.name {
        DEPTH_COMPONENT => matches!(kind.name, BYTE | SHORT),
        STENCIL_INDEX => matches!(kind.name, BITMAP | HALF_FLOAT | FLOAT),
        LUMINANCE | LUMINANCE_ALPHA => kind.name == UNSIGNED_INT,
        _ => false,
    }
}

impl<'a> Cases<'a> {
    pub fn new(profile: &'a Profile, seed: u64) -> Self {
        Self { profile, tables: profile.tables(), random: Random(seed), all: Vec::new() }
    }

    fn row(&self, name: u32) -> &'a InternalFormat {
        self.tables.internal_formats.get(name).unwrap()
    }

    fn reads_textures(&self) -> bool {
        self.profile.has_function("glGetTexImage")
    }

    /// The uncompressed sized formats whose texels can be read back.
    fn formats(&self) -> Vec<&'a InternalFormat> {
        let rows = self.tables.internal_formats.rows().iter();
        let readable = |row: &InternalFormat| row.renderable && row.aspects == Aspects::COLOR;
        rows.filter(|row| row.image && row.sized && row.compressed.is_none())
            // Mesa stores every stencil format in 8 bits, as it may.
            .filter(|row| row.aspects != Aspects::STENCIL || row.name == STENCIL_INDEX8)
            .filter(|row| self.reads_textures() || readable(row))
            .collect()
    }

    /// The formats and types that the engine is sure can be uploaded into `internal`.
    fn clients(&self, internal: &InternalFormat) -> Vec<Client<'a>> {
        let mut gl = Context::with_options(self.profile, &Options::new().size(1, 1));
        let (formats, types) = (self.tables.formats.rows(), self.tables.types.rows());
        let all = formats.iter().flat_map(|format| types.iter().map(move |kind| (format, kind)));
        all.filter(|(format, _)| format.name != COLOR_INDEX && format.aspects == internal.aspects)
            .filter(|(format, kind)| !is_mishandled(format, kind))
            .filter(|(format, kind)| {
                let (format, kind) = (format.name, kind.name);
                gl.tex_image_2d(TEXTURE_2D, 0, internal.name, 1, 1, 0, format, kind, Pixels::None)
                    .is_ok()
            })
            .collect()
    }

    fn any_client(&mut self, internal: &InternalFormat) -> Client<'a> {
        let clients = self.clients(internal);
        *self.random.pick(&clients)
    }

    /// A call that ends in a format, a type and random pixels, after a random pixel-store state.
    fn with_pixels(&mut self, start: &str, (format, kind): Client) -> String {
        let store = data::store(&mut self.random, self.tables, &["UNPACK"], kind.encoding);
        let pixels = data::pixels(&mut self.random, kind.encoding, IMAGE_BYTES);
        format!("{store}{start}, {}, {}, {pixels})\n", Named(format.name), Named(kind.name))
    }

    fn upload(&mut self, internal: &InternalFormat, size: &str, client: Client) -> String {
        let name = Named(internal.name);
        self.with_pixels(&format!("glTexImage2D(GL_TEXTURE_2D, 0, {name}, {size}, 0"), client)
    }

    /// Ends a script by reading back a level that holds `internal`.
    fn finish(&mut self, script: String, internal: &InternalFormat, level: u32, slack: [Step; 4]) {
        let (pixels, element) = match (internal.aspects, internal.texel.kind) {
            (Aspects::STENCIL, _) => ("GL_STENCIL_INDEX, GL_UNSIGNED_BYTE", BYTES),
            (Aspects::DEPTH | Aspects::DEPTH_STENCIL, _) => {
                ("GL_DEPTH_COMPONENT, GL_FLOAT", FLOATS)
            }
            (_, Kind::Int) => ("GL_RGBA_INTEGER, GL_INT", WORDS),
            (_, Kind::Uint) => ("GL_RGBA_INTEGER, GL_UNSIGNED_INT", WORDS),
            (_, kind) if kind == Kind::Float || self.reads_textures() => {
                ("GL_RGBA, GL_FLOAT", FLOATS)
            }
            _ => ("GL_RGBA, GL_UNSIGNED_BYTE", BYTES),
        };
        let read = match self.reads_textures() {
            true => format!("glGetTexImage(GL_TEXTURE_2D, {level}, {pixels}, blob(4096))"),
            false if level > 0 => {
                format!("{}glReadPixels(0, 0, 2, 1, {pixels}, blob(32))", attach(1, level))
            }
            false => format!("{}glReadPixels(0, 0, 5, 3, {pixels}, blob(240))", attach(1, 0)),
        };
        let own = Step::of(&internal.texel);
        let rounding = match internal.texel.kind {
            Kind::Unorm if element.0 == 1 => Step::of_bits(8),
            // Mesa narrows signed integers by a shift, which rounds down.
            Kind::Snorm => own[0],
            _ => Step::default(),
        };
        let steps = std::array::from_fn(|index| own[index].and(slack[index]).and(rounding));
        let start = if self.all.is_empty() { OBJECTS } else { "" };
        let script = format!("{start}{script}{}{read}", data::plain_store(self.tables));
        self.all.push(Case { script, element, steps });
    }

    fn add(&mut self, script: String, internal: &InternalFormat) {
        self.finish(script, internal, 0, Default::default());
    }

    /// Some of the formats and types into each internal format, and all of them into three.
    pub fn uploads(&mut self) {
        for internal in self.formats() {
            let mut clients = self.clients(internal);
            let takes_all = [RGBA32F, RGBA32I, RGBA32UI].contains(&internal.name);
            while clients.len() > UPLOADS_OF_EACH && !takes_all {
                clients.swap_remove(self.random.below(clients.len()));
            }
            for client in clients {
                let script = self.upload(internal, "5, 3", client);
                self.add(script, internal);
            }
        }
    }

    pub fn sub_images(&mut self) {
        for internal in self.formats() {
            let (first, second) = (self.any_client(internal), self.any_client(internal));
            let script = self.upload(internal, "5, 3", first)
                + &self.with_pixels("glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 3, 2", second);
            self.add(script, internal);
        }
    }

    /// From a framebuffer object into each format that the engine is sure can be copied into.
    pub fn copies(&mut self) {
        for source in [RGBA8, RGB565, RGB10_A2, RGBA16F, RGBA16I, RG8UI].map(|name| self.row(name))
        {
            let client = self.any_client(source);
            let upload = self.upload(source, "5, 3", client);
            let fill = format!(
                "glBindTexture(GL_TEXTURE_2D, 2)\n{upload}glBindTexture(GL_TEXTURE_2D, 1)\n{}",
                attach(2, 0)
            );
            let mut gl = Context::new(self.profile);
            calls(&format!("{OBJECTS}{fill}")).iter().for_each(|call| _ = gl.call(call));
            for internal in self.formats().into_iter().filter(|row| row.aspects == Aspects::COLOR) {
                let name = Named(internal.name);
                let copy = format!("glCopyTexImage2D(GL_TEXTURE_2D, 0, {name}, 0, 0, 5, 3, 0)\n");
                let mixes_signs = internal.integer && internal.texel.kind != source.texel.kind;
                if gl.call(&calls(&copy)[0]).allowed() == [NO_ERROR] && !mixes_signs {
                    let part = "glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 2, 1, 1, 0, 3, 2)\n";
                    self.finish(
                        format!("{fill}{copy}{part}"),
                        internal,
                        0,
                        Step::of(&source.texel),
                    );
                }
            }
        }
    }

    /// From the depth of a framebuffer object into each depth format.
    pub fn depth_copies(&mut self) {
        let formats: Vec<_> =
            self.formats().into_iter().filter(|row| row.aspects == Aspects::DEPTH).collect();
        for (source, internal) in
            formats.iter().flat_map(|from| formats.iter().map(move |to| (from, to)))
        {
            let client = self.any_client(source);
            let script = format!(
                "glBindTexture(GL_TEXTURE_2D, 2)
                {}glBindTexture(GL_TEXTURE_2D, 1)
                glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, 2, 0)
                glCopyTexImage2D(GL_TEXTURE_2D, 0, {}, 1, 1, 4, 2, 0)\n",
                self.upload(source, "5, 3", client),
                Named(internal.name),
            );
            self.finish(script, internal, 0, Step::of(&source.texel));
        }
    }

    /// The text only recommends a box filter, and leaves open whether it decodes sRGB first.
    pub fn mipmaps(&mut self) {
        let filtered = |row: &&InternalFormat| {
            row.aspects == Aspects::COLOR && row.filterable && !row.texel.srgb
        };
        for internal in self.formats().into_iter().filter(filtered) {
            let client = self.any_client(internal);
            let script =
                self.upload(internal, "4, 2", client) + "glGenerateMipmap(GL_TEXTURE_2D)\n";
            self.finish(script, internal, 1, Step::of(&internal.texel));
        }
    }

    /// Three-dimensional uploads, edits and mipmaps, read back as the rows of a flat image.
    pub fn layers(&mut self) {
        let internal = self.row(RGBA8);
        for round in 0..24 {
            let target = ["GL_TEXTURE_3D", "GL_TEXTURE_2D_ARRAY"][round % 2];
            let (height, skip, level) =
                (self.random.below(2) * 3, self.random.below(2), round / 2 % 2);
            let client = (
                self.tables.formats.get(RGB).unwrap(),
                self.tables.types.get(UNSIGNED_BYTE).unwrap(),
            );
            let whole = self
                .with_pixels(&format!("glTexImage3D({target}, 0, GL_RGBA8, 4, 2, 2, 0"), client);
            let part =
                self.with_pixels(&format!("glTexSubImage3D({target}, 0, 1, 0, 1, 2, 2, 1"), client);
            let script = format!(
                "glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, {height})
                glPixelStorei(GL_UNPACK_SKIP_IMAGES, {skip})
                {whole}{part}glGenerateMipmap({target})
                {}{}",
                data::plain_store(self.tables),
                through_buffer(
                    &format!("{target}, {level}"),
                    "GL_RGBA8, 4, 4",
                    "GL_RGBA, GL_UNSIGNED_BYTE"
                ),
            );
            // Mesa rounds once for each axis that it halves.
            let slack = if level > 0 { Step::of(&internal.texel) } else { Default::default() };
            self.finish(script, internal, 0, slack);
        }
    }

    /// Into a buffer as each format and type, and from there into a texture again.
    pub fn packing(&mut self) {
        for internal in [RGBA16, RGBA32I, DEPTH_COMPONENT32F].map(|name| self.row(name)) {
            for (format, kind) in self.clients(internal) {
                let client = self.any_client(internal);
                let upload = self.upload(internal, "5, 3", client);
                let store =
                    data::store(&mut self.random, self.tables, &["UNPACK", "PACK"], kind.encoding);
                let [name, format, kind_name] = [internal.name, format.name, kind.name].map(Named);
                let image = format!("{name}, 5, 3");
                let script = upload
                    + &store
                    + &through_buffer(
                        "GL_TEXTURE_2D, 0",
                        &image,
                        &format!("{format}, {kind_name}"),
                    );
                let slack =
                    if internal.integer { Step::default() } else { coarsest(kind.encoding) };
                self.finish(script, internal, 0, [slack; 4]);
            }
        }
    }

    fn fraction(&mut self) -> f32 {
        self.random.below(1000) as f32 / 1000.0
    }

    /// Uploads under these pixel-transfer parameters, each with its value and its initial one.
    /// Mesa ignores skips while any is set, and the padding between rows of indices.
    fn transfer(&mut self, maps: String, parameters: &[(String, f32, f32)], pixels: &str) {
        let set = |(name, value, _): &(_, _, _)| format!("glPixelTransferf(GL_{name}, {value})\n");
        let reset =
            |(name, _, value): &(_, _, _)| format!("glPixelTransferf(GL_{name}, {value})\n");
        let set: String = parameters.iter().map(set).collect();
        let reset: String = parameters.iter().map(reset).collect();
        let data = data::pixels(&mut self.random, Encoding::U8, IMAGE_BYTES);
        let upload =
            format!("glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 2, 0, {pixels}, {data})\n");
        self.add(maps + &set + &upload + &reset, self.row(RGBA8));
    }

    fn map(&mut self, from: &str, to: &str) -> String {
        let table = [(); 4].map(|()| self.fraction().to_string()).join(", ");
        format!("glPixelMapfv(GL_PIXEL_MAP_{from}_TO_{to}, 4, {{{table}}})\n")
    }

    pub fn color_transfer(&mut self) {
        for round in 0..32 {
            let maps = ["R", "G", "B", "A"].map(|color| self.map(color, color)).concat();
            let mut parameters = vec![("MAP_COLOR".into(), (round % 2) as f32, 0.0)];
            for color in ["RED", "GREEN", "BLUE", "ALPHA"] {
                parameters.push((format!("{color}_SCALE"), 2.0 * self.fraction(), 1.0));
                parameters.push((format!("{color}_BIAS"), self.fraction() - 0.5, 0.0));
            }
            let pixels = [
                "GL_RGBA, GL_UNSIGNED_BYTE",
                "GL_BGR, GL_SHORT",
                "GL_LUMINANCE, GL_UNSIGNED_SHORT",
            ];
            self.transfer(maps, &parameters, pixels[round % 3]);
        }
    }

    pub fn index_transfer(&mut self) {
        for round in 0..32 {
            let maps = ["R", "G", "B", "A"].map(|color| self.map("I", color)).concat();
            let parameters = [("INDEX_SHIFT", 3), ("INDEX_OFFSET", 5)]
                .map(|(name, end)| (name.into(), self.random.below(end) as f32 - 1.0, 0.0));
            let kind = ["UNSIGNED_BYTE", "UNSIGNED_SHORT", "UNSIGNED_INT", "BITMAP"][round % 4];
            self.transfer(maps, &parameters, &format!("GL_COLOR_INDEX, GL_{kind}"));
        }
    }

    /// Random blocks of each compressed format.
    pub fn blocks(&mut self) {
        for internal in
            self.tables.internal_formats.rows().iter().filter(|row| row.is_specific_compressed())
        {
            let codec = internal.texel.codec.unwrap();
            let ([width, height], bytes) = (codec.block_size(), codec.block_bytes() as usize);
            for _ in 0..8 {
                let (name, block) =
                    (Named(internal.name), data::pixels(&mut self.random, Encoding::U8, bytes));
                let script = format!(
                    "glCompressedTexImage2D(GL_TEXTURE_2D, 0, {name}, {width}, {height}, 0, {bytes}, {block})\n"
                );
                // Mesa widens the end points of these to 8 bits, and rounds down between them.
                let rounds_twice =
                    ["S3TC", "RGTC"].iter().any(|part| name.to_string().contains(part));
                let slack = if rounds_twice { Step::of_bits(8) } else { Step::default() };
                self.finish(script, internal, 0, [slack; 4]);
            }
        }
    }
}

/// One step of a type's narrowest field.
fn coarsest(encoding: Encoding) -> Step {
    match encoding {
        Encoding::Packed { bits, .. } => {
            Step::of_bits(bits.into_iter().filter(|n| *n > 0).min().unwrap())
        }
        Encoding::F16 => Step::of_mantissa(10),
        Encoding::PackedFloat | Encoding::SharedExponent => Step::of_mantissa(5),
        whole => Step::of_bits(whole.datum_bytes() as u8 * 8 - 1),
    }
}
