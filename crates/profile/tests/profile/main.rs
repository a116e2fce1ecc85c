//! Profiles as users load them.

mod built_in;
mod own_files;
