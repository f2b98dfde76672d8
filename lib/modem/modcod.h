// The modulation and coding (MODCOD) that a sender is asked for. Every sending interface uses this
// class to turn the user's settings into frame formats.
#pragma once

#include "frame/frame_format.h"

#include <optional>

namespace gr::pmod3d {

/// The settings as the user gives them. "auto" stands for a setting that was not given.
struct modcod_settings {
    std::string mode = "auto", packing = "auto", code_rate = "auto", pilots = "auto";
    std::string scheme = "3d-pmod";
    /// If set, this constellation replaces the scheme, the mode and the packing.
    constellation::sptr points;
    /// If set, the mode, the packing and the code rate of each packet are chosen for this Es/N0 in
    /// dB.
    std::optional<double> for_snr;
};

/// The constructor and all methods throw std::invalid_argument for a bad value or for conflicting
/// settings.
class modcod {
public:
    /// The defaults are 4x8 with the paper's packing, or 16x4 with the coded one, at rate 3/4.
    explicit modcod(const modcod_settings& settings);

    /// Changes one setting. `key` is "scheme", "mode", "packing" or "code_rate". If the MODCOD was
    /// being chosen by SNR, that ends, and the change applies to the MODCOD chosen for 1000-byte
    /// packets.
    void set(const std::string& key, const std::string& name);
    void set_constellation(const constellation::sptr& c);
    void set_pilots(const std::string& name) { d_format.set_pilots(name); }
    /// Chooses the MODCOD by SNR. The choice is among the modes of 3D PMod, so this throws if
    /// another scheme or custom points are set. An empty value restores the format from before the
    /// choice.
    void set_for_snr(std::optional<double> snr_db);

    /// Checks that the mode has the packing. set() does not check this, because changing one key at
    /// a time may pass through an invalid combination.
    void require_exists() const;

    frame_format format_for(size_t length) const;

private:
    template <class Change>
    void change_format(Change change);

    frame_format d_format;
    std::optional<double> d_snr_db;
};

} // namespace gr::pmod3d
