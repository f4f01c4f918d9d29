//! Videos and posters, and what is left when making one fails.

use crate::command_line::{VIEWS, with_spans};
use crate::harness::{Picture, Sandbox, eventually};
use std::process::{Command, Stdio};

fn decode(sandbox: &Sandbox, name: &str, width: usize, height: usize) -> Vec<Picture> {
    let mut ffmpeg = Command::new("ffmpeg");
    ffmpeg.args(["-v", "error", "-i"]).arg(sandbox.path(name));
    ffmpeg.args("-vsync passthrough -sws_flags accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgb24 -".split(' '));
    let bytes = ffmpeg.output().expect("ffmpeg is installed").stdout;
    assert_eq!(bytes.len() % (width * height * 3), 0, "{name} is not {width}x{height}");
    bytes.as_chunks().0.chunks(width * height).map(|pixels| Picture { width, pixels: pixels.to_vec() }).collect()
}

#[test]
fn every_format_has_the_frames_and_the_colours_at_an_odd_size() {
    let sandbox = with_spans();
    // ffmpeg would take these for a protocol and an option.
    std::fs::create_dir(sandbox.path("-y a:b")).unwrap();
    let outputs = ["-o", "./-y a:b/$(x) 'v'.mp4", "-o", "v.webm", "-o", "v.gif", "-o", "frames/%02d.png"];
    let flags = ["spans.csv", "--size=321x201", "--background=#20a040", "--duration=1.5", "--fps=8"];
    sandbox.succeed(&[&flags[..], &outputs].concat());
    let exact: Vec<_> = (1..=12).map(|number| sandbox.png(&format!("frames/{number:02}.png"))).collect();

    for (name, width, height) in [("-y a:b/$(x) 'v'.mp4", 322, 202), ("v.webm", 321, 201), ("v.gif", 321, 201)] {
        let frames = decode(&sandbox, name, width, height);
        assert_eq!(frames.len(), 12, "{name}");
        let corner = frames[0].at(width - 1, 0);
        assert!((0..3).all(|channel| corner[channel].abs_diff([0x20, 0xa0, 0x40][channel]) <= 4), "{name}: {corner:?}");
    }
    for (frame, exact) in decode(&sandbox, "v.gif", 321, 201).iter().zip(&exact) {
        assert_eq!(frame.differences(exact, 24), 0);
    }
}

#[test]
fn every_tour_moves_and_two_runs_give_the_same_frames() {
    let sandbox = Sandbox::new();
    for view in VIEWS {
        let [first, second] = ["a", "b"].map(|run| {
            sandbox.succeed(&[
                view,
                "--size=240x160",
                "--bare",
                "--duration=1",
                "--fps=5",
                "-o",
                &format!("{run}%d.png"),
            ]);
            [1, 2, 3, 4, 5].map(|number| sandbox.png(&format!("{run}{number}.png")))
        });
        assert!(first == second, "{view}");
        assert!(first[0].differences(&first[2], 24) > 50, "{view}");
    }
}

#[test]
fn a_poster_may_be_wider_than_any_texture() {
    let sandbox = Sandbox::new();
    sandbox.write("two.csv", "start,end,low,high,c\n0,1,0,1,#ff0000\n1,4,0,1,#808080\n");
    let words = ["two.csv", "--color=c", "--cushion=none", "--bare", "--time=0..4", "--range=0..1", "-o", "poster.svg"];
    let poster = sandbox.picture("32768x16", &words);
    assert!((0..32768).all(|x| poster.at(x, 8) == if x < 8192 { [255, 0, 0] } else { [128; 3] }));
    assert!(sandbox.read("poster.svg").contains(r#"width="32768" height="16""#));
}

#[test]
fn only_mp4_and_webm_need_ffmpeg() {
    let sandbox = with_spans();
    let without = |name| {
        let mut command = sandbox.command(&["spans.csv", "--size=64x48", "--duration=0.1", "-o", name]);
        command.env("PATH", sandbox.path("")).output().unwrap()
    };
    assert!(without("v.gif").status.success());
    let refused = without("v.mp4");
    assert!(refused.status.code() == Some(1) && String::from_utf8_lossy(&refused.stderr).contains("install ffmpeg"));
    assert_eq!(sandbox.files(), ["spans.csv", "v.gif"]);
}

#[cfg(unix)]
mod failures {
    use super::*;
    use std::os::unix::{fs::PermissionsExt, process::CommandExt};
    use std::process::Output;

    /// Runs `attempt` over an earlier file called `name`, which must survive with nothing new beside it.
    fn spoils_nothing(name: &str, status: i32, cause: &str, attempt: impl FnOnce(&Sandbox, Command) -> Output) {
        let sandbox = with_spans();
        sandbox.write(name, "earlier work");
        let before = sandbox.files();
        let mut command = sandbox.command(&["spans.csv", "--size=640x400", "-o", name]);
        command.stderr(Stdio::piped());
        let output = attempt(&sandbox, command);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && said.contains(cause), "{name}: {}: {said}", output.status);
        assert_eq!((sandbox.files(), &*sandbox.read(name)), (before, "earlier work"));
    }

    #[test]
    fn a_dying_ffmpeg_is_quoted() {
        let tools = Sandbox::new();
        tools.write(
            "ffmpeg",
            "#!/bin/sh\ncase $* in *-encoders) echo libx264;; *) echo out of luck >&2; exit 3;; esac\n",
        );
        std::fs::set_permissions(tools.path("ffmpeg"), PermissionsExt::from_mode(0o755)).unwrap();
        spoils_nothing("v.mp4", 1, "out of luck", |_, mut command| {
            command.env("PATH", tools.path("")).output().unwrap()
        });
    }

    #[test]
    fn a_full_disk_is_reported() {
        for (name, cause) in
            [("v.png", "no room"), ("v.gif", "no room"), ("v.mp4", "disk space"), ("v.webm", "disk space")]
        {
            spoils_nothing(name, 1, cause, |_, mut command| {
                let limit = libc::rlimit { rlim_cur: 2000, rlim_max: 2000 };
                // SAFETY: setrlimit is a bare system call, which may be made between fork and exec.
                unsafe { command.pre_exec(move || Ok(_ = libc::setrlimit(libc::RLIMIT_FSIZE, &raw const limit))) };
                command.arg("--duration=0.3").output().unwrap()
            });
        }
    }

    #[test]
    fn an_interruption_removes_the_draft() {
        for (name, signal) in [("v.mp4", libc::SIGINT), ("v.gif", libc::SIGTERM), ("%04d.png", libc::SIGINT)] {
            spoils_nothing(name, 130, "interrupted", |sandbox, mut command| {
                let child = command.arg("--duration=600").spawn().unwrap();
                eventually("a draft", || sandbox.files().iter().any(|file| sandbox.path(file).join("0").exists()));
                // SAFETY: the process is our child, and has not been waited for.
                unsafe { libc::kill(child.id() as i32, signal) };
                child.wait_with_output().unwrap()
            });
        }
    }
}

#[test]
fn a_callout_is_written_into_an_svg_and_survives_a_view_file() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "start,end,lane\n0,5,a\n5,9,b\n");
    sandbox.succeed(&["timeline", "jobs.csv", "--callout", "5..9 Late <again>", "-o", "view.toml"]);
    sandbox.succeed(&["view.toml", "-o", "jobs.svg"]);
    assert!(sandbox.read("jobs.svg").contains(">Late &lt;again&gt;</text>"));
}
