//! The C types behind GL's type names.

/// How C holds and passes a value of one of GL's types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CType {
    /// `void`.
    Void,
    /// `GLbyte` and `GLchar`.
    I8,
    /// `GLubyte` and `GLboolean`.
    U8,
    /// `GLshort`.
    I16,
    /// `GLushort` and `GLhalf`.
    U16,
    /// `GLint`, `GLsizei` and `GLfixed`.
    I32,
    /// `GLuint`, `GLenum` and `GLbitfield`.
    U32,
    /// `GLint64`.
    I64,
    /// `GLuint64`.
    U64,
    /// `GLintptr` and `GLsizeiptr`, which are as wide as a pointer.
    Isize,
    /// `GLfloat`.
    F32,
    /// `GLdouble`.
    F64,
    /// Any pointer, a callback, or a handle such as `GLsync`.
    Pointer,
}

impl CType {
    /// The type that a declaration such as `GLenum` or `const void *` has. `None` if GL has no
    /// such type.
    pub fn of(spelling: &str) -> Option<Self> {
        if spelling.contains('*') {
            return Some(Self::Pointer);
        }
        let name = spelling.trim_start_matches("const ").trim_end();
        let mut vendors = ["ARB", "EXT", "NV", "OES", "AMD", "KHR"].into_iter();
        Some(match vendors.find_map(|vendor| name.strip_suffix(vendor)).unwrap_or(name) {
            "void" | "GLvoid" => Self::Void,
            "GLbyte" | "GLchar" => Self::I8,
            "GLubyte" | "GLboolean" => Self::U8,
            "GLshort" => Self::I16,
            "GLushort" | "GLhalf" => Self::U16,
            "GLint" | "GLsizei" | "GLfixed" | "GLclampx" => Self::I32,
            "GLuint" | "GLenum" | "GLbitfield" | "GLhandle" => Self::U32,
            "GLint64" => Self::I64,
            "GLuint64" => Self::U64,
            "GLintptr" | "GLsizeiptr" | "GLvdpauSurface" => Self::Isize,
            "GLfloat" | "GLclampf" => Self::F32,
            "GLdouble" | "GLclampd" => Self::F64,
            "GLsync" | "GLDEBUGPROC" | "GLVULKANPROC" | "GLeglImage" | "GLeglClientBuffer" => {
                Self::Pointer
            }
            _ => return None,
        })
    }

    /// The type that a pointer such as `const GLuint *` leads to. A structure counts as `Void`.
    /// `None` if the declaration is not that of a pointer.
    pub fn behind(spelling: &str) -> Option<Self> {
        let (pointee, _) = spelling.rsplit_once('*')?;
        Some(Self::of(pointee).unwrap_or(Self::Void))
    }

    /// The Rust type that is passed as this one is. A pointer is passed as its address.
    pub fn rust_name(self) -> &'static str {
        match self {
            Self::Void => "()",
            Self::I8 => "i8",
            Self::U8 => "u8",
            Self::I16 => "i16",
            Self::U16 => "u16",
            Self::I32 => "i32",
            Self::U32 => "u32",
            Self::I64 => "i64",
            Self::U64 => "u64",
            Self::Isize => "isize",
            Self::F32 => "f32",
            Self::F64 => "f64",
            Self::Pointer => "usize",
        }
    }

    /// How many bytes one value takes. Behind a `void *` the unit is the byte.
    #[inline]
    pub fn size(self) -> usize {
        match self {
            Self::Void | Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
            Self::Isize | Self::Pointer => size_of::<usize>(),
        }
    }

    /// Whether it is a floating-point type.
    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// An integer as C converts it to this type.
    #[inline]
    pub fn wrap(self, number: i64) -> i64 {
        match self {
            Self::I8 => (number as i8).into(),
            Self::U8 => (number as u8).into(),
            Self::I16 => (number as i16).into(),
            Self::U16 => (number as u16).into(),
            Self::I32 => (number as i32).into(),
            Self::U32 => (number as u32).into(),
            _ => number,
        }
    }

    /// The number that some bytes of client memory hold. Zero unless there are [`CType::size`].
    pub fn read(self, bytes: &[u8]) -> f64 {
        fn sized<const N: usize>(bytes: &[u8]) -> [u8; N] {
            bytes.try_into().unwrap_or([0; N])
        }
        match self {
            Self::I8 => i8::from_ne_bytes(sized(bytes)).into(),
            Self::Void | Self::U8 => u8::from_ne_bytes(sized(bytes)).into(),
            Self::I16 => i16::from_ne_bytes(sized(bytes)).into(),
            Self::U16 => u16::from_ne_bytes(sized(bytes)).into(),
            Self::I32 => i32::from_ne_bytes(sized(bytes)).into(),
            Self::U32 => u32::from_ne_bytes(sized(bytes)).into(),
            Self::I64 => i64::from_ne_bytes(sized(bytes)) as f64,
            Self::U64 => u64::from_ne_bytes(sized(bytes)) as f64,
            Self::Isize => isize::from_ne_bytes(sized(bytes)) as f64,
            Self::Pointer => usize::from_ne_bytes(sized(bytes)) as f64,
            Self::F32 => f32::from_ne_bytes(sized(bytes)).into(),
            Self::F64 => f64::from_ne_bytes(sized(bytes)),
        }
    }

    /// Stores a number in [`CType::size`] bytes of client memory: `float` if this is a
    /// floating-point type, and otherwise `integer`.
    ///
    /// # Panics
    /// If there is another number of bytes.
    pub fn write(self, integer: i64, float: f64, bytes: &mut [u8]) {
        match (self, self.size()) {
            (Self::F32, _) => bytes.copy_from_slice(&(float as f32).to_ne_bytes()),
            (Self::F64, _) => bytes.copy_from_slice(&float.to_ne_bytes()),
            (_, 1) => bytes.copy_from_slice(&[integer as u8]),
            (_, 2) => bytes.copy_from_slice(&(integer as u16).to_ne_bytes()),
            (_, 4) => bytes.copy_from_slice(&(integer as u32).to_ne_bytes()),
            _ => bytes.copy_from_slice(&integer.to_ne_bytes()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pointers_lead_to_their_elements() {
        assert_eq!(CType::behind("const GLuint *"), Some(CType::U32));
        assert_eq!(CType::behind("const GLchar *const*"), Some(CType::Pointer));
        assert_eq!(CType::behind("struct _cl_event *"), Some(CType::Void));
        assert_eq!(CType::behind("GLsync"), None);
    }

    #[test]
    fn a_number_is_read_as_it_was_written() {
        for (c_type, read) in [(CType::I16, -2.0), (CType::U16, 65534.0), (CType::F32, -2.5)] {
            let mut bytes = vec![0; c_type.size()];
            c_type.write(-2, -2.5, &mut bytes);
            assert_eq!(c_type.read(&bytes), read);
        }
    }
}
