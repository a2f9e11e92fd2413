//! What a front end is given and what it returns.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rulecheck_engine::tokens::{SyntaxError, note_odd_character};
use rulecheck_engine::{Facts, Location, Node, NodeText, Schema, SourceFile, Unanswered};

use crate::base::missing::MissingLog;
use crate::base::options::Options;

/// The way to the other files that a program names, so that a caller can deny it the disk.
pub trait Files: Sync {
    /// The contents of a file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
    /// The paths of a folder's entries, sorted.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;
}

/// One file to check.
pub struct Input<'a> {
    /// Its path as given. A [`SourceFile`] of the input itself is named `path.display()`.
    pub path: &'a Path,
    /// Its contents.
    pub bytes: &'a [u8],
    /// The files around it.
    pub files: &'a dyn Files,
}

/// Reads the programs of one language.
pub trait Frontend: Send + Sync {
    /// Splits an input into parts that are lowered and checked apart, in parallel, and reported together in order.
    /// A text file is one part; an archive is many. Opening is cheap: the work belongs in the parts.
    fn open<'a>(&'a self, input: &'a Input<'a>, schema: &'a Schema) -> Result<Vec<Part<'a>>, ReadError>;

    /// The way to read several files as one program, if the language has one.
    fn together(&self) -> Option<&dyn Together> {
        None
    }
}

/// Reads programs of several files.
pub trait Together {
    /// As [`Frontend::open`], for one or more inputs that are one program, in this order. The report is named after the
    /// first, so a place in any other must name its file.
    fn open_all<'a>(&'a self, inputs: &'a [Input<'a>], schema: &'a Schema) -> Result<Vec<Part<'a>>, ReadError>;

    /// The names that an input would declare for the others. If a file that is checked alone misses one of them, the
    /// user is told to check the two together.
    fn declared(&self, input: &Input) -> Vec<String>;
}

/// The front end of a language whose files are one part each, and share nothing.
pub(crate) struct OnePart {
    options: Options,
    read: Read,
}

type Read = for<'a> fn(&Input, &'a Schema, &Options) -> Result<Program<'a>, ReadError>;

impl OnePart {
    pub fn start(options: &Options, read: Read) -> Box<dyn Frontend> {
        Box::new(OnePart { options: options.clone(), read })
    }
}

impl Frontend for OnePart {
    fn open<'a>(&'a self, input: &'a Input<'a>, schema: &'a Schema) -> Result<Vec<Part<'a>>, ReadError> {
        Ok(vec![Box::new(move || (self.read)(input, schema, &self.options))])
    }
}

/// Lowers one part of an input to facts.
pub type Part<'a> = Box<dyn FnOnce() -> Result<Program<'a>, ReadError> + Send + 'a>;

/// A program, or one part of it, as facts.
pub struct Program<'a> {
    /// The facts and roots.
    pub facts: Facts<'a>,
    /// Where the nodes are.
    pub places: Box<dyn Places + 'a>,
    /// Pieces that could not be read, when the rest can still be checked.
    pub errors: Vec<ReadError>,
    /// Remarks that are neither errors nor warnings, such as what was skipped.
    pub notes: Vec<String>,
    /// Totals for the closing line, as singular noun, plural noun and count.
    pub counts: Vec<(&'static str, &'static str, usize)>,
    /// Which errors and faults are for want of a class.
    pub missing: MissingLog,
}

impl<'a> Program<'a> {
    /// A program that was read whole.
    pub(crate) fn new(facts: Facts<'a>, places: impl Places + 'a) -> Self {
        let (errors, notes, counts, missing) = Default::default();
        Program { facts, places: Box::new(places), errors, notes, counts, missing }
    }
}

/// Finds nodes in the program.
pub trait Places: NodeText {
    /// Where the node is.
    fn place(&self, node: Node) -> Place;
    /// What to call the node in a chain of rules, such as a function's name. With none, its line is used.
    fn title(&self, node: Node) -> Option<String>;
}

/// A place in a program: in text, in compiled code, or both.
#[derive(Clone, Debug, Default)]
pub struct Place {
    /// The source text.
    pub text: Option<Location>,
    /// The compiled code.
    pub code: Option<CodePlace>,
}

/// A place in a class file.
#[derive(Clone, Debug, Default)]
pub struct CodePlace {
    /// The class, or the archive entry if the class could not be read.
    pub class: String,
    /// The method's name and descriptor.
    pub method: Option<String>,
    /// The offset in the method's code or, with no method, in the class file.
    pub offset: Option<usize>,
    /// The instruction, as in a listing.
    pub instruction: Option<String>,
    /// The source file and line, if the class records them.
    pub source_line: Option<(String, usize)>,
    /// The input that the class is in, unless it is the first of its program.
    pub file: Option<String>,
    /// The way to the class within that input, as in `WEB-INF/lib/dep.jar!/p/A.class`, unless it is at the top.
    pub entry: Option<String>,
}

/// Why a program could not be made into facts.
#[derive(Clone, Debug)]
pub struct ReadError {
    /// Whether the program is to blame.
    pub kind: ReadErrorKind,
    /// What is wrong.
    pub message: String,
    /// Where.
    pub place: Box<Place>,
    /// The errors that the parser found after it had recovered from this one.
    pub later: Vec<ReadError>,
}

/// Whether a [`ReadError`] rejects the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadErrorKind {
    /// The program is malformed.
    Syntax,
    /// It may be fine, but a limit was reached or a file could not be read.
    Unchecked,
}

impl ReadError {
    pub(crate) fn new(kind: ReadErrorKind, message: String, place: Place) -> Self {
        ReadError { kind, message, place: Box::new(place), later: Vec::new() }
    }

    /// An error at a range of a text file.
    pub(crate) fn at(
        kind: ReadErrorKind,
        file: &Arc<SourceFile>,
        range: std::ops::Range<usize>,
        message: String,
    ) -> Self {
        let location = Location { file: Arc::clone(file), range };
        let quoted = format!("found `{}`", location.text());
        let message = message.replacen(&quoted, &(quoted.clone() + &note_odd_character(location.text())), 1);
        ReadError::new(kind, message, Place { text: Some(location), code: None })
    }

    /// Something at `place` could not be checked for this reason. If that is a missing class, it is counted as one.
    pub fn unanswered(Unanswered(message): Unanswered, place: Place) -> Self {
        ReadError::new(ReadErrorKind::Unchecked, message, place)
    }

    /// The failure of a parser over the tokens of `file`.
    pub(crate) fn from_parser(file: &Arc<SourceFile>, failure: nom::Err<SyntaxError>) -> Self {
        let error = SyntaxError::of(failure);
        let kind = if error.is_limit() { ReadErrorKind::Unchecked } else { ReadErrorKind::Syntax };
        ReadError::at(kind, file, error.range(), error.message(file.text()))
    }
}

/// Why a file could not be read or written, without the number of the error.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}
