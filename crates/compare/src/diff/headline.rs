//! States in one line how two profiles differ for a cause.

use glverdict::registry::{Named, enum_value};
use glverdict::tables::Rule;
use glverdict::text::join;
use glverdict::{ErrorName, Profile, RuleDoc};

use super::cause::{Grade, Phase, Side, What};
use super::grouping::{Heading, Key};
use super::scope::{Scope, used};
use super::survey::Example;

/// The most names that a headline lists.
const FEW: usize = 3;

/// The first sentence of what a rule requires.
fn requirement(rule: Rule) -> &'static str {
    let about = RuleDoc::named(rule.id()).map_or("", RuleDoc::about);
    about.split_once(". ").map_or(about, |(first, _)| first).trim_end_matches('.')
}

/// A difference in words that follow a profile's name, as a sentence about the profile that has it.
pub(super) fn of_side(profiles: [&Profile; 2], side: Side, difference: &str) -> String {
    match side {
        0 => format!("Unlike {}, {} {difference}", profiles[1].title(), profiles[0].title()),
        _ => format!("{} {difference}", profiles[1].title()),
    }
}

/// That one side enforces a rule. `formats` says which ones it concerns, if it is parted by them.
pub(super) fn of_rule(
    profiles: [&Profile; 2],
    side: Side,
    rule: Rule,
    formats: Option<&str>,
) -> String {
    match RuleDoc::named(rule.id()).and_then(RuleDoc::difference) {
        Some(own) => {
            of_side(profiles, side, &own.replace("{formats}", formats.unwrap_or("some formats")))
        }
        None => {
            format!("{} is stricter about a rule: {}", profiles[side].title(), requirement(rule))
        }
    }
}

fn plural(noun: &str, count: usize) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => noun.into(),
        Some(stem) => format!("{stem}ies"),
        None => format!("{noun}s"),
    }
}

/// `example` is the one that the entry shows, and `rule` what that breaks.
pub(super) fn headline(
    profiles: [&Profile; 2],
    key: &Key,
    example: &Example,
    rule: Option<Rule>,
    scopes: &[Scope],
) -> String {
    let titles = profiles.map(Profile::title);
    let mut names: Vec<&str> =
        scopes.iter().flat_map(|scope| &scope.values).map(String::as_str).collect();
    names.sort_by(|one, other| used(other).total_cmp(&used(one)));
    let count = names.len();
    let what = match key.heading {
        Heading::Cause(what) => what,
        Heading::Lack => return of_side(profiles, 1, key.remedy.difference().unwrap_or_default()),
        Heading::Switch(words) => return of_side(profiles, 1, words),
        Heading::Limit(name) => {
            let [one, other] = profiles.map(|own| own.tables().limit(name).unwrap_or(0));
            return format!("{} is {one} on {} and {other} on {}", Named(name), titles[0], titles[1]);
        }
        Heading::Consequence => return "Some calls that both refuse get another code, because of one of these differences".into(),
        Heading::Unknown(side, noun) => {
            return format!("Calls that both refuse get another code on {}, which does not know these {}", titles[side], plural(noun, 2));
        }
    };
    match what {
        What::Function(0) => format!("{} adds {}", titles[1], listed(&names, "function", "and")),
        What::Name(0, noun) if count <= FEW => {
            format!("{} adds the {} {}", titles[1], plural(noun, count), join(&names, "and"))
        }
        What::Name(0, noun) => format!("{} adds {count} {}", titles[1], plural(noun, count)),
        What::Function(_) => format!("{} has no {}", titles[1], listed(&names, "function", "or")),
        What::Name(_, noun) => {
            format!(
                "{} {}",
                titles[1],
                lack(profiles[1], key, example, noun, &names, scopes.len() == 1)
            )
        }
        What::Variant(side, words, _) => of_side(profiles, side, words),
        What::Rule(side, rule) if example.rank.grade == Grade::Decisive => {
            let formats = key.remedy.formats().map(|kind| match count {
                _ if key.remedy.is_whole_kind(profiles[side], Some(rule)) => kind.into(),
                1..=FEW => join(&names, "or"),
                _ => format!("some {kind}"),
            });
            of_rule(profiles, side, rule, formats.as_deref())
        }
        What::Rule(side, rule) => format!(
            "Of several faults, only {} reports this one: {}",
            titles[side],
            requirement(rule)
        ),
        What::Row(side, function, position) => of_side(
            profiles,
            side,
            &format!(
                "takes fewer values as the {} of {}",
                function.command().parameters[position].name,
                function.name()
            ),
        ),
        What::Code(rule, [one, other]) => {
            let [one, other] = [one, other].map(|code| {
                if code == 0 { "undefined behaviour".into() } else { ErrorName(code).to_string() }
            });
            let one = one[..1].to_uppercase() + &one[1..];
            format!("{one} becomes {other} for this rule: {}", requirement(rule))
        }
        What::Allowed(rule) => {
            format!("Drivers may give other answers for this rule: {}", requirement(rule))
        }
        What::Order => format!(
            "Of several faults, another one is reported{}",
            rule.map(|own| format!(": {}", requirement(own))).unwrap_or_default()
        ),
        What::Answer(_) if count == 0 => {
            format!("{} has another answer on {}", example.function.id.name(), titles[1])
        }
        What::Answer(_) => {
            format!("{} has other answers for {}", titles[1], listed(&names, "query", "and"))
        }
        What::Texels(phase) => match phase {
            Phase::Stored => "Images are stored in other formats",
            Phase::Uploaded => "Uploaded pixels are converted in another way",
            Phase::Sampled => "Depth is sampled into other components",
            Phase::Cleared => "Clears write other values",
            Phase::Read => "The same texels are read back as other values",
        }
        .into(),
    }
}

