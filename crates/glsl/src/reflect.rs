//! Turns a syntax tree into the lists of [`Declarations`].

use std::collections::HashMap;

use glsl_lang::ast::*;
use glsl_lang::transpiler::glsl::{FormattingState, show_type_specifier_non_array};

use crate::constants::Constants;
use crate::layout::{DEEPEST_TYPE, Layout, Packing};
use crate::usage::Usage;
use crate::{Block, Declarations, Opaque, Placement, Scalar, Storage, Subroutine, Type, Variable};

/// The most variables and blocks that a shader may declare, counting each member of each element.
const MOST_VARIABLES: usize = 1 << 13;

/// The most bytes in a variable's whole name.
const LONGEST_NAME: usize = 1 << 10;

/// The most elements of an array outside a block.
const LONGEST_ARRAY: u32 = 1 << 16;

/// What a declaration's qualifiers say.
#[derive(Default)]
struct Qualifiers {
    storage: Option<Storage>,
    is_constant: bool,
    has_precision: bool,
    /// The types in `subroutine(…)`, which are none for the word alone.
    subroutine: Option<Vec<String>>,
    layout: Vec<(String, Option<i64>)>,
}

impl Qualifiers {
    fn number(&self, name: &str) -> Option<u32> {
        self.layout.iter().rfind(|(own, _)| own == name)?.1?.try_into().ok()
    }
}

#[derive(Default)]
struct Reader {
    found: Declarations,
    constants: Constants,
    structures: HashMap<String, Layout>,
    /// For each variable and then each block, the names whose use is a use of it.
    variable_roots: Vec<String>,
    block_roots: Vec<Vec<String>>,
    has_default_precision: bool,
    /// What `layout(…) uniform;` and `layout(…) buffer;` have said.
    default_packings: [Packing; 2],
    /// For each binding, where its last atomic counter ends.
    counter_ends: HashMap<Option<u32>, u64>,
}

/// `None` if the shader has a type that is not known, or too many variables.
pub(crate) fn declarations(unit: &TranslationUnit) -> Option<Declarations> {
    let mut reader = Reader::default();
    for external in &unit.0 {
        match &**external {
            ExternalDeclarationData::Declaration(declaration) => reader.declaration(declaration)?,
            ExternalDeclarationData::FunctionDefinition(own) => reader.function(&own.prototype),
            ExternalDeclarationData::Preprocessor(_) => {}
        }
    }
    let Reader { mut found, variable_roots, block_roots, .. } = reader;
    let usage = Usage::of(unit, found.subroutines.iter().map(|own| own.name.as_str()));
    let is_used = |name: &String| usage.reached.contains(name);
    found
        .variables
        .iter_mut()
        .zip(&variable_roots)
        .for_each(|(own, root)| own.is_used = is_used(root));
    for (block, roots) in found.blocks.iter_mut().zip(&block_roots) {
        block.is_used = roots.iter().any(is_used);
    }
    found.subroutine_uniforms.iter_mut().for_each(|own| own.is_used = is_used(&own.name));
    found.built_ins = usage.reached.iter().filter(|own| own.starts_with("gl_")).cloned().collect();
    (found.has_main, found.is_doubtful) = (usage.has_main, usage.has_undeclared_name);
    Some(found)
}

fn type_name(specifier: &TypeSpecifier) -> String {
    let mut name = String::new();
    let _ =
        show_type_specifier_non_array(&mut name, &specifier.ty, &mut FormattingState::default());
    name
}

