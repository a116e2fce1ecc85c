//! How two profiles differ on one script or recording.

use std::collections::BTreeMap;
use std::fmt;

use glverdict::registry::Named;
use glverdict::{Fix, Options, Profile, Status, Texel, TextureImage, Verdict};
use glverdict_script::{Replay, Statement};

use super::cause::{answers_differ, ending};
use super::{Kind, Outcome};
use crate::words;

/// Runs a script on two profiles side by side.
///
/// ```
/// use glverdict::Profile;
/// use glverdict_compare::diff::ScriptDiff;
/// use glverdict_script::Reader;
///
/// let mut diff = ScriptDiff::new(&Profile::named("gl-4.6")?, &Profile::named("gles-3.0")?);
/// for statement in Reader::new(&b"glPixelStorei(GL_UNPACK_SWAP_BYTES, 1)"[..]) {
///     let difference = diff.add(&statement?).unwrap();
///     assert_eq!(difference.outcomes()[1].text(), "GL_INVALID_ENUM");
/// }
/// assert!(diff.images().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct ScriptDiff {
    replays: [Replay; 2],
    not_compared: u64,
}

/// A call that two profiles answer differently.
#[derive(Clone, Debug)]
pub struct CallDifference {
    kind: Kind,
    outcomes: [Outcome; 2],
    verdicts: [Verdict; 2],
}

/// An image that is not the same on two profiles. It displays as a sentence that says how.
#[derive(Clone, Debug, PartialEq)]
pub struct ImageDifference {
    place: Place,
    what: String,
    sides: [String; 2],
}

/// A share group, and an image's texture, target and level.
type Place = (usize, u32, u32, u32);

impl ScriptDiff {
    /// Each profile gets new contexts with the default options.
    pub fn new(a: &Profile, b: &Profile) -> Self {
        let replays = [a, b].map(|profile| Replay::new(profile, &Options::new()));
        Self { replays, not_compared: 0 }
    }

    /// Follows a statement on both profiles, and tells if they answer it differently. A call that
    /// either has no verdict on is no difference, and neither is a read of undefined texels.
    pub fn add(&mut self, statement: &Statement) -> Option<CallDifference> {
        let [one, other] = self.replays.each_mut().map(|replay| replay.judge(statement));
        let (verdicts, call) = ([one?, other?], statement.call()?);
        // A function that only one profile has is a difference, even if the other cannot judge it.
        let has = |status| verdicts.iter().any(|verdict| verdict.status() == status);
        let is_judged = !has(Status::Skipped) || has(Status::Unavailable);
        self.not_compared += u64::from(!is_judged);
        let differ = ending(&verdicts[0]) != ending(&verdicts[1]) || answers_differ(&verdicts);
        (is_judged && differ).then(|| {
            let kind = Kind::of(&verdicts);
            let broken = verdicts.iter().flat_map(Verdict::violations).next();
            let rule = broken.map(|violation| violation.cause_rule());
            let outcomes = verdicts.each_ref().map(|own| Outcome::new(own, call, kind, rule));
            CallDifference { kind, outcomes, verdicts }
        })
    }

    /// How many calls so far were not compared, because a profile that has their function does not
    /// model it.
    pub fn not_compared(&self) -> u64 {
        self.not_compared
    }

    /// The texture images that differ now: in whether they exist, in size, or in their texels as
    /// a shader sees them. Texels are compared only where both images are wholly defined.
    pub fn images(&self) -> Vec<ImageDifference> {
        let mut all: BTreeMap<Place, [Option<TextureImage>; 2]> = BTreeMap::new();
        for (side, replay) in self.replays.iter().enumerate() {
            for (group, gl) in replay.contexts().enumerate() {
                for image in gl.images() {
                    let place = (group, image.texture(), image.target(), image.level());
                    all.entry(place).or_default()[side] = Some(image);
                }
            }
        }
        all.into_iter().filter_map(|(place, images)| ImageDifference::find(place, images)).collect()
    }
}

