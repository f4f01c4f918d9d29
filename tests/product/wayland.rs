//! The real window on Wayland, under Weston. Weston shows its screen on a virtual X server, from which it gets input.

use crate::harness::{Picture, Sandbox, eventually};
use crate::window::{Display, ONE_GREY_BLOCK, Process, SCREEN};
use std::process::{Command, Stdio};

const GREY: [u8; 3] = [128; 3];
const MAGENTA: [u8; 3] = [255, 0, 255];
const GREY_BLOCK: [&str; 5] = ["grey.csv", "--color=c", "--cushion=none", "--bare", "--theme=light"];
const SETTINGS: &str = "[core]\nidle-time=0\n[shell]\npanel-position=none\nbackground-color=0xff000040\n\
                        startup-animation=none\n[keyboard]\nrepeat-rate=0\n[input-method]\npath=\n";

struct Weston {
    _process: Process,
    display: Display,
    sandbox: Sandbox,
}

impl Weston {
    /// `backend` is `x11` or `headless`.
    fn start(backend: &str, (width, height): (usize, usize)) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("weston.ini", SETTINGS);
        sandbox.write("grey.csv", ONE_GREY_BLOCK);
        let display = Display::new();
        let mut weston = Command::new("weston");
        weston.args([
            format!("--backend={backend}-backend.so"),
            format!("--config={}", sandbox.path("weston.ini").display()),
        ]);
        weston.args([format!("--width={width}"), format!("--height={height}")]);
        // `--debug` allows screenshots.
        weston.args(["--use-pixman", "--socket=wayland", "--debug"]).stderr(Stdio::null());
        weston.env("DISPLAY", &display.name).env("XDG_RUNTIME_DIR", sandbox.path(""));
        let process = Process(weston.spawn().expect("weston is installed"));
        eventually("Weston's socket", || sandbox.path("wayland").exists());
        Self { _process: process, display, sandbox }
    }

    fn connected(&self, mut command: Command) -> Command {
        command.env_remove("DISPLAY").env("WAYLAND_DISPLAY", "wayland").env("XDG_RUNTIME_DIR", self.sandbox.path(""));
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:").current_dir(self.sandbox.path(""));
        command
    }

    fn viewer(&self, words: &[&str]) -> Process {
        Process(self.connected(self.display.command(&self.sandbox, words)).spawn().unwrap())
    }

    fn screenshot(&self) -> Picture {
        let shots = || self.sandbox.files().into_iter().filter(|name| name.starts_with("wayland-screenshot"));
        shots().for_each(|name| std::fs::remove_file(self.sandbox.path(&name)).unwrap());
        let mut shooter = self.connected(Command::new("weston-screenshooter"));
        assert!(shooter.env("XDG_PICTURES_DIR", self.sandbox.path("")).status().unwrap().success());
        self.sandbox.png(&shots().next().unwrap())
    }

    /// Waits for a patch of `color`, and gives a point in it.
    fn find(&self, color: [u8; 3]) -> (usize, usize) {
        let mut found = None;
        eventually("a patch of colour", || {
            found = patch(&self.display.screen(), color);
            found.is_some()
        });
        found.unwrap()
    }

    fn has_opened(&self, name: &str) -> bool {
        std::fs::read_to_string(self.sandbox.path("state/tracescape/recent.json")).is_ok_and(|list| list.contains(name))
    }
}

/// A point near the top left of the first patch of `color` that is 20 pixels a side.
fn patch(screen: &Picture, color: [u8; 3]) -> Option<(usize, usize)> {
    let mut corners =
        (0..screen.pixels.len() / screen.width - 20).flat_map(|y| (0..screen.width - 20).map(move |x| (x, y)));
    let is_filled = |&(x, y): &(usize, usize)| (0..400).all(|at| screen.at(x + at % 20, y + at / 20) == color);
    corners.find(is_filled).map(|(x, y)| (x + 10, y + 10))
}

/// Like GNOME, Weston leaves the frame to the program.
#[test]
fn the_window_draws_under_headless_weston_in_a_frame_with_a_title() {
    let weston = Weston::start("headless", (1600, 1200));
    let _viewer = weston.viewer(&GREY_BLOCK);
    eventually("the picture under a title", || {
        let screen = weston.screenshot();
        let Some((left, top)) = patch(&screen, GREY) else { return false };
        // Above the picture is the bar with the menus, and above that the frame, which has its buttons at the right.
        let frame = screen.at(left + 100, top - 62);
        let middle = (top - 72..top - 52).flat_map(|y| (left + 400..left + 1000).map(move |x| (x, y)));
        (100..3000).contains(&middle.filter(|&(x, y)| screen.at(x, y)[0].abs_diff(frame[0]) > 32).count())
    });
}

#[test]
fn dropped_files_are_opened_together() {
    let weston = Weston::start("x11", SCREEN);
    let names = ["first run #1.json", "zweiter Läufer.json"];
    for name in names {
        weston.sandbox.write(name, r#"[{"ph":"X","pid":1,"tid":1,"name":"a","ts":0,"dur":5}]"#);
    }
    let mut viewer = weston.viewer(&GREY_BLOCK);
    weston.find(GREY);
    // Debian's own Python, which is the one that has GTK.
    let mut source = weston.connected(Command::new("/usr/bin/python3"));
    source.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/drag-source.py")).args(names);
    let _source = Process(source.stderr(Stdio::null()).spawn().unwrap());
    let (x, y) = weston.find(MAGENTA);
    let target = weston.find(GREY);
    let before = weston.display.screen();
    weston.display.xdotool(&format!("mousemove {x} {y} sleep 0.5 mousedown 1 sleep 0.5"));
    weston.display.xdotool("mousemove_relative 15 15 sleep 0.5 mousemove_relative 5 5 sleep 0.5");
    weston.display.xdotool(&format!("mousemove {} {} sleep 0.5 mousemove_relative 2 2", target.0, target.1));
    eventually("the invitation to drop", || weston.display.screen().differences(&before, 32) > 3000);
    weston.display.xdotool("sleep 0.5 mouseup 1");
    eventually("both files", || names.iter().all(|name| weston.has_opened(name)));

    weston.display.xdotool("click 1 sleep 0.5 key ctrl+q");
    eventually("the end of the program", || viewer.0.try_wait().unwrap().is_some());
    assert!(viewer.0.wait().unwrap().success());
}

#[test]
fn text_is_copied_and_pasted() {
    let weston = Weston::start("x11", SCREEN);
    weston.sandbox.write("pasted.csv", ONE_GREY_BLOCK);
    let _viewer = weston.viewer(&GREY_BLOCK);
    let (x, y) = weston.find(GREY);
    weston.display.xdotool(&format!("mousemove {x} {y} sleep 0.5 key ctrl+y"));
    eventually("the command on the clipboard", || {
        let pasted = weston.connected(Command::new("wl-paste")).output().expect("wl-clipboard is installed").stdout;
        String::from_utf8_lossy(&pasted).contains("grey.csv")
    });
    let mut copy = weston.connected(Command::new("wl-copy"));
    assert!(copy.arg("pasted.csv").stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success());
    weston.display.xdotool("sleep 0.5 click 1 sleep 0.5 key ctrl+o");
    eventually("a box that dims the picture", || patch(&weston.display.screen(), GREY).is_none());
    weston.display.xdotool("sleep 0.5 key ctrl+v sleep 0.5 key Return");
    eventually("the pasted file", || weston.has_opened("pasted.csv"));
}
