use crate::input::protobuf::MessageWriter;
use crate::trace::import::testing::{column, counts, parents, read, times, track_names};
use std::io::Write;

const BEGIN: u64 = 1;
const END: u64 = 2;
const INSTANT: u64 = 3;
const COUNTER: u64 = 4;

fn message() -> MessageWriter {
    MessageWriter::default()
}

fn file(packets: &[MessageWriter]) -> Vec<u8> {
    packets.iter().fold(message(), |file, packet| file.bytes(1, packet)).0
}

fn thread(uuid: u64, pid: u64, tid: u64, name: &str) -> MessageWriter {
    let thread = message().integer(1, pid).integer(2, tid).bytes(5, name);
    message().bytes(60, message().integer(1, uuid).bytes(4, thread))
}

fn on_track(kind: u64, track: u64, name: &str) -> MessageWriter {
    message().integer(9, kind).integer(11, track).bytes(23, name)
}

fn event(time: u64, track_event: MessageWriter) -> MessageWriter {
    message().integer(8, time).integer(10, 1).bytes(11, track_event)
}

fn clock(id: u64, time: u64) -> MessageWriter {
    message().integer(1, id).integer(2, time)
}

/// It starts sequence 1 on thread track 7, with an incremental clock that reads 5,000 ns on the monotonic one.
fn sequence_start(name: &str) -> MessageWriter {
    let snapshot = message().bytes(1, clock(3, 5000)).bytes(1, clock(64, 5).integer(3, 1).integer(4, 1000));
    let defaults = message().integer(58, 64).bytes(11, message().integer(11, 7));
    let names = message().bytes(2, message().integer(1, 1).bytes(2, name));
    message().integer(10, 1).integer(13, 1).bytes(59, defaults).bytes(12, names).bytes(6, snapshot)
}

fn interned_event(delta: u64, kind: u64) -> MessageWriter {
    let track_event = if kind == END { message() } else { message().integer(10, 1) };
    event(delta, track_event.integer(9, kind)).integer(13, 2)
}

#[test]
fn deltas_reach_the_boot_clock_even_if_the_snapshot_and_the_descriptor_come_last() {
    let trace = read(file(&[
        sequence_start("first"),
        interned_event(1, BEGIN),
        interned_event(4500, INSTANT).integer(58, 3),
        interned_event(2, END),
        sequence_start("second"),
        interned_event(9, INSTANT),
        message().bytes(6, message().bytes(1, clock(3, 0)).bytes(1, clock(6, 1_000_000))),
        thread(7, 1, 2, "worker"),
    ]))
    .unwrap();
    assert_eq!(times(&trace), [[1_006_000, 1_008_000], [1_004_500; 2], [1_014_000; 2]]);
    assert_eq!(column(&trace, "name"), ["first", "first", "second"]);
    assert_eq!(track_names(&trace), ["process 1", "worker"]);
    assert_eq!(trace.info.warnings, [""; 0]);
}

#[test]
fn lost_state_and_an_empty_trace_are_explained() {
    let message_of = |packets: &[MessageWriter]| read(file(packets)).err().unwrap().to_string();
    assert!(message_of(&[interned_event(1, BEGIN)]).contains("overwritten in the ring buffer, left out: 1"));
    assert!(message_of(&[thread(7, 1, 2, "idle")]).contains("holds no spans"));
    let after_loss = [sequence_start("a"), interned_event(1, INSTANT), interned_event(1, INSTANT).integer(42, 1)];
    assert_eq!(counts(&read(file(&after_loss)).unwrap(), ["instants"]), [1]);
}

#[test]
fn a_file_cut_anywhere_keeps_its_whole_packets() {
    let whole = [thread(7, 1, 2, "t"), event(1, on_track(BEGIN, 7, "a")), event(5, on_track(END, 7, ""))];
    let longer = file(&[&whole[..], &[event(6, on_track(BEGIN, 7, "lost"))]].concat());
    for cut in file(&whole).len() + 1..longer.len() {
        let trace = read(&longer[..cut]).unwrap();
        assert_eq!(times(&trace), [[1, 5]]);
        assert!(trace.info.warnings[0].contains("cut short"));
    }
}

#[test]
fn packets_are_read_from_inside_zlib_and_zstd() {
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    zlib.write_all(&file(&[event(1, on_track(BEGIN, 7, "a"))])).unwrap();
    let zstd = zstd::encode_all(&file(&[event(4, on_track(END, 7, ""))])[..], 1).unwrap();
    let packets = [message().bytes(50, zlib.finish().unwrap()), message().bytes(133, zstd), message().bytes(39, "")];
    let trace = read(file(&packets)).unwrap();
    assert_eq!(times(&trace), [[1, 4]]);
    assert_eq!(trace.info.warnings, ["packets that are not read: android_log (1)"]);
}

