//! The command line itself, whatever the view.

use crate::harness::Sandbox;
use std::process::Stdio;

pub const SPANS: &str = "start,end,lane,name\n0,40,a,read\n30,90,b,parse\n60,100,a,write\n44,45,c,flush\n";
pub const VIEWS: [&str; 6] = ["timeline", "infograph", "dynamics", "complexity", "stack", "flame"];

pub fn with_spans() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spans.csv", SPANS);
    sandbox
}

#[test]
fn flags_may_come_before_the_file_and_may_be_the_views_own() {
    let sandbox = with_spans();
    let named = sandbox.picture("200x120", &["timeline", "spans.csv", "--theme=light", "--time=20..60", "--bare"]);
    assert!(named == sandbox.picture("200x120", &["--theme", "light", "--time", "20..60", "--bare", "spans.csv"]));
    assert!(
        named == sandbox.picture("200x120", &["--bare", "timeline", "--time=20..60", "spans.csv", "--theme=light"])
    );
    assert!(named != sandbox.picture("200x120", &["spans.csv", "--theme=light", "--bare"]));
}

#[test]
fn mistakes_in_usage_exit_with_2_and_name_the_word() {
    let sandbox = with_spans();
    assert!(sandbox.fail(2, &["--colr", "name", "spans.csv"]).contains("--colr"));
    assert!(sandbox.fail(2, &["timelin", "spans.csv"]).contains("\"timeline\""));
    assert!(sandbox.fail(2, &["spans.csv", "--fps", "0"]).contains("--fps"));
    assert!(sandbox.fail(1, &["absent.csv"]).contains("absent.csv"));
}

#[test]
fn without_a_display_a_picture_is_written_and_no_file_replaced() {
    let sandbox = with_spans();
    sandbox.write("spans.png", "earlier work");
    assert_eq!(sandbox.succeed(&["spans.csv", "--size=64x48"]), "spans-2.png\n");
    assert_eq!((sandbox.png("spans-2.png").width, &*sandbox.read("spans.png")), (64, "earlier work"));
}

#[test]
fn bad_outputs_are_refused_before_the_input_is_read() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.csv", "");
    for (status, output, cause) in [
        (2, "a.jpeg", "cannot be written"),
        (2, "./empty.csv", "is an input"),
        (1, "absent/a.png", "folder does not exist"),
    ] {
        let message = sandbox.fail(status, &["timeline", "empty.csv", "-o", "fine.png", "-o", output]);
        assert!(message.contains(output) && message.contains(cause), "{message}");
    }
    assert_eq!(sandbox.files(), ["empty.csv"]);
}

#[cfg(unix)]
#[test]
fn an_input_is_not_replaced_under_another_name() {
    let sandbox = with_spans();
    std::os::unix::fs::symlink("spans.csv", sandbox.path("link.csv")).unwrap();
    sandbox.fail(2, &["spans.csv", "-o", "link.csv"]);
    let redirected = std::fs::File::open(sandbox.path("spans.csv")).unwrap();
    let output = sandbox.command(&["-", "-o", "spans.csv"]).stdin(redirected).output().unwrap();
    assert_eq!((output.status.code(), &*sandbox.read("spans.csv")), (Some(2), SPANS));
}

#[cfg(unix)]
#[test]
fn a_pipe_is_recognised_and_read_and_leaves_no_copy() {
    let sandbox = with_spans();
    for name in ["-", "/dev/stdin"] {
        let mut command = sandbox.command(&[name, "--json"]);
        let mut child =
            command.env("TMPDIR", sandbox.path("")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        std::io::Write::write_all(&mut child.stdin.take().unwrap(), SPANS.as_bytes()).unwrap();
        let facts: serde_json::Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
        assert_eq!(facts["elements"], 4);
        assert_eq!(sandbox.files(), ["spans.csv"]);
    }
}

#[test]
fn facts_need_no_adapter_and_a_picture_says_how_to_get_one() {
    let sandbox = with_spans();
    let without_adapter = |words: &[&str]| sandbox.command(words).env("WGPU_BACKEND", "noop").output().unwrap();
    assert!(without_adapter(&["spans.csv", "--json", "-o", "data.csv", "-o", "view.toml"]).status.success());
    for words in [&["spans.csv", "-o", "a.png"][..], &["doctor"]] {
        let output = without_adapter(words);
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(1) && said.contains("mesa-vulkan-drivers"), "{said}");
    }
}

