//! The real window, on a virtual X server, driven by xdotool.

use crate::command_line::with_spans;
use crate::harness::{Picture, Sandbox, eventually};
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

pub const SCREEN: (usize, usize) = (960, 600);
pub const ONE_GREY_BLOCK: &str = "start,end,low,high,c\n0,100,0,1,#808080\n";

/// Killed when dropped, so that a failed test leaves nothing running.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        if matches!(self.0.try_wait(), Ok(None)) {
            // SAFETY: the process is our child and still runs. Killed outright, Xvfb would leave its socket behind.
            unsafe { libc::kill(self.0.id() as i32, libc::SIGTERM) };
        }
        _ = self.0.wait();
    }
}

pub struct Display {
    pub name: String,
    _server: Process,
}

impl Display {
    pub fn new() -> Self {
        let flags = format!("-displayfd 1 -screen 0 {}x{}x24 -nolisten tcp -noreset", SCREEN.0, SCREEN.1);
        let mut xvfb = Command::new("Xvfb");
        let mut server = xvfb.args(flags.split(' ')).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map(Process);
        let mut number = String::new();
        let printed = server.as_mut().expect("Xvfb is installed").0.stdout.as_mut().unwrap();
        BufReader::new(printed).read_line(&mut number).unwrap();
        Self { name: format!(":{}", number.trim()), _server: server.unwrap() }
    }

    pub fn command(&self, sandbox: &Sandbox, words: &[&str]) -> Command {
        let mut command = sandbox.command(words);
        command.env("DISPLAY", &self.name).env("WAYLAND_DISPLAY", "").env("XDG_STATE_HOME", sandbox.path("state"));
        // With no portal to reach and no zenity to run, paths are typed.
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:").env("PATH", sandbox.path(""));
        command.env("WINIT_X11_SCALE_FACTOR", "1").stderr(Stdio::piped());
        command
    }

    pub fn xdotool(&self, words: &str) -> String {
        let output = Command::new("xdotool").args(words.split(' ')).env("DISPLAY", &self.name).output();
        String::from_utf8(output.expect("xdotool is installed").stdout).unwrap().trim().to_owned()
    }

    pub fn screen(&self) -> Picture {
        let flags =
            format!("-v error -f x11grab -draw_mouse 0 -i {} -frames:v 1 -f rawvideo -pix_fmt rgb24 -", self.name);
        let bytes = Command::new("ffmpeg").args(flags.split(' ')).output().expect("ffmpeg is installed").stdout;
        Picture { width: SCREEN.0, pixels: bytes.as_chunks().0.to_vec() }
    }
}

struct Viewer {
    process: Process,
    window: String,
    display: Display,
}

impl Viewer {
    fn open(sandbox: &Sandbox, words: &[&str]) -> Self {
        let display = Display::new();
        let process = Process(display.command(sandbox, words).spawn().unwrap());
        let find = || display.xdotool("search --onlyvisible --name .-.Tracescape");
        eventually("a window with a view", || !find().is_empty());
        let window = find();
        display.xdotool(&format!("windowfocus --sync {window}"));
        Self { process, window, display }
    }

    fn act(&self, words: &str) {
        self.display.xdotool(&words.replace("WINDOW", &self.window));
    }

    fn shows(&self, what: &str, condition: impl Fn(&Picture) -> bool) {
        eventually(what, || condition(&self.display.screen()));
    }

    /// Presses `keys`, waits for the box that dims the white bar, and gives it `path`.
    fn answer(&self, keys: &str, path: &str) {
        self.act(&format!("key {keys}"));
        self.shows("a box to type in", |screen| is_dimmed(screen) && screen.at(480, 300) != screen.at(480, 2));
        self.act(&format!("type {path}\r"));
        self.shows("the box to close", |screen| !is_dimmed(screen));
    }

    fn end(&mut self) -> (Option<i32>, String) {
        let child = &mut self.process.0;
        eventually("the end of the program", || child.try_wait().unwrap().is_some());
        let mut said = String::new();
        child.stderr.take().unwrap().read_to_string(&mut said).unwrap();
        (child.wait().unwrap().code(), said)
    }
}

/// For the light theme.
fn is_dimmed(screen: &Picture) -> bool {
    screen.at(480, 2) != [255; 3]
}

