//! The front page: formats against profiles.

use glverdict::{Api, Profile};

use super::{Page, search};
use crate::formats::{
    ABILITIES, Cell, Format, GROUPS, OPTIONALLY_RENDERABLE, is_for_renderbuffers,
};
use crate::html::{Html, html};

/// The heading over a run of columns, and the column's own.
fn headings(profile: &Profile) -> (&'static str, String) {
    let (major, minor) = profile.version();
    let version = format!("{major}.{minor}");
    match profile.api() {
        _ if !Profile::built_in_names().contains(&profile.name()) => {
            ("Yours", profile.name().into())
        }
        Api::Gl if profile.is_core() => ("OpenGL core", version),
        Api::Gl => ("OpenGL compatibility", version),
        Api::Gles => ("OpenGL ES", version),
        _ => ("WebGL", profile.name().trim_start_matches("webgl-").into()),
    }
}

/// The profiles in runs that share a heading.
fn families(profiles: &[Profile]) -> impl Iterator<Item = (&'static str, &[Profile])> {
    let runs = profiles.chunk_by(|one, next| headings(one).0 == headings(next).0);
    runs.map(|run| (headings(&run[0]).0, run))
}

/// R and F, each plain or as what an extension adds. A dot stands for neither.
fn cell(cell: &Cell) -> Html {
    let (own, gained) = (&cell.own, cell.gained());
    let mark = |letter: char| match letter.to_ascii_uppercase() {
        upper if own.contains(letter) => html!("{}", upper),
        'R' if own.contains(OPTIONALLY_RENDERABLE) => html!("R?"),
        upper if gained.contains(letter) => html!("<i>{}</i>", upper),
        _ => html!(""),
    };
    let marks: Html = ['r', 'f'].map(mark).into_iter().collect();
    let (class, marks) = match (own.is_empty(), gained.is_empty()) {
        (true, true) => return html!("<td></td>"),
        (true, false) => ("extension", html!("ext")),
        (false, _) if is_for_renderbuffers(own) => ("yes", html!("rb")),
        (false, _) if marks.0.is_empty() => ("yes", html!("•")),
        (false, _) => ("yes", marks),
    };
    let extensions: Vec<_> = cell
        .gains
        .iter()
        .filter(|(_, letters)| letters.contains(['a', 'r', 'f']))
        .map(|(name, _)| *name)
        .collect();
    let title = (!extensions.is_empty()).then(|| html!(" title=\"{}\"", extensions.join(", ")));
    html!(
        "<td class=\"{}\" data-own=\"{}\" data-gained=\"{}\"{}>{}</td>",
        class,
        own,
        gained,
        title.unwrap_or_default(),
        marks
    )
}

fn row(format: &Format) -> Html {
    let channels: Vec<_> = format.typical.bits().iter().map(|(channel, _)| *channel).collect();
    let words = format!(
        "{:#06X} {} {} {} {}",
        format.value,
        format.value,
        format.typical.kind(),
        channels.join(" "),
        GROUPS[format.group()]
    );
    html!(
        "<tr data-item data-words=\"{}\"><th scope=\"row\"><a href=\"{}\">{}</a></th>{}</tr>\n",
        words,
        format.path(),
        format.name,
        format.cells.iter().map(cell).collect::<Html>(),
    )
}

/// A checkbox for each profile, by family.
pub(super) fn pickers(profiles: &[Profile]) -> Html {
    let fieldsets = families(profiles).map(|(family, run)| {
        let boxes = run.iter().map(|profile| {
            html!("<label><input type=\"checkbox\" name=\"on\" value=\"{0}\" aria-label=\"{0}\">{1}</label>", profile.name(), headings(profile).1)
        });
        html!("<fieldset><legend>{}</legend>{}</fieldset>", family, boxes.collect::<Html>())
    });
    fieldsets.collect()
}

fn controls(profiles: &[Profile]) -> Html {
    let needs = ABILITIES.map(|(letter, name)| {
        html!(
            "<option value=\"{}\">{}{}</option>",
            letter,
            if name.starts_with("gl") { "taken by " } else { "" },
            name
        )
    });
    html!(
        r#"<form class="controls">{}
<label>Must be <select name="need">{}</select></label>
<label><input type="checkbox" name="all" value="1"> on all that I target</label>
<label><input type="checkbox" name="ext" value="1"> extensions count</label>
<output id="count"></output>
<div class="targets" role="group" aria-label="Profiles that you target">{}</div></form>"#,
        search("rgba16f, depth, srgb, 0x881A"),
        needs.into_iter().collect::<Html>(),
        pickers(profiles),
    )
}

fn legend() -> Html {
    let keys = [
        ("yes", html!("R"), "renderable"),
        ("yes", html!("R?"), "if the driver allows"),
        ("yes", html!("F"), "filterable"),
        ("yes", html!("<i>R</i>"), "with an extension"),
        ("yes", html!("•"), "neither"),
        ("yes", html!("rb"), "renderbuffers only"),
        ("extension", html!("ext"), "needs an extension"),
    ];
    keys.into_iter()
        .map(|(class, mark, meaning)| {
            html!("<span><span class=\"{}\">{}</span> {}</span> ", class, mark, meaning)
        })
        .collect()
}

pub(crate) fn matrix(formats: &[Format], profiles: &[Profile]) -> (String, String) {
    let upper = families(profiles).map(|(family, run)| {
        html!(
            "<th scope=\"colgroup\" colspan=\"{0}\" data-columns=\"{0}\">{1}</th>",
            run.len(),
            family
        )
    });
    let lower = profiles.iter().map(|profile| {
        html!(
            "<th scope=\"col\" abbr=\"{0}\" title=\"{0}: {1}\">{2}</th>",
            profile.name(),
            profile.about(),
            headings(profile).1
        )
    });
    let groups = formats.chunk_by(|one, next| one.group() == next.group()).map(|run| {
        html!(
            "<tbody data-group><tr class=\"group\"><th scope=\"rowgroup\" colspan=\"{}\">{}</th></tr>\n{}</tbody>",
            profiles.len() + 1, GROUPS[run[0].group()], run.iter().map(row).collect::<Html>(),
        )
    });
    Page { path: "index.html", title: "Texture formats", section: "index.html", scripts: &["matrix.js"] }.with(html!(
        r#"<h1>Which texture formats work where</h1>
<p class="lead">What each specification guarantees. Tick the versions that you target.</p>
{}
<p class="legend">{}<span class="keys"><kbd>/</kbd> search <kbd>↓</kbd><kbd>↑</kbd> rows <kbd>Enter</kbd> open</span></p>
<table id="matrix"><thead><tr><th rowspan="2" scope="col">Internal format</th>{}</tr><tr>{}</tr></thead>
{}</table>"#,
        controls(profiles), legend(), upper.collect::<Html>(), lower.collect::<Html>(), groups.collect::<Html>(),
    ))
}
