//! The parts of Perfetto's messages that are read, under the names that they have in its `.proto` files.
//!
//! Texts are declared as bytes, since one name that is not UTF-8 must not cost its whole packet.

use prost::Message;
use std::borrow::Cow;

#[derive(Message)]
pub(super) struct ClockSnapshot {
    #[prost(message, repeated, tag = "1")]
    pub clocks: Vec<ClockReading>,
    #[prost(uint32, optional, tag = "2")]
    pub primary_trace_clock: Option<u32>,
}

#[derive(Message)]
pub(super) struct ClockReading {
    #[prost(uint32, tag = "1")]
    pub clock_id: u32,
    #[prost(int64, tag = "2")]
    pub timestamp: i64,
    #[prost(bool, tag = "3")]
    pub is_incremental: bool,
    #[prost(int64, tag = "4")]
    pub unit_multiplier_ns: i64,
}

#[derive(Message)]
pub(super) struct PacketDefaults {
    #[prost(uint32, optional, tag = "58")]
    pub timestamp_clock_id: Option<u32>,
    #[prost(message, optional, tag = "11")]
    pub track_event_defaults: Option<TrackEventDefaults>,
}

#[derive(Message)]
pub(super) struct TrackEventDefaults {
    #[prost(uint64, optional, tag = "11")]
    pub track_uuid: Option<u64>,
}

#[derive(Message)]
pub(super) struct InternedData {
    #[prost(message, repeated, tag = "1")]
    pub event_categories: Vec<InternedText>,
    #[prost(message, repeated, tag = "2")]
    pub event_names: Vec<InternedText>,
    #[prost(message, repeated, tag = "3")]
    pub debug_annotation_names: Vec<InternedText>,
    #[prost(message, repeated, tag = "4")]
    pub source_locations: Vec<SourceLocation>,
    #[prost(message, repeated, tag = "29")]
    pub debug_annotation_string_values: Vec<InternedText>,
}

#[derive(Message)]
pub(super) struct InternedText {
    #[prost(uint64, tag = "1")]
    pub iid: u64,
    #[prost(bytes = "vec", tag = "2")]
    pub text: Vec<u8>,
}

#[derive(Message)]
pub(super) struct SourceLocation {
    #[prost(uint64, tag = "1")]
    pub iid: u64,
    #[prost(bytes = "vec", tag = "2")]
    pub file_name: Vec<u8>,
    #[prost(bytes = "vec", tag = "3")]
    pub function_name: Vec<u8>,
    #[prost(uint32, tag = "4")]
    pub line_number: u32,
}

#[derive(Message)]
pub(super) struct TrackDescriptor {
    #[prost(uint64, tag = "1")]
    pub uuid: u64,
    #[prost(bytes = "vec", tag = "2")]
    pub name: Vec<u8>,
    #[prost(message, optional, tag = "3")]
    pub process: Option<ProcessDescriptor>,
    #[prost(message, optional, tag = "4")]
    pub thread: Option<ThreadDescriptor>,
    #[prost(uint64, optional, tag = "5")]
    pub parent_uuid: Option<u64>,
    #[prost(message, optional, tag = "8")]
    pub counter: Option<CounterDescriptor>,
    #[prost(bytes = "vec", tag = "10")]
    pub static_name: Vec<u8>,
    #[prost(int32, optional, tag = "12")]
    pub sibling_order_rank: Option<i32>,
    #[prost(bytes = "vec", tag = "13")]
    pub atrace_name: Vec<u8>,
}

#[derive(Message)]
pub(super) struct ProcessDescriptor {
    #[prost(int64, tag = "1")]
    pub pid: i64,
    #[prost(bytes = "vec", repeated, tag = "2")]
    pub cmdline: Vec<Vec<u8>>,
    #[prost(int32, optional, tag = "3")]
    pub legacy_sort_index: Option<i32>,
    #[prost(bytes = "vec", tag = "6")]
    pub process_name: Vec<u8>,
    #[prost(bytes = "vec", repeated, tag = "8")]
    pub process_labels: Vec<Vec<u8>>,
}

#[derive(Message)]
pub(super) struct ThreadDescriptor {
    #[prost(int64, tag = "1")]
    pub pid: i64,
    #[prost(int64, tag = "2")]
    pub tid: i64,
    #[prost(int32, optional, tag = "3")]
    pub legacy_sort_index: Option<i32>,
    #[prost(bytes = "vec", tag = "5")]
    pub thread_name: Vec<u8>,
    #[prost(int64, tag = "6")]
    pub reference_timestamp_us: i64,
}

#[derive(Message, Clone, Copy)]
pub(super) struct CounterDescriptor {
    #[prost(uint32, tag = "3")]
    pub unit: u32,
    #[prost(int64, tag = "4")]
    pub unit_multiplier: i64,
    #[prost(bool, tag = "5")]
    pub is_incremental: bool,
}

