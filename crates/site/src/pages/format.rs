//! The page of one internal format.

use glverdict::consts::{TEXTURE_2D, UNSIGNED_BYTE};
use glverdict::registry::Named;
use glverdict::{Call, Profile, Value};
use glverdict_compare::explain::{CallExplanation, FormatSupport};
use indexmap::IndexMap;

use super::{Page, agreeing, error, names};
use crate::formats::{ABILITIES, Cell, Format, OPTIONALLY_RENDERABLE, is_for_renderbuffers};
use crate::html::{Html, codes, html};

/// Its channels as a bar, each as wide as its bits.
fn layout(format: &Format) -> Html {
    let (row, typical) = (&format.row, &format.typical);
    if let Some(form) = row.undecoded {
        return html!(
            "<p class=\"lead\">Compressed as {}, which are not decoded.</p>",
            form.to_string()
        );
    }
    if let Some(codec) = row.texel.codec {
        let ([width, height], bytes) = (codec.block_size(), codec.block_bytes());
        let channels: Vec<_> = typical.bits().iter().map(|(channel, _)| *channel).collect();
        let bits = format!("{:.2}", f64::from(bytes) * 8.0 / f64::from(width * height));
        return html!(
            "<p class=\"lead\">Blocks of {}×{} texels in {} bytes, or {} bits a texel. They hold {}, as {}.</p>",
            width,
            height,
            bytes,
            bits.trim_end_matches(".00"),
            channels.join(", "),
            typical.kind(),
        );
    }
    let exponent = Some(("exponent", row.texel.shared)).filter(|(_, bits)| *bits > 0);
    let parts = typical.bits().iter().copied().chain(exponent).map(|(channel, bits)| {
        html!("<span class=\"{0}\" style=\"flex:{1}\">{0} {1}</span>", channel, bits)
    });
    let lead = match row.stored_as {
        Some(stored) => html!(
            "Unsized: the driver chooses the precision, usually that of <code>{}</code>.",
            Named(stored)
        ),
        None => html!("Sized, {}.", typical.kind()),
    };
    html!("<p class=\"lead\">{}</p><div class=\"bits\">{}</div>", lead, parts.collect::<Html>())
}

/// A call that makes a texture of it, with the pixels that the strictest profile asks for.
fn sample_call(format: &Format) -> Option<Call<'static>> {
    let numbers = |numbers: &[u32]| numbers.iter().map(|&own| own.into()).collect::<Vec<Value>>();
    if let Some(form) = format.row.undecoded.filter(|own| own.block[2] == 1) {
        let bytes = form.image_size([16, 16, 1], 0);
        let mut arguments = numbers(&[TEXTURE_2D, 0, format.value, 16, 16, 0, bytes as u32]);
        arguments.push(Value::Zeroed(bytes));
        return Call::new("glCompressedTexImage2D", arguments).ok();
    }
    if let Some(codec) = format.row.texel.codec {
        let [width, height] = codec.block_size();
        let mut arguments =
            numbers(&[TEXTURE_2D, 0, format.value, width, height, 0, codec.block_bytes()]);
        arguments.push(Value::Zeroed(codec.block_bytes().into()));
        return Call::new("glCompressedTexImage2D", arguments).ok();
    }
    let supports =
        format.cells.iter().filter_map(|cell| cell.support.as_ref()).chain([&format.typical]);
    let pairs = supports
        .map(FormatSupport::pairs)
        .filter(|pairs| !pairs.is_empty())
        .min_by_key(|pairs| pairs.len())?;
    let base = Named(format.row.base).to_string();
    let is_base = |own: u32| Named(own).to_string().trim_end_matches("_INTEGER") == base;
    let &(pixels, pixel_type) = pairs
        .iter()
        .min_by_key(|(own, pixel_type)| (!is_base(*own), *pixel_type != UNSIGNED_BYTE))?;
    let mut arguments = numbers(&[TEXTURE_2D, 0, format.value, 4, 4, 0, pixels, pixel_type]);
    arguments.push(Value::Null);
    Call::new("glTexImage2D", arguments).ok()
}

/// Why the newest of some profiles refuses the sample call, and the fix there.
fn refusal(call: Option<&Call>, profiles: &[&Profile]) -> Option<Html> {
    let profile = *profiles.last()?;
    let explanation = CallExplanation::new(call?, std::slice::from_ref(profile));
    let violations = explanation.verdicts().first()?.violations();
    let violation = violations.first()?;
    Some(html!(
        "<p>On {} the call is {}, by <a href=\"../rule/{2}.html\"><code>{2}</code></a>. Fix: {3}.</p>",
        profile.name(),
        error(violation.error()?),
        violation.rule(),
        violation.help(),
    ))
}

