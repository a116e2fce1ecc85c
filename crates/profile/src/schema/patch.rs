//! How a later file's statement is laid over an earlier one.

use std::sync::Arc;

use indexmap::IndexMap;

use super::{LimitValue, Symbol};

/// Lays a later statement over an earlier one.
pub trait Patch {
    /// Takes what `later` states, and keeps the rest.
    fn patch(&mut self, later: &Self);
}

impl<T: Clone> Patch for Option<T> {
    fn patch(&mut self, later: &Self) {
        if later.is_some() {
            self.clone_from(later);
        }
    }
}

impl<T: Clone + Patch> Patch for Arc<T> {
    fn patch(&mut self, later: &Self) {
        Arc::make_mut(self).patch(later);
    }
}

/// Lists grow.
impl<T: Clone + PartialEq> Patch for Vec<T> {
    fn patch(&mut self, later: &Self) {
        for item in later {
            if !self.contains(item) {
                self.push(item.clone());
            }
        }
    }
}

impl<K: Clone + Eq + std::hash::Hash, V: Clone + Patch> Patch for IndexMap<K, V> {
    fn patch(&mut self, later: &Self) {
        for (key, value) in later {
            match self.get_mut(key) {
                Some(earlier) => earlier.patch(value),
                None => _ = self.insert(key.clone(), value.clone()),
            }
        }
    }
}

macro_rules! patch_by_replacing {
    ($($plain:ty),*) => {$(
        impl Patch for $plain {
            fn patch(&mut self, later: &Self) {
                self.clone_from(later);
            }
        }
    )*};
}
patch_by_replacing!(LimitValue, String, Symbol);

/// Declares a row: a struct that refuses unknown keys and patches field by field.
macro_rules! row {
    ($(#[$about:meta])* pub struct $name:ident { $($(#[$note:meta])* pub $field:ident: $kind:ty,)* }) => {
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        $(#[$about])*
        #[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
        pub struct $name { $($(#[$note])* pub $field: $kind,)* }

        impl Patch for $name {
            fn patch(&mut self, later: &Self) {
                $(self.$field.patch(&later.$field);)*
            }
        }
    };
}
