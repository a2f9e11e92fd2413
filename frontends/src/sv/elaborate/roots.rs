//! The roots of the facts: each is sized apart from the others.

use rulecheck_engine::{Node, RelationId, Value};
use rustc_hash::FxHashMap;

use super::scopes::ScopeId;
use super::symbols::SymbolId;
use super::types::TypeRef;
use super::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{Declaration, ExprRef, Item};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::Word;

#[derive(Clone, Copy)]
pub(super) enum Root<'a> {
    Standalone(ExprRef<'a>),
    /// As `Standalone`, but a bare name or call that is not integral leaves nothing to size, and is not counted.
    Mentioned(ExprRef<'a>),
    Given(Word, TypeRef<'a>, ExprRef<'a>),
    GivenTo(SymbolId, ExprRef<'a>),
    Case(ExprRef<'a>, &'a [(&'a [ExprRef<'a>], Item<'a>)]),
}

#[derive(Default)]
pub(super) struct Roots<'a> {
    /// The indices and arguments met in the roots made so far.
    pub waiting: Vec<(ScopeId, Root<'a>)>,
    /// Whether a generate loop is around the current item.
    pub is_repeated: bool,
    /// All that can differ between two passes over the text of the current root.
    pub signature: Vec<Value>,
    /// The roots in loops. One that comes out the same in another pass is stated once.
    seen: FxHashMap<(*const (), Vec<Value>), Node>,
    pub nodes_made: usize,
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn root(&mut self, scope: ScopeId, root: Root<'a>) {
        self.roots.waiting.push((scope, root));
        self.finish_roots();
    }

    pub(super) fn finish_roots(&mut self) {
        while let Some((scope, root)) = self.roots.waiting.pop() {
            self.budget.start_item();
            let (Root::Standalone(e)
            | Root::Mentioned(e)
            | Root::Given(.., e)
            | Root::GivenTo(_, e)
            | Root::Case(e, _)) = root;
            if let Err(stop) = self.make_root(scope, root) {
                self.give_up(stop, e.span);
            }
            self.roots.signature.clear();
        }
    }

    fn make_root(&mut self, scope: ScopeId, root: Root<'a>) -> Elaborated<'a, ()> {
        let mark = self.roots.signature.len();
        match root {
            Root::Standalone(e) => self.standalone(scope, e).map(drop)?,
            Root::Mentioned(e) => {
                if let Some(node) = self.mentioned(scope, e)? {
                    self.add_root(e, mark, self.vocabulary.forms.standalone, &[node.into()], e.span);
                }
            }
            Root::GivenTo(id, e) => {
                let ty = self.symbol_type(id)?;
                self.make_root(scope, Root::Given(self.symbols[id.0].name, ty, e))?;
            }
            Root::Given(name, ty, e) => {
                let fields = [self.word(name), ty.integral()?.term, self.whole(scope, e)?.into()];
                self.roots.signature.push(ty.term);
                self.add_root(e, mark, self.vocabulary.forms.given, &fields, e.span);
            }
            Root::Case(selector, arms) => {
                let labels = arms.iter().flat_map(|(labels, _)| labels.iter().copied());
                let (compared, _) = self.members(scope, std::iter::once(selector).chain(labels), false)?;
                let compared = self.facts.terms_mut().list(&compared);
                self.add_root(selector, mark, self.vocabulary.forms.case, &[compared], selector.span);
            }
        }
        Ok(())
    }

    /// Makes a root of `e` with no context, and returns the node of `e`.
    pub(super) fn standalone(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Node> {
        self.rooted(self.vocabulary.forms.standalone, scope, e)
    }

    fn rooted(&mut self, form: RelationId, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Node> {
        let mark = self.roots.signature.len();
        let node = self.whole(scope, e)?;
        let root = self.add_root(e, mark, form, &[node.into()], e.span);
        Ok(self.facts.form_of(root).and_then(|(_, fields)| fields[0].as_node()).unwrap_or(node))
    }

    pub(super) fn untyped_value(&mut self, id: SymbolId) -> Elaborated<'a, Node> {
        let symbol = &self.symbols[id.0];
        let (value, scope) = symbol.initialiser().ok_or(Stop::Skip(Skip::Missing))?;
        if self.scopes[symbol.scope.0].is_instance {
            return Err(Stop::Skip(Skip::Hierarchical));
        }
        self.memoised(id, |symbol| &mut symbol.node, |this| this.rooted(this.vocabulary.forms.parameter, scope, value))
    }

    pub(super) fn declaration_root(&mut self, declaration: &'a Declaration<'a>, ty: TypeRef<'a>) {
        let (mark, fields) = (self.roots.signature.len(), [self.word(declaration.name), ty.term]);
        self.roots.signature.push(ty.term);
        self.add_root(declaration, mark, self.vocabulary.forms.declaration, &fields, declaration.span);
    }

    /// Adds the root for `syntax`, whose signature starts at `mark`, or finds its equal from an earlier pass.
    fn add_root<T>(&mut self, syntax: &T, mark: usize, form: RelationId, fields: &[Value], span: Span) -> Node {
        let key =
            self.roots.is_repeated.then(|| (std::ptr::from_ref(syntax).cast(), self.roots.signature[mark..].to_vec()));
        self.roots.signature.truncate(mark);
        if let Some(&earlier) = key.as_ref().and_then(|key| self.roots.seen.get(key)) {
            return earlier;
        }
        let root = self.node(form, fields, span);
        self.facts.add_root(root);
        self.roots.seen.extend(key.map(|key| (key, root)));
        root
    }
}
