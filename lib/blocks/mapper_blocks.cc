// poincare_mapper, psk_mapper and modulator, as one block template around kernels/mapping.h.
#include <gnuradio/pmod3d/modulator.h>
#include <gnuradio/pmod3d/poincare_mapper.h>
#include <gnuradio/pmod3d/psk_mapper.h>

#include "blocks/constellation_follower.h"
#include "blocks/scheduler/restartable.h"
#include "blocks/stream_support.h"
#include "kernels/mapping.h"

namespace gr::pmod3d {
namespace {

const uint8_t* labels(const void* port) { return static_cast<const uint8_t*>(port); }

void map(const stokes_mapper& mapper, gr_vector_const_void_star& in, int count,
         gr_vector_void_star& out) {
    mapper.map(labels(in[0]), count, static_cast<float*>(out[0]));
}

void map(const phasor_mapper& mapper, gr_vector_const_void_star& in, int count,
         gr_vector_void_star& out) {
    mapper.map(labels(in[0]), labels(in[1]), count, static_cast<cfloat*>(out[0]));
}

void map(const symbol_mapper& mapper, gr_vector_const_void_star& in, int count,
         gr_vector_void_star& out) {
    mapper.map(labels(in[0]), labels(in[1]), count, static_cast<cfloat*>(out[0]),
               static_cast<cfloat*>(out[1]));
}

template <class Block, class Mapper>
class mapper_impl : public restartable<Block> {
public:
    mapper_impl(const char* name, const constellation::sptr& c, int inputs,
                const io_signature::sptr& outputs)
        : gr::sync_block(name, byte_ports(inputs), outputs), d_follower(c), d_mapped(c),
          d_mapper(*c) {
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
    }

    void set_constellation(const constellation::sptr& c) override { d_follower.request(c); }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override {
        count = d_follower.next_run(*this, *this->d_logger, count);
        if (d_mapped != d_follower.current()) {
            d_mapped = d_follower.current();
            d_mapper = Mapper(*d_mapped);
        }
        count = count_usable_labels(*this, *this->d_logger, *d_mapped, in, count);
        if (count > 0) {
            map(d_mapper, in, count, out);
            forward_tags(*this, count);
        }
        return count;
    }

private:
    void begin_stream() override { d_follower.begin_stream(*this); }

    constellation_follower d_follower;
    /// The constellation that d_mapper was made for.
    constellation::sptr d_mapped;
    Mapper d_mapper;
};

} // namespace

poincare_mapper::sptr poincare_mapper::make(const constellation::sptr& c) {
    return gnuradio::make_block_sptr<mapper_impl<poincare_mapper, stokes_mapper>>(
        "poincare_mapper", c, 1, stokes_port());
}

psk_mapper::sptr psk_mapper::make(const constellation::sptr& c) {
    return gnuradio::make_block_sptr<mapper_impl<psk_mapper, phasor_mapper>>("psk_mapper", c, 2,
                                                                             complex_ports(1));
}

modulator::sptr modulator::make(const constellation::sptr& c) {
    return gnuradio::make_block_sptr<mapper_impl<modulator, symbol_mapper>>("modulator", c, 2,
                                                                            complex_ports(2));
}

} // namespace gr::pmod3d
