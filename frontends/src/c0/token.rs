//! The kinds of token, and the level at which each enters the language.

use rulecheck_engine::tokens::TokenKind;

use super::level::Level;

/// Declares [`Kind`] from a table of how each kind is described and the first level that has it.
macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $description:literal $level:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Kind {
            $($(#[$doc])* $kind,)*
        }

        impl Kind {
            pub fn first_level(self) -> Level {
                match self {
                    $(Kind::$kind => Level::$level,)*
                }
            }
        }

        impl TokenKind for Kind {
            fn describe(self) -> &'static str {
                match self {
                    $(Kind::$kind => $description,)*
                }
            }
        }
    };
}

kinds! {
    Name "a name" L1,
    Number "a number" L1,
    CharLiteral "a character literal" C0,
    StringLiteral "a string literal" C0,
    Directive "a `#` directive" C0,
    AnnotationStart "an annotation" C0,
    AnnotationEnd "the end of the annotation" C0,

    Int "`int`" L1,
    Bool "`bool`" L2,
    Char "`char`" C0,
    String "`string`" C0,
    Void "`void`" L3,
    Struct "`struct`" L4,
    Typedef "`typedef`" L3,
    If "`if`" L2,
    Else "`else`" L2,
    While "`while`" L2,
    For "`for`" L2,
    Continue "`continue`" C1,
    Break "`break`" C1,
    Return "`return`" L1,
    Assert "`assert`" L3,
    Error "`error`" C0,
    True "`true`" L2,
    False "`false`" L2,
    Null "`NULL`" L4,
    Alloc "`alloc`" L4,
    AllocArray "`alloc_array`" L4,
    Requires "`requires`" C0,
    Ensures "`ensures`" C0,
    LoopInvariant "`loop_invariant`" C0,
    Result "`\\result`" C0,
    Length "`\\length`" C0,
    HasTag "`\\hastag`" C1,

    OpenParen "`(`" L1,
    CloseParen "`)`" L1,
    OpenBrace "`{`" L1,
    CloseBrace "`}`" L1,
    OpenBracket "`[`" L4,
    CloseBracket "`]`" L4,
    Semicolon "`;`" L1,
    Comma "`,`" L1,
    Dot "`.`" L4,
    Arrow "`->`" L4,
    Question "`?`" L2,
    Colon "`:`" L2,
    Plus "`+`" L1,
    Minus "`-`" L1,
    Star "`*`" L1,
    Slash "`/`" L1,
    Percent "`%`" L1,
    Bang "`!`" L2,
    Tilde "`~`" L2,
    Ampersand "`&`" L2,
    Caret "`^`" L2,
    Bar "`|`" L2,
    And "`&&`" L2,
    Or "`||`" L2,
    /// `<<` or `>>`.
    Shift "a shift" L2,
    /// One of `< <= > >=`.
    Ordering "a comparison" L2,
    /// `==` or `!=`.
    Equality "a comparison" L2,
    Assign "`=`" L1,
    /// One of `+= -= *= /= %=`.
    ArithmeticAssign "an assignment" L1,
    /// One of `&= ^= |= <<= >>=`.
    BitwiseAssign "an assignment" L2,
    /// `++` or `--`.
    Step "`++` or `--`" L2,

    /// Where the lexer gave up. No parser accepts it, so an earlier syntax error is still reported first.
    Invalid "a token" L1,
    End "the end of the file" L1,
}

impl Kind {
    /// The kind of a word: a keyword, or else a name.
    pub fn of_word(word: &[u8]) -> Kind {
        match word {
            b"int" => Kind::Int,
            b"bool" => Kind::Bool,
            b"char" => Kind::Char,
            b"string" => Kind::String,
            b"void" => Kind::Void,
            b"struct" => Kind::Struct,
            b"typedef" => Kind::Typedef,
            b"if" => Kind::If,
            b"else" => Kind::Else,
            b"while" => Kind::While,
            b"for" => Kind::For,
            b"continue" => Kind::Continue,
            b"break" => Kind::Break,
            b"return" => Kind::Return,
            b"assert" => Kind::Assert,
            b"error" => Kind::Error,
            b"true" => Kind::True,
            b"false" => Kind::False,
            b"NULL" => Kind::Null,
            b"alloc" => Kind::Alloc,
            b"alloc_array" => Kind::AllocArray,
            b"requires" => Kind::Requires,
            b"ensures" => Kind::Ensures,
            b"loop_invariant" => Kind::LoopInvariant,
            _ => Kind::Name,
        }
    }

    /// The longest operator or punctuation mark that `text` starts with, and its length.
    pub fn of_mark(text: &[u8]) -> Option<(Kind, usize)> {
        Some(match text {
            [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (Kind::BitwiseAssign, 3),
            [b'&' | b'^' | b'|', b'=', ..] => (Kind::BitwiseAssign, 2),
            [b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..] => (Kind::ArithmeticAssign, 2),
            [b'<', b'<', ..] | [b'>', b'>', ..] => (Kind::Shift, 2),
            [b'+', b'+', ..] | [b'-', b'-', ..] => (Kind::Step, 2),
            [b'<' | b'>', b'=', ..] => (Kind::Ordering, 2),
            [b'=' | b'!', b'=', ..] => (Kind::Equality, 2),
            [b'&', b'&', ..] => (Kind::And, 2),
            [b'|', b'|', ..] => (Kind::Or, 2),
            [b'-', b'>', ..] => (Kind::Arrow, 2),
            [b'<' | b'>', ..] => (Kind::Ordering, 1),
            [b'(', ..] => (Kind::OpenParen, 1),
            [b')', ..] => (Kind::CloseParen, 1),
            [b'{', ..] => (Kind::OpenBrace, 1),
            [b'}', ..] => (Kind::CloseBrace, 1),
            [b'[', ..] => (Kind::OpenBracket, 1),
            [b']', ..] => (Kind::CloseBracket, 1),
            [b';', ..] => (Kind::Semicolon, 1),
            [b',', ..] => (Kind::Comma, 1),
            [b'.', ..] => (Kind::Dot, 1),
            [b'?', ..] => (Kind::Question, 1),
            [b':', ..] => (Kind::Colon, 1),
            [b'+', ..] => (Kind::Plus, 1),
            [b'-', ..] => (Kind::Minus, 1),
            [b'*', ..] => (Kind::Star, 1),
            [b'/', ..] => (Kind::Slash, 1),
            [b'%', ..] => (Kind::Percent, 1),
            [b'!', ..] => (Kind::Bang, 1),
            [b'~', ..] => (Kind::Tilde, 1),
            [b'&', ..] => (Kind::Ampersand, 1),
            [b'^', ..] => (Kind::Caret, 1),
            [b'|', ..] => (Kind::Bar, 1),
            [b'=', ..] => (Kind::Assign, 1),
            _ => return None,
        })
    }
}
