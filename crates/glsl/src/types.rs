//! The basic types of GLSL.

/// What the components of a type are, or those of the texels behind a sampler or an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scalar {
    /// `float`.
    Float,
    /// `double`.
    Double,
    /// `int`.
    Int,
    /// `uint`.
    Uint,
    /// `bool`.
    Bool,
}

/// What a variable of an opaque type stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Opaque {
    /// A sampler, with the part of its name that says which: `2D` or `CubeArray`, say.
    Sampler(&'static str),
    /// The same, for one whose name ends in `Shadow`.
    ShadowSampler(&'static str),
    /// An image, likewise.
    Image(&'static str),
    /// `atomic_uint`.
    AtomicCounter,
}

/// A type that is no structure and no array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Type {
    /// What its components are.
    pub scalar: Scalar,
    /// More than one only for a matrix.
    pub columns: u8,
    /// The components of a vector, or of a matrix's column.
    pub rows: u8,
    /// What it stands for, if it holds no numbers.
    pub opaque: Option<Opaque>,
}

const DIMENSIONS: [&str; 12] = [
    "1D",
    "2D",
    "3D",
    "Cube",
    "2DRect",
    "1DArray",
    "2DArray",
    "CubeArray",
    "Buffer",
    "2DMS",
    "2DMSArray",
    "ExternalOES",
];

impl Type {
    /// The type that GLSL calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        use Scalar::*;
        let one = |scalar, opaque| Some(Self { scalar, columns: 1, rows: 1, opaque });
        let prefixes = [("", Float), ("d", Double), ("i", Int), ("u", Uint), ("b", Bool)];
        match name {
            "float" => one(Float, None),
            "double" => one(Double, None),
            "int" => one(Int, None),
            "uint" => one(Uint, None),
            "bool" => one(Bool, None),
            "atomic_uint" => one(Uint, Some(Opaque::AtomicCounter)),
            _ => prefixes.into_iter().find_map(|(prefix, scalar)| {
                let rest = name.strip_prefix(prefix)?;
                Self::composite(scalar, rest).or_else(|| one(scalar, Some(opaque(rest)?)))
            }),
        }
    }

    fn composite(scalar: Scalar, name: &str) -> Option<Self> {
        let size = |digit: u8| matches!(digit, b'2'..=b'4').then(|| digit - b'0');
        let (columns, rows) = match *name.as_bytes() {
            [b'v', b'e', b'c', rows] => (1, size(rows)?),
            [b'm', b'a', b't', both] => (size(both)?, size(both)?),
            [b'm', b'a', b't', columns, b'x', rows] => (size(columns)?, size(rows)?),
            _ => return None,
        };
        Some(Self { scalar, columns, rows, opaque: None })
    }
}

fn opaque(name: &str) -> Option<Opaque> {
    let dimensions = |name: &str| DIMENSIONS.into_iter().find(|own| *own == name);
    if let Some(rest) = name.strip_prefix("image") {
        return dimensions(rest).map(Opaque::Image);
    }
    let rest = name.strip_prefix("sampler")?;
    match rest.strip_suffix("Shadow") {
        Some(rest) => dimensions(rest).map(Opaque::ShadowSampler),
        None => dimensions(rest).map(Opaque::Sampler),
    }
}

/// Its name in GLSL.
impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (prefix, scalar) = match self.scalar {
            Scalar::Float => ("", "float"),
            Scalar::Double => ("d", "double"),
            Scalar::Int => ("i", "int"),
            Scalar::Uint => ("u", "uint"),
            Scalar::Bool => ("b", "bool"),
        };
        match (self.opaque, self.columns, self.rows) {
            (Some(Opaque::Sampler(which)), ..) => write!(out, "{prefix}sampler{which}"),
            (Some(Opaque::ShadowSampler(which)), ..) => write!(out, "sampler{which}Shadow"),
            (Some(Opaque::Image(which)), ..) => write!(out, "{prefix}image{which}"),
            (Some(Opaque::AtomicCounter), ..) => out.write_str("atomic_uint"),
            (None, 1, 1) => out.write_str(scalar),
            (None, 1, rows) => write!(out, "{prefix}vec{rows}"),
            (None, columns, rows) if columns == rows => write!(out, "{prefix}mat{rows}"),
            (None, columns, rows) => write!(out, "{prefix}mat{columns}x{rows}"),
        }
    }
}
