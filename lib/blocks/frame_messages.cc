#include "blocks/frame_messages.h"

#include "blocks/messages.h"

namespace gr::pmod3d {
namespace {

bool has_same_names(const frame_format& a, const frame_format& b) {
    return a.is_coded_like(b) && a.packing_name() == b.packing_name() &&
           a.pattern.has_value() == b.pattern.has_value() && a.version() == b.version() &&
           a.has_dense_pilots() == b.has_dense_pilots();
}

constexpr const char* received_key = "received_as";
constexpr std::array format_keys{"scheme", "mode", "packing", "code_rate", "pilots"};

/// Formats one entry of the list under `received_key`, such as "mode=4x8;".
std::string received_entry(const std::string& key, const pmt::pmt_t& name) {
    return key + "=" + pmt::symbol_to_string(name) + ";";
}

pmt::pmt_t name_formats(const frame_format& format, const frame_format& best) {
    pmt::pmt_t dictionary = describe(format);
    prepend(dictionary, "scheme", pmt::mp(format.scheme_name()));
    prepend(dictionary, "pattern", pmt::from_bool(format.pattern.has_value()));
    prepend(dictionary, "best_code_rate", pmt::mp(best.rate.name()));
    prepend(dictionary, "best_mode", pmt::mp(best.mode()));
    prepend(dictionary, "pilots", pmt::mp(format.has_dense_pilots() ? "dense" : "sparse"));
    prepend(dictionary, "frame_version", pmt::from_uint64(format.version()));
    std::string received;
    for (const char* key : format_keys)
        received += received_entry(key, pmt::dict_ref(dictionary, pmt::mp(key), pmt::PMT_NIL));
    prepend(dictionary, received_key, pmt::mp(received));
    return dictionary;
}

pmt::pmt_t with_measurement(pmt::pmt_t dictionary, const frame_measurement& frame, bool is_good) {
    prepend(dictionary, "channel", to_pmt(frame.metrics.channel));
    for (const auto& [name, value] : frame.named_metrics())
        prepend(dictionary, name, pmt::from_double(value));
    prepend(dictionary, "crc_ok", pmt::from_bool(is_good));
    prepend(dictionary, "position", pmt::from_uint64(frame.position));
    return dictionary;
}

} // namespace

pmt::pmt_t describe(const frame_format& format) {
    pmt::pmt_t dictionary = pmt::make_dict();
    prepend(dictionary, "code_rate", pmt::mp(format.rate.name()));
    prepend(dictionary, "packing", pmt::mp(format.packing_name()));
    prepend(dictionary, "mode", pmt::mp(format.mode()));
    return dictionary;
}

pmt::pmt_t frame_describer::describe(const received_frame& frame) {
    if (!d_names || !has_same_names(frame.format, d_format) || !frame.best.is_coded_like(d_best)) {
        d_format = frame.format;
        d_best = frame.best;
        d_names = name_formats(d_format, d_best);
    }
    return with_measurement(d_names, frame, frame.crc_ok);
}

pmt::pmt_t describe(const stream_segment& segment, const frame_measurement& measured,
                    bool is_whole) {
    pmt::pmt_t dictionary = pmt::make_dict();
    prepend(dictionary, "count", pmt::from_uint64(segment.count));
    prepend(dictionary, "index", pmt::from_uint64(segment.index));
    return with_measurement(dictionary, measured, is_whole);
}

pmt::pmt_t without_received_format(const pmt::pmt_t& metadata) {
    const auto entries = message_entries(metadata);
    std::string received;
    for (const auto& [key, value] : entries)
        if (key == received_key && pmt::is_symbol(value))
            received = ";" + pmt::symbol_to_string(value);
    if (received.empty())
        return metadata;
    pmt::pmt_t rest = pmt::make_dict();
    for (const auto& [key, value] : entries)
        if (!pmt::is_symbol(value) ||
            received.find(";" + received_entry(key, value)) == std::string::npos)
            prepend(rest, key, value);
    return rest;
}

pmt::pmt_t with_points(pmt::pmt_t metrics, const frame_format& format) {
    if (format.is_pmod())
        return metrics;
    std::vector<cfloat> parts;
    for (const jones_vector& point : format.symbols().points())
        parts.insert(parts.end(), point.begin(), point.end());
    prepend(metrics, "points", pmt::init_c32vector(parts.size(), parts));
    return metrics;
}

} // namespace gr::pmod3d
