//! Calls a driver's function through the C signature that the registry gives it.
//!
//! Arguments and results are words, as for `Context::call_raw`: an integer, the bits of an `f64`,
//! or an address. A caller narrows each to the C type of its parameter.

use std::ffi::c_void;
use std::ptr::NonNull;

use glverdict_data::CType;

type Caller = unsafe fn(NonNull<c_void>, &[i64]) -> i64;

/// The result type, the parameter types and the caller of each distinct signature.
static CALLERS: &[(CType, &[CType], Caller)] = include!(concat!(env!("OUT_DIR"), "/callers.rs"));

/// A function of a driver, with the caller that fits its signature.
#[derive(Clone, Copy)]
pub(crate) struct Function {
    address: NonNull<c_void>,
    caller: Caller,
    pub parameters: &'static [CType],
}

impl Function {
    /// `None` if the address is null, or if the registry has no function of that name.
    pub fn new(name: &str, address: *const c_void) -> Option<Self> {
        let address = NonNull::new(address.cast_mut())?;
        let signature = glverdict_data::signatures().find(|signature| signature.name == name)?;
        let types: Vec<_> = signature.parameters().map(|parameter| parameter.c_type()).collect();
        let wanted = (signature.result_type(), &types[..]);
        let &(_, parameters, caller) = CALLERS.iter().find(|row| (row.0, row.1) == wanted)?;
        Some(Self { address, caller, parameters })
    }

    /// Makes the call. A function without a result gives zero.
    ///
    /// # Safety
    /// The address is that of the named function, which may be called with these arguments.
    pub unsafe fn call(self, words: &[i64]) -> i64 {
        // SAFETY: `new` chose the row by the function's signature, and the rest is promised above.
        unsafe { (self.caller)(self.address, words) }
    }
}

#[cfg(test)]
mod tests {
    use std::ptr;

    use super::*;

    #[test]
    fn every_function_of_the_registry_has_a_caller() {
        for signature in glverdict_data::signatures() {
            let function = Function::new(signature.name, ptr::dangling()).expect(signature.name);
            assert_eq!(function.parameters.len(), signature.parameters().count());
        }
        assert!(Function::new("glFinish", ptr::null()).is_none());
    }

    /// Nine floats are more than x86-64 and AArch64 pass in registers.
    #[test]
    fn arguments_beyond_the_registers_arrive_in_order() {
        #[rustfmt::skip]
        extern "system" fn draw_texture(
            texture: u32, sampler: u32, x0: f32, y0: f32, x1: f32, y1: f32, z: f32,
            s0: f32, t0: f32, s1: f32, t1: f32,
        ) {
            RECEIVED.set(Some(([texture, sampler], [x0, y0, x1, y1, z, s0, t0, s1, t1])));
        }
        thread_local!(static RECEIVED: std::cell::Cell<Option<([u32; 2], [f32; 9])>> = None.into());

        let floats: [f32; 9] = std::array::from_fn(|index| index as f32 + 0.5);
        let mut arguments = vec![7, -1];
        arguments.extend(floats.map(|number| f64::from(number).to_bits() as i64));
        let function = Function::new("glDrawTextureNV", draw_texture as _).unwrap();
        // SAFETY: the stand-in has the signature of glDrawTextureNV.
        unsafe { function.call(&arguments) };
        assert_eq!(RECEIVED.get(), Some(([7, u32::MAX], floats)));
    }

    #[test]
    fn results_keep_their_types() {
        extern "system" fn path_length(_path: u32, start: i32, count: i32) -> f32 {
            start as f32 / count as f32
        }
        extern "system" fn location(_program: u32, name: *mut c_void) -> i32 {
            -(name.addr() as i32)
        }
        extern "system" fn map_buffer(_target: u32, access: u32) -> *mut c_void {
            ptr::without_provenance_mut(access as usize)
        }
        for (name, address, expected) in [
            ("glGetPathLengthNV", path_length as *const c_void, 0.75_f64.to_bits() as i64),
            ("glGetUniformLocation", location as _, -3),
            ("glMapBuffer", map_buffer as _, 3),
        ] {
            let function = Function::new(name, address).unwrap();
            let arguments = &[0, 3, 4][..function.parameters.len()];
            // SAFETY: each stand-in has the signature of its name, and follows no pointer.
            assert_eq!(unsafe { function.call(arguments) }, expected, "{name}");
        }
    }
}
