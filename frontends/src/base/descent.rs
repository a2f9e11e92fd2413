//! What the recursive-descent parsers of small languages share. They never backtrack, so each emits a node's fact as
//! soon as it has read the node.

use std::sync::Arc;

use nom::IResult;
use rulecheck_engine::tokens::{Nesting, Parsed, Token, TokenKind, Tokens, without_bom};
use rulecheck_engine::{Constructor, Facts, Node, RelationId, Schema, SourceFile, Value};

use crate::base::by_grammar::{self, Elaborator};
use crate::base::encoding::decode;
use crate::base::frontend::{Input, Program, ReadError, ReadErrorKind};
use crate::base::names::Names;
use crate::base::options::Options;
use crate::base::text::Spans;

pub(crate) type Lexed<'a, T> = IResult<&'a [u8], T, ()>;

/// The lexer and the grammar of a language.
pub(crate) trait Grammar: Sized {
    type Kind: TokenKind;
    type Forms: Names;
    type Constructors: Names;
    /// What the parser remembers of the text so far.
    type Memory: Default;
    /// What goes with the language's `grammar.dl`, by which a variant that changes the syntax is read.
    type Elaborator: Elaborator;
    const END: Self::Kind;

    /// One token, or `None` for space or a comment.
    fn lexeme(input: &[u8]) -> Lexed<'_, Option<Self::Kind>>;
    /// Why no token starts `rest`, and how many bytes of it to point at.
    fn mistake(rest: &str) -> (usize, String);
    /// Reads the whole file, and gives its root.
    fn program<'t>(parser: &mut Parser<Self>, input: Tokens<'t, Self::Kind>) -> Parsed<'t, Self::Kind, Node>;
}

pub(crate) struct Parser<'p, 's, G: Grammar> {
    source: &'p str,
    nesting: &'p Nesting,
    pub facts: Facts<'s>,
    pub spans: Spans,
    pub forms: G::Forms,
    pub constructors: G::Constructors,
    pub memory: G::Memory,
}

pub(crate) fn read<'s, G: Grammar>(
    input: &Input,
    schema: &'s Schema,
    options: &Options,
) -> Result<Program<'s>, ReadError> {
    if options.grammar.is_some() {
        return by_grammar::read::<G::Elaborator>(input, schema, options);
    }
    let (file, facts) = (decode(input.path, input.bytes), Facts::new(schema));
    let tokens = tokens::<G>(&file)?;
    let mut parser = Parser {
        source: file.text(),
        nesting: &Nesting::up_to(options.max_nesting),
        spans: Spans::new(Arc::clone(&file)),
        forms: Names::of(&facts),
        constructors: Names::of(&facts),
        memory: Default::default(),
        facts,
    };
    let parsed = G::program(&mut parser, Tokens::new(&tokens));
    let (_, root) = parsed.map_err(|failure| ReadError::from_parser(&file, failure))?;
    parser.spans.set_title(root, "");
    parser.facts.add_root(root);
    Ok(Program::new(parser.facts, parser.spans))
}

fn tokens<G: Grammar>(file: &Arc<SourceFile>) -> Result<Vec<Token<G::Kind>>, ReadError> {
    let offset = |rest: &[u8]| (file.text().len() - rest.len()) as u32;
    let mistake = |start: usize| {
        let (length, message) = G::mistake(file.text().get(start..).unwrap_or_default());
        ReadError::at(ReadErrorKind::Syntax, file, start..start + length, message)
    };
    let mut tokens = Vec::with_capacity(file.text().len() / 3);
    let mut input = without_bom(file.text()).as_bytes();
    while !input.is_empty() {
        let (rest, kind) = G::lexeme(input).map_err(|_| mistake(offset(input) as usize))?;
        if let Some(kind) = kind {
            tokens.push(Token { kind, start: offset(input), end: offset(rest) });
        }
        input = rest;
    }
    let end = tokens.last().map_or(offset(input), |last| last.end);
    tokens.push(Token { kind: G::END, start: end, end });
    Ok(tokens)
}

impl<'p, G: Grammar> Parser<'p, '_, G> {
    /// Makes the node for the tokens from `start` up to `rest`.
    #[inline]
    pub fn node(&mut self, form: RelationId, fields: &[Value], start: Tokens<G::Kind>, rest: Tokens<G::Kind>) -> Node {
        let node = self.facts.form(form, fields);
        self.spans.set(node, 0, start.span_to(rest));
        node
    }

    /// Ends a parser with the node for the tokens that it read.
    #[inline]
    pub fn emit<'t>(
        &mut self,
        form: RelationId,
        fields: &[Value],
        start: Tokens<G::Kind>,
        rest: Tokens<'t, G::Kind>,
    ) -> Parsed<'t, G::Kind, Value> {
        Ok((rest, self.node(form, fields, start, rest).into()))
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.facts.terms_mut().list(items)
    }

    pub fn term(&mut self, constructor: Constructor, fields: &[Value]) -> Value {
        self.facts.terms_mut().construct(constructor, fields)
    }

    pub fn text(&self, token: Token<G::Kind>) -> &'p str {
        &self.source[token.start as usize..token.end as usize]
    }

    /// The text of a token, as a symbol.
    #[inline]
    pub fn symbol(&mut self, token: Token<G::Kind>) -> Value {
        let text = self.text(token);
        self.facts.terms_mut().symbol(text)
    }

    /// Runs a parser that may recurse.
    #[inline]
    pub fn nested<'t, T>(
        &mut self,
        input: Tokens<'t, G::Kind>,
        parser: impl FnOnce(&mut Self, Tokens<'t, G::Kind>) -> Parsed<'t, G::Kind, T>,
    ) -> Parsed<'t, G::Kind, T> {
        self.nesting.enter(input, |input| parser(self, input))
    }
}
