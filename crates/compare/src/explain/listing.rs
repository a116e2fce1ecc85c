//! A summary of a device's listing.

use std::fmt;

use glverdict::registry::Named;
use glverdict::{ListedContext, Listing, Profile, consts};

use crate::words::wrapped;

/// The limits that programs meet most often.
const MAIN_LIMITS: [u32; 6] = [
    consts::MAX_TEXTURE_SIZE,
    consts::MAX_3D_TEXTURE_SIZE,
    consts::MAX_RENDERBUFFER_SIZE,
    consts::MAX_SAMPLES,
    consts::MAX_DRAW_BUFFERS,
    consts::MAX_COMBINED_TEXTURE_IMAGE_UNITS,
];

/// Displays the contexts of a listing, each with its profile, its extensions and its main limits.
#[derive(Clone, Copy, Debug)]
pub struct ListingExplanation<'a>(&'a Listing);

impl<'a> ListingExplanation<'a> {
    /// Summarises a listing.
    pub fn new(listing: &'a Listing) -> Self {
        Self(listing)
    }
}

fn facts(context: &ListedContext) -> [String; 3] {
    let (extensions, limits) = (context.extensions(), context.limits());
    let modelled = extensions.iter().filter(|own| Profile::is_modelled_extension(own)).count();
    let is_shown = |name: &u32| limits.len() <= MAIN_LIMITS.len() || MAIN_LIMITS.contains(name);
    let main = limits.iter().filter(|(name, _)| is_shown(name)).map(|(name, numbers)| {
        format!(
            "{} = {}",
            Named(*name),
            Vec::from_iter(numbers.iter().map(f64::to_string)).join(", ")
        )
    });
    [
        format!("version: {}", context.profile_name().unwrap_or("none that has a profile")),
        match extensions.len() {
            0 => "extensions: none are listed".into(),
            count => format!("extensions: {count}, of which {modelled} are modelled in full"),
        },
        match limits.len() {
            0 => {
                "limits: none are listed, so the least that the version guarantees are used".into()
            }
            count => format!("limits: {count} listed; {}", Vec::from_iter(main).join("; ")),
        },
    ]
}

impl fmt::Display for ListingExplanation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let contexts = self.0.contexts();
        let plural = if contexts.len() == 1 { "" } else { "s" };
        writeln!(out, "Read as a device listing with {} context{plural}.", contexts.len())?;
        for (position, context) in contexts.iter().enumerate() {
            let renderer = Some(context.renderer()).filter(|own| !own.is_empty());
            let renderer = renderer.map(|own| format!(" on {own}")).unwrap_or_default();
            writeln!(out, "\n{}{renderer}", context.version_text())?;
            facts(context).iter().try_for_each(|own| out.write_str(&wrapped("  ", "    ", own)))?;
            let choice = (contexts.len() > 1).then(|| format!(":{}", self.0.choice_of(position)));
            let choice = choice.unwrap_or_default();
            writeln!(out, "  to judge on it, save the listing and pass --profile FILE{choice}")?;
        }
        Ok(())
    }
}
