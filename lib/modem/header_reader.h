// Reads a header's words for a frame synchronizer.
//
// Copies of a reader share what they have read, so a synchronizer that follows another through the
// same samples does not do that work again.
#pragma once

#include "sync/acquisition.h"

#include <map>
#include <memory>

namespace gr::pmod3d {

struct header_attempt {
    /// Nothing if there is no preamble.
    std::optional<frame_lock> lock;
    /// Nothing if its CRC fails.
    std::optional<uint32_t> word;
};

class header_reader {
public:
    explicit header_reader(const pulse_shape& pulse) : d_acquisition(pulse) {}

    header_attempt read_first_word(const sample_window& window,
                                   const preamble_candidate& candidate);
    /// At the best of the frequencies that the candidate allows. Nothing if that is the one
    /// `tried`.
    std::optional<header_attempt> read_widely(const sample_window& window,
                                              const preamble_candidate& candidate, double tried);
    header_attempt read_next_word(const sample_window& window, frame_lock lock, header_words words);

    void forget_before(int64_t sample);

private:
    /// The sample and the frequency that an attempt began from, and the words before its own.
    using origin = std::tuple<double, double, size_t>;

    header_attempt read_behind(const sample_window& window, std::optional<frame_lock> lock);

    acquisition d_acquisition;
    std::shared_ptr<std::map<origin, header_attempt>> d_made =
        std::make_shared<std::map<origin, header_attempt>>();
};

} // namespace gr::pmod3d
