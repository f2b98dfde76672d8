// The part of the Python block radio_channel that works sample by sample.
#pragma once

#include "link/impairments.h"

#include <gnuradio/block.h>

namespace gr::pmod3d {

class impairments_block : public gr::block {
public:
    explicit impairments_block(const impairment_settings& settings);

    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

private:
    impairments d_impairments;
    double d_stretch, d_delay;
    bool d_flushed = false;
};

} // namespace gr::pmod3d
