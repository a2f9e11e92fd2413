//! Words what keeps a grammar from being a parser, at the places in the rule file that are to blame.

use crate::base::Type;
use crate::grammar::{Clash, Defect, Grammar, Symbol};
use crate::rules::core::Rules;
use crate::rules::syntax::ast::Span;
use crate::rules::syntax::{Language, Problems, Program};

struct Reporter<'a> {
    grammar: &'a Grammar,
    language: &'a Language,
    productions: Vec<Span>,
    token_spans: &'a [Span],
}

pub(super) fn report(grammar: &Grammar, language: &Language, token_spans: &[Span], problems: &mut Problems) {
    let productions = language.productions().map(|(_, production)| production.span).collect();
    let reporter = Reporter { grammar, language, productions, token_spans };
    grammar.defects().iter().for_each(|defect| reporter.report(defect, problems));
}

impl Reporter<'_> {
    fn report(&self, defect: &Defect, problems: &mut Problems) {
        match *defect {
            Defect::Pattern(token, ref why) => {
                let (span, name) = self.token(token);
                problems.error(span, format!("{name} {why}"));
            }
            Defect::NeverMatches(token, rival) => {
                let (span, name) = self.token(token);
                let Some((rival, rival_name)) = rival.map(|rival| self.token(rival)) else {
                    problems.error(span, format!("{name} matches nothing"));
                    return;
                };
                problems
                    .error(span, format!("{name} matches nothing that is not taken by something else"))
                    .related(rival, format!("{rival_name} takes some or all of it"))
                    .help("of equally long matches a comment wins, then a literal, and then the earlier token");
            }
            Defect::LargeLexer => {
                let last =
                    self.language.tokens.last().map_or(self.language.sorts[0].name.span, |token| token.regex.span);
                problems
                    .error(last, "the lexer for the tokens up to this one would be larger than the limit")
                    .help("a large count such as `{24}`, or a large class such as `\\w`, takes many states");
            }
            Defect::LargeTables => {
                let span = self.language.first_change.unwrap_or(self.language.sorts[0].name.span);
                problems.error(span, "the parser for this grammar would be larger than the limit");
            }
            Defect::Barren(sort) => {
                let name = &self.language.sorts[sort].name;
                problems
                    .error(name.span, format!("the sort `{}` derives no text", name.text))
                    .help("each of its productions needs a sort that derives none: add one that ends the recursion");
            }
            Defect::Cyclic(production) => {
                let name = &self.grammar.sorts[self.grammar.productions[production].sort].name;
                problems
                    .error(
                        self.productions[production],
                        format!("by this production of `{name}`, one text can be read in endlessly many ways"),
                    )
                    .help("it can derive itself with nothing beside it, or repeats something that can be empty");
            }
            Defect::Conflict(ref clash) => self.conflict(clash, problems),
            Defect::Shadowed(Clash { ends, other, ref example, .. }, loser) => {
                let winner = if loser == ends { other } else { ends };
                problems
                    .error(
                        self.productions[loser],
                        format!("precedence keeps this production from ever being read, as in `{example}`"),
                    )
                    .related(self.productions[winner], "at `•`, it competes with this one")
                    .help("change the level of one, or the side that it groups on");
            }
        }
    }

    /// It is shown at the later of the two productions, which is the variant's if there is one.
    fn conflict(&self, &Clash { ends, other, other_ends, ref example }: &Clash, problems: &mut Problems) {
        let mut sides = [(ends, "end"), (other, if other_ends { "end" } else { "go on" })];
        sides.sort_by_key(|&(production, _)| std::cmp::Reverse(production));
        let [(here, does), (there, other_does)] = sides;
        let precedences = [here, there].map(|production| self.grammar.productions[production].precedence);
        let help = match precedences {
            _ if other_ends => {
                "the next token must tell the two apart: make them differ sooner, or make one production of them"
            }
            [None, None] if here == there => {
                "give it a precedence: with `@[left = 6]` before it, it ends there, and with `@[right = 6]` it goes on"
            }
            [Some(a), Some(b)] if a.level == b.level && a.associativity != b.associativity => {
                "they have one level, so they must group on the same side"
            }
            [Some(_), Some(_)] => {
                "that token has two uses here, of different levels: give the operand a sort that cannot start with it"
            }
            [None, Some(_)] => "give it a precedence too, as with `@[right = 0]` before it; the higher number wins",
            _ => "give each a precedence, as with `@[left = 6]`; the higher number wins",
        };
        let message = format!("the parser cannot choose between two readings of `{example}`");
        match here == there {
            true => problems.error(
                self.productions[here],
                format!("{message}: this production could {does} at `•`, or {other_does}"),
            ),
            false => problems
                .error(self.productions[here], format!("{message}: this production could {does} at `•`"))
                .related(self.productions[there], format!("or this one could {other_does}")),
        }
        .help(help);
    }

    /// The place and name of a token or, past those, of a comment.
    fn token(&self, token: usize) -> (Span, String) {
        match self.grammar.tokens.get(token).map(|it| (self.grammar.literal(Symbol::Token(token)), &it.name)) {
            Some((Some(text), _)) => (self.token_spans[token], format!("the literal {text:?}")),
            Some((None, name)) => (self.token_spans[token], format!("the token `{name}`")),
            None => (self.language.comments[token - self.grammar.tokens.len()].open.span, "this comment".to_owned()),
        }
    }
}

/// Reports the sorts that no file can contain. A sort whose values only rules make is there to print them, and so is
/// fine. So is one that a variant has cut off. `types` are those of the sorts.
pub(super) fn report_unreached(
    grammar: &Grammar,
    program: &Program,
    types: &[Type],
    rules: &Rules,
    problems: &mut Problems,
) {
    let language = &program.language;
    let of_functions = rules.functions.iter().flat_map(|it| it.parameters.iter().map(|it| &it.ty).chain(&it.result));
    let of_relations = rules.relation_ids().filter(|&id| !rules.is_input(id)).flat_map(|id| rules.columns(id));
    let used = Vec::from_iter(of_functions.chain(of_relations.map(|column| &column.ty)));
    let is_made_by_rules = |&sort: &usize| match &types[sort] {
        data @ Type::Data(_) => used.iter().any(|ty| ty.has(data)) && language.sorts[sort].ty.is_none(),
        _ => {
            let mut forms = grammar.productions.iter().filter(|it| it.sort == sort).filter_map(|it| it.recipe.form());
            forms.any(|form| rules.relation(form).is_built)
        }
    };
    let cut_off =
        language.retired.iter().flat_map(|(_, it)| &it.parts).filter_map(|part| language.sort(&part.symbol.text));
    let starts = (0..types.len()).filter(is_made_by_rules).chain(cut_off).chain([grammar.start]);
    let is_reached = grammar.reached_from(starts.collect(), |_| true);
    let is_own = |span: Span| !program.frontend_files.contains(&span.file);
    for (sort, _) in
        language.sorts.iter().zip(is_reached).filter(|(sort, is_reached)| !is_reached && is_own(sort.name.span))
    {
        let (name, start) = (&sort.name.text, &grammar.sorts[grammar.start].name);
        problems
            .error(
                sort.name.span,
                format!("the sort `{name}` is never reached from `{start}`, so no program can use it"),
            )
            .help("use it in a production of another sort, or remove it");
    }
}
