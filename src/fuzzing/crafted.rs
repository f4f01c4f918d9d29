//! Small files that ask for far more time or memory than their size, of kinds that no fuzzer comes upon.

use super::exercise;

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn zstd(head: &str, line: &str, millions: usize) -> Vec<u8> {
    let [head, million] = [head, &line.repeat(1_000_000)].map(|text| zstd::encode_all(text.as_bytes(), 1).unwrap());
    [head, million.repeat(millions)].concat()
}

/// A schema of 16,384 groups, each inside the one before.
fn deep_parquet() -> Vec<u8> {
    let group = b"\x35\x00\x18\x01a\x15\x02\x00".repeat(1 << 14);
    let footer = [&b"\x15\x02\x19\xfc\x80\x80\x01"[..], &group, b"\x16\x00\x19\x0c\x00"].concat();
    [&b"PAR1"[..], &footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat()
}

#[test]
fn each_is_refused_with_its_limit() {
    let long = "x".repeat(100_000);
    let tour = "version = 1\nview = 'stack'\n";
    let nodes = numbered(2000, |node| format!("n{node} "));
    let parameters = numbered(200, |key| format!("/k{key}:1"));
    let cases: [(&str, Vec<u8>, &str); 10] = [
        ("timeline/intervals", zstd("start,end\n", "0,1\n", 30), "limit of 32 MiB"),
        ("timeline/heaptrack", zstd("v 10400 3\nm 1 -\n", "t 1 0\n", 6), "limit of 1280 MiB"),
        ("timeline/parquet", deep_parquet(), "limit of 64 groups"),
        (
            "timeline/parquet",
            include_bytes!("../../tests/crashes/timeline/parquet/endless-run.parquet").into(),
            "1280 MiB",
        ),
        ("dynamics/dot", format!("graph {{ edge [a=1 b=2] {{{nodes}}} -- {{{nodes}}} }}").into(), "limit of 5,000,000"),
        ("infograph/algolang", format!("<algo><block id='{long}'/></algo>").into(), "limit of 200 bytes"),
        ("infograph/algolang", format!("<algo>{}</algo>", "<macro name='m'/>".repeat(2000)).into(), "1,000 macros"),
        (
            "complexity/google",
            format!(r#"{{"context": 0, "benchmarks": [{{"name": "a{parameters}"}}]}}"#).into(),
            "100 par",
        ),
        ("export/view_file", format!("{tour}{}", "[[tour]]\n".repeat(3000)).into(), "limit of 2,000 keyframes"),
        (
            "export/view_file",
            format!("{tour}settings.title = '{long}'\n{}", "[[tour]]\n".repeat(200)).into(),
            "16,000,000",
        ),
    ];
    for (target, bytes, limit) in cases {
        let message = exercise(target, &bytes).unwrap_err().to_string();
        assert!(message.contains(limit), "{target}: {message}");
    }
}

#[test]
fn a_long_name_is_not_copied_for_each_record() {
    let long = "x".repeat(100_000);
    let graph = crate::input::dot::parse(&format!("graph {{ node [label={long}] a }}")).unwrap();
    assert_eq!(graph.attribute(&graph.nodes[0].attributes, "label").unwrap().len(), 1024);

    let json = format!(r#"[{{"ph": "C", "ts": 1, "name": "{long}", "args": {{"a": 1}}}}, {{"ph": "i", "ts": 1}}]"#);
    let source = crate::input::Source::memory("trace", json);
    let trace = crate::trace::import::read(&source, &Default::default()).unwrap();
    assert_eq!(trace.info.counters[0].name.len(), 1024 + " a".len());
}
