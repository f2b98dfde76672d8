// A software USRP, loaded by UHD from UHD_MODULE_PATH. Its address is type=pmod3d_test and:
//
//   folder=DIR      holds the files "calls" and "air". Without it, only this process hears the air
//   model=NAME      B210 (default), X310, N310, N320, X410, B200 (one channel) or any other name
//   matrix=A:B:...  the channel by rows, real and imaginary parts in turn
//   noise=RMS       added to each receive channel
//   cfo=HZ          the carrier's offset
//   drop=AT:COUNT   an overflow loses these samples of the air. With a COUNT of 0 the radio's own
//                   restart comes late, and the stream stays idle until it is started again
//   open=SECONDS    making a stream takes this long
//   start=SECONDS   samples come this long after a start, and not 0.1 s
//   clock=running   the time runs by itself, so what comes late is dropped
//   vanish=AT       nothing is received after so many samples of the air
//   stall=AT        an underflow of a minute comes after so many samples were sent
//   lose=AT:AT      sequence errors come after so many samples were sent: in and between bursts
//   loop=PACE       to measure speed: what is sent is dropped, and the file "loop" (H and V
//                   in turn) is received again and again. "fast" never waits; "timed" keeps to
//                   the sample rate, and overflows if it is read 10 ms late
//   broken=WHAT     usb (not found), stream, pps, ref_locked or lo_locked

#include "clock.h"
#include "loop.h"
#include "receive.h"
#include "transmit.h"

#include <uhd/device.hpp>
#include <uhd/exception.hpp>
#include <uhd/property_tree.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>

#include <map>

namespace test_device {
namespace {

using uhd::meta_range_t;
using uhd::time_spec_t;
using uhd::usrp::subdev_spec_t;
using names = std::vector<std::string>;

const std::string board = "/mboards/0/";

struct model {
    std::string frontends;
    double clock_rate;
    double highest_rx_gain, highest_tx_gain;
};

model model_named(const std::string& name) {
    const std::map<std::string, model> known{
        {"B200", {"A:A", 16e6, 76, 89.75}},       {"B210", {"A:A A:B", 16e6, 76, 89.75}},
        {"X310", {"A:0 B:0", 200e6, 37.5, 31.5}}, {"N310", {"A:0 A:1 B:0 B:1", 125e6, 75, 65}},
        {"N320", {"A:0 B:0", 245.76e6, 60, 60}},  {"X410", {"A:0 A:1 B:0 B:1", 245.76e6, 60, 60}},
    };
    return known.count(name) ? known.at(name) : model{"C:0 C:1", 200e6, 76, 76};
}

class device : public uhd::device {
public:
    explicit device(const uhd::device_addr_t& args)
        : d_bench(std::make_shared<bench>(args)), d_name(args.get("model", "B210")),
          d_model(model_named(d_name)), d_clock(args.cast("master_clock_rate", d_model.clock_rate),
                                                d_name == "B210", has_automatic_clock()) {
        _type = USRP;
        _tree = uhd::property_tree::make();
        uhd::usrp::mboard_eeprom_t eeprom;
        // UHD shares a device between blocks only if their addresses are the same.
        eeprom["serial"] = std::to_string(std::hash<std::string>()(args.to_string()));
        _tree->create<std::string>("/name").set("pmod3d test device");
        constant("name", d_name);
        constant("eeprom", eeprom);
        add_master_clock();
        add_clocks();
        add_direction("rx", d_model.highest_rx_gain, d_bench->rx_rate);
        add_direction("tx", d_model.highest_tx_gain, d_bench->tx_rate);
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& args) override {
        begin_stream(args);
        if (d_bench->args.has_key("loop"))
            return std::make_shared<loop_streamer>(d_bench);
        return std::make_shared<receive_streamer>(d_bench);
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& args) override {
        begin_stream(args);
        return std::make_shared<transmit_streamer>(d_bench);
    }

    bool recv_async_msg(uhd::async_metadata_t&, double) override { return false; }

private:
    bool has_automatic_clock() const {
        return d_name == "B210" && !d_bench->args.has_key("master_clock_rate");
    }

    /// Records where on the air each direction then really is.
    void begin_stream(const uhd::stream_args_t& args) {
        if (!works("stream"))
            throw uhd::io_error("the stream cannot be opened");
        if (args.cpu_format != "fc32" || args.channels != std::vector<size_t>{0, 1})
            throw uhd::value_error("the test device streams fc32 on channels 0 and 1");
        sleep_for(d_bench->numbers("open", "0")[0]);
        d_clock.make_stream_of_two();
        for (const std::string xx : {"rx", "tx"}) {
            const auto first = _tree->access<subdev_spec_t>(board + xx + "_subdev_spec").get()[0];
            const auto lo = _tree->access<double>(board + path_of(xx, first) + "/freq/value").get();
            const double shift = d_clock.shift(xx + "_dsps/0");
            d_bench->record(xx + "_on_air", xx == "tx" ? lo + shift : lo - shift);
        }
    }

    static std::string path_of(const std::string& xx, const uhd::usrp::subdev_spec_pair_t& pair) {
        return "dboards/" + pair.db_name + "/" + xx + "_frontends/" + pair.sd_name;
    }

    bool works(const std::string& part) const { return d_bench->args.get("broken", "") != part; }

    template <class Value>
    uhd::property<Value>& constant(const std::string& path, const Value& value) {
        return _tree->create<Value>(board + path).set(value);
    }

    template <class Value>
    uhd::property<Value>& setting(const std::string& path, const Value& value) {
        return constant(path + "/value", value).add_coerced_subscriber([=](const Value& next) {
            d_bench->record(path, next);
        });
    }

