#pragma once

#include "bench.h"

#include <uhd/stream.hpp>

#include <array>

namespace test_device {

/// Plays the file "loop" again and again, at no more cost than a copy.
class loop_streamer : public uhd::rx_streamer {
public:
    explicit loop_streamer(std::shared_ptr<bench> shared)
        : d_bench(std::move(shared)), d_is_timed(d_bench->args["loop"] == "timed") {
        std::ifstream file(d_bench->args["folder"] + "/loop", std::ios::binary);
        for (sample pair[2]; file.read(reinterpret_cast<char*>(pair), sizeof pair);)
            for (size_t row : {0, 1})
                d_samples[row].push_back(pair[row]);
    }

    size_t get_num_channels() const override { return 2; }
    size_t get_max_num_samps() const override { return 2000; }
    void post_input_action(const action&, size_t) {}
    uhd::device_addr_t get_stream_info(size_t) const { return {}; }

    void issue_stream_cmd(const uhd::stream_cmd_t& command) override {
        d_elapsed = 0;
        d_started = clock::now();
        d_streaming = command.stream_mode == uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
    }

    size_t recv(const buffs_type& buffers, const size_t wanted, uhd::rx_metadata_t& metadata,
                const double timeout, const bool) override {
        metadata.reset();
        if (!d_streaming || d_samples[0].empty()) {
            sleep_for(timeout / 20);
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_TIMEOUT;
            return 0;
        }
        if (d_is_timed && !is_in_time()) {
            metadata.error_code = uhd::rx_metadata_t::ERROR_CODE_OVERFLOW;
            return 0;
        }
        const size_t first = d_elapsed % d_samples[0].size();
        const size_t count = std::min({wanted, get_max_num_samps(), d_samples[0].size() - first});
        for (size_t row : {0, 1})
            std::copy_n(&d_samples[row][first], count, static_cast<sample*>(buffers[row]));
        metadata.has_time_spec = true;
        metadata.time_spec = uhd::time_spec_t::from_ticks(d_elapsed, d_bench->rx_rate);
        d_elapsed += count;
        return count;
    }

private:
    using clock = std::chrono::steady_clock;

    /// Waits for the next samples, or drops those that have waited too long.
    bool is_in_time() {
        constexpr double room_seconds = 0.01, least_sleep_seconds = 0.001;
        const double now = std::chrono::duration<double>(clock::now() - d_started).count();
        const double late = now - d_elapsed / d_bench->rx_rate;
        if (late < 0)
            sleep_for(std::max(-late, least_sleep_seconds));
        if (late > room_seconds)
            d_elapsed = now * d_bench->rx_rate;
        return late <= room_seconds;
    }

    std::shared_ptr<bench> d_bench;
    bool d_is_timed;
    std::array<std::vector<sample>, 2> d_samples;
    long long d_elapsed = 0;
    clock::time_point d_started;
    std::atomic<bool> d_streaming{false};
};

} // namespace test_device
