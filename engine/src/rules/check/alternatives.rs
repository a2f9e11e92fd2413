//! Multiplies out the disjunctions of a body, so that later stages see only conjunctions.
//!
//! `a, (b; c)` has the alternatives `a, b` and `a, c`, and each becomes a clause of its own. A negated disjunction
//! becomes several negations: `!(a; b)` is `!a, !b`. The bodies of `forall` and of aggregates are left alone here, and
//! are split when they are lowered. The result can be exponentially large, so its size is limited.

use std::rc::Rc;

use crate::base::{Deep, with_stack};
use crate::rules::syntax::ast::{Literal, LiteralKind, Name, Span, annotation_value};

pub(super) const MAX_ALTERNATIVES: usize = 4096;
/// Nested disjunctions multiply, so the premises made of one rule have a limit too.
pub(super) const MAX_PREMISES: usize = 200_000;

/// A premise that is no conjunction or disjunction, with the annotations of the groups around it.
#[derive(Clone)]
pub(super) struct Conjunct<'a> {
    pub literal: &'a Literal,
    /// If `literal` is a negation, the alternative of its body that this conjunct negates. `!(a; b)` gives two
    /// conjuncts with the same `literal`, of which one denies `a` and the other `b`.
    pub denied: Rc<Deep<Conjunct<'a>>>,
    pub wording: Wording<'a>,
}

/// The `message` and `at` annotations that apply to a premise. Its own win over those of a group around it.
#[derive(Clone, Copy, Default)]
pub(super) struct Wording<'a> {
    pub message: Option<&'a Name>,
    pub at: Option<&'a Name>,
}

type Bodies<'a> = Vec<Vec<Conjunct<'a>>>;

/// The alternatives in the order written, or the place where they become too many.
pub(super) fn alternatives(literal: &Literal) -> Result<Bodies<'_>, Span> {
    extended(vec![Vec::new()], literal, Wording::default())
}

/// Each of `starts`, followed by each alternative of `literal`.
fn extended<'a>(mut starts: Bodies<'a>, literal: &'a Literal, around: Wording<'a>) -> Result<Bodies<'a>, Span> {
    let own = |key| annotation_value(&literal.annotations, key);
    let wording = Wording { message: own("message").or(around.message), at: own("at").or(around.at) };
    let conjunct = |denied| Conjunct { literal, denied: Rc::new(Deep(denied)), wording };
    let premises = |bodies: &Bodies| bodies.iter().map(Vec::len).sum::<usize>();
    // The size of the product is checked before it is built.
    let admit = |starts: &Bodies, endings: &Bodies| {
        let premises = premises(starts) * endings.len() + starts.len() * premises(endings);
        let fits = starts.len() * endings.len() <= MAX_ALTERNATIVES && premises <= MAX_PREMISES;
        if fits { Ok(()) } else { Err(literal.span) }
    };
    let mut endings = Vec::new();
    match &literal.kind {
        LiteralKind::All(parts) => {
            return with_stack(|| parts.iter().try_fold(starts, |starts, part| extended(starts, part, wording)));
        }
        LiteralKind::Any(parts) => {
            for part in parts {
                endings.extend(with_stack(|| extended(vec![Vec::new()], part, wording))?);
                admit(&starts, &endings)?;
            }
        }
        LiteralKind::Not(body) => endings.push(with_stack(|| alternatives(body))?.into_iter().map(conjunct).collect()),
        _ => endings.push(vec![conjunct(Vec::new())]),
    }
    admit(&starts, &endings)?;
    // Most premises have one alternative. Appending it in place saves copying the whole body for each premise.
    if let [only] = &endings[..] {
        starts.iter_mut().for_each(|start| start.extend_from_slice(only));
        return Ok(starts);
    }
    Ok(starts.iter().flat_map(|start| endings.iter().map(move |end| [&start[..], end].concat())).collect())
}
