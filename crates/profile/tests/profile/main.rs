//! Profiles as users load them.

mod built_in;
mod citations;
mod extensions;
mod own_files;
