//! Checks which annotations stand where, and parses the templates in them.
//!
//! A template is the text of a message or notation, such as `"{g} ⊢ {e} : {t}"`. Its placeholders are resolved here to
//! the numbers of columns or variables, so a misspelt one is found when the rules are loaded.

use crate::base::{Column, Type};
use crate::rules::core::{Associativity, Piece, Precedence, Template};
use crate::rules::syntax::Problems;
use crate::rules::syntax::ast::{Annotation, Name, Span, annotation_value};

/// Something that an annotation can stand before, as messages name it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place(&'static str);

impl Place {
    pub const TYPE: Place = Place("a `.type`");
    pub const CONSTRUCTOR: Place = Place("a constructor");
    pub const RELATION: Place = Place("a `.decl`");
    pub const FUNCTION: Place = Place("a `.function`");
    pub const COLUMN: Place = Place("a column");
    pub const RULE: Place = Place("a rule");
    pub const FUNCTION_CLAUSE: Place = Place("a function's clause");
    pub const PREMISE: Place = Place("a premise");
    pub const SORT: Place = Place("a `.syntax`");
    pub const TOKEN: Place = Place("a `.token`");
    pub const PRODUCTION: Place = Place("a production");
}

/// Each key, an example of its value if it takes one, and its places.
const KEYS: &[(&str, Option<&str>, &[Place])] = &[
    ("goal", None, &[Place::RELATION]),
    ("per_root", None, &[Place::RELATION]),
    ("unit", None, &[Place::RELATION]),
    ("counterexample", None, &[Place::RELATION]),
    ("equality", None, &[Place::FUNCTION, Place::RELATION]),
    ("join", Some("lub"), &[Place::RELATION]),
    ("error", Some("\"...\""), &[Place::RELATION]),
    ("warning", Some("\"...\""), &[Place::RELATION]),
    ("note", Some("\"...\""), &[Place::RELATION]),
    ("explains", Some("\"RULE\""), &[Place::RELATION]),
    ("optional", None, &[Place::COLUMN]),
    ("rule", Some("\"NAME\""), &[Place::RULE, Place::FUNCTION_CLAUSE]),
    (
        "notation",
        Some("\"...\""),
        &[Place::RELATION, Place::FUNCTION, Place::CONSTRUCTOR, Place::TYPE, Place::PRODUCTION],
    ),
    ("left", Some("6"), &[Place::CONSTRUCTOR, Place::FUNCTION, Place::PRODUCTION]),
    ("right", Some("1"), &[Place::CONSTRUCTOR, Place::FUNCTION, Place::PRODUCTION]),
    ("none", Some("4"), &[Place::CONSTRUCTOR, Place::FUNCTION, Place::PRODUCTION]),
    ("message", Some("\"...\""), &[Place::PREMISE, Place::RULE, Place::RELATION, Place::FUNCTION]),
    ("at", Some("e"), &[Place::PREMISE, Place::RULE]),
    ("called", Some("\"an expression\""), &[Place::SORT, Place::TOKEN]),
    ("max", Some("255"), &[Place::TOKEN]),
    ("title", Some("name"), &[Place::PRODUCTION]),
];

pub(super) fn check(annotations: &[Annotation], place: Place, problems: &mut Problems) {
    for (index, Annotation { key: Name { text: key, span }, value }) in annotations.iter().enumerate() {
        let Some((_, example, places)) = KEYS.iter().find(|(known, ..)| known == key) else {
            let fitting: Vec<&str> = KEYS.iter().filter(|it| it.2.contains(&place)).map(|it| it.0).collect();
            problems
                .error(*span, format!("there is no annotation `{key}`"))
                .help(format!("{} can have `{}`", place.0, fitting.join("`, `")))
                .suggest(key, KEYS.iter().map(|it| it.0));
            continue;
        };
        if !places.contains(&place) {
            let places: Vec<&str> = places.iter().map(|place| place.0).collect();
            problems
                .error(*span, format!("`{key}` cannot annotate {}", place.0))
                .help(format!("put it before {}", places.join(" or ")));
        } else if annotations[..index].iter().any(|earlier| earlier.key.text == *key) {
            problems.error(*span, format!("`{key}` is given twice")).help("remove one");
        } else if let (Some(example), None) = (example, value) {
            problems.error(*span, format!("`{key}` needs a value")).help(format!("write `{key} = {example}`"));
        } else if let (None, Some(value)) = (example, value) {
            problems.error(value.span, format!("`{key}` takes no value")).help(format!("write `@[{key}]`"));
        }
    }
}