    void choice(const std::string& path, const names& options) {
        constant(path + "/options", options);
        setting(path, options[0]);
    }

    void range(const std::string& path, const meta_range_t& limits, double value) {
        constant(path + "/range", limits);
        _tree->create<double>(board + path + "/value")
            .set_coercer([=](double wanted) { return limits.clip(wanted, true); })
            .set(value)
            .add_coerced_subscriber([=](double next) { d_bench->record(path, next); });
    }

    /// Reads false the first time, as a lock takes a while.
    void lock_sensor(const std::string& folder, const std::string& name) {
        _tree->create<uhd::sensor_value_t>(board + folder + name)
            .set_publisher([=, reads = 0]() mutable {
                const bool locked = works(name) && reads++ > 0;
                d_bench->record(folder + name, locked);
                return uhd::sensor_value_t(name, locked, "locked", "unlocked");
            });
    }

    void add_master_clock() {
        _tree->create<double>(board + "tick_rate")
            .set_coercer([this](double wanted) { return d_clock.set_rate(wanted); })
            .set_publisher([this] { return d_clock.rate(); })
            .add_coerced_subscriber([this](double rate) { d_bench->record("master_clock", rate); });
        if (d_name == "B210")
            constant("auto_tick_rate", has_automatic_clock())
                .add_coerced_subscriber([this](bool on) { d_clock.set_automatic(on); });
    }

    void add_dsp(const std::string& dsp, std::atomic<double>& rate) {
        const std::string path = board + dsp;
        _tree->create<meta_range_t>(path + "/freq/range").set_publisher([this] {
            return d_clock.shifts();
        });
        _tree->create<double>(path + "/freq/value")
            .set_coercer([=](double wanted) { return d_clock.set_shift(dsp, wanted); })
            .set_publisher([=] { return d_clock.shift(dsp); })
            .add_coerced_subscriber([=](double shift) { d_bench->record(dsp + "/freq", shift); });
        _tree->create<meta_range_t>(path + "/rate/range").set_publisher([this] {
            return d_clock.sample_rates();
        });
        _tree->create<double>(path + "/rate/value")
            .set(1e6)
            .set_coercer([=](double wanted) { return d_clock.set_sample_rate(dsp, wanted); })
            .add_coerced_subscriber([=, &rate](double next) {
                rate = next;
                d_bench->record(dsp + "/rate", next);
            });
    }

    void add_clocks() {
        choice("clock_source", {"internal", "external"});
        choice("time_source", {"internal", "external"});
        lock_sensor("sensors/", "ref_locked");
        for (const std::string path : {"time/now", "time/pps"})
            _tree->create<time_spec_t>(board + path).add_coerced_subscriber([=](time_spec_t time) {
                d_bench->now = time.get_real_secs();
                d_bench->record(path, time.get_real_secs());
            });
        _tree->access<time_spec_t>(board + "time/now").set_publisher([this] {
            // Beyond USB, each reading is a call over the network.
            if (d_name[0] != 'B')
                sleep_for(0.001);
            if (d_bench->now.runs)
                d_bench->record("time/read", 0);
            return time_spec_t(d_bench->now);
        });
        _tree->access<time_spec_t>(board + "time/pps").set_publisher([this, edge = 0.0]() mutable {
            return time_spec_t(edge += works("pps"));
        });
        constant("time/cmd", time_spec_t()).add_coerced_subscriber([this](time_spec_t time) {
            d_bench->command_time = time.get_real_secs();
        });
    }

    void add_direction(const std::string& xx, double highest_gain, std::atomic<double>& rate) {
        const subdev_spec_t frontends(d_model.frontends);
        constant(xx + "_subdev_spec", frontends).add_coerced_subscriber([=](subdev_spec_t spec) {
            for (const auto& pair : spec)
                if (std::find(frontends.begin(), frontends.end(), pair) == frontends.end())
                    throw uhd::value_error("no frontend " + pair.db_name + ":" + pair.sd_name);
            d_bench->record(xx + "_subdev_spec", spec.to_string());
        });
        for (size_t n = 0; n < frontends.size(); ++n) {
            add_dsp(xx + "_dsps/" + std::to_string(n), rate);
            const auto gains = xx + "_codecs/" + frontends[n].db_name + "/gains";
            if (!_tree->exists(board + gains))
                constant(gains, 0);
            const auto frontend = path_of(xx, frontends[n]);
            constant<std::string>(frontend + "/name", "software");
            range(frontend + "/freq", {70e6, 6e9}, 1e9);
            range(frontend + "/bandwidth", {200e3, 56e6}, 56e6);
            range(frontend + "/gains/PGA", {0, highest_gain, 0.25}, 0);
            choice(frontend + "/antenna", xx == "rx" ? names{"RX2", "TX/RX"} : names{"TX/RX"});
            lock_sensor(frontend + "/sensors/", "lo_locked");
        }
    }

    std::shared_ptr<bench> d_bench;
    std::string d_name;
    model d_model;
    master_clock d_clock;
};

uhd::device_addrs_t find(const uhd::device_addr_t& hint) {
    if (hint.get("type", "") != "pmod3d_test" || hint.get("broken", "") == "usb")
        return {};
    return {hint};
}

} // namespace

UHD_STATIC_BLOCK(register_pmod3d_test_device) {
    uhd::device::register_device(
        find, [](const uhd::device_addr_t& args) { return std::make_shared<device>(args); },
        uhd::device::USRP);
}

} // namespace test_device
