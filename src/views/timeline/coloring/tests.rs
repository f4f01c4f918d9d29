use super::*;
use crate::jobs::Progress;
use crate::trace::import::testing::{by_id, read};
use crate::trace::model::{Bounds, Trace};
use crate::views::settings::from_flags;
use crate::views::timeline::tracks::TrackLayout;

fn operators() -> Trace {
    let spans = [
        ("aten::add", "op", 500),
        ("aten::add_", "op", 1500),
        ("gemm \\\"big\\\" op", "kernel", 3000),
        ("a(b", "x", 1),
    ];
    let span = |(index, (name, category, dur))| {
        format!(r#"{{"ph":"X","pid":1,"tid":1,"name":"{name}","cat":"{category}","ts":{},"dur":{dur}}}"#, 5000 * index)
    };
    read(format!("[{}]", spans.into_iter().enumerate().map(span).collect::<Vec<_>>().join(","))).unwrap()
}

fn coloring(trace: &Trace, flags: &[&str]) -> Coloring {
    Coloring::new(trace, ColorChoice::of(trace, &from_flags(flags))).unwrap()
}

#[test]
fn each_form_of_a_search_finds_its_hits() {
    let trace = operators();
    let exactly = Search::for_value(trace.attribute("name").unwrap(), "gemm \"big\" op");
    for (search, expected) in [
        ("ATEN::add", "11.."),
        ("\"big\" op", "..1."),
        ("category:op", "11.."),
        ("name=aten::add", "1..."),
        (&exactly, "..1."),
        ("/^A.*D$/", "1..."),
        ("name:/_$|^gemm /", ".11."),
        ("duration>1ms", ".11."),
        ("duration >= 1.5 ms aten", ".1.."),
        ("duration<=1000", "...1"),
        ("duration>1kb", "...."),
    ] {
        let filter = coloring(&trace, &["--search", search]).filter;
        let hits = by_id(&trace, |element| if filter.passes(element) { '1' } else { '.' });
        assert_eq!(String::from_iter(hits), expected, "{search}");
    }
}

#[test]
fn a_broken_condition_is_reported() {
    let trace = operators();
    let has_doubt = |search| Search::parse(&trace, search).doubt.is_some();
    assert_eq!(
        ["/a(b/", "duration>soon", "name>3", "a(b", "std::less<int>"].map(has_doubt),
        [true, true, true, false, false]
    );
}

#[test]
fn the_legend_of_a_part_lists_only_what_is_there() {
    let trace = operators();
    let window = Bounds { start: 6_000_000, end: 11_000_000, ..trace.extent() };
    let listed = coloring(&trace, &[]).categories_in(&trace, &TrackLayout::default(), window, &Progress::default());
    let names: Vec<_> = listed.unwrap().into_iter().map(|category| category.name).collect();
    assert_eq!(names, ["gemm \"big\" op", "aten::add_"]);
}
