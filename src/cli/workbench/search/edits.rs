//! Changes to a program that tend to leave it well formed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use fastrand::Rng;
use rulecheck_engine::RelationId;

use crate::cli::workbench::search::tree::{Piece, Slot, Sorts, Tree};

/// How many levels of new text one edit may build.
const MOST_DEPTH: usize = 2;

/// The ways to change a piece.
#[derive(Clone, Copy)]
enum PieceEdit {
    Delete,
    Duplicate,
    /// Puts new text of the same sort before or after it.
    InsertNeighbour,
    /// Replaces it with a piece from inside it, as `a + b` with `a`.
    Hoist,
    /// Keeps its children, and makes a [`TokenEdit`] in the text between them.
    ChangeTokens,
    ReplaceChildren,
    /// Makes it the child of a new piece, as `a` in `-a`.
    Wrap,
    Replace,
}

/// Each edit with its weight. A change to a weight or to the order changes what every seed finds.
const PIECE_EDITS: &[(PieceEdit, u8)] = &[
    (PieceEdit::Delete, 2),
    (PieceEdit::Duplicate, 1),
    (PieceEdit::InsertNeighbour, 4),
    (PieceEdit::Hoist, 1),
    (PieceEdit::ChangeTokens, 4),
    (PieceEdit::ReplaceChildren, 1),
    (PieceEdit::Wrap, 2),
    (PieceEdit::Replace, 3),
];

/// The ways to change a gap, which is the text that a piece has before, between or after its children. New text comes
/// from the same gap of another piece, the donor.
#[derive(Clone, Copy)]
enum TokenEdit {
    ReplaceGap,
    Delete,
    Insert,
    /// Replaces a word with a word, or punctuation with punctuation.
    Replace,
    /// Takes the donor's text up to a token that both gaps have, such as the colon of a declaration.
    CrossOverBefore,
    /// Takes the donor's text after such a token.
    CrossOverAfter,
}

const TOKEN_EDITS: &[(TokenEdit, u8)] = &[
    (TokenEdit::ReplaceGap, 1),
    (TokenEdit::Delete, 1),
    (TokenEdit::Insert, 1),
    (TokenEdit::Replace, 2),
    (TokenEdit::CrossOverBefore, 1),
    (TokenEdit::CrossOverAfter, 2),
];

/// Picks a choice with a probability in proportion to its weight.
fn weighted_choice<T: Copy>(choices: &[(T, u8)], rng: &mut Rng) -> T {
    let drawn = rng.u8(..choices.iter().map(|(_, weight)| weight).sum::<u8>());
    let mut tickets = choices.iter().flat_map(|&(choice, weight)| std::iter::repeat_n(choice, weight.into()));
    tickets.nth(drawn.into()).expect("the number drawn is below the sum of the weights")
}

/// True once in `count` times, on average.
fn one_in(count: u8, rng: &mut Rng) -> bool {
    rng.u8(..count) == 0
}

/// New text for a range.
pub(super) struct Edit(pub Range<usize>, pub String);

impl Edit {
    pub fn apply(&self, text: &str) -> String {
        [&text[..self.0.start], &self.1, &text[self.0.end..]].concat()
    }
}

/// A piece of some program.
type Donor<'t> = (&'t Tree, usize);

/// A piece's form, and where it stands.
type Context = (RelationId, Option<Slot>);

fn context(piece: &Piece) -> Context {
    (piece.form, piece.slots.last().copied())
}

/// The programs that the search was given, indexed so that an edit can borrow their pieces.
pub(super) struct Corpus<'t> {
    pub sorts: Sorts,
    /// The forms that get most of the edits.
    focus: BTreeSet<RelationId>,
    by_form: BTreeMap<RelationId, Vec<Donor<'t>>>,
    frequencies: BTreeMap<Context, usize>,
    forms_by_sort: BTreeMap<RelationId, Vec<RelationId>>,
    /// The shortest text seen between two neighbours in a slot.
    separators: BTreeMap<Slot, &'t str>,
}

impl<'t> Corpus<'t> {
    pub fn new(trees: &'t [Tree], sorts: Sorts, focus: BTreeSet<RelationId>) -> Self {
        let (mut by_form, mut separators) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        let mut frequencies = BTreeMap::new();
        for tree in trees {
            for (index, piece) in tree.pieces.iter().enumerate() {
                by_form.entry(piece.form).or_default().push((tree, index));
                *frequencies.entry(context(piece)).or_default() += 1;
                if let (Some(&slot), [_, Some(next)]) = (piece.slots.last(), tree.neighbours(index)) {
                    let between = &tree.text[piece.range.end..tree.pieces[next].range.start];
                    let known: &mut &str = separators.entry(slot).or_insert(between);
                    *known = std::cmp::min_by_key(*known, between, |text| text.trim().len());
                }
            }
        }
        let mut forms_by_sort = BTreeMap::<_, Vec<_>>::new();
        by_form.keys().for_each(|&form| forms_by_sort.entry(sorts.sort(form)).or_default().push(form));
        Corpus { sorts, focus, by_form, frequencies, forms_by_sort, separators }
    }

