use fastrand::Rng;

use super::*;
use crate::base::{InputRows, Node};

const RELATION: RelationId = RelationId(0);

fn spec(arity: usize, indexes: &[Columns]) -> TableSpec {
    TableSpec { relation: RELATION, role: Role::Facts, arity, is_set: true, indexes: indexes.to_vec(), dispatch: None }
}

fn number(number: usize) -> Value {
    Value::count(number)
}

fn node(index: u32) -> Value {
    Node(index).into()
}

/// A context, a node and a result. Each node has more contexts than fit in its place, and many keys have several rows.
fn random_row(rng: &mut Rng) -> Vec<Value> {
    vec![number(rng.usize(..5)), node(rng.u32(..40)), number(rng.usize(..4))]
}

fn rows_from(table: &Table, key: Columns, first: Option<Cursor>) -> Vec<u32> {
    std::iter::successors(first, |at| table.next(key, at.rest)).map(|at| at.row).collect()
}

/// The rows that have the same key as `probe`, through the index.
fn search(table: &Table, key: Columns, probe: &[Value]) -> Vec<u32> {
    rows_from(table, key, table.search(key, &Vec::from_iter(key_of(key, probe))))
}

/// The same by looking at every row.
fn scan(rows: &[Vec<Value>], key: Columns, probe: &[Value]) -> Vec<u32> {
    let agrees = |row: &[Value]| (0..probe.len()).all(|column| key >> column & 1 == 0 || row[column] == probe[column]);
    (0..rows.len() as u32).rev().filter(|&row| agrees(&rows[row as usize])).collect()
}

fn append(table: &mut Table, count: u32) {
    (table.len()..table.len() + count).for_each(|index| assert!(table.insert(&[node(index)])));
}

fn next_delta(table: &mut Table) -> Range<u32> {
    table.advance(&[]);
    table.delta.clone()
}

fn input(arity: usize, indexes: &[Columns], rows: &[Value], forms: &[Form]) -> Table {
    let own_forms = forms.iter().filter(|form| form.relation == RELATION).count() as u32;
    let rows = InputRows { values: rows.to_vec(), len: (rows.len() / arity) as u32, forms: own_forms };
    Table::of_input(&spec(arity, indexes), rows, &Arc::new(forms.to_vec()))
}

#[test]
fn a_set_agrees_with_a_scan_as_it_grows_and_after_it_is_cleared() {
    let mut rng = Rng::with_seed(1);
    for keys in [[0b011, 0b010, 0b101], [0b111, 0b001, 0b110], [0b100, 0b011, 0b111]] {
        let mut table = Table::new(&spec(3, &keys));
        for size in [800, 30, 400] {
            let mut model = Vec::new();
            for step in 0..size {
                let (row, probe) = (random_row(&mut rng), random_row(&mut rng));
                let is_new = !model.contains(&row);
                assert_eq!(table.insert(&row), is_new);
                model.extend(is_new.then_some(row));
                // The last index is first used half-way, so it is both built from old rows and added to.
                for &key in keys[..if step < size / 2 { 2 } else { 3 }].iter().chain(&[0]) {
                    assert_eq!(search(&table, key, &probe), scan(&model, key, &probe), "key {key:b}");
                }
            }
            assert!(table.rows().eq(&model));
            table.clear();
        }
    }
}

#[test]
fn a_table_that_is_no_set_keeps_repeats() {
    let mut table = Table::new(&TableSpec { is_set: false, ..spec(1, &[0b1]) });
    assert!(table.insert(&[node(3)]) && table.insert(&[node(3)]));
    assert_eq!(search(&table, 0b1, &[node(3)]), [1, 0]);
}

#[test]
fn a_set_without_columns_has_at_most_one_row() {
    let mut table = Table::new(&spec(0, &[]));
    assert_eq!([table.insert(&[]), table.insert(&[])], [true, false]);
    assert_eq!(table.len(), 1);
}

