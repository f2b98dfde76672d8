#pragma once

#include "bench.h"

#include <uhd/stream.hpp>

#include <deque>
#include <optional>

namespace test_device {

/// Puts bursts on the air at their times, and drops what is late. As a real radio's filters do, it
/// keeps back the last samples that it was given, and loses them when the burst ends.
class transmit_streamer : public uhd::tx_streamer {
public:
    explicit transmit_streamer(std::shared_ptr<bench> shared)
        : d_bench(std::move(shared)),
          d_air(d_bench->air("sends"), std::ios::app | std::ios::binary),
          d_stall_at(d_bench->numbers("stall", "inf")[0]),
          d_lose_at(d_bench->numbers("lose", "inf:inf")) {}

    size_t get_num_channels() const override { return 2; }
    size_t get_max_num_samps() const override { return 2000; }
    void post_output_action(const action&, size_t) {}
    uhd::device_addr_t get_stream_info(size_t) const { return {}; }

    size_t send(const buffs_type& buffers, const size_t count, const uhd::tx_metadata_t& given,
                const double) override {
        if (d_drops_all) {
            if (given.end_of_burst)
                report(uhd::async_metadata_t::EVENT_CODE_BURST_ACK);
            return count;
        }
        // As in UHD, an empty start is kept, and its flags replace those of the next call.
        if (count == 0 && given.start_of_burst) {
            d_kept = given;
            return 0;
        }
        auto metadata = d_kept.value_or(given);
        d_kept.reset();
        if (given.has_time_spec) {
            metadata.has_time_spec = true;
            metadata.time_spec = given.time_spec;
        }
        if (count == 0 && !d_in_burst)
            return 0;

        const double time =
            metadata.has_time_spec ? metadata.time_spec.get_real_secs() : d_next_time;
        if (!d_in_burst)
            d_bench->record(metadata.has_time_spec ? "burst/start" : "burst/untimed", time);
        if (count && time < d_bench->now)
            report(uhd::async_metadata_t::EVENT_CODE_TIME_ERROR);
        else
            radiate(buffers, count, time, metadata.end_of_burst);
        d_next_time = time + count / d_bench->tx_rate;
        d_in_burst = !metadata.end_of_burst;
        if (metadata.end_of_burst) {
            d_bench->record("burst/end", d_next_time);
            report(uhd::async_metadata_t::EVENT_CODE_BURST_ACK);
        }
        return count;
    }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override {
        std::unique_lock lock(d_mutex);
        if (d_events.empty()) {
            lock.unlock();
            sleep_for(timeout / 10);
            return false;
        }
        event = d_events.front();
        d_events.pop_front();
        return true;
    }

private:
    static constexpr size_t filter_samples = 20;

    void radiate(const buffs_type& buffers, size_t count, double time, bool ends_burst) {
        const double rate = d_bench->tx_rate;
        // A long silence tells a receiver nothing more than a short one.
        const size_t gap = d_in_burst ? 0 : std::clamp((time - d_next_time) * rate + 0.5, 0., 2e3);
        if (!d_in_burst)
            d_filter.assign(2 * filter_samples, 0);
        std::vector<sample> pairs(2 * gap);
        pairs.insert(pairs.end(), d_filter.begin(), d_filter.end());
        for (size_t n = 0; n < 2 * count; ++n)
            pairs.push_back(clipped(static_cast<const sample*>(buffers[n % 2])[n / 2]));
        d_filter.assign(pairs.end() - 2 * filter_samples, pairs.end());
        pairs.resize(2 * (gap + count));
        const packet_header header{uint32_t(gap + count), ends_burst};
        if (d_bench->keeps_air()) {
            d_air.write(reinterpret_cast<const char*>(&header), sizeof header);
            d_air.write(reinterpret_cast<const char*>(pairs.data()), pairs.size() * sizeof(sample));
            d_air.flush();
        }
        constexpr double buffered = 0.01;
        if (d_bench->now.runs) {
            sleep_for(time + count / rate - buffered - d_bench->now);
        } else {
            sleep_for(count / rate);
            d_bench->now = std::max<double>(d_bench->now, time - buffered);
        }
        d_sent += count;
        report_once(d_lose_at[0], uhd::async_metadata_t::EVENT_CODE_SEQ_ERROR_IN_BURST);
        report_once(d_lose_at[1], uhd::async_metadata_t::EVENT_CODE_SEQ_ERROR);
        if (d_sent >= d_stall_at) {
            d_stall_at = INFINITY;
            d_bench->now = d_bench->now + 60;
            report(uhd::async_metadata_t::EVENT_CODE_UNDERFLOW);
        }
    }

    void report_once(double& due, uhd::async_metadata_t::event_code_t code) {
        if (d_sent < due)
            return;
        due = INFINITY;
        report(code);
    }

    void report(uhd::async_metadata_t::event_code_t code) {
        const std::lock_guard lock(d_mutex);
        for (size_t channel : {0, 1}) {
            auto& event = d_events.emplace_back();
            event.channel = channel;
            event.event_code = code;
        }
    }

    std::shared_ptr<bench> d_bench;
    std::ofstream d_air;
    double d_stall_at, d_sent = 0, d_next_time = 0;
    std::vector<double> d_lose_at;
    std::vector<sample> d_filter = std::vector<sample>(2 * filter_samples);
    const bool d_drops_all = d_bench->args.has_key("loop");
    bool d_in_burst = false;
    std::optional<uhd::tx_metadata_t> d_kept;
    std::mutex d_mutex;
    std::deque<uhd::async_metadata_t> d_events;
};

} // namespace test_device
