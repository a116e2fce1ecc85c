//! Objects of one kind, and their names.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

/// An object's place in its pool. It outlives the name while something still uses the object.
pub(crate) type Id = usize;

const SMALL_NAMES: usize = 1 << 14;

#[derive(Clone, Debug, PartialEq)]
struct Slot<T> {
    name: u32,
    object: T,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pool<T> {
    slots: Vec<Option<Slot<T>>>,
    free: Vec<Id>,
    /// A name that was generated but never bound has no object yet.
    names: BTreeMap<u32, Option<Id>>,
    /// The same for the small names that nearly all programs use, which are quicker to index.
    small_names: Vec<Option<Id>>,
    /// Deleted objects that may still be bound or attached somewhere.
    orphans: Vec<Id>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            free: Vec::new(),
            names: BTreeMap::new(),
            small_names: Vec::new(),
            orphans: Vec::new(),
        }
    }
}

impl<T> Pool<T> {
    /// The object called `name`, if it has been created.
    #[inline]
    pub fn find(&self, name: u32) -> Option<Id> {
        match self.small_names.get(name as usize) {
            Some(id) => *id,
            None => self.names.get(&name).copied().flatten(),
        }
    }

    /// Whether `name` has been generated or bound, and not deleted.
    #[inline]
    pub fn is_reserved(&self, name: u32) -> bool {
        self.find(name).is_some() || self.names.contains_key(&name)
    }

    pub fn name_of(&self, id: Id) -> u32 {
        self.slots[id].as_ref().map_or(0, |slot| slot.name)
    }

    pub fn unused_name(&self) -> u32 {
        let after_last =
            self.names.last_key_value().map_or(Some(1), |(last, _)| last.checked_add(1));
        after_last.or_else(|| (1..).find(|name| !self.is_reserved(*name))).unwrap_or_default()
    }

    pub fn reserve(&mut self, name: u32) {
        if name != 0 {
            self.names.entry(name).or_default();
        }
    }

    /// Adds an object. One called zero belongs to a context, and cannot be found by name.
    pub fn insert(&mut self, name: u32, object: T) -> Id {
        let id = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        self.slots[id] = Some(Slot { name, object });
        if name != 0 {
            self.names.insert(name, Some(id));
        }
        if (1..SMALL_NAMES).contains(&(name as usize)) {
            self.small_names.resize(self.small_names.len().max(name as usize + 1), None);
            self.small_names[name as usize] = Some(id);
        }
        id
    }

    pub fn find_or_insert(&mut self, name: u32, create: impl FnOnce() -> T) -> Id {
        self.find(name).unwrap_or_else(|| self.insert(name, create()))
    }

    /// Frees the name. The object stays until [`Pool::collect`] finds it unused.
    pub fn delete(&mut self, name: u32) -> Option<Id> {
        let id = self.names.remove(&name).flatten();
        self.small_names.get_mut(name as usize).map(Option::take);
        self.orphans.extend(id);
        id
    }

    pub fn orphan(&mut self, id: Id) {
        self.orphans.push(id);
    }

    /// Takes out the deleted objects that are not used any more.
    pub fn collect(&mut self, is_used: impl Fn(Id) -> bool) -> Vec<T> {
        let unused: Vec<Id> = self.orphans.extract_if(.., |id| !is_used(*id)).collect();
        self.free.extend(&unused);
        unused.into_iter().filter_map(|id| Some(self.slots[id].take()?.object)).collect()
    }

    /// Every object with its name.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &T)> {
        self.slots.iter().flatten().map(|slot| (slot.name, &slot.object))
    }
}

impl<T> Index<Id> for Pool<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id) -> &T {
        &self.slots[id].as_ref().expect("an object is kept while anything refers to it").object
    }
}

impl<T> IndexMut<Id> for Pool<T> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.slots[id].as_mut().expect("an object is kept while anything refers to it").object
    }
}
