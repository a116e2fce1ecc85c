//! What a shader declares, as GL's queries would list it.

use crate::{Placement, Type};

/// The interface that a variable or a block belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// `uniform`.
    Uniform,
    /// `buffer`.
    Buffer,
    /// `in` or `attribute`.
    In,
    /// `out`.
    Out,
    /// `varying`, which is an output of a vertex shader and an input of a fragment shader.
    Varying,
}

/// A variable of a basic type, or an array of them. A structure is listed as its members.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name for GL, such as `lights[1].colour`, without the `[0]` of an array.
    pub name: String,
    /// Its interface.
    pub storage: Storage,
    /// Its type, or that of its elements.
    pub basic_type: Type,
    /// For an array, its length, which is zero if the source does not give it.
    pub length: Option<u32>,
    /// The name of the block that it lies in.
    pub block: Option<String>,
    /// Where it lies in a uniform block or a shader storage block.
    pub placement: Option<Placement>,
    /// Its `layout(location = …)`.
    pub location: Option<u32>,
    /// Its `layout(binding = …)`.
    pub binding: Option<u32>,
    /// Whether `main` can reach a use of it. A compiler may still find that use dead.
    pub is_used: bool,
    /// Whether it is a member of a structure, of which only other members may be used.
    pub is_member: bool,
}

/// A uniform block or a shader storage block. An array of blocks is listed as its elements.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// Its name, such as `Lights` or `Lights[1]`.
    pub name: String,
    /// Its interface.
    pub storage: Storage,
    /// Its `layout(binding = …)`, or zero.
    pub binding: u32,
    /// Its bytes in the `std140` layout, to the end of its last member.
    pub size: u64,
    /// The same, with its members where their [`Placement`]s say.
    pub placed_size: u64,
    /// Whether `main` can reach a use of it.
    pub is_used: bool,
}

/// A subroutine, or a subroutine uniform.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Subroutine {
    /// Its name.
    pub name: String,
    /// The subroutine types of a function, or the one of a uniform.
    pub types: Vec<String>,
    /// How many locations a uniform takes.
    pub length: u32,
    /// Its `layout(index = …)` or `layout(location = …)`.
    pub number: Option<u32>,
    /// Whether `main` can reach a use of it.
    pub is_used: bool,
}

/// The global declarations of one shader.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Declarations {
    /// Whether it defines `main`.
    pub has_main: bool,
    /// Its uniforms, inputs, outputs and buffer variables.
    pub variables: Vec<Variable>,
    /// Its uniform blocks and shader storage blocks.
    pub blocks: Vec<Block>,
    /// Its subroutines.
    pub subroutines: Vec<Subroutine>,
    /// Its subroutine uniforms.
    pub subroutine_uniforms: Vec<Subroutine>,
    /// The qualifiers of `layout(…) in;`, each with its value if it has one that is known.
    pub input_layout: Vec<(String, Option<i64>)>,
    /// Those of `layout(…) out;`, and the `xfb_` qualifiers of any output.
    pub output_layout: Vec<(String, Option<i64>)>,
    /// The variables starting with `gl_` that `main` can reach a use of.
    pub built_ins: Vec<String>,
    /// Whether a compiler may well refuse it: it is empty, uses a variable that it never
    /// declares, or gives a binding that its version lacks.
    pub is_doubtful: bool,
    /// Whether it declares floats without a precision, which a GLSL ES fragment shader must not.
    pub lacks_precision: bool,
}
