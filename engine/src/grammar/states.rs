//! Finds the states of the LR(1) parser of a grammar's plain rules.
//!
//! Knuth's construction has a state for each set of items and each set of tokens that can follow them, which makes far
//! too many. LALR(1) merges all those that have the same items, their *core*. That is small, but lets a token from one
//! context decide a conflict in another:
//!
//! ```text
//! S → a A a | b A b      A → a | a a      with `A → a` to end rather than go on
//! ```
//!
//! Merged, `A → a •` ends before `a` in both contexts, and `b a a b` is refused. So the merged states are made first,
//! to learn which tokens are *contested*. Then they are made again, and kept apart where those tokens differ. The
//! parser accepts just what Knuth's would. This is the idea of Denny and Malloy's IELR(1).
//!
//! The crate lrtable does not do this, and takes ten times as long on a sort with many operators.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::bnf::{Bnf, Item};
use super::token_set::TokenSet;

/// A few lines of grammar can have exponentially many states, so the work is limited. A step is about one item of one
/// state.
const MOST_STEPS: usize = 5_000_000;

pub(super) struct State {
    /// The items that it was entered with. The others are those of the nonterminals that these can read next.
    pub kernel: Vec<Item>,
    /// Each symbol that can be read, with the state after it.
    pub edges: Vec<(usize, usize)>,
    /// Each rule that can end, with the tokens that can follow it.
    pub endings: Vec<(usize, TokenSet)>,
}

/// The cores of a grammar. The first is the start.
pub(super) struct Cores<'a> {
    bnf: &'a Bnf,
    cores: Vec<Core>,
    steps_left: usize,
}

/// All the items that start one nonterminal have the same tokens after them, so they share a *slot* for those. Each
/// item of the kernel has its own.
#[derive(Default)]
struct Core {
    kernel: Vec<Item>,
    slots: Vec<Follow>,
    edges: Vec<Edge>,
    /// Each rule that can end, with its slot.
    endings: Vec<(usize, usize)>,
    /// For items of the kernel, the tokens that keep two states of this core apart, if only one has them after that
    /// item.
    contested: BTreeMap<usize, TokenSet>,
}

/// What can follow the items of a slot: some tokens in any context, and all that can follow some items of the kernel.
#[derive(Clone, Default)]
struct Follow {
    tokens: TokenSet,
    kernel: TokenSet,
}

struct Edge {
    symbol: usize,
    core: usize,
    /// For each item of that core's kernel, the slot that it had here.
    slots: Vec<usize>,
}

impl<'a> Cores<'a> {
    /// Absent, here and below, if it would take more than [`MOST_STEPS`].
    pub fn of(bnf: &'a Bnf) -> Option<Self> {
        let start = Vec::from_iter(bnf.rules_of[bnf.whole].iter().map(|&rule| (rule, 0)));
        let (mut kernels, mut numbers) = (vec![start], FxHashMap::<Vec<Item>, usize>::default());
        let (mut all, mut wanted) = (Cores { bnf, cores: Vec::new(), steps_left: MOST_STEPS }, Vec::new());
        while let Some(kernel) = kernels.get_mut(all.cores.len()) {
            let mut core = Core { kernel: std::mem::take(kernel), ..Core::default() };
            for same in all.close(&mut core)?.chunk_by(|a, b| a.0 == b.0) {
                wanted.clear();
                wanted.extend(same.iter().map(|&(_, item, _)| item));
                let number = numbers.get(&wanted).copied().unwrap_or_else(|| {
                    numbers.insert(wanted.clone(), kernels.len());
                    kernels.push(wanted.clone());
                    kernels.len() - 1
                });
                core.edges.push(Edge { symbol: same[0].0, core: number, slots: same.iter().map(|it| it.2).collect() });
            }
            all.cores.push(core);
        }
        Some(all)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }

    /// Gives a core its slots and endings. Returns, in order, each symbol that an item can read, with the item after
    /// that and its slot.
    fn close(&mut self, core: &mut Core) -> Option<Vec<(usize, Item, usize)>> {
        let (bnf, Core { kernel, slots, endings, .. }) = (self.bnf, core);
        slots.extend((0..kernel.len()).map(|at| Follow { tokens: TokenSet::default(), kernel: TokenSet::of(at) }));
        let (mut items, mut slot_of) = (Vec::from_iter(kernel.iter().copied().zip(0..)), FxHashMap::default());
        let (mut moves, mut inherited) = (Vec::new(), Vec::new());
        while let Some(((rule, read), slot)) = items.pop() {
            let Some((&next, rest)) = bnf.rules[rule].right[read..].split_first() else {
                endings.push((rule, slot));
                continue;
            };
            moves.push((next, (rule, read + 1), slot));
            if !bnf.is_terminal(next) {
                let inner = *slot_of.entry(next).or_insert_with(|| {
                    items.extend(bnf.rules_of[next].iter().map(|&rule| ((rule, 0), slots.len())));
                    slots.push(Follow::default());
                    slots.len() - 1
                });
                slots[inner].tokens.add_all(&bnf.first_of(rest, &TokenSet::default()));
                inherited.extend(rest.iter().all(|&it| bnf.is_nullable(it)).then_some((slot, inner)));
            }
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            self.spend(moves.len())?;
            for &(outer, inner) in &inherited {
                let Follow { tokens, kernel } = slots[outer].clone();
                has_changed |= slots[inner].tokens.add_all(&tokens) | slots[inner].kernel.add_all(&kernel);
            }
        }
        moves.sort_unstable();
        Some(moves)
    }

