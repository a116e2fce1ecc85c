//! Transform feedback objects.

use std::collections::BTreeMap;

use super::{BufferRange, Id, Local};

/// Transform feedback that has begun and not ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Capture {
    pub mode: u32,
    pub is_paused: bool,
    /// The program whose outputs it records.
    pub program: Id,
    /// The pipeline that had that program, and how often its stages had been changed by then.
    pub pipeline: Option<(u32, u64)>,
    /// How many vertices it has recorded, as far as draws of plain arrays show that.
    pub vertices: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TransformFeedback {
    pub buffers: BTreeMap<u32, BufferRange>,
    pub capture: Option<Capture>,
    /// Whether `glEndTransformFeedback` has ever been called on it.
    pub has_ended: bool,
}

impl Local {
    /// Zero names the default object.
    pub fn transform_feedback_named(&self, name: u32) -> Option<Id> {
        let default = Some(self.default_transform_feedback);
        if name == 0 { default } else { self.transform_feedbacks.find(name) }
    }

    /// That of the bound object, be it paused or not.
    pub fn capture(&self) -> Option<Capture> {
        self.transform_feedbacks[self.transform_feedback].capture
    }

    /// That of the bound object, if draws are being recorded.
    pub fn running_capture(&self) -> Option<Capture> {
        self.capture().filter(|own| !own.is_paused)
    }

    /// Whether any transform feedback object, bound or not, records the outputs of a program.
    pub fn captures_from(&self, program: Id) -> bool {
        let mut captures = self.transform_feedbacks.iter().filter_map(|(_, own)| own.capture);
        captures.any(|own| own.program == program)
    }
}
