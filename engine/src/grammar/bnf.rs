//! Spells out the lists and optional parts of a grammar, which leaves plain rules.
//!
//! ```text
//! call { f: Exp "(" args: Exp* % "," ")" }      Exp → Exp ( )    Exp → Exp ( L )    L → Exp    L → L , Exp
//! ```
//!
//! An optional part gives one rule with it and one without. A sort for "perhaps an X" would make the parser decide too
//! early that there is none, and would hide the production's precedence. Equal lists share their rules for a like
//! reason.

use rustc_hash::FxHashMap;

use super::definition::{Grammar, Part, Production, Repeat, Symbol, Title};
use super::recipe::Recipe;
use super::token_set::TokenSet;
use crate::base::{Precedence, Value};

/// Each optional part doubles the rules of its production, so those after this many do get a sort of their own.
const MOST_DOUBLINGS: usize = 5;

/// The symbols are numbered in one row: the tokens, the end of the file, a marker for each sort, and the nonterminals.
/// Those are the sorts, then the whole input, and then the helpers.
pub(super) struct Bnf {
    pub rules: Vec<Rule>,
    /// The end of the file, which is also the number of tokens.
    pub end: usize,
    pub first_sort: usize,
    /// The nonterminal of the whole input: a marker, and a text of that marker's sort. So any sort can be the start.
    pub whole: usize,
    /// For each symbol, the rules that derive it.
    pub rules_of: Vec<Vec<usize>>,
    /// For each symbol, the tokens that it can start with.
    pub firsts: Vec<TokenSet>,
    /// For each symbol, the number of tokens in its shortest text, if it has any text, and the rule for that.
    pub shortest: Vec<Option<(usize, usize)>>,
    /// For each symbol, whether some rule uses its value.
    pub has_value: Vec<bool>,
}

pub(super) struct Rule {
    pub left: usize,
    pub right: Vec<usize>,
    pub action: Action,
    /// The production that it comes from, or that first needed its list.
    pub production: usize,
    pub precedence: Option<Precedence>,
    /// Whether it counts towards the limit on nesting. A block's list does not, as the statement around it has.
    pub nests: bool,
}

/// A rule, and how many of its symbols have been read.
pub(super) type Item = (usize, usize);

pub(super) enum Action {
    /// Makes a value. The fields of the recipe and the title number the symbols, and `lists` has those that are lists.
    Make {
        recipe: Recipe,
        lists: Vec<usize>,
        title: Option<Title>,
    },
    StartList,
    ExtendList,
    Accept,
}

struct Builder<'a> {
    bnf: Bnf,
    grammar: &'a Grammar,
    lists: FxHashMap<(Symbol, Option<usize>, Option<Precedence>), usize>,
}

impl Bnf {
    pub fn of(grammar: &Grammar) -> Bnf {
        let (end, sorts) = (grammar.tokens.len(), grammar.sorts.len());
        let (first_sort, whole) = (end + 1 + sorts, end + 1 + 2 * sorts);
        let (rules, firsts, shortest, has_value) = Default::default();
        let bnf =
            Bnf { rules, end, first_sort, whole, rules_of: vec![Vec::new(); whole + 1], firsts, shortest, has_value };
        let mut builder = Builder { bnf, grammar, lists: FxHashMap::default() };
        (0..grammar.productions.len()).for_each(|production| builder.add_production(production));
        for sort in 0..sorts {
            let right = vec![builder.bnf.marker(sort), first_sort + sort];
            builder.add(Rule {
                left: whole,
                right,
                action: Action::Accept,
                production: 0,
                precedence: None,
                nests: false,
            });
        }
        builder.bnf.analyse();
        builder.bnf
    }

    pub fn marker(&self, sort: usize) -> usize {
        self.end + 1 + sort
    }

    pub fn is_terminal(&self, symbol: usize) -> bool {
        symbol < self.first_sort
    }

    /// The token or sort that a symbol is, unless it was made here.
    pub fn written(&self, symbol: usize) -> Option<Symbol> {
        let sort = || (self.first_sort..self.whole).contains(&symbol).then(|| Symbol::Sort(symbol - self.first_sort));
        (symbol < self.end).then_some(Symbol::Token(symbol)).or_else(sort)
    }

