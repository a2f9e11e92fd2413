//! The kinds of construct that are read but not sized.

/// Why something is not sized.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Skip {
    Class,
    Assertion,
    Covergroup,
    Construct,
    Real,
    String,
    Object,
    Unpacked,
    Pattern,
    Stream,
    Hierarchical,
    SystemFunction,
    Connection,
    Missing,
    Unevaluated,
}
