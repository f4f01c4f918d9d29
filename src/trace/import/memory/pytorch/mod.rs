//! A PyTorch CUDA memory snapshot: the latest events of each device, and the state of its memory after them.
//!
//! Pickle and JSON are read into the same plain data, whose events and final state are then played to the builder.

mod data;
mod pickle;
mod replay;
mod stacks;

use crate::error::Result;
use crate::input::{Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use data::Data;

pub(in crate::trace) fn recognises(_: &Source, sample: &Sample) -> bool {
    let has_key = |key: &str| sample.text.contains(&format!("\"{key}\":"));
    let is_json = sample.is_json() && !has_key("traceEvents") && !has_key("ph");
    pickle::is_pickle(&sample.bytes)
        || (is_json && (has_key("device_traces") || has_key("total_size") && has_key("blocks")))
}

pub(in crate::trace) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut data = Data::default();
    let snapshot = if pickle::is_pickle(&source.sample()?.bytes) {
        pickle::read(source.open(progress)?, &mut data)?
    } else {
        data.add_json(std::io::BufReader::new(source.open_text(progress)?))?
    };
    replay::replay(&data, snapshot, progress)
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{column, counts, in_input_order, read};
    use serde_json::json;

    #[test]
    fn devices_older_blocks_segments_and_failures_are_kept() {
        let frames = json!([
            {"filename": "??", "name": "torch::unwind::unwind()", "line": 0},
            {"filename": "/env/torch/nn/linear.py", "name": "forward", "line": 1},
            {"filename": "/app/train.py", "name": "step", "line": 7},
        ]);
        let event = |action, addr, size, us| json!({"action": action, "addr": addr, "size": size, "time_us": us, "frames": frames});
        let blocks = json!([
            {"size": 512, "requested_size": 100, "state": "active_allocated"},
            {"size": 1024, "requested_size": 256, "state": "active_allocated"},
            {"size": 512, "state": "inactive"},
        ]);
        let snapshot = json!({
            "segments": [{"device": 0, "address": 4096, "total_size": 2048, "blocks": blocks}],
            "host_traces": [event("alloc", 64, 8, 5)],
            "device_traces": [
                [event("free_requested", 4608, 8, 10), event("free_completed", 4608, 8, 20), event("alloc", 4608, 256, 40),
                 {"action": "oom", "size": 4096, "device_free": 1024, "time_us": 50}],
                [],
                [event("segment_alloc", 4096, 512, 30), event("alloc", 4096, 128, 30)],
            ],
        });
        let trace = read(snapshot.to_string()).unwrap();
        assert_eq!(counts(&trace, ["allocations", "older_blocks", "peak_bytes", "out_of_memory"]), [2, 2, 484, 1]);
        assert_eq!(column(&trace, "device"), ["device 0", "device 2", "device 0", "device 0"]);
        assert_eq!(column(&trace, "site")[1], "step (train.py:7)");
        assert_eq!(column(&trace, "stack")[1], "forward (linear.py:1)\nstep (train.py:7)");
        assert_eq!(column(&trace, "waste")[1..3], ["0.75", "0.75"]);
        let starts: Vec<_> = in_input_order(&trace).iter().map(|bounds| bounds.start).collect();
        assert_eq!(starts, [10_000, 30_500, 40_000, 10_000]);
        assert_eq!((trace.info.backdrops.len(), trace.info.marks[0].time), (2, 50_000));
        assert_eq!(trace.info.warnings, ["parts of the snapshot that are not read: host_traces (1)"]);
    }

    #[test]
    fn other_pickles_are_named_as_such() {
        assert!(read(b"\x80\x04}.").err().unwrap().to_string().contains("not a PyTorch memory snapshot"));
    }
}
