//! A row for each moment, and a column for each variable that changes.

use super::relations::Series;
use super::scene::Moment;
use super::words::{Change, Line, Word, listed};
use crate::inspect::NamedInstance;
use crate::logic::Tuple;
use crate::model::Relation;

const CELL_COLUMNS: usize = 26;

pub struct StateTable {
    pub variables: Vec<String>,
    /// For each moment, the lines of each variable's value.
    pub rows: Vec<Vec<Vec<Line>>>,
}

impl StateTable {
    pub fn of(named: &NamedInstance, relations: &[Series], moments: &[Moment]) -> Option<StateTable> {
        let model = named.model();
        // The other signatures that change are among the relations, as sets.
        let tops = named.sigs().filter(|&sig| model[sig].var && model[sig].is_top_level()).map(|sig| {
            let relation = Relation::Sig(sig);
            let values = named.projection.moments.iter().map(|state| state.tuples(relation).into_iter().collect());
            let name = model.sig_name(sig);
            Series { name, relation: Some(relation), cut: None, values: values.collect(), settings: Default::default() }
        });
        let tops: Vec<Series> = tops.collect();
        let columns: Vec<&Series> = tops.iter().chain(relations).filter(|series| series.changes()).collect();
        let row = |(now, moment): (usize, &Moment)| {
            columns.iter().map(|series| cell(named, series, moment.before, now)).collect()
        };
        let rows = moments.iter().enumerate().map(row).collect();
        let variables = columns.iter().map(|series| Word::plain(&series.name).text).collect();
        (!columns.is_empty()).then_some(StateTable { variables, rows })
    }
}

/// A relation has a list for each of its first atoms.
fn cell(named: &NamedInstance, series: &Series, before: usize, now: usize) -> Vec<Line> {
    let owner = |tuple: &Tuple| (tuple.len() > 1).then(|| tuple[0]);
    let mut tuples: Vec<(&Tuple, Change)> = series.compared(before, now).collect();
    tuples.sort_by_key(|(tuple, change)| (owner(tuple), *change != Change::Went));
    let list = |group: &[(&Tuple, Change)]| {
        let heading = owner(group[0].0).map(|atom| named.names.of(atom));
        let skipped = usize::from(heading.is_some());
        let words = group.iter().map(|(tuple, change)| Word::new(&named.tuple(&tuple[skipped..]), *change, false));
        listed(heading.as_deref(), words.collect(), CELL_COLUMNS)
    };
    tuples.chunk_by(|a, b| owner(a.0) == owner(b.0)).flat_map(list).collect()
}
