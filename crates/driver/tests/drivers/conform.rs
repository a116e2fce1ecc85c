//! Mesa and ANGLE against their baselines, and against the page of their faults.
//!
//! With `UPDATE_BASELINES=1`, each baseline is written anew from a whole run.

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::{env, fs};

use glverdict::Profile;
use glverdict_driver::conform::{Baseline, Kind, Lockstep, Report, Suite};
use glverdict_driver::{Device, testing};

use crate::calls;

/// An excuse that grows too wide would leave `conform` with nothing to find.
const MOST_PERCENT_UNJUDGED: u64 = 10;

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn open(driver: &str, profile: &str) -> Device {
    let mut child = testing::child();
    child.stderr(Stdio::null());
    let library = (driver == "angle").then(testing::angle);
    Device::open(child, library.as_deref(), &Profile::named(profile).unwrap()).unwrap()
}

fn held(driver: &str, profile: &str, shard: &str) -> Report {
    let mut device = open(driver, profile);
    let path = in_crate(&format!("baselines/{driver}-{profile}.txt"));
    if env::var_os("UPDATE_BASELINES").is_some() {
        let report = Suite::new().run(&mut device, |_, _| {}).unwrap();
        fs::write(&path, format!("# {}\n{}", device.info().version, Baseline::of(&report)))
            .unwrap();
    }
    let baseline = Baseline::parse(&fs::read(path).unwrap()).unwrap();
    // Any change to a profile deals the random sequences anew, and they would meet rare faults.
    let suite = Suite::new().sequences(0).jobs(1).baseline(baseline).shard(shard.parse().unwrap());
    let report = suite.run(&mut device, |_, _| {}).unwrap();
    let new =
        report.new_departures().map(|it| format!("{}\n{}\n{}", it.cause, it.message, it.script));
    let new: Vec<_> = new.collect();
    assert!(new.is_empty(), "read these against the specification:\n\n{}", new.join("\n"));
    assert!(report.cases > 10_000 && !report.departures.is_empty());
    let unjudged: u64 = report.not_judged.values().sum();
    println!("{driver} {profile}: {unjudged} of {} cases are not judged", report.cases);
    assert!(unjudged * 100 < report.cases * MOST_PERCENT_UNJUDGED, "{:#?}", report.not_judged);
    // A cause that is only a kind would make its baseline line cover every departure of that kind.
    assert!(report.departures.iter().all(|own| own.cause.contains(' ')));
    report
}

#[track_caller]
fn assert_found(report: &Report, kind: Kind, parts: &[&str]) {
    let mut departures = report.departures.iter().filter(|departure| departure.kind == kind);
    assert!(departures.any(|it| parts.iter().all(|part| it.script.contains(part))), "{parts:?}");
}

#[test]
#[ignore = "needs Mesa 22.3"]
fn baseline_of_mesa_core_with_its_three_known_faults() {
    let report = held("mesa", "gl-4.5-core", "1/1");
    assert_found(&report, Kind::Crash, &["glReadBuffer(GL_NONE)", "glCopyTexImage2D"]);
    assert_found(&report, Kind::WrongTexels, &["GL_UNPACK_SWAP_BYTES", "GL_UNPACK_SKIP_ROWS"]);
    assert_found(&report, Kind::InvalidAccepted, &["0, GL_LUMINANCE, GL_UNSIGNED_BYTE"]);
}

#[test]
#[ignore = "needs Mesa 22.3"]
fn baselines_of_mesa() {
    held("mesa", "gl-4.5-compat", "1/8");
    held("mesa", "gles-3.2", "1/4");
    held("mesa", "gles-1.1", "1/1");
}

#[test]
#[ignore = "needs ANGLE"]
fn baseline_of_angle_with_its_known_fault() {
    let report = held("angle", "gles-3.0", "1/1");
    assert_found(&report, Kind::InvalidAccepted, &["GL_DEPTH_COMPONENT32", "GL_UNSIGNED_INT_24_8"]);
}

#[test]
#[ignore = "needs ANGLE"]
fn baselines_of_angle() {
    held("angle", "gles-3.1", "1/3");
    held("angle", "webgl-1", "1/1");
    held("angle", "webgl-2", "1/3");
}

#[test]
#[ignore = "needs Mesa 22.3"]
fn a_wrong_error_code_in_a_profile_is_not_excused() {
    let rules = ["level-negative", "size-exceeds-limit", "samples-exceed-limit"];
    let rows = rules.map(|rule| format!("{rule} = {{ error = \"GL_STACK_OVERFLOW\" }}\n")).concat();
    let planted =
        Profile::from_toml(&format!("name = \"planted\"\nextends = \"gles-3.2\"\n[rules]\n{rows}"))
            .unwrap();
    let mut child = testing::child();
    child.stderr(Stdio::null());
    let mut device = Device::open(child, None, &planted).unwrap();
    let suite = Suite::new().sequences(0).shard("1/3".parse().unwrap());
    let report = suite.run(&mut device, |_, _| {}).unwrap();
    for rule in rules {
        assert!(
            report
                .departures
                .iter()
                .any(|own| own.kind == Kind::OtherError && own.cause.contains(rule)),
            "{rule}"
        );
    }
}

#[test]
#[ignore = "needs Mesa"]
fn mesa_is_not_accused_of_what_its_own_version_allows() {
    let mut lockstep = Lockstep::new(open("mesa", "gl-2.1")).unwrap();
    let depth_in_a_cube = "glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_DEPTH_COMPONENT,
        1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, NULL)";
    let comparison = lockstep.call(&calls(depth_in_a_cube)[0]).unwrap();
    assert_eq!((comparison.outcome.error(), comparison.departure), (Some(0), None));
    assert!(comparison.note.unwrap().contains("later version"));
}

#[test]
#[ignore = "needs Mesa 22.3 and ANGLE"]
fn each_documented_fault_shows_in_its_last_call() {
    testing::child();
    let page = fs::read_to_string(in_crate("../../docs/driver-faults.md")).unwrap();
    let (mesa, angle) = page.split_once("\n## ANGLE").unwrap();
    for (driver, part) in [("mesa", mesa), ("angle", angle)] {
        let blocks = part.split("```gl\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        // Waiting for a hang would take longer than all the rest.
        let scripts: Vec<_> = blocks.filter(|script| !script.contains("never returns")).collect();
        assert!(scripts.len() > 5);
        for script in scripts {
            let profile = script.lines().next().unwrap().strip_prefix("@profile ").unwrap();
            let mut lockstep = Lockstep::new(open(driver, profile)).unwrap();
            let each = calls(script).into_iter().map(|call| lockstep.call(&call).unwrap());
            let departs: Vec<_> = each.map(|comparison| comparison.departure.is_some()).collect();
            assert_eq!(departs.iter().position(|it| *it), Some(departs.len() - 1), "{script}");
        }
    }
}
