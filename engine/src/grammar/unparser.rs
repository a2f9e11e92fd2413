//! Prints a tree so that the parser would read it back, with no more parentheses than that takes.
//!
//! The tables say where those are needed. When a piece is to be printed, two things are known: the state that the
//! parser will be in at its start, and the tokens that can follow it. A rule *fits* there if, from that state, the
//! parser would read each of its symbols in turn and then end it. In `a * (b + c)`, the rule for `+` does not fit after
//! `a *`, because at `+` the parser would end the product. So the sum takes another way: through the production for
//! parentheses.
//!
//! This asks nothing of how a grammar is written. It serves as well for a dangling `else`, or for a sort for each
//! level.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::automata::Automata;
use super::bnf::Action;
use super::definition::{Grammar, Pattern, Symbol};
use super::recipe::Recipe;
use super::spacing::is_glued;
use super::tables::Move;
use super::token_set::TokenSet;
use crate::base::{Constructor, Precedence, Value, with_stack};

/// A form is printed as its own production says if it can be, even if sugar would be shorter by this many tokens.
const SUGAR: usize = 100;

/// One piece of the tree that is to be printed. The tree is a list of these, and the first is its root.
pub(crate) struct Piece {
    pub shape: Shape,
    /// Its value, if it has one, which is what a constant in a recipe is compared with.
    pub value: Option<Value>,
}

pub(crate) enum Shape {
    /// A node, a term or the cell of a list, with the positions of its fields.
    Built(Constructor, Vec<usize>),
    /// A symbol or a number.
    Text(String),
    /// Something that the caller prints, such as a variable. It can stand for any symbol.
    Hole,
}

pub(crate) enum Word {
    Text(String),
    /// The text of a token that is no literal.
    Value(String),
    /// The position of a hole, and whether an operator stands on its left and on its right.
    Hole(usize, [bool; 2]),
    /// A hole for a token that is all of its production, with the number of that token. Nothing else shows which
    /// production it is.
    Lone(usize, usize),
}

/// A printed tree.
pub(crate) struct Unparsed {
    /// Each word, with whether a space comes before it.
    pub words: Vec<(bool, Word)>,
    /// That of its outermost production.
    pub precedence: Option<Precedence>,
    /// Whether that production starts, and whether it ends, with an operand.
    pub is_open: [bool; 2],
}

/// Where a piece is printed. With no state, it is printed without regard to the parser.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    symbol: usize,
    state: Option<u32>,
    follow: TokenSet,
}

/// A rule that can print a piece, and how many tokens that adds around it.
#[derive(Clone, Copy)]
struct Way {
    rule: usize,
    cost: usize,
}

struct Unparser<'a> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    tree: &'a [Piece],
    ways: FxHashMap<(usize, Place), Option<Way>>,
    words: Vec<(bool, Word)>,
    /// Whether the next word is to touch the last.
    is_glued: bool,
}

impl Grammar {
    /// The tree as a text of the sort that suits it best. Absent if no production can print it.
    pub(crate) fn unparse(&self, tree: &[Piece]) -> Option<Unparsed> {
        let automata @ Automata { bnf, tables, .. } = self.automata().ok()?;
        let (ways, words) = Default::default();
        let mut unparser = Unparser { grammar: self, automata, tree, ways, words, is_glued: true };
        let Shape::Built(head, _) = tree[0].shape else { return None };
        let mut sorts = Vec::from_iter(self.productions_of(head).map(|production| production.sort));
        sorts.dedup();
        // A grammar may have no way to group what the tree has. It is then better printed wrongly than not at all.
        let (place, way) = [true, false].into_iter().find_map(|is_exact| {
            let way_in = |&sort: &usize| {
                let state = is_exact.then(|| tables.entry(bnf, sort));
                let place = Place { symbol: bnf.first_sort + sort, state, follow: TokenSet::of(bnf.end) };
                unparser.way(0, &place).map(|way| (place, way))
            };
            sorts.iter().filter_map(way_in).min_by_key(|(_, way)| way.cost)
        })?;
        unparser.put(0, &place, [false; 2]);
        let rule = &bnf.rules[way.rule];
        let is_open = [rule.right.first(), rule.right.last()]
            .map(|it| rule.right.len() > 1 && it.is_some_and(|&it| !bnf.is_terminal(it)));
        Some(Unparsed { words: unparser.words, precedence: rule.precedence, is_open })
    }
}

