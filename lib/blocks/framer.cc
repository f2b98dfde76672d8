#include <gnuradio/pmod3d/framer.h>

#include "blocks/burst_writer.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/scheduler/wide_buffers.h"
#include "blocks/sender_mark.h"
#include "blocks/stream_support.h"

#include <atomic>

namespace gr::pmod3d {
namespace {

size_t checked_frame_symbols(int symbols) {
    constexpr auto step = int(stream_segment::alignment), most = int(stream_segment::most_symbols);
    if (symbols < step || symbols > most || symbols % step != 0)
        throw std::invalid_argument("frame_symbols must be a multiple of " + std::to_string(step) +
                                    " from " + std::to_string(step) + " to " +
                                    std::to_string(most) + ", not " + std::to_string(symbols));
    return symbols;
}

frame_format format_with(const std::string& pilots) {
    if (pilots != "dense" && pilots != "sparse")
        throw std::invalid_argument("pilots must be 'dense' or 'sparse', not '" + pilots + "'");
    frame_format format;
    format.set_pilots(pilots);
    return format;
}

class framer_impl : public restartable<framer> {
public:
    framer_impl(int frame_symbols, double symbol_rate, double sample_rate,
                const std::string& pilots, bool continuous, double roll_off)
        : gr::block("framer", complex_ports(2), complex_ports(2)),
          d_frame_symbols(checked_frame_symbols(frame_symbols)), d_sample_rate(sample_rate),
          d_format(format_with(pilots)), d_modulator(symbol_rate, sample_rate, roll_off),
          d_bursts(*this, d_modulator, continuous),
          d_mark(unique_id(), {symbol_rate, sample_rate}) {
        set_tag_propagation_policy(TPP_DONT);
    }

    std::map<std::string, uint64_t> counts() const override {
        return {{"frames", d_frames},
                {"symbols", d_symbols},
                {"symbols_not_finite", d_not_finite},
                {"symbols_clipped", d_clipped}};
    }

    bool check_topology(int inputs, int outputs) override {
        suggest_output_size(*this, d_sample_rate);
        return restartable::check_topology(inputs, outputs);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override {
        const bool has_work =
            d_bursts.is_continuous() || d_bursts.is_in_burst() || input_ends_within(*this, 0);
        std::fill(required.begin(), required.end(), has_work ? 0 : 1);
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override {
        const bool ended = input_ends_within(*this, 0);
        const int offered = std::min(available[0], available[1]);
        int produced = 0, consumed = 0;
        while (produced < room) {
            if (!d_bursts.is_in_burst()) {
                consumed += gather(dual_input(in) + consumed, offered - consumed);
                if (d_gathered.size() < (ended ? 1 : d_frame_symbols))
                    break;
                begin_frame();
            }
            produced += d_bursts.write(out, produced, room);
        }
        consume_each(consumed);
        if (produced > 0 || consumed > 0)
            return produced;
        return ended ? WORK_DONE : d_bursts.write_idle(out, room);
    }

private:
    void begin_stream() override {
        keep_outputs_wide(*this);
        d_modulator.drop_burst();
        d_gathered.clear();
        d_index = 0;
    }

    /// Returns how many it took for the next frame.
    int gather(dual_view symbols, int count) {
        const size_t taken = std::min<size_t>(count, d_frame_symbols - d_gathered.size());
        for (int branch = 0; branch < branches; ++branch) {
            std::vector<cfloat>& to = d_gathered.branch(branch);
            to.insert(to.end(), symbols.branch(branch), symbols.branch(branch) + taken);
        }
        return int(taken);
    }

    void begin_frame() {
        const stream_segment segment{d_index, d_gathered.size()};
        const limited_symbols limited = d_modulator.begin_symbols(d_format, segment, d_gathered);
        d_bursts.begin();
        d_gathered.clear();
        d_index = segment.end();

        ++d_frames;
        d_symbols += segment.count;
        if (limited.not_finite > 0 && d_not_finite.fetch_add(limited.not_finite) == 0)
            d_logger->warn("symbols that are NaN or infinite are sent as zeros, first in the frame "
                           "from symbol {:d}. counts() has their number",
                           segment.index);
        if (limited.clipped > 0 && d_clipped.fetch_add(limited.clipped) == 0)
            d_logger->warn("symbols that pass the radio's full scale are clipped, first in the "
                           "frame from symbol {:d}. Their mean energy should be about 1. counts() "
                           "has their number",
                           segment.index);
    }

    size_t d_frame_symbols;
    double d_sample_rate;
    frame_format d_format;
    frame_modulator d_modulator;
    burst_writer d_bursts;
    sender_mark d_mark;

    dual_samples d_gathered;
    /// Of the first symbol in d_gathered.
    uint64_t d_index = 0;
    std::atomic<uint64_t> d_frames = 0, d_symbols = 0, d_not_finite = 0, d_clipped = 0;
};

} // namespace

framer::sptr framer::make(int frame_symbols, double symbol_rate, double sample_rate,
                          const std::string& pilots, bool continuous, double roll_off) {
    return gnuradio::make_block_sptr<framer_impl>(frame_symbols, symbol_rate, sample_rate, pilots,
                                                  continuous, roll_off);
}

} // namespace gr::pmod3d
