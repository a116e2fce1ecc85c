//! What a linked program's shaders declare, as GL's queries list it.

use std::collections::BTreeSet;

use glverdict_glsl::{Placement, Type};
use glverdict_profile::consts::*;

/// A variable, a block or a subroutine of one of a program's interfaces.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Resource {
    /// Without the `[0]` of an array.
    pub name: String,
    /// That of a variable.
    pub basic_type: Option<Type>,
    /// That of an array, which is zero if the source does not give it.
    pub length: Option<u32>,
    /// Whether `main` can reach a use of it, so that it is taken to be active.
    pub is_used: bool,
    /// Whether it is a member of a structure, of which only other members may be used.
    pub is_member: bool,
    /// The location or the index that its layout or the program gave it.
    pub number: Option<u32>,
    /// The unit or the binding point that it starts with.
    pub binding: u32,
    /// The name of the block that a variable lies in.
    pub block: Option<String>,
    /// Where a variable lies in its block.
    pub placement: Option<Placement>,
    /// The least bytes of a block.
    pub size: u64,
    /// The bytes of a block whose members lie as their placements say.
    pub placed_size: u64,
    /// A bit for each of [`STAGES`](super::STAGES) that uses it.
    pub stages: u8,
    /// The subroutine types of a subroutine or of a subroutine uniform.
    pub subroutine_types: Vec<String>,
}

impl Resource {
    /// The name that queries give it.
    pub fn listed_name(&self) -> String {
        format!("{}{}", self.name, if self.length.is_some() { "[0]" } else { "" })
    }

    /// How many elements it has, or at least one.
    pub fn elements(&self) -> u32 {
        self.length.unwrap_or(1).max(1)
    }

    /// How many locations some of its elements take. An input takes one for each column.
    pub fn locations_of(&self, interface: u32, elements: u32) -> u32 {
        let columns = self.basic_type.filter(|_| interface == PROGRAM_INPUT);
        elements.saturating_mul(columns.map_or(1, |basic_type| basic_type.columns.into()))
    }

    /// How many locations all of it takes.
    pub fn locations(&self, interface: u32) -> u32 {
        self.locations_of(interface, self.elements())
    }

    /// The unit that an element of a sampler or an image starts with.
    pub fn initial_unit(&self, element: u32) -> u32 {
        if self.binding == 0 { 0 } else { self.binding.saturating_add(element) }
    }
}

/// The qualifiers of a stage's `layout(…) in;` and `layout(…) out;`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct StageLayout {
    pub input: Vec<(String, Option<i64>)>,
    pub output: Vec<(String, Option<i64>)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Interface {
    /// The types of its shaders, each with its layout if its source could be read. `None` for a
    /// program that came from a binary.
    pub stages: Option<Vec<(u32, Option<StageLayout>)>>,
    /// Whether every shader's source could be read, so that nothing is missing from the lists.
    pub is_complete: bool,
    pub is_separable: bool,
    /// By their interface, such as `GL_UNIFORM`.
    pub resources: Vec<(u32, Vec<Resource>)>,
    /// The interfaces in which a driver lists more than the engine does, such as built-in variables.
    pub with_built_ins: BTreeSet<u32>,
    /// Whether its fragment shader writes `gl_FragColor` or `gl_FragData`.
    pub writes_built_in_color: bool,
    /// The bytes that transform feedback writes for a vertex to each buffer, if they are known.
    /// `None` if not even the buffers are.
    pub captured: Option<Vec<Option<u64>>>,
    pub separates_varyings: bool,
}

impl Interface {
    #[inline]
    pub fn list(&self, interface: u32) -> &[Resource] {
        self.resources.iter().find(|(own, _)| *own == interface).map_or(&[], |(_, list)| list)
    }

    pub fn list_mut(&mut self, interface: u32) -> &mut Vec<Resource> {
        let position = self.resources.iter().position(|(own, _)| *own == interface);
        let position = position.unwrap_or_else(|| {
            self.resources.push((interface, Vec::new()));
            self.resources.len() - 1
        });
        &mut self.resources[position].1
    }

    /// The resources that are taken to be active, in the order in which the engine numbers them.
    /// A `shared` or `std140` block is active with all its members, whether it is used or not, and
    /// any other block may be.
    pub fn active(&self, interface: u32) -> impl Iterator<Item = &Resource> + Clone {
        let are_blocks = matches!(interface, UNIFORM_BLOCK | SHADER_STORAGE_BLOCK);
        let has_members = matches!(interface, UNIFORM | BUFFER_VARIABLE);
        self.list(interface).iter().filter(move |resource| {
            resource.is_used || are_blocks || has_members && resource.block.is_some()
        })
    }

    /// The position in its list of the resource that a name means, and the element of an array.
    pub fn find(&self, interface: u32, name: &str) -> Option<(usize, u32)> {
        let list = self.list(interface);
        if let Some(position) = list.iter().position(|own| own.name == name) {
            return Some((position, 0));
        }
        let (array, index) = name.strip_suffix(']')?.rsplit_once('[')?;
        let position = list.iter().position(|own| own.name == array && own.length.is_some())?;
        let element = index.parse().ok()?;
        (list[position].length == Some(0) || element < list[position].elements())
            .then_some((position, element))
    }

    /// Whether it has a type of shader, if that is known.
    #[inline]
    pub fn has(&self, stage: u32) -> Option<bool> {
        self.stages.as_ref().map(|stages| stages.iter().any(|(own, _)| *own == stage))
    }

    #[inline]
    pub fn may_have(&self, stage: u32) -> bool {
        self.has(stage) != Some(false)
    }

    pub fn layout(&self, stage: u32) -> Option<&StageLayout> {
        self.stages.as_ref()?.iter().find(|(own, _)| *own == stage)?.1.as_ref()
    }
}

impl StageLayout {
    /// The value of the first qualifier that is in a table.
    fn choice(qualifiers: &[(String, Option<i64>)], table: &[(&str, u32)]) -> Option<u32> {
        let found = table.iter().find(|(word, _)| qualifiers.iter().any(|(own, _)| own == word));
        found.map(|(_, value)| *value)
    }

    pub fn input_choice(&self, table: &[(&str, u32)]) -> Option<u32> {
        Self::choice(&self.input, table)
    }

    /// The primitives that a geometry shader takes, or that the tessellator makes.
    pub fn input_primitive(&self) -> Option<u32> {
        self.input_choice(&[
            ("points", POINTS),
            ("lines", LINES),
            ("lines_adjacency", LINES_ADJACENCY),
            ("triangles", TRIANGLES),
            ("triangles_adjacency", TRIANGLES_ADJACENCY),
            ("quads", QUADS),
            ("isolines", ISOLINES),
        ])
    }

    /// The primitives that a geometry shader emits.
    pub fn output_primitive(&self) -> Option<u32> {
        let table =
            [("points", POINTS), ("line_strip", LINE_STRIP), ("triangle_strip", TRIANGLE_STRIP)];
        Self::choice(&self.output, &table)
    }

    /// The value of a qualifier, if it is there: `Some(None)` if it takes a compiler to work out.
    pub fn number(&self, name: &str) -> Option<Option<i64>> {
        self.input.iter().chain(&self.output).find(|(own, _)| own == name).map(|(_, value)| *value)
    }
}
