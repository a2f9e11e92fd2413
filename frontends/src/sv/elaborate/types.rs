//! Declared types, with their ranges evaluated.

use rulecheck_engine::Value;
use rulecheck_engine::tokens::with_stack;

use super::binding::Path;
use super::scopes::ScopeId;
use super::symbols::{Meaning, Symbol, SymbolId};
use super::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{Base, DataType, Declaration, Dimension, ExprKind, ExprRef, Role, Selection};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::token::{Integral, Word};

pub(super) type TypeRef<'a> = &'a Type<'a>;

#[derive(Debug)]
pub(super) struct Type<'a> {
    pub shape: Shape<'a>,
    /// The type as the rules get it, with no width.
    pub term: Value,
    /// For evaluating constants only.
    pub width: u64,
    pub is_signed: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape<'a> {
    /// A keyword's type, or an enum of one.
    Scalar,
    Packed(TypeRef<'a>, (i64, i64)),
    /// With no bounds it is dynamic, associative or a queue.
    Unpacked(TypeRef<'a>, Option<(i64, i64)>),
    Record {
        is_union: bool,
        is_packed: bool,
        members: &'a [(Word, TypeRef<'a>)],
    },
    Real,
    Opaque(Skip),
}

pub(super) fn length((left, right): (i64, i64)) -> u64 {
    left.abs_diff(right).saturating_add(1)
}

impl<'a> Type<'a> {
    /// Why its values are not sized, unless it is integral.
    pub fn skip_reason(&self) -> Option<Skip> {
        match self.shape {
            Shape::Scalar | Shape::Packed(..) | Shape::Record { is_packed: true, .. } => None,
            Shape::Unpacked(..) | Shape::Record { .. } => Some(Skip::Unpacked),
            Shape::Real => Some(Skip::Real),
            Shape::Opaque(skip) => Some(skip),
        }
    }

    pub fn integral(&self) -> Elaborated<'a, &Self> {
        self.skip_reason().map_or(Ok(self), |skip| Err(Stop::Skip(skip)))
    }

    pub fn is_real(&self) -> bool {
        matches!(self.shape, Shape::Real)
    }

    /// The bounds of its outermost dimension.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        match self.shape {
            Shape::Packed(_, bounds) => Some(bounds),
            Shape::Unpacked(_, bounds) => bounds,
            _ => self.skip_reason().is_none().then(|| (self.width.min(i64::MAX as u64) as i64 - 1, 0)),
        }
    }

    /// The position and type of a member.
    pub fn member(&self, name: Word) -> Option<(usize, TypeRef<'a>)> {
        let Shape::Record { members, .. } = self.shape else { return None };
        members.iter().position(|(member, _)| *member == name).map(|at| (at, members[at].1))
    }
}

