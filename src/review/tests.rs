use super::*;
use crate::logic::Instance;
use crate::source::FileId;
use crate::suite::{Results, Settings};

const SCHOOL: &str = "sig Dept { courses: set Course }\nsig Course { prereq: set Course, dept: one Dept }\n";

fn results(text: &str) -> Results {
    let suite = Suite::new(Arc::new(Model::from_text(text).unwrap()), Settings::default());
    Results::of(Arc::new(suite), &Budget::default()).unwrap()
}

fn surprises(text: &str) -> Vec<Surprise> {
    review(&results(text).suite, usize::MAX - 1, &Budget::default()).unwrap().surprises
}

fn messages(text: &str) -> Vec<String> {
    surprises(text).iter().map(Surprise::message).collect()
}

#[track_caller]
fn find(text: &str, message: &str) -> Surprise {
    let found = surprises(text).into_iter().find(|surprise| surprise.message() == message);
    found.unwrap_or_else(|| panic!("{:#?}", messages(text)))
}

#[test]
fn every_surprise_can_happen_and_its_edit_rules_it_out() {
    let text = format!(
        "{SCHOOL}sig Room {{ seats: Int, host: lone Dept }}\npred small[r: Room] {{ r.seats < 3 }}\nrun {{}} for 3\n"
    );
    let before = results(&text);
    let found = surprises(&text);
    assert!(found.len() > 10, "{}", found.len());
    for surprise in found {
        let run = format!("run {{ {} }} for 3", surprise.formula);
        assert_eq!(results(&format!("{text}{run}")).passes(1), Some(true), "{run}");
        let edit = surprise.forbidding_edit(&before.suite.model);
        let edited = before.suite.model.sources.edited_text(FileId(0), &[edit]).unwrap();
        let after = results(&format!("{edited}{run}"));
        assert_eq!((after.passes(0), after.passes(1)), (Some(true), Some(false)), "{edited}{run}");
        assert!(after.suite.model.warnings().is_empty(), "{edited}");
    }
}

#[test]
fn only_the_strongest_of_those_that_overlap_is_listed() {
    let open = messages(&format!("{SCHOOL}run {{}}"));
    assert!(open.contains(&"A Course can be its own prereq".to_owned()), "{open:#?}");
    assert!(!open.iter().any(|message| message.contains("reach itself")), "{open:#?}");
    find(&format!("{SCHOOL}fact {{ no prereq & iden }} run {{}}"), "A Course can reach itself through prereq");
}

#[test]
fn what_is_enforced_or_plainly_meant_is_no_surprise() {
    let closed = messages(&format!("{SCHOOL}fact {{ no ^prereq & iden and courses = ~dept }} run {{}}"));
    // With no cycle, `prereq` is one-way wherever it has a tuple.
    for words in ["own prereq", "reach itself", "leaves it out"] {
        assert!(closed.iter().all(|message| !message.contains(words)), "{closed:#?}");
    }
}

#[test]
fn the_instance_is_the_smallest_even_in_a_large_scope() {
    let surprise =
        find("sig Email {} sig Account { email: one Email } run {} for 20", "Two Accounts can have the same email");
    let state = &surprise.scenario.instance.states[0];
    assert_eq!(state.sigs.iter().skip(SigId::NONE.index() + 1).map(Vec::len).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn a_model_that_needs_many_atoms_gets_them() {
    find("sig A { r: lone A } fact { #A = 7 } run {} for 12", "An A can be its own r");
    let none = review(&results("sig A {} fact { some A - A } run {}").suite, 10, &Budget::default()).unwrap();
    assert!(none.test.is_none() && none.caveats()[0].contains("nothing to review"));
}

#[test]
fn a_surprise_that_is_kept_as_a_test_is_not_listed_again() {
    let text = format!("{SCHOOL}run {{}}\n");
    let surprise = find(&text, "A Course can be its own prereq");
    for is_allowed in [true, false] {
        let later = messages(&format!("{text}{}", surprise.script.test("kept", is_allowed)));
        assert!(
            later.iter().all(|message| !message.contains("be its own prereq") && !message.contains("reach itself")),
            "{later:#?}"
        );
    }
}

#[test]
fn forbidding_prefers_a_multiplicity_and_tells_what_it_takes_away() {
    let text = "sig A { r: lone A }\nrun lonely { some a: A | no a.r }";
    let before = results(text);
    let prohibition = forbid(&before, &find(text, "An A can have no r"), &Budget::default()).unwrap().unwrap();
    assert!(before.suite.model.sources.edited_text(FileId(0), &prohibition.edits).unwrap().contains("r: one A"));
    assert_eq!(prohibition.consequences()[0], "With it, `lonely` fails.");
}

#[test]
fn a_step_can_change_a_relation_unasked_get_stuck_or_undo() {
    let text = "sig A {} var sig Seen, Open in A {}
        pred see[a: A] { a not in Seen and Seen' = Seen + a }
        pred focus[a: A] { a not in Open and Open' = Open + a and Seen' = a }
        pred wait { Seen' = Seen and Open' = Open }
        fact { no Seen + Open and always (wait or some a: A | see[a] or focus[a]) }
        run {} for 2 but 5 steps";
    let unasked = find(text, "see can change Open, though it does not say to");
    assert!(unasked.forbidding_edit(&results(text).suite.model).replacement.contains("and Open' = Open"));
    find(text, "focus can change Seen so that it loses something, though the other actions only add to it");
    find(text, "The system can reach a state in which no action that changes anything is enabled");
    assert!(messages(text).iter().all(|message| !message.starts_with("wait")));
}

#[test]
fn a_check_that_a_fact_restates_is_among_the_findings() {
    let found =
        findings(&results("sig A {} sig B {} fact { lone A } fact { no B } check { lone A }"), &Budget::default())
            .unwrap();
    assert_eq!(Vec::from_iter(found.defects.iter().map(|defect| defect.kind)), ["always-empty", "restated"]);
}

#[test]
fn each_further_instance_has_another_shape() {
    let results = results("sig N { link: set N } run {} for 3");
    let first = results.instance(0).unwrap();
    let mut variety = Variety::after(&results.suite, 0, first);
    let mut found: Vec<Instance> = Vec::new();
    while let Some(instance) = variety.next(&Budget::default().start()).unwrap() {
        found.push(instance);
    }
    // There are 117 instances, up to the names of their atoms.
    assert!((5..60).contains(&found.len()), "{}", found.len());
    let tuples = |instance: &Instance| instance.states[0].fields.iter().map(Vec::len).sum::<usize>();
    assert!(tuples(&found[0]).abs_diff(tuples(first)) > 1);
}

#[test]
fn an_example_is_unwanted_if_the_omitted_line_rules_it_out() {
    let whole = results("sig N { link: lone N } fact { no ^link & iden } run {}");
    let examples = examples(&whole.suite, &Budget::default()).unwrap();
    let label = |kind: &str| examples.iter().find(|example| example.kind == kind).map(|example| example.is_unwanted);
    assert_eq!([label("self-loop"), label("cycle"), label("shared")], [Some(true), Some(true), Some(false)]);
}