    /// For a list, the rule for its first item and the rule for each further one.
    pub fn list(&self, symbol: usize) -> Option<[usize; 2]> {
        let rules: [usize; 2] = self.rules_of[symbol][..].try_into().ok()?;
        matches!(self.rules[rules[0]].action, Action::StartList).then_some(rules)
    }

    pub fn is_nullable(&self, symbol: usize) -> bool {
        matches!(self.shortest[symbol], Some((0, _)))
    }

    /// Whether the symbol that an item has next can start with this token.
    pub fn goes_on_with(&self, (rule, read): Item, token: usize) -> bool {
        self.rules[rule].right.get(read).is_some_and(|&next| self.firsts[next].has(token))
    }

    /// The tokens that can come first in these symbols, when `follow` comes after them.
    pub fn first_of(&self, symbols: &[usize], follow: &TokenSet) -> TokenSet {
        let solid = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        let mut tokens = if solid.is_none() { follow.clone() } else { TokenSet::default() };
        symbols.iter().take(solid.map_or(usize::MAX, |at| at + 1)).for_each(|&it| _ = tokens.add_all(&self.firsts[it]));
        tokens
    }

    /// The tokens of a shortest text of these symbols. It can be exponentially long.
    pub fn shortest_text(&self, symbols: &[usize]) -> impl Iterator<Item = usize> + use<'_> {
        let mut pending = Vec::from_iter(symbols.iter().rev().copied());
        std::iter::from_fn(move || {
            loop {
                match (pending.pop()?, |symbol: usize| self.shortest[symbol].filter(|it| it.0 > 0)) {
                    (token, _) if self.is_terminal(token) => return Some(token),
                    (sort, shortest) => {
                        pending.extend(shortest(sort).iter().flat_map(|it| self.rules[it.1].right.iter().rev()))
                    }
                }
            }
        })
    }

    /// A rule by which a symbol derives itself and nothing else. The parser could go round that for ever.
    pub fn cyclic_rule(&self) -> Option<&Rule> {
        let lone = |rule: &Rule| {
            let solid = Vec::from_iter(rule.right.iter().copied().filter(|&symbol| !self.is_nullable(symbol)));
            match solid.len() {
                0 => rule.right.clone(),
                1 => solid,
                _ => Vec::new(),
            }
        };
        self.rules.iter().find(|rule| {
            let (mut pending, mut seen) = (lone(rule), vec![false; self.rules_of.len()]);
            while let Some(symbol) = pending.pop() {
                if !std::mem::replace(&mut seen[symbol], true) {
                    pending.extend(self.rules_of[symbol].iter().flat_map(|&it| lone(&self.rules[it])));
                }
            }
            seen[rule.left]
        })
    }

    fn analyse(&mut self) {
        let symbols = 0..self.rules_of.len();
        self.shortest = symbols.clone().map(|symbol| self.is_terminal(symbol).then_some((1, 0))).collect();
        self.firsts =
            symbols.map(|it| if self.is_terminal(it) { TokenSet::of(it) } else { TokenSet::default() }).collect();
        self.has_value = vec![false; self.rules_of.len()];
        for rule in &self.rules {
            let used = if let Action::Make { recipe, .. } = &rule.action {
                recipe.fields()
            } else {
                vec![rule.right.len() - 1]
            };
            used.into_iter().for_each(|at| self.has_value[rule.right[at]] = true);
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, rule) in self.rules.iter().enumerate() {
                let length =
                    rule.right.iter().try_fold(0, |sum: usize, &it| Some(sum.saturating_add(self.shortest[it]?.0)));
                if let Some(length) = length.filter(|&it| self.shortest[rule.left].is_none_or(|known| it < known.0)) {
                    (self.shortest[rule.left], has_changed) = (Some((length, index)), true);
                }
                let firsts = self.first_of(&rule.right, &TokenSet::default());
                has_changed |= self.firsts[rule.left].add_all(&firsts);
            }
        }
    }
}

