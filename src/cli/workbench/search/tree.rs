//! A program's text, cut into nested pieces by the spans of its nodes, and the sorts of those pieces.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use rulecheck_engine::{Facts, Grammar, Node, RelationId, Type, Value};
use rulecheck_frontends::Program;
use rustc_hash::FxHashMap;

use crate::library::checker::Checker;

/// A column of a relation that holds nodes.
pub(super) type Slot = (RelationId, usize);

/// The text of one node.
pub(super) struct Piece {
    pub range: Range<usize>,
    /// The relation of the node's syntax fact.
    pub form: RelationId,
    /// Where facts refer to the node.
    pub slots: Vec<Slot>,
    /// Whether it may be an element of a sequence: it is in a list, or no syntax fact has it as a field.
    pub is_listed: bool,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
}

pub(crate) struct Tree {
    /// The file that the text came from, which decides its dialect and where its includes are.
    pub(super) path: PathBuf,
    pub(super) text: String,
    /// Each before those inside it, and otherwise in the order of the text.
    pub(super) pieces: Vec<Piece>,
}

impl Tree {
    /// None if the front end finds no node in the text.
    pub fn read(checker: &Checker, path: PathBuf, text: String) -> Option<Tree> {
        let mut found = Vec::new();
        checker.each_program(&[(&path, text.as_bytes())], |program| {
            found.extend(pieces(&program, &path.to_string_lossy()))
        });
        found.retain(|piece| text.get(piece.range.clone()).is_some_and(|text| !text.is_empty()));
        found.sort_by_key(|piece| (piece.range.start, Reverse(piece.range.end)));
        // Elaboration can make many nodes of one text.
        found.dedup_by_key(|piece| (piece.range.clone(), piece.form));

        let (mut pieces, mut open) = (Vec::<Piece>::new(), Vec::<usize>::new());
        for piece in found {
            while open.pop_if(|outer| pieces[*outer].range.end <= piece.range.start).is_some() {}
            let (index, parent) = (pieces.len(), open.last().copied());
            if let Some(parent) = parent {
                if pieces[parent].range.end < piece.range.end {
                    continue;
                }
                pieces[parent].children.push(index);
            }
            open.push(index);
            pieces.push(Piece { parent, ..piece });
        }
        (!pieces.is_empty()).then_some(Tree { path, text, pieces })
    }

    pub(super) fn text_of(&self, piece: usize) -> &str {
        &self.text[self.pieces[piece].range.clone()]
    }

    pub(super) fn descendants(&self, piece: usize) -> Range<usize> {
        let end = self.pieces[piece].range.end;
        piece + 1..self.pieces.partition_point(|other| other.range.start < end)
    }

    /// The pieces just before and just after this one in the same sequence.
    pub(super) fn neighbours(&self, piece: usize) -> [Option<usize>; 2] {
        let Piece { parent, slots, .. } = &self.pieces[piece];
        let siblings = parent.map_or(&[][..], |parent| &self.pieces[parent].children);
        let position = siblings.partition_point(|&sibling| sibling < piece);
        let in_sequence = |&sibling: &usize| self.pieces[sibling].slots.last() == slots.last();
        [position.wrapping_sub(1), position + 1].map(|at| siblings.get(at).copied().filter(in_sequence))
    }

    /// The piece's own text: what is before, between and after its children.
    pub(super) fn gaps(&self, piece: usize) -> Vec<Range<usize>> {
        let Piece { range, children, .. } = &self.pieces[piece];
        let inner = || children.iter().map(|&child| &self.pieces[child].range);
        let starts = std::iter::once(range.start).chain(inner().map(|child| child.end));
        starts.zip(inner().map(|child| child.start).chain([range.end])).map(|(start, end)| start..end).collect()
    }

