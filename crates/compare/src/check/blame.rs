//! Remembers what refused calls left undone, to trace later errors back to them.

use glverdict::{Call, Context, StateItem, StatePart};
use glverdict_script::{Member, Replay};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Blame {
    /// For some state of a share group, each part that was not set, and the finding that says why.
    undone: FxHashMap<(u64, StateItem), Vec<(StatePart, usize)>>,
}

/// More levels and faces than any texture has, so only nonsense is forgotten.
const MOST_PARTS: usize = 256;

impl Blame {
    /// For each of the last call's violations, or else its warnings, the finding that it follows from.
    pub fn roots(&self, member: Member, gl: &Context) -> Vec<Option<usize>> {
        if self.undone.is_empty() {
            return Vec::new();
        }
        let cause = |items: &Vec<StateItem>| {
            let parts =
                items.iter().filter_map(|one| self.undone.get(&(member.share_group(), *one)));
            parts.flatten().map(|(_, finding)| *finding).min()
        };
        gl.last_blamed().iter().map(cause).collect()
    }

    /// Notes the last call, which was refused because of the finding `refused_by`, or else passed.
    #[inline]
    pub fn note(
        &mut self,
        replay: &Replay,
        member: Member,
        call: &Call,
        refused_by: Option<usize>,
    ) {
        if self.undone.is_empty() && refused_by.is_none() {
            return;
        }
        let Some(gl) = replay.context(member) else { return };
        self.update(member.share_group(), gl, call, refused_by);
    }

    fn update(&mut self, group: u64, gl: &Context, call: &Call, refused_by: Option<usize>) {
        for item in gl.deleted_by(call) {
            self.undone.remove(&(group, item));
        }
        let (items, part) = gl.last_changed();
        for key in items.into_iter().map(|item| (group, item)) {
            let parts = match refused_by {
                Some(_) => self.undone.entry(key).or_default(),
                None => match self.undone.get_mut(&key) {
                    Some(parts) => parts,
                    None => continue,
                },
            };
            parts.retain(|(other, _)| *other != part);
            parts.extend(refused_by.map(|finding| (part, finding)));
            parts.truncate(MOST_PARTS);
            if parts.is_empty() {
                self.undone.remove(&key);
            }
        }
    }
}
