//! What a recording defines once, where it first uses it, and later names by a number.

use glverdict::registry::{self, Command};

use super::stream::{Flaw, Stream};

/// The highest number of a function, an enum, a bitmask, a structure or a frame.
const HIGHEST_ID: usize = 1 << 20;

/// The most parameters of a function, or members of a structure.
const MOST_MEMBERS: usize = 1024;

/// The most names of an enum or a bitmask. All of `GLenum` has some 4,000.
pub(super) const MOST_NAMES: usize = 1 << 16;

#[derive(Debug)]
pub(crate) struct Signature {
    pub name: String,
    pub parameters: Vec<String>,
    /// The GL function of this name, if it has as many parameters.
    pub command: Option<&'static Command>,
}

impl Signature {
    /// Reads the definition of a function, or of a structure.
    pub(super) fn read(stream: &mut Stream) -> Result<Self, Flaw> {
        let name = stream.name()?;
        let count = stream.count("parameters or members", MOST_MEMBERS)?;
        let parameters = (0..count).map(|_| stream.name()).collect::<Result<_, _>>()?;
        let command = registry::command(&name).filter(|own| own.parameters.len() == count);
        Ok(Self { name, parameters, command })
    }
}

pub(super) struct Table<T>(Vec<Option<T>>);

impl<T> Table<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Reads a number, and with `define` its definition if it is new.
    #[inline(always)]
    pub fn read(
        &mut self,
        stream: &mut Stream,
        define: impl FnOnce(&mut Stream) -> Result<T, Flaw>,
    ) -> Result<(usize, &T), Flaw> {
        let id = stream.count("the number of a signature", HIGHEST_ID)?;
        if !matches!(self.0.get(id), Some(Some(_))) {
            self.add(id, || define(stream))?;
        }
        Ok((id, self.get(id)))
    }

    #[cold]
    fn add(&mut self, id: usize, define: impl FnOnce() -> Result<T, Flaw>) -> Result<(), Flaw> {
        self.0.resize_with(self.0.len().max(id + 1), || None);
        self.0[id] = Some(define()?);
        Ok(())
    }

    /// What a number that has been read stands for.
    pub fn get(&self, id: usize) -> &T {
        self.0[id].as_ref().expect("a number is defined when it is first read")
    }
}

/// Reads the definition of a frame, as `apitrace dump` would print it.
pub(super) fn read_frame(stream: &mut Stream) -> Result<String, Flaw> {
    let (mut module, mut function, mut file, mut line, mut offset) = (None, None, None, None, None);
    loop {
        match stream.byte()? {
            0 => break,
            1 => module = Some(stream.name()?),
            2 => function = Some(format!(": {}", stream.name()?)),
            3 => file = Some(format!(": {}", stream.name()?)),
            4 => line = Some(format!(":{}", stream.number()?)),
            5 => offset = Some(format!("+{:#x}", stream.number()?)),
            tag => return Err(Flaw::damage(format!("no part of a frame has the tag {tag}"))),
        }
    }
    let line = line.filter(|_| file.is_some());
    Ok([module.or(Some("?".into())), function, offset, file, line].into_iter().flatten().collect())
}
