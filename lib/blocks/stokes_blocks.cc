#include <gnuradio/pmod3d/jones_to_stokes.h>
#include <gnuradio/pmod3d/stokes_to_jones.h>

#include "blocks/scheduler/restartable.h"
#include "blocks/stream_support.h"
#include "kernels/stokes.h"

namespace gr::pmod3d {
namespace {

class stokes_to_jones_impl : public restartable<stokes_to_jones> {
public:
    stokes_to_jones_impl()
        : gr::sync_block("stokes_to_jones",
                         io_signature::makev(1, 2, {4 * sizeof(float), sizeof(cfloat)}),
                         complex_ports(2)) {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        jones_from_stokes(static_cast<const float*>(in[0]),
                          in.size() > 1 ? static_cast<const cfloat*>(in[1]) : nullptr, count,
                          static_cast<cfloat*>(out[0]), static_cast<cfloat*>(out[1]));
        forward_tags(*this, count);
        return count;
    }
};

class jones_to_stokes_impl : public restartable<jones_to_stokes> {
public:
    jones_to_stokes_impl() : gr::sync_block("jones_to_stokes", complex_ports(2), stokes_port()) {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        stokes_from_jones(static_cast<const cfloat*>(in[0]), static_cast<const cfloat*>(in[1]),
                          count, static_cast<float*>(out[0]));
        forward_tags(*this, count);
        return count;
    }
};

} // namespace

stokes_to_jones::sptr stokes_to_jones::make() {
    return gnuradio::make_block_sptr<stokes_to_jones_impl>();
}

jones_to_stokes::sptr jones_to_stokes::make() {
    return gnuradio::make_block_sptr<jones_to_stokes_impl>();
}

} // namespace gr::pmod3d
