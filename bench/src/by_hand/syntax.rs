//! The front end's facts, seen as a tree that `match` can take apart.

use rulecheck_engine::{Constructor, Facts, Value};

/// The relations of Cb's schema.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Program,
    Decl,
    Struct,
    Function,
    Init,
    Break,
    Continue,
    ReturnNothing,
    ReturnValue,
    Assign,
    AssignNew,
    CallStatement,
    If,
    While,
    Num,
    Id,
    Nil,
    Neg,
    Deref,
    Binop,
    ArrayAccess,
    FieldAccess,
    Call,
}

#[rustfmt::skip]
const FORMS: [(&str, Form); 23] = [
    ("program", Form::Program), ("decl", Form::Decl), ("struct", Form::Struct), ("function", Form::Function),
    ("init", Form::Init), ("break", Form::Break), ("continue", Form::Continue), ("return_nothing", Form::ReturnNothing),
    ("return_value", Form::ReturnValue), ("assign", Form::Assign), ("assign_new", Form::AssignNew),
    ("call_statement", Form::CallStatement), ("if", Form::If), ("while", Form::While), ("num", Form::Num),
    ("id", Form::Id), ("nil_literal", Form::Nil), ("neg", Form::Neg), ("deref", Form::Deref), ("binop", Form::Binop),
    ("array_access", Form::ArrayAccess), ("field_access", Form::FieldAccess), ("call", Form::Call),
];

/// A program, and the constructors and values of its schema.
pub(super) struct Tree<'s> {
    pub facts: Facts<'s>,
    /// By relation.
    forms: Vec<Option<Form>>,
    pub pointer: Constructor,
    pub structure: Constructor,
    pub function: Constructor,
    pub returns: Constructor,
    pub int: Value,
    pub any: Value,
    pub nil: Value,
    pub main: Value,
    pub equalities: [Value; 2],
}

impl<'s> Tree<'s> {
    pub fn new(mut facts: Facts<'s>) -> Self {
        let form_named = |name: &str| FORMS.iter().find(|(known, _)| *known == name).map(|&(_, form)| form);
        let forms = facts.schema().relations.iter().map(|relation| form_named(&relation.name)).collect();
        let [pointer, structure, function, returns] = ["Ptr", "Struct", "Fn", "Returns"].map(|c| facts.constructor(c));
        let [int, any, equal, unequal] = ["Int", "Any", "Equal", "NotEq"].map(|c| Value::atom(facts.constructor(c)));
        let (nil, main) = (facts.terms_mut().construct(pointer, &[any]), facts.terms_mut().symbol("main"));
        Tree { facts, forms, pointer, structure, function, returns, int, any, nil, main, equalities: [equal, unequal] }
    }

    pub fn node(&self, node: Value) -> Option<(Form, &[Value])> {
        let (relation, fields) = self.facts.form_of(node.as_node()?)?;
        Some((self.forms[relation.index()]?, fields))
    }

    /// The fields of a node whose form is known.
    pub fn fields<const N: usize>(&self, node: Value) -> Option<[Value; N]> {
        self.node(node)?.1.try_into().ok()
    }

    pub fn items(&self, list: Value) -> impl Iterator<Item = Value> {
        self.facts.terms().items(list)
    }

    /// The fields of a term, if it has this constructor.
    pub fn parts<const N: usize>(&self, term: Value, wanted: Constructor) -> Option<[Value; N]> {
        let (constructor, fields) = self.facts.terms().destruct(term)?;
        if constructor == wanted { fields.try_into().ok() } else { None }
    }
}
