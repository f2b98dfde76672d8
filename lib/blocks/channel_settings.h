// The run-time settings of dual_pol_channel and of the demodulators.
#pragma once

#include "blocks/scheduler/restartable.h"
#include "kernels/algebra.h"

#include <gnuradio/pmod3d/channel_control.h>
#include <gnuradio/pmod3d/constellation.h>
#include <pmt/pmt.h>

#include <cmath>
#include <functional>
#include <mutex>

namespace gr::pmod3d {

struct channel_settings {
    matrix2 channel = identity_matrix;
    double snr_db = INFINITY;
    double xpd_db = INFINITY;
    double pdl_db = 0;
    double rotation = 0;
    double rotation_rate = 0;
    /// The constellation, which only the demodulators use.
    constellation::sptr symbols{};

    /// Returns H = H_XPD H_PDL channel. Throws std::invalid_argument if any setting is bad.
    matrix2 product() const;
    /// Applies a message from the port "set", which is a dictionary or a pair. Throws
    /// std::invalid_argument on any other message.
    void read(const pmt::pmt_t& message);
};

/// Implements channel_control for a block whose work is done by an immutable Kernel. A change
/// builds a new kernel and swaps it in, so work() never sees a partly applied change.
template <class Block, class Kernel>
class channel_controlled : public restartable<Block> {
public:
    void set_channel(const matrix2& channel) override {
        update([&](channel_settings& s) { s.channel = channel; });
    }
    void set_xpd_db(double xpd_db) override {
        update([&](channel_settings& s) { s.xpd_db = xpd_db; });
    }
    void set_pdl_db(double pdl_db) override {
        update([&](channel_settings& s) { s.pdl_db = pdl_db; });
    }
    void set_snr_db(double snr_db) override {
        update([&](channel_settings& s) { s.snr_db = snr_db; });
    }
    matrix2 channel_matrix() const override {
        const std::lock_guard lock(d_mutex);
        return d_settings.product();
    }

protected:
    using builder = std::function<Kernel(const channel_settings&)>;

    channel_controlled(const channel_settings& initial, builder build) : d_build(std::move(build)) {
        update([&](channel_settings& s) { s = initial; });
        this->message_port_register_in(pmt::mp("set"));
        this->set_msg_handler(pmt::mp("set"), [this](const pmt::pmt_t& message) {
            try {
                update([&](channel_settings& s) { s.read(message); });
            } catch (const std::exception& error) {
                this->d_logger->error("message ignored: {:s}", error.what());
            }
        });
    }

    template <class Change>
    void update(Change change) {
        const std::lock_guard lock(d_mutex);
        channel_settings changed = d_settings;
        change(changed);
        d_kernel = std::make_shared<const Kernel>(d_build(changed));
        d_settings = changed;
    }

    /// Throws as update() would, and changes nothing.
    template <class Change>
    void check(Change change) const {
        const std::lock_guard lock(d_mutex);
        channel_settings changed = d_settings;
        change(changed);
        d_build(changed);
    }

    std::shared_ptr<const Kernel> kernel() const {
        const std::lock_guard lock(d_mutex);
        return d_kernel;
    }

private:
    mutable std::mutex d_mutex;
    builder d_build;
    channel_settings d_settings;
    std::shared_ptr<const Kernel> d_kernel;
};

} // namespace gr::pmod3d
