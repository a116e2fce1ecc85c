//! Every internal format × format × type in `glTexImage2D`.

use std::collections::BTreeSet;

use glverdict::consts::*;
use glverdict::registry::Named;
use glverdict::tables::Tables;
use glverdict::{Call, Context, Profile, Value};
use glverdict_driver::testing;

use crate::pair::Pair;

type Triple = [u32; 3];

/// Where a driver departs from the text: the reason, and the triples that it covers.
type Departure = (&'static str, fn(Triple) -> bool);

/// The constants that either profile has in one place, and one that is no constant.
fn constants(profiles: [&Profile; 2], of: fn(&Tables) -> Vec<u32>) -> BTreeSet<u32> {
    profiles.iter().flat_map(|profile| of(profile.tables())).chain([0x1234]).collect()
}

fn upload([internal, format, kind]: Triple) -> Call<'static> {
    let numbers = [TEXTURE_2D, 0, internal, 4, 4, 0, format, kind].map(Value::from);
    Call::new("glTexImage2D", numbers.into_iter().chain([Value::Null]).collect()).unwrap()
}

/// Checks that each of the driver's answers `agrees` with an allowed one. Gives how many it accepts.
fn compare(mut pair: Pair, agrees: fn(u32, u32) -> bool, departures: &[Departure]) -> usize {
    let profiles = [&pair.profile, &Profile::named("gl-4.6-compat").unwrap()];
    let internals =
        constants(profiles, |t| t.internal_formats.rows().iter().map(|r| r.name).collect());
    let formats = constants(profiles, |t| t.formats.rows().iter().map(|r| r.name).collect());
    let types = constants(profiles, |t| t.types.rows().iter().map(|r| r.name).collect());
    let pixels: Vec<_> = formats.iter().flat_map(|f| types.iter().map(|t| (*f, *t))).collect();
    let triples: Vec<Triple> =
        internals.iter().flat_map(|i| pixels.iter().map(|(f, t)| [*i, *f, *t])).collect();
    let uploads: Vec<_> = triples.iter().copied().map(upload).collect();
    let outcomes = pair.driver.sweep(&[], &uploads).unwrap();

    let mut gl = Context::new(&pair.profile);
    let (mut accepted, mut unexplained, mut seen) = (0, Vec::new(), BTreeSet::new());
    for ((triple, call), outcome) in triples.into_iter().zip(&uploads).zip(outcomes) {
        let (allowed, answer) = (gl.call(call).allowed(), outcome.error().unwrap());
        if allowed.into_iter().any(|error| agrees(error, answer)) {
            accepted += usize::from(answer == NO_ERROR);
        } else if let Some((reason, _)) = departures.iter().find(|(_, covers)| covers(triple)) {
            seen.insert(reason);
        } else {
            unexplained.push(format!("{:?}: {:?}", triple.map(|n| Named(n).to_string()), outcome));
        }
    }
    assert!(unexplained.is_empty(), "{}", unexplained.join("\n"));
    assert_eq!(seen, departures.iter().map(|(reason, _)| reason).collect());
    accepted
}

#[test]
#[ignore = "needs ANGLE"]
fn angle_takes_the_same_triples_on_gles_3_0() {
    let departures: [Departure; 1] =
        [("takes a format that is in no table of section 3.7.2", |triple| {
            triple == [DEPTH_COMPONENT32, DEPTH_COMPONENT, UNSIGNED_INT_24_8]
        })];
    // Tables 3.2 and 3.3 hold 75, and the extensions that ANGLE cannot turn off add the rest.
    assert!(
        compare(
            Pair::open(testing::child(), "gles-3.0"),
            |ours, theirs| ours == theirs,
            &departures
        ) >= 75
    );
}

#[test]
#[ignore = "needs Mesa"]
fn mesa_takes_the_same_triples_on_gl_4_5_compat() {
    let departures: [Departure; 1] =
        [("refuses ETC2 and EAC, which section 8.5 takes until 4.6", |[internal, ..]| {
            (COMPRESSED_R11_EAC..=COMPRESSED_SRGB8_ALPHA8_ETC2_EAC).contains(&internal)
        })];
    // Mesa gives the codes of older versions for some refusals, which `conform` lists.
    let agrees = |ours, theirs| (ours == NO_ERROR) == (theirs == NO_ERROR);
    assert!(compare(Pair::open(testing::child(), "gl-4.5-compat"), agrees, &departures) > 10_000);
}
