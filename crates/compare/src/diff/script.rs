//! How two profiles differ on one script or recording.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use glverdict::registry::Named;
use glverdict::{Context, Fix, Options, Profile, Status, Texel, TextureImage, Verdict};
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
    /// How the images that a recording has deleted differed then.
    gone: Images,
}

/// The outcome of comparing some images.
#[derive(Clone, Debug, Default)]
struct Images {
    differences: Vec<ImageDifference>,
    /// How many have texels without a sure value on both profiles.
    not_compared: u64,
}

impl Images {
    /// Compares each profile's images, which come with their share groups.
    fn add(&mut self, sides: [Vec<(u64, TextureImage)>; 2], is_deleted: bool) {
        let mut all: BTreeMap<Place, [Option<TextureImage>; 2]> = BTreeMap::new();
        for (side, images) in sides.into_iter().enumerate() {
            for (group, image) in images {
                let place = (group, image.texture(), image.target(), image.level());
                all.entry(place).or_default()[side] = Some(image);
            }
        }
        for (place, images) in all {
            let is_doubtful =
                |image: &Option<TextureImage>| image.is_some_and(|own| own.doubt().is_some());
            match ImageDifference::find(place, images) {
                Some(found) => self.differences.push(ImageDifference { is_deleted, ..found }),
                None => self.not_compared += u64::from(images.iter().all(is_doubtful)),
            }
        }
    }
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
    is_deleted: bool,
}

/// A share group, and an image's texture, target and level.
type Place = (u64, u32, u32, u32);

impl ScriptDiff {
    /// Each profile gets new contexts with the default options.
    pub fn new(a: &Profile, b: &Profile) -> Self {
        Self::between([a, b].map(|profile| Replay::new(profile, &Options::new())))
    }

    /// Compares two replays that have not begun, one of which may be [`Replay::recorded`].
    pub fn between(mut replays: [Replay; 2]) -> Self {
        replays.iter_mut().for_each(|replay| _ = replay.take_retired());
        Self { replays, not_compared: 0, gone: Images::default() }
    }

    /// Gives a statement to both replays. A program deletes its textures before it ends, so those of
    /// a recording are compared as they go.
    fn judge(&mut self, statement: &Statement) -> [Option<Verdict>; 2] {
        if statement.is_recorded() {
            self.gone
                .add(self.replays.each_ref().map(|own| own.images_deleted_by(statement)), true);
        }
        let verdicts = self.replays.each_mut().map(|replay| replay.judge(statement));
        let retired = self.replays.each_mut().map(Replay::take_retired);
        let images =
            retired.each_ref().map(|all| images_of(all.iter().map(|(group, gl)| (*group, gl))));
        self.gone.add(images, true);
        verdicts
    }

    /// Follows a statement on both profiles, and tells if they answer it differently. A call that
    /// either has no verdict on is no difference, and neither is a read of undefined texels.
    pub fn add(&mut self, statement: &Statement) -> Option<CallDifference> {
        let [one, other] = self.judge(statement);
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
    /// a shader sees them. Texels are compared only where both images are wholly defined. The images
    /// that a recording has deleted come first, as they were then.
    pub fn images(&self) -> Vec<ImageDifference> {
        self.compare_images().0
    }

    /// The same, and how many images were not compared, since neither profile knows their texels.
    pub fn compare_images(&self) -> (Vec<ImageDifference>, u64) {
        let mut all = self.gone.clone();
        all.add(self.replays.each_ref().map(|replay| images_of(replay.groups())), false);
        // Toolkits make and destroy contexts of their own, which a reader does not count.
        let groups = BTreeSet::from_iter(all.differences.iter().map(|own| own.place.0));
        for difference in &mut all.differences {
            difference.place.0 = groups.range(..difference.place.0).count() as u64;
        }
        (all.differences, all.not_compared)
    }
}

fn images_of<'a>(groups: impl Iterator<Item = (u64, &'a Context)>) -> Vec<(u64, TextureImage<'a>)> {
    groups
        .flat_map(|(group, gl)| gl.images().into_iter().map(move |image| (group, image)))
        .collect()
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
    fn new(place: Place, what: &str, sides: [String; 2]) -> Option<Self> {
        Some(Self { place, what: what.into(), sides, is_deleted: false })
    }

    fn find(place: Place, images: [Option<TextureImage>; 2]) -> Option<Self> {
        let unlike = |what| Self::new(place, what, images.map(described));
        let [Some(one), Some(other)] = images else { return unlike("only one profile has it") };
        if one.size() != other.size() {
            return unlike("its sizes differ");
        }
        match [one.doubt(), other.doubt()] {
            [None, None] => Self::in_texels(place, [one, other]),
            [Some(_), Some(_)] => None,
            doubts => {
                let sides = doubts.map(|doubt| doubt.unwrap_or_else(|| "defined".into()));
                Self::new(place, "its texels are known on only one profile", sides)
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
        Self::new(place, &what, sides)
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
        write!(out, "{}: {}", if self.is_deleted { ", when it was deleted" } else { "" }, self.what)
    }
}