/// What `left`, `right` or `none` says of the notation or production at this place.
pub(super) fn precedence(annotations: &[Annotation], place: Place, problems: &mut Problems) -> Option<Precedence> {
    let mut given = annotations.iter().filter_map(|Annotation { key, value }| {
        let associativity = match key.text.as_str() {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            "none" => Associativity::None,
            _ => return None,
        };
        Some((key, value.as_ref()?, associativity))
    });
    let (Name { text: key, span }, value, associativity) = given.next()?;
    if let Some((other, ..)) = given.find(|other| other.2 != associativity) {
        problems.error(other.span, format!("`{}` contradicts `{key}`", other.text)).help("remove one");
    }
    if place != Place::PRODUCTION && annotation_value(annotations, "notation").is_none() {
        problems.error(*span, format!("`{key}` needs a `notation` beside it")).help("add `notation = \"...\"`");
    }
    let Ok(level) = value.text.parse() else {
        problems
            .error(value.span, format!("`{key}` needs a whole number"))
            .help(format!("write `{key} = 6`; a higher number binds tighter"));
        return None;
    };
    Some(Precedence { level, associativity })
}

/// The template of the annotation `key`, whose placeholders name columns.
pub(super) fn over_columns(
    annotations: &[Annotation],
    key: &str,
    columns: &[Column],
    problems: &mut Problems,
) -> Option<Template> {
    let text = annotation_value(annotations, key)?;
    let known = || columns.iter().map(|column| column.name.as_str());
    let template = template(text, key != "notation", problems, |name| known().position(|it| it == name), known)?;
    for piece in &template.0 {
        if let Piece::Items { of, .. } = piece
            && !matches!(columns[*of].ty, Type::List(_) | Type::Map(..))
        {
            let name = &columns[*of].name;
            problems
                .error(text.span, format!("`{name}` is not a list or a map, so it takes no separator"))
                .help(format!("write `{{{name}}}`"));
        }
    }
    Some(template)
}

/// Parses a template. `index_of` gives the number of a placeholder's name, and `allows_here` permits `{here}`.
///
/// The result is absent after a mistake. It is also absent, with no mistake, if a name has no number but is among the
/// `known` ones. That happens to a rule's message that names a variable of another alternative.
pub(super) fn template<'k, Known: Iterator<Item = &'k str>>(
    text: &Name,
    allows_here: bool,
    problems: &mut Problems,
    index_of: impl Fn(&str) -> Option<usize>,
    known: impl Fn() -> Known,
) -> Option<Template> {
    let (mut pieces, mut literal, mut rest) = (Vec::new(), String::new(), text.text.as_str());
    while let Some(at) = rest.find(['{', '}']) {
        let (brace, after) = rest[at..].split_at(1);
        literal.push_str(&rest[..at]);
        if let Some(after) = after.strip_prefix(brace) {
            literal.push_str(brace);
            rest = after;
            continue;
        }
        let Some((inside, after)) = after.split_once('}').filter(|_| brace == "{") else {
            let help = format!("write `{brace}{brace}` for the brace itself");
            problems.error(text.span, format!("this text has a `{brace}` with no partner")).help(help);
            return None;
        };
        let mut parts = inside.splitn(4, '|');
        let name = parts.next().unwrap_or_default();
        let piece = match (index_of(name), parts.next()) {
            (Some(index), None) => Piece::Value(index),
            (Some(of), Some(separator)) => {
                let (empty, arrow) = (parts.next().unwrap_or_default(), parts.next().map(str::to_owned));
                Piece::Items { of, separator: separator.to_owned(), empty: empty.to_owned(), arrow }
            }
            (None, None) if allows_here && name == "here" => Piece::Here,
            (None, _) if known().any(|known| known == name) => return None,
            (None, _) => {
                let span = narrow(text.span, &format!("{{{inside}}}"), problems);
                problems
                    .error(span, format!("there is no `{name}` here to print"))
                    .help("a placeholder names a column or variable; write `{{` and `}}` for braces")
                    .suggest(name, known());
                return None;
            }
        };
        pieces.extend((!literal.is_empty()).then(|| Piece::Text(std::mem::take(&mut literal))));
        pieces.push(piece);
        rest = after;
    }
    literal.push_str(rest);
    pieces.extend((!literal.is_empty()).then_some(Piece::Text(literal)));
    Some(Template(pieces))
}

/// The place of `part` in a string, or else the whole string.
fn narrow(string: Span, part: &str, problems: &Problems) -> Span {
    let start = problems.text(string).find(part).map(|at| string.start + at as u32);
    start.map_or(string, |start| Span { start, end: start + part.len() as u32, ..string })
}
