// What became of the frames in a stream.
#pragma once

#include <cstdint>
#include <set>
#include <string>

namespace gr::pmod3d {

/// Of the frames that get no further than their header.
struct header_counts {
    /// A preamble was found, but its header's CRC failed.
    uint64_t failed = 0;
    /// The header names a frame version or a format that this receiver does not read.
    uint64_t unknown = 0;
    /// Of those, the frames with symbols where it reads packets, or the other way round.
    uint64_t other_payload = 0;
    /// The custom constellations whose points were lacking, each as "NAME (LxN)". Their frames
    /// count as unknown too.
    std::set<std::string> lacking;
};

struct payload_counts {
    uint64_t passed = 0, failed = 0;
    /// There was no time for them.
    uint64_t skipped = 0;
    /// Of those that passed or failed, the frames of a test pattern.
    uint64_t patterns = 0;
};

struct frame_counts {
    header_counts headers;
    payload_counts payloads;

    /// A rewind may have lowered a count, which then gives 0.
    frame_counts since(const frame_counts& before) const {
        const auto added = [](uint64_t now, uint64_t then) { return now > then ? now - then : 0; };
        return {{added(headers.failed, before.headers.failed),
                 added(headers.unknown, before.headers.unknown),
                 added(headers.other_payload, before.headers.other_payload), headers.lacking},
                {added(payloads.passed, before.payloads.passed),
                 added(payloads.failed, before.payloads.failed),
                 added(payloads.skipped, before.payloads.skipped),
                 added(payloads.patterns, before.payloads.patterns)}};
    }
};

} // namespace gr::pmod3d
