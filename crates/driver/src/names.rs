//! Translates between the object names that a script chooses and those that a driver hands out.

use std::collections::HashMap;

use glverdict::{Call, consts, registry};

/// The registry's word for a kind of object.
pub(crate) type Kind = &'static str;

/// Where stand-ins start for names that a script never generated: above any that a driver has
/// handed out, yet small enough for drivers that index an array by name.
const FIRST_STAND_IN: u32 = 1 << 17;

#[derive(Default)]
pub(crate) struct Names {
    to_driver: HashMap<(Kind, u32), u32>,
    to_script: HashMap<(Kind, u32), u32>,
    stand_ins: u32,
}

impl Names {
    pub fn for_driver(&mut self, kind: Kind, script: u32) -> u32 {
        if script == 0 {
            return 0;
        }
        if let Some(&driver) = self.to_driver.get(&(kind, script)) {
            return driver;
        }
        while self.to_script.contains_key(&(kind, FIRST_STAND_IN + self.stand_ins)) {
            self.stand_ins += 1;
        }
        let driver = FIRST_STAND_IN + self.stand_ins;
        self.generated(kind, Some(script), driver);
        driver
    }

    pub fn for_script(&self, kind: Kind, driver: u32) -> u32 {
        self.to_script.get(&(kind, driver)).copied().unwrap_or(driver)
    }

    /// Records a new name, and gives the script's: the lowest free one, if it chose none.
    pub fn generated(&mut self, kind: Kind, chosen: Option<u32>, driver: u32) -> u32 {
        // Drivers reuse a deleted object's name. Its old script name must not reach the new one.
        if let Some(old) = self.to_script.remove(&(kind, driver))
            && self.to_driver.get(&(kind, old)) == Some(&driver)
        {
            self.to_driver.remove(&(kind, old));
        }
        let lowest_free = || (1..).find(|&name| !self.to_driver.contains_key(&(kind, name)));
        let script = chosen.or_else(lowest_free).unwrap_or(driver);
        self.to_driver.insert((kind, script), driver);
        self.to_script.insert((kind, driver), script);
        script
    }
}

/// The kind of object that an argument names, if scripts choose such names. Programs, shaders and
/// display lists are named by a return value, so they keep the driver's names.
pub(crate) fn kind_of_argument(call: &Call, index: usize) -> Option<Kind> {
    let parameter = &call.command().parameters[index];
    match (parameter.object, parameter.name) {
        (Some("program" | "shader" | "display list" | "sync"), _) => None,
        (_, "srcName" | "dstName") => {
            let target = call.arguments().get(index + 1)?.as_int()?;
            Some(if target == consts::RENDERBUFFER.into() { "renderbuffer" } else { "texture" })
        }
        (None, kind @ ("texture" | "buffer" | "framebuffer" | "renderbuffer")) => {
            (parameter.c_type == "GLuint").then_some(kind)
        }
        (kind, _) => kind,
    }
}

/// The kind of object that a query of `pname` gives the name of.
pub(crate) fn kind_of_binding(pname: u32) -> Option<Kind> {
    // These bindings share a value, and so a name, with their target or with nothing telling.
    const BUFFERS: [u32; 4] = [
        consts::COPY_READ_BUFFER,
        consts::COPY_WRITE_BUFFER,
        consts::TEXTURE_BUFFER,
        consts::TEXTURE_BUFFER_DATA_STORE_BINDING,
    ];
    const BY_NAME: [(&str, Kind); 9] = [
        ("TEXTURE_BINDING_", "texture"),
        ("IMAGE_BINDING_NAME", "texture"),
        ("FRAMEBUFFER_BINDING", "framebuffer"),
        ("RENDERBUFFER_BINDING", "renderbuffer"),
        ("_BUFFER_BINDING", "buffer"),
        ("SAMPLER_BINDING", "sampler"),
        ("VERTEX_ARRAY_BINDING", "vertex array"),
        ("TRANSFORM_FEEDBACK_BINDING", "transform feedback"),
        ("PROGRAM_PIPELINE_BINDING", "program pipeline"),
    ];
    if BUFFERS.contains(&pname) {
        return Some("buffer");
    }
    let name = registry::enum_name(pname).filter(|name| !name.starts_with("GL_MAX_"))?;
    BY_NAME.into_iter().find(|(part, _)| name.contains(part)).map(|(_, kind)| kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reused_driver_name_belongs_to_the_new_object_alone() {
        let mut names = Names::default();
        names.generated("texture", Some(7), 1);
        names.generated("texture", Some(8), 1);
        assert_eq!(names.for_script("texture", 1), 8);
        assert_ne!(names.for_driver("texture", 7), 1);
        assert_ne!(names.for_driver("texture", 7), names.for_driver("texture", 9));
        assert_ne!(names.for_driver("buffer", 8), 1);
    }

    #[test]
    fn only_bindings_are_names() {
        assert_eq!(kind_of_binding(consts::READ_FRAMEBUFFER_BINDING), Some("framebuffer"));
        assert_eq!(kind_of_binding(consts::TEXTURE_BINDING_BUFFER), Some("texture"));
        assert_eq!(kind_of_binding(consts::PIXEL_PACK_BUFFER_BINDING), Some("buffer"));
        assert_eq!(kind_of_binding(consts::MAX_UNIFORM_BUFFER_BINDINGS), None);
    }
}
