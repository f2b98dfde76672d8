#include "frame/fingerprint.h"

#include "kernels/algebra.h"
#include "kernels/schemes.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>
#include <stdexcept>

namespace gr::pmod3d {
namespace {

constexpr int half_bits = fingerprint::bits / 2;
constexpr uint32_t half_range = 1 << half_bits;
constexpr double steps_per_unit = 256;
/// The largest difference, in quantisation steps, at which two fingerprints match. Rounding the
/// coordinates to four decimals stays within it.
constexpr uint32_t tolerance = 2;

uint32_t to_steps(double sum) { return uint32_t(std::llround(sum * steps_per_unit)) % half_range; }

uint32_t steps_between(uint32_t a, uint32_t b) {
    return std::min((a - b) % half_range, (b - a) % half_range);
}

uint32_t distance(fingerprint a, fingerprint b) {
    return std::max(steps_between(a.value >> half_bits, b.value >> half_bits),
                    steps_between(a.value, b.value));
}

constellation::sptr best_match(fingerprint wanted, int bits,
                               const std::vector<constellation::sptr>& candidates) {
    constellation::sptr best;
    uint32_t least = tolerance + 1;
    for (const constellation::sptr& c : candidates) {
        if (c->bits_per_symbol() != bits)
            continue;
        const uint32_t its_distance = distance(wanted, fingerprint::of(*c));
        if (its_distance < least) {
            least = its_distance;
            best = c;
        }
    }
    return best;
}

std::vector<constellation::sptr> shipped_schemes(int bits) {
    std::vector<constellation::sptr> all;
    for (size_t scheme = 0; scheme < scheme_names.size(); ++scheme) {
        for (int sphere_bits = 1; sphere_bits <= bits; ++sphere_bits) {
            const mode_size mode{1 << sphere_bits, 1 << (bits - sphere_bits)};
            all.push_back(shipped_constellation(scheme_kind(scheme), mode));
        }
    }
    return all;
}

} // namespace

fingerprint fingerprint::of(const constellation& c) {
    constexpr size_t most_coordinates = 1024;
    static const std::vector<cdouble> weights = [] {
        std::vector<cdouble> made;
        for (size_t k = 1; k <= most_coordinates; ++k)
            made.push_back(std::polar(1.0, double(k * k)));
        return made;
    }();
    cdouble sum = 0;
    const cdouble* weight = weights.data();
    for (const auto& [h, v] : c.points())
        for (const double coordinate : {h.real(), h.imag(), v.real(), v.imag()})
            sum += coordinate * *weight++;
    return {to_steps(sum.real()) << half_bits | to_steps(sum.imag())};
}

std::string fingerprint::name() const {
    std::ostringstream text;
    text << "custom-" << std::hex << std::setfill('0') << std::setw(bits / 4) << value;
    return text.str();
}

known_constellations::known_constellations(const std::vector<constellation::sptr>& known) {
    replace(known);
}

void known_constellations::replace(const std::vector<constellation::sptr>& known) {
    if (std::count(known.begin(), known.end(), nullptr) > 0)
        throw std::invalid_argument("one of the constellations is missing");
    const std::lock_guard lock(d_shared->mutex);
    std::vector<constellation::sptr>& all = d_shared->all;
    all.erase(all.begin(), all.end() - std::ptrdiff_t(d_shared->latest));
    all.insert(all.end(), known.begin(), known.end());
    d_shared->latest = known.size();
}

constellation::sptr known_constellations::find(fingerprint wanted, int bits_per_symbol) const {
    const std::lock_guard lock(d_shared->mutex);
    const std::vector<constellation::sptr>& known = d_shared->all;
    if (constellation::sptr own = best_match(wanted, bits_per_symbol, known))
        return own;
    return best_match(wanted, bits_per_symbol, shipped_schemes(bits_per_symbol));
}

} // namespace gr::pmod3d
