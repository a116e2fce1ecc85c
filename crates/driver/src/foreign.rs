//! Calls a C function whose signature is known only at run time.
//!
//! The calling conventions of x86-64 Unix and of AArch64 Linux fill integer and floating-point
//! registers independently, give each further integer a 64-bit stack slot, and let the caller
//! clean up. So one wide signature reaches every function that has only scalars and pointers, and
//! no more than eight floating-point parameters.

use std::ffi::c_void;
use std::ptr::NonNull;

use crate::NotRun;

const SUPPORTED: bool =
    cfg!(any(all(target_arch = "x86_64", unix), all(target_arch = "aarch64", target_os = "linux")));

/// The type of a parameter, of a result, or of what a pointer points to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float,
    Double,
    Void,
}

impl Scalar {
    /// `None` for handles, callbacks and pointers to pointers.
    pub fn of(c_type: &str) -> Option<Self> {
        let name = c_type.strip_prefix("const ").unwrap_or(c_type);
        let name = name.strip_suffix('*').unwrap_or(name).trim_end();
        Some(match name.strip_suffix("ARB").or(name.strip_suffix("EXT")).unwrap_or(name) {
            "GLenum" | "GLuint" | "GLbitfield" | "GLhandle" => Scalar::Unsigned(4),
            "GLint" | "GLsizei" | "GLfixed" | "GLclampx" => Scalar::Signed(4),
            "void" | "GLvoid" => Scalar::Void,
            "GLfloat" | "GLclampf" => Scalar::Float,
            "GLdouble" | "GLclampd" => Scalar::Double,
            "GLboolean" | "GLubyte" => Scalar::Unsigned(1),
            "GLbyte" | "GLchar" => Scalar::Signed(1),
            "GLushort" | "GLhalfNV" => Scalar::Unsigned(2),
            "GLshort" => Scalar::Signed(2),
            "GLintptr" | "GLsizeiptr" | "GLint64" => Scalar::Signed(8),
            "GLuint64" => Scalar::Unsigned(8),
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Scalar::Signed(size) | Scalar::Unsigned(size) => size,
            Scalar::Float => 4,
            Scalar::Double => 8,
            Scalar::Void => 1,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Scalar::Float | Scalar::Double)
    }

    /// The integer of this type that the low end of `bits` holds.
    pub fn integer(self, bits: u64) -> i64 {
        let spare = 64 - 8 * self.size();
        match self {
            Scalar::Signed(_) => (bits << spare).cast_signed() >> spare,
            _ => (bits << spare >> spare).cast_signed(),
        }
    }

    /// The floating-point number of this type that the low end of `bits` holds.
    pub fn float(self, bits: u64) -> f64 {
        match self {
            Scalar::Float => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        }
    }

    /// The bits of a number as this type.
    pub fn bits(self, value: &glverdict::Value) -> Result<u64, NotRun> {
        match self {
            Scalar::Float => value.as_float().map(|number| (number as f32).to_bits().into()),
            Scalar::Double => value.as_float().map(f64::to_bits),
            _ => value.as_int().map(|number| self.integer(number.cast_unsigned()).cast_unsigned()),
        }
        .ok_or(NotRun::Argument)
    }
}

/// The arguments of one call, sorted by the registers that they go in.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    integers: [u64; 24],
    floats: [f64; 8],
    integer_count: usize,
    float_count: usize,
}

impl Frame {
    pub fn push_integer(&mut self, bits: u64) -> Result<(), NotRun> {
        *self.integers.get_mut(self.integer_count).ok_or(NotRun::Signature)? = bits;
        self.integer_count += 1;
        Ok(())
    }

    /// A `float` goes in the low half of its register.
    pub fn push_float(&mut self, bits: u64) -> Result<(), NotRun> {
        *self.floats.get_mut(self.float_count).ok_or(NotRun::Signature)? = f64::from_bits(bits);
        self.float_count += 1;
        Ok(())
    }

    /// Gives the integer result register, which means nothing for a function without a result.
    ///
    /// # Safety
    /// `function` is a C function that may be called with the arguments pushed.
    pub unsafe fn call(&self, function: NonNull<c_void>) -> Result<u64, NotRun> {
        macro_rules! call {
            ($($float:literal)*; $($integer:literal)*) => {{
                type Wide = unsafe extern "C" fn($(each!($float f64),)* $(each!($integer u64),)*) -> u64;
                let function = std::mem::transmute::<NonNull<c_void>, Wide>(function);
                function($(self.floats[$float],)* $(self.integers[$integer],)*)
            }};
        }
        macro_rules! each {
            ($index:literal $parameter:ty) => {
                $parameter
            };
        }
        if !SUPPORTED {
            return Err(NotRun::Signature);
        }
        // SAFETY: the callee finds its arguments where the convention puts them, as the module's
        // comment explains, and never looks at the others.
        Ok(unsafe {
            call!(0 1 2 3 4 5 6 7; 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23)
        })
    }
}