impl Unparser<'_> {
    fn can_print(&mut self, piece: usize, place: &Place) -> bool {
        let Automata { bnf, lexer, .. } = self.automata;
        match &self.tree[piece].shape {
            Shape::Hole => true,
            shape if bnf.is_terminal(place.symbol) => {
                matches!(shape, Shape::Text(it) if lexer.reads_as(it, place.symbol))
            }
            _ if bnf.list(place.symbol).is_some() => self
                .items(piece, place)
                .is_some_and(|items| items.iter().all(|(item, place)| self.can_print(*item, place))),
            _ => self.way(piece, place).is_some(),
        }
    }

    /// The cheapest rule by which a sort can print a piece in this place.
    fn way(&mut self, piece: usize, place: &Place) -> Option<Way> {
        let key = (piece, place.clone());
        if let Some(&known) = self.ways.get(&key) {
            return known;
        }
        // Parentheses lead back to the same question, which then has no answer.
        self.ways.insert(key.clone(), None);
        let rules = self.automata.bnf.rules_of[place.symbol].iter();
        let mut matching = Vec::from_iter(
            rules.filter_map(|&rule| Some((self.own_cost(rule, piece), rule, self.fields(rule, piece)?))),
        );
        matching.sort_by_key(|&(cost, rule, _)| (cost, Reverse(self.recipe(rule).map(Recipe::size))));
        let mut best = None::<Way>;
        for (mut cost, rule, fields) in matching {
            if best.is_some_and(|best| best.cost <= cost) {
                break;
            }
            let Some(places) = self.places(rule, place) else { continue };
            let fits = fields.iter().zip(&places).all(|(&field, place)| match field {
                Some(field)
                    if field == piece && self.is_list_sort(place.symbol) && self.way(piece, place).is_none() =>
                {
                    false
                }
                Some(field) if with_stack(|| self.can_print(field, place)) => {
                    let passed = self.ways.get(&(piece, place.clone())).copied().flatten().filter(|_| field == piece);
                    cost += passed.map_or(0, |way| way.cost);
                    true
                }
                Some(_) => false,
                None => self.literal(place.symbol).is_some() || self.automata.bnf.is_nullable(place.symbol),
            });
            if fits && best.is_none_or(|best| cost < best.cost) {
                best = Some(Way { rule, cost });
            }
        }
        self.ways.insert(key, best);
        best
    }

    fn recipe(&self, rule: usize) -> Option<&Recipe> {
        if let Action::Make { recipe, .. } = &self.automata.bnf.rules[rule].action { Some(recipe) } else { None }
    }

    fn literal(&self, symbol: usize) -> Option<&str> {
        self.grammar.literal(self.automata.bnf.written(symbol)?)
    }

    fn is_list_sort(&self, symbol: usize) -> bool {
        matches!(self.automata.bnf.written(symbol), Some(Symbol::Sort(sort)) if self.grammar.sorts[sort].is_list)
    }

    fn own_cost(&self, rule: usize, piece: usize) -> usize {
        let (written, recipe) = (&self.automata.bnf.rules[rule], self.recipe(rule));
        let production = &self.grammar.productions[written.production];
        match recipe {
            Some(Recipe::Field(_)) => written.right.len() - 1,
            // A variable may stand for any list, so it is shown where a whole list goes.
            _ if matches!(self.tree[piece].shape, Shape::Hole) => SUGAR,
            _ if production.is_sugar && !self.grammar.sorts[production.sort].is_list => SUGAR,
            _ => 0,
        }
    }

    /// If the rule's recipe could have made this piece, the piece that each of its symbols then stood for.
    fn fields(&self, rule: usize, piece: usize) -> Option<Vec<Option<usize>>> {
        let mut fields = vec![None; self.automata.bnf.rules[rule].right.len()];
        let mut pending = vec![(self.recipe(rule)?, piece)];
        while let Some((recipe, piece)) = pending.pop() {
            match (recipe, &self.tree[piece].shape) {
                (Recipe::Field(field), _) => {
                    let earlier = *fields[*field].get_or_insert(piece);
                    let values = [earlier, piece].map(|it| self.tree[it].value);
                    (earlier == piece || (values[0].is_some() && values[0] == values[1])).then_some(())?;
                }
                (Recipe::Constant(constant), _) if self.tree[piece].value == Some(*constant) => {}
                (Recipe::Construct(wanted, parts), Shape::Built(found, pieces)) if wanted == found => {
                    pending.extend(parts.iter().zip(pieces.iter().copied()));
                }
                (Recipe::Cons(parts), Shape::Built(Constructor::CONS, pieces)) => {
                    pending.extend(parts.iter().zip(pieces.iter().copied()));
                }
                // A variable for an optional part is shown where that part goes.
                (Recipe::Cons(parts), Shape::Hole) if let [item @ Recipe::Field(_), Recipe::Constant(_)] = &**parts => {
                    pending.push((item, piece));
                }
                _ => return None,
            }
        }
        Some(fields)
    }

    /// The place of each symbol of a rule, if the rule fits in this place.
    fn places(&self, rule: usize, outer: &Place) -> Option<Vec<Place>> {
        let Automata { bnf, tables, .. } = self.automata;
        let (right, mut state, mut places) = (&bnf.rules[rule].right, outer.state, Vec::new());
        for (at, &symbol) in right.iter().enumerate() {
            let follow = bnf.first_of(&right[at + 1..], &outer.follow);
            let place = Place { symbol, state, follow };
            if let Some(before) = state {
                let after = tables.after(before, symbol)?;
                let goes_on = |token| match tables.at(after, token) {
                    found if at + 1 == right.len() => found == Move::Reduce(rule as u32),
                    Move::Reduce(ended) => bnf.rules[ended as usize].right.is_empty(),
                    found => found != Move::Error,
                };
                state = Some(place.follow.iter().all(goes_on).then_some(after)?);
            }
            places.push(place);
        }
        Some(places)
    }

    /// The items of a list that is not empty, with their places. A hole at its end counts as one more.
    fn items(&self, mut list: usize, place: &Place) -> Option<Vec<(usize, Place)>> {
        let (bnf, mut items) = (&self.automata.bnf, Vec::new());
        while let Shape::Built(Constructor::CONS, cell) = &self.tree[list].shape {
            items.push(cell[0]);
            list = cell[1];
        }
        items.extend(matches!(self.tree[list].shape, Shape::Hole).then_some(list));
        let ([first, further], last) = (bnf.list(place.symbol)?, items.len().checked_sub(1)?);
        let goes_on = Place { follow: bnf.first_of(&bnf.rules[further].right[1..], &place.follow), ..place.clone() };
        let place_of =
            |at| self.places(if at == 0 { first } else { further }, if at == last { place } else { &goes_on })?.pop();
        items.into_iter().enumerate().map(|(at, item)| Some((item, place_of(at)?))).collect()
    }

    /// Adds the words of a piece that can be printed here. `operators` says on which sides one stands.
    fn put(&mut self, piece: usize, place: &Place, operators: [bool; 2]) {
        let bnf = &self.automata.bnf;
        match (&self.tree[piece].shape, bnf.list(place.symbol)) {
            (Shape::Hole, _) if !self.is_list_sort(place.symbol) || self.way(piece, place).is_none() => {
                self.push(Word::Hole(piece, operators))
            }
            (Shape::Text(text), _) if bnf.is_terminal(place.symbol) => {
                match self.grammar.tokens[place.symbol].pattern {
                    Pattern::Symbol(_) => self.push(Word::Value(text.clone())),
                    _ => self.push(Word::Text(text.clone())),
                }
            }
            (_, Some([_, further])) => {
                let separator =
                    self.literal(bnf.rules[further].right[1]).filter(|_| bnf.rules[further].right.len() == 3);
                let separator = separator.map(str::to_owned);
                for (at, (item, place)) in self.items(piece, place).unwrap_or_default().into_iter().enumerate() {
                    if let Some(separator) = separator.as_deref().filter(|_| at > 0) {
                        let around = [None, Some(separator), None];
                        self.is_glued = is_glued(&around, 1);
                        self.push(Word::Text(separator.to_owned()));
                        self.is_glued = is_glued(&around, 2);
                    }
                    with_stack(|| self.put(item, &place, [false; 2]));
                }
            }
            _ => self.way(piece, place).into_iter().for_each(|way| self.put_rule(way.rule, piece, place, operators)),
        }
    }

    fn put_rule(&mut self, rule: usize, piece: usize, place: &Place, [left, right]: [bool; 2]) {
        let (grammar, bnf) = (self.grammar, &self.automata.bnf);
        let literals = Vec::from_iter(bnf.rules[rule].right.iter().map(|&it| grammar.literal(bnf.written(it)?)));
        let is_lone = literals == [None] && bnf.is_terminal(bnf.rules[rule].right[0]);
        let parts = self.fields(rule, piece).into_iter().flatten().zip(self.places(rule, place).into_iter().flatten());
        for (at, (field, place)) in parts.enumerate() {
            let (is_first, is_last) = (at == 0, at + 1 == literals.len());
            if !is_first {
                self.is_glued = is_glued(&literals, at);
            }
            match (field, literals[at]) {
                (Some(field), _) if is_lone && matches!(self.tree[field].shape, Shape::Hole) => {
                    self.push(Word::Lone(field, place.symbol));
                }
                (Some(field), _) => {
                    let operators = [if is_first { left } else { is_last }, if is_last { right } else { is_first }];
                    with_stack(|| self.put(field, &place, operators));
                }
                (None, literal) => literal.into_iter().for_each(|literal| self.push(Word::Text(literal.to_owned()))),
            }
        }
    }

    fn push(&mut self, word: Word) {
        let is_apart = |last: &Word| match (last, &word) {
            (Word::Text(last) | Word::Value(last), Word::Text(next) | Word::Value(next)) => {
                self.automata.lexer.runs_together(last, next)
            }
            _ => false,
        };
        let is_glued = std::mem::take(&mut self.is_glued);
        self.words.push((self.words.last().is_some_and(|(_, last)| !is_glued || is_apart(last)), word));
    }
}
