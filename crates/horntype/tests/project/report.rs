use crate::{FAULTY, Folder, SLOPPY};

fn data(page: &str) -> serde_json::Value {
    let json = page.split_once(r#"type="application/json">"#).unwrap().1.split_once("</script>").unwrap().0;
    assert!(!json.contains('<'));
    serde_json::from_str(json).unwrap()
}

#[test]
fn the_page_holds_the_source_as_text_with_findings_and_types() {
    let text = format!("{FAULTY}% </script><!-- {{data}}\n");
    let folder = Folder::with(&[("a.pl", &text), ("inner/b.pl", SLOPPY), ("inner/horntype.toml", "")]);
    assert_eq!(folder.run("report").status, 1);
    let page = folder.read("horntype-report.html");
    let data = data(&page);
    assert_eq!(data["files"][0]["text"], text);
    assert_eq!(data["findings"][1]["link"], serde_json::json!({"file": 1, "line": 1}));
    assert!(data["predicates"][0]["signature"].as_str().unwrap().starts_with("area(square("));
    assert_eq!(folder.run("report --output -").out, page);
}

#[test]
fn a_source_file_is_not_taken_for_the_page() {
    let folder = Folder::with(&[("a.pl", FAULTY)]);
    assert_eq!((folder.run("report -o a.pl").status, &*folder.read("a.pl")), (2, FAULTY));
}
