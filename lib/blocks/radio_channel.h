// The channel model as a block. Python's radio_channel derives from this class, and checks the
// settings.
#pragma once

#include "blocks/scheduler/restartable.h"
#include "blocks/sender_mark.h"
#include "channel/channel_model.h"

#include <mutex>

namespace gr::pmod3d {

class radio_channel : public restartable<gr::block> {
public:
    explicit radio_channel(channel_model model);

    void configure(const radio_settings& settings);

    bool start() override;
    bool check_topology(int inputs, int outputs) override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

private:
    void begin_stream() override;
    void require_senders_rates(const radio_settings& settings) const;
    void take_input(gr_vector_const_void_star& in, int count);
    void move_tags(int count);

    std::mutex d_mutex;
    channel_model d_model;
    std::optional<sender_rates> d_sender;
    /// The samples taken and produced since the stream began. The scheduler's own counts restart at
    /// each unlock().
    uint64_t d_taken = 0, d_given = 0;
    bool d_flushed = false;
};

} // namespace gr::pmod3d
