//! Objects of one kind, and their names.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};

/// An object's place in its pool. It outlives the name while something still uses the object.
pub(crate) type Id = usize;

const SMALL_NAMES: usize = 1 << 14;

#[derive(Clone, Debug, PartialEq)]
struct Slot<T> {
    name: u32,
    object: T,
}

/// The names of the objects of one kind.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names {
    /// A name that was generated but never bound has no object yet.
    all: BTreeMap<u32, Option<Id>>,
    /// The same for the small names that nearly all programs use, which are quicker to index.
    small: Vec<Option<Id>>,
}

impl Names {
    /// The object called `name`, if it has been created.
    #[inline]
    pub fn find(&self, name: u32) -> Option<Id> {
        match self.small.get(name as usize) {
            Some(id) => *id,
            None => self.all.get(&name).copied().flatten(),
        }
    }

    /// Whether `name` has been generated or bound, and not deleted.
    #[inline]
    pub fn is_reserved(&self, name: u32) -> bool {
        self.find(name).is_some() || self.all.contains_key(&name)
    }

    /// A name that none of some name spaces has.
    pub fn unused(spaces: &[&Self]) -> u32 {
        let last = spaces.iter().filter_map(|own| own.all.keys().next_back()).max();
        let is_free = |name: &u32| spaces.iter().all(|own| !own.is_reserved(*name));
        last.unwrap_or(&0).checked_add(1).or_else(|| (1..).find(is_free)).unwrap_or_default()
    }

    fn set(&mut self, name: u32, id: Id) {
        if name != 0 {
            self.all.insert(name, Some(id));
        }
        if (1..SMALL_NAMES).contains(&(name as usize)) {
            self.small.resize(self.small.len().max(name as usize + 1), None);
            self.small[name as usize] = Some(id);
        }
    }

    fn remove(&mut self, name: u32) -> Option<Id> {
        self.small.get_mut(name as usize).map(Option::take);
        self.all.remove(&name).flatten()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pool<T> {
    slots: Vec<Option<Slot<T>>>,
    free: Vec<Id>,
    pub names: Names,
    /// Deleted objects that may still be bound or attached somewhere.
    orphans: BTreeSet<Id>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self {
            slots: Vec::new(),
            free: Vec::new(),
            names: Names::default(),
            orphans: BTreeSet::new(),
        }
    }
}

impl<T> Pool<T> {
    /// The object called `name`, if it has been created.
    #[inline]
    pub fn find(&self, name: u32) -> Option<Id> {
        self.names.find(name)
    }

    pub fn name_of(&self, id: Id) -> u32 {
        self.slots[id].as_ref().map_or(0, |slot| slot.name)
    }

    /// The name of an object, or zero for none.
    pub fn name_or_zero(&self, id: Option<Id>) -> u32 {
        id.map_or(0, |id| self.name_of(id))
    }

    pub fn reserve(&mut self, name: u32) {
        if name != 0 {
            self.names.all.entry(name).or_default();
        }
    }

    /// Adds an object. One called zero belongs to a context, and cannot be found by name.
    pub fn insert(&mut self, name: u32, object: T) -> Id {
        let id = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        self.slots[id] = Some(Slot { name, object });
        self.names.set(name, id);
        id
    }

    pub fn find_or_insert(&mut self, name: u32, create: impl FnOnce() -> T) -> Id {
        self.find(name).unwrap_or_else(|| self.insert(name, create()))
    }

    /// Frees the name. The object stays until [`Pool::collect`] finds it unused.
    pub fn delete(&mut self, name: u32) -> Option<Id> {
        let id = self.names.remove(name)?;
        self.orphan(id);
        Some(id)
    }

    /// Lets [`Pool::collect`] free an object once it is unused, with its name if it still has one.
    pub fn orphan(&mut self, id: Id) {
        self.orphans.insert(id);
    }

    pub fn is_orphan(&self, id: Id) -> bool {
        self.orphans.contains(&id)
    }

    /// Takes out the deleted objects that are not used any more.
    pub fn collect(&mut self, is_used: impl Fn(Id) -> bool) -> Vec<T> {
        let unused: Vec<Id> = self.orphans.extract_if(.., |id| !is_used(*id)).collect();
        self.free.extend(&unused);
        for &id in &unused {
            let name = self.name_of(id);
            if self.find(name) == Some(id) {
                self.names.remove(name);
            }
        }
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
