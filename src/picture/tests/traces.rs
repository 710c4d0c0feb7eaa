use super::*;
use crate::picture::sequence::Event;

const POST: &str = "abstract sig Peer {} one sig Ann, Bob extends Peer {}
    abstract sig Letter { to, from: Peer, stamp: Int } one sig Note, Reply extends Letter {}
    var sig Sent in Letter {} var sig Told in Peer {}
    fact { to = Note->Bob + Reply->Ann and from = Note->Ann + Reply->Bob and Letter.stamp = 2 }
    pred send[p: Peer, l: Letter] { l.from = p and l not in Sent and Sent' = Sent + l and Told' = Told }
    pred read[l: Letter, p: Peer] { l.to = p and l in Sent and Sent' = Sent - l and Told' = Told + p }
    pred wait { Sent' = Sent and Told' = Told }
    fact { no Sent + Told and always (wait or some p: Peer, l: Letter | send[p, l] or read[l, p]) }
    run { send[Ann, Note]; read[Note, Bob]; send[Bob, Reply]; always wait } for 4 steps";

fn messages(picture: &Picture) -> Vec<String> {
    let diagram = picture.sequence.as_ref().unwrap();
    let told = |event: &Event| match event {
        Event::Message { from, to, text, is_received } => {
            Some(format!("{} to {}: {text}, {is_received}", diagram.actors[*from], diagram.actors[*to]))
        }
        _ => None,
    };
    diagram.events.iter().filter_map(told).collect()
}

#[test]
fn what_came_and_went_is_marked_for_one_moment() {
    let model = "var lone sig Guest {} one sig Room { var holds: lone Guest }
        run { no Guest; some holds; no Guest; always no Guest } for 4..4 steps";
    let picture = picture(model);
    assert_eq!(told(&picture, 1), ["+Guest0 []", "Room []", "Room → Guest0 +holds"]);
    assert_eq!(told(&picture, 2), ["Room []", "Room → Guest0 −holds", "−Guest0 []"]);
    assert_eq!([told(&picture, 0), told(&picture, 3)], [["Room []"], ["Room []"]]);
    assert!(picture.sequence.is_none());

    let graph = svg::Graph::new(&picture.scene).unwrap();
    let room =
        |moment: usize| geometry::texts(&graph.at(moment).document("")).into_iter().find(|text| text.0 == "Room");
    assert!(room(0).is_some() && (1..4).all(|moment| room(moment) == room(0)));
}

#[test]
fn the_table_has_a_column_for_each_variable_that_changes() {
    let posted = picture(&format!("var sig Still in Peer {{}} fact {{ always no Still }} {POST}"));
    let table = posted.table.unwrap();
    assert_eq!(table.variables, ["Sent", "Told"]);
    assert_eq!([0, 1].map(|column| text_of(&table.rows[2][column][0])), ["−Note", "+Bob"]);
    assert!(picture("sig A {} run { some A }").table.is_none());
}

#[test]
fn a_message_goes_from_whoever_sent_it_and_shows_its_fields() {
    let expected = [
        "Ann to Bob: Note {to: Bob, from: Ann, stamp: 2}, true",
        "Bob to Ann: Reply {to: Ann, from: Bob, stamp: 2}, false",
    ];
    let picture = picture(POST);
    assert_eq!(messages(&picture), expected);
    assert!(mermaid::sequence(picture.sequence.as_ref().unwrap()).contains("a1-->>a0: Reply {to: Ann"));
}

#[test]
fn what_is_put_in_anothers_field_is_a_message() {
    let model = "abstract sig Peer { var inbox: set Int } one sig Ann, Bob extends Peer {}
        pred ping[p: Peer] { inbox' = inbox + (Peer - p)->7 }
        pred clear[p: Peer] { inbox' = inbox - p->Int }
        fact { no inbox and always some p: Peer | ping[p] or clear[p] }
        run { ping[Bob]; always clear[Ann] } for 3 steps";
    assert_eq!(messages(&picture(model)), ["Bob to Ann: inbox: 7, true"]);
}

#[test]
fn a_counterexample_opens_where_it_goes_wrong() {
    let model = POST
        .replace("run { send[Ann, Note]; read[Note, Bob]; send[Bob, Reply]; always wait }", "check { always no Told }");
    let picture = picture(&model);
    let is_told = |moment: &usize| told(&picture, *moment).iter().any(|line| line.ends_with("! [+Told]"));
    assert_eq!((0..picture.scene.moments.len()).find(is_told), Some(picture.scene.opening));
}
