//! System functions in constants.

use super::evaluate::UNEVALUATED;
use super::{Bits, Constant};
use crate::sv::elaborate::scopes::ScopeId;
use crate::sv::elaborate::types::{Shape, length};
use crate::sv::elaborate::{Elaborated, Elaborator};
use crate::sv::syntax::ast::Argument;
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::Word;

fn real_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "$itor" => |real| real,
        "$ceil" => f64::ceil,
        "$floor" => f64::floor,
        "$ln" => f64::ln,
        "$log10" => f64::log10,
        "$exp" => f64::exp,
        "$sqrt" => f64::sqrt,
        "$sin" => f64::sin,
        "$cos" => f64::cos,
        "$tan" => f64::tan,
        "$atan" => f64::atan,
        _ => return None,
    })
}

/// The width and sign of a system function's result in a constant, or why calls of it are not sized.
pub fn system_result(name: &str) -> Result<(u64, bool), Skip> {
    match name {
        "$clog2"
        | "$bits"
        | "$size"
        | "$left"
        | "$right"
        | "$low"
        | "$high"
        | "$increment"
        | "$dimensions"
        | "$unpacked_dimensions"
        | "$countones"
        | "$countbits"
        | "$rtoi"
        | "$random"
        | "$fopen"
        | "$fgetc"
        | "$fgets"
        | "$fscanf"
        | "$sscanf"
        | "$fread"
        | "$feof"
        | "$ferror"
        | "$ftell"
        | "$fseek"
        | "$rewind"
        | "$ungetc"
        | "$system"
        | "$cast"
        | "$test$plusargs"
        | "$value$plusargs" => Ok((32, true)),
        "$urandom" | "$urandom_range" | "$stime" | "$shortrealtobits" => Ok((32, false)),
        "$time" | "$realtobits" => Ok((64, false)),
        "$onehot" | "$onehot0" | "$isunknown" | "$isunbounded" | "$rose" | "$fell" | "$stable" | "$changed" => {
            Ok((1, false))
        }
        "$pow" | "$realtime" | "$bitstoreal" | "$bitstoshortreal" => Err(Skip::Real),
        "$sformatf" | "$typename" => Err(Skip::String),
        _ if real_function(name).is_some() => Err(Skip::Real),
        _ => Err(Skip::SystemFunction),
    }
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn system_call(
        &mut self,
        scope: ScopeId,
        name: Word,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Elaborated<'a, Constant> {
        let (name, argument) = (self.text(name), |at: usize| arguments.get(at).and_then(|given| given.value));
        if let "$random" | "$urandom" | "$urandom_range" | "$time" | "$stime" | "$realtime" = name {
            return Err(self.invalid(span, format!("`{name}` is not a constant, but one is needed here")));
        }
        let first = argument(0).ok_or(UNEVALUATED)?;
        if let Some(function) = real_function(name) {
            return Ok(Constant::Real(function(self.alone(scope, first)?.real()?)));
        }
        let number = match name {
            "$pow" => {
                let exponent = self.alone(scope, argument(1).ok_or(UNEVALUATED)?)?.real()?;
                return Ok(Constant::Real(self.alone(scope, first)?.real()?.powf(exponent)));
            }
            "$rtoi" => self.alone(scope, first)?.real()? as i64,
            "$clog2" | "$countones" | "$onehot" | "$onehot0" => {
                let bits = self.alone(scope, first)?.bits()?;
                let (length, ones) = (bits.unsigned().bits(), bits.unsigned().count_ones());
                match name {
                    "$clog2" => (length - u64::from(ones == 1)) as i64,
                    "$countones" => ones as i64,
                    _ => return Ok((ones == 1 || (ones == 0 && name == "$onehot0")).into()),
                }
            }
            "$bits" => match self.type_or_type_of(scope, first)?.width {
                width @ 1..=0x7fff_ffff => width as i64,
                _ => return Err(UNEVALUATED),
            },
            "$size" | "$left" | "$right" | "$low" | "$high" | "$increment" => {
                let mut ty = self.type_or_type_of(scope, first)?;
                for _ in 1..argument(1).map_or(Ok(1), |dimension| self.integer(scope, dimension))? {
                    let (Shape::Packed(element, _) | Shape::Unpacked(element, _)) = ty.shape else {
                        return Err(UNEVALUATED);
                    };
                    ty = element;
                }
                let (left, right) = ty.bounds().ok_or(UNEVALUATED)?;
                match name {
                    "$size" => length((left, right)) as i64,
                    "$left" => left,
                    "$right" => right,
                    "$low" => left.min(right),
                    "$high" => left.max(right),
                    _ if left >= right => 1,
                    _ => -1,
                }
            }
            _ => return Err(UNEVALUATED),
        };
        Ok(Constant::Bits(Bits::integer(number)))
    }
}
