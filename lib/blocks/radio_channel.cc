#include "blocks/radio_channel.h"

#include "blocks/scheduler/wide_buffers.h"
#include "blocks/stream_support.h"

#include <cmath>

namespace gr::pmod3d {
namespace {

/// The most samples per call. This many stay in the cache through all stages of the model.
constexpr int batch = 1 << 14;
/// The relative difference allowed between the sender's rates and the channel's, since a sender's
/// clock may be a little off on purpose. This much changes the SNR by 0.04 dB.
constexpr double rate_tolerance = 0.01;

} // namespace

radio_channel::radio_channel(channel_model model)
    : restartable("radio_channel", complex_ports(2), complex_ports(2)), d_model(std::move(model)) {
    set_tag_propagation_policy(TPP_DONT);
}

bool radio_channel::check_topology(int inputs, int outputs) {
    const std::lock_guard lock(d_mutex);
    suggest_output_size(*this, d_model.settings().sample_rate);
    return restartable::check_topology(inputs, outputs);
}

void radio_channel::configure(const radio_settings& settings) {
    const std::lock_guard lock(d_mutex);
    require_senders_rates(settings);
    d_model.configure(settings);
}

bool radio_channel::start() {
    {
        const std::lock_guard lock(d_mutex);
        d_sender = sender_before(*this);
    }
    return restartable::start();
}

void radio_channel::require_senders_rates(const radio_settings& settings) const {
    if (!d_sender)
        return;
    const auto differ = [](double a, double b) { return std::abs(a / b - 1) > rate_tolerance; };
    const auto [symbol_rate, sample_rate] = *d_sender;
    if (differ(settings.samples_per_symbol(), sample_rate / symbol_rate) ||
        (settings.depends_on_time() && differ(settings.sample_rate, sample_rate)))
        throw std::invalid_argument(
            "its symbol rate and sample rate are " + show(settings.symbol_rate) + " and " +
            show(settings.sample_rate) + ", but its sender's are " + show(symbol_rate) + " and " +
            show(sample_rate) + ". Give both blocks the same rates");
}

void radio_channel::begin_stream() {
    keep_outputs_wide(*this);
    const std::lock_guard lock(d_mutex);
    d_model.clear();
    d_taken = 0;
    d_given = 0;
    d_flushed = false;
}

void radio_channel::forecast(int /*noutput_items*/, gr_vector_int& required) {
    const std::lock_guard lock(d_mutex);
    const bool has_output = d_model.available() > 0 || (!d_flushed && input_ends_within(*this, 0));
    std::fill(required.begin(), required.end(), has_output ? 0 : 1);
}

int radio_channel::general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                                gr_vector_void_star& out) {
    const std::lock_guard lock(d_mutex);
    room = std::min(room, batch);
    try {
        require_senders_rates(d_model.settings());
        if (d_model.available() < size_t(room))
            take_input(in, std::min({available[0], available[1], room}));
    } catch (const std::invalid_argument& error) {
        const char* advice = " This block takes samples, as a Transmitter or a Framer makes them. "
                             "For bare symbols, use the Dual-Pol Channel.";
        d_logger->error("{:s}. The stream ends here.{:s}", error.what(), d_sender ? "" : advice);
        return WORK_DONE;
    }
    const size_t count = std::min<size_t>(d_model.available(), room);
    d_model.pull(count, static_cast<cfloat*>(out[0]), static_cast<cfloat*>(out[1]));
    d_given += count;
    return int(count);
}

void radio_channel::take_input(gr_vector_const_void_star& in, int count) {
    d_model.push(dual_input(in), count);
    move_tags(count);
    consume_each(count);
    d_taken += count;
    if (!d_flushed && input_ends_within(*this, 0)) {
        d_model.flush();
        d_flushed = true;
    }
}

/// Each port's tags stay on that port, and follow their samples through the delay.
void radio_channel::move_tags(int count) {
    std::vector<tag_t> tags;
    for (int port = 0; port < branches; ++port) {
        get_tags_in_window(tags, port, 0, count);
        for (tag_t& tag : tags) {
            const uint64_t input_time = d_taken + (tag.offset - nitems_read(port));
            const double ahead = d_model.output_time(double(input_time)) - double(d_given);
            tag.offset = nitems_written(port) + std::llround(std::max(ahead, 0.0));
            add_item_tag(port, tag);
        }
    }
}

} // namespace gr::pmod3d
