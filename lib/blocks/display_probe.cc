#include "blocks/display_probe.h"

#include "blocks/stream_support.h"

namespace gr::pmod3d {
namespace {

constexpr size_t frames_kept = 32, senders_kept = 16;

} // namespace

display_probe::display_probe(size_t points)
    : restartable("sphere_sink", io_signature::make(0, branches, sizeof(cfloat)), complex_ports(0)),
      d_points(points) {
    message_port_register_in(d_symbols_port);
    message_port_register_in(d_metrics_port);
    set_msg_handler(d_symbols_port, [this](const pmt::pmt_t& each) { keep_frame(each); });
    set_msg_handler(d_metrics_port, [this](const pmt::pmt_t& each) { keep_metrics(each); });
}

bool display_probe::check_topology(int inputs, int outputs) {
    if (inputs == 1)
        throw std::invalid_argument("the sphere sink needs both H and V, or neither");
    return restartable::check_topology(inputs, outputs);
}

display_state display_probe::state() {
    // A meter's last report may arrive after the end of the stream has stopped this block.
    while (const pmt::pmt_t message = delete_head_nowait(d_metrics_port))
        keep_metrics(message);
    const std::lock_guard lock(d_mutex);
    return d_state;
}

void display_probe::keep_frame(const pmt::pmt_t& message) {
    if (!pmt::is_pdu(message) || !pmt::is_c32vector(pmt::cdr(message)))
        return d_logger->error(R"(the port "symbols" takes the receiver's "symbols")");
    const bool is_good =
        pmt::is_true(pmt::dict_ref(pmt::car(message), pmt::mp("crc_ok"), pmt::PMT_T));
    const std::lock_guard lock(d_mutex);
    ++(is_good ? d_state.frames_ok : d_state.frames_failed);
    d_state.frames.push_back(message);
    if (d_state.frames.size() > frames_kept)
        d_state.frames.pop_front();
}

void display_probe::keep_metrics(const pmt::pmt_t& message) {
    const bool is_frame = pmt::is_pdu(message);
    const pmt::pmt_t metrics = is_frame ? pmt::car(message) : message;
    if (!pmt::is_dict(metrics))
        return d_logger->error(R"(the port "figures" takes dictionaries, and PDUs for their own)");
    const auto entry = [&](const char* key) {
        return pmt::dict_ref(metrics, pmt::mp(key), pmt::PMT_F);
    };
    const std::string kind = is_frame ? "frame" : pmt::is_true(entry("ber")) ? "meter" : "status";
    const std::lock_guard lock(d_mutex);
    if (d_state.metrics.size() > senders_kept)
        d_state.metrics.clear();
    d_state.metrics[kind + pmt::write_string(entry("name"))] = metrics;
}

int display_probe::work(int count, gr_vector_const_void_star& in, gr_vector_void_star& /*out*/) {
    const std::lock_guard lock(d_mutex);
    dual_samples& kept = d_state.symbols;
    kept.resize(std::min<uint64_t>(d_state.symbol_count + count, d_points));
    for (size_t done = count - std::min<size_t>(count, d_points); done < size_t(count);) {
        const size_t first = (d_state.symbol_count + done) % d_points;
        const size_t size = std::min(count - done, d_points - first);
        for (int branch = 0; branch < branches; ++branch)
            std::copy_n(dual_input(in).branch(branch) + done, size, &kept.branch(branch)[first]);
        done += size;
    }
    d_state.symbol_count += count;
    return count;
}

} // namespace gr::pmod3d
