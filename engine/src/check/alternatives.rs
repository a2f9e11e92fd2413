//! Multiplies out the disjunctions of a body.

use crate::syntax::ast::{Literal, LiteralKind, Name, Span, annotation_value};

pub(super) const MAX_ALTERNATIVES: usize = 4096;

/// A premise that is no conjunction or disjunction, with the annotations of the groups around it.
#[derive(Clone)]
pub(super) struct Conjunct<'a> {
    pub literal: &'a Literal,
    /// If `literal` is a negation, the one alternative of its body that this conjunct denies.
    pub denied: Vec<Conjunct<'a>>,
    pub wording: Wording<'a>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Wording<'a> {
    pub message: Option<&'a Name>,
    pub at: Option<&'a Name>,
}

/// The alternatives in the order written, or the place where they become too many.
pub(super) fn alternatives<'a>(literal: &'a Literal, around: Wording<'a>) -> Result<Vec<Vec<Conjunct<'a>>>, Span> {
    let own = |key| annotation_value(&literal.annotations, key);
    let wording = Wording { message: own("message").or(around.message), at: own("at").or(around.at) };
    let within_limit = |count: usize| if count > MAX_ALTERNATIVES { Err(literal.span) } else { Ok(()) };
    match &literal.kind {
        LiteralKind::Any(parts) => parts.iter().try_fold(Vec::new(), |mut all, part| {
            all.extend(alternatives(part, wording)?);
            within_limit(all.len()).map(|()| all)
        }),
        LiteralKind::All(parts) => parts.iter().try_fold(vec![Vec::new()], |mut starts, part| {
            let endings = alternatives(part, wording)?;
            if let [only] = endings.as_slice() {
                starts.iter_mut().for_each(|start| start.extend_from_slice(only));
                return Ok(starts);
            }
            within_limit(starts.len() * endings.len())?;
            Ok(starts.iter().flat_map(|start| endings.iter().map(move |end| [&start[..], end].concat())).collect())
        }),
        LiteralKind::Not(body) => {
            let denials = alternatives(body, Wording::default())?.into_iter();
            Ok(vec![denials.map(|denied| Conjunct { literal, denied, wording }).collect()])
        }
        _ => Ok(vec![vec![Conjunct { literal, denied: Vec::new(), wording }]]),
    }
}
