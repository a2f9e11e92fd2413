//! Answers the rules' questions about classes.

use std::sync::Arc;

use rulecheck_engine::{Oracle, Terms, Unanswered, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::class::{Class, INTERFACE, OBJECT};
use super::path::library::Library;
use super::path::source::Source;
use super::places::Origin;

/// The classes that one batch sees: its own, then those beside it, then the class path's and the JDK's.
pub(super) struct Hierarchy {
    own: FxHashMap<String, Arc<Class>>,
    beside: Vec<Source>,
    library: Arc<Library>,
}

impl Hierarchy {
    pub fn new(classes: &[Origin], beside: Vec<Source>, library: &Arc<Library>) -> Self {
        let own = classes.iter().map(|origin| (origin.class.name.clone(), Arc::clone(&origin.class))).collect();
        Hierarchy { own, beside, library: Arc::clone(library) }
    }

    fn class(&self, name: &str) -> Result<Arc<Class>, Unanswered> {
        if let Some(class) = self.own.get(name) {
            return Ok(Arc::clone(class));
        }
        let beside = self.beside.iter().find_map(|source| source.find(name).transpose());
        match beside.or_else(|| self.library.find(name).transpose()) {
            Some(Ok(class)) => Ok(class),
            Some(Err(cause)) => Err(Unanswered(format!("class {name} is needed, but cannot be read: {cause}"))),
            None => Err(Unanswered(format!("class {name} is needed, but was not found: {}", self.library.advice()))),
        }
    }

    fn superclasses(&self, name: &str, terms: &mut Terms) -> Result<Value, Unanswered> {
        let (mut class, mut chain, mut seen) = (self.class(name)?, Vec::new(), FxHashSet::default());
        while let Some(parent) = &class.parent {
            let symbol = terms.symbol(parent);
            if !seen.insert(symbol) {
                return Err(Unanswered(format!("class {parent} is its own superclass")));
            }
            chain.push(symbol);
            if parent == OBJECT {
                break;
            }
            class = self.class(parent)?;
        }
        Ok(terms.list(&chain))
    }
}

impl Oracle for Hierarchy {
    fn answer(&self, function: &str, arguments: &[Value], terms: &mut Terms) -> Result<Option<Value>, Unanswered> {
        let texts: Vec<_> = arguments.iter().map(|&argument| terms.text(argument).to_owned()).collect();
        Ok(match (function, &texts[..]) {
            ("superclasses", [name]) => Some(self.superclasses(name, terms)?),
            ("interfaces", [name]) => {
                let names: Vec<_> = self.class(name)?.interfaces.iter().map(|name| terms.symbol(name)).collect();
                Some(terms.list(&names))
            }
            ("is_interface", [name]) => (self.class(name)?.flags & INTERFACE != 0).then_some(Value::NIL),
            ("member_flags", [class, name, descriptor]) => {
                self.class(class)?.member_flags(name, descriptor).map(|flags| terms.number(flags.into()))
            }
            ("package", [name]) => Some(terms.symbol(name.rsplit_once('/').map_or("", |(package, _)| package))),
            _ => return Err(Unanswered(format!("the JVM front end has no function `{function}`"))),
        })
    }
}