    /// The shortest text of each form of a sort, shortest first.
    pub fn shortest(&self, form: RelationId) -> Vec<&'t str> {
        let of_form =
            |form| self.by_form[form].iter().map(|(tree, piece)| tree.text_of(*piece)).min_by_key(|t| t.len());
        let forms = self.forms_by_sort.get(&self.sorts.sort(form)).into_iter().flatten();
        let mut texts: Vec<_> = forms.filter_map(of_form).collect();
        texts.sort_by_key(|text| text.len());
        texts
    }

    /// The text of `tree` after one random edit, or sometimes more.
    pub fn mutant(&self, tree: &Tree, rng: &mut Rng) -> Option<String> {
        if one_in(8, rng) {
            return Some(cropped(tree, self.target(tree, rng)?, rng));
        }
        let first = self.edit(tree, rng)?;
        let second = one_in(4, rng).then(|| self.edit(tree, rng)).flatten();
        let text = match second {
            Some(earlier) if earlier.0.end < first.0.start => earlier.apply(&first.apply(&tree.text)),
            Some(later) if first.0.end < later.0.start => first.apply(&later.apply(&tree.text)),
            _ if one_in(5, rng) => everywhere(tree, &first, rng)?,
            _ => first.apply(&tree.text),
        };
        (text != tree.text).then_some(text)
    }

    pub fn has_focus(&self, tree: &Tree) -> bool {
        tree.pieces.iter().any(|piece| self.focus.contains(&piece.form))
    }

    /// The piece to edit.
    fn target(&self, tree: &Tree, rng: &mut Rng) -> Option<usize> {
        if rng.bool() {
            let in_focus = (0..tree.pieces.len()).filter(|&piece| self.focus.contains(&tree.pieces[piece].form));
            if let Some(piece) = rng.choice(in_focus.collect::<Vec<_>>()) {
                return rng.choice(&tree.pieces[piece].children).copied().filter(|_| rng.bool()).or(Some(piece));
            }
        }
        // Draw a few pieces and take the one whose context is rarest in the corpus. With a uniform choice, names and
        // numbers would get nearly all the edits, because most pieces are those.
        let frequency = |&piece: &usize| self.frequencies.get(&context(&tree.pieces[piece])).copied().unwrap_or(0);
        let count = 1 << rng.u8(..5);
        (0..count).map(|_| rng.usize(..tree.pieces.len())).min_by_key(frequency)
    }

    fn edit(&self, tree: &Tree, rng: &mut Rng) -> Option<Edit> {
        let piece = self.target(tree, rng)?;
        let Piece { range, form, is_listed, .. } = &tree.pieces[piece];
        let (range, text, sort) = (range.clone(), tree.text_of(piece), self.sorts.sort(*form));
        match weighted_choice(PIECE_EDITS, rng) {
            PieceEdit::Delete if *is_listed => Some(deletion(tree, piece)),
            PieceEdit::Duplicate if *is_listed => Some(Edit(range, [text, self.separator(tree, piece), text].concat())),
            PieceEdit::InsertNeighbour if *is_listed => {
                let mut parts =
                    [text, self.separator(tree, piece), &self.of_sort(sort, (tree, piece), MOST_DEPTH, rng)?];
                if rng.bool() {
                    parts.reverse();
                }
                Some(Edit(range, parts.concat()))
            }
            PieceEdit::Hoist => rng.choice(hoistings(tree, piece, &self.sorts)),
            PieceEdit::ChangeTokens => self.token_edit(tree, piece, rng),
            PieceEdit::ReplaceChildren => {
                Some(Edit(range, self.refilled((tree, piece), (tree, piece), MOST_DEPTH, rng)))
            }
            PieceEdit::Wrap => Some(Edit(range, self.wrapped(text, sort, rng)?)),
            // The last three need a sequence, so a piece that is in none is replaced instead.
            PieceEdit::Replace | PieceEdit::Delete | PieceEdit::Duplicate | PieceEdit::InsertNeighbour => {
                Some(Edit(range, self.of_sort(sort, (tree, piece), MOST_DEPTH, rng)?))
            }
        }
    }

    fn separator<'a>(&'a self, tree: &'a Tree, piece: usize) -> &'a str {
        let learnt = tree.pieces[piece].slots.last().and_then(|slot| self.separators.get(slot));
        learnt.copied().unwrap_or("\n")
    }

    /// Makes text of this sort, to be put near `site`. It is either a piece from near `site`, whose names are likely to
    /// be in scope there, or a piece from the corpus.
    fn of_sort(&self, sort: RelationId, site: Donor, depth: usize, rng: &mut Rng) -> Option<String> {
        if rng.bool()
            && let Some((tree, near)) = nearby(site, rng, |form| self.sorts.sort(form) == sort)
        {
            return Some(tree.text_of(near).to_owned());
        }
        let (tree, piece) = self.donor(sort, depth > 0, rng)?;
        Some(if depth > 0 && !one_in(4, rng) {
            self.refilled((tree, piece), site, depth, rng)
        } else {
            tree.text_of(piece).to_owned()
        })
    }

    /// Picks a piece of this sort from the corpus. Short ones are preferred, as they use fewer names that may be
    /// undeclared where the piece is put.
    fn donor(&self, sort: RelationId, prefers_focus: bool, rng: &mut Rng) -> Option<Donor<'t>> {
        let forms = self.forms_by_sort.get(&sort)?;
        let in_focus: Vec<_> = forms.iter().filter(|form| self.focus.contains(form)).collect();
        let form = rng.choice(in_focus).filter(|_| prefers_focus && rng.bool()).or(rng.choice(forms))?;
        let donors = (0..3).filter_map(|_| rng.choice(&self.by_form[form]));
        donors.min_by_key(|(tree, piece)| tree.text_of(*piece).len()).copied()
    }

    /// A piece of the corpus with `inner` for its last few children of the same sort.
    fn wrapped(&self, inner: &str, sort: RelationId, rng: &mut Rng) -> Option<String> {
        let (tree, piece) = self.donor(sort, true, rng)?;
        let Piece { range, children, .. } = &tree.pieces[piece];
        let holes = children.iter().rev().map(|&child| &tree.pieces[child]);
        let holes = holes.filter(|hole| self.sorts.sort(hole.form) == sort).take(rng.usize(1..=3));
        let mut text = tree.text_of(piece).to_owned();
        holes.for_each(|hole| text.replace_range(hole.range.start - range.start..hole.range.end - range.start, inner));
        Some(text)
    }

    /// A piece with other children. These are often all alike, as many rules want two parts to agree.
    fn refilled(&self, (tree, piece): Donor, site: Donor, depth: usize, rng: &mut Rng) -> String {
        let (gaps, mut last) = (tree.gaps(piece), None::<(RelationId, String)>);
        let mut text = tree.text[gaps[0].clone()].to_owned();
        for (&child, gap) in tree.pieces[piece].children.iter().zip(&gaps[1..]) {
            let sort = self.sorts.sort(tree.pieces[child].form);
            let filling = match last.take().filter(|(earlier, _)| *earlier == sort && rng.bool()) {
                Some((_, same)) => Some(same),
                None if one_in(4, rng) => None,
                None => self.of_sort(sort, site, depth - 1, rng),
            };
            let filling = filling.unwrap_or_else(|| tree.text_of(child).to_owned());
            text.extend([&filling, &tree.text[gap.clone()]]);
            last = Some((sort, filling));
        }
        text
    }

    /// Changes text that is no node of its own, such as an operator, a name or a type. The new text comes from another
    /// piece of the same form.
    fn token_edit(&self, tree: &Tree, piece: usize, rng: &mut Rng) -> Option<Edit> {
        let form = tree.pieces[piece].form;
        let near = nearby((tree, piece), rng, |other| other == form).filter(|_| rng.bool());
        let (other, donor) = near.or_else(|| rng.choice(self.by_form.get(&form)?).copied())?;
        let (gaps, donor_gaps) = (tree.gaps(piece), other.gaps(donor));
        let index = rng.usize(..gaps.len());
        let (gap, donor_gap) = (gaps[index].clone(), donor_gaps.get(index).or(donor_gaps.last())?.clone());
        let (tokens, donor_tokens) = (tree.tokens(gap.clone()), other.tokens(donor_gap.clone()));
        let token = rng.choice(&tokens)?.clone();
        let is_word = |text: &str| text.starts_with(char::is_alphanumeric);
        let (text, donated) = (&tree.text[token.clone()], |token: &Range<usize>| &other.text[token.clone()]);
        let shared = || donor_tokens.iter().find(|token| donated(token) == text);
        Some(match weighted_choice(TOKEN_EDITS, rng) {
            TokenEdit::ReplaceGap => Edit(gap, donated(&donor_gap).to_owned()),
            TokenEdit::Delete => Edit(token, String::new()),
            TokenEdit::Insert => Edit(token.start..token.start, format!("{} ", donated(rng.choice(&donor_tokens)?))),
            TokenEdit::Replace => {
                let alike: Vec<_> = donor_tokens.iter().map(donated).filter(|t| is_word(t) == is_word(text)).collect();
                Edit(token, rng.choice(alike)?.to_owned())
            }
            TokenEdit::CrossOverBefore => {
                Edit(gap.start..token.start, other.text[donor_gap.start..shared()?.start].to_owned())
            }
            TokenEdit::CrossOverAfter => Edit(token.end..gap.end, other.text[shared()?.end..donor_gap.end].to_owned()),
        })
    }
}