    /// Takes note that in these cores it matters whether this rule has this token after it. That then matters in each
    /// core before them too, back to where the token comes from. Returns whether some context may lack its token.
    pub fn contest(&mut self, contests: impl Iterator<Item = (usize, usize, usize)>) -> Option<bool> {
        let (mut endings, mut entries) = (BTreeMap::<_, TokenSet>::new(), vec![Vec::new(); self.cores.len()]);
        for (core, rule, token) in contests {
            let &(_, slot) = self.cores[core].endings.iter().find(|it| it.0 == rule)?;
            endings.entry((core, slot)).or_default().add_all(&TokenSet::of(token));
        }
        for (from, core) in self.cores.iter().enumerate() {
            core.edges.iter().enumerate().for_each(|(edge, it)| entries[it.core].push((from, edge)));
        }
        let (mut pending, mut may_lack) = (Vec::from_iter(endings), false);
        while let Some(((core, slot), tokens)) = pending.pop() {
            let follow = &self.cores[core].slots[slot];
            let Some(tokens) = tokens.without(&follow.tokens) else { continue };
            let items = Vec::from_iter(follow.kernel.iter());
            may_lack |= core == 0 || items.is_empty();
            for item in items {
                if self.cores[core].contested.entry(item).or_default().add_all(&tokens) {
                    self.spend(entries[core].len())?;
                    let before = |&(from, edge): &(usize, usize)| (from, self.cores[from].edges[edge].slots[item]);
                    pending.extend(entries[core].iter().map(|entry| (before(entry), tokens.clone())));
                }
            }
        }
        Some(may_lack)
    }

    /// The states, of which the first is the start. While nothing is contested they are numbered as the cores are.
    pub fn states(&mut self) -> Option<Vec<State>> {
        // For each state, its core and what can follow each item of its kernel.
        let mut contexts = vec![(0, vec![TokenSet::of(self.bnf.end); self.cores[0].kernel.len()])];
        // For each core, its states, each with the contested tokens that it lacks.
        let mut states_of = vec![Vec::<(Vec<Option<TokenSet>>, usize)>::new(); self.cores.len()];
        let mut states = Vec::<State>::new();
        let (mut pending, mut state) = (BTreeSet::from([0]), 0);
        // Going round in order, a state gathers what many others have for it before it is seen again.
        while let Some(&next) = pending.range(state..).next().or(pending.first()) {
            state = next;
            pending.remove(&state);
            let core = &self.cores[contexts[state].0];
            let follows = Vec::from_iter(core.slots.iter().map(|slot| slot.given(&contexts[state].1)));
            let mut steps = core.edges.iter().map(|edge| edge.slots.len()).sum::<usize>() + follows.len();
            if state == states.len() {
                let edges = core.edges.iter().map(|edge| {
                    let Core { kernel, contested, .. } = &self.cores[edge.core];
                    let lacking = contested.iter().map(|(&item, tokens)| tokens.without(&follows[edge.slots[item]]));
                    let (lacking, known) = (Vec::from_iter(lacking), &mut states_of[edge.core]);
                    steps += known.len() * contested.len() / 4;
                    let same = known.iter().find(|it| it.0 == lacking).map(|it| it.1);
                    let next = same.unwrap_or_else(|| {
                        known.push((lacking, contexts.len()));
                        pending.insert(contexts.len());
                        contexts.push((edge.core, vec![TokenSet::default(); kernel.len()]));
                        contexts.len() - 1
                    });
                    (edge.symbol, next)
                });
                states.push(State { kernel: core.kernel.clone(), edges: edges.collect(), endings: Vec::new() });
                // Each state will have a row in the tables.
                steps += self.bnf.rules_of.len() / 2;
            }
            for (edge, &(_, next)) in core.edges.iter().zip(&states[state].edges) {
                let added =
                    contexts[next].1.iter_mut().zip(&edge.slots).map(|(set, &slot)| set.add_all(&follows[slot]));
                if added.fold(false, |any, is_new| any | is_new) {
                    pending.insert(next);
                }
            }
            states[state].endings = core.endings.iter().map(|&(rule, slot)| (rule, follows[slot].clone())).collect();
            self.spend(steps)?;
        }
        Some(states)
    }
}

impl Follow {
    fn given(&self, after_kernel: &[TokenSet]) -> TokenSet {
        let mut tokens = self.tokens.clone();
        self.kernel.iter().for_each(|item| _ = tokens.add_all(&after_kernel[item]));
        tokens
    }
}
