//! Profiles as users load them.

mod built_in;
mod extensions;
mod own_files;
