#include "blocks/frame_tag.h"

#include "blocks/messages.h"
#include "blocks/stream_support.h"

namespace gr::pmod3d {
namespace {

struct tag_keys {
    pmt::pmt_t frame = pmt::mp("frame"), index = pmt::mp("index"), missed = pmt::mp("missed"),
               snr_db = pmt::mp("snr_db"), channel = pmt::mp("channel"),
               noise_covariance = pmt::mp("noise_covariance");
};

const tag_keys& keys() {
    static const tag_keys made;
    return made;
}

/// Throws if the value is no dictionary with an index.
frame_tag read_frame_tag(int item, const pmt::pmt_t& value) {
    const auto entry = [&](const pmt::pmt_t& key) { return pmt::dict_ref(value, key, pmt::PMT_F); };
    frame_tag found{item, pmt::to_uint64(entry(keys().index)), pmt::is_true(entry(keys().missed)),
                    std::nullopt};
    if (const pmt::pmt_t covariance = entry(keys().noise_covariance); pmt::is_true(covariance))
        found.noise_covariance = read_matrix(covariance, "noise_covariance");
    return found;
}

} // namespace

void add_frame_tag(gr::block& block, int item, const received_segment& frame) {
    const segment_metrics& metrics = frame.metrics;
    pmt::pmt_t value = pmt::make_dict();
    value = pmt::acons(keys().noise_covariance, to_pmt(metrics.noise_covariance), value);
    value = pmt::acons(keys().channel, to_pmt(metrics.channel), value);
    value = pmt::acons(keys().snr_db, pmt::from_double(metrics.snr_db), value);
    value = pmt::acons(keys().missed, pmt::from_bool(frame.is_missed()), value);
    value = pmt::acons(keys().index, pmt::from_uint64(frame.segment.index), value);
    tag_all_outputs(block, item, keys().frame, value);
}

std::vector<frame_tag> find_frame_tags(gr::block& block, int port, int first, int end) {
    const uint64_t position = block.nitems_read(port);
    const auto tags = tags_in_range(block, port, position + first, position + end, keys().frame);
    std::vector<frame_tag> found;
    for (const tag_t& tag : tags) {
        try {
            found.push_back(read_frame_tag(int(tag.offset - position), tag.value));
        } catch (const std::exception&) {
            continue;
        }
    }
    return found;
}

} // namespace gr::pmod3d
