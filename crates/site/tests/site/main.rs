//! The site's files. `.ci/site` uses it in a browser.

use std::collections::HashMap;

use std::sync::LazyLock;

use glverdict::{Profile, RuleDoc};
use glverdict_site::{Site, SiteError};

/// GLES 3.0, and a user's profile that changes one error code.
static FILES: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
    let own = "name = '<b>\"mine\"'\nabout = '<u>'\nextends = 'gles-3.0'\n\
               rules.cube-face-not-square = { error = 'GL_INVALID_OPERATION', cite = '<s>notes' }";
    let profiles = [Profile::named("gles-3.0").unwrap(), Profile::from_toml(own).unwrap()];
    Site::new(&profiles).unwrap().files().into_iter().collect()
});

fn pages() -> impl Iterator<Item = (&'static String, &'static String)> {
    FILES.iter().filter(|(path, _)| path.ends_with(".html"))
}

#[test]
fn every_link_leads_to_a_file_of_the_site() {
    for (path, page) in pages() {
        let links = page.split(" href=\"").skip(1).chain(page.split(" src=\"").skip(1));
        for link in links.map(|rest| rest.split(['"', '#']).next().unwrap()) {
            let from_root = if path.contains('/') { link.strip_prefix("../") } else { Some(link) };
            let is_known = from_root.is_some_and(|file| FILES.contains_key(file));
            assert!(is_known || ["", "data:,"].contains(&link), "{path} links to {link}");
        }
    }
    assert!(RuleDoc::all().all(|rule| FILES.contains_key(&format!("rule/{}.html", rule.id()))));
}

#[test]
fn a_users_text_is_never_markup() {
    for (path, page) in pages() {
        assert!(!["<b>", "<u>", "<s>", "\"mine\""].iter().any(|raw| page.contains(raw)), "{path}");
    }
    let rule = &FILES["rule/cube-face-not-square.html"];
    let row = rule.lines().find(|line| line.contains("&lt;b&gt;&quot;mine&quot;")).unwrap();
    assert!(row.contains("GL_INVALID_OPERATION") && row.contains("&lt;s&gt;notes"), "{row}");
}

/// By table 3.13 of GLES 3.0, GL_EXT_color_buffer_float and GL_EXT_texture_norm16.
#[test]
fn the_matrix_has_what_the_specification_guarantees() {
    let first_cell = |format: &str| {
        let row = FILES["index.html"].split(&format!(">{format}</a></th>")).nth(1).unwrap();
        row.split("</td>").next().unwrap().split_once('>').unwrap().1.to_owned()
    };
    let cells =
        ["GL_RGBA8", "GL_RGB9_E5", "GL_R8UI", "GL_RGB8UI", "GL_R16F", "GL_R16"].map(first_cell);
    assert_eq!(cells, ["RF", "F", "R", "•", "<i>R</i>F", "ext"]);
    assert_eq!(first_cell("GL_STENCIL_INDEX8"), "rb");
    assert!(FILES["format/GL_R16.html"].contains("GL_EXT_texture_norm16"));
    assert!(FILES["errata.html"].contains("id=\"gl4-cube-face-code\""));
}

#[test]
fn profiles_must_be_there_and_have_names_of_their_own() {
    let profile = Profile::named("gl-1.1").unwrap();
    assert!(matches!(Site::new(&[]), Err(SiteError::ProfileCount(0))));
    assert!(matches!(Site::new(&[profile.clone(), profile]), Err(SiteError::SameName(_))));
}

#[test]
fn each_function_has_a_page_with_its_signature_and_rules() {
    let page = &FILES["function/glTexImage2D.html"];
    assert!(page.contains("void glTexImage2D(GLenum target, GLint level"), "{page}");
    assert!(page.contains("href=\"../rule/cube-face-not-square.html\""), "{page}");
    assert!(FILES["functions.html"].contains("href=\"function/glDrawArrays.html\""));
    assert!(!FILES.contains_key("function/glBegin.html"));
}
