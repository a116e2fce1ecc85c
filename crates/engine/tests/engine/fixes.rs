//! Applies every fix for refused uploads, copies and reads, and holds it to its effect. What a call
//! means is what desktop GL with the extensions for formats does with it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glverdict::consts::*;
use glverdict::tables::{Rule, Topic};
use glverdict::{Answer, Call, Context, Effect, Fix, Profile, Texel, Value, Verdict};

static ORIGIN: LazyLock<Profile> = LazyLock::new(|| {
    let extensions = "ARB_texture_float+EXT_abgr+EXT_texture_compression_s3tc+EXT_texture_sRGB+EXT_texture_sRGB_R8";
    Profile::named(&format!("gl-4.6-compat+{extensions}")).unwrap()
});

/// With an odd width, rows of bytes and of shorts are padded.
const SIZE: [u32; 2] = [3, 2];

/// What a note says if a conversion does not keep every value.
const LOSSES: [&str; 11] = [
    "has fewer channels",
    "gives a shader",
    "keeps only",
    "holds only",
    "no negative",
    "not decoded",
    "loses",
    "rounds",
    "is more precise",
    "palette",
    "has no stencil",
];

/// Those of them that leave each value near to what it was.
const ROUNDINGS: [&str; 2] = ["rounds", "is more precise"];

fn call(name: &str, numbers: &[u32], pointer: Option<Value<'static>>) -> Call<'static> {
    Call::new(name, numbers.iter().map(|own| Value::from(*own)).chain(pointer).collect()).unwrap()
}

/// Seeded bytes. Floats are finite, and some lie outside 0 to 1.
fn data(pixel_type: u32, mut seed: u32) -> Vec<u8> {
    let words = (0..32).map(|_| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let bits = seed ^ seed >> 15;
        match pixel_type {
            FLOAT | FLOAT_32_UNSIGNED_INT_24_8_REV => ((bits >> 8) as f32 / 1e7 - 0.3).to_bits(),
            HALF_FLOAT | HALF_FLOAT_OES => bits & !0x4000_4000,
            UNSIGNED_INT_10F_11F_11F_REV => bits & !0x8020_0400,
            _ => bits,
        }
    });
    words.flat_map(u32::to_ne_bytes).collect()
}

fn texels(gl: &Context) -> Vec<[f64; 4]> {
    let image = gl.image(TEXTURE_2D, 0).expect("the image is defined");
    let places = (0..image.size()[1]).flat_map(|y| (0..image.size()[0]).map(move |x| (x, y)));
    let is_depth = ORIGIN
        .tables()
        .internal_formats
        .get(image.stored_format())
        .is_some_and(|row| row.texel.bits[6] != 0);
    let widen = |texel| match texel {
        // Versions differ in what they put beside the depth, whatever the upload.
        Texel::Float([depth, ..]) if is_depth => [depth.into(), 0.0, 0.0, 1.0],
        Texel::Float(values) => values.map(f64::from),
        Texel::Int(values) => values.map(f64::from),
        Texel::Uint(values) => values.map(f64::from),
        other => panic!("{other:?}"),
    };
    places.map(|(x, y)| widen(image.texel(x, y, 0).unwrap())).collect()
}

/// The same program on a target and on the origin, which is `None` once that has refused a call.
#[derive(Clone)]
struct Program {
    calls: Vec<Call<'static>>,
    target: Context,
    origin: Option<Context>,
}

/// How many fixes of each effect have been held to it, and which have failed.
#[derive(Default)]
struct Tally {
    held: BTreeMap<Effect, usize>,
    failures: Vec<String>,
}

impl Program {
    fn new(profile: &Profile) -> Self {
        let mut program = Self {
            calls: Vec::new(),
            target: Context::new(profile),
            origin: Some(Context::new(&ORIGIN)),
        };
        program.add(call("glGenTextures", &[1], Some(Value::List(vec![1.into()]))));
        program.add(call("glBindTexture", &[TEXTURE_2D, 1], None));
        program
    }

    /// The verdicts on the target and on the origin.
    fn add(&mut self, call: Call<'static>) -> (Verdict, Option<Verdict>) {
        let meant = self.origin.as_mut().map(|gl| gl.call(&call)).filter(|own| !own.is_refused());
        self.origin.take_if(|_| meant.is_none());
        let verdict = self.target.call(&call);
        self.calls.push(call);
        (verdict, meant)
    }

