// What a transmitter has been told about the format of its frames.
#pragma once

#include "frame/frame_format.h"

#include <pmt/pmt.h>

#include <optional>

namespace gr::pmod3d {

/// Everything here throws std::invalid_argument for a bad value.
class format_choice {
public:
    explicit format_choice(const frame_format& format) : d_format(format) {}

    /// One of "scheme", "mode", "packing", "code_rate", "pilots" and "for_snr". Other keys return
    /// false. The first four end a choice by SNR, and change the format that it gave. A nil for the
    /// last goes back to the format before it.
    bool set(const std::string& key, const pmt::pmt_t& value);
    void set_constellation(const constellation::sptr& c);
    /// Says whether any of a message's entries was such a key.
    bool set_all(const pmt::pmt_t& message);

    /// Setting one key at a time may pass through a mode that the packing does not have.
    void require_exists() const;

    frame_format format_for(size_t length) const;

private:
    template <class Change>
    void change_format(Change change);

    frame_format d_format;
    std::optional<double> d_snr_db;
};

} // namespace gr::pmod3d
