#pragma once

#include <uhd/exception.hpp>
#include <uhd/types/device_addr.hpp>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <complex>
#include <fstream>
#include <map>
#include <mutex>
#include <set>
#include <sstream>
#include <thread>
#include <vector>

namespace uhd::rfnoc {
struct action_info;
}

namespace test_device {

/// Later versions of UHD make streamers take these, and give their stream's info. Without
/// `override`, all versions compile.
using action = std::shared_ptr<uhd::rfnoc::action_info>;

using sample = std::complex<float>;

/// A converter's.
inline sample clipped(sample x) {
    return {std::clamp(x.real(), -1.0f, 1.0f), std::clamp(x.imag(), -1.0f, 1.0f)};
}

/// The device's time. Unless it runs by itself, it moves only when it is set or samples are sent,
/// so that a busy machine makes nothing late.
class device_time {
public:
    explicit device_time(bool runs) : runs(runs) { *this = 1000; }

    const bool runs;
    operator double() const { return d_offset + elapsed(); }
    void operator=(double seconds) { d_offset = seconds - elapsed(); }

private:
    double elapsed() const {
        const auto now = std::chrono::steady_clock::now().time_since_epoch();
        return runs ? std::chrono::duration<double>(now).count() : 0;
    }

    std::atomic<double> d_offset;
};

/// What a device and its streamers share.
class bench {
public:
    explicit bench(const uhd::device_addr_t& address)
        : args(address), d_memory(args.has_key("folder") ? -1 : memfd_create("air", MFD_CLOEXEC)) {
        check_address();
        if (args.has_key("folder"))
            d_calls.open(args["folder"] + "/calls", std::ios::app);
        if (!d_calls)
            throw uhd::value_error("cannot write in the folder " + args["folder"]);
    }
    ~bench() { close(d_memory); }

    const uhd::device_addr_t args;
    device_time now{args.get("clock", "") == "running"};
    std::atomic<double> command_time{0}, rx_rate{1e6}, tx_rate{1e6};
    std::atomic<bool> is_listening{false};

    /// The file that stands for the path between the antennas, even of two processes.
    /// Without a folder it is in memory, and holds only what has yet to be heard.
    /// `side` is "sends" or "hears", which may name a file each, as two frequencies.
    std::string air(const std::string& side) const {
        return d_memory < 0 ? args["folder"] + "/" + args.get(side, "air")
                            : "/proc/self/fd/" + std::to_string(d_memory);
    }
    bool keeps_air() const { return d_memory < 0 || is_listening; }
    void forget_air_before(off_t byte) const {
        if (d_memory >= 0)
            fallocate(d_memory, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, byte);
    }

    /// An argument of the form 1:2:3.
    std::vector<double> numbers(const std::string& key, const std::string& fallback) const {
        std::vector<double> values;
        std::istringstream text(args.get(key, fallback));
        for (std::string word; std::getline(text, word, ':');) {
            char* end = nullptr;
            values.push_back(std::strtod(word.c_str(), &end));
            if (word.empty() || *end)
                throw uhd::value_error(key + " takes plain numbers, not " + word);
        }
        return values;
    }

    /// Writes a line: the call, its value, the command time and the device's time.
    template <class Value>
    void record(const std::string& call, const Value& value) {
        const std::lock_guard lock(d_mutex);
        d_calls.precision(17);
        d_calls << call << '\t' << value << '\t' << command_time << '\t' << double(now)
                << std::endl;
    }

private:
    /// A mistake would otherwise pass in silence, or show only once a stream starts.
    void check_address() const {
        const std::map<std::string, size_t> numbers_of{{"matrix", 8}, {"noise", 1},  {"cfo", 1},
                                                       {"drop", 2},   {"vanish", 1}, {"stall", 1},
                                                       {"lose", 2},   {"start", 1},  {"open", 1}};
        const std::set<std::string> others{"type",   "folder", "model",
                                           "broken", "loop",   "master_clock_rate",
                                           "sends",  "hears",  "clock"};
        for (const std::string& key : args.keys()) {
            if (others.count(key))
                continue;
            if (!numbers_of.count(key))
                throw uhd::value_error("the software device has no setting " + key);
            if (const size_t count = numbers_of.at(key); numbers(key, "").size() != count)
                throw uhd::value_error(key + " takes " + std::to_string(count) + " number(s)");
        }
    }

    int d_memory;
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
