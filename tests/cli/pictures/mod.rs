//! Pictures, pages and themes from the command line.

#[cfg(unix)]
mod chromium;

use serde_json::json;

use crate::{Folder, assay_in};

/// `cut` leaves the lamp lit.
const LAMPS: &str = "sig Lamp {} var sig Lit, Wired in Lamp {} // </script><img src=x onerror=alert(1)>
pred wire[l: Lamp] { l not in Wired and Wired' = Wired + l and Lit' = Lit }
pred light[l: Lamp] { l in Wired and Lit' = Lit + l and Wired' = Wired }
pred cut[l: Lamp] { l in Wired and Wired' = Wired - l and Lit' = Lit }
fact { no Lit + Wired and always some l: Lamp | wire[l] or light[l] or cut[l] }
check safe { always Lit in Wired } for exactly 2 Lamp, 5 steps
";

#[test]
fn each_format_has_the_failure_and_keeps_the_exit_status() {
    let folder = Folder::with(&[("m.als", LAMPS)]);
    for (arguments, start, part) in [
        ("instance m.als --format svg", "<svg xmlns", "state 3: cut[Lamp"),
        ("instance m.als --format picture", "Instance that refutes safe:", "−Wired"),
        ("instance m.als --format html", "<!DOCTYPE html>", "Instance that refutes safe"),
        ("explain m.als --format html", "<!DOCTYPE html>", "<h2>Suspects</h2>"),
        ("explain m.als --format html", "<!DOCTYPE html>", "<p class=\"cause\">Diagnosis ("),
        ("explain m.als --format markdown", "## `m.als`", "\n> Diagnosis ("),
        ("explain m.als --format markdown", "## `m.als`: 1 of 1 test failing", "```mermaid\nsequenceDiagram"),
    ] {
        let run = folder.assay(arguments);
        assert!(
            run.status == 1 && run.out.starts_with(start) && run.out.contains(part),
            "{arguments}: {}{}",
            run.out,
            run.err
        );
    }
    assert!(!folder.assay("instance m.als --format picture --hide Wired").out.contains("−Wired"));
    folder.assay("instance m.als --format svg --hide Wire").is_refused_with("no signature, field or function `Wire`");
}

#[test]
fn the_theme_beside_the_model_is_used_unless_another_is_named() {
    let theme =
        |label: &str| format!("<alloy><view fontsize='9'>\n<node {label}><type name='Lamp'/></node></view></alloy>");
    let folder =
        Folder::with(&[("m.als", LAMPS), ("m.thm", &theme("label='Bulb'")), ("bad.thm", &theme("shape='Blob'"))]);
    let run = folder.assay("instance m.als --format svg");
    assert!(run.out.contains(">Bulb0<") && run.err.matches("not supported").count() == 1, "{}", run.err);
    folder.assay("explain m.als --format html --thm bad.thm").is_refused_with("bad.thm:2:1");
    folder.assay("instance m.als --format svg --thm gone.thm").is_refused_with("no such file");
    folder.write("m.thm", "<alloy");
    assert_eq!(folder.assay("instance m.als").status, 1, "tables need no theme");
}

#[test]
#[ignore = "needs ASSAY_CORPUS"]
fn every_theme_of_the_corpus_is_read() {
    let folder = Folder::with(&[("m.als", "sig A {} run { some A }")]);
    let corpus =
        std::path::absolute(std::env::var_os("ASSAY_CORPUS").expect("ASSAY_CORPUS names the corpus folder")).unwrap();
    let files = walkdir::WalkDir::new(corpus).into_iter().map(|entry| entry.unwrap().into_path());
    let themes: Vec<_> = files.filter(|path| path.extension().is_some_and(|own| own == "thm")).collect();
    assert!(!themes.is_empty());
    for theme in themes {
        let run =
            assay_in(&folder.path(""), ["instance", "m.als", "--format", "svg", "--thm", theme.to_str().unwrap()]);
        assert!(run.status == 0 && run.out.starts_with("<svg"), "{}", run.err);
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs Chromium"]
fn chromium_steps_through_the_page_with_no_error_and_no_request() {
    let folder = Folder::with(&[("m.als", LAMPS)]);
    folder.write("m.html", folder.assay("explain m.als --format html").out);
    let mut browser = chromium::Chromium::open(&folder.path("m.html"));
    let shown = "[...document.querySelectorAll('figcaption')].filter(own => own.offsetHeight).map(own => own.textContent.slice(0, 7))";
    assert_eq!(browser.evaluate(shown), json!(["state 3"]));
    let left = ("ArrowLeft", 37);
    let right = ("ArrowRight", 39);
    let tab = ("Tab", 9);
    let enter = ("Enter", 13);
    for ((key, code), state) in [(left, 2), (left, 1), (left, 0), (left, 0), (right, 1)] {
        browser.press(key, code);
        assert_eq!(browser.evaluate(shown), json!([format!("state {state}")]));
        assert_eq!(browser.evaluate("document.querySelector('tr.current').dataset.moment"), state.to_string());
    }
    for _ in 0..20 {
        if browser.evaluate("document.activeElement.className") != "next" {
            browser.press(tab.0, tab.1);
        }
    }
    browser.press(enter.0, enter.1);
    assert_eq!(browser.evaluate(shown), json!(["state 2"]));
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);

    let papers = ["light", "dark"].map(|scheme| {
        browser.call(
            "Emulation.setEmulatedMedia",
            json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]}),
        );
        browser.evaluate("getComputedStyle(document.body).backgroundColor")
    });
    assert_eq!(papers, ["rgb(255, 255, 255)", "rgb(26, 26, 26)"]);

    let complaints = ["Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded"];
    assert_eq!(browser.events.iter().find(|event| complaints.iter().any(|name| event["method"] == *name)), None);
    let requests = browser.events.iter().filter(|event| event["method"] == "Network.requestWillBeSent");
    let urls: Vec<&str> = requests.filter_map(|event| event["params"]["request"]["url"].as_str()).collect();
    assert_eq!(urls, [format!("file://{}", folder.path("m.html").display())]);
}
