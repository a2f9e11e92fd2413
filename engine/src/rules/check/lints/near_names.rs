//! Warns of a variant's rule whose name is nearly that of an inherited one, so that it is added and replaces nothing.
//!
//! Rules on paper have names that are close on purpose: T-Inl and T-Inr, T-UCast and T-DCast, RETURN-1 and RETURN-2. So
//! the names must differ as a slip of the hand does, and the two rules must be about the same thing.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::with_stack;
use crate::rules::check::declarations::{Callee, Names};
use crate::rules::core::Rules;
use crate::rules::syntax::ast::{Expr, ExprKind, Head, Literal, LiteralKind, Name, Rule, annotation_value};
use crate::rules::syntax::{Problems, Program};

/// Each new name is compared with many inherited ones, so the search ends after this many pairs.
const MOST_COMPARISONS: usize = 1_000_000;
/// In a shorter word, another letter most often makes another word, as in ADD and AND.
const SHORTEST_MISTYPED_WORD: usize = 5;

/// One head of a named rule.
struct Named<'a> {
    name: &'a Name,
    letters: Vec<Letter>,
    rule: &'a Rule,
    head: &'a Head,
}

pub(super) fn warn(program: &Program, names: &Names<'_>, rules: &Rules, problems: &mut Problems) {
    let Some(base) = program.rules.first().map(|rule| rule.layer) else { return };
    let is_added = |rule: &&Rule| rule.layer > base && rule.name().is_some();
    let mut settled: FxHashSet<&str> = program.retired.iter().filter_map(|(rule, _)| rule.name()).collect();
    let added = program.rules.iter().filter(is_added).flat_map(heads);
    let added: Vec<Named> = added.filter(|new| !settled.contains(&*new.name.text)).collect();
    if added.is_empty() {
        return;
    }
    let mut rivals = FxHashMap::<&str, Vec<Named>>::default();
    program.rules.iter().flat_map(heads).for_each(|old| rivals.entry(&old.head.name.text).or_default().push(old));
    let mut comparisons = 0..MOST_COMPARISONS;
    for new in &added {
        let subject = |named| Subject::of(named, names, rules);
        let inherited = rivals[&*new.head.name.text].iter().take_while(|old| old.rule.layer < new.rule.layer);
        let near =
            inherited.zip(&mut comparisons).filter_map(|(old, _)| Some((slip(&new.letters, &old.letters)?, old)));
        let meant = near.filter(|&(slip, old)| match slip {
            Slip::Style => !subject(new).excludes(&subject(old)),
            Slip::Letter => subject(new).is_like(&subject(old)),
        });
        if let Some((_, old)) = meant.min_by_key(|&(slip, _)| slip).filter(|_| settled.insert(&new.name.text)) {
            let (written, inherited) = (&new.name.text, &old.name.text);
            problems
                .warning(new.name.span, format!("the rule `{written}` is added, and does not replace `{inherited}`"))
                .related(old.name.span, format!("the inherited `{inherited}` still applies"))
                .help(format!(
                    "to replace it, write `rule = \"{inherited}\"`; to keep both, choose a name less like it"
                ));
        }
    }
}

fn heads(rule: &Rule) -> impl Iterator<Item = Named<'_>> {
    let name = annotation_value(&rule.annotations, "rule");
    rule.heads.iter().filter_map(move |head| name.map(|name| Named { name, letters: letters(&name.text), rule, head }))
}

/// How two names differ, the surest slip first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    /// Only in case, and in what stands between words.
    Style,
    /// By one letter that is left out, added, mistyped or swapped with the next.
    Letter,
}

/// A character of a name, in lower case.
#[derive(Clone, Copy)]
struct Letter {
    character: char,
    starts_word: bool,
}

/// `T-UCast` has the words `T`, `U` and `Cast`.
fn letters(name: &str) -> Vec<Letter> {
    let is_separator = |character: char| "-_. –".contains(character);
    let characters: Vec<char> = ['-'].into_iter().chain(name.chars()).chain(['-']).collect();
    let letter = |around: &[char]| {
        let is_hump = around[1].is_uppercase() && (around[0].is_lowercase() || around[2].is_lowercase());
        let character = around[1].to_lowercase().next().unwrap_or(around[1]);
        Letter { character, starts_word: is_separator(around[0]) || is_hump }
    };
    characters.windows(3).filter(|around| !is_separator(around[1])).map(letter).collect()
}

/// Digits, primes and the first or last letter of a word are how a family of rules is told apart, so a difference in
/// one of those is no slip. A last letter that is left out or doubled is one.
fn slip(new: &[Letter], old: &[Letter]) -> Option<Slip> {
    let is_same = |(a, b): &(&Letter, &Letter)| a.character == b.character;
    let at = new.iter().zip(old).take_while(is_same).count();
    let tail = new[at..].iter().rev().zip(old[at..].iter().rev()).take_while(is_same).count();
    let (written, meant) = (&new[at..new.len() - tail], &old[at..old.len() - tail]);
    let ends_word = |name: &[Letter]| name.get(at + 1).is_none_or(|next| next.starts_word);
    let word_length = || {
        let is_inner = |letter: &&Letter| !letter.starts_word;
        1 + old[..=at].iter().rev().take_while(is_inner).count() + old[at + 1..].iter().take_while(is_inner).count()
    };
    let is_slip = match (written, meant) {
        ([], []) => return Some(Slip::Style),
        ([], [missing]) => !missing.starts_word,
        ([extra], []) => !extra.starts_word && (!ends_word(new) || new[at - 1].character == extra.character),
        ([_], [right]) => !right.starts_word && !ends_word(old) && word_length() >= SHORTEST_MISTYPED_WORD,
        // A swap that is a whole word is another word, as in `Sub-LR` and `Sub-RL`.
        ([a, b], [c, d]) => {
            let is_word = c.starts_word && old.get(at + 2).is_none_or(|next| next.starts_word);
            a.character == d.character && b.character == c.character && (!is_word || at == 0)
        }
        _ => false,
    };
    (is_slip && written.iter().chain(meant).all(|letter| letter.character.is_alphabetic())).then_some(Slip::Letter)
}

