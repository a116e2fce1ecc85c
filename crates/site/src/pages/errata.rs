//! Where the reference pages are wrong.

use indexmap::IndexMap;
use serde::Deserialize;

use super::{Page, search_form};
use crate::html::{Html, html};

#[derive(Deserialize)]
struct Errata {
    erratum: Vec<Erratum>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Erratum {
    id: String,
    page: String,
    page_says: String,
    spec_says: String,
    section: String,
    copy: Option<String>,
}

fn row(erratum: &Erratum) -> Html {
    let copy = erratum.copy.iter().map(|copy| html!(" <span class=\"quiet\">In {}.</span>", copy));
    html!(
        "<tr id=\"{0}\" data-item data-words=\"{1}\"><td>{2}{3}</td><td>{4}</td><td><a href=\"#{0}\">{5}</a></td></tr>\n",
        erratum.id,
        erratum.page,
        erratum.page_says,
        copy.collect::<Html>(),
        erratum.spec_says,
        erratum.section,
    )
}

pub(crate) fn errata() -> (String, String) {
    let errata: Errata = toml::from_str(glverdict_data::ERRATA).expect("a test reads the file");
    let mut pages: IndexMap<&str, Vec<&Erratum>> = IndexMap::new();
    errata.erratum.iter().for_each(|own| pages.entry(&own.page).or_default().push(own));
    let groups = pages.iter().map(|(page, errata)| {
        let rows = errata.iter().copied().map(row).collect::<Html>();
        html!("<tbody data-group><tr class=\"group\"><th colspan=\"3\" scope=\"rowgroup\">{}</th></tr>\n{}</tbody>", page, rows)
    });
    Page { path: "errata.html", title: "Errata", section: "errata.html", scripts: &[] }.with(html!(
        r#"<h1>Where the reference pages are wrong</h1>
<p class="lead">The Khronos pages for <code>glTexImage2D</code> and <code>glCopyTexImage2D</code>, against the specifications. The list is model-labelled. <code>glverdict audit</code> computes the same for the other pages, and <code>+refpages</code> makes a profile follow the page.</p>
{}
<table class="list"><thead><tr><th>The page</th><th>The specification</th><th>Section</th></tr></thead>
{}</table>"#,
        search_form("cube, proxy, GL_RGB16"),
        groups.collect::<Html>(),
    ))
}
