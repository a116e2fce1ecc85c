//! Seeded images go through the engine and a driver, and must come back the same to within one
//! step of the format that held them.

mod cases;
mod data;

use glverdict::{Answer, Context, Profile};
use glverdict_driver::{Isolated, Output, testing};
use glverdict_pixels::{Kind, TexelFormat};

use self::cases::Cases;
use crate::pair::{Pair, calls};

/// How far two values may lie apart: `absolute`, plus `relative` times their pixel's largest.
#[derive(Clone, Copy, Debug, Default)]
struct Step {
    absolute: f64,
    relative: f64,
}

impl Step {
    fn of_bits(bits: u8) -> Self {
        // Both sides convert through 32-bit floats, so the finest step is theirs.
        Self { absolute: 1.0 / (2f64.powi(bits.min(22).into()) - 1.0), relative: 0.0 }
    }

    fn of_mantissa(bits: u8) -> Self {
        let relative = 0.5f64.powi(bits.into());
        Self { absolute: relative / 16384.0, relative }
    }

    /// One step of each of the four components that a texel is read back as.
    fn of(texel: &TexelFormat) -> [Self; 4] {
        let [red, green, blue, alpha, luminance, intensity, depth, _] = texel.bits;
        let first = red | luminance | intensity | depth;
        let bits = if depth > 0 { [depth; 4] } else { [first, green, blue, alpha] };
        bits.map(|bits| match (texel.kind, bits) {
            (Kind::Int | Kind::Uint, _) | (_, 0) => Self::default(),
            (Kind::Float, _) if texel.shared > 0 => Self::of_mantissa(bits - 1),
            (Kind::Float, 32) => Self::of_bits(bits).and(Self::of_mantissa(22)),
            (Kind::Float, 16) => Self::of_mantissa(10),
            (Kind::Float, _) => Self::of_mantissa(bits - 5),
            (Kind::Snorm, _) => Self::of_bits(bits - 1),
            (Kind::Unorm, _) => Self::of_bits(bits),
        })
    }

    fn and(self, other: Self) -> Self {
        Self { absolute: self.absolute + other.absolute, relative: self.relative + other.relative }
    }
}

/// A script whose last call reads texels back.
struct Case {
    script: String,
    /// The size of each value that is read, and how its bytes become a number.
    element: (usize, fn(&[u8]) -> f64),
    steps: [Step; 4],
}

impl Case {
    fn difference(&self, ours: &[u8], theirs: &[u8]) -> Option<String> {
        let (size, number) = self.element;
        let numbers = |bytes: &[u8]| bytes.chunks(size).map(number).collect::<Vec<_>>();
        let (ours, theirs) = (numbers(ours), numbers(theirs));
        ours.chunks(4).zip(theirs.chunks(4)).enumerate().find_map(|(index, (ours, theirs))| {
            let largest = ours.iter().fold(0f64, |most, value| most.max(value.abs()));
            let is_near = |((a, b), step): ((&f64, &f64), Step)| {
                // Each side has rounded its step to a 32-bit float.
                let rounding = f64::from(f32::EPSILON) * largest.min(1.0);
                a == b
                    || (a - b).abs() <= (step.absolute + step.relative * largest) * 1.001 + rounding
            };
            let same = ours.iter().zip(theirs).zip(self.steps).all(is_near);
            (!same).then(|| format!("at {index} we give {ours:?} and the driver {theirs:?}"))
        })
    }
}

/// Runs each case on both sides, from the pixel-store state that the one before left.
fn compare(profile: &Profile, driver: &mut Isolated, cases: &[Case]) -> Vec<String> {
    assert!(!cases.is_empty());
    let scripts: Vec<_> = cases.iter().map(|case| calls(&case.script)).collect();
    let mut outcomes = driver.run_fresh(&scripts.concat()).unwrap().into_iter();
    let mut gl = Context::new(profile);
    let differences = cases.iter().zip(&scripts).filter_map(|(case, script)| {
        let mut last = None;
        for (call, outcome) in script.iter().zip(outcomes.by_ref()) {
            let verdict = gl.call(call);
            assert!(!verdict.is_refused(), "{call}\n{verdict}");
            assert_eq!(outcome.error(), Some(0), "{call}: {outcome:?}");
            last = verdict.answer().zip(outcome.answer().unwrap().result.clone());
        }
        let Some((Answer::Bytes(ours), Output::Bytes(theirs))) = last else {
            panic!("nothing is read back by\n{}", case.script)
        };
        Some(format!("{}\n{}", case.difference(&ours, &theirs)?, case.script))
    });
    differences.collect()
}

fn check<'a>(Pair { profile, driver }: &'a mut Pair, groups: &[fn(&mut Cases<'a>)]) {
    let mut differences = Vec::new();
    for (seed, group) in (1..).zip(groups) {
        let mut cases = Cases::new(profile, seed);
        group(&mut cases);
        println!("group {seed}: {} cases", cases.all.len());
        differences.extend(compare(profile, driver, &cases.all));
    }
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n\n"));
}

#[test]
#[ignore = "needs Mesa"]
fn mesa_stores_the_same_texels() {
    let groups = [
        Cases::uploads,
        Cases::sub_images,
        Cases::copies,
        Cases::mipmaps,
        Cases::packing,
        Cases::color_transfer,
        Cases::index_transfer,
        Cases::blocks,
        Cases::layers,
        Cases::depth_copies,
    ];
    check(&mut Pair::open(testing::child(), "gl-4.5-compat"), &groups);
}

#[test]
#[ignore = "needs ANGLE"]
fn angle_stores_the_same_texels() {
    let name = "gles-3.0+EXT_color_buffer_float+OES_texture_float_linear";
    let groups = [Cases::uploads, Cases::sub_images, Cases::copies, Cases::mipmaps];
    check(&mut Pair::open(testing::child(), name), &groups);
}
