//! Which global names `main` can reach, and whether every name is declared somewhere.

use std::collections::{BTreeSet, HashMap, HashSet};

use glsl_lang::ast::*;
use glsl_lang::visitor::{Host, Visit, Visitor};

/// The names in some part of a shader.
#[derive(Default)]
struct Names {
    /// Those that it uses, other than its local variables.
    variables: HashSet<String>,
    called: HashSet<String>,
    declared: HashSet<String>,
    /// The local variables of each block that the visit is in.
    scopes: Vec<HashSet<String>>,
}

impl Names {
    /// A variable hides others of its name only after its own initializer.
    fn declare(&mut self, name: &Identifier, initializer: Option<&Initializer>) {
        if let Some(initializer) = initializer {
            initializer.visit(self);
        }
        self.declared.insert(name.as_str().into());
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name.as_str().into());
        }
    }

    fn in_scope(&mut self, visit: impl FnOnce(&mut Self)) -> Visit {
        self.scopes.push(HashSet::new());
        visit(self);
        self.scopes.pop();
        Visit::Parent
    }
}

impl Visitor for Names {
    fn visit_expr(&mut self, expression: &Expr) -> Visit {
        match &**expression {
            ExprData::Variable(name)
                if !self.scopes.iter().any(|all| all.contains(name.as_str())) =>
            {
                self.variables.insert(name.as_str().into());
            }
            // The name of a function is no variable.
            ExprData::FunCall(function, arguments) => {
                if let Some(name) = function.as_ident() {
                    self.called.insert(name.as_str().into());
                    arguments.iter().for_each(|argument| argument.visit(self));
                    return Visit::Parent;
                }
            }
            _ => {}
        }
        Visit::Children
    }

    fn visit_single_declaration(&mut self, declaration: &SingleDeclaration) -> Visit {
        declaration.ty.visit(self);
        declaration.array_specifier.iter().for_each(|lengths| lengths.visit(self));
        if let Some(name) = &declaration.name {
            self.declare(name, declaration.initializer.as_ref());
        }
        Visit::Parent
    }

    fn visit_single_declaration_no_type(&mut self, declaration: &SingleDeclarationNoType) -> Visit {
        declaration.ident.visit(self);
        self.declare(&declaration.ident.ident, declaration.initializer.as_ref());
        Visit::Parent
    }

    fn visit_compound_statement(&mut self, block: &CompoundStatement) -> Visit {
        self.in_scope(|names| block.statement_list.iter().for_each(|one| one.visit(names)))
    }

    fn visit_iteration_statement(&mut self, statement: &IterationStatement) -> Visit {
        let IterationStatementData::For(start, rest, body) = &**statement else {
            return Visit::Children;
        };
        self.in_scope(|names| {
            start.visit(names);
            rest.visit(names);
            body.visit(names);
        })
    }

    fn visit_arrayed_identifier(&mut self, identifier: &ArrayedIdentifier) -> Visit {
        self.declared.insert(identifier.ident.as_str().into());
        Visit::Children
    }

    fn visit_condition(&mut self, condition: &Condition) -> Visit {
        if let ConditionData::Assignment(_, name, _) = &**condition {
            self.declared.insert(name.as_str().into());
        }
        Visit::Children
    }
}

fn names_in(part: &impl Host) -> Names {
    let mut names = Names::default();
    part.visit(&mut names);
    names
}

pub(crate) struct Usage {
    /// The variables and functions that `main` can reach.
    pub reached: BTreeSet<String>,
    pub has_main: bool,
    pub has_undeclared_name: bool,
}

impl Usage {
    /// `subroutines` are reached without being called by name.
    pub fn of<'a>(unit: &TranslationUnit, subroutines: impl Iterator<Item = &'a str>) -> Self {
        let (mut bodies, mut pending) = (HashMap::<&str, Vec<String>>::new(), Vec::new());
        for external in &unit.0 {
            match &**external {
                ExternalDeclarationData::FunctionDefinition(function) => {
                    let (parameters, body) =
                        (names_in(&function.prototype).declared, names_in(&function.statement));
                    let globals =
                        body.variables.into_iter().filter(|own| !parameters.contains(own));
                    let name = function.prototype.name.as_str();
                    bodies.entry(name).or_default().extend(globals.chain(body.called));
                }
                // What initialises a global variable runs before `main`.
                other => pending.extend(names_in(&Node::new(other.clone(), None)).variables),
            }
        }
        let has_main = bodies.contains_key("main");
        // Without `main`, any of its functions may be called from another shader.
        pending.extend(
            bodies.keys().filter(|own| **own == "main" || !has_main).map(|own| (*own).into()),
        );
        pending.extend(subroutines.map(String::from));

        let mut reached = BTreeSet::new();
        while let Some(name) = pending.pop() {
            pending.extend(bodies.remove(name.as_str()).unwrap_or_default());
            reached.insert(name);
        }
        let all = names_in(unit);
        let is_declared = |name: &String| name.starts_with("gl_") || all.declared.contains(name);
        Self { reached, has_main, has_undeclared_name: !all.variables.iter().all(is_declared) }
    }
}
