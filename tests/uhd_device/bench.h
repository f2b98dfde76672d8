#pragma once

#include <uhd/types/device_addr.hpp>

#include <atomic>
#include <chrono>
#include <complex>
#include <fstream>
#include <mutex>
#include <sstream>
#include <thread>
#include <vector>

namespace uhd::rfnoc {
struct action_info;
}

namespace test_device {

/// Later versions of UHD make streamers take these. Without `override`, all versions compile.
using action = std::shared_ptr<uhd::rfnoc::action_info>;

using sample = std::complex<float>;

/// What a device and its streamers share.
///
/// Device time moves only when it is set or samples are sent, so a busy machine makes nothing late.
class bench {
public:
    explicit bench(const uhd::device_addr_t& address)
        : args(address), d_calls(address["folder"] + "/calls", std::ios::app) {}

    const uhd::device_addr_t args;
    std::atomic<double> now{1000}, command_time{0}, rx_rate{1e6}, tx_rate{1e6};

    /// The file that stands for the path between the antennas, even of two processes.
    std::string air() const { return args["folder"] + "/air"; }

    /// An argument of the form 1:2:3.
    std::vector<double> numbers(const std::string& key, const std::string& fallback) const {
        std::vector<double> values;
        std::istringstream text(args.get(key, fallback));
        for (std::string word; std::getline(text, word, ':');)
            values.push_back(std::stod(word));
        return values;
    }

    /// Writes a line: the call, its value, the command time and the device's time.
    template <class Value>
    void record(const std::string& call, const Value& value) {
        const std::lock_guard lock(d_mutex);
        d_calls.precision(17);
        d_calls << call << '\t' << value << '\t' << command_time << '\t' << now << std::endl;
    }

private:
    std::mutex d_mutex;
    std::ofstream d_calls;
};

/// Stands in the air before `count` pairs of samples.
struct packet_header {
    uint32_t count;
    uint32_t ends_burst;
};

inline void sleep_for(double seconds) {
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

} // namespace test_device
