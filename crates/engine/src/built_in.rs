//! The tables of the built-in profiles, as the build script has compiled them.

use std::sync::OnceLock;

use glverdict_profile::Profile;
use glverdict_profile::tables::Tables;

/// A browser resolves the profiles when it needs them, which spares an eighth of its download.
const IS_IN_BROWSER: bool = cfg!(target_family = "wasm");

include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// One profile, whose tables are read when they are first needed.
pub(crate) struct Compiled {
    pub name: &'static str,
    bytes: &'static [u8],
    tables: OnceLock<Box<Tables>>,
    resolved: OnceLock<Profile>,
}

impl Compiled {
    const fn new(name: &'static str, bytes: &'static [u8]) -> Self {
        Self { name, bytes, tables: OnceLock::new(), resolved: OnceLock::new() }
    }

    pub fn tables(&self) -> &Tables {
        if IS_IN_BROWSER {
            let resolve = || {
                if self.name == REFERENCE.name {
                    Profile::reference()
                } else {
                    Profile::named(self.name)
                }
            };
            return self
                .resolved
                .get_or_init(|| resolve().expect("the build has resolved it"))
                .tables();
        }
        let read = || Tables::from_compiled(self.bytes).expect("the same build wrote them");
        self.tables.get_or_init(|| Box::new(read()))
    }
}

/// The profile that gives every format its usual meaning: `profiles/advice/reference.toml`.
pub(crate) fn reference() -> &'static Tables {
    REFERENCE.tables()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compiled_tables_are_those_that_the_files_give() {
        assert_eq!(VERSIONS.len(), Profile::built_in().len());
        for (compiled, profile) in VERSIONS.iter().zip(Profile::built_in()) {
            assert_eq!(compiled.name, profile.name());
            assert!(compiled.tables().compiled() == profile.tables().compiled(), "{profile:?}");
        }
    }

    #[test]
    fn the_reference_has_the_formats_of_every_extension() {
        let bases =
            ["gl-2.1", "gles-2.0", "gles-3.2", "webgl-1"].map(|name| Profile::named(name).unwrap());
        for (name, with) in bases.iter().flat_map(|base| base.extended(|_| true)) {
            let (own, all) = (with.tables(), reference());
            assert!(
                own.internal_formats
                    .rows()
                    .iter()
                    .all(|row| all.internal_formats.get(row.name).is_some()),
                "{name}"
            );
            assert!(
                own.formats
                    .rows()
                    .iter()
                    .all(|row| !row.image || all.formats.get(row.name).is_some()),
                "{name}"
            );
            assert!(own.types.rows().iter().all(|row| all.types.get(row.name).is_some()), "{name}");
        }
    }
}
