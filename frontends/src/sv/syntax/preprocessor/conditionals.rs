//! `` `ifdef `` and its branches.

use super::{Done, Preprocessor};
use crate::sv::syntax::sources::Span;

pub(super) struct Conditional {
    pub place: Span,
    is_active: bool,
    /// Whether no later branch can be taken.
    is_settled: bool,
}

impl Preprocessor<'_, '_> {
    #[inline]
    pub(super) fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.is_active)
    }

    /// Opens a branch that is taken if its condition comes out as `wanted`.
    pub(super) fn open_conditional(&mut self, wanted: bool, place: Span) -> Done {
        let (holds, is_reached) = (self.condition(place)? == wanted, self.is_active());
        self.conditionals.push(Conditional { place, is_active: is_reached && holds, is_settled: !is_reached || holds });
        Ok(())
    }

    /// Acts on the directive `elsif`, `else` or `endif`.
    pub(super) fn next_branch(&mut self, name: &str, place: Span) -> Done {
        let holds = name != "elsif" || self.condition(place)?;
        let Some(Conditional { place: opened, is_settled, .. }) = self.conditionals.pop() else {
            return Err(self.mistake(place, format!("this `{name} has no `ifdef before it")));
        };
        let next = Conditional { place: opened, is_active: holds && !is_settled, is_settled: holds || is_settled };
        self.conditionals.extend((name != "endif").then_some(next));
        Ok(())
    }

    /// A macro's name, or a formula of names with `!`, `&&` and `||` in parentheses.
    fn condition(&mut self, directive: Span) -> Done<bool> {
        // The stack has three flags for each open parenthesis: whether a `!` stands before it, whether an earlier
        // operand of `||` in it holds, and whether all operands so far of the current `&&` hold.
        let (mut open, mut is_negated) = (Vec::<(bool, bool, bool)>::new(), false);
        loop {
            if self.takes("!") {
                is_negated = !is_negated;
            } else if self.takes("(") {
                open.push((std::mem::take(&mut is_negated), false, true));
            } else {
                let name = self.name(directive)?;
                let mut holds = self.macros.contains_key(name) != std::mem::take(&mut is_negated);
                loop {
                    let Some((negated, any, all)) = open.pop() else { return Ok(holds) };
                    if self.takes(")") {
                        holds = (any || (all && holds)) != negated;
                        continue;
                    } else if self.takes("&&") {
                        open.push((negated, any, all && holds));
                    } else if self.takes("||") {
                        open.push((negated, any || (all && holds), true));
                    } else {
                        return Err(self.mistake(directive, "expected `&&`, `||` or `)` in this condition"));
                    }
                    break;
                }
            }
        }
    }

    fn takes(&mut self, mark: &str) -> bool {
        self.skip_blanks();
        let is_next = self.rest().starts_with(mark);
        self.frame.position += if is_next { mark.len() } else { 0 };
        is_next
    }
}
