// Binds the channel model, for arrays and as a block. These bindings are private to the package.
#include "block_class.h"

#include "blocks/radio_channel.h"

namespace gr::pmod3d::bindings {
namespace {

array<cdouble> from_matrices(const std::vector<matrix2>& all) {
    return array<cdouble>({all.size(), size_t(2), size_t(2)},
                          all.empty() ? nullptr : all[0].data());
}

/// Returns `count` independent draws of the fading matrix, as an array of shape (count, 2, 2). Draw
/// i depends only on the settings and on its number, `first` + i.
array<cdouble> fading_draws(const radio_settings& settings, uint64_t first, size_t count) {
    std::vector<matrix2> draws(count);
    without_gil([&] {
        for (size_t i = 0; i < count; ++i)
            draws[i] = land_mobile(settings, first + i).matrix();
    });
    return from_matrices(draws);
}

channel_trace make_trace(const array<double>& times, const array<cdouble>& entries) {
    std::vector<matrix2> matrices(entries.size() / 4);
    for (size_t i = 0; i < matrices.size(); ++i)
        std::copy_n(entries.data() + 4 * i, 4, matrices[i].begin());
    return {{times.data(), times.data() + times.size()}, std::move(matrices)};
}

py::tuple arrays_of(const channel_trace& trace) {
    return py::make_tuple(array<double>(py::ssize_t(trace.times().size()), trace.times().data()),
                          from_matrices(trace.matrices()));
}

void bind_trace(py::module_& link) {
    py::class_<channel_trace>(link, "channel_trace")
        .def(py::init(&make_trace))
        .def("arrays", &arrays_of)
        .def("seconds", [](const channel_trace& self) { return self.times().back(); })
        .def("starting_at", &channel_trace::starting_at)
        .def("at",
             [](const channel_trace& self, const array<double>& seconds) {
                 std::vector<matrix2> matrices(seconds.size());
                 std::transform(seconds.data(), seconds.data() + seconds.size(), matrices.begin(),
                                [&](double time) { return self.at(time); });
                 return from_matrices(matrices);
             })
        .def(py::pickle(&arrays_of, [](const py::tuple& state) {
            return make_trace(state[0].cast<array<double>>(), state[1].cast<array<cdouble>>());
        }));
}

/// Runs `step` without the GIL, and returns all output that the model then has ready as (h, v).
template <class Step>
py::tuple take_output(channel_model& model, Step step) {
    dual_samples out;
    without_gil([&] {
        step();
        out.resize(model.available());
        model.pull(out.size(), out.h.data(), out.v.data());
    });
    return to_arrays(out);
}

void bind_settings(py::module_& link) {
    py::enum_<amplifier_kind>(link, "amplifier_kind")
        .value("linear", amplifier_kind::linear)
        .value("rapp", amplifier_kind::rapp)
        .value("saleh", amplifier_kind::saleh);
    py::class_<radio_settings>(link, "radio_settings")
        .def(py::init())
        .def_readwrite("symbol_rate", &radio_settings::symbol_rate)
        .def_readwrite("sample_rate", &radio_settings::sample_rate)
        .def_readwrite("signal_power", &radio_settings::signal_power)
        .def_readwrite("measures_power", &radio_settings::measures_power)
        .def_readwrite("amplifier", &radio_settings::amplifier)
        .def_readwrite("backoff_db", &radio_settings::backoff_db)
        .def_readwrite("smoothness", &radio_settings::smoothness)
        .def_readwrite("xpd_db", &radio_settings::xpd_db)
        .def_readwrite("pdl_db", &radio_settings::pdl_db)
        .def_readwrite("rotation", &radio_settings::rotation)
        .def_readwrite("rotation_rate", &radio_settings::rotation_rate)
        .def_readwrite("faraday_rad_per_s", &radio_settings::faraday_rad_per_s)
        .def_readwrite("mixing", &radio_settings::mixing)
        .def_readwrite("rician_k_db", &radio_settings::rician_k_db)
        .def_readwrite("doppler_hz", &radio_settings::doppler_hz)
        .def_readwrite("scatter_xpd_db", &radio_settings::scatter_xpd_db)
        .def_readwrite("scatter_correlation", &radio_settings::scatter_correlation)
        .def_readwrite("shadowing_db", &radio_settings::shadowing_db)
        .def_readwrite("shadowing_seconds", &radio_settings::shadowing_seconds)
        .def_readwrite("blocked_share", &radio_settings::blocked_share)
        .def_readwrite("blocked_seconds", &radio_settings::blocked_seconds)
        .def_readwrite("blocked_loss_db", &radio_settings::blocked_loss_db)
        .def_readwrite("blocked_shadowing_db", &radio_settings::blocked_shadowing_db)
        .def_readwrite("fading_seed", &radio_settings::fading_seed)
        .def_readwrite("trace", &radio_settings::trace)
        .def_readwrite("delay", &radio_settings::delay)
        .def_readwrite("skew", &radio_settings::skew)
        .def_readwrite("echo", &radio_settings::echo)
        .def_readwrite("echo_delay", &radio_settings::echo_delay)
        .def_readwrite("clock_ppm", &radio_settings::clock_ppm)
        .def_readwrite("cfo_hz", &radio_settings::cfo_hz)
        .def_readwrite("pass_carrier_hz", &radio_settings::pass_carrier_hz)
        .def_readwrite("pass_height_km", &radio_settings::pass_height_km)
        .def_readwrite("pass_elevation", &radio_settings::pass_elevation)
        .def_readwrite("pass_start", &radio_settings::pass_start)
        .def_readwrite("drift_hz_per_s", &radio_settings::drift_hz_per_s)
        .def_readwrite("linewidth_hz", &radio_settings::linewidth_hz)
        .def_readwrite("branch_cfo_hz", &radio_settings::branch_cfo_hz)
        .def_readwrite("branch_linewidth_hz", &radio_settings::branch_linewidth_hz)
        .def_readwrite("snr_db", &radio_settings::snr_db)
        .def_readwrite("dc", &radio_settings::dc)
        .def_readwrite("gain_db", &radio_settings::gain_db)
        .def_readwrite("iq_gain_db", &radio_settings::iq_gain_db)
        .def_readwrite("iq_phase", &radio_settings::iq_phase)
        .def_readwrite("full_scale", &radio_settings::full_scale)
        .def_readwrite("adc_bits", &radio_settings::adc_bits)
        .def_property(
            "seed", [](const radio_settings& self) { return self.seed; },
            [](radio_settings& self, const py::object& seed) { self.seed = to_seed(seed); });
}

} // namespace

void bind_channel_model(py::module_& link) {
    bind_trace(link);
    bind_settings(link);
    link.def("fading_draws", &fading_draws, "settings"_a, "first"_a, "count"_a);

    py::class_<channel_model>(link, "channel_model")
        .def(py::init<const radio_settings&>())
        .def("process",
             [](channel_model& self, const samples& h, const samples& v) {
                 const py::ssize_t count = common_length(h, v, "h and v");
                 return take_output(self, [&] { self.push({h.data(), v.data()}, count); });
             })
        .def("finish", [](channel_model& self) { return take_output(self, [&] { self.flush(); }); })
        .def("input_excess_db", &channel_model::input_excess_db)
        .def("apply", [](const channel_model& self, const samples& h, const samples& v) {
            const py::ssize_t count = common_length(h, v, "h and v");
            dual_samples out;
            without_gil([&] { out = pass_through(self, {h.data(), v.data()}, count); });
            return to_arrays(out);
        });

    py::class_<sender_mark>(link, "sender_mark")
        .def(py::init([](long block_id, double symbol_rate, double sample_rate) {
            return std::make_unique<sender_mark>(block_id, sender_rates{symbol_rate, sample_rate});
        }));
    block_class<radio_channel>(link, "channel_block")
        .def(py::init([](const channel_model& model) {
            return gnuradio::make_block_sptr<radio_channel>(model);
        }))
        .def("_configure", &radio_channel::configure);
}

} // namespace gr::pmod3d::bindings