#[test]
fn the_gl_backend_draws_the_same_or_is_refused_with_a_reason() {
    let sandbox = Sandbox::new();
    for view in VIEWS {
        let output =
            sandbox.command(&[view, "--size=480x320", "-o", "gl.png"]).env("WGPU_BACKEND", "gl").output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        if output.status.success() {
            let different = sandbox.png("gl.png").differences(&sandbox.picture("480x320", &[view]), 32);
            assert!(different < 480 * 320 / 50, "{view}: {different} pixels differ");
        } else {
            assert!(output.status.code() == Some(1) && said.contains("WGPU_BACKEND"), "{view}: {said}");
        }
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = with_spans();
    for words in [&["spans.csv", "--json"][..], &["completions", "bash"], &["--help"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(words).stdout(writer).output().unwrap();
        let has_only_notes = String::from_utf8_lossy(&output.stderr).lines().all(|line| line.starts_with("note: "));
        assert!(output.status.success() && has_only_notes, "{words:?}: {output:?}");
    }
}

#[test]
fn the_self_test_passes_on_both_renderers_and_every_view() {
    let report = Sandbox::new().succeed(&["doctor", "--self-test"]);
    let passed = |check: &str| report.contains(&format!("ok       {check}"));
    assert!(passed("gpu renderer, clusters") && passed("cpu renderer, stored sums"), "{report}");
    assert!(VIEWS.iter().all(|view| passed(&format!("the demo of {view}"))), "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_self_test_passes_on_opengl_and_fails_on_a_driver_that_draws_nothing() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["doctor", "--self-test"]);
    let sound = command.env("WGPU_BACKEND", "gl").env("LIBGL_ALWAYS_SOFTWARE", "1").output().unwrap();
    assert!(sound.status.success() && String::from_utf8_lossy(&sound.stdout).contains("(gl, software)"), "{sound:?}");

    // With this, Mesa's software driver accepts every command but fills no triangle.
    let broken = command.env("LP_NO_RAST", "1").output().unwrap();
    let report = String::from_utf8_lossy(&broken.stdout);
    assert_eq!(broken.status.code(), Some(1), "{report}");
    assert!(
        report.contains("FAILED   gpu renderer, thin") && report.contains("FAILED   the demo of flame"),
        "{report}"
    );
}

#[test]
fn the_log_names_the_adapter_and_is_silent_unless_asked_for() {
    let sandbox = with_spans();
    let log = |filter: &str| {
        let output = sandbox.command(&["spans.csv", "--size=64x48", "-o", "a.png"]).env("RUST_LOG", filter).output();
        String::from_utf8(output.unwrap().stderr).unwrap()
    };
    assert!(!log("").contains("INFO"));
    let log = log("tracescape=info");
    assert!(log.contains("INFO tracescape::gpu::device] drawing on ") && log.contains("driver_info"), "{log}");
}

#[test]
fn the_doctor_and_the_completions_cover_every_part() {
    let sandbox = Sandbox::new();
    let report = sandbox.succeed(&["doctor"]);
    let script = sandbox.succeed(&["completions", "fish"]);
    for part in ["adapter  ok", "limits   ok", "ffmpeg   ok", "git      ok"] {
        assert!(report.contains(part), "{report}");
    }
    assert!(VIEWS.iter().chain(&["cushion", "duration"]).all(|word| script.contains(word)));
}

#[test]
fn the_library_draws_what_the_command_does() {
    let sandbox = with_spans();
    let mut figure = tracescape::Figure::new("timeline", &[sandbox.path("spans.csv")], &[("size", "200x120")]).unwrap();
    figure.set("time", "20..60").unwrap();
    assert!(figure.set("tiem", "0..1").unwrap_err().to_string().contains("--time"));
    figure.save(sandbox.path("view.toml")).unwrap();
    tracescape::Figure::open(sandbox.path("view.toml")).unwrap().save(sandbox.path("library.png")).unwrap();
    assert!(sandbox.png("library.png") == sandbox.picture("200x120", &["spans.csv", "--time=20..60"]));
    let facts = sandbox.succeed(&[sandbox.path("spans.csv").to_str().unwrap(), "--json"]);
    assert_eq!(figure.facts().unwrap() + "\n", facts);
}
