use super::{Clause, Language, Observations, Row, Vocabulary};
use crate::logic::Clock;
use crate::model::Model;
use crate::syntax::render_in_words;

const MODEL: &str = "sig Node { var seen: set Node } var sig Up, Down in Node {} one sig Bell { var rung: lone Node }
    pred quiet { no Up }";

fn vocabulary(model: &Model, variables: usize) -> Vocabulary {
    let place = model.body_of(model.funcs.iter().find(|func| func.name == "quiet").unwrap().node);
    let language = Language::new(model, None, place, &[], &[model.paragraph_of(place)]);
    language.vocabulary(&language.prefixes(variables)[0])
}

/// The clause that forbids literals, given by their text, to have these truths together.
fn written(variables: usize, forbidden: &[(&str, bool)]) -> String {
    let model = &Model::from_text(MODEL).unwrap();
    let vocabulary = vocabulary(model, variables);
    let text = |draft| render_in_words(&model.ast, &model.sources, draft);
    let texts = Vec::from_iter(vocabulary.literals.iter().map(|literal| text(&literal.draft)));
    assert!(!texts.contains(&"quiet".to_owned()), "an invariant may not call itself");
    let place =
        |wanted: &str| texts.iter().position(|own| own == wanted).unwrap_or_else(|| panic!("{wanted}: {texts:?}"));
    let clause = Clause { forbidden: forbidden.iter().map(|&(own, truth)| (place(own), truth)).collect(), cost: 0 };
    render_in_words(&model.ast, &model.sources, &vocabulary.write(&clause))
}

#[test]
fn clauses_are_written_as_an_author_would() {
    assert_eq!(written(0, &[("some Up", true), ("some Down", true)]), "some Up implies no Down");
    assert_eq!(written(1, &[("n in Up", true), ("n in Down", true)]), "no Up & Down");
    assert_eq!(
        written(1, &[("n in Up", true), ("some Bell.rung", true), ("n in Down", false)]),
        "some Bell.rung implies Up in Down"
    );
    assert_eq!(written(1, &[("n in Up", true), ("some n.seen", false)]), "all n: Up | some n.seen");
    assert_eq!(
        written(2, &[("n in n2.seen", true), ("n2 in n.seen", true)]),
        "all disj n, n2: Node | n in n2.seen implies n2 not in n.seen"
    );
}

#[test]
fn the_clause_that_is_found_is_the_cheapest_that_fits() {
    let mut vocabulary = vocabulary(&Model::from_text(MODEL).unwrap(), 0);
    vocabulary.literals.truncate(10);
    let row = |bits: u16| Row::of((0..10).map(|literal| bits >> literal & 1 == 1));
    let cost = |set: u16| {
        (0..10).filter(|literal| set >> literal & 1 == 1).map(|it| vocabulary.literals[it].cost).sum::<usize>()
    };
    let mut found = 0;
    for seed in 0..100 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let observed = Vec::from_iter((0..random.usize(1..60)).map(|_| random.u16(..1024)));
        let case = random.u16(..1024);
        let fits = |&set: &u16| set.count_ones() <= 3 && observed.iter().all(|own| (own ^ case) & set != 0);
        let mut observations = Observations::default();
        observations.extend(observed.iter().copied().map(row));
        let clause = observations.clause_against(row(case), &vocabulary, 3, usize::MAX, &Clock::default());
        assert_eq!(clause.as_ref().map(|clause| clause.cost), (1..1024).filter(fits).map(cost).min(), "seed {seed}");
        if let Some(clause) = clause {
            assert!(fits(&clause.forbidden.iter().map(|(literal, _)| 1 << literal).sum()), "seed {seed}");
            found += 1;
        }
    }
    assert!((20..95).contains(&found), "{found}");
}
