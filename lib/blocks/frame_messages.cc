#include "blocks/frame_messages.h"

namespace gr::pmod3d {
namespace {

/// pmt::dict_add would search and copy the dictionary for every key.
void prepend(pmt::pmt_t& dictionary, const char* key, const pmt::pmt_t& value) {
    dictionary = pmt::acons(pmt::mp(key), value, dictionary);
}

} // namespace

pmt::pmt_t describe(const frame_format& format) {
    pmt::pmt_t dictionary = pmt::make_dict();
    prepend(dictionary, "code_rate", pmt::mp(format.rate.name()));
    prepend(dictionary, "packing", pmt::mp(format.packing_name()));
    prepend(dictionary, "mode", pmt::mp(format.mode()));
    return dictionary;
}

pmt::pmt_t describe(const received_frame& frame) {
    pmt::pmt_t dictionary = describe(frame.format);
    prepend(dictionary, "scheme", pmt::mp(frame.format.scheme_name()));
    prepend(dictionary, "pattern", pmt::from_bool(frame.format.pattern.has_value()));
    prepend(dictionary, "best_code_rate", pmt::mp(frame.best.rate.name()));
    prepend(dictionary, "best_mode", pmt::mp(frame.best.mode()));
    prepend(dictionary, "pilots", pmt::mp(frame.format.has_dense_pilots() ? "dense" : "sparse"));
    prepend(dictionary, "frame_version", pmt::from_uint64(frame.format.version()));
    const std::vector<cfloat> channel(frame.figures.channel.begin(), frame.figures.channel.end());
    prepend(dictionary, "channel", pmt::init_c32vector(channel.size(), channel));
    for (const auto& [name, value] : frame.named_figures())
        prepend(dictionary, name, pmt::from_double(value));
    prepend(dictionary, "crc_ok", pmt::from_bool(frame.crc_ok));
    prepend(dictionary, "position", pmt::from_uint64(frame.position));
    return dictionary;
}

pmt::pmt_t with_points(pmt::pmt_t figures, const frame_format& format) {
    if (format.is_pmod())
        return figures;
    std::vector<cfloat> parts;
    for (const jones_vector& point : format.symbols().points())
        parts.insert(parts.end(), point.begin(), point.end());
    prepend(figures, "points", pmt::init_c32vector(parts.size(), parts));
    return figures;
}

} // namespace gr::pmod3d
