//! Perfetto's protobuf traces, which Chrome and Android record.
//!
//! A file is one message whose only field, a packet, repeats. It is read packet by packet.

mod arguments;
mod clocks;
mod ftrace;
mod messages;
mod packets;
mod sequence;
#[cfg(test)]
mod tests;
mod track_event;
mod tracks;

use crate::error::{Error, Result};
use crate::input::protobuf::{Fault, Fields};
use crate::input::{Limit, Sample, Source};
use crate::jobs::Progress;
use crate::trace::model::Trace;
use packets::PacketReader;
use std::io::Read;

const PACKET_FIELD: u32 = 1;
/// The byte that starts every packet. It is also a line feed.
const PACKET_KEY: u8 = b'\n';
const READ_AT_ONCE_BYTES: usize = 1 << 20;
const PACKET_BYTES: Limit = Limit::new(256 << 20, "bytes in one packet", "Check that this is a Perfetto trace.");

/// The format has no magic number. It is taken to be any binary file that starts as a row of well-formed packets.
pub(super) fn recognises(_: &Source, sample: &Sample) -> bool {
    const PACKETS_CHECKED: usize = 16;
    let is_message = |bytes| {
        let mut fields = Fields::of(bytes);
        fields.by_ref().count();
        fields.fault.is_none()
    };
    let mut packets = Fields::of(&sample.bytes);
    let mut checked = packets.by_ref().take(PACKETS_CHECKED);
    let are_packets =
        checked.all(|packet| packet.number == PACKET_FIELD && packet.is_length_delimited() && is_message(packet.bytes));
    // A packet may be longer than the sample.
    let rest_is_packet = packets.fault.is_none_or(|fault| fault == Fault::CutShort && packets.rest[0] == PACKET_KEY);
    let is_utf16 = sample.bytes.starts_with(b"\n\0");
    are_packets && rest_is_packet && !is_utf16 && sample.bytes.iter().any(|&byte| byte < b'\t')
}

pub(super) fn read(source: &Source, progress: &Progress) -> Result<Trace> {
    let mut reader = PacketReader::default();
    let mut warnings = read_packets(source, &mut reader, progress)?;
    if reader.clocks.learned_too_late() {
        reader = reader.restarted();
        warnings = read_packets(source, &mut reader, progress)?;
    }
    reader.into_trace(warnings, progress)
}

/// Returns the warnings.
fn read_packets(source: &Source, reader: &mut PacketReader, progress: &Progress) -> Result<Vec<String>> {
    let budget = source.expansion_budget()?;
    let mut stream = source.open(progress)?;
    let mut bytes = Vec::new();
    let mut offset = 0;
    loop {
        let wanted = READ_AT_ONCE_BYTES.max(bytes.len());
        let has_ended = stream.by_ref().take(wanted as u64).read_to_end(&mut bytes)? < wanted;
        let mut packets = Fields::of(&bytes);
        let mut used = 0;
        while let Some(packet) = packets.next().filter(|packet| packet.number == PACKET_FIELD) {
            reader.add(packet.bytes, &budget).map_err(|error| error.at(format_args!("byte {}", offset + used)))?;
            used = bytes.len() - packets.rest.len();
        }
        let is_damaged = packets.fault == Some(Fault::Invalid) || bytes.get(used).is_some_and(|&key| key != PACKET_KEY);
        offset += used;
        bytes.drain(..used);
        if is_damaged && offset == 0 {
            return Err(Error::new("no packet starts here")
                .at("byte 0")
                .remedy("Check that this is a Perfetto trace."));
        }
        if is_damaged {
            return Ok(vec![format!("the file is damaged at byte {offset}, and what follows is not read")]);
        }
        if has_ended {
            let cut =
                (!bytes.is_empty()).then(|| "the file is cut short inside a packet, which is left out".to_owned());
            return Ok(stream.cut_short().into_iter().chain(cut).collect());
        }
        PACKET_BYTES.check(bytes.len()).map_err(|error| error.at(format_args!("byte {offset}")))?;
    }
}
