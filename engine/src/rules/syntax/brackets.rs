//! Finds where each bracket closes, so that the parser can look past a group in constant time.
//!
//! What a `(` starts depends on what follows its `)`: `(a(x); b(x))` is a group of premises, but `(x + 1) < y` starts
//! with an expression. Trying one reading and then the other would take exponential time on nested brackets.

use nom::Input as _;

use super::lexer::{self, Kind};
use super::parser::Input;
use crate::base::tokens::Token;

/// For each token, how many tokens [`Groups::skip`] passes: a whole group for an opening bracket, none for a token that
/// ends an item, and otherwise one.
pub(super) struct Groups(Vec<u32>);

impl Groups {
    /// A bracket that is never closed spans the rest of its item.
    pub fn of(tokens: &[Token<Kind>]) -> Groups {
        let (mut lengths, mut open) = (vec![1; tokens.len()], Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            match token.kind {
                lexer::OPEN | lexer::OPEN_BRACKET | lexer::OPEN_BRACE | lexer::ANNOTATION => open.push(at),
                lexer::CLOSE | lexer::CLOSE_BRACKET | lexer::CLOSE_BRACE => {
                    open.pop().into_iter().for_each(|start| lengths[start] = (at + 1 - start) as u32);
                }
                lexer::DOT | Kind::Directive | Kind::End => {
                    open.drain(..).chain([at]).for_each(|start| lengths[start] = (at - start) as u32);
                }
                _ => {}
            }
        }
        Groups(lengths)
    }

    /// The position after the next token or, if that opens a bracket, after the bracket that closes it.
    pub fn skip<'a>(&self, input: Input<'a>) -> Input<'a> {
        input.take_from(self.0[self.0.len() - 1 - input.input_len()] as usize)
    }
}
