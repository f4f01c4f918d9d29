//! Clusters, bars and selections in the timeline.

use crate::harness::Sandbox;
use serde_json::json;

/// Two groups of two, and one interval that is far from both.
fn groups() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "start,end,low,high,who\n0,2,0,1,a\n0,2.5,1,2,a\n4,6,0,1,b\n4.5,6,1,2,b\n9,10,0,2,c\n");
    sandbox
}

const BY_HALF: [&str; 6] = ["timeline", "in.csv", "--cluster", "independent-fair", "--level", "0.5"];

fn last_column(table: &str) -> Vec<&str> {
    table.lines().filter_map(|line| line.rsplit(',').next()).collect()
}

#[test]
fn a_level_is_in_the_tables_own_units_and_an_export_can_be_clustered_again() {
    let sandbox = groups();
    let facts = sandbox.facts(&[&BY_HALF[..], &["-o", "once.csv"]].concat());
    assert_eq!([&facts["clusters"], &facts["unclustered"]], [3, 1]);
    assert_eq!(last_column(&sandbox.read("once.csv")), ["cluster", "0", "0", "1", "1", "2"]);
    sandbox.succeed(&["timeline", "once.csv", "--cluster", "independent-fair", "--clusters", "1", "-o", "twice.csv"]);
    assert_eq!(sandbox.read("twice.csv").matches("cluster").count(), 1);
    assert_eq!(last_column(&sandbox.read("twice.csv"))[1..], ["0"; 5]);
}

#[test]
fn clusters_give_the_colours_and_what_joined_none_can_be_hidden() {
    let sandbox = groups();
    let flags = [&BY_HALF[..], &["--bare", "--cushion", "none", "--background", "#000000"]].concat();
    let all = sandbox.picture("100x20", &flags);
    assert!(all.at(10, 5) == all.at(10, 15) && all.at(10, 5) != all.at(50, 5) && all.at(95, 5) != [0; 3]);
    let joined = sandbox.picture("100x20", &[&flags[..], &["--hide-unclustered"]].concat());
    assert_eq!((joined.at(95, 5), joined.differences(&all, 0)), ([0; 3], 200));
}

#[test]
fn a_pack_keeps_the_tree() {
    let sandbox = groups();
    sandbox.succeed(&["timeline", "in.csv", "-o", "plain.tscape"]);
    sandbox.succeed(&[&BY_HALF[..], &["-o", "tree.tscape"]].concat());
    let size = |name| std::fs::metadata(sandbox.path(name)).unwrap().len();
    assert!(size("tree.tscape") > size("plain.tscape"));
    let flags = ["timeline", "tree.tscape", "--cluster", "independent-fair", "--section", "area", "--level", "3.5"];
    assert_eq!(sandbox.facts(&flags)["clusters"], 4);
}

#[test]
fn a_selection_is_summed_up_in_the_facts() {
    let facts = groups().facts(&["timeline", "in.csv", "--select", "2..5"]);
    let top: Vec<_> =
        facts["selection"]["top"].as_array().unwrap().iter().map(|s| [&s["name"], &s["amount"]]).collect();
    assert_eq!(json!(top), json!([["b", 1.5], ["a", 0.5]]));
}

#[test]
fn a_bar_lines_up_with_the_picture() {
    let flags = ["timeline", "in.csv", "--row-bar=false", "--cushion", "none", "--color", "who"];
    let picture = groups().picture("600x400", &flags);
    let is_vivid = |[r, g, b]: [u8; 3]| r.max(g).max(b) - r.min(g).min(b) > 60;
    let vivid = |y| (0..600).map(|x| is_vivid(picture.at(x, y))).collect::<Vec<_>>();
    let foot = (0..400).rfind(|&y| vivid(y).contains(&true)).unwrap();
    let covered = vivid(100).into_iter().zip(vivid(300)).map(|(upper, lower)| upper || lower);
    let astray = covered.zip(vivid(foot)).filter(|(above, below)| above != below).count();
    assert!(foot > 350 && astray <= 4, "{astray} pixels in row {foot}");
}

#[test]
fn senseless_requests_are_explained() {
    let sandbox = groups();
    assert!(sandbox.fail(1, &["timeline", "in.csv", "--bars", "life", "--json"]).contains("\"live\""));
    assert!(sandbox.fail(1, &["timeline", "in.csv", "--color", "cluster", "--json"]).contains("--cluster"));
    assert!(sandbox.fail(2, &["timeline", "in.csv", "--level", "-1", "--json"]).contains("--level"));
    let forest = sandbox.facts(&["timeline", "in.csv", "--cluster", "adjacent-fair", "--clusters", "1"]);
    assert!(forest["warnings"][0].as_str().unwrap().starts_with("3 clusters are left"));
}
