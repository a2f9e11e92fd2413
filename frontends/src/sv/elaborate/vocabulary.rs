//! The relations and constructors of the schema, and the values made of them.

use rulecheck_engine::{Constructor, Facts, RelationId, Value};

use super::Elaborator;
use crate::base::names::{Names, names};
use crate::sv::syntax::token::{Op, Word};

names! { Forms, RelationId, relation:
    atom "atom"  unary "unary"  binary "binary"  assignment "assignment"  conditional "conditional"
    concatenation "concatenation"  replication "replication"  inside "inside"  size_cast "size_cast"
    type_cast "type_cast"  standalone "standalone"  given "given"  case "case"  declaration "declaration"
    parameter "parameter"  constant "constant"  fixed "fixed"  unelaborated "unelaborated"
}

names! { Constructors, Constructor, constructor:
    unstated "Unstated"  says_signed "SaysSigned"  says_unsigned "SaysUnsigned"
    keyword "Keyword"  packed "Packed"  enumeration "Enum"  structure "Struct"  union "Union"  unpacked "Unpacked"
    aggregate "Aggregate"  not_integral "NotIntegral"  member "Member"
    sized_literal "SizedLiteral"  based_literal "BasedLiteral"  decimal "Decimal"  fill "Fill"  string "String"
    variable "Variable"  constant "Constant"  untyped "Untyped"  undeclared "Undeclared"  element "Element"
    range "Range"  slice "Slice"  field "Field"  braces "Braces"  call "Call"  system_call "SystemCall"
    name "Name"  sampled "Sampled"  enum_method "EnumMethod"
}

pub(super) struct Vocabulary {
    pub forms: Forms,
    pub terms: Constructors,
    operators: Vec<Value>,
    /// The symbol of each word that has been needed.
    words: Vec<Option<Value>>,
}

impl Vocabulary {
    pub fn new(facts: &mut Facts) -> Self {
        let operators = Op::TEXTS.iter().map(|text| facts.terms_mut().symbol(text)).collect();
        Vocabulary { forms: Forms::of(facts), terms: Constructors::of(facts), operators, words: Vec::new() }
    }

    pub fn operator(&self, op: Op) -> Value {
        self.operators[op as usize]
    }

    pub fn signing(&self, says_signed: Option<bool>) -> Value {
        Value::atom(match says_signed {
            None => self.terms.unstated,
            Some(true) => self.terms.says_signed,
            Some(false) => self.terms.says_unsigned,
        })
    }
}

impl Elaborator<'_, '_> {
    pub(super) fn word(&mut self, word: Word) -> Value {
        let (known, text) = (&mut self.vocabulary.words, self.reader.words.text(word));
        if word.index() >= known.len() {
            known.resize(word.index() + 1, None);
        }
        *known[word.index()].get_or_insert_with(|| self.facts.terms_mut().symbol(text))
    }

    pub(super) fn number(&mut self, number: i64) -> Value {
        self.facts.terms_mut().number(number)
    }

    pub(super) fn term(&mut self, constructor: Constructor, fields: &[Value]) -> Value {
        self.facts.terms_mut().construct(constructor, fields)
    }
}