/// Removes a piece, and what separates it from a neighbour.
pub(super) fn deletion(tree: &Tree, piece: usize) -> Edit {
    let Range { start, end } = tree.pieces[piece].range;
    let range = match tree.neighbours(piece) {
        [_, Some(next)] => start..tree.pieces[next].range.start,
        [Some(previous), _] => tree.pieces[previous].range.end..end,
        _ => start..end,
    };
    Edit(range, String::new())
}

/// Puts in a piece's place one of the first pieces of its sort that are inside it.
pub(super) fn hoistings(tree: &Tree, piece: usize, sorts: &Sorts) -> Vec<Edit> {
    const MOST: usize = 8;
    let sort = sorts.sort(tree.pieces[piece].form);
    let inner = tree.descendants(piece).filter(|&inner| sorts.sort(tree.pieces[inner].form) == sort).take(MOST);
    inner.map(|inner| Edit(tree.pieces[piece].range.clone(), tree.text_of(inner).to_owned())).collect()
}

/// A piece that fits, at or around `site`. The closer it is, the likelier it is to be in the same scope.
fn nearby<'t>((tree, piece): Donor<'t>, rng: &mut Rng, fits: impl Fn(RelationId) -> bool) -> Option<Donor<'t>> {
    let reach = 2 << rng.u8(..6);
    let around = piece.saturating_sub(reach)..tree.pieces.len().min(piece + reach);
    let fitting: Vec<_> = around.filter(|&other| fits(tree.pieces[other].form)).collect();
    Some((tree, rng.choice(fitting)?))
}

