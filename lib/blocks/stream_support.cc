#include "blocks/stream_support.h"

#include "kernels/labels.h"

#include <thread>

namespace gr::pmod3d {
namespace {

int count_usable(gr::logger& log, const void* input, int count, uint64_t first, int bits,
                 const char* what) {
    if (count <= 0)
        return count;
    const auto* values = static_cast<const uint8_t*>(input);
    // An uncaught exception would end only this block's thread, and leave the flowgraph waiting for
    // it.
    try {
        require_labels(values, 1, bits, what, first);
    } catch (const std::invalid_argument& error) {
        log.error("{:s}. The stream ends here.", error.what());
        return gr::block::WORK_DONE;
    }
    return int(count_valid_labels(values, count, bits));
}

} // namespace

const constellation& given(const constellation::sptr& c) {
    if (!c)
        throw std::invalid_argument("a constellation is required");
    return *c;
}

void let_items_gather(int count) {
    constexpr int worthwhile_items = 200'000;
    if (count < worthwhile_items)
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
}

int count_usable_labels(gr::block& block, gr::logger& log, const constellation& c,
                        const gr_vector_const_void_star& inputs, int count) {
    const label_view labels{static_cast<const uint8_t*>(inputs[0]),
                            inputs.size() > 1 ? static_cast<const uint8_t*>(inputs[1]) : nullptr};
    return count_usable_labels(log, c, labels, count, block.nitems_read(0));
}

int count_usable_labels(gr::logger& log, const constellation& c, label_view labels, int count,
                        uint64_t first) {
    count = count_usable(log, labels.sphere, count, first, c.sphere_bits(), "sphere label");
    if (labels.phase)
        count = count_usable(log, labels.phase, count, first, c.phase_bits(), "phase label");
    return count;
}

} // namespace gr::pmod3d
