//! heaptrack's two kinds of file: raw recordings, which have addresses, and ordinary ones, which have names.
//!
//! Both have one record a line. A raw one is played to the builder, and its functions are named from the binaries.

mod modules;
mod ordinary;
mod records;

pub(crate) use ordinary::LiveBytes;

use crate::error::{Error, Result};
use crate::input::{Sample, Source};
use crate::jobs::Progress;
use crate::trace::import::memory::builder::{Allocation, HeapBuilder, HeapDetails};
use crate::trace::import::memory::calls::CallStacks;
use crate::trace::model::Trace;
use modules::Modules;
use records::{HeaptrackLine, LONGEST_TICK_NANOSECONDS, Syntax};

pub(in crate::trace) fn recognises(_: &Source, sample: &Sample) -> bool {
    Syntax::of(sample).is_some()
}

/// An ordinary heaptrack file, which can be summed but not laid out by address.
pub(crate) fn lacks_addresses(sample: &Sample) -> bool {
    Syntax::of(sample).is_some_and(|syntax| !syntax.is_raw)
}

pub(in crate::trace) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    match Syntax::of(&source.sample()?) {
        Some(syntax) if syntax.is_raw => read_raw(source, syntax, progress),
        _ => Err(Error::new("this is an ordinary heaptrack file, which has no addresses").remedy(
            "Record with `heaptrack --raw PROGRAM` (heaptrack 1.3 or later) and open the .raw.zst file that it writes.\n\
             `tracescape stack` shows this file's live bytes by function.",
        )),
    }
}

/// A recording made with `heaptrack --raw`.
fn read_raw(source: &Source, syntax: Syntax, progress: &Progress) -> Result<Trace> {
    let mut builder = HeapBuilder::new(LONGEST_TICK_NANOSECONDS);
    let region = builder.add_region(None, None)?;
    builder.tick(0);
    let mut calls = CallStacks::default();
    let mut modules = Modules::default();
    let mut page_bytes = 4096;
    let mut warnings = syntax.replay(source, progress, |record| {
        match record {
            HeaptrackLine::Allocation { size, node, address } => {
                builder.allocate(Allocation { region, address, size, call: calls.node(node)? })?;
            }
            HeaptrackLine::Free(address) => drop(builder.free(region, address)),
            HeaptrackLine::Node { code, caller } => {
                let place = modules.place_of(code, &mut calls);
                calls.add_node(place.into(), caller)?;
            }
            HeaptrackLine::Nanoseconds(nanoseconds) => builder.tick(nanoseconds),
            HeaptrackLine::PageBytes(bytes) => page_bytes = bytes,
            HeaptrackLine::ResidentPages(pages) => builder.note_resident_bytes(pages as f64 * page_bytes as f64),
            HeaptrackLine::Definition(definition) => modules.define(*definition),
            _ => {}
        }
        Ok(())
    })?;
    warnings.extend(modules.name_places(&mut calls, progress)?);
    let details = HeapDetails::of_glibc(builder.blocks(), calls, warnings);
    builder.finish(details, progress)
}

#[cfg(test)]
mod tests {
    use crate::trace::import::testing::{column, counts, read};
    use crate::trace::model::Clock;

    const HEAD: &str = "v 10400 3\nx b /no/such ap\nX ap -c 'a\n+ b'\nI 1000 1\nm 1 -\nm 1 x 5000 0 1000\n";

    #[test]
    fn blocks_pair_up_and_absent_binaries_give_offsets() {
        let body = "t 5010 0\nt 5020 1\n+ 18 2 100010\n+ 8 1 100030\n- 100010\n- 999990\nc a\n+ 30 2 100010\n+ 4 1 100";
        let trace = read(format!("{HEAD}{body}")).unwrap();
        assert_eq!(counts(&trace, ["allocations", "peak_bytes", "never_freed"]), [3, 48, 1]);
        assert_eq!(column(&trace, "site"), ["such ap+0x20", "such ap+0x10", "such ap+0x20"]);
        assert_eq!(column(&trace, "stack")[0], "such ap+0x20\nsuch ap+0x10");
        assert_eq!(column(&trace, "waste")[..2], ["0.25", "0.75"]);
        assert_eq!(trace.info.clock, Clock::Nanoseconds);
        let warnings = trace.info.warnings.join("\n");
        assert!(["cut short", "unknown blocks", "used again"].iter().all(|word| warnings.contains(word)), "{warnings}");
    }

    #[test]
    fn names_in_comments_skip_the_allocator() {
        let names = "# frame 5010 main\tmain.c:3\n# frame 5020 xmalloc\n# frame 5020 grow\tlist.c:9\n";
        let trace = read(format!("{HEAD}{names}t 5010 0\nt 5020 1\n+ 18 2 100010\n")).unwrap();
        assert_eq!(column(&trace, "site"), ["grow"]);
        assert_eq!(column(&trace, "stack"), ["grow (list.c:9)\nmain (main.c:3)"]);
    }

    #[test]
    fn names_may_fill_the_start_of_a_recording() {
        let names: String = (0..9000).map(|address| format!("# frame {address:x} f{address}\n")).collect();
        let trace = read(format!("v 10400 3\n{names}t 10 0\n+ 18 1 100010\n")).unwrap();
        assert_eq!(column(&trace, "site"), ["f16"]);
    }

    #[test]
    fn faults_name_their_line_and_remedy() {
        let message = |text: &str| read(text).err().unwrap().to_string();
        assert!(message(&format!("{HEAD}+ 8 5 1000\n")).contains("line 8: stack 5 is used before"));
        assert!(message(&format!("{HEAD}+ 8 0 zz\n")).contains("line 8: \"+ 8 0 zz\" is not a line"));
        assert!(message(&format!("{HEAD}+ 8 0 ffffffffffffffff\n")).contains("past the last address"));
        assert!(message(HEAD).contains("no allocation"));
        assert!(message("v 10400 3\nX ap\nI 1000 1\ns 2 ap\na 8 0\n+ 0\n").contains("heaptrack --raw"));
    }
}
