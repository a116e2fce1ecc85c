//! Profiles as users load them.

mod built_in;
mod citations;
mod documents;
mod extensions;
mod own_files;
