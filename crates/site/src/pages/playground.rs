//! The page on which a person pastes code and sees the verdicts. `assets/playground.js` fills it.

use glverdict::Profile;

use super::{Page, matrix};
use crate::html::html;

pub(crate) fn playground(profiles: &[Profile], has_engine: bool) -> (String, String) {
    let scripts: &[&str] = if has_engine { &["choices.js", "playground.js"] } else { &[] };
    let page =
        Page { path: "playground.html", title: "Playground", section: "playground.html", scripts };
    if !has_engine {
        return page.with(html!(
            r#"<h1>Playground</h1>
<p class="lead">This site was made without the engine, so it cannot judge code. To add it, build the npm package and make the site again:</p>
<pre>crates/web/build package
glverdict report --out site --package package</pre>
<p><code>glverdict explain</code> gives the same answers on the command line.</p>"#
        ));
    }
    page.with(html!(
        r#"<h1>Will this work there?</h1>
<p class="lead">Paste GL calls in any language, an error message, or a name such as <code>GL_RGBA16F</code>. Nothing leaves this page.</p>
<noscript><p>This page needs JavaScript. <code>glverdict explain</code> gives the same answers.</p></noscript>
<div class="playground">
<form>
<label for="code">Code or error message</label>
<textarea id="code" name="code" rows="9" spellcheck="false" autocapitalize="off" autocomplete="off"></textarea>
<div class="targets" role="group" aria-label="Versions to judge on">{}</div>
<details id="device"><summary>A device of your own <span id="device-name" class="quiet"></span></summary>
<p class="quiet">Drop the output of <code>glxinfo</code>, <code>es2_info</code> or <code>eglinfo</code>, or a gpuinfo report, anywhere on this page.</p>
<p><label>Its file <input id="device-file" type="file"></label></p>
<label for="listing">Or its text</label>
<textarea id="listing" name="device" rows="4" spellcheck="false"></textarea>
<button id="no-device" type="button">Remove the device</button></details>
</form>
<section aria-label="Verdicts"><p id="status" role="status" class="lead"></p><div id="verdicts"></div></section>
</div>"#,
        matrix::pickers(profiles),
    ))
}
