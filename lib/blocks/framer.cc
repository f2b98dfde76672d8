#include <gnuradio/pmod3d/framer.h>

#include "blocks/burst_writer.h"
#include "blocks/constellation_tag.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/scheduler/wide_buffers.h"
#include "blocks/sender_mark.h"
#include "blocks/stream_support.h"
#include "dsp/sums.h"
#include "modem/framing_rules.h"

#include <atomic>
#include <utility>

namespace gr::pmod3d {
namespace {

class framer_impl : public restartable<framer> {
public:
    framer_impl(int frame_symbols, double symbol_rate, double sample_rate,
                const std::string& pilots, bool continuous, double roll_off)
        : gr::block("framer", complex_ports(2), complex_ports(2)),
          d_frame_symbols(checked_frame_symbols(frame_symbols)), d_sample_rate(sample_rate),
          d_format(format_for_symbols(pilots)), d_modulator(symbol_rate, sample_rate, roll_off),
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
                const size_t lacking = d_frame_symbols - d_gathered.size();
                const int wanted = int(std::min<size_t>(offered - consumed, lacking));
                const auto [count, change] = find_constellation_run(*this, 0, consumed, wanted);
                // A new constellation begins a new frame, with the index that the splitter gives.
                const bool is_cut = change && change->index && d_gathered.size() > 0;
                if (!is_cut) {
                    d_index = change ? change->index.value_or(d_index) : d_index;
                    gather(dual_input(in) + consumed, count);
                    consumed += count;
                    if (count < wanted)
                        continue;
                    if (d_gathered.size() < (ended ? 1 : d_frame_symbols))
                        break;
                }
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

    void gather(dual_view symbols, int count) {
        for (int branch = 0; branch < branches; ++branch) {
            std::vector<cfloat>& to = d_gathered.branch(branch);
            to.insert(to.end(), symbols.branch(branch), symbols.branch(branch) + count);
        }
    }

    /// Warns once if the symbols are too weak. Exact zeros, such as a Delay block's first output,
    /// do not count as weak.
    void warn_of_weak_symbols() {
        constexpr size_t significant_symbols = 8192;
        const size_t count = d_gathered.size();
        const float energy =
            power_sum(d_gathered.h.data(), count) + power_sum(d_gathered.v.data(), count);
        const bool is_weak = energy > 0 && energy < weak_symbol_energy * float(count);
        d_weak_symbols = is_weak ? d_weak_symbols + count : 0;
        if (d_weak_symbols >= significant_symbols && !std::exchange(d_has_warned_of_weak, true))
            d_logger->warn("{:s}", weak_symbols_warning(energy / float(count)));
    }

    void begin_frame() {
        warn_of_weak_symbols();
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
    /// The stream index of the first symbol in d_gathered.
    uint64_t d_index = 0;
    /// The number of symbols in the latest unbroken run of weak frames.
    size_t d_weak_symbols = 0;
    bool d_has_warned_of_weak = false;
    std::atomic<uint64_t> d_frames = 0, d_symbols = 0, d_not_finite = 0, d_clipped = 0;
};

} // namespace

framer::sptr framer::make(int frame_symbols, double symbol_rate, double sample_rate,
                          const std::string& pilots, bool continuous, double roll_off) {
    return gnuradio::make_block_sptr<framer_impl>(frame_symbols, symbol_rate, sample_rate, pilots,
                                                  continuous, roll_off);
}

} // namespace gr::pmod3d