    /// Makes a call and, if the target refuses it, tries each of its fixes after `ported`, which is
    /// the program so far as it has been fixed. Gives that with the call's first fix.
    fn port(
        &mut self,
        ported: &Context,
        call: Call<'static>,
        tally: &mut Tally,
    ) -> Option<Context> {
        let (verdict, meant) = self.add(call.clone());
        if !verdict.is_refused() {
            return Some(self.target.clone());
        }
        let fixes = verdict.fixes();
        assert!(
            !fixes.is_empty() && fixes.is_sorted_by_key(|fix| fix.effect() != Effect::Same),
            "{call}"
        );
        let mut first = None;
        for fix in fixes.iter().filter(|fix| !fix.calls().is_empty()) {
            let mut gl = ported.clone();
            match self.hold(&mut gl, &call, fix, meant.as_ref()) {
                Ok(()) => *tally.held.entry(fix.effect()).or_default() += 1,
                Err(fault) => {
                    let (profile, script) = (
                        ported.profile().name(),
                        Vec::from_iter(self.calls[2..].iter().map(Call::to_string)),
                    );
                    tally.failures.push(format!(
                        "{profile}: {fault}\n{}\n{}: {}\n{}",
                        script.join("\n"),
                        fix.effect(),
                        fix.note(),
                        fix.script()
                    ));
                }
            }
            let is_whole =
                fix.effect() == Effect::Same || fix.effect() == Effect::Convert && !loses(fix);
            first =
                first.or(Some(is_whole.then_some(gl)).filter(|_| fix.effect() != Effect::Needs));
        }
        first.flatten()
    }

    fn hold(
        &self,
        gl: &mut Context,
        original: &Call,
        fix: &Fix,
        meant: Option<&Verdict>,
    ) -> Result<(), String> {
        if fix.effect() == Effect::Needs {
            let with = fix
                .extensions()
                .iter()
                .try_fold(gl.profile().clone(), |own, name| own.adding(name));
            *gl = Context::new(&with.ok_or("an extension cannot be added")?);
            let earlier = &self.calls[..self.calls.len() - 1];
            for verdict in earlier.iter().map(|call| gl.call(call)).collect::<Vec<_>>() {
                // A fix for a sub-image takes that of its image for granted.
                verdict
                    .fixes()
                    .first()
                    .into_iter()
                    .flat_map(Fix::calls)
                    .for_each(|call| drop(gl.call(call)));
            }
        }
        let pointer = original.arguments().len() - 1;
        let (mut answer, mut length) = (None, 0);
        for call in fix.calls() {
            length += if call.arguments().last() == original.arguments().last() {
                gl.client_bytes(call, call.arguments().len() - 1)
            } else {
                0
            };
            let verdict = gl.call(call);
            if verdict.is_refused() || verdict.allowed() != [NO_ERROR] {
                return Err(format!("{call} does not pass: {:?}", verdict.iter().next()));
            }
            answer = verdict.answer().filter(|own| matches!(own, Answer::Bytes(_))).or(answer);
        }
        let (Some(origin), Some(meant)) = (&self.origin, meant) else { return Ok(()) };
        if fix.effect() == Effect::Same
            && original.arguments()[pointer] != Value::Null
            && length != origin.client_bytes(original, pointer)
        {
            return Err(format!("it takes {length} bytes"));
        }
        match (fix.effect(), meant.answer()) {
            (Effect::Same, Some(bytes)) => {
                (answer == Some(bytes)).then_some(()).ok_or("it reads other bytes".into())
            }
            (Effect::Same | Effect::Convert, None)
                if fix.effect() == Effect::Same || !loses(fix) =>
            {
                let (want, have) = (texels(origin), texels(gl));
                let is_near =
                    |(want, have): (&f64, &f64)| (want - have).abs() <= 2e-7 * want.abs().max(1.0);
                let is_defined = origin.image(TEXTURE_2D, 0).unwrap().doubt().is_none();
                let is_same =
                    !is_defined || want.iter().flatten().zip(have.iter().flatten()).all(is_near);
                is_same.then_some(()).ok_or_else(|| format!("it gives {have:?} for {want:?}"))
            }
            // Rounding moves a colour by half a step of the narrowest channel at most.
            (Effect::Convert, None)
                if LOSSES
                    .iter()
                    .all(|own| ROUNDINGS.contains(own) || !fix.note().contains(own)) =>
            {
                let (want, have) = (texels(origin), texels(gl));
                let is_near = |(want, have): (&[f64; 4], &[f64; 4])| {
                    (0..3).all(|at| (want[at] - have[at]).abs() <= 0.15 * want[at].abs().max(1.0))
                };
                let is_compressed = fix.note().to_lowercase().contains("compress")
                    || fix.note().contains("clamp")
                    || fix.note().contains("negative");
                (is_compressed || want.iter().zip(&have).all(is_near))
                    .then_some(())
                    .ok_or_else(|| format!("it gives {have:?} for {want:?}"))
            }
            (Effect::Changes, _) if !fix.note().contains([':', ',', '(']) => {
                Err("it does not say what changes".into())
            }
            _ => Ok(()),
        }
    }
}

