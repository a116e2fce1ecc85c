//! The profile of what several profiles all accept.

use glverdict::{Profile, ProfileError};

/// A profile file called `name` that accepts a call only if `first` and all `others` do. It is
/// [`Profile::intersection`].
///
/// ```
/// use glverdict::Profile;
///
/// let phone = Profile::named("gles-3.0+GL_EXT_texture_norm16+GL_EXT_color_buffer_float")?;
/// let tablet = Profile::named("gles-3.2")?;
/// let both = Profile::from_toml(&glverdict_compare::intersect("both", &phone, &[tablet])?)?;
/// assert!(both.extensions().eq(["GL_EXT_color_buffer_float"]));
/// # Ok::<(), glverdict::ProfileError>(())
/// ```
pub fn intersect(name: &str, first: &Profile, others: &[Profile]) -> Result<String, ProfileError> {
    first.intersection(name, others)
}
