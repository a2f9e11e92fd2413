//! Collects the facts and spans of a program, across all its files.

use std::ops::Range;
use std::sync::Arc;

use rulecheck_engine::{Constructor, Facts, Node, RelationId, Schema, SourceFile, Value};
use rustc_hash::FxHashSet;

use crate::base::frontend::Program;
use crate::base::names::{Names, names};
use crate::base::text::Spans;

names! { Relations, RelationId, relation:
    program "program" struct_declaration "struct_declaration" struct_definition "struct_definition" typedef "typedef"
    prototype "prototype" definition "definition" formatter "formatter" function_typedef "function_typedef"
    binder "binder" origin "origin" closing_brace "closing_brace"

    requires "requires" ensures "ensures" loop_invariant "loop_invariant" assertion "assertion" annotates "annotates"

    nop "nop" seq "seq" declare "declare" declare_init "declare_init" assign "assign" assign_op "assign_op"
    evaluate "evaluate" ite "ite" while_loop "while" return_void "return_void" return_value "return_value"
    assert "assert" abort "abort" anno "anno" break_loop "break" continue_loop "continue"

    num "num" character "character" str "str" parenthesised "parenthesised" true_literal "true_literal"
    false_literal "false_literal" null "null" var "var" unop "unop" arithmetic "arithmetic" logical "logical"
    equality "equality" ordering "ordering" ternop "ternop" app "app" alloc "alloc" alloc_array "alloc_array" dot "dot"
    deref "deref" index "index" result "result" array_length "array_length" cast "cast" hastag "hastag"
    address_of "address_of" invoke "invoke"
}

names! { Constructors, Constructor, constructor:
    int "Int" bool "Bool" char "Char" string "String" void "Void" pointer "Ptr" array "Array" structure "Struct"
    named "Named" main_file "MainFile" used_file "UsedFile" library "Library"
}

/// Where declarations come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    MainFile,
    UsedFile,
    Library,
}

pub(super) struct Builder<'s> {
    pub facts: Facts<'s>,
    pub spans: Spans,
    pub relations: Relations,
    pub constructors: Constructors,
    /// The names that a typedef has introduced so far. They decide how a statement parses.
    pub type_names: FxHashSet<Value>,
    /// The annotations of the top-level declaration that is being read.
    pub annotations: Vec<Value>,
    declarations: Vec<Value>,
}

impl<'s> Builder<'s> {
    /// `main` is file 0.
    pub fn new(schema: &'s Schema, main: Arc<SourceFile>) -> Self {
        let facts = Facts::new(schema);
        Builder {
            relations: Relations::of(&facts),
            constructors: Constructors::of(&facts),
            facts,
            spans: Spans::new(main),
            type_names: FxHashSet::default(),
            annotations: Vec::new(),
            declarations: Vec::new(),
        }
    }

    #[inline]
    pub fn node(&mut self, form: RelationId, fields: &[Value], file: u32, range: Range<u32>) -> Node {
        let node = self.facts.form(form, fields);
        self.spans.set(node, file, range);
        node
    }

    /// Gives its form to a node that was made before its parts.
    pub fn fill(&mut self, node: Node, form: RelationId, fields: &[Value], file: u32, range: Range<u32>) {
        self.facts.add(form, &[&[node.into()], fields].concat());
        self.spans.set(node, file, range);
    }

    /// Appends a finished top-level declaration to the program.
    pub fn declare(&mut self, declaration: Node, origin: Origin) {
        let origin = match origin {
            Origin::MainFile => self.constructors.main_file,
            Origin::UsedFile => self.constructors.used_file,
            Origin::Library => self.constructors.library,
        };
        self.facts.add(self.relations.origin, &[declaration.into(), Value::atom(origin)]);
        for annotation in self.annotations.drain(..) {
            self.facts.add(self.relations.annotates, &[annotation, declaration.into()]);
        }
        self.declarations.push(declaration.into());
    }

    pub fn finish(mut self) -> Program<'s> {
        let declarations = self.facts.terms_mut().list(&self.declarations);
        let root = self.node(self.relations.program, &[declarations], 0, 0..0);
        self.spans.set_title(root, "");
        self.facts.add_root(root);
        Program::new(self.facts, self.spans)
    }
}
