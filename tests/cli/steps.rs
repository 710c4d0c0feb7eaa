//! `assay step`, and walks as tests.

use serde_json::{Value, json};

use crate::pipelines::{assert_valid, read_json};
use crate::{Folder, assay, column, project};

const PRIMES: &str = "sig Lamp { twin: lone Lamp }
var sig Lit, Wired in Lamp {}
pred wire[l: Lamp] { l not in Wired and Wired' = Wired + l }
pred light[l: Lamp] { l in Wired and Lit' = Lit + l and Wired' = Wired }
pred wait { Lit' = Lit and Wired' = Wired }
pred behaviour { no Lit + Wired and always (wait or some l: Lamp | wire[l] or light[l]) }
check few { behaviour implies always lone Lit } for 2
";

const STATES: &str = "sig Lamp {}
sig State { lit, wired: set Lamp }
pred wire[s, t: State, l: Lamp] { l not in s.wired and t.wired = s.wired + l }
pred light[s, t: State, l: Lamp] { l in s.wired and t.lit = s.lit + l and t.wired = s.wired }
";

const TRACE: &str = "fact { no first.lit and no first.wired }
fact { all s: State - last | some l: Lamp | wire[s, s.next, l] or light[s, s.next, l] }
";

const COLUMN: &str = "open util/ordering[Time]
sig Time {}
sig Lamp {}
one sig House { lit, wired: Lamp -> Time }
pred wire[s, t: Time, l: Lamp] { l not in House.wired.s and House.wired.t = House.wired.s + l }
pred light[s, t: Time, l: Lamp] { l in House.wired.s and House.lit.t = House.lit.s + l and wired.t = wired.s }
fact { no lit.first and no wired.first }
fact { all s: Time - last | some l: Lamp | wire[s, s.next, l] or light[s, s.next, l] }
";

/// One machine in each idiom.
fn models() -> [String; 4] {
    let operations = format!("{STATES}pred dark[s: State] {{ no s.lit + s.wired }}\n");
    [PRIMES.to_owned(), format!("open util/ordering[State]\n{STATES}{TRACE}"), COLUMN.to_owned(), operations]
}

#[test]
fn calls_are_taken_as_they_are_listed() {
    let folder = Folder::with(&[("m.als", PRIMES)]);
    let first = folder.assay("step m.als --format json").json();
    assert_eq!(first["enabled"], json!(["wait", "wire[Lamp0]", "wire[Lamp1]"]));
    assert_eq!(json!([first["disabled"][0]["action"], first["disabled"][0]["line"]]), json!(["light", 4]));
    let run = folder.assay("step m.als --take wire[Lamp0]#2 --reach Lit=Lamp --watch #Lit --format json");
    assert_eq!((run.status, &run.json()["broken"], &run.json()["watched"]), (0, &json!(["few"]), &json!(["2"])));
    let explained = folder.assay("explain m.als --format json").json();
    assert_valid(read_json(project("docs/report.schema.json")), &[first, run.json(), explained]);
}

#[test]
fn a_call_that_cannot_be_taken_ends_the_walk_with_its_reason() {
    for model in models() {
        let folder = Folder::with(&[("m.als", &model)]);
        let run = folder.assay("step m.als --take wire[Lamp0] --take light[Lamp1] --take wire[Lamp1] --format json");
        let refusal = run.json()["refusal"].as_str().unwrap().to_owned();
        assert_eq!((run.status, &run.json()["taken"]), (1, &json!(["wire[Lamp0]"])), "{model}");
        assert!(refusal.starts_with("`light[Lamp1]` cannot be taken: `l in "), "{refusal}");
    }
}

#[test]
fn what_cannot_be_stepped_is_refused() {
    let folder = Folder::with(&[("still.als", "sig A {}"), ("m.als", PRIMES)]);
    folder.assay("step still.als").is_refused_with("no state machine");
    folder.assay("step m.als --reach Lit").is_refused_with("a formula is needed");
    folder.assay("step m.als --where Lit!=Lit").is_refused_with("no such first state");
    folder.assay("step m.als --from 99").is_refused_with("ends with state");
    let run = folder.assay("step m.als --take smash");
    assert!(run.status == 1 && run.out.contains("no such action; the machine has wait, wire, light"), "{}", run.out);
}

#[test]
fn a_walk_goes_on_from_a_state_of_the_story() {
    let story = assay("explain demo/lockers.als --format json").json();
    let walk = assay("step demo/lockers.als --from 2 --format json").json();
    let steps = &story["explanations"][0]["steps"];
    assert_eq!(walk["taken"], json!([steps[0]["actions"][0], steps[1]["actions"][0]]));
}

/// Each model with a walk's tests appended, and again with a guard that forbids the walk's last step.
fn with_walks(folder: &Folder) -> Vec<(String, [&'static str; 2])> {
    let mut files = Vec::new();
    for (index, model) in models().into_iter().enumerate() {
        folder.write("m.als", &model);
        let tests = folder.assay("step m.als --take wire[Lamp0]#2 --take light[Lamp0] --as-test forbidden").out;
        assert_eq!(tests.contains("    behaviour\n"), model.contains("behaviour"), "{tests}");
        let guarded = model.replace("{ l in ", "{ no Lamp - l and l in ");
        for (name, text, verdicts) in [("open", model, ["sat", "sat"]), ("guarded", guarded, ["sat", "unsat"])] {
            folder.write(&format!("{name}{index}.als"), text + &tests);
            files.push((format!("{name}{index}.als"), verdicts));
        }
    }
    files
}

fn last_two(tests: &Value) -> Vec<&str> {
    let verdicts = column(tests, "verdict");
    verdicts[verdicts.len() - 2..].to_vec()
}

#[test]
fn a_forbidden_step_is_a_test_that_a_guard_mends() {
    let folder = Folder::with(&[]);
    for (file, verdicts) in with_walks(&folder) {
        let run = folder.assay(&format!("test {file} --format json"));
        assert_eq!(
            (last_two(&run.json()["tests"]), run.err.as_str()),
            (verdicts.to_vec(), ""),
            "{}",
            folder.read(&file)
        );
    }
}

#[test]
#[ignore = "needs ASSAY_ORACLE"]
fn the_analyzer_gives_walks_the_same_verdicts_and_no_warning() {
    let folder = Folder::with(&[]);
    let files = with_walks(&folder);
    let paths: Vec<_> = files.iter().map(|(file, _)| folder.path(file)).collect();
    for (report, (file, verdicts)) in crate::analyzer::reports(&paths).iter().zip(files) {
        assert_eq!(last_two(&report["commands"]), verdicts, "{}", folder.read(&file));
        assert!(report["warnings"].as_array().is_none_or(Vec::is_empty), "{report}");
    }
}

#[test]
fn tests_of_one_name_show_their_scopes() {
    let model = "sig A {} assert few { lone A } check few for 1 check few for 2 but 3 Int expect 1 run {} for 2";
    let out = Folder::with(&[("m.als", model)]).assay("test m.als").out;
    let labels = ["check few for 1: ", "check few for 2 but 3 Int: ", "run run$3: "];
    assert!(labels.iter().all(|label| out.contains(label)), "{out}");
}

#[test]
fn a_check_that_passes_for_ten_steps_can_be_asked_about_any_number() {
    let model = "one sig C { var n: Int }\npred rise { C.n' = plus[C.n, 1] }\npred wait { n' = n }
        fact { C.n = 0 and always (rise or wait) }
        check low { always C.n < 12 } for 5 Int\ncheck natural { always C.n >= 0 } for 5 Int";
    let folder = Folder::with(&[("m.als", model)]);
    assert_eq!(folder.assay("test m.als").status, 0);
    let run = folder.assay("test m.als --unbounded");
    assert!(run.status == 1 && run.out.contains("natural: found no counterexample of any length"), "{}", run.out);
    let story = folder.assay("explain m.als --unbounded --format json").json();
    assert_eq!(story["explanations"][0]["culprits"][0]["state"], 12);
}

const JOBS: &str = "sig Job {}
var sig Running, Done in Job {}
pred begin[j: Job] { j not in Running + Done and Running' = Running + j and Done' = Done }
pred finish[j: Job] { j in Running and Running' = Running - j and Done' = Done + j }
pred wait { Running' = Running and Done' = Done }
fact { no Running + Done and always (wait or some j: Job | begin[j] or finish[j]) }
";

fn diagnosis(model: &str) -> Value {
    let report = Folder::with(&[("m.als", model)]).assay("locate m.als --format json").json();
    assert_valid(read_json(project("docs/report.schema.json")), std::slice::from_ref(&report));
    json!([report["diagnosis"]["kind"], report["diagnosis"]["line"]])
}

#[test]
fn missing_fairness_is_diagnosed_and_offered_as_a_fix() {
    let fair = "pred fair {\n  (eventually always some Job - Running - Done) implies always eventually some j: Job | begin[j]\n}\n";
    let beside = format!("{JOBS}{fair}check {{ fair implies eventually Done = Job }} for 2 but 6 steps");
    let alone = format!("{JOBS}check {{ always (some Running implies eventually some Done) }} for 2 but 6 steps");
    for model in [beside, alone] {
        assert_eq!(diagnosis(&model), json!(["fairness", 7]), "{model}");
        let report = Folder::with(&[("m.als", &model)]).assay("fix m.als --format json --budget 300").json();
        let diffs = column(&report["fixes"], "diff");
        assert!(
            diffs.iter().any(|diff| diff.contains("eventually always") && diff.contains("finish[j]")),
            "{diffs:#?}"
        );
    }
}

#[test]
fn running_out_of_atoms_and_a_step_that_refines_nothing_are_diagnosed() {
    let fair = "all j: Job | (eventually always j not in Running + Done) implies always eventually begin[j]";
    let endless =
        format!("{JOBS}check {{ ({fair}) implies always eventually (some j: Job | begin[j]) }} for 2 but 6 steps");
    assert_eq!(diagnosis(&endless), json!(["scope", 7]));
    let refines = format!(
        "{JOBS}pred complete[j: Job] {{\n  j not in Done\n  no Running\n  Done' = Done + j\n}}
        check {{ always (Done' = Done or some j: Job | complete[j]) }} for 2 but 6 steps"
    );
    assert_eq!(diagnosis(&refines), json!(["slip", 9]));
}
