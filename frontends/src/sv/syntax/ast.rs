//! The syntax tree. It lives in an arena, and keeps only what widths and constants depend on.

use super::literal::Literal;
use super::skip::Skip;
use super::sources::Span;
use super::token::{Integral, Op, Word};

pub type ExprRef<'a> = &'a Expr<'a>;

#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub span: Span,
    pub kind: ExprKind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    Integer(&'a Literal<'a>),
    Fill(Option<bool>),
    Text(&'a [u8]),
    Real(f64),
    Name(Word),
    /// `package::name`
    Scoped(Word, Word),
    Element(ExprRef<'a>, ExprRef<'a>),
    /// `base[a:b]`, `base[a +: b]` or `base[a -: b]`.
    Select(Selection, ExprRef<'a>, ExprRef<'a>, ExprRef<'a>),
    Field(ExprRef<'a>, Word),
    Call(ExprRef<'a>, &'a [Argument<'a>]),
    System(Word, &'a [Argument<'a>]),
    Unary(Op, ExprRef<'a>),
    /// `a++` or `a--`.
    Postfix(Op, ExprRef<'a>),
    Binary(Op, ExprRef<'a>, ExprRef<'a>),
    Assign(Op, ExprRef<'a>, ExprRef<'a>),
    Conditional(ExprRef<'a>, ExprRef<'a>, ExprRef<'a>),
    Concatenation(&'a [ExprRef<'a>]),
    Replication(ExprRef<'a>, ExprRef<'a>),
    Inside(ExprRef<'a>, &'a [ExprRef<'a>]),
    /// `[low:high]` in a set.
    Interval(ExprRef<'a>, ExprRef<'a>),
    /// A size or a type, and the operand.
    Cast(ExprRef<'a>, ExprRef<'a>),
    Type(&'a DataType<'a>),
    /// `'{...}`, and the count if it is `'{count{...}}`.
    Pattern(Option<ExprRef<'a>>, &'a [(Key<'a>, ExprRef<'a>)]),
    Skipped(Skip),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Range,
    Up,
    Down,
}

/// What stands before a value in an assignment pattern.
#[derive(Clone, Copy, Debug)]
pub enum Key<'a> {
    Position,
    Default,
    Given(ExprRef<'a>),
}

/// An argument of a call, or a parameter or port of an instance.
#[derive(Clone, Copy, Debug)]
pub struct Argument<'a> {
    pub name: Option<Word>,
    pub value: Option<ExprRef<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub struct DataType<'a> {
    pub span: Span,
    pub base: Base<'a>,
    /// Whether it says `signed`, if it says either.
    pub signing: Option<bool>,
    pub packed: &'a [Dimension<'a>],
}

#[derive(Clone, Copy, Debug)]
pub enum Base<'a> {
    Implicit,
    Integral(Integral),
    Real,
    Void,
    Named(ExprRef<'a>),
    /// `name.modport`, or the type of a port with no direction: it may be an interface from any file.
    Port(ExprRef<'a>),
    /// `type(e)`
    Of(ExprRef<'a>),
    Enum(Option<&'a DataType<'a>>, &'a [Enumerator<'a>]),
    Record {
        is_union: bool,
        is_packed: bool,
        members: &'a [Declaration<'a>],
    },
    Skipped(Skip),
}

#[derive(Clone, Copy, Debug)]
pub enum Dimension<'a> {
    Range(ExprRef<'a>, ExprRef<'a>),
    /// A number of elements, or the type of an associative array's keys.
    Size(ExprRef<'a>),
    /// Of a dynamic array or a queue.
    Open,
}

#[derive(Clone, Copy, Debug)]
pub struct Enumerator<'a> {
    pub name: Word,
    pub span: Span,
    /// `name[3]` and `name[1:3]` declare several.
    pub numbering: Option<Dimension<'a>>,
    pub value: Option<ExprRef<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Variable,
    Input,
    /// Also `inout` and `ref`.
    Output,
    Parameter {
        is_local: bool,
    },
    /// A type parameter. A typedef is a local one.
    Type {
        is_local: bool,
    },
    Genvar,
}

/// One declared name.
#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub role: Role,
    pub name: Word,
    pub span: Span,
    pub ty: &'a DataType<'a>,
    pub unpacked: &'a [Dimension<'a>],
    pub value: Option<ExprRef<'a>>,
}

pub type ItemRef<'a> = &'a Item<'a>;

/// A member of a file, module or generate block, or a statement: the two share most of their forms.
#[derive(Clone, Copy, Debug)]
pub enum Item<'a> {
    Empty,
    Module(&'a Module<'a>),
    Function(&'a Function<'a>),
    Declarations(&'a [Declaration<'a>]),
    /// Each package with the name taken from it, or none for `*`.
    Import(&'a [(Span, Word, Option<Word>)]),
    Instances(&'a [Instance<'a>]),
    Continuous(&'a [ExprRef<'a>]),
    /// `always`, `initial` or `final`. Below it, blocks, branches and loops are statements and not generated.
    Process(ItemRef<'a>),
    Block(Option<Word>, &'a [Item<'a>]),
    /// The branches of `if` and each `else if`, then the last `else`.
    If(&'a [(ExprRef<'a>, Item<'a>)], ItemRef<'a>),
    /// An arm with no labels is the default.
    Case(ExprRef<'a>, &'a [(&'a [ExprRef<'a>], Item<'a>)]),
    Loop(&'a Loop<'a>),
    Repeat(ExprRef<'a>, ItemRef<'a>),
    Foreach(ExprRef<'a>, &'a [Option<Word>], ItemRef<'a>),
    /// A statement after the events or the condition that it waits for.
    Timed(&'a [ExprRef<'a>], ItemRef<'a>),
    Expression(ExprRef<'a>),
    Return(Option<ExprRef<'a>>),
    Break,
    Continue,
    /// Something that is not sized, with the name that it declares.
    Skipped(Skip, Span, Option<Word>),
}

/// `for`, `while`, `do` or `forever`.
#[derive(Clone, Copy, Debug)]
pub struct Loop<'a> {
    pub span: Span,
    pub start: &'a [Item<'a>],
    pub condition: Option<ExprRef<'a>>,
    pub tests_first: bool,
    pub steps: &'a [ExprRef<'a>],
    pub body: Item<'a>,
}

/// A module, interface, program or package. Its parameters and ports come first among its items.
#[derive(Clone, Copy, Debug)]
pub struct Module<'a> {
    pub name: Word,
    pub is_package: bool,
    pub has_parameter_list: bool,
    pub has_implicit_nets: bool,
    pub ports: &'a [Option<Word>],
    pub items: &'a [Item<'a>],
}

