//! Why a profile cannot be loaded.

/// Why a profile cannot be loaded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProfileError {
    /// No built-in profile has this name.
    #[error("no profile is called {name}{hint}")]
    #[non_exhaustive]
    UnknownProfile {
        /// The name as it was given.
        name: String,
        /// The rest of the message: a suggestion.
        hint: String,
    },
    /// The extension is not modelled, or not for this profile.
    #[error("cannot add the extension {name}: {reason}")]
    #[non_exhaustive]
    Extension {
        /// The name as it was given.
        name: String,
        /// Why not.
        reason: String,
    },
    /// A limit cannot be set.
    #[error("cannot set the limit: {reason}")]
    #[non_exhaustive]
    Limit {
        /// Why not.
        reason: String,
    },
    /// No one profile can say what several all accept.
    #[error("cannot intersect the profiles: {reason}")]
    #[non_exhaustive]
    Intersection {
        /// Why not.
        reason: String,
    },
    /// A file cannot be read.
    #[error("cannot read {file}: {reason}")]
    #[non_exhaustive]
    Unreadable {
        /// Its path.
        file: String,
        /// Why not.
        reason: String,
    },
    /// A file says something that cannot hold.
    #[error("{file}:{line}: {message}")]
    #[non_exhaustive]
    Invalid {
        /// Its path.
        file: String,
        /// The line, from 1.
        line: usize,
        /// What is wrong.
        message: String,
    },
}