#[test]
fn only_rows_that_share_a_key_are_hashed_whole() {
    let mut table = Table::new(&spec(2, &[0b01]));
    (0..100).for_each(|index| assert!(table.insert(&[node(index), number(0)])));
    assert!(!table.insert(&[node(7), number(0)]));
    assert!(table.crowded.is_empty());
    assert!(table.insert(&[node(7), number(1)]));
    assert!(!table.insert(&[node(7), number(0)]), "a repeat of a row that is no longer the newest");
    assert_eq!(table.crowded.len(), 2);
}

#[test]
fn insert_if_unkeyed_returns_the_row_that_has_the_key() {
    let mut table = Table::new(&spec(2, &[0b01]));
    let rows = [[node(1), number(1)], [node(2), number(2)], [node(2), number(3)]];
    assert_eq!(rows.map(|row| table.insert_if_unkeyed(0b01, &row)), [None, None, Some(1)]);
    assert!(table.rows().eq(&rows[..2]));
}

#[test]
fn a_cursor_goes_on_through_the_old_rows_after_the_table_has_grown() {
    let mut table = Table::new(&spec(2, &[0b01]));
    (0..3).for_each(|value| assert!(table.insert(&[node(0), number(value)])));
    let cursor = table.search(0b01, &[node(0)]);
    (0..500).for_each(|index| assert!(table.insert(&[node(index), number(9)])));
    assert_eq!(rows_from(&table, 0b01, cursor), [2, 1, 0]);
}

#[test]
fn matching_agrees_with_a_scan_whichever_columns_are_given() {
    let (mut rng, mut table) = (Rng::with_seed(2), Table::new(&spec(3, &[0b011, 0b100])));
    let model: Vec<_> = (0..300).map(|_| random_row(&mut rng)).filter(|row| table.insert(row)).collect();
    for given in 0..8 {
        let probe = &model[rng.usize(..model.len())];
        let wanted = [0, 1, 2].map(|column| (given >> column & 1 == 1).then_some(probe[column]));
        let expected: Vec<_> = scan(&model, given, probe).into_iter().map(|row| table.row(row)).collect();
        assert_eq!(table.matching(&wanted), expected);
    }
}

#[test]
fn an_input_keeps_the_first_of_each_repeated_fact_whether_sorted_or_not() {
    let mut rng = Rng::with_seed(3);
    for round in 0..300 {
        let mut rows: Vec<_> = (0..rng.usize(1..30)).map(|_| [node(rng.u32(..4)), number(rng.usize(..30))]).collect();
        if round % 2 == 0 {
            rows.sort_by_key(|row| row[0].0);
        }
        let firsts = rows.iter().enumerate().filter(|&(at, row)| !rows[..at].contains(row));
        let model: Vec<_> = firsts.map(|(_, row)| row.to_vec()).collect();
        let table = input(2, &[0b01], rows.as_flattened(), &[]);
        assert!(table.rows().eq(&model), "{rows:?}");
        assert_eq!(search(&table, 0b01, &rows[0]), scan(&model, 0b01, &rows[0]));
    }
}

#[test]
fn a_table_of_forms_finds_a_node_without_an_index() {
    let forms = [(RELATION, 0), (RelationId(1), 0), (RELATION, 1)].map(|(relation, row)| Form { relation, row });
    let table = input(2, &[0b01, 0b11], &[node(0), number(5), node(2), number(6)], &forms);
    assert!(table.others.is_empty());
    assert_eq!(search(&table, 0b01, &[node(2)]), [1]);
    assert_eq!(search(&table, 0b11, &[node(2), number(6)]), [1]);
    assert_eq!(search(&table, 0b11, &[node(2), number(5)]), [0; 0]);
    assert_eq!(search(&table, 0b01, &[node(1)]), [0; 0], "that node has another form");
}