    /// The words and the other characters in a range, without white space.
    pub(super) fn tokens(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut tokens, mut is_in_word) = (Vec::<Range<usize>>::new(), false);
        for (offset, character) in self.text[range.clone()].char_indices() {
            let (start, continues) = (range.start + offset, is_in_word);
            is_in_word = character.is_alphanumeric() || character == '_';
            match tokens.last_mut() {
                Some(word) if continues && is_in_word => word.end = start + character.len_utf8(),
                _ if character.is_whitespace() => {}
                _ => tokens.push(start..start + character.len_utf8()),
            }
        }
        tokens
    }
}

/// The nodes that are in the file of this name, parents first where spans are equal.
fn pieces(Program { facts, places, .. }: &Program, file: &str) -> Vec<Piece> {
    let schema = facts.schema();
    let mut pieces = BTreeMap::new();
    let mut references = Vec::new();
    for declaration in schema.relations.iter().filter(|relation| relation.is_input) {
        let Some(relation) = schema.relation(&declaration.name) else { continue };
        for row in facts.rows(relation) {
            let owner = row.first().and_then(|first| first.as_node());
            let is_form = owner.and_then(|owner| facts.form_of(owner)).is_some_and(|(form, _)| form == relation);
            if let Some(node) = owner.filter(|_| is_form)
                && let Some(location) = places.place(node).text.filter(|location| location.file.name() == file)
            {
                let (range, slots, children) = (location.range, Vec::new(), Vec::new());
                pieces.insert(node, Piece { range, form: relation, slots, is_listed: true, parent: None, children });
            }
            for (index, (&value, column)) in row.iter().zip(&declaration.columns).enumerate().skip(1) {
                let is_field = is_form && !matches!(column.ty, Type::List(_));
                references.extend(nodes_in(facts, value).map(|node| (node, (relation, index), is_field)));
            }
        }
    }
    for (node, slot, is_field) in references {
        if let Some(piece) = pieces.get_mut(&node) {
            piece.is_listed = !is_field || (piece.is_listed && !piece.slots.is_empty());
            piece.slots.push(slot);
        }
    }
    pieces.into_values().rev().collect()
}

fn nodes_in<'f>(facts: &'f Facts, value: Value) -> impl Iterator<Item = Node> + 'f {
    let mut pending = vec![value];
    std::iter::from_fn(move || {
        loop {
            let value = pending.pop()?;
            if let Some(node) = value.as_node() {
                return Some(node);
            }
            pending.extend(facts.terms().destruct(value).into_iter().flat_map(|(_, fields)| fields));
        }
    })
}

/// Which forms can stand for each other. A grammar says so. A schema has only one type of node, so without a grammar
/// this is learnt from programs: two forms are of one sort if they were seen in the same slot.
#[derive(Default)]
pub(super) struct Sorts {
    /// A forest, with one tree for each sort.
    merged_into: FxHashMap<RelationId, RelationId>,
}

impl Sorts {
    pub fn of_grammar(grammar: &Grammar) -> Sorts {
        let mut first_forms = FxHashMap::default();
        let merged =
            grammar.sorts_of_forms().into_iter().map(|(form, sort)| (form, *first_forms.entry(sort).or_insert(form)));
        Sorts { merged_into: merged.filter(|(form, first)| form != first).collect() }
    }

    pub fn learnt_from(trees: &[Tree]) -> Sorts {
        let (mut sorts, mut first_seen) = (Sorts::default(), FxHashMap::default());
        for piece in trees.iter().flat_map(|tree| &tree.pieces) {
            for slot in &piece.slots {
                let (sort, other) = (sorts.sort(piece.form), sorts.sort(*first_seen.entry(slot).or_insert(piece.form)));
                if sort != other {
                    sorts.merged_into.insert(sort, other);
                }
            }
        }
        sorts
    }

    /// One form that stands for the whole sort.
    pub fn sort(&self, mut form: RelationId) -> RelationId {
        while let Some(&next) = self.merged_into.get(&form) {
            form = next;
        }
        form
    }
}
