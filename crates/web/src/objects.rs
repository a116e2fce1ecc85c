//! The objects and uniform locations that a context has handed out. The engine knows only names, which
//! cannot tell a deleted object or another context's from a new one.

use rustc_hash::FxHashMap;

/// What JavaScript keeps for an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handle {
    /// A number for each context, and another each time that it is restored.
    pub owner: u32,
    /// Its name in the engine, which no other object of the owner has.
    pub name: u32,
}

impl Handle {
    #[inline]
    pub fn from_number(number: f64) -> Self {
        Self { owner: (number as u64 >> 32) as u32, name: number as u64 as u32 }
    }

    pub fn to_number(self) -> f64 {
        (u64::from(self.owner) << 32 | u64::from(self.name)) as f64
    }
}

#[derive(Clone, Copy)]
pub struct Location {
    pub program: u32,
    /// The number that the engine is told.
    pub number: i32,
}

/// The locations that one link of a program has handed out.
#[derive(Default)]
struct Link {
    /// By each name that was asked for, so that asking in every frame takes no more memory.
    handles: FxHashMap<String, u32>,
    /// The first number of each uniform.
    firsts: FxHashMap<String, i32>,
    is_status_known: bool,
}

/// The numbers that each uniform has for its elements.
const SPAN: i32 = 1 << 16;

#[derive(Default)]
pub struct Objects {
    pub owner: u32,
    /// The owners that it was before it was lost.
    pub earlier: Vec<u32>,
    last_name: u32,
    /// Those that are not deleted, each with the registry's word for its kind.
    live: FxHashMap<u32, &'static str>,
    locations: FxHashMap<u32, Location>,
    links: FxHashMap<u32, Link>,
    pub program_in_use: u32,
}

impl Objects {
    pub fn new(owner: u32, earlier: Vec<u32>) -> Self {
        Self { owner, earlier, ..Self::default() }
    }

    pub fn next_name(&self) -> u32 {
        self.last_name + 1
    }

    fn new_handle(&mut self) -> Handle {
        self.last_name += 1;
        self.handle(self.last_name)
    }

    pub fn handle(&self, name: u32) -> Handle {
        Handle { owner: self.owner, name }
    }

    pub fn create(&mut self, kind: &'static str) -> Handle {
        self.live.insert(self.next_name(), kind);
        self.new_handle()
    }

    #[inline]
    pub fn is_live(&self, name: u32) -> bool {
        self.live.contains_key(&name)
    }

    /// Tells its kind, unless it was deleted already.
    pub fn delete(&mut self, name: u32) -> Option<&'static str> {
        self.live.remove(&name)
    }

    #[inline]
    pub fn location(&self, name: u32) -> Option<Location> {
        self.locations.get(&name).copied()
    }

    /// Makes a program's locations stale.
    pub fn unlink(&mut self, program: u32) {
        for name in self.links.remove(&program).iter().flat_map(|own| own.handles.values()) {
            self.locations.remove(name);
        }
    }

    /// Tells whether this is the first time since the program was linked.
    #[inline]
    pub fn learn_status(&mut self, program: u32) -> bool {
        !std::mem::replace(&mut self.links.entry(program).or_default().is_status_known, true)
    }

    /// The location of a uniform. As with a driver, the elements of an array have consecutive numbers.
    pub fn locate(&mut self, program: u32, uniform: &str) -> (Handle, i32) {
        let indexed = uniform.strip_suffix(']').and_then(|own| own.rsplit_once('['));
        let (array, element) = indexed
            .and_then(|(own, index)| Some((own, index.parse::<u16>().ok()?)))
            .unwrap_or((uniform, 0));
        let (next, link) = (self.next_name(), self.links.entry(program).or_default());
        let unused = (link.firsts.len() as i32).wrapping_mul(SPAN) & i32::MAX;
        let number = *link.firsts.entry(array.into()).or_insert(unused) + i32::from(element);
        let name = *link.handles.entry(uniform.into()).or_insert(next);
        self.last_name = self.last_name.max(name);
        self.locations.insert(name, Location { program, number });
        (self.handle(name), number)
    }
}
