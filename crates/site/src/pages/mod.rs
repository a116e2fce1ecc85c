//! The site's pages. Each function gives a path within the site, and the page's text.

mod errata;
mod format;
mod function;
mod matrix;
mod playground;
mod rule;

use std::hash::Hash;

use glverdict::{ErrorName, Profile};
use indexmap::IndexMap;

pub(crate) use self::errata::errata;
pub(crate) use self::format::format;
pub(crate) use self::function::{function, functions};
pub(crate) use self::matrix::matrix;
pub(crate) use self::playground::playground;
pub(crate) use self::rule::{rule, rules};
use crate::html::{Html, html};

const SECTIONS: [(&str, &str); 6] = [
    ("index.html", "Formats"),
    ("functions.html", "Functions"),
    ("diff.html", "Compare"),
    ("playground.html", "Playground"),
    ("rules.html", "Rules"),
    ("errata.html", "Errata"),
];

struct Page<'a> {
    path: &'a str,
    title: &'a str,
    /// The path of its entry in [`SECTIONS`].
    section: &'a str,
    scripts: &'a [&'a str],
}

impl Page<'_> {
    fn with(&self, body: Html) -> (String, String) {
        let root = "../".repeat(self.path.matches('/').count());
        let links = SECTIONS.iter().map(|(path, title)| {
            let current =
                if *path == self.section { html!(" aria-current=\"page\"") } else { html!("") };
            html!("<a href=\"{}{}\"{}>{}</a>", root, path, current, title)
        });
        let scripts = self
            .scripts
            .iter()
            .map(|path| html!("<script defer src=\"{}{}\"></script>", root, path));
        let page = html!(
            r##"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{1} · glverdict</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="{0}site.css">
<script src="{0}site.js"></script>{2}
</head>
<body>
<a class="skip" href="#main">Skip to the content</a>
<header><a class="brand" href="{0}index.html">glverdict</a><nav aria-label="Sections">{3}</nav><button id="theme" type="button">Light or dark</button></header>
<main id="main" tabindex="-1">
{4}
</main>
</body>
</html>
"##,
            root,
            self.title,
            scripts.collect::<Html>(),
            links.collect::<Html>(),
            body,
        );
        (self.path.to_owned(), page.0)
    }
}

/// The box that filters a page's rows.
fn search(hint: &str) -> Html {
    html!(
        r#"<label class="search">Search <input name="q" type="search" placeholder="{}" autocomplete="off" spellcheck="false" aria-keyshortcuts="/"></label>"#,
        hint
    )
}

/// A form that holds only the search box, and the count of what it finds.
fn search_form(hint: &str) -> Html {
    html!(
        r#"<form class="controls" data-filter>{}<output id="count"></output></form>"#,
        search(hint)
    )
}

/// The profiles that have each value, in the order in which the values first come.
fn agreeing<K: Hash + Eq>(
    profiles: &[Profile],
    values: impl Iterator<Item = K>,
) -> IndexMap<K, Vec<&Profile>> {
    let mut groups: IndexMap<K, Vec<&Profile>> = IndexMap::new();
    profiles
        .iter()
        .zip(values)
        .for_each(|(profile, key)| groups.entry(key).or_default().push(profile));
    groups
}

/// Some profiles in few words, as in `gl-4.2 to gl-4.6 and gles-3.2, my-phone`.
fn names(profiles: &[&Profile]) -> String {
    let known = Profile::built_in_names();
    let (built_in, own): (Vec<_>, Vec<_>) =
        profiles.iter().map(|own| own.name()).partition(|name| known.contains(name));
    let folded = (!built_in.is_empty()).then(|| glverdict::fold_names(&built_in));
    folded.as_deref().into_iter().chain(own).collect::<Vec<_>>().join(", ")
}

fn error(code: u32) -> Html {
    let class = if code == glverdict::consts::NO_ERROR { "passes" } else { "fails" };
    html!("<code class=\"{}\">{}</code>", class, ErrorName(code))
}

pub(crate) fn diff(profiles: &[Profile]) -> (String, String) {
    let picker = |name: &str, label: &str, wanted: &str, otherwise: usize| {
        let chosen = profiles.iter().position(|own| own.name() == wanted).unwrap_or(otherwise);
        let options = profiles.iter().enumerate().map(|(index, profile)| {
            let selected = if index == chosen { " selected" } else { "" };
            html!("<option value=\"{0}\"{1}>{0}</option>", profile.name(), selected)
        });
        html!(
            "<label>{} <select name=\"{}\">{}</select></label>",
            label,
            name,
            options.collect::<Html>()
        )
    };
    let scripts = &["choices.js", "diff/data.js", "diff.js"];
    Page { path: "diff.html", title: "Compare", section: "diff.html", scripts }.with(html!(
        r#"<h1>What changes between two versions</h1>
<form class="controls">{}<button id="swap" type="button">Swap</button>{}{}<output id="count"></output></form>
<noscript><p>This page needs JavaScript. <code>glverdict diff A B</code> prints the same.</p></noscript>
<div id="comparison"></div>"#,
        picker("a", "From", "gl-3.3-core", 0),
        picker("b", "To", "gles-3.0", profiles.len() - 1),
        search("glReadPixels, GL_RGB9_E5"),
    ))
}