fn loses(fix: &Fix) -> bool {
    LOSSES.iter().any(|words| fix.note().contains(words))
}

struct Space {
    internals: Vec<u32>,
    pairs: Vec<[u32; 2]>,
    /// The pairs that some internal format takes on the origin.
    sound: Vec<[u32; 2]>,
}

/// One format of each kind, which stands for the others where the pixels make no sense in any.
const KINDS: [u32; 8] =
    [RGBA, RGB8, R32UI, RGBA16F, LUMINANCE, DEPTH_COMPONENT24, DEPTH24_STENCIL8, RGBA8I];

fn upload(internal: u32, [format, pixel_type]: [u32; 2], pixels: Value<'static>) -> Call<'static> {
    call(
        "glTexImage2D",
        &[TEXTURE_2D, 0, internal, SIZE[0], SIZE[1], 0, format, pixel_type],
        Some(pixels),
    )
}

static SPACE: LazyLock<Space> = LazyLock::new(|| {
    let tables = ORIGIN.tables();
    let internals = tables
        .internal_formats
        .rows()
        .iter()
        .map(|row| row.name)
        .chain([BGRA, BGRA8_EXT])
        .collect();
    let types = || tables.types.rows().iter().map(|row| row.name).chain([HALF_FLOAT_OES]);
    let formats = tables.formats.rows().iter().map(|row| row.name).chain([SRGB_ALPHA]);
    let pairs: Vec<_> = formats.flat_map(|format| types().map(move |own| [format, own])).collect();
    let gl = Context::new(&ORIGIN);
    let is_sound = |pair: &[u32; 2]| {
        KINDS
            .iter()
            .chain(&[STENCIL_INDEX8])
            .any(|own| !gl.judge(&upload(*own, *pair, Value::Null)).is_refused())
    };
    Space { internals, sound: pairs.iter().copied().filter(is_sound).collect(), pairs }
});

/// An upload with pixels, and one without that a sub-image then fills.
fn uploads(profile: &Profile, stride: usize, tally: &mut Tally) {
    let sound =
        SPACE.internals.iter().flat_map(|own| SPACE.sound.iter().map(move |pair| (*own, *pair)));
    let unsound = KINDS.iter().flat_map(|own| SPACE.pairs.iter().map(move |pair| (*own, *pair)));
    let start = Program::new(profile);
    for (seed, (internal, pair)) in (0..)
        .zip(sound.chain(unsound.filter(|(_, pair)| !SPACE.sound.contains(pair))))
        .step_by(stride)
    {
        let pixels = |pair: [u32; 2]| Value::Bytes(data(pair[1], seed).into());
        let mut program = start.clone();
        let has_pixels = !(seed / stride as u32).is_multiple_of(4);
        let first = upload(internal, pair, if has_pixels { pixels(pair) } else { Value::Null });
        if !has_pixels {
            start.clone().port(&start.target, upload(internal, pair, pixels(pair)), tally);
        }
        let Some(ported) =
            program.port(&start.target, first, tally).filter(|_| program.origin.is_some())
        else {
            continue;
        };
        // The pixels of the image, or any others.
        let later =
            if seed % 3 == 0 { SPACE.sound[seed as usize / 3 % SPACE.sound.len()] } else { pair };
        let size = if has_pixels { [2, 1] } else { SIZE };
        let part = call(
            "glTexSubImage2D",
            &[TEXTURE_2D, 0, 0, 0, size[0], size[1], later[0], later[1]],
            Some(pixels(later)),
        );
        if seed % 2 == 0 || !has_pixels {
            program.port(&ported, part, tally);
        }
    }
}

/// Each format that the profile renders to, filled and attached.
fn sources(profile: &Profile) -> Vec<Program> {
    if !profile.has_function("glBindFramebuffer") {
        let mut window = Program::new(profile);
        window.add(
            Call::new("glClearColor", [0.2, 0.4, 0.6, 0.8].map(Value::from).to_vec()).unwrap(),
        );
        window.add(call("glClear", &[COLOR_BUFFER_BIT], None));
        return vec![Program::new(profile), window];
    }
    let rows = profile.tables().internal_formats.rows().iter();
    let filled = rows.filter(|row| row.texel.bits[6..] == [0, 0]).filter_map(|row| {
        let mut program = Program::new(profile);
        program.add(call("glGenTextures", &[1], Some(Value::List(vec![2.into()]))));
        program.add(call("glBindTexture", &[TEXTURE_2D, 2], None));
        let mut uploads = SPACE
            .sound
            .iter()
            .filter(|pair| pair[0] == row.base || row.integer)
            .map(|pair| upload(row.name, *pair, Value::Bytes(data(pair[1], row.name).into())));
        let is_plain = |own: &Call| {
            ![BYTE, SHORT, INT].contains(&(own.arguments()[7].as_int().unwrap() as u32))
                || row.integer
        };
        program.add(uploads.find(|own| !program.target.judge(own).is_refused() && is_plain(own))?);
        program.add(call("glGenFramebuffers", &[1], Some(Value::List(vec![1.into()]))));
        program.add(call("glBindFramebuffer", &[FRAMEBUFFER, 1], None));
        program.add(call(
            "glFramebufferTexture2D",
            &[FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, 2, 0],
            None,
        ));
        program.add(call("glBindTexture", &[TEXTURE_2D, 1], None));
        let (status, _) = program.add(call("glCheckFramebufferStatus", &[FRAMEBUFFER], None));
        let is_sure = !profile
            .tables()
            .sets()
            .any(|(set, enums)| set.name() == "optional-renderable" && enums.contains(&row.name));
        (status.is_clean() && is_sure).then_some(program)
    });
    filled.collect()
}

fn copies_and_reads(profile: &Profile, stride: usize, tally: &mut Tally) {
    let copies = SPACE.internals.iter().map(|own| {
        call("glCopyTexImage2D", &[TEXTURE_2D, 0, *own, 0, 0, SIZE[0], SIZE[1], 0], None)
    });
    let read = |[format, own]: &[u32; 2]| {
        call("glReadPixels", &[0, 0, SIZE[0], SIZE[1], *format, *own], Some(Value::Zeroed(128)))
    };
    let (calls, sources) =
        (Vec::from_iter(copies.chain(SPACE.sound.iter().map(read))), sources(profile));
    assert!(sources.len() >= 2, "{profile:?}");
    for (start, call) in
        sources.iter().flat_map(|start| calls.iter().map(move |call| (start, call))).step_by(stride)
    {
        start.clone().port(&start.target, call.clone(), tally);
    }
}

/// Tries one call in each `stride` on the GLES, WebGL and core profiles.
fn hold_fixes(stride: usize) {
    let is_target = |own: &&Profile| own.is_core() || own.api() != glverdict::Api::Gl;
    let mut profiles = Vec::from_iter(Profile::built_in().iter().filter(is_target));
    // A version with the formats and the rules for them of the one before has its fixes too.
    profiles.dedup_by_key(|own| {
        let (tables, topics) = (
            own.tables(),
            [Topic::TexImage, Topic::TexSubImage, Topic::CopyTexImage, Topic::ReadPixels],
        );
        let rules = topics.map(|topic| {
            Vec::from_iter(Rule::all().map(|rule| tables.rules.get(topic, rule).is_some()))
        });
        let internal = Vec::from_iter(
            tables.internal_formats.rows().iter().map(|row| (row.name, row.image, row.renderable)),
        );
        (own.api(), rules, internal, tables.formats.rows().len(), tables.signed_rule)
    });
    println!("{profiles:?}");
    let work = |half: usize| {
        let mut tally = Tally::default();
        for profile in profiles.iter().skip(half).step_by(2) {
            uploads(profile, stride, &mut tally);
            copies_and_reads(profile, stride, &mut tally);
        }
        tally
    };
    let tallies = std::thread::scope(|scope| {
        [0, 1].map(|half| scope.spawn(move || work(half))).map(|own| own.join().unwrap())
    });
    let failures = Vec::from_iter(tallies.iter().flat_map(|own| &own.failures));
    let shown = Vec::from_iter(
        failures.iter().step_by(failures.len().div_ceil(12).max(1)).map(|own| own.as_str()),
    );
    assert!(failures.is_empty(), "{} fixes fail, such as:\n\n{}", failures.len(), shown.join("\n"));
    for effect in [Effect::Same, Effect::Convert, Effect::Changes, Effect::Needs] {
        let count: usize = tallies.iter().filter_map(|own| own.held.get(&effect)).sum();
        println!("{effect}: {count} fixes held");
        assert!(count * stride > 5000, "only {count} fixes have the effect {effect}");
    }
}

#[test]
fn a_narrower_format_does_not_keep_signed_integers_of_one_channel() {
    let gl = Context::new(&Profile::named("gl-3.1").unwrap());
    let pixels = Value::Bytes(512_i32.to_ne_bytes().repeat(6).into());
    let verdict = gl.judge(&upload(RGB10_A2UI, [RED_INTEGER, INT], pixels));
    let is_narrower = |fix: &Fix| fix.script().contains("GL_RGBA8UI");
    assert!(verdict.is_refused());
    assert!(!verdict.fixes().iter().any(|fix| fix.effect() == Effect::Same && is_narrower(fix)));
}

#[test]
fn a_sample_of_fixes_have_their_effects() {
    hold_fixes(97);
}

#[test]
#[ignore = "takes minutes"]
fn all_fixes_have_their_effects() {
    hold_fixes(std::env::var("FIXES_STRIDE").map_or(1, |own| own.parse().unwrap()));
}
