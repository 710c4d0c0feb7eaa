//! Writes XML in which a user's text stays text.

use std::io;

use quick_xml::Writer;
use quick_xml::events::BytesText;
use quick_xml::events::attributes::Attribute;

use super::printable;

pub type Xml = Writer<Vec<u8>>;

pub fn document(content: impl FnOnce(&mut Xml) -> io::Result<()>) -> io::Result<String> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    content(&mut xml)?;
    String::from_utf8(xml.into_inner()).map(|text| text + "\n").map_err(io::Error::other)
}

pub fn element(
    xml: &mut Xml,
    name: &str,
    attributes: &[(&str, String)],
    content: impl FnOnce(&mut Xml) -> io::Result<()>,
) -> io::Result<()> {
    let attributes = attributes.iter().map(|(name, value)| attribute(name, value));
    xml.create_element(name).with_attributes(attributes).write_inner_content(content).map(drop)
}

pub fn leaf(xml: &mut Xml, name: &str, key: &str, value: &str) -> io::Result<()> {
    xml.create_element(name).with_attribute(attribute(key, value)).write_empty().map(drop)
}

pub fn text(xml: &mut Xml, text: &str) -> io::Result<()> {
    xml.write_event(quick_xml::events::Event::Text(BytesText::new(&legal(text))))
}

/// XML cannot hold some characters, even escaped.
fn legal(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// Line ends and tabs are escaped, or a reader would turn them into spaces.
fn attribute<'a>(name: &'a str, value: &str) -> Attribute<'a> {
    let text = quick_xml::escape::escape(legal(value)).replace('\n', "&#10;").replace('\t', "&#9;");
    Attribute { key: quick_xml::name::QName(name), value: text.into() }
}
