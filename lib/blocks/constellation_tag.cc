#include "blocks/constellation_tag.h"

#include "blocks/messages.h"
#include "blocks/scheduler/ports.h"
#include "blocks/scheduler/upstream.h"
#include "kernels/modes.h"

#include <set>

namespace gr::pmod3d {
namespace {

const pmt::pmt_t& tag_key() {
    static const pmt::pmt_t key = pmt::mp("constellation");
    return key;
}

/// Identifies a shipped constellation by its mode and packing, and a custom one by its angles or
/// its points.
pmt::pmt_t describe(const constellation& c) {
    pmt::pmt_t made = pmt::make_dict();
    if (!c.has_states()) {
        prepend(made, "points",
                pmt::init_c64vector(2 * c.points().size(), c.points().front().data()));
    } else if (c.packing() == "custom") {
        const auto [theta, phi] = c.angles();
        prepend(made, "theta", pmt::init_f64vector(theta.size(), theta));
        prepend(made, "phi", pmt::init_f64vector(phi.size(), phi));
        prepend(made, "offsets", pmt::init_f64vector(c.offsets().size(), c.offsets()));
    }
    prepend(made, "packing", pmt::mp(c.packing()));
    prepend(made, "mode", pmt::mp(c.mode()));
    return made;
}

/// Throws if the value has another form, as when a foreign block uses the same tag key.
constellation_change read_change(const pmt::pmt_t& value) {
    const auto entry = [&](const char* key) {
        return pmt::dict_ref(value, pmt::mp(key), pmt::PMT_F);
    };
    const auto numbers = [&](const char* key) { return pmt::f64vector_elements(entry(key)); };
    const auto [L, N] = read_mode(pmt::symbol_to_string(entry("mode")));
    constellation_change change;
    if (pmt::is_true(entry("points"))) {
        const auto parts = pmt::c64vector_elements(entry("points"));
        std::vector<jones_vector> points;
        for (size_t k = 0; k + 1 < parts.size(); k += 2)
            points.push_back({parts[k], parts[k + 1]});
        change.symbols = constellation::from_points(points);
    } else if (pmt::is_true(entry("theta"))) {
        change.symbols =
            constellation::from_angles(numbers("theta"), numbers("phi"), N, numbers("offsets"));
    } else {
        change.symbols = constellation::make(L, N, pmt::symbol_to_string(entry("packing")));
    }
    if (pmt::is_true(entry("index")))
        change.index = pmt::to_uint64(entry("index"));
    return change;
}

} // namespace

void add_constellation_tag(gr::block& block, const constellation_change& change) {
    pmt::pmt_t value = describe(*change.symbols);
    if (change.index)
        prepend(value, "index", pmt::from_uint64(*change.index));
    tag_all_outputs(block, 0, tag_key(), value);
}

constellation_run find_constellation_run(gr::block& block, int port, int first, int count) {
    constellation_run run{std::max(count, 0)};
    const uint64_t start = block.nitems_read(port) + first;
    for (const tag_t& tag : tags_in_range(block, port, start, start + run.count, tag_key())) {
        if (tag.offset > start) {
            run.count = int(tag.offset - start);
            break;
        }
        try {
            run.change = read_change(tag.value);
        } catch (const std::exception&) {
            continue;
        }
    }
    return run;
}

bool is_fed_with_tags(const gr::block& block, int port) {
    static const std::set<std::string> tagging{"bit_splitter", "joint_demodulator",
                                               "cascade_demodulator"};
    // Tags are not sent over the air, so blocks before a synchronizer do not count.
    const std::vector<std::string> names = names_upstream(block, port, "synchronizer");
    return std::any_of(names.begin(), names.end(),
                       [](const std::string& name) { return tagging.count(name) > 0; });
}

} // namespace gr::pmod3d
