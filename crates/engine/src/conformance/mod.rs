//! What a test of a real driver needs to know of GL: which calls to try, how to observe what they
//! have done, and which answers the specification leaves to the driver.
//!
//! Nothing here talks to a driver. A tool takes the calls of each [`Part`], adds them to a
//! [`DriverPlan`], sends the plan's calls to the driver, and asks the plan about each answer. All of it
//! follows from the profile's descriptions, so a function with a new row needs no work here.
//!
//! ```
//! use glverdict::conformance::{DriverPlan, Role};
//! use glverdict::{Call, Profile, consts::*};
//!
//! let mut plan = DriverPlan::new(&Profile::named("gles-3.0")?);
//! let position = plan.add(0, &Call::new("glActiveTexture", vec![TEXTURE1.into()])?)?;
//! plan.observe(position);
//! assert_eq!(plan.calls()[1].to_string(), "glGetIntegerv(GL_ACTIVE_TEXTURE, _)");
//! assert_eq!(plan.steps()[1].role, Role::Observation);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answers;
mod cases;
mod hidden_violation;
mod implementation_choices;
mod marks;
mod memory_estimate;
mod objects;
mod observe;
mod plan;
mod precision;
mod simplify;
mod texels;

use glverdict_profile::tables::Rule;

pub use answers::Agreement;
pub use cases::{Batch, Part};
pub use hidden_violation::may_hide_error;
pub use marks::{Mark, citation};
pub use memory_estimate::length as memory_length;
pub use objects::{
    Handle, generated_kind, object_kind, offset_binding, offset_target, queried_kind,
};
pub use plan::{DriverPlan, Role, Step, Withheld};
pub use simplify::shrink;

pub use crate::set_up::described::{enums, stated_count};
use crate::verdict::{Answer, Verdict};

type Script = Vec<crate::call::Call<'static>>;

fn breaks(verdict: &Verdict, rules: &[Rule]) -> bool {
    verdict.iter().any(|violation| rules.contains(&violation.kind()))
}

/// The numbers of an answer that is not bytes.
fn numbers(answer: &Answer) -> Option<Vec<f64>> {
    match answer {
        Answer::Integers(values) => Some(values.iter().map(|value| *value as f64).collect()),
        Answer::Floats(values) => Some(values.clone()),
        _ => None,
    }
}