impl Reader {
    fn qualifiers(&self, qualifier: Option<&TypeQualifier>) -> Qualifiers {
        use StorageQualifierData as Word;
        let mut all = Qualifiers::default();
        for specifier in qualifier.iter().flat_map(|own| &own.qualifiers) {
            match &**specifier {
                TypeQualifierSpecData::Storage(word) => match &**word {
                    Word::Uniform => all.storage = Some(Storage::Uniform),
                    Word::Buffer => all.storage = Some(Storage::Buffer),
                    Word::In | Word::Attribute => all.storage = Some(Storage::In),
                    Word::Out | Word::InOut => all.storage = Some(Storage::Out),
                    Word::Varying => _ = all.storage.get_or_insert(Storage::Varying),
                    Word::Const => all.is_constant = true,
                    Word::Subroutine(types) => {
                        all.subroutine = Some(types.iter().map(type_name).collect());
                    }
                    _ => {}
                },
                TypeQualifierSpecData::Layout(layout) => {
                    all.layout.extend(layout.ids.iter().filter_map(|id| {
                        let LayoutQualifierSpecData::Identifier(name, value) = &**id else {
                            return None;
                        };
                        let value = value.as_ref().and_then(|own| self.constants.value(own));
                        Some((name.as_str().to_ascii_lowercase(), value))
                    }));
                }
                TypeQualifierSpecData::Precision(_) => all.has_precision = true,
                _ => {}
            }
        }
        all
    }

    fn arrayed(&self, element: Layout, specifier: Option<&ArraySpecifier>) -> Option<Layout> {
        let dimensions = specifier.map_or(&[][..], |own| &own.dimensions);
        let arrayed = dimensions.iter().take(DEEPEST_TYPE).rfold(element, |element, dimension| {
            let length = match &**dimension {
                ArraySpecifierDimensionData::ExplicitlySized(length) => {
                    self.constants.value(length)
                }
                ArraySpecifierDimensionData::Unsized => None,
            };
            Layout::Array(element.into(), length.and_then(|own| own.try_into().ok()).unwrap_or(0))
        });
        arrayed.measure(&mut { MOST_VARIABLES }, 0).map(|_| arrayed)
    }

    fn layout(&mut self, specifier: &TypeSpecifier) -> Option<Layout> {
        let element = match &*specifier.ty {
            TypeSpecifierNonArrayData::Struct(structure) => {
                let layout = self.structure(&structure.fields)?;
                let name = structure.name.iter().map(|name| name.as_str().to_owned());
                self.structures.extend(name.map(|name| (name, layout.clone())));
                layout
            }
            _ => {
                let name = type_name(specifier);
                Type::named(&name).map(Layout::Basic).or(self.structures.get(&name).cloned())?
            }
        };
        self.arrayed(element, specifier.array_specifier.as_ref())
    }

    fn structure(&mut self, fields: &[StructFieldSpecifier]) -> Option<Layout> {
        let mut members = Vec::new();
        for field in fields {
            let element = self.layout(&field.ty)?;
            for own in &field.identifiers {
                let layout = self.arrayed(element.clone(), own.array_spec.as_ref())?;
                members.push((own.ident.as_str().to_owned(), layout));
            }
        }
        Some(Layout::Structure(members.into()))
    }

    fn function(&mut self, prototype: &FunctionPrototype) {
        let qualifiers = self.qualifiers(prototype.ty.qualifier.as_ref());
        let number = qualifiers.number("index");
        if let Some(types) = qualifiers.subroutine.filter(|types| !types.is_empty()) {
            let name = prototype.name.as_str().into();
            self.found.subroutines.push(Subroutine {
                name,
                types,
                length: 1,
                number,
                is_used: true,
            });
        }
    }

