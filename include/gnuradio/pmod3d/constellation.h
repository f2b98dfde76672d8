#pragma once

#include <gnuradio/pmod3d/types.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::pmod3d {

/// L polarization states times N phases. Immutable, so blocks may share one.
///
/// Symbol (l, n) is jones(S_l) exp(j(offset_l + 2 pi n / N)), and carries the sphere label l and
/// the phase label n ^ (n >> 1). Its bits are those of the two labels, except in the coded
/// packings, where a table gives them. Bad arguments throw std::invalid_argument.
class PMOD3D_API constellation {
public:
    using sptr = std::shared_ptr<constellation>;

    /// A shipped packing: "paper", "optimized", or for 4x4 to 64x4 "coded".
    static sptr make(int L, int N, const std::string& packing = "paper");

    /// One's own packing, in label order and radians. State l is
    /// (cos(theta/2) exp(-j phi/2), sin(theta/2) exp(j phi/2)) exp(j offset).
    static sptr from_angles(const std::vector<double>& theta, const std::vector<double>& phi, int N,
                            const std::vector<double>& offsets = {});

    /// Any 2 to 256 points, a power of two, in label order. They are scaled to unit mean energy.
    /// Each counts as a state with one phase, whose Stokes vector has the point's energy as S0.
    static sptr from_points(const std::vector<jones_vector>& points);

    /// False if it came from points. The cascade receiver needs states.
    bool has_states() const { return d_has_states; }
    int L() const { return 1 << d_sphere_bits; }
    int N() const { return 1 << d_phase_bits; }
    int sphere_bits() const { return d_sphere_bits; }
    int phase_bits() const { return d_phase_bits; }
    int bits_per_symbol() const { return d_sphere_bits + d_phase_bits; }
    /// "LxN".
    std::string mode() const;
    /// "paper", "optimized", "coded" or "custom".
    const std::string& packing() const { return d_packing; }

    /// Every symbol, at the index that its bits spell.
    const std::vector<jones_vector>& points() const { return d_points; }
    /// sphere_label * N + phase_label of each of points().
    const std::vector<uint8_t>& labels() const { return d_labels; }
    /// (S0, S1, S2, S3) for each sphere label.
    const std::vector<std::array<double, 4>>& stokes() const { return d_stokes; }
    /// Theta and phi of each state. With offsets(), from_angles() gives the same points.
    std::pair<std::vector<double>, std::vector<double>> angles() const;
    /// The phase that each Stokes vector cannot carry.
    const std::vector<double>& offsets() const { return d_offsets; }

    /// Whether both give each label the same point.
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
