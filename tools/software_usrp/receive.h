#pragma once

#include "bench.h"

#include <uhd/stream.hpp>

#include <random>

namespace test_device {

/// Plays the air from its start through a 2x2 channel, and noise while there is no burst.
class receive_streamer : public uhd::rx_streamer {
public:
    explicit receive_streamer(std::shared_ptr<bench> shared)
        : d_bench(std::move(shared)), d_matrix(d_bench->numbers("matrix", "1:0:0:0:0:0:1:0")),
          d_drop(d_bench->numbers("drop", "inf:0")), d_noise(d_bench->numbers("noise", "0")[0]),
          d_cfo(d_bench->numbers("cfo", "0")[0]),
          d_vanish_at(d_bench->numbers("vanish", "inf")[0]) {
        std::ofstream(d_bench->air("hears"), std::ios::app);
        d_air.open(d_bench->air("hears"), std::ios::binary);
        d_bench->is_listening = true;
    }

    size_t get_num_channels() const override { return 2; }
    size_t get_max_num_samps() const override { return 2000; }
    void post_input_action(const action&, size_t) {}
    uhd::device_addr_t get_stream_info(size_t) const { return {}; }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override {
        const std::lock_guard lock(d_mutex);
        const bool start = command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        if (start) {
            // A sender that was killed leaves its burst open.
            d_in_burst = false;
            if (d_elapsed > 0 && !d_bench->args.has_key("folder"))
                skip_unheard_air();
            d_start = command.time_spec;
            d_elapsed = 0;
            d_first_at = clock::now() + std::chrono::duration_cast<clock::duration>(d_start_delay);
        }
        const auto call = !start ? "stream/stop" : command.stream_now ? "stream/now" : "stream/at";
        d_bench->record(call, command.time_spec.get_real_secs());
        d_streaming = start;
    }

    size_t recv(const buffs_type& buffers, const size_t wanted, uhd::rx_metadata_t& metadata,
                const double timeout, const bool) override {
        metadata.reset();
        std::unique_lock lock(d_mutex);
        if (!d_streaming || clock::now() < d_first_at || d_heard >= d_vanish_at || !fill()) {
            lock.unlock();
            sleep_for(timeout / 20);
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
            return 0;
        }
        size_t count = std::min({wanted, get_max_num_samps(), (d_pairs.size() - d_used) / 2});
        if (!d_idle && d_heard < d_drop[0]) {
            count = std::min<double>(count, d_drop[0] - d_heard);
        } else if (!d_idle && d_drop[1] == 0) {
            d_drop[0] = INFINITY;
            d_streaming = false;
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_LATE_COMMAND;
            return 0;
        } else if (!d_idle && d_heard < d_drop[0] + d_drop[1]) {
            advance(std::min<double>(count, d_drop[0] + d_drop[1] - d_heard));
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
            return 0;
        }
        for (size_t n = 0; n < count; ++n) {
            const double cycles = d_cfo * (d_elapsed + n) / d_bench->rx_rate;
            const sample carrier =
                std::polar(1.0f, float(2 * M_PI * (cycles - std::floor(cycles))));
            for (size_t row : {0, 1})
                static_cast<sample*>(buffers[row])[n] =
                    clipped(carrier * hear(row, &d_pairs[d_used + 2 * n]));
        }
        metadata.has_time_spec = true;
        metadata.time_spec = d_start + uhd::time_spec_t::from_ticks(d_elapsed, d_bench->rx_rate);
        advance(count);
        lock.unlock();
        keep_time(count);
        return count;
    }

private:
    using clock = std::chrono::steady_clock;

    /// What was sent while the stream stood still is gone.
    void skip_unheard_air() {
        d_air.seekg(0, std::ios::end);
        d_used = d_pairs.size();
        d_in_burst = false;
    }

    /// By a deadline, so that the time of its own work does not let it fall behind the transmitter.
    void keep_time(size_t count) {
        constexpr std::chrono::milliseconds most_catching_up(10);
        const std::chrono::duration<double> length(count / d_bench->rx_rate);
        d_due = std::max(d_due, clock::now() - most_catching_up) +
                std::chrono::duration_cast<clock::duration>(length);
        std::this_thread::sleep_until(d_due);
    }

    /// False while the transmitter is in the middle of a burst and has not yet sent more.
    bool fill() {
        if (d_used < d_pairs.size())
            return true;
        d_used = 0;
        const auto start = d_air.tellg();
        packet_header header{};
        d_air.read(reinterpret_cast<char*>(&header), sizeof header);
        d_pairs.resize(d_air ? 2 * header.count : 0);
        d_air.read(reinterpret_cast<char*>(d_pairs.data()), d_pairs.size() * sizeof(sample));
        d_idle = !d_air;
        if (d_idle) {
            d_air.clear();
            d_air.seekg(start);
            d_pairs.assign(d_in_burst ? 0 : 2 * get_max_num_samps(), 0);
        } else {
            d_in_burst = !header.ends_burst;
            d_bench->forget_air_before(start);
        }
        return !d_pairs.empty();
    }

    sample hear(size_t row, const sample* sent) {
        const double* h = &d_matrix[4 * row];
        const sample noise{d_normal(d_random), d_normal(d_random)};
        return sample(h[0], h[1]) * sent[0] + sample(h[2], h[3]) * sent[1] + d_noise * noise;
    }

    void advance(size_t count) {
        d_used += 2 * count;
        d_elapsed += count;
        d_heard += d_idle ? 0 : count;
    }

    std::shared_ptr<bench> d_bench;
    std::vector<double> d_matrix, d_drop;
    float d_noise;
    double d_cfo, d_vanish_at, d_heard = 0;
    std::ifstream d_air;
    std::vector<sample> d_pairs;
    size_t d_used = 0;
    long long d_elapsed = 0;
    uhd::time_spec_t d_start;
    const std::chrono::duration<double> d_start_delay{d_bench->numbers("start", "0.1")[0]};
    clock::time_point d_first_at, d_due;
    /// A stream is started again from another thread than the one that reads it.
    std::mutex d_mutex;
    bool d_idle = true, d_in_burst = false;
    std::atomic<bool> d_streaming{false};
    std::mt19937 d_random{1};
    std::normal_distribution<float> d_normal{0, std::sqrt(0.5f)};
};

} // namespace test_device