/// A function or task. Its arguments are the ports among its items.
#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub result: Declaration<'a>,
    pub items: &'a [Item<'a>],
}

#[derive(Clone, Copy, Debug)]
pub struct Instance<'a> {
    /// None for a gate.
    pub module: Option<Word>,
    pub name: Option<Word>,
    pub span: Span,
    pub is_array: bool,
    pub parameters: &'a [Argument<'a>],
    pub connections: &'a [Argument<'a>],
}

/// The declarations that stand directly among `items`.
pub fn declarations<'a>(items: &'a [Item<'a>]) -> impl Iterator<Item = &'a Declaration<'a>> {
    items.iter().flat_map(|item| if let Item::Declarations(all) = item { *all } else { &[] })
}

impl<'a> Function<'a> {
    pub fn formals(&self) -> impl Iterator<Item = &'a Declaration<'a>> + use<'a> {
        declarations(self.items).filter(|declaration| matches!(declaration.role, Role::Input | Role::Output))
    }
}

impl DataType<'_> {
    /// Whether it has neither a keyword, a name nor a range.
    pub fn is_absent(&self) -> bool {
        matches!(self.base, Base::Implicit) && self.packed.is_empty()
    }
}

/// The value that `arguments` give to the formal with this position and name.
pub fn argument_for<'a>(arguments: &[Argument<'a>], position: usize, name: Word) -> Option<ExprRef<'a>> {
    let positional = arguments.get(position).filter(|argument| argument.name.is_none());
    positional.or_else(|| arguments.iter().find(|argument| argument.name == Some(name)))?.value
}
