// The channel model, on arrays and as a block, for the package's own use.
#include "block_class.h"

#include "blocks/radio_channel.h"
#include "blocks/stock_fading.h"

namespace gr::pmod3d::bindings {
namespace {

struct fading_settings {
    double k_db, doppler;
    uint32_t seed;
};

channel_model make_model(const radio_settings& settings,
                         const std::optional<fading_settings>& fading) {
    if (!fading)
        return channel_model(settings);
    return channel_model(settings, stock_fading(fading->k_db, fading->doppler, fading->seed));
}

} // namespace

void bind_channel_model(py::module_& link) {
    py::class_<radio_settings>(link, "radio_settings")
        .def(py::init())
        .def_readwrite("symbol_rate", &radio_settings::symbol_rate)
        .def_readwrite("sample_rate", &radio_settings::sample_rate)
        .def_readwrite("xpd_db", &radio_settings::xpd_db)
        .def_readwrite("pdl_db", &radio_settings::pdl_db)
        .def_readwrite("rotation", &radio_settings::rotation)
        .def_readwrite("rotation_rate", &radio_settings::rotation_rate)
        .def_readwrite("mixing", &radio_settings::mixing)
        .def_readwrite("delay", &radio_settings::delay)
        .def_readwrite("skew", &radio_settings::skew)
        .def_readwrite("echo", &radio_settings::echo)
        .def_readwrite("echo_delay", &radio_settings::echo_delay)
        .def_readwrite("clock_ppm", &radio_settings::clock_ppm)
        .def_readwrite("cfo_hz", &radio_settings::cfo_hz)
        .def_readwrite("drift_hz_per_s", &radio_settings::drift_hz_per_s)
        .def_readwrite("linewidth_hz", &radio_settings::linewidth_hz)
        .def_readwrite("snr_db", &radio_settings::snr_db)
        .def_readwrite("dc", &radio_settings::dc)
        .def_readwrite("gain_db", &radio_settings::gain_db)
        .def_property(
            "seed", [](const radio_settings& self) { return self.seed; },
            [](radio_settings& self, const py::object& seed) { self.seed = to_seed(seed); });
    py::class_<fading_settings>(link, "fading_settings")
        .def(py::init<double, double, uint32_t>(), "k_db"_a, "doppler"_a, "seed"_a);

    py::class_<channel_model>(link, "channel_model")
        .def(py::init(&make_model))
        .def("apply", [](const channel_model& self, const samples& h, const samples& v) {
            const py::ssize_t count = common_length(h, v, "h and v");
            dual_samples out;
            without_gil([&] { out = pass_through(self, {h.data(), v.data()}, count); });
            return to_arrays(out);
        });

    block_class<radio_channel>(link, "channel_block")
        .def(py::init([](const channel_model& model) {
            return gnuradio::make_block_sptr<radio_channel>(model);
        }))
        .def("set_snr_db", &radio_channel::set_snr_db, "snr_db"_a)
        .def("set_xpd_db", &radio_channel::set_xpd_db, "xpd_db"_a)
        .def("set_pdl_db", &radio_channel::set_pdl_db, "pdl_db"_a);
}

} // namespace gr::pmod3d::bindings
