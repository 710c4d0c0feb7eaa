//! What becomes a box, an arrow or a line of text, and what stands out.

use super::*;

#[test]
fn values_and_sets_are_written_in_boxes_and_what_is_unconnected_is_only_named() {
    let model = "open util/boolean
        enum Size { Small, Large }
        one sig Van { size: Size, wheels: Int, full: Bool, plate: String, carries: Crate }
        one sig Crate, Spare {}
        sig Fragile in Crate {}
        fun Carried: set Crate { Van.carries }
        run { Van.size = Large and Van.wheels = 4 and Van.full = True and Van.plate = \"X\" and some Fragile }";
    let expected = [
        "Crate [Fragile, Carried]",
        "Van [size: Large; wheels: 4; full: boolean/True; plate: \"X\"]",
        "Van → Crate carries",
        "unconnected: Spare",
    ];
    assert_eq!(told(&picture(model), 0), expected);
}

#[test]
fn longer_tuples_are_labelled_and_opposite_arrows_are_one() {
    let model = "abstract sig P { knows: set P, owes: P -> Int, queue: seq P }
        one sig A, B extends P {}
        one sig Book { entry: P -> P }
        run { knows = A->B + B->A and owes = A->A->3 + A->A->4 and queue = B->0->B and entry = Book->B->B }";
    let expected = ["A []", "A ↔ B knows", "A ↺ owes: 3, 4", "B []", "B ↺ queue[0], entry", "unconnected: Book"];
    assert_eq!(told(&picture(model), 0), expected);
}

#[test]
fn an_ordering_is_a_position_or_else_a_note() {
    let model = "open util/ordering[Floor] as f open util/ordering[Rank]
        sig Rank {} sig Floor { rank: Rank, below: lone Floor }
        run { Floor.rank in Rank - Rank.next and below = ~(f/next) } for 3 Floor, 2 Rank";
    let picture = picture(model);
    let all = told(&picture, 0);
    assert!(
        all.contains(&"Floor0 → Floor1 next".to_owned()) && all.contains(&"in order: Rank0, Rank1".to_owned()),
        "{all:?}"
    );
    let graph = cells::Graph::new(&picture.scene).unwrap();
    let mut floors: Vec<_> = picture.scene.nodes.iter().zip(&graph.frames).collect();
    floors.sort_by_key(|(_, frame)| frame.first.0);
    let names: Vec<String> = floors.iter().map(|(node, _)| picture.named.names.of(node.atom)).collect();
    assert_eq!(names, ["Floor0", "Floor1", "Floor2"]);
}

#[test]
fn atoms_that_are_only_pointed_at_become_values_in_a_crowd() {
    let boxes = |count: usize| {
        let model = format!("sig Name {{}} sig P {{ a, b, c: Name }} run {{}} for exactly {count} P, exactly 1 Name");
        picture(&model).scene.nodes.len() - count
    };
    assert_eq!([boxes(2), boxes(6)], [1, 0]);
}

#[test]
fn the_path_that_refutes_an_assertion_stands_out_and_nothing_else() {
    let model = "abstract sig N { link, other: set N } one sig A, B, C, D extends N {}
        fact { link = A->B + B->C + C->A + C->D and other = D->B }
        pred reaches[from: set N, to: N] { let far = from.*link | to in far }
        check { not reaches[A.link, A] }";
    let all = told(&picture(model), 0);
    let marked: Vec<&String> = all.iter().filter(|line| line.contains('!')).collect();
    assert_eq!(marked, ["A → B link!", "B → C link!", "C → A link!"]);

    let witnessed = told(&picture(&model.replace("not reaches[A.link, A]", "all n: N | some n.link")), 0);
    assert_eq!(Vec::from_iter(witnessed.iter().filter(|line| line.contains('!'))), ["D! [$n]"]);
    assert!(!picture(&model.replace("check { not", "run {")).scene.has_emphasis());
}

#[test]
fn emphasis_is_plain_input_and_keeps_an_atom_in_the_picture() {
    let named = Arc::new(NamedInstance::of(&evidence("one sig A { f: B } one sig B, C {} run {}"), 0).unwrap());
    let emphasis = Emphasis { atoms: named.atoms.keys().copied().skip(2).collect(), ..Emphasis::default() };
    let picture = Picture::of(named, &Options::default(), &emphasis, &Budget::default().start()).unwrap();
    assert_eq!(told(&picture, 0), ["A []", "A → B f", "B []", "C! []"]);
}

#[test]
fn hiding_a_signature_takes_its_kinds_and_its_arrows_too() {
    let model = "one sig A { f: B, g: A } sig B {} one sig C extends B {} run { B = C }";
    let hiding = |name: &str| told(&picture_with(model, &Options { hidden: [name.to_owned()].into(), theme: None }), 0);
    assert_eq!(hiding("B"), ["A []", "A ↺ g"]);
    assert_eq!(hiding("g"), ["A []", "A → C f", "C []"]);
    assert!(Options::default().toggle_hidden(&Model::from_text(model).unwrap(), "h").is_err());
}

#[test]
fn an_instance_that_is_too_large_gets_a_reason_and_tables() {
    let picture = picture("sig A { f: set A } run { f = A->A - iden } for exactly 30 A");
    let (drawn, too_large) = svg::whole(&picture);
    assert!(too_large.unwrap().0.contains("30 boxes and 435 arrows"));
    assert!(drawn.contains("too large to draw") && drawn.contains("A29"));
    assert!(mermaid::flowchart(&picture.scene, 0).is_none());
}

#[test]
fn a_users_text_stays_text_in_every_format() {
    let nasty = "</text></script><b onx='1'>&amp; ``` | @all ]] %%; \u{1b}[0m";
    let model = format!(
        "// {nasty}\none sig A {{ var s: lone String }} check {{ no A.s implies always A.s != \"{}\" }}",
        nasty.replace('\u{1b}', "")
    );
    let evidence = evidence(&model);
    let chapter = Chapter::of_test(&evidence, 0, None, &Options::default(), &Budget::default()).unwrap();
    let (drawn, _) = svg::whole(chapter.picture.as_ref().unwrap());
    assert!(geometry::texts(&drawn).iter().any(|text| text.0.contains("</text></script><b onx='1'>&amp;")));

    let report = Report::new(&evidence, vec![chapter]);
    let page = page::write(&report);
    assert_eq!(page.matches("</script>").count(), 1);
    assert!(!page.contains("<b onx") && !page.contains('\u{1b}'));

    let markdown = markdown::write(&report);
    assert!(markdown.contains("\n````text\n") && markdown.contains("``` \\| @all"), "{markdown}");
    let (_, chart) = markdown.split_once("```mermaid\n").unwrap();
    let (chart, _) = chart.split_once("\n```").unwrap();
    assert!(chart.contains("#60;/text#62;") && !chart.contains(['%', '`', '@', '&', '\'']), "{chart}");
}