fn extensions(cell: &Cell) -> Html {
    let mut by_gain: IndexMap<Vec<&str>, Vec<&str>> = IndexMap::new();
    for (extension, letters) in &cell.gains {
        let gains = ABILITIES.iter().filter(|(letter, _)| letters.contains(*letter));
        // For a texture format that it brings, the functions go without saying.
        let tells_functions = cell.support.is_some() || is_for_renderbuffers(letters);
        let told = gains.filter(|(_, name)| tells_functions || !name.starts_with("gl"));
        by_gain.entry(told.map(|(_, name)| *name).collect()).or_default().push(extension);
    }
    let lines = by_gain.into_iter().map(|(gains, names)| {
        html!("<p><span class=\"gain\">{}</span> with {}</p>", gains.join(", "), codes(names))
    });
    lines.collect()
}

fn support_rows(format: &Format, call: Option<&Call>, profiles: &[Profile]) -> Html {
    let keys = format.cells.iter().map(|cell| {
        let functions = cell.support.as_ref().map(FormatSupport::functions);
        (&cell.own, functions, extensions(cell))
    });
    let mut groups = agreeing(profiles, keys);
    groups.sort_by_key(|(own, ..), _| std::cmp::Reverse(own.len()));
    let rows = groups.into_iter().map(|((own, functions, extensions), members)| {
        let flag = |letter| match own.contains(letter) {
            true => html!("<td class=\"passes\">yes</td>"),
            false if letter == 'r' && own.contains(OPTIONALLY_RENDERABLE) => {
                html!("<td>if the driver allows</td>")
            }
            false => html!("<td class=\"quiet\">no</td>"),
        };
        let cells = match functions {
            Some(functions) => html!(
                "{}{}<td><p>{}</p>{}</td>",
                flag('r'),
                flag('f'),
                codes(functions),
                extensions
            ),
            None => html!(
                "<td colspan=\"2\" class=\"fails\">not available</td><td>{}{}</td>",
                extensions,
                refusal(call, &members).unwrap_or_default()
            ),
        };
        html!("<tr><th scope=\"row\">{}</th>{}</tr>\n", names(&members), cells)
    });
    rows.collect()
}

/// Pairs as lines, with the formats that take the same types on one.
fn pair_lines(pairs: &[(u32, u32)]) -> Html {
    let mut types: IndexMap<u32, Vec<u32>> = IndexMap::new();
    pairs
        .iter()
        .for_each(|&(format, pixel_type)| types.entry(format).or_default().push(pixel_type));
    let mut lines: IndexMap<Vec<u32>, Vec<u32>> = IndexMap::new();
    types.into_iter().for_each(|(format, types)| lines.entry(types).or_default().push(format));
    let named = |values: Vec<u32>| codes(values.into_iter().map(Named));
    lines
        .into_iter()
        .map(|(types, formats)| html!("<dt>{}</dt><dd>{}</dd>", named(formats), named(types)))
        .collect()
}

fn uploads(format: &Format, profiles: &[Profile]) -> Html {
    let pairs =
        format.cells.iter().map(|cell| cell.support.as_ref().map_or(&[][..], FormatSupport::pairs));
    let mut groups = agreeing(profiles, pairs);
    groups.retain(|pairs, _| !pairs.is_empty());
    groups.sort_by_key(|pairs, _| pairs.len());
    let sections = groups.iter().enumerate().map(|(index, (pairs, members))| {
        html!(
            "<details class=\"card\"{}><summary>{} <span class=\"quiet\">({})</span></summary><dl class=\"pairs\">{}</dl></details>\n",
            if index == 0 { " open" } else { "" }, names(members), pairs.len(), pair_lines(pairs),
        )
    });
    let heading = (!groups.is_empty()).then(|| {
        html!("<h2>The formats and types that <code>glTexImage2D</code> takes with it</h2>\n")
    });
    heading.into_iter().chain(sections).collect()
}

pub(crate) fn format(
    format: &Format,
    profiles: &[Profile],
    shares: Option<&Html>,
) -> (String, String) {
    let call = sample_call(format);
    Page { path: &format.path(), title: &format.name, section: "index.html", scripts: &[] }.with(html!(
        r#"<h1><code>{}</code> <span class="quiet">{}</span></h1>
{}{}
<h2>Where it works</h2>
<table class="list"><thead><tr><th>Profiles</th><th>Renderable</th><th>Filterable</th><th>Functions, extensions and fixes</th></tr></thead><tbody>
{}</tbody></table>
{}{}"#,
        format.name, format!("{:#06X}", format.value), layout(format),
        call.iter().map(|call| html!("<pre>{}</pre>", call)).collect::<Html>(),
        support_rows(format, call.as_ref(), profiles), Html::from_iter(shares.cloned()), uploads(format, profiles),
    ))
}
