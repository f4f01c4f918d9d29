//! The names of what is not read, for the warning that counts it.

use std::borrow::Cow;

/// The name of a packet's field. None for the fields that only describe the recording, or the packet itself.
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
