// The receiver's stages one by one, on arrays, so that each can be tested and studied alone.
#include "conversions.h"

#include "dsp/resampler.h"
#include "dsp/spur_canceller.h"
#include "sync/clock_estimate.h"
#include "sync/equalizer.h"
#include "sync/timing_error.h"

namespace gr::pmod3d::bindings {
namespace {

void require(bool holds, const char* what) {
    if (!holds)
        throw std::invalid_argument(what);
}

samples resample_all(const samples& input, double step, double delay) {
    resampler stream(step, delay);
    stream.push(input.data(), input.size());
    stream.flush();
    std::vector<cfloat> out;
    stream.pull_all(out);
    return samples(py::ssize_t(out.size()), out.data());
}

symbol_sampler sampled(const samples& input, size_t symbols, frame_timing timing,
                       double frequency) {
    const dual_samples run = to_run(input);
    symbol_sampler sampler;
    sampler.load({run, 0, int64_t(run.size())}, timing.start, symbols, frequency);
    sampler.sample(timing, symbols);
    return sampler;
}

py::tuple sample(const samples& input, size_t symbols, double start, double clock_error,
                 double frequency) {
    const symbol_sampler sampler = sampled(input, symbols, {start, clock_error}, frequency);
    const auto count = py::ssize_t(symbols);
    return py::make_tuple(samples(count, sampler.on_time().h), samples(count, sampler.on_time().v));
}

py::tuple equalize(const samples& input, size_t symbols, double start, const samples& training) {
    const dual_samples wanted = to_run(training);
    require(wanted.size() <= symbols, "there is more training than symbols");
    const symbol_sampler sampler = sampled(input, symbols, {start}, 0);
    equalizer filter;
    filter.train(sampler, wanted, wanted.size());
    dual_samples out;
    filter.apply(sampler, symbols, out);
    return to_arrays(out);
}

py::dict track(const samples& equalized, const samples& sent, const frame_layout& layout,
               bool decided, double carrier) {
    const dual_samples z = to_run(equalized);
    const dual_samples x = to_run(sent);
    require(z.size() == layout.symbols() && x.size() == z.size(), "the layout does not fit");
    channel_tracker tracker;
    tracker.track(z, {layout, x, decided}, carrier);
    std::vector<matrix2> channels(z.size());
    for (size_t n = 0; n < z.size(); ++n)
        channels[n] = tracker.channel_at(n);
    const timing_error timing = measure_timing(tracker);
    return py::dict("symbols"_a = to_arrays(tracker.symbols()), "channels"_a = from_rows(channels),
                    "noise"_a = from_matrix(tracker.noise()), "frequency"_a = tracker.frequency(),
                    "timing_offset"_a = timing.offset, "timing_slope"_a = timing.slope);
}

std::vector<std::pair<double, double>> find_spurs(const samples& input) {
    std::vector<std::pair<double, double>> found;
    for (const spur& each : spur_search().find(input.data(), input.size()))
        found.emplace_back(each.frequency, each.level);
    return found;
}

samples cancel_spurs(const samples& input, const std::vector<double>& frequencies) {
    std::vector<spur> spurs(frequencies.size());
    for (size_t k = 0; k < spurs.size(); ++k)
        spurs[k].frequency = frequencies[k];
    samples out(input.size(), input.data());
    spur_canceller(spurs, input.data(), input.size()).apply(out.mutable_data(), out.size());
    return out;
}

array<float> powers_of(const samples& input, size_t size) {
    require(size >= 8 && size == next_power_of_two(size) && size_t(input.size()) <= size,
            "the size does not fit");
    std::vector<float> powers(size);
    power_spectrum(size).add(input.data(), input.size(), nullptr, powers.data());
    return array<float>(py::ssize_t(size), powers.data());
}

} // namespace

void bind_stages(py::module_& m) {
    py::class_<frame_layout>(m, "layout")
        .def(py::init<size_t, size_t, size_t>(), "training_symbols"_a, "pilot_spacing"_a,
             "data_symbols"_a)
        .def("symbols", &frame_layout::symbols);

    m.def("resample", &resample_all, "samples"_a, "step"_a, "delay"_a = 0);
    m.def("sample", &sample, "samples"_a, "symbols"_a, "start"_a, "clock_error"_a = 0,
          "frequency"_a = 0);
    m.def(
        "clock_error",
        [](const samples& input, double roll_off) {
            const dual_samples run = to_run(input);
            return estimate_clock_error(run, run.size() / 2, pulse_shape(roll_off));
        },
        "samples"_a, "roll_off"_a = default_roll_off);
    m.def("power_spectrum", &powers_of, "samples"_a, "size"_a);
    m.def("find_spurs", &find_spurs, "(frequency, level) of each.");
    m.def("cancel_spurs", &cancel_spurs, "samples"_a, "frequencies"_a);
    m.def("equalize", &equalize, "samples"_a, "symbols"_a, "start"_a, "training"_a);
    m.def("track", &track, "equalized"_a, "sent"_a, "layout"_a, "decided"_a = false,
          "carrier"_a = 0);
}

} // namespace gr::pmod3d::bindings