/// Makes an edit wherever the same tokens stand, so that a declaration and its uses can change together.
fn everywhere(tree: &Tree, Edit(range, new): &Edit, rng: &mut Rng) -> Option<String> {
    let tokens = tree.tokens(0..tree.text.len());
    let after = tokens.partition_point(|token| token.start < range.end);
    let end = tokens[after..].iter().take(rng.usize(..3)).next_back().map_or(range.end, |context| context.end);
    let old = Some(&tree.text[range.start..end]).filter(|old| !old.trim().is_empty())?;
    let splits_token =
        |at: usize| tokens.get(tokens.partition_point(|token| token.end <= at)).is_some_and(|token| token.start < at);
    let places = tree.text.rmatch_indices(old).filter(|&(at, _)| !splits_token(at) && !splits_token(at + old.len()));
    Some(places.fold(tree.text.clone(), |text, (at, _)| Edit(at..at + range.len(), new.clone()).apply(&text)))
}

/// Deletes a random share of the siblings of `piece` and of its ancestors, where they are elements of a sequence.
///
/// This may delete a declaration that is still needed, and the mutant is then rejected. But a mutant that is accepted
/// is short, so later edits to it fall close to `piece`.
fn cropped(tree: &Tree, piece: usize, rng: &mut Rng) -> String {
    let ancestors: Vec<_> = std::iter::successors(Some(piece), |&inner| tree.pieces[inner].parent).collect();
    let siblings = ancestors[1..]
        .iter()
        .flat_map(|&outer| &tree.pieces[outer].children)
        .filter(|other| !ancestors.contains(other));
    let share = rng.u8(1..=4);
    let removed = siblings.filter(|&&other| tree.pieces[other].is_listed && rng.u8(..5) < share);
    let mut cuts: Vec<_> = removed.map(|&other| deletion(tree, other).0).collect();
    cuts.sort_by_key(|cut| cut.start);
    let (mut text, mut from) = (String::new(), 0);
    for cut in cuts {
        text += &tree.text[from..cut.start.max(from)];
        from = cut.end.max(from);
    }
    text + &tree.text[from..]
}