impl Builder<'_> {
    fn add(&mut self, rule: Rule) {
        self.bnf.rules_of[rule.left].push(self.bnf.rules.len());
        self.bnf.rules.push(rule);
    }

    fn helper(&mut self) -> usize {
        self.bnf.rules_of.push(Vec::new());
        self.bnf.rules_of.len() - 1
    }

    fn add_production(&mut self, production: usize) {
        let Production { sort, parts, precedence, .. } = &self.grammar.productions[production];
        let mut choices = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            // A list at the end of a production competes with what follows it, just as the production does.
            let is_at_end = parts[at + 1..].iter().all(|later| later.repeat.may_be_absent());
            let choice = self.choice(part, production, precedence.filter(|_| is_at_end));
            let doublings = choices.iter().filter(|it: &&Choice| it.may_be_absent).count();
            choices.push(match choice.may_be_absent && doublings == MOST_DOUBLINGS {
                true => {
                    let symbol = self.helper();
                    self.add_all(symbol, &[choice], production);
                    Choice { symbol, may_be_absent: false, is_wrapped: false }
                }
                false => choice,
            });
        }
        self.add_all(self.bnf.first_sort + sort, &choices, production);
    }

    /// Adds a rule for each way to leave out parts, the shortest first.
    fn add_all(&mut self, left: usize, choices: &[Choice], production: usize) {
        let Production { sort, recipe, precedence, title, .. } = &self.grammar.productions[production];
        let (recipe, precedence, title, nests) = match self.bnf.written(left) {
            Some(_) => (recipe, *precedence, *title, !self.grammar.sorts[*sort].is_list),
            None => (&Recipe::Field(0), None, None, false),
        };
        let empty = Recipe::Constant(Value::EMPTY_LIST);
        for mut present in 0..1 << choices.iter().filter(|choice| choice.may_be_absent).count() {
            let (mut right, mut parts, mut fields) = (Vec::new(), Vec::new(), Vec::new());
            for choice in choices {
                let is_there = !choice.may_be_absent || present % 2 == 1;
                present >>= usize::from(choice.may_be_absent);
                parts.push(is_there.then_some(right.len()));
                fields.push(match (is_there, Recipe::Field(right.len())) {
                    (false, _) => empty.clone(),
                    (true, field) if choice.is_wrapped => Recipe::Cons(Box::new([field, empty.clone()])),
                    (true, field) => field,
                });
                right.extend(is_there.then_some(choice.symbol));
            }
            // If an empty rule could win a conflict, the parser might use it over and over without reading anything.
            let precedence = precedence.filter(|_| !right.is_empty());
            let lists = (0..right.len()).filter(|&at| self.bnf.list(right[at]).is_some()).collect();
            let title = title
                .and_then(|title| if let Title::Part(at) = title { parts[at].map(Title::Part) } else { Some(title) });
            let action = Action::Make { recipe: recipe.with_fields(&fields), lists, title };
            self.add(Rule { left, right, action, production, precedence, nests });
        }
    }

    fn choice(&mut self, part: &Part, production: usize, precedence: Option<Precedence>) -> Choice {
        let item = match part.symbol {
            Symbol::Token(token) => token,
            Symbol::Sort(sort) => self.bnf.first_sort + sort,
        };
        let key = (part.symbol, part.separator, precedence);
        let symbol = match (part.repeat, self.lists.get(&key)) {
            (Repeat::Once | Repeat::AtMostOnce, _) => item,
            (_, Some(&list)) => list,
            (_, None) => {
                let left = self.helper();
                let right = [left].into_iter().chain(part.separator).chain([item]).collect();
                self.add(Rule {
                    left,
                    right: vec![item],
                    action: Action::StartList,
                    production,
                    precedence,
                    nests: false,
                });
                self.add(Rule { left, right, action: Action::ExtendList, production, precedence, nests: false });
                self.lists.insert(key, left);
                left
            }
        };
        Choice { symbol, may_be_absent: part.repeat.may_be_absent(), is_wrapped: part.repeat == Repeat::AtMostOnce }
    }
}

/// What stands for one part in the rules of its production.
#[derive(Clone, Copy)]
struct Choice {
    symbol: usize,
    may_be_absent: bool,
    /// Whether its value is put in a list of one.
    is_wrapped: bool,
}
