//! Every rule has an example that breaks it, a citation, and a diagnostic that has been read.

use std::fmt::Write;

use glverdict::{Context, Profile, RuleDoc, Verdict};
use glverdict_script::{Action, Reader, options_of_example};

/// The verdict on the last call of a rule's example. The calls before it must pass.
fn last_verdict(rule: RuleDoc) -> Verdict {
    let (mut gl, mut last) = (None::<Context>, None::<Verdict>);
    for statement in Reader::new(rule.example().as_bytes()).map(Result::unwrap) {
        match (statement.action(), &mut gl) {
            (Action::Profile(name), _) => {
                // A shared profile remembers its extensions, which each help asks for.
                let named = Profile::named(name).unwrap();
                let shared = Profile::built_in().iter().find(|own| own.name() == named.name());
                gl = Some(Context::with_options(
                    shared.unwrap_or(&named),
                    &options_of_example(rule.example()),
                ))
            }
            (Action::Limit { name, value, .. }, Some(gl)) => {
                *gl = Context::new(&gl.profile().with_limit(name, *value).unwrap());
            }
            (Action::Call(call), Some(gl)) => {
                gl.set_line(statement.source().line() as u64);
                let before = last.replace(gl.call(call)).filter(Verdict::is_refused);
                assert!(before.is_none(), "in the example of {}: {before:?}", rule.id());
            }
            (Action::Event(_), Some(_)) => {}
            (other, _) => panic!("the example of {} has {other:?}", rule.id()),
        }
    }
    last.unwrap_or_else(|| panic!("{} has no example", rule.id()))
}

fn citation(rule: RuleDoc) -> Option<String> {
    let verdict = last_verdict(rule);
    let mut findings = verdict.violations().into_iter().chain(verdict.warnings());
    Some(findings.find(|one| one.rule() == rule.id() || one.cause() == Some(rule.id()))?.spec())
}

#[test]
fn every_rule_is_broken_by_its_example_and_cites_a_place() {
    let names_place =
        |text: &String| ["§", "GL_", "WEBGL_", " page"].iter().any(|mark| text.contains(mark));
    let lacking = RuleDoc::all().map(|rule| (rule, citation(rule)));
    let lacking = lacking.filter(|(_, citation)| !citation.as_ref().is_some_and(names_place));
    let lacking: Vec<_> =
        lacking.map(|(rule, _)| format!("{}:\n{}", rule.id(), last_verdict(rule))).collect();
    assert!(lacking.is_empty(), "{}", lacking.join("\n"));
}

#[test]
fn diagnostics_of_every_rule() {
    let mut text = String::new();
    for rule in RuleDoc::all() {
        let call = rule.example().lines().last().unwrap();
        writeln!(text, "# {}\n{call}\n{}\n", rule.id(), last_verdict(rule)).unwrap();
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!("rule-diagnostics", text));
}
