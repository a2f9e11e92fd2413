//! Short quotations of the program, for nodes that stand inside a formula.

use crate::base::{Node, NodeText, RelationId, Value};

/// The most characters that are kept.
const LONGEST: usize = 24;

/// Cuts a long quotation after a word, and closes its brackets so that the formula around it can still be read.
pub(super) struct Brief<'a>(pub &'a dyn NodeText);

impl NodeText for Brief<'_> {
    fn quote(&self, node: Node) -> String {
        shortened(self.0.quote(node))
    }

    fn form(&self, node: Node) -> Option<(RelationId, Vec<Value>)> {
        self.0.form(node)
    }
}

fn shortened(quote: String) -> String {
    let Some((end, _)) = quote.char_indices().nth(LONGEST) else { return quote };
    let kept = quote[..end].rsplit_once(' ').map_or(&quote[..end], |(words, _)| words);
    let mut closers = Vec::new();
    for character in kept.chars() {
        match character {
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            '{' => closers.push('}'),
            ')' | ']' | '}' => drop(closers.pop()),
            _ => {}
        }
    }
    format!("{kept} …{}", String::from_iter(closers.into_iter().rev()))
}

#[test]
fn a_long_quotation_ends_after_a_word_with_its_brackets_closed() {
    assert_eq!(shortened("(struct Box ((field lid Unit) (field base Unit)))".into()), "(struct Box ((field lid …)))");
    assert_eq!(shortened("f(x)[0]".into()), "f(x)[0]");
}