#[test]
fn each_row_is_in_one_delta_unless_it_is_skipped_or_rewound() {
    let mut table = Table::new(&spec(1, &[0b1]));
    append(&mut table, 3);
    assert_eq!(next_delta(&mut table), 0..3);
    append(&mut table, 2);
    assert_eq!(next_delta(&mut table), 3..5);
    append(&mut table, 1);
    table.skip_to_end();
    assert_eq!(table.advance(&[]), DeltaSummary::NONE);
    table.rewind();
    assert_eq!(next_delta(&mut table), 0..6);
}

#[test]
fn deferred_rows_enter_a_delta_only_once_released() {
    let mut table = Table::new(&TableSpec { role: Role::Deferred, ..spec(1, &[0b1]) });
    append(&mut table, 3);
    assert!(!table.has_rows_due() && next_delta(&mut table).is_empty());
    assert!(table.release());
    append(&mut table, 2);
    assert_eq!(next_delta(&mut table), 0..3);
    table.clear();
    append(&mut table, 1);
    assert!(!table.has_rows_due());
}

#[test]
fn a_slice_of_goals_and_its_sub_goals_come_before_the_next_slice() {
    let mut table = Table::new(&TableSpec { role: Role::Goals, ..spec(1, &[0b1]) });
    append(&mut table, 5000);
    assert_eq!(next_delta(&mut table), 0..1024);
    append(&mut table, 10);
    assert_eq!(next_delta(&mut table), 5000..5010);
    assert!(next_delta(&mut table).is_empty());
    assert!(table.release());
    assert_eq!(next_delta(&mut table), 1024..2048);
    assert!(table.release());
    assert_eq!(next_delta(&mut table), 2048..5000, "what is left is too little to be cut again");
    assert!(!table.release());
}

#[test]
fn the_rows_of_a_form_are_those_of_this_delta_and_no_earlier_one() {
    let mut rng = Rng::with_seed(4);
    // Form 4 is rare, so some deltas lack it. The goals are sliced, so a delta may lie before the previous one.
    let mut random_form = || RelationId(if rng.u32(..2000) == 0 { 4 } else { rng.u32(..4) });
    let forms: Vec<_> = (0..9000).map(|row| Form { relation: random_form(), row }).collect();
    let mut table = Table::new(&TableSpec { role: Role::Goals, dispatch: Some(0), ..spec(1, &[0b1]) });
    let mut total = 0;
    for count in [2, 8000, 3, 0, 1, 0, 40, 0, 0, 0, 0] {
        append(&mut table, count);
        table.release();
        let summary = table.advance(&forms);
        for form in (0..6).map(RelationId) {
            let found =
                Vec::from_iter(std::iter::successors(table.first_new(Some(form)), |&at| table.next_new(at, true)));
            assert_eq!(found, Vec::from_iter(table.delta.clone().filter(|&row| forms[row as usize].relation == form)));
            assert_eq!(summary.has(DeltaSummary::of_form(form)), !found.is_empty());
            total += found.len();
        }
    }
    assert_eq!(total, table.len() as usize);
}

#[test]
fn pending_answers_are_all_those_of_a_key_or_only_those_in_the_delta() {
    let mut table = Table::new(&spec(2, &[0b01]));
    for round in [[(0, 0), (1, 0), (0, 1)], [(0, 2), (1, 1), (0, 3)]] {
        round.into_iter().for_each(|(goal, answer)| assert!(table.insert(&[node(goal), number(answer)])));
        table.advance(&[]);
    }
    let pending = |answers| rows_from(&table, 0b01, Some(table.first_pending(0b01, answers)));
    assert_eq!(pending(PendingAnswers::all_up_to(5)), [5, 3, 2, 0]);
    assert_eq!(pending(PendingAnswers::new_up_to(5)), [5, 3]);
    let mut superseded = Vec::new();
    table.mark_superseded(0b01, table.delta.clone(), &mut superseded);
    assert_eq!(superseded, [true, false, false]);
}
