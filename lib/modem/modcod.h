// The modulation and coding that a sender is asked for. Every interface that sends makes one.
#pragma once

#include "frame/frame_format.h"

#include <optional>

namespace gr::pmod3d {

/// As the user gives them. "auto" stands for a setting that was not given.
struct modcod_settings {
    std::string mode = "auto", packing = "auto", code_rate = "auto", pilots = "auto";
    std::string scheme = "3d-pmod";
    /// In place of the scheme, the mode and the packing.
    constellation::sptr points;
    /// In dB. It chooses the mode, the packing and the code rate for each packet.
    std::optional<double> for_snr;
};

/// Everything here throws std::invalid_argument for a bad value, or for settings that conflict.
class modcod {
public:
    /// The defaults are 4x8 with the paper's packing, or 16x4 with the coded one, at rate 3/4.
    explicit modcod(const modcod_settings& settings);

    /// `key` is "scheme", "mode", "packing" or "code_rate". It ends a choice by SNR, and changes
    /// the format that this gave.
    void set(const std::string& key, const std::string& name);
    void set_constellation(const constellation::sptr& c);
    void set_pilots(const std::string& name) { d_format.set_pilots(name); }
    /// It chooses among the modes of 3D PMod, so it refuses to replace another scheme or a user's
    /// own points. Without a value, the format from before the choice comes back.
    void set_for_snr(std::optional<double> snr_db);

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
