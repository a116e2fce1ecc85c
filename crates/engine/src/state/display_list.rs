//! Display lists.

use std::sync::Arc;

use glverdict_profile::registry::Function;

use crate::call::Call;

/// One call in a display list.
#[derive(Clone, Debug)]
pub(crate) enum Compiled {
    /// It is judged and applied when the list is called.
    Call(Call<'static>),
    /// It took pixels or vertices with it, which the engine does not keep.
    Unfollowed(Function),
}

/// A NaN among the arguments must not make a context differ from itself.
impl PartialEq for Compiled {
    fn eq(&self, other: &Self) -> bool {
        format!("{self:?}") == format!("{other:?}")
    }
}

pub(crate) type DisplayList = Arc<[Compiled]>;

/// The list between `glNewList` and `glEndList`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OpenList {
    pub name: u32,
    /// Whether its calls are executed as well.
    pub executes: bool,
    pub calls: Vec<Compiled>,
}
