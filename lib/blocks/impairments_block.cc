#include "blocks/impairments_block.h"

#include "blocks/stream_support.h"

#include <cmath>

namespace gr::pmod3d {

impairments_block::impairments_block(const impairment_settings& settings)
    : gr::block("impairments", complex_ports(2), complex_ports(2)), d_impairments(settings),
      d_stretch(1 + settings.clock_error), d_delay(settings.delay) {
    set_tag_propagation_policy(TPP_DONT);
}

void impairments_block::forecast(int /*noutput_items*/, gr_vector_int& required) {
    const bool has_output =
        d_impairments.available() > 0 || (!d_flushed && input_ends_within(*this, 0));
    required[0] = required[1] = has_output ? 0 : 1;
}

int impairments_block::general_work(int room, gr_vector_int& available,
                                    gr_vector_const_void_star& in, gr_vector_void_star& out) {
    if (d_impairments.available() < size_t(room)) {
        const int count = std::min({available[0], available[1], room});
        d_impairments.push(static_cast<const cfloat*>(in[0]), static_cast<const cfloat*>(in[1]),
                           count);
        std::vector<tag_t> tags;
        for (int port = 0; port < 2; ++port) {
            get_tags_in_window(tags, port, 0, count);
            for (tag_t& tag : tags) {
                tag.offset = uint64_t(std::llround((double(tag.offset) + d_delay) * d_stretch));
                add_item_tag(port, tag);
            }
        }
        consume_each(count);
        d_flushed = d_flushed && count == 0;
        if (!d_flushed && input_ends_within(*this, 0))
            d_impairments.flush(), d_flushed = true;
    }
    const size_t count = std::min<size_t>(d_impairments.available(), room);
    d_impairments.pull(count, static_cast<cfloat*>(out[0]), static_cast<cfloat*>(out[1]));
    return int(count);
}

} // namespace gr::pmod3d
