use super::*;
use crate::picture::style::{Shape, Stroke};

const FILES: &str = "abstract sig Object {} one sig Dir extends Object { entry: Entry } one sig File extends Object {}
    one sig Entry { name: Name, object: Object } one sig Name {}
    fun contents: Dir -> Object { entry.object }
    fun leaves: set Object { Object - Dir }
    run show { some e: Entry | e.object = File }";

fn read(model: &str, text: &str) -> ThemeFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    ThemeFile::read(&Model::from_text(model).unwrap(), Some(file.path()))
}

fn themed(model: &str, rules: &str) -> Picture {
    let (theme, warning) =
        read(model, &format!("<alloy><view nodetheme='Martha'>{rules}</view></alloy>")).outcome.unwrap();
    assert_eq!(warning, None);
    picture_with(model, &Options { theme, ..Options::default() })
}

#[test]
fn a_theme_hides_labels_and_makes_attributes() {
    let rules = "<node visible='no'><type name='Name'/></node>
        <node label='Folder'><type name='Dir'/></node>
        <node label='chosen'><set name='$show_e' type='Entry'/></node>
        <node showlabel='no'><set name='$leaves' type='Object'/></node>
        <edge visible='no' attribute='yes'><relation name='name'><type name='Entry'/><type name='Name'/></relation></edge>
        <edge visible='no'><relation name='entry'><type name='Dir'/><type name='Entry'/></relation></edge>
        <edge visible='no'><relation name='object'><type name='Dir'/><type name='Object'/></relation></edge>
        <edge label='has'><relation name='$contents'><type name='Dir'/><type name='Object'/></relation></edge>";
    let expected = ["Dir → File has", "Entry [chosen; name: Name]", "Entry → File object", "File []", "Folder []"];
    assert_eq!(told(&themed(FILES, rules), 0), expected);
}

#[test]
fn a_look_is_inherited_and_a_set_overrides_it() {
    let rules = "<node color='Red' shape='House'><type name='Object'/></node>
        <node shape='Ellipse' style='Dotted'><set name='$leaves' type='Object'/></node>";
    let picture = themed(FILES, rules);
    let style = |name: &str| {
        let node = picture.scene.nodes.iter().find(|node| picture.named.names.of(node.atom) == name).unwrap();
        let style = node.looks[0].as_ref().unwrap().style;
        (style.hue, style.shape, style.stroke)
    };
    assert_eq!(style("Dir"), (Hue::Red, Shape::House, Stroke::Solid));
    assert_eq!(style("File"), (Hue::Red, Shape::Ellipse, Stroke::Dotted));
    assert_eq!(style("Name"), (Hue::Yellow, Shape::Box, Stroke::Solid));
}

#[test]
fn a_projection_makes_moments_and_sets() {
    let model =
        "one sig Key {} abstract sig Day { held: set Key } one sig Mon, Tue extends Day {} run { held = Tue->Key }";
    let picture = themed(
        model,
        "<projection><type name='Day'/></projection><node label='out'><set name='held' type='Key'/></node>",
    );
    assert_eq!(Vec::from_iter(picture.scene.moments.iter().map(|moment| &moment.name)), ["Mon", "Tue"]);
    assert_eq!([told(&picture, 0), told(&picture, 1)], [["Key []"], ["Key [+out]"]]);
}

#[test]
fn what_is_not_supported_is_said_once() {
    let text = "<alloy>\n<view fontsize='9'><edge constraint='no'/><edge constraint='no'/>\
        <projection><type name='Name'/><type name='Gone'/></projection></view></alloy>";
    let message = read(FILES, text).outcome.unwrap().1.unwrap().message;
    assert!(message.ends_with("passed over: `fontsize`, `constraint`, projection over `Name`"), "{message}");
}

#[test]
fn a_broken_theme_gets_an_error_with_its_place() {
    for (rest, words) in [
        ("<node color='Puce'/></view></alloy>", "`color` cannot be `Puce`"),
        ("<edge weight='much'/></view></alloy>", "`weight` is a number"),
        ("<node><type/></node></view></alloy>", "`<type>` needs a `name`"),
        ("<node></edge>", "not well-formed"),
        ("<node label='é&x;'/>", "not well-formed"),
        ("<node>", "`<node>` is never closed"),
    ] {
        let ThemeFile { sources, outcome } = read(FILES, &format!("\u{feff}<alloy>\n<view>\n{rest}"));
        let error = outcome.unwrap_err();
        assert!(error.message.contains(words), "{}", error.message);
        assert_eq!(sources.position(error.span.unwrap()).line, 3, "{rest}");
    }
    assert!(read(FILES, "sig A {}").outcome.unwrap_err().message.contains("not a theme"));
}

#[test]
fn exported_xml_has_the_analyzers_names_and_types() {
    let model = "sig A { f: set A } sig B extends A {}
        fun roots: set A { A - A.f }
        fact { some y: B | y in A }
        pred inner[k: A] { some z: A | z in k.f }
        pred p[a: A] { some w: A | inner[w] and some w: A | w != a }
        run p";
    let named = NamedInstance::of(&evidence(model), 0).unwrap();
    let xml = crate::inspect::xml(&named).unwrap();
    let skolems: Vec<&str> = xml.split("<skolem label=\"").skip(1).collect();
    let labels: Vec<&str> = skolems.iter().filter_map(|skolem| skolem.split('"').next()).collect();
    // As the Analyzer 6.2 writes them.
    assert_eq!(labels, ["$p_y", "$p_a", "$p_w", "$inner_z", "$p_w&apos;", "$this/roots"]);
    assert!(skolems[0].contains(&format!("<type ID=\"{}\"/>", named.model().sig_ids().last().unwrap().0)));
}
