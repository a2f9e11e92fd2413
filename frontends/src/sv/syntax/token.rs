//! The kinds of token, and the table of distinct words.

use bumpalo::Bump;
use rulecheck_engine::tokens::TokenKind;
use rustc_hash::FxHashMap;

/// The text of a name or literal. Tokens carry it because one from a macro has the place of the macro's use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word(u32);

macro_rules! operators {
    ($($op:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($op),* }

        impl Op {
            pub const TEXTS: &[&str] = &[$($text),*];

            fn quoted(self) -> &'static str {
                match self { $(Op::$op => concat!("`", $text, "`")),* }
            }
        }
    };
}

operators! {
    Add "+"  Sub "-"  Mul "*"  Div "/"  Rem "%"  And "&"  Or "|"  Xor "^"  Xnor "~^"  XorNot "^~"
    Not "!"  Invert "~"  Nand "~&"  Nor "~|"  Increment "++"  Decrement "--"  Signed "$signed"  Unsigned "$unsigned"
    Eq "=="  Ne "!="  CaseEq "==="  CaseNe "!=="  WildEq "==?"  WildNe "!=?"  Lt "<"  Le "<="  Gt ">"  Ge ">="
    Both "&&"  Either "||"  Implies "->"  Iff "<->"  Shl "<<"  Shr ">>"  Ashl "<<<"  Ashr ">>>"  Power "**"
    Assign "="  AddAssign "+="  SubAssign "-="  MulAssign "*="  DivAssign "/="  RemAssign "%="  AndAssign "&="
    OrAssign "|="  XorAssign "^="  ShlAssign "<<="  ShrAssign ">>="  AshlAssign "<<<="  AshrAssign ">>>="
}

impl Op {
    /// The operator that a compound assignment applies.
    pub fn applied(self) -> Option<Op> {
        Some(match self {
            Op::AddAssign => Op::Add,
            Op::SubAssign => Op::Sub,
            Op::MulAssign => Op::Mul,
            Op::DivAssign => Op::Div,
            Op::RemAssign => Op::Rem,
            Op::AndAssign => Op::And,
            Op::OrAssign => Op::Or,
            Op::XorAssign => Op::Xor,
            Op::ShlAssign => Op::Shl,
            Op::ShrAssign => Op::Shr,
            Op::AshlAssign => Op::Ashl,
            Op::AshrAssign => Op::Ashr,
            _ => return None,
        })
    }
}

macro_rules! kinds {
    (marks { $($mark:ident $shown:literal)* } keywords { $($keyword:ident $first:literal $(| $other:literal)*)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            Name(Word),
            /// `$name`
            System(Word),
            /// Decimal digits.
            Number(Word),
            /// `'hFF`, without the size before it.
            Based(Word),
            /// A real number or a time.
            Real(Word),
            /// A string, without its quotes.
            Text(Word),
            /// `'0`, `'1`, or with no bit `'x` and `'z`.
            Fill(Option<bool>),
            Op(Op),
            /// The keyword of an integral type.
            Integral(Integral),
            $($mark,)*
            $($keyword,)*
        }

        const KEYWORDS: &[(&str, Kind)] = &[$(($first, Kind::$keyword), $(($other, Kind::$keyword),)*)*];

        impl TokenKind for Kind {
            fn describe(self) -> &'static str {
                match self {
                    Kind::Name(_) | Kind::System(_) => "a name",
                    Kind::Number(_) | Kind::Based(_) | Kind::Real(_) | Kind::Text(_) | Kind::Fill(_) => "a literal",
                    Kind::Op(op) => op.quoted(),
                    Kind::Integral(_) => "a type",
                    $(Kind::$mark => $shown,)*
                    $(Kind::$keyword => concat!("`", $first, "`"),)*
                }
            }
        }
    };
}

