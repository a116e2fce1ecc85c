//! Follows the window system: which contexts exist, what they share, and which is current.

use glverdict::{Context, ContextVersion, Value};

use super::group::{Group, History, News, Work};
use super::occasion::Driver;
use super::{Member, Replay, tracer};
use crate::{Action, Event, Statement};

/// The most kinds of context that are told apart. A program that tries every version has thirty.
const MOST_DRIVERS: usize = 256;

impl Replay {
    /// Follows a statement that is no GL call.
    pub(super) fn follow(&mut self, statement: &Statement) -> Option<()> {
        if let ("memcpy", [address, data, _]) = (statement.name(), statement.other_arguments()) {
            let address = address.as_int()?.cast_unsigned();
            return self.groups.iter_mut().find_map(|(_, group)| group.write(address, data));
        }
        self.system.follow(statement);
        self.untraced.follow(statement);
        if let Action::Event(event) = statement.action() {
            let dropped = self.follow_event(*event, statement)?;
            self.free_if_unused(dropped);
        } else if statement.name() == "CGLRetainContext" {
            let handle = statement.other_arguments().first().and_then(Value::as_int)?;
            *self.retained.entry(handle.cast_unsigned()).or_default() += 1;
        } else if let Some(target) = tracer::target_defined_by(statement) {
            self.current(statement)?.define_elsewhere(target);
        }
        Some(())
    }

    /// The context that a statement's thread has current.
    fn current(&mut self, statement: &Statement) -> Option<&mut Context> {
        let member = self.member(statement)?;
        let gl = &mut group_mut(&mut self.groups, member.group)?.gl;
        gl.make_current(member.id).then_some(gl)
    }

    /// Gives the context that the event may have left unused.
    fn follow_event(&mut self, event: Event, statement: &Statement) -> Option<Member> {
        match event {
            Event::Created { context, share } => {
                // A recording that shows a context being made shows it being made current too.
                if let Some(implicit) = self.implicit.take() {
                    self.histories[implicit.group as usize - 1].is_stand_in = true;
                    self.free_if_unused(implicit);
                }
                self.name(context, share, self.system.request(statement))
            }
            Event::Shared { context, share } => self.join(context, share),
            Event::MadeCurrent(context) => {
                if !self.handles.contains_key(&context) {
                    self.name(context, None, None);
                }
                let left = self.set_current(statement.thread(), Some(self.handles[&context]));
                let left = left.or(self.implicit.take());
                let window = self.system.window(statement, &self.options);
                if let Some(gl) = self.current(statement) {
                    let [width, height] = gl.size();
                    gl.set_window(&window.size(width, height));
                }
                left
            }
            Event::Released => self.set_current(statement.thread(), None),
            Event::Destroyed(context) => match self.retained.remove(&context) {
                None => self.handles.remove(&context),
                Some(count) => {
                    self.retained.extend((count > 1).then_some((context, count - 1)));
                    None
                }
            },
            Event::Swapped => None,
        }
    }

    /// Returns the context that was current on the thread.
    fn set_current(&mut self, thread: Option<u64>, member: Option<Member>) -> Option<Member> {
        let position = self.threads.iter().position(|(own, _)| *own == thread);
        let left = position.map(|position| self.threads.swap_remove(position).1);
        self.threads.extend(member.map(|member| (thread, member)));
        left
    }

    /// Gives a handle to a new context, and returns the one that had it.
    fn name(
        &mut self,
        handle: u64,
        share: Option<u64>,
        request: Option<ContextVersion>,
    ) -> Option<Member> {
        let member = self.create(share, request);
        self.handles.insert(handle, member)
    }

    /// A context can join a group only while it has no objects, so a new one stands in for it.
    fn join(&mut self, handle: u64, share: u64) -> Option<Member> {
        let old = self.name(handle, Some(share), None)?;
        let current = self.threads.iter_mut().filter(|(_, member)| *member == old);
        current.for_each(|(_, member)| *member = self.handles[&handle]);
        Some(old)
    }

    pub(super) fn create(&mut self, share: Option<u64>, request: Option<ContextVersion>) -> Member {
        let shared = share.and_then(|share| self.handles.get(&share)).map(|member| member.group);
        if let Some((id, group)) =
            shared.and_then(|id| Some((id, group_mut(&mut self.groups, id)?)))
        {
            group.is_shared = true;
            return Member { group: id, id: group.gl.share() };
        }
        let driver = self.driver_for(request);
        let group = match &self.profile {
            Some(profile) => {
                Group::new(Context::with_options(profile, &self.options), true, News::default())
            }
            None => self.drivers[driver].new_group(&self.options),
        };
        self.histories.push(History { driver, process: self.processes, ..History::default() });
        let member = Member { group: self.histories.len() as u64, id: group.gl.current() };
        self.groups.push((member.group, Box::new(group)));
        member
    }

    /// Contexts that are asked for alike have the same driver, so what one is told holds for all.
    fn driver_for(&mut self, request: Option<ContextVersion>) -> usize {
        let request = request.filter(|_| self.drivers.len() < MOST_DRIVERS);
        let mut known = self.drivers.iter().enumerate().skip(self.first_driver);
        known.find(|(_, own)| own.answers.requested() == request).map(|own| own.0).unwrap_or_else(
            || {
                self.drivers.push(Driver::new(request));
                self.drivers.len() - 1
            },
        )
    }

    fn free_if_unused(&mut self, member: Member) {
        let living = || self.handles.values().chain(self.threads.iter().map(|(_, member)| member));
        if living().any(|other| *other == member) {
            return;
        }
        let sibling = living().find(|other| other.group == member.group);
        match sibling.zip(group_mut(&mut self.groups, member.group)) {
            Some((sibling, group)) => {
                _ = group.gl.make_current(sibling.id) && group.gl.destroy(member.id)
            }
            None => self.retire(member.group),
        }
    }

    fn retire(&mut self, group: u64) {
        let history = &mut self.histories[group as usize - 1];
        history.is_destroyed = true;
        let gone = self.groups.extract_if(.., |(own, _)| *own == group).next();
        let gone = gone.filter(|_| history.work > Work::Queries);
        if let Some(retired) = &mut self.retired {
            retired.extend(gone.map(|(_, own)| (group, own.gl)));
        }
    }

    /// Forgets all contexts, since the statements that follow are another process's.
    #[doc(hidden)]
    pub fn start_process(&mut self) {
        self.groups.clear();
        self.handles.clear();
        self.threads.clear();
        self.retained.clear();
        self.system = Default::default();
        self.first_driver = self.drivers.len();
        self.processes += 1;
        self.implicit = Some(self.create(None, None));
    }
}

#[inline]
pub(super) fn group_mut(groups: &mut [(u64, Box<Group>)], number: u64) -> Option<&mut Group> {
    let position = groups.binary_search_by_key(&number, |(own, _)| *own).ok()?;
    Some(&mut groups[position].1)
}
