#pragma once

#include <gnuradio/pmod3d/types.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::pmod3d {

/// A constellation of L polarization states times N phases. It is immutable, so blocks may share
/// one.
///
/// Symbol (l, n) is jones(S_l) exp(j(offset_l + 2 pi n / N)), where S_l is the Stokes vector of
/// state l. Its sphere label is l, and its phase label is the Gray code n ^ (n >> 1). Its bits are
/// the sphere label and then the phase label, except in the coded packings, where a table gives
/// them. Bad arguments throw std::invalid_argument.
class PMOD3D_API constellation {
public:
    using sptr = std::shared_ptr<constellation>;

    /// Makes a shipped packing: "paper", "optimized", or "coded" for the modes 4x4 to 64x4.
    static sptr make(int L, int N, const std::string& packing = "paper");

    /// Makes a custom packing from the states' angles, in radians and in label order. State l is
    /// (cos(theta/2) exp(-j phi/2), sin(theta/2) exp(j phi/2)) exp(j offset).
    static sptr from_angles(const std::vector<double>& theta, const std::vector<double>& phi, int N,
                            const std::vector<double>& offsets = {});

    /// Makes a constellation from any points in label order, scaled to unit mean energy. Their
    /// number is a power of two from 2 to 256. Each point counts as a state with one phase, and its
    /// Stokes vector has the point's energy as S0.
    static sptr from_points(const std::vector<jones_vector>& points);

    /// False if from_points() made the constellation. The cascade demodulator refuses those.
    bool has_states() const { return d_has_states; }
    int L() const { return 1 << d_sphere_bits; }
    int N() const { return 1 << d_phase_bits; }
    int sphere_bits() const { return d_sphere_bits; }
    int phase_bits() const { return d_phase_bits; }
    int bits_per_symbol() const { return d_sphere_bits + d_phase_bits; }
    /// L and N as the string "LxN".
    std::string mode() const;
    /// "paper", "optimized", "coded" or "custom".
    const std::string& packing() const { return d_packing; }

    /// All symbols. The one at index k carries the bits of the binary number k.
    const std::vector<jones_vector>& points() const { return d_points; }
    /// sphere_label * N + phase_label of each of points().
    const std::vector<uint8_t>& labels() const { return d_labels; }
    /// (S0, S1, S2, S3) for each sphere label.
    const std::vector<std::array<double, 4>>& stokes() const { return d_stokes; }
    /// Theta and phi of each state, in radians. Given these and offsets(), from_angles() makes the
    /// same points.
    std::pair<std::vector<double>, std::vector<double>> angles() const;
    /// Each state's phase offset in radians: the phase common to H and V, which a Stokes vector
    /// cannot carry.
    const std::vector<double>& offsets() const { return d_offsets; }

    /// Whether both constellations map each label to the same point.
    bool is_same_as(const constellation& other) const;

    /// The smallest Euclidean distance between two symbols.
    double min_distance() const;
    /// The smallest angle between two states on the sphere, in radians.
    double min_angle() const;

private:
    constellation() = default;
    void add_state(double theta, double phi, double offset);
    void add_point(const jones_vector& point);
    void assign_patterns(const std::vector<uint8_t>& patterns);

    int d_sphere_bits = 0;
    int d_phase_bits = 0;
    std::string d_packing = "custom";
    bool d_has_states = true;
    std::vector<jones_vector> d_points;
    std::vector<uint8_t> d_labels;
    std::vector<std::array<double, 4>> d_stokes;
    std::vector<double> d_offsets;
};

} // namespace gr::pmod3d
