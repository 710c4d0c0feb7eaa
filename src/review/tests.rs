use super::*;
use crate::logic::Instance;
use crate::model::SigId;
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
    for words in ["own prereq", "reach itself", "does not include", "is not that"] {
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
    assert_eq!(prohibition.summary(), "then `lonely` fails");
    let kinds = "sig U {} sig S, T extends U {} run {}";
    let edit = find(kinds, "A U can be neither an S nor a T").forbidding_edit(&results(kinds).suite.model);
    assert!(edit.replacement.contains("abstract"), "{edit:?}");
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
    find(text, "focus can remove something from Seen, though the other actions only add to it");
    find(text, "The system can get stuck, with no action enabled that changes anything");
    assert!(messages(text).iter().all(|message| !message.starts_with("wait")));
    assert_eq!(surprises(text)[0].kind(), "unasked");
}

#[test]
fn so_can_a_step_between_ordered_states() {
    let model = |guard: &str, update: &str| {
        format!(
            "open util/ordering[S] sig A {{}} sig S {{ seen: set A }}
            pred see[s, t: S, a: A] {{ a not in s.seen and t.seen = s.seen + a }}
            pred focus[s, t: S, a: A] {{ {guard} and t.seen = {update} }}
            fact {{ some A and no first.seen }}
            fact {{ all s: S - last | let t = s.next | some a: A | see[s, t, a] or focus[s, t, a] }} run {{}} for 3"
        )
    };
    let kinds = |text: String| Vec::from_iter(surprises(&text).iter().map(Surprise::kind).take(2));
    assert_eq!(kinds(model("a not in s.seen", "a")), ["undone", "stuck"]);
    let sound = kinds(model("a in s.seen", "s.seen + a"));
    assert!(!sound.contains(&"undone") && !sound.contains(&"stuck"), "{sound:?}");
}

#[test]
fn each_family_of_shapes_is_put_into_words() {
    let cases = [
        ("sig U {} sig S, T extends U {}", "A U can be neither an S nor a T"),
        ("sig Pay {} sig Card, Cash in Pay {}", "A Pay can be in both Card and Cash"),
        ("sig P {} sig Bus { riders: set P, seats: Int } { seats > 0 }", "A Bus can have more riders than its seats"),
        ("sig Stay { from, to: Int }", "A Stay can have a from greater than its to"),
        ("sig Room, Slot {} sig Talk { room: Room, slot: Slot }", "Two Talks can have the same room and the same slot"),
        (
            "sig Key {} sig Door { lock: Key } sig Safe { code: Key }",
            "A Key can be unused: in neither Door.lock nor Safe.code",
        ),
        ("sig Addr {} sig Name { to: set Addr + Name }", "A Name can be its own to"),
        (
            "sig Dir { parent: lone Dir } one sig Root extends Dir {} fact { no ^parent & iden }",
            "Root can have a parent",
        ),
        (
            "sig Course { takers: set Student } sig Student {} sig Grade { course: Course, student: Student }",
            "A Grade can have a student that is not in its course.takers",
        ),
        (
            "sig Cup {} sig Gold, Silver, Bronze extends Cup {} fact { #Gold != 2 }",
            "What line 1 says of Gold can be false of Silver",
        ),
        (
            "open util/ordering[S] sig S { on: set S } pred init[s: S] { no s.on }",
            "init, which no fact calls, can be false of the first S",
        ),
    ];
    for (text, message) in cases {
        find(&format!("{text} run {{}}"), message);
    }
}

#[test]
fn no_two_surprises_have_one_instance() {
    let found = surprises("sig Node { link: lone Node } run {}");
    assert!(found.iter().enumerate().all(|(index, own)| found[..index].iter().all(|other| other.rows != own.rows)));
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
    let examples = omissions(&whole.suite, &Budget::default()).unwrap().remove(0).surprises;
    let label = |kind: &str| examples.iter().find(|example| example.kind == kind).map(|example| example.is_unwanted);
    assert_eq!([label("NoSelfLoop"), label("NoCycle"), label("Unshared")], [Some(true), Some(true), Some(false)]);
}