fn with_grey_block() -> (Sandbox, Viewer) {
    let sandbox = with_spans();
    sandbox.write("grey.csv", ONE_GREY_BLOCK);
    let viewer = Viewer::open(&sandbox, &["grey.csv", "--color=c", "--cushion=none", "--bare", "--theme=light"]);
    viewer.shows("a grey that is encoded once", |screen| screen.at(300, 200) == [128; 3]);
    (sandbox, viewer)
}

#[test]
fn the_demo_zooms_and_then_rests() {
    let sandbox = Sandbox::new();
    let mut viewer = Viewer::open(&sandbox, &[]);
    let before = viewer.display.screen();
    viewer.act("mousemove 400 300 sleep 0.2 click --repeat 8 4");
    viewer.shows("a zoom", |screen| screen.differences(&before, 16) > 20_000);

    let processor_ticks = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", viewer.process.0.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
    };
    eventually("a second without work", || {
        let before = processor_ticks();
        std::thread::sleep(Duration::from_secs(1));
        processor_ticks() == before
    });
    viewer.act("key ctrl+q");
    assert_eq!(viewer.end().0, Some(0));
}

#[test]
fn the_window_survives_any_size_and_being_hidden() {
    let (_sandbox, viewer) = with_grey_block();
    viewer.act("windowsize --sync WINDOW 1 1 sleep 0.3 windowsize --sync WINDOW 300 40 sleep 0.3");
    viewer.act("windowunmap --sync WINDOW windowsize WINDOW 700 400 windowmap --sync WINDOW");
    viewer.shows("the picture again", |screen| screen.at(300, 390) == [128; 3] && screen.at(300, 410) == [0; 3]);
}

#[test]
fn a_bad_file_keeps_the_view_and_a_good_one_replaces_it() {
    let (sandbox, viewer) = with_grey_block();
    sandbox.write("empty.csv", "");
    viewer.answer("ctrl+o", "empty.csv");
    viewer.shows("a message over the same picture", |screen| {
        screen.at(300, 200) == [128; 3] && screen.pixels.contains(&[0xc9, 0x2a, 0x2a])
    });
    viewer.answer("ctrl+o", "spans.csv");
    eventually("the next file", || {
        viewer.display.xdotool(&format!("getwindowname {}", viewer.window)).contains("spans")
    });
    let recent = sandbox.read("state/tracescape/recent.json");
    assert!(recent.find("spans.csv").unwrap() < recent.find("grey.csv").unwrap() && !recent.contains("empty"));
}

#[test]
fn a_doubtful_file_is_settled_on_its_card_and_reopened_in_another_view() {
    let (sandbox, viewer) = with_grey_block();
    let click = |x: usize, y: usize| viewer.act(&format!("mousemove {x} {y} sleep 0.5 click 1 sleep 0.5"));
    sandbox.write("runs.csv", "size;time\n10;1,429\n20;5,714\n40;9,857\n");
    viewer.answer("ctrl+o", "runs.csv");
    viewer.shows("the message", |screen| screen.pixels.contains(&[0xc9, 0x2a, 0x2a]));
    let comma = (292, SCREEN.1 - 127);
    let file_menu = (53, 17);
    let reopen_as = (90, 123);
    let stack = (325, 230);
    click(comma.0, comma.1);
    eventually("the file", || sandbox.read("state/tracescape/recent.json").contains("complexity"));

    let has_way_back =
        |screen: &Picture| (370..460).any(|x| screen.at(x, 18)[2] > screen.at(x, 18)[0].saturating_add(80));
    assert!(!has_way_back(&viewer.display.screen()));
    [file_menu, reopen_as, stack].into_iter().for_each(|(x, y)| click(x, y));
    viewer.shows("the other view", has_way_back);
    viewer.answer("ctrl+s", "runs");
    eventually("the view file", || sandbox.path("runs.toml").exists());
    let saved = sandbox.read("runs.toml");
    assert!(saved.contains("view = \"stack\"") && saved.contains("decimal = \"comma\""), "{saved}");
}

