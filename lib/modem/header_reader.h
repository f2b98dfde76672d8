// Reads header words for a frame synchronizer, and caches the results.
//
// Copies of a reader share the cache. So a synchronizer that follows another through the same
// samples does not repeat the work.
#pragma once

#include "sync/acquisition.h"

#include <map>
#include <memory>

namespace gr::pmod3d {

struct header_attempt {
    /// Empty if no preamble was found.
    std::optional<frame_lock> lock;
    /// Empty if the word's CRC failed.
    std::optional<uint32_t> word;
};

class header_reader {
public:
    explicit header_reader(const pulse_shape& pulse) : d_acquisition(pulse) {}

    header_attempt read_first_word(const sample_window& window,
                                   const preamble_candidate& candidate);
    /// Reads the first word at the best of the candidate's ambiguous frequencies. Returns nothing
    /// if no preamble is found, or if the best frequency is `tried`, which the caller has already
    /// tried.
    std::optional<header_attempt> read_widely(const sample_window& window,
                                              const preamble_candidate& candidate, double tried);
    header_attempt read_next_word(const sample_window& window, frame_lock lock, header_words words);

    void forget_before(int64_t sample);

private:
    /// The cache's key: the sample and the frequency at which an attempt began, and the number of
    /// header words before the one that it read.
    using origin = std::tuple<double, double, size_t>;

    header_attempt read_behind(const sample_window& window, std::optional<frame_lock> lock);

    acquisition d_acquisition;
    std::shared_ptr<std::map<origin, header_attempt>> d_made =
        std::make_shared<std::map<origin, header_attempt>>();
};

} // namespace gr::pmod3d