impl CallDifference {
    /// How they differ.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// What each profile makes of the call.
    pub fn outcomes(&self) -> &[Outcome; 2] {
        &self.outcomes
    }

    /// What to do in place of the call: on the second profile, unless only the first refuses it. None
    /// if both accept it.
    pub fn fixes(&self) -> Vec<Fix> {
        let side = self.verdicts.iter().rposition(Verdict::is_refused);
        side.map(|side| self.verdicts[side].fixes_from(self.verdicts[1 - side].profile()))
            .unwrap_or_default()
    }

    /// Each profile's whole verdict.
    pub fn verdicts(&self) -> &[Verdict; 2] {
        &self.verdicts
    }
}

fn described(image: Option<TextureImage>) -> String {
    image.map_or("no image".into(), |image| {
        let [width, height, depth] = image.size();
        let depth = if depth > 1 { format!("x{depth}") } else { String::new() };
        format!("{width}x{height}{depth} {}", Named(image.stored_format()))
    })
}

fn are_equal(one: Option<Texel>, other: Option<Texel>) -> bool {
    let (Some(Texel::Float(one)), Some(Texel::Float(other))) = (one, other) else {
        return one == other;
    };
    one.into_iter().zip(other).all(|(one, other)| one == other || one.is_nan() && other.is_nan())
}

impl ImageDifference {
    fn find(place: Place, images: [Option<TextureImage>; 2]) -> Option<Self> {
        let unlike =
            |what: &str| Some(Self { place, what: what.into(), sides: images.map(described) });
        let [Some(one), Some(other)] = images else { return unlike("only one profile has it") };
        if one.size() != other.size() {
            return unlike("its sizes differ");
        }
        match [one.doubt(), other.doubt()] {
            [None, None] => Self::in_texels(place, [one, other]),
            [Some(_), Some(_)] => None,
            doubts => {
                let sides = doubts.map(|doubt| doubt.unwrap_or_else(|| "defined".into()));
                Some(Self { place, what: "its texels are known on only one profile".into(), sides })
            }
        }
    }

    fn in_texels(place: Place, images: [TextureImage; 2]) -> Option<Self> {
        let [width, height, depth] = images[0].size();
        let rows = (0..depth).flat_map(|z| (0..height).map(move |y| (y, z)));
        let all = rows.flat_map(|(y, z)| (0..width).map(move |x| (x, y, z)));
        let mut odd =
            all.filter(|&(x, y, z)| !are_equal(images[0].texel(x, y, z), images[1].texel(x, y, z)));
        let (x, y, z) = odd.next()?;
        let total = u64::from(width) * u64::from(height) * u64::from(depth);
        let at = if depth > 1 { format!("({x}, {y}, {z})") } else { format!("({x}, {y})") };
        let count = 1 + odd.count();
        let verb = if count == 1 { "differs" } else { "differ" };
        let what = format!("{count} of its {total} texels {verb}, first at {at}");
        let sides = images.map(|image| image.texel(x, y, z).map(words::texel).unwrap_or_default());
        Some(Self { place, what, sides })
    }

    /// The name of its texture, or zero for a default texture.
    pub fn texture(&self) -> u32 {
        self.place.1
    }

    /// The target that names it.
    pub fn target(&self) -> u32 {
        self.place.2
    }

    /// Its mipmap level.
    pub fn level(&self) -> u32 {
        self.place.3
    }

    /// What each profile has, in words: the first texel that differs, or the image's size and format.
    pub fn sides(&self) -> [&str; 2] {
        self.sides.each_ref().map(String::as_str)
    }
}

impl fmt::Display for ImageDifference {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (group, texture, target, level) = self.place;
        write!(out, "texture {texture}, {} level {level}", Named(target))?;
        if group > 0 {
            write!(out, " (share group {})", group + 1)?;
        }
        write!(out, ": {}", self.what)
    }
}
