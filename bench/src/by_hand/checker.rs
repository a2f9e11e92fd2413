//! Cb's rules as recursive functions. `None` means that the program is rejected.

use rulecheck_engine::{Facts, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Form, Tree};

/// Types by name.
type Scope = FxHashMap<Value, Value>;

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

pub(super) fn check(facts: Facts) -> Option<()> {
    let mut tree = Tree::new(facts);
    let [variables, structs, externs, functions] = tree.fields((*tree.facts.roots().first()?).into())?;

    let mut globals = declare(&tree, tree.items(variables).chain(tree.items(externs)))?;
    for function in tree.items(functions).collect::<Vec<_>>() {
        let (name, ty) = signature(&mut tree, function)?;
        require(globals.insert(name, ty).is_none())?;
    }
    let main =
        tree.items(functions).filter_map(|function| tree.fields::<6>(function)).find(|&[name, ..]| name == tree.main);
    let [_, params, result, _, _, _] = main?;
    require(params == Value::EMPTY_LIST && tree.parts(result, tree.returns) == Some([tree.int]))?;
    globals.remove(&tree.main);

    let mut checker = Checker { tree: &tree, globals, locals: Scope::default(), fields: FxHashMap::default() };
    tree.items(variables).try_for_each(|variable| checker.scalar(tree.fields::<2>(variable)?[1]))?;
    let mut struct_names = FxHashSet::default();
    for structure in tree.items(structs) {
        let [name, fields] = tree.fields(structure)?;
        require(struct_names.insert(name))?;
        for (field, ty) in declare(&tree, tree.items(fields))? {
            checker.scalar(ty)?;
            checker.fields.insert((name, field), ty);
        }
    }
    tree.items(functions).try_for_each(|function| checker.function(function))
}

/// The scope of these declarations, if no name comes twice.
fn declare(tree: &Tree, declarations: impl Iterator<Item = Value>) -> Option<Scope> {
    let mut scope = Scope::default();
    for declaration in declarations {
        let [name, ty] = tree.fields(declaration)?;
        require(scope.insert(name, ty).is_none())?;
    }
    Some(scope)
}

/// A function's name, and the type of that name.
fn signature(tree: &mut Tree, function: Value) -> Option<(Value, Value)> {
    let [name, params, result, _, _, _] = tree.fields(function)?;
    let types: Vec<_> = tree.items(params).map(|param| Some(tree.fields::<2>(param)?[1])).collect::<Option<_>>()?;
    let terms = tree.facts.terms_mut();
    let types = terms.list(&types);
    let bare = terms.construct(tree.function, &[types, result]);
    Some((name, terms.construct(tree.pointer, &[bare])))
}

struct Checker<'t, 's> {
    tree: &'t Tree<'s>,
    globals: Scope,
    locals: Scope,
    /// Types by struct and field.
    fields: FxHashMap<(Value, Value), Value>,
}

impl Checker<'_, '_> {
    fn function(&mut self, function: Value) -> Option<()> {
        let tree = self.tree;
        let [_, params, result, locals, inits, body] = tree.fields(function)?;
        self.locals = declare(tree, tree.items(params))?;
        self.locals.extend(declare(tree, tree.items(locals))?);
        self.locals.values().try_for_each(|&ty| self.scalar(ty))?;
        for init in tree.items(inits) {
            let [local, value] = tree.fields(init)?;
            self.expect(value, tree.fields::<2>(local)?[1])?;
        }
        require(self.block(body, result, false)?)
    }

    /// Whether the block returns on all paths.
    fn block(&self, block: Value, result: Value, in_loop: bool) -> Option<bool> {
        let mut statements = self.tree.items(block);
        statements.try_fold(false, |returns, statement| Some(returns | self.statement(statement, result, in_loop)?))
    }