    fn declaration(&mut self, declaration: &Declaration) -> Option<()> {
        match &**declaration {
            DeclarationData::InitDeclaratorList(list) => self.variables(list)?,
            DeclarationData::Block(block) => self.block(block)?,
            DeclarationData::Precision(_, own) => {
                self.has_default_precision |= type_name(own) == "float";
            }
            DeclarationData::TypeOnly(qualifier) => {
                let Qualifiers { storage, layout, .. } = self.qualifiers(Some(qualifier));
                match storage {
                    Some(Storage::In) => self.found.input_layout.extend(layout),
                    Some(Storage::Out) => self.found.output_layout.extend(layout),
                    Some(own @ (Storage::Uniform | Storage::Buffer)) => {
                        let packing =
                            &mut self.default_packings[usize::from(own == Storage::Buffer)];
                        *packing = packing.with(&layout);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Some(())
    }

    fn variables(&mut self, list: &InitDeclaratorList) -> Option<()> {
        let head = &list.head;
        let qualifiers = self.qualifiers(head.ty.qualifier.as_ref());
        let first = head.name.iter().map(|name| (name, &head.array_specifier, &head.initializer));
        let others =
            list.tail.iter().map(|own| (&own.ident.ident, &own.ident.array_spec, &own.initializer));
        let element = match qualifiers.subroutine {
            Some(_) => Layout::Basic(Type::named("uint")?),
            None => self.layout(&head.ty.ty)?,
        };
        let holds_floats = matches!(element, Layout::Basic(own) if own.scalar == Scalar::Float && own.opaque.is_none());
        self.found.lacks_precision |=
            holds_floats && !qualifiers.has_precision && !self.has_default_precision;
        self.note_capture(&qualifiers);

        for (name, dimensions, initializer) in first.chain(others) {
            let (name, layout) =
                (name.as_str(), self.arrayed(element.clone(), dimensions.as_ref())?);
            match (qualifiers.storage, initializer.as_deref()) {
                (Some(_), _) if qualifiers.subroutine.is_some() => {
                    self.found.subroutine_uniforms.push(Subroutine {
                        name: name.into(),
                        types: vec![type_name(&head.ty.ty)],
                        length: if let Layout::Array(_, length) = layout { length } else { 1 },
                        number: qualifiers.number("location"),
                        is_used: false,
                    });
                }
                (Some(storage), _) => {
                    let mut next = self.template(name, storage, &qualifiers)?;
                    if matches!(element, Layout::Basic(own) if own.opaque == Some(Opaque::AtomicCounter))
                    {
                        next.placement = Some(self.place_counter(&qualifiers, &layout));
                    }
                    self.add(name.into(), &layout, &mut next, name)?;
                }
                (None, Some(InitializerData::Simple(value))) if qualifiers.is_constant => {
                    self.constants.define(name, value);
                }
                _ => {}
            }
        }
        Some(())
    }

    /// A counter without an `offset` follows the last one of its binding.
    fn place_counter(&mut self, qualifiers: &Qualifiers, layout: &Layout) -> Placement {
        let end = self.counter_ends.entry(qualifiers.number("binding")).or_default();
        let offset = qualifiers.number("offset").map_or(*end, u64::from);
        let length =
            if let Layout::Array(_, length) = layout { Some(u64::from(*length)) } else { None };
        *end = offset.saturating_add(4 * length.unwrap_or(1));
        Placement::at(offset, length.map_or(0, |_| 4))
    }

    /// An output's `xfb_offset` asks for transform feedback, as the list of varyings does.
    fn note_capture(&mut self, qualifiers: &Qualifiers) {
        let captures = qualifiers.layout.iter().filter(|(name, _)| name.starts_with("xfb_"));
        self.found.output_layout.extend(captures.cloned());
    }

    /// What all variables of one declaration have in common.
    fn template(&self, name: &str, storage: Storage, qualifiers: &Qualifiers) -> Option<Variable> {
        Some(Variable {
            name: name.into(),
            storage,
            basic_type: Type::named("float")?,
            length: None,
            block: None,
            placement: None,
            location: qualifiers.number("location"),
            binding: qualifiers.number("binding"),
            is_used: false,
            is_member: false,
        })
    }

    fn block(&mut self, block: &glsl_lang::ast::Block) -> Option<()> {
        let qualifiers = self.qualifiers(Some(&block.qualifier));
        let (storage, name) = (qualifiers.storage?, block.name.as_str());
        let layout = self.structure(&block.fields)?;
        let Layout::Structure(members) = &layout else { return None };
        let instance = block.identifier.as_ref();
        self.note_capture(&qualifiers);
        for field in &block.fields {
            self.note_capture(&self.qualifiers(field.qualifier.as_ref()));
        }

        let (mut roots, first_variable) = (Vec::new(), self.found.variables.len());
        for (member, own) in members.iter() {
            let (full, root) = match instance {
                Some(instance) if name != "gl_PerVertex" => {
                    (format!("{name}.{member}"), instance.ident.as_str())
                }
                _ => (member.clone(), member.as_str()),
            };
            let template = self.template(member, storage, &Qualifiers::default())?;
            self.add(full, own, &mut Variable { block: Some(name.into()), ..template }, root)?;
            roots.push(root.to_owned());
        }
        if !matches!(storage, Storage::Uniform | Storage::Buffer) {
            return Some(());
        }
        roots.dedup();
        let packing = self.default_packings[usize::from(storage == Storage::Buffer)];
        let (packing, mut placements, mut placed_size) =
            (packing.with(&qualifiers.layout), Vec::new(), 0);
        let fields = block.fields.iter().flat_map(|own| own.identifiers.iter().map(move |_| own));
        for ((_, member), field) in members.iter().zip(fields) {
            let own = self.qualifiers(field.qualifier.as_ref());
            let start = own.number("offset").map_or(placed_size, u64::from);
            let alignment = own.number("align").or(qualifiers.number("align"));
            let start = start.checked_next_multiple_of(alignment.unwrap_or(1).into())?;
            placed_size = member.place_member(packing.with(&own.layout), start, &mut placements);
        }
        let variables = self.found.variables[first_variable..].iter_mut();
        variables.zip(placements).for_each(|(own, placement)| own.placement = Some(placement));
        let (_, size) = layout.measure(&mut { MOST_VARIABLES }, 0)?;
        let names =
            match self.arrayed(layout.clone(), instance.and_then(|own| own.array_spec.as_ref()))? {
                Layout::Array(_, length @ 1..=1024) => {
                    (0..length).map(|at| format!("{name}[{at}]")).collect()
                }
                Layout::Array(..) => return None,
                _ => vec![name.to_owned()],
            };
        for (index, name) in (0..).zip(names) {
            let binding = qualifiers.number("binding").map_or(0, |own| own.saturating_add(index));
            self.found.blocks.push(Block {
                name,
                storage,
                binding,
                size,
                placed_size,
                is_used: false,
            });
            self.block_roots.push(roots.clone());
        }
        (self.found.blocks.len() <= MOST_VARIABLES).then_some(())
    }

    /// Lists a variable, or its members. `next` has the location and binding that come next.
    fn add(
        &mut self,
        name: String,
        layout: &Layout,
        next: &mut Variable,
        root: &str,
    ) -> Option<()> {
        (name.len() <= LONGEST_NAME).then_some(())?;
        let (basic_type, length) = match layout {
            Layout::Basic(own) => (*own, None),
            Layout::Array(element, length) => match **element {
                Layout::Basic(own) => (own, Some(*length)),
                _ => {
                    next.is_member = true;
                    let mut indices = 0..(*length).max(1);
                    return indices
                        .try_for_each(|at| self.add(format!("{name}[{at}]"), element, next, root));
                }
            },
            Layout::Structure(members) => {
                next.is_member = true;
                let mut members = members.iter();
                return members.try_for_each(|(member, own)| {
                    self.add(format!("{name}.{member}"), own, next, root)
                });
            }
        };
        (next.block.is_some() || length <= Some(LONGEST_ARRAY)).then_some(())?;
        self.found.variables.push(Variable { name, basic_type, length, ..next.clone() });
        self.variable_roots.push(root.into());
        for number in [&mut next.location, &mut next.binding].into_iter().flatten() {
            *number = number.saturating_add(length.unwrap_or(1));
        }
        (self.found.variables.len() <= MOST_VARIABLES).then_some(())
    }
}
