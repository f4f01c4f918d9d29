use crate::harness::Sandbox;

fn with_table() -> Sandbox {
    let sandbox = Sandbox::new();
    let rows: String = (4..16).map(|power| 1u64 << power).map(|n| format!("{n},{},{}\n", 500 + 3 * n, n * n)).collect();
    sandbox.write("t.csv", format!("n,scan,pairs <&>\n{rows}"));
    sandbox
}

#[test]
fn a_table_of_sizes_opens_here_and_gets_verdicts() {
    let sandbox = with_table();
    let facts = sandbox.facts(&["t.csv"]);
    assert_eq!(
        [&facts["view"], &facts["series"][0]["class"], &facts["series"][1]["class"]],
        ["complexity", "n", "n^2"]
    );
    let last = &facts["series"][1]["points"][9];
    assert_eq!((last["n"].as_f64(), last["uncertainty"].as_f64()), (Some(32768.0), Some(0.0)));
    assert!((last["position"].as_f64().unwrap() - 5.0).abs() < 1e-9);

    let table = sandbox.succeed(&["complexity", "t.csv", "-o", "out.csv"]);
    assert_eq!(table.lines().nth(1).unwrap().split_whitespace().take(3).collect::<Vec<_>>(), ["scan", "12", "n"]);
    assert_eq!(sandbox.read("out.csv").lines().nth(1), Some("scan,16,548.0,n,power,20,,"));
}

#[test]
fn expect_guards_the_shown_series_after_writing_the_outputs() {
    let sandbox = with_table();
    let expecting = |class| ["complexity", "t.csv", "-o", "out.csv", "--expect", class];
    let message = sandbox.fail(1, &expecting("n^1.5"));
    assert!(message.contains("\"pairs <&>\" grows faster, as n^2") && !message.contains("scan\" grows"), "{message}");
    assert!(sandbox.path("out.csv").exists());
    sandbox.succeed(&expecting("O(n^2)"));
    sandbox.succeed(&[&expecting("n")[..], &["--hide", "pairs <&>"]].concat());
    assert!(sandbox.fail(2, &[&expecting("n")[..], &["--classes", "1,n"]].concat()).contains("could never fail"));
}

#[test]
fn a_gate_fails_in_doubt_and_says_why() {
    let sandbox = Sandbox::new();
    let gate = ["complexity", "t.csv", "--json", "--expect", "n^3"];
    let write = |header: &str, cells: &dyn Fn(i32) -> String| {
        let rows: String = (4..30).map(|n| format!("{n},{}\n", cells(n))).collect();
        sandbox.write("t.csv", format!("n,{header}\n{rows}"));
    };
    let objection = || String::from_utf8(sandbox.run(&gate).stderr).unwrap();

    write("steps", &|n| 1.3f64.powi(n).to_string());
    assert!(objection().contains("grows faster, as 1.3^n"), "{}", objection());
    write("steps", &|n| (1 + 50 * (n % 2)).to_string());
    assert!(objection().contains("no class fits \"steps\""), "{}", objection());
    write("calls,time", &|n| format!("{n},{} ± 2", n * n));
    assert!(objection().contains("the column \"time\" could not be read"), "{}", objection());
    assert_eq!(sandbox.run(&gate).status.code(), Some(1));
    sandbox.succeed(&[&gate[..], &["--column", "ignore=time"]].concat());
}

#[test]
fn the_reading_is_told_and_can_be_overridden() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "year,rows,cost,note\n2001,10,1,a\n2002,20,4,b\n2003,40,16,c\n");
    let told = String::from_utf8(sandbox.run(&["t.csv", "--json"]).stderr).unwrap();
    assert_eq!(
        told,
        "note: t.csv was read as time series: time \"year\"; value \"rows\", \"cost\"; left out \"note\"\n"
    );

    sandbox.succeed(&["t.csv", "--column", "size=rows", "--column=value=cost", "-o", "view.toml"]);
    let facts = sandbox.facts(&["view.toml"]);
    assert_eq!([&facts["view"], &facts["series"][0]["class"]], ["complexity", "n^2"]);
    assert_eq!(facts["reading"]["roles"], serde_json::json!({"rows": "size", "cost": "value"}));
    assert_eq!(facts["reading"]["left_out"], serde_json::json!(["year", "note"]));
    assert!(sandbox.fail(1, &["t.csv", "--column", "size=rws", "--json"]).contains("Did you mean \"rows\"?"));
    assert!(sandbox.fail(2, &["t.csv", "--column", "sise=rows", "--json"]).contains("Did you mean \"size\""));
}

#[test]
fn a_curve_is_drawn_on_its_class() {
    let sandbox = with_table();
    let picture = |hidden: &[&str]| {
        sandbox.picture(
            "300x100",
            &[&["complexity", "t.csv", "--classes", "n,n^2,n^3", "--bare", "--hide", "scan"], hidden].concat(),
        )
    };
    let with = picture(&[]);
    let without = picture(&["--hide", "pairs <&>"]);
    let changed: Vec<usize> = (0..300).filter(|&x| with.at(x, 40) != without.at(x, 40)).collect();
    assert!(!changed.is_empty() && changed.iter().all(|x| (147..153).contains(x)), "{changed:?}");
}

#[test]
fn every_option_at_once_gives_an_svg_with_real_text() {
    let sandbox = with_table();
    let flags = ["--estimator", "power,polynomial,base,exponential", "--window", "5,max", "--line-chart", "log-log"];
    sandbox.succeed(&[&["complexity", "t.csv", "--uncertainty", "spread", "-o", "out.svg"][..], &flags].concat());
    let svg = sandbox.read("out.svg");
    for text in ["pairs &lt;&amp;&gt;", "n² log n", "input size n", "window max", "exponential"] {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
}

#[test]
fn the_demo_shows_the_textbook_classes() {
    let facts = Sandbox::new().facts(&["complexity"]);
    let classes: Vec<_> = facts["series"].as_array().unwrap().iter().map(|series| &series["class"]).collect();
    assert_eq!(classes, ["log n", "n", "n log n", "n log n", "n^2", "n^3"]);
}

#[test]
fn the_picture_is_cropped_to_the_classes_in_use_and_names_its_curves() {
    let sandbox = Sandbox::new();
    let rows: String = (1..40).map(|step| 100 * step).map(|n| format!("{n},{}\n", n * (2 + n / 100 % 2 * 9))).collect();
    sandbox.write("jagged.csv", format!("n,jagged\n{rows}"));
    sandbox.write("t.csv", "n,pairs\n10,100\n20,400\n40,1600\n80,6400\n");
    let svg = |flags: &[&str]| {
        sandbox.succeed(&[&["complexity", "-o", "out.svg"], flags].concat());
        sandbox.read("out.svg")
    };
    let cropped = svg(&["t.csv"]);
    assert!(cropped.contains(">n log n</text>") && !cropped.contains(">n!</text>") && cropped.contains("faint while"));
    assert_eq!(cropped.matches(">pairs</text>").count(), 2, "once in the legend, and once at the tip");
    assert!(svg(&["t.csv", "--zoom-x", "0..1"]).contains(">n!</text>"));
    assert!(svg(&["jagged.csv"]).contains(">jagged: no class fits</text>"));
}