// Keywords that the parser need not tell apart share a kind.
kinds! {
    marks {
        OpenParen "`(`"  CloseParen "`)`"  OpenBracket "`[`"  CloseBracket "`]`"  OpenBrace "`{`"  CloseBrace "`}`"
        Comma "`,`"  Semicolon "`;`"  Colon "`:`"  Scope "`::`"  Dot "`.`"  Question "`?`"  Hash "`#`"  At "`@`"
        Tick "`'`"  Dollar "`$`"  Up "`+:`"  Down "`-:`"  EndOfFile "the end of the file"
        ImplicitNetsOn "a directive"  ImplicitNetsOff "a directive"
    }
    keywords {
        Module "module" | "macromodule" | "program"  EndModule "endmodule" | "endprogram" | "endinterface"
        Interface "interface"  Package "package"  EndPackage "endpackage"  Import "import"  Export "export"
        Input "input"  Output "output" | "inout" | "ref"  Parameter "parameter"  Localparam "localparam" | "specparam"
        Net "wire" | "tri" | "tri0" | "tri1" | "triand" | "trior" | "trireg" | "wand" | "wor" | "uwire" | "supply0"
            | "supply1" | "interconnect"
        Qualifier "var" | "const" | "static" | "automatic" | "vectored" | "scalared" | "rand" | "randc"
        Strength "strong0" | "strong1" | "pull0" | "pull1" | "weak0" | "weak1" | "highz0" | "highz1" | "small"
            | "medium" | "large"
        Gate "and" | "nand" | "nor" | "xor" | "xnor" | "not" | "buf" | "bufif0" | "bufif1" | "notif0" | "notif1"
            | "nmos" | "pmos" | "cmos" | "rnmos" | "rpmos" | "rcmos" | "tran" | "tranif0" | "tranif1" | "rtran"
            | "rtranif0" | "rtranif1" | "pullup" | "pulldown"
        Or "or"  RealType "real" | "shortreal" | "realtime"  StringType "string"  Handle "event" | "chandle"
        Void "void"  Signed "signed"  Unsigned "unsigned"  Typedef "typedef"  Type "type"  Enum "enum"
        Struct "struct"  Union "union"  Packed "packed"  Tagged "tagged"  Virtual "virtual"  Genvar "genvar"
        Generate "generate" | "endgenerate"  Assign "assign"  Force "force"  Release "release" | "deassign"
        Process "always" | "always_comb" | "always_ff" | "always_latch" | "initial"  Final "final"
        Function "function"  Task "task"  EndFunction "endfunction" | "endtask"  Begin "begin"  End "end"
        Fork "fork"  Join "join" | "join_any" | "join_none"  If "if"  Else "else"
        Case "case" | "casez" | "casex"  EndCase "endcase"  Default "default"  Inside "inside"  Matches "matches"
        Unique "unique" | "unique0" | "priority"  For "for"  Foreach "foreach"  While "while"  Do "do"
        Repeat "repeat"  Forever "forever"  Return "return"  Break "break"  Continue "continue"  Disable "disable"
        Wait "wait" | "wait_order"  Edge "posedge" | "negedge" | "edge"  Iff "iff"  With "with"
        Assert "assert" | "assume" | "cover" | "restrict" | "expect"  Object "new" | "null" | "this" | "super"
        Class "class"  EndClass "endclass"  Property "property" | "sequence"
        EndProperty "endproperty" | "endsequence"  Covergroup "covergroup"  EndGroup "endgroup"
        Clocking "clocking"  EndClocking "endclocking"  Global "global"  Specify "specify"  EndSpecify "endspecify"
        Primitive "primitive"  EndPrimitive "endprimitive"  Checker "checker"  EndChecker "endchecker"
        Config "config"  EndConfig "endconfig"  Randcase "randcase"  Randsequence "randsequence"
        Let "let" | "nettype"  Constraint "constraint"  Defparam "defparam"  Bind "bind" | "alias"
        Remark "timeunit" | "timeprecision" | "modport" | "extern"
    }
}

/// The words above that Verilog-2005 leaves free for names.
const NEW_KEYWORDS: &str = "program endprogram endinterface interface package endpackage import export ref \
    interconnect var const static rand randc shortreal string chandle void typedef type enum struct union packed \
    tagged virtual always_comb always_ff always_latch final join_any join_none inside matches unique unique0 priority \
    foreach do return break continue wait_order iff with assert assume cover restrict expect new null this super \
    class endclass property sequence endproperty endsequence covergroup endgroup clocking endclocking global checker \
    endchecker randcase randsequence let nettype constraint bind alias timeunit timeprecision modport extern \
    logic bit byte shortint int longint";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integral {
    Logic,
    Reg,
    Bit,
    Byte,
    Shortint,
    Int,
    Longint,
    Integer,
    Time,
}

impl Integral {
    const ALL: [(&str, Integral); 9] = [
        ("logic", Integral::Logic),
        ("reg", Integral::Reg),
        ("bit", Integral::Bit),
        ("byte", Integral::Byte),
        ("shortint", Integral::Shortint),
        ("int", Integral::Int),
        ("longint", Integral::Longint),
        ("integer", Integral::Integer),
        ("time", Integral::Time),
    ];

    pub fn text(self) -> &'static str {
        Integral::ALL[self as usize].0
    }
}

/// Which words are reserved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    SystemVerilog,
    Verilog,
}

/// Every distinct word, so that names compare as numbers.
pub struct Words<'a> {
    arena: &'a Bump,
    known: FxHashMap<&'a str, Word>,
    entries: Vec<(&'a str, Option<(Kind, Dialect)>)>,
}

impl<'a> Words<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let mut words = Words { arena, known: FxHashMap::default(), entries: Vec::new() };
        let types = Integral::ALL.map(|(text, keyword)| (text, Kind::Integral(keyword)));
        for &(text, kind) in KEYWORDS.iter().chain(&types) {
            let word = words.intern(text);
            words.entries[word.index()].1 = Some((kind, Dialect::Verilog));
        }
        for text in NEW_KEYWORDS.split_whitespace() {
            let word = words.intern(text);
            if let Some((_, since)) = &mut words.entries[word.index()].1 {
                *since = Dialect::SystemVerilog;
            }
        }
        words
    }

    #[inline]
    pub fn intern(&mut self, text: &str) -> Word {
        if let Some(&word) = self.known.get(text) {
            return word;
        }
        let (text, word) = (&*self.arena.alloc_str(text), Word(self.entries.len() as u32));
        self.entries.push((text, None));
        self.known.insert(text, word);
        word
    }

    /// A keyword or a name.
    #[inline]
    pub fn classify(&mut self, text: &str, dialect: Dialect) -> Kind {
        let word = self.intern(text);
        match self.entries[word.index()].1 {
            Some((kind, since)) if since == Dialect::Verilog || dialect == since => kind,
            _ => Kind::Name(word),
        }
    }

    #[inline]
    pub fn text(&self, word: Word) -> &'a str {
        self.entries[word.index()].0
    }
}

impl Word {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