#[test]
fn flows_have_three_spellings() {
    let legacy = |direction| message().integer(8, 3).integer(13, direction);
    let trace = read(file(&[
        event(1, on_track(INSTANT, 7, "a").bytes(47, 1u64.to_le_bytes()).integer(36, 2)),
        event(2, on_track(INSTANT, 8, "b").bytes(48, 1u64.to_le_bytes()).bytes(6, legacy(2))),
        event(3, on_track(INSTANT, 7, "c").integer(42, 2).bytes(6, legacy(1))),
    ]))
    .unwrap();
    assert_eq!(trace.flows.iter().map(|flow| [flow.from.0, flow.to.0]).collect::<Vec<_>>(), [[0, 1], [0, 2], [1, 2]]);
}

#[test]
fn named_tracks_nest_and_legacy_events_keep_their_phases_and_arguments() {
    let named = |uuid| message().bytes(60, message().integer(1, uuid).integer(5, 7).bytes(2, "requests"));
    let list =
        message().bytes(10, "sizes").bytes(12, message().integer(4, -2i64 as u64)).bytes(12, message().bytes(6, "\""));
    let complete = message().integer(2, b'X'.into()).integer(3, 2);
    let trace = read(file(&[
        thread(7, 1, 2, "main"),
        named(8),
        named(9),
        event(0, on_track(BEGIN, 8, "outer")),
        event(1, on_track(BEGIN, 9, "beside")),
        event(2, on_track(BEGIN, 8, "inner")),
        event(3, on_track(0, 7, "legacy").bytes(6, complete).bytes(4, list)),
    ]))
    .unwrap();
    assert_eq!(track_names(&trace), ["process 1", "main", "main / requests"]);
    assert_eq!(parents(&trace), [None, None, Some(0), None]);
    assert_eq!(times(&trace)[3], [3, 2003]);
    assert_eq!(column(&trace, "args")[3], r#"{"sizes":[-2,"\""]}"#);
}

#[test]
fn a_trace_of_counters_alone_opens() {
    let counter = message().integer(1, 5).bytes(2, "heap").bytes(8, message().integer(4, 1024).integer(5, 1));
    let sample = |time, value| event(time, on_track(COUNTER, 5, "").integer(30, value));
    let trace = read(file(&[message().bytes(60, counter), sample(1, 2), sample(2, 3)])).unwrap();
    assert_eq!(column(&trace, "value"), ["2048", "5120"]);
    assert_eq!(trace.info.counters[0].name, "heap");
}

#[test]
fn a_legacy_counter_has_a_series_for_each_argument() {
    let legacy = on_track(0, 7, "heap").bytes(6, message().integer(2, b'C'.into()));
    let trace = read(file(&[event(1, legacy.bytes(4, message().bytes(10, "used").integer(3, 9)))])).unwrap();
    assert_eq!([column(&trace, "name"), column(&trace, "value")], [["heap used"], ["9"]]);
}

#[test]
fn marks_nest_on_their_thread_across_cpus_and_switches_fill_the_cpus() {
    let mark = |time, text: &str| message().integer(1, time).integer(2, 11).bytes(3, message().bytes(2, text));
    let bundle =
        |cpu, marks: &[MessageWriter]| marks.iter().fold(message().integer(1, cpu), |all, mark| all.bytes(2, mark));
    let compact =
        message().bytes(5, "render").bytes(5, "swapper").bytes(1, [10, 25]).bytes(3, [11, 0]).bytes(6, [0, 1]);
    let late = [mark(40, "E|10\n"), mark(41, "F|10|load|3"), mark(42, "C|10|queue|4"), mark(43, "hello")];
    let early = [mark(20, "B|10|draw|all\n"), mark(21, "S|10|load|3")];
    let trace =
        read(file(&[message().bytes(1, bundle(0, &late)), message().bytes(1, bundle(1, &early).bytes(4, compact))]))
            .unwrap();
    assert_eq!(column(&trace, "name"), ["draw|all", "load", "render"]);
    assert_eq!(times(&trace), [[20, 40], [21, 41], [10, 35]]);
    assert_eq!(track_names(&trace), ["CPUs", "CPU 1", "process 10", "render", "async"]);
    assert_eq!(counts(&trace, ["spans", "async_spans", "switches", "counters"]), [1, 1, 2, 1]);
    assert_eq!(trace.info.warnings, ["kernel events that are not read: printed text (1)"]);
}