#[test]
fn panes_share_a_selection_and_are_resized_and_closed() {
    let sandbox = Sandbox::new();
    sandbox.write("calls.json", crate::panes::CALLS);
    let viewer = Viewer::open(&sandbox, &["flame", "calls.json", "--beside=timeline", "--theme=light"]);
    let saves = |what: &str, condition: fn(&str) -> bool| {
        eventually(what, || {
            viewer.act("key ctrl+s sleep 0.5");
            condition(&sandbox.read("panes.toml"))
        });
    };
    viewer.answer("ctrl+s", "panes");
    eventually("the view file", || sandbox.path("panes.toml").exists());

    viewer.act("mousemove 60 155 sleep 0.5 click 1");
    saves("a name chosen in the flame graph", |saved| saved.contains("select = \"emit\""));
    viewer.act("mousemove 344 400 sleep 0.5 mousedown 1 sleep 0.5 mousemove 300 400 sleep 0.5 mousemove 172 400");
    viewer.act("sleep 0.5 mouseup 1");
    saves("a narrower first pane", |saved| saved.contains("area = \"0..0.2"));
    viewer.act("key ctrl+w");
    saves("the timeline alone, with the selection", |saved| {
        saved.contains("view = \"timeline\"") && !saved.contains("[[panes]]") && saved.contains("name = \"emit\"")
    });
}

#[test]
fn closing_asks_until_the_keyframes_are_saved() {
    let (sandbox, mut viewer) = with_grey_block();
    viewer.act("key ctrl+k mousemove 300 200 sleep 0.5 click --repeat 4 4 sleep 0.5 key ctrl+k sleep 0.5 key ctrl+q");
    viewer.shows("a question", is_dimmed);
    viewer.act("key Escape");
    viewer.shows("the view again", |screen| !is_dimmed(screen));
    viewer.answer("ctrl+s", "talk");
    viewer.act("key ctrl+q");
    assert_eq!(viewer.end().0, Some(0));

    let saved = sandbox.read("talk.toml");
    assert!(saved.matches("[[tour]]").count() == 2 && saved.contains("time = "), "{saved}");
    sandbox.succeed(&["talk.toml", "--size=64x48", "--fps=1", "-o", "%d.png"]);
    assert!(sandbox.path("4.png").exists());
}

#[test]
fn closing_asks_about_a_marked_step_also_after_a_reload() {
    let sandbox = Sandbox::new();
    sandbox.write("g.csv", "from,to,weight\na,b,1\nb,c,2\n");
    let mut viewer = Viewer::open(&sandbox, &["g.csv", "--theme=light"]);
    viewer.act("key m sleep 0.5 key F5 sleep 1 key ctrl+q");
    viewer.shows("a question", is_dimmed);
    viewer.act("key Escape");
    viewer.shows("the view again", |screen| !is_dimmed(screen));
    viewer.answer("ctrl+s", "marked");
    viewer.act("key ctrl+q");
    assert_eq!(viewer.end().0, Some(0));
    assert!(sandbox.read("marked.toml").contains("bookmark = [\""));
}

#[test]
fn backspace_removes_the_selected_vertex() {
    let sandbox = Sandbox::new();
    sandbox.write("g.csv", "from,to,weight\na,b,1\nb,c,2\n");
    let viewer = Viewer::open(&sandbox, &["g.csv", "--select=c", "--theme=light"]);
    viewer.act("key BackSpace sleep 1");
    viewer.answer("ctrl+s", "less");
    eventually("the view file", || sandbox.path("less.toml").exists());
    assert_eq!(sandbox.facts(&["less.toml"])["vertices"], 2);
}

#[test]
fn the_preview_cross_fades_what_cannot_be_blended() {
    let sandbox = Sandbox::new();
    sandbox.write("two.csv", "start,end,low,high,old,new\n0,100,0,1,#ff0000,#0000ff\n");
    let settings = "[settings]\nbare = true\ncushion = 'none'\ncolor = 'old'";
    let tour = "[[tour]]\nhold = 0\n[[tour]]\ntravel = 12\neasing = 'linear'\nsettings = { color = 'new' }";
    sandbox.write("talk.toml", format!("version = 1\nview = 'timeline'\ninputs = ['two.csv']\n{settings}\n{tour}"));
    let viewer = Viewer::open(&sandbox, &["talk.toml"]);
    viewer.shows("red", |screen| screen.at(300, 200) == [255, 0, 0]);
    viewer.act("key ctrl+r");
    viewer.shows("a mix of red and blue", |screen| matches!(screen.at(300, 200), [30..=225, 0, 30..=225]));
}