    /// Whether the statement returns on all paths.
    fn statement(&self, statement: Value, result: Value, in_loop: bool) -> Option<bool> {
        let tree = self.tree;
        match tree.node(statement)? {
            (Form::Break | Form::Continue, _) => require(in_loop)?,
            (Form::ReturnNothing, _) => return tree.parts::<1>(result, tree.returns).is_none().then_some(true),
            (Form::ReturnValue, &[value]) => {
                let [wanted] = tree.parts(result, tree.returns)?;
                return self.expect(value, wanted).map(|()| true);
            }
            (Form::Assign, &[place, value]) => {
                let ty = self.expression(place)?;
                self.scalar(ty)?;
                self.expect(value, ty)?;
            }
            (Form::AssignNew, &[place, ty, amount]) => {
                self.same(self.pointee(place)?, ty)?;
                self.expect(amount, tree.int)?;
                require(tree.parts::<2>(ty, tree.function).is_none())?;
            }
            (Form::CallStatement, &[callee, args]) => drop(self.call(callee, args)?),
            (Form::If, &[guard, then, otherwise]) => {
                self.expect(guard, tree.int)?;
                return Some(self.block(then, result, in_loop)? & self.block(otherwise, result, in_loop)?);
            }
            (Form::While, &[guard, body]) => {
                self.expect(guard, tree.int)?;
                self.block(body, result, true)?;
            }
            _ => return None,
        }
        Some(false)
    }

    fn expression(&self, expression: Value) -> Option<Value> {
        let tree = self.tree;
        match tree.node(expression)? {
            (Form::Num, _) => Some(tree.int),
            (Form::Nil, _) => Some(tree.nil),
            (Form::Id, [name]) => self.locals.get(name).or_else(|| self.globals.get(name)).copied(),
            (Form::Neg, &[operand]) => self.expect(operand, tree.int).map(|()| tree.int),
            (Form::Deref, &[pointer]) => self.pointee(pointer),
            (Form::Binop, &[operator, left, right]) if tree.equalities.contains(&operator) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                self.same(left, right).and(self.scalar(left)).and(self.scalar(right)).map(|()| tree.int)
            }
            (Form::Binop, &[_, left, right]) => {
                self.expect(left, tree.int)?;
                self.expect(right, tree.int).map(|()| tree.int)
            }
            (Form::ArrayAccess, &[pointer, index]) => self.expect(index, tree.int).and_then(|()| self.pointee(pointer)),
            (Form::FieldAccess, &[pointer, field]) => {
                let [name] = tree.parts(self.pointee(pointer)?, tree.structure)?;
                self.fields.get(&(name, field)).copied()
            }
            (Form::Call, &[callee, args]) => tree.parts(self.call(callee, args)?, tree.returns).map(|[ty]| ty),
            _ => None,
        }
    }

    /// The callee's result, which may be nothing.
    fn call(&self, callee: Value, args: Value) -> Option<Value> {
        let tree = self.tree;
        require(tree.node(callee)? != (Form::Id, &[tree.main][..]))?;
        let ty = self.expression(callee)?;
        let [params, result] = tree.parts(tree.parts(ty, tree.pointer).map_or(ty, |[bare]| bare), tree.function)?;
        require(tree.items(args).count() == tree.items(params).count())?;
        tree.items(args).zip(tree.items(params)).try_for_each(|(arg, param)| self.expect(arg, param))?;
        Some(result)
    }

    /// The type of what an expression points to.
    fn pointee(&self, pointer: Value) -> Option<Value> {
        let ty = self.expression(pointer)?;
        if ty == self.tree.any { Some(ty) } else { self.tree.parts(ty, self.tree.pointer).map(|[target]| target) }
    }

    fn expect(&self, expression: Value, wanted: Value) -> Option<()> {
        self.same(self.expression(expression)?, wanted)
    }

    fn same(&self, a: Value, b: Value) -> Option<()> {
        if a == b || a == self.tree.any || b == self.tree.any {
            return Some(());
        }
        let ([a], [b]) = (self.tree.parts(a, self.tree.pointer)?, self.tree.parts(b, self.tree.pointer)?);
        self.same(a, b)
    }

    fn scalar(&self, ty: Value) -> Option<()> {
        require(ty == self.tree.int || ty == self.tree.any || self.tree.parts::<1>(ty, self.tree.pointer).is_some())
    }
}
