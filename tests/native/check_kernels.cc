// The kernels against brute force, and the link end to end, on every SIMD target. It needs no
// Python, so it can be cross-compiled.
#include "checks.h"

#include "channel/channel_model.h"
#include "dsp/sums.h"
#include "kernels/stokes.h"
#include "kernels/targets.h"

#include <random>

using namespace gr::pmod3d;

namespace {

std::mt19937 rng(1); // NOLINT(cert-msc51-cpp)

cdouble normal() {
    std::normal_distribution<double> part(0, std::sqrt(0.5));
    return {part(rng), part(rng)};
}

double distance(const jones_vector& a, const jones_vector& b) {
    return std::norm(a[0] - b[0]) + std::norm(a[1] - b[1]);
}

/// Max-log and exact, at N0 = 1.
std::array<double, 2> true_llrs(const std::vector<double>& distances, int shift) {
    double least[2] = {INFINITY, INFINITY}, sums[2] = {};
    for (size_t label = 0; label < distances.size(); ++label) {
        least[label >> shift & 1] = std::min(least[label >> shift & 1], distances[label]);
        sums[label >> shift & 1] += std::exp(-distances[label]);
    }
    return {least[0] - least[1], std::log(sums[1] / sums[0])};
}

void check_detection(const constellation& c, size_t count) {
    const matrix2 channel{normal(), normal(), normal(), normal()};
    const int bits = c.bits_per_symbol();
    dual_samples y;
    y.resize(count);
    for (size_t i = 0; i < count; ++i)
        y.set(i, {normal(), normal()});
    std::vector<uint8_t> sphere(count), phase(count);
    std::vector<float> llrs[2];
    joint_detector(c, channel).detect(y.h.data(), y.v.data(), count, sphere.data(), phase.data());
    for (const bool exact : {false, true}) {
        llrs[exact].resize(count * bits);
        soft_detector(c, channel, 0, exact ? llr_rule::exact : llr_rule::max_log)
            .detect(y.h.data(), y.v.data(), count, llrs[exact].data());
    }
    for (size_t i = 0; i < count; ++i) {
        std::vector<double> distances;
        for (const jones_vector& x : c.points())
            distances.push_back(distance(y.at(i), multiply(channel, x)));
        require(distances.at(sphere[i] * c.N() + phase[i]) <
                    *std::min_element(distances.begin(), distances.end()) + 1e-5,
                "joint decisions");
        for (int b = 0; b < bits; ++b)
            for (const bool exact : {false, true})
                require(std::abs(llrs[exact][i * bits + b] -
                                 true_llrs(distances, bits - 1 - b)[exact]) < 1e-4,
                        "LLRs");
    }
}

/// Every point, through Stokes and back, and through a channel into the cascade.
void check_points(const constellation& c) {
    const size_t count = c.points().size();
    std::vector<uint8_t> sphere(count), phase(count), got_sphere(count), got_phase(count);
    for (size_t i = 0; i < count; ++i)
        sphere[i] = uint8_t(i / c.N()), phase[i] = uint8_t(i % c.N());
    std::vector<float> stokes(4 * count), again(4 * count);
    std::vector<cfloat> phasors(count), h(count), v(count);
    stokes_mapper(c).map(sphere.data(), count, stokes.data());
    phasor_mapper(c).map(sphere.data(), phase.data(), count, phasors.data());
    jones_from_stokes(stokes.data(), phasors.data(), count, h.data(), v.data());
    stokes_from_jones(h.data(), v.data(), count, again.data());
    for (size_t i = 0; i < count; ++i)
        require(distance({h[i], v[i]}, c.points()[i]) < 1e-12, "Stokes to Jones");
    for (size_t i = 0; i < 4 * count; ++i)
        require(std::abs(again[i] - stokes[i]) < 2e-6, "Jones to Stokes");

    const matrix2 channel = channel_matrix(9, 3);
    symbol_channel(channel, INFINITY, 0).apply(0, h.data(), v.data(), count, h.data(), v.data());
    cascade_detector(c, channel, {})
        .detect(h.data(), v.data(), count, got_sphere.data(), got_phase.data());
    require(got_sphere == sphere && got_phase == phase, "cascade decisions");
}

void check_noise() {
    std::vector<cfloat> h(100001), v(h.size());
    symbol_channel({}, 0, 0).apply(0, h.data(), v.data(), h.size(), h.data(), v.data());
    // The first two words of Threefry's published vector for a zero key and counter.
    const cdouble first =
        -std::polar(std::sqrt(-std::log(0x9C6CA96A / 0x1p32)), 2 * pi * (0xE17EAE66 / 0x1p32));
    require(std::abs(cdouble(h[0]) - first) < 1e-5, "the first noise sample");
    require(std::abs(power_sum(v.data(), v.size()) / double(v.size()) - 1) < 0.02, "noise power");
}

void check_link(frame_format format) {
    std::vector<uint8_t> packet(1000);
    std::generate(packet.begin(), packet.end(), [] { return uint8_t(rng()); });
    format.length = packet.size();
    const dual_samples sent = frame_modulator(1, 3).modulate(format, packet.data());
    radio_settings air;
    air.symbol_rate = 1;
    air.sample_rate = 3;
    air.rotation = 0.7;
    air.delay = 1.8;
    air.skew = 0.5;
    air.echo = {0, 0.17};
    air.echo_delay = 1.7;
    air.clock_ppm = 100;
    air.cfo_hz = 0.045;
    air.linewidth_hz = 1e-5;
    air.snr_db = 12;
    const dual_samples y = pass_through(channel_model(air), sent, sent.size());
    link_receiver receiver({1, 3}, "joint");
    receiver.process(y, y.size());
    receiver.finish();
    const std::vector<received_frame> frames = receiver.take_frames();
    require(frames.size() == 1 && frames[0].crc_ok && frames[0].packet == packet, "the link");
}

} // namespace

int main() {
    for (const std::string& target : simd_targets()) {
        set_simd_target(target);
        for (int L = 2; L <= 256; L *= 2) {
            for (int N = 1; L * N <= 256; N *= 2) {
                check_points(*constellation::make(L, N));
                for (const size_t count : {1, 3, 37})
                    check_detection(*constellation::make(L, N), count);
            }
        }
        check_noise();
        check_link({});
        check_link(frame_format::named("16x4", "coded", "3/5"));
        std::printf("%s: all checks hold\n", simd_target().c_str());
    }
}
