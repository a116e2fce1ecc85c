//! On how many of some devices each format is available, renderable and filterable.

use glverdict_compare::devices::Devices;

use crate::formats::Format;
use crate::html::{Html, html};

/// For each format, the section of its page.
pub(crate) fn sections(devices: &Devices, formats: &[Format]) -> Vec<Html> {
    let groups = devices.by_extensions(|profile| {
        let abilities = |format: &Format| {
            let support = glverdict_compare::explain::FormatSupport::of(format.value, profile);
            support.map_or([false; 3], |own| [true, own.is_renderable(), own.is_filterable()])
        };
        Vec::from_iter(formats.iter().map(abilities))
    });
    let section = |format: usize| {
        let cells = [0, 1, 2].map(|ability| {
            let count: usize =
                groups.iter().filter(|(_, all)| all[format][ability]).map(|own| own.0).sum();
            html!("<td>{} ({}%)</td>", count, count * 100 / devices.count().max(1))
        });
        html!(
            r#"<h2>On {} devices</h2>
<table class="list"><thead><tr><th>Available</th><th>Renderable</th><th>Filterable</th></tr></thead><tbody>
<tr>{}</tr></tbody></table>
<p class="quiet">These count listings, which are no measure of market share. Only the extensions that are modelled count.</p>
"#,
            devices.count(),
            Html::from_iter(cells)
        )
    };
    (0..formats.len()).map(section).collect()
}
