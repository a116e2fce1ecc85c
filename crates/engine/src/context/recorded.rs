//! What following a recording needs: its driver shows itself only bit by bit, some of what the
//! program does is no GL call, and its calls are too many to keep the makings of a fix for each.

use glverdict_profile::Profile;
use glverdict_profile::consts::NO_ERROR;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::ErrorCode;

use super::{Context, Knowledge};
use crate::advice::{Need, needs};
use crate::call::{Call, Value};
use crate::dispatch::with_request;
use crate::state::Contents;
use crate::verdict::Verdict;
use crate::violation::Status;

/// These are for the project's own crates, and no part of the stable interface.
#[doc(hidden)]
impl Context {
    /// Like [`Context::call`], but gives only the bytes that the call wrote.
    #[inline]
    pub fn make(&mut self, call: &Call) -> Option<Vec<u8>> {
        if self.knowledge != Knowledge::Whole || call.has_unknown() {
            self.make_in_part(call);
            return None;
        }
        with_request(call, |request| {
            self.execute(request);
            self.record.has_passed()
        })
    }

    /// Like [`Context::make`], for an upload from a DOM source. The browser has chosen a part of that by
    /// the unpack modes, and hands its pixels over tightly packed.
    pub fn make_from_source(&mut self, call: &Call) {
        let modes = std::mem::take(&mut self.state.local.stores.unpack);
        self.make(call);
        self.state.local.stores.unpack = modes;
    }

    /// The pixels, rows and images that an upload skips, and the rows of each image.
    pub fn unpack_selection(&self) -> [u32; 4] {
        let modes = &self.state.local.stores.unpack;
        [modes.skip_pixels, modes.skip_rows, modes.skip_images, modes.image_height]
    }

    /// The status of the last call, and whether it has neither violations nor warnings.
    #[inline]
    pub fn last_status(&self) -> (Status, bool) {
        (self.record.status, self.record.violations.is_empty())
    }

    /// Whether all that the last call was warned of is that it reads unknown state.
    #[inline]
    pub fn last_only_read_unknown_state(&self) -> bool {
        self.record
            .violations
            .iter()
            .all(|own| own.rule == glverdict_profile::tables::Rule::StateUnknown)
    }

    /// The verdict on the last call, which wrote `output`. Its fixes take the call to be made on a
    /// new context.
    pub fn brief_verdict(&mut self, output: Option<Vec<u8>>) -> Verdict {
        if output.is_some() {
            return Verdict::new(&self.profile, self.record.clone(), output);
        }
        self.spare.replace(&self.record, None);
        self.spare.clone()
    }

    /// The function of the last call, and its arguments as numbers.
    pub fn last_words(&self) -> (Option<Function>, &[i64]) {
        (self.record.function, self.record.arguments())
    }

    /// Whether the last call has the same arguments and the same faults as the one of `verdict`.
    pub fn last_repeats(&self, verdict: &Verdict) -> bool {
        let (own, other) = (&self.record, verdict.record());
        (own.function, own.status) == (other.function, other.status)
            && own.arguments().iter().eq(other.arguments())
            && own.violations == other.violations
    }

    /// The verdict that [`Context::call`] would have given for `call`, which was the last and was refused.
    pub fn whole_verdict(&mut self, call: &Call) -> Verdict {
        self.hand_out(|position| call.arguments().get(position))
    }

    /// What a device must have for `call`, which was the last, to pass as it is, or to lose its
    /// warning. `None` if nothing that `permits` allows would do.
    pub fn needs(&self, call: &Call, permits: &dyn Fn(Need) -> bool) -> Option<Vec<Need>> {
        needs(&self.profile, &self.state, (call, &self.record), permits)
    }

    /// Judges later calls on another profile. All objects stay as they are.
    pub fn set_profile(&mut self, profile: &Profile) {
        self.profile = profile.clone();
        self.spare = Verdict::new(profile, self.record.clone(), None);
    }

    /// Takes back the error of the last call, which is about to be made again.
    pub fn withdraw_error(&mut self) {
        if self.state.local.error == self.record.error as u32 {
            self.state.local.error = NO_ERROR;
        }
    }

    /// Takes back all that was held against the last call, which changes no state that rules read.
    pub fn excuse(&mut self) {
        self.withdraw_error();
        self.record.violations.clear();
        self.record.error = ErrorCode::None;
    }

    /// The name of the buffer that the last call mapped, if it did and its bytes are stored.
    #[inline]
    pub fn last_mapped(&self) -> Option<u32> {
        let name = self.state.options.stores_texels.then(|| self.last_buffer())?;
        (self.record.has_passed() && self.is_mapped(name)).then_some(name)
    }

    /// Whether draws go to the default framebuffer.
    pub fn draws_to_window(&self) -> bool {
        self.state.local.draw_framebuffer == self.state.local.default_framebuffer
    }

    /// Whether it is between `glBegin` and `glEnd`.
    pub fn is_inside_begin(&self) -> bool {
        self.state.local.inside_begin
    }

    /// Whether a buffer is mapped.
    pub fn is_mapped(&self, buffer: u32) -> bool {
        let buffers = &self.state.buffers;
        buffers.find(buffer).is_some_and(|id| buffers[id].mapping.is_some())
    }

    /// Follows a write to a mapped buffer, at an offset from the start of the mapped range. Data
    /// that is not at hand makes the buffer's contents unknown.
    pub fn write_mapped(&mut self, buffer: u32, offset: u64, data: &Value) -> Option<()> {
        let id = self.state.buffers.find(buffer)?;
        let buffer = &mut self.state.buffers[id];
        let mapped = buffer.mapping.as_ref()?.range.clone();
        let start = mapped.start.checked_add(offset).filter(|start| *start < mapped.end)?;
        let written = match data {
            Value::Bytes(bytes) => {
                let range = start..mapped.end.min(start.saturating_add(bytes.len() as u64));
                buffer.write(range).ok().map(|to| to.copy_from_slice(&bytes[..to.len()]))
            }
            _ => None,
        };
        if written.is_none() {
            buffer.contents = Contents::Unknown;
        }
        Some(())
    }

    /// Notes that the window system gave an image to the texture that is bound to `target`.
    pub fn define_elsewhere(&mut self, target: u32) {
        if let Some(row) = self.profile.tables().targets.get(target) {
            let id = self.state.local.bound_texture(row.shape);
            self.state.textures[id].is_unknown = true;
        }
    }
}

/// These are for the project's own crates, and no part of the stable interface.
#[doc(hidden)]
impl Call<'_> {
    /// Whether it only asks for something.
    pub fn is_query(&self) -> bool {
        self.name().starts_with("glGet") || self.name().starts_with("glIs")
    }

    /// Whether it draws primitives, or runs a compute shader.
    pub fn draws(&self) -> bool {
        let starts = ["glDraw", "glMultiDraw", "glDispatch", "glCallList", "glRect"];
        let name = self.name();
        name == "glEnd"
            || starts.iter().any(|own| name.starts_with(own)) && !name.contains("Buffer")
    }

    /// Whether it points an array of vertices at some memory.
    pub fn sets_array(&self) -> bool {
        !self.is_query() && self.argument("pointer").is_some()
    }
}