impl<'a> Elaborator<'a, '_> {
    fn make(&self, shape: Shape<'a>, term: Value, width: u64, is_signed: bool) -> TypeRef<'a> {
        self.reader.arena.alloc(Type { shape, term, width, is_signed })
    }

    pub(super) fn keyword_type(&mut self, keyword: Integral, signing: Option<bool>) -> TypeRef<'a> {
        let (width, is_signed) = match keyword {
            Integral::Logic | Integral::Reg | Integral::Bit => (1, false),
            Integral::Byte => (8, true),
            Integral::Shortint => (16, true),
            Integral::Int | Integral::Integer => (32, true),
            Integral::Longint => (64, true),
            Integral::Time => (64, false),
        };
        let fields = [self.facts.terms_mut().symbol(keyword.text()), self.vocabulary.signing(signing)];
        let term = self.term(self.vocabulary.terms.keyword, &fields);
        self.make(Shape::Scalar, term, width, signing.unwrap_or(is_signed))
    }

    /// `logic [width-1:0]`
    pub(super) fn vector(&mut self, width: u64, is_signed: bool) -> TypeRef<'a> {
        if let Some(known) = self.vectors.get(&(width, is_signed)) {
            return known;
        }
        let (bit, left) = (self.keyword_type(Integral::Logic, None), width.min(i64::MAX as u64) as i64 - 1);
        let term = self.packed(bit, (left, 0), is_signed.then_some(true)).term;
        let vector = self.make(Shape::Scalar, term, width, is_signed);
        self.vectors.insert((width, is_signed), vector);
        vector
    }

    /// A real type, or one that is not sized for this reason.
    pub(super) fn not_integral(&self, skip: Skip) -> TypeRef<'a> {
        let (shape, width) = if skip == Skip::Real { (Shape::Real, 64) } else { (Shape::Opaque(skip), 0) };
        self.make(shape, Value::atom(self.vocabulary.terms.not_integral), width, false)
    }

    fn packed(&mut self, element: TypeRef<'a>, bounds: (i64, i64), signing: Option<bool>) -> TypeRef<'a> {
        let fields = [element.term, self.number(bounds.0), self.number(bounds.1), self.vocabulary.signing(signing)];
        let term = self.term(self.vocabulary.terms.packed, &fields);
        self.make(
            Shape::Packed(element, bounds),
            term,
            element.width.saturating_mul(length(bounds)),
            signing == Some(true),
        )
    }

    pub(super) fn unpacked(&mut self, element: TypeRef<'a>, bounds: Option<(i64, i64)>) -> TypeRef<'a> {
        let term = self.term(self.vocabulary.terms.unpacked, &[element.term]);
        self.make(Shape::Unpacked(element, bounds), term, element.width.saturating_mul(bounds.map_or(0, length)), false)
    }

    pub(super) fn is_enum(&self, ty: TypeRef<'a>) -> bool {
        self.facts.terms().destruct(ty.term).is_some_and(|(head, _)| head == self.vocabulary.terms.enumeration)
    }

    /// What one index selects.
    pub(super) fn element_type(&mut self, ty: TypeRef<'a>) -> TypeRef<'a> {
        match ty.shape {
            Shape::Packed(element, _) | Shape::Unpacked(element, _) => element,
            Shape::Real | Shape::Opaque(_) => ty,
            Shape::Scalar | Shape::Record { .. } => self.vector(1, false),
        }
    }

    pub(super) fn bounds(&mut self, scope: ScopeId, dimension: Dimension<'a>) -> Elaborated<'a, Option<(i64, i64)>> {
        Ok(match dimension {
            Dimension::Range(left, right) => Some((self.bound(scope, left)?, self.bound(scope, right)?)),
            Dimension::Size(key) if self.as_type(scope, key)?.is_some() => None,
            Dimension::Size(size) => match self.bound(scope, size)? {
                count @ 1.. => Some((0, count - 1)),
                count => return Err(self.invalid(size.span, format!("an array cannot have {count} elements"))),
            },
            Dimension::Open => None,
        })
    }

    pub(super) fn data_type(&mut self, scope: ScopeId, written: &'a DataType<'a>) -> Elaborated<'a, TypeRef<'a>> {
        self.spend(4, written.span)?;
        let own_signing = written.signing.filter(|_| written.packed.is_empty());
        let mut ty = with_stack(|| match written.base {
            Base::Implicit => Ok(self.keyword_type(Integral::Logic, own_signing)),
            Base::Integral(keyword) => Ok(self.keyword_type(keyword, own_signing)),
            Base::Real => Ok(self.not_integral(Skip::Real)),
            Base::Void => Ok(self.not_integral(Skip::Object)),
            Base::Skipped(skip) => Ok(self.not_integral(skip)),
            Base::Named(name) => self.named_type(scope, name),
            Base::Port(name) => Ok(self.as_type(scope, name)?.unwrap_or_else(|| self.not_integral(Skip::Hierarchical))),
            Base::Of(operand) => self.type_or_type_of(scope, operand),
            Base::Enum(base, _) => self.enum_type(scope, base),
            Base::Record { is_union, is_packed, members } => {
                self.record(scope, members, (is_union, is_packed), written.signing)
            }
        })?;
        for (depth, &dimension) in written.packed.iter().enumerate().rev() {
            let (Dimension::Range(..), Some(bounds)) = (dimension, self.bounds(scope, dimension)?) else {
                return Err(self.invalid(written.span, "a packed dimension needs two bounds, as in `[7:0]`"));
            };
            ty = self.packed(ty.integral()?, bounds, written.signing.filter(|_| depth == 0));
        }
        Ok(ty)
    }

    fn enum_type(&mut self, scope: ScopeId, base: Option<&'a DataType<'a>>) -> Elaborated<'a, TypeRef<'a>> {
        let base = match base {
            Some(base) => self.data_type(scope, base)?.integral()?,
            None => self.keyword_type(Integral::Int, None),
        };
        let term = self.term(self.vocabulary.terms.enumeration, &[base.term]);
        Ok(self.make(base.shape, term, base.width, base.is_signed))
    }

    fn record(
        &mut self,
        scope: ScopeId,
        declared: &'a [Declaration<'a>],
        (is_union, is_packed): (bool, bool),
        signing: Option<bool>,
    ) -> Elaborated<'a, TypeRef<'a>> {
        let (mut members, mut terms, mut width) = (Vec::new(), Vec::new(), 0_u64);
        let mut shared: Option<(&DataType, TypeRef)> = None;
        for member in declared {
            // Members declared together share their type, which may itself hold such members.
            let element = match shared {
                Some((written, ty)) if std::ptr::eq(written, member.ty) => ty,
                _ => self.data_type(scope, member.ty)?,
            };
            shared = Some((member.ty, element));
            let ty = self.with_unpacked(scope, element, member.unpacked)?;
            let (ty, name) = (if is_packed { ty.integral()? } else { ty }, self.word(member.name));
            width = if is_union { width.max(ty.width) } else { width.saturating_add(ty.width) };
            terms.push(self.term(self.vocabulary.terms.member, &[name, ty.term]));
            members.push((member.name, ty));
        }
        let fields = [self.facts.terms_mut().list(&terms), self.vocabulary.signing(signing)];
        let term = match (is_packed, is_union) {
            (true, false) => self.term(self.vocabulary.terms.structure, &fields),
            (true, true) => self.term(self.vocabulary.terms.union, &fields),
            (false, _) => self.term(self.vocabulary.terms.aggregate, &fields[..1]),
        };
        let members = self.reader.arena.alloc_slice_copy(&members);
        Ok(self.make(Shape::Record { is_union, is_packed, members }, term, width, signing == Some(true)))
    }

    pub(super) fn declared_type(
        &mut self,
        scope: ScopeId,
        declaration: &Declaration<'a>,
    ) -> Elaborated<'a, TypeRef<'a>> {
        let element = self.data_type(scope, declaration.ty)?;
        self.with_unpacked(scope, element, declaration.unpacked)
    }

    fn with_unpacked(
        &mut self,
        scope: ScopeId,
        mut ty: TypeRef<'a>,
        dimensions: &[Dimension<'a>],
    ) -> Elaborated<'a, TypeRef<'a>> {
        for &dimension in dimensions.iter().rev() {
            let bounds = self.bounds(scope, dimension)?;
            ty = self.unpacked(ty, bounds);
        }
        Ok(ty)
    }

    fn named_type(&mut self, scope: ScopeId, name: ExprRef<'a>) -> Elaborated<'a, TypeRef<'a>> {
        if let Some(ty) = self.as_type(scope, name)? {
            return Ok(ty);
        }
        Err(match self.path(scope, name)? {
            Path::Undeclared(word) if matches!(self.text(word), "mailbox" | "semaphore" | "process") => {
                Stop::Skip(Skip::Object)
            }
            Path::Undeclared(word) => {
                self.invalid(name.span, format!("the type `{}` is not declared", self.text(word)))
            }
            _ => self.invalid(name.span, "this is not a type"),
        })
    }

    /// The type that an expression spells, if it spells one. Only the binding of its names can tell.
    pub(super) fn as_type(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Option<TypeRef<'a>>> {
        match e.kind {
            ExprKind::Type(written) => self.data_type(scope, written).map(Some),
            ExprKind::Name(_) | ExprKind::Scoped(..) => match self.path(scope, e)? {
                Path::Symbol(id) if self.symbols[id.0].is_type() => self.symbol_type(id).map(Some),
                Path::Symbol(id) if matches!(self.symbols[id.0].meaning, Meaning::Skipped(_)) => {
                    self.symbol_type(id).map(Some)
                }
                _ => Ok(None),
            },
            ExprKind::Select(Selection::Range, ..) => {
                let (mut base, mut ranges) = (e, Vec::new());
                while let ExprKind::Select(Selection::Range, inner, left, right) = base.kind {
                    ranges.push((left, right));
                    base = inner;
                }
                let Some(mut ty) = self.as_type(scope, base)? else { return Ok(None) };
                for (left, right) in ranges {
                    let bounds = (self.bound(scope, left)?, self.bound(scope, right)?);
                    ty = self.packed(ty.integral()?, bounds, None);
                }
                Ok(Some(ty))
            }
            _ => Ok(None),
        }
    }

    pub(super) fn type_or_type_of(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, TypeRef<'a>> {
        self.as_type(scope, e)?.map_or_else(|| self.type_of(scope, e), Ok)
    }

    /// The type of a symbol's values, or the type that it names.
    pub(super) fn symbol_type(&mut self, id: SymbolId) -> Elaborated<'a, TypeRef<'a>> {
        self.memoised(id, |symbol| &mut symbol.ty, |this| this.work_out_type(id))
    }

    fn work_out_type(&mut self, id: SymbolId) -> Elaborated<'a, TypeRef<'a>> {
        let symbol = &self.symbols[id.0];
        let (&Symbol { scope, meaning, .. }, initialiser) = (symbol, symbol.initialiser());
        if let Some(declaration) = symbol.as_untyped() {
            let (value, value_scope) = initialiser.ok_or(Stop::Skip(Skip::Missing))?;
            let ty = if let ExprKind::Fill(_) = value.kind {
                self.vector(32, false)
            } else {
                self.type_of(value_scope, value)?
            };
            return Ok(match (ty.skip_reason(), declaration.ty.signing) {
                (None, Some(is_signed)) => self.vector(ty.width, is_signed),
                _ => ty,
            });
        }
        match meaning {
            Meaning::Declared(declaration, _) => match (declaration.role, initialiser) {
                (Role::Type { .. }, Some((value, value_scope))) => self.named_type(value_scope, value),
                (Role::Type { .. }, None) if declaration.ty.is_absent() => Err(Stop::Skip(Skip::Missing)),
                (Role::Genvar, _) => Ok(self.keyword_type(Integral::Integer, None)),
                _ => self.declared_type(scope, declaration),
            },
            Meaning::Counter(is_genvar) => {
                Ok(self.keyword_type(if is_genvar { Integral::Integer } else { Integral::Int }, None))
            }
            Meaning::ImplicitNet => Ok(self.keyword_type(Integral::Logic, None)),
            Meaning::Enumerator { base, .. } => self.enum_type(scope, base),
            Meaning::Function(function) => self.declared_type(scope, &function.result),
            Meaning::Skipped(skip) => Ok(self.not_integral(skip)),
            Meaning::Import(_) | Meaning::Instance(..) | Meaning::Block(_) | Meaning::Blocks(_) => {
                Ok(self.not_integral(Skip::Hierarchical))
            }
        }
    }
}
