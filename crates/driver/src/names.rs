//! Translates between the object names that a script chooses and those that a driver hands out.

use std::collections::HashMap;

/// The registry's word for a kind of object.
pub(crate) type Kind = &'static str;

/// The first of the stand-ins for names that a script never generated. It is above any that a driver
/// has handed out, yet small enough for drivers that index an array by name.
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
}
