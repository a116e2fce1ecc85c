//! The words that profiles and the engine share: functions, topics and rules.

mod function;
mod rule;
mod topic;

pub use function::Function;
pub use rule::Rule;
pub use topic::Topic;