/// Where a rule says what it is about.
#[derive(Clone, Copy, PartialEq)]
enum Slot<'a> {
    /// The form of a node in its head.
    Form,
    /// An argument of its head or of that form.
    Argument(&'a str, usize),
}

/// The forms, constructors and constants that a rule is for.
struct Subject<'a>(Vec<(Slot<'a>, String)>);

impl<'a> Subject<'a> {
    fn of(Named { rule, head, .. }: &Named<'a>, names: &Names<'_>, rules: &Rules) -> Self {
        let mut subject = Subject(Vec::new());
        let Some(callee) = names.callee(&head.name.text) else { return subject };
        let is_given = |at: &usize| callee.is_given(&callee.columns(rules)[*at]);
        subject.add_arguments(&head.name, head.arguments.iter().enumerate().filter(|(at, _)| is_given(at)));
        let is_input =
            |name: &Name| matches!(names.callee(&name.text), Some(Callee::Relation(id)) if rules.is_input(id));
        for (_, argument) in head.arguments.iter().enumerate().filter(|(at, _)| is_given(at)) {
            subject.add_pattern(argument, &is_input);
        }
        let is_form = |name: &Name, node: &Expr| {
            is_input(name)
                && head.arguments.iter().filter_map(Expr::as_variable).any(|it| node.as_variable() == Some(it))
        };
        subject.add_forms(&rule.body, &is_form);
        subject
    }

    fn add_forms(&mut self, body: &'a Literal, is_form: &impl Fn(&Name, &Expr) -> bool) {
        match &body.kind {
            LiteralKind::Atom(name, arguments) if arguments.first().is_some_and(|node| is_form(name, node)) => {
                self.0.push((Slot::Form, name.text.clone()));
                self.add_arguments(name, arguments.iter().enumerate());
            }
            LiteralKind::Equal(node, pattern) => self.add_pattern(pattern, &|name| is_form(name, node)),
            LiteralKind::All(parts) | LiteralKind::Any(parts) => {
                parts.iter().for_each(|part| with_stack(|| self.add_forms(part, is_form)));
            }
            _ => {}
        }
    }

    fn add_pattern(&mut self, pattern: &'a Expr, is_form: &impl Fn(&Name) -> bool) {
        if let ExprKind::Call(name, fields) = &pattern.kind
            && is_form(name)
        {
            self.0.push((Slot::Form, name.text.clone()));
            self.add_arguments(name, (1..).zip(fields));
        }
    }

    fn add_arguments(&mut self, of: &'a Name, arguments: impl Iterator<Item = (usize, &'a Expr)>) {
        for (at, argument) in arguments {
            let text = match &argument.kind {
                ExprKind::Construct(Name { text, .. }, _) | ExprKind::Symbol(text) => text.clone(),
                ExprKind::Number(number) => number.to_string(),
                _ => continue,
            };
            self.0.push((Slot::Argument(&of.text, at), text));
        }
    }

    /// Whether in some slot the two rules want different things.
    fn excludes(&self, other: &Self) -> bool {
        let is_shared = |slot| self.0.iter().any(|mark| mark.0 == slot && other.0.contains(mark));
        self.0.iter().any(|&(slot, _)| other.0.iter().any(|theirs| theirs.0 == slot) && !is_shared(slot))
    }

    /// Whether both rules are for one form or constructor, or both for anything.
    fn is_like(&self, other: &Self) -> bool {
        let are_general = self.0.is_empty() && other.0.is_empty();
        are_general || (self.0.iter().any(|mark| other.0.contains(mark)) && !self.excludes(other))
    }
}

#[cfg(test)]
mod tests {
    use super::{Slip, letters, slip};

    #[test]
    fn a_slip_is_told_from_a_family_of_names() {
        let style = ["Deref DEREF", "T_App T-App", "T-APP T-App", "TApp T-App"];
        let letter = ["DERFE DEREF", "DREF DEREF", "DEREFF DEREF", "DERAF DEREF", "T-Ap T-App", "T-pAp T-App", "FI IF"];
        let honest = [
            "RETURN-3 RETURN-1",
            "RETURN RETURN-1",
            "T-App2 T-App",
            "T-App' T-App",
            "T-Inr T-Inl",
            "T-DCast T-UCast",
            "T-DCAST T-UCAST",
            "T-Cast T-UCast",
            "T-TApp T-App",
            "S-ANDR S-AND",
            "T-AND T-ADD",
            "Sub-RL Sub-LR",
            "A B",
        ];
        for (pairs, expected) in [(&style[..], Some(Slip::Style)), (&letter, Some(Slip::Letter)), (&honest, None)] {
            for (new, old) in pairs.iter().filter_map(|pair| pair.split_once(' ')) {
                assert_eq!(slip(&letters(new), &letters(old)), expected, "{new} for {old}");
            }
        }
    }
}
