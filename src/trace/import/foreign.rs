//! Formats that are known but not read, and how to convert each into one that is.

use crate::error::Error;
use crate::input::Sample;

struct Format {
    /// With its article, to follow "this is".
    name: &'static str,
    /// What its files may start with.
    magic: &'static [&'static [u8]],
    remedy: &'static str,
}

const FORMATS: &[Format] = &[
    Format {
        name: "perf's binary recording",
        magic: &[b"PERFILE2", b"2ELIFREP", b"PERFFILE"],
        remedy: "Convert it with `perf script -i FILE > profile.txt`, and open that.",
    },
    Format {
        name: "an Nsight Systems report",
        magic: &[b"NVIDIA Tegra Profiler Report", b"NVIDIA Nsight"],
        remedy: "Export its GPU events as a table with `nsys stats --report cuda_gpu_trace --format csv --output . FILE`.",
    },
    Format {
        name: "a Tracy capture",
        magic: &[b"tr\xfdP", b"tlZ\x04", b"tZst"],
        remedy: "Export its zones as a table with `tracy-csvexport --unwrap FILE > zones.csv`, and open that with \
                 `--column start=ns_since_start --column duration=exec_time_ns`.",
    },
    Format {
        name: "a .NET trace",
        magic: &[b"Nettrace"],
        remedy: "Convert it with `dotnet-trace convert --format speedscope FILE`, and open the result.",
    },
    Format {
        name: "a Java Flight Recorder file",
        magic: &[b"FLR\0"],
        remedy: "Convert it with async-profiler's `jfrconv -o collapsed FILE stacks.txt`, and open that.",
    },
    Format {
        name: "a Go execution trace",
        magic: &[b"go 1."],
        remedy: "Take a profile from it with `go tool trace -pprof=sched FILE > sched.pprof`, and open that.",
    },
    Format {
        name: "the kernel's ftrace text",
        magic: &[b"# tracer:", b"TRACE:\n# tracer:"],
        remedy: "Record the same events with Perfetto, in its own format.",
    },
];

const FIREFOX: Format = Format {
    name: "a profile of the Firefox Profiler or of samply",
    magic: &[],
    remedy: "No command converts it. Open it at profiler.firefox.com, or record with `perf record -g` and `perf script`.",
};

/// The error that names the input's format, if that is one of these.
pub(super) fn error(sample: &Sample) -> Option<Error> {
    let has_key = |key: &str| sample.has_key(key);
    let has_tables = ["preprocessedProfileVersion", "stackTable", "markerSchema", "stackwalk"].into_iter().any(has_key);
    let is_firefox = has_key("meta") && has_tables && !has_key("ph");
    let by_magic = FORMATS.iter().find(|format| format.magic.iter().any(|magic| sample.bytes.starts_with(magic)));
    let format = by_magic.or(is_firefox.then_some(&FIREFOX))?;
    Some(Error::new(format!("this is {}, which Tracescape does not read", format.name)).remedy(format.remedy))
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::read;

    #[test]
    fn the_error_names_the_format_and_the_way_out() {
        let message = |bytes: &[u8]| read(bytes).err().unwrap().to_string();
        assert!(message(b"PERFILE2h\0\0\0").contains("`perf script -i FILE"));
        assert!(
            message(br#"{"meta":{"interval":1,"preprocessedProfileVersion":49},"threads":[]}"#).contains("Firefox")
        );
    }
}
