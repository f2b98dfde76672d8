// Counts the frames in a stream by their outcome.
#pragma once

#include <cstdint>
#include <set>
#include <string>

namespace gr::pmod3d {

/// Counts the frames that get no further than their header.
struct header_counts {
    /// A preamble was found, but its header's CRC failed.
    uint64_t failed = 0;
    /// The header names a frame version or a format that this receiver does not read.
    uint64_t unknown = 0;
    /// The unknown frames that carry the wrong kind of payload: symbols where the receiver reads
    /// packets, or the reverse.
    uint64_t other_payload = 0;
    /// The custom constellations whose points the receiver lacks, each as "NAME (LxN)". Their
    /// frames also count as unknown.
    std::set<std::string> lacking;
};

struct payload_counts {
    uint64_t passed = 0, failed = 0;
    /// Payloads that the receiver had no time to decode.
    uint64_t skipped = 0;
    /// The number of passed or failed frames that belong to a test pattern.
    uint64_t patterns = 0;
};

struct frame_counts {
    header_counts headers;
    payload_counts payloads;

    /// Returns how much each count has grown since `before`. A count that a rewind has lowered
    /// gives 0.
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