/// A few names, or else the most used of them and a count of the rest.
fn listed(names: &[&str], noun: &str, last_word: &str) -> String {
    match names.len().checked_sub(FEW).filter(|rest| *rest > 0) {
        Some(rest) => format!(
            "{} {last_word} {} other {}",
            names[..FEW - 1].join(", "),
            rest + 1,
            plural(noun, 2)
        ),
        None => join(names, last_word),
    }
}

/// That a profile does not take some enums, in words that follow its name. `have_one_place` tells
/// whether they are all refused by the same functions.
fn lack(
    profile: &Profile,
    key: &Key,
    example: &Example,
    noun: &str,
    names: &[&str],
    have_one_place: bool,
) -> String {
    let is_known = |name: &&str| {
        enum_value(name)
            .is_some_and(|value| value >= 256 && profile.tables().functions.has_enum(value as u32))
    };
    // It may take them elsewhere, unless the function is the one that all others follow.
    let is_local = names.iter().any(is_known) && example.function.obscurity > 0;
    let place = match is_local {
        true if have_one_place || key.remedy.formats().is_some() => {
            format!(" in {}", example.function.id.family())
        }
        true => " in some functions".into(),
        false => String::new(),
    };
    let noun =
        &if matches!(noun, "format" | "type") { format!("pixel {noun}") } else { noun.into() };
    match key.remedy.formats() {
        Some(formats) if formats.starts_with("unsized") && names.len() <= FEW => {
            format!("has no unsized {}{place}", join(names, "or"))
        }
        Some(formats) if names.len() == 1 && formats != "component counts as internal formats" => {
            format!("has no {}{place}", names[0])
        }
        Some(formats) if key.remedy.is_whole_kind(profile, None) || is_local => {
            format!("has no {formats}{place}")
        }
        Some(formats) => format!("has fewer {formats}"),
        None if names.is_empty() => format!("takes fewer {}{place}", plural(noun, 2)),
        None if is_local => format!("does not take {}{place}", listed(names, noun, "or")),
        None if names.len() <= FEW => format!("has no {noun} {}", join(names, "or")),
        None => format!("has no {}", listed(names, noun, "or")),
    }
}

/// What a program must do about a result that differs.
pub(super) fn advice(profiles: [&Profile; 2], heading: Heading) -> String {
    let target = profiles[1].title();
    match heading {
        Heading::Limit(name) => {
            format!("ask the device for {}, and keep within its answer", Named(name))
        }
        Heading::Cause(What::Texels(Phase::Stored)) => {
            "define the image with a sized format that both store alike".into()
        }
        Heading::Cause(What::Texels(Phase::Sampled)) => {
            "read only the first component of a depth sample, and spread it in the shader".into()
        }
        Heading::Cause(What::Texels(Phase::Cleared)) => {
            format!("convert the clear value so that {target} stores what you want")
        }
        Heading::Cause(What::Texels(_)) => {
            "pass pixels in the image's own type, so that GL converts nothing".into()
        }
        _ => format!("expect the answer that {target} gives, or do not rely on it"),
    }
}