#[test]
fn text_is_cut_and_pasted() {
    let (sandbox, viewer) = with_grey_block();
    viewer.act("key ctrl+o");
    viewer.shows("a box to type in", is_dimmed);
    viewer.act("type spans.csv");
    viewer.act("sleep 0.5 key ctrl+a ctrl+x sleep 1");
    viewer.act("type ./");
    viewer.act("key ctrl+v sleep 0.5 key Return");
    eventually("the pasted file", || sandbox.read("state/tracescape/recent.json").contains("spans.csv"));
}

#[test]
fn keyframes_change_places_by_their_arrows() {
    let (sandbox, viewer) = with_grey_block();
    viewer.act("key ctrl+k");
    viewer.shows("the first card", |screen| screen.at(500, SCREEN.1 - 50) == [255; 3]);
    viewer.act("key ctrl+l");
    viewer.shows("the dark theme", is_dimmed);
    viewer.act("key ctrl+k");
    viewer.shows("the second thumbnail", |screen| screen.at(380, SCREEN.1 - 136) == [128; 3]);
    viewer.act(&format!("mousemove 219 {} sleep 0.5 click 1 sleep 0.5 key ctrl+l", SCREEN.1 - 193));
    viewer.shows("the light theme", |screen| !is_dimmed(screen));
    viewer.answer("ctrl+s", "talk");
    eventually("the view file", || sandbox.path("talk.toml").exists());

    let saved = sandbox.read("talk.toml");
    let is_dark: Vec<_> = saved.split("[[tour]]").skip(1).map(|keyframe| keyframe.contains("dark")).collect();
    assert_eq!(is_dark, [true, false], "{saved}");
}

#[test]
fn a_screenshot_is_the_picture_on_screen() {
    let (sandbox, viewer) = with_grey_block();
    viewer.act("key ctrl+b");
    viewer.shows("the picture without the panel", |screen| screen.at(SCREEN.0 - 5, 200) == [128; 3]);
    viewer.act("key ctrl+p");
    eventually("a screenshot", || sandbox.path("grey.png").exists());
    let shot = sandbox.png("grey.png");
    assert_eq!((shot.width, shot.at(300, 200)), (SCREEN.0, [128; 3]));
}

#[test]
fn a_graph_is_reloaded_when_its_file_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("g.dot", "digraph { a -> b }");
    let viewer = Viewer::open(&sandbox, &["infograph", "g.dot", "--theme=light", "--bare"]);
    let before = viewer.display.screen();
    sandbox.write("g.dot", "digraph { a -> b; a -> c; b -> d; c -> d; d -> e; a -> e }");
    let above_notices =
        |screen: &Picture| Picture { width: SCREEN.0, pixels: screen.pixels[..SCREEN.0 * 500].to_vec() };
    viewer.shows("the new graph, still light", |screen| {
        above_notices(screen).differences(&above_notices(&before), 32) > 1000 && !is_dimmed(screen)
    });
}

#[test]
fn a_window_destroyed_from_outside_ends_the_program_without_a_crash() {
    let (_sandbox, mut viewer) = with_grey_block();
    viewer.act("windowclose WINDOW");
    let (status, said) = viewer.end();
    assert!(matches!(status, Some(0 | 1)) && !said.contains("panicked"), "{status:?}: {said}");
}

#[test]
fn missing_parts_are_named() {
    let sandbox = with_spans();
    let display = Display::new();
    // The loader stops at these empty files, as if the library were not there.
    sandbox.write("libxkbcommon-x11.so.0", "");
    sandbox.write("libxkbcommon-x11.so", "");
    for (variable, value, remedy) in [
        ("LD_LIBRARY_PATH", sandbox.path(""), "libxkbcommon-x11-0"),
        ("WGPU_BACKEND", "noop".into(), "mesa-vulkan-drivers"),
    ] {
        let output = display.command(&sandbox, &["spans.csv"]).env(variable, value).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && said.contains(remedy) && !said.contains("panicked"), "{said}");
    }
}

#[test]
fn a_display_that_cannot_be_reached_gives_a_picture() {
    let sandbox = with_spans();
    let mut command = sandbox.command(&["spans.csv", "--size=64x48"]);
    let output = command.env("WAYLAND_DISPLAY", sandbox.path("no-socket")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot be reached"), "{output:?}");
    assert_eq!(sandbox.png("spans.png").width, 64);
}
