//! Random programs that are well-typed, well-moded and stratified.

use fastrand::Rng;

use crate::clauses::Builder;
use crate::program::*;

/// The input relation of all nodes, so that a rule can always come by one.
pub const NODES: usize = 0;

pub fn pick<T: Clone>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())].clone()
}

pub fn generate(seed: u64) -> Program {
    let mut generator = Generator { random: Rng::with_seed(seed), program: Program::default() };
    generator.inputs();
    let top = generator.random.usize(2..=3);
    for level in 1..=top {
        for _ in 0..generator.random.u32(..3) {
            generator.function(level);
        }
        if generator.random.u32(..5) == 0 { generator.join_level(level) } else { generator.plain_level(level) }
    }
    generator.questions(top + 1);
    generator.program
}

struct Generator {
    random: Rng,
    program: Program,
}

impl Generator {
    /// At most one is a list, to keep brute force quick.
    fn sorts(&mut self, most: usize) -> Vec<Sort> {
        let count = self.random.usize(1..=most);
        let scalars = [Sort::Number, Sort::Number, Sort::Node];
        let mut sorts: Vec<_> = (0..count).map(|_| pick(&mut self.random, &scalars)).collect();
        if self.random.u32(..3) == 0 {
            sorts[self.random.usize(..count)] = Sort::List;
        }
        sorts
    }

    fn declare(&mut self, columns: Vec<Sort>, level: usize) -> usize {
        let modes = vec![false; columns.len()];
        self.program.relations.push(Relation { columns, modes, level, facts: Vec::new(), join: None, is_unit: false });
        self.program.relations.len() - 1
    }

    fn row(&mut self, relation: usize) -> Vec<Datum> {
        self.program.relations[relation].columns.iter().map(|sort| pick(&mut self.random, &sort.values())).collect()
    }

    /// Two relations give each node one form between them, as a front end would. The others are arbitrary.
    fn inputs(&mut self) {
        self.declare(vec![Sort::Node], 0);
        self.program.relations[NODES].facts = Sort::Node.values().into_iter().map(|node| vec![node]).collect();
        let forms = [(); 2].map(|()| {
            let columns = [vec![Sort::Node], self.sorts(2)].concat();
            self.declare(columns, 0)
        });
        for node in Sort::Node.values() {
            let form = pick(&mut self.random, &forms);
            let row = [&[node], &self.row(form)[1..]].concat();
            self.program.relations[form].facts.push(row);
        }
        for columns in [vec![Sort::Number; 2], self.sorts(3)] {
            let relation = self.declare(columns, 0);
            self.program.relations[relation].facts = (0..self.random.u32(3..9)).map(|_| self.row(relation)).collect();
        }
    }

    fn function(&mut self, level: usize) {
        let parameters = self.sorts(2);
        let result = pick(&mut self.random, &[None, Some(Sort::Number), Some(Sort::Number), Some(Sort::List)]);
        let mut function = Function { parameters, result, clauses: Vec::new() };
        for _ in 0..self.random.u32(1..4) {
            let clause = Builder::new(&self.program, &mut self.random, level).function_clause(&function);
            function.clauses.push(clause);
        }
        self.program.functions.push(function);
    }

    fn rule(&mut self, relation: usize, first_premise: Option<usize>) {
        let level = self.program.relations[relation].level;
        let rule = Builder::new(&self.program, &mut self.random, level).rule(relation, first_premise);
        self.program.rules.push((relation, rule));
    }

    /// One rule that starts from an input relation, so that recursion has a base, and then any.
    fn rules(&mut self, relation: usize) {
        let inputs = self.program.relations.iter().filter(|relation| relation.level == 0).count();
        let input = self.random.usize(1..inputs);
        self.rule(relation, Some(input));
        for _ in 0..self.random.u32(..3) {
            self.rule(relation, None);
        }
    }

    fn plain_level(&mut self, level: usize) {
        let first = self.program.relations.len();
        for _ in 0..self.random.u32(1..4) {
            let columns = self.sorts(3);
            let index = self.declare(columns, level);
            let relation = &mut self.program.relations[index];
            if self.random.u32(..3) > 0 {
                relation.modes.fill_with(|| self.random.bool());
                relation.is_unit = relation.is_judgement() && self.random.u32(..3) == 0;
            }
        }
        (first..self.program.relations.len()).for_each(|relation| self.rules(relation));
    }

    /// A relation with a join, and perhaps another in the same recursion, which sees each value that a key takes.
    fn join_level(&mut self, level: usize) {
        let columns = [self.sorts(2), vec![Sort::Number]].concat();
        let lattice = self.declare(columns, level);
        let join = pick(&mut self.random, &[Operator::Min, Operator::Max, Operator::BitOr]);
        self.program.relations[lattice].join = Some(join);
        if self.random.bool() {
            let columns = self.sorts(2);
            let partner = self.declare(columns, level);
            self.rule(partner, Some(lattice));
            self.rule(lattice, Some(partner));
        }
        self.rules(lattice);
    }

    /// Relations that ask most of the judgements something.
    fn questions(&mut self, level: usize) {
        for asked in 0..self.program.relations.len() {
            if self.program.relations[asked].is_judgement() && self.random.u32(..4) > 0 {
                let question = self.declare(self.program.relations[asked].columns.clone(), level);
                let rule = Builder::new(&self.program, &mut self.random, level).question(asked);
                self.program.rules.push((question, rule));
            }
        }
    }
}