/// An event of Chrome's JSON format, carried inside a track event.
#[derive(Message)]
pub(super) struct LegacyEvent {
    #[prost(uint64, optional, tag = "1")]
    pub name_iid: Option<u64>,
    #[prost(uint32, tag = "2")]
    pub phase: u32,
    #[prost(int64, optional, tag = "3")]
    pub duration_us: Option<i64>,
    #[prost(uint64, optional, tag = "6")]
    pub unscoped_id: Option<u64>,
    #[prost(bytes = "vec", tag = "7")]
    pub id_scope: Vec<u8>,
    #[prost(uint64, optional, tag = "8")]
    pub bind_id: Option<u64>,
    #[prost(uint64, optional, tag = "10")]
    pub local_id: Option<u64>,
    #[prost(uint64, optional, tag = "11")]
    pub global_id: Option<u64>,
    #[prost(bool, tag = "12")]
    pub bind_to_enclosing: bool,
    #[prost(uint32, tag = "13")]
    pub flow_direction: u32,
    #[prost(uint32, tag = "14")]
    pub instant_event_scope: u32,
    #[prost(int64, optional, tag = "18")]
    pub pid_override: Option<i64>,
    #[prost(int64, optional, tag = "19")]
    pub tid_override: Option<i64>,
}

#[derive(Message)]
pub(super) struct ProcessTree {
    #[prost(message, repeated, tag = "1")]
    pub processes: Vec<KernelProcess>,
    #[prost(message, repeated, tag = "2")]
    pub threads: Vec<KernelThread>,
}

#[derive(Message)]
pub(super) struct KernelProcess {
    #[prost(int64, tag = "1")]
    pub pid: i64,
    #[prost(bytes = "vec", repeated, tag = "3")]
    pub cmdline: Vec<Vec<u8>>,
}

#[derive(Message)]
pub(super) struct KernelThread {
    #[prost(int64, tag = "1")]
    pub tid: i64,
    #[prost(bytes = "vec", tag = "2")]
    pub name: Vec<u8>,
    #[prost(int64, tag = "3")]
    pub tgid: i64,
}

#[derive(Message)]
pub(super) struct SchedSwitch {
    #[prost(bytes = "vec", tag = "5")]
    pub next_comm: Vec<u8>,
    #[prost(int64, tag = "6")]
    pub next_pid: i64,
}

/// The switches of one bundle, as parallel arrays.
#[derive(Message)]
pub(super) struct CompactSched {
    /// Each counts from the one before it.
    #[prost(int64, repeated, tag = "1")]
    pub switch_timestamp: Vec<i64>,
    #[prost(int64, repeated, tag = "3")]
    pub switch_next_pid: Vec<i64>,
    #[prost(bytes = "vec", repeated, tag = "5")]
    pub intern_table: Vec<Vec<u8>>,
    #[prost(uint32, repeated, tag = "6")]
    pub switch_next_comm_index: Vec<u32>,
    #[prost(int64, repeated, tag = "7")]
    pub waking_timestamp: Vec<i64>,
}

/// The name of a packet's field that is not read. None for those that only describe the recording or the packet.
pub(super) fn packet_name(field: u32) -> Option<Cow<'static, str>> {
    let name = match field {
        33..=36 | 45..=48 | 51 | 67 | 69 | 72 | 78 | 82 | 89 | 90 | 124 | 126 => return None,
        5 => "chrome_events",
        7 => "sys_stats",
        9 => "process_stats",
        37 => "profile_packet",
        38 => "battery",
        39 => "android_log",
        40 => "power_rails",
        52 => "gpu_counter_event",
        53 => "gpu_render_stage_event",
        54 => "streaming_profile_packet",
        56 => "heap_graph",
        57 => "graphics_frame_event",
        66 => "perf_sample",
        68 => "smaps_packet",
        71 => "gpu_mem_total_event",
        73 => "memory_tracker_snapshot",
        76 => "frame_timeline_event",
        84 => "statsd_atom",
        95 => "etw_events",
        135 => "stack_sample",
        _ => return Some(format!("field {field} of TracePacket").into()),
    };
    Some(name.into())
}

/// For the warning that counts what is not read.
pub(super) fn kernel_event_name(field: u32) -> Cow<'static, str> {
    let name = match field {
        11 => "cpu_frequency",
        13 => "cpu_idle",
        17 => "sched_wakeup",
        18 => "sched_blocked_reason",
        20 => "sched_waking",
        114 => "sched_wakeup_new",
        235 => "task_newtask",
        236 => "task_rename",
        238 => "sched_process_exit",
        240 => "sched_process_free",
        _ => return format!("field {field} of FtraceEvent").into(),
    };
    name.into()
}
